"""What the search finds, and how well it sizes it, on rendered films: `radiograph_accuracy.py [FILMS [SEED]]`."""

import math
import sys
from collections import defaultdict
from pathlib import Path

import cv2
import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

from inspections.imaging.radiographs import detecting
from inspections.imaging.rendering.exposures import Exposure


def main(count: int = 200, first_seed: int = 7000) -> None:
    cv2.setNumThreads(1)
    sized_mm: dict[str, list[tuple[float, float]]] = defaultdict(list)  # error and uncertainty
    seams_found, doubled, spurious = 0, 0, []
    for seed in range(first_seed, first_seed + count):
        exposure = Exposure.random(seed)
        seam, left = detecting.search(exposure.pixels())
        turned_deg = math.degrees(math.atan2(*seam.axes[0][::-1])) - exposure.angle_deg
        right_shade = seam.voids == ("dark" if exposure.negative else "bright")
        seams_found += right_shade and abs((turned_deg + 90) % 180 - 90) < 4
        for flaw in exposure.flaws:
            reach_px = (flaw.length_mm / 2 + 0.3) / exposure.mm_per_px
            on_it = [one for one in left if math.dist(np.mean(one.ends_px, axis=0), exposure.place_px(flaw)) < reach_px]
            sized_px = (math.dist(*on_it[0].ends_px), on_it[0].uncertainty_px) if on_it else (math.nan, math.nan)
            length_mm, uncertainty_mm = np.multiply(sized_px, exposure.mm_per_px)
            sized_mm[flaw.kind].append((length_mm - flaw.length_mm, uncertainty_mm))
            doubled += len(on_it) > 1
            left = [one for one in left if one not in on_it]
        spurious.append(len(left))
    print(f"{count} films; seam and polarity right on {seams_found}; defects proposed twice: {doubled}")
    print(f"proposals with no defect: {np.mean(spurious):.2f} a film, {max(spurious)} at most")
    print("kind   count   found   length error in mm: median    5th   95th   uncertainty   inside it   longer than it")
    for kind, sized in sorted(sized_mm.items()):
        errors, uncertainties = np.array([each for each in sized if math.isfinite(each[0])]).T
        middle, low, high = np.percentile(errors, (50, 5, 95))
        print(
            f"{kind:7}{len(sized):5}{len(errors) / len(sized):8.0%}{middle:+29.2f}{low:+7.2f}{high:+7.2f}"
            f"{np.median(uncertainties):14.2f}{np.mean(np.abs(errors) <= uncertainties):12.1%}"
            f"{np.sum(errors < -uncertainties):17}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""How close photo measurements come to the truth on rendered scenes. Whatever is refused or not found is a miss."""

import argparse
import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

from inspections.imaging import decoding
from inspections.imaging.plates import hole_sizes, holes, measuring, snapping
from inspections.imaging.plates.calibration import calibrate
from inspections.imaging.plates.measuring import Measurement, Tool
from inspections.imaging.plates.surface import Surface
from inspections.imaging.rendering.scenes import CARD_AT_MM, HOLES, PLATE_MM, SLOT_MM, Scene
from tolerances.errors import Refused

Trial = tuple[str, Measurement | None, float]  # what was measured, the result and the true value
# Each has its taps, how far they miss and how far they may snap: zoomed in, or with the whole photo on a tablet.
CLOSE, WHOLE = (0.5, 2), (2.5, 7)
TAPPED: list[tuple[str, Tool, list[tuple[float, float]], tuple[float, float]]] = [
    ("200 mm between holes", "length", [(45, 160), (245, 160)], (1, 2)),
    ("200 mm between holes", "length", [(45, 215), (245, 215)], (1, 2)),
    ("195 mm between edges", "gap", [(95, 188), (290, 188)], CLOSE),
    ("250 mm between edges", "gap", [(20, 0), (20, 250)], CLOSE),
    ("3 mm gap", "gap", [(92, 188), (95, 188)], CLOSE),
    ("195 mm between edges, not zoomed", "gap", [(95, 188), (290, 188)], WHOLE),
    ("3 mm gap, not zoomed", "gap", [(92, 188), (95, 188)], WHOLE),
    ("290 mm between corners, not zoomed", "length", [(0, 250), (290, 250)], WHOLE),
]
# What the search should propose: the holes by their places in HOLES, and for an edge the way to it and its distance.
PITCHES = [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]
EDGES = [(0, (-1, 0)), (3, (-1, 0)), (2, (1, 0)), (5, (1, 0)), (3, (0, 1)), (4, (0, 1)), (5, (0, 1))]


def tapped(scene: Scene, surface: Surface | None, found: list[holes.Hole]) -> Iterator[Trial]:
    finger = np.random.default_rng(scene.seed)
    for name, tool, taps, (miss_mm, reach_mm) in TAPPED:
        aimed, result = [scene.pixel(*tap + finger.uniform(-miss_mm, miss_mm, 2)) for tap in taps], None
        try:
            if surface:
                points = [snapping.place(surface, surface.plane.to_mm(tap), reach_mm, found) for tap in aimed]
                result = measuring.measure(surface, tool, points)
        except Refused as refusal:
            print(f"scene {scene.seed}, {name}: {refusal}")
        yield name, result, math.dist(*taps)


def proposed(found: list[holes.Hole], results: list[Measurement]) -> Iterator[Trial]:
    truth = np.array(HOLES)
    twins = [int(np.linalg.norm(truth[:, :2] - CARD_AT_MM - hole.centre_mm, axis=1).argmin()) for hole in found]
    wanted: dict[tuple, list[Measurement]] = {("diameter", number): [] for number in range(len(HOLES))}
    wanted |= {("pitch", *pair): [] for pair in PITCHES} | {("edge-distance", *edge): [] for edge in EDGES}
    for result in results:
        key: tuple = (result.kind, *sorted(twins[number] for number in result.holes))
        if result.edge:
            way = result.line_mm[0] - result.line_mm[1]
            key += (tuple(np.round(way / np.linalg.norm(way)).astype(int).tolist()),)
        wanted.setdefault(key, []).append(result)
    for (kind, one, *rest), each in wanted.items():
        x, y, true_mm = HOLES[one]
        if kind == "pitch":
            true_mm = math.dist((x, y), HOLES[rest[0]][:2])
        elif kind == "edge-distance":
            sides = (0, SLOT_MM[0], SLOT_MM[2], PLATE_MM[0]) if rest[0][0] else (0, PLATE_MM[1])
            ahead = (np.array(sides) - (x if rest[0][0] else y)) * (rest[0][0] or rest[0][1])
            true_mm = ahead[ahead > 0].min()
        yield from ((f"proposed {kind}", result, true_mm) for result in each or [None])


def trials(scene: Scene, jpeg: bytes) -> Iterator[Trial]:
    surface, found, results = None, [], []
    try:
        surface = calibrate(decoding.grey(jpeg))
        found, lines = holes.find(surface)
        results = hole_sizes.measure(surface, found, lines)
    except Refused as refusal:
        print(f"scene {scene.seed}: {refusal}")
    yield from tapped(scene, surface, found)
    yield from proposed(found, results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenes", type=int, default=60)
    parser.add_argument("--first-seed", type=int, default=5000)
    parser.add_argument("--width-px", type=int, default=4000)
    parser.add_argument("--harsh", action="store_true", help="add shadows, mill scale, sharpening and a bowed card")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the rendered scenes for the next run")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    make, results = Scene.harsh if options.harsh else Scene.random, defaultdict(list)
    for seed in range(options.first_seed, options.first_seed + options.scenes):
        scene = make(seed, (options.width_px, options.width_px * 3 // 4))
        kept = options.keep and options.keep / f"{make.__name__}-{options.width_px}-{seed}.jpg"
        if kept and not kept.exists():
            kept.write_bytes(scene.jpeg())
        for name, result, true_mm in trials(scene, kept.read_bytes() if kept else scene.jpeg()):
            row = (abs(float(result.value_mm) - true_mm), float(result.uncertainty_mm)) if result else (np.nan, np.nan)
            results[name].append(row)
    print(f"{'':36}count  no result  ≤0.3 mm  inside U  beyond U  by at most  median U  U over 1.5 mm")
    for name, rows in results.items():
        errors, stated = np.array(rows).T
        print(
            f"{name:36}{len(rows):5}{np.isnan(errors).sum():11}{np.mean(errors <= 0.3):9.1%}"
            f"{np.mean(errors <= stated):10.1%}{np.sum(errors > stated):10}{max(0, np.nanmax(errors - stated)):12.2f}"
            f"{np.nanmedian(stated):10.2f}{np.sum(stated > 1.5):15}"
        )


if __name__ == "__main__":
    main()

"""CPU time, on one core, to analyse 12 megapixels, against decoding the same file. The goal is under 2 s."""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cv2
import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

from inspections.imaging import photos
from inspections.imaging.plates.proposals import analyse_photo
from inspections.imaging.radiographs.proposals import analyse_radiograph
from inspections.imaging.rendering.exposures import Exposure, pore
from inspections.imaging.rendering.scenes import Scene

SIZE_PX = (4000, 3000)


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _run in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    cv2.setNumThreads(1)
    photo = Scene(SIZE_PX, blur_px=1.4).jpeg()
    exposure = Exposure([pore(along, 0, 1.5) for along in range(-80, 80, 16)], SIZE_PX, 0.05, angle_deg=25)
    film = cv2.imencode(".png", exposure.pixels())[1].tobytes()
    for name, analyse, data in (
        ("thumbnail, warnings and fingerprint", photos.examine, photo),
        ("card, holes and rectified view", analyse_photo, photo),
        ("seam and indications, 16-bit PNG", analyse_radiograph, film),
    ):
        own = seconds(partial(analyse, data))
        peer = seconds(partial(cv2.imdecode, np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED))
        print(f"{name:38}{own:5.2f} s, {own / peer:4.1f} times OpenCV's decoding alone")


if __name__ == "__main__":
    main()

"""What the viewer needs of a radiograph's file: the search's proposals as JSON, and the levels to show."""

from dataclasses import asdict
from typing import Any

import cv2
import numpy as np

from inspections.imaging.radiographs import detecting, films
from inspections.imaging.radiographs.seams import Seam, Voids

# The largest canvas that a tablet's browser will make has 16.7 million.
_SCREEN_PIXELS = 16_000_000

Record = dict[str, Any]


def analyse_radiograph(data: bytes, voids: Voids | None = None, marked: Record | None = None, frame: int = 1) -> Record:
    """`marked` is the seam as a person drew it: its start_px, end_px and width_px."""
    film = films.read(data, frame)
    seam, found = detecting.search(film.pixels, voids, seam_of(marked) if marked else None)
    found.sort(key=lambda each: seam.to_weld(np.array(each.ends_px))[:, 0].min())
    return {
        "size_px": film.pixels.shape[::-1],
        "screen_px": _screen_size(film.pixels),
        "mm_per_px": film.mm_per_px,
        "frame": frame,
        "frames": film.frames,
        "seam": asdict(seam),
        "indications": list(map(asdict, found)),
        "most": detecting.MOST_INDICATIONS,
    }


def seam_of(record: Record) -> Seam:
    (x0, y0), (x1, y1) = record["start_px"], record["end_px"]
    return Seam((x0, y0), (x1, y1), record["width_px"], None)


def screen_levels(data: bytes, frame: int) -> bytes:
    """For a viewer that sets its own window: 16 bits a pixel, low byte first, row by row, over the full range."""
    pixels = films.read(data, frame).pixels
    pixels = cv2.resize(pixels, _screen_size(pixels), interpolation=cv2.INTER_AREA)
    return cv2.normalize(pixels, None, 0, 65535, cv2.NORM_MINMAX, cv2.CV_16U).astype("<u2").tobytes()


def _screen_size(pixels: np.ndarray) -> tuple[int, int]:
    shrink = min(1.0, (_SCREEN_PIXELS / pixels.size) ** 0.5)
    return int(pixels.shape[1] * shrink), int(pixels.shape[0] * shrink)

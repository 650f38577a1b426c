"""A radiograph's pixels at full depth, and its scale where the file states one."""

from dataclasses import dataclass

import cv2
import numpy as np

from inspections.imaging import decoding
from tolerances.errors import Refused
from tolerances.words import gettext as _

SMALLEST_SIDE_PX = 32
# Programs write 72, 96 or 300 dpi on anything, so a file's resolution is believed only above these.
_SCANNER_ABOVE_DPI = 301


@dataclass(frozen=True)
class Film:
    pixels: np.ndarray  # square ones
    mm_per_px: float | None
    frames: int  # in its file


def read(data: bytes, frame: int = 1) -> Film:
    header = decoding.check(data)
    if not 1 <= frame <= header.frames:
        raise Refused(_("There is no frame {frame}: the file has {count}.").format(frame=frame, count=header.frames))
    pixels, mm_per_px = _square_pixels(data, frame - 1)
    if min(pixels.shape) < SMALLEST_SIDE_PX:
        raise Refused(_("A radiograph needs at least {least} pixels along each side.").format(least=SMALLEST_SIDE_PX))
    return Film(pixels, mm_per_px, header.frames)


def _square_pixels(data: bytes, index: int) -> tuple[np.ndarray, float | None]:
    if not decoding.is_dicom(data):
        return decoding.grey(data, index), _scanned_mm_per_px(data, index)
    from inspections.imaging import diconde

    pixels, spacing_mm = diconde.read(data, index)
    if spacing_mm is None:
        return pixels, None
    finest = min(spacing_mm)
    width, height = (round(side * step / finest) for side, step in zip(pixels.shape[::-1], spacing_mm, strict=True))
    decoding.check_size(width, height)
    return cv2.resize(pixels, (width, height)), finest


def shrunk(pixels: np.ndarray, factor: int) -> np.ndarray:
    """Means of factor × factor blocks, as floats; a remainder at the right or bottom is dropped."""
    whole = pixels[: pixels.shape[0] // factor * factor, : pixels.shape[1] // factor * factor].astype(np.float32)
    return cv2.resize(whole, None, fx=1 / factor, fy=1 / factor, interpolation=cv2.INTER_AREA)


def _scanned_mm_per_px(data: bytes, index: int) -> float | None:
    with decoding.opened(data, index) as image:
        across, down = map(float, image.info.get("dpi", (0, 0)))
    return 25.4 / across if _SCANNER_ABOVE_DPI < across < 20_000 and abs(across - down) < 0.5 else None

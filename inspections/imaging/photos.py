"""What is worth knowing about any photo: its time, a thumbnail, whether it is usable, and a fingerprint."""

from dataclasses import dataclass
from datetime import datetime

import cv2
import numpy as np
from PIL import ExifTags, Image

from inspections.imaging import decoding, likeness

THUMBNAIL_PX = 480
# Blur is judged as it would look on a screen, whatever the camera's pixel count.
_JUDGED_PX = 1000
BLURRED_ABOVE_PX = 2.5
DARK_BELOW = 50  # of 255, for the brightest twentieth of the picture


@dataclass(frozen=True, slots=True)
class PhotoFacts:
    media_type: str
    width_px: int
    height_px: int
    # Naive where the camera did not record its offset from UTC.
    taken_at: datetime | None
    camera: str
    blurred: bool
    dark: bool
    # Empty for a picture with nothing in it.
    fingerprint: str
    thumbnail_jpeg: bytes


def examine(data: bytes) -> PhotoFacts:
    header = decoding.check(data)
    picture = decoding.reduced(data, _JUDGED_PX)
    pixels = np.asarray(picture.convert("L"))
    picture.thumbnail((THUMBNAIL_PX, THUMBNAIL_PX))
    taken_at, camera = _provenance(data)
    return PhotoFacts(
        header.media_type,
        header.width_px,
        header.height_px,
        taken_at,
        camera,
        blurred=blur_px(pixels) > BLURRED_ABOVE_PX,
        dark=bool(np.percentile(pixels, 95) < DARK_BELOW),
        fingerprint=likeness.fingerprint(pixels),
        thumbnail_jpeg=decoding.jpeg(picture, quality=80),
    )


def blur_px(pixels: np.ndarray) -> float:
    """The width (σ) of the strongest edges, in the direction where it is worst, as camera shake has one.

    Smoothing flattens a sharp edge more than a soft one, so two slopes give the width whatever the contrast.
    """
    fine_px, coarse_px = 1.0, 3.0
    slopes = []
    for sigma in (fine_px, coarse_px):
        smooth = cv2.GaussianBlur(pixels.astype(np.float32), (0, 0), sigma)
        slopes.append([cv2.Sobel(smooth, cv2.CV_32F, *order, scale=1 / 8)[::2, ::2] for order in ((1, 0), (0, 1))])
    (fine_x, fine_y), (coarse_x, coarse_y) = slopes
    strength = np.hypot(coarse_x, coarse_y)
    sector = np.round(np.arctan2(coarse_y, coarse_x) / (np.pi / 4)).astype(int) % 4
    # Soft shadows are weak beside the real edges of the same picture.
    edges = strength > max(0.3, 0.3 * float(np.percentile(strength, 99.8)))
    widths = []
    for direction in range(4):
        chosen = edges & (sector == direction)
        if chosen.sum() >= max(50, 0.08 * edges.sum()):
            along = (fine_x[chosen] * coarse_x[chosen] + fine_y[chosen] * coarse_y[chosen]) / strength[chosen] ** 2
            ratio = max(float(np.percentile(along, 90)), 1.01) ** 2
            widths.append(max(0.0, (coarse_px**2 - ratio * fine_px**2) / (ratio - 1)) ** 0.5)
    return max(widths, default=float("inf"))


def _provenance(data: bytes) -> tuple[datetime | None, str]:
    if decoding.is_dicom(data):
        from inspections.imaging import diconde

        return diconde.exposed_at(data), ""
    with decoding.opened(data) as image:
        tags = image.getexif()
        make, model = _text(tags.get(ExifTags.Base.Make)), _text(tags.get(ExifTags.Base.Model))
        return _taken_at(tags), (model if model.startswith(make) else f"{make} {model}").strip()[:100]


def _taken_at(tags: Image.Exif) -> datetime | None:
    exposure = tags.get_ifd(ExifTags.IFD.Exif)
    stamp = _text(exposure.get(ExifTags.Base.DateTimeOriginal)).replace(":", "-", 2)
    for offset in (_text(exposure.get(ExifTags.Base.OffsetTimeOriginal)), ""):
        try:
            moment = datetime.fromisoformat(stamp + offset)
        except ValueError:
            continue
        # A camera whose clock was never set.
        return moment if 1990 < moment.year < 2200 else None
    return None


def _text(value: object) -> str:
    return "".join(filter(str.isprintable, value)).strip() if isinstance(value, str) else ""

"""The part as if seen from straight above, without perspective or lens distortion."""

from dataclasses import dataclass

import cv2
import numpy as np

from inspections.imaging.plates import card
from inspections.imaging.plates.plane import Plane

# Further from the card than this, the uncertainty is of no use to anyone.
REACH_MM = 400
_COARSE = 16


@dataclass(frozen=True, slots=True)
class View:
    """Its top left corner lies at (left_mm, top_mm); the first pixel's centre is half a pixel further in."""

    left_mm: float
    top_mm: float
    px_per_mm: float
    width_px: int
    height_px: int

    def to_mm(self, pixels: np.ndarray) -> np.ndarray:
        return (pixels + 0.5) / self.px_per_mm + (self.left_mm, self.top_mm)

    def to_px(self, points_mm: np.ndarray) -> np.ndarray:
        return (points_mm - (self.left_mm, self.top_mm)) * self.px_per_mm - 0.5


def view_of(plane: Plane, longest_px: int) -> View:
    size_mm = np.array([card.WIDTH_MM, card.HEIGHT_MM])
    corners = plane.to_mm(np.array([[0, 0], [1, 0], [0, 1], [1, 1]]) * plane.size_px)
    low, high = np.maximum(corners.min(axis=0), -REACH_MM), np.minimum(corners.max(axis=0), size_mm + REACH_MM)
    px_per_mm = min(plane.px_per_mm(size_mm / 2)[0], (longest_px - _COARSE) / float(max(high - low)))
    width, height = (np.ceil((high - low) * px_per_mm / _COARSE) * _COARSE).astype(int).tolist()
    return View(float(low[0]), float(low[1]), px_per_mm, width, height)


def rectify(pixels: np.ndarray, plane: Plane, view: View) -> np.ndarray:
    """`pixels` may be a reduced copy of the photo. What the photo does not show is black."""
    # The mapping is smooth, so it is worked out on a coarse grid, one cell wider all round, and interpolated.
    across, down = (
        (np.arange(-1, side // _COARSE + 1) + 0.5) * _COARSE - 0.5 for side in (view.width_px, view.height_px)
    )
    places = plane.to_px(view.to_mm(np.stack(np.meshgrid(across, down), axis=-1)))
    places = ((places + 0.5) * np.divide(pixels.shape[1::-1], plane.size_px) - 0.5).astype(np.float32)
    places = cv2.resize(places.clip(-1e4, 4e4), None, fx=_COARSE, fy=_COARSE)[_COARSE:-_COARSE, _COARSE:-_COARSE]
    return cv2.remap(pixels, places, None, cv2.INTER_LINEAR)

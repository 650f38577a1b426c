"""A photo of a flat part, read in millimetres from the card's corner."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from inspections.imaging.plates import card
from inspections.imaging.plates.halos import GAMMA
from inspections.imaging.plates.plane import Plane
from inspections.imaging.plates.rectifying import View, rectify, view_of
from inspections.imaging.plates.sharpness import Sharpness

# Blur mixes light, not the gamma-coded numbers of a file; on those, an edge seems to lie towards its dark side.
_LIGHT = ((np.arange(256) / 255) ** GAMMA).astype(np.float32)
_COARSE_PX_PER_MM = 3
_OVERVIEW_PX = 1400


@dataclass(frozen=True)
class Surface:
    pixels: np.ndarray
    plane: Plane
    sharpness: Sharpness = Sharpness()  # noqa: RUF009

    @property
    def blur_mm(self) -> float:
        return self.sharpness.blur_mm

    def light(self, points_mm: np.ndarray) -> np.ndarray:
        """The brightness, 0 to 1, at a grid of points."""
        x, y = cv2.split(self.plane.to_px(points_mm).astype(np.float32))
        (left, right), (top, bottom) = (
            np.clip([each.min(), each.max() + 1], 0, side - 1).astype(int).tolist()
            for each, side in zip((x, y), self.plane.size_px, strict=True)
        )
        patch = cv2.LUT(self.pixels[top : bottom + 1, left : right + 1], _LIGHT)
        return cv2.remap(patch, x - left, y - top, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    def pixel_mm(self, point_mm: np.ndarray) -> float:
        return 1 / self.plane.px_per_mm(point_mm)[1]

    @cached_property
    def coarse(self) -> "Surface":
        """With less noise and fewer pixels, for searching."""
        shrink = max(1, round(1 / self.pixel_mm(card.CENTRE_MM) / _COARSE_PX_PER_MM))
        width, height = (side // shrink for side in self.plane.size_px)
        whole = self.pixels[: height * shrink, : width * shrink]
        pixels = cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)
        blur_mm = math.hypot(self.blur_mm, 0.4 * (shrink - 1) * self.pixel_mm(card.CENTRE_MM))
        return Surface(pixels, replace(self.plane, size_px=(width, height)), Sharpness(blur_mm))

    @cached_property
    def overview(self) -> tuple[View, np.ndarray]:
        """The whole surface from straight above, small and smooth."""
        view = view_of(self.plane, _OVERVIEW_PX)
        return view, cv2.GaussianBlur(rectify(self.coarse.pixels, self.plane, view), (0, 0), 1)

"""The mapping between a photo's pixels and millimetres on the card's plane, and how well it is known."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import cv2
import numpy as np

from inspections.imaging.plates import card
from inspections.imaging.plates.viewpoint import Viewpoint

# The terms: eight of a homography, two of radial lens distortion, and two for the lens's centre. Pixels are counted
# from the middle of the photo in half diagonals.
# What phone and tablet lenses do before the card says more: one standard deviation of each lens term.
_LENS_SPREAD = np.array([0.03, 0.005, 0.015, 0.015])
_UNIT_MM = 100.0
# However well the corners agree, a print is no truer and no flatter than this.
_LEAST_SCATTER_MM = 0.01
_PAPER_MM = 0.1
# One standard deviation of each way in which a sheet that was held down still lifts, bows and twists.
_LIFT_MM = 0.08


@dataclass(frozen=True)
class Plane:
    size_px: tuple[int, int]
    terms: np.ndarray
    covariance: np.ndarray
    scatter_mm: float  # of the card's corners about the fit

    @classmethod
    def fit(cls, size_px: tuple[int, int], pixels: np.ndarray, points_mm: np.ndarray) -> "Plane":
        """Least squares, with the lens terms held towards zero as far as the corners leave them open."""
        plane = cls(size_px, np.zeros(12), np.zeros((12, 12)), 0.0)
        homography, _mask = cv2.findHomography(plane._centred(pixels), points_mm / _UNIT_MM)
        terms = np.r_[homography.ravel()[:8], np.zeros(4)]
        prior = np.diag(np.r_[np.zeros(8), _LENS_SPREAD**-2.0])
        scatter_mm = 0.0
        for _step in range(5):
            plane = replace(plane, terms=terms)
            misses = (points_mm - plane.to_mm(pixels)).ravel()
            slopes = plane._slopes(pixels)
            weight = max(scatter_mm, _LEAST_SCATTER_MM) ** -2
            covariance = np.linalg.inv(weight * slopes.T @ slopes + prior)
            change = covariance @ (weight * slopes.T @ misses - prior @ terms)
            scatter_mm = float(np.sqrt(np.sum((misses - slopes @ change) ** 2) / (len(misses) - 9)))
            terms = terms + change
        return cls(size_px, terms, covariance, scatter_mm)

    def on_the_steel(self, pixels: np.ndarray, points_mm: np.ndarray) -> "Plane":
        """From a fit to the print, the plane under it. What lies above the steel shows further from the camera's foot.

        A bowed card looks much like a distorting lens, so its shape is fitted too, and widens the covariance.
        """
        outward = (points_mm - self.viewpoint.foot_mm) / self.viewpoint.height_mm
        x, y = (points_mm / card.CENTRE_MM - 1).T
        shapes = np.stack([x**0, x, y, x * x, x * y, y * y / 2, x**3 / 2], axis=1)
        lifts = (outward[..., None] * shapes[:, None]).reshape(-1, shapes.shape[1])
        misses = (points_mm + outward * _PAPER_MM - self.to_mm(pixels)).ravel()
        slopes = np.c_[self._slopes(pixels), -lifts]
        prior = np.diag(np.r_[np.zeros(8), _LENS_SPREAD**-2.0, np.full(lifts.shape[1], _LIFT_MM**-2)])
        weight = max(self.scatter_mm, _LEAST_SCATTER_MM) ** -2
        covariance = np.linalg.inv(weight * slopes.T @ slopes + prior)
        change = covariance @ (weight * slopes.T @ misses - prior[:, :12] @ self.terms)
        return replace(self, terms=self.terms + change[:12], covariance=covariance[:12, :12])

    @cached_property
    def viewpoint(self) -> Viewpoint:
        return Viewpoint.of(self._mm_to_photo)

    def to_mm(self, pixels: np.ndarray) -> np.ndarray:
        return _to_mm(self.terms, self._centred(pixels))

    def to_px(self, points_mm: np.ndarray) -> np.ndarray:
        x, y = _project(self._mm_to_photo.ravel().tolist(), points_mm[..., 0], points_mm[..., 1])
        x, y = x - self.terms[10], y - self.terms[11]
        squared, stretch = x * x + y * y, np.ones(1)
        for _step in range(5):
            # Far outside the photo the lens terms mean nothing, and would fold points back into it.
            stretch = _stretch(self.terms, np.minimum(squared / (stretch * stretch), 1.2))
        scale = (self._half_diagonal / stretch).reshape(x.shape)
        centre = self.terms[10:] * self._half_diagonal + (np.array(self.size_px) - 1) / 2
        return np.stack([x * scale + centre[0], y * scale + centre[1]], axis=-1)

    def shows(self, points_mm: np.ndarray) -> np.ndarray:
        pixels = self.to_px(points_mm)
        return np.all((pixels >= 1) & (pixels <= np.array(self.size_px) - 2), axis=-1)

    def px_per_mm(self, point_mm: np.ndarray) -> tuple[float, float]:
        """The most and the least, over all directions."""
        here, *beside = self.to_px(point_mm + np.array([[0, 0], [1, 0], [0, 1]]))
        most, least = np.linalg.svd(np.array(beside) - here, compute_uv=False)
        return float(most), float(least)

    def deviation_mm(self, points_mm: np.ndarray, slopes: np.ndarray) -> float:
        """What the mapping alone gives to a quantity that changes by `slopes` with these points' coordinates."""
        by_term = slopes.ravel() @ self._slopes(self.to_px(points_mm))
        return float(np.sqrt(by_term @ self.covariance @ by_term))

    def to_record(self) -> dict[str, Any]:
        return {field.name: np.asarray(getattr(self, field.name)).tolist() for field in fields(self)}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Plane":
        width, height = record["size_px"]
        return cls((width, height), np.array(record["terms"]), np.array(record["covariance"]), record["scatter_mm"])

    @cached_property
    def _mm_to_photo(self) -> np.ndarray:
        return np.linalg.inv(np.append(self.terms[:8], 1).reshape(3, 3)) / (_UNIT_MM, _UNIT_MM, 1)

    @property
    def _half_diagonal(self) -> float:
        return float(np.hypot(*self.size_px)) / 2

    def _centred(self, pixels: np.ndarray) -> np.ndarray:
        return (pixels - (np.array(self.size_px) - 1) / 2) / self._half_diagonal

    def _slopes(self, pixels: np.ndarray) -> np.ndarray:
        """How each coordinate of these pixels' places changes with each term."""
        step, centred = 1e-6, self._centred(pixels)
        varied = _to_mm((self.terms + np.eye(12) * step).T[..., None], centred)
        return (varied - _to_mm(self.terms, centred)).reshape(12, -1).T / step


def _to_mm(terms: np.ndarray, centred: np.ndarray) -> np.ndarray:
    x, y = centred[..., 0] - terms[10], centred[..., 1] - terms[11]
    stretch = _stretch(terms, x * x + y * y)
    return np.stack(_project([*terms[:8], 1], x * stretch + terms[10], y * stretch + terms[11]), axis=-1) * _UNIT_MM


def _stretch(terms: np.ndarray, squared_radius: np.ndarray) -> np.ndarray:
    return 1 + squared_radius * (terms[8] + terms[9] * squared_radius)


def _project(homography: Sequence[Any], x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    across, down, depth = (homography[row] * x + homography[row + 1] * y + homography[row + 2] for row in (0, 3, 6))
    # A point beyond the horizon goes far away instead of coming back from the other side.
    depth = np.maximum(depth, 1e-6)
    return across / depth, down / depth

"""Where the camera stood, which tells the sides of a plate that it could see."""

from dataclasses import dataclass

import numpy as np

# Focal lengths in half diagonals of the photo, and how usual each is: a tablet's main camera has about 1.3.
_FOCALS = np.geomspace(0.5, 12, 200)
_UNUSUAL = (np.log(_FOCALS / 1.5) / 0.6) ** 2


@dataclass(frozen=True)
class Viewpoint:
    foot_mm: np.ndarray  # the point of the card's plane straight below the lens
    height_mm: float
    deviation_mm: float  # of the foot

    @classmethod
    def of(cls, mm_to_photo: np.ndarray) -> "Viewpoint":
        """The right focal length makes the card's axes equal and square. Seen from straight above, any does."""
        poses = mm_to_photo / np.stack([_FOCALS, _FOCALS, np.ones_like(_FOCALS)], axis=1)[..., None]
        poses /= np.sqrt(np.sum(poses[..., :2] ** 2, axis=(1, 2), keepdims=True) / 2)
        across, down, place = np.moveaxis(poses, -1, 0)
        unequal = np.linalg.norm(across, axis=1) - np.linalg.norm(down, axis=1)
        # A printer stretches one axis a little, and a lens is never quite centred.
        slack = 0.002 + 0.01 * np.hypot(across[:, 2], down[:, 2])
        misfit = (unequal**2 + np.sum(across * down, axis=1) ** 2) / slack**2 + _UNUSUAL
        weights = np.exp((misfit.min() - misfit) / 2)
        eyes = -np.einsum("fai,fi->fa", np.stack([across, down, np.cross(across, down)], axis=1), place)
        foot, height = np.average(eyes[:, :2], 0, weights), float(np.average(np.abs(eyes[:, 2]), 0, weights))
        spread = np.sqrt(np.average(np.sum((eyes[:, :2] - foot) ** 2, axis=1), 0, weights))
        return cls(foot, height, float(np.hypot(spread, 0.02 * height)))

    def wall_shown(self, point_mm: np.ndarray, outward: np.ndarray) -> tuple[float, float]:
        """How wide the wall below an edge looks for each millimetre of its height, at the least and at the most."""
        ahead_mm = float((self.foot_mm - point_mm) @ outward)
        least, most = (max(0.0, ahead_mm + side * self.deviation_mm) / self.height_mm for side in (-2, 2))
        return least, most

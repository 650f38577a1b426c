"""Undoes a camera's sharpening. The bright and dark halos that it draws along an edge look like a wall."""

from dataclasses import dataclass
from itertools import product

import cv2
import numpy as np

GAMMA = 2.2
_BLURS_PX = np.geomspace(0.6, 6, 16)
_AMOUNTS = np.array([0, 0.35, 0.6, 0.85, 1.1, 1.5, 2])
_RADII_PX = (1.0, 1.5, 2.2, 3, 4, 5.5)


@dataclass(frozen=True)
class Halos:
    """As from an unsharp mask."""

    amount: float = 0.0
    radius_px: float = 1.0

    @classmethod
    def fit(cls, offsets_px: np.ndarray, levels: np.ndarray) -> "Halos":
        """From a step of the card, dark to bright, in the file's levels from 0 to 1. Its halos may be clipped."""
        step_px = offsets_px[1] - offsets_px[0]
        dark, bright = levels[:6].mean(), levels[-6:].mean()

        def smoothed(profile: np.ndarray, sigma_px: float) -> np.ndarray:
            return cv2.GaussianBlur(profile[None], (0, 0), sigma_px / step_px, borderType=cv2.BORDER_REPLICATE)[0]

        def centred(profile: np.ndarray) -> np.ndarray:
            middle = np.interp((dark + bright) / 2, np.maximum.accumulate(profile), offsets_px)
            return np.interp(offsets_px + middle, offsets_px, profile)

        seen, fits = centred(levels), []
        # A lens blurs light, and resizing blurs the file's levels.
        for gamma, blur_px in product((GAMMA, 1), _BLURS_PX):
            plain = smoothed(np.where(offsets_px < 0, dark, bright) ** gamma, blur_px) ** (1 / gamma)
            for radius_px in _RADII_PX:
                detail = plain - smoothed(plain, radius_px)
                for amount in _AMOUNTS:
                    misfit = np.std(centred((plain + amount * detail).clip(0, 1)) - seen)
                    fits.append((misfit + 0.003 * amount, float(amount), float(radius_px)))
        return cls(*min(fits)[1:])

    def removed_from(self, pixels: np.ndarray) -> np.ndarray:
        if not self.amount:
            return pixels
        # The exact inverse is a series of ever wider blurs; one blur of the same spread is near enough.
        wide = cv2.GaussianBlur(pixels, (0, 0), self.radius_px * (1 + 0.7 * self.amount) ** 0.5)
        return cv2.addWeighted(pixels, 1 / (1 + self.amount), wide, self.amount / (1 + self.amount), 0)

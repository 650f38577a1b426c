"""What an edge looks like in one photo, learnt from the card, and where a face ends in a blurred profile."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from inspections.imaging.plates.halos import Halos

# Where a profile is read, in blur widths from the edge: from the face outward.
PROFILE = np.linspace(-7, 7, 43)
_ENDS = np.linspace(-4, 3, 36)
_WALLS = np.array([0.3, 0.6, 1, 1.4, 1.8, 2.2, 2.6, 3, 3.5, 4, 4.5, 5, 6, 7])
# Focus and foreshortening vary over a photo.
_SOFTENINGS = np.array([0.7, 0.85, 1, 1.2])
# A step softer than this photo's edges is a shadow's end or a rounded edge, and says less of where the face ends.
_SHADOWS = np.array([1.6, 2.2, 3])
# A camera may sharpen faint edges more than the card's.
_LEFT_HALOS = np.array([0.25, 0.6])
# A profile departs from any model by this share of its light, and its neighbouring samples do so together.
_LEAST_MISFIT, _INDEPENDENT_SAMPLES = 0.01, 12


@dataclass(frozen=True)
class Sharpness:
    blur_mm: float = 0.0  # σ of an edge
    # The light across a step from 0 to 1, at PROFILE.
    step: tuple[float, ...] = ()
    halos: Halos = Halos()  # noqa: RUF009

    @property
    def overshoot(self) -> float:
        """The share of a step that may be left of its halos after their removal."""
        return max(self.step) - 1 + 0.04 * self.halos.amount

    def face_ends(self, profiles: np.ndarray, walled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where the face ends in each profile, and the deviation of that, in millimetres from the profile's middle.

        A wall too narrow to show as a band of its own moves the steepest point by up to its width. So every model of
        face, wall and background is weighed by how well it fits. `walled` is the chance of a wall in each profile.
        """
        ends, vagueness, has_wall, solvers, bases, wall_spread = self._models
        profiles = profiles / (np.ptp(profiles, axis=1, keepdims=True) + profiles[:, :1] + 1e-6)
        levels = profiles @ solvers
        explained = np.sum(levels * (profiles @ bases), axis=0)
        misfit = (np.sum(profiles**2, axis=1, keepdims=True) - explained) / len(PROFILE)
        usual = np.maximum(misfit.min(axis=1, keepdims=True), _LEAST_MISFIT**2)
        weights = np.exp((misfit.min(axis=1, keepdims=True) - misfit) / usual * _INDEPENDENT_SAMPLES / 2)
        # A wall may be black or twice as bright as the face. One that looks like the face explains nothing.
        face, wall = np.maximum(levels[0], 1e-3), levels[1]
        spread = wall_spread * np.sqrt(usual * len(PROFILE) / _INDEPENDENT_SAMPLES)
        below = [np.tanh(0.85 * (share * face - wall) / spread) / 2 for share in (-0.05, 0.92, 1.08, 2)]
        possible = (below[1] - below[0] + (below[3] - below[2]) / 3) * np.minimum(1, 2.5 * spread / face)
        weights *= np.where(has_wall, walled[:, None] * possible / len(_WALLS), 1 - walled[:, None]) + 1e-12
        weights /= weights.sum(axis=1, keepdims=True)
        mean = weights @ ends
        return mean * self.blur_mm, np.sqrt(np.maximum(weights @ (ends**2 + vagueness**2) - mean**2, 0)) * self.blur_mm

    @cached_property
    def _models(self) -> tuple[np.ndarray, ...]:
        end, wall, softening, halo = np.array(
            [
                *product(_ENDS, [math.inf, *_WALLS], _SOFTENINGS, [0]),
                *product(_ENDS, [math.inf], _SHADOWS, [0]),
                *product(_ENDS, [math.inf], _SOFTENINGS, _LEFT_HALOS),
            ]
        ).T

        def past(at: np.ndarray) -> np.ndarray:
            offsets = (PROFILE - at[:, None]) / softening[:, None]
            sharp, wide = (np.interp(offsets / width, PROFILE, self.step) for width in (1, 2.5))
            return sharp + halo[:, None] * (sharp - wide)

        past_face, past_wall = past(end), past(end + wall)
        shares = np.stack([1 - past_face, past_face - past_wall, past_wall], axis=1)
        inverses = np.linalg.inv(shares @ shares.mT + 1e-7 * np.eye(3))
        solvers, bases = (each.transpose(1, 2, 0).copy() for each in (inverses @ shares, shares))
        return (
            end,
            2 * np.maximum(softening - _SOFTENINGS[-1], 0),
            np.isfinite(wall),
            solvers,
            bases,
            np.sqrt(inverses[:, 1, 1]),
        )

"""Cuts the weld out of a radiograph, straightens it, and takes away what sound metal would look like."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from inspections.imaging.radiographs.films import shrunk
from inspections.imaging.radiographs.seams import Seam, robust_curve

# Each side of the axis, in weld widths: the toes and the heat-affected zone are examined too.
_HALF_HEIGHT = 1.1
_MOST_PIXELS = 700_000
# From the median size of normal noise to its standard deviation.
MEDIAN_TO_SIGMA = 1.4826


@dataclass(frozen=True)
class Strip:
    """Columns run along the weld. Missing metal is positive."""

    levels: np.ndarray
    residual: np.ndarray  # the levels, less those of sound metal
    valid: np.ndarray
    width: float  # of the weld
    seam: Seam
    factor: int  # film pixels to one of the strip's
    first: float  # the first column's place along the seam
    wander: np.ndarray  # of the weld from its axis, by column

    def to_film(self, points: np.ndarray) -> np.ndarray:
        across = points[..., 1] - (len(self.levels) - 1) / 2
        across = across + np.interp(points[..., 0], np.arange(len(self.wander)), self.wander)
        return self.seam.to_film(np.stack([points[..., 0] + self.first, across], axis=-1) * self.factor)


def cut(pixels: np.ndarray, steel: np.ndarray, seam: Seam) -> Strip:
    height, width = pixels.shape
    corners = seam.to_weld(np.array([[0, 0], [width, 0], [0, height], [width, height]]))
    half = min(_HALF_HEIGHT * seam.width_px, np.abs(corners[:, 1]).max())
    first, last = max(corners[:, 0].min(), -half), min(corners[:, 0].max(), seam.length_px + half)
    factor = max(1, math.ceil(math.sqrt((last - first) * 2 * half / _MOST_PIXELS)))
    small = shrunk(pixels, factor) * (-1 if seam.voids == "dark" else 1)
    exposed = (shrunk(steel, factor) > 0.999).astype(np.float32)
    columns, rows = max(8, int((last - first) / factor)), 2 * max(4, int(half / factor)) + 1
    weld_width = seam.width_px / factor

    def sampled(wander: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        along, across = np.meshgrid(np.arange(columns) + first / factor, np.arange(rows) - (rows - 1) / 2)
        places = seam.to_film(np.stack([along, across + wander], axis=-1) * factor) / factor - 0.5
        x, y = cv2.split(places.astype(np.float32))
        levels = cv2.remap(small, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        return levels, cv2.remap(exposed, x, y, cv2.INTER_NEAREST) > 0

    wander = _wander(*sampled(np.zeros(columns)), weld_width) if seam.voids else np.zeros(columns)
    levels, valid = sampled(wander)
    residual = _less_sound_metal(levels, valid, weld_width)
    return Strip(levels, residual, valid, weld_width, seam, factor, first / factor, wander)


def median(values: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Of the valid values along the last axis; 0 where there are none."""
    counts = valid.sum(axis=-1, keepdims=True)
    ordered = np.sort(np.where(valid, values, np.inf), axis=-1)
    return np.where(counts, np.take_along_axis(ordered, counts // 2, axis=-1), 0)[..., 0]


def spread(values: np.ndarray, valid: np.ndarray) -> float:
    """A standard deviation about zero that a few defects do not move; 0 where nothing is valid."""
    return MEDIAN_TO_SIGMA * float(np.median(np.abs(values[valid][::7]))) if valid.any() else 0


def _running_median(values: np.ndarray, valid: np.ndarray, window: float) -> np.ndarray:
    """Along each row. It is worked out at intervals and interpolated, as it changes slowly."""
    columns = values.shape[1]
    window = min(window, columns)
    knots = max(2, min(math.ceil(6 * columns / window), 400))
    starts = ((np.arange(knots) + 0.5) * columns / knots - window / 2).clip(-window / 4, columns - window * 3 / 4)
    picks = (starts[:, None] + np.linspace(0, window - 1, min(int(window), 120))).astype(int)
    inside, picks = (picks >= 0) & (picks < columns), picks.clip(0, columns - 1)
    coarse = median(values[:, picks], valid[:, picks] & inside)
    return cv2.resize(coarse.astype(np.float32), (columns, len(values)))


def _wander(levels: np.ndarray, valid: np.ndarray, width: float) -> np.ndarray:
    """A smooth curve through the shifts that best lay each stretch's toes on those of the whole weld."""
    columns = levels.shape[1]
    blocks = [block for block in np.array_split(np.arange(columns), 24) if len(block)]
    slopes = np.gradient(cv2.GaussianBlur(levels, (0, 0), max(1.0, width / 25)), axis=0)
    profiles = np.array([median(slopes[:, block], valid[:, block]) for block in blocks])
    whole = np.array([valid[:, block].mean() > 0.6 for block in blocks])
    places = np.array([block.mean() for block in blocks])[whole]
    if len(places) < 8:
        return np.zeros(columns)
    reach = max(1, int(min(width, len(levels) / 2) / 2))
    usual = np.pad(np.median(profiles[whole], axis=0), reach)
    shifts = np.array([reach - np.correlate(usual, profile, "valid").argmax() for profile in profiles[whole]])
    return robust_curve(places, shifts, 3, max(1.0, width / 50))(np.arange(columns).clip(places[0], places[-1]))


def _less_sound_metal(levels: np.ndarray, valid: np.ndarray, width: float) -> np.ndarray:
    """Sound metal is one cross-section, drawn out along the weld, plus whatever darkens a whole column."""
    section = median(levels, valid)
    residual = levels - section[:, None]
    residual -= _uneven_exposure(residual, valid, section)
    # A step in thickness or exposure crosses weld and plate alike.
    residual -= median(residual.T, valid.T)
    residual -= _running_median(residual, valid, 6 * width)
    return np.where(valid, residual, 0).astype(np.float32)


def _uneven_exposure(residual: np.ndarray, valid: np.ndarray, section: np.ndarray) -> np.ndarray:
    """Towards the beam's rim the weld's contrast fades and the plate slopes. Both change slowly along the weld."""
    columns = np.arange(residual.shape[1])
    whole = columns[valid.mean(axis=0) > 0.5][:: max(1, len(columns) // 100)]
    if len(whole) < 20:
        return np.zeros_like(residual)
    across = np.linspace(-1, 1, len(section))
    shapes = np.stack([(section - section.mean()) / (np.ptp(section) or 1), across, np.ones_like(across)], axis=1)
    shares = np.array([np.linalg.lstsq(shapes[valid[:, x]], residual[valid[:, x], x])[0] for x in whole])
    usual_misses = np.median(np.abs(np.diff(shares, axis=0)), axis=0) * 3 + 1e-9
    curves = [robust_curve(whole, shares[:, term], 4, usual_misses[term]) for term in (0, 1)]
    return shapes[:, :2] @ np.array([curve(columns.clip(whole[0], whole[-1])) for curve in curves])

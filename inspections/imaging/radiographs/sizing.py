"""Finds where an indication really ends, and how sure that is.

An outline lies inside a tapering defect and outside a blunt one. So the shadow near each end is compared with those of
ends of every likely place, taper and unsharpness, and all that fit it within the grain have a say.
"""

import math
from functools import cache
from itertools import product
from typing import NamedTuple

import cv2
import numpy as np

from inspections.imaging.radiographs.filtering import LEAST_STRENGTH
from inspections.imaging.radiographs.outlining import LINEAR_ABOVE, Outline
from inspections.imaging.radiographs.strips import Strip

# The shadow is sampled at these steps outwards from the outline's end, and the true end is tried at these.
_SAMPLES = np.arange(-24, 32)
_PLACES = np.arange(-10, 24, 0.5)
# An end's thickness grows as a power of a parabola: 0.5 is an ellipse's, and more is more pointed. With their odds.
_POWERS = {0.5: 0.1, 0.75: 0.4, 1: 0.3, 1.5: 0.2}
# Grain is alike over about this many cells, which count as one observation.
_GRAIN_CELLS = 3
# What no fit can see: the strip's resampling, and ends that are none of those tried.
_LEAST_UNCERTAINTY_CELLS = 1.2
_LEAST_UNCERTAINTY_SHARE = 0.03
# A drawn-out defect may have a tail too thin to cast a shadow.
_TAIL_SHARE = 0.05
# An end this near to the film's edge may not be an end at all.
_EDGE_CELLS = 3


class Size(NamedTuple):
    ends: np.ndarray  # column and row of each
    uncertainty: float  # of the length between them, in cells; twice its standard deviation
    cut_off: bool


class _Ends(NamedTuple):
    """Each shape of end, and its shadow with the end at each of `_PLACES`. Lengths are in steps."""

    taper: np.ndarray
    power: np.ndarray
    blur: np.ndarray
    shadows: np.ndarray


def size(strip: Strip, outline: Outline, outlined: np.ndarray) -> Size:
    """`outlined` marks the cells of all the outlines, so that a neighbour's shadow is left out."""
    middle, along, length, width = outline.rectangle
    (back, back_doubt), (ahead, ahead_doubt) = (_end(strip, outline, side * along, outlined) for side in (-1, 1))
    ends = middle + np.outer([-length / 2 - back, length / 2 + ahead], along)
    least = _LEAST_UNCERTAINTY_CELLS + _LEAST_UNCERTAINTY_SHARE * min(length, strip.width)
    least += _TAIL_SHARE * min(length - width, 2 * width)
    # Of an indication that barely stands out, as much again may be lost in the grain.
    lost = length * (LEAST_STRENGTH / outline.strength) ** 3
    beyond = _at(strip.valid, *(ends + np.outer([-_EDGE_CELLS, _EDGE_CELLS], along)).T)
    return Size(ends, math.hypot(2 * back_doubt, 2 * ahead_doubt, least, lost), not beyond.all())


def _at(marks: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """False outside the strip."""
    rows, columns = np.round(y).astype(int), np.round(x).astype(int)
    inside = (rows >= 0) & (rows < marks.shape[0]) & (columns >= 0) & (columns < marks.shape[1])
    return inside & marks[rows * inside, columns * inside]


@cache
def _ends() -> _Ends:
    shapes = np.array(list(product(np.geomspace(1, 40, 15), _POWERS, np.geomspace(0.5, 9, 8))))
    inwards = np.arange(-100, 100, 0.25)
    picks = np.searchsorted(inwards, _PLACES[:, None] - _SAMPLES)
    shadows = [
        cv2.GaussianBlur((1 - (1 - (inwards / taper).clip(0, 1)) ** 2)[None] ** power, (0, 0), 4 * blur, sigmaY=0.1)[0]
        for taper, power, blur in shapes
    ]
    taper, power, blur = shapes.T
    return _Ends(taper, power, blur, np.array(shadows, np.float32)[:, picks])


def _end(strip: Strip, outline: Outline, outwards: np.ndarray, outlined: np.ndarray) -> tuple[float, float]:
    """How far beyond the outline it lies, and the standard deviation of that."""
    _middle, _along, length, width = outline.rectangle
    step = max(0.3, min(length / 2, max(6 * width, 30)) / -_SAMPLES[0])
    shadow, seen = _shadow(strip, outline, outwards, step, outlined)
    if seen[_SAMPLES < 0].sum() < 4 or seen[_SAMPLES > 0].sum() < 4:
        return 0, width / 2
    ends = _ends()
    # Only a line can end square, and only a long indication can come to a point.
    bluntest = 0 if length > 2 * LINEAR_ABOVE * width else min(0.45 * width, 30 * step)
    likely = (ends.taper * step >= bluntest) & (ends.taper * step <= 0.65 * length + 1)
    likely &= (ends.blur * step >= 0.6) & (ends.blur * step <= max(1.8, width / 4, step))
    likely &= (ends.power < 1) | (length > 1.5 * width)
    tried = ends.shadows[likely][..., seen]
    tried, shadow = tried - tried.mean(axis=-1, keepdims=True), shadow[seen] - shadow[seen].mean()
    misfit = shadow @ shadow - (tried @ shadow).clip(0) ** 2 / (np.einsum("ijk,ijk->ij", tried, tried) + 1e-9)
    if not misfit.size or not shadow.any():
        return 0, width / 2
    # The best fit's misfit stands for the grain, so an end that fits none of them well is the more uncertain.
    misfit = np.maximum(misfit, 1e-4 * (shadow @ shadow))
    observations = np.clip(seen.sum() * step / _GRAIN_CELLS, 6, seen.sum())
    odds = np.array([_POWERS[power] for power in ends.power[likely]]) @ (misfit.min() / misfit) ** (observations / 2)
    place = np.average(_PLACES, weights=odds)
    return float(place * step), float(step * np.sqrt(np.average((_PLACES - place) ** 2, weights=odds)))


def _shadow(
    strip: Strip, outline: Outline, outwards: np.ndarray, step: float, outlined: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The depth along the middle of one end of the indication, and where that can be seen."""
    middle, _along, length, _width = outline.rectangle
    sideways = np.array([-outwards[1], outwards[0]])
    ahead, aside = ((outline.cells - middle) @ np.array([outwards, sideways]).T).T
    # A bent line's end lies off the middle of its rectangle.
    own = aside[ahead >= ahead.max() + _SAMPLES[0] * step]
    across = np.linspace(-1, 1, 5) * (0.5 + own.std() / 3)
    places = middle + np.multiply.outer(length / 2 + _SAMPLES * step, outwards)
    x, y = cv2.split((places + np.multiply.outer(own.mean() + across, sideways)[:, None]).astype(np.float32))
    hidden = (~_at(strip.valid, x, y) | (_at(outlined, x, y) & (_SAMPLES * step > 1))).any(axis=0)
    # Beyond the next indication, and in its fringe, lies nothing of this one.
    hidden = np.convolve(hidden, np.ones(2 * min(round(1 / step), 3) + 1), "same") > 0
    hidden |= np.cumsum(hidden & (_SAMPLES > 0)) > 0
    depths = cv2.remap(strip.residual, x, y, cv2.INTER_LINEAR).mean(axis=0) * outline.sign
    return depths, ~hidden & (_SAMPLES * step >= -length / 2)

"""Finds the weld on a radiograph: a long band that differs in the same way from the plate on both its sides."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import cv2
import numpy as np

from inspections.imaging.radiographs.films import SMALLEST_SIDE_PX, shrunk

# How missing metal looks: dark on a film, bright on most live screens.
Voids = Literal["dark", "bright"]
_SEARCH_PIXELS = 30_000
# At this weight, a band drawn on a parabola scores nothing.
_SHADING_WEIGHT = 1.8
# A band whose toes bend by less than this share of its score is marked down.
_SHARP_TOE = 0.4


@dataclass(frozen=True)
class Seam:
    """Its axis, from where positions count. Places on a film are counted from the top left pixel's outer corner."""

    start_px: tuple[float, float]
    end_px: tuple[float, float]
    width_px: float
    voids: Voids | None  # None where no band was seen, as on a weld ground flush

    @property
    def length_px(self) -> float:
        return math.dist(self.start_px, self.end_px)

    @property
    def axes(self) -> np.ndarray:
        """Unit vectors along and across."""
        x, y = np.subtract(self.end_px, self.start_px) / self.length_px
        return np.array([[x, y], [-y, x]])

    def to_weld(self, points_px: np.ndarray) -> np.ndarray:
        return (points_px - self.start_px) @ self.axes.T

    def to_film(self, along_across: np.ndarray) -> np.ndarray:
        return along_across @ self.axes + self.start_px


@dataclass(frozen=True)
class _Band:
    score: float
    angle_deg: float
    offset: float  # from the film's middle
    width: float
    bright: bool = False


def find(pixels: np.ndarray, steel: np.ndarray) -> Seam:
    """Where there is no band, all the steel is taken as the weld, along its longer side."""
    left, top, width, height = cv2.boundingRect(steel.astype(np.uint8))
    if min(width, height) < SMALLEST_SIDE_PX:
        left, top, (height, width) = 0, 0, pixels.shape
    window = np.s_[top : top + height, left : left + width]
    factor = max(1, min(round(math.sqrt(width * height / _SEARCH_PIXELS)), min(width, height) // 32))
    band = _weld_band(shrunk(pixels[window], factor), shrunk(steel[window], factor) > 0.999)
    if band is None:
        band = _Band(0, 0 if width >= height else 90, 0, min(width, height) / factor)
    along = np.array([math.cos(math.radians(band.angle_deg)), math.sin(math.radians(band.angle_deg))])
    middle = (np.array([width, height]) // factor / 2 + band.offset * np.array([-along[1], along[0]])) * factor
    # From the left, or from the top if the weld is nearer to upright than to the diagonal.
    along *= np.sign(along[0] if abs(along[0]) > 0.5 else along[1])
    ends = (np.array([[0, 0], [width, height]]) - middle) / np.where(np.abs(along) < 1e-9, 1e-9, along)
    reaches = [ends.min(axis=0).max(), ends.max(axis=0).min()]
    (x0, y0), (x1, y1) = _on_steel(np.add(middle, (left, top)) + np.outer(reaches, along), steel).tolist()
    # A weld is thicker than its plate, so a void has the opposite shade.
    return Seam((x0, y0), (x1, y1), band.width * factor, ("dark" if band.bright else "bright") if band.score else None)


def robust_curve(places: np.ndarray, values: np.ndarray, degree: int, usual_miss: float) -> np.polynomial.Polynomial:
    """A fit that heeds a point the less, the further it lies off."""
    weights = np.ones(len(places))
    for _pass in range(5):
        curve = np.polynomial.Polynomial.fit(places, values, degree, w=weights)
        weights = 1 / np.hypot(1, (values - curve(places)) / usual_miss)
    return curve


def _on_steel(ends: np.ndarray, steel: np.ndarray) -> np.ndarray:
    """The axis without what lies in the margins, which must not count as examined."""
    points = np.linspace(ends[0], ends[1], 2000)
    x, y = points.astype(int).clip(0, np.array(steel.shape[::-1]) - 1).T
    seen = np.flatnonzero(steel[y, x])
    return points[seen[[0, -1]]] if len(seen) > 200 else ends


def _weld_band(small: np.ndarray, exposed: np.ndarray) -> _Band | None:
    if exposed.sum() < 100:
        return None
    step = min(4.0, math.degrees(min(small.shape) / max(small.shape)) / 4)
    angles = np.linspace(-90, 90, 2 * min(math.ceil(90 / step), 60), endpoint=False)
    least_score = 1.5 * np.median(np.abs(small - cv2.blur(small, (5, 5)))[exposed]) + 1e-4 * np.abs(small).max()
    evened = _evened(small, exposed)
    bands = [(band, evened) for angle in angles for band in _bands(evened, exposed, angle, least_score)]
    # Evening out also flattens a weld that fills most of the view. Without it, shading scores too, so it takes more.
    angle = max(bands, key=lambda each: each[0].score)[0].angle_deg if bands else 0
    bands += [(band, small) for band in _bands(small, exposed, angle, 3 * least_score)]
    if not bands:
        return None
    best, levels = max(bands, key=lambda each: each[0].score)
    return _between_toes(levels, exposed, _centred(levels, exposed, _centred(levels, exposed, best)))


def _evened(small: np.ndarray, exposed: np.ndarray) -> np.ndarray:
    """Without the beam's fall-off towards the rim, which would pass for one wide band. The fit follows the plate."""
    x, y = np.meshgrid(*(np.linspace(-side, side, side) / max(small.shape) for side in small.shape[::-1]))
    terms = np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=-1)
    # Across a narrow film the beam is even, and a curve would follow the weld instead.
    if max(small.shape) > 2 * min(small.shape):
        terms = np.delete(terms, 5 if small.shape[1] > small.shape[0] else 3, axis=-1)
    known, levels = terms[exposed][::5], small[exposed][::5]
    weights = np.ones(len(levels))
    for _pass in range(8):
        fit = np.linalg.lstsq(known * weights[:, None], levels * weights)[0]
        misses = np.abs(levels - known @ fit)
        weights = 1 / np.hypot(1, misses / (np.median(misses) + 1e-9)) if len(misses) else weights
    return (small - terms @ fit).astype(np.float32)


def _turned(small: np.ndarray, exposed: np.ndarray, angle_deg: float) -> tuple[np.ndarray, np.ndarray, int]:
    """With lines at this angle as rows, sampled every few pixels: the levels, which of them count, and the stride."""
    size = math.ceil(math.hypot(*small.shape))
    turn = cv2.getRotationMatrix2D(((small.shape[1] - 1) / 2, (small.shape[0] - 1) / 2), angle_deg, 1)
    turn[:, 2] += (size - np.array(small.shape[::-1])) / 2
    stride = max(2, size // 150)
    turn[0] /= stride
    shape = size // stride, size
    return cv2.warpAffine(small, turn, shape), cv2.warpAffine(exposed.astype(np.float32), turn, shape) > 0.999, stride


def _profile(small: np.ndarray, exposed: np.ndarray, angle_deg: float) -> tuple[np.ndarray, np.ndarray]:
    """The level and the length of each line at this angle.

    Levels are summed from the median step between lines, which overlooks lead letters, and where each line ends.
    """
    turned, inside, stride = _turned(small, exposed, angle_deg)
    both = inside[1:] & inside[:-1]
    steps = np.sort(np.where(both, np.diff(turned, axis=0), np.inf), axis=1)
    counts = both.sum(axis=1)
    lengths = np.r_[0, counts * stride]
    long = lengths > 0.2 * min(small.shape)
    rows = np.arange(len(steps))
    middles = (steps[rows, counts // 2] + steps[rows, (counts - 1) // 2]) / 2
    return np.where(long, np.where(long, np.r_[0, middles], 0).cumsum(), np.nan), lengths


def _bands(small: np.ndarray, exposed: np.ndarray, angle_deg: float, least_score: float) -> Iterator[_Band]:
    """The best at this angle, if any is good enough."""
    profile, lengths = _profile(small, exposed, angle_deg)
    seen = np.flatnonzero(np.isfinite(profile))
    if len(seen) < 12:
        return
    rows = np.arange(seen[0], seen[-1] + 1)
    levels = np.interp(rows, seen, profile[seen])
    sums = np.r_[0, np.cumsum(levels)]
    narrowest = max(3, 0.025 * min(small.shape))
    widths = np.unique(np.geomspace(narrowest, 0.75 * len(rows), 24).round().astype(int))[:, None]
    flank, first = np.maximum(2, widths // 3), np.arange(len(rows))

    def mean(start: np.ndarray, end: np.ndarray) -> np.ndarray:
        start, end = start.clip(0, len(rows)), end.clip(0, len(rows))
        return np.where(end - start >= 2, (sums[end] - sums[start]) / np.maximum(end - start, 1), np.nan)

    band, before, after = (
        mean(first, first + widths),
        mean(first - flank, first),
        mean(first + widths, first + widths + flank),
    )
    contrast = np.minimum(np.abs(band - before), np.abs(band - after)) * ((band - before) * (band - after) > 0)
    # Shading goes on falling away outside any band that is drawn on it, whereas plate is level.
    half = np.maximum(2, flank // 2)
    falls = mean(first - half, first) + mean(first + widths, first + widths + half) - before - after
    contrast = (contrast - _SHADING_WEIGHT * (falls * np.sign(band - before)).clip(0)).clip(0)
    middle = (first + widths // 2).clip(0, len(rows) - 1)
    # Bare plate between the weld and a border is a band too, but its two sides are seldom alike.
    alike = np.sqrt(contrast / (contrast + np.abs(before - after) + 1e-9))
    # Long before short, wide before narrow (which may be a defect), and near the middle before the rim.
    prior = lengths[rows][middle] / max(small.shape) * (widths / min(small.shape)) ** 0.3
    prior *= 1 - 2 * (middle / len(rows) - 0.5) ** 2
    scores = np.nan_to_num(contrast * alike * prior)
    scores = np.where(scores > least_score, scores, 0)
    bright = band > before
    scores *= np.minimum(1, _toe_kinks(levels, widths[:, 0], bright) / (_SHARP_TOE * scores + 1e-12)) ** 2
    size, row = np.unravel_index(scores.argmax(), scores.shape)
    width = int(widths[size, 0])
    if scores[size, row] > least_score / 2:
        offset = float(rows[row] + (width - len(profile)) / 2)
        yield _Band(float(scores[size, row]), angle_deg, offset, width, bool(bright[size, row]))


def _toe_kinks(levels: np.ndarray, widths: np.ndarray, bright: np.ndarray) -> np.ndarray:
    """How abruptly each band meets the plate, on its softer side. Shading has no toes."""
    kinks = np.pad(levels[:-8] + levels[8:] - 2 * levels[4:-4], 4).astype(np.float32)
    both_shades, softer = np.stack([-kinks, kinks]), []
    for width in widths:
        near = cv2.dilate(both_shades, np.ones((1, 2 * (2 + width // 5) + 1), np.uint8))
        softer.append(np.minimum(near, np.roll(near, -width, axis=1)))
    by_shade = np.stack(softer, axis=1)
    return np.maximum(np.where(bright, by_shade[1], by_shade[0]), 0)


def _centred(small: np.ndarray, exposed: np.ndarray, rough: _Band) -> _Band:
    """A wide or bent band scores alike over several degrees. Its axis is the line through the middles of its parts."""
    turned, inside, stride = _turned(small, exposed, rough.angle_deg)
    size, width = len(turned), int(rough.width)
    rows = np.arange(size) + 0.5 - size / 2
    flank = np.ones(max(2, width // 3))
    match = np.r_[-flank / (2 * len(flank)), np.ones(width) / width, -flank / (2 * len(flank))]
    if len(match) > size:
        return rough
    places = []
    for columns in np.array_split(np.arange(turned.shape[1]), 30):
        whole = np.convolve(inside[:, columns].all(axis=1), np.abs(match), "same") > 1.99
        near = whole & (np.abs(rows - rough.offset) < 0.75 * width)
        answer = np.convolve(np.median(turned[:, columns], axis=1), match, "same") * (1 if rough.bright else -1)
        row = int(np.where(near, answer, -np.inf).argmax())
        if near[max(0, row - 1) : row + 2].all():
            places.append((columns.mean() * stride - size / 2, rows[row] - (0.5 if len(match) % 2 == 0 else 0)))
    if len(places) < 6:
        return rough
    along, across = np.array(places).T
    axis = robust_curve(along, across, 1, width / 8)
    offset, slope = axis(0), axis(1) - axis(0)
    return replace(rough, angle_deg=rough.angle_deg + math.degrees(math.atan(slope)), offset=float(offset))


def _between_toes(small: np.ndarray, exposed: np.ndarray, rough: _Band) -> _Band:
    """The band that scores best takes in some plate. The weld ends where little is left of its height."""
    profile, _lengths = _profile(small, exposed, rough.angle_deg)
    offsets = np.arange(len(profile)) + 0.5 - len(profile) / 2
    seen = np.isfinite(profile)
    if not (inside := seen & (np.abs(offsets - rough.offset) <= rough.width / 2 + 1)).any():
        return rough
    edges = offsets[inside][[0, -1]]
    plate = np.interp(offsets, edges, profile[inside][[0, -1]])
    height = np.where(inside, (profile - plate) * (1 if rough.bright else -1), 0)
    toes = offsets[height > 0.1 * height.max()]
    if len(toes) < 3:
        return rough
    return replace(rough, offset=float(toes[0] + toes[-1]) / 2, width=float(toes[-1] - toes[0]) + 1)

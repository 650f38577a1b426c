"""Lengths, gaps and offsets between points of a calibrated photo, each with its uncertainty."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from typing import Literal

import numpy as np

from inspections.imaging.plates import card, edges
from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.snapping import COVERAGE, Point, doubt_of, on_edge
from inspections.imaging.plates.surface import Surface
from inspections.imaging.plates.walls import Border
from tolerances.errors import Refused
from tolerances.words import gettext as _

Tool = Literal["length", "gap", "offset"]
TAPS: dict[Tool, int] = {"length": 2, "gap": 2, "offset": 3}
# The print's rulers are checked to ±0.2 mm in 180.
_SCALE_DEVIATION = 0.2 / math.sqrt(3) / card.WIDTH_MM
_ASKEW = math.sin(math.radians(10))
_HUNDREDTH = Decimal("0.01")


@dataclass(frozen=True)
class Measurement:
    kind: str  # a tool, or diameter, pitch or edge-distance
    value_mm: Decimal
    uncertainty_mm: Decimal
    line_mm: tuple[np.ndarray, np.ndarray]  # where to draw it
    holes: tuple[int, ...] = ()  # counted from 0
    edge: Edge | None = None
    design_mm: Decimal | None = None


def measure(surface: Surface, tool: Tool, points: Sequence[Point]) -> Measurement:
    if len(points) != TAPS[tool]:
        raise Refused(_("This measurement takes {count} points.").format(count=TAPS[tool]))
    if tool == "gap":
        return _gap(surface, *points)
    if np.linalg.norm(points[0].at_mm - points[1].at_mm) < (10 if tool == "offset" else 0.05):
        raise Refused(_("The first two points are too close together. Zoom in and place them again."))
    if tool == "length":
        return between(surface, tool, points[0], points[1])
    foot = Edge(points[0].at_mm, points[1].at_mm, 0).foot(points[2].at_mm)
    return Measurement(tool, *quantify(surface, points, offset), (foot, points[2].at_mm))


def between(surface: Surface, kind: str, one: Point, other: Point, holes: tuple[int, ...] = ()) -> Measurement:
    size = quantify(surface, [one, other], distance, _merging_mm(surface, distance(np.array([one.at_mm, other.at_mm]))))
    return Measurement(kind, *size, (one.at_mm, other.at_mm), holes)


def distance(points: np.ndarray) -> float:
    return float(np.linalg.norm(points[1] - points[0]))


def offset(points: np.ndarray) -> float:
    return float((points[2] - points[0]) @ Edge(points[0], points[1], 0).normal)


def quantify(
    surface: Surface, points: Sequence[Point], quantity: Callable[[np.ndarray], float], own_mm: float = 0
) -> tuple[Decimal, Decimal]:
    places = np.array([point.at_mm for point in points], float)
    value, step = quantity(places), 1e-4
    nudges = np.eye(places.size).reshape(-1, *places.shape) * step
    slopes = np.array([(quantity(places + nudge) - value) / step for nudge in nudges]).reshape(places.shape)
    variance = sum(slope @ point.covariance @ slope for slope, point in zip(slopes, points, strict=True))
    variance += surface.plane.deviation_mm(places, slopes) ** 2 + (value * _SCALE_DEVIATION) ** 2 + own_mm**2
    uncertainty = Decimal(COVERAGE * math.sqrt(variance)).quantize(_HUNDREDTH, ROUND_CEILING)
    return Decimal(abs(value)).quantize(_HUNDREDTH), uncertainty


def _gap(surface: Surface, *taps: Point) -> Measurement:
    """Square to the edges, so that it does not matter if the second tap is not exactly opposite the first."""
    one, other, sides_mm = _facing(surface, *taps)
    assert one.edge and other.edge
    sine = abs(float(one.edge.along @ other.edge.normal))
    if sine > _ASKEW:
        raise Refused(_("These two edges do not face each other. Tap away from corners, or measure a length."))
    normal = one.edge.normal + other.edge.normal * np.sign(one.edge.normal @ other.edge.normal)
    normal /= np.linalg.norm(normal)
    apart = other.at_mm - one.at_mm
    width_mm, aside_mm = float(apart @ normal), abs(float(apart @ edges.square_to(normal)))
    if abs(width_mm) < surface.pixel_mm(one.at_mm):
        raise Refused(_("Both points lie on the same edge. Zoom in and tap each side of the gap."))
    ends = [Point(at, "edge", np.zeros((2, 2))) for at in (one.at_mm, one.at_mm + normal * width_mm)]
    turning = max(sine / 2, one.edge.deviation_mm / one.edge.length_mm)
    own_mm = math.hypot(sides_mm, aside_mm * turning, _merging_mm(surface, abs(width_mm)))
    return Measurement("gap", *quantify(surface, ends, distance, own_mm), (ends[0].at_mm, ends[1].at_mm))


def _facing(surface: Surface, one: Point, other: Point) -> tuple[Point, Point, float]:
    """The best pair of lines, and their deviation. Across a part or a gap, the two faces lie in opposite directions."""
    if not one.choices or not other.choices:
        raise Refused(_("A gap needs an edge at both points. Tap nearer to the edges, or measure a length."))
    assert one.tap_mm is not None and other.tap_mm is not None
    taps = one.tap_mm, other.tap_mm

    def merit(pair: tuple[Border, ...]) -> tuple[bool, bool, int, bool]:
        first, second = (border.edge for border in pair)
        distinct = first.distance_mm(second.foot(taps[1])) > surface.pixel_mm(taps[0])
        return (
            abs(first.along @ second.normal) < _ASKEW,
            distinct,
            sum(border.face for border in pair),
            bool(first.normal @ second.normal < 0),
        )

    pairs = list(itertools.product(one.choices, other.choices))
    best = max(map(merit, pairs))
    chosen = min(
        (pair for pair in pairs if merit(pair) == best),
        key=lambda pair: pair[0].edge.distance_mm(taps[0]) + pair[1].edge.distance_mm(taps[1]),
    )
    # Two edges that look the same way may be a step, or one may be the wrong side of a gap.
    pairs = [pair for pair in pairs if (merit(pair) == best if best[-1] else merit(pair)[:2] == best[:2])]
    sides_mm = 0.0
    for side, (border, partner) in enumerate((chosen, chosen[::-1])):
        # The same two lines with the taps swapped are the same gap.
        others = [pair[side] for pair in pairs if partner.edge.distance_mm(pair[side].edge.start_mm) > 0.5]
        sides_mm += doubt_of(border, others, partner)
    first, second = (on_edge([border], tap, 0) for border, tap in zip(chosen, taps, strict=True))
    return first, second, sides_mm


def _merging_mm(surface: Surface, apart_mm: float) -> float:
    """Two edges within each other's blur seem about two blur widths apart, however close they are."""
    return apart_mm / 2 if apart_mm < 4.5 * surface.blur_mm else 0.0

"""Moves a tap to the hole, corner or edge that it means, and says how well that point is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from inspections.imaging.plates import card, edges, walls
from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.faces import Face
from inspections.imaging.plates.holes import Hole
from inspections.imaging.plates.rectifying import REACH_MM
from inspections.imaging.plates.surface import Surface
from inspections.imaging.plates.walls import Border
from tolerances.errors import Refused
from tolerances.words import gettext as _

COVERAGE = 2  # standard deviations, for about 95 %
_FINGER_MM = 0.2


@dataclass(frozen=True)
class Point:
    at_mm: np.ndarray
    snapped: Literal["", "edge", "corner", "hole"]
    covariance: np.ndarray = field(repr=False)
    edge: Edge | None = None
    # The parallel lines within reach of the tap, and the tap itself: a gap chooses among them.
    choices: Sequence[Border] = ()
    tap_mm: np.ndarray | None = None


def place(
    surface: Surface, tap_mm: np.ndarray, reach_mm: float = 0, holes: Sequence[Hole] = (), snap: bool = True
) -> Point:
    """Snaps a tap to a hole's centre, a corner or an edge within reach, which is how far the finger may have missed."""
    if not (card.covers(tap_mm, REACH_MM) and surface.plane.shows(tap_mm)):
        raise Refused(_("That point is outside the photo, or too far from the card."))
    by_hand = math.hypot(_FINGER_MM, reach_mm / 3, surface.pixel_mm(tap_mm), surface.blur_mm) ** 2
    if not snap or reach_mm <= 0:
        return Point(tap_mm, "", by_hand * np.eye(2))
    for hole in holes:
        outward = tap_mm - hole.centre_mm
        distance, radius = float(np.linalg.norm(outward)), hole.diameter_mm / 2
        if distance < radius / 2:
            return centre_of(hole)
        if abs(distance - radius) < reach_mm:
            rim, along = hole.centre_mm + outward / distance * radius, edges.square_to(outward / distance)
            edge = Edge(rim - along, rim + along, hole.deviation_mm + hole.ovality_mm / 4)
            return on_edge([Border(edge, Face.CARDS)], rim, by_hand)
    reach_mm = min(reach_mm, 10)
    found = [walls.borders(surface, rough, tap_mm, reach_mm) for rough in edges.near(surface, tap_mm, reach_mm)]
    found = sorted(filter(None, found), key=lambda choices: (-choices[0].face, choices[0].edge.distance_mm(tap_mm)))
    if len(found) > 1 and found[1][0].face:
        corner = edges.meeting_point(found[0][0].edge, found[1][0].edge)
        if np.linalg.norm(corner - tap_mm) <= reach_mm:
            doubt_mm = max(doubt_of(choices[0], _likeliest(choices)) for choices in found[:2])
            return Point(corner, "corner", 2 * doubt_mm**2 * np.eye(2), None, [*found[0], *found[1]], tap_mm)
    return on_edge(found[0], tap_mm, by_hand) if found else Point(tap_mm, "", by_hand * np.eye(2))


def centre_of(hole: Hole) -> Point:
    return Point(hole.centre_mm, "hole", (hole.deviation_mm**2 + (hole.ovality_mm / 2) ** 2) * np.eye(2))


def on_edge(choices: Sequence[Border], tap_mm: np.ndarray, by_hand: float) -> Point:
    edge, doubt_mm = choices[0].edge, doubt_of(choices[0], _likeliest(choices))
    covariance = doubt_mm**2 * np.outer(edge.normal, edge.normal) + by_hand * np.outer(edge.along, edge.along)
    return Point(edge.foot(tap_mm), "edge", covariance, edge, choices, tap_mm)


def doubt_of(border: Border, others: Sequence[Border] = (), partner: Border | None = None) -> float:
    """The deviation, widened so that the uncertainty reaches every rival. The other side of a gap is no rival."""
    edge = border.edge
    rivals = [edge.distance_mm(each.edge.start_mm) for each in others]
    across_mm = math.inf
    if partner and border.face:  # otherwise this may be the foot of the partner's wall, with no gap at all
        across_mm = float((partner.edge.foot(edge.start_mm) - edge.start_mm) @ edge.normal)
    rivals += [abs(rival_mm) for rival_mm in border.rivals_mm if abs(rival_mm - across_mm) > 0.5]
    return edge.deviation_mm + max(rivals, default=0) / COVERAGE


def _likeliest(choices: Sequence[Border]) -> list[Border]:
    return [border for border in choices if border.face == choices[0].face]

"""The sizes that are proposed for the holes on a photo."""

from collections.abc import Iterator, Sequence

import numpy as np

from inspections.imaging.plates import card, edges, walls
from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.holes import Hole
from inspections.imaging.plates.measuring import Measurement, between, distance, offset, quantify
from inspections.imaging.plates.snapping import COVERAGE, Point, centre_of, doubt_of
from inspections.imaging.plates.surface import Surface
from inspections.imaging.plates.walls import Border


def measure(surface: Surface, holes: Sequence[Hole], lines: Sequence[Edge]) -> list[Measurement]:
    """Each diameter, the pitch between neighbours, and the distance to each edge from the holes next to it."""
    found = []
    for number, hole in enumerate(holes):
        half = np.array([hole.diameter_mm / 2, 0])
        rim = [Point(hole.centre_mm + side * half, "edge", np.zeros((2, 2))) for side in (-1, 1)]
        # Whatever shifts the rim shifts it outward all round, so its two sides add up.
        size = quantify(surface, rim, distance, 2 * hole.deviation_mm + hole.ovality_mm / COVERAGE)
        found.append(Measurement("diameter", *size, (rim[0].at_mm, rim[1].at_mm), (number,)))
    for pair in _neighbours(np.array([hole.centre_mm for hole in holes]).reshape(-1, 2)):
        found.append(between(surface, "pitch", centre_of(holes[pair[0]]), centre_of(holes[pair[1]]), pair))
    for number, hole in enumerate(holes):
        for border in _borders_beside(surface, hole, holes, lines):
            edge = border.edge
            ends = [Point(end, "edge", np.zeros((2, 2))) for end in (edge.start_mm, edge.end_mm)]
            size = quantify(surface, [*ends, centre_of(hole)], offset, doubt_of(border))
            line = edge.foot(hole.centre_mm), hole.centre_mm
            found.append(Measurement("edge-distance", *size, line, (number,), edge))
    return found


def _neighbours(centres: np.ndarray) -> list[tuple[int, int]]:
    """Pairs with no third hole nearer to both: along rows and columns, but not across them."""
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    return [
        (one, other)
        for one in range(len(centres))
        for other in range(one + 1, len(centres))
        if not np.any(np.maximum(apart[one], apart[other]) < 0.97 * apart[one, other])
    ]


def _borders_beside(surface: Surface, hole: Hole, holes: Sequence[Hole], lines: Sequence[Edge]) -> Iterator[Border]:
    """The first edge met in each direction, unless another hole or the card is in the way."""
    radius, others = hole.diameter_mm / 2, np.array([other.centre_mm for other in holes]) - hole.centre_mm
    taken: list[np.ndarray] = []
    for line in sorted(lines, key=lambda line: line.distance_mm(hole.centre_mm)):
        apart, foot = line.distance_mm(hole.centre_mm), line.foot(hole.centre_mm)
        if not radius < apart < 6 * hole.diameter_mm or line.overshoot_mm(hole.centre_mm) > radius:
            continue
        outward = (foot - hole.centre_mm) / apart
        ahead, aside = others @ outward, np.abs(others @ edges.square_to(outward))
        blocked = np.any((ahead > radius) & (ahead < apart) & (aside < radius))
        if blocked or any(outward @ way > 0.7 for way in taken) or card.covers(np.linspace(hole.centre_mm, foot)).any():
            continue
        if border := walls.first_from(surface, line, hole.centre_mm, radius):
            taken.append(outward)
            yield border

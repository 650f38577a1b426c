"""Tells the edge of a face from the lines beside it: the foot of its wall, a shadow, the other side of a gap.

Only the face lies in the card's plane. The foot of a wall lies lower, so it shows nearer to the point below the camera.
"""

from dataclasses import dataclass, replace

import numpy as np

from inspections.imaging.plates import sharpness
from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.faces import WIDE_MM, Face, faces_between
from inspections.imaging.plates.profiles import lines_in, strips_across, traces_in
from inspections.imaging.plates.surface import Surface

THICKEST_MM = 30
_USUAL_MM = 10
_SHADOW_MM, _LONG_SHADOW_MM = 5, 30
_SCRIBED_MM = 2.0  # the widest line that is taken for a mark on the face


@dataclass(frozen=True)
class Border:
    """A line that a tap may mean. Where it bounds a face, its normal points off the face."""

    edge: Edge
    face: Face
    # Along the normal, to where the face's real edge may lie instead.
    rivals_mm: tuple[float, ...] = ()


def borders(surface: Surface, rough: Edge, point_mm: np.ndarray, reach_mm: float) -> list[Border]:
    """The lines parallel to a rough edge within reach of a point; the likeliest first, then the nearest."""
    viewpoint, foot = surface.plane.viewpoint, rough.foot(point_mm)
    widest_mm = THICKEST_MM * max(viewpoint.wall_shown(foot, side * rough.normal)[1] for side in (-1, 1))
    aside_mm = float((point_mm - foot) @ rough.normal)
    half_mm = abs(aside_mm) + reach_mm + max(widest_mm, _SHADOW_MM) + WIDE_MM
    offsets, strips = strips_across(surface, rough, half_mm)
    lines, profile = lines_in(surface, offsets, strips), np.mean(strips, axis=0)
    traces = traces_in(surface, offsets, strips)
    faces = faces_between(surface, rough, foot, offsets, profile, lines)
    # A line bounds the likelier face of its two sides; `outward` is the sign of the way off it.
    ranks, outwards = np.maximum(faces[:-1], faces[1:]), np.where(faces[:-1] >= faces[1:], 1, -1)
    ranks[faces[:-1] == faces[1:]] = Face.NONE
    found = []
    for at_mm, rank, outward in zip(lines, ranks, outwards, strict=True):
        if abs(at_mm - aside_mm) > reach_mm:
            continue
        beyond = (lines - at_mm) * outward
        least, most = viewpoint.wall_shown(foot + rough.normal * at_mm, rough.normal * outward)
        end_mm, doubt_mm = 0.0, 0.0
        if rank:
            across = np.interp(at_mm + outward * sharpness.PROFILE * surface.blur_mm, offsets, profile)
            (end_mm,), (doubt_mm,) = surface.sharpness.face_ends(across[None], np.array([wall_chance(most)]))
        # A faint line further in may be the edge, and this one the foot of its wall or the end of its shadow.
        inward = (np.r_[lines, traces] - at_mm) * outward
        rivals = inward[(inward < -2.5 * surface.blur_mm) & (inward > -max(THICKEST_MM * most, _SHADOW_MM))].tolist()
        rivals += beyond[(ranks > rank) | (rank == Face.NONE)].tolist()
        # A wall must show here. If its foot does not, this may be the foot, below an edge that cannot be seen.
        if _USUAL_MM * least > 4 * surface.blur_mm and not np.any((beyond > 0) & (beyond < THICKEST_MM * most)):
            rivals.append(-THICKEST_MM * most)
        ends = np.array([rough.start_mm, rough.end_mm])[::outward] + rough.normal * (at_mm + outward * end_mm)
        edge = replace(rough, start_mm=ends[0], end_mm=ends[1], deviation_mm=np.hypot(rough.deviation_mm, doubt_mm))
        found.append(Border(edge, Face(rank), tuple(rivals)))
    return sorted(found, key=lambda border: (-border.face, border.edge.distance_mm(point_mm)))


def first_from(surface: Surface, rough: Edge, inside_mm: np.ndarray, clear_mm: float) -> Border | None:
    """Going from a point on a face towards a rough edge, and starting `clear_mm` from it: where the face ends."""
    foot, apart_mm = rough.foot(inside_mm), rough.distance_mm(inside_mm)
    outward = (foot - inside_mm) / apart_mm
    # The rough edge may be the foot of the wall, or the end of its shadow.
    back_mm = THICKEST_MM * surface.plane.viewpoint.wall_shown(foot, outward)[1] + _LONG_SHADOW_MM
    back_mm = max(0.0, min(back_mm, apart_mm - clear_mm - 3))
    stretch = replace(rough, start_mm=foot - rough.along * 20, end_mm=foot + rough.along * 20)
    found = borders(surface, stretch, foot - outward * back_mm / 2, back_mm / 2 + _SCRIBED_MM + 1)
    resumed = [border.edge for border in found if border.edge.normal @ outward < 0 and border.face]
    facing = [
        border
        for border in found
        if border.face
        and border.edge.normal @ outward > 0
        and all(edge.distance_mm(border.edge.start_mm) > _SCRIBED_MM for edge in resumed)
    ]
    first = min(facing, key=lambda border: (-border.face, border.edge.distance_mm(inside_mm)), default=None)
    # Nobody chose this line, so it must be as sharp as an edge.
    return first if first and first.edge.deviation_mm < 2 * surface.blur_mm else None


def wall_chance(most_shown: float) -> float:
    """Where no wall can show, a thin shadow or a burr still may."""
    return 0.8 if most_shown else 0.1

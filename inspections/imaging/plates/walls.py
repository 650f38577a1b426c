"""Tells the edge of a face from the lines beside it: the foot of its wall, a shadow, the other side of a gap.

Only the face lies in the card's plane. The foot of a wall lies lower, so it shows nearer to the point below the camera.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

import cv2
import numpy as np

from inspections.imaging.plates import card, sharpness
from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.surface import Surface

THICKEST_MM = 30
_USUAL_MM = 10
_SHADOW_MM, _LONG_SHADOW_MM = 5, 30
_LEAST_CONTRAST = 0.07
_STRIPS = 5
_SCRIBED_MM = 2.0  # the widest line that is taken for a mark on the face
# A narrower band between two lines is too mixed with its neighbours to say what it is.
_WIDE_MM = 2.0


class Face(IntEnum):
    """What a band of the picture is."""

    NONE = 0
    ALIKE = 1  # as bright as the steel round the card: a second part, or a steel bench
    CARDS = 2  # the card lies on it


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
    half_mm = abs(aside_mm) + reach_mm + max(widest_mm, _SHADOW_MM) + _WIDE_MM
    offsets, strips = _strips(surface, rough, half_mm)
    lines, profile = _lines(surface, offsets, strips), np.mean(strips, axis=0)
    traces = _traces(surface, offsets, strips)
    faces = _faces(surface, rough, foot, offsets, profile, lines)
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


def _strips(surface: Surface, edge: Edge, half_mm: float) -> tuple[np.ndarray, np.ndarray]:
    """The light across an edge, averaged along each of a few stretches of it."""
    step_mm = max(surface.pixel_mm(edge.start_mm) / 2, surface.blur_mm / 3)
    offsets = np.arange(-half_mm, half_mm, step_mm)
    points = np.linspace(edge.start_mm, edge.end_mm, 14 * _STRIPS)[:, None] + offsets[:, None] * edge.normal
    return offsets, surface.light(points).reshape(_STRIPS, -1, len(offsets)).mean(axis=1)


def _lines(surface: Surface, offsets: np.ndarray, strips: np.ndarray) -> np.ndarray:
    """Where most strips have the same step. Flakes of mill scale are not so straight."""
    step_mm = offsets[1] - offsets[0]
    blur = surface.blur_mm / step_mm
    strips = cv2.GaussianBlur(strips, (2 * int(2 * blur) + 1, 1), 0.6 * blur)
    slopes = np.sort(np.gradient(strips, axis=1), axis=0)
    slope = np.maximum(slopes[1], 0) + np.minimum(slopes[-2], 0)
    height = np.abs(slope) * 1.17 * blur * np.sqrt(2 * np.pi)
    noise = np.median(np.abs(slopes[-2] - slopes[1]))
    steep = np.abs(slopes.mean(axis=0))
    peaks = (steep > np.roll(steep, 1)) & (steep >= np.roll(steep, -1)) & (np.abs(slope) > 2.5 * noise)
    peaks &= height > _LEAST_CONTRAST * (strips.mean(axis=0) + height / 2) + 0.001
    at = np.flatnonzero(peaks[1:-1]) + 1
    at = at[~_are_halos(surface, at, slopes.mean(axis=0), blur)]
    before, top, after = (steep[at + shift] for shift in (-1, 0, 1))
    return offsets[at] + step_mm * (before - after) / (2 * (before - 2 * top + after))


def _traces(surface: Surface, offsets: np.ndarray, strips: np.ndarray) -> np.ndarray:
    """Lines too faint to measure to. Mill scale makes a face now brighter than its wall and now darker."""
    blur = surface.blur_mm / (offsets[1] - offsets[0])
    slopes = np.gradient(np.log(cv2.GaussianBlur(strips, (2 * int(3 * blur) + 1, 1), blur) + 0.005), axis=1)
    height = np.median(np.abs(slopes), axis=0) * blur * 2 * np.sqrt(np.pi)
    peaks = (height > np.roll(height, 1)) & (height >= np.roll(height, -1))
    peaks &= height > max(0.04, 3.5 * float(np.median(height)))
    at = np.flatnonzero(peaks)
    return offsets[at[~_are_halos(surface, at, slopes.mean(axis=0), blur)]]


def _are_halos(surface: Surface, at: np.ndarray, slope: np.ndarray, blur: float) -> np.ndarray:
    """Sharpening draws a weak line of the opposite sign on each side of a strong one."""
    beside = (np.abs(at - at[:, None]) < 6 * blur) & (slope[at] * slope[at, None] < 0)
    weak = np.abs(slope[at, None]) < (0.02 + 2 * surface.sharpness.overshoot) * np.abs(slope[at])
    return np.any(beside & weak, axis=1)


def _faces(
    surface: Surface, edge: Edge, foot_mm: np.ndarray, offsets: np.ndarray, profile: np.ndarray, lines: np.ndarray
) -> np.ndarray:
    """What each band is, from before the first line to after the last."""
    limits = np.r_[offsets[0], lines, offsets[-1]]
    middles, wide = (limits[:-1] + limits[1:]) / 2, np.diff(limits) > _WIDE_MM
    wide[[0, -1]] = True
    # Further out there may be a hole, or another edge.
    middles[0], middles[-1] = max(middles[0], limits[1] - 3), min(middles[-1], limits[-2] + 3)
    levels = np.log(np.interp(middles, offsets, profile) + 1e-3)
    starts = card.surroundings_mm()
    steel = np.log(np.median(surface.coarse.light(starts[None])) + 1e-3)
    barriers = np.full(len(middles), np.inf)
    for band in np.flatnonzero(wide):
        barriers[band] = _barrier(surface, starts, foot_mm + edge.normal * middles[band])
    cards = (barriers < min(barriers.min() + 0.07, 0.35)) & (np.abs(levels - steel) < 1)
    steel, slack = (np.median(levels[cards]), 0.35) if cards.any() else (steel, 0.6)
    # Two faces have a gap between them, so what touches the card's face is its wall or the bench.
    touching = np.convolve(cards, [1, 1, 1])[1:-1] > 0
    return np.where(cards, Face.CARDS, wide & ~touching & (np.abs(levels - steel) < slack))


def _barrier(surface: Surface, starts_mm: np.ndarray, end_mm: np.ndarray) -> float:
    """The largest step in brightness, as a logarithm, on the easiest straight way from beside the card to a point."""
    view, picture = surface.overview
    starts_mm = starts_mm[~card.covers(np.linspace(starts_mm, end_mm, 40)[1:], 2).any(axis=0)]
    if not len(starts_mm):
        return np.inf
    count = int(np.linalg.norm(starts_mm - end_mm, axis=1).max() * view.px_per_mm) + 2
    ways = view.to_px(np.linspace(starts_mm, end_mm, count, axis=1)).astype(np.float32)
    # Looking to the sides as well catches a step that a way crosses at a slant.
    around = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]], np.float32) * max(1.0, 0.7 * view.px_per_mm)
    levels = np.array([cv2.remap(picture, ways + aside, None, cv2.INTER_LINEAR) for aside in around])
    return 2.2 * float(np.log((levels.max(axis=0) + 10.0) / (levels.min(axis=0) + 10.0)).max(axis=1).min())

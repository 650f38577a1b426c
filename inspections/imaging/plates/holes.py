"""Finds round holes in a flat part, and the straight edges beside them."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from inspections.imaging.plates import card, edges, sharpness, walls
from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.rectifying import View, rectify
from inspections.imaging.plates.surface import Surface

SMALLEST_MM, LARGEST_MM = 8, 80
MOST_HOLES = 200
_RAYS, _SECTORS = 72, 18
# Seen aslant, a hole shows its far rim as well, but never more than half of it.
_LEAST_RIM = 0.8
_LEAST_EDGE_MM = 30


@dataclass(frozen=True)
class Hole:
    centre_mm: np.ndarray
    diameter_mm: float
    deviation_mm: float  # of the rim's place
    ovality_mm: float  # how far its longest and shortest widths are from the diameter


def find(surface: Surface) -> tuple[list[Hole], list[Edge]]:
    """Holes in reading order on the rectified view; edges only where there are holes."""
    view, picture = surface.overview
    shown = rectify(np.full_like(surface.coarse.pixels, 255), surface.plane, view)
    usable = cv2.erode(shown, np.ones((11, 11), np.uint8)) == 255
    left, top, right, bottom = card.OUTLINE_MM
    # A card is cut out with scissors, so its border is known only roughly.
    box = (np.array([[left - 4, top - 4], [right + 4, bottom + 4]]) - (view.left_mm, view.top_mm)) * view.px_per_mm
    (x0, y0), (x1, y1) = box.clip(0).astype(int)
    usable[y0:y1, x0:x1] = False
    holes: list[Hole] = []
    for centre, radius in _round_patches(picture, usable, view):
        known = any(np.linalg.norm(hole.centre_mm - centre) < hole.diameter_mm / 2 for hole in holes)
        if not known and len(holes) < MOST_HOLES and (hole := fit_rim(surface, centre, radius)):
            holes.append(hole)
    return _in_reading_order(holes), _straight_edges(surface, picture, usable, view) if holes else []


def fit_rim(surface: Surface, centre_mm: np.ndarray, radius_mm: float) -> Hole | None:
    """The circle near a rough one that an edge follows nearly all the way round."""
    angles = np.linspace(0, 2 * np.pi, _RAYS, endpoint=False)
    outward = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    within_mm = max(0.3, 0.8 * surface.pixel_mm(centre_mm))
    for middle, reach in ((1.3, 0.9), (1.0, 0.3)):
        origins = centre_mm + outward * radius_mm * middle
        rays, offsets, _slopes = edges.crossings(surface.coarse, origins, outward, radius_mm * reach)
        if len(set(rays)) < _LEAST_RIM * _RAYS:
            return None
        points = origins[rays] + outward[rays] * offsets[:, None] - centre_mm
        on_rim = _best_circle(points, rays, within_mm)
        if len(set(rays[on_rim])) < (_LEAST_RIM if middle == 1 else 0.6) * _RAYS:
            return None
        centres, radii = _circles(points[on_rim][None])
        centre_mm, radius_mm = centre_mm + centres[0], float(radii[0])
        if not SMALLEST_MM - 0.5 <= 2 * radius_mm <= LARGEST_MM + 0.5:
            return None
    return _upper_rim(surface, centre_mm, radius_mm)


def _upper_rim(surface: Surface, centre_mm: np.ndarray, radius_mm: float) -> Hole:
    """Fits the circle again to where the face ends in each sector, as a sliver of wall drags the steepest point."""
    angles = np.linspace(0, 2 * np.pi, _SECTORS * 8, endpoint=False)
    rays = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    points = centre_mm + rays[:, None] * (radius_mm - sharpness.PROFILE[:, None] * surface.blur_mm)
    profiles = surface.light(points).reshape(_SECTORS, 8, -1).mean(axis=1)
    angles = angles.reshape(_SECTORS, 8).mean(axis=1)
    outward = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    shown = [surface.plane.viewpoint.wall_shown(centre_mm + way * radius_mm, -way)[1] for way in outward]
    ends_mm, doubts_mm = surface.sharpness.face_ends(profiles, np.array([walls.wall_chance(most) for most in shown]))
    design = np.c_[np.ones(_SECTORS), outward, np.cos(2 * angles), np.sin(2 * angles)]
    spreads_mm = np.hypot(doubts_mm, 0.2 * surface.blur_mm)
    weights = 1 / spreads_mm
    for _pass in range(4):
        terms = np.linalg.lstsq(design * weights[:, None], -ends_mm * weights)[0]
        misses = design @ terms + ends_mm
        weights = 1 / np.hypot(spreads_mm, misses)
    deviation_mm = edges.place_deviation_mm(surface, centre_mm, float(np.median(np.hypot(misses, doubts_mm / 2))))
    return Hole(centre_mm + terms[1:3], 2 * float(radius_mm + terms[0]), deviation_mm, 2 * float(np.hypot(*terms[3:])))


def _circles(groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least-squares circle through each group of points."""
    design = np.concatenate([2 * groups, np.ones((*groups.shape[:2], 1))], axis=2)
    normal = design.mT @ design + 1e-9 * np.eye(3)
    solved = np.linalg.solve(normal, design.mT @ (groups**2).sum(axis=2, keepdims=True))[..., 0]
    return solved[:, :2], np.sqrt(np.abs(solved[:, 2] + (solved[:, :2] ** 2).sum(axis=1)))


def _best_circle(points: np.ndarray, rays: np.ndarray, within_mm: float) -> np.ndarray:
    random = np.random.default_rng(0)
    thirds = (random.integers(_RAYS, size=(300, 1)) + np.arange(3) * _RAYS // 3) % _RAYS
    first, last = np.searchsorted(rays, thirds), np.searchsorted(rays, thirds, side="right")
    picks = (first + random.random(first.shape) * (last - first)).astype(int) % len(rays)
    centres, radii = _circles(points[picks])
    misses = np.abs(np.linalg.norm(points - centres[:, None], axis=2) - radii[:, None])
    score = np.maximum(0, 1 - (misses / within_mm) ** 2).sum(axis=1)
    return misses[np.argmax(score)] < within_mm


def _round_patches(picture: np.ndarray, usable: np.ndarray, view: View) -> Iterator[tuple[np.ndarray, float]]:
    """Compact patches at many thresholds, darker or brighter than what surrounds them; the roundest first."""
    least, most = (np.pi / 4 * (mm * view.px_per_mm) ** 2 for mm in (0.7 * SMALLEST_MM, LARGEST_MM))
    patches = []
    for level in range(12, 250, 12):
        outlines, _tree = cv2.findContours((picture > level).astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
        for outline in outlines:
            if len(outline) < 8 or not least < (area := cv2.contourArea(outline)) < most:
                continue
            (x, y), radius = cv2.minEnclosingCircle(outline)
            if (fullness := area / (np.pi * radius**2)) > 0.5 and usable[int(y), int(x)]:
                patches.append((fullness, x, y, radius))
    tried: list[np.ndarray] = []
    for _fullness, *circle in sorted(patches, reverse=True):
        if len(tried) < 2 * MOST_HOLES and all(np.abs(other - circle).max() > 0.2 * circle[2] for other in tried):
            tried.append(np.array(circle))
            yield view.to_mm(np.array(circle[:2])), circle[2] / view.px_per_mm


def _in_reading_order(holes: list[Hole]) -> list[Hole]:
    rows: list[list[Hole]] = []
    for hole in sorted(holes, key=lambda hole: hole.centre_mm[1]):
        if not rows or hole.centre_mm[1] - rows[-1][-1].centre_mm[1] > hole.diameter_mm:
            rows.append([])
        rows[-1].append(hole)
    return [hole for row in rows for hole in sorted(row, key=lambda hole: hole.centre_mm[0])]


def _straight_edges(surface: Surface, picture: np.ndarray, usable: np.ndarray, view: View) -> list[Edge]:
    segments = cv2.createLineSegmentDetector().detect(picture)[0]
    rough = np.zeros((0, 2, 2)) if segments is None else np.reshape(segments, (-1, 2, 2)).astype(float)
    lengths_mm = np.linalg.norm(rough[:, 1] - rough[:, 0], axis=1) / view.px_per_mm
    found = []
    for place in np.argsort(-lengths_mm)[: min(60, np.sum(lengths_mm > _LEAST_EDGE_MM))]:
        x, y = np.linspace(rough[place, 0], rough[place, 1], 20).round().astype(int).T
        if usable[y.clip(0, view.height_px - 1), x.clip(0, view.width_px - 1)].mean() < 0.5:
            continue
        start, end = view.to_mm(rough[place])
        # The line finder stops short wherever the contrast dips, so follow the edge further.
        beyond = (end - start) * min(0.5, 50 / lengths_mm[place])
        edge = edges.trace(surface.coarse, start - beyond, end + beyond, 3 / view.px_per_mm)
        if edge and edge.length_mm > _LEAST_EDGE_MM:
            found.append(edge)
    return found

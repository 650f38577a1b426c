"""Finds straight steps in brightness. Which of several parallel ones is the part's edge is for `walls` to say."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from inspections.imaging.plates.surface import Surface

# A step smaller than this share of the brighter side is a stain, not an edge.
_LEAST_CONTRAST = 0.15
# A faint edge is found by way of a plainer line beside it, such as the foot of its wall.
_AROUND_MM = 4
_SHORTEST_MM = 12


@dataclass(frozen=True)
class Edge:
    """A straight stretch."""

    start_mm: np.ndarray
    end_mm: np.ndarray
    deviation_mm: float  # of its place, square to itself

    @property
    def length_mm(self) -> float:
        return float(np.linalg.norm(self.end_mm - self.start_mm))

    @property
    def along(self) -> np.ndarray:
        return (self.end_mm - self.start_mm) / self.length_mm

    @property
    def normal(self) -> np.ndarray:
        return square_to(self.along)

    def foot(self, point_mm: np.ndarray) -> np.ndarray:
        return self.start_mm + self.along * ((point_mm - self.start_mm) @ self.along)

    def distance_mm(self, point_mm: np.ndarray) -> float:
        return abs(float((point_mm - self.start_mm) @ self.normal))

    def overshoot_mm(self, point_mm: np.ndarray) -> float:
        """How far beyond either end the point's foot lies."""
        along = float((point_mm - self.start_mm) @ self.along)
        return max(0.0, -along, along - self.length_mm)


def square_to(direction: np.ndarray) -> np.ndarray:
    return np.array([-direction[1], direction[0]])


def place_deviation_mm(surface: Surface, point_mm: np.ndarray, scatter_mm: float) -> float:
    """Averaging along an edge removes noise, but not the shift from a camera's processing, a burr or a ragged cut."""
    halos, pixel_mm = surface.sharpness.halos, surface.pixel_mm(point_mm)
    return math.hypot(0.25 * surface.blur_mm, pixel_mm * (0.15 + 0.2 * halos.amount * halos.radius_px), scatter_mm)


def crossings(
    surface: Surface, origins_mm: np.ndarray, directions: np.ndarray, reach_mm: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each step in brightness within reach of an origin along its direction: which origin, how far, how steep."""
    step_mm = surface.pixel_mm(origins_mm.mean(axis=0)) / 2
    smoothing = max(2.0, 0.7 * surface.blur_mm / step_mm)
    margin = int(3 * smoothing) + 1
    count = min(int(reach_mm / step_mm), 2000) + margin
    offsets = np.arange(-count, count + 1) * step_mm
    points = origins_mm[:, None] + offsets[:, None] * directions[:, None]
    sideways = directions[:, None, ::-1] * np.array([-2, 2]) * step_mm
    light = np.mean([surface.light(points + side * sideways) for side in (-1, 0, 1)], axis=0)
    light = cv2.GaussianBlur(light, (2 * margin + 1, 1), smoothing)
    slope = np.gradient(light, axis=1)
    steep = np.abs(slope)
    # The height of the step that would give this slope.
    height = steep * np.hypot(smoothing, surface.blur_mm / step_mm) * np.sqrt(2 * np.pi)
    peaks = (steep > np.roll(steep, 1, axis=1)) & (steep >= np.roll(steep, -1, axis=1))
    noise = np.median(np.abs(slope[3:] - slope[:-3]))
    peaks &= (height > _LEAST_CONTRAST * (light + height / 2)) & (steep > 2.5 * noise)
    peaks[:, :margin] = peaks[:, -margin:] = False
    rays, at = np.nonzero(peaks)
    before, top, after = (steep[rays, at + shift] for shift in (-1, 0, 1))
    distance_mm = offsets[at] + step_mm * (before - after) / (2 * (before - 2 * top + after))
    seen = surface.plane.shows(points[rays, at])
    return rays[seen], distance_mm[seen], slope[rays, at][seen]


def trace(surface: Surface, start_mm: np.ndarray, end_mm: np.ndarray, reach_mm: float) -> Edge | None:
    """The straight edge that runs nearest to a rough line, if it does so for at least a third of it."""
    rough, count = Edge(start_mm, end_mm, 0), 41
    origins = np.linspace(start_mm, end_mm, count)
    rays, offsets, slopes = crossings(surface, origins, np.tile(rough.normal, (count, 1)), reach_mm + 1)
    if len(rays) < count // 3:
        return None
    # Each pair of crossings proposes a line. Those that nearly as many crossings lie on as on the best are edges.
    one, other = np.random.default_rng(0).integers(len(rays), size=(2, 300))
    rise = (offsets[other] - offsets[one]) / np.where(rays[other] == rays[one], np.inf, rays[other] - rays[one])
    misses = offsets - offsets[one, None] - rise[:, None] * (rays - rays[one, None])
    within_mm = max(0.15, 0.7 * surface.pixel_mm(start_mm))
    on_line = (np.abs(misses) < within_mm) & (slopes * slopes[one, None] > 0)
    aside = np.abs(offsets[one] + rise * (count // 2 - rays[one]))
    support = on_line.sum(axis=1) * (aside <= reach_mm)
    if support.max() < count // 3:
        return None
    chosen = on_line[np.argmin(np.where(support >= 0.8 * support.max(), aside, np.inf))]
    line = np.polynomial.Polynomial.fit(rays[chosen], offsets[chosen], 1)
    scatter_mm = float(np.std(offsets[chosen] - line(rays[chosen])))
    start, end = (origins[ray] + rough.normal * line(ray) for ray in (rays[chosen].min(), rays[chosen].max()))
    return Edge(start, end, place_deviation_mm(surface, start, scatter_mm))


def near(surface: Surface, point_mm: np.ndarray, reach_mm: float) -> list[Edge]:
    """A straight step near a tap in each direction that has one, the plainest first. It may lie out of reach."""
    step_mm = max(surface.pixel_mm(point_mm), (reach_mm + _AROUND_MM) / 100)
    steps = np.arange(-(count := int((reach_mm + _AROUND_MM) / step_mm)), count + 1) * step_mm
    grid = np.stack(np.meshgrid(steps, steps), axis=-1)
    light = cv2.GaussianBlur(np.sqrt(surface.light(point_mm + grid)), (0, 0), max(1.5, surface.blur_mm / step_mm))
    slope = np.stack(np.gradient(light)[::-1], axis=-1)
    steep = np.linalg.norm(slope, axis=-1)
    strong = steep > np.percentile(steep, 80)
    slope, steep, places = slope[strong], steep[strong], grid[strong]
    # Each pixel votes for the line through it. Noise and texture scatter their votes; a straight edge does not.
    angles = np.arctan2(slope[:, 1], slope[:, 0]) % np.pi
    normals = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    found: list[Edge] = []
    for _attempt in range(4):
        votes = np.bincount((angles / np.pi * 36).astype(int) % 36, steep**2, 36)
        votes += np.roll(votes, 1) + np.roll(votes, -1)
        angle = (votes.argmax() + 0.5) * np.pi / 36
        cosines = normals @ (np.cos(angle), np.sin(angle))
        normal = (steep**2 * np.sign(cosines) * (np.abs(cosines) > 0.95)) @ normals
        if not normal.any():
            break
        normal /= np.linalg.norm(normal)
        alike = np.abs(cosines) > 0.9
        rows = np.round((places[alike] @ normal) / step_mm).astype(int) + 2 * count
        row = np.bincount(rows, steep[alike] ** 2).argmax()
        middle = np.average(places[alike][rows == row], 0, steep[alike][rows == row] ** 2 + 1e-12) + point_mm
        along = square_to(normal) * max(6.0, 20 * step_mm)
        if edge := trace(surface, middle - along, middle + along, 0.5 + 3 * step_mm):
            # Following it further rules out flakes and scratches, and leads away from a corner.
            for half_mm in (10, 14):
                centre = (edge.start_mm + edge.end_mm) / 2
                edge = trace(surface, centre - edge.along * half_mm, centre + edge.along * half_mm, 0.6) or edge
            is_new = all(abs(edge.along @ other.along) < 0.9 for other in found)
            if is_new and edge.length_mm > _SHORTEST_MM and edge.overshoot_mm(point_mm) <= reach_mm:
                found.append(edge)
        steep = np.where(alike, 0, steep)
    return found


def meeting_point(one: Edge, other: Edge) -> np.ndarray:
    normals = np.array([one.normal, other.normal])
    return np.linalg.solve(normals, [one.normal @ one.start_mm, other.normal @ other.start_mm])

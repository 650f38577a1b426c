"""The lines that run beside an edge, from the light across it."""

import cv2
import numpy as np

from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.surface import Surface

_LEAST_CONTRAST = 0.07
_STRIPS = 5


def strips_across(surface: Surface, edge: Edge, half_mm: float) -> tuple[np.ndarray, np.ndarray]:
    """The light across an edge, averaged along each of a few stretches of it."""
    step_mm = max(surface.pixel_mm(edge.start_mm) / 2, surface.blur_mm / 3)
    offsets = np.arange(-half_mm, half_mm, step_mm)
    points = np.linspace(edge.start_mm, edge.end_mm, 14 * _STRIPS)[:, None] + offsets[:, None] * edge.normal
    return offsets, surface.light(points).reshape(_STRIPS, -1, len(offsets)).mean(axis=1)


def lines_in(surface: Surface, offsets: np.ndarray, strips: np.ndarray) -> np.ndarray:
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


def traces_in(surface: Surface, offsets: np.ndarray, strips: np.ndarray) -> np.ndarray:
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

"""Which bands beside an edge are the face of a part. The card lies on one, which gives a start."""

from enum import IntEnum

import cv2
import numpy as np

from inspections.imaging.plates import card
from inspections.imaging.plates.edges import Edge
from inspections.imaging.plates.halos import GAMMA
from inspections.imaging.plates.surface import Surface

# A narrower band between two lines is too mixed with its neighbours to say what it is.
WIDE_MM = 2.0


class Face(IntEnum):
    """What a band of the picture is."""

    NONE = 0
    ALIKE = 1  # as bright as the steel round the card: a second part, or a steel bench
    CARDS = 2  # the card lies on it


def faces_between(
    surface: Surface, edge: Edge, foot_mm: np.ndarray, offsets: np.ndarray, profile: np.ndarray, lines: np.ndarray
) -> np.ndarray:
    """What each band is, from before the first line to after the last."""
    limits = np.r_[offsets[0], lines, offsets[-1]]
    middles, wide = (limits[:-1] + limits[1:]) / 2, np.diff(limits) > WIDE_MM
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
    return GAMMA * float(np.log((levels.max(axis=0) + 10.0) / (levels.min(axis=0) + 10.0)).max(axis=1).min())

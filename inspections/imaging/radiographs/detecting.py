"""Searches a radiograph: finds the weld, then outlines and sizes what stands out from sound metal."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from inspections.imaging.radiographs import masking, outlining, seams, sizing, strips
from inspections.imaging.radiographs.outlining import Outline
from inspections.imaging.radiographs.seams import Seam, Voids
from inspections.imaging.radiographs.strips import Strip

MOST_INDICATIONS = 200
_ELONGATED_ABOVE = 1.6  # times its width

Shape = Literal["round", "elongated", "linear"]
Metal = Literal["missing", "extra", "unknown"]


@dataclass(frozen=True)
class Indication:
    # Left, top, right and bottom in whole pixels, clear of its unsharp fringe.
    box_px: tuple[int, int, int, int]
    # The smallest rectangle round it, as the two ends of its long axis and its width.
    ends_px: tuple[tuple[float, float], tuple[float, float]]
    width_px: float
    uncertainty_px: float  # of its length, to either side
    cut_off: bool  # by the film's edge, so that it may be longer still
    shape: Shape
    metal: Metal
    strength: float  # in standard deviations of the sound weld


class Search(NamedTuple):
    seam: Seam
    indications: list[Indication]  # the strongest first


def search(pixels: np.ndarray, voids: Voids | None = None, marked: Seam | None = None) -> Search:
    """A person may overrule the shade of voids, and mark where the weld lies."""
    steel = masking.steel(pixels)
    seam = seams.find(pixels, steel)
    seam = replace(marked or seam, voids=voids or seam.voids)
    strip = strips.cut(pixels, steel, seam)
    if strip.valid.sum() < 100 or np.ptp(strip.levels[strip.valid]) == 0:
        return Search(seam, [])
    outlines = outlining.outlines(strip, MOST_INDICATIONS)
    outlined = np.zeros(strip.valid.shape, bool)
    for outline in outlines:
        outlined[outline.cells[:, 1], outline.cells[:, 0]] = True
    return Search(seam, [_indication(strip, outline, outlined, pixels.shape) for outline in outlines])


def _indication(strip: Strip, outline: Outline, outlined: np.ndarray, film_shape: tuple[int, ...]) -> Indication:
    size = sizing.size(strip, outline, outlined)
    ends = strip.to_film(size.ends)
    length = math.dist(*ends)
    _middle, _along, drawn_length, drawn_width = outline.rectangle
    # An outline falls short of a round pore's rim, or overshoots it, by the same share all round.
    stretch = length / drawn_length if drawn_length <= _ELONGATED_ABOVE * drawn_width else strip.factor
    width = min(length, drawn_width * stretch)
    shape: Shape = "elongated" if length > _ELONGATED_ABOVE * width else "round"
    shape = "linear" if length > outlining.LINEAR_ABOVE * width else shape
    metal: Metal = "unknown" if strip.seam.voids is None else "missing" if outline.sign > 0 else "extra"
    points = np.r_[strip.to_film(outline.cells.astype(float)), ends]
    margin = strip.factor + min(strip.seam.width_px / 50, 8)
    corners = np.r_[points.min(axis=0) - margin, points.max(axis=0) + margin]
    left, top, right, bottom = corners.round().clip(0, film_shape[::-1] * 2).astype(int).tolist()
    (x0, y0), (x1, y1) = ends.tolist()
    return Indication(
        (left, top, right, bottom),
        ((x0, y0), (x1, y1)),
        width,
        size.uncertainty * strip.factor,
        size.cut_off,
        shape,
        metal,
        round(outline.strength, 1),
    )

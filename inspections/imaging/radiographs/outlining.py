"""Draws an outline round each peak of a weld's strip, so that one defect gets one outline."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from inspections.imaging.radiographs import filtering, strips
from inspections.imaging.radiographs.filtering import LEAST_STRENGTH, Peak, smoothed
from inspections.imaging.radiographs.strips import Strip

_LEVEL = 1 / 3  # of an indication's depth
LINEAR_ABOVE = 3  # times its width


@dataclass(frozen=True, eq=False)
class Outline:
    cells: np.ndarray  # the column and row of each
    sign: int
    strength: float

    @cached_property
    def rectangle(self) -> tuple[np.ndarray, np.ndarray, float, float]:
        """The smallest round it: the middle, the direction of its length, its length and its width."""
        corners = cv2.boxPoints(cv2.minAreaRect(self.cells.astype(np.float32))).astype(float)
        short, long = sorted((corners[1] - corners[0], corners[2] - corners[1]), key=np.linalg.norm)
        length, width = float(np.linalg.norm(long)), float(np.linalg.norm(short))
        # The points are the centres of cells, which reach half a cell further all round.
        return corners.mean(axis=0), long / length if length else np.array([1.0, 0]), length + 1, width + 1


def outlines(strip: Strip, most: int) -> list[Outline]:
    """The strongest first."""
    grain = strips.spread(strip.residual - cv2.GaussianBlur(strip.residual, (0, 0), 3), strip.valid)
    taken = np.zeros(strip.levels.shape, np.uint8)
    found = list(_unbroken_lines(strip, taken))
    for peak in sorted(filtering.peaks(strip), key=lambda peak: -peak.strength):
        if len(found) < most and not taken[peak.y, peak.x] and filtering.is_credible(strip, peak):
            found.extend(_outlined(strip, peak, grain, taken))
    return sorted(_joined(found), key=lambda outline: -outline.strength)


def _outlined(strip: Strip, peak: Peak, grain: float, taken: np.ndarray) -> Iterator[Outline]:
    """Nothing if the peak is owed to something stronger. Marks what it covers as taken."""
    reach = int(7 * peak.sigma + 4)
    long = int(max(reach, strip.width))
    reach_x, reach_y = {None: (reach, reach), 0: (strip.levels.shape[1], reach)}.get(peak.line_deg, (long, long))
    left, top = max(0, peak.x - reach_x), max(0, peak.y - reach_y)
    window = np.s_[top : peak.y + reach_y + 1, left : peak.x + reach_x + 1]
    patch, valid, at = strip.residual[window] * peak.sign, strip.valid[window], (peak.y - top, peak.x - left)
    if peak.line_deg == 0:
        patch = patch - cv2.blur(strips.median(patch.T, valid.T)[None], (4 * reach + 1, 1)).clip(0, None)
    else:
        patch = patch - np.median(patch[valid])
    if _own_share(patch, taken[window], at, peak) * peak.strength < 0.9 * LEAST_STRENGTH:
        return
    # Smoothing widens an outline, so use no more than it takes to lift the indication clear of the grain.
    core = np.s_[max(0, at[0] - 1) : at[0] + 2, max(0, at[1] - 1) : at[1] + 2]
    depth = float(smoothed(patch, peak.sigma * 0.6, peak.line_deg)[core].max())
    if depth <= 0:
        return
    sigma = float(np.clip(4 * grain / depth, 0.5, peak.sigma))
    smooth = smoothed(patch, sigma, peak.line_deg if peak.line_deg is not None and depth < 6 * grain else None)
    inside = (smooth > _LEVEL * max(depth, float(smooth[core].max()))) & valid
    labels = cv2.connectedComponents(inside.astype(np.uint8))[1]
    if not labels[core].any():
        return
    mask = labels == labels[core].max()
    if peak.line_deg is None:
        mask = _own_part(mask, smooth, at)
    # A line filter also answers to a row of pores, which are better counted singly.
    if taken[window][mask].mean() > 0.35:
        return
    outline = Outline(np.argwhere(mask)[:, ::-1] + (left, top), peak.sign, peak.strength)
    # What is faint and broader than half the weld is uneven exposure.
    if peak.strength < 2 * LEAST_STRENGTH and outline.rectangle[3] > 0.6 * strip.width:
        return
    fringe = max(1, int(peak.sigma / 2))
    taken[window] |= cv2.dilate(mask.astype(np.uint8), np.ones((3, 3), np.uint8), iterations=fringe)
    yield outline


def _own_share(patch: np.ndarray, taken: np.ndarray, at: tuple[int, int], peak: Peak) -> float:
    """How much of the peak's height is left without the indications that are outlined already."""
    if not taken.any():
        return 1
    turn = np.exp(-1j * np.radians(peak.line_deg or 0))
    long = peak.sigma * (1 if peak.line_deg is None else filtering.LINE_ASPECT)
    reach = int(3 * long)
    near = np.s_[max(0, at[0] - reach) : at[0] + reach + 1, max(0, at[1] - reach) : at[1] + reach + 1]
    offsets = (np.arange(patch.shape[1])[near[1]] - at[1] + 1j * (np.arange(len(patch))[near[0], None] - at[0])) * turn
    weighted = patch[near] * np.exp(-((offsets.real / long) ** 2 + (offsets.imag / peak.sigma) ** 2) / 2)
    return float(weighted[taken[near] == 0].sum() / max(weighted.sum(), 1e-12))


def _own_part(mask: np.ndarray, smooth: np.ndarray, at: tuple[int, int]) -> np.ndarray:
    """An outline that runs out of its window has leaked into the cap's shading, and is drawn higher up instead."""
    for share in (0.5, 0.65, 0.8):
        if not (mask[[0, -1]].any() or mask[:, [0, -1]].any()) or smooth[at] <= 0 or not mask[at]:
            break
        labels = cv2.connectedComponents((mask & (smooth > share * smooth[at])).astype(np.uint8))[1]
        mask = labels == labels[at]
    return mask


def _unbroken_lines(strip: Strip, taken: np.ndarray) -> Iterator[Outline]:
    """An open root may run the whole film, and so pass for the weld's cross-section. Its sharpness gives it away."""
    if strip.seam.voids is None:
        return
    section = strips.median(strip.levels, strip.valid).astype(np.float32)[:, None]
    widest = 2 * max(2, int(strip.width / 14)) + 1
    ridge = cv2.morphologyEx(section, cv2.MORPH_TOPHAT, np.ones((widest, 1), np.uint8))[:, 0]
    off_axis = np.abs(np.arange(len(ridge)) - (len(ridge) - 1) / 2)
    seen = strip.valid.mean(axis=1) > 0.3
    if not (weld := seen & (off_axis < 0.6 * strip.width)).any():
        return
    row = int(np.argmax(ridge * weld))
    if not weld[row] or ridge[row] <= 0.12 * np.ptp(section[seen]):
        return
    rows = np.flatnonzero((ridge > _LEVEL * ridge[row]) & (np.abs(np.arange(len(ridge)) - row) < widest / 2))
    above, below = (strip.levels[np.clip(row + side * (widest // 2), 0, len(ridge) - 1)] for side in (-1, 1))
    depth = np.where(strip.valid[row], strip.levels[rows].mean(axis=0) - (above + below) / 2, 0)
    strength = float(depth.mean() / (depth.std() + 1e-9) * np.sqrt(len(depth) / 20))
    columns = np.flatnonzero(cv2.blur(depth[None], (2 * widest + 1, 1))[0] > _LEVEL * ridge[row])
    if strength > LEAST_STRENGTH and len(columns):
        taken[max(0, rows[0] - 1) : rows[-1] + 2, columns[0] : columns[-1] + 1] = 1
        yield Outline(np.stack(np.meshgrid(columns, rows), axis=-1).reshape(-1, 2), 1, strength)


def _joined(found: list[Outline]) -> list[Outline]:
    """Grain breaks a faint line into pieces. Each line takes in those that lie on it or continue it."""
    left, joined = sorted(found, key=lambda outline: -outline.rectangle[2]), []
    while left:
        line = left.pop(0)
        while piece := next((other for other in left if _continues(line, other)), None):
            left.remove(piece)
            line = Outline(np.r_[line.cells, piece.cells], line.sign, max(line.strength, piece.strength))
        joined.append(line)
    return joined


def _continues(line: Outline, piece: Outline) -> bool:
    middle, along, length, width = line.rectangle
    _middle, _along, piece_length, piece_width = piece.rectangle
    if length <= LINEAR_ABOVE * width or piece.sign != line.sign or not width / 3 <= piece_width <= 1.5 * width + 1:
        return False
    # A pore that is stronger than the line is a defect of its own.
    if piece_length < 2 * piece_width and piece.strength > line.strength:
        return False
    ahead, aside = np.abs((piece.cells - middle) @ np.array([along, [-along[1], along[0]]]).T).T
    return bool(ahead.min() - length / 2 <= 2 * width + 2 and aside.mean() <= 0.6 * width + 1)

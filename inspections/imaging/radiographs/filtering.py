"""Finds the places in a weld's strip where a spot or a line stands out from sound metal.

Every filter compares a place with both its sides, so that a step, such as a wandering toe, gives nothing. Its answer
is counted in standard deviations of the same filter along the same line of the weld, so that no threshold depends on
exposure, bit depth, grain or the ripple of the cap.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from inspections.imaging.radiographs import strips
from inspections.imaging.radiographs.strips import Strip

# Grain alone passes this about once in a million places.
LEAST_STRENGTH = 4.75
# Extra metal is mostly the cap's own shape, so it takes more to be worth a look.
_EXTRA_METAL_WEIGHT = 0.6
LINE_ASPECT = 5
_EXAMINED_WIDTHS = 0.9  # each side of the axis
_PEAKS_PER_FILTER = 300


@dataclass(frozen=True)
class Peak:
    strength: float
    x: int
    y: int
    sigma: float
    sign: int  # 1 for missing metal
    line_deg: int | None  # None for a spot


def peaks(strip: Strip) -> Iterator[Peak]:
    """Through octaves: each halves the strip, so that the same small filters see things twice the size."""
    residual, valid, step = strip.residual, strip.valid, 1
    # Far below any real grain; it keeps a flawless synthetic plate from dividing by nothing.
    floor = 2e-4 * float(np.ptp(strip.levels[strip.valid]))
    while min(residual.shape) >= 9 and (step == 1 or 1.2 * step <= strip.width / 5):
        filters: list[tuple[float, int | None]] = [(1.2, None), (1.7, None), (1.2, 0)]
        if step <= max(1, strip.width / 40):  # what crosses the weld and is wide is the cap's ripple
            filters += [(1.2, 45), (1.2, 90), (1.2, 135)]
        for sigma, line_deg in filters:
            for sign, strength in _answers(smoothed(residual, sigma, line_deg), valid, sigma, line_deg, floor):
                if sign < 0 and strip.seam.voids:
                    # Extra metal that is a line is a bead or a wire of the image quality indicator.
                    strength *= _EXTRA_METAL_WEIGHT if line_deg is None else 0
                tops = (strength > LEAST_STRENGTH) & (strength == cv2.dilate(strength, np.ones((5, 5), np.uint8)))
                rows, columns = np.nonzero(tops)
                for top in np.argsort(-strength[rows, columns])[:_PEAKS_PER_FILTER]:
                    y, x = int(rows[top]), int(columns[top])
                    yield Peak(float(strength[y, x]), x * step, y * step, sigma * step, sign, line_deg)
        residual, valid, step = cv2.pyrDown(residual), valid[::2, ::2], step * 2


def is_credible(strip: Strip, peak: Peak) -> bool:
    if abs(peak.y - len(strip.levels) / 2) > _EXAMINED_WIDTHS * strip.width:
        return False
    if strip.factor == 1 and peak.sigma < 2 and _is_bad_pixel(strip, peak):
        return False
    if peak.strength > 2 * LEAST_STRENGTH or peak.sign < 0 or (peak.line_deg is None and peak.sigma < 3):
        return True
    # Where the cap merely narrows, metal is missing too; but a groove is thinner than the plate beside it.
    reach = round(3 * peak.sigma)
    around = strip.levels[max(0, peak.y - reach) : peak.y + reach + 1, max(0, peak.x - reach) : peak.x + reach + 1]
    section = cv2.blur(around.mean(axis=1, keepdims=True), (1, int(peak.sigma) | 1))[:, 0]
    return bool(peak.line_deg) or section[reach // 2 : -(reach // 2)].max() > max(section[0], section[-1])


def _is_bad_pixel(strip: Strip, peak: Peak) -> bool:
    """A detector's dead or hot pixel is sharper than any shadow can be: resampled, it covers four cells at most."""
    near = strip.residual[max(0, peak.y - 3) : peak.y + 4, max(0, peak.x - 3) : peak.x + 4] * peak.sign
    near = near - np.median(near)
    return bool(np.sum(near > near.max() / 3) <= 4)


def smoothed(values: np.ndarray, sigma: float, line_deg: int | None) -> np.ndarray:
    if line_deg is None:
        return cv2.GaussianBlur(values, (0, 0), sigma)
    long = LINE_ASPECT * sigma
    if line_deg % 90 == 0:
        along, across = (sigma, long) if line_deg else (long, sigma)
        return cv2.GaussianBlur(values, (0, 0), sigmaX=along, sigmaY=across)
    taps = cv2.getGaussianKernel(2 * int(1.5 * long) + 1, long / np.sqrt(2))[:, 0]
    kernel = np.diag(taps) if line_deg == 45 else np.diag(taps)[::-1]
    return cv2.filter2D(cv2.GaussianBlur(values, (0, 0), sigma), -1, np.ascontiguousarray(kernel))


def _answers(
    smooth: np.ndarray, valid: np.ndarray, sigma: float, line_deg: int | None, floor: float
) -> Iterator[tuple[int, np.ndarray]]:
    reach = round(3 * sigma)
    slant = round(reach / np.sqrt(2))
    sides = {0: (0, reach), 45: (slant, -slant), 90: (reach, 0), 135: (slant, slant)}
    padded, (rows, columns) = np.pad(smooth, reach, mode="edge"), smooth.shape
    around = [
        padded[reach + side * dy :][:rows, reach + side * dx :][:, :columns]
        for dx, dy in (sides.values() if line_deg is None else [sides[line_deg]])
        for side in (1, -1)
    ]
    clear = cv2.erode(valid.astype(np.uint8), np.ones((2 * reach + 1,) * 2, np.uint8), borderValue=0) > 0
    if not clear.any():
        return
    thin = np.s_[:, :: max(1, columns // 400)]
    usual = np.abs(smooth[thin] - np.mean([side[thin] for side in around], axis=0))
    weight = clear / cv2.resize(_scatter(usual, clear[thin], reach, floor), (columns, rows))
    highest = lowest = around[0]
    for side in around[1:]:
        highest, lowest = np.maximum(highest, side), np.minimum(lowest, side)
    yield 1, (smooth - highest) * weight
    yield -1, (lowest - smooth) * weight


def _scatter(answers: np.ndarray, clear: np.ndarray, reach: int, floor: float) -> np.ndarray:
    """A filter's standard deviation along each line of the weld, adjusted where a stretch is rougher or calmer."""
    by_row = cv2.blur(strips.MEDIAN_TO_SIGMA * strips.median(answers, clear)[:, None], (1, 2 * reach + 1))
    middle = np.s_[len(answers) * 2 // 5 : len(answers) * 3 // 5 + 1]
    in_weld = strips.spread(answers[middle], clear[middle])
    # Burnt-out plate has no grain, and says nothing of the weld's.
    clear = clear & (by_row >= in_weld / 4)
    # A single line has too few answers to be trusted when it seems much calmer than the rest.
    by_row = np.maximum(by_row, max(min(strips.spread(answers, clear), in_weld or np.inf), floor))
    by_column = strips.MEDIAN_TO_SIGMA * strips.median((answers / by_row).T, clear.T)[None]
    rougher = cv2.blur(by_column, (4 * reach + 1, 1)) / 1.25
    calmer = 1.15 * cv2.blur(np.where(by_column > 0, by_column, 1), (15 * reach, 1))
    return (by_row * np.maximum(rougher, calmer.clip(0.5, 1))).astype(np.float32)

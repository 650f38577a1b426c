"""Tells the image of steel from what surrounds or covers it: padding, a burnt-out rim, and lettering."""

import math

import cv2
import numpy as np

from inspections.imaging.radiographs.films import shrunk

_WORKING_PIXELS = 600_000
_FEWEST_LETTERS = 3
# Powers of fine detail, for levels from 0 to 1. Smeared padding is known by its lack of grain, so it takes some.
_FLAT, _LEAST_GRAIN = 1e-10, 2e-7


def steel(pixels: np.ndarray) -> np.ndarray:
    """True where steel can be seen, for each pixel."""
    factor = max(1, min(round(math.sqrt(pixels.size / _WORKING_PIXELS)), min(pixels.shape) // 32))
    small = shrunk(pixels, factor)
    small = (small - small.min()) / (np.ptp(small) or 1)
    hidden = cv2.dilate((_margins(small) | _lettering(small)).astype(np.uint8), _square(7))
    hidden = cv2.resize(hidden, None, fx=factor, fy=factor, interpolation=cv2.INTER_NEAREST)
    return np.pad(hidden, [(0, side % factor) for side in pixels.shape], mode="edge") == 0


def _square(side: int) -> np.ndarray:
    return np.ones((side, side), np.uint8)


def _on_border(area: np.ndarray, least_px: float) -> np.ndarray:
    """The parts of an area that run along the picture's border for at least this far."""
    count, labels = cv2.connectedComponents(area.astype(np.uint8))
    lengths = np.bincount(np.r_[labels[0], labels[-1], labels[:, 0], labels[:, -1]], minlength=count)
    lengths[0] = 0
    return (lengths > least_px)[labels.astype(np.intp)]


def _margins(levels: np.ndarray) -> np.ndarray:
    """Areas at the border that are as dark or bright as can be, flat, or smeared out from the picture's edge."""
    weakest, strongest = _grain(levels)
    usual = float(np.percentile(weakest[weakest > _FLAT][::11], 80)) if (weakest > _FLAT).any() else 0
    flat = cv2.erode((strongest < _FLAT).astype(np.uint8), _square(3)) > 0
    # A heavily compressed film is flat in places too, but not at one level.
    level = np.median(levels[flat]) if flat.any() else -1
    padded = cv2.morphologyEx((np.abs(levels - level) < 1e-5).astype(np.uint8), cv2.MORPH_OPEN, _square(5))
    streaked = (weakest < usual / 8) & (strongest > 8 * weakest) & (strongest > usual / 10) & (usual > _LEAST_GRAIN)
    smeared = (cv2.blur(streaked.astype(np.float32), (31, 31)) > 0.5) | flat & (streaked.mean() > 0.1)
    calm, side = cv2.blur(levels, (5, 5)), 0.3 * min(levels.shape)
    margins = cv2.dilate(_on_border(smeared, side).astype(np.uint8), _square(21)) > 0
    if 0.01 < level < 0.99:
        margins |= _on_border(padded, side)
    for shade in (calm - calm.min(), calm.max() - calm):
        extreme = _on_border(shade < 0.01, side)
        # A scanner's surround has noise of its own. Unlike the plate beside a weld, it goes most of the way round.
        extreme |= _on_border((shade < 0.1) & ~flat, 1.5 * sum(levels.shape))
        if not _is_burnt_out_plate(extreme, shade):
            margins |= extreme
    # In a picture without grain, or with its shades clipped, the plate and the weld themselves are such areas.
    left = cv2.erode((~margins).astype(np.uint8), _square(21)) > 0
    if left.mean() < 0.03 or (margins.mean() > 0.5 and np.median(weakest[left]) <= 0.02 * np.median(strongest[left])):
        return np.zeros_like(margins)
    return margins


def _is_burnt_out_plate(area: np.ndarray, shade: np.ndarray) -> bool:
    """It leaves only a narrow band, into which it fades. Padding round a narrow film ends at once."""
    if not 0.3 < area.mean() < 0.97:
        return False
    inwards = cv2.distanceTransform((~area).astype(np.uint8), cv2.DIST_L2, 3)
    near, far = (np.abs(inwards - reach) < 1 for reach in (8, 20))
    if inwards.max() > 0.25 * min(area.shape) or not far.any():
        return False
    return bool(np.median(shade[near]) < 0.8 * np.median(shade[far]) or np.median(shade[near]) < 0.05)


def _grain(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The fine detail's power round each pixel, in the directions where it is least and most."""
    detail = levels - cv2.GaussianBlur(levels, (0, 0), 2)
    dx, dy = cv2.Scharr(detail, -1, 1, 0, scale=1 / 32), cv2.Scharr(detail, -1, 0, 1, scale=1 / 32)
    xx, yy, xy = (cv2.blur(product, (15, 15)) for product in (dx * dx, dy * dy, dx * dy))
    mean, spread = (xx + yy) / 2, cv2.magnitude((xx - yy) / 2, xy)
    return mean - spread, mean + spread


def _lettering(levels: np.ndarray) -> np.ndarray:
    """Words of thin strokes, nearly black or white. Pores may be as bright, but they are solid and have no hollows."""
    words = np.zeros(levels.shape, np.uint8)
    for ink in (levels, 1 - levels):
        raised = cv2.morphologyEx(ink, cv2.MORPH_TOPHAT, _square(15))
        sample = raised[::7, ::7]
        grain = np.median(sample[sample > 0]) if sample.any() else 0
        strokes = ((ink > 0.85) & (raised > 0.08 + 5 * grain)).astype(np.uint8)
        letters = np.array([_letter(contour) for contour in _contours(strokes)[:2000]]).reshape(-1, 4)
        centres, sizes, hollow = letters[:, :2], letters[:, 2], letters[:, 3] > 0
        apart = np.linalg.norm(centres[:, None] - centres, axis=2) / sizes[:, None]
        alike = np.abs(np.log(sizes[:, None] / sizes)) < 0.25
        in_word = hollow & (((apart < 3) & alike & hollow).sum(axis=1) >= _FEWEST_LETTERS)
        # Solid letters and signs, such as 1 and the hyphen, are known by their neighbours.
        for _letter_further in range(4):
            in_word |= ((apart < 2) & (alike | (apart < 1.2)))[in_word].any(axis=0)
        for index in np.flatnonzero(in_word):
            reach = round(0.7 * np.median(sizes[in_word]))
            cv2.circle(words, centres[index].round().astype(int).tolist(), reach, 1, cv2.FILLED)
    return words > 0


def _contours(strokes: np.ndarray) -> list[np.ndarray]:
    found = cv2.findContours(strokes, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return [contour for contour in found if 5 <= max(cv2.boundingRect(contour)[2:]) < min(strokes.shape) / 6]


def _letter(contour: np.ndarray) -> tuple[float, float, float, bool]:
    """Its middle, its size, and whether it is both broad, unlike a crack, and hollowed, unlike a pore."""
    (x, y), sides, _angle = cv2.minAreaRect(contour)
    hollow = cv2.contourArea(contour) < 0.75 * cv2.contourArea(cv2.convexHull(contour))
    return x, y, max(sides) + 1, hollow and min(sides) > max(5, 0.4 * max(sides))

"""The scale card: a ChArUco board with a ruler along two sides. Printed cards last, so the pattern is fixed."""

from collections.abc import Iterator

import cv2
import numpy as np

COLUMNS, ROWS = 12, 6
SQUARE_MM = 15
MARKER_MM = 9
WIDTH_MM, HEIGHT_MM = COLUMNS * SQUARE_MM, ROWS * SQUARE_MM
CENTRE_MM = np.array([WIDTH_MM, HEIGHT_MM]) / 2
# Left, top, right and bottom of the cut-out card, from the pattern's top left corner.
OUTLINE_MM = (-14, -6, WIDTH_MM + 6, HEIGHT_MM + 14)
_CELLS = 6  # along a marker, its border included


def board() -> cv2.aruco.CharucoBoard:
    markers = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50)
    return cv2.aruco.CharucoBoard((COLUMNS, ROWS), SQUARE_MM, MARKER_MM, markers)


def covers(points_mm: np.ndarray, margin_mm: float = 0) -> np.ndarray:
    low, high = np.array(OUTLINE_MM[:2]) - margin_mm, np.array(OUTLINE_MM[2:]) + margin_mm
    return np.all((points_mm >= low) & (points_mm <= high), axis=-1)


def surroundings_mm() -> np.ndarray:
    """Points on the steel all round the card, clear of a roughly cut border."""
    left, top, right, bottom = np.add(OUTLINE_MM, (-5, -5, 5, 5))
    corners = np.array([[left, top], [right, top], [right, bottom], [left, bottom]], float)
    return np.linspace(corners, np.roll(corners, 1, axis=0), 8, endpoint=False).reshape(-1, 2)


def svg() -> str:
    """At its true size in millimetres."""
    left, top, right, bottom = OUTLINE_MM
    width, height = right - left, bottom - top
    ticks = [f"M{mm} {HEIGHT_MM + 14}v-{_tick_mm(mm)}" for mm in range(WIDTH_MM + 1)]
    ticks += [f"M-14 {mm}h{_tick_mm(mm)}" for mm in range(HEIGHT_MM + 1)]
    labels = [f'<text x="{mm}" y="{HEIGHT_MM + 8}">{mm}</text>' for mm in range(0, WIDTH_MM + 1, 10)]
    labels += [f'<text x="-6.5" y="{mm + 1}">{mm}</text>' for mm in range(0, HEIGHT_MM + 1, 10)]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="{left} {top} {width} {height}">'
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff" stroke="#999" stroke-width=".3"/>'
        f'<path d="{"".join(_black_squares())}"/>'
        f'<path d="{"".join(ticks)}" stroke="#000" stroke-width=".15"/>'
        f'<g font-size="2.8" font-family="sans-serif" text-anchor="middle">{"".join(labels)}</g></svg>'
    )


def _tick_mm(mm: int) -> float:
    return 5 if mm % 10 == 0 else 3.5 if mm % 5 == 0 else 2


def _black_squares() -> Iterator[str]:
    def square(x: float, y: float, side: float) -> str:
        return f"M{x:g} {y:g}h{side:g}v{side:g}h{-side:g}z"

    for row in range(ROWS):
        for column in range(row % 2, COLUMNS, 2):
            yield square(column * SQUARE_MM, row * SQUARE_MM, SQUARE_MM)
    pattern, cell_mm = board(), MARKER_MM / _CELLS
    for marker, corners in zip(np.ravel(pattern.getIds()), pattern.getObjPoints(), strict=True):
        x, y, _z = np.reshape(corners, (4, 3))[0]
        for row, column in np.argwhere(pattern.getDictionary().generateImageMarker(int(marker), _CELLS) == 0):
            yield square(x + column * cell_mm, y + row * cell_mm, cell_mm)

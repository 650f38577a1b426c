"""Lays the drawn holes of a face over those found on a photo, to give each measurement its design value."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from inspections.imaging.plates.holes import Hole
from inspections.imaging.plates.measuring import Measurement

# A hole or an edge further than this from where it was drawn is not taken for the drawn one.
MATCH_MM = 8.0
_ANCHORS = 6
_MOST_POSES = 4000


@dataclass(frozen=True)
class Face:
    name: str
    holes: np.ndarray  # x, y and diameter
    outline: np.ndarray  # corners, in order


@dataclass(frozen=True)
class Match:
    face: str
    measurements: list[Measurement]
    extra: list[int]  # found, but not drawn
    unseen_mm: np.ndarray  # drawn, but not found: places and diameters on the photo's plane
    # It fits only as a mirror image: seen from behind, or made the wrong hand.
    mirrored: bool


def compare(faces: Sequence[Face], holes: Sequence[Hole], measurements: Sequence[Measurement]) -> Match | None:
    """None where no face has two holes spaced like two on the photo."""
    found = np.array([complex(*hole.centre_mm) for hole in holes])
    sizes = np.array([hole.diameter_mm for hole in holes])
    feet = np.array([complex(*each.line_mm[0]) for each in measurements if each.edge], complex)
    fits = []
    for face in faces:
        for mirrored in (False, True):
            # A drawing's y runs up and a photo's down.
            drawn, outline = (
                points[:, 0] + (1j if mirrored else -1j) * points[:, 1] for points in (face.holes, face.outline)
            )
            for turn, shift in _poses(found, drawn):
                placed, corners = drawn * turn + shift, outline * turn + shift
                apart = np.abs(found[:, None] - placed)
                wrong_size = np.abs(sizes - face.holes[apart.argmin(axis=1), 2])
                cost = (apart.min(axis=1) + np.minimum(wrong_size, 2)).clip(0, MATCH_MM).sum()
                cost += np.minimum(_to_sides(feet, corners).min(axis=1, initial=np.inf), MATCH_MM).sum() / 2
                fits.append((cost + mirrored * MATCH_MM / 4, face, mirrored, placed, corners))
    if not fits:
        return None
    _cost, face, mirrored, placed, corners = min(fits, key=lambda fit: fit[0])
    apart = np.abs(found[:, None] - placed)
    twins = {
        number: int(twin)
        for number, twin in enumerate(apart.argmin(axis=1))
        if apart[number, twin] < MATCH_MM and apart[:, twin].argmin() == number
    }
    if len(twins) < max(2, len(holes) / 2):
        return None
    return Match(
        face.name,
        [replace(each, design_mm=_design_mm(each, twins, face, placed, corners)) for each in measurements],
        [number for number in range(len(holes)) if number not in twins],
        np.delete(np.c_[placed.real, placed.imag, face.holes[:, 2]], list(twins.values()), axis=0),
        mirrored,
    )


def _poses(found: np.ndarray, drawn: np.ndarray) -> list[tuple[complex, complex]]:
    """Turns and shifts that lay some drawn pair on a found pair. Several pairs are tried, as any hole may be wrong."""
    spans = drawn[None, :] - drawn[:, None]
    poses = []
    for one in range(min(len(found), _ANCHORS) if len(found) > 1 else 0):
        other = int(np.abs(found - found[one]).argsort()[-1 - one % 2 * (len(found) > 2)])
        span = found[other] - found[one]
        for first, second in np.argwhere((np.abs(np.abs(spans) - abs(span)) < MATCH_MM) & (spans != 0)):
            turn = np.exp(1j * np.angle(span / spans[first, second]))
            poses.append((turn, (found[one] + found[other] - turn * (drawn[first] + drawn[second])) / 2))
    return poses[:_MOST_POSES]


def _to_sides(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    sides = np.roll(corners, -1) - corners
    along = ((points[:, None] - corners) / np.where(sides == 0, 1, sides)).real.clip(0, 1)
    return np.abs(points[:, None] - corners - along * sides)


def _design_mm(
    measurement: Measurement, twins: dict[int, int], face: Face, placed: np.ndarray, corners: np.ndarray
) -> Decimal | None:
    if any(number not in twins for number in measurement.holes):
        return None
    first, last = twins[measurement.holes[0]], twins[measurement.holes[-1]]
    if measurement.edge is None:
        size = face.holes[first, 2] if measurement.kind == "diameter" else abs(placed[first] - placed[last])
        return Decimal(f"{size:.2f}")
    directions = np.exp(1j * np.angle(np.roll(corners, -1) - corners))
    parallel = np.abs((directions / complex(*measurement.edge.along)).imag) < 0.1
    apart = np.where(parallel, _to_sides(np.array([complex(*measurement.line_mm[0])]), corners)[0], np.inf)
    if apart.min(initial=np.inf) > MATCH_MM:
        return None
    side = apart.argmin()
    return Decimal(f"{abs(((placed[first] - corners[side]) / directions[side]).imag):.2f}")

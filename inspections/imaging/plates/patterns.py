"""Lays the drawn holes of a face over those found on a photo, to give each measurement its design value."""

from collections.abc import Iterator, Sequence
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
    sides: np.ndarray  # the straight ones: x and y of one end, then of the other


@dataclass(frozen=True)
class Match:
    face: str
    measurements: list[Measurement]
    extra: list[int]  # found, but not drawn
    unseen_mm: np.ndarray  # drawn, but not found: places and diameters on the photo's plane
    # It fits only as a mirror image: seen from behind, or made the wrong hand.
    mirrored: bool
    ambiguous: bool  # some design values are withheld


@dataclass(frozen=True)
class _Fit:
    """A face laid on the photo. Points are complex numbers."""

    face: Face
    mirrored: bool
    placed: np.ndarray
    sides: np.ndarray  # their starts, and their ends
    twins: dict[int, int]  # the drawn hole for each found one that has any
    misplaced_mm: float
    missized_mm: float


def compare(faces: Sequence[Face], holes: Sequence[Hole], measurements: Sequence[Measurement]) -> Match | None:
    """None where no face has two holes spaced like two on the photo."""
    fits = [fit for face in faces for fit in _fits(face, holes, measurements)]
    if not fits:
        return None
    fits.sort(key=lambda fit: fit.misplaced_mm + fit.missized_mm)
    best = fits[0]
    # Other drawn holes that lie much the same may be the ones in view. Taking whichever agree best with the
    # measurements would hide a hole that was drilled to another's size or pitch.
    rivals: dict[tuple[str, frozenset[int]], _Fit] = {}
    for fit in fits:
        if fit.misplaced_mm < best.misplaced_mm + MATCH_MM - 1:
            rivals.setdefault((fit.face.name, frozenset(fit.twins.values())), fit)
    compared, ambiguous = [], False
    for each in measurements:
        design_mm = _design_mm(each, best)
        others = {_design_mm(each, fit) for fit in rivals.values()} - {None, design_mm}
        ambiguous |= bool(others)
        compared.append(replace(each, design_mm=None if others else design_mm))
    drawn = np.c_[best.placed.real, best.placed.imag, best.face.holes[:, 2]]
    extra = [number for number in range(len(holes)) if number not in best.twins]
    unseen = np.delete(drawn, list(best.twins.values()), axis=0)
    return Match(best.face.name, compared, extra, unseen, best.mirrored, ambiguous)


def _fits(face: Face, holes: Sequence[Hole], measurements: Sequence[Measurement]) -> Iterator[_Fit]:
    found = np.array([complex(*hole.centre_mm) for hole in holes])
    sizes = np.array([hole.diameter_mm for hole in holes])
    feet = np.array([complex(*each.line_mm[0]) for each in measurements if each.edge], complex)
    for mirrored in (False, True):
        # A drawing's y runs up and a photo's down.
        up = 1j if mirrored else -1j
        drawn, outline = face.holes[:, 0] + up * face.holes[:, 1], (face.sides[:, ::2] + up * face.sides[:, 1::2]).T
        for turn, shift in _poses(found, drawn):
            placed, sides = drawn * turn + shift, outline * turn + shift
            apart = np.abs(found[:, None] - placed)
            nearest, off = apart.argmin(axis=1), apart.min(axis=1)
            paired = np.flatnonzero((off < MATCH_MM) & (apart.argmin(axis=0)[nearest] == np.arange(len(found))))
            if len(paired) >= max(2, len(holes) / 2):
                edges_off = _to_sides(feet, sides).min(axis=1, initial=MATCH_MM).sum() / 2
                misplaced = off.clip(0, MATCH_MM).sum() + edges_off + mirrored * MATCH_MM / 4
                missized = np.abs(sizes - face.holes[nearest, 2])[paired].clip(0, 2).sum()
                twins = dict(zip(paired.tolist(), nearest[paired].tolist(), strict=True))
                yield _Fit(face, mirrored, placed, sides, twins, misplaced, missized)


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


def _to_sides(points: np.ndarray, sides: np.ndarray) -> np.ndarray:
    starts, spans = sides[0], sides[1] - sides[0]
    along = ((points[:, None] - starts) / spans).real.clip(0, 1)
    return np.abs(points[:, None] - starts - along * spans)


def _design_mm(measurement: Measurement, fit: _Fit) -> Decimal | None:
    if any(number not in fit.twins for number in measurement.holes):
        return None
    first, last = fit.twins[measurement.holes[0]], fit.twins[measurement.holes[-1]]
    if measurement.edge is None:
        size = fit.face.holes[first, 2] if measurement.kind == "diameter" else abs(fit.placed[first] - fit.placed[last])
        return Decimal(f"{size:.2f}")
    directions = np.exp(1j * np.angle(fit.sides[1] - fit.sides[0]))
    across = np.abs(((fit.placed[first] - fit.sides[0]) / directions).imag)
    parallel = np.abs((directions / complex(*measurement.edge.along)).imag) < 0.1
    # Measured square to each side, so that of two sides with a step between them, the one abreast is taken.
    abreast = _to_sides(fit.placed[first : first + 1], fit.sides)[0] < across + 0.01
    apart = _to_sides(np.array([complex(*measurement.line_mm[0])]), fit.sides)[0]
    near = across[parallel & abreast & (apart < MATCH_MM)]
    return Decimal(f"{near.min():.2f}") if len(near) else None

"""Places indications along the weld in millimetres, and gathers pores into chains and clusters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from inspections.imaging.radiographs.seams import Seam

# Pores belong together when the metal between them is no wider than this many times the larger one.
NEIGHBOUR_SIZES = 3
FEWEST_IN_GROUP = 3


@dataclass(frozen=True)
class Spot:
    """An indication on the weld: where it starts, how far it runs along it, and its own length and width."""

    at_mm: float
    extent_mm: float
    across_mm: float
    length_mm: float
    width_mm: float
    uncertainty_mm: float = 0  # of its length and its extent, to either side

    @property
    def centre_mm(self) -> tuple[float, float]:
        return self.at_mm + self.extent_mm / 2, self.across_mm


@dataclass(frozen=True)
class Group:
    kind: str  # chain or cluster
    members: tuple[int, ...]
    per_cm2: int  # the most in any square centimetre set square to the weld


def locate(
    ends_px: Sequence[Sequence[float]], width_px: float, uncertainty_px: float, seam: Seam, mm_per_px: float
) -> Spot:
    """Takes the indication as an ellipse, so that a round pore has the same extent at any angle."""
    one, other = seam.to_weld(np.array(ends_px, float)) * mm_per_px
    length, width = float(np.linalg.norm(other - one)), width_px * mm_per_px
    along, across = (other - one) / length if length else (1.0, 0.0)
    extent = float(np.hypot(length * along, width * across))
    middle = (one + other) / 2
    sides = max(length, width), min(length, width)
    return Spot(float(middle[0]) - extent / 2, extent, float(middle[1]), *sides, uncertainty_px * mm_per_px)


def groups(numbered: Mapping[int, Spot]) -> list[Group]:
    """In order along the weld, with their members by the numbers given."""
    numbers, spots = list(numbered), list(numbered.values())
    centres = np.array([spot.centre_mm for spot in spots]).reshape(-1, 2)
    sizes = np.array([spot.length_mm for spot in spots])
    gaps = np.linalg.norm(centres[:, None] - centres, axis=2) - (sizes[:, None] + sizes) / 2
    close = gaps <= NEIGHBOUR_SIZES * np.maximum(sizes[:, None], sizes)
    found, left = [], set(range(len(spots)))
    while left:
        members = [left.pop()]
        for member in members:
            joined = left.intersection(np.flatnonzero(close[member]).tolist())
            left -= joined
            members.extend(joined)
        if len(members) >= FEWEST_IN_GROUP:
            members.sort()
            kind = "chain" if _in_a_row(centres[members], float(sizes[members].max())) else "cluster"
            found.append(Group(kind, tuple(numbers[member] for member in members), _most_per_cm2(centres[members])))
    return sorted(found, key=lambda group: min(numbered[member].at_mm for member in group.members))


def _in_a_row(centres: np.ndarray, size_mm: float) -> bool:
    offsets = centres - centres.mean(axis=0)
    along, across = np.ptp(offsets @ np.linalg.svd(offsets)[2].T, axis=0)
    return bool(across <= max(size_mm, along / 20) and along >= 3 * across)


def _most_per_cm2(centres: np.ndarray) -> int:
    ahead = centres[None] - centres[:, None]
    along, across = np.moveaxis((ahead >= 0) & (ahead <= 10), -1, 0).astype(int)
    return int((along @ across.T).max())

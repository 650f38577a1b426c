"""The plain records that the readers of models, part files and surveys give."""

from dataclasses import dataclass, field
from decimal import Decimal

Position = tuple[float, float, float]


@dataclass(frozen=True, slots=True)
class Hole:
    """`x_mm` runs along the part from its zero end; `y_mm` across the face, from the edge that `reference` names."""

    face: str  # front, top, bottom, rear, or "plane 1" for one that the file defines itself
    x_mm: Decimal
    y_mm: Decimal
    diameter_mm: Decimal
    reference: str = ""  # top, axis or bottom
    kind: str = "through"  # through, blind, slot, threaded or countersunk
    slot_mm: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Side:
    """A straight stretch of a face's outline, in the same coordinates as its holes."""

    face: str
    ends_mm: tuple[float, float, float, float]  # x and y of one end, then of the other


@dataclass(slots=True)
class MemberRecord:
    """`quantity` pieces of one mark. A model gives one record per piece, with its GUID and its two ends."""

    mark: str
    quantity: int = 1
    kind: str = "other"
    profile: str = ""
    grade: str = ""
    length_mm: Decimal | None = None
    section: str = ""
    storey: str = ""
    position_m: Position | None = None  # the lower end of the axis
    end_m: Position | None = None
    guid: str = ""
    heat: str = ""
    facts: dict[str, str] = field(default_factory=dict)
    holes: tuple[Hole, ...] = ()
    sides: tuple[Side, ...] = ()  # of the faces that have holes
    piece: int | None = None  # its number within the mark, where a list gives one
    row: int | None = None


@dataclass(slots=True)
class MemberFile:
    """`notes` tell the user what was left out or assumed."""

    format: str  # ifc, nc1 or table
    members: list[MemberRecord]
    notes: list[str] = field(default_factory=list)

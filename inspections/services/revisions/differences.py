"""What a record changes in a piece."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from inspections.files.records import MemberRecord
from inspections.models.drawings import Drawing
from inspections.models.members import Piece
from inspections.services.members import DEFAULT_KIND, NewPiece, clean_piece
from tolerances.engine.judging import Judge
from tolerances.engine.numbers import plain
from tolerances.engine.spelling import mark_key, match_key

FIELDS = ("mark", "kind", "section", "profile", "heat", "guid", "start_m", "end_m")
_OF_SECTION = (
    "shape",
    "depth_mm",
    "width_mm",
    "web_mm",
    "flange_mm",
    "thickness_mm",
    "radius_mm",
    "outside_diameter_mm",
)
_SAME_PLACE_M = 0.0005


def new_piece(record: MemberRecord, judge: Judge) -> NewPiece:
    facts = {name: text for name, text in record.facts.items() if name in judge.facts}
    facts |= {"steel": record.grade, "length_mm": plain(record.length_mm) if record.length_mm else ""}
    if record.kind == "column":
        facts.setdefault("height_mm", facts["length_mm"])
    start, end = (list(position) if position else None for position in (record.position_m, record.end_m))
    section = record.section or record.storey
    piece = NewPiece(
        record.mark,
        record.piece or 0,
        record.kind,
        section,
        record.profile,
        record.heat,
        record.guid,
        facts,
        start,
        end,
    )
    return clean_piece(judge, piece)


def values_of(new: NewPiece) -> dict[str, Any]:
    """Fields and facts in one mapping, without those that the file leaves unsaid."""
    values = {name: value for name in FIELDS if (value := getattr(new, name))} | dict(new.facts)
    return {name: value for name, value in values.items() if (name, value) != ("kind", DEFAULT_KIND)}


def cross_section(record: MemberRecord) -> dict[str, str]:
    return {name: text for name, text in record.facts.items() if name in _OF_SECTION}


def holes_of(record: MemberRecord) -> list[dict[str, str]]:
    holes = sorted(record.holes, key=lambda hole: (hole.face, hole.x_mm, hole.y_mm))
    return [{name: str(value) for name, value in asdict(hole).items() if value is not None} for hole in holes]


def sides_of(record: MemberRecord) -> dict[str, list[list[float]]]:
    by_face: dict[str, list[list[float]]] = {}
    for side in record.sides:
        by_face.setdefault(side.face, []).append(list(side.ends_mm))
    return by_face


def _is_same(name: str, old: Any, new: Any) -> bool:
    if not old or not new:
        return old == new
    if name in ("start_m", "end_m"):
        return math.dist(old, new) < _SAME_PLACE_M
    if name == "mark":
        return mark_key(old) == mark_key(new)
    return match_key(old) == match_key(new) if name in ("steel", "profile") else old == new


@dataclass(frozen=True, slots=True)
class Difference:
    """`name` is a field, a fact or "holes". An empty `old` fills a gap; an empty `new` withdraws a fact."""

    name: str
    old: Any
    new: Any


def differences(piece: Piece, drawing: Drawing, values: dict[str, Any], file_format: str) -> list[Difference]:
    last = drawing.imported.get(file_format, {})
    own = {name: getattr(piece, name) for name in FIELDS} | {"section": str(piece.section or "")} | piece.facts
    found = [
        Difference(name, own.get(name), value)
        for name, value in values.items()
        if value != last.get(name) and not _is_same(name, own.get(name), value)
    ]
    # A size that the new export no longer gives, such as the web of a former profile, must not linger.
    withdrawn = (name for name in last.keys() - values.keys() if piece.facts.get(name) == last[name])
    return found + [Difference(name, last[name], "") for name in sorted(withdrawn)]

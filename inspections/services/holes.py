"""The lines that a piece's drawn holes add to a checklist."""

from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from inspections.models.drawings import Drawing

POSITION_RULE = "dbn.hole.position"
DIAMETER_RULES = ("dbn.hole.drilled", "dbn.hole.punched")
RULES = frozenset((POSITION_RULE, *DIAMETER_RULES))
FACE_LETTERS = {"front": "v", "top": "o", "bottom": "u", "rear": "h"}
_MOST_PLACES = 200


class Place(NamedTuple):
    """`item` is the same in every language, since a reading keeps it; faces go by their DSTV letters."""

    item: str = ""
    design: str = ""
    facts: dict[str, str] = {}


def places(drawing: Drawing | None, rule_id: str) -> list[Place]:
    """One line for each drawn diameter, or for each row and gauge line of each face. Otherwise one plain line."""
    holes = drawing.holes if drawing else []
    found = []
    if rule_id in DIAMETER_RULES:
        sizes = sorted({hole["diameter_mm"] for hole in holes if hole["kind"] != "threaded"}, key=Decimal)
        found = [Place(f"Ø{size}", size, {"diameter_mm": size}) for size in sizes]
    elif rule_id == POSITION_RULE:
        lines = {(hole["face"], axis, Decimal(hole[f"{axis}_mm"])) for hole in holes for axis in "xy"}
        found = [
            Place(f"{FACE_LETTERS.get(face, face)} {axis}={size}", str(size)) for face, axis, size in sorted(lines)
        ]
    return found[:_MOST_PLACES] or [Place()]


def unanswered(drawing: Drawing | None, rule_id: str, answered: Collection[tuple[str, bool]]) -> list[Place]:
    """`answered` holds each reading's place and whether it was skipped. A skip that names no place is for them all."""
    if ("", True) in answered:
        return []
    items = {item for item, _skipped in answered}
    return [place for place in places(drawing, rule_id) if not (place.item in items if place.item else items)]

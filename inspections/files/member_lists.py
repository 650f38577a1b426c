"""Member lists typed in a spreadsheet."""

from collections.abc import Mapping
from decimal import Decimal

from inspections.files.kinds import KINDS, kind_named
from inspections.files.records import MemberRecord, Position
from inspections.files.tables import Column, Layout, Row, Table
from inspections.files.tables.headers import header_key
from inspections.files.tables.synonyms import SYNONYMS, is_total
from tolerances.engine.judging import Judge
from tolerances.errors import Problem, Refused, suggestion
from tolerances.words import gettext as _

MOST_PIECES = 1_000_000
_SIZES = ("height_mm", "depth_mm", "width_mm", "web_mm", "flange_mm", "thickness_mm", "outside_diameter_mm", "span_mm")

_OWN_COLUMNS = (
    *(Column(name) for name in ("mark", "piece", "kind", "profile", "grade", "section", "storey", "guid", "heat")),
    Column("quantity", "number", "pcs"),
    Column("length_mm", "number", "mm"),
    *(Column(f"{end}{axis}_m", "number", "m") for end in ("", "end_") for axis in "xyz"),
)
_OWN_NAMES = {column.name for column in _OWN_COLUMNS}
_OF_READINGS = {header_key(word) for name in ("rule", "value", "defect") for word in (name, *SYNONYMS[name])}
_DESCRIBING = {"kind", "profile", "quantity", "length_mm", "grade"}


def member_layout(judge: Judge) -> Layout:
    """Beside its own columns, a list may give any fact that some kind of member has."""
    columns = {name: Column(name, "number", "mm") for name in _SIZES}
    of_kinds = {name for kind in judge.kinds.values() for name in kind.facts} - _OWN_NAMES - {"steel"}
    for name, fact in judge.facts.items():
        if name in of_kinds:
            columns[name] = Column(name, "number", fact.unit) if fact.type in ("number", "whole") else Column(name)
    return Layout("members", ("mark",), (*_OWN_COLUMNS, *columns.values()))


def _whole(row: Row, column: str) -> int | None:
    if (text := row.cells.get(column)) is None:
        return None
    if not (text.isascii() and text.isdigit() and len(text) < 8 and 1 <= int(text) <= MOST_PIECES):
        cause = _("“{text}” must be a whole number from 1 to {most}.").format(text=text[:60], most=MOST_PIECES)
        raise Refused(cause, column=column)
    return int(text)


def _kind(row: Row, kinds: Mapping[str, str]) -> str:
    text = row.cells.get("kind", "other")
    # A mistyped key such as falsework-girdr must not pass for everyday words.
    misspelt = "-" in text and text.partition("-")[0].casefold() in {
        key.partition("-")[0] for key in kinds.values() if "-" in key
    }
    if kind := kinds.get(header_key(text)) or ("" if misspelt else kind_named(text)):
        return kind
    cause = _("“{text}” is not one of: {choices}.").format(text=text[:60], choices=", ".join(KINDS))
    raise Refused(cause + suggestion(text, kinds.values()), column="kind")


def _position(row: Row, end: str) -> Position | None:
    x, y, z = (row.cells.get(f"{end}{axis}_m") for axis in "xyz")
    if x is y is z is None:
        return None
    if x is None or y is None or z is None:
        raise Refused(_("A position needs all three of x, y and z."), column=f"{end}x_m")
    return float(x), float(y), float(z)


def _member(row: Row, kinds: Mapping[str, str]) -> MemberRecord:
    cells = row.cells
    if "mark" not in cells:
        raise Refused(_("The mark is missing."), column="mark")
    for name in ("length_mm", *_SIZES):
        if name in cells and Decimal(cells[name]) <= 0:
            raise Refused(_("{text} must be more than zero.").format(text=cells[name]), column=name)
    quantity, piece = _whole(row, "quantity") or 1, _whole(row, "piece")
    if quantity > 1 and (piece or "guid" in cells or "x_m" in cells):
        raise Refused(_("A row with a piece number, GUID or position stands for one piece."), column="quantity")
    return MemberRecord(
        cells["mark"],
        quantity,
        _kind(row, kinds),
        cells.get("profile", ""),
        cells.get("grade", ""),
        Decimal(cells["length_mm"]) if "length_mm" in cells else None,
        section=cells.get("section", ""),
        storey=cells.get("storey", ""),
        position_m=_position(row, ""),
        end_m=_position(row, "end_"),
        guid=cells.get("guid", ""),
        heat=cells.get("heat", ""),
        facts={name: text for name, text in cells.items() if name not in _OWN_NAMES},
        piece=piece,
        row=row.number,
    )


def _is_total(row: Row) -> bool:
    return any(is_total(row.cells.get(name, "")) for name in ("mark", "kind", "profile"))


def members_of(table: Table, judge: Judge) -> list[MemberRecord]:
    """The members of a table opened with `member_layout`; refuses it with every bad row."""
    if not _DESCRIBING.intersection(table.columns):
        cause = _("A member list needs, beside the mark, one of these columns: {columns}.")
        raise Refused(cause.format(columns=", ".join(sorted(_DESCRIBING))), file=table.name)
    if measured := [title for title in table.ignored if header_key(title) in _OF_READINGS]:
        cause = _("A member list has no such column, and a table of readings needs mark, rule and value.")
        raise Refused(cause, file=table.name, column=measured[0])
    kinds = {
        header_key(word): key for key, kind in judge.kinds.items() for word in (kind.title.en, kind.title.uk) if word
    }
    kinds |= {header_key(key): key for key in judge.kinds}
    members = []
    for row in table.rows():
        try:
            members += [] if _is_total(row) else [_member(row, kinds)]
        except Refused as refusal:
            table.problems += refusal.at(table.file_of(row), row.number)
    if sum(member.quantity for member in members) > MOST_PIECES:
        table.problems.append(Problem(_("The list has more than {most} pieces.").format(most=MOST_PIECES), table.name))
    table.require_clean()
    if not members:
        raise Refused(_("The table has a header but no rows."), file=table.name)
    return members

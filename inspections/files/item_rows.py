"""Gathers the rows of a table by weld or joint: by mark, piece and item."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from inspections.files import limits
from inspections.files.tables import Row, Table
from tolerances.engine.spelling import item_key, mark_key
from tolerances.errors import Problem, Refused
from tolerances.words import gettext as _


@dataclass
class ItemRows:
    mark: str
    piece: str
    item: str
    rows: list[Row] = field(default_factory=list)
    # What the rows say of the weld or joint itself. One row may say it for all.
    facts: dict[str, str] = field(default_factory=dict)

    @property
    def names(self) -> dict[str, str]:
        return {"mark": self.mark, "piece": self.piece, "item": self.item}


@contextmanager
def noting(problems: list[Problem], table: Table, row: Row) -> Iterator[None]:
    """Notes a refusal under its row and goes on, so that every bad row is named at once."""
    try:
        yield
    except Refused as refusal:
        problems += refusal.at(table.file_of(row), row.number)
        if len(problems) >= limits.PROBLEMS:
            raise Refused(problems) from None


def filled_cells(row: Row, names: Collection[str]) -> dict[str, str]:
    for name in names:
        if name not in row.cells:
            raise Refused(_("This cell is empty."), column=name)
    return row.cells


def gather(
    table: Table, facts: Collection[str], spell: Callable[[str, str], str], problems: list[Problem]
) -> list[ItemRows]:
    """In the order of their first rows. Rows that disagree about a fact are noted and left out."""
    groups: dict[tuple[str, str, str], ItemRows] = {}
    said_in: dict[tuple[int, str], int] = {}
    spelt: dict[tuple[str, str], str] = {}
    for row in table.rows():
        with noting(problems, table, row):
            mark, piece, item = (row.cells.get(name, "") for name in ("mark", "piece", "item"))
            if not mark:
                raise Refused(_("The mark is missing."), column="mark")
            key = (mark_key(mark), piece.lstrip("0") or piece, item_key(item))
            group = groups.get(key) or groups.setdefault(key, ItemRows(mark, piece, item))
            for name, text in row.cells.items():
                if name not in facts:
                    continue
                value = spelt.get((name, text)) or spelt.setdefault((name, text), spell(name, text))
                first = said_in.setdefault((id(group), name), row.number)
                if group.facts.setdefault(name, value) != value:
                    cause = _("This row gives {value}, but row {row} gives {other} for the same weld or joint.")
                    raise Refused(cause.format(value=value, row=first, other=group.facts[name]), column=name)
            group.rows.append(row)
    return [group for group in groups.values() if group.rows]


def occasions(group: ItemRows, heading: Collection[str]) -> list[tuple[dict[str, str], list[Row]]]:
    """The rows by examination or check, earliest first. Where there is only one, a cell filled once holds for all."""
    filled = {name: {row.cells[name] for row in group.rows if name in row.cells} for name in heading}
    if all(len(values) < 2 for values in filled.values()):
        return [({name: values.pop() for name, values in filled.items() if values}, group.rows)]
    by_heading: dict[tuple[tuple[str, str], ...], list[Row]] = {}
    for row in group.rows:
        by_heading.setdefault(tuple((name, row.cells[name]) for name in heading if name in row.cells), []).append(row)
    found = [(dict(cells), rows) for cells, rows in by_heading.items()]
    return sorted(found, key=lambda occasion: occasion[0].get("date", "~"))

"""A table as callers see it: a layout, and a stream of clean rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path

from inspections.files import limits
from inspections.files.tables.cells import CellReader
from inspections.files.tables.formats import sheets_of
from inspections.files.tables.headers import Header, Match, NoHeader, UnknownColumns, Vocabulary, find_header, nearness
from inspections.files.tables.layouts import Layout
from inspections.files.tables.sheets import Line, Sheet
from tolerances.errors import Problem, Refused
from tolerances.words import gettext as _

_HEAD_ROWS = 60
_EXCEL_COLUMNS = 16_384  # which Excel may pad a CSV row to
_REMEMBERED_CELLS = 4096
_NO_UNITS: Mapping[str, str] = {}


@dataclass(slots=True)
class Row:
    """`cells` holds the known columns that are not blank. `sheet` is named only if the table spans several."""

    number: int
    cells: dict[str, str]
    units: Mapping[str, str]
    sheet: str = ""


@dataclass(frozen=True, slots=True)
class _Part:
    sheet: Sheet
    header: Header
    head: list[Line]


def _place(file: str, sheet: str) -> str:
    return f"{file} [{sheet}]" if sheet else file


def _may_be_split_number(cells: list[str]) -> bool:
    return any(left.lstrip("+-−").isdigit() and right.isdigit() for left, right in pairwise(cells))


class Table:
    """Every sheet of a file that has one layout. `skipped_sheets` names those of another kind, or a column short."""

    def __init__(self, name: str, parts: list[_Part], skipped_sheets: list[str]) -> None:
        self.name = name
        self.layout = parts[0].header.vocabulary.layout
        self.columns = tuple(dict.fromkeys(column for part in parts for column in part.header.names))
        self.ignored = tuple(dict.fromkeys(title for part in parts for title in part.header.unmatched))
        self.headers = tuple(dict.fromkeys(title for part in parts for title in part.header.titles if title))
        self.wide = any(part.header.checks for part in parts)
        self.skipped_sheets = skipped_sheets
        self.estimated_rows = sum(
            max(1, part.sheet.estimated_rows - 1) * max(1, len(part.header.checks)) for part in parts
        )
        self.problems: list[Problem] = []
        self._parts = parts
        self._reported: set[Problem] = set()
        self._cells = CellReader(self._cells_of, semicolons=parts[0].sheet.delimiter == ";")

    def file_of(self, row: Row) -> str:
        """The file, and where it matters the sheet, to name in a problem with this row."""
        return _place(self.name, row.sheet)

    def rows(self) -> Iterator[Row]:
        """A row with a bad cell is left out, and its problem is added to `problems`, once however often it is read."""
        for part in self._parts:
            yield from self._rows_of(part, part.sheet.name if len(self._parts) > 1 else "")

    def require_clean(self, more: Sequence[Problem] = ()) -> None:
        """After the rows were read: refuses the table if any was bad, naming them in the order of the file."""
        if self.problems or more:
            raise Refused(
                sorted(dict.fromkeys([*self.problems, *more]), key=lambda problem: (problem.file, problem.row or 0))
            )

    def _cells_of(self, types: tuple[str, ...]) -> Iterator[str]:
        for part in self._parts:
            indexes = [match.index for match in part.header.matches if match.column.type in types]
            for number, cells in part.sheet.lines():
                if number > part.header.last_row:
                    yield from (cells[index] for index in indexes if index < len(cells) and cells[index])

    def _report(self, cause: str, sheet: str, row: int, column: str = "") -> None:
        problem = Problem(cause, _place(self.name, sheet), row, column)
        if problem not in self._reported:
            self._reported.add(problem)
            self.problems.append(problem)
        if len(self._reported) >= limits.PROBLEMS:
            cause = _("Reading stopped after {most} problems.").format(most=limits.PROBLEMS)
            raise Refused([*self.problems, Problem(cause, self.name)])

    def _data_lines(self, part: _Part, sheet: str) -> Iterator[Line]:
        """The lines under the header, padded to its width, without those whose cells have slipped sideways."""
        header, delimiter = part.header, part.sheet.delimiter
        width = len(header.titles)
        sample = [cells for number, cells in part.head if number > header.last_row]
        innocent_widths = {len(cells) for cells in sample if not _may_be_split_number(cells)}
        short = full = last = 0
        for number, cells in part.sheet.lines():
            if number <= header.last_row or cells == header.cells or not any(cells):
                continue
            if len(cells) < width:
                short, last = short + 1, number
                cells += [""] * (width - len(cells))
            else:
                full, last = full + 1, 0
                if delimiter and len(cells) > width:
                    split = delimiter == "," and len(cells) not in innocent_widths and _may_be_split_number(cells)
                    if split or any(map(str.strip, cells[width:])):
                        cause = _("The row has more cells than the header. Is a decimal comma outside quotation marks?")
                        self._report(cause, sheet, number)
                        continue
            yield number, cells
        if part.sheet.open_ended and last and short == 1 and full:
            self._report(_("The last row stops short of the last column. The file seems cut off."), sheet, last)

    def _rows_of(self, part: _Part, sheet: str) -> Iterator[Row]:
        # Most cells repeat within their column, so each column remembers what it has read.
        plan: list[tuple[int, str, Match, dict[str, tuple[str, str]]]] = [
            (match.index, f"{match.check} {match.column.name}".lstrip(), match, {}) for match in part.header.matches
        ]
        checks = part.header.checks
        for number, line in self._data_lines(part, sheet):
            cells, units, good = {}, _NO_UNITS, True
            for index, name, match, remembered in plan:
                if not (cell := line[index]):
                    continue
                key = cell if type(cell) is str else f"\0{type(cell).__name__}{cell}"
                if (read := remembered.get(key)) is None:
                    try:
                        read = self._cells.read(cell, match)
                    except Refused as refusal:
                        self._report(str(refusal), sheet, number, match.header)
                        good = False
                        continue
                    if len(remembered) < _REMEMBERED_CELLS:
                        remembered[key] = read
                if read[0]:
                    cells[name] = read[0]
                    if read[1]:
                        units = {**units, name: read[1]}
            if good and cells:
                row = Row(number, cells, units, sheet)
                if checks:
                    yield from _row_per_check(row, checks)
                else:
                    yield row


def _row_per_check(row: Row, checks: list[str]) -> Iterator[Row]:
    """An empty cell gives a row without a value: the check was not measured, which is never a pass."""
    own = {f"{check} {name}" for check in checks for name in ("value", "design")}
    shared_cells = {name: text for name, text in row.cells.items() if name not in own}
    shared_units = {name: unit for name, unit in row.units.items() if name not in own}
    for check in checks:
        cells, units = {**shared_cells, "rule": check}, dict(shared_units)
        for name in ("value", "design"):
            if (key := f"{check} {name}") in row.cells:
                cells[name] = row.cells[key]
            if key in row.units:
                units[name] = row.units[key]
        yield Row(row.number, cells, units, row.sheet)


def _part(sheet: Sheet, name: str, vocabularies: list[Vocabulary]) -> _Part | None:
    head: list[Line] = []
    try:
        head.extend(islice((line for line in sheet.lines() if any(map(str.strip, line[1]))), _HEAD_ROWS))
    except Refused:
        if not head:  # otherwise the fault is met again, and named, when the rows are read
            raise
    if any(len(cells) > _EXCEL_COLUMNS or any(cells[limits.COLUMNS :]) for _number, cells in head):
        raise limits.too_many_columns(name)
    header = find_header(vocabularies, head)
    return _Part(sheet, header, head) if header else None


def _candidates(path: Path, name: str, vocabularies: list[Vocabulary]) -> list[_Part]:
    parts, refusals = [], []
    for sheet in sheets_of(path, name):
        try:
            part = _part(sheet, name, vocabularies)
        except Refused as refusal:
            if not sheet.delimiter:
                raise
            refusals.append(refusal)  # the wrong delimiter makes nonsense of quotation marks
            continue
        if part and sheet.delimiter and not part.header.missing and len(part.header.titles) > 1:
            return [part]
        parts += [part] if part else []
    if not parts:
        raise refusals[0] if refusals else Refused(_("The file is empty."), file=name)
    return [max(parts, key=lambda part: nearness(part.header))] if parts[0].sheet.delimiter else parts


def open_table(
    path: Path, layouts: Sequence[Layout], *, name: str | None = None, mapping: Mapping[str, str] | None = None
) -> Table:
    """The file as the first of `layouts` whose required columns it has.

    `mapping` takes a header of the file to a column's or a check's name, or to "" to have it ignored.
    """
    name = name or path.name
    vocabularies = [Vocabulary(layout, mapping or {}) for layout in layouts]
    parts = _candidates(path, name, vocabularies)
    fitting = [part for part in parts if not part.header.missing]
    fitting = [part for part in fitting if not part.sheet.hidden] or fitting
    # Of our own workbook, only the sheet with rule ids holds the readings; others repeat some for people.
    exact = {part.header.vocabulary for part in fitting if not part.header.has_stand_ins}
    fitting = [part for part in fitting if not (part.header.has_stand_ins and part.header.vocabulary in exact)]
    if any(len(part.header.matches) > 1 for part in parts):  # a cover sheet with a lone "Mark" is no table
        fitting = [part for part in fitting if len(part.header.matches) > 1]
    if fitting:
        vocabulary = min((part.header.vocabulary for part in fitting), key=vocabularies.index)
        chosen = [part for part in fitting if part.header.vocabulary is vocabulary]
    else:
        chosen = [max(parts, key=lambda part: nearness(part.header))]
        if len(chosen[0].header.missing) == len(chosen[0].header.vocabulary.layout.required):
            wanted = "; ".join(", ".join(layout.required) for layout in layouts)
            cause = _("No header row was found. The table needs one of these sets of columns: {wanted}.")
            raise NoHeader([Problem(cause.format(wanted=wanted), name)], filter(None, chosen[0].header.titles))
    # A sheet that is one column short of a table must not drop out unnoticed.
    alike = (part for part in parts if part.header.vocabulary is chosen[0].header.vocabulary and part not in chosen)
    short = [part for part in alike if part.header.is_one_short and not part.sheet.hidden]
    for part in (*chosen, *(part for part in short if part.header.has_misspelt_required)):
        if problems := part.header.problems(_place(name, part.sheet.name if len(parts) > 1 else ""), vocabularies):
            raise UnknownColumns(problems, filter(None, part.header.titles))
    return Table(name, chosen, [part.sheet.name for part in (*fitting, *short) if part not in chosen])

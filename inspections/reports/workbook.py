"""One look for every workbook: typed cells, frozen headers, filters, A4 print set-up. Text always stays text."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal, NamedTuple

import xlsxwriter
from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from inspections.models.projects import Project
from inspections.reports.worksheet import RememberingWorksheet
from tolerances.engine.numbers import places_of

A4 = 9
HEADER_ROW = 2
MAX_ROWS = 1_048_576
MAX_CHARACTERS = 32_767
LINE_POINTS, MAX_ROW_POINTS = 13, 409
REMEMBERED_HEIGHTS = 5000
INK, RULE, HEADER_FILL, INPUT_FILL = "#1F2937", "#C8CDD4", "#1F3A5F", "#FFFBE6"
_GOOD, _BAD, _DOUBT, _OPEN = ("#DCF2E3", "#14532D"), ("#FBDCDC", "#8F1414"), ("#FDF0CD", "#713F12"), ("#E8EBEF", INK)
# Fill and ink by verdict, status or state.
TONES = {
    "pass": _GOOD,
    "passed": _GOOD,
    "closed": _GOOD,
    "fail": _BAD,
    "failed": _BAD,
    "open": _BAD,
    "undecided": _DOUBT,
}


class Column(NamedTuple):
    """A "status" cell is `(status, words)`. A "number" is a Decimal, int or float, or else text."""

    title: str
    width: float = 12
    type: Literal["text", "wrap", "number", "date", "time", "status"] = "text"
    typed_in: bool = False  # people fill it in
    hidden: bool = False


Writer = Callable[[int, int, Any], object]


@lru_cache(maxsize=4096)
def _wrapped_lines(text: str, width: int) -> int:
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, -1
        for length in map(len, paragraph.split(" ")):
            used += length + 1
            if used > width:
                lines, used = lines + (length + width - 1) // width - (used == length), length % width
    return lines


def _lines(cell: Any, width: int) -> int:
    """LibreOffice does not fit the rows of a long sheet to their text, so their heights are written out."""
    text = str(cell[1] if isinstance(cell, tuple) else cell or "")
    return 1 if len(text) <= width and "\n" not in text else _wrapped_lines(text, width + width // 10)


class Workbook:
    def __init__(self, project: Project, xlsx: xlsxwriter.Workbook, dated: datetime | None = None) -> None:
        self.project, self.xlsx, self.dated = project, xlsx, dated
        self._formats: dict[tuple[tuple[str, Any], ...], Format] = {}
        self._date = "dd.mm.yyyy" if get_language() == "uk" else "yyyy-mm-dd"

    def format(self, **properties: Any) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.xlsx.add_format({"font_color": INK, "valign": "top", **properties})
        return self._formats[key]

    def cell_format(self, **properties: Any) -> Format:
        return self.format(**{"border": 1, "border_color": RULE, "font_size": 10, **properties})

    def header_format(self) -> Format:
        return self.cell_format(bold=True, bg_color=HEADER_FILL, font_color="#FFFFFF", text_wrap=True, valign="vcenter")

    def tone_format(self, status: str, **properties: Any) -> Format:
        fill, ink = TONES.get(status, _OPEN)
        return self.cell_format(bold=True, bg_color=fill, font_color=ink, text_wrap=True, **properties)

    def date_format(self, *, with_time: bool = False, **properties: Any) -> Format:
        pattern = self._date + (" hh:mm" if with_time else "")
        return self.cell_format(**{"num_format": pattern, "align": "left", **properties})

    def sheet(self, name: str, *, landscape: bool = True) -> Worksheet:
        """Rows must be written from the top down: each is flushed to disk when the next begins."""
        sheet = self.xlsx.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", name)[:31].strip("' "), RememberingWorksheet)
        sheet.set_paper(A4)
        if landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.hide_gridlines(2)
        made_up = f" · {_('Made-up demo data')}" if self.project.made_up else ""
        page = _("Page {page} of {pages}").format(page="&P", pages="&N")
        # In the footer and not in a cell: the same records give the same cells.
        moment = self.dated and date_format(self.dated.astimezone(self.project.zone), "SHORT_DATETIME_FORMAT")
        as_of = " · " + _("records as of {moment}").format(moment=moment) if moment else ""
        sheet.set_footer(f"&L&8 {self.project.code}{made_up}{as_of}&C&8 &A&R&8 {page}")
        return sheet

    def text(self, sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
        text = text[:MAX_CHARACTERS]
        # XlsxWriter would pass text of this shape through as rich-text markup.
        sheet.write_string(row, column, f"{text} " if text[-4:] == "</r>" else text, style)

    def merged(self, sheet: Worksheet, row: int, columns: tuple[int, int], text: str, style: Format) -> None:
        sheet.merge_range(row, columns[0], row, columns[1], "", style)
        self.text(sheet, row, columns[0], text, style)

    def table(self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]], *, note: str = "") -> int:
        """A sheet with one table, continued on another past Excel's last row. Gives the number of rows."""
        sheet, writers = self._table_sheet(name, name, columns, note)
        wrapping = [(index, int(c.width)) for index, c in enumerate(columns) if c.type in ("wrap", "status")]
        row = HEADER_ROW
        count = 0
        for count, cells in enumerate(rows, 1):
            if row == MAX_ROWS - 1:
                sheet.autofilter(HEADER_ROW, 0, row, len(columns) - 1)
                sheet, writers = self._table_sheet(
                    f"{name[:26]} ({count // (MAX_ROWS - HEADER_ROW - 1) + 1})", name, columns, note
                )
                row = HEADER_ROW
            row += 1
            if (
                lines := max(
                    (_lines(cells[index], width) for index, width in wrapping if index < len(cells)), default=1
                )
            ) > 1:
                sheet.set_row(row, min(MAX_ROW_POINTS, 2 + lines * LINE_POINTS))
            if row > REMEMBERED_HEIGHTS:
                sheet.forget_height(row - 2)
            for index, value in enumerate(cells):
                writers[index](row, index, value)
        if count:
            sheet.autofilter(HEADER_ROW, 0, row, len(columns) - 1)
        else:
            sheet.write_string(row + 1, 0, _("None."), self.format(italic=True))
        return count

    def _table_sheet(
        self, name: str, title: str, columns: Sequence[Column], note: str
    ) -> tuple[Worksheet, list[Writer]]:
        sheet = self.sheet(name)
        for index, column in enumerate(columns):
            # Wide enough for the header's longest word, which differs by language.
            width = max([column.width, *(1 + 1.05 * len(word) for word in column.title.split())])
            sheet.set_column(index, index, width, None, {"hidden": column.hidden})
        self.text(sheet, 0, 0, f"{title} · {self.project}", self.format(bold=True, font_size=14))
        self.text(sheet, 1, 0, note, self.format(italic=True, font_size=9))
        lines = max(
            _lines(column.title, max([int(column.width) - 1, *map(len, column.title.split())])) for column in columns
        )
        sheet.set_row(HEADER_ROW, 4 + max(2, lines) * LINE_POINTS)
        for index, column in enumerate(columns):
            sheet.write_string(HEADER_ROW, index, column.title, self.header_format())
        sheet.freeze_panes(HEADER_ROW + 1, 1)
        sheet.repeat_rows(HEADER_ROW)
        return sheet, [self._writer(sheet, column) for column in columns]

    def _writer(self, sheet: Worksheet, column: Column) -> Writer:
        fill = {"bg_color": INPUT_FILL} if column.typed_in else {}
        wrap = {"text_wrap": True} if column.type == "wrap" else {}
        fill |= {"align": "center"} if column.type == "number" else {}
        # A text format keeps Excel from turning the mark 0101 into 101 when the cell is edited.
        plain = self.cell_format(**fill, **wrap, **({"num_format": "@"} if column.type == "text" else {}))
        dated = self.date_format(with_time=column.type == "time", **fill)
        blank, zone = dated if column.type in ("date", "time") else plain, self.project.zone
        toned = cache(self.tone_format)

        def write(row: int, index: int, value: Any) -> None:
            if value is None or value == "":
                sheet.write_blank(row, index, None, blank)
            elif type(value) is str:
                self.text(sheet, row, index, value, plain)
            elif isinstance(value, Decimal):
                # Excel's general format would round a long number, perhaps onto its limit.
                places = places_of(value)
                style = self.cell_format(num_format=f"0.{'0' * places}", **fill) if places > 3 else plain
                sheet.write_number(row, index, float(value), style)
            elif isinstance(value, int | float):
                sheet.write_number(row, index, value, plain)
            elif isinstance(value, tuple):
                self.text(sheet, row, index, str(value[1]), toned(value[0]))
            elif isinstance(value, datetime):
                sheet.write_datetime(row, index, value.astimezone(zone).replace(tzinfo=None), dated)
            elif isinstance(value, date):
                sheet.write_datetime(row, index, value, dated)
            else:
                self.text(sheet, row, index, str(value), plain)

        return write


@contextmanager
def workbook(project: Project, path: Path, title: str, *, dated: datetime | None = None) -> Iterator[Workbook]:
    with TemporaryDirectory() as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "strings_to_formulas": False, "strings_to_urls": False}
        with xlsxwriter.Workbook(str(path), options) as xlsx:
            xlsx.set_properties({"title": f"{title} {project.code}", **({"created": dated} if dated else {})})
            yield Workbook(project, xlsx, dated)

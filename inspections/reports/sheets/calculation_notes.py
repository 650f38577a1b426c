"""The calculation notes, one after another on one sheet, each from a new page."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from xlsxwriter.format import Format

from inspections.drawing.utilisation_plot import CURVE, LIMIT, plot_of
from inspections.models.design import Recheck
from inspections.reports.acceptance import Report, sheets
from inspections.reports.sheets.nonconformances import agreed, of_pieces
from inspections.reports.workbook import Workbook
from inspections.services.nonconformances.wording import note_heading, signatures
from tolerances.strength import notes

_WIDTHS = (28, 46, 14, 14, 16)
# A plot's figures stand beside it, outside the print area.
_DATA_COLUMN = len(_WIDTHS) + 1
_PLOT_ROWS = 20
MOST_UNSIGNED_NOTES = 100


class _NoteSheet:
    def __init__(self, book: Workbook) -> None:
        self.book, self.sheet, self.row = book, book.sheet(_("Calculation notes"), landscape=False), 0
        for index, width in enumerate(_WIDTHS):
            self.sheet.set_column(index, index, width)

    def _fit(self, cells: Sequence[str], widths: Sequence[float]) -> None:
        lines = max(
            sum(math.ceil(len(line) * 1.05 / width) or 1 for line in text.split("\n"))
            for text, width in zip(cells, widths, strict=False)
        )
        self.sheet.set_row(self.row, min(409, 13.5 * lines + 4))

    def line(self, text: str, style: Format | None = None) -> None:
        self._fit([text], [sum(_WIDTHS)])
        self.book.merged(
            self.sheet, self.row, (0, len(_WIDTHS) - 1), text, style or self.book.format(text_wrap=True, font_size=10)
        )
        self.row += 1

    def cells(self, cells: Sequence[str], style: Format) -> None:
        self._fit(cells, _WIDTHS)
        for index, text in enumerate(cells):
            self.book.text(self.sheet, self.row, index, text, style)
        self.row += 1

    def table(self, table: notes.Table) -> None:
        self.row += 1
        self.line(table.title, self.book.format(bold=True))
        self.cells(table.columns, self.book.header_format())
        for index, cells in enumerate(table.rows):
            self.cells(cells, self.book.cell_format(text_wrap=True, bold=index in table.marked))

    def plot(self, finding: dict[str, Any]) -> None:
        plot = plot_of(finding)
        lines: list[tuple[str, str, Sequence[Any]]] = [
            (_("Utilisation"), CURVE, plot.points),
            ("U = 1", LIMIT, [(plot.x_ticks[0], 1), (plot.x_ticks[-1], 1)]),
            *((each.label, each.colour, [(each.at, 0), (each.at, plot.y_ticks[-1])]) for each in plot.markers),
        ]
        # Two rows for each line, its x above its y: rows can only be written from the top down.
        chart = self.book.xlsx.add_chart({"type": "scatter", "subtype": "straight"})
        for index, (name, colour, points) in enumerate(lines):
            row, spans = self.row + 2 * index, []
            for axis in (0, 1):
                self.sheet.write_row(
                    row + axis,
                    _DATA_COLUMN,
                    [point[axis] for point in points],
                    self.book.format(font_size=8, font_color="#9AA3AF"),
                )
                spans.append([self.sheet.name, row + axis, _DATA_COLUMN, row + axis, _DATA_COLUMN + len(points) - 1])
            style = {"color": colour, "width": 1.25 if index else 2.25, "dash_type": "dash" if index > 1 else "solid"}
            chart.add_series({"name": name, "categories": spans[0], "values": spans[1], "line": style})
        grid = {"visible": True, "line": {"color": "#DFE3E8"}}
        chart.set_x_axis({"name": plot.x_title, "min": plot.x_ticks[0], "max": plot.x_ticks[-1]})
        chart.set_y_axis({"name": _("Utilisation"), "min": 0, "max": plot.y_ticks[-1], "major_gridlines": grid})
        chart.set_size({"width": 820, "height": 20 * _PLOT_ROWS - 10})
        self.sheet.insert_chart(self.row, 0, chart)
        self.row += _PLOT_ROWS

    def part(self, part: notes.Part) -> None:
        self.row += 1
        heading = " · ".join(filter(None, [_(part["title"]), part["item"], part["standard"]]))
        self.line(f"{heading}: {notes.verdict_text(part['verdict'])}", self.book.tone_format(part["verdict"]))
        warnings = [_("Warning: {text}").format(text=notes.sentence(each)) for each in part["built"]["warnings"]]
        source = part["document"] and _("Design data from: {document}").format(document=part["document"])
        for text in filter(None, [*notes.conclusion(part), *warnings, source]):
            self.line(text)
        for each in part["findings"]:
            self.line(
                " ".join(
                    [
                        f"{each['label']}:",
                        each["model"] and _(each["model"]),
                        notes.carried_text(each) if each["curve"] else "",
                    ]
                )
            )
            if each["curve"]:
                self.plot(each)
        for table in notes.tables(part):
            self.table(table)

    def note(self, recheck: Recheck) -> None:
        self.line(str(recheck), self.book.format(bold=True, font_size=13))
        for label, text in note_heading(recheck):
            self.line(f"{label}: {text}")
        for text in signatures(recheck):
            self.line(text)
        for part in recheck.parts:
            self.part(part)
        self.line(notes.caveat(), self.book.format(text_wrap=True, italic=True, font_size=9))
        self.row += 1


def write_calculation_notes(book: Workbook, piece_ids: Collection[int] | None = None) -> None:
    """Every note on which an acceptance rests, and the current ones of other pieces up to a limit."""
    found = of_pieces(book.project, piece_ids)
    signed = Q(pk__in=agreed(found).filter(decision__recheck__isnull=False).values("decision__recheck"))
    rechecks = Recheck.objects.filter(project=book.project).select_related("piece", "project").order_by("pk")
    current = rechecks.filter(stale=False, piece__in=found.values("piece"), piece__removed=False).exclude(signed)
    others = list(current.values_list("pk", flat=True))
    chosen = rechecks.filter(signed | Q(pk__in=others[:MOST_UNSIGNED_NOTES]))
    if not chosen.exists():
        return
    writer, breaks = _NoteSheet(book), []
    for recheck in chosen.iterator(20):
        breaks.append(writer.row)
        writer.note(recheck)
    if len(others) > MOST_UNSIGNED_NOTES:
        writer.line(
            _("Further notes, on which no acceptance rests, are in the admin: {count}.").format(
                count=len(others) - MOST_UNSIGNED_NOTES
            )
        )
    writer.sheet.set_h_pagebreaks(breaks[1:])
    writer.sheet.print_area(0, 0, writer.row, len(_WIDTHS) - 1)


@sheets.add(24)
def calculation_notes_sheet(report: Report) -> None:
    write_calculation_notes(report.book)

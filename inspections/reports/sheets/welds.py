"""The weld log, the strips of the welds that were rejected, and the testing summary."""

import io
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.drawing.weld_strip import HEIGHT, PAINTS, WIDTH, Strip, legend
from inspections.models.connections import Outcome
from inspections.models.readings import Verdict
from inspections.models.welds import Examination, Method, Repair, Weld
from inspections.reports.acceptance import Report, sheets
from inspections.reports.workbook import Column, Workbook
from inspections.services import bulk, connections
from inspections.services.welds.register import defects_of, stretch_of, whole_of
from inspections.services.welds.state import state_of, where
from inspections.services.welds.testing import Tally, summarise_testing

MOST_STRIPS = 300
STRIPS_A_PAGE = 3
_STRIP_COLUMNS, _COLUMN_PX, _LINE_CHARACTERS = 6, 168, 165


def number(text: str) -> Decimal | None:
    return Decimal(text) if text else None


def outcome_cell(status: str) -> tuple[str, str]:
    return Outcome(status).tone, str(Outcome(status).label)


def in_order(connections: QuerySet) -> QuerySet:
    return connections.select_related("piece").order_by("piece__mark_key", "piece__number", "item")


def _record_line(weld: Weld, record: Examination | Repair) -> str:
    if isinstance(record, Repair):
        parts = [_("Repair"), where(record.stretches or [whole_of(weld)]), record.welder, record.consumable_batch]
    else:
        seen = where([stretch_of(record, whole_of(weld))])
        parts = [str(Method(record.method).label), seen, record.inspector_name, str(Verdict(record.verdict).label)]
    return ", ".join(filter(None, [record.shown_day, *parts]))


def _make_up(weld: Weld) -> str:
    """One cell for what nobody filters by, so that the log prints legibly on A4."""
    sizes = (("kf", weld.leg_mm), ("a", weld.throat_mm), ("t", weld.thickness_mm))
    kinds = (weld.get_joint_type_display(), weld.get_weld_type_display(), weld.judged_facts.get("steel"))
    return ", ".join([*map(str, filter(None, kinds)), *(f"{symbol}={size}" for symbol, size in sizes if size)])


def _log_rows(welds: QuerySet[Weld]) -> Iterator[list[Any]]:
    for batch in bulk.batches(in_order(welds).iterator(), 500):
        current = {"weld__in": [weld.pk for weld in batch], "replaced": False, "void": False}
        examinations = Examination.objects.filter(**current).defer("defects", "snapshot", "basis")
        records = connections.grouped([*examinations, *Repair.objects.filter(**current)], "weld_id")
        for weld in batch:
            own = sorted(records.get(weld.pk, ()), key=lambda record: (record.inspected_at, record.line_id))
            remarks = [_("Removed from the drawings")] * weld.removed + state_of(weld).sentences
            remarks += [_("Provisional limit")] * bool(weld.provisional_rules)
            yield [
                *(weld.piece.mark, weld.piece.number, weld.item),
                *(_make_up(weld), number(weld.length_mm)),
                ", ".join(filter(None, (str(weld.get_process_display()), weld.position, weld.procedure))),
                *(weld.welder, weld.welded_on, weld.consumable_batch),
                "\n".join(_record_line(weld, record) for record in own),  # type: ignore[arg-type]
                outcome_cell(weld.status),
                ". ".join(remarks),
            ]


def write_weld_log(book: Workbook, welds: QuerySet[Weld]) -> None:
    columns = [
        *(Column(_("Mark"), 8, "wrap"), Column(_("Piece"), 6, "number"), Column(_("Weld"), 10, "wrap")),
        *(Column(_("Type, steel, sizes"), 17, "wrap"), Column(_("Length, mm"), 8, "number")),
        *(Column(_("Process, position, procedure"), 14, "wrap"), Column(_("Welder"), 8, "wrap")),
        *(Column(_("Welded on"), 11, "date"), Column(_("Consumable batch"), 10, "wrap")),
        *(Column(_("Examinations and repairs"), 30, "wrap"), Column(_("Status"), 12, "status")),
        Column(_("Explanation"), 38, "wrap"),
    ]
    note = _("Sizes in mm: kf is the fillet's leg, a the throat, t the thickness of the steel.")
    book.table(_("Weld log"), columns, _log_rows(welds), note=note)


def _strips(welds: QuerySet[Weld]) -> Iterator[tuple[str, tuple[str, str], Strip, str]]:
    """A weld that stands rejected as it is now; one that was mended as its last rejection found it."""
    failed = in_order(welds).exclude(failure=[])
    for weld in [
        *failed.filter(status=Outcome.REJECTED)[:MOST_STRIPS],
        *failed.exclude(status=Outcome.REJECTED)[:MOST_STRIPS],
    ]:
        state, length = state_of(weld), number(weld.length_mm)
        if weld.status == Outcome.REJECTED:
            strip, title = Strip(length, state.defects, state.judgement, state.tested, state.repaired), str(weld)
        else:
            found = Examination.objects.get(pk=weld.failure[0])
            strip = Strip(length, defects_of(found), found.judgement)
            title = _("{weld}, as found on {day}").format(weld=weld, day=found.shown_day)
        yield title, outcome_cell(weld.status), strip, strip.judgement.reason if strip.judgement else ""


def write_weld_strips(book: Workbook, welds: QuerySet[Weld]) -> None:
    count = welds.exclude(failure=[]).count()
    if not count:
        return
    sheet, last = book.sheet(_("Rejected welds")), _STRIP_COLUMNS - 1
    sheet.set_column_pixels(0, last, _COLUMN_PX)
    book.text(sheet, 0, 0, f"{_('Rejected welds')} · {book.project}", book.format(bold=True, font_size=14))
    sheet.set_row(1, 28)
    for column, (paint, label) in enumerate(legend().items()):
        fill, outline = PAINTS[paint]
        colours = {
            "bg_color": fill or "#FFFFFF",
            **({"border_color": outline} if outline else {"font_color": "#FFFFFF"}),
        }
        book.text(sheet, 1, column, label, book.cell_format(text_wrap=True, **colours))
    sheet.repeat_rows(1)
    row, breaks = 3, []
    for index, (title, (tone, status), strip, reason) in zip(range(MOST_STRIPS), _strips(welds), strict=False):
        breaks += [row] if index and not index % STRIPS_A_PAGE else []
        book.merged(sheet, row, (0, last - 1), title, book.cell_format(bold=True))
        book.text(sheet, row, last, status, book.tone_format(tone))
        sheet.set_row_pixels(row + 1, HEIGHT + 8)
        book.text(sheet, row + 1, 0, " ", book.format())
        scale = _STRIP_COLUMNS * _COLUMN_PX / WIDTH / 2
        picture = {
            "image_data": io.BytesIO(strip.png()),
            "x_scale": scale,
            "y_scale": scale,
            "y_offset": 4,
            "description": title,
        }
        sheet.insert_image(row + 1, 0, "strip.png", picture)
        sheet.set_row(row + 2, min(400, 14 * (2 + len(reason) // _LINE_CHARACTERS)))
        book.merged(sheet, row + 2, (0, last), reason, book.format(text_wrap=True, font_size=10))
        row += 3
    if count > MOST_STRIPS:
        book.text(
            sheet,
            row,
            0,
            _("Shown: {shown} of {count}.").format(shown=MOST_STRIPS, count=count),
            book.format(italic=True),
        )
    sheet.set_h_pagebreaks(breaks)


def _tally_row(name: str, tally: Tally) -> list[Any]:
    lengths = (tally.length_mm, tally.tested_mm, tally.tested_percent)
    return [
        name,
        tally.welds,
        *lengths,
        tally.examined,
        tally.rejected,
        tally.rejected_percent,
        tally.repaired_mm,
        tally.repaired_percent,
    ]


def write_testing_summary(book: Workbook) -> None:
    summary = summarise_testing(book.project)
    titles = [
        _("Welds"),
        _("Length, mm"),
        _("Tested, mm"),
        _("Tested, %"),
        _("Examined"),
        _("Rejected"),
        _("Rejected, %"),
        _("Repaired, mm"),
        _("Repaired, % of length"),
    ]
    columns = [Column(_("Welder"), 24), *(Column(title, 14, "number") for title in titles)]
    rows = [
        _tally_row(_("All welders"), summary.total),
        *(_tally_row(each.name or _("Not named"), each) for each in summary.welders),
    ]
    book.table(_("Weld testing"), columns, rows, note=summary.sentence)


@sheets.add(40)
def weld_sheets(report: Report) -> None:
    welds = Weld.objects.filter(project=report.project)
    if welds.exists():
        write_weld_log(report.book, welds)
        write_weld_strips(report.book, welds)
        write_testing_summary(report.book)

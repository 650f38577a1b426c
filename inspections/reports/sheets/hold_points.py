"""Work that went past a hold point, and the releases and waivers that were given or withdrawn."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.members import Piece
from inspections.models.plan import PARTIES, Release
from inspections.reports.acceptance import Report, sheets
from inspections.reports.acts.values import PIECES_A_ROW, piece_names
from inspections.reports.workbook import Column, Workbook
from inspections.services import access, bulk, summary
from inspections.services.plan.holds import STATES, Holds
from tolerances.engine.judging import Judge


def _groups(book: Workbook, judge: Judge, pieces: QuerySet[Piece]) -> Iterator[list[Any]]:
    groups: dict[tuple[Any, ...], list[tuple[str, int]]] = defaultdict(list)
    for gate in Holds(book.project, judge).gates(pieces):
        if gate.state == "out-of-order":
            mark, _slash, number = gate.name.rpartition("/")
            status = "fail", str(STATES[gate.state])
            groups[gate.point.stage, gate.point.party, status, "", "", None].append((mark, int(number)))
    given = Release.objects.filter(piece__in=pieces.order_by().values("pk"))
    for each in given.select_related("piece", "given_by", "withdrawal__made_by").order_by("pk").iterator(2000):
        tone, word = ("undecided", _("Waived")) if each.waiver else ("pass", _("Released"))
        lines = [((tone, word), each.note, each.given_by, each.given_at)]
        if taken := getattr(each, "withdrawal", None):
            word = _("Waiver withdrawn") if each.waiver else _("Release withdrawn")
            lines.append((("fail", word), taken.reason, taken.made_by, taken.made_at))
        for status, note, by, at in lines:
            key = each.stage, each.party, status, note, access.name_of(by), at
            groups[key].append((each.piece.mark, each.piece.number))
    for (stage, party, status, *rest), names in groups.items():
        for batch in bulk.batches(names, PIECES_A_ROW):
            yield [summary.stage_title(judge, stage), PARTIES[party], status, len(batch), piece_names(batch), *rest]


def write_hold_points(book: Workbook, judge: Judge, pieces: QuerySet[Piece]) -> None:
    if not (rows := list(_groups(book, judge, pieces))):
        return
    columns = [
        *(Column(_("Stage"), 20, "wrap"), Column(_("Party"), 18, "wrap"), Column(_("Status"), 16, "status")),
        *(Column(_("Count"), 9, "number"), Column(_("Pieces"), 44, "wrap"), Column(_("Note"), 36, "wrap")),
        *(Column(_("By"), 18, "wrap"), Column(_("Date"), 16, "time")),
    ]
    note = _("Work out of order is kept. No act accepts it until its hold point is cleared in time or waived.")
    book.table(_("Hold points"), columns, rows, note=note)


@sheets.add(85)
def hold_points_sheet(report: Report) -> None:
    write_hold_points(report.book, report.judge, summary.live_pieces(report.project))

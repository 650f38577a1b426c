"""The nonconformance register and the agreed deviations."""

from collections.abc import Collection, Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.reports.acceptance import Report, sheets
from inspections.reports.workbook import Column, Workbook
from inspections.services import access, bulk
from inspections.services.nonconformances.deviations import Deviation, describe
from inspections.services.nonconformances.wording import basis_text, result_text, standing_text
from tolerances.strength import notes


def of_pieces(project: Project, piece_ids: Collection[int] | None) -> QuerySet[Nonconformance]:
    found = Nonconformance.objects.filter(project=project).order_by("number")
    return found if piece_ids is None else found.filter(piece__in=piece_ids)


def _described(found: QuerySet[Nonconformance]) -> Iterator[tuple[Nonconformance, Deviation]]:
    found = found.select_related("piece", "decision__attachment", "owner")
    for batch in bulk.batches(found.iterator(500), 500):
        deviations = describe(batch)
        yield from ((each, deviations[each.pk]) for each in batch)


def _first_columns() -> list[Column]:
    return [
        *(Column(_("Number"), 9), Column(_("Mark"), 8, "wrap"), Column(_("Piece"), 6, "number")),
        *(Column(_("Place"), 9, "wrap"), Column(_("Check"), 16, "wrap"), Column(_("Finding"), 33, "wrap")),
    ]


def _first_cells(each: Nonconformance, deviation: Deviation) -> list[Any]:
    return [str(each), each.piece.mark, each.piece.number, each.item, deviation.title, deviation.text]


def write_register(book: Workbook, found: QuerySet[Nonconformance]) -> None:
    columns = [
        *_first_columns(),
        *(Column(_("Opened"), 11, "date"), Column(_("Owner"), 12, "wrap"), Column(_("Due"), 11, "date")),
        *(Column(_("Re-check"), 13, "wrap"), Column(_("State"), 13, "status")),
        *(Column(_("Decided by, and why"), 22, "wrap"), Column(_("Closed"), 11, "date")),
    ]
    rows = (
        [
            *_first_cells(each, deviation),
            *(
                each.opened_at,
                access.name_of(each.owner),
                each.due,
                result_text(each),
                (each.state, standing_text(each)),
            ),
            each.decision and ": ".join(filter(None, (each.decision.signed_name, each.decision.reason))),
            each.closed_at,
        ]
        for each, deviation in _described(found)
    )
    book.table(_("Nonconformances"), columns, rows)


def agreed(found: QuerySet[Nonconformance]) -> QuerySet[Nonconformance]:
    return found.filter(state=Nonconformance.State.CLOSED, outcome=Nonconformance.Outcome.ACCEPT, piece__removed=False)


def write_agreed_deviations(book: Workbook, found: QuerySet[Nonconformance]) -> None:
    def rows() -> Iterator[list[Any]]:
        for each, deviation in _described(agreed(found)):
            decision = each.decision
            assert decision
            answers = [f"{notes.sentence(warning)} — {answer}" for warning, answer in decision.answers]
            utilisation = each.utilisation and max(round(each.utilisation, 3), 1.001 * (each.utilisation > 1))
            remarks = "\n".join(filter(None, [decision.reason, *answers]))
            yield [
                *_first_cells(each, deviation),
                basis_text(decision),
                utilisation,
                remarks,
                decision.signed_name,
                decision.made_at,
            ]

    columns = [
        *_first_columns(),
        *(Column(_("Accepted on"), 18, "wrap"), Column(_("Utilisation as built"), 11, "number")),
        *(
            Column(_("The engineer's remarks"), 38, "wrap"),
            Column(_("Engineer"), 14, "wrap"),
            Column(_("Date"), 11, "date"),
        ),
    ]
    book.table(_("Agreed deviations"), columns, rows())


@sheets.add(22)
def nonconformance_sheets(report: Report) -> None:
    found = of_pieces(report.project, None)
    if found.exists():
        write_register(report.book, found)
    if agreed(found).exists():
        write_agreed_deviations(report.book, found)

"""The workbooks that the handover file writes from the records, by kind of document."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from inspections.models.acts import Journal, Paper
from inspections.models.connections import Outcome
from inspections.models.readings import IN_FORCE, Reading, Standing, Verdict, stored_judgement
from inspections.reports.sheets import joints, nonconformances, surveys, welds
from inspections.reports.sheets.readings import limit_status
from inspections.reports.workbook import Column, Workbook
from inspections.services import access, bulk, summary
from inspections.services.acts import documents, papers
from inspections.services.acts.scope import Scope
from inspections.services.nonconformances.wording import standing_text
from inspections.services.snapshots import Snapshots
from inspections.services.traceability.instruments import doubted_inspections
from tolerances.engine.limits import Limit

Writer = Callable[[Workbook, Scope], None]


def write_readings(book: Workbook, scope: Scope, title: str, stages: Iterable[str] | None = None) -> None:
    readings = scope.readings() if stages is None else scope.readings().filter(inspection__stage__in=stages)
    readings = readings.order_by("piece__mark_key", "piece__number", "pk")
    columns = [
        *(Column(_("Piece"), 10), Column(_("Stage"), 16, "wrap"), Column(_("Check"), 34, "wrap")),
        *(Column(_("Verdict"), 12, "status"), Column(_("Explanation"), 56, "wrap")),
        *(Column(_("Remarks"), 18, "wrap"), Column(_("Inspector"), 18, "wrap"), Column(_("Date"), 11, "date")),
    ]
    found = nonconformances.of_pieces(scope.project, None).filter(subject="reading", piece__in=scope.piece_ids())
    outcomes = {each.record_id: f"{each}: {standing_text(each)}" for each in found}
    doubts = {each.inspection_id: str(each.flag) for each in doubted_inspections(scope.project, scope.piece_ids())}
    snapshots = Snapshots()

    def rows() -> Iterator[list[Any]]:
        for batch in bulk.batches(readings.select_related("piece", "inspection").iterator(2000)):
            limits = snapshots.read(each.snapshot_id for each in batch)
            for each in batch:
                limit, visit = limits[each.snapshot_id], each.inspection
                doubt = each.deviation and doubts.get(visit.pk)
                remarks = doubt, outcomes.get(each.pk), limit_status(limit, scope.judge.terms.confirmed)
                yield [
                    *(str(each.piece), summary.stage_title(scope.judge, visit.stage)),
                    " · ".join(filter(None, (str(limit.title), each.item))),
                    *(_verdict(each, doubted=bool(doubt)), _explanation(each, limit), "; ".join(filter(None, remarks))),
                    *(" · ".join(filter(None, (visit.inspector_name, visit.instrument))), visit.day),
                ]

    book.table(title, columns, rows())


def _verdict(reading: Reading, *, doubted: bool) -> tuple[str, str]:
    if doubted and reading.verdict == Verdict.PASS:
        return welds.outcome_cell(Outcome.FLAGGED)
    if reading.standing == Standing.STALE and reading.verdict == Verdict.PASS:
        return "undecided", _("Stale: measure or judge again")
    return reading.verdict, reading.get_verdict_display()


def _explanation(reading: Reading, limit: Limit) -> str:
    if reading.verdict == Verdict.SKIPPED:
        return reading.note
    figures = reading.value, reading.design, reading.deviation, reading.breached, reading.uncertainty
    return stored_judgement(limit, reading.verdict, *figures).reason


def _deviations(book: Workbook, scope: Scope) -> None:
    nonconformances.write_agreed_deviations(book, papers.accepted_as_is(scope))


def _materials(book: Workbook, scope: Scope) -> None:
    columns = [
        *(Column(_("Heat or batch"), 16), Column(_("Kind"), 20), Column(_("Product and grade"), 36, "wrap")),
        *(Column(_("Maker"), 30, "wrap"), Column(_("Certificate"), 20, "wrap"), Column(_("File"), 30, "wrap")),
    ]
    rows = (
        [each.batch, each.get_kind_display(), each.product, each.maker, each.certificate, each.file]
        for each in papers.batch_certificates(scope)[0]
    )
    book.table(str(Paper.MATERIALS.label), columns, rows)


def _people(kind: Paper, book: Workbook, scope: Scope) -> None:
    columns = [
        *(Column(_("Stamp"), 12), Column(_("Full name"), 28, "wrap"), Column(_("Certificate"), 20, "wrap")),
        *(Column(_("Processes"), 18, "wrap"), Column(_("Positions"), 18, "wrap"), Column(_("Thickness, mm"), 14)),
        *(Column(_("Valid from"), 12, "date"), Column(_("Valid to"), 12, "date")),
    ]
    rows = (
        [
            *(each.stamp, each.name, each.certificate, each.processes, each.positions),
            f"{each.thickness_from_mm} … {each.thickness_to_mm}" * bool(each.thickness_from_mm or each.thickness_to_mm),
            *(each.valid_from, each.valid_to),
        ]
        for each in papers.qualifications(scope, kind)[0]
    )
    book.table(str(kind.label), columns, rows)


def _surveys(book: Workbook, scope: Scope) -> None:
    write_readings(book, scope, str(Paper.SURVEYS.label), papers.SURVEYED_STAGES)
    if papers.surveys_of(scope).exists():
        surveys.write_schemes(book, scope.project)


def _prestressing(book: Workbook, scope: Scope) -> None:
    write_readings(book, scope, str(Paper.PRESTRESSING.label), ["prestressing"])


def _weld_records(book: Workbook, scope: Scope) -> None:
    if scope.welds().exists():
        welds.write_weld_log(book, scope.welds())
        welds.write_weld_strips(book, scope.welds())
        if not scope.section:
            welds.write_testing_summary(book)
    if scope.readings().filter(inspection__stage="welding").exists():
        write_readings(book, scope, _("Readings"), ["welding"])


def _erection_log(book: Workbook, scope: Scope) -> None:
    in_force = Q(readings__standing__in=IN_FORCE)
    inspections = papers.erection_inspections(scope).annotate(
        **{verdict: Count("readings", filter=in_force & Q(readings__verdict=verdict)) for verdict in Verdict.values}
    )
    columns = [
        *(Column(_("Date"), 11, "date"), Column(_("Piece"), 11), Column(_("Section"), 16, "wrap")),
        *(Column(_("Stage"), 18, "wrap"), Column(_("Checklist"), 32, "wrap")),
        *(Column(str(verdict.label), 12, "number") for verdict in Verdict),
        *(Column(_("Inspector"), 20, "wrap"), Column(_("Note"), 26, "wrap")),
    ]
    ordered = inspections.select_related("piece__section", "checklist").order_by("day", "piece__mark_key", "pk")
    rows = (
        [
            *(each.day, each.piece, each.piece.section, summary.stage_title(scope.judge, each.stage)),
            each.checklist or _("Single readings"),
            *(getattr(each, verdict) or None for verdict in Verdict.values),
            *(each.inspector_name, each.note),
        ]
        for each in ordered.iterator(2000)
    )
    book.table(str(Journal.ERECTION.label), columns, rows)


def _journal(journal: Journal, book: Workbook, scope: Scope) -> None:
    if journal == Journal.ERECTION and papers.erection_inspections(scope).exists():
        _erection_log(book, scope)
    elif journal == Journal.WELDING and scope.welds().exists():
        welds.write_weld_log(book, scope.welds())
    elif journal == Journal.BOLTS and papers.preloaded_joints(scope).exists():
        joints.write_bolt_journal(book, papers.preloaded_joints(scope))
    if not (entries := documents.entries_of(scope.project, scope.section, journal)):
        return
    columns = [
        *(Column(_("Date"), 11, "date"), Column(_("Section"), 16, "wrap"), Column(_("Place"), 20, "wrap")),
        *(Column(_("Work done"), 44, "wrap"), Column(_("Materials"), 24, "wrap")),
        *(Column(_("Weather and conditions"), 20, "wrap"), Column(_("Done by"), 18, "wrap")),
        *(Column(_("Recorded by"), 18, "wrap"), Column(_("Voided"), 18, "wrap")),
    ]
    rows = (
        [
            *(each.day, each.section, each.place, each.work, each.materials, each.conditions, each.done_by),
            *(access.name_of(each.recorded_by), each.void_for and ("fail", each.void_for)),
        ]
        for each in entries
    )
    book.table(_("Entries") if book.xlsx.worksheets() else str(journal.label), columns, rows)


WRITERS: dict[str, Writer] = {
    Paper.DEVIATIONS: _deviations,
    Paper.MATERIALS: _materials,
    Paper.SURVEYS: _surveys,
    Paper.WELD_RECORDS: _weld_records,
    Paper.PRESTRESSING: _prestressing,
    **{kind: partial(_people, kind) for kind in (Paper.WELDERS, Paper.BOLTING_CREWS)},
    **{journal: partial(_journal, journal) for journal in Journal},
}

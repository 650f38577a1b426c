"""Every reading in force, the failures among them, and what was corrected or voided."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.connections import Outcome
from inspections.models.nonconformances import Nonconformance
from inspections.models.readings import Amendment, Reading, Standing, Verdict, stored_judgement
from inspections.reports.acceptance import Report, sheets
from inspections.reports.sheets.welds import outcome_cell
from inspections.reports.workbook import Column
from inspections.services import bulk, summary
from inspections.services.access import name_of
from inspections.services.snapshots import Snapshots
from inspections.services.traceability.instruments import doubted_inspections
from tolerances import words
from tolerances.engine import wording
from tolerances.engine.limits import Limit
from tolerances.engine.numbers import LIMIT_PLACES, places_of

_FIELDS = (
    *("pk", "snapshot", "piece", "inspection", "piece__mark", "piece__number", "item", "standing", "note"),
    *("inspection__inspector_name", "inspection__day"),
    *("verdict", "value", "design", "deviation", "breached", "uncertainty"),
)


def _columns() -> list[Column]:
    return [
        Column(_("Mark"), 9),
        Column(_("Piece"), 6, "number"),
        Column(_("Check"), 28, "wrap"),
        Column(_("Item"), 8, "wrap"),
        Column(_("Design"), 9, "number"),
        Column(_("Measured"), 10, "number"),
        Column(_("Deviation"), 10, "number"),
        Column(_("Lower limit"), 8, "number"),
        Column(_("Upper limit"), 8, "number"),
        Column(_("Unit"), 6),
        Column(_("Verdict"), 11, "status"),
        Column(_("Explanation"), 32, "wrap"),
        Column(_("Clause"), 22, "wrap"),
        Column(_("Limit status"), 11, "wrap"),
        Column(_("Inspector"), 14, "wrap"),
        Column(_("Date"), 11, "date"),
        Column(_("Rule"), 26, hidden=True),
        # If the sheet is ever imported, a reading at placement must not come back as a final one.
        Column("stage", 10, hidden=True),
    ]


def limit_status(limit: Limit, confirmed: frozenset[str]) -> str:
    if limit.document:
        return _("Project's own")
    if limit.provisional and limit.rule not in confirmed:
        return _("Provisional")
    return ""


def _rows(report: Report, readings: QuerySet[Reading], *, progress_share: float = 0) -> Iterator[tuple[int, list[Any]]]:
    snapshots, total, done = Snapshots(), readings.count() if progress_share else 0, 0
    verdicts = {verdict.value: (verdict.value, str(verdict.label)) for verdict in Verdict}
    warning, stale = ("undecided", _("Pass, with a warning")), ("undecided", _("Stale: measure or judge again"))
    project, flagged = report.project, outcome_cell(Outcome.FLAGGED)
    ordered = readings.order_by("piece__mark_key", "piece__number", "pk").values_list(*_FIELDS)
    for batch in bulk.batches(ordered.iterator(1000), 1000):
        limits, described = snapshots.read(row[1] for row in batch), {}
        doubts = {each.inspection_id: each.flag for each in doubted_inspections(project, {row[2] for row in batch})}
        for pk, key, _piece, inspection, mark, number, item, standing, note, inspector, day, *figures in batch:
            verdict, value, _design, deviation, breached, _uncertainty = figures
            limit = limits[key]
            if key not in described:
                source = wording.source(limit), limit_status(limit, report.judge.terms.confirmed)
                ids = limit.rule, next((text for name, _symbol, text in limit.facts if name == "stage"), "")
                described[key] = str(limit.title), wording.shown_bounds(limit), wording.local(limit.unit), source, ids
            title, bounds, unit, source, ids = described[key]
            judgement = stored_judgement(limit, *figures)
            if judgement.deviation is not None and (places := places_of(judgement.deviation)) > LIMIT_PLACES:
                bounds = wording.shown_bounds(limit, places)
            shown = verdicts[verdict]
            if verdict == "pass" and (breached or standing != "current"):
                shown = stale if standing == Standing.STALE else warning
            if deviation and inspection in doubts:
                shown = flagged if shown[0] == "pass" else shown
                note = ". ".join(filter(None, (str(doubts[inspection]), note)))
            explanation = note if verdict == "skipped" else ". ".join(filter(None, (wording.finding(judgement), note)))
            measured = judgement.value if isinstance(judgement.value, Decimal) else wording.local(value)
            deviated = judgement.deviation if limit.kind != "absolute" else None
            numbers = judgement.design, measured, deviated, *bounds
            yield pk, [mark, number, title, item, *numbers, unit, shown, explanation, *source, inspector, day, *ids]
        if progress_share:
            done += len(batch)
            report.report_progress(progress_share * done / total)


@sheets.add(10)
@words.one_language()
def readings_sheet(report: Report) -> None:
    rows = _rows(report, summary.readings_in_force(report.project), progress_share=0.8)
    note = _("Each reading is shown with the limit by which it was judged. Limits are rounded towards the strict side.")
    report.book.table(_("Readings"), _columns(), (cells for _pk, cells in rows), note=note)


@sheets.add(20)
@words.one_language()
def failures_sheet(report: Report) -> None:
    failed = summary.readings_in_force(report.project).filter(verdict=Verdict.FAIL)

    def rows() -> Iterator[list[Any]]:
        for batch in bulk.batches(_rows(report, failed)):
            found = Nonconformance.objects.filter(
                project=report.project, subject="reading", record_id__in=[pk for pk, _c in batch]
            )
            by_reading = {
                pk: (number, state) for pk, number, state in found.values_list("record_id", "number", "state")
            }
            for pk, cells in batch:
                number, state = by_reading[pk]
                yield [*cells[:-2], (state, f"{Nonconformance.label(number)}: {states[state]}")]

    states = {state.value: str(state.label) for state in Nonconformance.State}
    report.book.table(_("Failures"), [*_columns()[:-2], Column(_("Nonconformance"), 20, "status")], rows())


@sheets.add(90)
def corrections_sheet(report: Report) -> None:
    amendments = Amendment.objects.filter(project=report.project, reading__isnull=False).order_by("pk")
    if not amendments.exists():
        return
    columns = [
        *(
            Column(_("Piece"), 12),
            Column(_("Check"), 34, "wrap"),
            Column(_("What changed"), 16),
            Column(_("Before"), 40, "wrap"),
        ),
        *(
            Column(_("After"), 40, "wrap"),
            Column(_("Reason"), 34, "wrap"),
            Column(_("By"), 16),
            Column(_("Date"), 16, "time"),
        ),
    ]

    def said(reading: Reading | None) -> str:
        return f"{reading.get_verdict_display()}: {reading.explanation}" if reading else ""

    related = amendments.select_related("reading__piece", "reading__snapshot", "revision__snapshot", "made_by")
    rows = (
        (
            old.piece,
            old.snapshot.limit.title,
            each.get_kind_display(),
            said(old),
            said(each.revision),
            each.reason,
            name_of(each.made_by),
            each.made_at,
        )
        for each in related.iterator(2000)
        if (old := each.reading)
    )
    report.book.table(_("Corrections"), columns, rows, note=_("Nothing measured is ever deleted."))

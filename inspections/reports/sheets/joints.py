"""The journal of high-strength bolts (3.1.6, 3.7.3.21): a row for each check of each preloaded joint."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.connections import Outcome
from inspections.models.joints import BoltCheck, BoltSample, Joint
from inspections.models.readings import Verdict
from inspections.reports.acceptance import Report, sheets
from inspections.reports.sheets.welds import in_order, outcome_cell
from inspections.reports.workbook import Column, Workbook
from inspections.services import bulk, connections
from inspections.services.connections import Bench
from inspections.services.joints.rounds import in_time, wrench_flags
from inspections.services.joints.state import CONDITION_LABELS, condition_text, state_of
from tolerances.engine.wording import allowed, local


def _found(bench: Bench, check: BoltCheck, drawn: Sequence[int]) -> str:
    readings = (
        f"{each['bolt']}:\N{NO-BREAK SPACE}"
        + " ".join(filter(None, (each.get("torque_nm"), each.get("turn_deg") and f"{each['turn_deg']}°")))
        for each in check.readings
    )
    conditions = (
        f"{CONDITION_LABELS[name]}: {condition_text(name, text, bench.project.zone)}"
        for name, text in sorted(check.conditions.items())
    )
    sample = f"{_('Bolts drawn')}: {', '.join(map(str, drawn))}" if drawn else ""
    return "\n".join(filter(None, (sample, "; ".join(readings), *conditions)))


def _check_cells(bench: Bench, check: BoltCheck, drawn: dict[int, list[int]]) -> tuple[list[Any], list[str]]:
    """Its cells, and the sentences that explain its verdict."""
    flags = [str(flag) for flag in wrench_flags(bench, check)]
    doubted = flags and check.verdict == Verdict.PASS
    return [
        *(check.inspected_at, "\n".join(filter(None, (check.inspector_name, check.instrument)))),
        _found(bench, check, drawn.get(check.basis["round"], ())),
        outcome_cell(Outcome.FLAGGED) if doubted else (check.verdict, str(Verdict(check.verdict).label)),
    ], [*flags, *check.judgement.sentences, *[_("Provisional limit")] * check.judgement.provisional]


def _joint_cells(bench: Bench, joint: Joint) -> list[Any]:
    facts = joint.judged_facts
    torque = bench.joints.target(facts)
    size = " ".join(filter(None, (f"{joint.bolts or '?'} × M{joint.diameter_mm or '?'}", joint.bolt_class)))
    target = (
        allowed(torque) if torque else "",
        facts.get("k") and f"k = {facts['k']}",
        joint.preload_kn and f"P = {joint.preload_kn} {local('kN')}",
    )
    return [
        *(joint.piece.mark, joint.piece.number, joint.item),
        ", ".join(filter(None, (str(joint.get_joint_display()), size, joint.surface))),
        *(joint.bolt_batch, "\n".join(filter(None, target)), joint.crew),
    ]


def _rows(bench: Bench, joints: QuerySet[Joint]) -> Iterator[list[Any]]:
    for batch in bulk.batches(joints.iterator(), 500):
        ids = [joint.pk for joint in batch]
        checks = connections.grouped(BoltCheck.objects.filter(joint__in=ids, replaced=False, void=False), "joint_id")
        samples = connections.grouped(BoltSample.objects.filter(joint__in=ids), "joint_id")
        for joint in batch:
            drawn = {sample.round: sample.bolts for sample in samples.get(joint.pk, ())}
            own = [_check_cells(bench, check, drawn) for check in sorted(checks.get(joint.pk, ()), key=in_time)]
            own = own or [([None] * 4, [])]
            # What is said of the joint as it is now follows its last check.
            own[-1][1].extend(state_of(joint).remarks)
            described = _joint_cells(bench, joint)
            for cells, sentences in own:
                yield [*described, *cells, ". ".join(dict.fromkeys(sentences)), outcome_cell(joint.status)]


def write_bolt_journal(book: Workbook, joints: QuerySet[Joint]) -> None:
    bench, joints = Bench(book.project), in_order(joints)
    columns = [
        *(Column(_("Mark"), 8, "wrap"), Column(_("Piece"), 6, "number"), Column(_("Joint"), 9, "wrap")),
        *(Column(_("Kind, bolts, faces"), 12, "wrap"), Column(_("Bolt batch"), 8, "wrap")),
        *(Column(_("Target torque"), 12, "wrap"), Column(_("Crew"), 7, "wrap"), Column(_("Checked at"), 16, "time")),
        *(Column(_("Inspector, wrench"), 11, "wrap"), Column(_("Readings in N·m, holes and times"), 26, "wrap")),
        *(Column(_("Verdict"), 11, "status"), Column(_("Explanation"), 36, "wrap")),
        Column(_("The joint now"), 12, "status"),
    ]
    plain = (Joint.Kind.BEARING, Joint.Kind.TENSION)
    for name, chosen in (
        (_("High-strength bolts"), joints.exclude(joint__in=plain)),
        (_("Other bolted joints"), joints.filter(joint__in=plain)),
    ):
        if chosen.exists():
            book.table(name, columns, _rows(bench, chosen))


@sheets.add(45)
def joint_sheets(report: Report) -> None:
    write_bolt_journal(report.book, Joint.objects.filter(project=report.project))

"""Works out where each weld stands from its records and the registers, and tells its piece."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from inspections.models.connections import Outcome
from inspections.models.members import Status
from inspections.models.traceability import BatchCertificate, Calibration, Qualification
from inspections.models.welds import Examination, Method, Repair, Weld
from inspections.services import connection_records, connections
from inspections.services.compiled import compiled
from inspections.services.connections import Bench
from inspections.services.progress import Review, reviewers
from inspections.services.traceability.flags import Flag
from inspections.services.traceability.lookup import Registers, Work
from inspections.services.welds.preheat import preheat_of
from inspections.services.welds.recording import judged_fields
from inspections.services.welds.register import defects_under, facts_of, stretch_of, whole_of
from inspections.services.welds.state import WeldState
from tolerances.engine.numbers import plain
from tolerances.engine.welds.defects import Stretch, merged, total_length, without
from tolerances.engine.welds.findings import WeldJudgement
from tolerances.engine.welds.history import FAR_END, STANDS_IN, VOLUMETRIC, Examined, History, Owed, Repaired


@compiled
def _welds_of(piece_ids: Collection[int]) -> QuerySet[Weld]:
    return Weld.objects.filter(piece__in=piece_ids).select_related("piece").defer("state").order_by("pk")


@reviewers.add(20)
def _review_welds(review: Review) -> None:
    welds = _welds_of(review.kinds)
    bench = Bench(review.project)
    facts = {weld.pk: facts_of(weld, bench) for weld in welds}
    if stale := [weld for weld in welds if not weld.settled or weld.judged_facts != facts[weld.pk]]:
        bench.judge = review.judge
        current = {"piece__in": {weld.piece_id for weld in stale}, "replaced": False, "void": False}
        examinations = connections.grouped(Examination.objects.filter(**current), "weld_id")
        repairs = connections.grouped(Repair.objects.filter(**current), "weld_id")
        for weld in stale:
            _settle(bench, weld, facts[weld.pk], examinations.get(weld.pk, []), repairs.get(weld.pk, []))
        connections.store_derived(stale)
    for weld in welds:
        connections.report(review, "weld", weld)


def examination_flags(registers: Registers, examination: Examination) -> list[Flag]:
    needs = Calibration.Kind.TESTING if examination.method == Method.ULTRASONIC else ""
    flags = registers.instrument(examination.instrument, examination.inspected_at, needs)
    flags += registers.piece_change(Weld, examination.weld_id, examination)
    if examination.method not in (Method.VISUAL, Method.UNSTATED):
        operator = Qualification.Trade.OPERATOR
        flags += registers.person(operator, examination.inspector_name, examination.day, Work(examination.method))
    return flags


def welding_flags(registers: Registers, weld: Weld, repair: Repair | None = None) -> list[Flag]:
    """For the first welding, or for one repair."""
    made: Weld | Repair = repair or weld
    day: date | None = repair.day if repair else weld.welded_on
    work = Work(made.process or weld.process, weld.thickness_mm, weld.position)
    return [
        *registers.person(Qualification.Trade.WELDER, made.welder, day, work),
        *registers.procedure(made.procedure or weld.procedure, work),
        *registers.batch(BatchCertificate.Kind.CONSUMABLE, made.consumable_batch),
    ]


def _metal_flags(bench: Bench, weld: Weld, facts: Mapping[str, str], repairs: Sequence[Repair]) -> list[Flag]:
    """A flag goes only with the last of the metal that it is about."""
    first = welding_flags(bench.registers, weld)
    if (
        (preheat := preheat_of(weld, facts, bench.judge))
        and preheat.left_out
        and (weld.welded_on or weld.steel_temperature_c)
    ):
        first.append(Flag("preheat", weld.steel_temperature_c or "?"))
    layers = [([whole_of(weld)], first)]
    for repair in sorted(repairs, key=lambda repair: (repair.inspected_at, repair.line_id)):
        stretches = repair.stretches or [whole_of(weld)]
        layers = [(without(metal, stretches), flags) for metal, flags in layers if metal and flags]
        layers.append((stretches, welding_flags(bench.registers, weld, repair)))
    return [flag for metal, flags in layers if metal for flag in flags]


def _up_to_date(bench: Bench, examination: Examination, facts: Mapping[str, str]) -> Examination:
    """A pass follows the register, and an undecided one the limits too. A rejection waits for a QA manager."""
    if examination.verdict == "fail" or (examination.verdict == "pass" and examination.basis == facts):
        return examination
    today = bench.welds.judge_weld(facts, defects_under(bench, facts, examination))
    if today == examination.judgement:
        return examination
    return connection_records.revise(examination, **judged_fields(today, facts))


def _settle(
    bench: Bench, weld: Weld, facts: dict[str, str], examinations: Sequence[Examination], repairs: Sequence[Repair]
) -> None:
    whole, by_line = whole_of(weld), {each.line_id: _up_to_date(bench, each, facts) for each in examinations}
    doubts = {line: examination_flags(bench.registers, each) for line, each in by_line.items()}
    examined = [
        Examined(
            line,
            each.inspected_at,
            each.method,
            stretch_of(each, whole),
            defects_under(bench, facts, each),
            each.judgement,
            not doubts[line],
        )
        for line, each in by_line.items()
    ]
    repaired = [Repaired(each.line_id, each.inspected_at, each.stretches or [whole]) for each in repairs]
    margin = bench.welds.scheme(facts).repair_margin_mm
    history = History(whole, margin, lambda defects: bench.welds.judge_weld(facts, defects)).follow(
        [*examined, *repaired]
    )
    judgement = history.verdict() if examined else None
    cut_out = merged(stretch for repair in repaired for stretch in repair.stretches)
    flags = _metal_flags(bench, weld, facts, repairs)
    for each in examined:
        # An examination in doubt stops mattering once a sound one has covered its ground.
        if without(without([each.stretch], cut_out), history.covered_by(STANDS_IN[each.method])):
            flags += doubts[each.key]
    tested = history.covered_by(VOLUMETRIC)
    owed = history.owed() if examined or repaired else []
    if examined and weld.tested_percent and 100 * total_length(tested) < Decimal(weld.tested_percent) * whole.length:
        owed.append(Owed("share", "", ()))
    if any(each.why == "repair" for each in owed):
        flags += [flag for each in doubts.values() for flag in each]
    state = WeldState(
        judgement, tuple(history.standing), tuple(tested), tuple(cut_out), tuple(owed), tuple(dict.fromkeys(flags))
    )
    weld.state, weld.judged_facts = state.to_json(), facts
    weld.examined, weld.tested_mm, weld.repaired_mm = bool(examined), _known_length(tested), _known_length(cut_out)
    weld.status, weld.progress = _status(state)
    if judgement and judgement.verdict == "fail":
        # An engineer may accept the rejected defects, and that must not pass others that are undecided.
        culprits = judgement.culprits
        others = [defect for index, defect in enumerate(state.defects) if index not in culprits]
        if others and history.judge(others).verdict != "pass":
            weld.progress = Status.UNDECIDED
    findings = (finding.judgement for finding in judgement.findings) if judgement else ()
    weld.provisional_rules = connections.provisional_rules(bench, findings, judgement.verdict if judgement else "")
    weld.failure = _failure(history, by_line, state)
    mended = judgement is not None and judgement.verdict == "pass" and not state.flags
    weld.cleared = bool(weld.failure) and mended and all(each.why in ("visual", "share") for each in owed)


def _known_length(stretches: Sequence[Stretch]) -> str:
    return plain(total_length(stretch for stretch in stretches if stretch.end != FAR_END))


def _status(state: WeldState) -> tuple[str, str]:
    """The weld's status, and what it adds to its piece's."""
    verdict = state.judgement.verdict if state.judgement else ""
    if state.flags or verdict == "undecided":
        status, progress = Outcome.FLAGGED if state.flags else Outcome.UNDECIDED, Status.UNDECIDED
    elif state.owed:
        repaired = any(each.why == "repair" for each in state.owed)
        status, progress = Outcome.REPAIRED if repaired else Outcome.INCOMPLETE, Status.INCOMPLETE
    else:
        status, progress = (Outcome.ACCEPTED, Status.PASSED) if verdict else (Outcome.NOT_EXAMINED, Status.NOT_STARTED)
    return Outcome.REJECTED if verdict == "fail" else status, progress


def _failure(history: History, by_line: Mapping[int, Examination], state: WeldState) -> list[object]:
    """One nonconformance a weld. Each new rejection has a higher id, which opens it again."""
    now: WeldJudgement | None = state.judgement if state.judgement and state.judgement.verdict == "fail" else None
    rejections = [(by_line[examined.key], finding) for examined, finding in history.rejections]
    if now and not rejections:
        rejections = [(by_line[examined.key], now.deciding[0]) for examined in set(history.standing.values())]
    if not rejections:
        return []
    examination, finding = max(rejections, key=lambda rejection: rejection[0].pk)
    # Nor can flagged work, or a repair that nobody has examined, be accepted as it is.
    unexamined = any(each.why == "repair" for each in state.owed)
    never = unexamined or bool(state.flags) or any(each.never_allowed for each in (now.deciding if now else [finding]))
    return [examination.pk, finding.judgement.limit.rule, never, examination.recorded_by_id]

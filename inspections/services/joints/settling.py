"""Works out where each joint stands from its checks and the registers, and tells its piece."""

from collections.abc import Collection, Sequence

from django.db.models import QuerySet

from inspections.models.connections import Outcome
from inspections.models.joints import BoltCheck, BoltSample, Joint
from inspections.models.members import Status
from inspections.models.traceability import BatchCertificate, Qualification
from inspections.services import connection_records, connections
from inspections.services.compiled import compiled
from inspections.services.connections import Bench
from inspections.services.joints.recording import judged_fields
from inspections.services.joints.register import facts_of
from inspections.services.joints.rounds import Rounds, in_time, wrench_flags
from inspections.services.joints.state import LOOSE_BOLTS, JointState
from inspections.services.progress import Review, reviewers
from inspections.services.traceability.flags import Flag
from inspections.services.traceability.lookup import Work
from tolerances.engine.bolts.checks import JointJudgement
from tolerances.engine.bolts.judging import in_order


@compiled
def _joints_of(piece_ids: Collection[int]) -> QuerySet[Joint]:
    return Joint.objects.filter(piece__in=piece_ids).defer("state").order_by("pk")


@reviewers.add(30)
def _review_joints(review: Review) -> None:
    joints = _joints_of(review.kinds)
    if stale := [joint for joint in joints if not joint.settled]:
        bench, pieces = Bench(review.project), {joint.piece_id for joint in stale}
        bench.judge = review.judge
        checks = connections.grouped(BoltCheck.objects.filter(piece__in=pieces, replaced=False, void=False), "joint_id")
        samples = connections.grouped(BoltSample.objects.filter(joint__piece__in=pieces), "joint_id")
        for joint in stale:
            _settle(bench, joint, checks.get(joint.pk, []), samples.get(joint.pk, []))
        connections.store_derived(stale)
    for joint in joints:
        connections.report(review, "joint", joint)


def _up_to_date(rounds: Rounds, check: BoltCheck) -> BoltCheck:
    """A check follows the register and the checks before it. A failure waits for a QA manager."""
    if check.verdict == "pass" and check.basis == rounds.basis(check):
        return check
    today = judged_fields(rounds, check)
    if JointJudgement.from_json(today["snapshot"]) == check.judgement:
        return check
    # The same bad bolts, but an earlier check has since arrived and the next sample grows.
    same_failure = today["verdict"] == "fail" and tuple(today["snapshot"]["bad_bolts"]) == check.judgement.bad_bolts
    return connection_records.revise(check, **today) if check.verdict != "fail" or same_failure else check


def _settle(bench: Bench, joint: Joint, checks: Sequence[BoltCheck], samples: Sequence[BoltSample]) -> None:
    facts = facts_of(joint, bench)
    rounds, failures, judgement, doubts, flags = Rounds(bench, facts, samples), [], None, list[Flag](), list[Flag]()
    for check in sorted(checks, key=in_time):
        check, lapses = _up_to_date(rounds, check), wrench_flags(bench, check)
        rounds.take(check, trusted=not lapses)
        doubts += lapses
        if check.verdict == "fail" or not lapses:
            judgement = check.judgement
        if check.verdict == "fail":
            failures.append(check)
        elif check.verdict == "pass" and not lapses:
            doubts = []
    if checks:
        tightened = rounds.so_far.tightened_at
        day = tightened.astimezone(bench.project.zone).date() if tightened else max(check.day for check in checks)
        if bench.joints.target(facts, "sample"):
            flags += bench.registers.person(Qualification.Trade.CREW, joint.crew, day, Work())
    flags += bench.registers.batch(BatchCertificate.Kind.BOLTS, joint.bolt_batch)
    unrecorded = tuple(name for name in bench.joints.unrecorded(facts, rounds.so_far) if name != "checked_at")
    state = JointState(
        judgement,
        rounds.failed_checks,
        bench.joints.required(facts, rounds.round_at()),
        in_order(rounds.round_at().named_bolts),
        in_order({bolt.label for bolt in rounds.so_far.bolts if bolt.label}),
        unrecorded,
        tuple(dict.fromkeys(flags + doubts)),
    )
    joint.state, joint.judged_facts = state.to_json(), facts
    joint.status, joint.progress = _status(state)
    passed = judgement is not None and judgement.verdict == "pass"
    joint.cleared = bool(failures) and passed and not state.flags and "tightened_at" not in unrecorded
    findings = (finding.judgement for finding in judgement.findings) if judgement else ()
    joint.provisional_rules = connections.provisional_rules(bench, findings, judgement.verdict if judgement else "")
    joint.failure = _failure(failures, state)


def _status(state: JointState) -> tuple[str, str]:
    """The joint's status, and what it adds to its piece's."""
    judgement = state.judgement
    if state.flags:
        status, progress = Outcome.FLAGGED, Status.UNDECIDED
    elif judgement is None:
        status, progress = Outcome.NOT_EXAMINED, Status.NOT_STARTED
    elif judgement.missing or any(finding.judgement.verdict == "undecided" for finding in judgement.findings):
        status, progress = Outcome.UNDECIDED, Status.UNDECIDED
    elif (
        judgement.verdict == "undecided" or state.unrecorded or not judgement.sample_complete or judgement.next_required
    ):
        status, progress = Outcome.INCOMPLETE, Status.INCOMPLETE
    else:
        status, progress = Outcome.ACCEPTED, Status.PASSED
    return Outcome.REJECTED if judgement and judgement.verdict == "fail" else status, progress


def _failure(failures: Sequence[BoltCheck], state: JointState) -> list[object]:
    """One nonconformance a joint. Bolts out of range are retightened, and never accepted as they are."""
    if not failures:
        return []
    check = max(failures, key=lambda check: check.pk)
    broken = [each.judgement.limit for each in check.judgement.findings if each.judgement.verdict == "fail"]
    never = any(limit.never_allowed or limit.rule in LOOSE_BOLTS for limit in broken)
    return [check.pk, broken[0].rule, never or bool(state.flags or state.round), check.recorded_by_id]

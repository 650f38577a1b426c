"""Draws samples and records bolt checks. Checks may arrive in any order."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.joints import BoltCheck, BoltSample, Joint
from inspections.models.readings import Source
from inspections.services import access, connection_records, connections, piece_changes
from inspections.services.connection_records import CLOCK_SLACK, Heading
from inspections.services.connections import Bench
from inspections.services.joints.register import facts_of
from inspections.services.joints.rounds import Rounds, in_time, wrench_flags
from inspections.services.ledger import changing
from inspections.services.validation import clean_reason
from tolerances.engine.bolts.checks import Bolt, JointJudgement
from tolerances.engine.bolts.reading import CONDITIONS, MAX_BOLTS, TIMES, read_bolt, read_check
from tolerances.engine.bolts.sampling import draw
from tolerances.engine.numbers import plain
from tolerances.errors import Problem, Refused


def judged_fields(rounds: Rounds, check: BoltCheck) -> dict[str, Any]:
    judgement = rounds.judge(check)
    return {"verdict": judgement.verdict, "snapshot": judgement.to_json(), "basis": rounds.basis(check)}


def rounds_of(bench: Bench, joint: Joint, *, before: datetime | None = None, without: int = 0) -> Rounds:
    checks = joint.checks.filter(replaced=False, void=False).exclude(pk=without)
    return Rounds(bench, facts_of(joint, bench), list(joint.samples.all())).follow(checks, before)


def check_of(
    bench: Bench,
    user: User | None,
    joint: Joint,
    bolts: Sequence[Bolt],
    conditions: Mapping[str, str],
    heading: Heading,
) -> BoltCheck:
    """Read, but not yet judged or stored."""
    typed = {name: text for name in CONDITIONS if (text := str(conditions.get(name) or "").strip())}
    read = read_check(bolts, typed, bench.project.zone)
    measured = [bolt for bolt in bolts if bolt.torque_nm is not None or bolt.turn_deg is not None]
    if not measured and not typed:
        raise Refused(_("Nothing was measured, so there is nothing to record."))
    fields = heading.fields(user, joint, bench.project)
    for name in TIMES:
        if moment := getattr(read, name):
            if heading.source != Source.TABLET and moment > fields["inspected_at"] + CLOCK_SLACK:
                raise Refused(_("This is later than the check itself."), column=name)
            typed[name] = moment.isoformat()
    readings = [
        {"bolt": bolt.label}
        | {name: plain(value) for name in Bolt._fields[1:] if (value := getattr(bolt, name)) is not None}
        for bolt in measured
    ]
    return BoltCheck(joint=joint, readings=readings, conditions=typed, **fields)


def judged(rounds: Rounds, check: BoltCheck) -> BoltCheck:
    for name, value in judged_fields(rounds, check).items():
        setattr(check, name, value)
    return check


def prepare_bolt_check(
    bench: Bench,
    *,
    user: User | None,
    joint: Joint,
    readings: Iterable[Mapping[str, str]] = (),
    conditions: Mapping[str, str] | None = None,
    heading: Heading | None = None,
    replaces: int = 0,
) -> BoltCheck:
    """A reading has `bolt`, and `torque_nm` or `turn_deg`, as typed. Rows count from 1."""
    facts, bolts, problems = facts_of(joint, bench), [], list[Problem]()
    for number, typed in enumerate(readings, 1):
        if number > 2 * MAX_BOLTS:
            raise Refused(_("A check may have at most {most} readings.").format(most=2 * MAX_BOLTS))
        try:
            bolts.append(read_bolt(typed, facts))
        except Refused as refusal:
            problems += refusal.at("", number)
    if problems:
        raise Refused(problems)
    check = check_of(bench, user, joint, bolts, conditions or {}, heading or Heading())
    return judged(rounds_of(bench, joint, before=check.inspected_at, without=replaces), check)


def record_bolt_check(*, user: User | None, joint: Joint, **typed: Any) -> BoltCheck:
    """Takes what `prepare_bolt_check` takes."""
    with changing(joint.project):
        check = prepare_bolt_check(Bench(joint.project), user=user, joint=Joint.objects.get(pk=joint.pk), **typed)
        connection_records.store(user=user, project=joint.project, records=[check])
    return connection_records.in_force(check)


def correct_bolt_check(*, user: User | None, check: BoltCheck, reason: str, **typed: Any) -> BoltCheck:
    with changing(check.project):
        joint = Joint.objects.get(pk=check.joint_id)
        corrected = prepare_bolt_check(Bench(check.project), user=user, joint=joint, replaces=check.pk, **typed)
        return connection_records.correct(user=user, record=check, corrected=corrected, reason=reason)


def draw_sample(*, user: User | None, joint: Joint) -> BoltSample:
    """The sample of the current round. Asking again gives the same one."""
    project = joint.project
    access.require(user, project, access.RECORDERS)
    with changing(project):
        bench, joint = Bench(project), Joint.objects.get(pk=joint.pk)
        rounds = rounds_of(bench, joint)
        if drawn := rounds.samples.get(rounds.failed_checks):
            return drawn
        size = bench.joints.required(rounds.facts, rounds.round_at())
        if size is None:
            raise Refused(_("Only a preloaded joint with a known number of bolts has a sample."))
        bolts = draw(int(joint.bolts), size, rounds.bad_bolts)
        sample = BoltSample.objects.create(
            project=project, joint=joint, round=rounds.failed_checks, bolts=bolts, drawn_by=user
        )
        connections.unsettle(project, Joint, [joint.pk])
    return sample


def judge_joint_again(*, user: User | None, joint: Joint, reason: str) -> int:
    """By today's facts and limits, failed checks too: that is a QA manager's decision. Counts the revisions."""
    project, reason = joint.project, clean_reason(reason)
    access.require(user, project, access.MANAGERS)
    with changing(project):
        piece_changes.let_records_stand(user, joint, reason)
        bench, joint, revised = Bench(project), Joint.objects.get(pk=joint.pk), 0
        rounds = Rounds(bench, facts_of(joint, bench), list(joint.samples.all()))
        for check in sorted(joint.checks.filter(replaced=False, void=False), key=in_time):
            today = judged_fields(rounds, check)
            if JointJudgement.from_json(today["snapshot"]) != check.judgement:
                check, revised = connection_records.revise(check, by=user, reason=reason, **today), revised + 1
            rounds.take(check, trusted=not wrench_flags(bench, check))
        connections.unsettle(project, Joint, [joint.pk])
    return revised

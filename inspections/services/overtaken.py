"""Welds and joints with a pass that today's limits and grades would refuse. The pass stays, but is not signed for."""

from collections.abc import Iterator

from django.db.models import QuerySet

from inspections.models.joints import BoltCheck, BoltSample, Joint
from inspections.models.projects import Project
from inspections.models.welds import Examination, Weld
from inspections.services import bulk, rejudging, summary
from inspections.services.connections import Bench, grouped
from inspections.services.joints.rounds import Rounds, in_time, wrench_flags
from inspections.services.welds.register import defects_under
from tolerances.engine.judging import Judge

_BOLT_RULES = "dbn.bolt."


def connections(project: Project, judge: Judge, welds: QuerySet[Weld], joints: QuerySet[Joint]) -> list[Weld | Joint]:
    bench, rules, found = Bench(project), rejudging.changed_rules(project, judge), list[Weld | Joint]()
    if rules or judge.terms.grades:
        found += dict.fromkeys(_welds(bench, welds))
    if any(rule.startswith(_BOLT_RULES) for rule in rules):
        found += _joints(bench, joints)
    return found


def _welds(bench: Bench, welds: QuerySet[Weld]) -> Iterator[Weld]:
    passes = Examination.objects.filter(weld__in=welds, verdict="pass", replaced=False, void=False).exclude(defects=[])
    for examination in passes.select_related("weld").defer("snapshot", "weld__state").order_by("weld").iterator():
        facts = examination.weld.judged_facts
        if bench.welds.judge_weld(facts, defects_under(bench, facts, examination)).verdict != "pass":
            yield examination.weld


def _joints(bench: Bench, joints: QuerySet[Joint]) -> Iterator[Joint]:
    for batch in bulk.batches(joints.defer("state").order_by("pk"), 500):
        checks = grouped(BoltCheck.objects.filter(joint__in=batch, replaced=False, void=False), "joint_id")
        samples = grouped(BoltSample.objects.filter(joint__in=batch), "joint_id")
        for joint in batch:
            rounds = Rounds(bench, joint.judged_facts, samples.get(joint.pk, ()))
            for check in sorted(checks.get(joint.pk, ()), key=in_time):
                if check.verdict == "pass" and rounds.judge(check).verdict != "pass":
                    yield joint
                    break
                rounds.take(check, trusted=not wrench_flags(bench, check))


@summary.overtaken_passes.add(20)
def _in_project(project: Project, judge: Judge) -> int:
    live = {"project": project, "removed": False, "piece__removed": False}
    return len(connections(project, judge, Weld.objects.filter(**live), Joint.objects.filter(**live)))

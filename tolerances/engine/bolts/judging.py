"""Judges one check of a joint: each bolt, the size of the sample, the holes and the times."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal

from tolerances.engine.arithmetic import Unknown
from tolerances.engine.bolts import conditions
from tolerances.engine.bolts.checks import JointCheck, JointFinding, JointJudgement
from tolerances.engine.bolts.reading import MAX_BOLTS
from tolerances.engine.bolts.sampling import ESCALATIONS, Round, sample_size
from tolerances.engine.facts import read_choice
from tolerances.engine.judging import Judge
from tolerances.engine.limits import Limit
from tolerances.engine.numbers import plain, read_size
from tolerances.engine.verdicts import Verdict, compare
from tolerances.errors import Refused
from tolerances.words import gettext as _

TABLE = "bolt-sampling"
JOINT_FACTS = (
    *("joint", "bolts", "diameter_mm", "preload_kn", "k", "clearance_mm"),
    *("specified_turn_deg", "bolt_strength_mpa", "pack_mm", "plies", "escalation"),
)
KEPT_FINDINGS = 5
FIRST_ROUND = Round()


class JointJudge:
    """Facts are as `read_fact` spells them."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.rulebook = next(book for book in judge.rulebooks.values() if TABLE in book.tables)
        self.kinds: Mapping[str, Mapping[str, str]] = self.rulebook.tables[TABLE]["joint"]

    def read_fact(self, name: str, text: str) -> str:
        if name == "specified_turn_deg":
            return plain(read_size(text, name) or Decimal(0))
        if name == "escalation":
            try:
                return read_choice(text, ESCALATIONS)
            except Refused as refusal:
                raise refusal.in_column(name) from None
        spelt = self.rulebook.facts[name].spelling(text)
        if name == "bolts" and int(spelt) > MAX_BOLTS:
            raise Refused(_("A joint may have at most {most} bolts.").format(most=MAX_BOLTS), column=name)
        return spelt

    def target(self, facts: Mapping[str, str], by: str = "torque") -> Limit | None:
        """The range for the `torque` or the `turn`; None where this kind of joint has none."""
        rule_id = self.kinds.get(facts.get("joint", ""), {}).get(by)
        return self.judge.limit(self.judge.rule(rule_id), facts) if rule_id else None

    def required(self, facts: Mapping[str, str], round_: Round = FIRST_ROUND) -> int | None:
        limit = self.target(facts, "sample")
        if limit is None or limit.lower is None or not facts.get("bolts"):
            return None
        return sample_size(max(1, math.ceil(limit.lower)), int(facts["bolts"]), round_.failed_checks, round_.escalation)

    def judge_joint(self, facts: Mapping[str, str], check: JointCheck, round_: Round = FIRST_ROUND) -> JointJudgement:
        """Holes and times are judged where the check gives them."""
        self.refuse_impossible(facts, check)
        if facts.get("joint"):
            return self._judge_kind(facts, check, round_)
        preloaded = [kind for kind, rules in self.kinds.items() if "sample" in rules]
        each = [self._judge_kind({**facts, "joint": kind}, check, round_) for kind in preloaded]
        agreed = len({judgement.verdict for judgement in each}) == 1
        return each[0] if agreed else JointJudgement("undecided", missing=("joint",))

    def unrecorded(self, facts: Mapping[str, str], check: JointCheck) -> list[str]:
        return conditions.unrecorded(self.kinds.get(facts.get("joint", ""), {}), check)

    def refuse_impossible(self, facts: Mapping[str, str], check: JointCheck) -> None:
        counts = {
            "bolt": len({bolt.label for bolt in check.bolts if bolt.label}),
            "holes_gauged": check.holes_gauged or 0,
            "mismatches_mm": len(check.mismatches_mm or ()),
        }
        for column, count in counts.items():
            if count > int(facts.get("bolts") or MAX_BOLTS):
                raise Refused(_("{count} is more than the joint has bolts.").format(count=count), column=column)
        rules = self.kinds.get(facts.get("joint", ""))
        if rules and check.mismatches_mm and any(check.mismatches_mm) and "mismatch" not in rules:
            raise Refused(_("The holes of this kind of joint are judged by the gauge."), column="mismatches_mm")
        if rules and check.holes_gauged is not None and "gauge" not in rules:
            raise Refused(_("The holes of this kind of joint are judged by their mismatch."), column="holes_gauged")

    def _judge_kind(self, facts: Mapping[str, str], check: JointCheck, round_: Round) -> JointJudgement:
        rules = self.kinds[facts["joint"]]
        missing: list[str] = []
        bolts = list(self._bolts(rules, facts, check, missing))
        others = list(conditions.judge_times(self.judge, rules, facts, check))
        if facts.get("bolts"):
            large_mm = Decimal(self.rulebook.tables[TABLE]["large_mismatch_mm"])
            others += conditions.judge_holes(self.judge, rules, facts, check, large_mm)
        else:
            missing.append("bolts")
        if check.hammer_test:
            others.append(self.judge.judge(self.rulebook.tables[TABLE]["hammer"], check.hammer_test, facts))
        judgements = [finding.judgement for finding in bolts] + others
        checked = {finding.bolt for finding in bolts if finding.bolt}
        required, owed = self.required(facts, round_), in_order(round_.named_bolts - checked)
        enough = required is not None and len(checked) >= required if "sample" in rules else bool(check.hammer_test)
        if not enough and any(not finding.bolt for finding in bolts):
            missing.append("bolt")
        failing = [judgement for judgement in judgements if judgement.verdict == "fail"]
        settled = enough and not owed and not missing and all(each.verdict == "pass" for each in judgements)
        verdict: Verdict = "fail" if failing else "pass" if settled else "undecided"
        bad = [finding for finding in bolts if finding.judgement.verdict == "fail"]
        sorts = {(finding.judgement.limit.rule, finding.judgement.verdict): finding for finding in reversed(bolts)}
        return JointJudgement(
            verdict,
            (*(bad[:KEPT_FINDINGS] or sorts.values()), *map(JointFinding, others)),
            all(each.provisional for each in failing) if failing else any(each.provisional for each in judgements),
            missing=tuple(dict.fromkeys(missing)),
            checked=len(checked),
            required=required,
            sample_limit=self.target(facts, "sample"),
            bad_bolts=in_order({finding.bolt for finding in bad if finding.bolt}),
            owed_bolts=owed,
            next_required=self.required(facts, round_._replace(failed_checks=round_.failed_checks + 1))
            if bad
            else None,
            not_preloaded="sample" not in rules and not check.hammer_test,
        )

    def _bolts(
        self, rules: Mapping[str, str], facts: Mapping[str, str], check: JointCheck, missing: list[str]
    ) -> Iterator[JointFinding]:
        torque, turn = self.target(facts), self.target(facts, "turn")
        specified = read_size(facts.get("specified_turn_deg"), "specified_turn_deg")
        if turn and any(bolt.turn_deg is not None for bolt in check.bolts):
            missing += self._turn_lacks(rules["turn"], facts) + (["specified_turn_deg"] if specified is None else [])
        for bolt in sorted(check.bolts, key=lambda bolt: (len(bolt.label), bolt.label, bolt[1] or 0, bolt[2] or 0)):
            if torque and bolt.torque_nm is not None:
                yield JointFinding(compare(torque, bolt.torque_nm), bolt.label)
            if turn and bolt.turn_deg is not None and specified is not None:
                yield JointFinding(compare(turn, bolt.turn_deg, specified), bolt.label)

    def _turn_lacks(self, rule_id: str, facts: Mapping[str, str]) -> list[str]:
        """Turning the nut is allowed only on some joints, so a pass must show that this is one."""
        exclusion = self.judge.rule(rule_id).exclusion
        if exclusion:
            read = {fact.name: fact.read(facts[fact.name]) for fact in exclusion.when.facts if facts.get(fact.name)}
            try:
                exclusion.when({name: value for name, value in read.items() if value is not None})
            except Unknown as unknown:
                return list(unknown.names)
        return []


def in_order(labels: set[str] | frozenset[str]) -> tuple[str, ...]:
    return tuple(sorted(labels, key=lambda label: (len(label), label)))

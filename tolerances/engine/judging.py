"""Judges readings against a set of rulebooks on one project's terms."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from tolerances.engine.facts import Fact
from tolerances.engine.limits import Limit, Terms, relevant_facts, resolve
from tolerances.engine.rules import MemberKind, Rule, Rulebook, Stage
from tolerances.engine.verdicts import Judgement, compare, read_design, read_value
from tolerances.errors import Refused, suggestion
from tolerances.words import gettext as _

REMEMBERED_LIMITS = 20_000
Memory = dict[tuple[str | None, ...], Limit]


class Judge:
    """Remembers each limit that it works out. Only judges with equal rulebooks and terms may share a `memory`."""

    def __init__(self, rulebooks: Iterable[Rulebook], terms: Terms | None = None, memory: Memory | None = None) -> None:
        self.rulebooks = {rulebook.id: rulebook for rulebook in rulebooks}
        self.terms = terms or Terms()
        self.rules = {key: rule for book in self.rulebooks.values() for key, rule in book.rules.items()}
        self._relevant: dict[str, dict[str, Fact]] = {}
        self._limits: Memory = {} if memory is None else memory
        self._suggestions: dict[str, str] = {}

    @cached_property
    def facts(self) -> dict[str, Fact]:
        """Where two rulebooks share a name, the first one's fact; a rule always reads its own rulebook's."""
        facts: dict[str, Fact] = {}
        for book in self.rulebooks.values():
            facts |= {name: fact for name, fact in book.facts.items() if name not in facts}
        return facts

    @cached_property
    def stages(self) -> dict[str, Stage]:
        stages = {key: stage for book in self.rulebooks.values() for key, stage in book.stages.items()}
        return dict(sorted(stages.items(), key=lambda entry: entry[1].order))

    @cached_property
    def kinds(self) -> dict[str, MemberKind]:
        return {key: kind for book in self.rulebooks.values() for key, kind in book.kinds.items()}

    def rule(self, rule_id: str) -> Rule:
        if rule := self.rules.get(rule_id) or self.rules.get(rule_id.strip().lower()):
            return rule
        # Searching is slow, and a file of the wrong kind may have a new unknown word on every row.
        if rule_id not in self._suggestions and len(self._suggestions) < 100:
            self._suggestions[rule_id] = suggestion(rule_id, self.rules)
        cause = _("There is no rule “{rule}”.").format(rule=rule_id[:80]) + self._suggestions.get(rule_id, "")
        raise Refused(cause, column="rule")

    def relevant_facts(self, rule: Rule) -> dict[str, Fact]:
        if rule.id not in self._relevant:
            self._relevant[rule.id] = relevant_facts(rule, self.terms)
        return self._relevant[rule.id]

    def needed_facts(self, rule: Rule) -> dict[str, Fact]:
        """Those worth asking an inspector for: without the ones that only tell whether the standard applies."""
        own = self.terms.own_limits.get(rule.id, ())
        return rule.facts | {
            fact.name: fact for each in own for formula in each.band.formulas for fact in formula.facts
        }

    def limit(self, rule: Rule, facts: Mapping[str, str]) -> Limit:
        key = (rule.id, *map(facts.get, self.relevant_facts(rule)))
        limit = self._limits.get(key)
        if limit is None:
            if len(self._limits) >= REMEMBERED_LIMITS:
                self._limits.clear()
            limit = self._limits[key] = resolve(rule, facts, self.terms)
        return limit

    def judge(self, rule_id: str, value: str | None, facts: Mapping[str, str], design: str | None = None) -> Judgement:
        """Everything as typed. Malformed input is refused, with its column; missing input is undecided."""
        rule = self.rule(rule_id)
        return compare(self.limit(rule, facts), read_value(rule, value), read_design(rule, design))

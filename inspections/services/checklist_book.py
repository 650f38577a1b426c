"""Looks a project's checklists up, with at most two queries for any number of pieces."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.checklists import Checklist
from inspections.models.projects import Project
from inspections.services import bulk
from inspections.services.compiled import compiled
from tolerances.engine.rules import Rule
from tolerances.errors import Refused, suggestion


@compiled
def _versions(project_id: int) -> QuerySet[Any, Any]:
    return Checklist.objects.filter(project=project_id).values_list("pk", "current", "published_at")


@lru_cache(maxsize=16)
def _checklists(versions: tuple[tuple[int, bool, datetime], ...]) -> list[Checklist]:
    """A version never changes but for `current`. The time tells it from a rolled-back one that had its id."""
    current = {pk: is_current for pk, is_current, _published_at in versions}
    checklists = list(Checklist.objects.filter(pk__in=bulk.ids(current)))
    for checklist in checklists:
        # As it was listed: one published since would leave its key with no current version here.
        checklist.current = current[checklist.pk]
    return checklists


class ChecklistBook:
    def __init__(self, project: Project) -> None:
        self.by_id = {checklist.pk: checklist for checklist in _checklists(tuple(_versions(project.pk)))}
        self.current = {checklist.key: checklist for checklist in self.by_id.values() if checklist.current}
        self._of_kind: dict[str, list[Checklist]] = defaultdict(list)
        self._with_rule: dict[str, list[Checklist]] = defaultdict(list)
        for checklist in sorted(self.current.values(), key=lambda checklist: not checklist.required):
            for kind in checklist.kinds:
                self._of_kind[kind].append(checklist)
            for rule_id in checklist.design_facts:
                self._with_rule[rule_id].append(checklist)
        self._preset_names = {name for checklist in self.by_id.values() for name in checklist.facts}
        self._homes: dict[tuple[str | None, ...], tuple[Checklist | None, str]] = {}

    def of_kind(self, kind: str) -> list[Checklist]:
        return self._of_kind.get(kind, [])

    def required_of(self, kind: str) -> list[Checklist]:
        return [checklist for checklist in self.of_kind(kind) if checklist.required]

    def required_stages(self, kind: str) -> set[str]:
        return {checklist.stage for checklist in self.required_of(kind)}

    def find(self, key: str, version: str = "") -> Checklist:
        if key not in self.current:
            cause = _("There is no checklist “{key}”.").format(key=key[:80]) + suggestion(key, self.current)
            raise Refused(cause, column="checklist")
        if not version or version == str(self.current[key].version):
            return self.current[key]
        for checklist in self.by_id.values():
            if (checklist.key, str(checklist.version)) == (key, version):
                return checklist
        raise Refused(_("This checklist has no version {version}.").format(version=version), column="version")

    def clash(self, checklist: Checklist, rule: Rule, facts: Mapping[str, str]) -> str:
        """A fact that sets a reading apart from this checklist, as the placement stage does from the final."""
        for name in self._preset_names.intersection(rule.facts):
            fact = rule.facts[name]
            preset, given = checklist.facts.get(name, fact.default), facts.get(name) or fact.default
            if preset and (not given or fact.read(given) != fact.read(preset)):
                return name
        return ""

    def presets(self, rule: Rule, facts: Mapping[str, str]) -> dict[str, str]:
        """The reading's values of the facts by which checklists differ."""
        known = ((name, rule.facts[name]) for name in self._preset_names.intersection(rule.facts))
        return {name: fact.spelling(text) for name, fact in known if (text := facts.get(name) or fact.default)}

    def home_of(self, kind: str, rule: Rule, facts: Mapping[str, str]) -> tuple[Checklist | None, str]:
        """For a reading that names no checklist: the required one that it answers, if any, and its stage."""
        key = (kind, rule.id, *map(facts.get, self._preset_names))
        if key not in self._homes:
            fitting = [each for each in self._with_rule.get(rule.id, []) if not self.clash(each, rule, facts)]
            best = next((each for each in fitting if kind in each.kinds), fitting[0] if fitting else None)
            answers = best if best and best.required and kind in best.kinds else None
            self._homes[key] = answers, best.stage if best else ""
        return self._homes[key]

"""Builds a project's judge: its pinned rulebooks on its own terms."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from django.db.models import QuerySet

from inspections.models.projects import Project
from inspections.models.terms import CompanyRulebook, Confirmation, GradeMapping, ProjectLimit, RulebookPin
from inspections.services.access import name_of
from inspections.services.compiled import compiled
from tolerances import library
from tolerances.engine.judging import Judge, Memory
from tolerances.engine.limits import OwnLimit, Terms
from tolerances.engine.rule_format import read_band
from tolerances.engine.rulebook_format import read_rulebook, read_toml
from tolerances.engine.rules import Rule, Rulebook


@cache
def _all_shipped() -> Rulebook:
    judge = library.standard_judge()
    parts = {"facts": judge.facts, "rules": judge.rules, "stages": judge.stages, "kinds": judge.kinds}
    return replace(library.rulebook(library.STEEL), **parts)  # type: ignore[arg-type]


@lru_cache(maxsize=32)
def read_company_rulebook(source: str, revision: int, file: str = "") -> Rulebook:
    """A company's rulebook may use the facts, stages, kinds and rules of the shipped ones."""
    return read_rulebook({file: read_toml(source, file)}, revision=revision, base=_all_shipped())


def _company_source(rulebook_id: str, revision: int) -> str:
    """Empty for a shipped rulebook."""
    shipped = rulebook_id in library.folders()
    return "" if shipped else CompanyRulebook.objects.get(code=rulebook_id, revision=revision).source


def _rulebook(rulebook_id: str, revision: int, source: str) -> Rulebook:
    return read_company_rulebook(source, revision) if source else library.rulebook(rulebook_id, revision)


def load_rulebook(rulebook_id: str, revision: int) -> Rulebook:
    return _rulebook(rulebook_id, revision, _company_source(rulebook_id, revision))


@compiled
def _pins(project_id: int) -> QuerySet[Any, Any]:
    return RulebookPin.objects.filter(project=project_id).order_by("pk").values_list("rulebook", "revision")


@compiled
def _own_limits(project_id: int) -> QuerySet[ProjectLimit]:
    return ProjectLimit.objects.filter(project=project_id).select_related("decided_by")


@compiled
def _grades(project_id: int) -> QuerySet[Any, Any]:
    return GradeMapping.objects.filter(project=project_id).values_list("grade_key", "steel_class")


@compiled
def _confirmations(project_id: int) -> QuerySet[Any, Any]:
    return Confirmation.objects.filter(project=project_id).values_list("rule", "revision")


def own_limits_in_force(project: Project) -> list[ProjectLimit]:
    """Those with a condition first, since they take precedence."""
    latest = {(row.rule, row.condition): row for row in _own_limits(project.pk)}
    return sorted((row for row in latest.values() if row.band), key=lambda row: (not row.condition, -row.pk))


def read_own_limit(row: ProjectLimit, rule: Rule) -> OwnLimit:
    table = row.band | ({"when": row.condition} if row.condition else {})
    return OwnLimit(read_band(table, rule.known_facts, rule.kind, rule.choices), row.document, name_of(row.decided_by))


@lru_cache(maxsize=4)
def _memory(*everything_that_limits_depend_on: Hashable) -> Memory:
    """Keyed by content and not by project, so that no change of terms can leave an old limit in use."""
    return {}


def judge_for(project: Project, revisions: Mapping[str, int] | None = None) -> Judge:
    """`revisions` tries other revisions than the pinned ones. Build one judge for a batch, not one a reading."""
    # A standard that was shipped after the project began counts at its first revision.
    pinned = dict.fromkeys(library.folders(), 1) | dict(_pins(project.pk)) | dict(revisions or {})
    editions = tuple((*pin, _company_source(*pin)) for pin in pinned.items())
    books = [_rulebook(*edition) for edition in editions]
    rules = {key: rule for book in books for key, rule in book.rules.items()}
    own_rows = [row for row in own_limits_in_force(project) if row.rule in rules]
    own_limits: dict[str, tuple[OwnLimit, ...]] = {}
    for row in own_rows:
        own_limits[row.rule] = (*own_limits.get(row.rule, ()), read_own_limit(row, rules[row.rule]))
    grades = dict(_grades(project.pk))
    confirmed = frozenset(
        key for key, revision in _confirmations(project.pk) if key in rules and rules[key].revision == revision
    )
    own = tuple((row.rule, row.condition, repr(row.band), row.document, name_of(row.decided_by)) for row in own_rows)
    memory = _memory(editions, own, frozenset(grades.items()), confirmed)
    return Judge(books, Terms(grades, confirmed, own_limits), memory)

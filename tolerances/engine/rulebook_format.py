"""Reads the TOML files of one rulebook into a `Rulebook`, refusing it whole if anything is wrong."""

import re
import tomllib
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar, get_args

from tolerances.engine import schema
from tolerances.engine.facts import Fact, FactType, Sign
from tolerances.engine.formula import parse
from tolerances.engine.plan import read_plan
from tolerances.engine.rule_format import read_rule
from tolerances.engine.rules import (
    ChecklistItem,
    ChecklistTemplate,
    Exclusion,
    MemberKind,
    Rule,
    Rulebook,
    Scale,
    Stage,
)
from tolerances.engine.schema import Table, defined, texts
from tolerances.errors import Problem, Refused
from tolerances.words import Text
from tolerances.words import gettext as _

MAX_BYTES = 1_000_000
_Part = TypeVar("_Part")
_SECTIONS = ("rulebook", "chapter", "fact", "scale", "exclusion", "stage", "kind", "rule", "checklist", "table")
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,79}")
_FACT: dict[str, Any] = {
    **texts("title"),
    **dict.fromkeys(("unit", "symbol", "default"), str),
    "type": get_args(FactType),
    "sign": get_args(Sign),
    "maximum": schema.NUMBER,
    "choices": [str],
    "of_member": bool,
}
_CHECKLIST: dict[str, Any] = {
    **texts("title"),
    "stage": str,
    "kinds": [str],
    "items": list,
    "facts": dict,
    "required": bool,
}


def read_toml(text: str, file: str) -> dict[str, Any]:
    if len(text) > MAX_BYTES:
        raise Refused(_("A rulebook file may have at most {most} bytes.").format(most=MAX_BYTES), file=file)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        raise Refused(_("This is not a TOML file: {cause}").format(cause=error), file=file) from None


def read_rulebook(documents: Mapping[str, Table], *, revision: int = 1, base: Rulebook | None = None) -> Rulebook:
    """`documents` are parsed files by name. A later file's entry replaces an earlier one's: that is a revision.

    With a `base`, as for a company's rulebook, its facts, stages, kinds and rules may be used too.
    """
    return _Reader(documents, revision, base).read()


class _Reader:
    def __init__(self, documents: Mapping[str, Table], revision: int, base: Rulebook | None) -> None:
        self.documents, self.revision, self.base = documents, revision, base
        self.problems: list[Problem] = []

    def stop_on_problems(self) -> None:
        if self.problems:
            raise Refused(self.problems)

    def section(self, name: str, read: Callable[[str, Table, Table], _Part]) -> dict[str, _Part]:
        parts = {}
        for file, document in self.documents.items():
            for key, table in document.get(name, {}).items():
                with schema.collecting(self.problems, file, f"{name} {key}"):
                    if not _NAME.fullmatch(key):
                        raise Refused(_("A name has up to 80 Latin letters, digits, points and dashes."))
                    parts[key] = read(key, table, document)
        self.stop_on_problems()
        return parts

    def read(self) -> Rulebook:
        self.head = self.read_head()
        base = self.base
        self.facts = {**(base.facts if base else {}), **self.section("fact", self.fact)}
        self.scales = self.section("scale", self.scale)
        self.exclusions = self.section("exclusion", self.exclusion)
        self.stages = {**(base.stages if base else {}), **self.section("stage", self.stage)}
        self.kinds = {**(base.kinds if base else {}), **self.section("kind", self.kind)}
        self.rules = self.section("rule", self.rule)
        return Rulebook(
            id=self.head["id"],
            title=Text.read(self.head, "title"),
            standard=Text.read(self.head, "standard"),
            edition=Text.read(self.head, "edition"),
            revision=self.revision,
            facts=self.facts,
            rules=self.rules,
            stages=self.stages,
            kinds=self.kinds,
            checklists=self.section("checklist", self.checklist),
            tables=self.section("table", self.table),
        )

    def read_head(self) -> Table:
        head: Table = {}
        for file, document in self.documents.items():
            with schema.collecting(self.problems, file, _("top level")):
                schema.check(document, dict.fromkeys(_SECTIONS, dict))
                schema.check(document.get("chapter", {}), {**texts("title"), "exclusion": str})
                head = document.get("rulebook", head)
        with schema.collecting(self.problems, next(iter(self.documents), ""), "[rulebook]"):
            schema.check(head, {**texts("title", "standard", "edition"), "id": str}, ("id", "title", "standard"))
            if not re.fullmatch(r"[a-z][a-z0-9-]{0,29}", head["id"]):
                raise Refused(_("The id has up to 30 small Latin letters, digits and dashes."))
        self.stop_on_problems()
        return head

    def fact(self, name: str, table: Table, document: Table) -> Fact:
        schema.check(table, _FACT, ("title",))
        fact = Fact(
            name,
            Text.read(table, "title"),
            table.get("type", "choice" if "choices" in table else "number"),
            choices=tuple(table.get("choices", ())),
            maximum=Fraction(table["maximum"]) if "maximum" in table else None,
            **{key: table[key] for key in ("unit", "symbol", "sign", "default", "of_member") if key in table},
        )
        if fact.default:
            fact.read(fact.default)
        return fact

    def scale(self, name: str, table: Table, document: Table) -> Scale:
        schema.check(table, {"when": str, "factor": schema.NUMBER, "clause": str}, ("when", "factor", "clause"))
        return Scale(parse(table["when"], self.facts, "condition"), Fraction(table["factor"]), table["clause"])

    def exclusion(self, name: str, table: Table, document: Table) -> Exclusion:
        schema.check(table, {"when": str, **texts("reason")}, ("when", "reason"))
        return Exclusion(parse(table["when"], self.facts, "condition"), Text.read(table, "reason"))

    def stage(self, key: str, table: Table, document: Table) -> Stage:
        schema.check(table, {**texts("title"), "order": int}, ("title", "order"))
        return Stage(key, Text.read(table, "title"), table["order"])

    def table(self, key: str, table: Table, document: Table) -> Table:
        if key == "plan":
            read_plan(table, self.stages)
        return table

    def kind(self, key: str, table: Table, document: Table) -> MemberKind:
        schema.check(table, {**texts("title"), "facts": [str]}, ("title",))
        facts = tuple(defined(name, self.facts).name for name in table.get("facts", ()))
        return MemberKind(key, Text.read(table, "title"), facts)

    def rule(self, rule_id: str, table: Table, document: Table) -> Rule:
        if not rule_id.startswith(prefix := self.head["id"] + ".") or rule_id != rule_id.lower():
            raise Refused(_("The id of a rule is in small letters and starts with “{prefix}”.").format(prefix=prefix))
        chapter = document.get("chapter", {})
        named = chapter | table if isinstance(table, dict) else {}
        scale, exclusion = named.get("scale"), named.get("exclusion")
        return read_rule(
            rule_id,
            table,
            self.facts,
            rulebook=self.head["id"],
            standard=Text.read(self.head, "standard"),
            edition=Text.read(self.head, "edition"),
            revision=self.revision,
            chapter=Text.read(chapter, "title"),
            scale=defined(str(scale), self.scales) if scale else None,
            exclusion=defined(str(exclusion), self.exclusions) if exclusion else None,
        )

    def checklist(self, key: str, table: Table, document: Table) -> ChecklistTemplate:
        schema.check(table, _CHECKLIST, ("title", "stage", "items"))
        items = tuple(self.item({"rule": item} if isinstance(item, str) else item) for item in table["items"])
        if len({item.rule for item in items}) < len(items):
            raise Refused(_("A checklist lists each rule once."))
        facts = {name: str(value) for name, value in table.get("facts", {}).items()}
        for name, value in facts.items():
            defined(name, self.facts).read(value)
        return ChecklistTemplate(
            key,
            Text.read(table, "title"),
            defined(table["stage"], self.stages).key,
            tuple(defined(kind, self.kinds).key for kind in table.get("kinds", self.kinds)),
            items,
            facts,
            table.get("required", True),
        )

    def item(self, table: Table) -> ChecklistItem:
        schema.check(table, {"rule": str, "design": str}, ("rule",))
        rule = self.rules.get(table["rule"]) or defined(
            table["rule"], {**(self.base.rules if self.base else {}), **self.rules}
        )
        if "design" in table and rule.kind != "signed":
            raise Refused(_("{rule} takes no design value.").format(rule=rule.id))
        return ChecklistItem(rule.id, defined(table["design"], self.facts).name if "design" in table else "")

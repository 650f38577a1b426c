"""Reads a rulebook's `[table.weld-defects]`: the defects that it knows, and the rule that each measure must meet."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from tolerances.engine import schema
from tolerances.engine.formula import Formula, parse
from tolerances.engine.rules import Rule, Rulebook
from tolerances.engine.welds.measures import MEASURES
from tolerances.errors import Refused, suggestion
from tolerances.words import Text
from tolerances.words import gettext as _

TABLE = "weld-defects"
NO_DEFECT = "none"
_NO_DEFECT_WORDS = (NO_DEFECT, "немає", "нема", "нет")
_IMPERFECTION_NUMBER = re.compile(r"[1-6][0-9]{2,3}")
_TABLE: schema.Shape = {
    "sound": str,
    "repair_margin_mm": schema.NUMBER,
    "defect": dict,
    "check": [dict],
    "derive": dict,
}
_DEFECT: schema.Shape = {**schema.texts("title"), "numbers": [str], "on_surface": str, "only": dict}
_CHECK: schema.Shape = {
    **dict.fromkeys(("rule", "when"), str),
    "measure": tuple(MEASURES),
    "defects": [str],
    "around": [str],
    "window_mm": schema.NUMBER,
    "from_count": int,
}


@dataclass(frozen=True)
class DefectKind:
    name: str
    title: Text
    numbers: tuple[str, ...] = ()
    # What it is called when an examination of the surface finds it.
    on_surface: str = ""
    # Facts that the weld must have for this defect to be possible.
    only: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        return f"{self.title} ({', '.join(self.numbers)})" if self.numbers else str(self.title)


@dataclass(frozen=True, eq=False)
class Check:
    rule: Rule
    measure: str
    defects: frozenset[str]
    when: Formula | None = None
    window_mm: Decimal = Decimal(0)
    around: frozenset[str] = frozenset()
    from_count: int = 1


@dataclass(frozen=True, eq=False)
class Scheme:
    rulebook: Rulebook
    kinds: Mapping[str, DefectKind]
    checks: tuple[Check, ...]
    # The rule under which a weld with no defects stands.
    sound: Rule
    repair_margin_mm: Decimal
    # A blank fact that another settles: {"quality_level": {"from": "execution_class", "EXC1": "D"}}.
    derive: Mapping[str, Mapping[str, str]]


@lru_cache(maxsize=64)
def scheme_of(rulebook: Rulebook) -> Scheme:
    table = rulebook.tables[TABLE]
    schema.check(table, _TABLE, ("sound", "repair_margin_mm", "defect", "check"))
    kinds = {name: _kind(name, entry) for name, entry in table["defect"].items()}
    checks = tuple(_check(entry, rulebook, kinds) for entry in table["check"])
    sound = schema.defined(table["sound"], rulebook.rules)
    return Scheme(rulebook, kinds, checks, sound, Decimal(table["repair_margin_mm"]), table.get("derive", {}))


def _kind(name: str, entry: schema.Table) -> DefectKind:
    schema.check(entry, _DEFECT, ("title",))
    numbers, only = tuple(entry.get("numbers", ())), tuple(entry.get("only", {}).items())
    return DefectKind(name, Text.read(entry, "title"), numbers, entry.get("on_surface", ""), only)


def _check(entry: schema.Table, rulebook: Rulebook, kinds: Mapping[str, DefectKind]) -> Check:
    schema.check(entry, _CHECK, ("rule", "measure"))
    if MEASURES[entry["measure"]].slides and entry.get("window_mm", 0) <= 0:
        raise Refused(_("“{key}” is missing.").format(key="window_mm"))
    schema.require_defined((*entry.get("defects", ()), *entry.get("around", ())), kinds)
    return Check(
        schema.defined(entry["rule"], rulebook.rules),
        entry["measure"],
        frozenset(entry.get("defects", kinds)),
        parse(entry["when"], rulebook.facts, "condition") if "when" in entry else None,
        Decimal(entry.get("window_mm", 0)),
        frozenset(entry.get("around", ())),
        entry.get("from_count", 1),
    )


def _spelling(text: str) -> str:
    return "-".join(text.casefold().replace("_", " ").replace("-", " ").split())


class Vocabulary:
    """Every defect that any weld rulebook knows, by name, by title in either language, or by imperfection number."""

    def __init__(self, schemes: Iterable[Scheme]) -> None:
        self.kinds: dict[str, DefectKind] = {}
        self._names = dict.fromkeys(_NO_DEFECT_WORDS, NO_DEFECT)
        for scheme in schemes:
            for kind in scheme.kinds.values():
                self.kinds.setdefault(kind.name, kind)
                for word in filter(None, (kind.name, kind.title.en, kind.title.uk, *kind.numbers)):
                    self._names.setdefault(_spelling(word), kind.name)

    def read(self, text: str) -> str:
        """An imperfection number that no rulebook lists stays a number, and leaves its weld undecided."""
        word = _spelling(text)
        if word in self._names or _IMPERFECTION_NUMBER.fullmatch(word):
            return self._names.get(word, word)
        cause = _("“{text}” is not a kind of defect.").format(text=text[:60])
        raise Refused(cause + suggestion(text, [NO_DEFECT, *self.kinds]), column="defect")

"""Reads a weld's facts and defects as typed, for whichever weld rulebook is chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from tolerances.engine.facts import read_choice
from tolerances.engine.judging import Judge
from tolerances.engine.numbers import plain, read_size
from tolerances.engine.welds.defects import NUMBERS, OWN_FACTS, Defect, refuse_outside
from tolerances.engine.welds.findings import WeldJudgement
from tolerances.engine.welds.history import STANDS_IN, SURFACE
from tolerances.engine.welds.judging import LENGTH, judge_weld
from tolerances.engine.welds.scheme import NO_DEFECT, TABLE, Scheme, Vocabulary, scheme_of
from tolerances.errors import Refused
from tolerances.words import gettext as _

# What a weld may say about itself. `length_mm` is the weld's own length.
WELD_FACTS = (
    *("rulebook", "length_mm", "thickness_mm", "steel", "access", "loading"),
    *("quality_level", "execution_class", "iso_edition", "weld_type", "throat_mm", "further_met"),
)
DEFECT_COLUMNS = ("defect", *NUMBERS, *OWN_FACTS)
MAX_DEFECTS = 100_000
_METHOD_WORDS = {
    "visual": "vt вік вик візуальний визуальный",
    "ultrasonic": "ut узк ультразвуковий ультразвуковой",
    "radiographic": "rt рк ргк радіографічний радиографический",
    "magnetic": "mt мпк магнітопорошковий магнитопорошковый",
    "penetrant": "pt пвк капілярний капиллярный",
    "leak": "lt герметичність герметичность",
}
_METHODS = {word: method for method, words in _METHOD_WORDS.items() for word in words.split()}


def typed_defect(defect: Defect) -> dict[str, str]:
    """As it is stored, and as `read_defect` would take it again."""
    numbers = {name: plain(value) for name in NUMBERS if (value := getattr(defect, name)) is not None}
    return {"defect": defect.kind, **numbers, **dict(defect.facts)}


def stored_defect(typed: Mapping[str, str]) -> Defect:
    numbers = {name: Decimal(typed[name]) for name in NUMBERS if name in typed}
    return Defect(typed["defect"], **numbers, facts=tuple((name, typed[name]) for name in OWN_FACTS if name in typed))


class WeldJudge:
    """The weld rulebooks of one `Judge`, on its project's terms."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.schemes = {key: scheme_of(book) for key, book in judge.rulebooks.items() if TABLE in book.tables}
        self.vocabulary = Vocabulary(self.schemes.values())
        self.facts = {name: fact for scheme in self.schemes.values() for name, fact in scheme.rulebook.facts.items()}

    def scheme(self, facts: Mapping[str, str]) -> Scheme:
        """The rulebook that is named; else the one whose quality level or class is given; else the first."""
        if name := facts.get("rulebook"):
            return self.schemes[self.read_fact("rulebook", name)]
        for scheme in self.schemes.values():
            levels = [name for fact, table in scheme.derive.items() for name in (fact, table["from"])]
            if any(facts.get(name, "") not in ("", scheme.rulebook.facts[name].default) for name in levels):
                return scheme
        return next(iter(self.schemes.values()))

    def read_fact(self, name: str, text: str) -> str:
        """One spelling for each value, so that rows can be compared. A malformed fact is refused."""
        if name == "rulebook":
            try:
                return read_choice(text, tuple(self.schemes))
            except Refused as refusal:
                raise refusal.in_column(name) from None
        return self.facts[name].spelling(text)

    def read_method(self, text: str) -> str:
        try:
            return _METHODS.get(text.casefold()) or read_choice(text or "unstated", tuple(STANDS_IN))
        except Refused as refusal:
            raise refusal.in_column("method") from None

    def read_defect(self, typed: Mapping[str, str], facts: Mapping[str, str], method: str = "") -> Defect | None:
        """None for `none`."""
        numbers = {name: read_size(typed.get(name), name) for name in NUMBERS}
        if not typed.get("defect"):
            raise Refused(_("Name the defect, or write “none” if none was found."), column="defect")
        name = self.vocabulary.read(typed["defect"])
        if name == NO_DEFECT:
            if numbers["size_mm"] or numbers["per_cm2"]:
                raise Refused(_("“none” cannot have a size. Name the defect."), column="defect")
            return None
        if (numbers["angle_deg"] or 0) > 180:
            raise Refused(_("An angle cannot be more than 180°."), column="angle_deg")
        if kind := self.scheme(facts).kinds.get(name):
            for fact, value in kind.only:
                if facts.get(fact) and facts[fact] != value:
                    cause = _("{defect} needs {fact} = {value}.").format(defect=kind, fact=fact, value=value)
                    raise Refused(cause, column="defect")
        own = tuple((fact, self.read_fact(fact, typed[fact])) for fact in OWN_FACTS if typed.get(fact))
        defect = Defect(name, **numbers, facts=own)
        refuse_outside(defect, read_size(facts.get("length_mm"), "length_mm"))
        return self.as_seen(defect, facts, method)

    def as_seen(self, defect: Defect, facts: Mapping[str, str], method: str) -> Defect:
        """A pore that was found on the surface is a surface pore, in a rulebook that tells the two apart."""
        kind = self.scheme(facts).kinds.get(defect.kind) if method in SURFACE else None
        return replace(defect, kind=kind.on_surface) if kind and kind.on_surface else defect

    def judge_weld(self, facts: Mapping[str, str], defects: Sequence[Defect]) -> WeldJudgement:
        if len(defects) > MAX_DEFECTS:
            raise Refused(_("A weld may have at most {most} defects.").format(most=MAX_DEFECTS))
        known = {name: text for name, text in facts.items() if name in WELD_FACTS and name != "length_mm"}
        return judge_weld(self.judge, self.scheme(facts), known | {LENGTH: facts.get("length_mm", "")}, defects)

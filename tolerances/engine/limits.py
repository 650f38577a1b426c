"""Works out what one rule allows for one member, as a snapshot that explains itself ever after."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from tolerances.engine.arithmetic import Unknown
from tolerances.engine.facts import Fact, FactValue
from tolerances.engine.formula import Formula
from tolerances.engine.numbers import comparable, plain, read_number
from tolerances.engine.rules import PROVISIONAL, Band, Confidence, Kind, Rule, Severity
from tolerances.words import Text

# Why a rule gives no limit for a member.
Gap = Literal["", "needs-facts", "unmapped-grade", "outside-table", "no-limit", "not-covered"]


@dataclass(frozen=True)
class OwnLimit:
    """A project's limit in place of the standard's. With a `when`, it holds only then and is not scaled."""

    band: Band
    document: str
    set_by: str


@dataclass(frozen=True)
class Terms:
    """What a project has settled for itself."""

    grades: Mapping[str, str] = field(default_factory=dict)  # match_key of a foreign grade -> class
    confirmed: frozenset[str] = frozenset()
    own_limits: Mapping[str, tuple[OwnLimit, ...]] = field(default_factory=dict)  # conditional ones first


@dataclass(frozen=True)
class Limit:
    rule: str
    title: Text
    standard: Text
    edition: Text
    revision: int
    clause: str
    unit: str
    kind: Kind
    severity: Severity
    confidence: Confidence
    never_allowed: bool = False
    provisional: bool = False
    lower: Fraction | None = None
    upper: Fraction | None = None
    lower_strict: bool = False
    upper_strict: bool = False
    lower_formula: str = ""
    upper_formula: str = ""
    accepted: tuple[str, ...] = ()
    facts: tuple[tuple[str, str, str], ...] = ()  # name, symbol, value
    never: Text = Text()
    gap: Gap = ""
    gap_note: Text = Text()
    missing: tuple[str, ...] = ()
    document: str = ""
    set_by: str = ""

    @cached_property
    def bounds(self) -> tuple[Decimal | Fraction | None, Decimal | Fraction | None]:
        lower, upper = (None if bound is None else comparable(bound) for bound in (self.lower, self.upper))
        return lower, upper

    def to_json(self) -> dict[str, Any]:
        exact = {key: None if (bound := getattr(self, key)) is None else str(bound) for key in ("lower", "upper")}
        stored = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return stored | exact | {name: {"en": v.en, "uk": v.uk} for name, v in stored.items() if isinstance(v, Text)}

    @cached_property
    def digest(self) -> str:
        """Equal limits have the same, in every process and release."""
        return hashlib.sha256(json.dumps(self.to_json(), sort_keys=True).encode()).hexdigest()

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Limit":
        fields = dict(stored)
        fields |= {key: Text(**value) for key, value in stored.items() if isinstance(value, dict)}
        fields |= {key: Fraction(stored[key]) for key in ("lower", "upper") if stored[key] is not None}
        fields |= {key: tuple(stored[key]) for key in ("accepted", "missing")}
        fields["facts"] = tuple(map(tuple, stored["facts"]))
        return cls(**fields)


def relevant_facts(rule: Rule, terms: Terms) -> dict[str, Fact]:
    """Every fact that can change this rule's limit in this project."""
    formulas = [formula for own in terms.own_limits.get(rule.id, ()) for formula in own.band.formulas]
    if rule.exclusion:
        formulas.append(rule.exclusion.when)
    return rule.facts | {fact.name: fact for formula in formulas for fact in formula.facts}


def resolve(rule: Rule, facts: Mapping[str, str], terms: Terms) -> Limit:
    """`facts` are as typed; a blank one is not known. A malformed one is refused."""
    return _Resolution(rule, facts, terms).limit()


class _Resolution:
    def __init__(self, rule: Rule, typed: Mapping[str, str], terms: Terms) -> None:
        self.rule, self.terms = rule, terms
        self.relevant = relevant_facts(rule, terms)
        given = {name: (typed.get(name) or "").strip() or fact.default for name, fact in self.relevant.items()}
        self.typed = {name: text for name, text in given.items() if text}
        self.values: dict[str, FactValue] = {}
        for name, text in self.typed.items():
            if (value := self.relevant[name].read(text, terms.grades)) is not None:
                self.values[name] = value
        self.used: dict[str, Fact] = {}
        self.fields: dict[str, Any] = {"clause": rule.clause, "confidence": rule.confidence}

    def limit(self) -> Limit:
        rule = self.rule
        try:
            self.work_out()
        except Unknown as unknown:
            unmapped = [self.typed[name] for name in unknown.names if name in self.typed]
            if unmapped:
                self.fields.update(gap="unmapped-grade", gap_note=Text(unmapped[0]))
            else:
                self.fields.update(gap="needs-facts", missing=unknown.names)
        except ArithmeticError:
            self.fields.update(gap="outside-table")
        return Limit(
            rule=rule.id,
            title=rule.title,
            standard=rule.standard,
            edition=rule.edition,
            revision=rule.revision,
            unit=rule.unit,
            kind=rule.kind,
            severity=rule.severity,
            never_allowed=rule.never_allowed,
            provisional=self.fields["confidence"] in PROVISIONAL and rule.id not in self.terms.confirmed,
            facts=tuple(self.shown(fact) for fact in self.used.values() if fact.name in self.values),
            **self.fields,
        )

    def shown(self, fact: Fact) -> tuple[str, str, str]:
        value = self.values[fact.name]
        if fact.type == "grade":
            value = f"C{value}"
        elif not isinstance(value, str):
            value = plain(read_number(self.typed[fact.name]))
        return fact.name, fact.symbol or fact.name, value

    def evaluate(self, formula: Formula) -> Any:
        self.used.update((fact.name, fact) for fact in formula.facts)
        try:
            return formula(self.values)
        except Unknown:
            raise Unknown(fact.name for fact in formula.facts if fact.name not in self.values) from None

    def applies(self, band: Band) -> bool:
        return band.when is None or self.evaluate(band.when)

    def work_out(self) -> None:
        rule = self.rule
        own = next((own for own in self.terms.own_limits.get(rule.id, ()) if self.applies(own.band)), None)
        if own:
            self.fields.update(confidence="project", document=own.document, set_by=own.set_by)
            self.apply(own.band, scaled=own.band.when is None)
            return
        if rule.exclusion and self.is_known_true(rule.exclusion.when):
            self.fields.update(gap="not-covered", gap_note=rule.exclusion.reason)
            if not rule.never_allowed:
                return
        band = next((band for band in rule.bands if self.applies(band)), None)
        if band is None:
            self.fields.update(gap="outside-table")
            return
        self.fields["confidence"] = band.confidence or rule.confidence
        if band.is_open:
            self.fields.update(gap="no-limit", gap_note=band.undecided)
        else:
            self.apply(band, scaled=True)

    def is_known_true(self, condition: Formula) -> bool:
        try:
            return bool(condition(self.values) and self.evaluate(condition))
        except Unknown:
            return False

    def apply(self, band: Band, *, scaled: bool) -> None:
        factor, scale = Fraction(1), self.rule.scale
        if scaled and scale and scale.when(self.values):
            self.evaluate(scale.when)
            factor = scale.factor
            self.fields["clause"] += f"; {scale.clause}"
        lower, upper = (self.evaluate(bound) * factor if bound else None for bound in (band.lower, band.upper))
        floor = 0 if self.rule.kind == "size" else lower
        if floor is not None and upper is not None and floor > upper:
            raise ArithmeticError
        self.fields.update(
            lower=lower,
            upper=upper,
            lower_strict=band.lower_strict,
            upper_strict=band.upper_strict,
            lower_formula=_printed(band.lower, factor),
            upper_formula=_printed(band.upper, factor),
            accepted=band.accepted,
            never=band.never,
        )


def _printed(bound: Formula | None, factor: Fraction) -> str:
    if bound is None:
        return ""
    if factor != 1:
        return f"{float(factor):g}·({bound.in_symbols})"
    return bound.in_symbols if bound.facts else ""

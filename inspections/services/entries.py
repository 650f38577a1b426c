"""Judges one typed entry for one piece. Nothing is stored here."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, Protocol

from django.utils.translation import gettext as _

from inspections.models.checklists import Checklist
from inspections.models.projects import Project
from inspections.services.checklist_book import ChecklistBook
from inspections.services.judges import judge_for
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_text
from tolerances.engine.judging import Judge
from tolerances.engine.limits import Limit
from tolerances.engine.numbers import plain
from tolerances.engine.rules import Rule
from tolerances.engine.verdicts import Judgement, Value, compare, read_design, read_value
from tolerances.errors import Refused


class Member(Protocol):
    """What judging needs of a piece, so that an import need not load whole models."""

    @property
    def pk(self) -> int: ...
    @property
    def kind(self) -> str: ...
    @property
    def facts(self) -> Mapping[str, str]: ...
    @property
    def remade_at(self) -> datetime | None: ...


@dataclass(slots=True)
class Entry:
    """One line as typed. With `design`, the value is the size as measured."""

    rule: str
    value: str | None = None
    design: str | None = None
    item: str = ""
    facts: Mapping[str, str] = field(default_factory=dict)
    skip_reason: str = ""
    note: str = ""
    uncertainty: str = ""  # worked out by the product, never typed


class Judged(NamedTuple):
    """A reading ready to store; the fields up to `limit` are its columns."""

    piece_id: int
    rule: str
    item: str
    value: str
    design: str
    deviation: str
    facts: dict[str, str]
    verdict: str
    breached: bool
    note: str
    fingerprint: int
    standing: str
    uncertainty: str
    limit: Limit
    judgement: Judgement


def predates_remake(piece: Member, measured_at: datetime | None) -> bool:
    """What was measured on the piece as it was before says nothing of this one, however late it arrives."""
    return bool(measured_at and piece.remade_at and measured_at < piece.remade_at)


def _spelling(rule: Rule, name: str, text: str) -> str:
    return rule.known_facts[name].spelling(clean_text(text, 80, name))


def _text(value: Value | None) -> str:
    return plain(value) if isinstance(value, Decimal) else value or ""


class EntryJudge:
    """Build one for a batch: it reads the project's terms and checklists once."""

    def __init__(self, project: Project, judge: Judge | None = None) -> None:
        self.judge = judge or judge_for(project)
        self.checklists = ChecklistBook(project)
        self._spelling = lru_cache(maxsize=10_000)(_spelling)

    def judged(
        self, piece: Member, checklist: Checklist | None, entry: Entry, measured_at: datetime | None = None
    ) -> Judged | None:
        """None where nothing was measured and nothing skipped. Without `measured_at`, it was measured just now."""
        rule = self.judge.rule(entry.rule)
        value, design = read_value(rule, entry.value), read_design(rule, entry.design)
        skip_reason = entry.skip_reason.strip()
        if value is None and not skip_reason:
            return None
        if value is not None and skip_reason:
            raise Refused(_("An item is either measured or skipped, not both."), column="skip_reason")
        known = {**piece.facts, **checklist.facts} if checklist and checklist.facts else piece.facts
        entered = self._entered(rule, known, entry.facts)
        facts = {**known, **entered} if entered else known
        if checklist:
            self._require_fit(piece, checklist, rule, facts)
        uncertainty = Decimal(entry.uncertainty) if entry.uncertainty else None
        judgement = compare(self.judge.limit(rule, facts), value, design, uncertainty)
        item = entry.item and clean_text(entry.item, 100, "item")
        note = skip_reason or entry.note
        value_text, design_text = _text(value), _text(design)
        identity = f"{piece.pk}\x1f{rule.id}\x1f{item}\x1f{value_text}\x1f{design_text}".encode(errors="replace")
        too_early = predates_remake(piece, measured_at) and not skip_reason
        stale = too_early or (design_text and self._design_is_outdated(piece, checklist, rule, design_text))
        return Judged(
            piece.pk,
            rule.id,
            item,
            value_text,
            design_text,
            _text(judgement.deviation) if design_text else value_text if judgement.deviation is not None else "",
            entered,
            "skipped" if skip_reason else judgement.verdict,
            judgement.breached,
            note and clean_text(note, MAX_NOTE_CHARACTERS, "note"),
            int.from_bytes(hashlib.blake2b(identity, digest_size=8).digest(), signed=True),
            "stale" if stale else "current",
            entry.uncertainty,
            judgement.limit,
            judgement,
        )

    def drawn_size(self, piece: Member, checklist: Checklist | None, rule_id: str) -> str:
        """The design value of a checklist's item for this piece, if it has one."""
        return piece.facts.get(checklist.design_facts.get(rule_id, ""), "") if checklist else ""

    def _entered(self, rule: Rule, known: Mapping[str, str], typed: Mapping[str, str]) -> dict[str, str]:
        entered = {}
        grades = self.judge.terms.grades
        for name, fact in self.judge.relevant_facts(rule).items():
            text, own = typed.get(name), known.get(name)
            if not text or text == own or text.isspace():
                continue
            if own and (value := fact.read(own, grades)) is not None:
                if fact.read(text, grades) == value:
                    continue
                if fact.of_member:
                    cause = _("The piece has {own}, not {given}. Correct this value or the piece.")
                    raise Refused(cause.format(own=own, given=text[:60]), column=name)
            entered[name] = self._spelling(rule, name, text)
        return entered

    def _require_fit(self, piece: Member, checklist: Checklist, rule: Rule, facts: Mapping[str, str]) -> None:
        if rule.id not in checklist.design_facts:
            cause = _("{rule} is not on the checklist “{checklist}”.").format(rule=rule.id, checklist=checklist)
            raise Refused(cause, column="rule")
        if name := self.checklists.clash(checklist, rule, facts):
            raise Refused(_("This does not fit the checklist “{checklist}”.").format(checklist=checklist), column=name)

    def _design_is_outdated(self, piece: Member, checklist: Checklist | None, rule: Rule, design: str) -> bool:
        """A sheet or tablet may still hold the length of an earlier drawing. The work is kept, but passes nothing."""
        drawn = self.drawn_size(piece, checklist, rule.id)
        return bool(
            checklist and drawn and drawn != design and self.judge.facts[checklist.design_facts[rule.id]].of_member
        )

"""A sheet to fill in: a row for each open item of each piece, with its limit. It imports as it is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.checklists import Checklist
from inspections.models.members import Piece
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.models.readings import IN_FORCE, Reading, Standing, Verdict
from inspections.reports.workbook import Column, workbook
from inspections.services import bulk, summary
from inspections.services.answers import answers_of
from inspections.services.entries import EntryJudge
from inspections.services.holes import Place, places, unanswered
from inspections.services.jobs import ReportProgress
from tolerances.engine import wording
from tolerances.engine.facts import Fact
from tolerances.errors import Refused


@dataclass(frozen=True)
class Selection:
    """Empty means all. Without `checklists`, each piece gets those that are required of it or were begun."""

    pieces: list[int] = field(default_factory=list)
    section: int | None = None
    stage: str = ""
    checklists: list[str] = field(default_factory=list)
    with_recorded: bool = False


def _repaired_places(pieces: Sequence[Piece]) -> dict[tuple[int, str, str], list[str]]:
    """By piece, stage and rule: the places that are to be measured again after a repair."""
    ordered = {"state": Nonconformance.State.OPEN, "outcome": Nonconformance.Outcome.REPAIR, "subject": "reading"}
    waiting, found = Nonconformance.objects.filter(piece__in=pieces, **ordered).order_by("number"), defaultdict(list)
    for piece_id, stage, rule_id, item in waiting.values_list("piece", "stage", "rule", "item"):
        found[piece_id, stage, rule_id].append(item)
    return found


class _Sheet:
    def __init__(self, project: Project, selection: Selection) -> None:
        self.selection, self.entries = selection, EntryJudge(project)
        self.judge, self.book = self.entries.judge, self.entries.checklists
        self.pieces: QuerySet[Piece] = summary.live_pieces(project)
        if selection.pieces:
            self.pieces = self.pieces.filter(pk__in=selection.pieces)
        if selection.section:
            self.pieces = self.pieces.filter(section=selection.section)
        self.stage_order = {key: index for index, key in enumerate(self.judge.stages)}

    def wanted(self, checklist: Checklist) -> bool:
        keys, stage = self.selection.checklists, self.selection.stage
        return (not keys or checklist.key in keys) and (not stage or checklist.stage == stage)

    def work(self) -> Iterator[tuple[Piece, Checklist, str, Reading | None, Place]]:
        for batch in bulk.batches(self.pieces.select_related("drawing").iterator(), 500):
            answered = answers_of({piece.pk: piece.kind for piece in batch}, self.book)
            recorded = defaultdict(list)
            readings = Reading.objects.filter(
                piece__in=batch, standing__in=IN_FORCE, inspection__checklist__isnull=False
            )
            for reading in readings.select_related("inspection").order_by("pk"):
                recorded[
                    reading.piece_id, self.book.by_id[reading.inspection.checklist_id or 0].key, reading.rule
                ].append(reading)
            repaired = _repaired_places(batch)
            for piece in batch:
                due = {
                    each.key: each for each in self.book.of_kind(piece.kind) if each.key in self.selection.checklists
                }
                due |= {each.checklist.key: each.checklist for each in answered[piece.pk] if each.checklist}
                for checklist in sorted(
                    filter(self.wanted, due.values()), key=lambda each: self.stage_order.get(each.stage, 0)
                ):
                    for rule_id in checklist.design_facts:
                        found = recorded[piece.pk, checklist.key, rule_id]
                        if self.selection.with_recorded:
                            yield from ((piece, checklist, rule_id, reading, Place()) for reading in found)
                        drawing = getattr(piece, "drawing", None)
                        left = unanswered(drawing, rule_id, {(r.item, r.verdict == Verdict.SKIPPED) for r in found})
                        stale = [each.item for each in found if each.standing == Standing.STALE]
                        drawn = {place.item: place for place in places(drawing, rule_id)}
                        items = [
                            item for item, place in drawn.items() if place in left or (stale and item in ("", *stale))
                        ]
                        for item in dict.fromkeys([*items, *repaired[piece.pk, checklist.stage, rule_id]]):
                            yield piece, checklist, rule_id, None, drawn.get(item, Place(item))

    def fact_columns(self) -> dict[str, Fact]:
        """The facts that some row must have typed in, or had."""
        facts: dict[str, Fact] = {}
        for piece, checklist, rule_id, reading, place in self.work():
            rule = self.judge.rules[rule_id]
            if reading:
                facts |= {name: rule.known_facts[name] for name in reading.facts}
            elif place.facts:
                facts |= {name: rule.known_facts[name] for name in place.facts}
            elif self.judge.limit(rule, piece.facts | checklist.facts).gap == "needs-facts":
                facts |= {
                    name: fact
                    for name, fact in self.judge.needed_facts(rule).items()
                    if name not in piece.facts and not fact.default
                }
        return facts

    def rows(self, facts: dict[str, Fact], report_progress: ReportProgress) -> Iterator[list[Any]]:
        total, seen = self.pieces.count(), set()
        for piece, checklist, rule_id, reading, place in self.work():
            seen.add(piece.pk)
            report_progress(len(seen) / total)
            rule, entered = self.judge.rules[rule_id], reading.facts if reading else place.facts
            limit = self.judge.limit(rule, piece.facts | checklist.facts | entered)
            design = reading.design if reading else place.design or self.entries.drawn_size(piece, checklist, rule_id)
            allowed = wording.allowed(limit) + (f" ({_('provisional')})" if limit.provisional else "")
            what = [
                piece.mark,
                piece.number,
                str(checklist),
                str(rule.title),
                str(rule.how),
                Decimal(design) if design else None,
            ]
            typed = [entered.get(name, "") for name in facts]
            value, *rest = _recorded(reading, place)
            yield [*what, allowed, value, *typed, *rest, rule_id, checklist.key, checklist.version]


def _recorded(reading: Reading | None, place: Place) -> list[Any]:
    if not reading:
        return [None, place.item or None, *[None] * 4]
    value = Decimal(reading.value) if reading.deviation else reading.value
    skip_reason, inspection = reading.note if reading.verdict == Verdict.SKIPPED else "", reading.inspection
    return [value, reading.item, skip_reason, inspection.inspector_name, inspection.day, inspection.instrument]


def write_sheet(
    project: Project, selection: Selection, path: Path, report_progress: ReportProgress = lambda share: None
) -> dict[str, Any]:
    sheet = _Sheet(project, selection)
    facts = sheet.fact_columns()
    # The headers that the importer reads are its own column names, in every language.
    columns = [
        *(Column("mark", 9), Column("piece", 6, "number"), Column(_("Work stage"), 16, "wrap")),
        *(Column(_("Check"), 26, "wrap"), Column(_("How to measure"), 36, "wrap"), Column("design", 9, "number")),
        *(Column(_("Allowed"), 16, "wrap"), Column("value", 11, "number", typed_in=True)),
        *(Column(name, max(9, len(name) + 2), "number", typed_in=True) for name in facts),
        *(Column("item", 8, typed_in=True), Column("skip_reason", 14, typed_in=True)),
        *(Column("inspector", 13, typed_in=True), Column("date", 11, "date", typed_in=True)),
        Column("instrument", 12, typed_in=True),
        *(
            Column("rule", 26, hidden=True),
            Column("checklist", 20, hidden=True),
            Column("version", 8, "number", hidden=True),
        ),
    ]
    note = _(
        "Type into the yellow cells. Where a design is shown, enter the size as measured; elsewhere the deviation, "
        "or yes or no. An empty cell means not measured."
    )
    with workbook(project, path, _("Measurement sheet")) as book:
        count = book.table(_("Measurements"), columns, sheet.rows(facts, report_progress), note=note)
    if not count:
        raise Refused(_("Nothing is open for this selection."))
    return {"rows": count}

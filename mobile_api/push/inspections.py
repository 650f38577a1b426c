"""Stores a batch's inspections, in a number of queries that does not grow with it."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import QuerySet

from inspections.models.checklists import Checklist
from inspections.models.projects import Project
from inspections.models.readings import (
    IN_FORCE,
    Amendment,
    Inspection,
    Reading,
    Source,
    Standing,
    Verdict,
    as_it_counts,
    stored_judgement,
)
from inspections.services import progress
from inspections.services.compiled import compiled
from inspections.services.corrections import as_revision
from inspections.services.entries import Entry, Judged
from inspections.services.readings import Recorder, Visit, judge_entries, retire, store_readings
from inspections.services.snapshots import Snapshots
from mobile_api.push.arrivals import Arrival, not_found, revision_reason
from tolerances import words

_WORST_FIRST = (Verdict.FAIL, Verdict.UNDECIDED, Verdict.PASS, Verdict.SKIPPED)


@compiled
def _headings(ids: Collection[UUID]) -> QuerySet[Any, Any]:
    return Inspection.objects.filter(uuid__in=ids).values_list("pk", "uuid", "clock_skew_s")


@compiled
def _readings_in_force(inspection_ids: Collection[int]) -> QuerySet[Any, Any]:
    in_force = Reading.objects.filter(inspection__in=inspection_ids, standing__in=IN_FORCE).order_by("pk")
    figures = ("value", "design", "deviation", "breached")
    return in_force.values_list("snapshot", "inspection", "rule", "item", "note", "standing", "verdict", *figures)


class InspectionStore:
    def __init__(self, user: User, project: Project) -> None:
        self.user, self.project, self.waiting = user, project, False
        self.snapshots = Snapshots()

    @cached_property
    def recorder(self) -> Recorder:
        return Recorder(user=self.user, project=self.project, source=Source.TABLET, snapshots=self.snapshots)

    def _judge(self, arrival: Arrival) -> tuple[Checklist | None, list[Judged]]:
        entries, wanted = self.recorder.entries, arrival.typed["checklist"]
        checklist = entries.checklists.by_id.get(wanted)
        if wanted and not checklist:
            raise not_found()
        typed = [Entry(**reading) for reading in arrival.typed["readings"]]
        return checklist, judge_entries(entries, arrival.piece, checklist, typed, arrival.inspected_at)

    def add(self, arrival: Arrival) -> None:
        checklist, readings = self._judge(arrival)
        entries, first, typed = self.recorder.entries, readings[0], arrival.typed
        _home, stage = entries.checklists.home_of(arrival.piece.kind, entries.judge.rule(first.rule), first.facts)
        heading = {"instrument": typed["instrument"], "note": typed["note"], "uuid": arrival.stored_as}
        times: dict[str, Any] = {"inspected_at": arrival.inspected_at, "clock_skew_s": arrival.clock_skew_s}
        self.recorder.add(Visit(arrival.piece.pk, checklist, stage, **heading, **times), readings)
        self.waiting = True

    def flush(self) -> None:
        if self.waiting:
            self.recorder.finish()
            self.waiting = False

    def revise(self, arrival: Arrival, earlier: UUID) -> bool:
        """Changed readings become revisions and new ones are added. One that the new version leaves out stands."""
        first, typed = Inspection.objects.get(uuid=earlier), arrival.typed
        heading = (arrival.piece.pk, typed["checklist"], typed["instrument"])
        if (first.piece_id, first.checklist_id, first.instrument) != heading:
            return False
        on_file = list(first.readings.order_by("pk"))
        changed = []
        for judged in self._judge(arrival)[1]:
            content = (judged.fingerprint, judged.facts, judged.note)
            same = [old for old in on_file if (old.fingerprint, old.facts, old.note) == content]
            # A voided value stays void; a value that was replaced and now comes back is a revision like any other.
            if kept := next((old for old in same if old.standing != Standing.REPLACED), None):
                on_file.remove(kept)
            else:
                changed.append(judged)
        entries, by_place = self.recorder.entries, defaultdict(list)
        for old in on_file:
            if old.standing in IN_FORCE:
                by_place[old.rule, old.item].append(old)
        olds = [place.pop(0) if (place := by_place[new.rule, new.item]) else None for new in changed]
        rows = [
            (first.pk, as_revision(entries, old, new), old.original_id or old.pk) if old else (first.pk, new, None)
            for new, old in zip(changed, olds, strict=True)
        ]
        ids = store_readings(self.project, rows, Snapshots())
        links = [(first.pk, old.pk, pk) for old, pk in zip(olds, ids, strict=True) if old]
        retire(
            user=self.user, project=self.project, links=links, kind=Amendment.Kind.CORRECTED, reason=revision_reason()
        )
        progress.refresh(self.project, [first.piece_id], entries.checklists, entries.judge)
        return True

    @words.one_language()
    def describe(self, ids: Collection[UUID]) -> dict[UUID, dict[str, Any]]:
        """What the receipts say of these records as they now stand."""
        headings = _headings(ids)
        rows = _readings_in_force([pk for pk, *_rest in headings])
        limits = self.snapshots.read(row[0] for row in rows)
        readings = defaultdict(list)
        for snapshot, inspection_id, rule, item, note, standing, verdict, *figures in rows:
            skipped = verdict == Verdict.SKIPPED
            reason = note if skipped else stored_judgement(limits[snapshot], verdict, *figures).reason
            verdict, reason = as_it_counts(verdict, reason, standing)
            readings[inspection_id].append({"rule": rule, "item": item, "verdict": verdict, "reason": reason})
        described = {}
        for pk, uuid, skew_s in headings:
            found = {reading["verdict"] for reading in readings[pk]}
            verdict = next((each for each in _WORST_FIRST if each in found), Verdict.UNDECIDED)
            described[uuid] = {"verdict": verdict, "readings": readings[pk], "clock_skew_s": skew_s}
        return described

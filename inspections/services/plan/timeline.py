"""When the stages of a batch of pieces passed, failed and began, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, time
from functools import cached_property

from django.db.models import Min

from inspections.models.acts import Act
from inspections.models.joints import BoltCheck, Joint
from inspections.models.members import Progress
from inspections.models.nonconformances import Nonconformance
from inspections.models.plan import Release
from inspections.models.projects import Project
from inspections.models.readings import IN_FORCE, Inspection, Reading, Source, Verdict
from inspections.models.welds import Examination, Weld
from inspections.services import bulk
from inspections.services.checklist_book import ChecklistBook
from tolerances.engine.plan import Point

Period = tuple[datetime, datetime]


class Timeline:
    def __init__(
        self, project: Project, points: Sequence[Point], checklists: ChecklistBook, piece_ids: Collection[int]
    ) -> None:
        self.zone, self.points, self.checklists, self.piece_ids = project.zone, points, checklists, bulk.ids(piece_ids)
        self.stages = [point.stage for point in points]
        self.statuses: dict[int, dict[str, str]] = defaultdict(dict)
        for pk, stage, status in Progress.objects.filter(piece__in=self.piece_ids).values_list(
            "piece", "stage", "status"
        ):
            self.statuses[pk][stage] = status
        self.passed_at: dict[tuple[int, str], datetime] = {}
        self.on_checklist: set[tuple[int, str]] = set()
        self._read_passes()

    def _moment(self, at: datetime, source: str, bound: time) -> datetime:
        """A spreadsheet gives only the day, and within a day the work gets the benefit of the doubt."""
        return datetime.combine(at.astimezone(self.zone).date(), bound, self.zone) if source == Source.IMPORT else at

    def _read_passes(self) -> None:
        """A stage was done when the last of its rules was first answered, so measuring again changes nothing."""
        readings = Reading.objects.filter(piece__in=self.piece_ids, standing__in=IN_FORCE)
        rows = readings.filter(inspection__stage__in=self.stages).values_list(
            "piece", "inspection__stage", "rule", "inspection__checklist", "inspection__source"
        )
        firsts: dict[tuple[int, str], dict[str, datetime]] = defaultdict(dict)
        required = defaultdict(set)
        for pk, stage, rule, checklist, source, first in rows.annotate(Min("inspection__inspected_at")):
            moment, rules = self._moment(first, source, time.min), firsts[pk, stage]
            rules[rule] = min(moment, rules.get(rule, moment))
            if checklist:
                self.on_checklist.add((pk, stage))
                if self.checklists.by_id[checklist].required:
                    required[pk, stage].add(rule)
        for key, rules in firsts.items():
            self.passed_at[key] = max(map(rules.__getitem__, required[key]), default=min(rules.values()))

    @cached_property
    def failing(self) -> dict[tuple[int, str], list[Period]]:
        """By piece and stage: from each failure that is now closed until it was measured good or accepted."""
        closed = Nonconformance.objects.filter(piece__in=self.piece_ids, stage__in=self.stages, closed_at__isnull=False)
        found = list(closed.filter(state=Nonconformance.State.CLOSED))
        readings = Reading.objects.filter(piece__in={each.piece_id for each in found}, standing__in=IN_FORCE)
        rows = readings.filter(rule__in={each.rule for each in found}).values_list(
            *("pk", "piece", "rule", "item", "verdict", "inspection__stage"),
            *("inspection__inspected_at", "inspection__source"),
        )
        moments, passes = {}, defaultdict(list)
        for pk, piece_id, rule, item, verdict, stage, at, source in rows:
            moments[pk] = self._moment(at, source, time.min)
            if verdict == Verdict.PASS:
                passes[piece_id, stage, rule, item].append(moments[pk])
        periods = defaultdict(list)
        for each in found:
            start = moments.get(each.record_id, each.opened_at) if each.subject == "reading" else each.opened_at
            repaired = each.outcome == Nonconformance.Outcome.REPAIR
            good = [at for at in passes[each.piece_id, each.stage, each.rule, each.item] if repaired and at >= start]
            periods[each.piece_id, each.stage].append((start, min(good, default=each.closed_at or start)))
        return periods

    @cached_property
    def begun_at(self) -> dict[tuple[int, str], datetime]:
        held = {stage for point in self.points for stage in point.holds}
        inspections = Inspection.objects.filter(piece__in=self.piece_ids, void=False, stage__in=held)
        rows = list(inspections.values_list("piece", "stage", "source").annotate(Min("inspected_at")))
        for model, field, owner in ((Examination, "weld", Weld), (BoltCheck, "joint", Joint)):
            records = model.objects.filter(piece__in=self.piece_ids, void=False, replaced=False)
            grouped = records.values_list("piece", f"{field}__made_in", "source").annotate(Min("inspected_at"))
            rows += [(pk, owner.stage_at(place), *rest) for pk, place, *rest in grouped]
        moments: dict[tuple[int, str], datetime] = {}
        for pk, stage, source, at in rows:
            moment = self._moment(at, source, time.max)
            moments[pk, stage] = min(moment, moments.get((pk, stage), moment))
        return moments

    @cached_property
    def releases(self) -> dict[tuple[int, str, str], datetime]:
        """By piece, stage and party; a waiver's party is empty."""
        rows = Release.objects.filter(piece__in=self.piece_ids, withdrawal=None).values_list(
            "piece", "stage", "party", "waiver", "given_at"
        )
        return {(pk, stage, "" if waiver else party): at for pk, stage, party, waiver, at in rows}

    @cached_property
    def acts(self) -> dict[int, list[int]]:
        """By piece: the ids of the issued acts that cover it."""
        covered = defaultdict(list)
        for pk, act_id in Act.pieces.through.objects.filter(piece__in=self.piece_ids).values_list("piece", "act"):
            covered[pk].append(act_id)
        return covered

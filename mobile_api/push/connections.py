"""Stores a batch's weld examinations, repairs and bolt checks."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from inspections.models.joints import BoltCheck, Joint
from inspections.models.projects import Project
from inspections.models.readings import Source
from inspections.models.welds import Examination, Repair, Weld
from inspections.services import connection_records
from inspections.services.compiled import compiled
from inspections.services.connection_records import Evidence, Heading
from inspections.services.connections import Bench
from inspections.services.joints.recording import prepare_bolt_check
from inspections.services.welds.recording import prepare_examination, prepare_repair
from mobile_api.push.arrivals import Arrival, not_found, revision_reason

MODELS: dict[str, Any] = {"examination": Examination, "repair": Repair, "bolt-check": BoltCheck}


def _filled(typed: dict[str, str]) -> dict[str, str]:
    return {name: text for name, text in typed.items() if text}


@compiled
def _welds(project_id: int, ids: Collection[int]) -> QuerySet[Weld]:
    return Weld.objects.filter(project=project_id, pk__in=ids).select_related("piece").defer("state")


@compiled
def _joints(project_id: int, ids: Collection[int]) -> QuerySet[Joint]:
    return Joint.objects.filter(project=project_id, pk__in=ids).defer("state")


class ConnectionStore:
    def __init__(self, user: User, project: Project, records: list[dict[str, Any]]) -> None:
        self.user, self.project, self.bench = user, project, Bench(project)
        welds, joints = ({typed[key] for typed in records if key in typed} for key in ("weld", "joint"))
        self.welds = {weld.pk: weld for weld in _welds(project.pk, welds)}
        self.joints = {joint.pk: joint for joint in _joints(project.pk, joints)}
        self.waiting: list[Evidence] = []

    def _prepare(self, arrival: Arrival, replaces: int = 0) -> Evidence:
        typed = arrival.typed
        owner = self.joints.get(typed["joint"]) if "joint" in typed else self.welds.get(typed["weld"])
        if owner is None or owner.piece_id != arrival.piece.pk:
            raise not_found()
        heading = Heading(
            *("", typed["instrument"], arrival.inspected_at, typed["note"]),
            *(Source.TABLET, arrival.clock_skew_s, arrival.stored_as),
        )
        common: dict[str, Any] = {"user": self.user, "heading": heading}
        if isinstance(owner, Joint):
            found = {"readings": typed["readings"], "conditions": typed.get("conditions")}
            return prepare_bolt_check(self.bench, joint=owner, replaces=replaces, **found, **common)
        if arrival.type == "repair":
            stretches = [(stretch["from_mm"], stretch["to_mm"]) for stretch in typed["stretches"]]
            details = {name: typed[name] for name in ("welder", "consumable_batch")}
            return prepare_repair(self.bench, weld=owner, stretches=stretches, **details, **common)
        seen = {name: typed[name] for name in ("method", "from_mm", "to_mm")}
        return prepare_examination(self.bench, weld=owner, defects=map(_filled, typed["defects"]), **seen, **common)

    def add(self, arrival: Arrival) -> None:
        # A bolt check is judged with the joint's earlier ones, so those must be stored first.
        if any(getattr(each, "joint_id", 0) == arrival.typed.get("joint") for each in self.waiting):
            self.flush()
        self.waiting.append(self._prepare(arrival))

    def flush(self) -> None:
        if self.waiting:
            connection_records.store(user=self.user, project=self.project, records=self.waiting)
            self.waiting = []

    def revise(self, arrival: Arrival, earlier: UUID) -> bool:
        first = connection_records.in_force(MODELS[arrival.type].objects.get(uuid=earlier))
        corrected = self._prepare(arrival, replaces=first.pk)
        if connection_records.connection_of(corrected) != connection_records.connection_of(first):
            return False
        connection_records.correct(user=self.user, record=first, corrected=corrected, reason=revision_reason())
        return True

    def describe(self, ids: Collection[UUID]) -> dict[UUID, dict[str, Any]]:
        described = {}
        for model in MODELS.values() if ids else ():
            lines = dict(model.objects.filter(uuid__in=ids).values_list("pk", "uuid"))
            for record in model.objects.filter(Q(pk__in=lines) | Q(original__in=lines), replaced=False):
                judged = {} if model is Repair else {"verdict": record.verdict, "reason": record.judgement.reason}
                described[lines[record.line_id]] = judged | {"clock_skew_s": record.clock_skew_s}
        return described

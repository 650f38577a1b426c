"""The records on which an act rests, and whether they are still the same."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.models.acts import Act, Document
from inspections.models.joints import BoltCheck
from inspections.models.members import Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.welds import Examination, Repair
from inspections.services.acts.scope import Scope
from inspections.services.plan import reviews
from inspections.services.plan.points import plan_of
from tolerances.engine.judging import Judge

STANDINGS = {
    "draft": _("Draft"),
    "in-force": _("Issued"),
    "outdated": _("Superseded by later records"),
    "replaced": _("Superseded by a later act"),
}
TONES = {"draft": "incomplete", "in-force": "pass", "outdated": "fail", "replaced": ""}


def digest(content: Any) -> str:
    """SHA-256 of the JSON with sorted keys, no spaces and only ASCII."""
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def nonconformances(scope: Scope) -> QuerySet[Nonconformance]:
    found = Nonconformance.objects.filter(piece__in=scope.piece_ids(), stage__in=scope.counted_stages)
    return found.exclude(state=Nonconformance.State.WITHDRAWN).order_by("number")


def _evidence(scope: Scope) -> Iterator[tuple[str, QuerySet[Any, Any]]]:
    """Released acts are checked against these lists, so their names and fields can never change."""
    reading = ("pk", "piece", "rule", "item", "value", "design", "verdict", "standing", "snapshot__digest")
    yield "readings", scope.readings().order_by("pk").values_list(*reading)
    yield "stages", scope.progress().order_by("piece", "stage").values_list("piece", "stage", "status")
    yield "nonconformances", nonconformances(scope).values_list("number", "state", "record_id")
    returned = reviews.returned(scope.project).filter(piece__in=scope.piece_ids(), stage__in=scope.counted_stages)
    yield "returned", returned.order_by("pk").values_list("pk")
    welds, joints, in_force = scope.welds(), scope.joints(), {"void": False, "replaced": False}
    yield "welds", welds.order_by("pk").values_list("pk", "item", "status")
    yield "joints", joints.order_by("pk").values_list("pk", "item", "status")
    examinations = Examination.objects.filter(weld__in=welds, **in_force).order_by("pk")
    yield "examinations", examinations.values_list("pk", "method", "defects", "verdict")
    yield "repairs", Repair.objects.filter(weld__in=welds, **in_force).order_by("pk").values_list("pk", "stretches_mm")
    checks = BoltCheck.objects.filter(joint__in=joints, **in_force).order_by("pk")
    yield "bolt_checks", checks.values_list("pk", "readings", "verdict")


def records_of(scope: Scope) -> dict[str, Any]:
    """The pieces by name, and one hash over all the evidence on them at the act's stages."""
    running, counts = hashlib.sha256(), Counter[str]()
    for name, rows in _evidence(scope):
        for row in rows.iterator(5000):
            running.update(json.dumps([name, *row], sort_keys=True).encode())
            counts[name] += 1
    measured = set(scope.progress().filter(status=Status.PASSED).values_list("piece", flat=True))
    columns = ("id", "mark", "number", "kind", "profile", "heat")
    pieces = [
        dict(zip(columns, row, strict=True)) | {"grade": facts.get("steel", ""), "measured": row[0] in measured}
        for *row, facts in scope.pieces().order_by("pk").values_list(*columns, "facts")
    ]
    return {"stages": scope.stages, "pieces": pieces, "counts": dict(counts), "evidence_sha256": running.hexdigest()}


def _lost_a_release(act: Act, scope: Scope) -> bool:
    """A waiver, or the release of a hold point, that stood when the act was issued has been withdrawn since."""
    lost = scope.releases().filter(given_at__lte=act.issued_at, withdrawal__made_at__gte=act.issued_at)
    if not (found := set(lost.values_list("stage", "waiver"))):
        return False
    held = {stage for stage, point in plan_of(scope.project, scope.judge).items() if point.point == "hold"}
    return any(waiver or stage in held for stage, waiver in found)


def standing_of(act: Act, judge: Judge) -> str:
    if not act.content:
        return "draft"
    if act.superseded_by_id:
        return "replaced"
    relied_on = [document["id"] for document in act.content["documents"]]
    withdrawn = Document.objects.filter(pk__in=relied_on).exclude(withdrawn_for="").exists()
    scope = Scope.of(act, judge)
    outdated = withdrawn or _lost_a_release(act, scope) or records_of(scope) != act.content["records"]
    return "outdated" if outdated else "in-force"


def in_force(acts: QuerySet[Act], judge: Judge) -> list[Act]:
    issued = acts.filter(number__isnull=False, superseded_by=None).select_related("project", "section", "file")
    return [act for act in issued.order_by("number") if standing_of(act, judge) == "in-force"]


def piece_ids_of(acts: Iterable[Act]) -> set[int]:
    return {piece["id"] for act in acts if act.content for piece in act.content["records"]["pieces"]}


def covered_pieces(acts: QuerySet[Act], judge: Judge) -> set[int]:
    return piece_ids_of(in_force(acts, judge))

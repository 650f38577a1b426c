"""Where each piece stands at each hold and witness point. Worked out from when the work was done, not when it came."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time
from functools import cache, cached_property
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.models.acts import Act, Document, Paper
from inspections.models.members import DONE, Piece, Status
from inspections.models.plan import OWN_QC
from inspections.models.projects import Project
from inspections.services import bulk, summary
from inspections.services.checklist_book import ChecklistBook
from inspections.services.plan.points import plan_of
from inspections.services.plan.timeline import Period, Timeline
from tolerances.engine.judging import Judge
from tolerances.engine.plan import Point

LACKING = {
    "failed": _("A nonconformance is open."),
    "not-passed": _("This stage or an earlier one has not passed."),
    "section": _("The pieces on which it stands have not all passed."),
    "act": _("No issued act or filed certificate covers it."),
}
STATES = {
    "out-of-order": _("Work out of order"),
    "waived": _("Waived"),
    "cleared": _("Cleared"),
    "ready": _("Awaits release"),
    "waiting": _("Not ready"),
}
TONES = {"out-of-order": "fail", "waived": "undecided", "cleared": "pass", "ready": "incomplete", "waiting": ""}


@dataclass(slots=True)
class Gate:
    """One piece at one point."""

    piece_id: int
    name: str
    point: Point
    lacking: str = ""
    cleared_at: datetime | None = None
    waived: bool = False
    # The held stages that have work on record, and when it began, if that is known.
    begun: tuple[str, ...] = ()
    begun_at: datetime | None = None

    @property
    def state(self) -> str:
        late = self.begun_at and self.cleared_at and self.begun_at < self.cleared_at
        if self.cleared_at and not late:
            return "cleared"
        if self.waived:
            return "waived"
        if self.begun:
            return "out-of-order"
        return "waiting" if self.lacking else "ready"

    @property
    def open(self) -> bool:
        """Whether the next work may go ahead."""
        return bool(self.cleared_at) or self.waived


class _Issued(NamedTuple):
    at: datetime
    kind: str
    stages: list[str]
    parties: list[dict[str, str]]
    superseded_by: int | None


@dataclass
class _Ground:
    """What a point rests on: the piece's own stage, an act, or the foundations of its section."""

    lacking: str = ""
    # There is a record that clears the point with nobody's release.
    by_itself: bool = False
    passed_at: datetime | None = None
    failing: list[Period] = field(default_factory=list)
    # When the point's party accepted it all by signing acts.
    accepted_at: datetime | None = None


class Holds:
    """Build one for a request or a batch; it remembers what it has read."""

    def __init__(self, project: Project, judge: Judge) -> None:
        self.project, self.judge, self.plan = project, judge, plan_of(project, judge)
        self.points = [point for point in self.plan.values() if point.point in ("hold", "witness")]
        self.checklists = ChecklistBook(project)
        self._order = {key: stage.order for key, stage in judge.stages.items()}
        self.required = cache(self.checklists.required_stages)
        self._bases: dict[str, dict[int | None, list[_Ground]]] = {}
        self._sections: dict[tuple[str, int | None], _Ground] = {}

    @cached_property
    def issued(self) -> dict[int, _Issued]:
        acts = Act.objects.filter(project=self.project, issued_at__isnull=False)
        columns = ("issued_at", "kind", "content__records__stages", "content__parties", "superseded_by")
        rows: Any = acts.values_list("pk", *columns)
        return {pk: _Issued(*rest) for pk, *rest in rows}

    @cached_property
    def filed_certificates(self) -> list[tuple[int | None, datetime]]:
        """Those of an outside works, by section."""
        filed = Document.objects.filter(
            project=self.project, kind=Paper.CERTIFICATES, file__isnull=False, withdrawn_for=""
        )
        return [
            (section_id, datetime.combine(dated, time.min, self.project.zone) if dated else added_at)
            for section_id, dated, added_at in filed.values_list("section", "dated", "added_at")
        ]

    def gates(self, pieces: QuerySet[Piece]) -> Iterator[Gate]:
        if not self.points:
            return
        for batch in bulk.batches(pieces.values_list("pk", "mark", "number", "kind", "section", "remade_at"), 500):
            timeline = Timeline(self.project, self.points, self.checklists, [row[0] for row in batch])
            for pk, mark, number, kind, section_id, remade_at in batch:
                stages = self.required(kind) | timeline.statuses[pk].keys()
                for point in self.points:
                    held = point.holds if point.point == "hold" else ()
                    on_others = held and (point.by_section or point.needs_act)
                    if not stages.isdisjoint(held) or (point.stage in stages and not on_others):
                        gate = Gate(pk, f"{mark}/{number}", point, waived=(pk, point.stage, "") in timeline.releases)
                        gate.begun = tuple(stage for stage in held if stage in timeline.statuses[pk])
                        known = (timeline.begun_at.get((pk, stage)) for stage in gate.begun)
                        gate.begun_at = min(filter(None, known), default=None)
                        ground = self._ground(point, timeline, pk, kind, section_id, remade_at)
                        _clear(gate, ground, timeline.releases.get((pk, point.stage, point.party)))
                        yield gate

    def held_stages(self, piece_ids: Collection[int]) -> dict[int, dict[str, str]]:
        """By piece: each stage that must still wait, and the stage of the first hold point in its way."""
        held: dict[int, dict[str, str]] = defaultdict(dict)
        for batch in bulk.batches(piece_ids):
            for gate in self.gates(Piece.objects.filter(project=self.project, pk__in=batch)):
                if gate.point.point == "hold" and not gate.open:
                    held[gate.piece_id] = dict.fromkeys(gate.point.holds, gate.point.stage) | held[gate.piece_id]
        return dict(held)

    def _ground(
        self, point: Point, timeline: Timeline, pk: int, kind: str, section_id: int | None, remade_at: datetime | None
    ) -> _Ground:
        if point.point == "hold" and point.needs_act:
            return self._by_act(point, timeline, pk, kind, section_id, remade_at)
        if point.point == "hold" and point.by_section:
            if (key := (point.stage, section_id)) not in self._sections:
                self._sections[key] = _together(self._bases_of(point, section_id))
            return self._sections[key]
        return self._own_stage(point.stage, timeline, pk, kind)

    def _by_act(
        self, point: Point, timeline: Timeline, pk: int, kind: str, section_id: int | None, remade_at: datetime | None
    ) -> _Ground:
        """Some act must still hold for this piece. The first that ever covered it tells when the point was cleared."""
        statuses = dict.fromkeys(self.required(kind), str(Status.NOT_STARTED)) | timeline.statuses[pk]
        earlier = {key: each for key, each in statuses.items() if self._order.get(key, 0) < self._order[point.stage]}
        if Status.FAILED in earlier.values():
            return _Ground("failed")
        issued = (self.issued[act_id] for act_id in timeline.acts.get(pk, ()) if act_id in self.issued)
        acts = [act for act in issued if act.kind == point.needs_act]
        outside = self.filed_certificates if point.needs_act == Act.Kind.CERTIFICATE else []
        if not (filed := [at for section, at in outside if section in (None, section_id)]):
            current = [act for act in acts if not act.superseded_by and not (remade_at and act.at < remade_at)]
            if not current:
                return _Ground("act")
            unfinished = {stage for stage, status in earlier.items() if status not in DONE}
            if all(unfinished.intersection([*act.stages, ""]) for act in current):
                return _Ground("not-passed")
        return _Ground("", True, min([*filed, *(act.at for act in acts)]))

    def _own_stage(self, stage: str, timeline: Timeline, pk: int, kind: str) -> _Ground:
        statuses, last, key = timeline.statuses[pk], self._order[stage], (pk, stage)
        found = {
            statuses.get(each) for each in self.required(kind) | statuses.keys() if self._order.get(each, 0) <= last
        }
        lacking = "failed" if Status.FAILED in found else "" if found <= set(DONE) else "not-passed"
        return _Ground(
            lacking, key in timeline.on_checklist, timeline.passed_at.get(key), timeline.failing.get(key, [])
        )

    def _bases_of(self, point: Point, section_id: int | None) -> list[_Ground]:
        """A section with no foundations of its own, such as an upper storey, stands on all of the project's."""
        if point.stage not in self._bases:
            by_section = self._bases[point.stage] = defaultdict(list)
            kinds = [kind for kind in self.judge.kinds if point.stage in self.required(kind)]
            pieces = summary.live_pieces(self.project).filter(kind__in=kinds)
            for batch in bulk.batches(pieces.order_by().values_list("pk", "kind", "section")):
                timeline = Timeline(self.project, [point], self.checklists, [row[0] for row in batch])
                for pk, kind, section in batch:
                    ground = self._own_stage(point.stage, timeline, pk, kind)
                    acts = (self.issued[act_id] for act_id in timeline.acts.get(pk, ()) if act_id in self.issued)
                    signed = (act for act in acts if any(party["kind"] == point.party for party in act.parties))
                    ground.accepted_at = min((act.at for act in signed if point.stage in act.stages), default=None)
                    by_section[section].append(ground)
        bases = self._bases[point.stage]
        if section_id is not None and bases.get(section_id):
            return bases[section_id] + bases.get(None, [])
        return [base for section in bases.values() for base in section]


def _together(bases: list[_Ground]) -> _Ground:
    accepted = [base.accepted_at for base in bases if base.accepted_at]
    return _Ground(
        "section" if any(base.lacking for base in bases) else "",
        bool(bases),
        max((base.passed_at for base in bases if base.passed_at), default=None),
        [period for base in bases for period in base.failing],
        max(accepted) if bases and len(accepted) == len(bases) else None,
    )


def _clear(gate: Gate, ground: _Ground, released_at: datetime | None) -> None:
    gate.lacking = ground.lacking
    word_at = min(filter(None, (released_at, ground.accepted_at)), default=None)
    own = gate.point.party == OWN_QC
    if ground.lacking or not (word_at or (own and ground.by_itself)):
        return
    # The project's own inspection is its word, whenever a manager came to release it.
    moments = [ground.passed_at or word_at] if own else [ground.passed_at, word_at]
    if begun_at := gate.begun_at:
        moments += [end for start, end in ground.failing if start <= begun_at < end]
    gate.cleared_at = max(filter(None, moments), default=None)

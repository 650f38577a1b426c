"""Releases pieces past a point, records a QA manager's waiver of it, and withdraws either."""

from collections import defaultdict
from datetime import datetime

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.acts import Act
from inspections.models.members import Piece, Status
from inspections.models.plan import OWN_QC, Release, ReleaseWithdrawal
from inspections.models.projects import Party, Project
from inspections.services import access, bulk, progress, summary
from inspections.services.acts import standing
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.plan import points
from inspections.services.plan.holds import LACKING, Gate, Holds
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_reason, clean_text
from tolerances.engine.plan import Point
from tolerances.errors import Problem, Refused

NAMED_PIECES = 10


def may_release(user: User | None, project: Project, point: Point) -> bool:
    """A party releases under its own login. A QA manager records the word of a party that has none."""
    party = Party.objects.filter(project=project, kind=point.party, user__isnull=False).first()
    if party:
        return party.user == user and access.holds(user, project, access.EVERYONE)
    return access.holds(user, project, access.MANAGERS)


def hindrances(holds: Holds, pieces: QuerySet[Piece], stage: str) -> list[tuple[Gate, str]]:
    """Each piece's gate at this stage, and why it cannot be released: empty if it can."""
    order = list(holds.plan)
    on_hold = set(pieces.filter(status=Status.FAILED).values_list("pk", flat=True))
    outdated = _without_act_in_force(holds, pieces, holds.plan[stage])
    shut: dict[int, str] = {}
    found = []
    for gate in holds.gates(pieces):
        point, pk = gate.point, gate.piece_id
        if point.stage == stage:
            cause = str(LACKING["failed"] if pk in on_hold else LACKING.get(gate.lacking, ""))
            if not cause and pk in outdated:
                cause = _("The act that covers it is superseded.")
            if not cause and pk in shut and point.point == "hold" and not point.by_section:
                title = summary.stage_title(holds.judge, shut[pk])
                cause = _("The earlier hold point “{stage}” is not cleared.").format(stage=title)
            found.append((gate, cause))
        elif point.point == "hold" and not gate.open and order.index(point.stage) < order.index(stage):
            shut.setdefault(pk, point.stage)
    return found


def _without_act_in_force(holds: Holds, pieces: QuerySet[Piece], point: Point) -> set[int]:
    if not point.needs_act:
        return set()
    acts = Act.objects.filter(project=holds.project, kind=point.needs_act, number__isnull=False)
    covered = standing.covered_pieces(acts, holds.judge)
    filed = {section for section, _at in holds.filed_certificates} if point.needs_act == Act.Kind.CERTIFICATE else set()
    rows = pieces.values_list("pk", "section")
    return {pk for pk, section in rows if pk not in covered and filed.isdisjoint((None, section))}


def release(
    *,
    user: User | None,
    project: Project,
    stage: str,
    pieces: QuerySet[Piece],
    note: str = "",
    at: datetime | None = None,
    only_ready: bool = False,
) -> int:
    """All of the pieces to which the point applies, or none; `only_ready` leaves out those that would be refused.

    Gives the number that were not released before.
    """
    with changing(project):
        holds = Holds(project, judge_for(project))
        point = points.point_at(holds.plan, stage)
        if not may_release(user, project, point):
            raise PermissionDenied
        own_word = Party.objects.filter(project=project, kind=point.party, user__isnull=False).exists()
        if point.party != OWN_QC and not own_word and not note.strip():
            raise Refused(_("This party has no login. Name the paper by which it gave its word."), column="note")
        found = hindrances(holds, _live(project, pieces), stage)
        if only_ready and not (found := [(gate, cause) for gate, cause in found if not cause]):
            raise Refused(_("None of these pieces is ready."))
        names = defaultdict(list)
        for gate, cause in found:
            if cause:
                names[cause].append(gate.name)
        if names:
            text = _("Not released: {pieces} (in all: {count}). {cause}")
            raise Refused(
                Problem(text.format(pieces=", ".join(each[:NAMED_PIECES]), count=len(each), cause=cause))
                for cause, each in names.items()
            )
        note = clean_text(note, MAX_NOTE_CHARACTERS, "note")
        return _store(user, project, point, [gate for gate, _cause in found], waiver=False, note=note, at=at)


def waive(*, user: User | None, project: Project, stage: str, pieces: QuerySet[Piece], reason: str) -> int:
    """Lets the next work go ahead. It passes nothing: what is unmeasured or failed still stands in an act's way."""
    access.require(user, project, access.MANAGERS)
    with changing(project):
        holds = Holds(project, judge_for(project))
        point = points.point_at(holds.plan, stage)
        gates = [gate for gate in holds.gates(_live(project, pieces)) if gate.point.stage == stage]
        if gates and not (gates := [gate for gate in gates if gate.state != "cleared"]):
            raise Refused(_("These pieces have cleared this point, so there is nothing to waive."))
        return _store(user, project, point, gates, waiver=True, note=clean_reason(reason, "note"), at=None)


def in_force(pieces: QuerySet[Piece], stage: str) -> QuerySet[Release]:
    return Release.objects.filter(piece__in=pieces.order_by().values("pk"), stage=stage, withdrawal=None)


def withdraw(
    *, user: User | None, project: Project, stage: str, pieces: QuerySet[Piece], waiver: bool, reason: str
) -> int:
    """Takes back these pieces' waivers, or their releases, at one stage. Gives the number of pieces."""
    access.require(user, project, access.MANAGERS)
    reason = clean_reason(reason)
    with changing(project):
        given = in_force(_live(project, pieces), stage).filter(waiver=waiver).order_by("pk")
        if not (rows := dict(given.values_list("pk", "piece"))):
            raise Refused(_("These pieces have nothing of this kind to withdraw at this point."))
        shared = {"project_id": project.pk, "reason": reason, "made_by_id": user and user.pk}
        bulk.insert(ReleaseWithdrawal, ("release_id",), [(pk,) for pk in rows], **shared)
        progress.refresh(project, piece_ids := set(rows.values()))
    return len(piece_ids)


def _live(project: Project, pieces: QuerySet[Piece]) -> QuerySet[Piece]:
    return summary.live_pieces(project).filter(pk__in=pieces.values("pk"))


def _store(
    user: User | None,
    project: Project,
    point: Point,
    gates: list[Gate],
    *,
    waiver: bool,
    note: str,
    at: datetime | None,
) -> int:
    if not gates:
        raise Refused(_("The plan has no hold or witness point for these pieces at this stage."))
    shared = {"project_id": project.pk, "stage": point.stage, "party": point.party, "waiver": waiver}
    known = set(Release.objects.filter(**shared, withdrawal=None).values_list("piece", flat=True))
    ids = [gate.piece_id for gate in gates if gate.piece_id not in known]
    given = {"note": note, "given_by_id": user and user.pk, "given_at": at or timezone.now()}
    bulk.insert(Release, ("piece_id",), [(pk,) for pk in ids], **shared, **given)
    progress.refresh(project, ids)
    return len(ids)

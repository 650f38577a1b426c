"""Drafts, signs and issues acts. Each step looks at the records again while it holds the project's ledger."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.acts import Act, Signature
from inspections.models.members import Piece, Section
from inspections.models.projects import Party, Project
from inspections.services import access, bulk, files
from inspections.services.acts import readiness, standing
from inspections.services.acts.content import content_of
from inspections.services.acts.scope import Scope, clean_marks
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.plan import foundations
from inspections.services.plan.points import plan_of, point_at
from inspections.services.validation import clean_text, validate
from tolerances.errors import Problem, Refused

MAX_TEXT_CHARACTERS = 1500
# The standard leaves it to the design which work is hidden or tested (3.9.2).
CHOOSES_STAGES = (Act.Kind.HIDDEN, Act.Kind.TESTS)


@dataclass(frozen=True)
class Draft:
    """A draft as it stands now."""

    content: dict[str, Any]
    sha256: str
    obstacles: list[readiness.Obstacle]
    signatures: dict[str, Signature]  # by party; only those given to this content

    @property
    def unsigned(self) -> list[str]:
        return [party["kind"] for party in self.content["parties"] if party["kind"] not in self.signatures]


def examine(act: Act) -> Draft:
    scope = Scope.of(act, judge_for(act.project))
    content = content_of(act, scope)
    sha256 = standing.digest(content)
    return Draft(content, sha256, readiness.obstacles(scope), signatures_of(act, sha256))


def signatures_of(act: Act, sha256: str) -> dict[str, Signature]:
    return {each.party: each for each in act.signatures.filter(content_sha256=sha256).select_related("signed_by")}


def draft_act(
    *,
    user: User | None,
    project: Project,
    kind: str,
    section: Section | None = None,
    marks: Iterable[str] = (),
    stages: Sequence[str] = (),
    description: str = "",
    next_work: str = "",
) -> Act:
    """There is one draft for each kind and scope: drafting it again changes its words."""
    access.require(user, project, access.MANAGERS)
    with changing(project):
        marks = clean_marks(project, section, marks)
        if kind == Act.Kind.FINAL and (section or marks):
            raise Refused(_("The final act covers the whole structure (3.9.1)."), column="section")
        if kind == Act.Kind.SECTION and marks:
            raise Refused(_("A section is accepted whole (3.9.5)."), column="marks")
        if stages and kind not in CHOOSES_STAGES:
            raise Refused(_("The plan sets the stages of this kind of act."), column="stages")
        plan = plan_of(project, judge_for(project))
        chosen = {point_at(plan, stage).stage for stage in stages}
        act = Act(project=project, kind=kind, section=section, marks=marks, drafted_by=user)
        act.stages = [stage for stage in plan if stage in chosen]
        act = next((other for other in _same_scope(act) if not other.number), act)
        act.description = clean_text(description, MAX_TEXT_CHARACTERS, "description")
        act.next_work = clean_text(next_work, MAX_TEXT_CHARACTERS, "next_work")
        validate(act)
        act.save()
    return act


def _same_scope(act: Act) -> list[Act]:
    alike = Act.objects.filter(project=act.project, kind=act.kind, section=act.section, superseded_by=None)
    return [other for other in alike.exclude(pk=act.pk) if (other.marks, other.stages) == (act.marks, act.stages)]


def _reload(act: Act) -> Act:
    if not (fresh := Act.objects.select_related("project", "section").filter(pk=act.pk).first()):
        raise Refused(_("This draft was discarded."))
    return fresh


def _require_draft(act: Act) -> None:
    if act.number:
        raise Refused(_("This act is issued and cannot be changed."))


def discard(*, user: User | None, act: Act) -> None:
    access.require(user, act.project, access.MANAGERS)
    with changing(act.project):
        _require_draft(act := _reload(act))
        act.delete()


def _ready(act: Act) -> Draft:
    draft = examine(act)
    if draft.obstacles:
        raise Refused(Problem(str(obstacle)) for obstacle in draft.obstacles)
    return draft


def sign(*, user: User, act: Act, seen_sha256: str) -> list[Signature]:
    """Signs for each party whose login this is, and only the content that the signer was shown."""
    access.require(user, act.project, access.EVERYONE)
    with changing(act.project):
        _require_draft(act := _reload(act))
        scope = Scope.of(act, judge_for(act.project))
        mine = [party.kind for party in readiness.signing_parties(scope)[0] if party.user_id == user.pk]
        if not mine:
            raise PermissionDenied
        draft = _ready(act)
        if seen_sha256 != draft.sha256:
            raise Refused(_("The act has changed since you opened it. Read it again, then sign."))
        signed = {"project": act.project, "act": act, "content_sha256": draft.sha256, "signed_by": user}
        return [
            draft.signatures.get(kind) or Signature.objects.create(party=kind, name=access.name_of(user), **signed)
            for kind in mine
        ]


def issue(*, user: User | None, act: Act) -> Act:
    """Numbers and freezes it. Whoever comes second gets the same act."""
    from inspections.reports.acts.rendering import file_name, render_act

    project = act.project
    access.require(user, project, access.MANAGERS)
    with changing(project):
        if (act := _reload(act)).number:
            return act
        draft = _ready(act)
        if draft.unsigned:
            parties = ", ".join(str(Party.Kind(kind).label) for kind in draft.unsigned)
            raise Refused(
                _("These parties have not signed the act as it stands now: {parties}.").format(parties=parties)
            )
        earlier = _superseded_by(act, draft)
        act.number = (Act.objects.filter(project=project).aggregate(last=Max("number"))["last"] or 0) + 1
        act.content, act.content_sha256 = draft.content, draft.sha256
        act.issued_by, act.issued_at = user, timezone.now()
        data = render_act(act, draft, supersedes=[each.label for each in earlier])
        act.file = files.store_file(user=user, project=project, content=io.BytesIO(data), name=file_name(act))
        act.save()
        act.pieces.set([piece["id"] for piece in draft.content["records"]["pieces"]])
        Act.objects.filter(pk__in=[each.pk for each in earlier]).update(superseded_by=act)
        _tell_tablets(act, draft, earlier)
    return act


def _tell_tablets(act: Act, draft: Draft, earlier: list[Act]) -> None:
    """An act may clear a hold point, for its own pieces or for those that stand on them."""
    project, judge = act.project, judge_for(act.project)
    if any(point.needs_act == act.kind for point in plan_of(project, judge).values()):
        with changing(project) as change_no:
            Piece.objects.filter(pk__in=bulk.ids(standing.piece_ids_of([act, *earlier]))).update(change_no=change_no)
    stages = foundations.stages_by_section(judge).intersection(draft.content["records"]["stages"])
    foundations.tell_tablets(project, stages, act.pieces.values_list("kind", "section"))


def _superseded_by(act: Act, draft: Draft) -> list[Act]:
    """Acts of the same scope, and outdated ones whose whole subject this one takes in."""
    judge, records = judge_for(act.project), draft.content["records"]
    same = _same_scope(act)
    twins = (other for other in same if other.content_sha256 == draft.sha256)
    if twin := next((other for other in twins if standing.standing_of(other, judge) == "in-force"), None):
        raise Refused(_("{act} already says exactly this.").format(act=twin.label))
    pieces = {piece["id"] for piece in records["pieces"]}
    issued = Act.objects.filter(project=act.project, kind=act.kind, number__isnull=False, superseded_by=None)
    return [
        other
        for other in issued.order_by("number")
        if other in same
        or (
            standing.piece_ids_of([other]) <= pieces
            and set(Scope.of(other, judge).stages) <= set(records["stages"])
            and standing.standing_of(other, judge) == "outdated"
        )
    ]

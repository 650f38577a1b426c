"""Short ways to inspect pieces, clear their hold points, and sign and issue acts."""

import io
from datetime import timedelta

from django.utils import timezone

from inspections.models.acts import DOCUMENT_KINDS
from inspections.models.members import Piece
from inspections.models.projects import Party
from inspections.models.readings import Inspection
from inspections.services import projects, readings, terms
from inspections.services.acts import documents, issuing, papers, readiness
from inspections.services.acts.scope import Scope
from inspections.services.checklist_book import ChecklistBook
from inspections.services.entries import Entry
from inspections.services.judges import judge_for
from inspections.services.plan import reviews
from inspections.services.plan.holds import Holds

BRACE = {"kind": "brace", "length_mm": 6000, "thickness_mm": 7, "steel": "C255"}
SHOP = ("parts", "shop-acceptance")


def days_ago(days):
    return timezone.now() - timedelta(days=days)


def good_value(limit):
    if limit.kind == "choice":
        return limit.accepted[0]
    return str(float(limit.lower)) if limit.lower is not None and limit.lower > 0 else "0"


def inspect(team, piece, *stages, at=None, values=None, checklist=None, user=None):
    """Answers the required checklists of these stages within their limits, but for `values` by rule."""
    judge, book = judge_for(team.project), ChecklistBook(team.project)
    due = [book.current[checklist]] if checklist else [c for c in book.required_of(piece.kind) if c.stage in stages]
    for each in due:
        limits = {rule: judge.limit(judge.rule(rule), piece.facts | each.facts) for rule in each.design_facts}
        entries = [Entry(rule, (values or {}).get(rule, good_value(limit)), "") for rule, limit in limits.items()]
        inspection = readings.record_inspection(
            user=user or team.inspector, piece=piece, checklist=each, entries=entries, inspected_at=at
        )
    piece.refresh_from_db()
    return inspection


def skip_all_but_one(team, piece, stage, reason="No access."):
    """Gives the inspection of the stage's first required checklist."""
    judge, book = judge_for(team.project), ChecklistBook(team.project)
    checklist = next(each for each in book.required_of(piece.kind) if each.stage == stage)
    first, *others = checklist.design_facts
    entries = [Entry(first, good_value(judge.limit(judge.rule(first), piece.facts | checklist.facts)), "")]
    entries += [Entry(rule, skip_reason=reason) for rule in others]
    return readings.record_inspection(user=team.inspector, piece=piece, checklist=checklist, entries=entries)


def only(*pieces):
    return Piece.objects.filter(pk__in=[piece.pk for piece in pieces])


def state_at(team, piece, stage):
    gates = Holds(team.project, judge_for(team.project)).gates(only(piece))
    return next(gate.state for gate in gates if gate.point.stage == stage)


def name_parties(team):
    signers = {"client": team.viewer, "designer": team.engineer, "builder": team.manager, "erector": team.inspector}
    for kind, signer in (signers | {"fabricator": team.manager}).items():
        projects.set_party(user=None, project=team.project, kind=kind, organisation=f"The {kind}", signer=signer)


def scope_of(team, kind, section=None):
    return Scope(team.project, judge_for(team.project), kind, section)


def obstacles(team, kind, section=None):
    """By code: the names of what is meant."""
    found = {}
    for obstacle in readiness.obstacles(scope_of(team, kind, section)):
        found.setdefault(obstacle.code, []).extend(link.text for link in obstacle.links)
    return found


def approve_all(team):
    reviews.review(user=team.manager, project=team.project, inspections=Inspection.objects.all(), approved=True)


def confirm_limits(team):
    for obstacle in readiness.obstacles(scope_of(team, "final")):
        for link in obstacle.links if obstacle.code == "provisional" else ():
            terms.confirm_limit(user=team.manager, project=team.project, rule_id=link.args[1], document="The print")


def file_paper(team, kind, section=None, name="paper.pdf", **details):
    content = io.BytesIO(f"{kind} {name}".encode())
    return documents.file_document(
        user=team.manager, project=team.project, kind=kind, section=section, content=content, name=name, **details
    )


def complete_papers(team):
    """Files the drawings, and excuses whatever else is missing."""
    file_paper(team, "drawings")
    for shelf in papers.shelves(scope_of(team, "final"), DOCUMENT_KINDS):
        if shelf.status == "missing":
            documents.declare_not_applicable(user=None, project=team.project, kind=shelf.kind, reason="None here.")


def draft(team, kind="works-certificate", **details):
    return issuing.draft_act(user=team.manager, project=team.project, kind=kind, **details)


def sign_all(act):
    seen = issuing.examine(act)
    for party in Party.objects.filter(project=act.project, kind__in=seen.unsigned):
        issuing.sign(user=party.user, act=act, seen_sha256=seen.sha256)
    return act


def issue(team, kind="works-certificate", **details):
    approve_all(team)
    confirm_limits(team)
    return issuing.issue(user=team.manager, act=sign_all(draft(team, kind, **details)))


def made_brace(team, mark="BR1", section="A"):
    """Through the shop, reviewed, and ready for its certificate."""
    piece = team.add_piece(mark, section=section, **BRACE)
    inspect(team, piece, *SHOP, at=days_ago(9))
    name_parties(team)
    approve_all(team)
    confirm_limits(team)
    return piece


def erected_brace(team):
    """Its foundation and its making are accepted by acts, and it stands ready for its section act."""
    piece, footing = made_brace(team), team.add_piece("F1", kind="foundation", section="A", run_mm=1000)
    inspect(team, footing, "foundations")
    issue(team)
    issue(team, "hidden-works")
    inspect(team, piece, "erection")
    approve_all(team)
    confirm_limits(team)
    complete_papers(team)
    return piece

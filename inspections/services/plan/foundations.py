"""What happens to a foundation moves the hold point of other pieces, which tablets must then pull again."""

from collections import defaultdict
from collections.abc import Iterable

from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.services import bulk, summary
from inspections.services.checklist_book import ChecklistBook
from inspections.services.ledger import changing
from inspections.services.progress import Review, followers
from tolerances.engine.judging import Judge

# A piece's kind and the id of its section.
Place = tuple[str, int | None]


def stages_by_section(judge: Judge) -> set[str]:
    plans = (book.tables.get("plan", {}) for book in judge.rulebooks.values())
    return {stage for plan in plans for stage, point in plan.items() if point.get("by_section")}


def tell_tablets(project: Project, stages: set[str], places: Iterable[Place]) -> None:
    """Of the pieces that stand on any at these places, if such a one must pass one of these stages."""
    if not stages or not (places := set(places)):
        return
    checklists, by_kind = ChecklistBook(project), defaultdict(set)
    for kind, section_id in places:
        if checklists.required_stages(kind) & stages:
            by_kind[kind].add(section_id)
    for kind, sections in by_kind.items():
        pieces = summary.live_pieces(project)
        if None not in sections:
            # A section with no foundations of its own stands on all of the project's.
            founded = pieces.filter(kind=kind).exclude(section=None).order_by().values_list("section", flat=True)
            pieces = pieces.exclude(section__in=set(founded.distinct()) - sections)
        with changing(project) as change_no:
            pieces.update(change_no=change_no)


@followers.add(50)
def _follow_stages(review: Review) -> None:
    if not review.turned:
        return
    stages, order = stages_by_section(review.judge), {key: stage.order for key, stage in review.judge.stages.items()}
    # By kind, the last stage at which such a piece bears others. The stages before it count too.
    last = {
        kind: max(order[stage] for stage in bearing)
        for kind in set(review.kinds.values())
        if (bearing := review.checklists.required_stages(kind) & stages)
    }
    moved = {
        pk for pk, stage in review.turned if (kind := review.kinds[pk]) in last and order.get(stage, 0) <= last[kind]
    }
    if moved:
        live = Piece.objects.filter(pk__in=bulk.ids(moved), removed=False)
        tell_tablets(review.project, stages, live.values_list("kind", "section"))

"""A foundation that passes or fails moves the hold point of other pieces, which tablets must then pull again."""

from functools import cache

from inspections.models.members import Piece
from inspections.services import bulk, summary
from inspections.services.ledger import changing
from inspections.services.progress import Review, followers
from tolerances import library


@cache
def _stages_by_section() -> frozenset[str]:
    plans = (book.tables.get("plan", {}) for book in library.rulebooks())
    return frozenset(stage for plan in plans for stage, point in plan.items() if point.get("by_section"))


@followers.add(50)
def _tell_tablets(review: Review) -> None:
    kinds = {review.kinds[pk] for pk in review.turned}
    if not (kinds := {kind for kind in kinds if review.checklists.required_stages(kind) & _stages_by_section()}):
        return
    pieces = summary.live_pieces(review.project)
    sections = set(
        Piece.objects.filter(pk__in=bulk.ids(review.turned), kind__in=kinds).values_list("section", flat=True)
    )
    if None not in sections:
        # A section with no foundations of its own stands on all of the project's.
        founded = set(pieces.filter(kind__in=kinds).exclude(section=None).values_list("section", flat=True))
        pieces = pieces.exclude(section__in=founded - sections)
    with changing(review.project) as change_no:
        pieces.update(change_no=change_no)

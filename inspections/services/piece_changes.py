"""Which records a change of a piece puts in doubt, whether it was typed or came with a revised model."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils import timezone

from inspections.models.joints import Joint
from inspections.models.projects import Project
from inspections.models.readings import Reading
from inspections.models.welds import Weld
from inspections.services import bulk, rejudging
from inspections.services.checklist_book import ChecklistBook
from inspections.services.validation import save_by

# With another of these, it is no longer the piece that was inspected.
REMAKING = frozenset({"profile", "steel"})
# Stages whose readings are taken against the piece's place in the building.
_PLACED_STAGES = ("foundations", "placement", "erection", "site-joints")


def doubt_records(project: Project, replaced: Mapping[int, frozenset[str]]) -> int:
    """`replaced` names, by piece id, the fields, facts or "holes" that had another value. Counts the stale readings.

    The caller holds the ledger and refreshes the pieces.
    """
    by_change, book, stale = defaultdict(list), ChecklistBook(project), 0
    for pk, names in replaced.items():
        by_change[names].append(pk)
    for names, piece_ids in by_change.items():
        if names & {*REMAKING, "length_mm"}:
            _doubt_connections(piece_ids)
        if (doubted := _doubted_readings(names, book)) is not None:
            stale += rejudging.flag_stale(project, Reading.objects.filter(doubted, piece__in=bulk.ids(piece_ids)))
    return stale


def _doubted_readings(replaced: frozenset[str], book: ChecklistBook) -> Q | None:
    """Those that the change undoes beyond the limits that rest on a changed fact; None if there are none."""
    if replaced & REMAKING:
        return Q()
    rules = {rule for each in book.by_id.values() for rule, fact in each.design_facts.items() if fact in replaced}
    doubts = [Q(rule__in=rules)] if rules else []
    if "length_mm" in replaced:
        doubts.append(Q(rule__contains=".length-"))
    if replaced & {"start_m", "end_m"}:
        doubts.append(Q(inspection__stage__in=_PLACED_STAGES))
    if "holes" in replaced:
        doubts.append(Q(rule__contains="hole"))
    return Q(*doubts, _connector=Q.OR) if doubts else None


def _doubt_connections(piece_ids: Collection[int]) -> None:
    """Those with no records too: a tablet may still hold some."""
    for model in (Weld, Joint):
        model.objects.filter(piece__in=bulk.ids(piece_ids)).update(piece_changed_at=timezone.now(), settled=False)


def let_records_stand(user: User | None, connection: Weld | Joint, reason: str) -> None:
    """A QA manager has found that the change leaves this weld or joint as it was. The caller holds the ledger."""
    for doubted in type(connection).objects.filter(pk=connection.pk, piece_changed_at__isnull=False):
        doubted.piece_changed_at, doubted._change_reason = None, reason[:100]  # type: ignore[union-attr]
        save_by(doubted, user)

"""The transaction in which a project changes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone

from inspections.models.projects import Ledger, Project
from inspections.services.audit import sealing, watching

_steady = ContextVar("steady", default=False)


@contextmanager
def changing(project: Project, *, terms: bool = False) -> Iterator[int]:
    """All or nothing, one writer of a project at a time. Gives the change's number; may be nested.

    Read what you are about to change inside the block: what was read before it may be out of date.
    """
    with transaction.atomic():
        change_no = _count_change(project, terms)
        with _audited(project):
            yield change_no


def _count_change(project: Project, terms: bool) -> int:
    also = ", terms_change_no = change_no + 1" if terms else ""
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {Ledger._meta.db_table} SET change_no = change_no + 1, changed_at = %s{also}"
            " WHERE project_id = %s RETURNING change_no",
            [connection.ops.adapt_datetimefield_value(timezone.now()), project.pk],
        )
        return cursor.fetchone()[0]


@contextmanager
def holding(project: Project) -> Iterator[None]:
    """As `changing`, for a write that changes nothing which a tablet or a report shows."""
    with transaction.atomic():
        Ledger.objects.filter(project=project).update(change_no=F("change_no"))
        with _audited(project):
            yield


@contextmanager
def _audited(project: Project) -> Iterator[None]:
    """The outermost block writes one audit entry for all that is inside it."""
    if project.pk in watching.watched_projects():
        yield
        return
    with watching.watching(project.pk) as watch:
        yield
    if not transaction.get_rollback():
        sealing.seal(watch)


@contextmanager
def steady_view() -> Iterator[None]:
    """For reading only: every query sees the same moment, and no writer has to wait."""
    if connection.in_atomic_block or _steady.get():
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute(
            "BEGIN ISOLATION LEVEL REPEATABLE READ" if connection.vendor == "postgresql" else "BEGIN DEFERRED"
        )
    token = _steady.set(True)
    try:
        yield
    finally:
        _steady.reset(token)
        with connection.cursor() as cursor:
            cursor.execute("ROLLBACK")

"""Stores each distinct limit once, and reads stored ones back in batches."""

from collections.abc import Collection, Iterable

from inspections.models.readings import LimitSnapshot, Reading
from inspections.services import bulk
from tolerances.engine.limits import Limit

REMEMBERED = 20_000


class Snapshots:
    """Lives for one transaction: a rolled-back snapshot's id must not be remembered."""

    def __init__(self) -> None:
        self._ids: dict[str, int] = {}  # by digest
        self._limits: dict[int, Limit] = {}

    def store(self, limits: list[Limit]) -> list[int]:
        if len(self._ids) > REMEMBERED:
            self._ids.clear()
            self._limits = {}
        new = {limit.digest: limit for limit in limits if limit.digest not in self._ids}
        ids = _ids_of(new)
        if missing := sorted(new.keys() - ids.keys()):
            # Projects share snapshots: another may be storing the same ones, so take them in one order.
            LimitSnapshot.objects.bulk_create([_row(new[digest]) for digest in missing], ignore_conflicts=True)
            ids |= _ids_of(missing)
        self._ids |= ids
        self._limits |= {pk: new[digest] for digest, pk in ids.items()}
        return [self._ids[limit.digest] for limit in limits]

    def read(self, ids: Iterable[int]) -> dict[int, Limit]:
        """A mapping that holds at least these ids."""
        if len(self._limits) > REMEMBERED:
            self._limits = {}
        for batch in bulk.batches(set(ids) - self._limits.keys()):
            stored = LimitSnapshot.objects.filter(pk__in=batch).values_list("pk", "data")
            self._limits |= {pk: Limit.from_json(data) for pk, data in stored}
        return self._limits


def with_snapshots(found: Iterable[Reading]) -> list[Reading]:
    """Each limit is read once. `prefetch_related` would do the same, but fails on SQLite past 1,000 of them."""
    readings = list(found)
    snapshots = LimitSnapshot.objects.filter(pk__in=bulk.ids(each.snapshot_id for each in readings)).in_bulk()
    for reading in readings:
        reading.snapshot = snapshots[reading.snapshot_id]
    return readings


def _row(limit: Limit) -> LimitSnapshot:
    return LimitSnapshot(
        digest=limit.digest,
        data=limit.to_json(),
        provisional=limit.provisional,
        overridden=bool(limit.document),
        never_allowed=limit.never_allowed,
    )


def _ids_of(digests: Collection[str]) -> dict[str, int]:
    if not digests:
        return {}
    return dict(LimitSnapshot.objects.filter(digest__in=bulk.texts(digests)).values_list("digest", "pk"))

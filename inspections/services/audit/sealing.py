"""Ends a transaction with an entry that holds a digest of each new row, and the old and new value of each change."""

import hashlib
import json
from base64 import b64encode
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import chain
from typing import Any, NamedTuple

from django.db import connection
from django.utils import timezone

from inspections.models.audit import AuditEntry, AuditPart
from inspections.models.projects import Project
from inspections.services import bulk
from inspections.services.audit import rows
from inspections.services.audit.actors import actor
from inspections.services.audit.rows import LARGEST_ID, ROWS_A_PART, Model
from inspections.services.audit.watching import Watch

Action = AuditPart.Action
_PARTS_A_STATEMENT = 20
_FEWEST_TO_SHARE = 100


class Part(NamedTuple):
    model: str
    action: str
    rows: int
    content: str


class EntryDigest:
    """Stored trails depend on this recipe: it can never change."""

    def __init__(self, previous: str, project_id: int, number: int, at: datetime, by: int | None, name: str) -> None:
        self._hash = hashlib.sha256()
        self.add((previous, project_id, number, at.astimezone(UTC).isoformat(), by, name))

    def add(self, values: tuple[Any, ...]) -> None:
        self._hash.update(json.dumps(values, default=ascii).encode())

    def __str__(self) -> str:
        return self._hash.hexdigest()


def _part(model: Model, action: str, count: int, content: dict[str, Any]) -> Part:
    return Part(model._meta.label_lower, str(action), count, json.dumps(content, separators=(",", ":"), default=ascii))


def _runs(ids: Iterable[int]) -> list[list[int]]:
    """Rising ids as pairs of first and last."""
    runs: list[list[int]] = []
    for pk in ids:
        if runs and runs[-1][1] == pk - 1:
            runs[-1][1] = pk
        else:
            runs.append([pk, pk])
    return runs


def ids_of(content: dict[str, Any]) -> list[int]:
    """The rows that an `added` part seals."""
    return [pk for first, last in content["ids"] for pk in range(first, last + 1)]


def _sealed(columns: list[str], new: list[rows.Row]) -> dict[str, Any]:
    """A value that all the rows have is kept as it is; the rest of each row goes into its digest."""
    ids, *cells = zip(*new, strict=True)
    same, varying = {}, {}
    for column, values in zip(columns, cells, strict=True):
        if len(ids) >= _FEWEST_TO_SHARE and values[0] == values[-1] and values.count(values[0]) == len(ids):
            same[column] = values[0]
        else:
            varying[column] = values
    digests = b"".join(map(rows.digest_of, zip(ids, *varying.values(), strict=True)))
    return {"ids": _runs(ids), "same": same, "columns": list(varying), "digests": b64encode(digests).decode()}


def _added(model: Model, floor: int, project_id: int, ceiling: int = LARGEST_ID) -> Iterator[Part]:
    key = rows.table_and_id(model)[1]
    # Without an upper end, PostgreSQL would scan the whole of a table that it has not yet analysed.
    following = f"{key} > %s AND {key} <= {ceiling:d} ORDER BY {key} LIMIT {ROWS_A_PART}"
    # What the last batch had in common, which the next most likely has too.
    same: dict[str, Any] = {}
    while True:
        columns = [column for column in rows.audited_fields(model) if column not in same]
        if not (new := rows.read(model, columns, following, [floor], project_id)):
            return
        if same and not rows.are_alike(model, list(same), floor, new[-1][0]):
            same = {}
            continue
        content = _sealed(columns, new)
        same = content["same"] = same | content["same"]
        yield _part(model, Action.ADDED, len(new), content)
        if len(new) < ROWS_A_PART:
            return
        floor = new[-1][0]


def _altered(model: Model, before: dict[str, dict[int, Any]], project_id: int) -> Iterator[Part]:
    columns = list(before)
    for ids in bulk.batches(sorted(set().union(*before.values())), ROWS_A_PART):
        now = {pk: cells for pk, *cells in rows.read_by_id(model, columns, ids, project_id)}
        changes = [
            (pk, column, before[column][pk], value)
            for pk, cells in sorted(now.items())
            for column, value in zip(columns, cells, strict=True)
            if before[column].get(pk, value) != value
        ]
        if changes:
            yield _part(model, Action.CHANGED, len({change[0] for change in changes}), {"changes": changes})
        if gone := [[pk, *(before[column].get(pk) for column in columns)] for pk in ids if pk not in now]:
            yield _part(model, Action.DELETED, len(gone), {"columns": columns, "rows": gone})


def last_entry(project_id: int) -> tuple[int, str]:
    """Its number and digest; 0 and "" before the first."""
    with connection.cursor() as cursor:
        table = rows.table_and_id(AuditEntry)[0]
        cursor.execute(
            f"SELECT number, digest FROM {table} WHERE project_id = %s ORDER BY number DESC LIMIT 1", [project_id]
        )
        return cursor.fetchone() or (0, "")


def seal(watch: Watch) -> None:
    """The caller holds the ledger. A transaction that changed nothing leaves no entry."""
    if not watch.floors and not watch.before:
        return
    project_id, user, now = watch.project_id, actor(), timezone.now()
    number, previous = last_entry(project_id)
    # A project exists before its ledger can be held, so its first entry seals it.
    floors: dict[Any, int] = watch.floors if number else {Project: 0, **watch.floors}
    parts = chain(
        *(_added(model, floor, project_id, watch.ceilings.get(model, LARGEST_ID)) for model, floor in floors.items()),
        *(_altered(model, before, project_id) for model, before in watch.before.items()),
    )
    heading = (project_id, number + 1, now, user.pk if user else None, user.username if user else "")
    digest, is_empty = EntryDigest(previous, *heading), True
    for batch in bulk.batches(parts, _PARTS_A_STATEMENT):
        bulk.insert(AuditPart, Part._fields, batch, project_id=project_id, entry_number=number + 1)
        for part in batch:
            digest.add(part)
        is_empty = False
    if not is_empty:
        columns = ("project_id", "number", "made_at", "made_by_id", "username", "digest")
        bulk.insert(AuditEntry, columns, [(*heading, str(digest))])

"""Notes what a transaction is about to write. What it really wrote is read at its end, so rollbacks need no care."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import QuerySet
from django.db.models.sql import Query

from inspections.services.audit import rows
from inspections.services.audit.rows import LARGEST_ID, Model


class Watch:
    """The writes to one project."""

    def __init__(self, project_id: int) -> None:
        self.project_id = project_id
        # The highest id before the first insert. The ledger is held, so the project's rows above it are ours.
        self.floors: dict[Model, int] = {}
        # The last id of ours, where it is known. PostgreSQL's ids take no notice of a row planted ahead of them.
        self.ceilings: dict[Model, int] = {}
        # By column and id, the values of older rows before they were first touched.
        self.before: dict[Model, dict[str, dict[int, Any]]] = defaultdict(lambda: defaultdict(dict))

    def inserting(self, model: Model) -> None:
        if model not in self.floors:
            table, key = rows.table_and_id(model)
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT MAX({key}) FROM {table}")
                self.floors[model] = cursor.fetchone()[0] or 0

    def altering(self, model: Model, columns: list[str], ids_sql: str, values: Collection[Any]) -> None:
        key = rows.table_and_id(model)[1]
        older = f" AND {key} + 0 <= {self.floors[model]:d}" if model in self.floors else ""
        for pk, *cells in rows.read(model, columns, f"{key} IN ({ids_sql}){older}", list(values), self.project_id):
            for column, value in zip(columns, cells, strict=True):
                self.before[model][column].setdefault(pk, value)


_watches: ContextVar[tuple[Watch, ...]] = ContextVar("watches", default=())


def watched_projects() -> set[int]:
    return {watch.project_id for watch in _watches.get()}


def inserted(model: Model, first_id: int, last_id: int) -> None:
    """Call after an insert that bypasses Django's queries."""
    if rows.is_audited(model):
        for watch in _watches.get():
            if model not in watch.floors:
                watch.floors[model], watch.ceilings[model] = first_id - 1, last_id
        _raise_ceilings(model, last_id)


def _raise_ceilings(model: Model, last_id: int) -> None:
    for watch in _watches.get():
        if model in watch.ceilings:
            watch.ceilings[model] = max(watch.ceilings[model], last_id)


def _inserting(model: Model) -> None:
    if rows.is_audited(model):
        for watch in _watches.get():
            watch.inserting(model)


def _altering(model: Model, query: Query, columns: Collection[str]) -> None:
    audited = [column for column in rows.audited_fields(model) if column in columns]
    # A table that was empty holds only new rows.
    watches = [watch for watch in _watches.get() if watch.floors.get(model) != 0]
    if not audited or not watches:
        return
    ids: Any = QuerySet(model, query.chain(Query)).order_by().values("pk")
    try:
        sql, values = ids.query.get_compiler(connection=connection).as_sql()
    except EmptyResultSet:
        return
    for watch in watches:
        watch.altering(model, audited, sql, values)


@cache
def _watchful(compiler: Any, name: str) -> Any:
    if name not in ("SQLInsertCompiler", "SQLUpdateCompiler", "SQLDeleteCompiler"):
        return compiler

    class Watchful(compiler):
        def execute_sql(self, *args: Any, **kwargs: Any) -> Any:
            model = self.query.model._meta.concrete_model
            if name == "SQLInsertCompiler":
                _inserting(model)
                new = super().execute_sql(*args, **kwargs)
                if any(model in watch.ceilings for watch in _watches.get()):
                    _raise_ceilings(model, max((row[0] for row in new if row), default=LARGEST_ID))
                return new
            if rows.is_audited(model) and name == "SQLUpdateCompiler":
                _altering(model, self.query, {field.column for field, _model, _value in self.query.values})
            elif rows.is_audited(model):
                _altering(model, self.query, rows.audited_fields(model))
            return super().execute_sql(*args, **kwargs)

    return Watchful


@contextmanager
def watching(project_id: int) -> Iterator[Watch]:
    """Hooks into this thread's query compilers: the one place that every save, update and delete passes."""
    operations: Any = connection.ops
    outer, watch = _watches.get(), Watch(project_id)
    token = _watches.set((*outer, watch))
    if not outer:
        plain = operations.compiler
        operations.compiler = lambda name: _watchful(plain(name), name)
    try:
        yield watch
    finally:
        _watches.reset(token)
        if not outer:
            del operations.compiler

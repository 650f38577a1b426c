"""Queries that every push makes while it holds the ledger. Building one costs Django more than running it."""

import re
from collections.abc import Callable, Collection
from typing import Any
from uuid import UUID

from django.db import connections
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from inspections.services import bulk

_SLOT = re.compile(r"(IN )?\(<(\d)>\)")
Key = int | UUID


class compiled:
    """Makes a function that builds a queryset into one that gives its rows, and builds the SQL only once.

    Each argument is an id, for `field=`, or a collection of ids or UUIDs, for `field__in=`. The function must do
    nothing else with its arguments, and depend on nothing that changes. An empty collection gives no rows.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, Any]]) -> None:
        self.build, self.__doc__ = build, build.__doc__

    def __call__(self, *arguments: Key | Collection[Key]) -> list[Any]:
        if not all(isinstance(each, Key) or each for each in arguments):
            return []

        def fill(slot: re.Match[str]) -> str:
            given: Any = arguments[int(slot[2])]
            return bulk.among(given) if slot[1] else bulk.literal(given)

        queryset, compiler, sql, values = self._template(len(arguments))
        compiler.as_sql = lambda: (_SLOT.sub(fill, sql), values)
        return list(queryset._iterable_class(queryset))

    def _template(self, count: int) -> tuple[Any, Any, str, Any]:
        """A compiler belongs to its connection, and so to one thread."""
        connection = connections["default"]
        templates = vars(connection).setdefault("compiled_queries", {})
        if self not in templates:
            queryset: Any = self.build(*(RawSQL(f"<{index}>", ()) for index in range(count))).all()
            compiler = queryset.query.get_compiler(connection=connection)
            queryset.query.get_compiler = lambda *args, **kwargs: compiler
            templates[self] = queryset, compiler, *compiler.as_sql()
        return templates[self]

"""Inserts and names many rows at once. Django's work for each instance or parameter costs more than the query."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import chain, islice
from typing import Any, TypeVar
from uuid import UUID

from django.db import connections, models
from django.db.models.expressions import RawSQL
from django.db.models.fields.related_lookups import RelatedIn

from inspections.services.audit import watching

Item = TypeVar("Item")
ROWS_A_STATEMENT = 500
_SHORTEST_RUN = 100
_STORED_AS_IS = (models.CharField, models.TextField, models.IntegerField, models.BooleanField, models.ForeignKey)


def batches(items: Iterable[Item], size: int = 2000) -> Iterator[list[Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def _run_of(keys: Collection[Any]) -> tuple[int, int] | None:
    """The first and last of many ids without a gap, as an import's are: a range is one search of an index."""
    if len(keys) <= _SHORTEST_RUN or not isinstance(first := min(keys), int):
        return None
    return (first, last) if (last := max(keys)) - first + 1 == len(set(keys)) else None


def literal(key: int | UUID) -> str:
    """An id as SQL. Anything else raises TypeError."""
    return f"'{key.hex}'" if isinstance(key, UUID) else int.__repr__(key)


def among(keys: Collection[int | UUID]) -> str:
    """The SQL after a column's name that matches these ids, of which there must be some."""
    if run := _run_of(keys):
        return "BETWEEN {:d} AND {:d}".format(*run)
    return f"IN ({','.join(map(literal, keys))})"


class _Ids(RawSQL):
    def __init__(self, numbers: set[int]) -> None:
        self.run = _run_of(numbers)
        super().__init__(",".join(map(int.__repr__, sorted(numbers))), ())


class _InOrBetween(RelatedIn):
    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if not (isinstance(self.rhs, _Ids) and self.rhs.run):
            return super().as_sql(compiler, connection)
        column, values = self.process_lhs(compiler, connection)
        return f"{column} BETWEEN %s AND %s", (*values, *self.rhs.run)


models.ForeignKey.register_lookup(_InOrBetween)


def ids(numbers: Iterable[int]) -> Any:
    """For an `__in` filter with hundreds of ids. They go into the SQL as digits, so only whole numbers pass."""
    distinct = set(numbers)
    return _Ids(distinct) if distinct else []


class ById(dict[int, Item]):
    """As the value of an `__in` filter, it stands for `ids(self)`. Its keys must not change once it is so used."""

    @cached_property
    def _ids(self) -> Any:
        return ids(self)

    def resolve_expression(self, *args: Any, **kwargs: Any) -> Any:
        return self._ids


def texts(values: Collection[str]) -> Any:
    """As `ids`, for text, which is passed as parameters."""
    return RawSQL(",".join(["%s"] * len(values)), tuple(values)) if values else []


def _adapter(field: models.Field, connection: Any) -> Callable[[Any], Any] | None:
    if isinstance(field, models.BooleanField) and connection.vendor == "sqlite":
        return {True: 1, False: 0, None: None}.__getitem__  # its driver takes numbers much faster
    if isinstance(field, _STORED_AS_IS):
        return None
    if isinstance(field, models.JSONField):
        return lambda value: None if value is None else "{}" if value == {} else json.dumps(value)
    if isinstance(field, models.UUIDField):
        return lambda value: value and value.hex
    return lru_cache(maxsize=64)(lambda value: field.get_db_prep_save(value, connection))


def insert(model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]], **shared: Any) -> list[int]:
    """Gives the new ids in the rows' order. `shared` holds for every row; other fields take their defaults."""
    if not rows:
        return []
    connection = connections["default"]
    fields = {field.attname: field for field in model._meta.concrete_fields if not field.primary_key}
    columns: dict[str, Sequence[Any]] = dict(zip(names, zip(*rows, strict=True), strict=True))
    constants = {}
    for name, field in fields.items():
        adapt = _adapter(field, connection)
        if name in columns:
            columns[name] = list(map(adapt, columns[name])) if adapt else columns[name]
        elif field.unique and name not in shared:
            columns[name] = [field.get_db_prep_save(field.get_default(), connection) for _row in rows]
        else:
            value = shared.pop(name) if name in shared else field.get_default()
            constants[name] = adapt(value) if adapt else value
    if shared:
        raise TypeError(f"{model.__name__} has no field {next(iter(shared))}")
    # A value that every row has is sent once, but at least one column must be left to give the number of rows.
    for name in list(columns)[1:]:
        if columns[name][0] == columns[name][-1] and columns[name].count(columns[name][0]) == len(rows):
            constants[name] = columns.pop(name)[0]
    quote = connection.ops.quote_name
    order = [fields[name] for name in (*constants, *columns)]
    head = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(quote(str(field.column)) for field in order)})"
    values = list(constants.values()), list(columns.values())
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            new = _insert_values(cursor, head, *values)
        else:
            new = _insert_arrays(cursor, head, *values, list(map(_type, order)))
    watching.inserted(model, new[0], new[-1])
    return new


@cache
def _type(field: models.Field) -> str:
    """Without its length, since a cast would cut text short where the column refuses it."""
    return str(field.cast_db_type(connections["default"])).partition("(")[0]


def _insert_values(cursor: Any, head: str, constants: list[Any], columns: list[Sequence[Any]]) -> list[int]:
    """SQLite has one writer, so a statement's rows get ids without gaps."""
    # SQLite's own placeholder spares Django a pass over the statement, but a query log can fill in only `%s`.
    slot = "%s" if cursor.db.queries_logged else "?"
    select, placeholders = f"{head} SELECT {f'{slot},' * len(constants)} * FROM", f"({','.join([slot] * len(columns))})"
    new: list[int] = []
    for batch in batches(zip(*columns, strict=True), ROWS_A_STATEMENT):
        values = ",".join([placeholders] * len(batch))
        cursor.execute(f"{select} (VALUES {values})", [*constants, *chain.from_iterable(batch)])
        new += range(cursor.lastrowid - len(batch) + 1, cursor.lastrowid + 1)
    return new


def _array(values: Sequence[Any]) -> Any:
    """Whole numbers and plain text are spelled out here, ten times faster than the driver would."""
    kinds = set(map(type, values))
    if kinds == {int}:
        return "{" + ",".join(map(str, values)) + "}"
    if kinds == {str}:
        return '{"' + '","'.join(text.replace("\\", "\\\\").replace('"', '\\"') for text in values) + '"}'
    return list(values)


def _insert_arrays(
    cursor: Any, head: str, constants: list[Any], columns: list[Sequence[Any]], types: list[str]
) -> list[int]:
    single = "".join(f"%s::{name}," for name in types[: len(constants)])
    arrays = ",".join(f"%s::{name}[]" for name in types[len(constants) :])
    cursor.execute(f"{head} SELECT {single} * FROM unnest({arrays}) RETURNING id", [*constants, *map(_array, columns)])
    # Ids rise in the order of the rows, but RETURNING promises no order.
    return sorted(row[0] for row in cursor.fetchall())

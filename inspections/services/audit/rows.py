"""Which tables are audited, and their rows in a form that is the same on every database."""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from hashlib import blake2b
from typing import Any

from django.apps import apps
from django.db import connection, models
from simple_history.models import HistoricalChanges

from inspections.models.projects import Project, ProjectRecord

Model = type[models.Model]
# The id, then a value for each column asked for.
Row = tuple[Any, ...]
ROWS_A_PART = 2000
DIGEST_BYTES = 16
LARGEST_ID = 2**63 - 1


@cache
def is_audited(model: Model) -> bool:
    """A model opts out with `audited = False`."""
    ours = issubclass(model, ProjectRecord) or model._meta.app_label == Project._meta.app_label
    return ours and getattr(model, "audited", True) and not issubclass(model, HistoricalChanges)


def audited_models() -> list[Model]:
    return [
        model for model in apps.get_models(include_auto_created=True) if is_audited(model) and not model._meta.proxy
    ]


@cache
def audited_fields(model: Model) -> dict[str, models.Field]:
    """By column."""
    left_out = ("change_no", *getattr(model, "unaudited_fields", ()))
    fields = (field for field in model._meta.concrete_fields if not field.primary_key and field.name not in left_out)
    return {str(field.column): field for field in fields}


def owner_column(model: Model) -> str:
    """Empty for rows that projects share."""
    return "id" if model is Project else "project_id" if "project_id" in audited_fields(model) else ""


def _moment(text: str) -> str:
    moment = datetime.fromisoformat(text)
    return (moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment).isoformat(" ")


def _json_number(text: str) -> int | float:
    """PostgreSQL gives 1e20 back as a whole number, and -0.0 as 0.0."""
    number = Decimal(text)
    return int(number) if number == number.to_integral_value() else float(number)


_json_reader = json.JSONDecoder(parse_float=_json_number)
_json_writer = json.JSONEncoder(sort_keys=True, ensure_ascii=False)
_AS_TEXT = "CAST({} AS TEXT)"
# By field type: how to select it, and how to finish that in Python.
_FORMS: dict[str, tuple[str, Callable[[Any], Any] | None]] = {
    "BooleanField": ("CAST({} AS INTEGER)", None),
    "UUIDField": (f"REPLACE({_AS_TEXT}, '-', '')", None),
    "DateField": (_AS_TEXT, None),
    "DateTimeField": (_AS_TEXT, _moment),
    "DecimalField": (_AS_TEXT, lambda text: f"{Decimal(text).normalize():f}"),
    "FloatField": ("{}", lambda number: number + 0.0),
    "BinaryField": ("{}", lambda data: blake2b(data, digest_size=DIGEST_BYTES).hexdigest()),
    "JSONField": (_AS_TEXT, lambda text: _json_writer.encode(_json_reader.decode(text))),
}


def _finished(values: Sequence[Any], finish: Callable[[Any], Any]) -> Iterator[Any]:
    """Each distinct value is worked on once. One that cannot be read stays as it is, and so matches no seal."""
    known = {}
    for value in set(values):
        try:
            known[value] = None if value is None else finish(value)
        except (ValueError, TypeError, ArithmeticError):
            known[value] = value
    return map(known.__getitem__, values)


def table_and_id(model: Model) -> tuple[str, str]:
    return connection.ops.quote_name(model._meta.db_table), connection.ops.quote_name(str(model._meta.pk.column))


def read(model: Model, columns: Sequence[str], where: str, values: Sequence[Any], project_id: int | None) -> list[Row]:
    """`where` is SQL, and may end with an order and a limit."""
    fields = {field.column: field for field in model._meta.concrete_fields}
    forms = [_FORMS.get(fields[column].get_internal_type(), ("{}", None)) for column in columns]
    quote, (table, key) = connection.ops.quote_name, table_and_id(model)
    selected = [key, *(form.format(quote(column)) for column, (form, _finish) in zip(columns, forms, strict=True))]
    if project_id and (owner := owner_column(model)):
        # CASE keeps the database to the ids, which name few rows, and off the project's index. A sum would too, but
        # PostgreSQL would then expect almost no rows to match, and run a subquery once for each.
        where = f"CASE WHEN {owner} = {project_id:d} THEN TRUE END AND {where}"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(selected)} FROM {table} WHERE {where}", values or None)
        rows = cursor.fetchall()
    if not rows or not any(finish for _form, finish in forms):
        return rows
    ids, *by_column = zip(*rows, strict=True)
    finished = (
        _finished(cells, finish) if finish else cells for cells, (_form, finish) in zip(by_column, forms, strict=True)
    )
    return list(zip(ids, *finished, strict=True))


def are_alike(model: Model, columns: Sequence[str], first: int, last: int) -> bool:
    """Whether all rows with ids in this range have the first one's values. Much quicker than fetching them."""
    quote, (table, key) = connection.ops.quote_name, table_and_id(model)
    differs = "IS NOT" if connection.vendor == "sqlite" else "IS DISTINCT FROM"
    unlike = " OR ".join(f"other.{quote(column)} {differs} sample.{quote(column)}" for column in columns)
    where = f"sample.{key} = %s AND other.{key} BETWEEN %s AND %s AND ({unlike})"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {table} sample, {table} other WHERE {where} LIMIT 1", [first, first, last])
        return not cursor.fetchone()


def read_by_id(model: Model, columns: Sequence[str], ids: Sequence[int], project_id: int | None = None) -> list[Row]:
    where = f"{table_and_id(model)[1]} IN ({','.join(map(int.__repr__, ids))})"
    return read(model, columns, where, (), project_id)


def digest_of(row: Row) -> bytes:
    return blake2b(ascii(row).encode(), digest_size=DIGEST_BYTES).digest()

"""Restores a backup into an empty installation: first to the schema that it was made with, then on to today's."""

import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection, connections, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from inspections import schema
from inspections.backups import layout
from inspections.backups.layout import Contents
from inspections.models.projects import Project
from inspections.services import bulk, files
from tolerances.errors import Refused

_MOST_MANIFEST_BYTES = 50 * 1024**2
_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, NotImplementedError),
    *(KeyError, TypeError, ValueError, ValidationError, DataError, IntegrityError),
)


@contextmanager
def open_backup(path: Path) -> Iterator[tuple[ZipFile, dict[str, Any]]]:
    """Gives it with its manifest. Damage that is met inside the block becomes a refusal."""
    try:
        with ZipFile(path) as archive:
            with archive.open(layout.MANIFEST) as entry:
                manifest = json.loads(entry.read(_MOST_MANIFEST_BYTES))
            if manifest["format"] != layout.FORMAT:
                raise ValueError(manifest["format"])
            yield archive, manifest
    except Refused:
        raise
    except _DAMAGE as error:
        cause = _("This is not a whole Steelwitness backup ({cause}). Nothing was restored.")
        raise Refused(cause.format(cause=str(error)[:200]), file=str(path)) from None
    except PermissionError as error:
        raise Refused(f"{error.strerror}.", file=error.filename) from None


def restore(path: Path) -> Contents:
    """The records arrive in one transaction, after the files, so a restore that fails can be run again."""
    _require_empty()
    with open_backup(path) as (archive, manifest):
        executor = MigrationExecutor(connection)
        made_with = [(app, name) for app, name in manifest["migrations"]]
        if manifest["version"] > layout.VERSION or not set(made_with) <= set(executor.loader.graph.nodes):
            raise Refused(_("A newer release made this backup. Upgrade Steelwitness first."), file=str(path))
        if made_with == executor.loader.graph.leaf_nodes():
            schema.migrate()
            tables = layout.tables(apps)
        else:
            executor.migrate(made_with)
            tables = layout.tables(executor.loader.project_state(made_with).apps)
        if unknown := tables.keys() ^ manifest["tables"].keys():
            raise ValueError(min(unknown))
        count = _restore_files(archive, manifest, tables["inspections.storedfile"])
        with transaction.atomic():
            _require_empty()
            for label, model in tables.items():
                _restore_table(archive, label, model, manifest["tables"][label])
            connection.check_constraints()
        contents = Contents(sum(table["rows"] for table in manifest["tables"].values()), count, manifest["damaged"])
    schema.migrate()
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE")
    return contents


def _require_empty() -> None:
    present = connection.introspection.table_names()
    if any(model._meta.db_table in present and model.objects.exists() for model in (Project, User)):
        raise Refused(_("This installation has projects or logins. Restore into an empty folder and database."))


def _rows(archive: ZipFile, label: str) -> Iterator[list[Any]]:
    with archive.open(layout.table_entry(label)) as entry:
        yield from map(json.loads, entry)


def _restore_files(archive: ZipFile, manifest: dict[str, Any], stored_file: type[models.Model]) -> int:
    label = stored_file._meta.label_lower
    column = manifest["tables"][label]["columns"].index("sha256")
    hashes = {row[column] for row in _rows(archive, label)} - set(manifest["damaged"])
    for sha256 in sorted(hashes):
        with archive.open(layout.file_entry(sha256)) as content:
            # This also keeps anything but a hash from becoming a file's name.
            if files.sha256_of(content) != sha256:
                raise ValueError(layout.file_entry(sha256))
            content.seek(0)
            files.keep(sha256, content)
    return len(hashes)


def _reader(field: models.Field) -> Callable[[Any], Any] | None:
    database = connections["default"]
    while field.remote_field:
        field = field.target_field  # type: ignore[attr-defined]
    if isinstance(field, models.CharField | models.TextField | models.IntegerField | models.BooleanField):
        return None
    if isinstance(field, models.JSONField):
        return lambda value: None if value is None and field.null else json.dumps(value)
    return lru_cache(maxsize=64)(lambda value: field.get_db_prep_save(field.to_python(value), database))


def _restore_table(archive: ZipFile, label: str, model: type[models.Model], described: dict[str, Any]) -> None:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    if sorted(by_name) != sorted(described["columns"]):
        raise ValueError(label)
    fields = [by_name[name] for name in described["columns"]]
    quote, readers, count = connection.ops.quote_name, list(map(_reader, fields)), 0
    head = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(quote(str(each.column)) for each in fields)}) VALUES "
    )
    with connection.cursor() as cursor:
        # Migrating has filled in content types and permissions, under ids of its own.
        cursor.execute(f"DELETE FROM {quote(model._meta.db_table)}")
        for rows in bulk.batches(_rows(archive, label), bulk.ROWS_A_STATEMENT):
            columns = zip(readers, zip(*rows, strict=True), strict=True)
            values = zip(*(map(read, cells) if read else cells for read, cells in columns), strict=True)
            placeholders = ", ".join([f"({', '.join(['%s'] * len(fields))})"] * len(rows))
            cursor.execute(head + placeholders, list(chain.from_iterable(values)))
            count += len(rows)
    if count != described["rows"]:
        raise ValueError(layout.table_entry(label))
    if described["last_id"]:
        layout.set_last_id(model, described["last_id"])

"""Writes a backup of one moment, while people go on working."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.backups import layout
from inspections.backups.layout import Contents
from inspections.backups.restoring import open_backup
from inspections.models.files import StoredFile
from inspections.models.projects import Project
from inspections.services import bulk, files
from inspections.services.audit import sealing
from inspections.services.ledger import steady_view
from tolerances.errors import Refused


def back_up(path: Path) -> Contents:
    """The file appears whole or not at all, and only its owner may read it: it holds password hashes."""
    if path.is_dir() or (path.exists() and path.stat().st_size and not _is_backup(path)):
        raise Refused(_("This is not an earlier backup, so it will not be overwritten."), file=str(path))
    if path.exists() and path.stat().st_size and not Project.objects.exists():
        # Without its settings, a command finds a new and empty installation.
        cause = _("This installation has no projects, so the earlier backup is kept. Is STEELWITNESS_HOME right?")
        raise Refused(cause, file=str(path))
    if not os.access(path.parent, os.W_OK) or not path.parent.is_dir():
        raise Refused(_("There is no such folder, or you may not write to it."), file=str(path.parent))
    with files.written_whole(path, 0o600) as target, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        return _write(archive)


def _is_backup(path: Path) -> bool:
    try:
        with open_backup(path):
            return True
    except Refused:
        return False


def _write(archive: ZipFile) -> Contents:
    with steady_view():
        manifest: dict[str, Any] = {
            "format": layout.FORMAT,
            "version": layout.VERSION,
            "made_at": timezone.now().isoformat(),
            "migrations": MigrationLoader(connection).graph.leaf_nodes(),
            "tables": {label: _write_table(archive, label, model) for label, model in layout.tables(apps).items()},
            "audit": {code: sealing.last_entry(pk) for pk, code in Project.objects.values_list("pk", "code")},
        }
        hashes = list(StoredFile.objects.order_by("sha256").values_list("sha256", flat=True).distinct())
    # A file is kept before its row is and never changes, so these need no steady view.
    damaged = [sha256 for sha256 in hashes if not _write_file(archive, sha256)]
    archive.writestr(layout.MANIFEST, json.dumps(manifest | {"damaged": damaged}, indent=1))
    return Contents(sum(table["rows"] for table in manifest["tables"].values()), len(hashes) - len(damaged), damaged)


def _write_table(archive: ZipFile, label: str, model: type[models.Model]) -> dict[str, Any]:
    columns, count = [field.attname for field in model._meta.concrete_fields], 0
    with archive.open(layout.table_entry(label), "w", force_zip64=True) as entry:
        for rows in bulk.batches(model._base_manager.order_by("pk").values_list(*columns).iterator(500), 500):
            entry.write("".join(f"{layout.encode(row)}\n" for row in rows).encode())
            count += len(rows)
    return {"columns": columns, "rows": count, "last_id": layout.last_id(model)}


def _write_file(archive: ZipFile, sha256: str) -> bool:
    """Uncompressed, as photos and workbooks are compressed already. False unless it is there and whole."""
    try:
        source = default_storage.open(files.storage_name(sha256), "rb")
    except FileNotFoundError:
        return False
    digest = hashlib.sha256()
    with source, archive.open(ZipInfo(layout.file_entry(sha256)), "w", force_zip64=True) as entry:
        for chunk in source.chunks():
            digest.update(chunk)
            entry.write(chunk)
    return digest.hexdigest() == sha256

"""Finds rows and files that differ from what the trail says of them."""

import json
from base64 import b64decode
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.models.audit import AuditEntry, AuditPart
from inspections.models.files import StoredFile
from inspections.models.projects import Project
from inspections.services import files
from inspections.services.audit import rows
from inspections.services.audit.rows import DIGEST_BYTES, Model
from inspections.services.audit.sealing import Action, EntryDigest, Part, ids_of
from inspections.services.ledger import steady_view

MOST_FINDINGS = 1000
_WORDS = {
    "row-altered": _("{subject} {id} was altered outside Steelwitness."),
    "row-deleted": _("{subject} {id} was deleted outside Steelwitness."),
    "row-added": _("{subject} {id} was added outside Steelwitness."),
    "entry-altered": _("Entry {id} of the audit trail was altered."),
    "entry-missing": _("Entry {id} of the audit trail is missing."),
    "file-altered": _("The file {subject} ({id}) was altered."),
    "file-missing": _("The file {subject} ({id}) is missing."),
    "digest-unknown": _("No entry has the digest {id}: the trail was cut short or written anew."),
}
# What reading a part raises when it is not as it was written. The chain reports that part.
_UNREADABLE = (ValueError, TypeError, KeyError)


class Finding(NamedTuple):
    code: str
    project: str  # its code; empty for rows that projects share
    subject: str  # a model's label or a file's name
    id: int | str

    def __str__(self) -> str:
        text = str(_WORDS[self.code]).format(subject=self.subject, id=self.id)
        return f"{self.project}: {text}" if self.project else text


@dataclass
class Audit:
    # By project code, the number and digest of the last entry.
    heads: dict[str, tuple[int, str]] = field(default_factory=dict)
    rows: int = 0
    files: int = 0
    found: int = 0
    findings: list[Finding] = field(default_factory=list)  # the first of them

    @property
    def conclusion(self) -> str:
        text = (
            _("Signs of alteration: {found}. Records checked: {rows}. Files checked: {files}.")
            if self.found
            else _("Nothing was altered. Records checked: {rows}. Files checked: {files}.")
        )
        return str(text).format(found=self.found, rows=self.rows, files=self.files)

    def note(self, code: str, project: str, subject: str, key: int | str) -> None:
        self.found += 1
        if self.found <= MOST_FINDINGS:
            self.findings.append(Finding(code, project, subject, key))


def check(project: Project | None = None, *, noted_digests: Iterable[str] = ()) -> Audit:
    """One project, or all. `noted_digests` were written down earlier, where the database's owner cannot reach."""
    audit = Audit()
    with steady_view():
        codes = {project.pk: project.code} if project else _project_codes()
        for project_id, code in codes.items():
            _check_chain(audit, project_id, code)
        for model in rows.audited_models():
            for owner, code in codes.items() if rows.owner_column(model) else [(None, "")]:
                _check_rows(audit, model, owner, code)
        for digest in noted_digests:
            if not AuditEntry.objects.filter(project_id__in=codes, digest=digest).exists():
                audit.note("digest-unknown", "", "", digest)
        stored = StoredFile.objects.filter(project_id__in=codes).order_by("sha256", "pk")
        claims = list(stored.values_list("sha256", "project_id", "name"))
    for sha256, same in groupby(claims, lambda claim: claim[0]):
        audit.files += 1
        if fault := _fault_of_file(sha256):
            for _sha256, project_id, name in same:
                audit.note(fault, codes[project_id], name, sha256)
    return audit


def _project_codes() -> dict[int, str]:
    """With those that only the trail remembers."""
    remembered = AuditEntry.objects.filter(number=1).values_list("project_id", flat=True)
    return {pk: f"#{pk}" for pk in remembered} | dict(Project.objects.values_list("pk", "code"))


def _fault_of_file(sha256: str) -> str:
    try:
        with default_storage.open(files.storage_name(sha256), "rb") as content:
            return "" if files.sha256_of(content) == sha256 else "file-altered"
    except FileNotFoundError:
        return "file-missing"


def _check_chain(audit: Audit, project_id: int, code: str) -> None:
    stored = AuditPart.objects.filter(project_id=project_id).order_by("entry_number", "pk")
    parts = stored.values_list("entry_number", *Part._fields).iterator(100)
    part = next(parts, None)
    last, previous = 0, ""
    entries = AuditEntry.objects.filter(project_id=project_id).order_by("number")
    for number, at, by, name, sealed in entries.values_list(
        "number", "made_at", "made_by_id", "username", "digest"
    ).iterator():
        digest = EntryDigest(previous, project_id, number, at, by, name) if at else None
        while part and part[0] <= number:
            if digest and (part[0] == number or number == last + 1):
                digest.add(part[1:])
            part = next(parts, None)
        if number != last + 1:
            audit.note("entry-missing", code, "", last + 1)
        elif str(digest) != sealed:
            audit.note("entry-altered", code, "", number)
        last, previous = number, sealed
    if part or not last:
        audit.note("entry-missing", code, "", last + 1)
    audit.heads[code] = last, previous


def _contents(parts: QuerySet[AuditPart], action: str) -> Iterator[dict[str, Any]]:
    for content in parts.filter(action=action).order_by("pk").values_list("content", flat=True).iterator(100):
        with suppress(ValueError):
            yield json.loads(content)


class _History:
    """The recorded changes to one table, by which a row is taken back to how it was sealed."""

    def __init__(self, parts: QuerySet[AuditPart]) -> None:
        # By id and column, the value before the first change and after the last.
        self.ends: dict[int, dict[str, tuple[Any, Any]]] = defaultdict(dict)
        # A change began from another value than the one before it had left.
        self.broken: set[int] = set()
        self.deleted: dict[int, dict[str, Any]] = {}
        for content in _contents(parts, Action.CHANGED):
            with suppress(*_UNREADABLE):
                for pk, column, old, new in content["changes"]:
                    first, last = self.ends[pk].get(column, (old, old))
                    if last != old:
                        self.broken.add(pk)
                    self.ends[pk][column] = first, new
        for content in _contents(parts, Action.DELETED):
            with suppress(*_UNREADABLE):
                for pk, *cells in content["rows"]:
                    self.deleted[pk] = dict(zip(content["columns"], cells, strict=True))

    def fault_of(self, pk: int, row: rows.Row | None, columns: list[str], same: rows.Row, sealed: bytes) -> str:
        if pk in self.deleted:
            if row:
                return "row-added"
            row = (pk, *map(self.deleted[pk].get, columns))
        if not row:
            return "row-deleted"
        if ends := self.ends.get(pk):
            now = dict(zip(columns, row[1:], strict=True))
            if pk in self.broken or any(now.get(column, last) != last for column, (_first, last) in ends.items()):
                return "row-altered"
            row = (pk, *(ends[column][0] if column in ends else now[column] for column in columns))
        width = len(row) - len(same)
        return "" if row[width:] == same and rows.digest_of(row[:width]) == sealed else "row-altered"


def _check_rows(audit: Audit, model: Model, project_id: int | None, code: str) -> None:
    label, owner = model._meta.label_lower, rows.owner_column(model)
    parts = AuditPart.objects.filter(model=label, **({"project_id": project_id} if owner else {}))
    present = model._base_manager.filter(**({owner: project_id} if owner else {})).order_by()
    unsealed, history = set(present.values_list("pk", flat=True).iterator()), _History(parts)
    audit.rows += len(unsealed)
    for content in _contents(parts, Action.ADDED):
        with suppress(*_UNREADABLE):
            ids, digests = ids_of(content), b64decode(content["digests"])
            columns, same = [*content["columns"], *content["same"]], tuple(dict(content["same"]).values())
            now = {row[0]: row for row in rows.read_by_id(model, columns, ids)}
            for index, pk in enumerate(ids):
                sealed = digests[index * DIGEST_BYTES : (index + 1) * DIGEST_BYTES]
                if fault := history.fault_of(pk, now.get(pk), columns, same, sealed):
                    audit.note(fault, code, label, pk)
                unsealed.discard(pk)
    for pk in sorted(unsealed):
        audit.note("row-added", code, label, pk)

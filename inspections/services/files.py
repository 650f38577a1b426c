"""Keeps files by the hash of their content, behind Django's storage API."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import IO
from uuid import uuid4

from django.contrib.auth.models import User
from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.utils.translation import gettext as _

from inspections.models.files import StoredFile
from inspections.models.projects import Project
from inspections.services.ledger import holding
from tolerances.errors import Refused

MAX_FILE_BYTES = 500 * 1024**2


def storage_name(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def sha256_of(content: IO[bytes]) -> str:
    """Of what is left to read. `hashlib.file_digest` would not take every upload or storage's file."""
    digest = hashlib.sha256()
    while chunk := content.read(1024**2):
        digest.update(chunk)
    return digest.hexdigest()


def store_file(*, user: User | None, project: Project, content: IO[bytes], name: str) -> StoredFile:
    """The caller has checked the person's role."""
    name = "".join(letter for letter in PureWindowsPath(name).name if letter.isprintable())[-255:] or "file"
    size_bytes = content.seek(0, os.SEEK_END)
    if not size_bytes:
        raise Refused(_("The file is empty."), file=name)
    if size_bytes > MAX_FILE_BYTES:
        raise Refused(_("A file may have at most {most} MB.").format(most=MAX_FILE_BYTES // 1024**2), file=name)
    content.seek(0)
    sha256 = sha256_of(content)
    content.seek(0)
    keep(sha256, content)
    with holding(project):
        known = StoredFile.objects.filter(project=project, sha256=sha256, name=name).first()
        return known or StoredFile.objects.create(
            project=project, sha256=sha256, name=name, size_bytes=size_bytes, stored_by=user
        )


def keep(sha256: str, content: IO[bytes]) -> None:
    name = storage_name(sha256)
    if default_storage.exists(name):
        return
    if not isinstance(default_storage, FileSystemStorage):
        default_storage.save(name, File(content))
        return
    path = Path(default_storage.path(name))
    path.parent.mkdir(parents=True, exist_ok=True)
    with written_whole(path) as target:
        shutil.copyfileobj(content, target)


@contextmanager
def written_whole(path: Path, mode: int = 0o666) -> Iterator[IO[bytes]]:
    """A crash or a full disk leaves what was at `path` before, and never half a file."""
    partial = path.with_name(f".partial-{uuid4().hex}")
    try:
        partial.touch(mode, exist_ok=False)
        with partial.open("wb") as target:
            yield target
            target.flush()
            os.fsync(target.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def open_file(stored: StoredFile) -> File:
    return default_storage.open(storage_name(stored.sha256), "rb")


@contextmanager
def local_copy(stored: StoredFile) -> Iterator[Path]:
    """A path for readers that need one, wherever the storage is."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"file{Path(stored.name).suffix[:12]}"
        with open_file(stored) as source, path.open("wb") as target:
            shutil.copyfileobj(source, target)
        yield path

"""Takes photos in. The original's bytes are stored as they came; everything shown is a copy made from them."""

import hashlib
import io
import re
from collections.abc import Iterable
from typing import IO, Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Prefetch, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.files import StoredFile
from inspections.models.members import Piece
from inspections.models.photos import Photo
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.files import open_file, store_file
from inspections.services.ledger import changing
from inspections.services.photos import reuse
from inspections.services.validation import clean_reason, clean_text
from tolerances.errors import Refused

# An engineer attaches photos to a decision.
PHOTOGRAPHERS = access.RECORDERS | access.ENGINEERS
_FROM_FILE = (
    *("file_id", "thumbnail_id", "media_type", "width_px", "height_px"),
    *("taken_at", "camera", "blurred", "dark", "fingerprint"),
)
_SUFFIXES = {"image/jpeg": "jpg", "application/dicom": "dcm"}


def add_photo(
    *,
    user: User | None,
    piece: Piece,
    content: IO[bytes],
    name: str,
    record: UUID | None = None,
    rule: str = "",
    caption: str = "",
    original: Photo | None = None,
) -> Photo:
    """Adding the same file to the same piece, record and rule again changes nothing."""
    access.require(user, piece.project, PHOTOGRAPHERS)
    data = _read(content)
    facts = _examine(data, name)
    with changing(piece.project):
        sha256 = hashlib.sha256(data).hexdigest()
        photo = _claim(user, piece, sha256, record, rule, caption, original)
        _fill(piece.project, sha256, _store(user, piece.project, data, name, facts))
    photo.refresh_from_db()
    return photo


def announce_photo(
    *, user: User | None, piece: Piece, sha256: str, record: UUID | None = None, rule: str = "", caption: str = ""
) -> Photo:
    """A photo whose bytes will follow. If the project has them already, nothing is owed. Safe to repeat."""
    access.require(user, piece.project, PHOTOGRAPHERS)
    if not re.fullmatch("[0-9a-f]{64}", sha256):
        raise Refused(_("A photo's SHA-256 hash is 64 lower-case hexadecimal digits."), column="sha256")
    with changing(piece.project):
        photo = _claim(user, piece, sha256, record, rule, caption, None)
        known = Photo.objects.filter(project=piece.project, sha256=sha256, file__isnull=False)
        if photo.file_id is None and (details := known.values(*_FROM_FILE).first()):
            _fill(piece.project, sha256, details)
            photo.refresh_from_db()
    return photo


def receive_photo(*, user: User | None, project: Project, sha256: str, content: IO[bytes], name: str = "") -> None:
    """The bytes of announced photos. After a refusal they are still owed. Safe to repeat."""
    access.require(user, project, PHOTOGRAPHERS)
    if not Photo.objects.filter(project=project, sha256=sha256).exists():
        raise Refused(_("No record names this photo. Send the record first."), column="sha256")
    data = _read(content)
    if hashlib.sha256(data).hexdigest() != sha256:
        raise Refused(_("The photo did not arrive whole. Send it again."), column="content")
    facts = _examine(data, name)
    name = name or f"{sha256[:12]}.{_SUFFIXES.get(facts.media_type, facts.media_type.removeprefix('image/'))}"
    with changing(project):
        _fill(project, sha256, _store(user, project, data, name, facts))


def owed(project: Project, records: Iterable[UUID] | None = None) -> list[str]:
    """The hashes whose bytes have not come."""
    waiting = Photo.objects.filter(project=project, file=None, void=False)
    waiting = waiting if records is None else waiting.filter(record__in=records)
    return sorted(set(waiting.values_list("sha256", flat=True)))


def void_photo(*, user: User | None, photo: Photo, reason: str) -> None:
    """For a wrong photo, or one that is lost and will never come. Its file stays."""
    access.require(user, photo.project, access.MANAGERS)
    voiding = {"void": True, "void_reason": clean_reason(reason), "voided_by": user, "voided_at": timezone.now()}
    with changing(photo.project):
        if not Photo.objects.filter(pk=photo.pk, void=False).update(**voiding):
            raise Refused(_("This photo is void already."))


def with_twins(photos: QuerySet[Photo]) -> QuerySet[Photo]:
    """Ready for `warnings_of`, with no query a photo."""
    return photos.prefetch_related(Prefetch("twins", Photo.objects.select_related("piece")))


def warnings_of(photo: Photo, *, quality: bool = True) -> list[str]:
    # Radiographs are soft and dark by nature, and a marked-up copy is only as good as its original.
    quality = quality and photo.original_id is None and photo.media_type not in ("application/dicom", "image/tiff")
    others = sorted({str(twin.piece) for twin in photo.twins.all() if not twin.void})
    warnings = (
        (photo.file_id is None, _("The tablet still owes this photo.")),
        (quality and photo.blurred, _("The photo is blurred.")),
        (quality and photo.dark, _("The photo is dark.")),
        (others, _("The same picture is also evidence for {pieces}.").format(pieces=", ".join(others))),
        (photo.used_elsewhere, _("The same picture was already evidence in another project.")),
    )
    return [text for applies, text in warnings if applies]


def bytes_of(stored: StoredFile | None) -> bytes:
    if stored is None:
        raise Refused(_("The tablet still owes this photo."))
    with open_file(stored) as file:
        return file.read()


def _read(content: IO[bytes]) -> bytes:
    from inspections.imaging.decoding import MAX_BYTES

    return content.read(MAX_BYTES + 1)


def _examine(data: bytes, name: str) -> Any:
    from inspections.imaging.photos import examine

    try:
        return examine(data)
    except Refused as refusal:
        raise Refused(refusal.at(name[:255])) from None


def _claim(
    user: User | None, piece: Piece, sha256: str, record: UUID | None, rule: str, caption: str, original: Photo | None
) -> Photo:
    details = {"caption": clean_text(caption, 300, "caption"), "added_by": user, "original": original}
    identity = {"piece": piece, "sha256": sha256, "record": record, "rule": clean_text(rule, 80, "rule")}
    known = Photo.objects.filter(**identity).order_by("void").first()
    # A tablet that sends a record again must not bring its voided photo back.
    if known and (record or not known.void):
        return known
    return Photo.objects.create(project=piece.project, **identity, **details)


def _store(user: User | None, project: Project, data: bytes, name: str, facts: Any) -> dict[str, Any]:
    details = {field: getattr(facts, field) for field in _FROM_FILE[2:]}
    if facts.taken_at and timezone.is_naive(facts.taken_at):
        details["taken_at"] = facts.taken_at.replace(tzinfo=project.zone)
    for field, content, title in (("file_id", data, name), ("thumbnail_id", facts.thumbnail_jpeg, "thumbnail.jpg")):
        details[field] = store_file(user=user, project=project, content=io.BytesIO(content), name=title).pk
    return details


def _fill(project: Project, sha256: str, details: dict[str, Any]) -> None:
    waiting = list(Photo.objects.filter(project=project, sha256=sha256, file=None).values_list("pk", flat=True))
    Photo.objects.filter(pk__in=waiting).update(**details)
    reuse.flag(list(Photo.objects.filter(pk__in=waiting, original=None)))

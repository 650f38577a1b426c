"""Papers that come from outside the product, and the lines of journals that people write themselves."""

from datetime import date
from typing import IO, Any

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.acts import Document, JournalEntry, Paper
from inspections.models.members import Section
from inspections.models.projects import Project
from inspections.services import access, files
from inspections.services.acts.scope import clean_marks, select_pieces
from inspections.services.ledger import changing
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_reason, clean_text, validate
from tolerances.errors import Refused


def in_section(records: QuerySet[Any], section: Section | None) -> QuerySet[Any]:
    """Those of the section and those of the whole structure."""
    return records.filter(Q(section=section) | Q(section=None)) if section else records


def documents_of(project: Project, section: Section | None) -> QuerySet[Document]:
    in_force = Document.objects.filter(project=project, withdrawn_for="").select_related("file", "section", "added_by")
    return in_section(in_force, section).order_by("pk")


def _refuse_future(project: Project, day: date | None, column: str) -> None:
    if day and day > timezone.localdate(timezone=project.zone):
        raise Refused(_("This date is in the future."), column=column)


def _tell_tablets(document: Document, change_no: int) -> None:
    """An outside works' certificate clears a hold point."""
    if document.kind == Paper.CERTIFICATES:
        select_pieces(document.project, document.section).update(change_no=change_no)


def file_document(
    *,
    user: User | None,
    project: Project,
    kind: str,
    content: IO[bytes],
    name: str,
    title: str = "",
    section: Section | None = None,
    dated: date | None = None,
) -> Document:
    access.require(user, project, access.PLANNERS)
    clean_marks(project, section, ())
    _refuse_future(project, dated, "dated")
    with changing(project) as change_no:
        stored = files.store_file(user=user, project=project, content=content, name=name)
        if known := documents_of(project, None).filter(kind=kind, section=section, file=stored).first():
            return known
        title = clean_text(title, 300, "title") or stored.name
        document = Document(project=project, kind=kind, section=section, title=title, dated=dated, file=stored)
        document.added_by = user
        validate(document)
        document.save()
        _tell_tablets(document, change_no)
    return document


def declare_not_applicable(
    *, user: User | None, project: Project, kind: str, reason: str, section: Section | None = None
) -> Document:
    """It counts only while the records show no such work."""
    access.require(user, project, access.MANAGERS)
    clean_marks(project, section, ())
    if kind == Paper.DRAWINGS:
        raise Refused(_("Every structure has drawings."), column="kinds")
    title = clean_text(clean_reason(reason), 300, "reason")
    document = Document(project=project, kind=kind, section=section, title=title, added_by=user)
    with changing(project):
        validate(document)
        document.save()
    return document


def withdraw_document(*, user: User | None, document: Document, reason: str) -> None:
    """The file stays on record. An issued act that listed it is superseded."""
    access.require(user, document.project, access.MANAGERS)
    with changing(document.project) as change_no:
        in_force = Document.objects.filter(pk=document.pk, withdrawn_for="")
        if not in_force.update(withdrawn_for=clean_reason(reason), withdrawn_by=user):
            raise Refused(_("This document is withdrawn already."))
        _tell_tablets(document, change_no)


def write_entry(
    *, user: User | None, project: Project, journal: str, day: date, section: Section | None = None, **texts: str
) -> JournalEntry:
    """`texts` are `place`, `work`, `done_by` and, if known, `materials` and `conditions`."""
    access.require(user, project, access.RECORDERS)
    clean_marks(project, section, ())
    _refuse_future(project, day, "day")
    texts = {name: clean_text(text, MAX_NOTE_CHARACTERS, name) for name, text in texts.items()}
    entry = JournalEntry(project=project, journal=journal, day=day, section=section, recorded_by=user, **texts)
    with changing(project):
        validate(entry)
        entry.save()
    return entry


def void_entry(*, user: User | None, entry: JournalEntry, reason: str) -> None:
    access.require(user, entry.project, access.MANAGERS)
    note = f"{clean_reason(reason)} ({access.name_of(user)})" if user else clean_reason(reason)
    with changing(entry.project):
        if not JournalEntry.objects.filter(pk=entry.pk, void_for="").update(void_for=note):
            raise Refused(_("This entry is void already."))


def entries_of(project: Project, section: Section | None, journal: str) -> QuerySet[JournalEntry]:
    entries = JournalEntry.objects.filter(project=project, journal=journal).select_related("section", "recorded_by")
    return in_section(entries, section).order_by("day", "pk")

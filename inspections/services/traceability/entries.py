"""Keeps the registers. A change is checked against all the work at once, past work too."""

from collections.abc import Mapping
from decimal import Decimal
from typing import IO, Any, TypeVar

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.projects import Project
from inspections.models.readings import Inspection
from inspections.models.traceability import BatchCertificate, Calibration, Qualification, Range, RegisterEntry
from inspections.models.welds import Process
from inspections.services import access, progress
from inspections.services.connections import Bench, settle_again
from inspections.services.files import store_file
from inspections.services.ledger import changing
from inspections.services.traceability.affected import spellings
from inspections.services.traceability.lookup import words_of
from inspections.services.validation import fill, save_by, spell_field
from tolerances.engine.bolts.reading import read_time
from tolerances.engine.facts import YES_NO, read_choice
from tolerances.engine.numbers import plain, read_size
from tolerances.errors import Refused

Entry = TypeVar("Entry", bound=RegisterEntry)


def fields_of(model: type[RegisterEntry]) -> tuple[str, ...]:
    return tuple(each.name for each in model._meta.fields if each.name not in ("id", "project", "file"))


def _spell(bench: Bench, model: type[RegisterEntry], name: str, text: str) -> Any:
    if name == "withdrawn":
        return read_choice(text or "no", YES_NO) == "yes"
    if name == "calibrated_at":
        return read_time(text, bench.project.zone, name) if text else None
    if name.endswith("_mm") and (size := read_size(text, name)) is not None:
        text = plain(size)
    return spell_field(model, name, bench.joints.read_fact(name, text) if name == "k" and text else text)


def _check_range(bench: Bench, entry: Range) -> None:
    least, most = entry.thickness_from_mm, entry.thickness_to_mm
    if least and most and Decimal(least) > Decimal(most):
        raise Refused(_("The range ends before it starts."), column="thickness_to_mm")
    operator = isinstance(entry, Qualification) and entry.trade == Qualification.Trade.OPERATOR
    try:
        words = words_of(entry.processes)
        read = [
            bench.welds.read_method(word) if operator else read_choice(word, tuple(Process.values)) for word in words
        ]
    except Refused as refusal:
        raise Refused(refusal.problems[0].cause, column="processes") from None
    entry.processes = ", ".join(read)


def fill_entry(bench: Bench, entry: Entry, typed: Mapping[str, Any]) -> Entry:
    """`typed` holds any of `fields_of` as text."""
    fill(entry, typed, lambda name, text: _spell(bench, type(entry), name, text))
    for each in entry._meta.fields:
        if not each.blank and getattr(entry, each.attname) in (None, ""):
            raise Refused(_("This must be filled in."), column=each.name)
    if isinstance(entry, Range):
        _check_range(bench, entry)
    if isinstance(entry, Qualification) and entry.valid_to < entry.valid_from:
        raise Refused(_("The range ends before it starts."), column="valid_to")
    if isinstance(entry, Calibration):
        if entry.valid_to is None and entry.kind != Calibration.Kind.WRENCH:
            raise Refused(_("This must be filled in."), column="valid_to")
        if entry.valid_to and entry.valid_to < entry.calibrated_at.astimezone(bench.project.zone).date():
            raise Refused(_("The range ends before it starts."), column="valid_to")
    return entry


def roles_for(model: type[RegisterEntry], *, new: bool) -> frozenset[str]:
    """Inspectors calibrate wrenches every shift and receive deliveries; the rest is the QA manager's."""
    return frozenset(access.RECORDERS if new and model in (Calibration, BatchCertificate) else access.MANAGERS)


def require_right_to_add(user: User | None, bench: Bench, entry: RegisterEntry) -> None:
    """A new certificate for a batch would undo a QA manager's withdrawal of the old one."""
    withdrawn = isinstance(entry, BatchCertificate) and bench.registers.batch(entry.kind, entry.batch)
    if withdrawn and not access.holds(user, entry.project, access.MANAGERS):
        cause = _("Only a QA manager can enter another.")
        raise Refused(f"{withdrawn[0]}. {cause}", column="batch")


def check_work_again(project: Project, instruments: set[str]) -> None:
    """The caller holds the ledger."""
    settle_again(project)
    inspections = Inspection.objects.filter(project=project)
    names = [spelling for name in instruments for spelling in spellings(inspections, "instrument", name)]
    progress.refresh(project, set(inspections.filter(instrument__in=names).values_list("piece", flat=True)))


def save_entry(
    *, user: User | None, entry: Entry, typed: Mapping[str, Any], file: IO[bytes] | None = None, file_name: str = ""
) -> Entry:
    """`entry` is a stored one, or a new one with only its project set."""
    project = entry.project
    access.require(user, project, roles_for(type(entry), new=not entry.pk))
    with changing(project):
        if entry.pk:
            entry.refresh_from_db()
        instruments = {getattr(entry, "instrument", "")}
        bench = Bench(project)
        require_right_to_add(user, bench, fill_entry(bench, entry, typed))
        if file:
            entry.file = store_file(user=user, project=project, content=file, name=file_name)
        save_by(entry, user)
        check_work_again(project, (instruments | {getattr(entry, "instrument", "")}) - {""})
    return entry

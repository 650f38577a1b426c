"""Imports pieces from a model, NC1 part files or a member list, and says what that changes."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.core.cache import cache
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from inspections.files.member_lists import member_layout, members_of
from inspections.files.members import read_member_file
from inspections.files.records import MemberFile
from inspections.files.sniffing import format_of
from inspections.models.members import Piece
from inspections.services.files import sha256_of
from inspections.services.imports import Importer, Upload, importers
from inspections.services.revisions.applying import Outcome, take_members
from inspections.services.revisions.differences import Difference
from tolerances.engine.judging import Judge

_KEPT_S = 1800
_COUNTS = {
    "members_created": gettext_lazy("New pieces"),
    "marks": gettext_lazy("Marks in the file"),
    "changed": gettext_lazy("Changed pieces"),
    "removed": gettext_lazy("Removed pieces"),
    "kept": gettext_lazy("Not in the model, but inspected"),
    "stale": gettext_lazy("Readings made stale"),
    "unchanged": gettext_lazy("Unchanged pieces"),
}
_TITLES = {
    "holes": gettext_lazy("Holes"),
    "start_m": gettext_lazy("Start, m"),
    "end_m": gettext_lazy("End, m"),
}


def _described(each: Difference, judge: Judge) -> str:
    if each.name == "removed":
        return _("Back in the model")
    if each.name == "holes" and each.old == each.new:
        return _("Holes moved or resized")
    fact = judge.facts.get(each.name)
    title = _TITLES.get(each.name) or (fact.title if fact else getattr(Piece, each.name).field.verbose_name)
    old, new = (
        ", ".join(map(str, value)) if isinstance(value, list) else value or "—" for value in (each.old, each.new)
    )
    return f"{title}: {old} → {new}"


def _rows(outcome: Outcome, judge: Judge) -> Iterator[tuple[Any, ...]]:
    """One for each piece, the gravest first."""

    def row(badge: tuple[str, str], piece: Any, details: str = "") -> tuple[Any, ...]:
        kind, facts = str(judge.kinds[piece.kind].title), piece.facts
        return badge, piece.mark, kind, piece.profile, facts.get("steel", ""), facts.get("length_mm", ""), details

    for piece in outcome.kept:
        yield row(("doubt", _("Kept")), piece, _("{piece} is not in the model, but has records.").format(piece=piece))
    for piece, found in sorted(outcome.changed, key=lambda each: each[0].pk not in outcome.stale):
        details = "; ".join(_described(each, judge) for each in found if each.name != "guid") or _("New GUID")
        if stale := outcome.stale.get(piece.pk):
            details += ". " + _("Readings of {piece} made stale: {count}.").format(piece=piece, count=stale)
        yield row(("stale" if stale else "busy", _("Changed")), piece, details)
    yield from (row(("bad", _("Removed")), piece) for piece in outcome.removed)
    yield from (row(("good", _("Added")), piece) for piece in outcome.added)


def _take(upload: Upload, file: MemberFile) -> None:
    partial = bool(upload.options.get("partial"))
    outcome = take_members(user=upload.user, project=upload.project, file=file, name=upload.name, partial=partial)
    for note in file.notes:
        upload.warn(note)
    if outcome.kept:
        upload.warn(_("Inspected pieces that the model lacks stay in the project until you remove them yourself."))
    for mark, count in Counter(piece.mark for piece in outcome.surplus).items():
        text = _("The project has more pieces of {mark} than the list, by {count}. They stay.")
        upload.warn(text.format(mark=mark, count=count))
    upload.counts.update(
        members_created=len(outcome.added),
        marks=len({record.mark for record in file.members}),
        changed=len(outcome.changed),
        removed=len(outcome.removed),
        kept=len(outcome.kept),
        stale=sum(outcome.stale.values()),
        unchanged=outcome.unchanged,
    )
    upload.columns = [
        "",
        _("Mark"),
        _("Pieces"),
        _("Kind"),
        _("Profile"),
        _("Grade"),
        _("Length, mm"),
        _("What changed"),
    ]
    alike = Counter(_rows(outcome, upload.judge))
    upload.rows = [[list(badge), mark, count, *rest] for (badge, mark, *rest), count in alike.items()]


def _read_model(upload: Upload) -> MemberFile:
    """Kept for a while, so that confirming a preview need not parse a large model again."""
    loose = bool(upload.options.get("loose"))
    with upload.path.open("rb") as content:
        key = f"members-{sha256_of(content)}-{loose}-{get_language()}"
    if not (file := cache.get(key)):
        file = read_member_file(
            upload.path, upload.name, loose=loose, report_progress=lambda share: upload.report_progress(0.9 * share)
        )
        cache.set(key, file, _KEPT_S)
    return file


importers.add(10)(
    Importer(
        "model",
        gettext_lazy("Model or part files"),
        lambda upload: _take(upload, upload.content),
        _COUNTS,
        accepts=lambda path, name: format_of(path, name) in ("ifc", "nc1"),
        read=_read_model,
    )
)
importers.add(90)(
    Importer(
        "members",
        gettext_lazy("Member list"),
        lambda upload: _take(upload, MemberFile("table", members_of(upload.table, upload.judge))),
        _COUNTS,
        layout=member_layout,
    )
)

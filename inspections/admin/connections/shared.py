"""The blocks that the pages of welds and of joints have in common."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inspections.admin.blocks import (
    Panel,
    badge,
    button,
    joined,
    link,
    notice,
    pairs,
    shown,
    small,
    table,
    url,
)
from inspections.admin.pages import Request, may
from inspections.models.connections import Outcome
from inspections.models.joints import BoltCheck, Joint
from inspections.models.nonconformances import Nonconformance
from inspections.models.revisions import Voiding
from inspections.models.welds import Examination, Repair, Weld
from inspections.services import access, connection_records
from inspections.services.connection_records import Evidence

PAGE_NAMES = {Examination: "examination", Repair: "repair", BoltCheck: "bolt-check"}
_TRACED = ("welder", "procedure", "consumable_batch", "bolt_batch", "crew")


def status_badge(connection: Weld | Joint) -> str:
    outcome = Outcome(connection.status)
    provisional = connection.provisional_rules and badge("provisional", _("Provisional"))
    return joined(badge(outcome.tone, outcome.label), provisional, connection.removed and badge("", _("Removed")))


def record_tone(record: Examination | BoltCheck) -> str:
    return record.verdict if record.in_force else ""


def record_badges(record: Evidence) -> str:
    judged = not isinstance(record, Repair) and badge(record_tone(record), record.get_verdict_display())
    return joined(judged, record.void and badge("", _("Voided")), record.replaced and badge("", _("Replaced")))


def traced(project_id: int, name: str) -> str:
    return name and link(url("trace", project_id, q=name), name)


def particulars(connection: Weld | Joint, names: Iterable[str], inherited: dict[str, str]) -> str:
    """`inherited` stands in for what the register leaves blank."""
    items: list[tuple[Any, Any]] = [(_("Piece"), link(url("piece", connection.piece_id), connection.piece))]
    for name in names:
        field: Any = connection._meta.get_field(name)
        value = getattr(connection, name) or inherited.get(name, "")
        if name not in ("item", "removed"):
            value = (
                traced(connection.project_id, value) if name in _TRACED else dict(field.flatchoices).get(value, value)
            )
            items.append((capfirst(field.verbose_name), value))
    return pairs(items)


def nonconformance_notice(connection: Weld | Joint) -> Any:
    found = Nonconformance.objects.filter(subject=connection._meta.model_name, subject_id=connection.pk).first()
    return found and notice(found.state, link(url("nonconformance", found.pk), f"{found}: {found.get_state_display()}"))


def changes_panel(connection: Any, names: Sequence[str]) -> Any:
    versions = connection.history.select_related("history_user").order_by("history_id")
    rows = []
    for old, new in pairwise(versions):
        values = ((connection._meta.get_field(name), getattr(old, name), getattr(new, name)) for name in names)
        changes = [
            f"{field.verbose_name}: {before or '—'} → {after or '—'}"
            for field, before, after in values
            if before != after
        ]
        if changes:
            rows.append([new.history_date, access.name_of(new.history_user), "; ".join(changes)])
    return rows and Panel(_("Changes to the register"), table([_("When"), _("By"), _("What changed")], rows[::-1]))


def revision_note(record: Evidence) -> str:
    if not record.original_id:
        return ""
    cause = record.revision_reason or _("Judged again after a change to the register, the limits or an earlier record")
    return small(joined(cause, access.name_of(record.revised_by), shown(record.recorded_at), by=", "))


def record_heading(record: Evidence, owner: Weld | Joint, *items: tuple[Any, Any]) -> str:
    line = type(record).objects.filter(Q(pk=record.line_id) | Q(original=record.line_id)).order_by("pk")
    voiding = Voiding.objects.filter(record__in=list(line.values_list("uuid", flat=True))).first()
    skew = _("The tablet's clock was off by {minutes} min.").format(minutes=round((record.clock_skew_s or 0) / 60))
    heading = [
        (capfirst(owner._meta.verbose_name), link(url(str(owner._meta.model_name), owner.pk), owner)),
        *items,
        *((_("Inspector"), record.inspector_name), (_("Instrument"), traced(record.project_id, record.instrument))),
        *((_("Inspected at"), record.inspected_at), (_("Recorded by"), access.name_of(record.recorded_by))),
        *((_("Source"), record.get_source_display()), (_("Note"), record.note)),
    ]
    revisions = [
        [
            link(url(PAGE_NAMES[type(record)], each.pk), shown(each.recorded_at)),
            record_badges(each),
            revision_note(each),
        ]
        for each in line.select_related("revised_by")
    ]
    return joined(
        voiding
        and notice(
            "", _("Voided"), joined(voiding.reason, access.name_of(voiding.made_by), shown(voiding.made_at), by=", ")
        ),
        record.clock_skew_s and notice("doubt", skew),
        Panel("", pairs(heading)),
        len(revisions) > 1 and Panel(_("Revisions"), table([_("Recorded at"), _("Verdict"), _("Reason")], revisions)),
    )


def amend_buttons(request: Request, record: Evidence) -> list[Any]:
    name = PAGE_NAMES[type(record)]
    if not record.in_force:
        return []
    return [
        connection_records.may_correct(request.user, record)
        and button(url(f"{name}-correct", record.pk), _("Correct")),
        may(request, access.MANAGERS) and button(url(f"{name}-void", record.pk), _("Void")),
    ]

"""Who changed what and when."""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django import forms
from django.apps import apps
from django.db.models import Model, Sum
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import jobs
from inspections.admin.blocks import Panel, button, joined, link, notice, pairs, table, unbroken, url
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import PAGES, Request, asked_id, form_block, project_page, record_page, show
from inspections.models.audit import AuditEntry, AuditPart
from inspections.models.jobs import Job
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.audit import checking, rows, sealing
from inspections.services.audit.job import start_audit

ENTRIES_A_PAGE = 50
SHOWN_OF_A_PART = 50
_ACTIONS = {"added": gettext_lazy("Added"), "changed": gettext_lazy("Changed"), "deleted": gettext_lazy("Deleted")}

# For the records that have no list or page of their own, and so no name in their model.
_RECORDS = {
    "Membership": gettext_lazy("role in the project"),
    "Party": gettext_lazy("party"),
    "StoredFile": gettext_lazy("stored file"),
    "Act_pieces": gettext_lazy("piece in an act"),
    "Signature": gettext_lazy("signature"),
    "ActTemplate": gettext_lazy("company form"),
    "Document": gettext_lazy("filed document"),
    "JournalEntry": gettext_lazy("journal entry"),
    "ConnectionTerms": gettext_lazy("choices for welding and bolting"),
    "LimitSnapshot": gettext_lazy("limit behind a verdict"),
    "Amendment": gettext_lazy("correction or voiding"),
    "Recheck": gettext_lazy("re-check"),
    "Drawing": gettext_lazy("drawn data"),
    "Voiding": gettext_lazy("voiding"),
    "BoltSample": gettext_lazy("sample of bolts"),
    "ColumnMapping": gettext_lazy("column mapping"),
    "Event": gettext_lazy("step of a nonconformance"),
    "Photo_twins": gettext_lazy("pair of like photos"),
    "Analysis": gettext_lazy("analysis of an image"),
    "Markup": gettext_lazy("marks on an image"),
    "PlanPoint": gettext_lazy("point of the plan"),
    "ReleaseWithdrawal": gettext_lazy("withdrawal of a release or waiver"),
    "Sampling": gettext_lazy("schedule of trial assemblies"),
    "InspectionReview": gettext_lazy("review of an inspection"),
    "SurveyMark": gettext_lazy("surveyed point"),
    "CompanyRulebook": gettext_lazy("company rulebook"),
    "RulebookPin": gettext_lazy("rulebook revision in use"),
    "GradeMapping": gettext_lazy("mapping of a steel grade"),
    "Confirmation": gettext_lazy("confirmation of a limit"),
    "ProjectLimit": gettext_lazy("project's own limit"),
    "Receipt": gettext_lazy("receipt for a tablet"),
}
menu.add(95)(MenuItem("setup", gettext_lazy("Audit trail"), "verified_user", "audit", access.MANAGERS))


def _who(entry: AuditEntry) -> str:
    return unbroken(entry.username or _("The server"))


def record_name(model: type[Model]) -> str:
    return str(capfirst(_RECORDS.get(model.__name__, model._meta.verbose_name)))


def _heading(label: str, action: str, count: int) -> str:
    return f"{record_name(apps.get_model(label))} · {_ACTIONS[action]}: {count}"


@project_page("audit/", "audit", access.MANAGERS)
def trail(request: Request, project: Project) -> HttpResponse:
    if request.method == "POST":
        return redirect(url("job", start_audit(user=request.user, project=project).pk))
    entries = AuditEntry.objects.filter(project=project).order_by("-number")
    if before := asked_id(request, "before"):
        entries = entries.filter(number__lt=before)
    shown = list(entries[:ENTRIES_A_PAGE])
    parts = AuditPart.objects.filter(project=project, entry_number__in=[entry.number for entry in shown])
    done = defaultdict(list)
    for number, *what in parts.values_list("entry_number", "model", "action").annotate(Sum("rows")).order_by("action"):
        done[number].append(_heading(*what))
    lines = [
        [link(url("audit-entry", entry.pk), entry.number), entry.made_at, _who(entry), "; ".join(done[entry.number])]
        for entry in shown
    ]
    older = shown and shown[-1].number > 1 and button(url("audit", project.pk, before=shown[-1].number), _("Older"))
    head = pairs([(_("Latest digest"), sealing.last_entry(project.pk)[1])])
    return show(
        request,
        _("Audit trail"),
        [
            Panel("", joined(head, form_block(request, forms.Form(), _("Check for alterations")))),
            Panel("", table([_("Entry"), _("When"), _("Who"), _("What")], lines), [older]),
        ],
    )


def _names(model: rows.Model, ids: list[int]) -> dict[int, Any]:
    """Each record as it is called today, with a link where it has a page of its own."""
    page = next((page.name for page in PAGES if page.model is model and page.route.endswith("<int:pk>/")), "")
    is_named = model.__str__ is not Model.__str__
    names: dict[int, Any] = {pk: f"#{pk}" for pk in ids}
    for pk, record in model._base_manager.in_bulk(ids).items():
        name = str(record) if is_named else names[pk]
        names[pk] = link(url(page, pk), name) if page else name
    return names


def _values(part: AuditPart, content: dict[str, Any]) -> Iterator[tuple[int, str, Any, Any]]:
    if part.action == AuditPart.Action.CHANGED:
        yield from content["changes"]
    else:
        for pk, *cells in content["rows"]:
            yield from ((pk, column, old, None) for column, old in zip(content["columns"], cells, strict=True))


def _value(field: Any, value: Any) -> Any:
    if value is None:
        return ""
    if field.get_internal_type() == "BooleanField":
        return _("Yes") if value else _("No")
    return Truncator(dict(field.flatchoices).get(value, value)).chars(500)


def _details(part: AuditPart) -> Any:
    model, content = apps.get_model(part.model), json.loads(part.content)
    if part.action == AuditPart.Action.ADDED:
        names = _names(model, sealing.ids_of(content)[:SHOWN_OF_A_PART])
        return joined(*names.values(), "…" * (part.rows > SHOWN_OF_A_PART), by=", ")
    values = list(islice(_values(part, content), SHOWN_OF_A_PART))
    names, fields = _names(model, [pk for pk, *_rest in values]), rows.audited_fields(model)  # type: ignore[arg-type]
    lines = [
        [names[pk], capfirst(fields[column].verbose_name), _value(fields[column], old), _value(fields[column], new)]
        for pk, column, old, new in values
        if column in fields
    ]
    return table([_("Record"), _("Field"), _("Before"), _("After")], lines)


@record_page(AuditEntry, "audit/<int:pk>/", "audit-entry", access.MANAGERS)
def entry_page(request: Request, entry: AuditEntry) -> HttpResponse:
    parts = AuditPart.objects.filter(project=entry.project, entry_number=entry.number)
    panels = []
    for label, action, count in parts.values_list("model", "action").annotate(Sum("rows")).order_by("action", "model"):
        first = parts.filter(model=label, action=action).earliest("pk")
        panels.append(Panel(_heading(label, action, count), _details(first)))
    head = pairs([(_("When"), entry.made_at), (_("Who"), _who(entry)), (_("Digest"), entry.digest)])
    return show(request, _("Audit entry {number}").format(number=entry.number), [Panel("", head), *panels])


@jobs.panels.add(30)
def _outcome(request: Request, job: Job) -> Any:
    if (job.kind, job.state) != ("audit", Job.State.DONE):
        return None
    audit = checking.Audit(**job.result)
    return notice("bad" if audit.found else "good", audit.conclusion, *map(checking.Finding._make, audit.findings))

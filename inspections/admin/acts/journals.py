"""The site journals that people write, as against those that are written from the inspections."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, notice, small, table, url
from inspections.admin.confirming import void_page
from inspections.admin.forms import DateInput
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, project_page, record_page, show
from inspections.admin.selection import section_field
from inspections.models.acts import Journal, JournalEntry
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.acts import documents

LISTED_ENTRIES = 200
menu.add(70)(MenuItem("registers", gettext_lazy("Site journals"), "auto_stories", "journals"))


@project_page("journals/", "journals")
def journals_page(request: Request, project: Project) -> HttpResponse:
    entries = JournalEntry.objects.filter(project=project).select_related("section").order_by("-day", "-pk")
    rows = [
        [
            *(each.day, each.get_journal_display(), joined(each.section, each.place, by=" · ")),
            *(joined(each.work, small(each.materials), small(each.conditions)), each.done_by),
            joined(badge("", _("Voided")), small(each.void_for))
            if each.void_for
            else (may(request, access.MANAGERS) and button(url("journal-void", each.pk), _("Void"))) or "",
        ]
        for each in entries[:LISTED_ENTRIES]
    ]
    text = _("The erection, welding and bolt journals are written from the inspections. Enter here what those lack.")
    columns = [_("Date"), _("Journal"), _("Place"), _("Work done"), _("Done by"), ""]
    blocks = [notice("busy", text), Panel(_("Latest entries"), table(columns, rows, empty=_("None.")))]
    add = may(request, access.RECORDERS) and button(url("journal-add", project.pk), _("Add an entry"), primary=True)
    return show(request, _("Site journals"), blocks, buttons=[add])


@project_page("journals/add/", "journal-add", access.RECORDERS)
def add_entry(request: Request, project: Project) -> HttpResponse:
    form = bound(request, forms.Form, initial={"day": timezone.localdate(), "journal": Journal.GROUTING})
    names = ["journal", "day", "section", "place", "work", "materials", "conditions", "done_by"]
    widgets: dict[str, Any] = {"day": DateInput(), "work": forms.Textarea(attrs={"rows": 3})}
    form.fields |= forms.fields_for_model(JournalEntry, names, widgets=widgets) | {"section": section_field(project)}

    def save(data: dict[str, Any]) -> str:
        documents.write_entry(user=request.user, project=project, **data)
        return url("journals", project.pk)

    return form_page(request, _("Add an entry"), form, save)


@record_page(JournalEntry, "journal-entries/<int:pk>/void/", "journal-void", access.MANAGERS)
def void_entry(request: Request, entry: JournalEntry) -> HttpResponse:
    return void_page(
        request, entry.place, partial(documents.void_entry, entry=entry), url("journals", entry.project_id)
    )

"""The handover file's documents, and making the file."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, link, notice, small, stacked, table, url
from inspections.admin.confirming import confirm_page
from inspections.admin.forms import DateInput
from inspections.admin.lists import judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_block, form_page, may, project_page, record_page, show
from inspections.admin.selection import asked_section, section_field
from inspections.models.acts import DOCUMENT_KINDS, Document, Paper
from inspections.models.jobs import Job
from inspections.models.members import Section
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.acts import documents, papers
from inspections.services.acts.handover import start_handover
from inspections.services.acts.scope import Scope
from inspections.services.ledger import changing

LISTED_ITEMS = 20
menu.add(32)(MenuItem("papers", gettext_lazy("Handover file"), "folder_zip", "handover"))


def _in(section: Section | None) -> dict[str, int]:
    return {"section": section.pk} if section else {}


def _contents(request: Request, shelf: papers.Shelf) -> str:
    lines = [
        link(url("act", item.act_id) if item.act_id else url("file", item.file.pk), item.title)
        if item.file
        else _("Written from the records")
        for item in shelf.items
        if not item.document_id
    ]
    lines[LISTED_ITEMS:] = ["…"] if len(lines) > LISTED_ITEMS else []
    for row in shelf.rows:
        text = link(url("file", row.file.pk), row) if row.file else _("Not applicable: {reason}").format(reason=row)
        withdraw = may(request, access.MANAGERS) and link(url("document-withdraw", row.pk), _("Withdraw"))
        lines.append(joined(joined(row.section, text, by=": "), withdraw, by=" · "))
    said = shelf.status == "not-applicable" and shelf.rows
    return stacked(*lines, not said and small(shelf.remark))


def _next_step(request: Request, shelf: papers.Shelf, section: Section | None) -> str:
    project, query = request.project, _in(section)
    act = shelf.status == "missing" and shelf.kind in papers.ACTS_OF and may(request, access.MANAGERS)
    return joined(
        may(request, access.PLANNERS) and button(url("document-add", project.pk, kind=shelf.kind, **query), _("Add")),
        act and button(url("readiness", project.pk, kind=papers.ACTS_OF[Paper(shelf.kind)], **query), _("Act")),
    )


@project_page("handover/", "handover")
def handover_page(request: Request, project: Project) -> HttpResponse:
    section = asked_section(request)
    if request.method == "POST":
        return redirect(url("job", start_handover(user=request.user, project=project, section=section).pk))
    scope = Scope(project, judge_of(request), section=section)
    shelves = papers.shelves(scope)
    rows = [
        [
            *(shelf.title, badge(papers.TONES[shelf.status], papers.STATUSES[shelf.status])),
            *(_contents(request, shelf), _next_step(request, shelf, section)),
        ]
        for shelf in shelves
    ]
    chooser = forms.Form(initial={"section": section})
    chooser.fields["section"] = section_field(project)
    missing = sum(shelf.status == "missing" for shelf in shelves)
    state = _("Kinds of document that are missing: {count}.").format(count=missing)
    made = Job.objects.filter(project=project, kind="handover", state=Job.State.DONE).order_by("-pk")[:20]
    earlier = [
        [
            job.touched_at,
            job.result["scope"],
            job.result["conclusion"],
            button(url("file", job.output_id), _("Download")),
        ]
        for job in made
    ]
    excuse = may(request, access.MANAGERS) and button(
        url("not-applicable", project.pk, **_in(section)), _("Mark as not applicable")
    )
    blocks = [
        Panel("", form_block(request, chooser, _("Show"), method="get")),
        notice("fail", state, _("The file can be made all the same: its index will say so.")) if missing else "",
        Panel(_("Documents (clause 3.9.6)"), table([_("Kind"), _("Status"), _("Contents"), ""], rows), [excuse]),
        earlier and Panel(_("Made before"), table([_("When"), _("Section"), _("Conclusion"), ""], earlier)),
    ]
    make = form_block(request, forms.Form(), _("Make the handover file"))
    return show(request, _("Handover file: {scope}").format(scope=scope.title), blocks, buttons=[make])


@project_page("handover/add/", "document-add", access.PLANNERS)
def add_document(request: Request, project: Project) -> HttpResponse:
    form = bound(request, forms.Form, initial=request.GET.dict())
    form.fields |= {
        "kind": forms.ChoiceField(label=_("Kind"), choices=DOCUMENT_KINDS),
        "section": section_field(project),
        "file": forms.FileField(label=_("File")),
        "title": forms.CharField(label=_("Title"), max_length=300, required=False),
        "dated": forms.DateField(label=_("Its own date"), widget=DateInput, required=False),
    }

    def save(data: dict[str, Any]) -> str:
        upload = data.pop("file")
        documents.file_document(user=request.user, project=project, content=upload, name=upload.name, **data)
        return url("handover", project.pk, **_in(asked_section(request) or data["section"]))

    advice = notice(
        "busy", _("A filed document stands for its whole kind in its section. You answer for what it holds.")
    )
    return form_page(request, _("Add a document"), form, save, before=[advice])


@project_page("handover/not-applicable/", "not-applicable", access.MANAGERS)
def not_applicable(request: Request, project: Project) -> HttpResponse:
    kinds = {kind: label for kind, label in DOCUMENT_KINDS.items() if kind != Paper.DRAWINGS}
    form = bound(request, forms.Form, initial=request.GET.dict())
    form.fields |= {
        "kinds": forms.MultipleChoiceField(label=_("Kind"), choices=kinds, widget=forms.CheckboxSelectMultiple),
        "section": section_field(project),
        "reason": forms.CharField(label=_("Reason"), max_length=300),
    }

    def save(data: dict[str, Any]) -> str:
        with changing(project):
            for kind in data.pop("kinds"):
                documents.declare_not_applicable(user=request.user, project=project, kind=kind, **data)
        return url("handover", project.pk, **_in(data["section"]))

    advice = notice("busy", _("This counts only while the records show no work of that kind."))
    return form_page(request, _("Mark as not applicable"), form, save, before=[advice])


@record_page(Document, "documents/<int:pk>/withdraw/", "document-withdraw", access.MANAGERS)
def withdraw_document(request: Request, document: Document) -> HttpResponse:
    warning = _("An issued act that lists this document will be superseded.")
    withdraw = partial(documents.withdraw_document, document=document)
    then = url("handover", document.project_id, **_in(document.section))
    return confirm_page(request, str(document), warning, withdraw, then, submit=_("Withdraw"), with_reason=True)

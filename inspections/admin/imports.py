"""Uploads a file, shows its preview, and confirms it."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from inspections.admin import jobs as job_pages
from inspections.admin.blocks import Panel, badge, button, joined, list_url, notice, table, tiles, url
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_block, form_page, may, project_page, record_page
from inspections.models.jobs import Job
from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.models.readings import Reading
from inspections.services import imports

menu.add(80)(MenuItem("work", gettext_lazy("Import a file"), "upload_file", "import", imports.UPLOADERS))


class ImportForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("File"),
        help_text=gettext_lazy(
            "A model, NC1 parts, a member list, a filled measurement sheet or a register. Its content tells which."
        ),
    )
    create_members = forms.BooleanField(label=gettext_lazy("Make a piece of each unknown mark"), required=False)
    loose = forms.BooleanField(
        label=gettext_lazy("In a model, also take members outside its assemblies"), required=False
    )
    partial = forms.BooleanField(label=gettext_lazy("This is only part of the model: remove nothing"), required=False)


@project_page("import/", "import", imports.UPLOADERS)
def start_import(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        upload = data.pop("file")
        return url(
            "job",
            imports.start_import(user=request.user, project=project, content=upload, name=upload.name, options=data).pk,
        )

    advice = notice("busy", _("You will see a preview first. Nothing is stored until you confirm it."))
    return form_page(
        request, _("Import a file"), bound(request, ImportForm), save, submit=_("Upload and preview"), before=[advice]
    )


@job_pages.panels.add(20)
def _import_outcome(request: Request, job: Job) -> Any:
    if job.kind not in ("preview", "import") or job.state != Job.State.DONE:
        return None
    result, importer = job.result, imports.importer_of(job.result["kind"])
    head: Any
    if job.kind == "import":
        lists = [
            button(list_url(model, job.project_id), title)
            for model, title in ((Piece, _("Pieces")), (Reading, _("Readings")))
        ]
        head = joined(notice("done", _("The file is imported.")), Panel(importer.title, "", lists))
    elif confirmed := Job.objects.filter(follows=job).first():
        head = Panel(_("This preview was confirmed."), "", [button(url("job", confirmed.pk), _("See the import"))])
    else:
        confirm = may(request, importer.roles) and form_block(
            request, forms.Form(), _("Confirm the import"), action=url("job-confirm", job.pk)
        )
        head = Panel(_("{kind}: nothing is stored yet").format(kind=importer.title), confirm or "")
    counts = tiles((key, count, importer.counts[key], "") for key, count in result["counts"].items() if count)
    rows = [[badge(*cell) if isinstance(cell, list) else cell for cell in row] for row in result["rows"]]
    shortened = len(rows) == imports.PREVIEW_ROWS and _("The first {count} rows").format(count=len(rows))
    warnings = result["warnings"] and notice("doubt", *result["warnings"])
    return joined(counts, warnings, head, rows and Panel(shortened or "", table(result["columns"], rows)))


@record_page(Job, "jobs/<int:pk>/confirm/", "job-confirm", imports.UPLOADERS)
@require_POST
def confirm(request: Request, job: Job) -> HttpResponse:
    confirmable = (job.kind, job.state) == ("preview", Job.State.DONE)
    return redirect(url("job", (imports.confirm_import(user=request.user, preview=job) if confirmable else job).pk))

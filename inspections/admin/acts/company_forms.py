"""A company's own forms for acts."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import Panel, button, link, table, url
from inspections.admin.confirming import confirm_page
from inspections.admin.pages import Request, bound, form_page, project_page, record_page
from inspections.models.acts import Act, ActTemplate
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.acts import templates


@project_page("acts/forms/", "act-templates", access.MANAGERS)
def templates_page(request: Request, project: Project) -> HttpResponse:
    from inspections.reports.acts.values import FIELDS, LISTS

    form = bound(request, forms.Form)
    form.fields |= {
        "kind": forms.ChoiceField(label=_("Act"), choices=Act.Kind),
        "file": forms.FileField(label=_("Form (.xlsx)")),
    }

    def save(data: dict[str, Any]) -> str:
        upload = data["file"]
        templates.set_template(user=request.user, project=project, kind=data["kind"], content=upload, name=upload.name)
        return url("act-templates", project.pk)

    rows = [
        [
            each.get_kind_display(),
            link(url("file", each.file_id), each.file),
            button(url("act-template-remove", each.pk), _("Remove")),
        ]
        for each in ActTemplate.objects.filter(project=project).select_related("file").order_by("kind")
    ]
    names = [
        [_("Its row repeats") if group in LISTS else "", "  ".join(f"{{{{{group}.{name}}}}}" for name in fields)]
        for group, fields in (FIELDS | LISTS).items()
    ]
    return form_page(
        request,
        _("Company forms"),
        form,
        save,
        submit=_("Upload"),
        before=[Panel("", table([_("Act"), _("File"), ""], rows, empty=_("Every act uses the built-in form.")))],
        after=[Panel(_("Placeholders"), table(["", ""], names))],
        done=_("The form is saved. Download a draft to see it filled in."),
    )


@record_page(ActTemplate, "act-forms/<int:pk>/remove/", "act-template-remove", access.MANAGERS)
def remove_template(request: Request, template: ActTemplate) -> HttpResponse:
    warning = _("Later acts of this kind will use the built-in form.")
    remove, then = partial(templates.remove_template, template=template), url("act-templates", template.project_id)
    return confirm_page(request, str(template.file), warning, remove, then, submit=_("Remove"))

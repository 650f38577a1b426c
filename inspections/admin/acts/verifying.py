"""Checks an act or a handover file against the record."""

import tempfile
from pathlib import Path
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import button, notice
from inspections.admin.pages import Request, bound, form_page, project_page, show
from inspections.models.projects import Project
from inspections.services.acts import verifying


@project_page("acts/verify/", "verify")
def verify_page(request: Request, project: Project) -> HttpResponse:
    form = bound(request, forms.Form)
    form.fields["file"] = forms.FileField(label=_("An act or a handover file"))

    def check(data: dict[str, Any]) -> HttpResponse:
        with tempfile.TemporaryDirectory() as folder:
            with (path := Path(folder) / "file").open("wb") as target:
                target.writelines(data["file"].chunks())
            found = verifying.verify(path, Project.objects.filter(pk=project.pk), data["file"].name)
        verdict = notice("pass" if found.outcome == "genuine" else "fail", *found.lines)
        return show(request, data["file"].name, [verdict], buttons=[button(request.path, _("Verify a file"))])

    return form_page(request, _("Verify a file"), form, check, submit=_("Verify"))

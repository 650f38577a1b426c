"""Imports design forces from an analysis program."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import notice, url
from inspections.admin.forms import NO_CHOICE
from inspections.admin.pages import (
    Request,
    bound,
    form_page,
    project_page,
)
from inspections.files import forces
from inspections.models.projects import Project
from inspections.services import access, imports


class ForcesForm(forms.Form):
    """Nothing is chosen beforehand: each answer must be the person's own."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        advice = _("CSV or Excel, with the columns mark, combination, and any of N, Mx, My, Mz and Q.")
        self.fields["file"] = forms.FileField(label=_("File"), help_text=advice)
        for name, label, choices in (
            ("force_unit", _("Unit of the forces"), {unit: unit for unit in forces.FORCE_UNITS}),
            ("moment_unit", _("Unit of the moments"), {unit: unit for unit in forces.MOMENT_UNITS}),
            ("compression", _("Sign of the axial force"), forces.SIGNS),
            ("axes", _("Axes"), forces.AXES),
        ):
            self.fields[name] = forms.ChoiceField(
                label=label, choices=[NO_CHOICE, *((key, _(text)) for key, text in choices.items())]
            )


@project_page("forces/", "forces-import", access.PLANNERS)
def forces_page(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        upload = data.pop("file")
        job = imports.start_import(user=request.user, project=project, content=upload, name=upload.name, options=data)
        return url("job", job.pk)

    advice = notice(
        "busy",
        _("The preview says of each axial force whether it is compression or tension. Check it before you confirm."),
    )
    return form_page(
        request, _("Import forces"), bound(request, ForcesForm), save, submit=_("Upload and preview"), before=[advice]
    )

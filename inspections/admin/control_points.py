"""The fixed marks to which surveys are fitted."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, notice, table, url
from inspections.admin.pages import Request, bound, form_page, may, project_page, show
from inspections.admin.surveys import to_places
from inspections.models.projects import Project
from inspections.models.surveys import ControlPoint
from inspections.services import access
from inspections.services.surveys import control
from inspections.surveying.fit import Spot


class ControlPointForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=60)
    x_m = forms.FloatField(label=gettext_lazy("x, m"))
    y_m = forms.FloatField(label=gettext_lazy("y, m"))
    z_m = forms.FloatField(label=gettext_lazy("z, m"), required=False)


@project_page("control-points/", "control-points")
def control_points(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        spot = Spot(data["x_m"], data["y_m"], data["z_m"])
        control.set_control_point(user=request.user, project=project, name=data["name"], spot=spot)
        return url("control-points", project.pk)

    points = ControlPoint.objects.filter(project=project)
    rows = [[point.name, *(to_places(metres, 4) for metres in (point.x_m, point.y_m, point.z_m))] for point in points]
    listed = Panel("", table([_("Name"), _("x, m"), _("y, m"), _("z, m")], rows, empty=_("There are none yet.")))
    if not may(request, access.PLANNERS):
        return show(request, _("Control points"), [listed])
    advice = notice(
        "busy",
        _("Give each point in the model's coordinates, or import a table with the columns control, x_m, y_m, z_m."),
        _("Saving a known name moves that point, and makes the readings of surveys fitted to it stale."),
    )
    return form_page(request, _("Control points"), bound(request, ControlPointForm), save, before=[listed, advice])

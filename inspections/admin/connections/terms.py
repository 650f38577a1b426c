"""The project's choices for welding and bolting."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import notice, url
from inspections.admin.connections.forms import GridForm, model_fields
from inspections.admin.connections.weld_forms import rulebook_fields
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, form_page, project_page
from inspections.models.connections import ConnectionTerms
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.connection_terms import set_connection_terms
from inspections.services.connections import Bench

_TERMS = ("rulebook", "quality_level", "execution_class", "iso_edition", "escalation", "shift_hours")
menu.add(25)(MenuItem("setup", gettext_lazy("Welding and bolting"), "tune", "connection-terms", access.MANAGERS))


@project_page("welding-and-bolting/", "connection-terms", access.MANAGERS)
def terms_page(request: Request, project: Project) -> HttpResponse:
    bench = Bench(project)
    fields = rulebook_fields(bench, model_fields(ConnectionTerms, _TERMS))
    form = GridForm(request, fields, initial={name: getattr(bench.registers.terms, name) for name in _TERMS})

    def save(data: dict[str, Any]) -> str:
        set_connection_terms(user=request.user, project=project, **data)
        return url("overview", project.pk)

    advice = _("Welds and joints that passed or were undecided are judged again by these choices. Rejections stay.")
    return form_page(request, _("Welding and bolting"), form, save, before=[notice("busy", advice)])

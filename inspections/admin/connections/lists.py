"""The base of the lists of welds and of joints, and the links to them from the overview."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import overview
from inspections.admin.blocks import (
    button,
    list_url,
    url,
)
from inspections.admin.connections.shared import status_badge
from inspections.admin.lists import ProjectList, own_values_filter
from inspections.admin.members import section_choices
from inspections.admin.pages import Request, may
from inspections.models.connections import Outcome
from inspections.models.joints import Joint
from inspections.models.welds import Weld
from inspections.services import connection_register


class ConnectionList(ProjectList):
    list_select_related = ["piece"]
    ordering = ["piece__mark_key", "piece__number", "item"]
    list_filter = [
        "status",
        "made_in",
        own_values_filter("section", gettext_lazy("section"), section_choices, "piece__section"),
    ]

    def get_queryset(self, request: Any) -> QuerySet:
        return super().get_queryset(request).defer("state")

    def buttons(self, request: Request) -> list[Any]:
        return [
            may(request, connection_register.REGISTRARS)
            and button(url("import", request.project.pk), _("Import a file"))
        ]

    @admin.display(description=gettext_lazy("status"), ordering="status")
    def outcome(self, connection: Weld | Joint) -> str:
        return status_badge(connection)


@overview.waiting.add(20)
def _connections_that_wait(request: Request) -> Iterator[tuple[int, str, str]]:
    for model, status, text in (
        (Weld, Outcome.REPAIRED, _("Repaired welds to examine again")),
        (Weld, Outcome.UNDECIDED, _("Undecided welds")),
        (Weld, Outcome.FLAGGED, _("Welds flagged for their welder, procedure, preheat or testing")),
        (Joint, Outcome.UNDECIDED, _("Undecided bolted joints")),
        (Joint, Outcome.FLAGGED, _("Bolted joints flagged for their wrench, crew or batch")),
    ):
        count = model.objects.filter(project=request.project, status=status, removed=False).count()
        yield count, text, list_url(model, request.project.pk, status__exact=status)

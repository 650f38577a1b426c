"""The section catalogue."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import button, url
from inspections.admin.lists import ProjectList
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import (
    Request,
    may,
)
from inspections.models.design import CatalogueSection
from inspections.services import access, catalogue
from tolerances.strength.checks import all_checks
from tolerances.strength.dbn.profiles import SHAPES
from tolerances.strength.formulas import figure

menu.add(51)(MenuItem("setup", gettext_lazy("Section catalogue"), "view_column", CatalogueSection))


@admin.register(CatalogueSection)
class CatalogueList(ProjectList):
    list_display = ["designation", "shape", "sizes", "properties"]
    search_fields = ["designation"]

    def buttons(self, request: Request) -> list[Any]:
        return [may(request, access.PLANNERS) and button(url("import", request.project.pk), _("Import a catalogue"))]

    @admin.display(description=gettext_lazy("shape"))
    def shape(self, section: CatalogueSection) -> str:
        return _(SHAPES[section.dimensions["shape"]])

    @admin.display(description=gettext_lazy("dimensions"))
    def sizes(self, section: CatalogueSection) -> str:
        inputs = all_checks()["dbn.member"].inputs
        return "; ".join(
            f"{e.label}: {figure(section.dimensions[e.name])}"
            for e in inputs
            if e.unit and e.name in section.dimensions
        )

    @admin.display(description="A, cm² · Ix, cm⁴ · Iy, cm⁴")
    def properties(self, section: CatalogueSection) -> str:
        found = catalogue.section_of(section.dimensions)
        return " · ".join(map(figure, (found.area / 1e2, found.ix / 1e4, found.iy / 1e4)))

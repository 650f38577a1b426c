"""The tested share of a project's welds, and the repair rate by welder."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, button, notice, table, tiles, url
from inspections.admin.connections.shared import traced
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, may, project_page, show
from inspections.models.projects import Project
from inspections.models.welds import Method
from inspections.services import access
from inspections.services.welds.testing import SHARE_RULE, summarise_testing
from tolerances.engine.numbers import show as show_number

menu.add(10)(MenuItem("registers", gettext_lazy("Weld testing"), "radiology", "weld-testing"))


def _figure(number: Any) -> str:
    return "—" if number is None else show_number(number)


@project_page("weld-testing/", "weld-testing")
def testing_page(request: Request, project: Project) -> HttpResponse:
    summary = summarise_testing(project)
    total = summary.total
    figures = [
        ("", total.welds, _("Welds registered"), ""),
        ("", _figure(total.length_mm / 1000), _("Their length, m"), ""),
        (summary.verdict, _figure(total.tested_percent), _("Tested by ultrasound or radiography, %"), ""),
        ("", _figure(total.rejected_percent), _("Examined welds that were rejected, %"), ""),
    ]
    welders = [
        [
            traced(project.pk, each.name) or _("Not named"),
            *(each.welds, each.examined, each.rejected),
            *map(_figure, (each.rejected_percent, each.repaired_mm, each.repaired_percent, each.tested_percent)),
        ]
        for each in summary.welders
    ]
    columns = [
        _("Welder"),
        _("Welds"),
        _("Examined"),
        _("Rejected"),
        _("Rejected, %"),
        _("Repaired, mm"),
        _("Repaired, % of length"),
        _("Tested, %"),
    ]
    methods = [[Method(method).label, *counts] for method, counts in summary.methods.items()]
    blocks = [
        notice(summary.verdict, summary.sentence) if total.welds else notice("busy", _("No weld is registered yet.")),
        tiles(figures),
        welders and Panel(_("Repair rate by welder"), table(columns, welders)),
        methods and Panel(_("Examinations by method"), table([_("Method"), _("Examinations"), _("Rejected")], methods)),
    ]
    share = may(request, access.MANAGERS) and button(url("rule", project.pk, SHARE_RULE), _("Set the share to test"))
    return show(request, _("Weld testing"), blocks, buttons=[share])

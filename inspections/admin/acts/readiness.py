"""What stands in the way of an act."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, notice, table, url
from inspections.admin.lists import judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, form_block, may, project_page, show
from inspections.admin.selection import (
    LISTED_LINKS,
    address_of,
    asked_section,
    links_to,
    section_field,
)
from inspections.models.acts import Act
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.acts import readiness
from inspections.services.acts.scope import Scope
from inspections.services.ledger import steady_view

menu.add(30)(MenuItem("papers", gettext_lazy("Readiness"), "rule_folder", "readiness"))
ALL_LINKS = 5000


def obstacles_block(request: Request, obstacles: list[readiness.Obstacle]) -> Any:
    if not obstacles:
        return notice("pass", _("Ready: nothing stands in the way."))
    most = ALL_LINKS if request.GET.get("all") else LISTED_LINKS
    rows = [
        [
            *(each.text, len(each.links) or "", links_to(each.links, most)),
            button(address_of(each.remedy), each.remedy.text) if each.remedy and may(request, access.MANAGERS) else "",
        ]
        for each in obstacles
    ]
    query = request.GET.copy()
    query["all"] = "1"
    more = any(len(each.links) > most for each in obstacles) and button(f"?{query.urlencode()}", _("Name them all"))
    return joined(
        notice("fail", _("Not ready. No act is signed or issued until each of these is settled.")),
        Panel(_("What stands in the way"), table([_("What"), _("Count"), _("Where"), ""], rows), [more]),
    )


@project_page("readiness/", "readiness")
def readiness_page(request: Request, project: Project) -> HttpResponse:
    section = asked_section(request)
    kind = Act.Kind(wanted) if (wanted := request.GET.get("kind")) in Act.Kind.values else Act.Kind.SECTION
    section = None if kind == Act.Kind.FINAL else section
    chooser = forms.Form(initial={"kind": kind, "section": section})
    chooser.fields |= {"kind": forms.ChoiceField(label=_("Act"), choices=Act.Kind), "section": section_field(project)}
    scope = Scope(project, judge_of(request), kind, section)
    with steady_view():
        obstacles = readiness.obstacles(scope)
    address = url("act-new", project.pk, kind=kind.value, section=section.pk if section else "")
    return show(
        request,
        _("Readiness: {scope}").format(scope=scope.title),
        [Panel("", form_block(request, chooser, _("Check"), method="get")), obstacles_block(request, obstacles)],
        buttons=[may(request, access.MANAGERS) and button(address, _("Draft the act"), primary=not obstacles)],
        status=badge("fail", _("Not ready")) if obstacles else badge("pass", _("Ready")),
    )

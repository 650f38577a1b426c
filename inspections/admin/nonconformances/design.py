"""Design data by mark."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, link, list_url, notice, pairs, table, url
from inspections.admin.confirming import confirm_page
from inspections.admin.lists import ProjectList
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.nonconformances.deciding import ASSETS
from inspections.admin.nonconformances.design_forms import DesignForm, as_typed
from inspections.admin.pages import (
    Request,
    asked_id,
    bound,
    form_block,
    form_page,
    may,
    record_page,
    show,
)
from inspections.models.design import DesignData
from inspections.models.members import Piece
from inspections.models.nonconformances import Nonconformance
from inspections.services import access, catalogue, design_data
from tolerances.engine.spelling import mark_key
from tolerances.errors import Refused
from tolerances.strength.checks import all_checks
from tolerances.strength.formulas import figure

menu.add(50)(MenuItem("setup", gettext_lazy("Design data"), "architecture", DesignData))


def _completeness(data: DesignData) -> str:
    if needed := design_data.still_needed(data):
        return joined(badge("doubt", _("Data needed")), "; ".join(_(entry.title) for entry in needed))
    return badge("good", _("Complete"))


@admin.register(DesignData)
class DesignDataList(ProjectList):
    page = "design-data"
    list_display = ["mark", "item", "what", "loads", "completeness", "document"]
    search_fields = ["mark", "item"]

    def buttons(self, request: Request) -> list[Any]:
        return [
            may(request, access.PLANNERS)
            and button(url("forces-import", request.project.pk), _("Import forces"), primary=True)
        ]

    @admin.display(description=gettext_lazy("check"), ordering="check_id")
    def what(self, data: DesignData) -> str:
        return _(data.strength_check.title)

    @admin.display(description=gettext_lazy("load combinations"))
    def loads(self, data: DesignData) -> int:
        return len(data.combinations)

    @admin.display(description=gettext_lazy("state"))
    def completeness(self, data: DesignData) -> str:
        return _completeness(data)


@record_page(DesignData, "design-data/<int:pk>/", "design-data")
def design_page(request: Request, data: DesignData) -> HttpResponse:
    inputs = data.strength_check.inputs
    values = [
        (
            e.label,
            _(e.choices[data.values[e.name]])
            if e.choices and data.values[e.name] in e.choices
            else as_typed(data.values[e.name], e.columns).replace("\n", "; "),
        )
        for e in inputs
        if e.name in data.values
    ]
    columns = [entry for entry in inputs if entry.role == "force"]
    rows = [[name, *(figure(loads.get(entry.name), 6) for entry in columns)] for name, loads in data.combinations]
    versions = [
        [each.history_date, access.name_of(each.history_user), each.version]
        for each in data.history.select_related("history_user")[:20]
    ]
    blocks = [
        Panel(
            "", joined(pairs([*values, (_("Source of the data"), data.document), (_("State"), _completeness(data))]))
        ),
        rows
        and Panel(
            _("Load combinations, compression positive"), table([_("Combination"), *(e.label for e in columns)], rows)
        ),
        Panel(_("History"), table([_("When"), _("By"), _("Version")], versions)),
    ]
    buttons = [
        button(url("design-data-remove", data.pk), _("Remove")),
        button(url("design-data-edit", data.pk), _("Change"), primary=True),
    ]
    return show(request, str(data), blocks, buttons=buttons if may(request, access.PLANNERS) else [])


def _edit(request: Request, data: DesignData, piece: Piece) -> HttpResponse:
    check = data.strength_check
    values = data.values or catalogue.suggestions(request.user, piece, check)
    initial = {
        "document": data.document,
        "uncertainty_mm": as_typed(float(data.uncertainty_mm)),
        "future_loss_mm": as_typed(float(data.future_loss_mm)),
    }
    form = bound(request, DesignForm, check, values, data.combinations, initial=initial)
    form.fields["version"] = forms.IntegerField(widget=forms.HiddenInput, initial=data.version if data.pk else 0)

    def save(cleaned: dict[str, Any]) -> str:
        section = None
        if (name := cleaned.get("designation")) and not (section := catalogue.find_section(request.user, piece, name)):
            raise Refused(_("The section catalogue has no “{name}”.").format(name=name), column="designation")
        saved = design_data.save_design_data(
            user=request.user,
            project=piece.project,
            mark=data.mark,
            item=data.item,
            check=data.check_id,
            values=form.values(section.dimensions if section else None),
            combinations=form.combinations(),
            **{name: cleaned[name] for name in ("version", "document", "uncertainty_mm", "future_loss_mm")},
        )
        origin = Nonconformance.objects.filter(project=piece.project, pk=asked_id(request, "back")).first()
        return url("nonconformance", origin.pk) if origin else url("design-data", saved.pk)

    advice = _("These data hold for every piece of the mark. A change reopens what was accepted on the old data.")
    title = _("Design data: {name}").format(name=data)
    return form_page(request, title, form, save, before=[notice("busy", advice)], **ASSETS)


@record_page(DesignData, "design-data/<int:pk>/edit/", "design-data-edit", access.PLANNERS)
def edit_page(request: Request, data: DesignData) -> HttpResponse:
    if not (piece := Piece.objects.filter(project=data.project, mark_key=data.mark_key).first()):
        raise Http404
    return _edit(request, data, piece)


class ChooseCheckForm(forms.Form):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        standards: dict[str, list[tuple[str, str]]] = {}
        for check in all_checks().values():
            standards.setdefault(check.standard, []).append((check.id, _(check.title)))
        self.fields["check"] = forms.ChoiceField(label=_("Check"), choices=list(standards.items()))
        self.fields["item"] = forms.CharField(
            label=_("Weld or joint, if the check is of one"), required=False, max_length=100
        )


@record_page(Piece, "pieces/<int:pk>/design-data/", "design-data-new", access.PLANNERS)
def new_page(request: Request, piece: Piece) -> HttpResponse:
    known, chosen = (
        DesignData.objects.filter(project=piece.project, mark_key=piece.mark_key),
        ChooseCheckForm(data=request.GET),
    )
    if chosen.is_valid():
        place = {"check_id": chosen.cleaned_data["check"], "item": mark_key(chosen.cleaned_data["item"])}
        return _edit(
            request, known.filter(**place).first() or DesignData(project=piece.project, mark=piece.mark, **place), piece
        )
    rows = [[link(url("design-data", data.pk), data), _completeness(data)] for data in known]
    blocks = [
        Panel("", table([_("Check"), _("State")], rows, empty=_("This mark has no design data yet."))),
        Panel(_("Add a check"), form_block(request, ChooseCheckForm(), _("Continue"), method="get")),
    ]
    return show(request, _("Design data: {name}").format(name=piece.mark), blocks)


@record_page(DesignData, "design-data/<int:pk>/remove/", "design-data-remove", access.PLANNERS)
def remove_page(request: Request, data: DesignData) -> HttpResponse:
    warning = _("What was accepted on these data is reopened.")
    remove, then = partial(design_data.remove_design_data, data=data), list_url(DesignData, data.project_id)
    return confirm_page(request, str(data), warning, remove, then, submit=_("Remove"))

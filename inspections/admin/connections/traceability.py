"""The registers of procedures, qualifications, calibrations and certificates, and the search for affected pieces."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import piece_page
from inspections.admin.blocks import Panel, badge, button, joined, link, notice, pairs, small, table, url
from inspections.admin.connections.forms import model_fields
from inspections.admin.connections.shared import changes_panel
from inspections.admin.lists import ProjectList
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_block, form_page, may, project_page, record_page, show
from inspections.admin.readings import inspection_panels
from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.models.readings import Inspection
from inspections.models.traceability import BatchCertificate, Calibration, Procedure, Qualification
from inspections.services import access
from inspections.services.traceability import entries
from inspections.services.traceability.affected import affected_pieces
from inspections.services.traceability.instruments import doubted_inspections
from inspections.services.traceability.lookup import Registers

LISTED_PIECES = 2000
_UNLISTED = ("withdrawn", "certificate", "valid_from", "thickness_from_mm", "thickness_to_mm")
# Each register's page name, icon, and the field by which work names an entry.
_REGISTERS: dict[Any, tuple[str, str, str]] = {
    Procedure: ("procedure", "description", "procedure"),
    Qualification: ("qualification", "badge", "stamp"),
    Calibration: ("calibration", "speed", "instrument"),
    BatchCertificate: ("batch-certificate", "verified", "batch"),
}

menu.add(29)(MenuItem("registers", gettext_lazy("Trace"), "travel_explore", "trace"))


def _affected(project: Project, name: str) -> Panel:
    found = affected_pieces(project, name)
    rows = (
        [
            link(url("piece", piece.pk), piece),
            piece.section,
            badge(piece.status, piece.get_status_display()),
            "; ".join(": ".join(filter(None, (label, ", ".join(items)))) for label, items in uses.items()),
        ]
        for piece, uses in found[:LISTED_PIECES]
    )
    left_out = len(found) > LISTED_PIECES and small(
        _("Shown: {shown} of {count}.").format(shown=LISTED_PIECES, count=len(found))
    )
    title = _("Pieces that {name} touched: {count}").format(name=name, count=len(found))
    return Panel(title, joined(table([_("Piece"), _("Section"), _("Status"), _("As")], rows), left_out))


class TraceForm(forms.Form):
    q = forms.CharField(label=gettext_lazy("Heat, batch, stamp, procedure or instrument"), max_length=150)


@project_page("trace/", "trace")
def trace_page(request: Request, project: Project) -> HttpResponse:
    form = TraceForm(request.GET or None)
    blocks: list[Any] = [Panel("", form_block(request, form, _("Trace"), method="get"))]
    if form.is_valid():
        name = form.cleaned_data["q"]
        rows = [
            [
                capfirst(each._meta.verbose_name),
                link(url(_REGISTERS[type(each)][0], each.pk), each),
                each.certificate,
                _standing(each),
            ]
            for each in Registers(project).entries_named(name)
        ]
        listed = table([_("Register"), _("Entry"), _("Certificate"), ""], rows, empty=_("No register has this name."))
        blocks += [Panel(_("In the registers"), listed), _affected(project, name)]
    return show(request, _("Trace"), blocks)


def _standing(entry: Any) -> str:
    expired = (valid_to := getattr(entry, "valid_to", None)) and valid_to < timezone.localdate()
    return badge("bad", _("Withdrawn")) if entry.withdrawn else badge("doubt", _("Expired")) if expired else ""


def _entry_page(request: Request, entry: Any) -> HttpResponse:
    model, names = type(entry), entries.fields_of(type(entry))
    page, _icon, key = _REGISTERS[model]
    fields = (model._meta.get_field(name) for name in _in_order(model) if name != "withdrawn")
    values = ((field, getattr(entry, field.name)) for field in fields)
    items = [(capfirst(field.verbose_name), dict(field.flatchoices).get(value, value)) for field, value in values]
    items.append((_("File"), entry.file and link(url("file", entry.file_id), entry.file)))
    edit = may(request, access.MANAGERS) and button(url(f"{page}-edit", entry.pk), _("Change"))
    blocks = [Panel("", pairs(items)), _affected(entry.project, getattr(entry, key)), changes_panel(entry, names)]
    return show(
        request, f"{capfirst(model._meta.verbose_name)} {entry}", blocks, buttons=[edit], status=_standing(entry)
    )


def _in_order(model: Any) -> list[str]:
    """Its own fields before those that it shares with the other registers."""
    shared = {field.name for field in model.__base__._meta.fields}
    return sorted(entries.fields_of(model), key=lambda name: (name == "withdrawn", name in shared))


def _entry_form(request: Request, entry: Any) -> HttpResponse:
    model = type(entry)
    names = [name for name in _in_order(model) if entry.pk or name != "withdrawn"]
    initial = {name: getattr(entry, name) for name in names} if entry.pk else {"calibrated_at": timezone.now()}
    form = bound(request, forms.Form, initial=initial)
    form.fields.update(
        model_fields(model, names), file=forms.FileField(label=_("Scan of the certificate"), required=False)
    )

    def save(data: dict[str, Any]) -> str:
        upload = data.pop("file")
        saved = entries.save_entry(
            user=request.user, entry=entry, typed=data, file=upload, file_name=upload.name if upload else ""
        )
        return url(_REGISTERS[model][0], saved.pk)

    return form_page(request, capfirst(model._meta.verbose_name), form, save)


class RegisterList(ProjectList):
    ordering = ["-pk"]

    def buttons(self, request: Request) -> list[Any]:
        if not may(request, entries.roles_for(self.model, new=True)):
            return []
        project_id = request.project.pk
        return [
            button(url("import", project_id), _("Import a file")),
            button(url(f"{self.page}-add", project_id), _("Add"), primary=True),
        ]

    @admin.display(description="")
    def standing(self, entry: Any) -> str:
        return _standing(entry)


def _declare(model: Any, order: int) -> None:
    page, icon, key = _REGISTERS[model]
    columns = [key, *(name for name in _in_order(model) if name not in (key, *_UNLISTED)), "standing"]
    searched = [name for name in (key, "certificate", "name") if name in entries.fields_of(model)]
    admin.site.register(model, RegisterList, page=page, list_display=columns, search_fields=searched)
    menu.add(order)(MenuItem("registers", capfirst(model._meta.verbose_name_plural), icon, model))
    record_page(model, f"{page}s/<int:pk>/", page)(_entry_page)
    record_page(model, f"{page}s/<int:pk>/edit/", f"{page}-edit", access.MANAGERS)(_entry_form)
    add = project_page(f"{page}s/add/", f"{page}-add", entries.roles_for(model, new=True))
    add(lambda request, project: _entry_form(request, model(project=project)))


for _order, _model in enumerate(_REGISTERS, 20):
    _declare(_model, _order)


def _measure_again() -> str:
    return _("These measurements accept nothing until they are taken again with a calibrated instrument.")


@inspection_panels.add(-1)
def _lapsed_instrument(request: Request, inspection: Inspection) -> Any:
    flags = inspection.instrument and Registers(request.project).instrument(
        inspection.instrument, inspection.inspected_at
    )
    return flags and notice("doubt", *map(str, flags), _measure_again())


@piece_page.panels.add(-1)
def _lapsed_instruments(request: Request, piece: Piece) -> Any:
    doubts = doubted_inspections(piece.project, [piece.pk])
    flags = (link(url("inspection", doubt.inspection_id), doubt.flag) for doubt in doubts)
    return doubts and notice("doubt", *flags, _measure_again())

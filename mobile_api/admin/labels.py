"""Sheets of QR labels, to print from the browser. A label names project, mark and number, and so fits any server."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, button, joined, notice, url
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, add_refusal, form_block, project_page, show
from inspections.admin.selection import SelectionForm
from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.services import bulk
from mobile_api.admin.codes import app_address, qr_code
from tolerances.errors import Refused

menu.add(85)(MenuItem("papers", gettext_lazy("QR labels"), "qr_code_2", "labels"))
LABELS_A_SHEET = 21
LABELS_A_PRINT = 20 * LABELS_A_SHEET


class LabelsForm(SelectionForm):
    start = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0, max_value=10**9)


def _sheets(request: Request, pieces: QuerySet[Piece]) -> HttpResponse:
    code = request.project.code
    codes = [
        (each, qr_code(app_address(request, "label", code, each.mark, each.number)))
        for each in pieces.select_related("section")
    ]
    context = {"project": request.project, "sheets": list(bulk.batches(codes, LABELS_A_SHEET))}
    return render(request, "mobile_api/labels.html", context)


def _parts(request: Request, count: int) -> Panel:
    buttons = [
        button(
            url("labels", request.project.pk, **request.GET.dict() | {"start": first}),
            f"{first + 1}–{min(count, first + LABELS_A_PRINT)}",
        )
        for first in range(0, count, LABELS_A_PRINT)
    ]
    return Panel(_("Print in parts"), joined(*buttons))


@project_page("labels/", "labels")
def labels(request: Request, project: Project) -> HttpResponse:
    form = LabelsForm(project, data=request.GET or None)
    parts: Any = ""
    if form.is_valid():
        try:
            pieces = form.pieces()
        except Refused as refusal:
            add_refusal(form, refusal)
        else:
            count, start = pieces.count(), form.cleaned_data["start"]
            if count and (count <= LABELS_A_PRINT or start is not None):
                return _sheets(request, pieces[start or 0 :][:LABELS_A_PRINT])
            parts = _parts(request, count) if count else notice("doubt", _("No piece fits."))
    about = notice("", _("A4 sheets of 21 labels, 63.5 × 38.1 mm. Print at 100%, with no margins."))
    return show(request, _("QR labels"), [about, Panel("", form_block(request, form, _("Show"), method="get")), parts])

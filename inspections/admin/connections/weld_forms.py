"""Registers a weld, and records or corrects an examination or a repair."""

from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import notice, url
from inspections.admin.connections.forms import (
    GridForm,
    choice_field,
    heading_fields,
    heading_initial,
    model_fields,
    register_page,
    text_field,
)
from inspections.admin.forms import fact_field
from inspections.admin.pages import Request, form_page, record_page
from inspections.models.members import Piece
from inspections.models.welds import Examination, Method, Repair, Weld
from inspections.services import access
from inspections.services.connection_records import may_correct
from inspections.services.connection_register import REGISTRARS
from inspections.services.connections import Bench
from inspections.services.welds import recording
from inspections.services.welds.register import FIELDS, facts_of, save_weld
from inspections.services.welds.state import defect_title, owed_text, state_of
from tolerances.engine.welds.findings import stretch_to_json
from tolerances.engine.welds.scheme import NO_DEFECT
from tolerances.engine.wording import local
from tolerances.errors import Refused

_REPAIR_DETAILS = ("welder", "process", "procedure", "consumable_batch")


def rulebook_fields(bench: Bench, fields: dict[str, forms.Field]) -> dict[str, forms.Field]:
    """The same fields, with the rulebooks' own choices for those that have some."""
    choices = {"rulebook": [(key, str(scheme.rulebook.standard)) for key, scheme in bench.welds.schemes.items()]}
    for name in ("quality_level", "execution_class", "iso_edition", "further_met"):
        choices[name] = [(choice, local(choice)) for choice in bench.welds.facts[name].choices if choice != "none"]
    return {
        name: choice_field(field.label, choices[name], help_text=field.help_text) if name in choices else field
        for name, field in fields.items()
    }


def _register_page(request: Request, title: str, piece: Piece, weld: Weld | None) -> HttpResponse:
    fields = rulebook_fields(Bench(piece.project), model_fields(Weld, FIELDS))
    return register_page(request, title, weld, fields, partial(save_weld, piece=piece, weld=weld))


@record_page(Piece, "pieces/<int:pk>/welds/add/", "weld-add", REGISTRARS)
def add_weld(request: Request, piece: Piece) -> HttpResponse:
    return _register_page(request, _("Register a weld of {piece}").format(piece=piece), piece, None)


@record_page(Weld, "welds/<int:pk>/edit/", "weld-edit", REGISTRARS)
def edit_weld(request: Request, weld: Weld) -> HttpResponse:
    return _register_page(request, _("Change weld {weld}").format(weld=weld), weld.piece, weld)


def _defect_columns(bench: Bench, weld: Weld, corrected: Examination | None) -> dict[str, forms.Field]:
    facts, recorded = facts_of(weld, bench), corrected.defects if corrected else []
    scheme = bench.welds.scheme(facts)
    # Another rulebook's defects can be recorded too, and leave the weld undecided.
    others = dict.fromkeys([*bench.welds.vocabulary.kinds, *(defect["defect"] for defect in recorded)])
    own = [(name, str(kind)) for name, kind in scheme.kinds.items()]
    rest = [(name, defect_title(bench, facts, name)) for name in others if name not in scheme.kinds]
    columns = {
        "defect": choice_field(_("Defect"), [*own, (_("With no limit in this rulebook"), rest)]),
        "at_mm": text_field(_("Starts at, mm")),
        "extent_mm": text_field(_("Length along the weld, mm")),
        "size_mm": text_field(_("Depth or diameter, mm")),
    }
    measures = {check.measure for check in scheme.checks}
    optional = {
        "per_cm2": ("density" in measures, text_field(_("Pores per cm² of a cluster"))),
        "angle_deg": ("angle" in measures, text_field(_("Toe angle, °"))),
        "extent_uncertainty_mm": (False, text_field(_("Length ±, mm; empty if measured"))),
        "size_uncertainty_mm": (False, text_field(_("Size ±, mm; empty if measured"))),
        "bead_width_mm": ("bead_width_mm" in scheme.rulebook.facts, text_field(_("Width of the bead, mm"))),
        "parent_affected": (
            "parent_affected" in scheme.rulebook.facts,
            fact_field(bench.welds.facts["parent_affected"]),
        ),
    }
    return columns | {
        name: field for name, (used, field) in optional.items() if used or any(name in each for each in recorded)
    }


def _examination_page(request: Request, title: str, weld: Weld, corrected: Examination | None) -> HttpResponse:
    methods = [
        each for each in Method.choices if each[0] != Method.UNSTATED or (corrected and corrected.method == each[0])
    ]
    above = {
        "method": forms.ChoiceField(label=_("Method"), choices=methods),
        "from_mm": text_field(_("From, mm"), help_text=_("Empty: the start of the weld.")),
        "to_mm": text_field(_("To, mm"), help_text=_("Empty: the end of the weld.")),
    }
    below = {
        "none_found": forms.BooleanField(label=_("No defects were found"), required=False),
        **heading_fields(corrected),
    }
    initial = corrected and heading_initial(corrected) | {name: getattr(corrected, name) for name in above} | {
        "none_found": not corrected.defects
    }
    columns = _defect_columns(Bench(weld.project), weld, corrected)
    form = GridForm(
        request, above, columns, below, initial=initial or None, rows=corrected.defects if corrected else ()
    )

    def save(data: dict[str, Any]) -> str:
        rows = form.typed_rows()
        if any(rows) == data["none_found"]:
            raise Refused(_("Either enter the defects or tick this box."), column="none_found")
        typed = {name: data[name] for name in above}
        typed |= {"defects": [row or {"defect": NO_DEFECT} for row in rows], "heading": form.heading()}
        if corrected:
            recording.correct_examination(user=request.user, examination=corrected, reason=data["reason"], **typed)
        else:
            recording.record_examination(user=request.user, weld=weld, **typed)
        return url("weld", weld.pk)

    owed = [] if corrected else state_of(weld).owed
    return form_page(request, title, form, save, before=[owed and notice("busy", *map(owed_text, owed))])


@record_page(Weld, "welds/<int:pk>/examine/", "weld-examine", access.RECORDERS)
def examine(request: Request, weld: Weld) -> HttpResponse:
    return _examination_page(request, _("Examine weld {weld}").format(weld=weld), weld, None)


@record_page(Examination, "examinations/<int:pk>/correct/", "examination-correct", access.RECORDERS)
def correct_examination(request: Request, examination: Examination) -> HttpResponse:
    if not may_correct(request.user, examination):
        raise PermissionDenied
    return _examination_page(request, _("Correct {record}").format(record=examination), examination.weld, examination)


def _repair_page(request: Request, title: str, weld: Weld, corrected: Repair | None) -> HttpResponse:
    judgement = state_of(weld).judgement
    stretches = corrected.stretches if corrected else judgement.remove if judgement else ()
    rows = [dict(zip(("from_mm", "to_mm"), stretch_to_json(stretch), strict=True)) for stretch in stretches]
    initial = corrected and heading_initial(corrected) | {name: getattr(corrected, name) for name in _REPAIR_DETAILS}
    columns = {"from_mm": text_field(_("From, mm")), "to_mm": text_field(_("To, mm"))}
    below = heading_fields(corrected, instrument=False)
    form = GridForm(request, model_fields(Repair, _REPAIR_DETAILS), columns, below, initial=initial or None, rows=rows)

    def save(data: dict[str, Any]) -> str:
        typed = {name: data[name] for name in _REPAIR_DETAILS} | {"heading": form.heading()}
        filled = list(filter(None, form.typed_rows()))
        if any(len(row) < len(columns) for row in filled):
            raise Refused(_("Give both ends of each stretch."))
        typed["stretches"] = [(row["from_mm"], row["to_mm"]) for row in filled]
        if corrected:
            recording.correct_repair(user=request.user, repair=corrected, reason=data["reason"], **typed)
        else:
            recording.record_repair(user=request.user, weld=weld, **typed)
        return url("weld", weld.pk)

    advice = notice("busy", _("Enter the stretches that were cut out and welded again. Each needs a new examination."))
    return form_page(request, title, form, save, before=[advice])


@record_page(Weld, "welds/<int:pk>/repair/", "weld-repair", access.RECORDERS)
def repair(request: Request, weld: Weld) -> HttpResponse:
    return _repair_page(request, _("Repair of weld {weld}").format(weld=weld), weld, None)


@record_page(Repair, "repairs/<int:pk>/correct/", "repair-correct", access.RECORDERS)
def correct_repair(request: Request, record: Repair) -> HttpResponse:
    if not may_correct(request.user, record):
        raise PermissionDenied
    return _repair_page(request, _("Correct {record}").format(record=record), record.weld, record)

"""Registers a joint, draws its sample, and records or corrects a bolt check."""

from datetime import datetime
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import Panel, url
from inspections.admin.connections.forms import (
    GridForm,
    choice_field,
    heading_fields,
    heading_initial,
    model_fields,
    register_page,
    text_field,
    time_field,
)
from inspections.admin.connections.joints import orders
from inspections.admin.pages import Request, bound, form_page, record_page
from inspections.models.joints import BoltCheck, Joint
from inspections.models.members import Piece
from inspections.services import access
from inspections.services.connection_records import may_correct
from inspections.services.connection_register import REGISTRARS
from inspections.services.connections import Bench
from inspections.services.joints import recording
from inspections.services.joints.register import FIELDS, facts_of, save_joint
from inspections.services.joints.state import CONDITION_LABELS, state_of
from tolerances.engine.bolts.checks import JointCheck
from tolerances.engine.bolts.reading import TIMES
from tolerances.engine.facts import YES_NO
from tolerances.engine.wording import local

MOST_PREPARED_ROWS = 200


def _register_page(request: Request, title: str, piece: Piece, joint: Joint | None) -> HttpResponse:
    fields = model_fields(Joint, FIELDS)
    return register_page(request, title, joint, fields, partial(save_joint, piece=piece, joint=joint))


@record_page(Piece, "pieces/<int:pk>/joints/add/", "joint-add", REGISTRARS)
def add_joint(request: Request, piece: Piece) -> HttpResponse:
    return _register_page(request, _("Register a joint of {piece}").format(piece=piece), piece, None)


@record_page(Joint, "joints/<int:pk>/edit/", "joint-edit", REGISTRARS)
def edit_joint(request: Request, joint: Joint) -> HttpResponse:
    return _register_page(request, _("Change joint {joint}").format(joint=joint), joint.piece, joint)


@record_page(Joint, "joints/<int:pk>/draw/", "joint-draw", access.RECORDERS)
def draw(request: Request, joint: Joint) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        recording.draw_sample(user=request.user, joint=joint)
        return url("joint", joint.pk)

    title = _("Joint {joint}").format(joint=joint)
    return form_page(request, title, bound(request, forms.Form), save, submit=_("Draw the sample"))


def _condition_field(name: str) -> forms.Field:
    label = CONDITION_LABELS[name]
    if name == "hammer_test":
        return choice_field(label, [(choice, local(choice)) for choice in YES_NO])
    if name == "mismatches_mm":
        return forms.CharField(
            label=label, required=False, help_text=_("With spaces between them; 0 if there is none.")
        )
    return time_field(label) if name in TIMES else text_field(label)


def _rows_to_fill(joint: Joint) -> list[dict[str, str]]:
    state = state_of(joint)
    named = (
        [str(number + 1) for number in range(state.required or 0)]
        if str(state.required) == joint.bolts
        else state.named_bolts
    )
    rows = [{"bolt": label} for label in named if label not in state.checked_bolts]
    return (rows + [{}] * ((state.required or 0) - len(state.checked_bolts) - len(rows)))[:MOST_PREPARED_ROWS]


def _check_page(request: Request, title: str, joint: Joint, corrected: BoltCheck | None) -> HttpResponse:
    bench = Bench(joint.project)
    facts, given = facts_of(joint, bench), corrected.conditions if corrected else {}
    preloaded = not joint.joint or bench.joints.target(facts) is not None
    wanted = {*bench.joints.unrecorded(facts, JointCheck()), *given, *([] if preloaded else ["hammer_test"])}
    above = {name: _condition_field(name) for name in CONDITION_LABELS if name in wanted}
    rows = corrected.readings if corrected else _rows_to_fill(joint)
    columns = (
        {"bolt": text_field(_("Bolt")), "torque_nm": text_field(f"{_('Torque')}, {local('N·m')}")}
        if preloaded or rows
        else {}
    )
    if columns and (joint.specified_turn_deg or any("turn_deg" in row for row in rows)):
        columns["turn_deg"] = text_field(_("Turn, °"))
    initial = {name: datetime.fromisoformat(text) if name in TIMES else text for name, text in given.items()}
    initial |= heading_initial(corrected) if corrected else {}
    form = GridForm(request, above, columns, heading_fields(corrected), initial=initial, rows=rows)

    def save(data: dict[str, Any]) -> str:
        conditions = {name: form.moment(name) if name in TIMES else data[name] for name in above}
        typed = {"readings": form.typed_rows(), "conditions": conditions, "heading": form.heading()}
        if corrected:
            recording.correct_bolt_check(user=request.user, check=corrected, reason=data["reason"], **typed)
        else:
            recording.record_bolt_check(user=request.user, joint=joint, **typed)
        return url("joint", joint.pk)

    return form_page(request, title, form, save, before=[Panel(_("What to check"), orders(bench, joint))])


@record_page(Joint, "joints/<int:pk>/check/", "joint-check", access.RECORDERS)
def check(request: Request, joint: Joint) -> HttpResponse:
    return _check_page(request, _("Check joint {joint}").format(joint=joint), joint, None)


@record_page(BoltCheck, "bolt-checks/<int:pk>/correct/", "bolt-check-correct", access.RECORDERS)
def correct_check(request: Request, record: BoltCheck) -> HttpResponse:
    if not may_correct(request.user, record):
        raise PermissionDenied
    return _check_page(request, _("Correct {record}").format(record=record), record.joint, record)

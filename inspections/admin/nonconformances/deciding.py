"""The forms by which a nonconformance is raised, assigned and decided."""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from inspections.admin.blocks import notice, url
from inspections.admin.forms import DateInput, ReasonForm
from inspections.admin.nonconformances.design_forms import input_field, shown_for
from inspections.admin.nonconformances.note import STYLES
from inspections.admin.nonconformances.register import finding_panel, recheck_panel
from inspections.admin.pages import Request, bound, form_page, record_page, show
from inspections.admin.readings import form_like
from inspections.models.design import Recheck
from inspections.models.members import Piece
from inspections.models.nonconformances import Nonconformance
from inspections.models.readings import Reading
from inspections.services import access, readings
from inspections.services.entries import Entry
from inspections.services.nonconformances import decisions, rechecks
from inspections.services.nonconformances.grounds import Grounds
from tolerances.engine.wording import local
from tolerances.errors import Refused
from tolerances.strength import notes
from tolerances.strength.dbn.entered import ENTERED, PLACES

ASSETS: dict[str, Any] = {"styles": STYLES, "scripts": ["inspections/nonconformances.js"]}


def _kind_title(rule: str) -> str:
    kind = ENTERED[rule]
    size = ", ".join(filter(None, [_(kind.value_title), local(kind.unit)])) if kind.value_title else ""
    return f"{_(kind.title)} ({size})" if size else _(kind.title)


class RaiseForm(forms.Form):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        kinds = [(rule, _kind_title(rule)) for rule in ENTERED]
        self.fields["rule"] = forms.ChoiceField(label=_("What was found"), choices=kinds, initial="defect.other")
        self.fields["value"] = forms.CharField(label=_("Size"), required=False, max_length=40)
        shown_for(self.fields["value"], "rule", [rule for rule, kind in ENTERED.items() if kind.value_title])
        for name, entry in PLACES.items():
            self.fields[name] = input_field(
                entry, help_text=_("If it is not known, the worst is taken.") if name != "bolt_mm" else ""
            )
            shown_for(self.fields[name], "rule", [rule for rule, kind in ENTERED.items() if name in kind.places])
        self.fields["item"] = forms.CharField(label=_("Weld or joint, if it is in one"), required=False, max_length=100)
        self.fields["description"] = forms.CharField(
            label=_("Description"), required=False, widget=forms.Textarea(attrs={"rows": 3})
        )
        # So that a form that is sent twice raises one.
        self.fields["uuid"] = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)


@record_page(Piece, "pieces/<int:pk>/nonconformances/new/", "nonconformance-raise", decisions.RAISERS)
def raise_page(request: Request, piece: Piece) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        facts = {name: data.pop(name) for name in PLACES}
        return url(
            "nonconformance", decisions.raise_nonconformance(user=request.user, piece=piece, facts=facts, **data).pk
        )

    advice = notice("busy", _("The piece goes on hold. You can add photos on the next page."))
    title = _("Raise a nonconformance on {piece}").format(piece=piece)
    return form_page(request, title, bound(request, RaiseForm), save, submit=_("Raise"), before=[advice], **ASSETS)


def _decision_page(
    request: Request, each: Nonconformance, action: str, form: forms.Form, service: Callable[..., Any], *before: Any
) -> HttpResponse:
    form.fields["seen"] = forms.IntegerField(widget=forms.HiddenInput, initial=each.revision)

    def save(data: dict[str, Any]) -> str:
        service(user=request.user, nonconformance=each, **data)
        return url("nonconformance", each.pk)

    before = (finding_panel(request, each), *before)
    return form_page(request, f"{each}: {action}", form, save, submit=action, before=before, **ASSETS)


def _page(action: str, roles: frozenset[str]) -> Any:
    return record_page(Nonconformance, f"nonconformances/<int:pk>/{action}/", f"nonconformance-{action}", roles)


@_page("repair", access.PLANNERS)
def repair_page(request: Request, each: Nonconformance) -> HttpResponse:
    form = bound(request, ReasonForm)
    form.fields["reason"].label = _("How it is to be repaired")
    return _decision_page(request, each, _("Order a repair"), form, decisions.order_repair)


@_page("replace", access.PLANNERS)
def replace_page(request: Request, each: Nonconformance) -> HttpResponse:
    text = _("{piece} leaves the structure with its records. A new piece of its mark is then inspected afresh.")
    advice = notice("doubt", text.format(piece=each.piece))
    return _decision_page(
        request, each, _("Replace the piece"), bound(request, ReasonForm), decisions.replace_piece, advice
    )


@_page("withdraw", access.MANAGERS)
def withdraw_page(request: Request, each: Nonconformance) -> HttpResponse:
    return _decision_page(request, each, _("Withdraw"), bound(request, ReasonForm), decisions.withdraw)


class ReinspectionForm(forms.Form):
    passed = forms.TypedChoiceField(
        label=gettext_lazy("Verdict"),
        choices=[("", "—"), ("pass", gettext_lazy("Pass")), ("fail", gettext_lazy("Fail"))],
        coerce=lambda verdict: verdict == "pass",
    )
    reason = forms.CharField(label=gettext_lazy("What was seen and measured"), widget=forms.Textarea(attrs={"rows": 3}))


def _measure_again(request: Request, each: Nonconformance) -> HttpResponse:
    """Only a pass at the same rule and place closes it, so those are not asked for."""
    failed = Reading.objects.get(pk=each.record_id or 0)
    form = form_like(request, failed)
    form.fields["value"].required = True
    form.fields["instrument"] = forms.CharField(label=_("Instrument"), required=False, max_length=100)

    def save(data: dict[str, Any]) -> str:
        readings.record_inspection(
            user=request.user,
            piece=each.piece,
            checklist=failed.inspection.checklist,
            entries=[Entry(failed.rule, data["value"], data.get("design", ""), failed.item, form.facts())],
            instrument=data["instrument"],
        )
        return url("nonconformance", each.pk)

    action = _("Record the re-inspection")
    return form_page(request, f"{each}: {action}", form, save, submit=action, before=[finding_panel(request, each)])


@_page("reinspect", access.RECORDERS)
def reinspect_page(request: Request, each: Nonconformance) -> HttpResponse:
    if each.subject == "reading":
        return _measure_again(request, each)
    form = bound(request, ReinspectionForm)
    return _decision_page(request, each, _("Record the re-inspection"), form, decisions.record_reinspection)


@_page("assign", access.PLANNERS)
def assign_page(request: Request, each: Nonconformance) -> HttpResponse:
    form = bound(request, forms.Form, initial={"owner": each.owner_id, "due": each.due})
    form.fields["owner"] = owner = forms.ModelChoiceField(
        access.people_of(each.project, decisions.RAISERS), label=_("Owner")
    )
    owner.label_from_instance = access.name_of  # type: ignore[method-assign, assignment]
    form.fields["due"] = forms.DateField(label=_("Due"), widget=DateInput())
    return _decision_page(request, each, _("Assign"), form, decisions.assign)


class AcceptForm(forms.Form):
    """On `recheck` if there is one that passes, and else on the engineer's own grounds."""

    def __init__(self, each: Nonconformance, recheck: Recheck | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for index, warning in enumerate(rechecks.warnings_of(rechecks.parts_for(recheck, each))):
            self.fields[f"answer_{index}"] = forms.CharField(
                label=notes.sentence(warning), help_text=_("Why this is acceptable here.")
            )
        label = _("Remarks") if recheck else _("Your reason")
        self.fields["reason"] = forms.CharField(
            label=label, required=not recheck, widget=forms.Textarea(attrs={"rows": 3})
        )
        self.fields["calculation"] = forms.FileField(label=_("Your own calculation"), required=False)
        self.fields["sign"] = forms.BooleanField(
            label=_("I accept this deviation as the project's engineer; it does not hinder use.")
        )
        grounds = Grounds(each.project, [each.piece_id]).to_accept(each)[1]
        self.fields["grounds_seen"] = forms.CharField(widget=forms.HiddenInput, initial=Grounds.digest(grounds))
        self.fields["recheck_seen"] = forms.IntegerField(widget=forms.HiddenInput, initial=recheck.pk if recheck else 0)


@_page("accept", access.ENGINEERS)
def accept_page(request: Request, each: Nonconformance) -> HttpResponse:
    if obstacle := decisions.obstacle_to_accepting(request.user, each):
        return show(request, f"{each}: {_('Accept as is')}", [notice("refused", obstacle)])
    recheck = rechecks.current_recheck(each.piece_id) if each.result == Nonconformance.Result.PASS else None

    def accept(*, sign: bool, recheck_seen: int, calculation: Any, **data: Any) -> None:
        if recheck_seen != (recheck.pk if recheck else 0):
            raise Refused(_("The re-check has changed since you opened this. Open the page again."))
        answers = [data.pop(name) for name in list(data) if name.startswith("answer_")]
        name = calculation.name if calculation else ""
        decisions.accept_as_is(recheck=recheck, answers=answers, calculation=calculation, calculation_name=name, **data)

    own = not recheck and notice(
        "doubt", _("No passing re-check supports this. You accept it on your own calculation or reason.")
    )
    form = bound(request, AcceptForm, each, recheck)
    panel = each.result and each.result != Nonconformance.Result.QUEUED and recheck_panel(request, each)
    return _decision_page(request, each, _("Accept as is"), form, accept, panel, own)


@_page("recheck", access.PLANNERS)
@require_POST
def recheck_again(request: Request, each: Nonconformance) -> HttpResponse:
    rechecks.ask_again(user=request.user, piece=each.piece)
    return redirect(url("nonconformance", each.pk))

"""The register, and one nonconformance's page."""

from collections.abc import Callable, Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import overview, piece_page
from inspections.admin.blocks import (
    Panel,
    badge,
    button,
    joined,
    link,
    list_url,
    notice,
    pairs,
    shown,
    small,
    table,
    unbroken,
    url,
)
from inspections.admin.lists import ProjectList
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.nonconformances.note import STYLES, plots
from inspections.admin.pages import Request, form_block, may, record_page, show
from inspections.models.members import Piece
from inspections.models.nonconformances import Event, Nonconformance
from inspections.registry import Registry
from inspections.services import access
from inspections.services.nonconformances import decisions, deviations, rechecks
from inspections.services.nonconformances.wording import basis_text, result_text, standing_text
from tolerances.strength import notes
from tolerances.strength.checks import all_checks
from tolerances.strength.inputs import missing, with_defaults

State, Outcome, Result = Nonconformance.State, Nonconformance.Outcome, Nonconformance.Result

menu.add(35)(MenuItem("work", gettext_lazy("Nonconformances"), "report", Nonconformance))
panels = Registry[Callable[[Request, Nonconformance], Any]]()


def state_badge(nonconformance: Nonconformance) -> str:
    return badge(nonconformance.state, standing_text(nonconformance))


def result_badge(nonconformance: Nonconformance) -> str:
    text = result_text(nonconformance)
    return text and badge({"": "doubt", "needs-data": "doubt"}.get(nonconformance.result, nonconformance.result), text)


def _due(nonconformance: Nonconformance) -> str:
    late = nonconformance.state == State.OPEN and nonconformance.due and nonconformance.due < timezone.localdate()
    return joined(shown(nonconformance.due), late and badge("bad", _("Overdue")))


def _views(request: Any) -> dict[str, tuple[str, Q]]:
    waiting = Q(state=State.OPEN, piece__removed=False)
    return {
        "decide": (_("Nonconformances awaiting a decision"), waiting & Q(outcome="")),
        "repair": (_("Repairs awaiting a passing re-inspection"), waiting & Q(outcome=Outcome.REPAIR)),
        "overdue": (_("Overdue nonconformances"), waiting & Q(due__lt=timezone.localdate())),
        "mine": (_("Open nonconformances that you own"), waiting & Q(owner=request.user)),
    }


class WaitingFilter(admin.SimpleListFilter):
    title = gettext_lazy("what waits")
    parameter_name = "waits"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        return [(key, title) for key, (title, _condition) in _views(request).items()]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        return queryset.filter(_views(request).get(self.value() or "", ("", Q()))[1])


@admin.register(Nonconformance)
class NonconformanceList(ProjectList):
    page = "nonconformance"
    list_display = ["numbered", "piece", "finding", "recheck", "standing", "owned_by", "due_on"]
    list_select_related = ["piece", "owner"]
    list_filter = [WaitingFilter, "state", "outcome", "result"]
    search_fields = ["piece__mark", "rule", "item", "description"]
    ordering = ["-number"]

    def get_search_results(self, request: Any, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        digits = search_term.strip().upper().removeprefix("NC-")
        found, repeats = super().get_search_results(request, queryset, search_term)
        return (found | queryset.filter(number=digits) if digits.isdecimal() and len(digits) < 9 else found), repeats

    def get_changelist_instance(self, request: Any) -> Any:
        changelist = super().get_changelist_instance(request)
        described = deviations.describe(changelist.result_list)
        for each in changelist.result_list:
            each.deviation = described[each.pk]
        return changelist

    @admin.display(description=gettext_lazy("number"), ordering="number")
    def numbered(self, nonconformance: Nonconformance) -> str:
        return unbroken(nonconformance)

    @admin.display(description=gettext_lazy("finding"), ordering="rule")
    def finding(self, nonconformance: Any) -> str:
        return joined(
            joined(nonconformance.deviation.title, nonconformance.item, by=" · "), small(nonconformance.deviation.text)
        )

    @admin.display(description=gettext_lazy("re-check"), ordering="utilisation")
    def recheck(self, nonconformance: Nonconformance) -> str:
        return result_badge(nonconformance)

    @admin.display(description=gettext_lazy("state"), ordering="state")
    def standing(self, nonconformance: Nonconformance) -> str:
        return state_badge(nonconformance)

    @admin.display(description=gettext_lazy("owner"), ordering="owner")
    def owned_by(self, nonconformance: Nonconformance) -> str:
        return access.name_of(nonconformance.owner)

    @admin.display(description=gettext_lazy("due"), ordering="due")
    def due_on(self, nonconformance: Nonconformance) -> str:
        return _due(nonconformance)


def _buttons(request: Request, each: Nonconformance) -> Iterator[Any]:
    def to(name: str, text: str, primary: bool = False) -> str:
        return button(url(f"nonconformance-{name}", each.pk), text, primary=primary)

    if each.state != State.OPEN:
        return
    if may(request, access.ENGINEERS) and deviations.may_stay(each):
        yield to("accept", _("Accept as is"), each.result == Result.PASS)
    if may(request, access.PLANNERS):
        yield from (to("repair", _("Order a repair")), to("replace", _("Replace the piece")), to("assign", _("Assign")))
    if may(request, access.RECORDERS) and each.outcome == Outcome.REPAIR and each.subject in ("", "reading"):
        yield to("reinspect", _("Record the re-inspection"), True)
    if may(request, access.MANAGERS) and not each.subject:
        yield to("withdraw", _("Withdraw"))


@record_page(Nonconformance, "nonconformances/<int:pk>/", "nonconformance")
def nonconformance_page(request: Request, nonconformance: Nonconformance) -> HttpResponse:
    return show(
        request,
        f"{nonconformance} · {nonconformance.piece}",
        (panel(request, nonconformance) for panel in panels),
        buttons=list(_buttons(request, nonconformance)),
        status=state_badge(nonconformance),
        styles=STYLES,
        refresh_s=3 if nonconformance.result == Result.QUEUED else None,
    )


@panels.add(0)
def finding_panel(request: Request, each: Nonconformance) -> Any:
    deviation, is_open = deviations.describe([each])[each.pk], each.state == State.OPEN
    record = each.subject and link(
        url(each.subject, each.record_id if each.subject == "reading" else each.subject_id), _("See the record")
    )
    items = [
        (_("Piece"), link(url("piece", each.piece_id), each.piece)),
        (_("Place"), each.item),
        (_("Record"), record),
        (_("Found by"), deviation.inspector_name or access.name_of(each.found_by)),
        (_("Opened"), each.opened_at),
        (_("Owner"), access.name_of(each.owner)),
        (_("Due"), _due(each)),
    ]
    advice = [
        is_open
        and not deviations.may_stay(each)
        and _("This cannot be accepted as it is: it must be repaired, or the piece replaced."),
        is_open
        and each.outcome == Outcome.REPAIR
        and _("After the repair, inspect the same thing again: a pass closes this."),
    ]
    return joined(notice("bad" if is_open else "", deviation.title, deviation.text, *advice), Panel("", pairs(items)))


def _data_needed(request: Request, each: Nonconformance, check_ids: list[str]) -> Any:
    rows = []
    for check in (all_checks()[check_id] for check_id in check_ids):
        values = with_defaults(check.inputs, {})
        needed = [check.by_name[name].label for name in missing(check.inputs, values)]
        if "shape" in check.by_name:
            needed.insert(1, _("Dimensions of the section"))
        if any(entry.role == "force" for entry in check.inputs) and not any(
            e.role == "force" and e.required for e in check.inputs
        ):
            needed.append(_("Design forces"))
        query = {"check": check.id, "item": each.item if "shape" not in check.by_name else "", "back": each.pk}
        enter = may(request, access.PLANNERS) and button(
            url("design-data-new", each.piece_id, **query), _("Enter design data")
        )
        rows.append([_(check.title), "; ".join(needed), enter or ""])
    text = _("Mark {mark} has no design data for this. The re-check runs as soon as they are entered.")
    return joined(notice("doubt", text.format(mark=each.piece.mark)), table([_("Check"), _("Data needed"), ""], rows))


def _part(request: Request, each: Nonconformance, part: notes.Part) -> str:
    others = [Nonconformance.label(number) for number in part["numbers"] if number != each.number]
    lines = [
        f"{_(part['title'])}: {notes.verdict_text(part['verdict'])}",
        *notes.conclusion(part),
        others and _("Checked together with {numbers}.").format(numbers=", ".join(others)),
    ]
    warnings = [notes.sentence(warning) for warning in part["built"]["warnings"]]
    edit = may(request, access.PLANNERS) and link(
        url("design-data-edit", part["design"], back=each.pk), _("Change the design data")
    )
    return joined(
        notice(part["verdict"], *lines),
        warnings and notice("doubt", _("Warnings"), *warnings),
        plots(part, str(each)),
        edit,
    )


@panels.add(10)
def recheck_panel(request: Request, each: Nonconformance) -> Any:
    title = _("Strength re-check")
    if each.result == Result.QUEUED:
        again = may(request, access.PLANNERS) and form_block(
            request, forms.Form(), _("Ask again"), action=url("nonconformance-recheck", each.pk)
        )
        return Panel(title, joined(notice("busy", _("The re-check is waiting for the worker.")), again))
    recheck = rechecks.current_recheck(each.piece_id)
    if recheck and (parts := rechecks.parts_for(recheck, each)):
        note = button(url("calculation-note", recheck.pk), _("Calculation note"))
        return Panel(title, joined(*(_part(request, each, part) for part in parts)), [note])
    if each.state != State.OPEN:
        return None
    rules = [finding.rule for finding in deviations.describe([each])[each.pk].findings]
    check_ids = list(dict.fromkeys(check_id for rule in rules for check_id in deviations.checks_for(rule)))
    if "dbn.member" in check_ids:
        # It stands for the column, the beam and the tie, which take the same inputs.
        check_ids = [name for name in check_ids if name == "dbn.member" or "shape" not in all_checks()[name].by_name]
    if check_ids:
        return Panel(title, _data_needed(request, each, check_ids))
    return deviations.may_stay(each) and Panel(
        title, small(_("No check has a model for this. An engineer can accept it on their own calculation or reason."))
    )


def _details(event: Event) -> str:
    basis = event.kind == Event.Kind.ACCEPT and basis_text(event)
    return joined(
        link(url("calculation-note", event.recheck_id), basis) if event.recheck_id else small(basis),
        event.reason,
        event.attachment and link(url("file", event.attachment_id), event.attachment.name),
        event.replacement
        and link(url("piece", event.replacement_id), _("New piece: {piece}").format(piece=event.replacement)),
        *(small(f"{notes.sentence(warning)} — {answer}") for warning, answer in event.answers),
    )


@panels.add(90)
def _history(request: Request, each: Nonconformance) -> Any:
    events = each.events.select_related("attachment", "replacement").order_by("-pk")
    rows = [[event.made_at, event.get_kind_display(), event.signed_name, _details(event)] for event in events]
    rows.append([each.opened_at, _("Opened"), access.name_of(each.found_by), ""])
    return Panel(_("History"), table([_("When"), _("What"), _("By"), _("Details")], rows))


@piece_page.panels.add(10)
def _of_a_piece(request: Request, piece: Piece) -> Any:
    found = list(piece.nonconformances.order_by("-number")[:100])
    described = deviations.describe(found)
    rows = [
        [
            link(url("nonconformance", each.pk), unbroken(each)),
            joined(described[each.pk].title, small(described[each.pk].text)),
            result_badge(each),
            state_badge(each),
        ]
        for each in found
    ]
    buttons = [
        may(request, access.PLANNERS) and button(url("design-data-new", piece.pk), _("Design data")),
        may(request, decisions.RAISERS) and button(url("nonconformance-raise", piece.pk), _("Raise a nonconformance")),
    ]
    columns = [_("Number"), _("Finding"), _("Re-check"), _("State")]
    return (rows or any(buttons)) and Panel(_("Nonconformances"), table(columns, rows), buttons)


@overview.waiting.add(5)
def _waiting(request: Request) -> Iterator[tuple[int, str, str]]:
    views = _views(request)
    counts = Nonconformance.objects.filter(project=request.project, state=State.OPEN).aggregate(
        **{key: Count("pk", filter=condition) for key, (_title, condition) in views.items()}
    )
    for key, (title, _condition) in views.items():
        yield counts[key], title, list_url(Nonconformance, request.project.pk, waits=key)

"""Readings and inspections: their lists, their pages, corrections and voiding."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, link, notice, pairs, shown, small, table, url
from inspections.admin.confirming import void_page
from inspections.admin.forms import ReadingForm, titled
from inspections.admin.lists import ProjectList, judge_of, own_values_filter
from inspections.admin.members import section_choices, stages_in_use
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, record_page, show
from inspections.models.readings import IN_FORCE, Inspection, Reading, Standing, Verdict
from inspections.registry import Registry
from inspections.services import access, corrections
from tolerances.engine import wording

menu.add(20)(MenuItem("work", gettext_lazy("Inspections"), "fact_check", Inspection))
menu.add(21)(MenuItem("work", gettext_lazy("Readings"), "straighten", Reading))
inspection_panels = Registry[Callable[[Request, Inspection], Any]]()


def verdict_tone(reading: Reading) -> str:
    """Green only for a pass that still counts."""
    if reading.standing not in IN_FORCE:
        return ""
    return "stale" if (reading.standing, reading.verdict) == (Standing.STALE, Verdict.PASS) else reading.verdict


def verdict_badges(reading: Reading, confirmed: frozenset[str]) -> str:
    limit, judged = reading.snapshot.limit, reading.verdict != Verdict.SKIPPED
    return joined(
        badge(verdict_tone(reading), reading.get_verdict_display()),
        reading.judgement.warning and badge("doubt", _("Warning")),
        judged and limit.provisional and limit.rule not in confirmed and badge("provisional", _("Provisional")),
        judged and limit.document and badge("", _("Project's own")),
        reading.standing != Standing.CURRENT and badge(reading.standing, reading.get_standing_display()),
    )


def _amended(reading: Reading) -> str:
    if not (amendment := getattr(reading, "amendment", None)):
        return ""
    who = joined(amendment.get_kind_display(), access.name_of(amendment.made_by), shown(amendment.made_at), by=", ")
    return joined(who, amendment.reason, by=": ")


def readings_table(request: Request, readings: QuerySet[Reading]) -> str:
    confirmed = judge_of(request).terms.confirmed
    rows = (
        [
            link(url("inspection", each.inspection_id), shown(each.inspection.day)),
            joined(link(url("reading", each.pk), each.snapshot.limit.title), small(each.item)),
            verdict_badges(each, confirmed),
            joined(
                each.explanation, small(each.note if each.verdict != Verdict.SKIPPED else ""), small(_amended(each))
            ),
            each.inspection.inspector_name,
        ]
        for each in readings.select_related("snapshot", "inspection", "amendment__made_by")
    )
    return table(
        [_("Date"), _("Check"), _("Verdict"), _("Explanation"), _("Inspector")],
        rows,
        empty=_("Nothing is measured yet."),
    )


class StandingFilter(admin.SimpleListFilter):
    title = gettext_lazy("standing")
    parameter_name = "standing"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, Any]]:
        return Standing.choices[1:]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        return queryset.filter(standing__in=[self.value()] if self.value() else IN_FORCE)


@admin.register(Reading)
class ReadingList(ProjectList):
    page = "reading"
    list_display = ["piece", "what", "outcome", "explanation", "inspector", "day"]
    list_select_related = ["piece", "snapshot", "inspection"]
    search_fields = ["piece__mark", "rule", "inspection__inspector_name"]
    ordering = ["-pk"]
    list_filter = [
        "verdict",
        StandingFilter,
        own_values_filter("section", gettext_lazy("section"), section_choices, "piece__section"),
    ]

    def get_changelist_instance(self, request: Any) -> Any:
        changelist = super().get_changelist_instance(request)
        for reading in changelist.result_list:
            reading.badges = verdict_badges(reading, judge_of(request).terms.confirmed)
        return changelist

    @admin.display(description=gettext_lazy("check"), ordering="rule")
    def what(self, reading: Reading) -> str:
        return joined(reading.snapshot.limit.title, small(reading.item))

    @admin.display(description=gettext_lazy("verdict"), ordering="verdict")
    def outcome(self, reading: Any) -> str:
        return reading.badges

    @admin.display(description=gettext_lazy("explanation"))
    def explanation(self, reading: Reading) -> str:
        return reading.explanation

    @admin.display(description=gettext_lazy("inspector"))
    def inspector(self, reading: Reading) -> str:
        return reading.inspection.inspector_name

    @admin.display(description=gettext_lazy("date"))
    def day(self, reading: Reading) -> str:
        return shown(reading.inspection.day)


@admin.register(Inspection)
class InspectionList(ProjectList):
    page = "inspection"
    list_display = ["piece", "what", "inspector_name", "day", "source"]
    list_select_related = ["piece", "checklist"]
    search_fields = ["piece__mark", "inspector_name", "instrument"]
    ordering = ["-pk"]
    list_filter = [
        "source",
        "void",
        own_values_filter("stage", gettext_lazy("stage"), lambda request: titled(stages_in_use(request))),
    ]

    @admin.display(description=gettext_lazy("checklist"))
    def what(self, inspection: Inspection) -> str:
        return joined(inspection.checklist or _("Single readings"), inspection.void and badge("", _("Voided")))


@record_page(Inspection, "inspection/<int:pk>/", "inspection")
def inspection_page(request: Request, inspection: Inspection) -> HttpResponse:
    void = (
        not inspection.void
        and may(request, access.MANAGERS)
        and button(url("inspection-void", inspection.pk), _("Void"))
    )
    blocks = (panel(request, inspection) for panel in inspection_panels)
    return show(request, str(inspection), blocks, buttons=[void], status=inspection.void and badge("", _("Voided")))


@inspection_panels.add(0)
def _heading(request: Request, inspection: Inspection) -> Any:
    checklist, rules = inspection.checklist, judge_of(request).rules
    items = [
        (_("Piece"), link(url("piece", inspection.piece_id), inspection.piece)),
        (_("Checklist"), checklist and link(url("checklist", checklist.pk), f"{checklist} (v{checklist.version})")),
        *((_("Inspector"), inspection.inspector_name), (_("Instrument"), inspection.instrument)),
        *((_("Inspected at"), inspection.inspected_at), (_("Recorded at"), inspection.recorded_at)),
        *((_("Recorded by"), access.name_of(inspection.recorded_by)), (_("Source"), inspection.get_source_display())),
        (_("Note"), inspection.note),
    ]
    answered = set(inspection.readings.filter(standing__in=IN_FORCE).values_list("rule", flat=True))
    unanswered = (
        [str(rules[rule].title) for rule in checklist.design_facts if rule not in answered] if checklist else []
    )
    skew = _("The tablet's clock was off by {minutes} min.").format(minutes=round((inspection.clock_skew_s or 0) / 60))
    return joined(
        unanswered
        and notice("incomplete", _("Incomplete. Not answered here: {items}.").format(items="; ".join(unanswered))),
        inspection.clock_skew_s and notice("doubt", skew),
        Panel("", pairs(items)),
        Panel(_("Readings"), readings_table(request, inspection.readings.order_by("pk"))),
    )


@record_page(Reading, "readings/<int:pk>/", "reading")
def reading_page(request: Request, reading: Reading) -> HttpResponse:
    limit, in_force, original = reading.snapshot.limit, reading.standing in IN_FORCE, reading.original_id or reading.pk
    items = [
        *((_("Piece"), link(url("piece", reading.piece_id), reading.piece)), (_("Item"), reading.item)),
        *(
            (_("Value"), wording.local(reading.value)),
            (_("Design"), reading.design),
            (_("Allowed"), wording.allowed(limit)),
        ),
        (_("Rule"), link(url("rule", reading.project_id, reading.rule), reading.rule)),
        *((_("Edition"), limit.edition), (_("Rulebook revision"), limit.revision), (_("Limit set by"), limit.set_by)),
    ]
    buttons = [
        in_force
        and corrections.may_correct(request.user, reading)
        and button(url("reading-correct", reading.pk), _("Correct")),
        in_force and may(request, access.MANAGERS) and button(url("reading-void", reading.pk), _("Void")),
    ]
    revisions = Reading.objects.filter(Q(pk=original) | Q(original=original), piece=reading.piece_id).order_by("-pk")
    blocks = [
        notice(verdict_tone(reading), reading.explanation),
        Panel("", pairs(items)),
        Panel(_("Revisions"), readings_table(request, revisions)),
    ]
    return show(
        request,
        str(reading),
        blocks,
        buttons=buttons,
        status=verdict_badges(reading, judge_of(request).terms.confirmed),
    )


def form_like(request: Request, reading: Reading, value: str = "") -> ReadingForm:
    """A form for the reading's rule, filled with its design and the facts by which it was judged."""
    judge = judge_of(request)
    rule = judge.rule(reading.rule)
    facts = judge.needed_facts(rule) | {name: rule.known_facts[name] for name in reading.facts}
    presets = reading.inspection.checklist.facts if reading.inspection.checklist else {}
    initial = reading.piece.facts | presets | reading.facts | {"value": value, "design": reading.design}
    return bound(request, ReadingForm, rule, facts, initial=initial)


@record_page(Reading, "readings/<int:pk>/correct/", "reading-correct", access.RECORDERS)
def correct(request: Request, reading: Reading) -> HttpResponse:
    form = form_like(request, reading, reading.value)
    form.fields["reason"] = forms.CharField(label=_("Reason"))

    def save(data: dict[str, Any]) -> str:
        typed = {"value": data["value"], "design": data.get("design", ""), "reason": data["reason"]}
        return url(
            "reading", corrections.correct_reading(user=request.user, reading=reading, facts=form.facts(), **typed).pk
        )

    advice = notice(
        "busy", _("Correct a value that was entered wrongly. After a repair, record a new inspection instead.")
    )
    return form_page(request, _("Correct {reading}").format(reading=reading), form, save, before=[advice])


@record_page(Reading, "readings/<int:pk>/void/", "reading-void", access.MANAGERS)
def void_reading(request: Request, reading: Reading) -> HttpResponse:
    void = partial(corrections.void_reading, reading=reading)
    return void_page(request, reading, void, url("piece", reading.piece_id))


@record_page(Inspection, "inspection/<int:pk>/void/", "inspection-void", access.MANAGERS)
def void_inspection(request: Request, record: Inspection) -> HttpResponse:
    void = partial(corrections.void_inspection, inspection=record)
    return void_page(request, record, void, url("piece", record.piece_id))

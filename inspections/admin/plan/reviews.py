"""A QA manager's review of submitted inspections, one or many at a time."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, link, notice, partial, table, url
from inspections.admin.forms import NO_CHOICE
from inspections.admin.lists import judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, form_block, may, project_page, show
from inspections.admin.readings import inspection_panels
from inspections.admin.selection import asked_section, section_field
from inspections.models.projects import Project
from inspections.models.readings import IN_FORCE, Inspection, Reading, Verdict
from inspections.services import access, summary
from inspections.services.plan import points, reviews
from tolerances.errors import Refused

PAGE_ROWS = 50
menu.add(62)(MenuItem("work", gettext_lazy("Review"), "grading", "review", access.MANAGERS))


def _listed(request: Request) -> QuerySet[Inspection]:
    wanted = request.GET
    lists = {"returned": reviews.returned, "skipped": reviews.unreviewed_skips}
    found = lists.get(wanted.get("show", ""), reviews.unreviewed)(request.project)
    if section := asked_section(request):
        found = found.filter(piece__section=section)
    return found.filter(stage=wanted["stage"]) if wanted.get("stage") in judge_of(request).stages else found


def _approvable_together(request: Request) -> QuerySet[Inspection]:
    """Skipped checks are approved only on purpose: ticked, or from their own list."""
    if request.GET.get("show") == "skipped":
        return _listed(request)
    return _listed(request).exclude(pk__in=reviews.unreviewed_skips(request.project))


def _numbers(texts: list[str]) -> list[int]:
    return [int(text) for text in texts if text.isdecimal() and len(text) < 19]


def _decide(request: Request) -> None:
    action = request.POST.get("action")
    ticked = Inspection.objects.filter(pk__in=_numbers(request.POST.getlist("inspection")))
    count = reviews.review(
        user=request.user,
        project=request.project,
        inspections=_approvable_together(request) if action == "approve-all" else ticked,
        approved=action != "return",
        note=request.POST.get("note", ""),
        seen_reading_id=max(_numbers(request.POST.getlist("seen")), default=0),
    )
    text = _("Inspections returned: {count}.") if action == "return" else _("Inspections approved: {count}.")
    messages.add_message(request, messages.SUCCESS if count else messages.WARNING, text.format(count=count))


def _decision_form(request: Request, rows: Any, *, everything: int = 0, only: Inspection | None = None) -> str:
    context = {"rows": rows, "everything": everything, "only": only, "seen": reviews.newest_reading_id(request.project)}
    action = url("review", request.project.pk) if only else ""
    return partial("inspections/plan/review.html", context | {"action": action}, request)


def _rows(request: Request, ids: list[int]) -> Iterator[list[Any]]:
    in_force = Q(readings__standing__in=IN_FORCE)
    counts = {verdict: Count("readings", filter=in_force & Q(readings__verdict=verdict)) for verdict in Verdict.values}
    page = Inspection.objects.filter(pk__in=ids).select_related("piece", "checklist").annotate(**counts)
    skips, rules = defaultdict(list), judge_of(request).rules
    skipped = Reading.objects.filter(inspection__in=ids, standing__in=IN_FORCE, verdict=Verdict.SKIPPED)
    for pk, rule, reason in skipped.order_by("pk").values_list("inspection", "rule", "note"):
        skips[pk].append(f"{rules[rule].title}: {reason}")
    for each in page.order_by("pk"):
        tick = '<input type="checkbox" name="inspection" value="{}" aria-label="{}">'
        found = ((verdict, getattr(each, verdict.value)) for verdict in Verdict)
        yield [
            format_html(tick, each.pk, each),
            link(url("inspection", each.pk), each.piece),
            each.checklist or summary.stage_title(judge_of(request), each.stage),
            joined(*(badge(verdict, f"{verdict.label}: {count}") for verdict, count in found if count)),
            *("; ".join(dict.fromkeys(skips[each.pk])), each.inspector_name, each.day),
        ]


@project_page("review/", "review")
def review_page(request: Request, project: Project) -> HttpResponse:
    manages = may(request, access.MANAGERS)
    if request.method == "POST":
        if not manages:
            raise PermissionDenied
        try:
            _decide(request)
        except Refused as refusal:
            messages.error(request, refusal.problems[0].cause)
        return redirect(request.get_full_path())
    stages = [(key, summary.stage_title(judge_of(request), key)) for key in points.plan_of(project, judge_of(request))]
    chooser = forms.Form(initial=request.GET.dict())
    chooser.fields |= {
        "show": forms.ChoiceField(
            label=_("Show"),
            choices=[("unreviewed", _("Not reviewed")), ("skipped", _("Skipped checks")), ("returned", _("Returned"))],
        ),
        "section": section_field(project),
        "stage": forms.ChoiceField(label=_("Stage"), choices=[NO_CHOICE, *stages], required=False),
    }
    paginator = Paginator(_listed(request).order_by("pk").values_list("pk", flat=True), PAGE_ROWS)
    page = paginator.get_page(request.GET.get("page"))
    columns = ["", _("Piece"), _("Checklist"), _("Verdicts"), _("Skipped checks"), _("Inspector"), _("Date")]
    rows = table(columns, _rows(request, list(page)), empty=_("Nothing waits here."))
    turn = [
        button(url("review", project.pk, **request.GET.dict() | {"page": page.number + step}), text)
        for step, text, exists in ((-1, _("Previous"), page.has_previous()), (1, _("Next"), page.has_next()))
        if exists
    ]
    together = _approvable_together(request).count()
    body = _decision_form(request, rows, everything=together) if manages and paginator.count else rows
    advice = _("Inspections with skipped checks are left out of “Approve all”. Tick them, or open their own list.")
    own_list = link(url("review", project.pk, **request.GET.dict() | {"show": "skipped"}), _("Skipped checks"))
    body = joined(manages and together < paginator.count and notice("doubt", advice, own_list), body)
    title = _("Inspections: {count}").format(count=paginator.count)
    blocks = [Panel("", form_block(request, chooser, _("Show"), method="get")), Panel(title, body, turn)]
    return show(request, _("Review"), blocks)


@inspection_panels.add(80)
def _reviews_of(request: Request, inspection: Inspection) -> Any:
    rows = [
        [
            each.reviewed_at,
            badge("pass", _("Approved")) if each.approved else badge("fail", _("Returned")),
            *(access.name_of(each.reviewed_by), each.note),
        ]
        for each in inspection.reviews.select_related("reviewed_by").order_by("-pk")
    ]
    waits = reviews.unreviewed(inspection.project).filter(pk=inspection.pk).exists()
    form = may(request, access.MANAGERS) and not inspection.void and _decision_form(request, "", only=inspection)
    body = joined(
        waits and badge("incomplete", _("Not reviewed")), table([_("When"), "", _("By"), _("Note")], rows), form
    )
    return body and Panel(_("Review"), body)

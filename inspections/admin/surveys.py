"""Surveys: taking one in, confirming its points, its fit and its as-built schemes."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import jobs as job_pages
from inspections.admin.blocks import Panel, badge, button, joined, link, notice, pairs, small, table, url
from inspections.admin.forms import DateInput
from inspections.admin.lists import ProjectList, judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, project_page, record_page, show
from inspections.drawing.survey_scheme import INKS, TEXT_PX, WIDTH_PX
from inspections.models.jobs import Job
from inspections.models.projects import Project
from inspections.models.readings import Verdict
from inspections.models.surveys import Survey
from inspections.services import access, imports
from inspections.services.surveys import schemes
from inspections.services.surveys.placing import LOOSEST_RESIDUAL_MM, RESIDUAL_MM
from tolerances.engine.numbers import show as show_number

_SURVEY_KINDS = ("survey", "point-list", "xy-list")
_LISTED_READINGS = 1000
STAGES = {"final": gettext_lazy("Final acceptance"), "placement": gettext_lazy("Placement, with tighter limits")}

menu.add(70)(MenuItem("registers", gettext_lazy("Surveys"), "my_location", Survey))


@admin.register(Survey)
class SurveyList(ProjectList):
    page = "survey"
    list_display = ["file", "day", "surveyor", "instrument"]
    list_select_related = ["file"]
    ordering = ["-pk"]

    def buttons(self, request: Request) -> list[Any]:
        return [
            button(url("control-points", request.project.pk), _("Control points")),
            may(request, access.RECORDERS)
            and button(url("survey-new", request.project.pk), _("Import a survey"), primary=True),
        ]


class ChoicesForm(forms.Form):
    axis_order = forms.ChoiceField(
        label=gettext_lazy("Order of axes in a point list"),
        choices=[
            ("", gettext_lazy("As the file says")),
            ("east-north", gettext_lazy("East, then north")),
            ("north-east", gettext_lazy("North, then east")),
        ],
        required=False,
    )
    on_grid = forms.BooleanField(label=gettext_lazy("The points are already on the building grid"), required=False)
    most_mm = forms.FloatField(
        label=gettext_lazy("Largest residual at a control point, mm"),
        initial=RESIDUAL_MM,
        min_value=0.1,
        max_value=LOOSEST_RESIDUAL_MM,
    )
    stage = forms.ChoiceField(label=gettext_lazy("Stage"), choices=STAGES)
    bases = forms.ChoiceField(
        label=gettext_lazy("Column bases were shot"),
        choices=[
            ("foundation", gettext_lazy("On the bearing face, on the foundation")),
            ("planed", gettext_lazy("On the bearing face, on a planed plate")),
            ("above", gettext_lazy("Above the bearing face: record no level")),
        ],
    )
    leave_out = forms.CharField(
        label=gettext_lazy("Points to leave out"),
        help_text=gettext_lazy("Names, or rows as #12, with commas between."),
        required=False,
        max_length=5000,
    )
    surveyor = forms.CharField(label=gettext_lazy("Surveyor"), required=False, max_length=150)
    instrument = forms.CharField(label=gettext_lazy("Instrument"), required=False, max_length=100)
    day = forms.DateField(label=gettext_lazy("Date"), widget=DateInput, initial=timezone.localdate)

    def options(self) -> dict[str, Any]:
        chosen = {name: self.cleaned_data[name] for name in ChoicesForm.base_fields}
        return chosen | {"day": chosen["day"].isoformat(), "kind": "survey"}


class NewSurveyForm(ChoicesForm):
    file = forms.FileField(
        label=gettext_lazy("File"), help_text=gettext_lazy("Leica GSI, Sokkia SDR33, Trimble M5, or a list of points.")
    )
    field_order = ["file"]


@project_page("surveys/new/", "survey-new", access.RECORDERS)
def new_survey(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        file = data["file"]
        return url(
            "job",
            imports.start_import(
                user=request.user, project=project, content=file, name=file.name, options=form.options()
            ).pk,
        )

    form = bound(request, NewSurveyForm)
    advice = _("Name the base and top of column K1/3 as K1-3B and K1-3T. Include three control points or more.")
    return form_page(
        request, _("Import a survey"), form, save, submit=_("Upload and preview"), before=[notice("busy", advice)]
    )


@record_page(Job, "jobs/<int:pk>/survey/", "survey-choices", access.RECORDERS)
def change_choices(request: Request, job: Job) -> HttpResponse:
    if job.kind != "preview":
        return redirect(url("job", job.pk))
    form = bound(request, ChoicesForm, initial=job.options)

    def save(data: dict[str, Any]) -> str:
        return url("job", imports.preview_again(user=request.user, preview=job, options=form.options()).pk)

    return form_page(request, joined(_("Survey"), job.input, by=": "), form, save, submit=_("Preview again"))


class MatchesForm(forms.Form):
    def __init__(self, job: Job, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        earlier = job.options.get("matches", {})
        for row, name, offers in job.result.get("details", {}).get("proposals", []):
            self.fields[str(row)] = forms.ChoiceField(
                label=_("Point {name}, row {row}").format(name=name, row=row),
                choices=[*offers, ("", _("None of these"))],
                initial=earlier.get(str(row), offers[0][0]),
                required=False,
            )


@record_page(Job, "jobs/<int:pk>/matches/", "survey-matches", access.RECORDERS)
def confirm_matches(request: Request, job: Job) -> HttpResponse:
    if not (form := bound(request, MatchesForm, job)).fields or job.kind != "preview":
        return redirect(url("job", job.pk))

    def save(data: dict[str, Any]) -> str:
        options = {"matches": job.options.get("matches", {}) | data}
        return url("job", imports.preview_again(user=request.user, preview=job, options=options).pk)

    return form_page(request, _("Points found by nearness"), form, save, submit=_("Take these matches"))


def to_places(value: float | None, places: int) -> str:
    return "" if value is None else show_number(Decimal(f"{value:.{places}f}"))


def _fit_panel(fit: Mapping[str, Any]) -> Panel:
    shift = "; ".join(to_places(metres, 4) or "—" for metres in fit["shift_m"])
    how = [(_("Turn, °"), to_places(fit["turn_degrees"], 5)), (_("Shift in x, y and z, m"), shift)]
    facts = pairs([*([] if fit["on_grid"] else how), (_("Largest residual allowed, mm"), to_places(fit["most_mm"], 1))])
    rows = [[name, *(to_places(mm, 1) for mm in residual)] for name, *residual in fit["residuals"]]
    residuals = table(
        [_("Control point"), _("Residual in x, mm"), _("Residual in y, mm"), _("Residual in z, mm")], rows
    )
    title = _("Taken as already on the grid") if fit["on_grid"] else _("Fit to the building grid")
    return Panel(title, joined(facts, residuals))


def _scheme_panels(project: Project, figures: Sequence[schemes.Figure]) -> Any:
    panels = []
    for scheme in schemes.schemes(project, figures):
        sketch = scheme.sketch
        strokes = format_html_join(
            "",
            '<path d="M{}L{}" stroke="{}" stroke-width="{}"/>',
            ((_at(each.start), _at(each.end), INKS[each.ink], each.width_px) for each in sketch.strokes),
        )
        words = format_html_join(
            "",
            '<text transform="translate({})" fill="{}" font-weight="{}">{}</text>',
            ((_at(each.at), INKS[each.ink], 700 if each.bold else 400, each.text) for each in sketch.words),
        )
        svg = '<svg viewBox="0 0 {} {}" role="img" aria-label="{}" font-size="{}" stroke-linecap="round">{}{}</svg>'
        drawing = format_html(svg, WIDTH_PX, sketch.height_px, scheme.title, TEXT_PX, strokes, words)
        panels.append(Panel(scheme.title, joined(drawing, small(scheme.note))))
    return joined(*panels)


def _at(place: complex) -> str:
    return f"{place.real:.1f} {place.imag:.1f}"


@job_pages.panels.add(15)
def _survey_choices(request: Request, job: Job) -> Any:
    if (job.result.get("kind") or imports.glance(job, judge_of(request)).kind) not in _SURVEY_KINDS:
        return None
    details = job.result.get("details", {})
    if job.kind == "import":
        return "survey" in details and Panel(
            _("Survey"), "", [button(url("survey", details["survey"]), _("See the as-built scheme"), primary=True)]
        )
    if not may(request, access.RECORDERS) or Job.objects.filter(follows=job).exists():
        return None
    waiting = bool(job.result.get("counts", {}).get("unconfirmed"))
    buttons = [
        details.get("proposals")
        and button(url("survey-matches", job.pk), _("Confirm points found by nearness"), primary=waiting),
        button(url("survey-choices", job.pk), _("Change the settings")),
    ]
    return joined(Panel(_("Survey"), "", buttons), "fit" in details and _fit_panel(details["fit"]))


@job_pages.panels.add(25)
def _previewed_schemes(request: Request, job: Job) -> Any:
    figures = job.result.get("details", {}).get("figures")
    return job.kind == "preview" and figures and _scheme_panels(job.project, figures)


@record_page(Survey, "surveys/<int:pk>/", "survey")
def survey_page(request: Request, survey: Survey) -> HttpResponse:
    about = [
        (_("Date"), survey.day),
        (_("Stage"), STAGES[survey.stage]),
        (_("Surveyor"), survey.surveyor),
        (_("Instrument"), survey.instrument),
    ]
    readings = sorted(
        (each for _mark, each in schemes.readings_of(survey)), key=lambda each: schemes.standing_verdict(each) == "pass"
    )
    rows = [
        [
            link(url("inspection", each.inspection_id), f"{each.piece} {each.item}"),
            each.snapshot.limit.title,
            badge(verdict := schemes.standing_verdict(each), Verdict(verdict).label),
            joined(each.explanation, verdict != each.verdict and small(each.get_standing_display())),
        ]
        for each in readings[:_LISTED_READINGS]
    ]
    shortened = len(readings) > len(rows) and _("The first {count} rows").format(count=len(rows))
    blocks = [
        Panel("", pairs(about)),
        _scheme_panels(survey.project, schemes.figures_of(survey)),
        _fit_panel(survey.fit),
        Panel(shortened or _("Readings"), table([_("Piece"), _("Check"), _("Verdict"), _("Explanation")], rows)),
    ]
    return show(
        request,
        joined(_("Survey"), survey, by=": "),
        blocks,
        buttons=[button(url("file", survey.file_id), _("Download"))],
    )

"""The dashboard's page. Each figure links to the records that it counts."""

from collections import Counter
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, joined, link, list_url, notice, small, stacked, table, tiles, url
from inspections.admin.dashboard import charts
from inspections.admin.dashboard.plan_view import plan_view
from inspections.admin.forms import NO_CHOICE
from inspections.admin.lists import judge_of
from inspections.admin.members import section_choices
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.overview import status_bar
from inspections.admin.pages import Request, form_block, project_page, show
from inspections.models.members import Piece, Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.models.readings import Reading, Verdict
from inspections.models.welds import Weld
from inspections.services import statistics, summary
from inspections.services.welds.testing import summarise_testing
from tolerances.engine.numbers import show as decimal_text
from tolerances.engine.wording import local

LISTED_RULES = 10

menu.add(1)(MenuItem("work", gettext_lazy("Dashboard"), "insights", "dashboard"))


def _percent(part: int, whole: int) -> str:
    """Rounded down, so that 100 % means all."""
    return f"{100 * part // whole} %"


def _progress(request: Request) -> Any:
    project, judge = request.project, judge_of(request)
    progress, names = statistics.section_progress(project), dict(section_choices(request))
    present = set(progress.index.get_level_values("stage"))
    stages = [key for key in (*judge.stages, "") if key in present]

    def cell(section: int, stage: str) -> Any:
        if (section, stage) not in progress.index:
            return ""
        counts = Counter({str(status): int(count) for status, count in progress.loc[section, stage].items()})
        where = {"section": section} if section else {"section__isnull": True}
        figures = (
            (Status.PASSED, f"{counts[Status.PASSED]} / {counts.total()}"),
            (Status.FAILED, counts[Status.FAILED] and _("on hold: {count}").format(count=counts[Status.FAILED])),
        )
        links = (
            link(list_url(Piece, project.pk, stage=f"{stage}:{status}", **where), text)
            for status, text in figures
            if text
        )
        return stacked(status_bar(counts), *links)

    sections = [key for key in (*names, statistics.NO_SECTION) if key in progress.index.get_level_values("section")]
    rows = [[names.get(section, _("No section")), *(cell(section, stage) for stage in stages)] for section in sections]
    return rows and Panel(
        _("Pieces passed, by section and stage"),
        table([_("Section"), *(summary.stage_title(judge, key) for key in stages)], rows),
    )


def _first_time(request: Request) -> Panel:
    project, judge = request.project, judge_of(request)
    by_stage = statistics.first_time_passes(project)
    rows = []
    for key in (key for key in (*judge.stages, "") if key in by_stage.index):
        decided, first_time = map(int, by_stage.loc[key])
        passed, troubled = (list_url(Piece, project.pk, stage=f"{key}:{word}") for word in ("first-time", "troubled"))
        rows.append(
            [
                summary.stage_title(judge, key),
                _percent(first_time, decided),
                link(passed, first_time),
                link(troubled, decided - first_time),
            ]
        )
    title = _("First-time pass rate")
    if rows:
        title += f": {_percent(int(by_stage['first_time'].sum()), int(by_stage['decided'].sum()))}"
    columns = [_("Stage"), _("Rate"), _("Passed first time"), _("Had a nonconformance")]
    return Panel(title, table(columns, rows, empty=_("No stage is finished yet.")))


def _failing_rules(request: Request, counts: Any) -> Panel:
    project, rules = request.project, judge_of(request).rules
    rows = [
        [
            link(url("dashboard", project.pk, rule=rule) + "#charts", rules[rule].title),
            link(list_url(Reading, project.pk, rule=rule, verdict__exact=Verdict.FAIL), failed),
            link(list_url(Reading, project.pk, rule=rule), judged),
        ]
        for rule, judged, failed in counts[counts["failed"] > 0].head(LISTED_RULES).itertuples()
    ]
    return Panel(
        _("Rules that fail most"), table([_("Check"), _("Failed"), _("Readings")], rows, empty=_("Nothing has failed."))
    )


def _ages(project: Project) -> Panel:
    figures = []
    for (youngest, oldest), count in zip(
        statistics.AGE_BANDS_DAYS, statistics.nonconformance_ages(project), strict=True
    ):
        label = (
            _("{first}–{last} days").format(first=youngest, last=oldest)
            if oldest
            else _("{first} days or more").format(first=youngest)
        )
        bounds = {name: moment.isoformat() for name, moment in statistics.age_filter(project, youngest, oldest).items()}
        address = list_url(Nonconformance, project.pk, state__exact=Nonconformance.State.OPEN, **bounds)
        figures.append(("" if not count else "bad" if youngest > 14 else "doubt", count, label, address))
    return Panel(_("Age of open nonconformances"), tiles(figures))


def _welders(project: Project) -> Any:
    rows = [
        [
            link(list_url(Weld, project.pk, welder__iexact=each.name), each.name or _("Not named")),
            *(each.examined, each.rejected),
            *(
                f"{decimal_text(share)} %" if share is not None else ""
                for share in (each.rejected_percent, each.repaired_percent)
            ),
        ]
        for each in (summarise_testing(project).welders if Weld.objects.filter(project=project).exists() else ())
    ]
    columns = [_("Welder"), _("Welds examined"), _("Rejected"), _("Share of welds"), _("Share of length repaired")]
    return rows and Panel(_("Repair rate by welder"), table(columns, rows))


def _charts(request: Request, counts: Any) -> Any:
    project, rules = request.project, judge_of(request).rules
    measured = [key for key in counts.index if rules[key].kind != "choice"]
    if not measured:
        return None
    rule = rules[request.GET["rule"] if request.GET.get("rule") in measured else measured[0]]
    form = forms.Form(initial={"rule": rule.id})
    form.fields["rule"] = forms.ChoiceField(
        label=_("Check"),
        choices=sorted(((key, str(rules[key].title)) for key in measured), key=lambda choice: choice[1]),
    )
    body = [form_block(request, form, _("Show"), action="#charts", method="get")]
    if series := statistics.series_of(project, rule.id):
        unit = _("% of each piece's limit") if series.relative else local(rule.unit)
        drift = {
            1: _("The last {count} readings have each risen. Check the jig."),
            -1: _("The last {count} readings have each fallen. Check the jig."),
        }
        body.append(notice("doubt", drift[series.drift].format(count=statistics.RUN_LENGTH)) if series.drift else "")
        spread = charts.histogram(
            series, unit, lambda ids: list_url(Reading, project.pk, id__in=",".join(map(str, ids)))
        )
        body.append(format_html('<div class="sw-pair">{}{}</div>', spread, charts.run_chart(series, unit)))
        body.append(small(_("The latest readings: {count}.").format(count=len(series.readings))))
    return format_html('<div id="charts">{}</div>', Panel(_("Readings against their limits"), joined(*body)))


def _plan(request: Request) -> Any:
    sections, pieces = [(str(pk), name) for pk, name in section_choices(request)], summary.live_pieces(request.project)
    chosen = request.GET.get("section") if request.GET.get("section") in dict(sections) else None
    if not (drawn := plan_view(pieces.filter(section=int(chosen)) if chosen else pieces)) and not chosen:
        return None
    form = forms.Form(initial={"section": chosen})
    form.fields["section"] = forms.ChoiceField(label=_("Section"), choices=[NO_CHOICE, *sections], required=False)
    return Panel(_("Plan"), joined(drawn, sections and form_block(request, form, _("Show"), method="get")))


@project_page("dashboard/", "dashboard")
def dashboard(request: Request, project: Project) -> HttpResponse:
    counts = statistics.rule_counts(project)
    rates = format_html('<div class="sw-pair">{}{}</div>', _first_time(request), _failing_rules(request, counts))
    blocks = [_plan(request), _progress(request), rates, _ages(project), _charts(request, counts), _welders(project)]
    return show(request, _("Dashboard"), blocks, styles=["inspections/dashboard.css"])

"""The first page: where the project stands, what failed and what waits."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, button, joined, link, list_url, notice, table, tiles, tone, unbroken, url
from inspections.admin.lists import judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, current_project, may, project_page, show
from inspections.models.members import Piece, Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.models.readings import Reading, Standing, Verdict
from inspections.registry import Registry
from inspections.services import access, summary, terms
from inspections.services.nonconformances.deviations import describe
from inspections.services.tallies import tallies_of

LISTED_FAILURES = 8
_SHOWN = (Status.PASSED, Status.FAILED, Status.UNDECIDED, Status.INCOMPLETE, Status.NOT_STARTED)

menu.add(0)(MenuItem("work", gettext_lazy("Overview"), "monitoring", "overview"))
panels = Registry[Callable[[Request], Any]]()
# Each gives lines for "What waits": a count, what it counts, and where to settle it. Zeros are left out.
waiting = Registry[Callable[[Request], Iterator[tuple[int, str, str]]]]()


def front_page(request: Any) -> HttpResponse:
    project = current_project(request)
    return overview(request, project) if project else redirect(url("projects"))


@project_page("", "overview")
def overview(request: Request, project: Project) -> HttpResponse:
    buttons = [
        may(request, access.RECORDERS | access.PLANNERS) and button(url("import", project.pk), _("Import a file")),
        button(url("sheet", project.pk), _("Measurement sheet")),
        button(url("report", project.pk), _("Acceptance workbook"), primary=True),
    ]
    return show(request, str(project), (panel(request) for panel in panels), buttons=buttons)


@panels.add(0)
def _state(request: Request) -> Any:
    project = request.project
    counts = summary.piece_counts(project)
    if not counts:
        begin = _("This project has no pieces yet. Import an IFC model, NC1 files or a member list to begin.")
        return notice("busy", begin, link(url("settings", project.pk), _("Add the people and the parties who sign")))
    conclusion = summary.conclusion(project, judge_of(request))
    figures = [
        (status, counts[status], status.label, list_url(Piece, project.pk, status__exact=status)) for status in _SHOWN
    ]
    return joined(notice(conclusion.status, conclusion.text, *conclusion.reservations), tiles(figures))


def status_bar(counts: Counter[str]) -> str:
    parts = ((tone(status), counts[status], status.label) for status in _SHOWN if counts[status])
    return format_html(
        '<div class="sw-bar">{}</div>', format_html_join("", '<i class="sw-{}" style="flex:{}" title="{}"></i>', parts)
    )


@panels.add(10)
def _stages(request: Request) -> Any:
    project = request.project
    rows = [
        [
            stage.title,
            status_bar(stage.counts),
            *(
                link(list_url(Piece, project.pk, stage=f"{stage.key}:{s}"), stage.counts[s]) if stage.counts[s] else "·"
                for s in _SHOWN
            ),
        ]
        for stage in summary.stage_counts(project, judge_of(request))
    ]
    return rows and Panel(_("Progress by stage"), table([_("Stage"), "", *(status.label for status in _SHOWN)], rows))


@panels.add(20)
def _failures(request: Request) -> Any:
    project = request.project
    still_open = Nonconformance.objects.filter(project=project, state=Nonconformance.State.OPEN, piece__removed=False)
    latest = list(still_open.select_related("piece").order_by("-number")[:LISTED_FAILURES])
    deviations = describe(latest)
    rows = [
        [
            link(url("nonconformance", each.pk), unbroken(each)),
            link(url("piece", each.piece_id), each.piece),
            joined(deviations[each.pk].title, each.item, by=" · "),
            deviations[each.pk].text,
            each.opened_at,
        ]
        for each in latest
    ]
    columns = [_("Number"), _("Piece"), _("Check"), _("Finding"), _("Opened")]
    everything = rows and button(list_url(Piece, project.pk, status__exact=Status.FAILED), _("All pieces on hold"))
    return Panel(_("What failed"), table(columns, rows, empty=_("Nothing is on hold.")), [everything])


@panels.add(30)
def _waiting(request: Request) -> Any:
    rows = [[count, link(address, text)] for source in waiting for count, text, address in source(request) if count]
    return Panel(_("What waits"), table([_("Count"), _("What")], rows, empty=_("Nothing waits for a decision.")))


@waiting.add(10)
def _readings_that_wait(request: Request) -> Iterator[tuple[int, str, str]]:
    project = request.project
    counts = tallies_of(project).readings.items()
    undecided = list_url(Reading, project.pk, verdict__exact=Verdict.UNDECIDED)
    yield sum(n for key, n in counts if key.verdict == Verdict.UNDECIDED), _("Undecided readings"), undecided
    stale = list_url(Reading, project.pk, standing=Standing.STALE)
    yield (
        sum(n for key, n in counts if key.standing == Standing.STALE),
        _("Readings made stale by a change to their piece"),
        stale,
    )
    unconfirmed = summary.unconfirmed_rules(project, judge_of(request))
    yield len(unconfirmed), _("Provisional limits in use, to confirm"), url("limits", project.pk, show="in-use")
    yield len(terms.unmapped_grades(project)), _("Steel grades to map to a class"), url("settings", project.pk)

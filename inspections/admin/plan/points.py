"""The plan, one point of it with its pieces, and releases and waivers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import overview, piece_page
from inspections.admin.blocks import Panel, badge, button, joined, link, list_url, notice, pairs, shown, table, url
from inspections.admin.lists import ProjectList, judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_block, form_page, may, project_page, show
from inspections.admin.selection import SelectionForm, asked_section, links_to, section_field
from inspections.models.members import Piece
from inspections.models.plan import OWN_QC, PARTIES, PlanPoint, Release
from inspections.models.projects import Project
from inspections.services import access, bulk, summary
from inspections.services.acts.scope import Link, select_pieces
from inspections.services.plan import points, releases, reviews
from inspections.services.plan.holds import LACKING, STATES, TONES, Holds
from tolerances import library
from tolerances.engine.plan import Point

menu.add(60)(MenuItem("work", gettext_lazy("Plan and hold points"), "front_hand", "plan"))
LATEST_PIECES = 300
_POINT_TONES = {"hold": "fail", "witness": "undecided", "review": "incomplete"}


def _title(request: Request, stage: str) -> str:
    return summary.stage_title(judge_of(request), stage)


def _kind_badge(point: Point) -> str:
    return badge(_POINT_TONES.get(point.point, ""), PlanPoint.Kind(point.point).label)


def _holds_back(request: Request, point: Point) -> str:
    return ", ".join(_title(request, stage) for stage in point.holds) if point.point == "hold" else ""


def _asked_point(request: Request, holds: Holds) -> Point | None:
    stage = request.GET.get("stage")
    if stage and stage not in holds.plan:
        raise Http404
    return holds.plan[stage] if stage else None


@project_page("plan/", "plan")
def plan_page(request: Request, project: Project) -> HttpResponse:
    holds, manages = Holds(project, judge_of(request)), may(request, access.MANAGERS)
    counts = Counter((gate.point.stage, gate.state) for gate in holds.gates(summary.live_pieces(project)))
    rows = [
        [
            link(url("point", project.pk, stage=stage), _title(request, stage))
            if point in holds.points
            else _title(request, stage),
            *(_kind_badge(point), PARTIES[point.party], _holds_back(request, point), point.clause),
            joined(
                *(
                    badge(TONES[state], f"{label}: {counts[stage, state]}")
                    for state, label in STATES.items()
                    if counts[stage, state]
                )
            ),
            button(url("point-edit", project.pk, stage=stage), _("Change")) if manages else "",
        ]
        for stage, point in holds.plan.items()
    ]
    columns = [_("Stage"), _("Point"), _("Party"), _("Holds back"), _("Clause"), _("Pieces"), ""]
    changes = [
        [
            *(each.history_date, _title(request, each.stage), each.get_point_display(), each.get_party_display()),
            *(each.reason, access.name_of(each.history_user)),
        ]
        for each in PlanPoint.history.filter(project=project).select_related("history_user")
    ]
    changed = table([_("When"), _("Stage"), _("Point"), _("Party"), _("Reason"), _("By")], changes)
    buttons = [
        button(url("sampling", project.pk), _("Trial assembly")),
        button(list_url(Release, project.pk), _("Releases and waivers")),
    ]
    blocks = [Panel("", table(columns, rows)), changes and Panel(_("Changes to the plan"), changed)]
    return show(request, _("Inspection and test plan"), blocks, buttons=buttons)


@project_page("plan/change/", "point-edit", access.MANAGERS)
def edit_point(request: Request, project: Project) -> HttpResponse:
    holds = Holds(project, judge_of(request))
    if not (point := _asked_point(request, holds)):
        return redirect(url("plan", project.pk))
    later = [(key, _title(request, key)) for key in points.stages_after(holds.judge, holds.plan, point.stage)]
    form = bound(request, forms.Form, initial={"point": point.point, "party": point.party, "holds": point.holds})
    form.fields |= {
        "point": forms.ChoiceField(label=_("Point"), choices=PlanPoint.Kind),
        "party": forms.ChoiceField(label=_("Party"), choices=PARTIES),
        "holds": forms.MultipleChoiceField(
            label=_("As a hold point, it holds back"),
            choices=later,
            required=False,
            widget=forms.CheckboxSelectMultiple,
        ),
        "reason": forms.CharField(label=_("Reason")),
    }

    def save(data: dict[str, Any]) -> str:
        points.set_point(user=request.user, project=project, stage=point.stage, **data)
        return url("plan", project.pk)

    return form_page(request, _title(request, point.stage), form, save)


def _how_it_clears(point: Point) -> str:
    if point.point == "witness":
        return _("The party is invited to attend, and records here that it did. Work need not wait.")
    if point.party != OWN_QC:
        return _("The next work waits until this stage has passed and the party has released it.")
    if point.needs_act:
        return _("The next work waits until an issued act or a filed certificate covers the piece.")
    return _(
        "The next work waits until this stage's checklist has passed. With no checklist, a QA manager releases it."
    )


@project_page("plan/point/", "point")
def point_page(request: Request, project: Project) -> HttpResponse:
    holds, section = Holds(project, judge_of(request)), asked_section(request)
    if not (point := _asked_point(request, holds)):
        return redirect(url("plan", project.pk))
    groups = defaultdict(list)
    for gate in holds.gates(select_pieces(project, section)):
        if gate.point == point:
            late = gate.state == "out-of-order" and gate.cleared_at
            cause = _("It was cleared only after the next work began.") if late else LACKING.get(gate.lacking, "")
            groups[gate.state, str(cause)].append(Link(gate.name, "piece", (gate.piece_id,)))
    rows = [
        [badge(TONES[state], label), len(links), cause, links_to(links)]
        for state, label in STATES.items()
        for (found, cause), links in groups.items()
        if found == state
    ]
    query = {"stage": point.stage} | ({"section": section.pk} if section else {})
    chooser = forms.Form(initial=query)
    chooser.fields |= {"stage": forms.CharField(widget=forms.HiddenInput), "section": section_field(project)}
    details = [
        (_("Party"), PARTIES[point.party]),
        (_("Holds back"), _holds_back(request, point)),
        (_("Clause"), point.clause),
    ]
    empty = _("This point applies to no piece here.")
    blocks = [
        notice("busy", _how_it_clears(point)),
        Panel("", joined(pairs(details), form_block(request, chooser, _("Show"), method="get"))),
        Panel("", table([_("Status"), _("Count"), _("Why"), _("Pieces")], rows, empty=empty)),
    ]
    buttons = _actions(request, point, query) if rows else []
    if may(request, access.MANAGERS) and releases.in_force(select_pieces(project, section), point.stage).exists():
        buttons.insert(0, button(url("release-withdraw", project.pk, **query), _("Withdraw")))
    return show(request, _title(request, point.stage), blocks, buttons=buttons, status=_kind_badge(point))


def _actions(request: Request, point: Point, query: dict[str, Any]) -> list[Any]:
    project, word = request.project, _("Release") if point.point == "hold" else _("Record attendance")
    return [
        may(request, access.MANAGERS) and button(url("waive", project.pk, **query), _("Waive")),
        releases.may_release(request.user, project, point) and button(url("release", project.pk, **query), word),
    ]


@project_page("plan/release/", "release")
def release_page(request: Request, project: Project) -> HttpResponse:
    holds = Holds(project, judge_of(request))
    if not (point := _asked_point(request, holds)):
        return redirect(url("plan", project.pk))
    if not releases.may_release(request.user, project, point):
        raise PermissionDenied
    form = bound(request, SelectionForm, project, initial=request.GET.dict())
    form.fields["note"] = forms.CharField(label=_("Note"), required=False)
    form.fields["only_ready"] = forms.BooleanField(label=_("Leave out the pieces that are not ready"), required=False)

    def save(data: dict[str, Any]) -> str:
        chosen = {"stage": point.stage, "pieces": form.pieces(), "only_ready": data["only_ready"]}
        count = releases.release(user=request.user, project=project, note=data["note"], **chosen)
        messages.success(request, _("Pieces released: {count}.").format(count=count))
        return _back(project, point, data)

    title = _("Release past “{stage}”").format(stage=_title(request, point.stage))
    advice = notice("busy", _("You give the word of: {party}.").format(party=PARTIES[point.party]))
    return form_page(request, title, form, save, submit=_("Release"), before=[advice])


def _back(project: Project, point: Point, data: dict[str, Any]) -> str:
    return url("point", project.pk, stage=point.stage, section=data["section"].pk if data["section"] else "")


@project_page("plan/waive/", "waive", access.MANAGERS)
def waive_page(request: Request, project: Project) -> HttpResponse:
    if not (point := _asked_point(request, Holds(project, judge_of(request)))):
        return redirect(url("plan", project.pk))
    form = bound(request, SelectionForm, project, initial=request.GET.dict())
    form.fields["note"] = forms.CharField(label=_("Reason"), widget=forms.Textarea(attrs={"rows": 3}))

    def save(data: dict[str, Any]) -> str:
        chosen = {"stage": point.stage, "pieces": form.pieces(), "reason": data["note"]}
        count = releases.waive(user=request.user, project=project, **chosen)
        messages.success(request, _("Pieces waived: {count}.").format(count=count))
        return _back(project, point, data)

    title = _("Waive “{stage}”").format(stage=_title(request, point.stage))
    advice = _("A waiver lets the next work go ahead and is printed on the acts. It passes nothing that failed.")
    return form_page(request, title, form, save, submit=_("Waive"), before=[notice("doubt", advice)])


@project_page("plan/withdraw/", "release-withdraw", access.MANAGERS)
def withdraw_page(request: Request, project: Project) -> HttpResponse:
    if not (point := _asked_point(request, Holds(project, judge_of(request)))):
        return redirect(url("plan", project.pk))
    form = bound(request, SelectionForm, project, initial=request.GET.dict())
    kinds = [("waiver", _("Waivers")), ("release", _("Releases"))]
    form.fields["what"] = forms.ChoiceField(label=_("What"), choices=kinds)
    form.fields["reason"] = forms.CharField(label=_("Reason"), widget=forms.Textarea(attrs={"rows": 3}))

    def save(data: dict[str, Any]) -> str:
        chosen = {"stage": point.stage, "pieces": form.pieces(), "waiver": data["what"] == "waiver"}
        count = releases.withdraw(user=request.user, project=project, reason=data["reason"], **chosen)
        messages.success(request, _("Withdrawn for pieces: {count}.").format(count=count))
        return _back(project, point, data)

    title = _("Withdraw releases or waivers at “{stage}”").format(stage=_title(request, point.stage))
    advice = _("They stay on record, but count as never given. An issued act that rested on one is superseded.")
    return form_page(request, title, form, save, submit=_("Withdraw"), before=[notice("doubt", advice)])


@admin.register(Release)
class ReleaseList(ProjectList):
    list_display = ["piece", "stage_title", "party", "waiver", "note", "who", "given_at", "withdrawn"]
    list_select_related = ["piece", "given_by", "withdrawal__made_by"]
    list_filter = ["waiver", "party"]
    search_fields = ["piece__mark", "note"]
    ordering = ["-pk"]

    @admin.display(description=gettext_lazy("stage"), ordering="stage")
    def stage_title(self, release: Release) -> str:
        stage = library.standard_judge().stages.get(release.stage)
        return str(stage.title) if stage else release.stage

    @admin.display(description=gettext_lazy("By"), ordering="given_by")
    def who(self, release: Release) -> str:
        return access.name_of(release.given_by)

    @admin.display(description=gettext_lazy("withdrawn"))
    def withdrawn(self, release: Release) -> str:
        if not (taken := getattr(release, "withdrawal", None)):
            return ""
        return joined(access.name_of(taken.made_by), shown(taken.made_at), taken.reason, by=", ")


@piece_page.panels.add(22)
def _piece_points(request: Request, piece: Piece) -> Any:
    gates = list(Holds(piece.project, judge_of(request)).gates(Piece.objects.filter(pk=piece.pk)))
    words = defaultdict(list)
    for each in Release.objects.filter(piece=piece, withdrawal=None).select_related("given_by").order_by("pk"):
        what = _("Waived") if each.waiver else _("Released")
        words[each.stage].append(joined(what, access.name_of(each.given_by), shown(each.given_at), each.note, by=", "))
    rows = [
        [
            link(url("point", piece.project_id, stage=gate.point.stage), _title(request, gate.point.stage)),
            *(_kind_badge(gate.point), PARTIES[gate.point.party], badge(TONES[gate.state], STATES[gate.state])),
            joined(LACKING.get(gate.lacking), *words[gate.point.stage], by="; "),
        ]
        for gate in gates
    ]
    return rows and Panel(_("Hold and witness points"), table([_("Stage"), "", _("Party"), _("Status"), ""], rows))


@overview.waiting.add(60)
def _plan_waits(request: Request) -> Iterator[tuple[int, str, str]]:
    """The first page must open at once in a project of any size, so it looks only at the latest work."""
    project = request.project
    changed = Piece.objects.filter(project=project, removed=False).order_by("-change_no")
    ids = list(changed.values_list("pk", flat=True)[: LATEST_PIECES + 1])
    among = (
        " " + _("(among the {count} pieces last changed)").format(count=LATEST_PIECES) if ids[LATEST_PIECES:] else ""
    )
    gates = Holds(project, judge_of(request)).gates(Piece.objects.filter(pk__in=bulk.ids(ids[:LATEST_PIECES])))
    late = {gate.piece_id for gate in gates if gate.state == "out-of-order"}
    yield len(late), _("Pieces with work out of order") + among, url("plan", project.pk)
    unreviewed = reviews.unreviewed(project, ids[:LATEST_PIECES])
    yield unreviewed.count(), _("Inspections to review") + among, url("review", project.pk)
    returned = url("review", project.pk, show="returned")
    yield reviews.returned(project).count(), _("Inspections returned to their inspector"), returned

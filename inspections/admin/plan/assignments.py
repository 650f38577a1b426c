"""Who is to inspect what, and by when."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import overview, piece_page
from inspections.admin.blocks import Panel, button, link, list_url, shown, table, url
from inspections.admin.forms import DateInput
from inspections.admin.lists import ProjectList, judge_of, own_values_filter
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, project_page
from inspections.admin.selection import SelectionForm
from inspections.models.members import Piece
from inspections.models.plan import Assignment
from inspections.models.projects import Project
from inspections.services import access, summary
from inspections.services.plan import assignments, points

menu.add(61)(MenuItem("work", gettext_lazy("Assignments"), "assignment_ind", Assignment))


def _work(request: Request, stage: str) -> str:
    return summary.stage_title(judge_of(request), stage) if stage else _("Every stage")


def _inspectors(request: Request) -> list[tuple[int, str]]:
    return [(person.pk, access.name_of(person)) for person in access.people_of(request.project, access.RECORDERS)]


class DoneFilter(admin.SimpleListFilter):
    title = gettext_lazy("state")
    parameter_name = "state"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        return [("overdue", _("Overdue")), ("done", _("Done"))]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        still_open = assignments.open_assignments(request.project).values("pk")
        if self.value() == "done":
            return queryset.exclude(pk__in=still_open)
        return queryset.filter(pk__in=still_open, **({"due__lt": timezone.localdate()} if self.value() else {}))


@admin.register(Assignment)
class AssignmentList(ProjectList):
    list_display = ["what", "work", "who", "deadline", "note"]
    list_select_related = ["piece", "inspector"]
    list_filter = [DoneFilter, own_values_filter("inspector", gettext_lazy("inspector"), _inspectors)]
    search_fields = ["piece__mark", "note"]
    ordering = ["due", "pk"]
    actions = ["withdraw"]

    def buttons(self, request: Request) -> list[Any]:
        return [may(request, access.MANAGERS) and button(url("assign", request.project.pk), _("Assign work"))]

    def get_actions(self, request: Any) -> Any:
        return super().get_actions(request) if may(request, access.MANAGERS) else {}

    def get_changelist_instance(self, request: Any) -> Any:
        changelist = super().get_changelist_instance(request)
        for assignment in changelist.result_list:
            assignment.work = _work(request, assignment.stage)
        return changelist

    @admin.action(description=gettext_lazy("Withdraw these assignments"))
    def withdraw(self, request: Request, queryset: QuerySet) -> None:
        count = assignments.unassign(user=request.user, project=request.project, assignments=queryset)
        messages.success(request, _("Assignments withdrawn: {count}.").format(count=count))

    @admin.display(description=gettext_lazy("piece"), ordering="piece__mark_key")
    def what(self, assignment: Assignment) -> str:
        return link(url("piece", assignment.piece_id), assignment.piece)

    @admin.display(description=gettext_lazy("stage"), ordering="stage")
    def work(self, assignment: Any) -> str:
        return assignment.work

    @admin.display(description=gettext_lazy("inspector"), ordering="inspector")
    def who(self, assignment: Assignment) -> str:
        return access.name_of(assignment.inspector)

    @admin.display(description=gettext_lazy("due"), ordering="due")
    def deadline(self, assignment: Assignment) -> str:
        return shown(assignment.due)


@project_page("plan/assign/", "assign", access.MANAGERS)
def assign_page(request: Request, project: Project) -> HttpResponse:
    stages = ["", *points.plan_of(project, judge_of(request))]
    form = bound(request, SelectionForm, project, initial=request.GET.dict())
    form.fields |= {
        "stage": forms.ChoiceField(
            label=_("Stage"), choices=[(stage, _work(request, stage)) for stage in stages], required=False
        ),
        "inspector": forms.TypedChoiceField(label=_("Inspector"), choices=_inspectors(request), coerce=int),
        "due": forms.DateField(label=_("Due"), widget=DateInput, required=False),
        "note": forms.CharField(label=_("Note"), max_length=300, required=False),
    }

    def save(data: dict[str, Any]) -> str:
        pieces = assignments.with_stage(project, form.pieces(), data["stage"], optional_too=bool(data["marks"]))
        count = assignments.assign(
            user=request.user,
            project=project,
            piece_ids=list(pieces.values_list("pk", flat=True)),
            inspector=access.people_of(project).get(pk=data["inspector"]),
            **{name: data[name] for name in ("stage", "due", "note")},
        )
        messages.success(request, _("Pieces assigned: {count}.").format(count=count))
        return list_url(Assignment, project.pk)

    return form_page(request, _("Assign work"), form, save, submit=_("Assign"))


@piece_page.panels.add(23)
def _piece_assignments(request: Request, piece: Piece) -> Any:
    found = assignments.open_assignments(piece.project).filter(piece=piece).select_related("inspector")
    rows = [[_work(request, each.stage), access.name_of(each.inspector), each.due, each.note] for each in found]
    return rows and Panel(_("Assignments"), table([_("Stage"), _("Inspector"), _("Due"), _("Note")], rows))


@overview.waiting.add(62)
def _work_that_waits(request: Request) -> Iterator[tuple[int, str, str]]:
    project = request.project
    overdue = assignments.open_assignments(project).filter(due__lt=timezone.localdate())
    yield overdue.count(), _("Overdue assignments"), list_url(Assignment, project.pk, state="overdue")

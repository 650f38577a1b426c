"""The list of pieces, and the forms that add and change them."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import badge, button, list_url, url
from inspections.admin.forms import fact_field, titled
from inspections.admin.lists import ProjectList, judge_of, own_values_filter
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, project_page, record_page
from inspections.models.members import Piece, Progress, Section, Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.services import access, members, reports, rulebooks
from inspections.services.checklist_book import ChecklistBook
from tolerances import library
from tolerances.engine.spelling import mark_key

menu.add(10)(MenuItem("work", gettext_lazy("Pieces"), "view_in_ar", Piece))


def kinds_in_use(request: Request) -> dict[str, Any]:
    books = judge_of(request).rulebooks
    return {
        key: kind for book in rulebooks.rulebooks_in_use(request.project) for key, kind in books[book].kinds.items()
    }


def stages_in_use(request: Request) -> dict[str, Any]:
    judge = judge_of(request)
    used = {key for book in rulebooks.rulebooks_in_use(request.project) for key in judge.rulebooks[book].stages}
    return {key: stage for key, stage in judge.stages.items() if key in used}


def section_choices(request: Request) -> Any:
    return Section.objects.filter(project=request.project).values_list("pk", "name")


class StageFilter(admin.SimpleListFilter):
    """`erection:failed`, or `:first-time` and `:troubled` for the pass rate. The overview and dashboard link here."""

    title = gettext_lazy("stage")
    parameter_name = "stage"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        self.checklists = ChecklistBook(request.project)
        stages = {checklist.stage for checklist in self.checklists.current.values() if checklist.required}
        return [
            (f"{key}:{status}", f"{stage.title}: {status.label}")
            for key, stage in judge_of(request).stages.items()
            for status in (Status.NOT_STARTED, Status.FAILED)
            if key in stages
        ]

    def has_output(self) -> bool:
        return True

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        if not (value := self.value()):
            return queryset
        stage, _colon, status = value.rpartition(":")
        begun = Progress.objects.filter(project=request.project, stage=stage)
        troubles = Nonconformance.objects.filter(project=request.project, stage=stage)
        troubled = troubles.exclude(state=Nonconformance.State.WITHDRAWN).values("piece")
        if status == "troubled":
            return queryset.filter(pk__in=troubled)
        if status == "first-time":
            return queryset.filter(pk__in=begun.filter(status=Status.PASSED).values("piece")).exclude(pk__in=troubled)
        if status != Status.NOT_STARTED:
            return queryset.filter(pk__in=begun.filter(status=status).values("piece"))
        due = (each for each in self.checklists.current.values() if each.required and each.stage == stage)
        return queryset.filter(kind__in={kind for each in due for kind in each.kinds}).exclude(
            pk__in=begun.values("piece")
        )


class RemovedFilter(admin.SimpleListFilter):
    title = gettext_lazy("removed")
    parameter_name = "removed"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", _("Only removed pieces"))]

    def queryset(self, request: Any, queryset: QuerySet) -> QuerySet:
        return queryset.filter(removed=self.value() == "yes")


@admin.register(Piece)
class PieceList(ProjectList):
    page = "piece"
    list_display = ["name", "kind_title", "section", "profile", "steel", "length", "heat", "state"]
    list_select_related = ["section"]
    search_fields = ["mark", "profile", "heat", "=guid"]
    list_filter = [
        "status",
        own_values_filter("section", gettext_lazy("section"), section_choices),
        own_values_filter("kind", gettext_lazy("kind"), lambda request: titled(kinds_in_use(request))),
        StageFilter,
        RemovedFilter,
    ]
    actions = ["measurement_sheet"]

    def buttons(self, request: Request) -> list[Any]:
        return [may(request, access.PLANNERS) and button(url("piece-add", request.project.pk), _("Add pieces"))]

    def get_search_results(self, request: Any, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        # A whole mark means that mark, not K10 for K1, and is found by the index.
        if search_term and (whole := queryset.filter(mark_key=mark_key(search_term))).exists():
            return whole, False
        mark, _slash, number = search_term.rpartition("/")
        if (
            mark
            and number.isdecimal()
            and (exact := queryset.filter(mark_key__iexact=mark_key(mark), number=number[:6]))
        ):
            return exact, False
        found, _duplicates = super().get_search_results(request, queryset, search_term)
        return found | queryset.filter(mark_key__icontains=mark_key(search_term)) if search_term else found, False

    @admin.action(description=gettext_lazy("Measurement sheet for these pieces"))
    def measurement_sheet(self, request: Request, queryset: QuerySet) -> HttpResponse:
        options = {"selection": {"pieces": list(queryset.values_list("pk", flat=True))}}
        return redirect(
            url(
                "job",
                reports.start_report(user=request.user, project=request.project, kind="sheet", options=options).pk,
            )
        )

    @admin.display(description=gettext_lazy("piece"), ordering="mark_key")
    def name(self, piece: Piece) -> str:
        return str(piece)

    @admin.display(description=gettext_lazy("kind"), ordering="kind")
    def kind_title(self, piece: Piece) -> str:
        kind = library.standard_judge().kinds.get(piece.kind)
        return str(kind.title) if kind else piece.kind

    @admin.display(description=gettext_lazy("grade"))
    def steel(self, piece: Piece) -> str:
        return piece.grade

    @admin.display(description=gettext_lazy("length, mm"))
    def length(self, piece: Piece) -> str:
        return piece.length_mm

    @admin.display(description=gettext_lazy("status"), ordering="status")
    def state(self, piece: Piece) -> str:
        return badge(piece.status, piece.get_status_display())


class PieceForm(forms.Form):
    mark = forms.CharField(label=gettext_lazy("Mark"), max_length=60)
    kind = forms.ChoiceField(label=gettext_lazy("Kind"))
    section = forms.CharField(label=gettext_lazy("Section"), max_length=100, required=False)
    profile = forms.CharField(label=gettext_lazy("Profile"), max_length=100, required=False)
    heat = forms.CharField(label=gettext_lazy("Heat"), max_length=60, required=False)

    def __init__(self, request: Request, fact_names: list[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["kind"].choices = titled(kinds_in_use(request))  # type: ignore[attr-defined]
        self.fact_names = [name for name in dict.fromkeys(fact_names) if name not in self.fields]
        self.fields.update({name: fact_field(judge_of(request).facts[name]) for name in self.fact_names})

    def values(self) -> dict[str, Any]:
        facts = {name: self.cleaned_data[name] for name in self.fact_names}
        return {name: self.cleaned_data[name] for name in self.base_fields} | {"facts": facts}


@project_page("pieces/new/", "piece-add", access.PLANNERS)
def add_pieces(request: Request, project: Project) -> HttpResponse:
    form = bound(request, PieceForm, request, ["length_mm", "steel"])
    form.fields["quantity"] = forms.IntegerField(label=_("Quantity"), min_value=1, max_value=1000, initial=1)

    def save(data: dict[str, Any]) -> str:
        pieces = [members.NewPiece(**form.values()) for _each in range(data["quantity"])]
        ids = members.add_pieces(user=request.user, project=project, pieces=pieces)
        return url("piece", ids[0]) if len(ids) == 1 else list_url(Piece, project.pk, q=data["mark"])

    return form_page(request, _("Add pieces"), form, save)


@record_page(Piece, "pieces/<int:pk>/edit/", "piece-edit", access.PLANNERS)
def edit_piece(request: Request, piece: Piece) -> HttpResponse:
    initial = forms.model_to_dict(piece) | piece.facts | {"section": str(piece.section or "")}
    form = bound(
        request, PieceForm, request, [*judge_of(request).kinds[piece.kind].facts, *piece.facts], initial=initial
    )
    form.fields["removed"] = forms.BooleanField(label=_("Removed from the structure; its records stay"), required=False)
    form.fields["whole_mark"] = forms.BooleanField(
        label=_("Give the changed facts to every piece of this mark"), required=False
    )
    form.fields["reason"] = forms.CharField(label=_("Reason"), max_length=100)

    def save(data: dict[str, Any]) -> str:
        shared = [name for name in form.fact_names if name in form.changed_data and data["whole_mark"]]
        values = form.values() | {"removed": data["removed"]}
        if stale := members.change_piece(
            user=request.user, piece=piece, values=values, facts_for_mark=shared, reason=data["reason"]
        ):
            messages.warning(
                request, _("Readings that rested on the old data and are now stale: {count}.").format(count=stale)
            )
        return url("piece", piece.pk)

    return form_page(request, _("Change {piece}").format(piece=piece), form, save)

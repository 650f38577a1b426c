"""The base of every list: one project's records, to search and filter. Changes are made on pages, through services."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin

from inspections.admin.blocks import url
from inspections.admin.pages import Request, asked_id, current_project, enter
from inspections.admin.paging import ShortCountPaginator
from inspections.services import access
from inspections.services.judges import judge_for
from tolerances.engine.judging import Judge


def judge_of(request: Any) -> Judge:
    """The current project's judge, built once a request."""
    if not hasattr(request, "judge"):
        request.judge = judge_for(request.project)
    return request.judge


class ProjectFilter(admin.SimpleListFilter):
    """Only switches projects: the list is always of one."""

    title = _("project")
    parameter_name = "project"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        self.current = str(request.project.pk)
        return [(str(pk), code) for pk, code in access.projects_of(request.user).values_list("pk", "code")]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset

    def choices(self, changelist: Any) -> Iterator[Any]:
        for key, code in self.lookup_choices:
            yield {"selected": key == self.current, "query_string": f"?project={key}", "display": code}


def own_values_filter(parameter: str, title: Any, choices: Any, lookup: str = "") -> type[admin.SimpleListFilter]:
    """A filter whose `choices(request)` come from the current project alone, as Django's related filters' do not."""

    class Filter(admin.SimpleListFilter):
        def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
            return [(str(key), label) for key, label in choices(request)]

        def has_output(self) -> bool:
            return bool(self.lookup_choices or self.value())

        def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
            if (value := self.value()) is None:
                return queryset
            return (
                queryset.filter(**{lookup or parameter: value})
                if value in dict(self.lookup_choices)
                else queryset.none()
            )

    Filter.title, Filter.parameter_name = title, parameter
    return Filter


class ProjectList(ModelAdmin):
    """`page` names the record's own page, if it has one. `buttons` go above the list."""

    page = ""
    actions: Any = None
    list_per_page = 50
    list_max_show_all = 0
    list_fullwidth = True
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    list_before_template = "inspections/list_buttons.html"

    def buttons(self, request: Request) -> list[Any]:
        return []

    def get_paginator(self, request: HttpRequest, queryset: Any, per_page: int, *args: Any, **kwargs: Any) -> Any:
        return ShortCountPaginator(queryset, per_page, request.GET.get("p", ""))

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [*super().get_list_filter(request), ProjectFilter]

    def get_list_display_links(self, request: HttpRequest, list_display: Any) -> Any:
        return super().get_list_display_links(request, list_display) if self.page else None

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).filter(project=current_project(request))

    def get_urls(self) -> list[URLPattern]:
        name, guarded = f"{self.opts.app_label}_{self.opts.model_name}", self.admin_site.admin_view
        return [
            path("", guarded(self.changelist_view), name=f"{name}_changelist"),
            path("<int:object_id>/change/", guarded(self.change_view), name=f"{name}_change"),
        ]

    def changelist_view(self, request: Any, extra_context: Any = None) -> Any:
        if request.GET.get("project"):
            if not (project := access.projects_of(request.user).filter(pk=asked_id(request, "project")).first()):
                raise Http404
            enter(request, project)
        if not current_project(request):
            return redirect("admin:index")
        return super().changelist_view(request, {"list_buttons": list(filter(None, self.buttons(request)))})

    def change_view(self, request: HttpRequest, object_id: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.page:
            raise Http404
        return redirect(url(self.page, object_id))

    def has_module_permission(self, request: HttpRequest) -> bool:
        return True

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

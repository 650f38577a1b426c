"""Declares admin pages. A page's decorator finds its project and checks the visitor's role before the view runs."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.admin.blocks import Panel, partial
from inspections.models.projects import Project
from inspections.services import access
from tolerances.errors import Problem, Refused

View = TypeVar("View", bound=Callable[..., HttpResponseBase])
Form = TypeVar("Form", bound=forms.BaseForm)
_SESSION_KEY = "project"


class Request(HttpRequest):
    """A request that has entered a project."""

    user: User
    project: Project
    roles: frozenset[str]


@dataclass(frozen=True)
class Page:
    route: str
    name: str
    view: Callable[..., Any]
    model: type[Model] | None = None  # whose id is in the route
    roles: Collection[str] = access.EVERYONE


PAGES: list[Page] = []


def enter(request: Any, project: Project) -> None:
    """Makes it the current project: the one that the sidebar and the lists show, in its time zone."""
    request.project, request.roles = project, access.roles_of(request.user, project)
    timezone.activate(project.zone)
    if request.session.get(_SESSION_KEY) != project.pk:
        request.session[_SESSION_KEY] = project.pk


def current_project(request: Any) -> Project | None:
    if not hasattr(request, "project"):
        mine = access.projects_of(request.user)
        if project := mine.filter(pk=request.session.get(_SESSION_KEY)).first() or mine.first():
            enter(request, project)
    return getattr(request, "project", None)


def may(request: Request, roles: Collection[str]) -> bool:
    return not request.roles.isdisjoint(roles)


def asked_id(request: HttpRequest, name: str) -> int:
    """The id in a parameter of the address; or 0, which no record has."""
    text = request.GET.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 19 else 0


def record_page(
    model: type[Model], route: str, name: str, roles: Collection[str] = access.EVERYONE
) -> Callable[[View], View]:
    """A page of one record, whose id is the route's `<int:pk>`. Another project's record does not exist."""

    def declare(view: View) -> View:
        def guarded(request: Request, pk: int, **rest: Any) -> HttpResponseBase:
            mine = access.projects_of(request.user)
            records = (
                model._default_manager.select_related("project").filter(project__in=mine)
                if model is not Project
                else mine
            )
            record: Any = get_object_or_404(records, pk=pk)
            enter(request, record if model is Project else record.project)
            if not may(request, roles):
                raise PermissionDenied
            return view(request, record, **rest)

        PAGES.append(Page(route, name, guarded, model, roles))
        return view

    return declare


def project_page(route: str, name: str, roles: Collection[str] = access.EVERYONE) -> Callable[[View], View]:
    return record_page(Project, f"projects/<int:pk>/{route}", name, roles)


def show(
    request: HttpRequest,
    title: Any,
    blocks: Iterable[Any],
    *,
    buttons: Sequence[Any] = (),
    status: Any = "",
    **more: Any,
) -> HttpResponse:
    """`scripts` and `styles` in `more` name static files; `refresh_s` reloads the page."""
    context = {
        "title": title,
        "blocks": list(filter(None, blocks)),
        "buttons": list(filter(None, buttons)),
        "status": status,
    }
    extras = {f"page_{key}": value for key, value in more.items()}
    return render(request, "inspections/page.html", admin.site.each_context(request) | context | extras)


def bound(request: HttpRequest, form_class: Callable[..., Form], *args: Any, **kwargs: Any) -> Form:
    posted = {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}
    return form_class(*args, **posted, **kwargs)


def _own_field(problem: Problem) -> str:
    return problem.column if problem.row is None else ""


def add_refusal(form: forms.BaseForm, refusal: Refused) -> None:
    """Each problem goes to its field. A form whose fields are not named as the service's columns has a `field_of`."""
    for problem in refusal.problems:
        if (name := getattr(form, "field_of", _own_field)(problem)) in form.fields:
            form.add_error(name, problem.cause)
        else:
            form.add_error(None, str(problem))


def form_block(
    request: HttpRequest, form: forms.BaseForm, submit: Any, *, action: str = "", method: str = "post"
) -> str:
    """A form with a layout of its own names its `template`."""
    context = {"form": form, "submit": submit, "action": action, "method": method}
    return partial(getattr(form, "template", "inspections/form.html"), context, request)


def form_page(
    request: HttpRequest,
    title: Any,
    form: forms.BaseForm,
    save: Callable[[dict[str, Any]], str | HttpResponse],
    *,
    submit: Any = None,
    before: Iterable[Any] = (),
    after: Iterable[Any] = (),
    done: str = "",
    **more: Any,
) -> HttpResponse:
    """`save` takes the cleaned data, calls a service and gives the next address. A refusal comes back on the form."""
    if form.is_bound and form.is_valid():
        try:
            outcome = save(form.cleaned_data)
        except Refused as refusal:
            add_refusal(form, refusal)
        else:
            if done:
                messages.success(request, done)
            return redirect(outcome) if isinstance(outcome, str) else outcome
    return show(request, title, [*before, Panel("", form_block(request, form, submit or _("Save"))), *after], **more)

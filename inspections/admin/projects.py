"""Projects and their set-up: particulars, people, parties and grades."""

from collections import defaultdict
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, link, notice, pairs, table, url
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import PAGES, Page, Request, bound, form_page, may, project_page, show
from inspections.models.projects import Membership, Party, Project, Role
from inspections.models.terms import GradeMapping
from inspections.services import access, projects, terms
from tolerances import library
from tolerances.errors import Refused

menu.add(10)(MenuItem("setup", gettext_lazy("Project and people"), "settings", "settings"))


_NO_ZONES = ("localtime", "Factory")


class ProjectForm(forms.ModelForm):
    time_zone = forms.ChoiceField(
        label=gettext_lazy("Time zone"),
        # A system also lists names such as "localtime", which a tablet's browser does not know.
        choices=lambda: [(zone, zone) for zone in sorted(available_timezones() | {"UTC"}) if zone not in _NO_ZONES],
        initial="UTC",
        help_text=gettext_lazy("Work is reported by the site's day."),
    )

    class Meta:
        model = Project
        fields = ["code", "name", "site", "time_zone", "language"]


class NewProjectForm(ProjectForm):
    standards = forms.MultipleChoiceField(
        label=gettext_lazy("Standards"),
        choices=lambda: [
            (book.id, f"{book.standard}: {book.title}") for book in library.rulebooks() if book.checklists
        ],
        initial=[library.STEEL],
        widget=forms.CheckboxSelectMultiple,
    )


def project_list(request: Request) -> HttpResponse:
    rows = [
        [link(url("overview", each.pk), each.code), each.name, each.site] for each in access.projects_of(request.user)
    ]
    body = table([_("Code"), _("Name"), _("Site")], rows, empty=_("You are in no project yet."))
    create = access.may_create_projects(request.user) and button(url("project-add"), _("New project"), primary=True)
    return show(request, _("All projects"), [Panel("", body)], buttons=[create])


def add_project(request: Request) -> HttpResponse:
    if not access.may_create_projects(request.user):
        raise PermissionDenied

    def save(data: dict[str, Any]) -> str:
        return url("overview", projects.create_project(user=request.user, **data).pk)

    return form_page(request, _("New project"), bound(request, NewProjectForm), save, submit=_("Create the project"))


PAGES += [Page("projects/", "projects", project_list), Page("projects/new/", "project-add", add_project)]


@project_page("settings/", "settings")
def settings(request: Request, project: Project) -> HttpResponse:
    manages = may(request, access.MANAGERS)

    def action(name: str, text: str, **query: Any) -> Any:
        return button(url(name, project.pk, **query), text) if manages else ""

    roles = defaultdict(list)
    for member in Membership.objects.filter(project=project).select_related("user").order_by("user__username"):
        roles[member.user].append(member.get_role_display())
    people = [
        [who.username, who.get_full_name(), ", ".join(held), action("person", _("Change"), username=who.username)]
        for who, held in roles.items()
    ]
    parties = [
        [
            each.get_kind_display(),
            each.organisation,
            each.representative,
            each.user,
            action("party", _("Change"), kind=each.kind),
        ]
        for each in Party.objects.filter(project=project).select_related("user")
    ]
    mapped = [(each.grade, each.steel_class) for each in GradeMapping.objects.filter(project=project)]
    unmapped = [(grade, badge("undecided", _("Not mapped"))) for grade in terms.unmapped_grades(project)]
    grades = [
        [grade, steel_class, action("grade", _("Map"), grade=grade)] for grade, steel_class in [*unmapped, *mapped]
    ]
    particulars = [(_("Code"), project.code), (_("Name"), project.name), (_("Site"), project.site)]
    particulars += [(_("Time zone"), project.time_zone), (_("Language of reports"), project.get_language_display())]
    party_columns = [_("Party"), _("Organisation"), _("Representative"), _("Signs as"), ""]
    panels = [
        Panel(_("Project"), pairs(particulars), [action("project-edit", _("Change"))]),
        Panel(
            _("People"),
            table([_("User name"), _("Full name"), _("Roles"), ""], people),
            [action("person", _("Add a person"))],
        ),
        Panel(
            _("Parties"),
            table(party_columns, parties, empty=_("None yet. They sign the reports.")),
            [action("party", _("Add a party"))],
        ),
        Panel(
            _("Foreign steel grades"),
            table([_("Grade"), _("Steel class"), ""], grades, empty=_("None.")),
            [action("grade", _("Map a grade"))],
        ),
    ]
    return show(request, _("Project and people"), panels)


@project_page("settings/edit/", "project-edit", access.MANAGERS)
def edit_project(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        projects.update_project(user=request.user, project=project, **data)
        return url("settings", project.pk)

    return form_page(
        request, _("Project"), bound(request, ProjectForm, instance=Project.objects.get(pk=project.pk)), save
    )


class PersonForm(forms.Form):
    username = forms.CharField(label=gettext_lazy("User name"), max_length=150)
    roles = forms.MultipleChoiceField(
        label=gettext_lazy("Roles"),
        choices=Role,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=gettext_lazy("With no role, the person leaves the project."),
    )
    password = forms.CharField(
        label=gettext_lazy("Password"),
        required=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        help_text=gettext_lazy("Only for someone who has no login yet; so are the name and address below."),
    )
    full_name = forms.CharField(label=gettext_lazy("Full name"), required=False, max_length=150)
    email = forms.EmailField(label=gettext_lazy("E-mail"), required=False)


@project_page("settings/person/", "person", access.MANAGERS)
def person(request: Request, project: Project) -> HttpResponse:
    @transaction.atomic
    def save(data: dict[str, Any]) -> str:
        roles = data.pop("roles")
        who = (
            projects.create_login(**data)
            if data["password"]
            else User.objects.filter(username=data["username"]).first()
        )
        if who is None:
            raise Refused(_("Nobody has this user name. Give a password to make a new login."), column="username")
        projects.set_roles(user=request.user, project=project, person=who, roles=roles)
        return url("settings", project.pk) if access.roles_of(request.user, project) else url("projects")

    username = request.GET.get("username", "").replace("\x00", "")
    held = Membership.objects.filter(project=project, user__username=username).values_list("role", flat=True)
    return form_page(
        request, _("Person"), bound(request, PersonForm, initial={"username": username, "roles": list(held)}), save
    )


class PartyForm(forms.Form):
    kind = forms.ChoiceField(label=gettext_lazy("Party"), choices=Party.Kind)
    organisation = forms.CharField(label=gettext_lazy("Organisation"), max_length=200)
    representative = forms.CharField(label=gettext_lazy("Representative"), max_length=200, required=False)

    def __init__(self, project: Project, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["signer"] = forms.ModelChoiceField(access.people_of(project), label=_("Signs as"), required=False)


@project_page("settings/party/", "party", access.MANAGERS)
def party(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        projects.set_party(user=request.user, project=project, **data)
        return url("settings", project.pk)

    known = next((each for each in Party.objects.filter(project=project) if each.kind == request.GET.get("kind")), None)
    initial = forms.model_to_dict(known) | {"signer": known.user_id} if known else {}
    return form_page(request, _("Party"), bound(request, PartyForm, project, initial=initial), save)


class GradeForm(forms.Form):
    grade = forms.CharField(label=gettext_lazy("Grade"), max_length=60)
    steel_class = forms.ChoiceField(
        label=gettext_lazy("Steel class"),
        choices=lambda: [("", "—"), *((name, name) for name in terms.steel_classes())],
    )


@project_page("settings/grade/", "grade", access.MANAGERS)
def grade(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        terms.map_grade(user=request.user, project=project, **data)
        return url("settings", project.pk)

    advice = notice(
        "busy",
        _("Limits that depend on the steel stay undecided until its grade is mapped to a class of the standard."),
    )
    return form_page(
        request, _("Map a grade"), bound(request, GradeForm, initial=request.GET.dict()), save, before=[advice]
    )

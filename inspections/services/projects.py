"""Projects, their people and their parties."""

import re
from collections.abc import Collection
from typing import Any
from zoneinfo import available_timezones

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from inspections.models.projects import Ledger, Membership, Party, Project, Role
from inspections.services import access, rulebooks
from inspections.services.ledger import changing
from inspections.services.validation import delete_by, save_by, validate
from tolerances import library
from tolerances.errors import Refused, suggestion


def find_project(code: str) -> Project:
    if project := Project.objects.filter(code__iexact=code).first():
        return project
    codes = Project.objects.values_list("code", flat=True)
    raise Refused(_("There is no project “{code}”.").format(code=code) + suggestion(code, codes))


def _save(project: Project, user: User | None) -> None:
    if not re.fullmatch(r"\w[\w.-]*", project.code):
        raise Refused(_("A project's code has only letters, digits, points and dashes."), column="code")
    if Project.objects.filter(code__iexact=project.code).exclude(pk=project.pk).exists():
        raise Refused(_("Another project has this code."), column="code")
    if project.time_zone != "UTC" and project.time_zone not in available_timezones():
        raise Refused(_("There is no time zone “{zone}”.").format(zone=project.time_zone), column="time_zone")
    save_by(project, user)


@transaction.atomic
def create_project(
    *, user: User | None, code: str, name: str = "", standards: Collection[str] = (library.STEEL,), **details: Any
) -> Project:
    """Its creator becomes its QA manager."""
    if user and not access.may_create_projects(user):
        raise PermissionDenied
    project = Project(code=code, name=name or code, **details)
    _save(project, user)
    Ledger.objects.create(project=project)
    with changing(project):
        if user:
            save_by(Membership(project=project, user=user, role=Role.MANAGER), user)
        rulebooks.pin_shipped(project)
        for rulebook_id in standards:
            rulebooks.use_rulebook(user=user, project=project, rulebook_id=rulebook_id)
    return project


def update_project(*, user: User | None, project: Project, **details: Any) -> None:
    access.require(user, project, access.MANAGERS)
    with changing(project, terms=True):
        for field, value in details.items():
            setattr(project, field, value)
        _save(project, user)


def create_login(*, username: str, password: str, full_name: str = "", email: str = "") -> User:
    if User.objects.filter(username__iexact=username).exists():
        raise Refused(_("This user name is taken. Leave the password empty to add that person."), column="username")
    person = User(username=username, first_name=full_name, email=email, is_staff=True)
    try:
        validate_password(password, person)
    except ValidationError as error:
        raise Refused(" ".join(error.messages), column="password") from None
    person.set_password(password)
    validate(person)
    person.save()
    return person


def set_roles(*, user: User | None, project: Project, person: User, roles: Collection[str]) -> None:
    """No roles takes the person out of the project."""
    access.require(user, project, access.MANAGERS)
    with changing(project):
        held = {member.role: member for member in Membership.objects.filter(project=project, user=person)}
        for role in set(roles) - set(held):
            save_by(Membership(project=project, user=person, role=role), user)
        for role in set(held) - set(roles):
            delete_by(held[role], user)
        if Role.MANAGER in held and not access.people_of(project, access.MANAGERS).exists():
            raise Refused(_("A project needs a QA manager. Name another one first."), column="roles")


def set_party(
    *,
    user: User | None,
    project: Project,
    kind: str,
    organisation: str,
    representative: str = "",
    signer: User | None = None,
) -> Party:
    access.require(user, project, access.MANAGERS)
    if signer and not access.roles_of(signer, project):
        raise Refused(_("Add this person to the project first."), column="signer")
    with changing(project):
        party = Party.objects.filter(project=project, kind=kind).first() or Party(project=project, kind=kind)
        party.organisation, party.representative, party.user = organisation, representative, signer
        save_by(party, user)
    return party

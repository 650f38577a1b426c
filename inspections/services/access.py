"""Who may see and do what."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from inspections.models.projects import Membership, Project, Role
from inspections.services.compiled import compiled

EVERYONE = frozenset(Role)
RECORDERS = frozenset({Role.INSPECTOR, Role.MANAGER})
MANAGERS = frozenset({Role.MANAGER})
ENGINEERS = frozenset({Role.ENGINEER})
PLANNERS = frozenset({Role.MANAGER, Role.ENGINEER})


def projects_of(user: User) -> QuerySet[Project]:
    if not user.is_active:
        return Project.objects.none()
    if user.is_superuser:
        return Project.objects.all()
    return Project.objects.filter(pk__in=Membership.objects.filter(user=user).values("project"))


@compiled
def _roles(user_id: int, project_id: int) -> QuerySet[Membership, str]:
    return Membership.objects.filter(user=user_id, project=project_id).values_list("role", flat=True)


def roles_of(user: User | None, project: Project) -> frozenset[str]:
    """The server's administrator counts as a QA manager everywhere, but signs as an engineer nowhere."""
    if user is None:
        return MANAGERS
    if not user.is_active:
        return frozenset()
    roles = frozenset(_roles(user.pk, project.pk))
    return roles | MANAGERS if user.is_superuser else roles


def holds(user: User | None, project: Project, roles: Collection[str]) -> bool:
    return not roles_of(user, project).isdisjoint(roles)


def require(user: User | None, project: Project, roles: Collection[str]) -> None:
    if not holds(user, project, roles):
        raise PermissionDenied


def may_correct(user: User | None, project: Project, recorded_by_id: int | None) -> bool:
    """An inspector corrects their own records; a QA manager, anyone's."""
    own = user is not None and recorded_by_id == user.pk
    return holds(user, project, RECORDERS if own else MANAGERS)


def may_create_projects(user: User) -> bool:
    return user.has_perm("inspections.add_project") or user.memberships.filter(role=Role.MANAGER).exists()


def people_of(project: Project | int, roles: Collection[str] = EVERYONE) -> QuerySet[User]:
    members = Membership.objects.filter(project=project, role__in=roles)
    return User.objects.filter(pk__in=members.values("user"), is_active=True).order_by("username")


def name_of(user: User | None) -> str:
    return (user.get_full_name() or user.username)[:150] if user else ""

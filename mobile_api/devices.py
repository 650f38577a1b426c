"""Logs tablets in and out: by password, or by a pairing code."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.projects import Membership, Role
from inspections.services import login_throttle
from mobile_api.errors import ApiError
from mobile_api.models import Device, Pairing

PAIRING_LIFETIME = timedelta(minutes=10)
_SEEN_STEP = timedelta(minutes=5)


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def add_device(*, user: User, name: str, paired_by: User | None = None) -> tuple[Device, str]:
    """Gives the token, which is never to be had again."""
    token = secrets.token_urlsafe(32)
    device = Device.objects.create(
        user=user, name=name, token_hash=_hash(token), password_stamp=_hash(user.password), paired_by=paired_by
    )
    return device, token


def log_in(*, username: str, password: str, name: str, address: str) -> tuple[Device, str]:
    if not login_throttle.may_try(username, address):
        message = _("Too many failed logins. Try again in {minutes} minutes.")
        pause_min = login_throttle.PAUSE_MINUTES
        raise ApiError("throttled", message.format(minutes=pause_min), wait_s=pause_min * 60)
    user = authenticate(username=username, password=password)
    if not isinstance(user, User):
        raise ApiError("bad_login", _("The user name or the password is wrong."))
    login_throttle.succeeded(username, address)
    return add_device(user=user, name=name)


def _managed_projects(user: User) -> set[int]:
    return set(Membership.objects.filter(user=user, role=Role.MANAGER).values_list("project", flat=True))


def may_pair(user: User, person: User) -> bool:
    """A code carries all of a person's rights, so nobody may make one that would widen their own."""
    if user == person or user.is_superuser:
        return True
    held, managed = list(person.memberships.values_list("project", "role")), _managed_projects(user)
    within = all(project in managed and role in (Role.INSPECTOR, Role.VIEWER) for project, role in held)
    return bool(held) and within and not person.is_superuser


def start_pairing(*, user: User, person: User) -> str:
    if not may_pair(user, person):
        raise PermissionDenied
    code, now = secrets.token_urlsafe(24), timezone.now()
    Pairing.objects.filter(expires_at__lt=now).delete()
    Pairing.objects.create(user=person, code_hash=_hash(code), made_by=user, expires_at=now + PAIRING_LIFETIME)
    return code


@transaction.atomic
def pair(*, code: str, name: str) -> tuple[Device, str]:
    live = Pairing.objects.filter(code_hash=_hash(code), expires_at__gt=timezone.now(), user__is_active=True)
    pairing = live.first()
    # Of two tablets that show the same code at once, only one deletes it.
    if not pairing or not pairing.delete()[0]:
        raise ApiError("bad_pairing_code", _("This code was used already or is too old. Make a new one in the admin."))
    return add_device(user=pairing.user, name=name, paired_by=pairing.made_by)


def is_revoked(device: Device) -> bool:
    return bool(device.revoked_at) or not device.user.is_active or device.password_stamp != _hash(device.user.password)


def device_of(token: str) -> Device:
    device = Device.objects.select_related("user").filter(token_hash=_hash(token)).first()
    if device is None:
        raise ApiError("not_authenticated", _("Log in first."))
    if is_revoked(device):
        raise ApiError("token_revoked", _("This tablet was logged out. Log in again."))
    if device.expired:
        raise ApiError("token_expired", _("This tablet's login has expired. Log in again."))
    if (now := timezone.now()) - device.seen_at > _SEEN_STEP:
        Device.objects.filter(pk=device.pk).update(seen_at=now)
    return device


def may_revoke(user: User, device: Device) -> bool:
    own = user.pk == device.user_id
    return own or user.is_superuser or device.user.memberships.filter(project__in=_managed_projects(user)).exists()


def revoke(*, user: User, device: Device) -> None:
    if not may_revoke(user, device):
        raise PermissionDenied
    Device.objects.filter(pk=device.pk, revoked_at=None).update(revoked_at=timezone.now(), revoked_by=user)

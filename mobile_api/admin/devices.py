from functools import partial
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, link, notice, small, table, url
from inspections.admin.confirming import confirm_page
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, asked_id, bound, form_block, may, project_page, show
from inspections.models.projects import Project
from inspections.services import access
from mobile_api import devices
from mobile_api.admin.codes import app_address, qr_code
from mobile_api.models import Device

menu.add(85)(MenuItem("setup", gettext_lazy("Tablets"), "tablet_android", "tablets"))
SHOWN_DEVICES = 300


def _people(request: Request) -> Any:
    members = access.people_of(request.project).values("pk") if may(request, access.MANAGERS) else []
    return User.objects.filter(Q(pk=request.user.pk) | Q(pk__in=members))


class PairingForm(forms.Form):
    def __init__(self, request: Request, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.people = {str(each.pk): each for each in _people(request) if devices.may_pair(request.user, each)}
        choices = [(key, access.name_of(person)) for key, person in self.people.items()]
        self.fields["person"] = forms.ChoiceField(label=_("Who will use it"), choices=choices, initial=request.user.pk)


def _state(device: Device) -> Any:
    if devices.is_revoked(device):
        return badge("", _("Logged out"))
    return badge("doubt", _("Expired")) if device.expired else badge("good", _("In use"))


def _pairing_code(request: Request, person: User) -> Any:
    address = app_address(request, "pair", devices.start_pairing(user=request.user, person=person))
    minutes = int(devices.PAIRING_LIFETIME.total_seconds() // 60)
    text = _("Scan this with the tablet. It logs in as {name}, once, within {minutes} minutes.")
    return joined(
        notice("busy", text.format(name=access.name_of(person), minutes=minutes)),
        qr_code(address),
        small(link(address, address)),
    )


@project_page("tablets/", "tablets")
def tablets(request: Request, project: Project) -> HttpResponse:
    form = bound(request, PairingForm, request)
    code = form.is_valid() and _pairing_code(request, form.people[form.cleaned_data["person"]])
    known = Device.objects.filter(user__in=_people(request)).select_related("user", "paired_by").order_by("-seen_at")
    rows = [
        [
            *(device.name, access.name_of(device.user), device.created_at, access.name_of(device.paired_by)),
            *(device.seen_at, _state(device)),
            ""
            if devices.is_revoked(device)
            else button(url("tablet-revoke", project.pk, device=device.pk), _("Revoke")),
        ]
        for device in known[:SHOWN_DEVICES]
    ]
    columns = [_("Tablet"), _("Person"), _("Logged in"), _("Paired by"), _("Last seen"), _("Status"), ""]
    blocks = [
        Panel(_("Pair a tablet"), code or form_block(request, form, _("Show a pairing code"))),
        Panel(_("Tablets"), table(columns, rows, empty=_("No tablet has logged in yet."))),
    ]
    buttons = [button(url("labels", project.pk), _("Print labels")), button(app_address(request), _("Open the app"))]
    return show(request, _("Tablets"), blocks, buttons=buttons, styles=["mobile_api/admin.css"])


@project_page("tablets/revoke/", "tablet-revoke")
def revoke(request: Request, project: Project) -> HttpResponse:
    if not (wanted := asked_id(request, "device")):
        return redirect(url("tablets", project.pk))
    device = get_object_or_404(Device, user__in=_people(request), pk=wanted)
    return confirm_page(
        request,
        _("Revoke {tablet}").format(tablet=device),
        _("Its unsent work stays on the tablet, and is sent when its owner logs in there again."),
        partial(devices.revoke, device=device),
        url("tablets", project.pk),
        submit=_("Revoke"),
    )

"""Pages that warn of one step and ask for it to be confirmed."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import notice
from inspections.admin.forms import ReasonForm
from inspections.admin.pages import Request, bound, form_page


def confirm_page(
    request: Request,
    title: str,
    warning: str,
    service: Callable[..., object],
    then: str,
    *,
    submit: str,
    with_reason: bool = False,
) -> HttpResponse:
    """`service` is called with `user`, and with `reason` if one is asked for. `then` is the next address."""

    def save(data: dict[str, Any]) -> str:
        service(user=request.user, **data)
        return then

    form = bound(request, ReasonForm if with_reason else forms.Form)
    return form_page(request, title, form, save, submit=submit, before=[notice("doubt", warning)])


def void_page(request: Request, record: object, service: Callable[..., object], then: str) -> HttpResponse:
    title = _("Void {record}").format(record=record)
    warning = _("A void record stays in the history but no longer counts. This cannot be undone.")
    return confirm_page(request, title, warning, service, then, submit=_("Void"), with_reason=True)

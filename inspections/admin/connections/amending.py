"""Voids a record of a weld or joint, or has all its records judged again."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import (
    notice,
    url,
)
from inspections.admin.connections.shared import PAGE_NAMES
from inspections.admin.forms import ReasonForm
from inspections.admin.pages import Request, bound, form_page, record_page
from inspections.models.joints import Joint
from inspections.models.welds import Weld
from inspections.services import access, connections
from inspections.services.connections import Evidence
from inspections.services.joints.recording import judge_joint_again
from inspections.services.welds.recording import judge_weld_again


def _reason_page(request: Request, title: str, advice: str, act: Callable[[str], object], then: str) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        act(data["reason"])
        return then

    return form_page(request, title, bound(request, ReasonForm), save, before=[notice("doubt", advice)])


def _void(request: Request, record: Evidence) -> HttpResponse:
    model, pk = connections.connection_of(record)
    return _reason_page(
        request,
        _("Void {record}").format(record=record),
        _("A void record stays in the history but no longer counts. This cannot be undone."),
        lambda reason: connections.void(user=request.user, record=record, reason=reason),
        url(str(model._meta.model_name), pk),
    )


for _model, _name in PAGE_NAMES.items():
    record_page(_model, f"{_name}s/<int:pk>/void/", f"{_name}-void", access.MANAGERS)(_void)


@record_page(Weld, "welds/<int:pk>/judge-again/", "weld-judge-again", access.MANAGERS)
@record_page(Joint, "joints/<int:pk>/judge-again/", "joint-judge-again", access.MANAGERS)
def judge_again(request: Request, connection: Weld | Joint) -> HttpResponse:
    def act(reason: str) -> int:
        if isinstance(connection, Weld):
            return judge_weld_again(user=request.user, weld=connection, reason=reason)
        return judge_joint_again(user=request.user, joint=connection, reason=reason)

    advice = _("Every record is judged by today's facts and limits, rejections too. The earlier verdicts stay on file.")
    title = _("Judge {connection} again").format(connection=connection)
    return _reason_page(request, title, advice, act, url(str(connection._meta.model_name), connection.pk))

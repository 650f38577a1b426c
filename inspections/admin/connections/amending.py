"""Voids a record of a weld or joint, or has all its records judged again."""

from functools import partial

from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import (
    url,
)
from inspections.admin.confirming import confirm_page, void_page
from inspections.admin.connections.shared import PAGE_NAMES
from inspections.admin.pages import Request, record_page
from inspections.models.joints import Joint
from inspections.models.welds import Weld
from inspections.services import access, connection_records
from inspections.services.connection_records import Evidence
from inspections.services.joints.recording import judge_joint_again
from inspections.services.welds.recording import judge_weld_again


def _void(request: Request, record: Evidence) -> HttpResponse:
    model, pk = connection_records.connection_of(record)
    return void_page(
        request, record, partial(connection_records.void, record=record), url(str(model._meta.model_name), pk)
    )


for _model, _name in PAGE_NAMES.items():
    record_page(_model, f"{_name}s/<int:pk>/void/", f"{_name}-void", access.MANAGERS)(_void)


@record_page(Weld, "welds/<int:pk>/judge-again/", "weld-judge-again", access.MANAGERS)
@record_page(Joint, "joints/<int:pk>/judge-again/", "joint-judge-again", access.MANAGERS)
def judge_again(request: Request, connection: Weld | Joint) -> HttpResponse:
    return confirm_page(
        request,
        _("Judge {connection} again").format(connection=connection),
        _("Every record is judged by today's facts and limits, rejections too. The earlier verdicts stay on file."),
        partial(judge_weld_again, weld=connection)
        if isinstance(connection, Weld)
        else partial(judge_joint_again, joint=connection),
        url(str(connection._meta.model_name), connection.pk),
        submit=_("Judge again"),
        with_reason=True,
    )

"""The pages of the measuring tool and the radiograph viewer, the requests that they make, and the scale card."""

import json
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from inspections.admin import jobs
from inspections.admin.blocks import button, url
from inspections.admin.pages import Request, project_page, record_page, show
from inspections.admin.photos.register import STYLES
from inspections.models.jobs import Job
from inspections.models.photos import Analysis, Photo
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.photos import analyses, measurements, radiographs, requests, screens, serving
from tolerances.errors import Refused


@project_page("scale-card/", "scale-card")
def scale_card(request: Request, project: Project) -> HttpResponse:
    from inspections.imaging.plates import card

    return render(request, "inspections/photos/card.html", {"card": mark_safe(card.svg())})


@record_page(Photo, "photos/<int:pk>/analyse/", "photo-analyse", access.RECORDERS)
def analyse(request: Request, photo: Photo) -> HttpResponse:
    if request.POST.get("tool") in Analysis.Tool.values:
        try:
            analysis = analyses.start_analysis(user=request.user, photo=photo, tool=request.POST["tool"])
            return redirect(url("analysis", analysis.pk))
        except Refused as refusal:
            messages.error(request, str(refusal))
    return redirect(url("photo", photo.pk))


@record_page(Analysis, "analyses/<int:pk>/tool/", "analysis")
def tool_page(request: Request, analysis: Analysis) -> HttpResponse:
    photo = analysis.photo
    root = format_html(
        '<div data-analysis="{}" data-base="{}" data-token="{}" data-offline="{}"></div>',
        analysis.pk,
        url("index"),
        get_token(request),
        _("The server did not answer. Check the connection and that you are still logged in, and try again."),
    )
    buttons = [
        analysis.tool == Analysis.Tool.MEASURE
        and button(url("scale-card", photo.project_id), _("Print the scale card")),
        button(url("photo", photo.pk), _("The original")),
        button(url("piece", photo.piece_id), _("Back to {piece}").format(piece=photo.piece)),
    ]
    scripts = ["inspections/imaging/admin.js"]
    return show(request, f"{photo.piece} · {photo}", [root], buttons=buttons, styles=[STYLES], scripts=scripts)


@jobs.panels.add(50)
def _open_the_tool(request: Request, job: Job) -> Any:
    analysis = job.kind in analyses.JOB_KINDS.values() and Analysis.objects.filter(job=job).first()
    return analysis and format_html("<p>{}</p>", button(url("analysis", analysis.pk), _("Show"), primary=True))


def _refusal(refusal: Refused) -> JsonResponse:
    causes = dict.fromkeys(problem.cause for problem in refusal.problems)
    return JsonResponse({"message": " ".join(causes)}, status=400)


def _answer(request: Request, shape: Any, service: Callable[..., dict[str, Any]], **given: Any) -> HttpResponse:
    if request.method != "POST":
        return redirect("admin:index")
    try:
        body = json.loads(request.body)
    except (ValueError, RecursionError):
        return _refusal(Refused(_("The request cannot be read.")))
    try:
        return JsonResponse(service(user=request.user, **given, **requests.read(shape, body)))
    except Refused as refusal:
        return _refusal(refusal)


@record_page(Analysis, "analyses/<int:pk>/", "analysis-screen")
def screen(request: Request, analysis: Analysis) -> HttpResponse:
    return JsonResponse(screens.screen_of(request.user, analysis))


@record_page(Analysis, "analyses/<int:pk>/picture/", "analysis-picture")
def picture(request: Request, analysis: Analysis) -> HttpResponse:
    try:
        return serving.picture_response(analysis)
    except Refused as refusal:
        return _refusal(refusal)


@record_page(Analysis, "analyses/<int:pk>/search/", "analysis-search", access.RECORDERS)
def search_again(request: Request, analysis: Analysis) -> HttpResponse:
    def start(**terms: Any) -> dict[str, Any]:
        return {"id": analyses.start_analysis(**terms).pk}

    return _answer(request, requests.FilmSearch, start, photo=analysis.photo, tool=analysis.tool)


@record_page(Analysis, "analyses/<int:pk>/measure/", "analysis-measure", access.RECORDERS)
def measure(request: Request, analysis: Analysis) -> HttpResponse:
    return _answer(request, requests.Taps, measurements.measure, analysis=analysis)


@record_page(Analysis, "analyses/<int:pk>/readings/", "analysis-readings", access.RECORDERS)
def record_readings(request: Request, analysis: Analysis) -> HttpResponse:
    return _answer(request, requests.PhotoReadings, measurements.record_measurements, analysis=analysis)


@record_page(Analysis, "analyses/<int:pk>/examination/", "analysis-examination", access.RECORDERS)
def record_examination(request: Request, analysis: Analysis) -> HttpResponse:
    return _answer(request, requests.FilmReading, radiographs.examine, analysis=analysis)

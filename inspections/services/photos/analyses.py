"""Runs a photo through one of the two tools, as a job."""

import io
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.models.drawings import Drawing
from inspections.models.jobs import Job
from inspections.models.members import Piece
from inspections.models.photos import Analysis, Photo
from inspections.services import access, jobs
from inspections.services.files import store_file
from inspections.services.ledger import changing
from inspections.services.photos.keeping import bytes_of
from tolerances.errors import Refused

Tool = Analysis.Tool
JOB_KINDS = {Tool.MEASURE: "photo-measuring", Tool.RADIOGRAPH: "radiograph-reading"}


def start_analysis(
    *,
    user: User | None,
    photo: Photo,
    tool: str,
    voids: str | None = None,
    seam: dict[str, Any] | None = None,
    frame: int = 1,
) -> Analysis:
    """Gives the earlier analysis where one was made on the same terms. `voids` and `seam` overrule the search."""
    access.require(user, photo.project, access.RECORDERS)
    require_usable(photo)
    options: dict[str, Any] = (
        {"faces": drawn_faces(photo.piece)}
        if tool == Tool.MEASURE
        else {"voids": voids, "marked": seam, "frame": frame}
    )
    with changing(photo.project):
        earlier = photo.analyses.filter(tool=tool).exclude(job__state__in=(Job.State.FAILED, Job.State.REFUSED))
        for analysis in earlier.select_related("job"):
            if analysis.job.options == options:
                return analysis
        kind = JOB_KINDS[Tool(tool)]
        job = jobs.create_job(user=user, project=photo.project, kind=kind, options=options, file=photo.file)
        return Analysis.objects.create(project=photo.project, photo=photo, tool=tool, job=job)


def require_usable(photo: Photo) -> None:
    if photo.file_id is None:
        raise Refused(_("The tablet still owes this photo."))
    if photo.void:
        raise Refused(_("This photo is void."))
    if photo.original_id:
        raise Refused(_("This is a marked-up copy. Open its original."))


def proposals_of(analysis: Analysis, tool: str) -> dict[str, Any]:
    if analysis.tool != tool:
        raise Refused(_("This analysis was made with the other tool."))
    if analysis.job.state != Job.State.DONE:
        raise Refused(jobs.problems_of(analysis.job) or _("The analysis has not finished yet."))
    return analysis.job.result


def picture_of(analysis: Analysis) -> tuple[bytes, str]:
    """What the tool shows, and its media type: the rectified photo, or a radiograph's levels."""
    from inspections.imaging.radiographs.proposals import screen_levels

    proposals_of(analysis, analysis.tool)
    if analysis.tool == Tool.MEASURE:
        return bytes_of(analysis.job.output), "image/jpeg"
    return screen_levels(bytes_of(analysis.photo.file), analysis.job.result["frame"]), "application/octet-stream"


def drawn_faces(piece: Piece) -> list[dict[str, Any]]:
    """Each drilled face of the piece's NC1 file: its round holes, its straight sides and how many slots it has."""
    drawing = Drawing.objects.filter(piece=piece).first() or Drawing()
    faces: dict[str, dict[str, Any]] = {}
    for hole in drawing.holes:
        name = hole["face"]
        face = faces.setdefault(name, {"name": name, "holes": [], "sides": drawing.sides.get(name, []), "slots": 0})
        if hole.get("kind") == "slot":
            face["slots"] += 1
        else:
            face["holes"].append([float(hole[size]) for size in ("x_mm", "y_mm", "diameter_mm")])
    return list(faces.values())


@jobs.job_kind(JOB_KINDS[Tool.MEASURE], gettext_lazy("Measuring on a photo"), atomic=False)
def _analyse_photo(job: Job, report_progress: jobs.ReportProgress) -> dict[str, Any]:
    from inspections.imaging.plates.proposals import analyse_photo

    proposals, view = analyse_photo(bytes_of(job.input), **job.options)
    with changing(job.project):
        job.output = store_file(
            user=job.started_by, project=job.project, content=io.BytesIO(view), name="rectified.jpg"
        )
    return proposals


@jobs.job_kind(JOB_KINDS[Tool.RADIOGRAPH], gettext_lazy("Searching a radiograph"), atomic=False)
def _analyse_radiograph(job: Job, report_progress: jobs.ReportProgress) -> dict[str, Any]:
    from inspections.imaging.radiographs.proposals import analyse_radiograph

    return analyse_radiograph(bytes_of(job.input), **job.options)

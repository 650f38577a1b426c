"""Jobs: their list, watching one run, and its outcome."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.http import FileResponse, HttpResponse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, notice, table, url
from inspections.admin.lists import ProjectList
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, record_page, show
from inspections.models.files import StoredFile
from inspections.models.jobs import Job
from inspections.registry import Registry
from inspections.services import files, jobs

LISTED_PROBLEMS = 1000
menu.add(90)(MenuItem("papers", gettext_lazy("Imports and reports"), "history", Job))
# What a finished job's page shows.
panels = Registry[Callable[[Request, Job], Any]]()


def _state_badge(job: Job) -> str:
    """A finished preview has stored nothing, and must not look as if it had."""
    if (job.kind, job.state) == ("preview", Job.State.DONE):
        return badge("", _("Preview only"))
    return badge(job.state, job.get_state_display())


@admin.register(Job)
class JobList(ProjectList):
    page = "job"
    list_display = ["what", "input", "outcome", "started_by", "created_at"]
    list_select_related = ["input", "started_by"]
    list_filter = ["state"]
    ordering = ["-pk"]

    @admin.display(description=gettext_lazy("job"))
    def what(self, job: Job) -> str:
        return str(jobs.KINDS[job.kind].title)

    @admin.display(description=gettext_lazy("state"), ordering="state")
    def outcome(self, job: Job) -> str:
        return _state_badge(job)


@record_page(StoredFile, "files/<int:pk>/", "file")
def download(request: Request, stored: StoredFile) -> FileResponse:
    return FileResponse(
        files.open_file(stored), as_attachment=True, filename=stored.name, content_type="application/octet-stream"
    )


@record_page(Job, "jobs/<int:pk>/", "job")
def job_page(request: Request, job: Job) -> HttpResponse:
    title = joined(jobs.KINDS[job.kind].title, job.input, by=": ")
    status = _state_badge(job)
    if job.finished:
        return show(request, title, (panel(request, job) for panel in panels), status=status)
    percent = int(100 * (jobs.share_done(job) or 0))
    bar = format_html('<progress class="sw-progress" max="100" value="{0}">{0} %</progress>', percent)
    return show(request, title, [Panel("", bar)], status=status, refresh_s=1)


@panels.add(0)
def _problems(request: Request, job: Job) -> Any:
    if job.state == Job.State.DONE:
        return None
    rows = [[each.file, each.row, each.column, each.cause] for each in jobs.problems_of(job)]
    if not any(row for _file, row, _column, _cause in rows):
        return notice("refused", *jobs.problems_of(job))
    text = _("Nothing was stored. Mend the file and upload it again. Problems: {count}.").format(count=len(rows))
    return joined(
        notice("refused", text),
        Panel("", table([_("File"), _("Row"), _("Column"), _("Cause")], rows[:LISTED_PROBLEMS])),
    )


@panels.add(10)
def _output(request: Request, job: Job) -> Any:
    if not job.output:
        return None
    conclusion = "conclusion" in job.result and notice(job.result["status"], job.result["conclusion"])
    return joined(
        conclusion, Panel(job.output.name, "", [button(url("file", job.output.pk), _("Download"), primary=True)])
    )

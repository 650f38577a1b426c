"""Takes a file in, all or nothing. A preview is the same work, rolled back, so it shows what confirming will do."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from pathlib import Path
from typing import IO, Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.files.tables import Layout, Row, Table, UnknownColumns, open_table
from inspections.files.tables.headers import header_key
from inspections.models.jobs import Job
from inspections.models.projects import Project
from inspections.registry import Label, Registry
from inspections.services import access, files, jobs, mappings
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from tolerances.engine.judging import Judge
from tolerances.errors import Refused

PREVIEW_ROWS = 200
MOST_WARNINGS = 50


@dataclass
class Upload:
    """A file on its way in, and what its importer has to say of it."""

    user: User | None
    project: Project
    path: Path
    name: str
    options: Mapping[str, Any]
    judge: Judge
    report_progress: jobs.ReportProgress
    counts: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    # For the preview: rows of text under `columns`. A cell `[status, text]` is shown as a badge.
    columns: Sequence[str] = ()
    rows: list[Sequence[Any]] = field(default_factory=list)
    # Whatever else the importer's own panels show of the job; plain JSON.
    details: dict[str, Any] = field(default_factory=dict)
    content: Any = None  # what the importer's `read` gave
    table: Table = field(init=False)  # if the importer reads tables

    def table_rows(self, share: float = 0.8) -> Iterator[Row]:
        """The table's rows, moving the progress bar up to `share`."""
        count = 0
        for count, row in enumerate(self.table.rows(), 1):
            if not count % 1000:
                self.report_progress(share * min(1, count / self.table.estimated_rows))
            yield row
        if not count and not self.table.problems:
            raise Refused(_("The table has a header but no rows."), file=self.name)

    def refuse_row(self, row: Row, refusal: Refused) -> None:
        self.table.problems += refusal.at(self.table.file_of(row), row.number)

    def warn(self, text: str) -> None:
        if len(self.warnings) < MOST_WARNINGS and text not in self.warnings:
            self.warnings.append(text)

    def moment(self, text: str | None, hour: time = time(12)) -> datetime | None:
        """A date cell as a time at the site; a bare date stands for this hour of it."""
        if not text:
            return None
        moment = datetime.fromisoformat(text)
        moment = moment if len(text) > 10 else datetime.combine(moment, hour)
        return moment if moment.tzinfo else moment.replace(tzinfo=self.project.zone)


@dataclass(frozen=True)
class Importer:
    """Reads either tables of one `layout` or the files that it `accepts`. It runs inside the project's ledger."""

    kind: str
    title: Label
    run: Callable[[Upload], None]
    # Its counts, in the order in which they are shown.
    counts: Mapping[str, Label]
    layout: Callable[[Judge], Layout] | None = None
    accepts: Callable[[Path, str], bool] | None = None
    roles: Collection[str] = access.PLANNERS
    # Slow parsing, done before the ledger is taken.
    read: Callable[[Upload], Any] | None = None


# A table goes to the first importer whose required columns it has, so the more specific come first.
importers = Registry[Importer]()
UPLOADERS = access.RECORDERS | access.PLANNERS


def importer_of(kind: str) -> Importer:
    return next(importer for importer in importers if importer.kind == kind)


def layouts_of(judge: Judge) -> list[tuple[Layout, Importer]]:
    return [(importer.layout(judge), importer) for importer in importers if importer.layout]


def _tell_of_columns(upload: Upload, mapping: Mapping[str, str]) -> None:
    table, targets = upload.table, {header_key(header): target for header, target in mapping.items()}
    if ignored := [title for title in table.ignored if title.casefold() not in table.layout.ignored]:
        upload.warn(_("Ignored columns: {names}").format(names=", ".join(ignored)))
        upload.details["unknown_columns"] = True
    used = (title for title in table.headers if title not in table.ignored and targets.get(header_key(title)))
    if mapped := [f"{title} → {targets[header_key(title)]}" for title in used]:
        upload.warn(_("Columns read by the saved mapping: {names}").format(names=", ".join(mapped)))
    if table.skipped_sheets:
        upload.warn(_("Sheets that were not read: {names}").format(names=", ".join(table.skipped_sheets)))


def _choose(upload: Upload) -> Importer:
    if kind := upload.options.get("kind"):  # the person has said what it is
        return importer_of(kind)
    for importer in importers:
        if importer.accepts and importer.accepts(upload.path, upload.name):
            return importer
    by_layout = layouts_of(upload.judge)
    mapping = upload.options["mapping"] if "mapping" in upload.options else mappings.saved_mapping(upload.project)
    upload.table = open_table(
        upload.path, [layout for layout, _importer in by_layout], name=upload.name, mapping=mapping
    )
    _tell_of_columns(upload, mapping)
    return next(importer for layout, importer in by_layout if layout is upload.table.layout)


def import_file(
    *,
    user: User | None,
    project: Project,
    path: Path,
    name: str = "",
    options: Mapping[str, Any] | None = None,
    report_progress: jobs.ReportProgress = lambda share: None,
    preview: bool = False,
) -> dict[str, Any]:
    access.require(user, project, UPLOADERS)
    upload = Upload(user, project, path, name or path.name, options or {}, judge_for(project), report_progress)
    importer = _choose(upload)
    access.require(user, project, importer.roles)
    upload.content = importer.read(upload) if importer.read else None
    with transaction.atomic():
        with changing(project):
            upload.judge = judge_for(project)
            importer.run(upload)
            if hasattr(upload, "table"):
                upload.table.require_clean()
        transaction.set_rollback(preview)
    return {
        "kind": importer.kind,
        "counts": {key: upload.counts[key] for key in importer.counts},
        "warnings": upload.warnings,
        "columns": list(upload.columns),
        "rows": upload.rows[:PREVIEW_ROWS],
        "details": upload.details,
    }


# A preview stores nothing, so it is safe to repeat, and need not keep writers waiting while it parses a model.
@jobs.job_kind("preview", gettext_lazy("Preview of an import"), atomic=False)
@jobs.job_kind("import", gettext_lazy("Import"))
def _import(job: Job, report_progress: jobs.ReportProgress) -> dict[str, Any]:
    assert job.input
    with files.local_copy(job.input) as path:
        return import_file(
            user=job.started_by,
            project=job.project,
            path=path,
            name=job.input.name,
            options=job.options,
            report_progress=report_progress,
            preview=job.kind == "preview",
        )


class Glance(NamedTuple):
    """What a previewed file is, as far as can be told without reading its rows."""

    kind: str = ""
    headers: Sequence[str] = ()
    unknown_columns: bool = False


def glance(preview: Job, judge: Judge) -> Glance:
    if preview.kind != "preview" or not preview.input:
        return Glance()
    with files.local_copy(preview.input) as path:
        upload = Upload(None, preview.project, path, preview.input.name, preview.options, judge, lambda share: None)
        try:
            kind = _choose(upload).kind
        except Refused as refusal:
            return Glance("", refusal.headers, True) if isinstance(refusal, UnknownColumns) else Glance()
    return Glance(kind, upload.table.headers if hasattr(upload, "table") else (), "unknown_columns" in upload.details)


def preview_again(*, user: User | None, preview: Job, options: Mapping[str, Any] | None = None) -> Job:
    """The same file with other options, and the column mapping as it stands now."""
    access.require(user, preview.project, UPLOADERS)
    options = {**preview.options, **(options or {}), "mapping": mappings.saved_mapping(preview.project)}
    return jobs.create_job(user=user, project=preview.project, kind="preview", options=options, file=preview.input)


def start_import(
    *,
    user: User | None,
    project: Project,
    content: IO[bytes],
    name: str,
    options: dict[str, Any] | None = None,
    preview: bool = True,
    queue: bool = True,
) -> Job:
    access.require(user, project, UPLOADERS)
    stored = files.store_file(user=user, project=project, content=content, name=name)
    kind = "preview" if preview else "import"
    # Confirming must do what the preview showed, whatever is mapped in between.
    options = {"mapping": mappings.saved_mapping(project), **(options or {})}
    return jobs.create_job(user=user, project=project, kind=kind, options=options, file=stored, queue=queue)


def confirm_import(*, user: User | None, preview: Job) -> Job:
    """Confirming twice gives the same job."""
    access.require(user, preview.project, UPLOADERS)
    if (preview.kind, preview.state) != ("preview", Job.State.DONE):
        raise Refused(_("Only a preview without problems can be confirmed."))
    with changing(preview.project):
        return Job.objects.filter(follows=preview).first() or jobs.create_job(
            user=user,
            project=preview.project,
            kind="import",
            options=preview.options,
            file=preview.input,
            follows=preview,
        )

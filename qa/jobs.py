"""Runs a job on the command line, with a progress bar."""

import shutil
from pathlib import Path

from tqdm import tqdm

from inspections.models.jobs import Job
from inspections.services import files, jobs
from qa.commands import BrokeOff
from tolerances.errors import Refused


def run_here(job: Job) -> Job:
    title = str(jobs.KINDS[job.kind].title)
    # Drawn on standard error, and only on a terminal.
    with tqdm(desc=title, total=100, disable=None, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:

        def advance(share: float) -> None:
            bar.update(int(100 * share) - bar.n)

        jobs.run_job(job.pk, advance)
    job.refresh_from_db()
    if job.state == Job.State.REFUSED:
        raise Refused(jobs.problems_of(job))
    if job.state != Job.State.DONE:
        raise BrokeOff("\n".join(map(str, jobs.problems_of(job))))
    return job


def save_output(job: Job, path: Path) -> None:
    """An earlier file at `path` gives way only to a whole one."""
    assert job.output
    is_stream = path.exists() and not path.is_file()
    try:
        with (
            files.open_file(job.output) as source,
            path.open("wb") if is_stream else files.written_whole(path.resolve()) as target,
        ):
            shutil.copyfileobj(source, target)
    except OSError as error:
        raise Refused(f"{error.strerror}.", file=str(path)) from None

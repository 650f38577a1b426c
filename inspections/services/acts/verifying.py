"""Checks a file that someone holds against what was issued."""

import hashlib
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.files import limits
from inspections.files.archives import ZIP_START, open_archive, user_files
from inspections.models.acts import Act
from inspections.models.jobs import Job
from inspections.models.projects import Project
from inspections.services.acts import issuing, standing
from inspections.services.files import sha256_of
from inspections.services.judges import judge_for

MANIFEST = "SHA256SUMS"
MAX_MANIFEST_BYTES = 50 * limits.MB
# A sheet's footer, which carries the act's hash, comes at the end of its part.
_SEARCHED_BYTES = 50 * limits.MB
_HASH = re.compile(rb"(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])")


@dataclass
class Verification:
    """`outcome` is genuine, superseded, altered, unknown, or damaged-record."""

    outcome: str
    sha256: str
    lines: list[str]
    project: str = ""
    acts: list[str] = field(default_factory=list)


def verify(path: Path, projects: QuerySet[Project], name: str = "") -> Verification:
    name = name or path.name
    with path.open("rb") as content:
        is_zip = content.read(4) == ZIP_START
        content.seek(0)
        sha256 = sha256_of(content)
    acts = Act.objects.filter(project__in=projects, number__isnull=False).select_related("project", "superseded_by")
    if act := acts.filter(file__sha256=sha256).first():
        outcome, lines = _state_of(act)
        return Verification(outcome, sha256, lines, act.project.code, [act.label])
    handovers = Job.objects.filter(project__in=projects, kind="handover", state=Job.State.DONE).order_by("-pk")
    if job := handovers.filter(output__sha256=sha256).first():
        return _of_handover(job, sha256, [])
    if is_zip:
        with open_archive(path, name) as archive:
            found = _repacked_handover(archive, handovers, sha256) or _altered_act(archive, acts, sha256)
        if found:
            return found
    return Verification("unknown", sha256, [_("This file was not issued here. It may be a draft, or someone else's.")])


def _state_of(act: Act) -> tuple[str, list[str]]:
    assert act.content and act.issued_at
    signed = issuing.signatures_of(act, act.content_sha256)
    parties = act.content["parties"]
    if standing.digest(act.content) != act.content_sha256 or any(party["kind"] not in signed for party in parties):
        return "damaged-record", [_("The record of {act} no longer matches its hash.").format(act=act.label)]
    day = act.issued_at.astimezone(act.project.zone).date()
    text = _("This is {act} of project {project}, as issued on {day}.")
    lines = [text.format(act=act, project=act.project.code, day=day)]
    lines += [
        _("Signed for {organisation} by {name}.").format(name=signed[party["kind"]].name, **party) for party in parties
    ]
    state = standing.standing_of(act, judge_for(act.project))
    if state == "in-force":
        return "genuine", lines
    if act.superseded_by:
        return "superseded", [_("{act} is superseded by {later}.").format(act=act, later=act.superseded_by), *lines]
    return "superseded", [_("{act} is superseded: its records have changed since.").format(act=act), *lines]


def _of_handover(job: Job, sha256: str, faults: list[str]) -> Verification:
    day = job.touched_at.astimezone(job.project.zone).date()
    names = {"project": job.project.code, "day": day}
    acts = list(Act.objects.filter(project=job.project, number__in=job.result["acts"]).order_by("number"))
    labels = [act.label for act in acts]
    if faults:
        head = _("This differs from the handover file of project {project} that was made on {day}.")
        return Verification("altered", sha256, [head.format(**names), *faults], job.project.code, labels)
    lapsed = [(outcome, lines[0]) for outcome, lines in map(_state_of, acts) if outcome != "genuine"]
    head = _("This is the handover file of project {project}, as made on {day}.").format(**names)
    lines = [*(line for _outcome, line in lapsed), head, job.result["conclusion"]]
    return Verification(min(lapsed)[0] if lapsed else "genuine", sha256, lines, job.project.code, labels)


def _repacked_handover(archive: zipfile.ZipFile, handovers: QuerySet[Job], sha256: str) -> Verification | None:
    """Unpacked and zipped again, perhaps inside a folder: the list of checksums tells which one it was."""
    entries = user_files(archive)
    lists = [each for each in entries if each.filename.rpartition("/")[2] == MANIFEST]
    if not lists or (first := min(lists, key=lambda each: len(each.filename))).file_size > MAX_MANIFEST_BYTES:
        return None
    manifest, folder = archive.read(first), first.filename.removesuffix(MANIFEST)
    if not (job := handovers.filter(result__manifest_sha256=hashlib.sha256(manifest).hexdigest()).first()):
        return None
    expected = {folder + line[66:]: line[:64] for line in manifest.decode().splitlines()}
    faults = []
    for entry in entries:
        if entry is first:
            continue
        with archive.open(entry) as content:
            found = sha256_of(content)
        if entry.filename not in expected:
            faults.append(_("Added: {name}").format(name=entry.filename))
        elif found != expected[entry.filename]:
            faults.append(_("Changed: {name}").format(name=entry.filename))
    absent = sorted(expected.keys() - {entry.filename for entry in entries})
    return _of_handover(job, sha256, faults + [_("Missing: {name}").format(name=name) for name in absent])


def _altered_act(archive: zipfile.ZipFile, acts: QuerySet[Act], sha256: str) -> Verification | None:
    parts = [each for each in archive.infolist() if each.filename.endswith(".xml") and each.file_size < _SEARCHED_BYTES]
    hashes = {found.decode() for part in parts[:100] for found in _HASH.findall(archive.read(part))[:100]}
    if not (act := acts.filter(content_sha256__in=hashes).order_by("number").last()):
        return None
    text = _("This file carries the hash of {act} but is not the file that was issued: it was edited or saved again.")
    return Verification("altered", sha256, [text.format(act=act)], act.project.code, [act.label])

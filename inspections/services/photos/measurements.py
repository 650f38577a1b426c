"""Turns taps on a photo into readings. Values are always worked out here, never taken from the page."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any
from uuid import UUID, uuid5

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.checklists import Checklist
from inspections.models.files import StoredFile
from inspections.models.members import Piece
from inspections.models.photos import Analysis, Photo
from inspections.models.readings import Source, as_it_counts
from inspections.services import access
from inspections.services.entries import Entry, EntryJudge, Judged
from inspections.services.ledger import changing
from inspections.services.photos import markups
from inspections.services.photos.analyses import Tool, proposals_of, require_usable
from inspections.services.photos.keeping import bytes_of
from inspections.services.readings import Recorder, Visit
from tolerances.engine.rules import Rule
from tolerances.errors import Problem, Refused

Record = dict[str, Any]
Home = tuple[Checklist | None, str]


def measure(*, user: User | None, analysis: Analysis, tool: str, taps: Sequence[Record]) -> Record:
    """Where each tap snaps to and, once there are enough of them, the measurement."""
    access.require(user, analysis.project, access.RECORDERS)
    return _measure(analysis, tool, taps)


def offered_rules(piece: Piece, entries: EntryJudge) -> list[Rule]:
    """Those in millimetres on the checklists for this kind of piece."""
    listed = (rule for checklist in entries.checklists.of_kind(piece.kind) for rule in checklist.design_facts)
    rules = (entries.judge.rules[rule] for rule in dict.fromkeys(listed) if rule in entries.judge.rules)
    return [rule for rule in rules if _is_a_length(rule)]


def record_measurements(
    *, user: User | None, analysis: Analysis, uuid: UUID, readings: Sequence[Record], preview: bool = False
) -> Record:
    """Each reading is a `proposal`'s index, or a `tool` with its `taps`, and a rule, design, item and facts."""
    project, piece = analysis.project, analysis.photo.piece
    access.require(user, project, access.RECORDERS)
    require_usable(analysis.photo)
    if not readings:
        raise Refused(_("Nothing was measured, so there is nothing to record."))
    sizes = [_size(analysis, reading) for reading in readings]
    if preview:
        entries = EntryJudge(project)
        return {
            "recorded": False,
            "readings": [_preview(entries, analysis.photo, *pair) for pair in zip(readings, sizes, strict=True)],
        }
    jpeg = _marked_jpeg(analysis, sizes)
    with changing(project):
        piece.refresh_from_db(fields=["facts", "kind", "remade_at"])
        recorder = Recorder(user=user, project=project, source=Source.IMAGE)
        judged = _judge_all(recorder.entries, analysis.photo, readings, sizes)
        if not markups.is_repeat(analysis, uuid, readings):
            visits: dict[Home, Visit] = {}
            for home, reading in judged:
                if home not in visits:
                    own = uuid5(uuid, str(len(visits))) if visits else uuid
                    visits[home] = Visit(piece.pk, *home, inspected_at=markups.seen_at(analysis.photo), uuid=own)
                recorder.add(visits[home], [reading])
            recorder.finish()
            copies = [markups.attach(user, analysis, visit.uuid, jpeg) for visit in visits.values()]
            markups.keep(analysis, uuid, readings, copies[0])
    return {"recorded": True, "readings": [_outcome(reading) for _home, reading in judged]}


def _is_a_length(rule: Rule) -> bool:
    return rule.unit == "mm" and rule.kind != "choice"


@lru_cache(maxsize=2)
def _surface(file: StoredFile, sha256: str, proposals: str) -> Any:
    """Decoded once for a run of taps."""
    from inspections.imaging.plates.proposals import restore_photo

    return restore_photo(bytes_of(file), json.loads(proposals))


def _measure(analysis: Analysis, tool: Any, taps: Sequence[Record]) -> Record:
    import numpy as np

    from inspections.imaging.plates import measuring, snapping
    from inspections.imaging.plates.proposals import measurement_record

    photo = analysis.photo
    surface, holes = _surface(photo.file, photo.sha256, json.dumps(proposals_of(analysis, Tool.MEASURE)))
    points = [
        snapping.place(surface, np.array([tap["x_mm"], tap["y_mm"]]), tap["reach_mm"], holes, tap.get("snap", True))
        for tap in taps
    ]
    enough = len(points) >= measuring.TAPS[tool]
    return {
        "points": [{"at_mm": point.at_mm.tolist(), "snapped": point.snapped} for point in points],
        "measurement": measurement_record(measuring.measure(surface, tool, points)) if enough else None,
    }


def _size(analysis: Analysis, reading: Record) -> Record:
    proposed, index = proposals_of(analysis, Tool.MEASURE)["measurements"], reading.get("proposal")
    if index is not None:
        size = proposed[index] if 0 <= index < len(proposed) else None
    else:
        size = _measure(analysis, reading.get("tool", "length"), reading.get("taps", []))["measurement"]
    if size is None:
        raise Refused(_("A reading needs one of the proposed measurements, or all its points."), column="readings")
    return size


def _judge(entries: EntryJudge, photo: Photo, reading: Record, size: Record) -> tuple[Home, Judged]:
    piece, rule = photo.piece, entries.judge.rule(reading["rule"])
    if not _is_a_length(rule):
        raise Refused(_("{rule} is not measured in millimetres.").format(rule=rule.id), column="rule")
    design, facts = reading.get("design", "").strip(), dict(reading.get("facts", {}))
    if size["kind"] == "diameter" and design:
        facts.setdefault("diameter_mm", design)
    if rule.kind == "signed" and not design:
        raise Refused(_("Enter the design size: this rule judges the difference from it."), column="design")
    checklist, stage = entries.checklists.home_of(piece.kind, rule, {**piece.facts, **facts})
    entry = Entry(rule.id, size["value_mm"], design, reading.get("item", ""), facts, uncertainty=size["uncertainty_mm"])
    judged = entries.judged(piece, checklist, entry, markups.seen_at(photo))
    assert judged
    return (checklist, stage), judged


def _judge_all(
    entries: EntryJudge, photo: Photo, readings: Sequence[Record], sizes: Sequence[Record]
) -> list[tuple[Home, Judged]]:
    judged, problems = [], list[Problem]()
    for number, (reading, size) in enumerate(zip(readings, sizes, strict=True), 1):
        try:
            judged.append(_judge(entries, photo, reading, size))
        except Refused as refusal:
            problems += refusal.at("", number)
    if problems:
        raise Refused(problems)
    return judged


def _outcome(judged: Judged) -> Record:
    verdict, reason = as_it_counts(judged.verdict, judged.judgement.reason, judged.standing)
    return {"verdict": verdict, "reason": reason, "provisional": judged.limit.provisional}


def _preview(entries: EntryJudge, photo: Photo, reading: Record, size: Record) -> Record:
    try:
        return _outcome(_judge(entries, photo, reading, size)[1])
    except Refused as refusal:
        return {"verdict": None, "reason": refusal.problems[0].cause, "provisional": False}


def _marked_jpeg(analysis: Analysis, sizes: Sequence[Record]) -> bytes:
    import numpy as np

    from inspections.imaging import decoding
    from inspections.imaging.marking import Mark, marked_jpeg

    view = analysis.job.result["view"]
    marks = [
        Mark((np.array(size["line_mm"]) - (view["left_mm"], view["top_mm"])) * view["px_per_mm"], size["value_mm"])
        for size in sizes
    ]
    return marked_jpeg(decoding.grey(bytes_of(analysis.job.output)), marks)

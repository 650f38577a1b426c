"""Turns the indications that an inspector confirms on a radiograph into an examination of the weld."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.photos import Analysis
from inspections.models.readings import Source
from inspections.models.welds import Examination, Method, Weld
from inspections.services import access
from inspections.services.connection_records import Heading
from inspections.services.connections import Bench
from inspections.services.ledger import changing
from inspections.services.photos import markups
from inspections.services.photos.analyses import Tool, proposals_of, require_usable
from inspections.services.photos.film_defects import REJECTED, MarkedFilm, of_indication
from inspections.services.photos.keeping import bytes_of
from inspections.services.welds.recording import prepare_examination, record_examination
from inspections.services.welds.register import facts_of, whole_of
from tolerances.engine.welds.scheme import DefectKind
from tolerances.errors import Problem, Refused

Record = dict[str, Any]


def defect_kinds(weld: Weld, bench: Bench) -> dict[str, DefectKind]:
    return dict(bench.welds.scheme(facts_of(weld, bench)).kinds)


def examine(*, user: User | None, analysis: Analysis, uuid: UUID, preview: bool = False, **reading: Any) -> Record:
    """`reading` is what `requests.FilmReading` describes. A preview names what still stands in the way."""
    access.require(user, analysis.project, access.RECORDERS)
    require_usable(analysis.photo)
    proposals = proposals_of(analysis, Tool.RADIOGRAPH)
    outcome: Record = {"recorded": False, "spots": [], "groups": [], "verdict": None, "reason": "", "problems": []}
    try:
        film = MarkedFilm(proposals, reading)
        outcome["spots"] = film.spots()
        bench, weld = Bench(analysis.project), _weld(analysis, reading.get("weld"))
        groups = film.groups(defect_kinds(weld, bench)) if reading.get("grouped", True) else []
        outcome["groups"] = [{"kind": group.kind, "members": list(group.members)} for group in groups]
        _require_all_decided(proposals, film.marks)
        end = whole_of(weld).end
        defects = film.defects(groups, end)
        typed: Record = film.stretch(end) | {"user": user, "weld": weld, "method": Method.RADIOGRAPHIC}
        typed["defects"] = list(defects.values())
        try:
            examination = prepare_examination(bench, **typed)
        except Refused as refusal:
            raise Refused(_by_indication(refusal, list(defects))) from None
        if examination.verdict != "fail":
            _require_lengths(film.cut_off())
    except Refused as refusal:
        if not preview:
            raise
        return outcome | {"problems": [problem.cause for problem in refusal.problems]}
    if not preview:
        examination = _record(analysis, uuid, reading, typed)
    judgement = examination.judgement
    stretch = {"from_mm": examination.from_mm, "to_mm": examination.to_mm}
    return outcome | stretch | {"recorded": not preview, "verdict": judgement.verdict, "reason": judgement.reason}


def _record(analysis: Analysis, uuid: UUID, reading: Record, typed: Record) -> Examination:
    if not reading.get("whole_film_read"):
        raise Refused(_("Confirm that you have read the whole film, not only the proposals."), column="whole_film_read")
    jpeg = _marked_jpeg(analysis, reading)
    with changing(analysis.project):
        if markups.is_repeat(analysis, uuid, reading):
            return Examination.objects.get(uuid=uuid)
        heading = Heading(
            instrument=reading.get("instrument", ""),
            inspected_at=markups.seen_at(analysis.photo),
            source=Source.IMAGE,
            uuid=uuid,
        )
        examination = record_examination(heading=heading, **typed)
        markups.keep(analysis, uuid, reading, markups.attach(typed["user"], analysis, uuid, jpeg))
    return examination


def _weld(analysis: Analysis, pk: int | None) -> Weld:
    welds = Weld.objects.filter(piece=analysis.photo.piece_id, removed=False).select_related("piece")
    if weld := welds.filter(pk=pk or 0).first():
        return weld
    raise Refused(_("Choose which weld of this piece the film shows."), column="weld")


def _require_all_decided(proposals: Record, indications: Sequence[Record]) -> None:
    decided = {each.get("proposal") for each in indications if each["defect"]}
    waiting = len(set(range(len(proposals["indications"]))) - decided)
    waiting += sum(not each["defect"] and each.get("proposal") is None for each in indications)
    if waiting:
        cause = _("Classify or reject every indication. Still open: {count}.").format(count=waiting)
        raise Refused(cause, column="indications")


def _require_lengths(cut_off: Sequence[int]) -> None:
    cause = _("It runs off the film. Enter its whole length, from the next film if need be.")
    if cut_off:
        raise Refused([Problem(of_indication(index, cause), column="indications") for index in cut_off])


def _by_indication(refusal: Refused, indexes: Sequence[int]) -> Iterator[Problem]:
    for problem in refusal.problems:
        if problem.row:
            yield Problem(of_indication(indexes[problem.row - 1], problem.cause), column="indications")
        else:
            yield problem


def _marked_jpeg(analysis: Analysis, reading: Record) -> bytes:
    import numpy as np

    from inspections.imaging.marking import Mark, marked_jpeg, outline
    from inspections.imaging.radiographs import films

    pixels = films.read(bytes_of(analysis.photo.file), analysis.job.result["frame"]).pixels
    marks = [
        Mark(outline(np.array(each["ends_px"], float), each["width_px"], max(pixels.shape) / 200), str(number))
        for number, each in enumerate(reading["indications"], 1)
        if each["defect"] != REJECTED
    ]
    return marked_jpeg(pixels, marks)

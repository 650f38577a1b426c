"""Records a placed survey's deviations as readings."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Min
from django.utils import timezone

from inspections.models.files import StoredFile
from inspections.models.nonconformances import Event
from inspections.models.projects import Project
from inspections.models.readings import Source, Standing
from inspections.models.surveys import Survey, SurveyMark
from inspections.services import access, bulk
from inspections.services.entries import Entry, Judged
from inspections.services.ledger import changing
from inspections.services.piece_index import PieceIndex
from inspections.services.readings import Recorder, Visit
from inspections.services.surveys.placing import Choices, Placed
from inspections.surveying.deviations import Deviation, millimetres
from inspections.surveying.fit import Fit


@dataclass
class Recorded:
    survey: Survey | None = None
    readings: list[tuple[Deviation, Judged]] = field(default_factory=list)
    unchanged: int = 0


def fit_record(fit: Fit, choices: Choices) -> dict[str, Any]:
    residuals = [
        [each.name, *(None if mm is None else round(mm, 1) + 0 for mm in (each.x_mm, each.y_mm, each.z_mm))]
        for each in fit.residuals
    ]
    return {
        "on_grid": choices.on_grid,
        "turn_degrees": fit.turn_degrees,
        "shift_m": [fit.shift.real, fit.shift.imag, fit.lift_m],
        "most_mm": choices.most_mm,
        "residuals": residuals,
    }


def _entry(deviation: Deviation, stage: str) -> Entry:
    design = None if deviation.design_mm is None else millimetres(deviation.design_mm)
    facts = {**deviation.facts, "stage": stage}
    return Entry(deviation.rule, millimetres(deviation.value_mm), design, deviation.item[:100], facts)


def _recorded_before(project: Project, file: StoredFile, stage: str) -> Counter[int]:
    """Stale readings are not counted: the same file may be fitted again once the grid is corrected."""
    marks = SurveyMark.objects.filter(project=project, survey__file__sha256=file.sha256, survey__stage=stage)
    return Counter(marks.exclude(reading__standing=Standing.STALE).values_list("reading__fingerprint", flat=True))


def _put_in_since(project: Project, file: StoredFile) -> set[int | None]:
    """Pieces that replaced others after this file was first taken: its points at their places are of the old ones."""
    marks = SurveyMark.objects.filter(project=project, survey__file__sha256=file.sha256)
    taken_at = marks.aggregate(at=Min("reading__inspection__recorded_at"))["at"]
    if not taken_at:
        return set()
    replaced = Event.objects.filter(project=project, kind=Event.Kind.REPLACE, made_at__gt=taken_at)
    return set(replaced.values_list("replacement", flat=True))


def record_survey(
    *, user: User | None, project: Project, file: StoredFile, placed: Placed, choices: Choices
) -> Recorded:
    """The same file again adds only the readings that it did not give before."""
    with changing(project):
        recorder, pieces, recorded = (
            Recorder(user=user, project=project, source=Source.SURVEY),
            PieceIndex(project, (deviation.member.mark for deviation in placed.deviations)),
            Recorded(),
        )
        entries, before = recorder.entries, _recorded_before(project, file, choices.stage)
        day = date.fromisoformat(choices.day) if choices.day else timezone.localdate(timezone=project.zone)
        moment = datetime.combine(day, time(12), project.zone) if choices.day else None
        day_ends = datetime.combine(day, time.max, project.zone)
        visits: dict[tuple[Any, ...], Visit] = {}
        newer = _put_in_since(project, file)
        for deviation in placed.deviations:
            piece = pieces.find({"mark": deviation.member.mark, "piece": str(deviation.member.number)})
            entry = _entry(deviation, choices.stage)
            checklist, stage = entries.checklists.home_of(piece.kind, entries.judge.rule(entry.rule), entry.facts)
            judged = entries.judged(piece, checklist, entry, day_ends)
            assert judged
            if piece.pk in newer or before[judged.fingerprint]:
                before[judged.fingerprint] -= 1
                recorded.unchanged += 1
                continue
            visit = Visit(piece.pk, checklist, stage, choices.surveyor, choices.instrument, moment, note=file.name)
            recorder.add(visits.setdefault((piece.pk, checklist, stage), visit), [judged])
            recorded.readings.append((deviation, judged))
        if ids := recorder.finish():
            recorded.survey = Survey.objects.create(
                project=project,
                file=file,
                stage=choices.stage,
                day=day,
                surveyor=visit.inspector_name or access.name_of(user),
                instrument=visit.instrument,
                fit=fit_record(placed.fit, choices),
                recorded_by=user,
            )
            rows = [
                (pk, each.at.real, each.at.imag, each.arrow_mm.real, each.arrow_mm.imag)
                for pk, (each, _judged) in zip(ids, recorded.readings, strict=True)
            ]
            names = ("reading_id", "x_m", "y_m", "dx_mm", "dy_mm")
            bulk.insert(SurveyMark, names, rows, project_id=project.pk, survey_id=recorded.survey.pk)
        return recorded

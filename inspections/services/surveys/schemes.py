"""A survey's as-built schemes, drawn from the readings in force, so a correction or a void shows."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.drawing.survey_scheme import Mark, Sketch, lay_out
from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.models.readings import IN_FORCE, Reading, Standing, Verdict
from inspections.models.surveys import Survey, SurveyMark
from inspections.surveying import deviations, rails
from tolerances.engine.numbers import show

# Each plan's title, and for each of its rules the letter before the figure.
_PLANS = (
    (
        gettext_lazy("Anchors and foundations: offset (d) and level (h), mm"),
        {deviations.ANCHOR_OFFSET: "d", deviations.ANCHOR_LEVEL: "h", deviations.FOUNDATION_LEVEL: "h"},
    ),
    (
        gettext_lazy("Column bases: offset (d) and level (h), mm"),
        {deviations.COLUMN_OFFSET: "d", deviations.BASE_LEVEL: "h", deviations.PLANED_BASE_LEVEL: "h"},
    ),
    (gettext_lazy("Column tops: off the vertical (d), mm"), {deviations.COLUMN_PLUMB: "d"}),
    (
        gettext_lazy("Crane rails: gauge (G), level across the bay (h) and between columns (hL), mm"),
        {rails.GAUGE: "G", rails.CROSS_LEVEL: "h", rails.CROSS_LEVEL_SPAN: "h", rails.LEVEL: "hL"},
    ),
)
# Plain enough to keep in a job's result: piece, rule, deviation, verdict, x_m, y_m, dx_mm, dy_mm.
Figure = tuple[str, str, str, str, float, float, float, float]


class Scheme(NamedTuple):
    title: str
    sketch: Sketch

    @property
    def note(self) -> str:
        note = _("Arrows show direction and are not to scale. Failures are red, bold and marked “!”; “?” is undecided.")
        crowded = _("Figures left off for want of room: {count}.").format(count=self.sketch.crowded)
        return f"{note} {crowded}" if self.sketch.crowded else note


def readings_of(survey: Survey) -> list[tuple[SurveyMark, Reading]]:
    """Each of the survey's readings in its latest revision."""
    marks = {mark.reading_id: mark for mark in survey.marks.all()}
    first = survey.marks.values("reading")
    found = Reading.objects.filter(Q(pk__in=first) | Q(original__in=first), standing__in=IN_FORCE)
    readings = found.select_related("piece", "snapshot").order_by("piece__mark_key", "piece__number", "pk")
    return [(marks[reading.original_id or reading.pk], reading) for reading in readings]


def standing_verdict(reading: Reading) -> str:
    stale_pass = (reading.standing, reading.verdict) == (Standing.STALE, Verdict.PASS)
    return Verdict.UNDECIDED.value if stale_pass else reading.verdict


def figures_of(survey: Survey) -> list[Figure]:
    return [
        (str(each.piece), each.rule, each.deviation, standing_verdict(each), mark.x_m, mark.y_m, mark.dx_mm, mark.dy_mm)
        for mark, each in readings_of(survey)
    ]


def _text(letter: str, deviation: str, verdict: str) -> str:
    size = Decimal(deviation)
    figure = show(abs(size)) if letter == "d" or not size else f"{'+' if size > 0 else '−'}{show(abs(size))}"
    return f"{letter} {figure}" + {"fail": " !", "undecided": " ?"}.get(verdict, "")


def schemes(project: Project, figures: Sequence[Figure]) -> Iterator[Scheme]:
    placed = Piece.objects.filter(project=project, removed=False, end_m__isnull=False).exclude(kind="purlin")
    axes = placed.values_list("start_m", "end_m")
    outlines = [(complex(*start[:2]), complex(*end[:2])) for start, end in axes if start and end]
    for title, letters in _PLANS:
        marks = [
            Mark(piece, complex(x_m, y_m), complex(dx_mm, dy_mm), _text(letters[rule], deviation, verdict), verdict)
            for piece, rule, deviation, verdict, x_m, y_m, dx_mm, dy_mm in figures
            if rule in letters
        ]
        if marks:
            yield Scheme(str(title), lay_out(marks, outlines, _("m")))

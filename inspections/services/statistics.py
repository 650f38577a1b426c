"""The dashboard's figures. The database counts; pandas arranges."""

from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from django.db.models import Count, Q
from django.utils import timezone

from inspections.models.members import Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.models.readings import Verdict
from inspections.services import summary
from inspections.services.checklist_book import ChecklistBook
from inspections.services.snapshots import Snapshots
from inspections.services.tallies import Pieces, Readings, Stages, tallies_of

if TYPE_CHECKING:
    import pandas as pd

AGE_BANDS_DAYS = ((0, 2), (3, 7), (8, 14), (15, 30), (31, None))
CHARTED_READINGS = 300
# Seven points in a row that all rise or all fall: the usual run test of a control chart.
RUN_LENGTH = 7
NO_SECTION = 0


def _frame(counts: Any, fields: tuple[str, ...]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame([(*key, count) for key, count in counts.items()], columns=[*fields, "n"])
    return frame.assign(section=frame["section"].fillna(NO_SECTION).astype(int)) if "section" in fields else frame


def section_progress(project: Project) -> "pd.DataFrame":
    """By section and stage, the number of pieces in each status."""
    import pandas as pd

    tallies, checklists = tallies_of(project), ChecklistBook(project)
    pieces, begun = _frame(tallies.pieces, Pieces._fields), _frame(tallies.stages, Stages._fields)
    stages = pieces["kind"].map(lambda kind: sorted(checklists.required_stages(kind)))
    due = pieces.assign(stage=stages, status=str(Status.NOT_STARTED)).explode("stage").dropna(subset=["stage"])
    no_longer_due = begun[begun["required"].astype(bool)].assign(
        status=str(Status.NOT_STARTED), n=lambda rows: -rows["n"]
    )
    counts = pd.concat([due, begun, no_longer_due]).groupby(["section", "stage", "status"])["n"].sum()
    return counts.unstack(fill_value=0).reindex(columns=Status.values, fill_value=0).astype(int)


def first_time_passes(project: Project) -> "pd.DataFrame":
    """By stage: the pieces that have passed or failed it, and those that passed with no nonconformance."""
    stages = _frame(tallies_of(project).stages, Stages._fields)
    passed = stages["status"] == Status.PASSED
    troubled = stages["troubled"].astype(bool)
    counted = stages.assign(decided=stages["n"] * (passed | troubled), first_time=stages["n"] * (passed & ~troubled))
    by_stage = counted.groupby("stage")[["decided", "first_time"]].sum()
    return by_stage[by_stage["decided"] > 0]


def rule_counts(project: Project) -> "pd.DataFrame":
    """By rule, those that fail most first: the readings judged, and the failed among them."""
    readings = _frame(tallies_of(project).readings, Readings._fields)
    readings = readings[readings["verdict"] != Verdict.SKIPPED]
    counted = readings.assign(judged=readings["n"], failed=readings["n"] * (readings["verdict"] == Verdict.FAIL))
    return (
        counted.groupby("rule")[["judged", "failed"]]
        .sum()
        .sort_values(["failed", "judged"], ascending=False, kind="stable")
    )


def age_filter(project: Project, youngest_days: int, oldest_days: int | None) -> dict[str, Any]:
    """By the site's days."""
    midnight = timezone.localtime(timezone=project.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    bounds = {"opened_at__lt": midnight - timedelta(days=youngest_days - 1)}
    return bounds if oldest_days is None else bounds | {"opened_at__gte": midnight - timedelta(days=oldest_days)}


def nonconformance_ages(project: Project) -> list[int]:
    """Open ones in each of `AGE_BANDS_DAYS`."""
    still_open = Nonconformance.objects.filter(project=project, state=Nonconformance.State.OPEN)
    bands = {f"band_{band[0]}": Count("pk", filter=Q(**age_filter(project, *band))) for band in AGE_BANDS_DAYS}
    return list(still_open.aggregate(**bands).values())


@dataclass(frozen=True)
class Series:
    """One rule's latest readings in order of time: pk, piece, day, verdict, value, lower and upper."""

    readings: "pd.DataFrame"
    # Where pieces have different limits, values and limits are in per cent of each reading's own limit.
    relative: bool

    @property
    def drift(self) -> int:
        """1 if the latest readings have risen steadily, -1 if fallen, else 0."""
        steps = self.readings["value"].tail(RUN_LENGTH).diff().dropna()
        return 0 if len(steps) < RUN_LENGTH - 1 else int((steps > 0).all()) - int((steps < 0).all())

    def histogram(self, bins: int = 16) -> "pd.DataFrame":
        """For each bin: low, high, and the ids of its readings that failed and that did not."""
        import pandas as pd

        low, high = self.span
        width = (high - low) / bins
        index = ((self.readings["value"] - low) // width).clip(0, bins - 1)
        failed, pks = self.readings["verdict"] == Verdict.FAIL, self.readings["pk"]
        rows = [
            (low + n * width, low + (n + 1) * width, [*pks[(index == n) & failed]], [*pks[(index == n) & ~failed]])
            for n in range(bins)
        ]
        return pd.DataFrame(rows, columns=["low", "high", "failed", "others"])

    @property
    def span(self) -> tuple[float, float]:
        numbers = self.readings[["value", "lower", "upper"]]
        low, high = numbers.min().min(), numbers.max().max()
        return (low, high) if high > low else (low - 1, high + 1)


def series_of(project: Project, rule: str) -> Series | None:
    """None if no reading of the rule has a number."""
    import pandas as pd

    latest = summary.readings_in_force(project).filter(rule=rule).exclude(deviation="").order_by("-pk")
    fields = (
        "pk",
        "piece__mark",
        "piece__number",
        "inspection__inspected_at",
        "inspection__day",
        "verdict",
        "deviation",
        "snapshot",
    )
    rows = list(latest.values_list(*fields)[:CHARTED_READINGS])
    if not rows:
        return None
    limits = Snapshots().read(row[-1] for row in rows)
    frame = pd.DataFrame(
        [
            (pk, f"{mark}/{number}", at, day, verdict, float(deviation), limits[key].lower, limits[key].upper)
            for pk, mark, number, at, day, verdict, deviation, key in rows
        ],
        columns=["pk", "piece", "at", "day", "verdict", "value", "lower", "upper"],
    ).astype({"lower": float, "upper": float})
    if limits[rows[0][-1]].kind == "size":
        frame["value"] = frame["value"].abs()
    scale = frame[["lower", "upper"]].abs().max(axis=1)
    relative = len(frame[["lower", "upper"]].drop_duplicates()) > 1 and bool((scale > 0).all())
    if relative:
        frame[["value", "lower", "upper"]] = frame[["value", "lower", "upper"]].div(scale, axis=0) * 100
    return Series(frame.sort_values(["at", "pk"], ignore_index=True), relative)

"""A rulebook's default inspection and test plan: `[table.plan]`, with an entry per stage."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tolerances.engine import schema
from tolerances.engine.rules import Stage
from tolerances.errors import Refused
from tolerances.words import gettext as _

POINTS = ("hold", "witness", "review", "none")
PARTIES = ("qc", "client", "designer", "builder", "fabricator", "erector")
ACTS = ("works-certificate", "hidden-works", "section", "final", "painting", "tests")
_ENTRY: dict[str, Any] = {
    "point": POINTS,
    "party": PARTIES,
    "holds": [str],
    "clause": str,
    "by_section": bool,
    "needs_act": ACTS,
    "acts": [str],
}


@dataclass(frozen=True)
class Point:
    """What the plan asks at the end of one stage."""

    stage: str
    point: str = "review"
    party: str = "qc"
    # The stages that may not begin until a hold point is cleared.
    holds: tuple[str, ...] = ()
    clause: str = ""
    # The stage is accepted for a whole section, on other pieces than those that it holds: foundations.
    by_section: bool = False
    needs_act: str = ""
    # The acts that accept this stage; the final act accepts them all.
    acts: tuple[str, ...] = ("section",)


def read_plan(table: schema.Table, stages: Mapping[str, Stage]) -> dict[str, Point]:
    """A stage with no entry is a review point of the project's own quality control."""
    points = {key: Point(key) for key in stages}
    schema.check(table, dict.fromkeys(stages, dict))
    for key, entry in table.items():
        schema.check(entry, _ENTRY)
        schema.require_defined(entry.get("holds", ()), stages)
        schema.require_defined(entry.get("acts", ()), ACTS)
        if any(stages[held].order < stages[key].order for held in entry.get("holds", ())):
            raise Refused(_("A hold point cannot hold an earlier stage."))
        points[key] = Point(key, **(entry | {name: tuple(entry[name]) for name in ("holds", "acts") if name in entry}))
    return points

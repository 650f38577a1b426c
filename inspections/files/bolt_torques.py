"""Tables of bolt checks: a row for each bolt that was checked."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC

from inspections.files.item_rows import ItemRows, gather, noting
from inspections.files.tables import COMMON_COLUMNS, Column, Layout, Table, size_columns
from tolerances.engine.bolts.checks import Bolt, JointJudgement
from tolerances.engine.bolts.judging import JOINT_FACTS, JointJudge
from tolerances.engine.bolts.reading import CONDITIONS, TIMES, read_bolt, read_check
from tolerances.engine.bolts.sampling import Round
from tolerances.errors import Problem, Refused
from tolerances.words import gettext as _

FACT_COLUMNS = (
    Column("joint"),
    *(Column(name, "number") for name in ("bolts", "k", "plies")),
    *size_columns("diameter_mm", "clearance_mm", "pack_mm"),
    Column("preload_kn", "number", "kN"),
    Column("specified_turn_deg", "number", "°"),
    Column("bolt_strength_mpa", "number", "MPa"),
)
REGISTER_COLUMNS = tuple(map(Column, ("bolt_class", "bolt_batch", "surface", "crew", "made_in")))
_COLUMNS = (
    *COMMON_COLUMNS,
    *FACT_COLUMNS,
    *map(Column, ("bolt", "escalation", "hammer_test", "mismatches_mm", "note")),
    Column("torque_nm", "number", "N·m"),
    Column("turn_deg", "number", "°"),
    Column("holes_gauged", "number"),
    *(Column(name, "date") for name in TIMES),
    *REGISTER_COLUMNS,
)
BOLT_TORQUES = tuple(Layout("bolt-torques", ("mark", by), _COLUMNS) for by in ("torque_nm", "turn_deg", "hammer_test"))
# With the columns of results too, so that a misspelt `torque_nm` is refused and not taken for a register.
JOINT_REGISTER = Layout("joints", ("mark", "joint", "bolts"), _COLUMNS)


def require_hour(judge: JointJudge, facts: Mapping[str, str], date: str, conditions: Mapping[str, str]) -> None:
    """Where a wait is judged, neither noon nor the time of reading the file may stand in for the time of the check."""
    if "tightened_at" in conditions and "wait" in judge.kinds.get(facts.get("joint", ""), {}) and "T" not in date:
        raise Refused(_("Give the date and the hour of the check: the wait is counted up to it."), column="date")


def judge_joints(table: Table, judge: JointJudge) -> Iterator[tuple[ItemRows, JointJudgement]]:
    """Refuses the whole table before the first verdict if any row is bad."""
    problems: list[Problem] = []
    judged = []

    def spell(name: str, text: str) -> str:
        return text if name in CONDITIONS else judge.read_fact(name, text)

    for group in gather(table, (*JOINT_FACTS, *CONDITIONS), spell, problems):
        bolts: list[Bolt] = []
        for row in group.rows:
            with noting(problems, table, row):
                bolts.append(read_bolt(row.cells, group.facts))
        for row in group.rows[:1]:
            with noting(problems, table, row):
                judged.append((group, _judge(judge, group, bolts)))
    table.require_clean(problems)
    yield from judged


def _judge(judge: JointJudge, group: ItemRows, bolts: Sequence[Bolt]) -> JointJudgement:
    # The check began with its earliest row, and the wait must have been over by then.
    began = min((row.cells["date"] for row in group.rows if "T" in row.cells.get("date", "")), default="")
    require_hour(judge, group.facts, began, group.facts)
    check = read_check(bolts, {**group.facts, "checked_at": began}, UTC)
    return judge.judge_joint(group.facts, check, Round(escalation=group.facts.get("escalation", "all")))

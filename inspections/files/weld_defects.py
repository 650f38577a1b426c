"""Tables of weld defects: a row for each defect, or one row with `none`."""

from collections.abc import Iterator, Mapping, Sequence

from inspections.files.item_rows import ItemRows, gather, noting
from inspections.files.tables import COMMON_COLUMNS, Column, Layout, Row, Table, size_columns
from tolerances.engine.welds.defects import UNCERTAINTIES, Defect
from tolerances.engine.welds.findings import WeldJudgement
from tolerances.engine.welds.reading import DEFECT_COLUMNS, WELD_FACTS, WeldJudge
from tolerances.errors import Problem

# What the register holds of a weld, beyond the facts by which it is judged.
REGISTER_COLUMNS = (
    *size_columns("leg_mm"),
    *map(Column, ("joint_type", "structure", "process", "position", "procedure", "consumable_batch", "made_in")),
    Column("welder", aliases=("зварник", "сварщик", "клеймо", "welder stamp")),
    Column("welded_on", "date"),
    Column("steel_temperature_c", "number", "°C"),
    Column("preheat_c", "number", "°C"),
    Column("tested_percent", "number", "%"),
)
FACT_COLUMNS = tuple(Column(name, "number", "mm") if name.endswith("_mm") else Column(name) for name in WELD_FACTS)
EXAMINATION_COLUMNS = (Column("method", aliases=("метод", "метод контролю")), *size_columns("from_mm", "to_mm"))
WELD_DEFECTS = Layout(
    "weld-defects",
    ("mark", "defect"),
    (
        *COMMON_COLUMNS,
        *FACT_COLUMNS,
        Column("defect", aliases=("imperfection",)),
        *size_columns("at_mm", "extent_mm", "size_mm", "bead_width_mm", *UNCERTAINTIES),
        Column("per_cm2", "number"),
        Column("angle_deg", "number", "°"),
        Column("parent_affected"),
        Column("note"),
        *EXAMINATION_COLUMNS,
        *REGISTER_COLUMNS,
    ),
)
# With the columns of results too, so that a misspelt `defect` is refused and not taken for a register.
WELD_REGISTER = Layout("welds", ("mark", "item", "weld_type"), WELD_DEFECTS.columns)
WELD_REPAIRS = Layout(
    "weld-repairs",
    ("mark", "repaired_from_mm", "repaired_to_mm", "date"),
    (
        *COMMON_COLUMNS,
        *size_columns("repaired_from_mm", "repaired_to_mm"),
        *map(Column, ("welder", "process", "procedure", "consumable_batch", "note")),
    ),
)


def is_blank(row: Row) -> bool:
    return not any(name in row.cells for name in DEFECT_COLUMNS)


def read_defects(
    table: Table, rows: Sequence[Row], facts: Mapping[str, str], judge: WeldJudge, problems: list[Problem]
) -> list[Defect]:
    defects = []
    for row in rows:
        if not is_blank(row):
            with noting(problems, table, row):
                if defect := judge.read_defect(row.cells, facts, judge.read_method(row.cells.get("method", ""))):
                    defects.append(defect)
    return defects


def judge_welds(table: Table, judge: WeldJudge) -> Iterator[tuple[ItemRows, WeldJudgement]]:
    """Refuses the whole table before the first verdict if any row is bad."""
    problems: list[Problem] = []
    groups = gather(table, WELD_FACTS, judge.read_fact, problems)
    found = [read_defects(table, group.rows, group.facts, judge, problems) for group in groups]
    table.require_clean(problems)
    for group, defects in zip(groups, found, strict=True):
        judgement = judge.judge_weld(group.facts, defects)
        if judgement.verdict == "pass" and any(map(is_blank, group.rows)):
            judgement = WeldJudgement("undecided", examined=False)
        yield group, judgement

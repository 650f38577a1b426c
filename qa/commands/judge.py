"""Judge a table of readings, weld defects or bolt torques. Needs no project."""

import argparse
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from qa.commands import Output, existing_file
from tolerances import library
from tolerances.engine.judging import Judge
from tolerances.engine.wording import VERDICTS
from tolerances.errors import Refused
from tolerances.words import gettext as _

if TYPE_CHECKING:
    from inspections.files.tables import Table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=existing_file, help="a CSV or Excel table")
    parser.add_argument("--project", metavar="CODE", help="use this project's limits, grades and company rules")


def _judge(options: argparse.Namespace) -> Judge:
    if not options.project:
        return library.standard_judge()
    from qa.start import open_database

    open_database(options.language)
    from inspections.services.judges import judge_for
    from inspections.services.projects import find_project

    return judge_for(find_project(options.project))


def _readings(table: "Table", judge: Judge) -> Iterator[dict[str, Any]]:
    from inspections.files.readings import judge_readings

    for row, judgement in judge_readings(table, judge):
        yield {
            "mark": row.cells["mark"],
            **{name: row.cells[name] for name in ("piece", "item") if name in row.cells},
            "rule": judgement.limit.rule,
            "verdict": judgement.verdict,
            "reason": judgement.reason,
            "provisional": judgement.provisional,
            "warning": judgement.warning,
        }


def _welds_or_joints(table: "Table", judge: Judge) -> Iterator[dict[str, Any]]:
    from inspections.files.bolt_torques import judge_joints
    from inspections.files.weld_defects import WELD_DEFECTS, judge_welds
    from tolerances.engine.bolts.judging import JointJudge
    from tolerances.engine.welds.findings import stretch_to_json
    from tolerances.engine.welds.reading import WeldJudge

    def result(names: dict[str, str], judgement: Any, **more: Any) -> dict[str, Any]:
        verdict = {key: getattr(judgement, key) for key in ("verdict", "reason", "provisional", "missing")}
        return {key: name for key, name in names.items() if name} | verdict | more

    if table.layout is WELD_DEFECTS:
        for group, weld in judge_welds(table, WeldJudge(judge)):
            yield result(group.names, weld, remove_mm=[stretch_to_json(stretch) for stretch in weld.remove])
    else:
        for group, joint in judge_joints(table, JointJudge(judge)):
            counts = {key: getattr(joint, key) for key in ("checked", "required", "next_required", "bad_bolts")}
            yield result(group.names, joint, **counts)


def _left_out(table: "Table") -> Iterator[str]:
    if table.ignored:
        yield _("Ignored columns: {names}").format(names=", ".join(table.ignored))
    if table.skipped_sheets:
        yield _("Sheets that were not read: {names}").format(names=", ".join(table.skipped_sheets))


def _lines(results: list[dict[str, Any]]) -> Iterator[str]:
    for result in results:
        name = "/".join(result[key] for key in ("mark", "piece", "item") if result.get(key))
        remark = f" [{_('provisional')}]" if result["provisional"] else ""
        yield f"{name:<10} {_(VERDICTS[result['verdict']]).upper():<10} {result['reason']}{remark}"
    counts = Counter(result["verdict"] for result in results)
    yield ", ".join(f"{_(word)}: {counts[verdict]}" for verdict, word in VERDICTS.items())


def run(options: argparse.Namespace) -> Output:
    from inspections.files.bolt_torques import BOLT_TORQUES
    from inspections.files.readings import readings_layout
    from inspections.files.tables import open_table
    from inspections.files.weld_defects import WELD_DEFECTS

    judge = _judge(options)
    table = open_table(options.file, [WELD_DEFECTS, *BOLT_TORQUES, readings_layout(judge)])
    results = list((_readings if table.layout.kind == "readings" else _welds_or_joints)(table, judge))
    table.require_clean()
    if not results:
        raise Refused(_("The table has a header but no rows."), file=table.name)
    return Output(results, _lines(results), notes=list(_left_out(table)))

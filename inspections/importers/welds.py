"""Imports the weld register, examinations with their defects, and repairs."""

from typing import Any

from django.utils.translation import gettext_lazy

from inspections.files.item_rows import filled_cells, noting, occasions
from inspections.files.weld_defects import WELD_DEFECTS, WELD_REGISTER, WELD_REPAIRS, is_blank
from inspections.importers.connection_rows import HEADING, REGISTER_COUNTS, RESULT_COUNTS, RegisterRows
from inspections.models.welds import Examination, Repair, Weld
from inspections.services import access
from inspections.services.connection_register import REGISTRARS
from inspections.services.imports import Importer, Upload, importers
from inspections.services.welds import recording
from inspections.services.welds.register import facts_of
from inspections.services.welds.state import state_of

_REPAIR_DETAILS = ("welder", "process", "procedure", "consumable_batch")


def _import_register(upload: Upload) -> None:
    rows = RegisterRows(upload, Weld, may_alter=True)
    rows.finish(rows.read(), [], state_of)


def _what_was_found(examination: Examination) -> Any:
    defects = sorted(sorted(defect.items()) for defect in examination.defects)
    return examination.method, examination.from_mm, examination.to_mm, defects


def _import_examinations(upload: Upload) -> None:
    rows, records = RegisterRows(upload, Weld), []
    bench, found = rows.bench, rows.read()
    earlier = rows.earlier(Examination, found)
    for group, weld in found:
        facts = facts_of(weld, bench)
        for cells, lines in occasions(group, (*HEADING, "method", "from_mm", "to_mm")):
            filled = [row for row in lines if not is_blank(row)]
            upload.counts["not_measured"] += len(lines) - len(filled)
            for first in filled[:1]:
                with noting(rows.problems, upload.table, first):
                    method = bench.welds.read_method(cells.get("method", ""))
                    seen, defects = recording.read_stretch(weld, cells.get("from_mm", ""), cells.get("to_mm", "")), []
                    for row in filled:
                        with noting(rows.problems, upload.table, row):
                            defects.append(recording.read_defect(bench, facts, row.cells, method, seen))
                    heading = rows.heading(cells, [row.cells.get("note", "") for row in lines])
                    record = recording.examination_of(
                        bench, upload.user, weld, method, seen, list(filter(None, defects)), heading
                    )
                    if not rows.is_known(first, record, cells, earlier.get(weld.pk, ()), _what_was_found):
                        records.append(record)
    upload.counts["examinations"] = len(records)
    rows.finish(found, records, state_of)


def _import_repairs(upload: Upload) -> None:
    rows, records = RegisterRows(upload, Weld), []
    found = rows.read(facts=())
    earlier = rows.earlier(Repair, found)
    for group, weld in found:
        for row in group.rows:
            with noting(rows.problems, upload.table, row):
                cells = filled_cells(row, WELD_REPAIRS.required)
                record = recording.prepare_repair(
                    rows.bench,
                    user=upload.user,
                    weld=weld,
                    stretches=[(cells["repaired_from_mm"], cells["repaired_to_mm"])],
                    heading=rows.heading(cells, [cells.get("note", "")]),
                    **{name: cells.get(name, "") for name in _REPAIR_DETAILS},
                )
                if not rows.is_known(
                    row, record, cells, earlier.get(weld.pk, ()), lambda each: (each.stretches_mm, each.welder)
                ):
                    records.append(record)
    upload.counts["repairs"] = len(records)
    rows.finish(found, records, state_of)


importers.add(20)(
    Importer(
        WELD_DEFECTS.kind,
        gettext_lazy("Weld examinations"),
        _import_examinations,
        {"examinations": gettext_lazy("New examinations"), **RESULT_COUNTS},
        layout=lambda judge: WELD_DEFECTS,
        roles=access.RECORDERS,
    )
)
importers.add(21)(
    Importer(
        WELD_REPAIRS.kind,
        gettext_lazy("Weld repairs"),
        _import_repairs,
        {"repairs": gettext_lazy("New repairs"), "unchanged": RESULT_COUNTS["unchanged"]},
        layout=lambda judge: WELD_REPAIRS,
        roles=access.RECORDERS,
    )
)
importers.add(60)(
    Importer(
        WELD_REGISTER.kind,
        gettext_lazy("Weld register"),
        _import_register,
        REGISTER_COUNTS,
        layout=lambda judge: WELD_REGISTER,
        roles=REGISTRARS,
    )
)

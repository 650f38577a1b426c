"""Imports the register of bolted joints, and bolt checks."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.files.bolt_torques import BOLT_TORQUES, JOINT_REGISTER, require_hour
from inspections.files.item_rows import noting, occasions
from inspections.files.tables import Layout
from inspections.importers.connection_rows import HEADING, REGISTER_COUNTS, RESULT_COUNTS, RegisterRows
from inspections.models.joints import BoltCheck, BoltSample, Joint
from inspections.services import access
from inspections.services.connection_register import REGISTRARS
from inspections.services.imports import Importer, Upload, importers
from inspections.services.joints import recording
from inspections.services.joints.register import facts_of
from inspections.services.joints.rounds import Rounds
from inspections.services.joints.state import state_of
from tolerances.engine.bolts.reading import CONDITIONS, read_bolt
from tolerances.errors import Refused


def _import_register(upload: Upload) -> None:
    rows = RegisterRows(upload, Joint, may_alter=True)
    rows.finish(rows.read(), [], state_of)


def _what_was_found(check: BoltCheck) -> Any:
    return sorted(sorted(reading.items()) for reading in check.readings), check.conditions


def _agree_on(conditions: dict[str, str], cells: Mapping[str, str]) -> None:
    for name in CONDITIONS:
        if name in cells and conditions.setdefault(name, cells[name]) != cells[name]:
            cause = _("This row gives {value}, but another row of the same check gives {other}.")
            raise Refused(cause.format(value=cells[name], other=conditions[name]), column=name)


def _import_checks(upload: Upload) -> None:
    rows, records = RegisterRows(upload, Joint), list[BoltCheck]()
    bench, found = rows.bench, rows.read()
    earlier, samples = rows.earlier(BoltCheck, found), rows.earlier(BoltSample, found)
    for group, joint in found:
        facts, start = facts_of(joint, bench), len(records)
        for cells, lines in occasions(group, HEADING):
            conditions, bolts = dict[str, str](), []
            for row in lines:
                with noting(rows.problems, upload.table, row):
                    bolts.append(read_bolt(row.cells, facts))
                    _agree_on(conditions, row.cells)
            measured = sum(bolt.torque_nm is not None or bolt.turn_deg is not None for bolt in bolts)
            if not measured and not conditions:
                upload.counts["not_measured"] += len(bolts)
                continue
            with noting(rows.problems, upload.table, lines[0]):
                require_hour(bench.joints, facts, cells.get("date", ""), conditions)
                heading = rows.heading(cells, [row.cells.get("note", "") for row in lines])
                check = recording.check_of(bench, upload.user, joint, bolts, conditions, heading)
                if not rows.is_known(lines[0], check, cells, earlier.get(joint.pk, ()), _what_was_found):
                    before = [each for each in (*earlier.get(joint.pk, ()), *records[start:]) if each.in_force]
                    rounds = Rounds(bench, facts, samples.get(joint.pk, ())).follow(before, check.inspected_at)
                    records.append(recording.judged(rounds, check))
    upload.counts["checks"] = len(records)
    rows.finish(found, records, state_of)


def _checks_importer(layout: Layout) -> Importer:
    counts = {"checks": gettext_lazy("New bolt checks"), **RESULT_COUNTS}
    return Importer(
        layout.kind, gettext_lazy("Bolt checks"), _import_checks, counts, lambda judge: layout, roles=access.RECORDERS
    )


for _layout in BOLT_TORQUES:
    importers.add(25)(_checks_importer(_layout))
importers.add(61)(
    Importer(
        JOINT_REGISTER.kind,
        gettext_lazy("Register of bolted joints"),
        _import_register,
        REGISTER_COUNTS,
        layout=lambda judge: JOINT_REGISTER,
        roles=REGISTRARS,
    )
)

"""Imports the registers of procedures, qualifications, calibrations and certificates."""

from functools import partial
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.files.item_rows import noting
from inspections.files.tables import Column, Layout
from inspections.models.traceability import BatchCertificate, Calibration, Procedure, Qualification
from inspections.services.connections import Bench
from inspections.services.imports import PREVIEW_ROWS, Importer, Upload, importers
from inspections.services.traceability import entries
from inspections.services.validation import save_by

_COLUMNS = {
    **{name: Column(name, "date") for name in ("valid_from", "valid_to", "calibrated_at")},
    **{name: Column(name, "number", "mm") for name in ("thickness_from_mm", "thickness_to_mm")},
    "k": Column("k", "number"),
    "batch": Column("batch", aliases=("heat", "heat or batch", "плавка", "партія", "партия")),
}
_TABLES = (
    (Procedure, "procedures", ("procedure", "processes")),
    (Qualification, "qualifications", ("trade", "stamp")),
    (Calibration, "calibrations", ("instrument", "calibrated_at")),
    (BatchCertificate, "certificates", ("batch", "kind")),
)


def _import(model: Any, upload: Upload) -> None:
    """Only adds. An entry that was withdrawn is recognised too, so that an old file does not bring it back."""
    bench, names = Bench(upload.project), _columns_of(model)
    known, instruments = set(model.objects.filter(project=upload.project).values_list(*names)), set()
    upload.columns = [_("Row"), *(str(capfirst(model._meta.get_field(name).verbose_name)) for name in names)]
    for row in upload.table_rows():
        with noting(upload.table.problems, upload.table, row):
            entry = entries.fill_entry(bench, model(project=upload.project), row.cells)
            if (values := tuple(getattr(entry, name) for name in names)) in known:
                upload.counts["unchanged"] += 1
                continue
            entries.require_right_to_add(upload.user, bench, entry)
            save_by(entry, upload.user)
            known.add(values)
            instruments.add(row.cells.get("instrument", ""))
            upload.counts["entries"] += 1
            if len(upload.rows) < PREVIEW_ROWS:
                upload.rows.append([row.number, *(str(value or "") for value in values)])
    upload.table.require_clean()
    entries.check_work_again(upload.project, instruments - {""})


def _columns_of(model: Any) -> list[str]:
    return [name for name in entries.fields_of(model) if name != "withdrawn"]


def _importer(model: Any, kind: str, required: tuple[str, ...]) -> Importer:
    layout = Layout(kind, required, tuple(_COLUMNS.get(name, Column(name)) for name in _columns_of(model)))
    counts = {"entries": gettext_lazy("New entries"), "unchanged": gettext_lazy("Already recorded")}
    title, roles = capfirst(model._meta.verbose_name_plural), entries.roles_for(model, new=True)
    return Importer(kind, title, partial(_import, model), counts, lambda judge: layout, roles=roles)


# After member lists, which have a mark and may have a heat and a kind too.
for _table in _TABLES:
    importers.add(95)(_importer(*_table))

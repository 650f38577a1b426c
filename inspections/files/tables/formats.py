"""Tells a table's format by its content, whatever the file is called."""

from pathlib import Path

from inspections.files import limits, text
from inspections.files.archives import ZIP_START, open_archive
from inspections.files.tables import delimited, ods, xls, xlsx
from inspections.files.tables.sheets import Sheet
from tolerances.errors import Refused
from tolerances.words import gettext as _


def sheets_of(path: Path, name: str) -> list[Sheet]:
    """A workbook's sheets, or a text file under each delimiter that it may have."""
    start = limits.first_bytes(path, name)
    if start.startswith(ZIP_START):
        with open_archive(path, name) as archive:
            parts = set(archive.namelist())
        if xlsx.WORKBOOK in parts:
            return xlsx.sheets_of(path, name)
        if ods.CONTENT in parts:
            return ods.sheets_of(path, name)
    elif start.startswith(xls.OLE_START):
        return xls.sheets_of(path, name)
    elif text.is_text(start) and not text.decoded(start[:200]).lstrip().startswith(("<", "ISO-10303-21")):
        return delimited.sheets_of(path, name, start)
    raise Refused(_("This is not a table. Save it as .xlsx, .xls, .ods or CSV."), file=name)

"""Members from any file that lists them: an IFC model, NC1 part files or a table."""

from collections.abc import Callable, Mapping
from pathlib import Path

from inspections.files.member_lists import member_layout, members_of
from inspections.files.records import MemberFile
from inspections.files.sniffing import SURVEY_FORMATS, format_of
from inspections.files.tables import open_table
from tolerances import library
from tolerances.errors import Refused
from tolerances.words import gettext as _


def read_member_file(
    path: Path,
    name: str | None = None,
    *,
    mapping: Mapping[str, str] | None = None,
    loose: bool = False,
    report_progress: Callable[[float], None] = lambda share: None,
) -> MemberFile:
    """With `loose`, the odd members that a model leaves outside its assemblies are taken too."""
    name = name or path.name
    found = format_of(path, name)
    if found == "ifc":
        from inspections.files.ifc import read_model

        return read_model(path, name, loose=loose, report_progress=report_progress)
    if found == "nc1":
        from inspections.files.nc1 import read_parts

        return read_parts(path, name)
    if found in SURVEY_FORMATS:
        raise Refused(_("This is a survey, not a list of members."), file=name)
    judge = library.standard_judge()
    table = open_table(path, [member_layout(judge)], name=name, mapping=mapping)
    ignored = _("Ignored columns: {names}").format(names=", ".join(table.ignored))
    return MemberFile("table", members_of(table, judge), [ignored] if table.ignored else [])

"""CSV and its kin: any common encoding, with commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from inspections.files import text
from inspections.files.tables.sheets import Line, Sheet
from tolerances.errors import Refused
from tolerances.words import gettext as _

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.MULTILINE)


def _lines(path: Path, name: str, encoding: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(text.lines(path, name, encoding), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if len(cells) != 1 or not cells[0].startswith("```"):  # the fence of a table pasted from a chat
                yield number, cells
    except csv.Error:
        cause = _("A quotation mark is not closed or is out of place, or a cell is far too long.")
        raise Refused(cause, file=name, row=number + 1) from None


def sheets_of(path: Path, name: str, start: bytes) -> list[Sheet]:
    """The file under each delimiter that it may have, likeliest first. The header row decides between them."""
    encoding = text.encoding_of(path)
    rows = text.count_lines(path, name)
    sample = start.decode(encoding, "replace")
    declared = _DECLARED.match(sample)
    found = sorted((each for each in _DELIMITERS if each in sample), key=sample.count, reverse=True)
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 4))
        open_ended = not file.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    return [
        Sheet("", partial(_lines, path, name, encoding, delimiter), rows, delimiter=delimiter, open_ended=open_ended)
        for delimiter in ([declared[1]] if declared and declared[1] in _DELIMITERS else found or [";"])
    ]

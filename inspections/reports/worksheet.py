"""A worksheet that turns each distinct cell into XML once: most cells of a long table repeat one above them."""

from io import StringIO
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import Worksheet

REMEMBERED_CELLS = 10_000
_REPEATABLE = ("String", "Number", "Datetime", "Blank")
_OPENING = '<c r="A1"'


class RememberingWorksheet(Worksheet):
    """XlsxWriter still writes the XML, through private methods; a test compares the result with its own."""

    fh: Any

    def __init__(self) -> None:
        super().__init__()
        self._endings: dict[tuple[str, Any], str] = {}

    def forget_height(self, row: int) -> None:
        """Of a row that was flushed. XlsxWriter keeps it to place pictures, and memory would grow with the rows."""
        self.row_info.pop(row, None)
        self.row_sizes.pop(row, None)

    def _write_single_row(self, current_row_num: int = 0) -> None:
        """In one write: the scratch file is open for reading too, which makes each write slow."""
        file, self.fh = self.fh, StringIO()
        try:
            super()._write_single_row(current_row_num)
            file.write(self.fh.getvalue())
        finally:
            self.fh = file

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        kind = type(cell).__name__
        # A cell with no format of its own takes its row's or its column's.
        if kind not in _REPEATABLE or not cell.format:
            super()._write_cell(row, col, cell)
            return
        ending = self._endings.get((kind, cell)) or self._remember(kind, cell)
        self.fh.write(f'<c r="{xl_rowcol_to_cell_fast(row, col)}"{ending}')

    def _remember(self, kind: str, cell: Any) -> str:
        if len(self._endings) >= REMEMBERED_CELLS:
            self._endings.clear()
        file, self.fh = self.fh, StringIO()
        try:
            super()._write_cell(0, 0, cell)
            ending = self._endings[kind, cell] = self.fh.getvalue().removeprefix(_OPENING)
        finally:
            self.fh = file
        return ending

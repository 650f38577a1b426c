"""The one reader of CSV, Excel and OpenDocument tables, as people really save them."""

from inspections.files.tables.headers import NoHeader, UnknownColumns
from inspections.files.tables.layouts import COMMON_COLUMNS, Column, Layout, size_columns
from inspections.files.tables.table import Row, Table, open_table
from inspections.files.tables.units import convert, unit_symbol

__all__ = [
    "COMMON_COLUMNS",
    "Column",
    "Layout",
    "NoHeader",
    "Row",
    "Table",
    "UnknownColumns",
    "convert",
    "open_table",
    "size_columns",
    "unit_symbol",
]

"""What a caller expects of a table."""

from dataclasses import dataclass
from typing import Literal

ColumnType = Literal["text", "number", "value", "date"]


@dataclass(frozen=True, slots=True)
class Column:
    """A "value" is a number or a word such as yes. Numbers in another unit than `unit` are converted or refused."""

    name: str
    type: ColumnType = "text"
    unit: str = ""
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Layout:
    """One kind of table.

    `ignored` are headers of our own exports, which are never near misses. With `checks`, the table may be wide:
    each column named after a check gives a row of its own, with the check's name as `rule` and the cell as `value`.
    """

    kind: str
    required: tuple[str, ...]
    columns: tuple[Column, ...]
    ignored: tuple[str, ...] = ()
    checks: tuple[Column, ...] = ()


def size_columns(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, "number", "mm") for name in names)


# Their other names, in three languages, are in `synonyms`.
COMMON_COLUMNS = (
    Column("mark"),
    Column("piece"),
    Column("item"),
    Column("inspector"),
    Column("date", "date"),
    Column("instrument"),
)

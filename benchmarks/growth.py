"""How the time and memory of imports and reports grow with the rows, on SQLite: `growth [READINGS]`."""

import sys
from pathlib import Path

from benchmarks._measuring import Cost, cost_of, scratch
from benchmarks._readings import write_table
from tests.installation import Installation


def costs(folder: Path, count: int) -> dict[str, Cost]:
    site, table = Installation(folder / f"home{count}"), write_table(folder / "readings.csv", count)
    site.python("")  # makes the database
    return {
        "import": cost_of(site, "import", table, "--project", "P", "--create-members"),
        "the same file again": cost_of(site, "import", table, "--project", "P"),
        "report": cost_of(site, "report", "--project", "P", "--out", folder / "report.xlsx"),
    }


def main(large: int = 1_000_000) -> None:
    with scratch() as folder:
        few, many = costs(folder, large // 10), costs(folder, large)
    print(f"{'':<20}{large // 10:>20,}{large:>20,}")
    for name in few:
        time, memory = (more / less for less, more in zip(few[name], many[name], strict=True))
        print(f"{name:<20}{few[name]!s:>20}{many[name]!s:>20}   {time:.1f} × the time, {memory:.2f} × the memory")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

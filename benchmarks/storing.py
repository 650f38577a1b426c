"""Validating, judging and storing 100,000 readings on SQLite, beside django-import-export and a bare `bulk_create`."""

import csv
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from benchmarks._measuring import cost_of, cpu_s, open_database, scratch
from benchmarks._readings import READINGS_A_PIECE, write_table
from tests.installation import Installation

COUNT = 100_000
# It saves row by row, so its rate is taken from this many.
IMPORT_EXPORT_COUNT = 10_000


def whole_commands(folder: Path) -> None:
    """Each into a new folder, so the time includes making the database."""
    cases: list[tuple[str, int, dict[str, Any]]] = [
        ("20 a piece, 3 % failing", COUNT, {}),
        ("each on a new piece, half failing", COUNT, {"a_piece": 1, "failing": 0.5}),
    ]
    for index, (title, count, shape) in enumerate(cases):
        table = write_table(folder / "command.csv", count, **shape)
        cost = cost_of(Installation(folder / f"home{index}"), "import", table, "--project", "P", "--create-members")
        print(f"The import command, {count:,} readings, {title}: {cost}", flush=True)


def beside_peers(folder: Path) -> None:
    open_database(Installation(folder / "home"))
    import tablib
    from django.db import transaction
    from django.utils import timezone
    from import_export.resources import modelresource_factory

    from inspections.models.readings import Inspection, LimitSnapshot, Reading
    from inspections.services import imports, members, projects

    table, project = write_table(folder / "readings.csv", COUNT), projects.create_project(user=None, code="P")
    drafts = [members.NewPiece(f"K{index}") for index in range(COUNT // READINGS_A_PIECE)]
    pieces = dict(
        zip((each.mark for each in drafts), members.add_pieces(user=None, project=project, pieces=drafts), strict=True)
    )
    # The peers judge nothing: they get their inspections and one limit ready made, and store "pass".
    snapshot = LimitSnapshot.objects.create(data={}, provisional=False, overridden=False, never_allowed=False)

    def unjudged() -> Iterator[dict[str, Any]]:
        with table.open(newline="") as file:
            for row in csv.DictReader(file):
                ids = {"project_id": project.pk, "piece_id": pieces[row["mark"]], "snapshot_id": snapshot.pk}
                typed = {name: row[name] for name in ("rule", "item", "value", "design")}
                mark = {
                    "inspection_id": visits[row["mark"]],
                    "verdict": "pass",
                    "fingerprint": hash(tuple(row.values())),
                }
                yield ids | typed | mark

    def import_export() -> None:
        rows = list(islice(unjudged(), IMPORT_EXPORT_COUNT))
        dataset = tablib.Dataset(*(row.values() for row in rows), headers=[n.removesuffix("_id") for n in rows[0]])
        modelresource_factory(Reading)().import_data(dataset, raise_errors=True)

    def rolled_back_s(work: Callable[[], object], count: int) -> float:
        with transaction.atomic():
            seconds = cpu_s(work)
            if Reading.objects.count() != count:
                raise SystemExit("Not every reading was stored.")
            transaction.set_rollback(True)
        return seconds * COUNT / count

    ours = rolled_back_s(lambda: imports.import_file(user=None, project=project, path=table), COUNT)
    when = {"inspected_at": timezone.now(), "day": timezone.localdate()}
    headings = Inspection.objects.bulk_create(
        Inspection(project=project, piece_id=pk, **when) for pk in pieces.values()
    )
    visits = {mark: heading.pk for mark, heading in zip(pieces, headings, strict=True)}
    bare = rolled_back_s(lambda: Reading.objects.bulk_create(Reading(**row) for row in unjudged()), COUNT)
    library = rolled_back_s(import_export, IMPORT_EXPORT_COUNT)
    print(f"{COUNT:,} readings on known pieces: Steelwitness {ours:.1f} s")
    print(f"  bare bulk_create {bare:.1f} s: {ours / bare:.2f} × its time")
    print(
        f"  django-import-export {library:.0f} s (from {IMPORT_EXPORT_COUNT:,} rows): {library / ours:.0f} × its rate"
    )


if __name__ == "__main__":
    with scratch() as temporary:
        whole_commands(temporary)
        beside_peers(temporary)

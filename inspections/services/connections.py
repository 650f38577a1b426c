"""Works out the state of welds and bolted joints alike, and reports it to their pieces."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from django.db import connection as database
from django.db import models

from inspections.models.joints import Joint
from inspections.models.projects import Project
from inspections.models.welds import Weld
from inspections.services import bulk, progress, summary
from inspections.services.judges import judge_for
from inspections.services.traceability.lookup import Registers
from tolerances.engine.bolts.judging import JointJudge
from tolerances.engine.judging import Judge
from tolerances.engine.verdicts import Judgement
from tolerances.engine.welds.reading import WeldJudge

Row = TypeVar("Row", bound=models.Model)


class Bench:
    """One project's judges and registers, each loaded when first needed. Build one for a batch of work."""

    def __init__(self, project: Project) -> None:
        self.project, self.registers = project, Registers(project)

    @cached_property
    def judge(self) -> Judge:
        return judge_for(self.project)

    @cached_property
    def welds(self) -> WeldJudge:
        return WeldJudge(self.judge)

    @cached_property
    def joints(self) -> JointJudge:
        return JointJudge(self.judge)


def unsettle(project: Project, model: type[Weld] | type[Joint], ids: Collection[int]) -> None:
    """Has these welds or joints worked out afresh, with their pieces and nonconformances."""
    pieces: set[int] = set()
    for batch in bulk.batches(ids):
        chosen = model.objects.filter(project=project, pk__in=batch)
        chosen.update(settled=False)
        pieces.update(chosen.values_list("piece", flat=True))
    progress.refresh(project, pieces)


def grouped(records: Iterable[Row], key: str) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = {}
    for record in records:
        found.setdefault(getattr(record, key), []).append(record)
    return found


def store_derived(connections: Sequence[Weld] | Sequence[Joint]) -> None:
    """One prepared statement: `bulk_update` builds an expression for every cell, which takes many times longer."""
    meta, quote = connections[0]._meta, database.ops.quote_name
    fields = [each for each in meta.concrete_fields if each.name in connections[0].unaudited_fields]
    for connection in connections:
        connection.settled = True
    rows = [[*(f.get_db_prep_save(getattr(each, f.name), database) for f in fields), each.pk] for each in connections]
    columns = ", ".join(f"{quote(each.name)} = %s" for each in fields)
    with database.cursor() as cursor:
        cursor.executemany(f"UPDATE {quote(meta.db_table)} SET {columns} WHERE id = %s", rows)


def report(review: progress.Review, subject: str, connection: Weld | Joint) -> None:
    if not connection.removed:
        review.note(connection.piece_id, connection.stage, connection.progress)
    if connection.failure:
        record_id, rule, never_allowed, found_by = connection.failure
        place = (connection.piece_id, connection.stage, subject, connection.pk)
        review.failures.append(progress.Failure(*place, record_id, rule, connection.item, never_allowed, found_by))


def provisional_rules(bench: Bench, judgements: Iterable[Judgement], verdict: str) -> list[str]:
    deciding = (each for each in judgements if each.verdict == verdict != "undecided")
    return sorted({each.limit.rule for each in deciding if each.provisional} - bench.judge.terms.confirmed)


@summary.provisional_uses.add(20)
def _provisional_in_connections(project: Project) -> Iterator[str]:
    for model in (Weld, Joint):
        provisional = model.objects.filter(project=project, removed=False).exclude(provisional_rules=[])
        for rules in provisional.values_list("provisional_rules", flat=True):
            yield from rules


@progress.terms_followers.add(20)
def settle_again(project: Project) -> None:
    """After a change of limits, choices or registers. Recorded rejections stay."""
    for model in (Weld, Joint):
        unsettle(project, model, list(model.objects.filter(project=project).values_list("pk", flat=True)))

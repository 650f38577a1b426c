"""What the services for welds and for bolted joints share."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property, partial
from typing import Any, TypeVar
from uuid import UUID, uuid4

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import connection as database
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.connections import Connection
from inspections.models.joints import BoltCheck, Joint
from inspections.models.projects import Project
from inspections.models.readings import Source
from inspections.models.revisions import RevisedRecord, Voiding
from inspections.models.welds import Examination, Repair, Weld
from inspections.services import access, bulk, progress, summary
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.traceability.lookup import Registers
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_reason, clean_text, fill, save_by
from tolerances.engine.bolts.judging import JointJudge
from tolerances.engine.judging import Judge
from tolerances.engine.spelling import match_key
from tolerances.engine.verdicts import Judgement
from tolerances.engine.welds.reading import WeldJudge
from tolerances.errors import Refused

Record = TypeVar("Record", bound=RevisedRecord)
Row = TypeVar("Row", bound=models.Model)
Registered = TypeVar("Registered", Weld, Joint)
Evidence = Examination | Repair | BoltCheck
REGISTRARS = access.RECORDERS | access.PLANNERS
CLOCK_SLACK = timedelta(minutes=10)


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


@dataclass
class Heading:
    """Who made a record, when and with what. The inspector defaults to whoever records it, and the time to now."""

    inspector_name: str = ""
    instrument: str = ""
    inspected_at: datetime | None = None
    note: str = ""
    source: str = Source.ADMIN
    clock_skew_s: int | None = None
    uuid: UUID = field(default_factory=uuid4)

    def fields(self, user: User | None, connection: Connection, project: Project) -> dict[str, Any]:
        at = self.inspected_at or timezone.now()
        # A tablet's clock may be wrong and its work is kept; a typed time in the future is a slip.
        if self.source != Source.TABLET and at > timezone.now() + CLOCK_SLACK:
            raise Refused(_("This time is in the future."), column="date")
        return {
            "project": project,
            "piece_id": connection.piece_id,
            "inspector_name": clean_text(self.inspector_name, 150, "inspector") or access.name_of(user),
            "instrument": clean_text(self.instrument, 100, "instrument"),
            "note": clean_text(self.note, MAX_NOTE_CHARACTERS, "note"),
            "inspected_at": at,
            "day": at.astimezone(project.zone).date(),
            "recorded_by": user,
            **{name: getattr(self, name) for name in ("source", "clock_skew_s", "uuid")},
        }


def overridden(bench: Bench, connection: Connection, facts: Mapping[str, str]) -> dict[str, str]:
    """What it was judged by until now and `facts` say otherwise of, though its own field may have been blank."""

    def meaning(name: str, of: Mapping[str, str]) -> Any:
        if name == "rulebook":
            return bench.welds.scheme(of).rulebook.id
        text = of.get(name, "")
        return (name == "steel" and bench.welds.facts[name].read(text, bench.judge.terms.grades)) or match_key(text)

    before = connection.judged_facts
    return {name: text for name, text in before.items() if meaning(name, before) != meaning(name, facts)}


def require_right_to_change(user: User | None, connection: Connection, before: Mapping[str, Any]) -> None:
    """An inspector may fill blanks at any time, but not alter what a verdict or a flag rests on."""
    altered = sorted(name for name, value in before.items() if value or name == "removed")
    if connection.pk and altered and not access.holds(user, connection.project, access.PLANNERS):
        raise Refused(_("Only a QA manager or an engineer can change what is registered."), column=altered[0])


def save_registered(
    user: User | None,
    connection: Registered,
    typed: Mapping[str, Any],
    spell: Callable[[Bench, str, str], Any],
    facts_of: Callable[[Registered, Bench], Mapping[str, str]],
    check: Callable[[Bench, Registered, Mapping[str, Any]], None],
) -> Registered:
    """`check` gets the changed weld or joint and what its changed fields held, and may refuse it."""
    project, records = connection.project, type(connection).objects
    access.require(user, project, REGISTRARS)
    with changing(project):
        bench = Bench(project)
        before = records.get(pk=connection.pk) if connection.pk else connection
        connection = copy(before)
        changed = {name: getattr(before, name) for name in fill(connection, typed, partial(spell, bench))}
        require_right_to_change(user, connection, changed | overridden(bench, connection, facts_of(connection, bench)))
        if records.filter(piece=connection.piece_id, item=connection.item).exclude(pk=connection.pk).exists():
            raise Refused(_("This piece has one with this number already."), column="item")
        if connection.pk:
            check(bench, connection, changed)
        save_by(connection, user)
        unsettle(project, type(connection), [connection.pk])
    return records.get(pk=connection.pk)


def connection_of(record: Evidence) -> tuple[type[Weld] | type[Joint], int]:
    return (Joint, record.joint_id) if isinstance(record, BoltCheck) else (Weld, record.weld_id)


def unsettle(project: Project, model: type[Weld] | type[Joint], ids: Collection[int]) -> None:
    """Has these welds or joints worked out afresh, with their pieces and nonconformances."""
    pieces: set[int] = set()
    for batch in bulk.batches(ids):
        chosen = model.objects.filter(project=project, pk__in=batch)
        chosen.update(settled=False)
        pieces.update(chosen.values_list("piece", flat=True))
    progress.refresh(project, pieces)


def store(*, user: User | None, project: Project, records: Sequence[Evidence]) -> None:
    """Stores records that were prepared within the same `changing` block, any number at once."""
    access.require(user, project, access.RECORDERS)
    with changing(project):
        for kind in (Examination, Repair, BoltCheck):
            kind.objects.bulk_create([record for record in records if isinstance(record, kind)], batch_size=200)  # type: ignore[misc]
        for model in (Weld, Joint):
            unsettle(project, model, {pk for owner, pk in map(connection_of, records) if owner is model})


def _line(record: Record) -> models.QuerySet[Record]:
    return type(record)._default_manager.filter(models.Q(pk=record.line_id) | models.Q(original=record.line_id))


def in_force(record: Record) -> Record:
    """The latest revision of a record."""
    return _line(record).get(replaced=False)


def revise(record: Record, *, by: User | None = None, reason: str = "", **changes: Any) -> Record:
    """The caller holds the ledger."""
    type(record)._default_manager.filter(pk=record.pk).update(replaced=True)
    revision = copy(record)
    revision.__dict__.pop("judgement", None)
    fresh = {"pk": None, "uuid": uuid4(), "original_id": record.line_id, "recorded_at": timezone.now()}
    for name, value in (changes | fresh | {"revised_by": by, "revision_reason": reason}).items():
        setattr(revision, name, value)
    revision.save(force_insert=True)
    return revision


def may_correct(user: User | None, record: RevisedRecord) -> bool:
    return access.may_correct(user, record.project, record.recorded_by_id)


def _require_in_force(record: RevisedRecord) -> None:
    record.refresh_from_db(fields=["replaced", "void"])
    if not record.in_force:
        raise Refused(_("This record was already replaced or voided."))


def correct(*, user: User | None, record: Record, corrected: Record, reason: str) -> Record:
    """`corrected` is a record prepared afresh; it takes the place of `record`, which stays on file."""
    if not may_correct(user, record):
        raise PermissionDenied
    reason = clean_reason(reason)
    with changing(record.project):
        _require_in_force(record)
        kept = ("id", "recorded_by_id", "source", "clock_skew_s")
        changes = {
            f.attname: getattr(corrected, f.attname) for f in record._meta.concrete_fields if f.attname not in kept
        }
        del changes["revised_by_id"]
        revision = revise(record, by=user, reason=reason, **changes)
        model, pk = connection_of(revision)  # type: ignore[arg-type]
        unsettle(record.project, model, [pk])
    return in_force(revision)


def void(*, user: User | None, record: Evidence, reason: str) -> None:
    access.require(user, record.project, access.MANAGERS)
    reason = clean_reason(reason)
    with changing(record.project):
        _require_in_force(record)
        # The whole line is void, so that a tablet that sends the first one again is told so.
        _line(record).update(void=True)
        Voiding.objects.create(project=record.project, record=record.uuid, reason=reason, made_by=user)
        model, pk = connection_of(record)
        unsettle(record.project, model, [pk])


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

"""What people do with a nonconformance: raise it, assign it, and decide it.

A decision is on the nonconformance as its maker saw it: `seen` is that `revision`, by default the given record's.
Of two people who decide at once, the second is refused.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import IO, Any
from uuid import UUID, uuid4

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.design import Recheck
from inspections.models.drawings import Drawing
from inspections.models.members import Piece
from inspections.models.nonconformances import Event, Nonconformance
from inspections.services import access, files, members, progress
from inspections.services.ledger import changing
from inspections.services.nonconformances import connections, deviations, rechecks, register
from inspections.services.nonconformances.grounds import STANDING, Grounds
from inspections.services.nonconformances.wording import standing_text
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_reason, clean_text
from tolerances.engine.numbers import plain, read_number
from tolerances.engine.spelling import match_key
from tolerances.errors import Refused, suggestion
from tolerances.strength import notes
from tolerances.strength.dbn.entered import ENTERED, PLACES
from tolerances.strength.inputs import Input, read_values

State, Outcome, Kind = Nonconformance.State, Nonconformance.Outcome, Event.Kind
RAISERS = access.RECORDERS | access.PLANNERS


def _size_and_place(rule: str, value: str, facts: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    kind, value = ENTERED[rule], value.strip()
    if bool(value) != bool(kind.value_title):
        raise Refused(_("Give the size.") if kind.value_title else _("This kind takes no size."), column="value")
    typed = {name: text.strip() for name, text in facts.items() if text.strip()}
    if stray := typed.keys() - set(kind.places):
        raise Refused(_("This does not apply to this kind of defect."), column=min(stray))
    size = Input(
        "value", "", kind="number" if kind.unit else "count", sign="not-negative" if kind.less_is_worse else "positive"
    )
    read = read_values([size, *PLACES.values()], {"value": value, **typed})
    place = {name: read[name] if PLACES[name].choices else plain(read_number(text)) for name, text in typed.items()}
    return value and plain(read_number(value)), place


def raise_nonconformance(
    *,
    user: User | None,
    piece: Piece,
    rule: str = "defect.other",
    description: str = "",
    value: str = "",
    item: str = "",
    facts: Mapping[str, str] | None = None,
    uuid: UUID | None = None,
) -> Nonconformance:
    """`rule` is a key of `ENTERED`. Raising again with the same `uuid` gives the first one."""
    project = piece.project
    access.require(user, project, RAISERS)
    if rule not in ENTERED:
        raise Refused(_("There is no such kind of defect.") + suggestion(rule, ENTERED), column="rule")
    value, place = _size_and_place(rule, value, facts or {})
    if not value and not description.strip():
        raise Refused(_("Say what was found."), column="description")
    fields: dict[str, Any] = {
        "description": clean_text(description, MAX_NOTE_CHARACTERS, "description"),
        "item": clean_text(item, 100, "item"),
        "never_allowed": not ENTERED[rule].may_stay,
    }
    with changing(project):
        if uuid and (known := Nonconformance.objects.filter(project=project, uuid=uuid).first()):
            return known
        fields |= {
            "number": register.next_number(project),
            "uuid": uuid or uuid4(),
            **register.first_assignment(project),
        }
        raised = Nonconformance.objects.create(
            project=project, piece=piece, rule=rule, value=value, facts=place, found_by=user, **fields
        )
        progress.refresh(project, [piece.pk])
    raised.refresh_from_db()
    return raised


@contextmanager
def _deciding(nonconformance: Nonconformance, seen: int | None) -> Iterator[None]:
    seen = nonconformance.revision if seen is None else seen
    with changing(nonconformance.project):
        nonconformance.refresh_from_db()
        if nonconformance.revision != seen or nonconformance.state != State.OPEN:
            text = _("{number} has changed since you opened it, and nothing was stored. It is now: {standing}.")
            raise Refused(text.format(number=nonconformance, standing=standing_text(nonconformance)))
        yield
        progress.refresh(nonconformance.project, [nonconformance.piece_id])
    nonconformance.refresh_from_db()


def _sign(nonconformance: Nonconformance, user: User | None, kind: str, reason: str, **details: Any) -> Event:
    event = nonconformance.events.create(
        project=nonconformance.project,
        kind=kind,
        made_by=user,
        signed_name=access.name_of(user),
        reason=reason,
        **details,
    )
    if kind in Outcome.values:
        nonconformance.outcome, nonconformance.decision = kind, event
    if kind in (Kind.REPLACE, Kind.ACCEPT, Kind.WITHDRAWN):
        nonconformance.state = State.WITHDRAWN if kind == Kind.WITHDRAWN else State.CLOSED
        nonconformance.closed_at = timezone.now()
    nonconformance.revision += 1
    nonconformance.news = True
    nonconformance.save()
    return event


def assign(
    *, user: User | None, nonconformance: Nonconformance, owner: User, due: date, seen: int | None = None
) -> None:
    access.require(user, nonconformance.project, access.PLANNERS)
    if not access.holds(owner, nonconformance.project, RAISERS):
        raise Refused(_("The owner must be an inspector, QA manager or engineer of this project."), column="owner")
    with _deciding(nonconformance, seen):
        nonconformance.owner, nonconformance.due = owner, due
        _sign(nonconformance, user, Kind.ASSIGNED, f"{access.name_of(owner)}, {due}")


def order_repair(*, user: User | None, nonconformance: Nonconformance, reason: str, seen: int | None = None) -> None:
    """It stays open until a re-inspection passes."""
    access.require(user, nonconformance.project, access.PLANNERS)
    with _deciding(nonconformance, seen):
        _sign(nonconformance, user, Kind.REPAIR, clean_reason(reason))


def record_reinspection(
    *, user: User | None, nonconformance: Nonconformance, passed: bool, reason: str, seen: int | None = None
) -> None:
    """Only for one that a person raised. A reading, weld or joint is inspected again in its own way."""
    access.require(user, nonconformance.project, access.RECORDERS)
    with _deciding(nonconformance, seen):
        if nonconformance.subject:
            raise Refused(_("Record a new inspection of what failed; a pass closes this."))
        if nonconformance.outcome != Outcome.REPAIR:
            raise Refused(_("No repair has been ordered."))
        _sign(nonconformance, user, Kind.PASSED if passed else Kind.FAILED, clean_reason(reason))


def withdraw(*, user: User | None, nonconformance: Nonconformance, reason: str, seen: int | None = None) -> None:
    """For one that was raised by mistake."""
    access.require(user, nonconformance.project, access.MANAGERS)
    with _deciding(nonconformance, seen):
        if nonconformance.subject:
            raise Refused(_("Correct or void the record that failed; that withdraws this."))
        _sign(nonconformance, user, Kind.WITHDRAWN, clean_reason(reason))


def replace_piece(*, user: User | None, nonconformance: Nonconformance, reason: str, seen: int | None = None) -> Piece:
    """Removes the piece with all its deviations, and gives a new one of the mark that is yet to be inspected."""
    project, reason = nonconformance.project, clean_reason(reason)
    access.require(user, project, access.PLANNERS)
    with _deciding(nonconformance, seen):
        old = Piece.objects.get(pk=nonconformance.piece_id)
        if old.removed:
            raise Refused(_("This piece was removed from the structure."))
        members.update_pieces(
            user=user, project=project, changes={old.pk: {"removed": True, "guid": ""}}, reason=reason
        )
        section = old.section.name if old.section else ""
        draft = members.NewPiece(
            old.mark, 0, old.kind, section, old.profile, "", old.guid, old.facts, old.start_m, old.end_m
        )
        new = Piece.objects.get(pk=members.add_pieces(user=user, project=project, pieces=[draft])[0])
        connections.copy_register(user, old, new)
        for drawn in Drawing.objects.filter(piece=old).values(
            "model", "dropped", "section", "holes", "sides", "imported"
        ):
            Drawing.objects.create(project=project, piece=new, **drawn)
        for each in old.nonconformances.filter(STANDING):
            _sign(each, user, Kind.REPLACE, reason, replacement=new)
        progress.refresh(project, [new.pk])
    return new


def obstacle_to_accepting(user: User | None, nonconformance: Nonconformance) -> str:
    """Why this person cannot accept it as it is; empty if they can."""
    if not deviations.may_stay(nonconformance):
        return _("This cannot be accepted as it is: it must be repaired, or the piece replaced.")
    if user is None or not access.holds(user, nonconformance.project, access.ENGINEERS):
        return _("Only an engineer of this project can accept a deviation.")
    inspector = match_key(deviations.describe([nonconformance])[nonconformance.pk].inspector_name)
    names = {match_key(name) for name in (user.username, user.get_full_name(), user.email) if name}
    if user.pk in {nonconformance.found_by_id, *deviations.correctors(nonconformance)} or inspector in names:
        return _("You inspected this, so another engineer must accept it.")
    if deviations.measured_in_doubt(nonconformance):
        return _("It was measured with an instrument out of calibration. Measure it again first.")
    return ""


def _answered(nonconformance: Nonconformance, recheck: Recheck, answers: Sequence[str]) -> list[list[Any]]:
    if recheck != rechecks.current_recheck(nonconformance.piece_id):
        raise Refused(_("That re-check is stale: the piece's readings or design data have changed."))
    parts = rechecks.parts_for(recheck, nonconformance)
    if not parts or notes.worst(parts)["verdict"] != "pass":
        raise Refused(_("The re-check does not pass, so the deviation cannot be accepted on it."))
    warnings = rechecks.warnings_of(parts)
    if len(answers) != len(warnings) or not all(answer.strip() for answer in answers):
        raise Refused(_("Answer each warning of the re-check."))
    return [[warning, clean_reason(answer)] for warning, answer in zip(warnings, answers, strict=True)]


def accept_as_is(
    *,
    user: User | None,
    nonconformance: Nonconformance,
    recheck: Recheck | None = None,
    answers: Sequence[str] = (),
    reason: str = "",
    calculation: IO[bytes] | None = None,
    calculation_name: str = "",
    seen: int | None = None,
    grounds_seen: str | None = None,
) -> None:
    """On a passing `recheck` with an answer to each warning, or else on the engineer's own reason and calculation."""
    project = nonconformance.project
    access.require(user, project, access.ENGINEERS)
    with _deciding(nonconformance, seen):
        if obstacle := obstacle_to_accepting(user, nonconformance):
            raise Refused(obstacle)
        reason = clean_text(reason, MAX_NOTE_CHARACTERS, "reason") if recheck else clean_reason(reason)
        details: dict[str, Any] = {
            "recheck": recheck,
            "answers": _answered(nonconformance, recheck, answers) if recheck else [],
        }
        if calculation:
            details["attachment"] = files.store_file(
                user=user, project=project, content=calculation, name=calculation_name
            )
        whole_piece, grounds = Grounds(project, [nonconformance.piece_id]).to_accept(nonconformance)
        if grounds_seen is not None and grounds_seen != Grounds.digest(grounds):
            raise Refused(
                _("The piece's readings or design data have changed since you opened this. Look at it again.")
            )
        _sign(nonconformance, user, Kind.ACCEPT, reason, grounds=grounds, whole_piece=whole_piece, **details)

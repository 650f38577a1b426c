"""Registers and changes a weld or a bolted joint, as far as the two are alike."""

from collections.abc import Callable, Mapping
from copy import copy
from functools import partial
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.connections import Connection
from inspections.models.joints import Joint
from inspections.models.welds import Weld
from inspections.services import access
from inspections.services.connections import Bench, unsettle
from inspections.services.ledger import changing
from inspections.services.validation import fill, save_by
from tolerances.engine.spelling import match_key
from tolerances.errors import Refused

Registered = TypeVar("Registered", Weld, Joint)
REGISTRARS = access.RECORDERS | access.PLANNERS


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

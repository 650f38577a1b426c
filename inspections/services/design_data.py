"""Design data and load combinations by mark. A change makes the mark's re-checks stale."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.design import DesignData
from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.services import access, bulk, progress
from inspections.services.ledger import changing
from inspections.services.validation import clean_text, delete_by, save_by
from tolerances.engine.spelling import mark_key
from tolerances.errors import Problem, Refused
from tolerances.strength.checks import Check, find_check
from tolerances.strength.inputs import Input, missing, read_values, with_defaults

MAX_COMBINATIONS = 200
Combinations = Sequence[tuple[str, Mapping[str, Any]]]
ALLOWANCES = tuple(Input(name, "", sign="not-negative", most=100) for name in ("uncertainty_mm", "future_loss_mm"))


def _read(check: Check, given: Mapping[str, Any], forces: bool) -> dict[str, Any]:
    values = check.read(given)
    roles = ("force",) if forces else ("design", "override")
    if stray := [name for name in values if name not in check.by_name or check.by_name[name].role not in roles]:
        raise Refused([Problem(_("This check takes no such value."), column=name[:60]) for name in stray])
    return values


def read_combinations(check: Check, combinations: Combinations) -> list[list[Any]]:
    if len(combinations) > MAX_COMBINATIONS:
        raise Refused(_("Give at most {most} load combinations for one mark.").format(most=MAX_COMBINATIONS))
    read: dict[str, dict[str, Any]] = {}
    for number, (typed_name, given) in enumerate(combinations, 1):
        name = clean_text(typed_name, 100, "combination") or str(number)
        try:
            forces = _read(check, given, forces=True)
        except Refused as refusal:
            raise Refused(refusal.at("", number)) from None
        if name in read:
            raise Refused(_("Two load combinations are called “{name}”.").format(name=name))
        if forces or typed_name.strip():
            read[name] = forces
    return [[name, forces] for name, forces in read.items()]


def refresh_marks(project: Project, mark_keys: Collection[str]) -> None:
    ids: set[int] = set()
    for batch in bulk.batches(mark_keys):
        pieces = Piece.objects.filter(project=project, mark_key__in=batch, nonconformances__isnull=False)
        ids.update(pieces.values_list("pk", flat=True))
    progress.refresh(project, ids)


def store(user: User | None, data: DesignData, **fields: Any) -> bool:
    """The caller holds the ledger and refreshes the mark. False if nothing changed."""
    changed = {name for name, value in fields.items() if getattr(data, name) != value}
    if data.pk and not changed:
        return False
    # A form spells the defaults out, which alters no result.
    before = with_defaults(data.strength_check.inputs, data.values)
    for name in changed:
        setattr(data, name, fields[name])
    revalued = before != with_defaults(data.strength_check.inputs, data.values)
    data.version += bool(data.pk and (revalued or changed - {"document", "values"}))
    save_by(data, user)
    return True


def save_design_data(
    *,
    user: User | None,
    project: Project,
    mark: str,
    check: str,
    item: str = "",
    values: Mapping[str, Any],
    combinations: Combinations | None = None,
    document: str = "",
    version: int | None = None,
    **allowances: Any,
) -> DesignData:
    """What is still missing may be added later. Forces have compression positive; None keeps those that are stored.

    `allowances` are `uncertainty_mm` and `future_loss_mm`. `version` is the one that the person saw, 0 for none.
    """
    access.require(user, project, access.PLANNERS)
    described = find_check(check)
    read = _read(described, values, forces=False)
    fields: dict[str, Any] = {"values": read, "document": clean_text(document, 200, "document")}
    fields |= {entry.name: 0 for entry in ALLOWANCES} | read_values(ALLOWANCES, allowances)
    if combinations is not None:
        fields["combinations"] = read_combinations(described, combinations)
    place = {
        "project": project,
        "mark_key": mark_key(mark),
        "item": mark_key(clean_text(item, 100, "item")),
        "check_id": check,
    }
    with changing(project):
        if not (piece := Piece.objects.filter(project=project, mark_key=place["mark_key"]).first()):
            raise Refused(_("The project has no mark “{mark}”.").format(mark=mark[:60]), column="mark")
        data = DesignData.objects.filter(**place).first() or DesignData(mark=piece.mark, **place)
        if version not in (None, data.version if data.pk else 0):
            raise Refused(_("Someone has changed these data since you opened them. Open the page again."))
        if store(user, data, **fields):
            refresh_marks(project, [data.mark_key])
    return data


def remove_design_data(*, user: User | None, data: DesignData) -> None:
    """Its history stays, and so do the calculation notes that were made with it."""
    access.require(user, data.project, access.PLANNERS)
    with changing(data.project):
        delete_by(data, user)
        refresh_marks(data.project, [data.mark_key])


def still_needed(data: DesignData) -> list[Input]:
    check = data.strength_check
    names = {
        name: None
        for _name, values in data.design.loadings()
        for name in missing(check.inputs, with_defaults(check.inputs, values))
    }
    return [check.by_name[name] for name in names]

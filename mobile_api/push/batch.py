"""Decides what becomes of each record of a batch, under the project's lock.

The id and the content together tell a repeat from a change, so a tablet may send anything any number of times.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID, uuid5

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError

from inspections.models.members import Piece
from inspections.models.photos import Photo
from inspections.models.projects import Project
from inspections.models.readings import Inspection
from inspections.services import access, bulk
from inspections.services.compiled import compiled
from inspections.services.ledger import changing
from inspections.services.photos.announcing import Announced, announce_photos
from mobile_api.errors import ApiError, as_api_error
from mobile_api.models import Device, Receipt
from mobile_api.push.arrivals import Arrival, not_found, skew_of, true_time
from mobile_api.push.connections import MODELS, ConnectionStore
from mobile_api.push.inspections import InspectionStore
from mobile_api.push.shapes import SHAPES
from tolerances.errors import Refused

_REFUSALS = (ApiError, Refused, ValidationError)


@dataclass
class Version:
    """A version of a record that is on file, or was earlier in this batch."""

    digest: str
    type: str
    stored_as: UUID
    made_at: datetime
    project_id: int
    user_id: int


def _refusal(raw: Any, error: Exception) -> dict[str, Any]:
    try:
        record_id = UUID(raw["id"])
    except (TypeError, KeyError, ValueError, AttributeError):
        record_id = None
    known = as_api_error(error)
    return {"id": record_id, "outcome": "refused", "photos_owed": [], "error": known and known.to_json()}


def _read(records: list[Any]) -> tuple[dict[int, dict[str, Any]], dict[int, dict[str, Any]]]:
    """By place in the batch: the records that have a known shape, and the receipts of those that have not."""
    shapes, read, refused = {name: shape() for name, shape in SHAPES.items()}, {}, {}
    for place, raw in enumerate(records):
        try:
            if not isinstance(raw, dict) or str(raw.get("type")) not in shapes:
                raise Refused(_("The type must be one of: {types}.").format(types=", ".join(shapes)), column="type")
            read[place] = shapes[raw["type"]].run_validation(raw)
        except _REFUSALS as error:
            refused[place] = _refusal(raw, error)
    return read, refused


def _digest(typed: dict[str, Any]) -> str:
    content = typed | {"made_at": typed["made_at"].timestamp()}
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


@compiled
def _pieces(ids: Collection[int]) -> QuerySet[Piece]:
    """Of any project: naming one would tempt the database to go through all its pieces."""
    return Piece.objects.filter(pk__in=ids).order_by()


@compiled
def _versions_on_file(ids: Collection[UUID]) -> QuerySet[Any, Any]:
    columns = ("record", "digest", "type", "stored_as", "made_at", "project", "device__user")
    return Receipt.objects.filter(record__in=ids).order_by("version").values_list(*columns)


@compiled
def _ids_in_use(ids: Collection[UUID]) -> QuerySet[Any, Any]:
    """By a tablet's record or any other, each with whether it is void."""
    first, *others = (
        model.objects.filter(uuid__in=ids).order_by().values_list("uuid", "void")
        for model in (Inspection, *MODELS.values())
    )
    return first.union(*others, all=True)


class _Batch:
    def __init__(
        self, device: Device, project: Project, records: list[dict[str, Any]], sent_at: datetime | None
    ) -> None:
        self.device, self.user, self.project, self.now = device, device.user, project, timezone.now()
        self.skew_s = skew_of(device, sent_at, self.now)
        named = _pieces({typed["piece"] for typed in records})
        self.pieces = {piece.pk: piece for piece in named if piece.project_id == project.pk}
        self.inspections = InspectionStore(self.user, project)
        self.connections = ConnectionStore(self.user, project, records)
        self.accepted: list[tuple[Arrival, int]] = []
        self.versions: dict[UUID, list[Version]] = defaultdict(list)
        ids = {typed["id"] for typed in records}
        for record, *version in _versions_on_file(ids):
            self.versions[record].append(Version(*version))
        ids |= {version.stored_as for versions in self.versions.values() for version in versions}
        self.void: dict[UUID, bool] = dict(_ids_in_use(ids))

    def take(self, typed: dict[str, Any], digest: str) -> tuple[str, Version]:
        record_id = typed["id"]
        versions = self.versions[record_id]
        others = versions and (versions[0].project_id, versions[0].user_id) != (self.project.pk, self.user.pk)
        if others or (not versions and record_id in self.void):
            raise ApiError("id_taken", _("Another record has this id."))
        same = next((version for version in versions if version.digest == digest), None)
        if versions and self.void.get((latest := same or versions[-1]).stored_as):
            return "void", latest
        if same:
            return "duplicate" if same is versions[0] else "conflict", same
        if (piece := self.pieces.get(typed["piece"])) is None:
            raise not_found()
        moment, skew_s = true_time(typed["made_at"], self.skew_s, self.now)
        arrival = Arrival(record_id, digest, typed, piece, moment, skew_s, record_id)
        self._store(arrival, versions)
        versions.append(
            Version(digest, arrival.type, arrival.stored_as, typed["made_at"], self.project.pk, self.user.pk)
        )
        self.accepted.append((arrival, len(versions)))
        return "created" if len(versions) == 1 else "conflict", versions[-1]

    def _store(self, arrival: Arrival, versions: list[Version]) -> None:
        store = self.inspections if arrival.type == "inspection" else self.connections
        if versions:
            arrival.stored_as = uuid5(arrival.id, arrival.digest)
            # A version that was made earlier but arrives later replaces nothing: both stand.
            latest = max(reversed(versions), key=lambda version: version.made_at)
            if latest.type == arrival.type and arrival.typed["made_at"] >= latest.made_at:
                store.flush()
                with transaction.atomic():
                    if store.revise(arrival, latest.stored_as):
                        arrival.stored_as = latest.stored_as
                        return
        store.add(arrival)

    def finish(self) -> None:
        photos = [
            Announced(arrival.piece, arrival.stored_as, **photo)
            for arrival, _version in self.accepted
            for photo in arrival.typed["photos"]
        ]
        announce_photos(user=self.user, project=self.project, photos=photos)
        self.inspections.flush()
        self.connections.flush()
        rows = [
            (
                *(each.id, each.digest, version, each.type, each.piece.pk, each.stored_as),
                *(each.typed["made_at"], each.typed["note"] if version > 1 else "", each.typed["signature"]),
            )
            for each, version in self.accepted
        ]
        columns = ("record", "digest", "version", "type", "piece_id", "stored_as", "made_at", "note", "signature")
        bulk.insert(Receipt, columns, rows, project_id=self.project.pk, device_id=self.device.pk)


@compiled
def _owed_photos(project_id: int, records: Collection[UUID]) -> QuerySet[Any, Any]:
    waiting = Photo.objects.filter(project=project_id, record__in=records, file=None, void=False)
    return waiting.values_list("record", "sha256")


def receive(
    *, device: Device, project: Project, records: list[Any], sent_at: datetime | None = None
) -> list[dict[str, Any]]:
    """A receipt for each record, in their order. It is given only once the record is committed."""
    access.require(device.user, project, access.RECORDERS)
    read, receipts = _read(records)
    digests = {place: _digest(typed) for place, typed in read.items()}
    with changing(project):
        batch, taken = _Batch(device, project, list(read.values()), sent_at), {}
        for place, typed in read.items():
            try:
                taken[place] = batch.take(typed, digests[place])
            except _REFUSALS as error:
                receipts[place] = _refusal(records[place], error)
        batch.finish()
    kept = [version for outcome, version in taken.values() if outcome != "void"]
    described = batch.inspections.describe({each.stored_as for each in kept if each.type == "inspection"})
    described |= batch.connections.describe({each.stored_as for each in kept if each.type != "inspection"})
    owed = defaultdict(set)
    for record, sha256 in _owed_photos(project.pk, {version.stored_as for _outcome, version in taken.values()}):
        owed[record].add(sha256)
    for place, (outcome, version) in taken.items():
        receipt = {"id": read[place]["id"], "outcome": outcome, "photos_owed": sorted(owed[version.stored_as])}
        receipts[place] = receipt | described.get(version.stored_as, {})
    return [receipts[place] for place in range(len(records))]

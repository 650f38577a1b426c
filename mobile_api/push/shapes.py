"""The records that a tablet sends, and the receipts that it gets."""

from contextlib import suppress
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as shape

from inspections.models.readings import Verdict
from inspections.models.welds import Method
from inspections.services.validation import MAX_NOTE_CHARACTERS
from mobile_api import limits
from mobile_api.errors import ApiError, ErrorSerializer
from mobile_api.routes.base import LARGEST_ID
from tolerances.engine.bolts.reading import CONDITIONS
from tolerances.engine.welds.defects import NUMBERS, OWN_FACTS

PAD_WIDTH, PAD_HEIGHT = 1000, 400


@extend_schema_field({"type": ["string", "number", "null"]})
class Typed(shape.Field):
    """As it was typed. Absent, null and blank all mean that nothing was; zero is a value."""

    def __init__(self, most: int = 80, help_text: str | None = None) -> None:
        super().__init__(required=False, allow_null=True, help_text=help_text)
        self.most = most

    def run_validation(self, data: Any = shape.empty) -> str:
        if data is shape.empty or data is None:
            return ""
        if isinstance(data, bool) or not isinstance(data, str | int):
            raise shape.ValidationError(_("This must be text or a number."))
        if len(text := str(data)) > self.most:
            raise shape.ValidationError(_("This may have at most {most} characters.").format(most=self.most))
        # Half of an emoji or a NUL must not cost a shift's work, and no database holds them.
        return text.encode(errors="replace").decode().replace("\x00", "\ufffd").strip()


class Moment(shape.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(value)
        except (TypeError, ValueError):
            moment = None
        if moment is None or moment.tzinfo is None:
            raise shape.ValidationError(_("Write the time with its offset, as in 2026-03-02T14:05:00+02:00."))
        # Past these years a moment cannot be moved between zones.
        return moment.replace(year=min(max(moment.year, 2), 9998)) if moment.year in (1, 9999) else moment


def _id(**options: Any) -> shape.IntegerField:
    return shape.IntegerField(min_value=1, max_value=LARGEST_ID, **options)


def _rows(child: shape.Field, **options: Any) -> shape.ListField:
    return shape.ListField(child=child, max_length=limits.ROWS_A_RECORD, **options)


def _typed_fields(name: str, columns: tuple[str, ...], most: int = 80, **options: Any) -> Any:
    """A misspelt name is refused: dropping a defect's size unseen could pass the weld."""

    def to_internal_value(self: Any, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := [key for key in data if key not in columns]):
            raise shape.ValidationError(_("There is no field “{name}”.").format(name=ascii(unknown[0][:60])[1:-1]))
        return shape.Serializer.to_internal_value(self, data)

    fields: dict[str, Any] = {column: Typed(most) for column in columns}
    return type(name, (shape.Serializer,), fields | {"to_internal_value": to_internal_value})(**options)


@extend_schema_field({"type": ["array", "null"], "items": {"type": "array", "items": {"type": "integer"}}})
class Signature(shape.Field):
    def to_internal_value(self, data: Any) -> list[list[int]] | None:
        strokes = isinstance(data, list) and all(isinstance(each, list) and len(each) % 2 == 0 for each in data)
        numbers = [number for stroke in data for number in stroke] if strokes else [None]
        if len(numbers) > limits.SIGNATURE_NUMBERS or not all(type(n) is int and 0 <= n <= PAD_WIDTH for n in numbers):
            raise shape.ValidationError(_("The signature cannot be read. Clear it and sign again."))
        return data if numbers else None


class NamedPhotoSerializer(shape.Serializer):
    sha256 = shape.RegexField(r"^[0-9a-f]{64}$")
    rule = Typed()
    caption = Typed(300)


class RecordSerializer(shape.Serializer):
    id = shape.UUIDField(help_text="Made by the tablet, and the same each time that the record is sent.")
    piece = _id()
    made_at = Moment(help_text="By the tablet's clock.")
    instrument = Typed(100)
    note = Typed(MAX_NOTE_CHARACTERS)
    photos = shape.ListField(child=NamedPhotoSerializer(), max_length=limits.PHOTOS_A_RECORD, default=list)
    signature = Signature(allow_null=True, default=None, help_text="Strokes of x, y pairs on a pad of 1000 by 400.")


class ReadingSerializer(shape.Serializer):
    rule = Typed()
    value = Typed()
    design = Typed(40, "If given, the value is the size as measured.")
    item = Typed(100, "The place on the piece.")
    facts = shape.DictField(child=Typed(), default=dict)
    skip_reason = Typed(MAX_NOTE_CHARACTERS)
    note = Typed(MAX_NOTE_CHARACTERS)

    def run_validation(self, data: Any = shape.empty) -> Any:
        """A batch has hundreds. DRF's own way takes twice as long, and is needed only to say where a fault lies."""
        if isinstance(data, dict):
            with suppress(shape.ValidationError):
                return {name: each.run_validation(data.get(name, shape.empty)) for name, each in self._fields}
        return super().run_validation(data)

    @cached_property
    def _fields(self) -> list[tuple[str, shape.Field]]:
        return list(self.fields.items())


class InspectionSerializer(RecordSerializer):
    type = shape.ChoiceField(["inspection"])
    checklist = _id(allow_null=True, default=None, help_text="The id of the version that was filled in.")
    readings = _rows(ReadingSerializer())


class ExaminationSerializer(RecordSerializer):
    type = shape.ChoiceField(["examination"])
    weld = _id()
    method = shape.ChoiceField(Method.values)
    from_mm = Typed()
    to_mm = Typed()
    defects = _rows(_typed_fields("Defect", ("defect", *NUMBERS, *OWN_FACTS)), help_text="Empty: none was found.")


class RepairSerializer(RecordSerializer):
    type = shape.ChoiceField(["repair"])
    weld = _id()
    stretches = _rows(_typed_fields("Stretch", ("from_mm", "to_mm")))
    welder = Typed(60)
    consumable_batch = Typed(60)


class BoltCheckSerializer(RecordSerializer):
    type = shape.ChoiceField(["bolt-check"])
    joint = _id()
    readings = _rows(_typed_fields("Bolt", ("bolt", "torque_nm", "turn_deg")))
    conditions = _typed_fields("Conditions", CONDITIONS, 2000, required=False)


SHAPES: dict[str, type[RecordSerializer]] = {
    "inspection": InspectionSerializer,
    "examination": ExaminationSerializer,
    "repair": RepairSerializer,
    "bolt-check": BoltCheckSerializer,
}


class RecordList(shape.Field):
    """Left unread here: a bad record gets a receipt of its own and blocks no other."""

    def to_internal_value(self, data: Any) -> list[Any]:
        if not isinstance(data, list):
            raise shape.ValidationError(_("This must be a list."))
        if len(data) > limits.RECORDS_A_BATCH:
            message = _("A batch may have at most {most} records.").format(most=limits.RECORDS_A_BATCH)
            raise ApiError("too_large", message)
        return data


class RecordListSchema(OpenApiSerializerFieldExtension):
    target_class = RecordList

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        known = [auto_schema.resolve_serializer(each, direction).ref for each in SHAPES.values()]
        other = {"description": "Anything else is answered with a `refused` receipt."}
        return {"type": "array", "maxItems": limits.RECORDS_A_BATCH, "items": {"anyOf": [*known, other]}}


class BatchSerializer(shape.Serializer):
    sent_at = Moment(required=False, help_text="The tablet's clock now, by which a wrong clock is corrected.")
    records = RecordList()


class JudgedReadingSerializer(shape.Serializer):
    rule = shape.CharField()
    item = shape.CharField(allow_blank=True)
    verdict = shape.ChoiceField(Verdict.values)
    reason = shape.CharField(allow_blank=True)


class ReceiptSerializer(shape.Serializer):
    id = shape.UUIDField(allow_null=True)
    outcome = shape.ChoiceField(["created", "duplicate", "conflict", "void", "refused"])
    verdict = shape.ChoiceField(Verdict.values, required=False, help_text="The server's: the one of record.")
    reason = shape.CharField(allow_blank=True, required=False)
    readings = JudgedReadingSerializer(many=True, required=False)
    photos_owed = shape.ListField(child=shape.CharField())
    clock_skew_s = shape.IntegerField(allow_null=True, required=False)
    error = ErrorSerializer(required=False)


class ReceiptsSerializer(shape.Serializer):
    receipts = ReceiptSerializer(many=True)


_EXAMPLE_ID, _EXAMPLE_PHOTO = "8c1f6f0e-5a0b-4d53-9c57-0d6f1e2a7b11", "5e" * 32
EXAMPLE_BATCH = {
    "sent_at": datetime(2026, 3, 2, 15, 30, tzinfo=UTC).isoformat(),
    "records": [
        {
            "id": _EXAMPLE_ID,
            "type": "inspection",
            "piece": 1,
            "made_at": "2026-03-02T14:05:00+02:00",
            "readings": [{"rule": "dbn.erect.column-plumb", "value": "-12,5"}],
            "photos": [{"sha256": _EXAMPLE_PHOTO}],
        }
    ],
}
EXAMPLE_RECEIPTS = {
    "receipts": [{"id": _EXAMPLE_ID, "outcome": "created", "verdict": "pass", "photos_owed": [_EXAMPLE_PHOTO]}]
}

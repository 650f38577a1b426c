"""The shapes of what the two tools send. The admin and the API take the same ones."""

import math
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from inspections.models.photos import Analysis
from tolerances.errors import Problem, Refused

MAX_MARKS = 500
TOOLS = ("length", "gap", "offset")


class Finite(serializers.FloatField):
    def __init__(self, least: float = -100_000, most: float = 100_000, **options: Any) -> None:
        super().__init__(min_value=least, max_value=most, **options)

    def to_internal_value(self, data: Any) -> float:
        if math.isnan(number := super().to_internal_value(data)):
            self.fail("invalid")
        return number


class Named(serializers.DictField):
    """Typed values by the names of facts or numbers."""

    def to_internal_value(self, data: Any) -> dict[str, str]:
        return {name: text for name, text in super().to_internal_value(data).items() if name.isidentifier()}


def _pair(child: serializers.Field) -> serializers.ListField:
    return serializers.ListField(child=child, min_length=2, max_length=2)


def _text(most: int, **options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=most, **{"required": False, "allow_blank": True, **options})


class WeldAxis(serializers.Serializer):
    start_px = _pair(Finite())
    end_px = _pair(Finite())
    width_px = Finite(4)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if math.dist(attrs["start_px"], attrs["end_px"]) < 20:
            raise serializers.ValidationError(_("The ends of the weld's axis are too close together."))
        return attrs


class AnalysisStart(serializers.Serializer):
    tool = serializers.ChoiceField(Analysis.Tool.values)


class FilmSearch(serializers.Serializer):
    voids = serializers.ChoiceField(("dark", "bright"), required=False, allow_null=True)
    seam = WeldAxis(required=False, allow_null=True)
    frame = serializers.IntegerField(default=1, min_value=1, help_text="Of a file that holds several.")


class Tap(serializers.Serializer):
    x_mm = Finite()
    y_mm = Finite()
    reach_mm = Finite(0, 10, default=0, help_text="How far the finger may have missed, at the screen's zoom.")
    snap = serializers.BooleanField(default=True, help_text="To an edge, a corner or a hole within reach.")


def _taps(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=Tap(), max_length=3, **options)


class Taps(serializers.Serializer):
    tool = serializers.ChoiceField(TOOLS)
    taps = _taps()


class PhotoReading(serializers.Serializer):
    proposal = serializers.IntegerField(required=False, allow_null=True, help_text="Its index among the measurements.")
    tool = serializers.ChoiceField(TOOLS, required=False)
    taps = _taps(required=False)
    rule = serializers.CharField(max_length=80)
    design = _text(40)
    item = _text(100)
    facts = Named(child=_text(80), required=False)


class PhotoReadings(serializers.Serializer):
    uuid = serializers.UUIDField()
    preview = serializers.BooleanField(default=False)
    readings = serializers.ListField(child=PhotoReading(), max_length=MAX_MARKS)


class FilmScale(serializers.Serializer):
    ends_px = _pair(_pair(Finite()))
    length_mm = serializers.CharField(max_length=40)


class FilmIndication(serializers.Serializer):
    proposal = serializers.IntegerField(required=False, allow_null=True, help_text="Its index; null if added by hand.")
    ends_px = _pair(_pair(Finite()))
    width_px = Finite(0.1)
    defect = _text(60, required=True, help_text="A kind of defect, `rejected`, or empty while it is open.")
    numbers = Named(child=_text(40), required=False, help_text="size_mm, extent_mm or per_cm2, as measured.")


class FilmReading(serializers.Serializer):
    uuid = serializers.UUIDField()
    preview = serializers.BooleanField(default=False)
    weld = serializers.IntegerField(required=False, allow_null=True, min_value=1, max_value=2**53)
    seam = WeldAxis()
    start_mm = _text(40, help_text="Where on the weld the axis starts.")
    scale = FilmScale(required=False, allow_null=True, help_text="Null: the file's own.")
    indications = serializers.ListField(child=FilmIndication(), max_length=MAX_MARKS)
    grouped = serializers.BooleanField(default=True, help_text="Close pores are judged as chains and clusters.")
    instrument = _text(100)
    whole_film_read = serializers.BooleanField(default=False)


def read(shape: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    request = shape(data=data)
    if not request.is_valid():
        raise Refused(list(_problems(request.errors, ""))[:20])
    return dict(request.validated_data)


def _problems(errors: Any, path: str) -> Iterator[Problem]:
    if isinstance(errors, dict):
        for key, inner in errors.items():
            yield from _problems(inner, path if key == "non_field_errors" else f"{path}.{key}".lstrip("."))
    else:
        yield from (Problem(str(cause), column=path) for cause in errors)

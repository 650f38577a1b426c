from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from inspections.models.projects import ProjectRecord


class Status(models.TextChoices):
    """Of a piece, or of one stage of it."""

    NOT_STARTED = "not-started", _("Not inspected")
    INCOMPLETE = "incomplete", _("Incomplete")
    UNDECIDED = "undecided", _("Undecided")
    FAILED = "failed", _("Failed, on hold")
    PASSED = "passed", _("Passed")
    WAIVED = "waived", _("Not applicable")


DONE = (Status.PASSED, Status.WAIVED)


class Section(ProjectRecord):
    """A part of the structure that is erected and accepted together: a bay, a storey, a rigid block."""

    name = models.CharField(_("name"), max_length=100)

    class Meta:
        ordering = ["name"]
        verbose_name = _("section")
        verbose_name_plural = _("sections")
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="section_name_once")]

    def __str__(self) -> str:
        return self.name


class Piece(ProjectRecord):
    """One physical member. Many pieces share a mark; each has its own number and its own inspections."""

    mark = models.CharField(_("mark"), max_length=60)
    mark_key = models.CharField(max_length=60, editable=False)  # the mark with look-alike letters as Latin
    number = models.PositiveIntegerField(_("number"), default=1)
    kind = models.CharField(_("kind"), max_length=80)
    section = models.ForeignKey(Section, models.PROTECT, null=True, blank=True, verbose_name=_("section"))
    profile = models.CharField(_("profile"), max_length=100, blank=True)
    heat = models.CharField(_("heat"), max_length=60, blank=True)
    # By the rulebooks' fact names, as exact text: {"length_mm": "6000", "steel": "C255"}.
    facts = models.JSONField(_("facts"), default=dict, blank=True)
    guid = models.CharField(_("model GUID"), max_length=64, blank=True)
    # Its axis in the building's coordinates, in metres: [x, y, z] at each end.
    start_m = models.JSONField(null=True, blank=True)
    end_m = models.JSONField(null=True, blank=True)
    # No longer part of the structure; its records stay.
    removed = models.BooleanField(_("removed"), default=False)
    # When it last got another profile or steel. What a tablet measured before then was another piece.
    remade_at = models.DateTimeField(null=True, editable=False)
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.NOT_STARTED, editable=False)
    # The ledger's number when it, or anything recorded on it, last changed.
    change_no = models.BigIntegerField(default=0, editable=False)
    history = HistoricalRecords(excluded_fields=["status", "change_no"])

    class Meta:
        ordering = ["mark_key", "number"]
        verbose_name = _("piece")
        verbose_name_plural = _("pieces")
        constraints = [models.UniqueConstraint(fields=["project", "mark_key", "number"], name="piece_number_once")]
        indexes = [models.Index(fields=["project", "change_no"], name="piece_changes")]

    def __str__(self) -> str:
        return f"{self.mark}/{self.number}"

    @property
    def grade(self) -> str:
        return self.facts.get("steel", "")

    @property
    def length_mm(self) -> str:
        return self.facts.get("length_mm", "")


class Progress(ProjectRecord):
    """Where one stage of a piece stands. Derived from the evidence; a stage with none has no row."""

    audited = False

    piece = models.ForeignKey(Piece, models.CASCADE, related_name="progress", db_index=False)
    stage = models.CharField(max_length=80)
    status = models.CharField(max_length=12, choices=Status)
    # A required checklist of the piece's kind lies in this stage.
    required = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["piece", "stage"], name="progress_once")]

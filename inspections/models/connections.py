"""What welds and bolted joints share, and what a project has settled about them."""

from typing import ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from inspections.models.members import Piece, Status
from inspections.models.projects import Project, ProjectRecord
from inspections.registry import Label


class Outcome(models.TextChoices):
    NOT_EXAMINED = "not-examined", _("Not inspected")
    INCOMPLETE = "incomplete", _("More to inspect")
    UNDECIDED = "undecided", _("Undecided")
    FLAGGED = "flagged", _("Flagged")
    REJECTED = "rejected", _("Rejected")
    REPAIRED = "repaired", _("Repaired, to be examined again")
    ACCEPTED = "accepted", _("Accepted")

    @property
    def tone(self) -> str:
        """The status of a piece whose colour it shares."""
        tones = {"accepted": "passed", "rejected": "failed", "undecided": "undecided", "flagged": "undecided"}
        return "not-started" if self == Outcome.NOT_EXAMINED else tones.get(self, "incomplete")


class Place(models.TextChoices):
    SHOP = "shop", _("Shop")
    SITE = "site", _("Site")


def exact_number(name: Label, help_text: Label = "") -> models.CharField:
    """Numbers are kept as exact text."""
    return models.CharField(name, max_length=40, blank=True, help_text=help_text)


DERIVED = ["status", "progress", "cleared", "settled", "judged_facts", "failure", "provisional_rules", "state"]


class Connection(ProjectRecord):
    """A weld or a bolted joint of one piece. The `DERIVED` fields follow from its records and are never typed."""

    SHOP_STAGE: ClassVar[str]

    piece = models.ForeignKey(Piece, models.PROTECT, related_name="%(class)ss", verbose_name=_("piece"))
    item = models.CharField(_("number on the piece"), max_length=100, blank=True)
    made_in = models.CharField(_("made in"), max_length=4, choices=Place, default=Place.SHOP)
    # No longer on the drawings; its records stay, and so does a failure.
    removed = models.BooleanField(_("removed"), default=False)
    # When its piece last got another profile, steel or length. What was inspected before then does not count.
    piece_changed_at = models.DateTimeField(null=True, editable=False)

    status = models.CharField(_("status"), max_length=12, choices=Outcome, default=Outcome.NOT_EXAMINED, editable=False)
    # What it adds to its piece's status, a failure apart: that is for its nonconformance to decide.
    progress = models.CharField(max_length=12, choices=Status, default=Status.NOT_STARTED, editable=False)
    # It failed once, and has since been put right and passed a new inspection.
    cleared = models.BooleanField(default=False, editable=False)
    settled = models.BooleanField(default=False, editable=False)
    judged_facts = models.JSONField(default=dict, editable=False)
    # [record id, rule, whether it can never be accepted as it is, id of who found it]; empty if it never failed.
    failure = models.JSONField(default=list, editable=False)
    # The unconfirmed limits on which its verdict rests.
    provisional_rules = models.JSONField(default=list, editable=False)
    state = models.JSONField(default=dict, editable=False)
    unaudited_fields = tuple(DERIVED)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.piece} · {self.item}" if self.item else str(self.piece)

    @classmethod
    def stage_at(cls, place: str) -> str:
        return cls.SHOP_STAGE if place == Place.SHOP else "site-joints"

    @property
    def stage(self) -> str:
        return self.stage_at(self.made_in)


class ConnectionTerms(models.Model):
    """A project's choices for its welds and joints. A project with no row has these defaults."""

    class Escalation(models.TextChoices):
        ALL = "all", _("Check every bolt")
        DOUBLE = "double", _("Double the sample, then check every bolt")

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    rulebook = models.CharField(_("weld rulebook"), max_length=30, default="dbn")
    quality_level = models.CharField(_("ISO 5817 quality level"), max_length=1, blank=True)
    execution_class = models.CharField(_("EN 1090-2 execution class"), max_length=4, blank=True)
    iso_edition = models.CharField(_("edition of ISO 5817"), max_length=4, blank=True)
    escalation = models.CharField(_("after a bad bolt"), max_length=6, choices=Escalation, default=Escalation.ALL)
    shift_hours = models.PositiveSmallIntegerField(
        _("length of a shift, h"), default=8, help_text=_("A torque wrench's calibration lasts this long.")
    )
    history = HistoricalRecords()

"""The inspection and test plan, and who does and releases the work."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from inspections.models.members import Piece
from inspections.models.projects import Party, ProjectRecord
from inspections.models.readings import Inspection

OWN_QC = "qc"
PARTIES = {OWN_QC: _("Own quality control"), **dict(Party.Kind.choices)}


class PlanPoint(ProjectRecord):
    """Where a project departs from its rulebook's plan at one stage."""

    class Kind(models.TextChoices):
        HOLD = "hold", _("Hold point")
        WITNESS = "witness", _("Witness point")
        REVIEW = "review", _("Review point")
        NONE = "none", _("No point")

    stage = models.CharField(_("stage"), max_length=80)
    point = models.CharField(_("point"), max_length=8, choices=Kind)
    party = models.CharField(_("party"), max_length=12, choices=PARTIES)
    holds = models.JSONField(default=list)
    reason = models.TextField(_("reason"))
    history = HistoricalRecords()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "stage"], name="plan_point_once")]


class Release(ProjectRecord):
    """A party's word that a piece may pass a point, or a QA manager's waiver of the point. Never edited."""

    piece = models.ForeignKey(Piece, models.PROTECT, related_name="+", verbose_name=_("piece"))
    stage = models.CharField(_("stage"), max_length=80)
    party = models.CharField(_("party"), max_length=12, choices=PARTIES)
    waiver = models.BooleanField(_("waiver"), default=False)
    note = models.TextField(_("note"), blank=True)
    given_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    given_at = models.DateTimeField(_("date"), default=timezone.now)

    class Meta:
        verbose_name = _("release")
        verbose_name_plural = _("releases and waivers")


class ReleaseWithdrawal(ProjectRecord):
    """Who took back a release or waiver, and why. It then counts as never given, and may be given anew."""

    release = models.OneToOneField(Release, models.PROTECT, related_name="withdrawal")
    reason = models.TextField(_("reason"))
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)


class Sampling(ProjectRecord):
    """How the pieces of one mark are made, which decides how many are trial-assembled."""

    class Regime(models.TextChoices):
        JIG = "jig", _("Made in a jig")
        MASS = "mass", _("Mass production")

    mark_key = models.CharField(max_length=60)
    regime = models.CharField(_("production"), max_length=4, choices=Regime)
    batch_size = models.PositiveIntegerField(_("pieces in a batch"), null=True, blank=True)
    history = HistoricalRecords()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "mark_key"], name="sampling_once")]


class Assignment(ProjectRecord):
    """One stage of one piece, given to an inspector. An empty stage means the whole piece."""

    piece = models.ForeignKey(Piece, models.PROTECT, related_name="assignments", verbose_name=_("piece"))
    stage = models.CharField(_("stage"), max_length=80, blank=True)
    inspector = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("inspector")
    )
    due = models.DateField(_("due"), null=True, blank=True)
    note = models.CharField(_("note"), max_length=300, blank=True)
    assigned_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    assigned_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("assignment")
        verbose_name_plural = _("assignments")
        constraints = [models.UniqueConstraint(fields=["piece", "stage"], name="assigned_once")]


class InspectionReview(ProjectRecord):
    """A QA manager's word on an inspection. It changes no verdict; the latest one stands."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="reviews")
    approved = models.BooleanField()
    note = models.TextField(_("note"), blank=True)
    # The newest reading that the manager saw: a later correction needs another review.
    last_reading_id = models.BigIntegerField()
    latest = models.BooleanField(default=True)
    reviewed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    reviewed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["project", "approved"], name="review_outcomes")]

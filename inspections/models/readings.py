"""Evidence. Nothing measured is edited or deleted: only `standing` and `void` ever change."""

import uuid
from decimal import Decimal
from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from inspections.models.checklists import Checklist
from inspections.models.members import Piece
from inspections.models.projects import ProjectRecord
from tolerances.engine.limits import Limit
from tolerances.engine.verdicts import Judgement


class Verdict(models.TextChoices):
    PASS = "pass", _("Pass")
    FAIL = "fail", _("Fail")
    UNDECIDED = "undecided", _("Undecided")
    SKIPPED = "skipped", _("Skipped")


class Standing(models.TextChoices):
    CURRENT = "current", _("Current")
    STALE = "stale", _("Stale: the piece's data changed")
    REPLACED = "replaced", _("Replaced by a revision")
    VOID = "void", _("Voided")


IN_FORCE = (Standing.CURRENT, Standing.STALE)


class Source(models.TextChoices):
    ADMIN = "admin", _("Typed in the admin")
    IMPORT = "import", _("Imported")
    TABLET = "tablet", _("Tablet")
    SURVEY = "survey", _("Survey")
    IMAGE = "image", _("Measured on an image")


class LimitSnapshot(models.Model):
    """A limit as it stood when a reading was judged. Readings that share one share the row."""

    digest = models.CharField(max_length=64, unique=True)
    data = models.JSONField()
    provisional = models.BooleanField()
    overridden = models.BooleanField()
    never_allowed = models.BooleanField()

    @cached_property
    def limit(self) -> Limit:
        return Limit.from_json(self.data)


class FieldRecord(ProjectRecord):
    """What one person found on one piece at one time."""

    uuid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    piece = models.ForeignKey(Piece, models.PROTECT, related_name="+", verbose_name=_("piece"))
    inspector_name = models.CharField(_("inspector"), max_length=150, blank=True)
    instrument = models.CharField(_("instrument"), max_length=100, blank=True)
    inspected_at = models.DateTimeField(_("inspected at"))
    # In the project's time zone.
    day = models.DateField(_("date"))
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    recorded_at = models.DateTimeField(_("recorded at"), default=timezone.now)
    # How far ahead of the server the device's clock was, where that is enough to matter.
    clock_skew_s = models.IntegerField(null=True, blank=True)
    source = models.CharField(_("source"), max_length=8, choices=Source)
    note = models.TextField(_("note"), blank=True)
    void = models.BooleanField(_("void"), default=False)

    class Meta:
        abstract = True

    @property
    def shown_day(self) -> str:
        return date_format(self.day, "SHORT_DATE_FORMAT")


class Inspection(FieldRecord):
    """Readings taken together, on one version of a checklist or on none."""

    checklist = models.ForeignKey(Checklist, models.PROTECT, null=True, verbose_name=_("checklist"), db_index=False)
    stage = models.CharField(_("stage"), max_length=80, blank=True)
    # Only a QA manager can declare a whole checklist not applicable.
    by_manager = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("inspection")
        verbose_name_plural = _("inspections")

    def __str__(self) -> str:
        return f"{self.piece} · {self.checklist or _('Single readings')} · {self.shown_day}"


class Reading(ProjectRecord):
    """One measured value or answer and its verdict. Numbers are exact text, in the rule's unit."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="readings")
    piece = models.ForeignKey(Piece, models.PROTECT, related_name="readings", verbose_name=_("piece"))
    rule = models.CharField(_("rule"), max_length=80)
    item = models.CharField(_("place"), max_length=100, blank=True)
    value = models.CharField(_("value"), max_length=80, blank=True)
    design = models.CharField(_("design"), max_length=40, blank=True)
    deviation = models.CharField(_("deviation"), max_length=40, blank=True)
    # Of the value, either way, where it was measured on an image.
    uncertainty = models.CharField(_("uncertainty"), max_length=40, blank=True)
    # Entered with the reading; the piece's and the checklist's own are not repeated.
    facts = models.JSONField(default=dict)
    verdict = models.CharField(_("verdict"), max_length=9, choices=Verdict)
    breached = models.BooleanField(default=False)
    snapshot = models.ForeignKey(LimitSnapshot, models.PROTECT, db_index=False)
    # For a skipped item, the reason.
    note = models.TextField(_("note"), blank=True)
    # Of the piece, rule, place and value: finds a row that was imported before.
    fingerprint = models.BigIntegerField(db_index=True)
    standing = models.CharField(_("standing"), max_length=8, choices=Standing, default=Standing.CURRENT)
    # The first reading of a line of revisions; empty on that one itself.
    original = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        indexes = [
            models.Index(fields=["project", "verdict"], condition=~models.Q(verdict="pass"), name="reading_not_passed")
        ]

    def __str__(self) -> str:
        return f"{self.piece} · {self.snapshot.limit.title}"

    @property
    def judgement(self) -> Judgement:
        return stored_judgement(
            self.snapshot.limit, self.verdict, self.value, self.design, self.deviation, self.breached, self.uncertainty
        )

    @property
    def explanation(self) -> str:
        return self.note if self.verdict == Verdict.SKIPPED else self.judgement.reason


def stored_judgement(
    limit: Limit, verdict: str, value: str, design: str, deviation: str, breached: bool, uncertainty: str = ""
) -> Judgement:
    """The judgement as it was made; nothing is compared again."""
    return Judgement(
        "pass" if verdict == "pass" else "fail" if verdict == "fail" else "undecided",
        limit,
        Decimal(value) if deviation else value or None,
        Decimal(design) if design else None,
        Decimal(deviation) if deviation else None,
        breached,
        Decimal(uncertainty) if uncertainty else None,
    )


def as_it_counts(verdict: str, reason: str, standing: str) -> tuple[str, str]:
    """What to tell whoever has just recorded it: a pass that is stale on arrival must not look like one."""
    if verdict == Verdict.PASS and standing == Standing.STALE:
        return Verdict.UNDECIDED.value, f"{_('Stale: measure or judge again')}. {reason}"
    return verdict, reason


class Amendment(ProjectRecord):
    """Who replaced or voided a reading, or voided a whole inspection, and why."""

    class Kind(models.TextChoices):
        CORRECTED = "corrected", _("Corrected")
        JUDGED_AGAIN = "judged-again", _("Judged again")
        MEASURED_AGAIN = "measured-again", _("Measured again")
        VOIDED = "voided", _("Voided")

    kind = models.CharField(max_length=16, choices=Kind)
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="amendments")
    reading = models.OneToOneField(Reading, models.PROTECT, null=True, related_name="amendment")
    revision = models.ForeignKey(Reading, models.PROTECT, null=True, related_name="amends")
    reason = models.TextField(blank=True)
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

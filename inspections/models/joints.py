from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from inspections.models.connections import DERIVED, Connection, exact_number
from inspections.models.projects import ProjectRecord
from inspections.models.readings import Verdict
from inspections.models.revisions import RevisedRecord
from tolerances.engine.bolts.checks import JointJudgement


class Joint(Connection):
    """One bolted joint of a piece. Its bolts are numbered from 1."""

    SHOP_STAGE = "bolting"

    class Kind(models.TextChoices):
        FRICTION = "friction", _("Friction")
        FRICTION_BEARING = "friction-bearing", _("Friction and bearing")
        FLANGE = "flange", _("Flange")
        BEARING = "bearing", _("Bearing")
        TENSION = "tension", _("Tension, not preloaded")

    joint = models.CharField(_("kind of joint"), max_length=16, choices=Kind, blank=True)
    bolts = exact_number(_("number of bolts"))
    diameter_mm = exact_number(_("bolt diameter, mm"))
    bolt_class = models.CharField(_("bolt class"), max_length=20, blank=True)
    bolt_batch = models.CharField(_("bolt batch"), max_length=60, blank=True)
    k = exact_number(_("torque coefficient k"), _("Empty: that of the batch's certificate."))
    preload_kn = exact_number(_("preload, kN"))
    surface = models.CharField(_("surface treatment"), max_length=100, blank=True)
    clearance_mm = exact_number(_("hole less bolt, mm"))
    crew = models.CharField(_("crew's stamp"), max_length=60, blank=True)
    specified_turn_deg = exact_number(_("specified turn of the nut, °"))
    bolt_strength_mpa = exact_number(_("tensile strength of the bolts, MPa"))
    pack_mm = exact_number(_("thickness of the pack, mm"))
    plies = exact_number(_("number of plies"))
    history = HistoricalRecords(excluded_fields=DERIVED)

    class Meta:
        verbose_name = _("bolted joint")
        verbose_name_plural = _("bolted joints")
        constraints = [models.UniqueConstraint(fields=["piece", "item"], name="joint_item_once")]


class BoltSample(ProjectRecord):
    """The bolts that chance chose for one round of checking. A round is drawn once, so nobody can draw again."""

    joint = models.ForeignKey(Joint, models.PROTECT, related_name="samples")
    # How many checks had found a bad bolt before it.
    round = models.PositiveIntegerField()
    bolts = models.JSONField()
    drawn_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    drawn_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["joint", "round"], name="round_drawn_once")]


class BoltCheck(RevisedRecord):
    """One visit to a joint. Its verdict is on the joint as of that visit, with the round's earlier readings."""

    joint = models.ForeignKey(Joint, models.PROTECT, related_name="checks", verbose_name=_("joint"))
    # [{"bolt": "3", "torque_nm": "1050"}], or with "turn_deg".
    readings = models.JSONField(default=list)
    # Holes, the hammer test and times, as text by the names of `tolerances.engine.bolts.reading.CONDITIONS`.
    conditions = models.JSONField(default=dict)
    verdict = models.CharField(_("verdict"), max_length=9, choices=Verdict)
    snapshot = models.JSONField()
    # The facts and the earlier records on which the verdict rested.
    basis = models.JSONField()

    class Meta:
        verbose_name = _("bolt check")
        verbose_name_plural = _("bolt checks")

    def __str__(self) -> str:
        return f"{self.joint} · {self._meta.verbose_name} · {self.shown_day}"

    @cached_property
    def judgement(self) -> JointJudgement:
        return JointJudgement.from_json(self.snapshot)

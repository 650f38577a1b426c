from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from inspections.models.connections import DERIVED, Connection, exact_number
from inspections.models.readings import Verdict
from inspections.models.revisions import RevisedRecord
from tolerances.engine.welds.defects import Stretch
from tolerances.engine.welds.findings import WeldJudgement, stretch_from_json


class Process(models.TextChoices):
    """As the steel code names them, or by their ISO 4063 numbers."""

    MANUAL = "manual", _("Manual arc")
    SEMI_AUTOMATIC = "semi-automatic", _("Semi-automatic")
    AUTOMATIC = "automatic", _("Automatic")
    ELECTROSLAG = "electroslag", _("Electroslag")
    MMA = "111", _("111 Covered electrode")
    SELF_SHIELDED = "114", _("114 Self-shielded cored wire")
    SUBMERGED = "121", _("121 Submerged arc")
    MIG = "131", _("131 MIG")
    MAG = "135", _("135 MAG, solid wire")
    FLUX_CORED = "136", _("136 MAG, flux-cored wire")
    METAL_CORED = "138", _("138 MAG, metal-cored wire")
    TIG = "141", _("141 TIG")


class Method(models.TextChoices):
    VISUAL = "visual", _("Visual")
    ULTRASONIC = "ultrasonic", _("Ultrasonic")
    RADIOGRAPHIC = "radiographic", _("Radiographic")
    MAGNETIC = "magnetic", _("Magnetic particle")
    PENETRANT = "penetrant", _("Penetrant")
    LEAK = "leak", _("Leak test")
    UNSTATED = "unstated", _("Method not stated")


class Weld(Connection):
    """One weld of a piece. A blank steel or loading is the piece's; a blank rulebook is the project's."""

    SHOP_STAGE = "welding"

    class JointType(models.TextChoices):
        BUTT = "butt", _("Butt joint")
        TEE = "tee", _("T-joint")
        CORNER = "corner", _("Corner joint")
        LAP = "lap", _("Lap joint")

    class WeldType(models.TextChoices):
        BUTT = "butt", _("Butt weld")
        FILLET = "fillet", _("Fillet weld")

    class Access(models.TextChoices):
        BOTH_SIDES = "both-sides", _("From both sides")
        ONE_SIDE = "one-side", _("From one side, no backing")
        BACKED = "backed", _("From one side, on backing")

    class Loading(models.TextChoices):
        DYNAMIC = "dynamic", _("Dynamic")
        TENSION = "static-tension", _("Static tension or bending")
        COMPRESSION = "static-compression", _("Static compression")
        OTHER = "static-other", _("Static shear alone, or none")

    class Structure(models.TextChoices):
        LATTICE = "lattice", _("Lattice")
        PLATE = "plate", _("Plate or solid-web")

    joint_type = models.CharField(_("joint type"), max_length=8, choices=JointType, blank=True)
    weld_type = models.CharField(_("weld type"), max_length=8, choices=WeldType, blank=True)
    leg_mm = exact_number(_("fillet leg, mm"))
    throat_mm = exact_number(_("throat or butt weld thickness, mm"))
    length_mm = exact_number(_("length of the weld, mm"))
    thickness_mm = exact_number(_("thickness of the steel, mm"))
    steel = models.CharField(_("steel"), max_length=60, blank=True, help_text=_("Empty: the piece's."))
    access = models.CharField(_("access"), max_length=10, choices=Access, blank=True)
    loading = models.CharField(
        _("loading"), max_length=18, choices=Loading, blank=True, help_text=_("Empty: the piece's.")
    )
    structure = models.CharField(_("type of structure"), max_length=8, choices=Structure, blank=True)

    rulebook = models.CharField(_("weld rulebook"), max_length=30, blank=True, help_text=_("Empty: the project's."))
    quality_level = models.CharField(_("ISO 5817 quality level"), max_length=1, blank=True)
    execution_class = models.CharField(_("EN 1090-2 execution class"), max_length=4, blank=True)
    iso_edition = models.CharField(_("edition of ISO 5817"), max_length=4, blank=True)
    further_met = models.CharField(_("the further requirements of EXC4 are met"), max_length=3, blank=True)
    tested_percent = exact_number(_("share of this weld to test, %"), _("By ultrasound or radiography."))

    process = models.CharField(_("process"), max_length=14, choices=Process, blank=True)
    position = models.CharField(_("welding position"), max_length=20, blank=True)
    procedure = models.CharField(_("procedure"), max_length=60, blank=True)
    welder = models.CharField(_("welder's stamp"), max_length=60, blank=True)
    consumable_batch = models.CharField(_("consumable batch"), max_length=60, blank=True)
    welded_on = models.DateField(_("welded on"), null=True, blank=True)
    steel_temperature_c = exact_number(_("steel temperature before any preheat, °C"))
    preheat_c = exact_number(_("preheated to, °C"))

    # Derived, for the testing summary. Tested means by ultrasound or radiography.
    examined = models.BooleanField(default=False, editable=False)
    tested_mm = models.CharField(max_length=40, default="0", editable=False)
    repaired_mm = models.CharField(max_length=40, default="0", editable=False)
    unaudited_fields = (*DERIVED, "examined", "tested_mm", "repaired_mm")
    history = HistoricalRecords(excluded_fields=list(unaudited_fields))

    class Meta:
        verbose_name = _("weld")
        verbose_name_plural = _("welds")
        constraints = [models.UniqueConstraint(fields=["piece", "item"], name="weld_item_once")]


class Examination(RevisedRecord):
    """One method over one stretch of a weld, with every defect that it found. No defects means that it found none."""

    weld = models.ForeignKey(Weld, models.PROTECT, related_name="examinations", verbose_name=_("weld"))
    method = models.CharField(_("method"), max_length=12, choices=Method)
    from_mm = exact_number(_("from, mm"))
    to_mm = exact_number(_("to, mm"))  # empty: to the end of the weld
    # [{"defect": "pore", "at_mm": "120", "size_mm": "1.5"}], positions from the start of the weld.
    defects = models.JSONField(default=list)
    verdict = models.CharField(_("verdict"), max_length=9, choices=Verdict)
    # The verdict on these defects alone, and the facts on which it rested.
    snapshot = models.JSONField()
    basis = models.JSONField()

    class Meta:
        verbose_name = _("weld examination")
        verbose_name_plural = _("weld examinations")

    def __str__(self) -> str:
        return f"{self.weld} · {self.get_method_display()} · {self.shown_day}"

    @cached_property
    def judgement(self) -> WeldJudgement:
        return WeldJudgement.from_json(self.snapshot)


class Repair(RevisedRecord):
    """Stretches of a weld that were cut out and welded again."""

    weld = models.ForeignKey(Weld, models.PROTECT, related_name="repairs", verbose_name=_("weld"))
    # [["85", "125"]] in millimetres; empty: the whole weld.
    stretches_mm = models.JSONField(default=list)
    welder = models.CharField(_("welder's stamp"), max_length=60, blank=True)
    # Empty: as for the weld.
    process = models.CharField(_("process"), max_length=14, choices=Process, blank=True)
    procedure = models.CharField(_("procedure"), max_length=60, blank=True)
    consumable_batch = models.CharField(_("consumable batch"), max_length=60, blank=True)

    class Meta:
        verbose_name = _("weld repair")
        verbose_name_plural = _("weld repairs")

    def __str__(self) -> str:
        return f"{self.weld} · {self._meta.verbose_name} · {self.shown_day}"

    @property
    def stretches(self) -> list[Stretch]:
        return [stretch_from_json(stretch) for stretch in self.stretches_mm]

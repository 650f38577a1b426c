from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.files import StoredFile
from inspections.models.jobs import Job
from inspections.models.members import Piece
from inspections.models.projects import ProjectRecord


class Photo(ProjectRecord):
    """A picture of a piece, or a radiograph. A tablet names it by hash first; until `file` arrives, it is owed."""

    piece = models.ForeignKey(Piece, models.PROTECT, related_name="photos", verbose_name=_("piece"))
    # The uuid of the inspection, examination or other record that it is evidence for.
    record = models.UUIDField(null=True, blank=True, db_index=True)
    rule = models.CharField(_("rule"), max_length=80, blank=True)
    caption = models.CharField(_("caption"), max_length=300, blank=True)
    sha256 = models.CharField(max_length=64, db_index=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    added_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    added_at = models.DateTimeField(_("added"), default=timezone.now)
    # The picture that this is a marked-up copy of.
    original = models.ForeignKey("self", models.PROTECT, null=True, related_name="copies")

    # From the file's content, never from its name. The size is that of the upright picture.
    media_type = models.CharField(max_length=40, blank=True)
    width_px = models.PositiveIntegerField(default=0)
    height_px = models.PositiveIntegerField(default=0)
    taken_at = models.DateTimeField(_("taken"), null=True, db_index=True)
    camera = models.CharField(_("camera"), max_length=100, blank=True)
    blurred = models.BooleanField(_("blurred"), default=False)
    dark = models.BooleanField(_("dark"), default=False)
    fingerprint = models.CharField(max_length=64, blank=True)
    thumbnail = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    # The same picture, given as evidence for other pieces.
    twins = models.ManyToManyField("self")
    # Another project had the picture first. Which one is not kept, as its people are not this project's.
    used_elsewhere = models.BooleanField(default=False)

    void = models.BooleanField(_("void"), default=False)
    void_reason = models.TextField(blank=True)
    voided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    voided_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("photo")
        verbose_name_plural = _("photos")

    def __str__(self) -> str:
        return self.caption or _("Photo {number}").format(number=self.pk)


class Analysis(ProjectRecord):
    """What the product proposes from a photo. It decides nothing: the proposals are its job's result."""

    class Tool(models.TextChoices):
        MEASURE = "measure", _("Measure on the photo")
        RADIOGRAPH = "radiograph", _("Read as a radiograph")

    photo = models.ForeignKey(Photo, models.PROTECT, related_name="analyses")
    tool = models.CharField(max_length=10, choices=Tool)
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")


class Markup(ProjectRecord):
    """What an inspector made of an analysis: the points or indications behind an inspection or weld examination."""

    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="markups")
    # Chosen by the page, so that sending twice records once. The inspection or examination has the same one.
    record = models.UUIDField(unique=True)
    content = models.JSONField()
    marked_photo = models.ForeignKey(Photo, models.PROTECT, related_name="+")

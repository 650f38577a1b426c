from django.db import models

from inspections.models.members import Piece
from inspections.models.projects import ProjectRecord


class Drawing(ProjectRecord):
    """What the detailer's files say of a piece, beyond the facts that limits need."""

    piece = models.OneToOneField(Piece, models.CASCADE, related_name="drawing")
    # Shared by the pieces of one model through all its revisions; empty if no model has held the piece.
    model = models.CharField(max_length=64, blank=True)
    # The latest revision of its model lacks it.
    dropped = models.BooleanField(default=False)
    # The cross-section: {"shape": "i", "depth_mm": "200", "width_mm": "100", "web_mm": "5.6", "flange_mm": "8.5"}.
    section = models.JSONField(default=dict)
    # [{"face", "x_mm", "y_mm", "diameter_mm", "reference", "kind", "slot_mm"}], sizes as exact text.
    holes = models.JSONField(default=list)
    # The straight sides of the faces that have holes: {"front": [[x0, y0, x1, y1]]}, in millimetres.
    sides = models.JSONField(default=dict)
    # By format, the values last imported. A file that repeats them does not undo a correction made by hand.
    imported = models.JSONField(default=dict)

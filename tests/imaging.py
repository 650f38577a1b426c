"""A photographed plate and a radiographed weld, for the tests of the two tools."""

import io
from functools import cache

from django.db import connection
from django.test import TestCase

from inspections.imaging.rendering.exposures import Exposure, Flaw, pore
from inspections.imaging.rendering.scenes import HOLES, Scene
from inspections.models.drawings import Drawing
from inspections.models.photos import Analysis
from inspections.services.ledger import changing
from inspections.services.photos import analyses, keeping
from tests.inspections.imaging.pictures import diconde

SCENE = Scene()
SIDES = [[0, 0, 290, 0], [290, 0, 290, 250], [290, 250, 0, 250], [0, 250, 0, 0]]
# Along the 90 mm film: a 3 mm pore at 25 mm, a chain of four from 44.5 to 54.5, and a slot from 65 to 75.
FLAWS = [pore(-20, 1, 3), *(pore(along, 0, 1) for along in (0, 3, 6, 9)), Flaw("slot", 25, -1, 10, 0.6, 1)]


@cache
def plate_jpeg():
    return SCENE.jpeg()


@cache
def film_diconde():
    return diconde(
        Exposure(FLAWS).pixels(), PixelSpacing=[0.1, 0.1], AcquisitionDate="20260302", AcquisitionTime="1200"
    )


def drilled_piece(team):
    """Its NC1 file asks for the plate's holes, but for 20 mm where the last, 26 mm, was drilled."""
    piece = team.add_piece("G1", length_mm=290, steel="C255")
    drawn = [*HOLES[:-1], (245, 215, 20)]
    holes = [
        {
            "face": "front",
            "kind": "through",
            "reference": "",
            "x_mm": str(x),
            "y_mm": str(250 - y),
            "diameter_mm": str(d),
        }
        for x, y, d in drawn
    ]
    with changing(team.project):
        Drawing.objects.create(project=team.project, piece=piece, holes=holes, sides={"front": SIDES})
    return piece


def upload(team, piece, data, name="picture", **details):
    return keeping.add_photo(user=team.inspector, piece=piece, content=io.BytesIO(data), name=name, **details)


def analysed(team, photo, tool, **terms):
    with TestCase.captureOnCommitCallbacks(execute=connection.in_atomic_block):
        analysis = analyses.start_analysis(user=team.inspector, photo=photo, tool=tool, **terms)
    return Analysis.objects.get(pk=analysis.pk)

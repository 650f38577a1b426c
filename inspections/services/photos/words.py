"""The words of the two tools. They travel with the screen's data, so the scripts need no catalogue of their own."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext


def of_tools() -> dict[str, str]:
    return _shared() | _measuring() | _radiographs()


def _shared() -> dict[str, str]:
    return {
        "analysing": _("Analysing the picture…"),
        "picture": _("The picture. Arrow keys move it, plus and minus zoom, and Enter taps its middle."),
        "zoom_in": _("Zoom in"),
        "zoom_out": _("Zoom out"),
        "fit": _("Show all"),
        "move": pgettext("pan the picture", "Move"),
        "pass": _("Pass"),
        "fail": _("Fail"),
        "undecided": _("Undecided"),
        "provisional": _("Provisional"),
        "recorded": _("Recorded"),
    }


def _measuring() -> dict[str, str]:
    return {
        "length": _("Length"),
        "gap": _("Gap"),
        "offset": _("Offset"),
        "snap": _("Snap to edges"),
        "undo": _("Start again"),
        "wide": _("A point or an edge is in doubt. Zoom in and tap again, or take the photo from straight above it."),
        "move_hint": _("Choose a measurement to give it a rule. Only what lies in the card's plane can be measured."),
        "length_hint": _("Tap two points: edges, corners or holes. Hold to magnify; two fingers move the picture."),
        "gap_hint": _("Tap two edges that face each other. The distance is taken square to them."),
        "offset_hint": _("Tap two points far apart on the datum line, then the point to measure."),
        "snapped_edge": _("Snapped to an edge."),
        "snapped_corner": _("Snapped to a corner."),
        "snapped_hole": _("Snapped to a hole's centre."),
        "snapped_nothing": _("Placed by hand."),
        "length_title": _("Length {number}"),
        "gap_title": _("Gap {number}"),
        "offset_title": _("Offset {number}"),
        "diameter_title": _("Hole {one}"),
        "pitch_title": _("Pitch {one}–{other}"),
        "edge_distance_title": _("Hole {one} to edge"),
        "value": _("{value} ± {uncertainty} mm"),
        "drawn": _("NC1: {design} mm ({difference})"),
        "no_holes": _("No holes were found. Choose a length, gap or offset and tap its points."),
        "rule": _("Judge by"),
        "not_recorded": _("Do not record"),
        "design": _("Design, mm"),
        "place": _("Place"),
        "default_place": _("Photo {photo}: {title}"),
        "same_rule": _("Same rule for the other {count}"),
        "remove": _("Remove"),
        "record_readings": _("Confirm and record"),
        "readings_recorded": _("Readings recorded: {count}."),
    }


def _radiographs() -> dict[str, str]:
    return {
        "add": _("Add an indication"),
        "set_scale": _("Set the scale"),
        "mark_weld": _("Mark the weld"),
        "show_marks": _("Show marks"),
        "level": pgettext("of a radiograph's display", "Level"),
        "window": pgettext("of a radiograph's display", "Window"),
        "invert": _("Invert"),
        "auto_window": _("Fit to the weld"),
        "film_hint": _("Choose an indication and drag its handles to change it. The search can miss defects."),
        "add_hint": _("Tap the two ends of the indication."),
        "scale_hint": _("Tap two points a known distance apart, such as two marks of the lead tape."),
        "seam_hint": _("Tap the start and the end of the weld's axis, then one toe. The film is searched again."),
        "lose_work": _("Searching again discards how you have classified the indications."),
        "start": _("Start"),
        "weld": _("Weld"),
        "no_welds": _("This piece has no welds yet. Add the weld to the register first."),
        "no_seam": _("No weld stands out from the plate, so the whole image was searched."),
        "too_many": _("There are more indications than can be listed. Add the rest as clusters."),
        "no_indications": _("Nothing was proposed. That does not mean that the weld is sound."),
        "start_mm": _("“Start” is on the weld at, mm"),
        "reverse": _("Start at the other end"),
        "voids": _("Pores look"),
        "voids_unknown": _("Either way"),
        "voids_dark": _("Dark, as on film"),
        "voids_bright": _("Bright"),
        "file_scale": _("The file's scale is {scale} mm a pixel. Set your own if the shot was magnified."),
        "scale_mm": _("Between the scale's points, mm"),
        "enter_scale": _("Enter the distance between the scale's points."),
        "instrument": _("Instrument"),
        "grouped": _("Judge close pores as chains and clusters"),
        "round": _("round"),
        "elongated": _("elongated"),
        "linear": _("linear"),
        "metal_missing": _("missing metal"),
        "metal_extra": _("extra metal"),
        "metal_unknown": _("missing or extra metal"),
        "added": _("added by hand"),
        "spot": _("at {at_mm} mm: {length_mm} × {width_mm} mm"),
        "chain": _("in a chain"),
        "cluster": _("in a cluster"),
        "defect": _("Defect"),
        "undecided_indication": _("Not yet classified"),
        "reject": _("Not a defect"),
        "round_are_pores": _("The {count} round ones are pores"),
        "reject_rest": _("Reject the remaining {count}"),
        "own_size": _("Size, mm, if not as drawn"),
        "depth": _("Depth or size, mm, if known"),
        "per_cm2": _("Pores per cm²"),
        "stretch": _("{from}–{to} mm"),
        "whole_film_read": _("I have read the whole film, not only the proposals"),
        "record_examination": _("Confirm and record"),
    }

"""Propose indications on a radiograph of a weld."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from qa.commands import Output, existing_file
from tolerances.errors import Refused
from tolerances.words import gettext as _


def _positive(text: str) -> float:
    if not 0 < (number := float(text.replace(",", "."))) < math.inf:
        raise argparse.ArgumentTypeError(f"{text}: give a number above zero")
    return number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", type=existing_file, help="PNG, TIFF, JPEG or DICONDE")
    parser.add_argument("--mm-per-px", type=_positive, help="the scale, where the file gives none or a wrong one")
    parser.add_argument("--voids", choices=("dark", "bright"), help="how pores look; by default, unlike the weld")
    parser.add_argument("--frame", type=int, default=1, help="of a DICONDE file or TIFF that holds several (default 1)")
    parser.add_argument("--most", type=_positive, default=10, help="list this many of the strongest (default 10)")


def run(options: argparse.Namespace) -> Output:
    from inspections.imaging import decoding
    from inspections.imaging.radiographs import detecting, films, grouping

    try:
        with options.image.open("rb") as file:
            film = films.read(file.read(decoding.MAX_BYTES + 1), options.frame)
    except Refused as refusal:
        raise Refused(refusal.at(options.image.name)) from None
    seam, found = detecting.search(film.pixels, options.voids)
    mm_per_px = options.mm_per_px or film.mm_per_px
    spots = [grouping.locate(each.ends_px, each.width_px, each.uncertainty_px, seam, mm_per_px or 1) for each in found]
    pores = {index: spots[index] for index, each in enumerate(found) if each.shape == "round" and each.metal != "extra"}
    group_of = {
        member: {"number": number, "kind": group.kind}
        for number, group in enumerate(grouping.groups(pores), 1)
        for member in group.members
    }
    document = [
        {
            "box": list(each.box_px),
            "shape": each.shape,
            "metal": each.metal,
            "strength": each.strength,
            "unit": "mm" if mm_per_px else "px",
            **{name.removesuffix("_mm"): round(size, 2) for name, size in asdict(spots[number]).items()},
            "cut_off": each.cut_off,
            "group": group_of.get(number),
            "found_in_all": len(found),
            "frames": film.frames,
        }
        for number, each in enumerate(found[: int(options.most)])
    ]
    return Output(document, _lines(document, len(found), seam.voids is not None, options.frame, film.frames))


def _lines(document: list[dict[str, Any]], found: int, seam_seen: bool, frame: int, frames: int) -> Iterator[str]:
    shapes = {"round": _("round"), "elongated": _("elongated"), "linear": _("linear")}
    metals = {"missing": _("missing metal"), "extra": _("extra metal"), "unknown": _("missing or extra metal")}
    groups = {"chain": _("chain {number}"), "cluster": _("cluster {number}")}
    if frames > 1:
        yield _("Frame {frame} of {count}. Choose another with --frame.").format(frame=frame, count=frames)
    if not seam_seen:
        yield _("No weld stands out from the plate, so the whole image was searched.")
    for row in sorted(document, key=lambda row: row["at"]):
        place = _("at {at:.1f} {unit}: {length:.1f} × {width:.1f} {unit}").format(**row)
        group = [groups[row["group"]["kind"]].format(**row["group"])] if row["group"] else []
        yield f"{', '.join([place, shapes[row['shape']], metals[row['metal']], *group])}  {row['box']}"
    if found > len(document):
        yield _("Weaker indications not listed: {count}. Add --most {found} to see them.").format(
            count=found - len(document), found=found
        )
    yield _("Proposals: {count}. They pass or fail nothing: an inspector must read the whole film.").format(count=found)

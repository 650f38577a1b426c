"""Everything that a tool's screen needs, the same for the admin and the tablet app."""

from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.jobs import Job
from inspections.models.members import Piece
from inspections.models.photos import Analysis, Photo
from inspections.models.welds import Weld
from inspections.services import access, holes, jobs
from inspections.services.connections import Bench
from inspections.services.entries import EntryJudge
from inspections.services.photos import keeping, measurements, radiographs, words
from inspections.services.photos.analyses import Tool
from inspections.services.photos.film_defects import SIZED_ON_FILM
from tolerances.engine.wording import local

Record = dict[str, Any]


def photo_record(photo: Photo) -> Record:
    plain = ("sha256", "taken_at", "added_at")
    return {name: getattr(photo, name) for name in plain} | {
        "id": photo.pk,
        "piece": photo.piece_id,
        "title": str(photo),
        "original": photo.original_id,
        "owed": photo.file_id is None,
        "warnings": keeping.warnings_of(photo),
    }


def screen_of(user: User | None, analysis: Analysis) -> Record:
    job, photo = analysis.job, analysis.photo
    screen: Record = {
        "id": analysis.pk,
        "tool": analysis.tool,
        "photo": photo.pk,
        "state": job.state,
        "problems": [problem.cause for problem in jobs.problems_of(job)],
        "words": words.of_tools(),
    }
    if job.state != Job.State.DONE:
        return screen
    earlier = Analysis.objects.filter(photo=photo, markups__isnull=False).exists()
    screen |= {
        "proposals": {name: value for name, value in job.result.items() if name != "plane"},
        "may_record": access.holds(user, analysis.project, access.RECORDERS) and not photo.void,
        "notes": keeping.warnings_of(photo, quality=False)
        + [_("Something was recorded from this picture before.")] * earlier,
    }
    if analysis.tool == Tool.RADIOGRAPH:
        return screen | {"welds": _welds(photo.piece)}
    screen["notes"] += _drawing_notes(job.result["drawing"], job.options["faces"])
    return screen | {"rules": _rules(photo.piece)}


def _drawing_notes(match: Record | None, faces: list[Record]) -> list[str]:
    slots = sum(face["slots"] for face in faces if match is None or face["name"] == match["face"])
    unchecked = [_("Drawn slots, which are not searched for: {count}.").format(count=slots)] * bool(slots)
    if match is None:
        drilled = any(face["holes"] for face in faces)
        return [_("The holes on this photo do not match those of the piece's NC1 file.")] * drilled + unchecked
    letter = holes.FACE_LETTERS.get(match["face"], match["face"])
    notes = (
        (len(faces) > 1, _("Compared with face {face} of the NC1 file.").format(face=letter)),
        (match["ambiguous"], _("Other drawn holes lie the same way but differ in size. Enter those design sizes.")),
        (match["mirrored"], _("The holes mirror the NC1 file: the part is seen from behind, or is the wrong hand.")),
        (
            match["extra"],
            _("Holes not in the NC1 file: {numbers}.").format(numbers=", ".join(map(str, match["extra"]))),
        ),
        (
            match["missing_mm"],
            _("Drawn holes not found, ringed in red: {count}.").format(count=len(match["missing_mm"])),
        ),
        (match["out_of_view"], _("Drawn holes out of view: {count}.").format(count=match["out_of_view"])),
    )
    return [text for applies, text in notes if applies] + unchecked


def _rules(piece: Piece) -> list[Record]:
    entries, offered = EntryJudge(piece.project), []
    for rule in measurements.offered_rules(piece, entries):
        checklist, stage = entries.checklists.home_of(piece.kind, rule, piece.facts)
        known = {**piece.facts, **(checklist.facts if checklist else {})}
        facts = [
            {"name": name, "title": str(fact.title), "unit": local(fact.unit), "choices": list(fact.choices)}
            for name, fact in entries.judge.relevant_facts(rule).items()
            if name not in known
        ]
        offered.append(
            {
                "id": rule.id,
                "title": str(rule.title),
                "how": str(rule.how),
                "stage": str(entries.judge.stages[stage].title) if stage in entries.judge.stages else "",
                "needs_design": rule.kind == "signed",
                "design": entries.drawn_size(piece, checklist, rule.id),
                "facts": facts,
            }
        )
    return offered


def _welds(piece: Piece) -> list[Record]:
    bench = Bench(piece.project)
    return [
        {
            "id": weld.pk,
            "item": weld.item,
            "length_mm": weld.length_mm,
            "defects": [
                {
                    "name": name,
                    "title": str(kind.title),
                    "sized_on_film": name in SIZED_ON_FILM,
                    "asks": ["per_cm2"] * (name == "cluster"),
                }
                for name, kind in radiographs.defect_kinds(weld, bench).items()
            ],
        }
        for weld in Weld.objects.filter(piece=piece, removed=False).select_related("piece").order_by("item")
    ]

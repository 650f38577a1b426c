"""The project's checklists and rules, and each piece's particulars, limits and readings."""

from collections import defaultdict

from inspections.models.drawings import Drawing
from inspections.models.members import Progress, Status
from inspections.models.readings import IN_FORCE, Inspection, Reading
from inspections.services import holes
from inspections.services.answers import answers_of
from inspections.services.traceability.instruments import doubted_inspections
from mobile_api.pull.pages import Json, Page, piece_parts, term_parts
from mobile_api.pull.rules import fact_json, rule_json, steel_classes
from tolerances.errors import Refused


@term_parts.add(0)
def _terms(page: Page) -> Json:
    judge, checklists = page.bench.judge, page.checklists.by_id.values()
    # Earlier versions too: a tablet may have begun one, and history is shown by them.
    used = {rule_id for checklist in checklists for rule_id in checklist.design_facts}
    rules = [rule for rule in judge.rules.values() if rule.id in used]
    facts: dict[str, Json] = defaultdict(dict)
    classes: Json = {}
    for rule in rules:
        for name, fact in judge.relevant_facts(rule).items():
            facts[rule.rulebook][name] = fact_json(fact)
            for choice in fact.choices if fact.type == "grade" else ():
                classes[choice] = str(fact.read(choice))
    for checklist in checklists:
        classes |= steel_classes(judge, checklist.facts)
    return {
        "stages": [{"key": key, "title": str(stage.title)} for key, stage in judge.stages.items()],
        "kinds": {key: str(kind.title) for key, kind in judge.kinds.items()},
        "statuses": {value: str(label) for value, label in Status.choices},
        "checklists": [
            {name: getattr(each, name) for name in ("id", "key", "version", "stage", "kinds", "items", "facts")}
            | {"title": str(each), "required": each.required, "current": each.current}
            for each in checklists
        ],
        "rules": {rule.id: rule_json(judge, rule) for rule in rules},
        "rule_titles": {rule.id: str(rule.title) for rule in judge.rules.values() if rule.id not in used},
        "rule_facts": facts,
        "facts": {name: fact_json(fact) for name, fact in judge.facts.items()},
        "steel_classes": classes,
    }


@piece_parts.add(0)
def _particulars(page: Page, sent: dict[int, Json]) -> None:
    for pk, piece in page.pieces.items():
        sent[pk] |= {name: getattr(piece, name) for name in ("mark", "number", "kind", "profile", "heat", "status")}
        sent[pk] |= {
            "section": piece.section.name if piece.section else "",
            "facts": piece.facts,
            "steel_classes": steel_classes(page.bench.judge, piece.facts),
            "stages": {},
        }
    for pk, stage, status in Progress.objects.filter(piece__in=sent).values_list("piece", "stage", "status"):
        sent[pk]["stages"][stage] = status


@piece_parts.add(10)
def _limits(page: Page, sent: dict[int, Json]) -> None:
    """Of the required checklists. The others' are worked out on the tablet, as are those that need a fact."""
    judge = page.bench.judge
    for pk, piece in page.pieces.items():
        by_checklist: dict[str, dict[str, str]] = {}
        sent[pk]["limits"] = by_checklist
        for checklist in page.checklists.required_of(piece.kind):
            facts, by_checklist[checklist.key] = piece.facts | checklist.facts, {}
            for rule_id in checklist.design_facts:
                try:
                    by_checklist[checklist.key][rule_id] = page.limit_key(judge.limit(judge.rule(rule_id), facts))
                except Refused:
                    continue  # one piece with a fact that this rule cannot read must not stop the download


@piece_parts.add(15)
def _places(page: Page, sent: dict[int, Json]) -> None:
    for piece in sent.values():
        piece["places"] = {}
    for drawing in Drawing.objects.filter(piece__in=sent).only("piece", "holes"):
        for rule_id in sorted(holes.RULES) if drawing.holes else ():
            sent[drawing.piece_id]["places"][rule_id] = [place._asdict() for place in holes.places(drawing, rule_id)]


@piece_parts.add(20)
def _work(page: Page, sent: dict[int, Json]) -> None:
    doubted = {(doubt.piece_id, doubt.stage) for doubt in doubted_inspections(page.project, list(sent))}
    for pk, work in answers_of({pk: piece.kind for pk, piece in page.pieces.items()}, page.checklists).items():
        sent[pk]["checklists"] = {
            answers.checklist.key: {
                "status": Status.UNDECIDED
                if answers.status == Status.PASSED and (pk, answers.stage) in doubted
                else answers.status,
                "open": answers.open_rules,
                "open_places": answers.open_places or {},
            }
            for answers in work
            if answers.checklist and answers.started
        }


@piece_parts.add(30)
def _inspections(page: Page, sent: dict[int, Json]) -> None:
    readings = defaultdict(list)
    columns = ("rule", "item", "value", "design", "verdict", "standing", "note")
    in_force = Reading.objects.filter(piece__in=sent, standing__in=IN_FORCE).order_by("pk")
    for inspection_id, *row in in_force.values_list("inspection", *columns):
        readings[inspection_id].append({name: cell for name, cell in zip(columns, row, strict=True) if cell})
    for piece in sent.values():
        piece["inspections"] = []
    headings = Inspection.objects.filter(piece__in=sent).order_by("inspected_at", "pk")
    for row in headings.values("pk", "piece", "uuid", "checklist", "inspector_name", "inspected_at", "note", "void"):
        heading = dict(row)
        heading |= {"id": heading.pop("uuid"), "readings": readings[heading.pop("pk")]}
        sent[row["piece"]]["inspections"].append({key: value for key, value in heading.items() if key != "piece"})

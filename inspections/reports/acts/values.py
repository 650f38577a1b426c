"""An act's content as the named values that a form shows. The names are those of a template's placeholders."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.models.acts import DOCUMENT_KINDS, Act
from inspections.models.projects import Party
from inspections.services import bulk
from inspections.services.acts import papers
from inspections.services.acts.issuing import Draft

PIECES_A_ROW = 200
_PARTY = ("organisation", "representative", "signed_by", "signed_on")
FIELDS = {
    "act": (
        *("title", "number", "date", "scope", "stages", "standards", "description", "next_work", "conclusion"),
        *("pieces", "evidence", "own_limits", "supersedes", "hash"),
    ),
    "project": ("code", "name", "site"),
    **dict.fromkeys(Party.Kind.values, _PARTY),
}
# A row that holds one of these is repeated for each entry.
LISTS = {
    "mark": ("no", "mark", "kind", "profile", "grade", "quantity", "numbers", "heats"),
    "piece": ("no", "name", "mark", "number", "kind", "profile", "grade", "heat"),
    "deviation": ("no", "number", "piece", "finding", "basis", "by", "date"),
    "waiver": ("no", "stage", "pieces", "reason", "by", "date"),
    "skip": ("no", "stage", "check", "pieces", "reason"),
    "document": ("no", "kind", "status", "details"),
    "signature": ("no", "party", *_PARTY),
    "obstacle": ("no", "text"),
}
_CONCLUSIONS = {
    Act.Kind.CERTIFICATE: gettext_lazy("The pieces listed were made to the drawings and the standard."),
    Act.Kind.HIDDEN: gettext_lazy("The work listed conforms to the drawings and the standard, and may be covered."),
    Act.Kind.SECTION: gettext_lazy("The structure listed conforms, and is accepted for the work that follows."),
    Act.Kind.FINAL: gettext_lazy("The whole structure conforms, and is finally accepted."),
    Act.Kind.PAINTING: gettext_lazy("The coating of the pieces listed conforms, and is accepted."),
    Act.Kind.TESTS: gettext_lazy("The pieces listed have passed their tests."),
}


@dataclass(frozen=True)
class Values:
    issued: bool
    fields: dict[str, dict[str, Any]]
    lists: dict[str, list[dict[str, Any]]]

    @property
    def stamp(self) -> str:
        """What every page carries in its footer."""
        if not self.issued:
            return _("DRAFT: not valid as an act")
        return "{number} · SHA-256 {hash}".format_map(self.fields["act"])


def ranges(numbers: Iterable[int]) -> str:
    """1–4, 7."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)


def piece_names(pieces: Iterable[Sequence[Any]]) -> str:
    by_mark = defaultdict(list)
    for mark, number in pieces:
        by_mark[mark].append(number)
    return "; ".join(f"{mark}/{ranges(numbers)}" for mark, numbers in by_mark.items())


def _marks(pieces: list[dict[str, Any]]) -> list[dict[str, Any]]:
    groups = defaultdict(list)
    for piece in pieces:
        groups[piece["mark"], piece["kind"], piece["profile"], piece["grade"]].append(piece)
    return [
        dict(zip(("mark", "kind", "profile", "grade"), key, strict=True))
        | {
            "quantity": len(batch),
            "numbers": ranges(piece["number"] for piece in batch),
            "heats": ", ".join(sorted({piece["heat"] for piece in batch} - {""})),
        }
        for key, group in groups.items()
        for batch in bulk.batches(group, PIECES_A_ROW)
    ]


def skipped_count(content: dict[str, Any]) -> int:
    return sum(len(each["pieces"]) for each in content.get("skips", ()))


def _conclusion(act: Act, draft: Draft) -> str:
    if not act.number:
        return _("This is a draft. It accepts nothing.")
    sentences = [str(_CONCLUSIONS[Act.Kind(act.kind)])]
    if draft.content["deviations"]:
        sentences.append(_("The agreed deviations listed remain in the structure."))
    if skipped := skipped_count(draft.content):
        sentences.append(_("Checks skipped with a reason: {count}.").format(count=skipped))
    if act.kind in (Act.Kind.CERTIFICATE, Act.Kind.SECTION):
        sentences.append(_("Coatings are accepted by a separate act."))
    return " ".join(sentences)


def _evidence(content: dict[str, Any]) -> str:
    counts = content["records"]["counts"]
    figures = (
        (_("Readings"), counts.get("readings")),
        (_("Skipped checks"), skipped_count(content)),
        (_("Welds"), counts.get("welds")),
        (_("Bolted joints"), counts.get("joints")),
        (_("Nonconformances put right"), content["mended"]),
    )
    return "; ".join(f"{label}: {count}" for label, count in figures if count)


def values_of(act: Act, draft: Draft, supersedes: Sequence[str] = ()) -> Values:
    content, zone = draft.content, act.project.zone
    pieces = [
        piece | {"name": f"{piece['mark']}/{piece['number']}", "kind": content["kinds"][piece["kind"]]}
        for piece in sorted(content["records"]["pieces"], key=lambda piece: (piece["mark"], piece["number"]))
        # A piece that needs no coating is not claimed to have one.
        if piece["measured"] or not act.number
    ]
    parties = {}
    for party in content["parties"]:
        signature = draft.signatures.get(party["kind"])
        parties[party["kind"]] = party | {
            "party": str(Party.Kind(party["kind"]).label),
            "signed_by": f"{signature.name} ({signature.signed_by.username})" if signature else "",
            "signed_on": signature.signed_at.astimezone(zone).date() if signature else "",
        }
    heading = {
        **{name: content[name] for name in ("scope", "description", "next_work")},
        **{name: "; ".join(content[name]) for name in ("stages", "standards", "own_limits")},
        "title": act.get_kind_display(),
        "number": act.label or _("DRAFT"),
        "date": act.issued_at.astimezone(zone).date() if act.issued_at else "",
        "conclusion": _conclusion(act, draft),
        "pieces": len(pieces),
        "evidence": _evidence(content),
        "supersedes": ", ".join(supersedes),
        "hash": draft.sha256 if act.number else "",
    }
    lists: dict[str, list[dict[str, Any]]] = {
        "mark": _marks(pieces),
        "piece": pieces,
        "deviation": [
            each | {"date": date.fromisoformat(each["date"]), "name": f"{each['number']}\n{each['piece']}"}
            for each in content["deviations"]
        ],
        "waiver": [
            each | {"date": date.fromisoformat(each["date"]), "pieces": piece_names(batch)}
            for each in content["waivers"]
            for batch in bulk.batches(each["pieces"], PIECES_A_ROW)
        ],
        "skip": [
            each | {"pieces": piece_names(batch)}
            for each in content.get("skips", ())
            for batch in bulk.batches(each["pieces"], PIECES_A_ROW)
        ],
        "document": [
            each | {"kind": str(DOCUMENT_KINDS[each["kind"]]), "status": str(papers.STATUSES[each["status"]])}
            for each in content["papers"]
        ],
        "signature": list(parties.values()),
        "obstacle": [{"text": str(obstacle)} for obstacle in draft.obstacles],
    }
    numbered = {name: [row | {"no": no} for no, row in enumerate(rows, 1)] for name, rows in lists.items()}
    return Values(bool(act.number), {"act": heading, "project": content["project"], **parties}, numbered)

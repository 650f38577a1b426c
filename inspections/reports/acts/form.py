"""The built-in form of an act: one portrait sheet that runs on over as many pages as it needs."""

import textwrap
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from inspections.reports.acts.values import Values
from inspections.reports.workbook import Workbook

COLUMNS, COLUMN_WIDTH = 12, 7.6
LINE_PT, MAX_ROW_PT = 13.2, 409
# A4 less the margins, at the scale at which the columns fill its width.
PAGE_PT = 755
MAX_LINES = int((MAX_ROW_PT - 4) / LINE_PT)


def _lines(value: Any, span: int) -> list[str]:
    """Excel does not fit the height of merged cells, so their lines are counted here, on the safe side."""
    width = int(span * COLUMN_WIDTH * 1.05)
    return [line for part in str(value).split("\n") for line in textwrap.wrap(part, width) or [""]]


class _Form:
    def __init__(self, book: Workbook, values: Values) -> None:
        self.book, self.values, self.row, self.used_pt = book, values, 0, 0.0
        self.breaks: list[int] = []
        self.sheet = book.sheet(_("Act"), landscape=False)
        self.sheet.set_column(0, COLUMNS - 1, COLUMN_WIDTH)
        self.sheet.set_margins(0.7, 0.5, 0.6, 0.7)
        page = _("Page {page} of {pages}").format(page="&P", pages="&N")
        self.sheet.set_footer(f"&L&7 {values.stamp}&R&7 {page}")
        if not values.issued:
            self.sheet.set_header(f'&C&"-,Bold"&12 {values.stamp}')

    def room_for(self, height_pt: float) -> bool:
        """Starts a new page if that much does not fit on this one, and says whether it did."""
        if fresh := self.used_pt + height_pt > PAGE_PT and self.used_pt > 0:
            self.breaks.append(self.row)
            self.used_pt = 0
        return fresh

    def height(self, cells: Sequence[Any], spans: Sequence[int]) -> float:
        lines = max(len(_lines(cell, span)) for cell, span in zip(cells, spans, strict=True))
        return min(lines, MAX_LINES) * LINE_PT + 4

    def put(self, cells: Sequence[Any], spans: Sequence[int], styles: Sequence[Any], height_pt: float = 0) -> None:
        wrapped = [_lines(cell, span) for cell, span in zip(cells, spans, strict=True)]
        if max(map(len, wrapped)) > MAX_LINES:
            for start in range(0, max(map(len, wrapped)), MAX_LINES):
                self.put(["\n".join(lines[start : start + MAX_LINES]) for lines in wrapped], spans, styles)
            return
        height_pt = max(height_pt, self.height(cells, spans))
        self.room_for(height_pt)
        self.sheet.set_row(self.row, height_pt)
        column = 0
        for cell, span, style in zip(cells, spans, styles, strict=True):
            style = self.book.date_format() if isinstance(cell, date) else style
            if span > 1:
                self.sheet.merge_range(self.row, column, self.row, column + span - 1, "", style)
            if isinstance(cell, date | int):
                self.sheet.write(self.row, column, cell, style)
            else:
                self.book.text(self.sheet, self.row, column, str(cell), style)
            column += span
        self.row, self.used_pt = self.row + 1, self.used_pt + height_pt

    def line(self, text: str, height_pt: float = 0, **style: Any) -> None:
        self.put([text], [COLUMNS], [self.book.format(**{"text_wrap": True, "font_size": 10, **style})], height_pt)

    def heading(self, text: str, following_pt: float) -> None:
        self.room_for(26 + following_pt)
        self.line(text, 26, bold=True, font_size=12, valign="bottom")

    def pairs(self, *pairs: tuple[str, Any]) -> None:
        label, plain = (self.book.cell_format(text_wrap=True, align="left", bold=bold) for bold in (True, False))
        for pair in pairs:
            if pair[1]:
                self.put(pair, (3, 9), (label, plain))

    def table(self, title: str, name: str, *columns: tuple[str, str, int], whole: bool = False) -> None:
        """A column is a key, its title and its span. `whole` keeps the table on one page."""
        if not (entries := self.values.lists[name]):
            return
        keys, titles, spans = zip(*columns, strict=True)
        rows = [[entry[key] for key in keys] for entry in entries]
        heights = [self.height(row, spans) for row in rows]
        header = [self.book.header_format()] * len(keys)
        self.heading(title, self.height(titles, spans) + sum(heights if whole else heights[:1]))
        for index, row in enumerate(rows):
            if any(titles) and (not index or self.room_for(heights[index])):
                self.put(titles, spans, header)
            self.put(row, spans, [self.book.cell_format(text_wrap=True, align="left")] * len(keys))


def write_form(book: Workbook, values: Values) -> None:
    form, act, project = _Form(book, values), values.fields["act"], values.fields["project"]
    form.line(f"{act['title']} · {act['number']}", 32, bold=True, font_size=18)
    if book.project.made_up:
        form.line(_("Made-up demo data"), italic=True)
    form.pairs(
        (_("Issued"), act["date"]),
        (_("Supersedes"), act["supersedes"]),
        (_("Project"), " · ".join(dict.fromkeys((project["code"], project["name"])))),
        (_("Site"), project["site"]),
        (_("Part of the structure"), act["scope"]),
        (_("Work presented"), act["description"]),
        (_("Stages"), act["stages"]),
        (_("Standard"), act["standards"]),
        (_("The project's own limits"), act["own_limits"]),
        (_("Evidence"), act["evidence"]),
    )
    form.table(_("What stands in the way"), "obstacle", ("text", "", 12))
    form.table(
        _("Pieces: {count}").format(count=act["pieces"]),
        "mark",
        *(("mark", _("Mark"), 1), ("kind", _("Kind"), 2), ("profile", _("Profile"), 3), ("grade", _("Grade"), 1)),
        *(("quantity", _("Count"), 1), ("numbers", _("Numbers"), 2), ("heats", _("Heats"), 2)),
    )
    form.table(
        _("Agreed deviations"),
        "deviation",
        *(("name", _("Number"), 2), ("finding", _("Finding"), 4), ("basis", _("Basis"), 4)),
        ("by", _("Agreed by"), 2),
    )
    form.table(
        _("Waived hold points"),
        "waiver",
        *(("stage", _("Stage"), 2), ("pieces", _("Pieces"), 3), ("reason", _("Reason"), 3)),
        *(("by", _("By"), 2), ("date", _("Date"), 2)),
    )
    form.table(
        _("Skipped checks"),
        "skip",
        *(("stage", _("Stage"), 2), ("check", _("Check"), 4), ("pieces", _("Pieces"), 3), ("reason", _("Reason"), 3)),
    )
    form.table(
        _("Documents presented"),
        "document",
        *(("kind", _("Kind"), 4), ("status", _("Status"), 2), ("details", _("Details"), 6)),
    )
    # The decision never stands on another page than the signatures.
    signing_pt = 90 + 2 * LINE_PT * (len(values.lists["signature"]) + 1) + form.height([act["next_work"]], [9])
    form.heading(_("Decision"), 46 + signing_pt)
    tone = book.tone_format("pass" if values.issued else "undecided", valign="vcenter", indent=1)
    form.put([act["conclusion"]], [COLUMNS], [tone], 46)
    form.pairs((_("Work that may follow"), act["next_work"]))
    form.table(
        _("Signatures"),
        "signature",
        *(("party", _("For"), 2), ("organisation", _("Organisation"), 3), ("representative", _("Representative"), 2)),
        *(("signed_by", _("Signed under the login of"), 3), ("signed_on", _("Date"), 2)),
        whole=True,
    )
    if values.issued:
        text = _("SHA-256 of the signed content: {hash}").format(hash=act["hash"])
        form.line(text, 22, font_size=8, valign="bottom")
    form.sheet.set_h_pagebreaks(form.breaks)

"""As-built schemes: a sheet for each survey, a printed page for each plan."""

import io
import math

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from xlsxwriter.worksheet import Worksheet

from inspections.drawing.survey_scheme import WIDTH_PX, as_png
from inspections.models.projects import Project
from inspections.models.surveys import Survey
from inspections.reports.acceptance import Report, sheets
from inspections.reports.workbook import Workbook
from inspections.services.surveys import schemes

_ROW_PX, _PAGE_PX, _PLAN_PX = 24, 1080, 620


def _fit(book: Workbook, sheet: Worksheet, survey: Survey) -> None:
    sheet.set_column(0, 4, 24)
    how = _("Taken as already on the grid") if survey.fit["on_grid"] else _("Fit to the building grid")
    book.text(sheet, 0, 0, f"{how} · {survey.file.name}", book.format(bold=True, font_size=12))
    titles = (_("Control point"), _("Residual in x, mm"), _("Residual in y, mm"), _("Residual in z, mm"))
    for column, title in enumerate(titles):
        book.text(sheet, 1, column, title, book.header_format())
    row = 2
    for name, *residual in survey.fit["residuals"]:
        book.text(sheet, row, 0, name, book.cell_format())
        for column, size_mm in enumerate(residual, 1):
            sheet.write(row, column, size_mm, book.cell_format(num_format="0.0"))
        row += 1
    sheet.set_row(row + 1, 30)
    line = book.format(bottom=1, valign="bottom")
    book.merged(sheet, row + 1, (0, 1), f"{_('Surveyor')}: {survey.surveyor}", line)
    book.merged(sheet, row + 1, (3, 4), _("Signature"), line)


def write_schemes(book: Workbook, project: Project) -> None:
    for number, survey in enumerate(Survey.objects.filter(project=project).select_related("file"), 1):
        if not (plans := list(schemes.schemes(project, schemes.figures_of(survey)))):
            continue
        sheet = book.sheet(_("As-built scheme {number}").format(number=number))
        # Column widths vary with the fonts installed; a picture that lies within one column keeps its proportions.
        sheet.set_column_pixels(0, 0, _PAGE_PX)
        about = " · ".join(
            filter(
                None, (str(project), survey.file.name, date_format(survey.day, "SHORT_DATE_FORMAT"), survey.instrument)
            )
        )
        row, breaks = 0, []
        for plan in plans:
            book.text(sheet, row, 0, plan.title, book.format(bold=True, font_size=12))
            book.text(sheet, row + 1, 0, about, book.format(font_size=9))
            book.text(sheet, row + 2, 0, plan.note, book.format(italic=True, font_size=9))
            shrink = min((_PAGE_PX - 10) / WIDTH_PX, _PLAN_PX / plan.sketch.height_px)
            picture = {"image_data": io.BytesIO(as_png(plan.sketch, zoom=2)), "description": plan.title}
            sheet.insert_image(row + 3, 0, "scheme.png", picture | {"x_scale": shrink / 2, "y_scale": shrink / 2})
            beyond = row + 4 + math.ceil(plan.sketch.height_px * shrink / _ROW_PX)
            # Fixed heights, so that the picture ends where its page does.
            for under in range(row + 3, beyond):
                sheet.set_row_pixels(under, _ROW_PX)
                sheet.write_blank(under, 0, None, book.format())
            row = beyond
            breaks.append(row)
        sheet.set_h_pagebreaks(breaks[:-1])
        sheet.print_area(0, 0, row - 1, 0)
        _fit(book, book.sheet(_("Survey fit {number}").format(number=number)), survey)


@sheets.add(75)
def survey_sheets(report: Report) -> None:
    write_schemes(report.book, report.project)

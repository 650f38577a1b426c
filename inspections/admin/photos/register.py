"""The list of photos, one photo's page, and adding and voiding them."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.html import format_html
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import overview
from inspections.admin.blocks import Panel, badge, button, joined, link, list_url, notice, pairs, partial, shown, url
from inspections.admin.forms import ReasonForm
from inspections.admin.lists import ProjectList, judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, record_page, show
from inspections.models.members import Piece
from inspections.models.photos import Analysis, Photo
from inspections.services import access
from inspections.services.photos import keeping, reuse, serving

STYLES = "inspections/imaging/imaging.css"
menu.add(25)(MenuItem("work", gettext_lazy("Photos"), "photo_camera", Photo))


def _flagged(photos: QuerySet[Photo], flag: str) -> QuerySet[Photo]:
    if flag == "reused":
        return reuse.reused(photos)
    conditions = {"owed": Q(file=None), "poor": Q(blurred=True) | Q(dark=True)}
    return photos.filter(conditions[flag], void=False) if flag in conditions else photos.none()


class WarningFilter(admin.SimpleListFilter):
    title = gettext_lazy("warning")
    parameter_name = "warning"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("owed", _("Still owed")), ("reused", _("Used for two pieces")), ("poor", _("Blurred or dark"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return _flagged(queryset, flag) if (flag := self.value()) else queryset


@admin.register(Photo)
class PhotoList(ProjectList):
    page = "photo"
    list_display = ["picture", "piece", "caption", "taken_at", "added_at", "warnings"]
    list_filter = [WarningFilter]
    search_fields = ["piece__mark", "caption"]
    ordering = ["-pk"]

    class Media:
        css = {"all": [STYLES]}

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return keeping.with_twins(super().get_queryset(request).select_related("piece"))

    def buttons(self, request: Request) -> list[Any]:
        return [button(url("scale-card", request.project.pk), _("Print the scale card"))]

    @admin.display(description=gettext_lazy("photo"))
    def picture(self, photo: Photo) -> str:
        return image(photo, "thumbnail", "im-thumbnail") or str(photo)

    @admin.display(description=gettext_lazy("warnings"))
    def warnings(self, photo: Photo) -> str:
        return badge("", _("Voided")) if photo.void else joined(*keeping.warnings_of(photo))


@overview.waiting.add(60)
def _photos_that_wait(request: Request) -> Iterator[tuple[int, str, str]]:
    photos = Photo.objects.filter(project=request.project)
    for flag, text in (("owed", _("Photos that a tablet still owes")), ("reused", _("Photos used for two pieces"))):
        yield _flagged(photos, flag).count(), text, list_url(Photo, request.project.pk, warning=flag)


def image(photo: Photo, size: str, style: str = "") -> str:
    if photo.file_id is None:
        return ""
    address = url("photo-file", photo.pk, size=size)
    return format_html('<img class="{}" src="{}" alt="{}" loading="lazy">', style, address, photo)


@record_page(Photo, "photos/<int:pk>/file/", "photo-file")
def photo_file(request: Request, photo: Photo) -> HttpResponseBase:
    return serving.photo_response(photo, request.GET.get("size", "original"))


@record_page(Photo, "photos/<int:pk>/", "photo")
def photo_page(request: Request, photo: Photo) -> HttpResponse:
    rule = judge_of(request).rules.get(photo.rule)
    items = [
        (_("Piece"), link(url("piece", photo.piece_id), photo.piece)),
        (_("Check"), rule.title if rule else photo.rule),
        *((_("Taken"), photo.taken_at), (_("Camera"), photo.camera)),
        (_("Added"), joined(shown(photo.added_at), access.name_of(photo.added_by), by=", ")),
        (_("Pixels"), f"{photo.width_px} × {photo.height_px}" if photo.file_id else ""),
        ("SHA-256", photo.sha256),
        (_("Original"), photo.original and link(url("photo", photo.original_id), photo.original)),
        (_("Marked-up copies"), _links(photo.copies.all())),
        (_("The same picture"), _links(photo.twins.select_related("piece"))),
    ]
    voiding = joined(access.name_of(photo.voided_by), shown(photo.voided_at), photo.void_reason, by=", ")
    usable = photo.file_id and not photo.void and not photo.original_id and may(request, access.RECORDERS)
    tools = {"action": url("photo-analyse", photo.pk), "tools": Analysis.Tool.choices}
    buttons = [
        usable and partial("inspections/photos/tools.html", tools, request),
        photo.file_id and button(url("photo-file", photo.pk), _("Download the original")),
        not photo.void and may(request, access.MANAGERS) and button(url("photo-void", photo.pk), _("Void")),
    ]
    blocks = [
        photo.void and notice("", _("This photo is void."), voiding),
        (warnings := keeping.warnings_of(photo)) and notice("doubt", *warnings),
        Panel("", joined(image(photo, "preview", "im-large"), pairs(items))),
    ]
    return show(request, str(photo), blocks, buttons=buttons, styles=[STYLES])


def _links(photos: QuerySet[Photo]) -> str:
    return joined(*(link(url("photo", photo.pk), f"{photo.piece} · {photo}") for photo in photos), by=", ")


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Photo or radiograph"),
        help_text=gettext_lazy("JPEG, PNG, TIFF, WebP or DICONDE, as it came from the camera or scanner."),
    )
    caption = forms.CharField(label=gettext_lazy("Caption"), max_length=300, required=False)


@record_page(Piece, "pieces/<int:pk>/add-photo/", "photo-add", keeping.PHOTOGRAPHERS)
def add_photo(request: Request, piece: Piece) -> HttpResponse:
    try:
        record = UUID(request.GET["record"]) if request.GET.get("record") else None
    except ValueError:
        raise Http404 from None

    def save(data: dict[str, Any]) -> str:
        file, caption, back = data["file"], data["caption"], request.GET.get("next", "")
        photo = keeping.add_photo(
            user=request.user, piece=piece, content=file, name=file.name, record=record, caption=caption
        )
        if not url_has_allowed_host_and_scheme(back, None) or not back.startswith("/"):
            return url("photo", photo.pk)
        for warning in keeping.warnings_of(photo):
            messages.warning(request, warning)
        return back

    title = _("Add a photo of {piece}").format(piece=piece)
    return form_page(request, title, bound(request, UploadForm), save, submit=_("Upload"))


@record_page(Photo, "photos/<int:pk>/void/", "photo-void", access.MANAGERS)
def void_photo(request: Request, photo: Photo) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        keeping.void_photo(user=request.user, photo=photo, reason=data["reason"])
        return url("photo", photo.pk)

    advice = notice("busy", _("The file is kept but leaves the reports. What was recorded from it stays in force."))
    title = _("Void “{photo}”").format(photo=photo)
    return form_page(request, title, bound(request, ReasonForm), save, submit=_("Void"), before=[advice])

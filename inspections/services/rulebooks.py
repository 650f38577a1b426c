"""Which rulebooks a project uses, at which revision, and a company's own."""

from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from inspections.models.projects import Project
from inspections.models.terms import CompanyRulebook, RulebookPin
from inspections.services import access, checklists, progress
from inspections.services.judges import judge_for, load_rulebook, read_company_rulebook
from inspections.services.ledger import changing, holding
from inspections.services.validation import save_by
from tolerances import library
from tolerances.engine.rulebook_format import read_toml
from tolerances.errors import Refused

COMPANY = "company"


def latest_revisions() -> dict[str, int]:
    company = CompanyRulebook.objects.values_list("code").annotate(Max("revision")).order_by("code")
    return {key: library.latest_revision(key) for key in library.folders()} | dict(company)


def pin_shipped(project: Project) -> None:
    RulebookPin.objects.bulk_create(
        RulebookPin(project=project, rulebook=key, revision=library.latest_revision(key)) for key in library.folders()
    )


def rulebooks_in_use(project: Project) -> list[str]:
    return list(
        RulebookPin.objects.filter(project=project, in_use=True).order_by("pk").values_list("rulebook", flat=True)
    )


def use_rulebook(*, user: User | None, project: Project, rulebook_id: str, revision: int | None = None) -> None:
    """Takes a rulebook up with its checklists, or moves to another revision. Recorded verdicts stay."""
    access.require(user, project, access.MANAGERS)
    latest = latest_revisions().get(rulebook_id, 0)
    if not 1 <= (revision or 1) <= latest:
        raise Refused(_("There is no such rulebook or revision."))
    with changing(project, terms=True):
        pin = RulebookPin.objects.filter(project=project, rulebook=rulebook_id).first()
        pin = pin or RulebookPin(project=project, rulebook=rulebook_id, revision=latest)
        before = load_rulebook(rulebook_id, pin.revision).checklists if pin.in_use else {}
        moved = revision not in (None, pin.revision)
        pin.revision, pin.in_use = revision or pin.revision, True
        save_by(pin, user)
        templates = load_rulebook(rulebook_id, pin.revision).checklists
        changed = [template for key, template in templates.items() if before.get(key) != template]
        checklists.install(user=user, project=project, templates=changed)
        checklists.require_known_rules(project, judge_for(project))
        if changed:
            progress.refresh_project(project)
        if moved:
            progress.terms_changed(project)


def use_rulebooks_of(project: Project, kinds: Iterable[str]) -> None:
    """A piece of a kind brings in its standard's checklists, or nothing would be required of it."""
    in_use, wanted = rulebooks_in_use(project), set(kinds)
    for book in library.rulebooks():
        if book.id not in in_use and not wanted.isdisjoint(book.kinds):
            use_rulebook(user=None, project=project, rulebook_id=book.id)


def publish_rulebook(*, user: User | None, project: Project, source: str, file: str = "") -> CompanyRulebook:
    """Freezes the text as its rulebook's next revision. No project moves to it by this alone."""
    access.require(user, project, access.MANAGERS)
    book = read_company_rulebook(source, 1, file)
    if book.id in library.folders():
        raise Refused(_("“{id}” is the id of a shipped standard. Choose another.").format(id=book.id), file=file)
    if strays := [key for key in book.checklists if not key.startswith(f"{book.id}.")]:
        cause = _("The key of checklist “{key}” must start with “{prefix}”.")
        raise Refused(cause.format(key=strays[0], prefix=f"{book.id}."), file=file)
    last = CompanyRulebook.objects.filter(code=book.id).order_by("revision").last()
    if last and last.source == source:
        return last
    if last:
        _require_rules_kept(load_rulebook(book.id, last.revision).rules, book.rules, file)
    try:
        with holding(project):
            revision = last.revision + 1 if last else 1
            return CompanyRulebook.objects.create(code=book.id, revision=revision, source=source, published_by=user)
    except IntegrityError:
        raise Refused(_("Someone has just published this rulebook. Look at it, then try again.")) from None


def _require_rules_kept(before: Mapping[str, Any], after: Mapping[str, Any], file: str) -> None:
    for key, rule in before.items():
        if key not in after or (after[key].kind, after[key].unit) != (rule.kind, rule.unit):
            cause = _("Readings may rest on {rule}, so a revision must keep it, with its kind and unit.")
            raise Refused(cause.format(rule=key), file=file)


def company_document() -> dict[str, Any]:
    """The latest revision of the rulebook that the forms write to."""
    last = CompanyRulebook.objects.filter(code=COMPANY).order_by("revision").last()
    head = {"id": COMPANY, "title": "Company rules", "title_uk": "Правила компанії"}
    head |= {"standard": "Company rules", "standard_uk": "Правила компанії"}
    return read_toml(last.source, "") if last else {"rulebook": head}


@transaction.atomic
def write_company_rule(
    *, user: User | None, project: Project, rule_id: str, table: Mapping[str, Any], replace: bool = False
) -> bool:
    """Publishes the next revision, and says whether the project moved to it.

    It does when one new rule is all that the revision brings, since that changes no verdict.
    """
    document, pinned = company_document(), judge_for(project).rulebooks.get(COMPANY)
    if (known := rule_id in document.setdefault("rule", {})) and not replace:
        raise Refused(_("A company rule has this name already."), column="name")
    document["rule"][rule_id] = dict(table)
    published = publish_rulebook(user=user, project=project, source=tomli_w.dumps(document))
    if known or (pinned and pinned.revision != published.revision - 1):
        return False
    use_rulebook(user=user, project=project, rulebook_id=COMPANY, revision=published.revision)
    return True

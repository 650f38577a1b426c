"""Tells the people concerned by e-mail. However much has happened, each gets one letter at a time."""

import logging
from collections import defaultdict
from datetime import timedelta
from smtplib import SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import EmailMessage, get_connection
from django.db.models import Exists, Max, Q, QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.models.jobs import Job
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.services import access, bulk, jobs
from inspections.services.compiled import compiled
from inspections.services.ledger import holding
from inspections.services.nonconformances.deviations import describe
from inspections.services.nonconformances.wording import result_text, standing_text
from inspections.services.progress import Review, followers

logger = logging.getLogger(__name__)
LISTED = 25
RETRY_AFTER = timedelta(hours=1)


@compiled
def _news_without_a_job(project_id: int) -> QuerySet[Any, Any]:
    waiting = Job.objects.filter(project=project_id, kind="notices", state=Job.State.QUEUED)
    return Nonconformance.objects.filter(~Exists(waiting), project=project_id, news=True).order_by().values("pk")[:1]


def queue_news(project: Project) -> None:
    if _news_without_a_job(project.pk):
        jobs.create_job(user=None, project=project, kind="notices")


@followers.add(90)
def _queue_news(review: Review) -> None:
    queue_news(review.project)


@jobs.chores.add(40)
def _send_again() -> None:
    """After the mail server was down."""
    for project in Project.objects.filter(pk__in=Nonconformance.objects.filter(news=True).values("project")):
        lately = Job.objects.filter(project=project, kind="notices", touched_at__gt=timezone.now() - RETRY_AFTER)
        if not lately.exists():
            queue_news(project)


def _letter(project: Project, person: User, news: QuerySet[Nonconformance]) -> EmailMessage | None:
    listed = list(news.select_related("piece", "owner").order_by("number")[:LISTED])
    if not listed:
        return None
    deviations, count, paragraphs = describe(listed), news.count(), []
    for each in listed:
        lines = [
            f"{each} · {each.piece} · {deviations[each.pk].title}: {standing_text(each)}",
            deviations[each.pk].text,
            each.result and _("Re-check: {result}").format(result=result_text(each)),
            each.state == Nonconformance.State.OPEN
            and _("Owner: {name}. Due: {date}.").format(name=access.name_of(each.owner) or "—", date=each.due),
            settings.PUBLIC_URL + reverse("admin:nonconformance", args=[each.pk]),
        ]
        paragraphs.append("\n".join(line for line in lines if line))
    if count > LISTED:
        paragraphs.append(_("And {count} more in the register.").format(count=count - LISTED))
    subject = paragraphs[0].partition("\n")[0] if count == 1 else _("Nonconformances: {count}").format(count=count)
    return EmailMessage(" ".join(f"[{project.code}] {subject}".split()), "\n\n".join(paragraphs), to=[person.email])


def _post(letters: list[EmailMessage]) -> int:
    """An address that the server refuses for good holds up no one else's letter. Any other fault is tried again."""
    if not letters:
        return 0
    refusals = []
    with get_connection() as server:
        for letter in letters:
            try:
                server.send_messages([letter])
            except SMTPRecipientsRefused as refusal:
                logger.warning("The mail server refused %s", refusal.recipients)
                refusals.append(refusal)
    for_now = [each for each in refusals if any(code < 500 for code, _text in each.recipients.values())]
    # With every address refused, it is the server's settings that are wrong.
    if for_now or len(refusals) == len(letters):
        raise (for_now or refusals)[0]
    return len(letters) - len(refusals)


@jobs.job_kind("notices", gettext_lazy("E-mail about nonconformances"), atomic=False)
def _send_news(job: Job, report_progress: jobs.ReportProgress) -> dict[str, Any]:
    """QA managers and engineers hear of all; others, of those that they found or own."""
    project, everything = job.project, Nonconformance.objects.filter(project=job.project, news=True)
    last = everything.aggregate(last=Max("pk"))["last"] or 0
    news = everything.filter(pk__lte=last)
    told = defaultdict(list)
    for pk, revision, result in news.values_list("pk", "revision", "result").iterator():
        told[revision, result].append(pk)
    planners = set(access.people_of(project, access.PLANNERS))
    with translation.override(project.language):
        letters = [
            _letter(project, person, news if person in planners else news.filter(Q(owner=person) | Q(found_by=person)))
            for person in access.people_of(project).exclude(email="")
        ]
    sent = _post(list(filter(None, letters)))
    # Only once they are sent, and not if it has changed again since.
    with holding(project):
        for (revision, result), ids in told.items():
            for batch in bulk.batches(ids):
                Nonconformance.objects.filter(pk__in=batch, revision=revision, result=result).update(news=False)
    return {"letters": sent}

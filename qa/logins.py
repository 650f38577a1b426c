"""The logins that `serve` makes and prints. No password is fixed in advance."""

import logging
import secrets

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.test.utils import override_settings

from inspections import demo
from inspections.models.jobs import Job
from inspections.services import jobs
from qa import home


def _line(username: str, password: str) -> str:
    return f"  {username:<16} {password}"


def first_administrator() -> list[str]:
    """Shown once; `steelwitness changepassword admin` sets another."""
    if User.objects.filter(is_superuser=True).exists() or User.objects.filter(username="admin").exists():
        return []
    try:
        with transaction.atomic():
            User.objects.create_superuser("admin", password=(password := secrets.token_urlsafe(12)))
    except IntegrityError:
        return []  # another web process, started at the same moment, has made it
    return ["The administrator's login (shown only now):", _line("admin", password)]


@override_settings(EMAIL_BACKEND="django.core.mail.backends.dummy.EmailBackend")
def _load_quietly() -> dict[str, str]:
    """Finishes the demo's jobs too: their mail has nobody to go to, and would push the logins off the screen."""
    logging.disable(logging.INFO)
    try:
        passwords = demo.load()
        while job := Job.objects.filter(project__made_up=True, state=Job.State.QUEUED).order_by("pk").first():
            jobs.run_job(job.pk)
    finally:
        logging.disable(logging.NOTSET)
    return passwords


def load_demo() -> list[str]:
    path = home.folder() / "demo-logins.txt"
    if not demo.is_loaded():
        print("Loading the made-up demo…", flush=True)
        home.write_private(path, "\n".join(_line(*login) for login in _load_quietly().items()))
    return ["Demo logins:", path.read_text("utf-8")] if path.exists() else []

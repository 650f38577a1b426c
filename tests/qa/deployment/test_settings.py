import errno
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests
from django.contrib.auth.models import User
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile

from inspections.models.files import StoredFile
from inspections.services import jobs, login_throttle
from qa import environment, logins
from qa.cli import main
from tests.installation import Installation
from tests.support import log_in
from tests.team import PASSWORD
from tolerances.errors import Refused


@pytest.fixture(autouse=True)
def _empty_cache():
    cache.clear()
    yield
    cache.clear()


def test_an_https_address_gives_a_clean_deploy_check_and_secure_answers_behind_a_proxy(tmp_path):
    with Installation(tmp_path / "home", STEELWITNESS_URL="https://qa.example.org/") as site:
        done = site.run("check", "--deploy", "--fail-level", "WARNING")
        assert done.returncode == 0, done.stderr
        site.start_web()
        login = f"{site.address}/admin/login/"
        plain = requests.get(login, allow_redirects=False)
        assert (plain.status_code, plain.headers["Location"]) == (301, "https://qa.example.org/admin/login/")
        proxied = requests.get(
            login, headers={"Host": "qa.example.org", "X-Forwarded-Proto": "https"}, allow_redirects=False
        )
        assert (proxied.status_code, "Secure" in proxied.headers["Set-Cookie"]) == (200, True)
        assert "max-age=31536000" in proxied.headers["Strict-Transport-Security"]
        assert requests.get(f"{site.address}/healthz", allow_redirects=False).status_code == 200


@pytest.mark.parametrize(
    ("variable", "value", "read"),
    [
        ("STEELWITNESS_URL", "qa.example.org", environment.public_url),
        ("STEELWITNESS_URL", "https://example.org/qa", environment.public_url),
        ("DATABASE_URL", "mysql://qa:secret@127.0.0.1/qa", lambda: environment.database(Path())),
        ("DATABASE_URL", "qa:secret", lambda: environment.database(Path())),
        ("CELERY_BROKER_URL", "amqp://qa:secret@127.0.0.1", environment.broker),
        ("STEELWITNESS_EMAIL_URL", "smtp://qa:secret@127.0.0.1:port", environment.mail_server),
        ("STEELWITNESS_LOG_LEVEL", "loud", environment.log_level),
    ],
)
def test_a_wrong_setting_is_refused_by_name_without_its_password(monkeypatch, variable, value, read):
    monkeypatch.setenv(variable, value)
    with pytest.raises(Refused, match=variable) as refusal:
        read()
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("scheme", "port", "ssl"), [("smtp+tls", 587, False), ("smtps", 465, True), ("smtp", 25, False)]
)
def test_a_mail_address_gives_the_usual_port(monkeypatch, scheme, port, ssl):
    monkeypatch.setenv("STEELWITNESS_EMAIL_URL", f"{scheme}://mail.example.org")
    assert environment.mail_server().items() >= {"EMAIL_PORT": port, "EMAIL_USE_SSL": ssl}.items()


def test_of_two_servers_that_start_together_one_makes_the_administrator(db, monkeypatch):
    def first_the_other_server(size):
        User.objects.create_superuser("admin")
        return "unused"

    monkeypatch.setattr(logins.secrets, "token_urlsafe", first_the_other_server)
    assert logins.first_administrator() == []


def test_guessing_a_password_is_stopped_for_that_address_only(team, client):
    def logs_in(password, address="127.0.0.1"):
        fields = {"username": team.manager.username, "password": password}
        client.logout()
        return client.post("/admin/login/", fields, REMOTE_ADDR=address).status_code == 302

    for _ in range(2):
        assert not any(logs_in("wrong") for _ in range(9))
        assert logs_in(PASSWORD)
    assert not any(logs_in("wrong") for _ in range(10))
    assert not logs_in(PASSWORD)
    assert logs_in(PASSWORD, "127.0.0.2")


def test_one_address_cannot_try_name_after_name():
    assert [login_throttle.may_try(f"name{number}", "127.0.0.1") for number in range(101)] == [True] * 100 + [False]


def test_health_names_what_is_wrong_and_fails_a_strict_monitor(db, client, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=500 * 1024**2))
    assert client.get("/healthz").json() == {"status": "degraded", "database": "ok", "worker": "down", "disk": "low"}
    assert (client.get("/healthz").status_code, client.get("/healthz?strict").status_code) == (200, 503)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=5 * 1024**3))
    jobs.note_worker_alive()
    assert client.get("/healthz?strict").json()["status"] == "ok"


def test_a_full_evidence_disk_is_said_and_leaves_no_half_file(team, client, monkeypatch, settings):
    def fill_up(source, target):
        target.write(source.read(5))
        raise OSError(errno.ENOSPC, "No space left on device")

    before = {path for path in settings.HOME.rglob("evidence/**/*") if path.is_file()}
    monkeypatch.setattr(shutil, "copyfileobj", fill_up)
    client.force_login(team.manager)
    upload = SimpleUploadedFile("list.csv", b"mark\nfull-disk\n")
    response = client.post(f"/admin/projects/{team.project.pk}/import/", {"file": upload})
    assert (response.status_code, "disk is full" in response.text, StoredFile.objects.count()) == (507, True, 0)
    assert {path for path in settings.HOME.rglob("evidence/**/*") if path.is_file()} == before


def test_a_report_that_does_not_fit_leaves_the_earlier_one_whole(team, monkeypatch, tmp_path, capsys):
    def fill_up(source, target, copy=shutil.copyfileobj):
        if not str(getattr(target, "name", "")).startswith(str(tmp_path)):
            return copy(source, target)
        target.write(source.read(5))
        raise OSError(errno.ENOSPC, "No space left on device")

    (out := tmp_path / "report.xlsx").write_text("earlier")
    monkeypatch.setattr(shutil, "copyfileobj", lambda source, target, length=0: fill_up(source, target))
    assert main(["report", "--project", "HALL", "--out", str(out)]) == 2
    assert ("No space" in capsys.readouterr().err, list(tmp_path.iterdir()), out.read_text()) == (
        True,
        [out],
        "earlier",
    )


def test_the_admin_works_under_the_security_policy_and_an_inline_script_does_not(
    transactional_db, team, column, live_server, page
):
    blocked = []
    page.on("console", lambda message: "Content Security Policy" in message.text and blocked.append(message.text))
    log_in(page, live_server.url, team.manager.username, PASSWORD)
    for path in ("inspections/piece/", f"pieces/{column.pk}/", f"projects/{team.project.pk}/audit/"):
        assert page.goto(f"{live_server.url}/admin/{path}").ok
    assert (page.evaluate("'Alpine' in window"), blocked) == (True, [])
    page.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))")
    assert not page.evaluate("'ran' in window")

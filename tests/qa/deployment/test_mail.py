"""A notice goes from a real worker to a mail server on loopback that asks for encryption and a password."""

import email.policy
import os
import ssl
import subprocess
from types import SimpleNamespace

import pytest

from tests.installation import Installation
from tests.machines import free_port, wait_until

FAIL_A_COLUMN = """
from tests.team import make_team
team = make_team("HALL", language="uk")
team.engineer.email = "gone@example.org"
team.engineer.save()
team.measure(team.add_piece("К1", kind="column", height_mm=12000), "dbn.erect.column-plumb", "20")
"""


@pytest.fixture
def mail_server(tmp_path):
    if not os.environ.get("CI"):
        pytest.importorskip("aiosmtpd")
    from aiosmtpd.controller import Controller
    from aiosmtpd.smtp import AuthResult

    certificate, key, letters = tmp_path / "certificate.pem", tmp_path / "key.pem", {}
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=mail -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*command.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    (context := ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)).load_cert_chain(certificate, key)

    async def receive(server, session, envelope):
        letters[envelope.rcpt_tos[0]] = email.message_from_bytes(envelope.content, policy=email.policy.default)
        return "250 OK"

    async def check(server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    def log_in(server, session, envelope, mechanism, given):
        return AuthResult(success=given == (b"qa@example.org", b"p/w"), handled=False)

    strict = {"tls_context": context, "require_starttls": True, "authenticator": log_in, "auth_required": True}
    handler = SimpleNamespace(handle_RCPT=check, handle_DATA=receive)
    server = Controller(handler, "127.0.0.1", port := free_port(), **strict)
    server.start()
    url = f"smtp+tls://qa%40example.org:p%2Fw@127.0.0.1:{port}"
    yield {"STEELWITNESS_EMAIL_URL": url, "SSL_CERT_FILE": str(certificate)}, letters
    server.stop()


def test_a_notice_reaches_the_people_concerned_with_its_link_although_the_first_address_is_dead(mail_server, tmp_path):
    variables, letters = mail_server
    with Installation(tmp_path / "home", STEELWITNESS_URL="https://qa.example.org", **variables) as site:
        site.python(FAIL_A_COLUMN)
        site.start("worker")
        ended = "SELECT state FROM inspections_job WHERE kind = 'notices' AND state NOT IN ('queued', 'running')"
        assert wait_until(lambda: site.query(ended), "the notices")[0] == ("done",), site.log.read_text()
    assert set(letters) == {f"hall-{role}@example.org" for role in ("manager", "inspector")}
    letter = letters["hall-manager@example.org"]
    assert (letter["From"], "К1/1" in letter["Subject"]) == ("steelwitness@qa.example.org", True)
    assert all(words in letter.get_content() for words in ("20 мм > 15 мм", "https://qa.example.org/admin/"))

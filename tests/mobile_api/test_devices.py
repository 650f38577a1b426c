import re
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from inspections.services import projects
from mobile_api import devices
from mobile_api.models import Device, Pairing
from tests.mobile_api.tablets import Tablet, inspection
from tests.team import PASSWORD, make_team


def code_of(answer):
    status, body = answer
    return status, body["error"]["code"]


def log_in(tablet, user, password=PASSWORD):
    return tablet.call("POST", "/login/", {"username": user.username, "password": password, "device_name": "Bay 2"})


def pair(tablet, code):
    return tablet.call("POST", "/pair/", {"code": code, "device_name": "Bay 2"})


def test_a_login_gives_a_token_that_is_stored_only_as_a_hash(tablet, team):
    make_team("OTHER")
    tablet.token = log_in(tablet, team.inspector)[1]["token"]
    assert tablet.token not in str(list(Device.objects.values()))
    account = tablet.call("GET", "/account/")[1]
    assert [(project["code"], project["roles"]) for project in account["projects"]] == [("HALL", ["inspector"])]
    assert tablet.call("POST", "/logout/")[0] == 204
    assert code_of(tablet.call("GET", "/account/")) == (401, "token_revoked")


def test_guessing_passwords_is_throttled(tablet, team):
    assert {code_of(log_in(tablet, team.inspector, "wrong")) for _ in range(10)} == {(401, "bad_login")}
    assert code_of(log_in(tablet, team.inspector)) == (429, "throttled")
    assert log_in(tablet, team.manager)[0] == 200


def test_a_token_ends_with_30_idle_days_a_new_password_or_the_login(tablet, team):
    Device.objects.update(seen_at=timezone.now() - timedelta(days=29))
    assert tablet.call("GET", "/account/")[0] == 200
    assert timezone.now() - Device.objects.get().seen_at < timedelta(minutes=1)
    Device.objects.update(seen_at=timezone.now() - timedelta(days=31))
    assert code_of(tablet.call("GET", "/account/")) == (401, "token_expired")
    others = [Tablet(team, team.manager), Tablet(team, team.viewer)]
    team.manager.set_password("another made-up password")
    team.viewer.is_active = False
    team.manager.save(), team.viewer.save()
    assert {code_of(other.call("GET", "/account/")) for other in others} == {(401, "token_revoked")}


def test_a_pairing_code_from_the_admin_works_once(client, tablet, team):
    client.force_login(team.manager)
    page = client.post(reverse("admin:tablets", args=[team.project.pk]), {"person": team.inspector.pk}).text
    code = re.search(r"/app/#/pair/([\w-]+)", page)[1]
    assert "<svg" in page and code not in str(list(Pairing.objects.values()))
    assert pair(tablet, code)[1]["user"]["id"] == team.inspector.pk
    assert code_of(pair(tablet, code)) == (401, "bad_pairing_code")


def test_a_pairing_code_runs_out(tablet, team):
    code = devices.start_pairing(user=team.inspector, person=team.inspector)
    Pairing.objects.update(expires_at=timezone.now())
    assert code_of(pair(tablet, code)) == (401, "bad_pairing_code")


def test_nobody_pairs_a_tablet_that_would_widen_their_own_rights(team):
    assert not devices.may_pair(team.manager, team.engineer)
    assert not devices.may_pair(team.inspector, team.viewer)
    assert devices.may_pair(team.manager, team.inspector)
    projects.set_roles(user=None, project=make_team("OTHER").project, person=team.inspector, roles=["viewer"])
    assert not devices.may_pair(team.manager, team.inspector)


def test_a_manager_revokes_a_tablet_in_the_admin_and_a_colleague_cannot(client, tablet, team):
    address = reverse("admin:tablet-revoke", args=[team.project.pk]) + f"?device={tablet.device.pk}"
    client.force_login(team.engineer)
    assert client.post(address).status_code == 404
    assert tablet.call("GET", "/account/")[0] == 200
    client.force_login(team.manager)
    assert client.post(address).status_code == 302
    assert code_of(tablet.call("GET", "/account/")) == (401, "token_revoked")


def test_a_stranger_and_a_viewer_are_refused_with_their_codes(team, column):
    assert code_of(Tablet(team, make_team("OTHER").manager).call("GET", "changes/")) == (404, "not_found")
    assert code_of(Tablet(team, team.viewer).call("POST", "records/", {})) == (403, "forbidden")


def test_an_unknown_route_or_method_gets_the_same_error_shape(tablet):
    assert code_of(tablet.call("GET", "/nothing/")) == (404, "not_found")
    assert code_of(tablet.call("DELETE", "records/")) == (405, "method_not_allowed")


def test_the_admin_shows_the_tablet_its_clock_and_the_signature(client, tablet, team, column):
    tablet.send(inspection(column, signature=[[10, 20, 300, 40]], made_at="2026-03-02T14:05:00+02:00"))
    client.force_login(team.viewer)
    page = client.get(reverse("admin:inspection", args=[column.readings.get().inspection_id])).text
    assert all(text in page for text in ("Test tablet", "14:05", 'points="10 20 10 20 300 40"'))

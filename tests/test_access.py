"""Walks every admin page, list, API route and file address of the demo in every role and in none."""

import io
import re

from django.contrib import admin
from django.contrib.auth.models import User
from django.test import Client, TestCase
from django.urls import URLResolver, get_resolver, reverse

from inspections import demo
from inspections.admin.lists import ProjectList
from inspections.admin.pages import PAGES
from inspections.models.photos import Analysis
from inspections.models.projects import Ledger, Project
from inspections.services import imports
from mobile_api import devices
from mobile_api.routes.base import ProjectView
from mobile_api.urls import ROUTES
from tests.team import make_team

# Values for the parts of a route other than the record's id.
ARGUMENTS = {"rule_id": "dbn.erect.base-level"}
# What the demo's pages show and no outsider may ever see.
SECRETS = ("Crane hall", "Axes 1-4", "demo-inspector", "Demo inspector", "CG1", "H-4100")


def routes(patterns=None, namespace=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, namespace + (f"{pattern.namespace}:" if pattern.namespace else ""))
        else:
            yield namespace + (pattern.name or ""), pattern


class AccessTest(TestCase):
    @classmethod
    def setUpTestData(cls):
        demo.load()
        cls.hall, cls.other = Project.objects.get(code=demo.CODE), make_team("OTHER")
        imports.start_import(
            user=None, project=cls.hall, content=io.BytesIO(b"mark\nZ1\n"), name="list.csv", queue=False
        )
        cls.addresses = [(page, cls.address_of(page)) for page in PAGES if page.model]

    @classmethod
    def address_of(cls, page):
        records = page.model.objects.filter(**{"pk" if page.model is Project else "project": cls.hall.pk})
        assert records.exists(), f"the demo needs a {page.model.__name__} for the page {page.name}"
        arguments = {name: value for name, value in ARGUMENTS.items() if f":{name}>" in page.route}
        return reverse(f"admin:{page.name}", kwargs={"pk": records.order_by("pk").first().pk, **arguments})

    def lists(self):
        for model, model_admin in admin.site._registry.items():
            if isinstance(model_admin, ProjectList):
                yield reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")

    def client_of(self, user):
        client = Client()
        client.force_login(user if isinstance(user, User) else User.objects.get(username=user))
        return client

    def test_every_admin_route_is_a_guarded_page_a_project_list_or_known(self):
        known = {f"admin:{page.name}" for page in PAGES if page.model} | {"admin:projects", "admin:project-add"}
        known |= {
            f"admin:{name}" for name in ("index", "login", "logout", "search", "jsi18n", "autocomplete", "app_list")
        }
        known |= {"admin:password_change", "admin:password_change_done", "admin:view_on_site", "admin:"}
        for model, model_admin in admin.site._registry.items():
            assert model is User or isinstance(model_admin, ProjectList)
            known |= {
                f"admin:{model._meta.app_label}_{model._meta.model_name}_{end}" for end in ("changelist", "change")
            }
        unknown = {
            name for name, _pattern in routes() if name.startswith("admin:") and not name.startswith("admin:auth_user")
        }
        assert unknown - known == set()

    def test_a_stranger_is_sent_to_the_login_page(self):
        for address in [*(address for _page, address in self.addresses), *self.lists(), "/admin/", "/admin/projects/"]:
            for response in (Client().get(address), Client().post(address)):
                assert (response.status_code, response.url.startswith("/admin/login/")) == (302, True), address

    def test_for_another_projects_manager_nothing_of_this_one_exists(self):
        client = self.client_of(self.other.manager)
        for address in [
            *(address for _page, address in self.addresses),
            *(f"{a}?project={self.hall.pk}" for a in self.lists()),
        ]:
            assert (client.get(address).status_code, client.post(address).status_code) == (404, 404), address

    def test_their_own_pages_lists_filters_and_searches_show_nothing_of_it(self):
        client, own = self.client_of(self.other.manager), self.other.project.pk
        addresses = [
            address.replace(f"/projects/{self.hall.pk}/", f"/projects/{own}/")
            for page, address in self.addresses
            if page.model is Project
        ]
        addresses += [
            a + query
            for a in self.lists()
            for query in ("", "?q=K1", f"?project__id__exact={self.hall.pk}", "?id__gt=0")
        ]
        addresses += ["/admin/", "/admin/projects/", "/admin/search/?s=K1&extended=1", "/admin/auth/user/"]
        addresses += ["/admin/autocomplete/?app_label=inspections&model_name=reading&field_name=piece"]
        addresses += ["/admin/autocomplete/?app_label=inspections&model_name=inspection&field_name=recorded_by"]
        for address in addresses:
            response = client.get(address, follow=True)
            text = "" if response.streaming else response.content.decode(errors="replace")
            assert [secret for secret in SECRETS if secret in text] == [], address

    def test_each_role_opens_its_own_pages_and_is_refused_the_others(self):
        for role in ("viewer", "inspector", "engineer", "manager"):
            client = self.client_of(f"demo-{role}")
            for page, address in self.addresses:
                if role not in page.roles:
                    assert (client.get(address).status_code, client.post(address).status_code) == (403, 403), address
                elif role in ("viewer", "manager") or "manager" not in page.roles:
                    assert client.get(address).status_code in (200, 302, 404, 405), address
            for address in self.lists():
                assert client.get(f"{address}?project={self.hall.pk}").status_code in (200, 403), address

    def test_a_viewer_changes_nothing_by_posting_to_any_page(self):
        client, before = self.client_of("demo-viewer"), Ledger.objects.get(project=self.hall).change_no
        for page, address in self.addresses:
            if "viewer" in page.roles:
                assert client.post(address, {"reason": "A test", "note": "A test"}).status_code < 500, address
        for address in self.lists():
            model_admin = client.get(f"{address}?project={self.hall.pk}").context
            actions = (
                model_admin["action_form"].fields["action"].choices
                if model_admin and model_admin.get("action_form")
                else []
            )
            for action, _title in actions[1:]:
                client.post(address, {"action": action, "select_across": "1", "_selected_action": "1", "index": "0"})
        assert Ledger.objects.get(project=self.hall).change_no == before

    def api_calls(self, project):
        """Each method of each route under a project, with that project's id and the hall's records."""
        analysis = Analysis.objects.filter(project=self.hall).select_related("photo").first()
        ids = {"project_id": project.pk, "piece_id": analysis.photo.piece_id, "picture_id": analysis.photo_id}
        ids |= {"analysis_id": analysis.pk, "sha256": analysis.photo.sha256}
        for route in (each for each in ROUTES if "project_id" in str(each.pattern)):
            path = "/api/v1/" + re.sub(r"<\w+:(\w+)>", lambda part: str(ids[part[1]]), str(route.pattern))
            assert issubclass(route.callback.view_class, ProjectView), path
            for method in {"GET", "POST", "PUT"} & set(route.callback.view_class().allowed_methods):
                yield method, path, "_id>" in str(route.pattern).replace("project_id>", "")

    def api_status(self, user, method, path):
        headers = {"Authorization": f"Bearer {devices.add_device(user=user, name='Walk')[1]}"} if user else {}
        return Client().generic(method, path, b"{}", "application/json", headers=headers).status_code

    def test_every_api_route_keeps_to_the_callers_projects_and_role(self):
        viewer, inspector = (User.objects.get(username=f"demo-{role}") for role in ("viewer", "inspector"))
        in_the_admin = self.client_of("demo-manager")
        for method, path, _names_a_record in self.api_calls(self.hall):
            assert in_the_admin.generic(method, path).status_code == 401, path
            assert self.api_status(None, method, path) == 401, path
            assert self.api_status(self.other.manager, method, path) == 404, path
            assert method == "GET" or self.api_status(viewer, method, path) == 403, path
            assert self.api_status(inspector, method, path) not in (401, 403, 500), path
        for method, path, names_a_record in self.api_calls(self.other.project):
            assert not names_a_record or self.api_status(self.other.manager, method, path) == 404, path

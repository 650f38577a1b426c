"""One installation as an operator runs it: a folder, its settings, and web and worker processes."""

import json
import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import requests

from tests.machines import free_port, is_listening, wait_until
from tests.support import ROOT

CHECKOUT = [sys.executable, str(ROOT / "manage.py")]
# The suite's own settings. Without the last, the many short processes share compiled modules, as installed ones do.
NOT_INHERITED = ("DATABASE_URL", "CELERY_BROKER_URL", "DJANGO_SETTINGS", "STEELWITNESS_", "PYTHONDONTWRITEBYTECODE")


class Installation:
    def __init__(self, home, program=CHECKOUT, **variables):
        self.home, self.program, self.port, self.processes = home, program, free_port(), []
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)}
        self.environment = inherited | {"STEELWITNESS_HOME": str(home), "PYTHONPATH": str(ROOT)} | variables
        self.address, self.log = f"http://127.0.0.1:{self.port}", home.with_name(f"{home.name}.log")

    def run(self, *arguments):
        command = [*self.program, *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=600)

    def run_json(self, *arguments):
        done = self.run(*arguments, "--json")
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)

    def python(self, code):
        """Runs it with the database open, and gives what it printed."""
        command = [sys.executable, "-c", f"from qa.start import open_database; open_database()\n{code}"]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, *arguments):
        with self.log.open("a") as log:
            command = [*self.program, *map(str, arguments)]
            self.processes.append(subprocess.Popen(command, env=self.environment, stdout=log, stderr=log))
        return self.processes[-1]

    def start_web(self, port=None):
        web = self.start("serve", "--no-worker", "--port", port or self.port)
        wait_until(lambda: web.poll() is not None or is_listening(port or self.port), "the web server")
        assert web.poll() is None, self.log.read_text()
        return web

    def serve(self, *options):
        """As a first user starts it. Gives the logins that it prints."""
        server = self.start("serve", "--port", self.port, *options)
        wait_until(lambda: server.poll() is not None or "/app/" in self.log.read_text(), "the server", timeout_s=600)
        assert server.poll() is None, self.log.read_text()
        return dict(re.findall(r"(?m)^  ([\w-]+) +(\S+)$", self.log.read_text()))

    def query(self, sql):
        if url := self.environment.get("DATABASE_URL"):
            import psycopg

            database = psycopg.connect(url, autocommit=True)
        else:
            database = sqlite3.connect(self.home / "steelwitness.sqlite3", timeout=60, isolation_level=None)
        with closing(database):
            cursor = database.execute(sql)
            return cursor.fetchall() if cursor.description else []

    def value(self, sql):
        return self.query(sql)[0][0]

    def health(self):
        return requests.get(f"{self.address}/healthz", timeout=60).json()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            process.kill()
            process.wait()


class Visitor:
    """Someone in the admin, without a browser."""

    def __init__(self, address, username, password):
        self.address, self.session = address, requests.Session()
        self.get("/admin/login/")
        assert self.post("/admin/login/?next=/admin/", username=username, password=password).status_code == 302

    def get(self, path):
        return self.session.get(self.address + path, timeout=180)

    def post(self, path, files=None, **fields):
        fields["csrfmiddlewaretoken"] = self.session.cookies["csrftoken"]
        return self.session.post(self.address + path, fields, files=files, allow_redirects=False, timeout=180)

    def start_job(self, path, **fields):
        """Gives the job's id."""
        response = self.post(path, **fields)
        assert response.status_code == 302, response.text
        return int(re.search(r"/jobs/(\d+)/", response.headers["Location"])[1])

"""Start the web server and a worker."""

import argparse
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

from qa.commands import Output
from tolerances.errors import Refused

_EVERY_ADDRESS = ("0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load made-up demo projects first")
    parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves the whole network")
    parser.add_argument("--port", type=int, default=8000)
    parser.add_argument("--threads", type=int, default=8, help="requests at a time")
    parser.add_argument("--no-worker", action="store_true", help="workers run elsewhere")


def _keep_worker_running() -> None:
    command = [sys.executable, "-m", "qa", "worker", "--stop-with-parent"]
    while True:
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, cwd=Path(__file__).parents[2], start_new_session=True
        ) as worker:
            worker.wait()
        time.sleep(2)


def _host_names(host: str) -> list[str]:
    if host not in _EVERY_ADDRESS:
        return [host]
    name = socket.gethostname()
    try:
        return [name, host, *socket.gethostbyname_ex(name)[2]]
    except OSError:
        return [name, host]


def run(options: argparse.Namespace) -> Output:
    from qa import home
    from qa.start import open_database

    os.environ["STEELWITNESS_HOME"] = str(home.folder())
    os.environ["STEELWITNESS_HOSTS"] = ",".join([os.environ.get("STEELWITNESS_HOSTS", ""), *_host_names(options.host)])
    open_database()
    from django.conf import settings
    from django.db import connection
    from waitress import create_server

    from inspections.services.files import MAX_FILE_BYTES
    from qa import logins
    from qa.wsgi import application
    from tolerances import library

    library.rulebooks()  # now, and not while the first push holds its project's ledger
    announcement = logins.load_demo() if options.demo else []
    try:
        server = create_server(
            application,
            host=options.host,
            port=options.port,
            threads=options.threads,
            max_request_body_size=MAX_FILE_BYTES + 1024**2,
            connection_limit=500,
            trusted_proxy=os.environ.get("STEELWITNESS_PROXY") or "127.0.0.1",
            trusted_proxy_headers="x-forwarded-proto x-forwarded-for",
        )
    except (OSError, ValueError, OverflowError) as error:
        raise Refused(f"Cannot listen on {options.host}:{options.port}: {error}. Try another --port.") from None
    announcement += logins.first_administrator()
    connection.close()  # each thread that serves opens its own
    if not options.no_worker:
        threading.Thread(target=_keep_worker_running, daemon=True).start()
    address = f"http://{_host_names(options.host)[0]}:{getattr(server, 'effective_port', options.port)}"
    address = settings.PUBLIC_URL or address
    lines = [
        f"Steelwitness is running. Its data is in {home.folder()}",
        f"  Admin:  {address}/admin/",
        f"  Tablet: {address}/app/",
    ]
    print("\n".join([*announcement, *lines]), flush=True)
    # The thread that holds a project's ledger must not wait 5 ms for the interpreter after every query.
    sys.setswitchinterval(0.0002)
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(0))
    server.run()
    return Output(None, [])

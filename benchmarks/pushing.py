"""50 tablets pushing at once to one web process, beside a bare DRF view that stores the same rows."""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from statistics import median
from typing import Any
from uuid import uuid4

import requests

from benchmarks._measuring import scratch
from benchmarks._readings import readings
from tests.installation import Installation
from tests.machines import PostgreSQL

TABLETS, RECORDS_A_TABLET, READINGS_A_RECORD = 50, 20, 10
RECORDS = TABLETS * RECORDS_A_TABLET
ROUNDS = 3
SET_UP = f"""
import json
from inspections.services import members
from mobile_api.devices import add_device
from tests.team import make_team
sites = []
for team in map(make_team, ("OURS", "BARE")):
    drafts = [members.NewPiece(f"K{{index}}", kind="column") for index in range({RECORDS * ROUNDS})]
    pieces = members.add_pieces(user=None, project=team.project, pieces=drafts)
    tokens = [add_device(user=team.inspector, name="Tablet")[1] for _ in range({TABLETS})]
    sites.append((team.project.pk, pieces, tokens))
print(json.dumps(sites))
"""


def batches(pieces: list[int]) -> list[str]:
    def typed(row: dict[str, str]) -> dict[str, Any]:
        facts = {name: size for name, size in row.items() if name.endswith("_mm")}
        return {name: row[name] for name in ("rule", "item", "value", "design")} | {"facts": facts}

    rows = map(typed, readings(RECORDS * READINGS_A_RECORD, a_piece=READINGS_A_RECORD))
    heading = {"type": "inspection", "made_at": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())}
    records = [
        heading | {"id": str(uuid4()), "piece": piece, "readings": list(islice(rows, READINGS_A_RECORD))}
        for piece in pieces
    ]
    return [json.dumps({"records": records[tablet::TABLETS]}) for tablet in range(TABLETS)]


def push(address: str, pieces: list[int], tokens: list[str]) -> float:
    """Gives the seconds until the last tablet has its receipts."""

    def send(body: str, token: str) -> None:
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        response = requests.post(address, body, headers=headers, timeout=600)
        if not response.ok or {receipt["outcome"] for receipt in response.json()["receipts"]} != {"created"}:
            raise SystemExit(f"A push failed: {response.status_code} {response.text[:500]}")

    bodies, start = batches(pieces), time.perf_counter()
    with ThreadPoolExecutor(TABLETS) as tablets:
        list(tablets.map(send, bodies, tokens))
    return time.perf_counter() - start


def compare(title: str, **variables: str) -> None:
    program = [sys.executable, "-m", "benchmarks._bare_view"]
    with scratch() as folder, Installation(folder / "home", program, **variables) as site:
        projects = dict(zip(("api/v1", "bare"), json.loads(site.python(SET_UP)), strict=True))
        site.start_web()
        rounds = [
            [
                push(f"{site.address}/{route}/projects/{pk}/records/", pieces[turn::ROUNDS], tokens)
                for route, (pk, pieces, tokens) in projects.items()
            ]
            for turn in range(ROUNDS)
        ]
        if site.value("SELECT COUNT(*) FROM inspections_reading") != 2 * ROUNDS * RECORDS * READINGS_A_RECORD:
            raise SystemExit("Not every reading was stored once.")
    ours, bare = map(median, zip(*rounds, strict=True))
    each = ", ".join(f"{one / other:.1f}" for one, other in rounds)
    print(f"{title}: Steelwitness {ours:.1f} s; bare view {bare:.1f} s; {ours / bare:.1f} × its time; no errors")
    print(f"  by round, the first on a new process and database: {each}")


if __name__ == "__main__":
    print(f"{TABLETS} tablets, each with {RECORDS_A_TABLET} inspections of {READINGS_A_RECORD} readings, by the clock")
    with PostgreSQL() as server:
        compare("PostgreSQL", DATABASE_URL=server.new_database())
    compare("SQLite")

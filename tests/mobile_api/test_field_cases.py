"""Ways in which other systems' sync has lost, doubled or misdated work. All go over a socket to a live server."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta
from itertools import permutations

import pytest
from django.db import connection
from django.utils import timezone

from inspections.models.nonconformances import Nonconformance
from inspections.models.photos import Photo
from inspections.models.readings import Inspection, Reading
from inspections.models.welds import Examination
from inspections.services import checklists, connection_records, corrections
from inspections.services.ledger import changing
from mobile_api.models import Receipt
from tests.connections import CRACK, add_weld, hour
from tests.mobile_api.tablets import (
    BOW,
    PLUMB,
    Tablet,
    examination,
    hash_of,
    inspection,
    named,
    photo,
    repair,
)
from tests.team import rows_of
from tolerances.engine.rules import ChecklistItem
from tolerances.words import Text


def summary_of(team):
    return " ".join(str(cell) for row in team.workbook().worksheets[0].values for cell in row if cell)


def test_one_record_sent_by_many_threads_at_once_is_stored_once(wired, column):
    record = inspection(column, "20", photos=named(photo(1)))
    with ThreadPoolExecutor(8) as threads:
        receipts = list(threads.map(lambda _n: wired.send(record), range(8)))
        uploads = list(threads.map(lambda _n: wired.upload(photo(1))[0], range(4)))
    assert sorted(receipt.pop("outcome") for receipt in receipts) == ["created", *["duplicate"] * 7]
    assert all(receipt == receipts[0] for receipt in receipts)
    assert uploads == [200] * 4
    assert [model.objects.count() for model in (Inspection, Reading, Receipt, Photo, Nonconformance)] == [1] * 5


def test_the_same_id_with_other_content_is_a_conflict_that_keeps_the_first_and_revises_it(wired, column):
    first = inspection(column, "51")
    second = first | {"readings": [{"rule": PLUMB, "value": "5.1"}, {"rule": BOW, "value": "2"}], "note": "Slip"}
    assert wired.send(first)["verdict"] == "fail"
    conflict, following = wired.push(second, inspection(column, "3", rule=BOW))
    assert (conflict["outcome"], conflict["verdict"], following["outcome"]) == ("conflict", "pass", "created")
    assert [receipt["outcome"] for receipt in wired.push(second, first)] == ["conflict", "duplicate"]
    kept, revision = Reading.objects.filter(rule=PLUMB).order_by("pk")
    assert (kept.value, kept.standing, kept.amendment.revision) == ("51", "replaced", revision)
    assert (revision.value, revision.standing, revision.original) == ("5.1", "current", kept)
    assert kept.inspection.readings.count() == 3


def test_an_earlier_version_that_arrives_late_does_not_undo_a_fail(wired, column):
    later = inspection(column, "20", made_at=hour(2))
    wired.send(later)
    assert (
        wired.send(later | {"made_at": hour(1), "readings": [{"rule": PLUMB, "value": "2"}]})["outcome"] == "conflict"
    )
    column.refresh_from_db()
    assert column.status == "failed"


def test_a_changed_examination_is_a_revision_of_the_first(wired, team, column):
    first = examination(weld := add_weld(team, column))
    receipts = wired.push(first, first | {"defects": [CRACK]})
    assert [(receipt["outcome"], receipt["verdict"]) for receipt in receipts][1] == ("conflict", "fail")
    assert list(weld.examinations.order_by("pk").values_list("verdict", "replaced")) == [
        ("pass", True),
        ("fail", False),
    ]


def test_a_receipt_lists_the_photos_still_owed_and_a_broken_upload_stays_owed(wired, column):
    arrives, breaks, no_picture = photo(1), photo(2), b"not a picture"
    record = inspection(column, photos=named(arrives, breaks, no_picture))
    assert len(wired.send(record)["photos_owed"]) == 3
    assert wired.upload(arrives)[0] == wired.upload(arrives)[0] == 200
    answers = [wired.upload(b"", hash_of(breaks)), wired.upload(breaks[:-9], hash_of(breaks)), wired.upload(no_picture)]
    assert [answer["error"]["code"] for _status, answer in answers] == ["hash_mismatch", "hash_mismatch", "invalid"]
    assert wired.upload(photo(3))[1]["error"]["code"] == "not_found"
    assert wired.send(record)["photos_owed"] == sorted([hash_of(breaks), hash_of(no_picture)])


def test_the_report_says_so_while_photos_are_owed(wired, team, column):
    photos = [photo(seed) for seed in range(9)]
    wired.send(inspection(column, photos=named(*photos)))
    for content in photos[:3]:
        wired.upload(content)
    assert "Photos that a tablet still owes: 6." in summary_of(team)
    for content in photos[3:]:
        wired.upload(content)
    assert "still owes" not in summary_of(team)


def test_inspect_repair_and_reinspect_end_the_same_in_all_six_orders(wired, team):
    endings = []
    for number, order in enumerate(permutations(range(3))):
        weld = add_weld(team, piece := team.add_piece(f"B{number}"))
        records = [
            examination(weld, [CRACK], made_at=hour(1)),
            repair(weld, "480", "530", made_at=hour(2)),
            examination(weld, made_at=hour(3)),
        ]
        assert [wired.send(records[index])["outcome"] for index in order] == ["created"] * 3
        weld.refresh_from_db()
        piece.refresh_from_db()
        endings.append((weld.status, piece.status, [each.state for each in piece.nonconformances.all()]))
    assert endings == [("accepted", "incomplete", ["closed"])] * 6


def test_a_voided_record_stays_void_and_the_tablet_is_told_to_stop(wired, team, column):
    records = [inspection(column, "20"), examination(add_weld(team, column), [CRACK])]
    wired.push(*records)
    corrections.void_inspection(user=team.manager, inspection=Inspection.objects.get(), reason="Wrong piece")
    connection_records.void(user=team.manager, record=Examination.objects.get(), reason="Wrong piece")
    changed = [record | {"note": "Edited"} for record in records]
    assert [receipt["outcome"] for receipt in wired.push(*records, *changed)] == ["void"] * 4
    assert list(Reading.objects.values_list("standing", flat=True)) == ["void"]
    assert list(Examination.objects.values_list("void", flat=True)) == [True]


@pytest.mark.parametrize("ahead", [timedelta(days=2), timedelta(hours=-7), timedelta(days=-365 * 50)])
def test_a_wrong_clock_is_corrected_and_flagged_and_both_times_are_kept(wired, column, ahead):
    made_at = (now := timezone.now()) - timedelta(hours=1)
    receipt = wired.send(inspection(column, made_at=made_at + ahead), sent_at=now + ahead)
    assert receipt["clock_skew_s"] == pytest.approx(ahead.total_seconds(), abs=60)
    assert abs(Inspection.objects.get().inspected_at - made_at) < timedelta(minutes=1)
    assert Receipt.objects.get().made_at == made_at + ahead


def test_work_from_the_future_is_kept_although_the_clock_has_been_set_since(wired, column):
    receipt = wired.send(inspection(column, made_at=timezone.now() + timedelta(days=3)), sent_at=timezone.now())
    assert (receipt["outcome"], round(receipt["clock_skew_s"] / 86400)) == ("created", 3)
    assert Inspection.objects.get().inspected_at <= timezone.now()


def test_work_is_reported_by_the_day_at_the_site_whatever_the_zone_of_the_tablet(wired, team, column):
    # 22:30 UTC, which is half past midnight in Kyiv.
    assert wired.send(inspection(column, made_at="2026-03-01T17:30:00-05:00"))["clock_skew_s"] is None
    stored = Inspection.objects.get()
    assert (stored.inspected_at, stored.day) == (datetime(2026, 3, 1, 22, 30, tzinfo=UTC), date(2026, 3, 2))
    assert rows_of(team.workbook()["Readings"])[0]["Date"].date() == date(2026, 3, 2)


def test_work_done_on_version_1_is_judged_and_shown_by_it_after_version_2(wired, team, column):
    def publish(rule, **facts):
        about = {"key": "own", "title": Text("Own"), "stage": "erection", "kinds": ["column"], "facts": facts}
        return checklists.publish_checklist(
            user=team.manager, project=team.project, items=[ChecklistItem(rule)], **about
        )

    first = publish(PLUMB)
    publish(BOW)
    assert wired.send(inspection(column, "15", checklist=first.pk))["verdict"] == "pass"
    page = wired.pull()
    assert page["pieces"][0]["inspections"][0]["checklist"] == first.pk
    assert page["pieces"][0]["checklists"]["own"] == {"status": "passed", "open": [], "open_places": {}}
    assert [each["version"] for each in page["terms"]["checklists"] if each["key"] == "own"] == [1, 2]


def test_two_inspectors_on_one_piece_both_keep_their_work(wired, team, column):
    tablets = [(wired, "20"), (Tablet(team, team.manager, wired.address), "3")]
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda pair: pair[0].send(inspection(column, pair[1])), tablets))
    found = Reading.objects.order_by("value").values_list("value", "standing", "inspection__recorded_by")
    assert list(found) == [("20", "current", team.inspector.pk), ("3", "current", team.manager.pk)]
    assert wired.pull()["pieces"][0]["status"] == "failed"


def test_a_transaction_that_commits_late_is_not_skipped(wired, team, column):
    other = team.add_piece("K2", kind="column", height_mm=12000)
    wired.pull()
    written, may_commit = threading.Event(), threading.Event()

    def write_slowly():
        with changing(team.project):
            team.measure(column, PLUMB, "1")
            written.set()
            may_commit.wait(60)
        connection.close()

    with ThreadPoolExecutor(2) as threads:
        slow = threads.submit(write_slowly)
        assert written.wait(60)
        # This one begins later. Were it let past, its higher number would carry the cursor beyond the first.
        quick = threads.submit(wired.send, inspection(other))
        threading.Event().wait(1)
        seen = wired.pull()["pieces"]
        may_commit.set()
        slow.result(), quick.result()
    seen += wired.pull()["pieces"]
    assert {piece["mark"]: len(piece["inspections"]) for piece in seen} == {"K1": 1, "K2": 1}

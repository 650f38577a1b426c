from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest
from django.db import connection

from inspections.models.members import Piece
from inspections.models.readings import Inspection
from inspections.services import bulk
from inspections.services.compiled import compiled
from inspections.services.entries import Entry
from inspections.services.readings import record_inspection
from tests.team import make_team


@compiled
def pieces(project_id, ids):
    return Piece.objects.filter(project=project_id, pk__in=ids).exclude(mark="(<0>)").order_by("pk")


@compiled
def inspections(ids):
    return Inspection.objects.filter(uuid__in=ids).values_list("uuid", "void", "piece__facts")


def add(project, count):
    return bulk.insert(Piece, ("mark", "mark_key"), [(f"B{n}",) * 2 for n in range(count)], project_id=project.pk)


@pytest.mark.parametrize("left_out", [0, 70, 149])
def test_each_call_names_exactly_its_own_rows(team, left_out):
    other = make_team("OTHER").project
    ours, theirs = add(team.project, 150), add(other, 3)
    del ours[left_out]
    assert [piece.pk for piece in pieces(team.project.pk, ours)] == ours
    assert [piece.pk for piece in pieces(team.project.pk, [*ours, ours[0]])] == ours
    assert [piece.pk for piece in pieces(other.pk, {*ours, *theirs[1:]})] == theirs[1:]
    assert pieces(team.project.pk, []) == []


def test_uuids_are_found_and_values_keep_their_types(team, column):
    made = record_inspection(user=team.inspector, piece=column, entries=[Entry("dbn.erect.column-plumb", "3")])
    [row] = inspections({made.uuid, uuid4()})
    assert row == (made.uuid, False, column.facts) and row[1] is False


def test_text_cannot_pass_for_an_id(column):
    for arguments in (("1", [1]), (1, ["1) OR (1=1"])):
        with pytest.raises(TypeError):
            pieces(*arguments)


@pytest.mark.django_db(transaction=True)
def test_threads_do_not_get_each_others_rows():
    project = make_team("HALL").project

    def find(pk):
        try:
            return {piece.pk for _again in range(20) for piece in pieces(project.pk, [pk])}
        finally:
            connection.close()

    ids = add(project, 8)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(find, ids)) == [{pk} for pk in ids]

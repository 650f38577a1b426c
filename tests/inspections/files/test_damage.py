"""Whatever happens to a file, a reader gives records or a refusal, and no other exception."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.files.survey import read_survey
from tests.inspections.files.models import Model
from tests.inspections.files.parts import nc1, read_members
from tests.inspections.files.tables.reading import cells
from tests.inspections.files.tables.test_workbooks import SAMPLES
from tests.inspections.files.test_survey import TWO, WRITERS
from tolerances.errors import Refused

SCRAPS = st.sampled_from([b"", b"$", b"-", b"9", b"\n", b'"', b",", b"\xff", b"\x00", b"1e999"]) | st.binary(max_size=4)
EDITS = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 6), SCRAPS), min_size=1, max_size=3)


def spoilt(content, edits):
    for place, length, scrap in edits:
        at = place * 7919 % len(content)
        content = content[:at] + scrap + content[at + length :]
    return content


def read_or_refuse(read, folder, content):
    (path := folder / "spoilt").write_bytes(content)
    try:
        read(path)
    except Refused as refusal:
        assert all(problem.cause and problem.file.startswith("spoilt") for problem in refusal.problems)


FILES = {
    **{name: (read_survey, write(TWO).encode()) for name, write in WRITERS.items()},
    "nc1": (read_members, nc1().encode()),
    "csv": (cells, 'Марка;rule;value;date;Height, m\nК1;"r";1,5 mm;04.03.2026 7:05;1 200,5\n'.encode()),
    "xlsx": (cells, (SAMPLES / "untidy.xlsx").read_bytes()),
    "xls": (cells, (SAMPLES / "untidy.xls").read_bytes()),
}


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=60)
@given(edits=EDITS)
def test_a_spoilt_file(tmp_path_factory, kind, edits):
    read, content = FILES[kind]
    read_or_refuse(read, tmp_path_factory.getbasetemp(), spoilt(content, edits))


@pytest.mark.parametrize(("suffix", "part"), [("xlsx", "xl/worksheets/sheet2.xml"), ("ods", "content.xml")])
@settings(max_examples=60)
@given(edits=EDITS)
def test_a_workbook_spoilt_inside_its_zip(tmp_path_factory, suffix, part, edits):
    with zipfile.ZipFile(SAMPLES / f"untidy.{suffix}") as whole, zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        for name in whole.namelist():
            copy.writestr(name, spoilt(whole.read(name), edits) if name == part else whole.read(name))
    read_or_refuse(cells, tmp_path_factory.getbasetemp(), packed.getvalue())


@pytest.fixture(scope="module")
def model_bytes(tmp_path_factory):
    model = Model()
    model.assembly([model.member(key=1, Length=5990.0), model.member("IfcPlate", key=2)], Mark="K1")
    return model.save(tmp_path_factory.mktemp("model")).read_bytes()


@settings(max_examples=60)
@given(edits=EDITS)
def test_a_spoilt_model(tmp_path_factory, model_bytes, edits):
    read_or_refuse(read_members, tmp_path_factory.getbasetemp(), spoilt(model_bytes, edits))

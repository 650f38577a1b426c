import json

import pytest

from qa.cli import main
from tests.support import CASES
from tests.tolerances.strength.designs import EXAMPLES


def test_the_cases_match(capsys):
    assert main(["recheck", str(CASES / "rechecks.json"), "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    assert [result["mark"] for result in results] == list(EXAMPLES)
    for result in results:
        expected = EXAMPLES[result["mark"]]["expected"]
        assert {key: result[key] for key in expected} == pytest.approx(expected, abs=0.001)
    assert "no spare margin" in results[0]["warnings"][0]


def test_steps_show_symbols_numbers_and_clause(capsys):
    main(["recheck", str(CASES / "rechecks.json"), "--steps"])
    shown = capsys.readouterr().out
    assert "U = N / (φ_y · A · R_y · γ_c) = 900000 / (0.51814 · 9176 · 240 · 1) = 0.789" in shown
    assert "[formula 1.4.3; standard]" in shown


def column(**changes):
    return json.dumps([EXAMPLES["E2"], EXAMPLES["E1"] | changes])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (column(built={"bow_y_m": 25}), "row 2, column bow_y_m: There is no such input. Did you mean “bow_y_mm”?"),
        (column(built={"flange_mm": -1}), "column flange_mm: -1 must be more than zero"),
        (column(built={"bow_y_mm": float("nan")}), "out of range"),
        (column(built={"bow_y_mm": True}), "not a number"),
        (column(check="dbn.colum"), "Did you mean “dbn.column”?"),
        (column(bow_y_mm=99), "belongs inside"),
        (column().replace('"built"', '"biult"'), "Did you mean “built”?"),
        (column().replace('"bow_y_mm": 25', '"bow_y_mm": 99, "bow_y_mm": 1'), "twice"),
        (column()[:-5], "not JSON"),
        ("[" * 100_000, "not a JSON list"),
    ],
    ids=range(10),
)
def test_bad_input_is_refused_with_its_place(tmp_path, capsys, content, message):
    (tmp_path / "cases.json").write_text(content)
    assert main(["recheck", str(tmp_path / "cases.json")]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_saved_by_a_windows_editor_reads_the_same(tmp_path, capsys, encoding):
    (tmp_path / "cases.json").write_text(json.dumps([EXAMPLES["E1"] | {"mark": "Б1"}], ensure_ascii=False), encoding)
    main(["recheck", str(tmp_path / "cases.json")])
    assert "Б1: pass; utilisation 0.789 as drawn, 0.947 as built" in capsys.readouterr().out

"""Drafts and tables from a laboratory's own headings. The tests are simulated."""

import json

import numpy as np
import openpyxl
import pytest

import beremin
from tests.global_approach.test_validity import VALUES, t0_at_one_temperature
from tests.support.studies import recorded_warnings

PLAIN = {"T (°C)": -60, "KJc (MPa√m)": VALUES, "B (mm)": 25.4, "W (mm)": 50, "a0 (mm)": 25}
STEEL = {"Rp0.2 (MPa)": 550, "E (GPa)": 210}


def rows_of(columns):
    return [list(columns), *zip(*(np.resize(v, 8).tolist() for v in columns.values()), strict=True)]


def write(path, columns):
    path.write_text("\n".join(";".join(map(str, row)) for row in rows_of(columns)))
    return path


@pytest.mark.parametrize(
    ("first", "dropped", "is_marked"),
    [
        ({}, "", False),
        ({"a0/W": 0.5}, "a0 (mm)", False),
        ({"a/W (-)": 0.5}, "a0 (mm)", False),
        ({"KJc(limit)": 300}, "", False),
        ({"KJc,lim [MPa√m]": 300}, "", False),
        ({"KJc(1T)": 50}, "", False),
        ({"KJc_1T": VALUES}, "KJc (MPa√m)", True),
        ({"t (mm)": 25.4}, "B (mm)", False),
        ({"Temp (oF)": -76}, "T (°C)", False),
        ({"T_K": 213.15}, "T (°C)", False),
        ({"KJc (ksi-in^1/2)": VALUES / 1.098843}, "KJc (MPa√m)", False),
        ({"KJc (ksi sqrt(in))": VALUES / 1.098843}, "KJc (MPa√m)", False),
        ({"KJc (kgf/mm^1.5)": VALUES}, "KJc (MPa√m)", True),
    ],
)
def test_a_draft_takes_the_right_column_or_asks(cli, run_text, tmp_path, first, dropped, is_marked):
    columns = first | {name: one for name, one in (PLAIN | STEEL).items() if name != dropped}
    draft = cli("info", write(tmp_path / "a.csv", columns), "--study").out
    outcome = run_text(draft, "--json")
    assert json.loads(outcome.out)["CURVE"][-1]["T0"] == pytest.approx(
        t0_at_one_temperature(VALUES, 8)
    )
    assert ("EDIT:" in draft) == ("warning" in outcome.err) == is_marked
    assert all(name in draft for name in columns)


def test_a_draft_takes_tearing_and_lots_from_one_sheet_of_several(cli, run_text, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Tested in March"])
    sheet = book.create_sheet("Results")
    for row in rows_of(PLAIN | STEEL | {"Δa (mm)": [0] * 7 + [2], "Condition": ["new", "aged"]}):
        sheet.append(row)
    book.save(tmp_path / "a.xlsm")
    assert "sheet Results: 8 rows" in cli("info", tmp_path / "a.xlsm").out
    rows = json.loads(run_text(cli("info", tmp_path / "a.xlsm", "--study").out, "--json").out)
    expected = [t0_at_one_temperature(VALUES[::2], 4), t0_at_one_temperature([84, 99, 113, 113], 3)]
    assert [row["T0"] for row in rows["CURVE"][-2:]] == pytest.approx(expected)


def test_a_toughness_given_as_j_warns(tmp_path):
    table = beremin.LIRE_TABLE(FICHIER=write(tmp_path / "a.csv", {"KJc": VALUES}))
    with recorded_warnings() as warnings:
        beremin.RECA_T0(
            ESSAI={"TEMPE": -60, "B": 25, "E": 2e5, "JC": {"TABLE": table, "NOM_PARA": "KJc"}}
        )
    assert any("toughness in MPa√m, and is used as J" in text for text in warnings)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("keys", [2, 16, 60])
@pytest.mark.parametrize("names", [["Time", "Force"], ["Time", "Force", "Gauge", "Time"]])
def test_a_table_is_found_under_any_heading(tmp_path, separator, keys, names):
    heading = [["Clerk", "AB"], *([f"Key {chr(65 + i % 26)}", i + 0.5, "mm"] for i in range(keys))]
    body = [[i + 0.5 * j for j in range(len(names))] for i in range(12)]
    lines = [*heading, names, ["s", "N", "mm", "s"][: len(names)], *body]
    (tmp_path / "a.ASC").write_text("\n".join(separator.join(map(str, line)) for line in lines))
    with recorded_warnings() as warnings:
        table = beremin.LIRE_TABLE(FICHIER=tmp_path / "a.ASC")
    assert [list(row.values()) for row in table.rows] == body
    assert not warnings


@pytest.mark.parametrize("ids", [["#A1", "#A2", "#B1"], ["#A1", "A2", "#B1"]])
def test_ids_under_a_header_that_is_a_number_sign(tmp_path, ids):
    (tmp_path / "a.csv").write_text(
        "#,K\n" + "".join(f"{one},{70 + i}\n" for i, one in enumerate(ids))
    )
    assert beremin.LIRE_TABLE(FICHIER=tmp_path / "a.csv")["#"].tolist() == ids


def test_the_parts_of_a_table_line_up_and_raise_no_doubt():
    values = np.array([1810.0, 1950, 2040, 2120, 2230])
    fit = beremin.RECA_WEIBULL(
        LIST_PARA="SIGM_REFE", M=10, ECHANTILLON=[{"VALE": values * k, "TEMPE": k} for k in (1, 2)]
    )
    scale, law = np.mean(values**10) ** 0.1, fit.part("SIGMA_U")
    assert dict(zip(law["TEMP"], law["SIGMA_U"], strict=True)) == pytest.approx(
        {1: scale, 2: 2 * scale}
    )
    with recorded_warnings() as warnings:
        assert beremin.RECU_FONCTION(TABLE=fit, PARA_X="TEMP", PARA_Y="SIGMA_U")(
            1
        ) == pytest.approx(scale)
    assert not warnings

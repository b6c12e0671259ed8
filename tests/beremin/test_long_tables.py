"""Long tables, and forms that are easily misread."""

import json

import numpy as np
import openpyxl
import pytest

from beremin import LIRE_TABLE, RECA_WEIBULL, BereminError
from beremin.tables import workbook
from catalogs.concepts.table import ColumnTable
from tests.support.studies import recorded_warnings

VALUES = np.round(2000 * np.random.default_rng(0).weibull(12, 3000), 2)


def long_table(tmp_path, pattern, header, odd=None):
    lines = [pattern.format(i=i, value=value) for i, value in enumerate(VALUES)]
    lines[1500] = odd or lines[1500]
    text = "\n".join([*header, *lines, ""])
    (tmp_path / "a.csv").write_text(text.replace(".", ",") if ";" in pattern else text)
    return LIRE_TABLE(FICHIER=tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("pattern", "header"),
    [
        ("{value}", ["stress"]),
        ("{i},{value}", ["A title", "", "number,stress"]),
        ("{i};{value}", ["number;stress", "-;MPa"]),
        ("S{i}, {value}", ["name, stress"]),
        ("  {i}   {value:.5E}", ["# number stress"]),
    ],
)
def test_long_clean_table_goes_the_quick_way(tmp_path, pattern, header):
    table = long_table(tmp_path, pattern, header)
    assert isinstance(table, ColumnTable)
    assert table["stress"].tolist() == [row["stress"] for row in table.rows] == VALUES.tolist()
    assert table.places[-1] == f"a.csv, line {len(header) + len(VALUES)}"


@pytest.mark.parametrize("odd", ["7,>2000", "7,nan", "7,", "7,1,2", "#7,1800", "number,stress"])
def test_one_odd_row_among_many_is_still_told_of(tmp_path, odd):
    with recorded_warnings() as texts:
        try:
            table = long_table(tmp_path, "{i},{value}", ["number,stress"], odd)
            RECA_WEIBULL(ECHANTILLON={"VALE": {"TABLE": table, "NOM_PARA": "stress"}})
            said = []
        except BereminError as error:
            said = [str(error)]
    assert "line 1502" in " ".join(said + texts)


def test_intervals_of_a_large_sample_are_the_normal_ones():
    values = np.random.default_rng(1).weibull(12, 40_000)
    table = RECA_WEIBULL(ECHANTILLON={"VALE": values}, NIVEAU_CONF=0.9)
    # From Fisher's information: var(ln m) = 0.608/N, and var(ln σu) = 1.109/(N m²).
    for name, variance in (("M", 0.608), ("SIGMA_U", 1.109 / 12**2)):
        width = np.log(table[f"{name}_SUP"] / table[f"{name}_INF"])
        assert width == pytest.approx(2 * 1.645 * np.sqrt(variance / len(values)), 0.08)


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        (["runout", "1663", "1717", "1820", "1905"], "runout"),
        (["stress", "invalid", "1663", "1717", "1820", "1905"], "invalid"),
        (["cracked", "1663", "1717", "1820", "1905"], "--column"),
        (["Heat 4711", "A1 1663", "A2 1717", "A3 1820", "A4 1905"], "title"),
        (["Batch,12", "left,1663", "right,1717", "top,1820", "foot,1905"], "title"),
        (["id,stress", "A1,1.663", "A2,1.717", "A3,1.820", "A4,1.905"], "DECIMALE"),
        (["1,1 663", "2,1 717", "3,1 820", "4,1 905"], "thousands"),
        (["1 663,A", "1 717,B", "1 820,C", "1 905,D"], "thousands"),
    ],
)
def test_forms_that_are_easily_misread(cli, tmp_path, lines, told):
    (tmp_path / "a.csv").write_text("\n".join(lines))
    outcome = cli("fit", tmp_path / "a.csv", "--json")
    assert told in "".join(outcome.err.partition("warning" if not outcome.status else "error")[1:])
    if not outcome.status and told != "DECIMALE":
        *rows, _ = json.loads(outcome.out)["FIT"]
        assert [row["SIGMA_WEIBULL"] for row in rows] == [1663, 1717, 1820, 1905]


def test_workbook_past_its_limit_is_refused_unparsed(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in range(50):
        book.active.append([row, row])
    book.save(tmp_path / "a.xlsx")
    monkeypatch.setattr(workbook, "MOST_CELLS", 100)
    monkeypatch.setattr(openpyxl, "load_workbook", lambda *_, **__: pytest.fail("it was parsed"))
    with pytest.raises(BereminError, match="larger than the limit"):
        LIRE_TABLE(FICHIER=tmp_path / "a.xlsx")

"""Tables as people write them, and as the product writes them."""

import csv
import math

import openpyxl
import pytest

from beremin import IMPR_TABLE, LIRE_TABLE, RECA_WEIBULL, BereminError, BereminWarning, Table
from tests.support.studies import recorded_warnings

VALUES = [1717.9, 1810.25, 2034.5]
ORDINARY = {
    "commas": "no,stress\n1,1717.9\n2,1810.25\n3,2034.5\n",
    "french": "Essais à -150 °C;\n;\nno;stress\n1;1717,9\n\n2;1810,25\n3;2034,5\n;\n",
    "tabs": "no\tstress\r\n1\t1717.9\r\n2\t1810.25\r\n3\t2034.5",
    "blanks": "  no    stress\n   1  1717.90\n   2  1810.25\n   3  2034.50\n",
    "bars": "| no | stress |\n|---|---|\n| 1 | 1717.9 |\n| 2 | 1810.25 |\n| 3 | 2034.5 |\n",
    "stray spaces": " no , stress \n 1 , 1717.9 \n2,  1810.25\n3 ,2034.5\u00a0\n",
    "english thousands": 'no,stress\n1,"1,717.9"\n2,"1,810.25"\n3,"2,034.5"\n',
    "german thousands": "no;stress\n1;1.717,9\n2;1.810,25\n3;2.034,5\n",
    "french thousands": "no;stress\n1;1\u202f717,9\n2;1 810,25\n3;2\u00a0034,5\n",
    "swiss thousands": "no;stress\n1;1'717.9\n2;1'810.25\n3;2'034.5\n",
    "fortran": "no stress\n1 1.7179D+03\n2 0.181025d4\n3 2.0345+003\n",
    "units": "no,stress\n-,MPa\n1,1717.9\n2,1810.25\n3,2034.5\n",
    "title": "Tests of 3 March, series 2\n\nno,stress\n1,1717.9\n2,1810.25\n3,2034.5\n",
    "units among blanks": "no stress\n- [MPa]\n1 1717.9\n2 1810.25\n3 2034.5\n",
    "header that starts with a digit": "2nd series,stress\n1,1717.9\n2,1810.25\n3,2034.5\n",
    "excel's hint": "sep=;\nno;stress\n1;1717.9\n2;1810.25\n3;2034.5\n",
    "commented header": "# no stress\n1 1717.9\n2 1810.25\n3 2034.5\n",
    "one column, decimal commas": "stress\n1717,9\n1810,25\n2034,5\n",
    "old mac": "no,stress\r1,1717.9\r2,1810.25\r3,2034.5\r",
}


def read(tmp_path, content, **keywords):
    path = tmp_path / "tests.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return LIRE_TABLE(FICHIER=path, **keywords)


def fitted_values(table):
    return RECA_WEIBULL(ECHANTILLON={"VALE": {"TABLE": table, "NOM_PARA": "stress"}})[
        "SIGMA_WEIBULL"
    ]


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_table_gives_the_clean_values_quietly(tmp_path, form):
    with recorded_warnings() as said:
        assert read(tmp_path, ORDINARY[form])["stress"].tolist() == VALUES
    assert said == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    text = ORDINARY["french"].replace("stress", "déformation")
    assert read(tmp_path, text.encode(encoding))["déformation"].tolist() == VALUES


@pytest.mark.parametrize(
    "start",
    ["Heat,4711\nno,stress\n1", "Heat,4711\n\nno,stress\n1", "Heat,4711\n1", "Heat,4711\n\nA"],
)
def test_number_in_a_title_is_no_measurement(tmp_path, start):
    with pytest.warns(BereminWarning, match="a number stands in the title"):
        table = read(tmp_path, f"{start},1717.9\n2,1810.25\n3,2034.5\n")
    assert table[table.columns[1]].tolist() == VALUES


def test_spoilt_first_value_is_no_header(tmp_path):
    assert read(tmp_path, "n/a\n1810.25\n2034.5\n").rows[0] == {"COL1": "n/a"}


def test_no_header(tmp_path):
    assert read(tmp_path, "1717.9\n1810.25\n2034.5\n")["COL1"].tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stress\n1,717\n1,810\n2,034\n", "1,717 could be 1717 or 1.717"),
        ("no;stress\n1;1.717\n2;1.810\n", "1.717 could be 1.717 or 1717"),
        ("1717,9\n1810,25\n2034,5\n", "could be one number or two"),
        ("no;stress\n1;1717,9\n2;1810.25\n", "mixes decimal marks"),
        ("no,stress\n1,1717.9\n2,1810,25\n3,2034.5\n", "line 3 has 3 cells where 2"),
        ("no,stress\n1,1717.9\n2,>2000\n3,2034.5\n", "line 3: '>2000' .* not a number"),
        ("no,stress\n1,n/a\n2,1810.25\n3,2034.5\n", "line 2: 'n/a' .* not a number"),
        ("id,stress\nA,n/a\nB,1810.25\nC,2034.5\n", "line 2: 'n/a' .* not a number"),
        ("stress\n\n>2000\n1810.25\n2034.5\n", "line 3: '>2000' .* not a number"),
        ("Tests\n1,1717\n2,1810\n3,2034\n", "could be one number or two"),
        ('no,stress\n1,"1717.9\n2,1810.25\n3,2034.5\n', "quotation mark is not closed"),
        ("stress,stress\n1.5,2.5\n2.5,3.5\n", "The columns are: stress_1, stress_2"),
        ("\n\n", "holds no table"),
    ],
)
def test_doubtful_table_is_refused(tmp_path, text, cause):
    with pytest.raises(BereminError, match=cause):
        fitted_values(read(tmp_path, text))


def test_three_decimals_outside_a_csv_could_be_thousands(tmp_path):
    with pytest.warns(BereminWarning, match="1.717 could be 1.717 or 1717. It is read as 1.717"):
        assert read(tmp_path, "stress\n1.717\n1.810\n")["stress"].tolist() == [1.717, 1.81]


def test_keywords_settle_a_doubt(tmp_path):
    text = "stress\n1,717\n1,810\n"
    assert read(tmp_path, text, DECIMALE="POINT")["stress"].tolist() == [1717, 1810]
    assert read(tmp_path, text, DECIMALE="VIRGULE")["stress"].tolist() == [1.717, 1.81]
    assert read(tmp_path, "17,9\n18,25\n", SEPARATEUR="VIRGULE")["COL2"].tolist() == [9, 25]


@pytest.mark.parametrize(
    ("row", "warning"),
    [("4,", "empty cell: tests.csv, line 5"), ("Mean,1854.2", "summary"), ("#4,1900", "comment")],
)
def test_no_row_is_dropped_in_silence(tmp_path, row, warning):
    with pytest.warns(BereminWarning, match=warning):
        assert fitted_values(read(tmp_path, f"{ORDINARY['commas']}{row}\n")).tolist() == VALUES


def test_first_specimen_with_a_dash_is_no_row_of_units(tmp_path):
    with pytest.warns(BereminWarning, match="empty cell: tests.csv, line 2"):
        fitted_values(read(tmp_path, "id,stress\nA1,-\nA2,1810.25\nA3,2034.5\n"))


@pytest.mark.parametrize(
    ("outcome", "doubtful"),
    [("Broken", 1), ("broken.", 1), ("brokén", 1), ("borken", 1), ("unbroken", 0), ("stopped", 0)],
)
def test_filter_warns_of_a_row_that_it_nearly_takes(tmp_path, outcome, doubtful):
    table = read(tmp_path, f"end,stress\nbroken,1717.9\nbroken,1810.25\n{outcome},2034.5\n")
    with recorded_warnings() as said:
        IMPR_TABLE(TABLE=table, FILTRE={"NOM_PARA": "end", "VALE_K": "broken"})
    assert [f"{outcome} (tests.csv, line 4)" in text for text in said] == [True] * doubtful


def test_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "tests.xlsx"
    rows = [["Series 2"], [], ["no", "stress", "gap"], [None, "MPa", "mm"]]
    for row in rows + [[i, value, 1.125] for i, value in enumerate(VALUES)]:
        book.active.append(row)
    book.save(path)
    table = LIRE_TABLE(FICHIER=path)
    assert (table["stress"].tolist(), table["gap"].tolist()) == (VALUES, [1.125] * 3)
    book.create_sheet("Other").append(["stress"])
    book.active["B6"] = "=B5*2"
    book.save(path)
    with pytest.raises(BereminError, match=r"(?s)Sheet, Other.*FEUILLE"):
        LIRE_TABLE(FICHIER=path)
    with pytest.raises(BereminError, match="line 6: '=B5"):
        fitted_values(LIRE_TABLE(FICHIER=path, FEUILLE="Sheet"))


NAMES = ["NOTCH", "two words", "010", "1", "=1+2", "@A", "-", "é;,\"'", "inf", "#1", "'quoted"]


@pytest.mark.parametrize("suffix", [".csv", ".json", ".resu", ".txt"])
def test_written_table_reads_back_whole(tmp_path, suffix):
    rows = [{"N": i, "LIEU": name, "X**M": math.pi * 1e-40**i} for i, name in enumerate(NAMES[:7])]
    rows += [{"LIEU": name, "X**M": math.inf, "Y": 1.717} for name in NAMES[7:]]
    IMPR_TABLE(TABLE=Table(["N", "LIEU", "X**M", "Y"], rows), FICHIER=tmp_path / f"a{suffix}")
    assert LIRE_TABLE(FICHIER=tmp_path / f"a{suffix}").rows == rows


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("suffix", [".csv", ".txt", ".resu"])
def test_table_of_one_row_reads_back(tmp_path, suffix, name):
    rows = [{"LIEU": name, "M": 22.125, "N": 2950}]
    IMPR_TABLE(TABLE=Table(list(rows[0]), rows), FICHIER=tmp_path / f"a{suffix}")
    assert LIRE_TABLE(FICHIER=tmp_path / f"a{suffix}").rows == rows


@pytest.mark.parametrize(
    "text",
    [
        "N,LIEU,X**M\n1,'010,inf\n,a b,1.5e-42\n",
        '{"T": [{"N": 1, "LIEU": "010", "X**M": "inf"}, {"LIEU": "a b", "X**M": 1.5e-42}]}',
        '# beremin table T: a title\nN  LIEU  X**M\n1  "010"  inf\n-  "a b"  1.5e-42\n',
        '#DEBUT_TABLE\n#TITRE T\nN LIEU X**M\nI K8 R\n1 "010" inf\n- "a b" 1.5e-42\n#FIN_TABLE\n',
    ],
    ids=["CSV", "JSON", "TABLEAU", "ASTER"],
)
def test_tables_of_version_1_keep_opening(tmp_path, text):
    rows = [{"N": 1, "LIEU": "010", "X**M": math.inf}, {"LIEU": "a b", "X**M": 1.5e-42}]
    assert read(tmp_path, text).rows == rows


def test_names_are_no_formulas_in_a_spreadsheet(tmp_path):
    names = ["=1+2", "+A1", "-A1", "@SUM(A1)", "\t=A1", "a;=A1"]
    IMPR_TABLE(TABLE=Table(["=B"], [{"=B": name} for name in names]), FICHIER=tmp_path / "a.csv")
    lines = (tmp_path / "a.csv").read_text().splitlines()
    cells = [c for mark in ",;\t" for row in csv.reader(lines, delimiter=mark) for c in row]
    assert len(cells) == 3 * 7
    assert not [cell for cell in cells if cell.lstrip()[0] in "=+-@"]


def test_gnuplot_form_has_four_columns(tmp_path):
    IMPR_TABLE(TABLE=RECA_WEIBULL(ECHANTILLON={"VALE": VALUES}), FICHIER=tmp_path / "a.gp")
    last = (tmp_path / "a.gp").read_text().splitlines()[-1].split()
    expected = [math.log(2034.5), math.log(math.log(4)), 2034.5, 0.75]
    assert list(map(float, last)) == pytest.approx(expected)


def test_table_in_python():
    table = Table(["A", "B"], [{"A": 1, "B": "<b>"}, {"A": 2.5}])
    assert table["B"].tolist() == ["<b>"]
    assert table.to_pandas()["A"].sum() == 3.5
    assert "&lt;b&gt;" in table._repr_html_()
    with pytest.raises(BereminError, match="no column C"):
        table["C"]

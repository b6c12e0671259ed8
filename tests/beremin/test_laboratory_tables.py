"""One set of eight tests, as laboratories write it. T0 comes from a direct maximisation."""

import json
import re

import openpyxl
import pytest

from beremin import IMPR_TABLE, LIRE_TABLE, RECA_T0

ALL_BROKEN, TWO_CENSORED = -64.0541944, -68.402337
TOUGHNESS, TEMPERATURES = [62, 75, 88, 97, 78, 104, 121, 140], [-80] * 4 + [-60] * 4


def rows(flags=None, names="S{}", temperatures=TEMPERATURES, factor=1):
    marks = [[flags[k in (97, 140)]] if flags else [] for k in TOUGHNESS]
    return [
        [names.format(i + 1), t, k if factor == 1 else k * factor, *mark]
        for i, (t, k, mark) in enumerate(zip(temperatures, TOUGHNESS, marks, strict=True))
    ]


@pytest.fixture(params=[",", ";", "\t", "xlsx"])
def t0_of(request, tmp_path):
    """Drafts a study from the headings, fills it in, and gives T0 with the warnings."""

    def run(cli, lines, edit=lambda study: study):
        path = tmp_path / ("tests.xlsx" if request.param == "xlsx" else "tests.csv")
        if request.param == "xlsx":
            book = openpyxl.Workbook()
            for line in lines:
                book.active.append(line)
            book.save(path)
        else:
            mark = "," if request.param == ";" else "."
            cells = [
                [c if isinstance(c, str) else str(c).replace(".", mark) for c in one]
                for one in lines
            ]
            path.write_text("\n".join(map(request.param.join, cells)), "utf-8")
        study = cli("info", path, "--study").out.replace("B: 25.4", "B: 25")
        for name, value in (("B0", 25), ("SY", 550), ("E", 210000)):
            study = study.replace(f"# {name}: ...", f"{name}: {value}")
        (tmp_path / "a.yaml").write_text(edit(study), "utf-8")
        outcome = cli("run", tmp_path / "a.yaml", "--json")
        assert outcome.status == 0, outcome.err
        warned = [line for line in outcome.err.splitlines() if line.startswith("warning")]
        return json.loads(outcome.out)["CURVE"][-1]["T0"], " ".join(warned)

    return run


HEAD = ["Specimen", "T", "KJc"]
FAHRENHEIT, KELVIN = [-112] * 4 + [-76] * 4, [193.15] * 4 + [213.15] * 4


@pytest.mark.parametrize(
    "lines",
    [
        [HEAD, ["", "°F", "MPa√m"], *rows(temperatures=FAHRENHEIT)],
        [HEAD, ["", "[K]", "MPa.m1/2"], *rows(temperatures=KELVIN)],
        [HEAD, ["", "ºC", "MPa√m"], *rows()],
        [HEAD, ["", "℃", "ksi√in"], *rows(factor=1 / 1.098843)],
        [["Probe", "Temperatur (deg F)", "KJc"], *rows(temperatures=FAHRENHEIT)],
        [["Probeta", "T/K", "KJc"], *rows(temperatures=KELVIN)],
        [HEAD, *rows(names="#{}")],
        [HEAD, *rows()[:6], ["Min-1", -60, 121], ["Max-1", -60, 140]],
        [HEAD, *rows(), [], ["* Tested after ASTM E1921"]],
        [HEAD, *rows(), ["Essais selon la norme", "", ""]],
    ],
)
def test_sound_forms_are_read_in_silence(cli, t0_of, lines):
    assert t0_of(cli, lines) == (pytest.approx(ALL_BROKEN, 1e-6), "")


@pytest.mark.parametrize(
    ("heading", "flags"),
    [
        ("Censored", ("", "x")), ("censored", (0, 1)), ("runout", ("N", "Y")),
        ("Zensiert", ("nein", "ja")), ("Status", ("valid", "invalid")), ("Valid", ("yes", "no")),
        ("Gültig", ("x", "")), ("Estado", ("válido", "no válido")), ("Rompu", ("oui", "non")),
    ],
)  # fmt: skip
def test_flags(cli, t0_of, heading, flags):
    lines = [[*HEAD, heading], *rows(flags)]
    assert t0_of(cli, lines)[0] == pytest.approx(TWO_CENSORED, 1e-6)
    _, warned = t0_of(cli, lines, lambda study: study.replace("CENSURE", "# CENSURE"))
    assert "taken for a failure" in warned


@pytest.mark.parametrize(
    ("lines", "labels"),
    [
        ([*rows(), ["Avg.", -70, 95.6], ["Min.", -80, 62], ["Max.", -60, 140]], "Avg. Min. Max."),
        ([*rows(), ["Keskiarvo", -70, 95.6], ["Hajonta", 10.7, 25.7]], "Keskiarvo Hajonta"),
        (
            [*rows()[:4], ["Gemiddelde", -80, 80.5], *rows()[4:], ["Gemiddelde", -60, 110.8]],
            "Gemiddelde",
        ),
        ([*rows(), ["", -70, 95.6]], "10"),
    ],
)
def test_summaries_in_any_language(cli, t0_of, lines, labels):
    t0, warned = t0_of(cli, [HEAD, *lines])
    assert t0 == pytest.approx(ALL_BROKEN, 1e-6)
    assert all(label in warned for label in labels.split())


def test_first_rows_that_start_with_a_hash_are_read_or_warned_of(cli, t0_of):
    t0, warned = t0_of(cli, [HEAD, *rows(names="#{}")[:2], *rows()[2:]])
    assert (t0 == pytest.approx(ALL_BROKEN, 1e-6)) != ("starts with #" in warned)


def test_blank_under_a_filter_is_warned_of(cli, t0_of):
    lines = [[*HEAD, "Heat"], *([*row, "" if i % 4 else "Base"] for i, row in enumerate(rows()))]
    filtered = r"\1, FILTRE: {NOM_PARA: Heat, VALE_K: Base}}"
    assert (
        "empty cell" in t0_of(cli, lines, lambda s: re.sub(r'(NOM_PARA: "\w+")}', filtered, s))[1]
    )


def test_table_with_no_temperature_drafts_a_weibull_fit(cli, run_text, tmp_path):
    lines = [f"{name},{k},{flag}" for name, _, k, flag in rows(("broken", "runout"))]
    (tmp_path / "a.csv").write_text("\n".join(["id,strength,outcome", *lines]))
    outcome = run_text(cli("info", tmp_path / "a.csv", "--study").out, "--json")
    # From scipy.stats.weibull_min, on the censored data.
    assert json.loads(outcome.out)["FIT"][-1]["M"] == pytest.approx(3.57389, 1e-5)
    assert "taken for a failure" in cli("fit", tmp_path / "a.csv").err


def test_row_of_units_survives_a_file(tmp_path):
    (tmp_path / "a.csv").write_text("T,KJc\n°F,MPa√m\n-112,62\n-112,75\n", "utf-8")
    IMPR_TABLE(TABLE=LIRE_TABLE(FICHIER=tmp_path / "a.csv"), FICHIER=tmp_path / "b.json")
    column = {"TABLE": LIRE_TABLE(FICHIER=tmp_path / "b.json"), "NOM_PARA": "T"}
    assert RECA_T0(ESSAI={"TEMPE": column, "KJC": [62, 75], "B": 25})["TEMP"].tolist() == [-80, -80]


def test_shared_tables(cli, shared):
    for study in sorted((shared / "inputs/tables").glob("*.yaml")):
        outcome = cli("run", study)
        assert outcome.status == 0 or ("groups" in study.name and "empty cell" in outcome.err), (
            study
        )

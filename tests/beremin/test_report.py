"""Plots and the report."""

import base64
import hashlib
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from beremin import DEFI_FONCTION, IMPR_GRAPHE, POST_WEIBULL, RECA_WEIBULL, BereminError, Table
from beremin.presentation.kinds import plot_table
from beremin.version import VERSION
from tests.support import cells, med_files
from tests.support.studies import CASES, EXAMPLES, RELOADED_BAR, example, materials

HOSTILE = "<script>alert($x$)</script>&"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def report_of(outcome_of, tmp_path, *arguments):
    outcome = outcome_of(*arguments, "--report", tmp_path / "a.html")
    assert outcome.status == 0, outcome.err
    return Page(tmp_path / "a.html")


def test_first_screen_has_the_conclusion_and_every_check(cli, tmp_path):
    first_screen = report_of(cli, tmp_path, "example", "campaign").text.partition("LOADS: ")[0]
    assert re.search(
        r"1 % at a diameter reduction of 0\.549 mm \(90 % band: [\d.]+ to [\d.]+ mm", first_screen
    )
    assert "m = 23.3 " in first_screen
    assert "σu = 2865 MPa" in first_screen
    for check in ("Fit of the law", "Transfer", "Spacing of the steps", "Fineness of the mesh"):
        assert re.search(rf"passed\s+{check}", first_screen)


def test_doubt_stands_beside_the_conclusion(cli, tmp_path):
    first_screen = report_of(cli, tmp_path, "example", "misfit").text.partition("UNSAFE: ")[0]
    assert "Do not rely on this conclusion" in first_screen
    assert re.search(r"doubtful\s+Fit of the law HELD\s+p = 0\.001", first_screen)


def test_start_is_no_result_and_a_scale_of_j_is_no_cleavage_stress(cli, tmp_path):
    text = report_of(cli, tmp_path, "example", "cracked").text.partition("Command file")[0]
    assert "2950" not in text
    assert "scale = 4.397" in text
    assert "σu = 4.397" not in text
    assert "CORR_PLAST: NON (default)" in text


def test_many_tables_draw_few_plots(run_text, tmp_path):
    again = "- POST_ELEM: {RESULTAT: U, CHAM_MATER: CM, WEIBULL: {TOUT: OUI}}\n"
    page = report_of(run_text, tmp_path, RELOADED_BAR + again * 40)
    assert len(page.links) == 8 + 3
    assert page.text.count("volumes are per radian") == 1


def test_solid_has_a_picture_of_its_risk(run_text, tmp_path):
    text = RELOADED_BAR.replace(str(EXAMPLES / "reload.rmed"), str(CASES / "calculix/twisted.dat"))
    text = re.sub(r", MODELISATION: AXIS| +INST: .*\n", "", text).replace(
        "GROUP_MA: NOTCH", "TOUT: OUI"
    )
    assert report_of(run_text, tmp_path, text).links[-1].startswith("data:image/png")


def test_prediction_is_drawn_whole_down_to_one_in_a_million():
    curve = DEFI_FONCTION(NOM_PARA="INST", VALE=[0, 0, 12, 24], TITRE="J (N/mm)")
    table = POST_WEIBULL(
        RESULTAT=example("nt10"), CHAM_MATER=materials(), TOUT="OUI", COEF_MULT=12.5664,
        CHARGE=curve, LIST_PROBA=0.5,
    )  # fmt: skip
    (axes,) = plot_table(table).axes
    drawn = axes.lines[0].get_ydata()
    assert axes.get_ylim()[0] < 1e-6
    assert np.nanmin(drawn) < 1e-4 < 0.99 < np.nanmax(drawn)
    assert axes.get_xlabel() == "J (N/mm)"


@pytest.mark.parametrize(("name", "pictures"), [("bars", 4), ("campaign", 3), ("cracked", 4)])
def test_report_is_whole_and_in_order(cli, tmp_path, name, pictures):
    page, study = report_of(cli, tmp_path, "example", name), EXAMPLES / f"{name}.yaml"
    assert re.findall("<h2>(.*?)</h2>", (tmp_path / "a.html").read_text("utf-8")) == [
        "Conclusion", "Checks", "Results", "Materials", "Simulations", "Options",
        "Expected values", "Command file", "Inputs", "Version",
    ]  # fmt: skip
    assert [link[:11] for link in page.links] == ["data:image/"] * pictures
    assert study.read_text("utf-8") in page.text
    assert VERSION in page.text
    for file in (study.name, *re.findall(r"\{FICHIER: ([\w.]+)", study.read_text("utf-8"))):
        assert hashlib.sha256((EXAMPLES / file).read_bytes()).hexdigest() in page.text


def test_users_text_stays_text(run_text, tmp_path):
    model = cells.distorted("QUAD4")
    path = med_files.write_history(
        tmp_path / "a.med", model, *cells.loading(model), {HOSTILE.replace("/", ""): [0, 1]}
    )
    text = RELOADED_BAR.replace(str(EXAMPLES / "reload.rmed"), str(path))
    text = text.replace("INST: [4., 10.]", f"TITRE: '{HOSTILE}'").replace(
        "NOTCH", repr(HOSTILE.replace("/", ""))
    )
    outcome = run_text(
        text + "- IMPR_GRAPHE: {TABLE: T, FICHIER: a.svg}", "--report", tmp_path / "a.html"
    )
    assert outcome.status == 0, outcome.err
    page = Page(tmp_path / "a.html")
    assert "script" not in page.tags
    assert HOSTILE in page.text
    assert "Share of the risk" in page.text
    for svg in (
        (tmp_path / "a.svg").read_bytes(),
        base64.b64decode(page.links[0].partition(",")[2]),
    ):
        assert not [node for node in ElementTree.fromstring(svg).iter() if "script" in node.tag]


def test_weibull_plot_has_its_points_on_a_per_cent_axis():
    (axes,) = plot_table(RECA_WEIBULL(ECHANTILLON={"VALE": [1800, 2000, 2100]})).axes
    ticks = {label.get_text(): label.get_position()[1] for label in axes.get_yticklabels()}
    (points,) = (line.get_xydata() for line in axes.lines if len(line.get_xydata()) == 3)
    assert points[1] == pytest.approx([2000, np.log(np.log(2))])
    assert ticks["50"] == pytest.approx(points[1, 1])


@pytest.mark.parametrize(
    ("suffix", "start"), [(".png", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<?xml")]
)
def test_formats_of_a_plot(tmp_path, suffix, start):
    IMPR_GRAPHE(
        TABLE=RECA_WEIBULL(ECHANTILLON={"VALE": [1, 2, 4]}), FICHIER=tmp_path / f"a{suffix}"
    )
    assert (tmp_path / f"a{suffix}").read_bytes().startswith(start)


def test_table_that_no_plot_suits(tmp_path):
    with pytest.raises(BereminError, match="no plot suits"):
        IMPR_GRAPHE(TABLE=Table(["A"], [{"A": 1}]), FICHIER=tmp_path / "a.png")


@pytest.mark.parametrize(
    ("study", "sentences"),
    [
        ("master_curve/study", ["a valid T0 = -57.8 °C"]),
        ("compact/study", ["gives the Master Curve T0 = -106.5 °C"]),
        ("models/random", ["By Bordet", "over 8 sets of parameters", "1450 (REDUIT)"]),
    ],
)
def test_report_on_the_other_models(cli, tmp_path, study, sentences):
    assert cli("run", CASES / f"{study}.yaml", "--report", tmp_path / "report.html").status == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert [sentence for sentence in sentences if sentence not in page] == []

"""Plots and the report."""

import base64
import hashlib
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from beremin import IMPR_GRAPHE, RECA_WEIBULL, BereminError, Table
from beremin.figures import plot_table
from beremin.version import VERSION
from tests.support import cells, med_files
from tests.support.studies import EXAMPLES, RELOADED_BAR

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


@pytest.mark.parametrize(("name", "pictures"), [("bars", 4), ("campaign", 2), ("cracked", 3)])
def test_report_is_whole_and_in_order(cli, tmp_path, name, pictures):
    assert cli("example", name, "--report", tmp_path / "a.html").status == 0
    page, study = Page(tmp_path / "a.html"), EXAMPLES / f"{name}.yaml"
    headings = re.findall("<h2>(.*?)</h2>", (tmp_path / "a.html").read_text("utf-8"))
    expected = [
        "Parameters and intervals",
        "Plots",
        "Warnings",
        "Tables",
        "Command file",
        "Inputs",
        "Version",
    ]
    assert [heading for heading in headings if heading in expected] == expected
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

"""RECA_WEIBULL on a laboratory's tests, whose specimens it simulates."""

import numpy as np
import pytest

import beremin
from beremin import RECA_WEIBULL, BereminError
from global_approach.campaign.groups import LaboratoryTest, grouped
from tests.support.studies import recorded_warnings

STEEL = {"E": 210000, "COURBE": {"TEMPE": -90, "RP02": 600, "RM": 740}}
COMPACT = {"EPROUVETTE": "CT", "W": 50, "A0": 27, "B": 25, "TEMPE": -90}
HELD = {"LIST_PARA": "SIGM_REFE"}
LOADS = [3, 25, 40, 55, 70, 100]


def calibrated(tests, **keywords):
    steel = beremin.DEFI_ACIER(**STEEL)
    return RECA_WEIBULL(ACIER=steel, VOLU_REFE=1.25e-4, ESSAI=COMPACT | tests, **HELD | keywords)


def test_tests_that_are_alike_share_a_simulation():
    given = [(-90.5, 27.0), (-89.5, 27.8), (-90, 10.0), (-60, 27.0)]
    tests = [
        LaboratoryTest(rank, "", "CT", {"W": 50, "A0": a}, t, "CHARGE", 1, True)
        for rank, (t, a) in enumerate(given)
    ]
    found = [(g.temperature, g.dimensions["A0"], len(g.tests)) for g in grouped(tests)]
    assert found == [(-90, 10, 1), (-90, 27.4, 2), (-60, 27, 1)]


def test_a_campaign_is_its_specimens_written_out(ccx):
    toughness = np.sqrt(np.array(LOADS) * 210 / 0.91)
    with recorded_warnings() as warnings:
        table = calibrated({"KJC": toughness}, NIVEAU_CONF=0.9)
    assert not warnings
    assert table["CHARGE"] == pytest.approx(LOADS)
    (group,) = table.groups
    assert len(group.results) == 2
    law = beremin.DEFI_MATERIAU(WEIBULL={"M": 20, "VOLU_REFE": 1.25e-4, "SIGM_REFE": 1})
    by_hand = beremin.SIMU_EPROUVETTE(**COMPACT, ACIER=beremin.DEFI_ACIER(**STEEL), CHARGE_MAX=120)
    with recorded_warnings():
        entry = {"EVOL_NOLI": by_hand, "MATER": law, "TOUT": "OUI", "LIST_CHAR_RUPT": LOADS}
        expected = RECA_WEIBULL(RESU=entry, **HELD)
    assert table["SIGMA_U"] == pytest.approx(expected["SIGMA_U"], 0.01)
    # Each side of the junction has the σW of a tip that suits it.
    assert table["SIGMA_WEIBULL"][1:] == pytest.approx(expected["SIGMA_WEIBULL"][1:], 0.01)
    sharp = beremin.SIMU_EPROUVETTE(**COMPACT, ACIER=beremin.DEFI_ACIER(**STEEL), CHARGE_MAX=8)
    lowest = beremin.POST_WEIBULL(RESULTAT=sharp, MATER=law, TOUT="OUI", LIST_CHARGE=LOADS[0])
    assert table["SIGMA_WEIBULL"][0] == pytest.approx(lowest["SIGMA_WEIBULL"][0], 0.01)

    curve = beremin.RECA_T0(ESSAI={"TEMPE": -90, "KJC": toughness, "B": 25})
    lines = beremin.IMPR_GRAPHE(TABLE=table, COURBE_MAITRE=curve).axes[0].lines
    median = np.sqrt(np.sqrt(np.log(2) * np.mean(np.square(LOADS))) * 210 / 0.91)
    assert lines[3].get_ydata() == pytest.approx([median], 0.04)

    stopped = calibrated({"JC": LOADS, "DA": [0, 0, 0, 0, 0, 2], "CENSURE": ["NON"] * 6})
    assert (stopped["ROMPU"][-1], stopped["CHARGE"][-1]) == ("NON", 70)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("C(T),50,,-90", "line 3: this CT has no A0"),
        ("C(T),50,27,150", "line 3: 150 °C is far from the steel"),
        ("Charpy,50,27,-90", "line 3: Charpy is no specimen"),
    ],
)
def test_a_refusal_names_the_row(tmp_path, cells, words):
    (tmp_path / "t.csv").write_text(f"EPROUVETTE,W,A0,TEMPE,JC\nCT,50,27,-90,30\n{cells},40\n")
    table = beremin.LIRE_TABLE(FICHIER=tmp_path / "t.csv")
    with pytest.raises(BereminError, match=words), recorded_warnings():
        calibrated({name: {"TABLE": table, "NOM_PARA": name} for name in table.columns})


def test_a_workbook_drafts_a_whole_study(cli, shared, tmp_path):
    draft = cli("info", shared / "inputs/laboratory/two_sheets.xlsx", "--study").out
    assert "# EDIT" not in draft
    assert all(word in draft for word in ("DEFI_ACIER", "RECA_T0", "M: 20", "COURBE_MAITRE"))
    (tmp_path / "s.yaml").write_text(draft)
    assert cli("check", tmp_path / "s.yaml").status == 0

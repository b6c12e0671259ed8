"""Void growth over a length, its critical ratio, and cleavage before tearing."""

import numpy as np
import pytest
from scipy import stats

import beremin
from beremin import POST_ELEM, RECA_RICE_TRACEY, BereminError
from rice_tracey.averaging import means_over
from tests.support.studies import EXAMPLES, recorded_warnings

INSTANTS = {"nt4": [6.9, 7.4, 7.6, 8.1], "nt10": [7.1, 7.3, 7.9]}


def read(name):
    model = "AXIS" if name.startswith("nt") else "D_PLAN"
    return beremin.LIRE_RESU(FICHIER=EXAMPLES / f"{name}.rmed", MODELISATION=model)


def voids(result, **block):
    return POST_ELEM(RESULTAT=result, RICE_TRACEY={"TOUT": "OUI", **block})


def critical(instants=INSTANTS, **keywords):
    entries = [
        {"EVOL_NOLI": read(n), "TOUT": "OUI", "LIST_INST_RUPT": at} for n, at in instants.items()
    ]
    return RECA_RICE_TRACEY(RESU=entries, **keywords)


def exact_means(length, places, volumes, values):
    squares = ((places[:, None] - places) ** 2).sum(axis=2) * 4 / length**2
    weights = volumes * (1 - squares).clip(min=0) ** 2
    return weights @ values / weights.sum(axis=1)


@pytest.mark.parametrize("length", [0.1, 0.5])
def test_every_site_has_the_exact_mean(length):
    with recorded_warnings():
        plain = voids(read("ct")).sites()
    places = np.column_stack([plain["COOR_X"], plain["COOR_Y"]])
    expected = np.exp(
        exact_means(length, places, plain["VOLUME"], np.log(plain["TX_CROIS_CAVITES"]))
    )
    table = voids(read("ct"), LONGUEUR_CARA=length)
    assert table.sites()["TX_CROIS_CAVITES"] == pytest.approx(expected, 0.005)
    assert table["TX_CROIS_CAVITES"][-1] == pytest.approx(expected.max(), 0.005)
    mean = voids(read("ct"), LONGUEUR_CARA=length, LOCAL="NON")["TX_CROIS_CAVITES"][-1]
    assert mean - 1 == pytest.approx(np.average(expected, weights=plain["VOLUME"]) - 1, 0.01)


def test_a_sharp_peak_in_3d_has_the_exact_mean():
    places = np.random.default_rng(0).uniform(0, 1, (2500, 3)) ** [3, 3, 1] * 0.3
    volumes = (places[:, 0] * places[:, 1]) ** (2 / 3)
    values = 0.02 / (0.002 + np.hypot(places[:, 0], places[:, 1]))
    found = means_over(0.3, places, volumes, values[:, None])[:, 0]
    assert np.exp(found) == pytest.approx(np.exp(exact_means(0.3, places, volumes, values)), 0.005)


@pytest.mark.parametrize(
    ("name", "block", "words"),
    [
        ("ct", {}, "Give LONGUEUR_CARA"),
        ("ct", {"LONGUEUR_CARA": 2e-4}, "too coarse"),
        ("ct", {"LONGUEUR_CARA": 0.2}, None),
        ("nt4", {}, None),
        ("nt4", {"LONGUEUR_CARA": 0.01}, None),
    ],
)
def test_a_maximum_that_the_mesh_decides_warns(name, block, words):
    with recorded_warnings() as warnings:
        voids(read(name), **block)
    assert [words in one for one in warnings] == [True] * bool(words)


def test_the_critical_ratio_has_students_interval_and_the_f_test():
    logs = [
        np.log(np.interp(at, (t := voids(read(n)))["INST"], t["TX_CROIS_CAVITES"]))
        for n, at in INSTANTS.items()
    ]
    every, last = np.concatenate(logs), critical().rows[-1]
    assert last["TX_CRITIQUE"] == pytest.approx(np.exp(every.mean()))
    bounds = stats.t.interval(0.9, 6, every.mean(), stats.sem(every))
    assert (last["TX_INF"], last["TX_SUP"]) == pytest.approx(np.exp(bounds))
    assert last["P_TRANSFERT"] == pytest.approx(stats.f_oneway(*logs).pvalue)
    with recorded_warnings() as warnings:
        critical(INSTANTS | {"nt10": [10, 10.5, 11]})
    assert "do not share" in warnings[0]


def test_a_stored_table_brings_its_law_and_its_length(tmp_path):
    table = critical(LOI="HUANG", LONGUEUR_CARA=0.2)
    beremin.IMPR_TABLE(TABLE=table, FICHIER=tmp_path / "t.csv")
    stored, last = beremin.LIRE_TABLE(FICHIER=tmp_path / "t.csv"), table.rows[-1]
    load = beremin.DEFI_FONCTION(NOM_PARA="INST", VALE=[0, 0, 20, 200])
    row = voids(read("ct"), TX_CRITIQUE=stored, CHARGE=load).rows[-1]
    own = voids(read("ct"), LOI="HUANG", LONGUEUR_CARA=0.2)
    levels = [last[name] for name in ("TX_CRITIQUE", "TX_INF", "TX_SUP")]
    expected = 10 * np.interp(levels, own["TX_CROIS_CAVITES"], own["INST"])
    assert [row[f"CHARGE_{n}"] for n in ("AMORCAGE", "INF", "SUP")] == pytest.approx(expected)
    assert beremin.IMPR_GRAPHE(TABLE=stored).axes[0].lines
    with pytest.raises(BereminError, match="its own law only"):
        voids(read("ct"), TX_CRITIQUE=stored, LOI="RICE_TRACEY")


def test_cleavage_before_tearing(tmp_path):
    table, law = critical(LONGUEUR_CARA=0.2), {"M": 20, "VOLU_REFE": 1.25e-4, "SIGM_REFE": 2500}
    part = {"RESULTAT": read("ct"), "MATER": beremin.DEFI_MATERIAU(WEIBULL=law), "TOUT": "OUI"}
    start = voids(read("ct"), TX_CRITIQUE=table)["INST_AMORCAGE"][0]
    with recorded_warnings() as warnings, beremin.report_to(tmp_path / "r.html"):
        both = beremin.POST_WEIBULL(**part, LIST_INST=[start - 1, start + 1], AMORCAGE=table)
        expected = beremin.POST_WEIBULL(**part, LIST_INST=start)["PROBA_WEIBULL"]
    assert both["PROBA_AMORCAGE"] == pytest.approx(expected)
    (past,) = [one for one in warnings if "past the start of tearing" in one]
    assert f"{start + 1:g}" in past
    assert "cleavage before it" in (tmp_path / "r.html").read_text()


def test_refusals():
    with pytest.raises(BereminError, match="is elastic"):
        critical({"nt4": [0.5, 7]})
    with pytest.raises(BereminError, match="LONGUEUR_CARA"):
        voids(read("ct"), LONGUEUR_CARA=0)


def test_initiation_does_not_depend_on_the_tip(ccx):
    compact = {"EPROUVETTE": "CT", "W": 50, "A0": 27.5, "B": 25, "E": 210000, "SY": 600, "N": 10}
    results = (beremin.SIMU_EPROUVETTE(**compact, CHARGE_MAX=most) for most in (60, 240))
    sharp, blunt = (
        voids(one, LONGUEUR_CARA=0.2, TX_CRITIQUE=1.3)["CHARGE_AMORCAGE"][0] for one in results
    )
    assert blunt == pytest.approx(sharp, 0.1)

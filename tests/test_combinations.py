"""Features that are right alone must be right together.

Each seed combines a threshold, σu(T), a proof load, options, a second material and a stored
format. The table, the map, `sites()`, a prediction and the report must then all give the risk
that a few lines of NumPy give.
"""

import html
import json
import re

import meshio
import numpy as np
import pytest

from beremin.presentation.kinds import kind_of
from beremin.presentation.report.page import article_of
from beremin.study.runner import RunOptions, run_file
from beremin.units import chance
from beremin.workspace import one_run
from tests.support.studies import STEEL, tension

STEPS, CELLS, VOLUME = 7, 8, 1e-3
FORMATS = ["txt", "csv", "json", "resu"]


class Case:
    def __init__(self, seed):
        random = np.random.default_rng(seed)

        def either(*choices):
            return choices[random.integers(len(choices))]

        ramp = np.array([0.5, 0.8, 0.9, 0.3, 0.95, 1.0, 1.1])[:, None, None]
        self.stresses = ramp * random.uniform(1200, 1800, (STEPS, CELLS, 2))
        self.strains = (random.random(self.stresses.shape) > 0.2).cumsum(axis=0) * 0.01
        self.temperatures = random.uniform(-140, -60, self.stresses.shape)
        self.threshold = either({}, {"SIGM_SEUIL": 400.0}, RESTRICTED)
        self.is_scaled, self.has_weld = either(False, True), either(False, True)
        self.proof = either(None, 3.0, 2.4)
        self.options = either({}, {"PLASTICITE": "CUMULEE"}, {"PLASTICITE": "SANS"})
        self.is_bordet = seed >= 24
        self.options = {"LOI": "BORDET"} if self.is_bordet else self.options
        self.format = FORMATS[seed % len(FORMATS)]

    def arrays(self):
        return {
            "INST": np.arange(1.0, STEPS + 1), "VOLUME": np.full(2 * CELLS, VOLUME),
            "SIEF_ELGA": tension(self.stresses.reshape(STEPS, -1)),
            "EPSPEQ": self.strains.reshape(STEPS, -1), "MAILLE": np.arange(1, CELLS + 1).repeat(2),
            "COOR": np.random.default_rng(0).random((2 * CELLS, 3)), "GROUP_MA/WELD": [1, 2, 3],
        }  # fmt: skip

    def site_risks(self, modulus, scales, threshold):
        """As (steps, cells, points). A calibrated threshold comes before σu(T)."""
        least = threshold.get("SIGM_SEUIL", 0)
        stresses, factors = self.stresses, np.broadcast_to(1 / scales, self.stresses.shape)
        if self.is_bordet:
            before = np.concatenate([factors[:1], factors[:-1]])
            scaled, factors = stresses * factors, (before + factors) / 2
            stresses = (scaled - np.diff(scaled, axis=0, prepend=0) / 2) / factors
        opening = np.maximum(stresses - least, 0)
        if "TYPE_SEUIL" in threshold:
            opening = stresses * (stresses >= least)
        if self.is_bordet:
            gains = np.diff(self.strains, axis=0, prepend=0)
            return ((opening * factors) ** modulus * gains).cumsum(axis=0) * VOLUME / 1.25e-4
        rule = self.options.get("PLASTICITE")
        active = rule is not None or np.diff(self.strains, axis=0, prepend=0) > 0
        envelope = np.maximum.accumulate(opening / scales * active)
        return (envelope * (rule != "CUMULEE" or self.strains > 0)) ** modulus * VOLUME / 1.25e-4

    def risks(self, fit):
        """Those of the zone at each step, and of each cell at the last."""
        modulus, scales = fit["M"][0], fit["SIGMA_U"]
        scale = np.interp(self.temperatures, [-150, -50], scales) if self.is_scaled else scales[0]
        laws = [(modulus, self.site_risks(modulus, scale, self.threshold))]
        if self.has_weld:
            laws[0][1][:, :3] = 0
            laws.append((12, self.site_risks(12, 2600, {})))
            laws[1][1][:, 3:] = 0
        zone, cells, times = np.zeros(STEPS), np.zeros(CELLS), np.arange(1, STEPS + 1)
        for modulus, sites in laws:
            whole, by_cell = sites.sum(axis=(1, 2)), sites.sum(axis=2)
            survived = np.interp(self.proof or 0, times, whole ** (1 / modulus), left=0) ** modulus
            zone += np.where(times > (self.proof or 0), whole - survived, 0)
            cells += by_cell[-1] - [np.interp(survived, whole, one, left=0) for one in by_cell.T]
        return zone, cells


RESTRICTED = {"SIGM_SEUIL": 1250.0, "TYPE_SEUIL": "RESTREINT"}


def study_of(case):
    entry = {"EVOL_NOLI": "TEST", "CHAM_MATER": "STARTING", "TOUT": "OUI"}
    entries = [entry | {"LIST_INST_RUPT": [6.2, 6.5, 6.7, 6.8, 6.9]}]
    if case.is_scaled:
        warm = entry | {"TEMPE": -50, "LIST_INST_RUPT": [6.6, 6.9, 7]}
        entries = [entries[0] | {"TEMPE": -150}, warm]
    assignments = [{"TOUT": "OUI", "MATER": "STEEL"}, {"GROUP_MA": "WELD", "MATER": "WELD"}]
    zone = {"TOUT": "OUI", **case.options} | ({"INST_EPREUVE": case.proof} if case.proof else {})
    part = {"RESULTAT": "PART", "CHAM_MATER": "CM"}
    commands = {
        "TEST = LIRE_RESU": {"FICHIER": "test.npz"},
        "PART = LIRE_RESU": {"FICHIER": "part.npz"},
        "START = DEFI_MATERIAU": {"WEIBULL": STEEL | {"M": 14} | case.threshold},
        "STARTING = AFFE_MATERIAU": {"AFFE": {"TOUT": "OUI", "MATER": "START"}},
        "FIT = RECA_WEIBULL": {"LIST_PARA": "SIGM_REFE", "RESU": entries, **case.options},
        "IMPR_TABLE": {"TABLE": "FIT", "FICHIER": f"fit.{case.format}"},
        "BACK = LIRE_TABLE": {"FICHIER": f"fit.{case.format}"},
        "STEEL = DEFI_MATERIAU": {"WEIBULL": {"TABLE": "BACK"}},
        "WELD = DEFI_MATERIAU": {"WEIBULL": STEEL | {"M": 12, "SIGM_REFE": 2600}},
        "CM = AFFE_MATERIAU": {"AFFE": assignments[: 1 + case.has_weld]},
        "RISK = POST_ELEM": part | {"WEIBULL": zone},
        "AT = POST_WEIBULL": part | zone | {"LIST_INST": [2, 5, STEPS]},
        "IMPR_RESU": {"TABLE": "RISK", "FICHIER": "risk.vtu"},
    }
    return "".join(f"- {name}: {json.dumps(words)}\n" for name, words in commands.items())


@pytest.mark.parametrize("seed", range(40))
def test_table_map_sites_prediction_and_report_agree(seed, tmp_path):
    case = Case(seed)
    np.savez(tmp_path / "test.npz", **case.arrays())
    np.savez(tmp_path / "part.npz", **case.arrays(), TEMP=case.temperatures.reshape(STEPS, -1))
    (tmp_path / "study.yaml").write_text(study_of(case))
    with one_run() as files:
        run = run_file(tmp_path / "study.yaml", RunOptions())
        files.commit()
    assert run.refusal is None
    fit, back, risk, at = (run.tables[name] for name in ("FIT", "BACK", "RISK", "AT"))
    assert back.rows == fit.rows
    assert back.facts.items() >= fit.facts.items()
    zone, cells = case.risks(fit)
    assert cells.sum() == pytest.approx(zone[-1])

    assert risk["PROBA_WEIBULL"] == pytest.approx(-np.expm1(-zone), rel=1e-8)
    assert at["PROBA_WEIBULL"] == pytest.approx(-np.expm1(-zone[[1, 4, -1]]), rel=1e-8)
    sites, written = risk.sites(), meshio.read(tmp_path / "risk.vtu").cell_data
    assert np.bincount(sites["MAILLE"], sites["RISQUE"])[1:] == pytest.approx(cells)
    assert np.bincount(written["MAILLE"][0], written["RISQUE"][0])[1:] == pytest.approx(cells)
    for table in (risk, at):
        kind = kind_of(table)
        mapped = kind.risk_map(table)
        (shown,) = mapped.maps.at([mapped.step])
        assert shown["RISQUE"].sum() == pytest.approx(zone[mapped.step.index])
        sentence = kind.sentence(table, run.units)
        assert chance(-np.expm1(-zone[-1])) in sentence
        assert ("survived a proof load" in sentence) == bool(case.proof)
    if seed < 3:
        page = html.unescape(article_of(run))
        leading = re.search(r"<th>Cell</th><th>(\w+)</th>.*?<td>([\d.]+)</td>", page, re.DOTALL)
        assert leading[1] == f"M{cells.argmax() + 1}"
        assert float(leading[2]) == pytest.approx(100 * cells.max() / cells.sum(), rel=5e-3)

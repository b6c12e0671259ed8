"""What a release offered keeps working. `released` holds files as each version wrote them.

Version 1.0 is commit 46dcced, version 1.1 commit b62fcac, and version 1.2 commit ade2345.
"""

import importlib
import inspect
import json
import shutil
from functools import reduce

import numpy as np
import pytest

from beremin import AFFE_MATERIAU, DEFI_MATERIAU, LIRE_TABLE, POST_WEIBULL, Table
from catalogs.commands import CATALOGS
from post_elem_weibull import formulas as weibull_formulas
from rice_tracey import formulas as void_formulas
from tests.reca_weibull.cubes import predict
from tests.support.studies import EXAMPLES, ROOT, example, materials, recorded_warnings, tension

RELEASED = ROOT / "tests/released"
INTERFACES = [json.loads(path.read_text()) for path in sorted(RELEASED.glob("*/interface.json"))]
STUDIES = sorted(RELEASED.glob("*/*.yaml"))
# Bands of version 1.0 were lopsided, and conditional draws have corrected them.
CORRECTED = {"1.0": {"CHARGE_INF", "CHARGE_SUP"}, "1.1": set(), "1.2": set()}


def released(name):
    return json.loads((RELEASED / f"{name}.json").read_text())


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_released_study_gives_its_released_tables(cli, tmp_path, study):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    shutil.copytree(study.parent, tmp_path, dirs_exist_ok=True)
    outcome = cli("run", tmp_path / study.name, "--json")
    assert outcome.status == 0, outcome.err
    tables, expected = json.loads(outcome.out), released(f"{study.parent.name}/{study.stem}")
    assert list(tables) == list(expected)
    for table, rows in expected.items():
        for then, now in zip(rows, tables[table], strict=True):
            assert list(now)[: len(then)] == list(then), "a new column goes after the old"
            for column in then.keys() - CORRECTED[study.parent.name]:
                cell = then[column]
                assert now[column] == (cell if isinstance(cell, str) else pytest.approx(cell, 1e-7))


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "resu"])
def test_released_table_opens_whole_and_still_predicts(suffix):
    table, study = (
        LIRE_TABLE(FICHIER=RELEASED / f"1.0/calibration.{suffix}"),
        released("1.0/campaign"),
    )
    assert table.rows == study["CALIBRATION"]
    loads = POST_WEIBULL(
        RESULTAT=example("nt10"), CHAM_MATER=materials(TABLE=table), TOUT="OUI",
        COEF_MULT=12.5664, LIST_PROBA=[row["PROBA_WEIBULL"] for row in study["LOADS"]],
    )  # fmt: skip
    assert loads["INST"] == pytest.approx([row["INST"] for row in study["LOADS"]], rel=1e-9)


@pytest.mark.parametrize("version", ["1.1", "1.2"])
@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "resu"])
def test_released_table_keeps_its_threshold_its_doubts_and_its_draws(suffix, version):
    table = LIRE_TABLE(FICHIER=RELEASED / f"{version}/calibration.{suffix}")
    study = released(f"{version}/stored")
    assert table.rows == study["FIT"]
    field = AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL={"TABLE": table})},
        AFFE_VARC={"NOM_VARC": "TEMP", "VALE": -80},
    )
    with recorded_warnings() as warned:
        loads = predict(example("nt4"), field, COEF_MULT=12.5664, LIST_PROBA=[0.05, 0.5])
    assert any("does not fit" in text for text in warned)
    for column in ["INST", "INST_INF", "INST_SUP"][: 3 if suffix == "json" else 1]:
        assert loads[column] == pytest.approx([row[column] for row in study["LOADS"]], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "parameters"), [pair for one in INTERFACES for pair in one["python"].items()]
)
def test_released_python_name_takes_its_released_arguments(name, parameters):
    module, _, path = name.partition(":")
    member = reduce(getattr, path.split("."), importlib.import_module(module))
    assert callable(member)
    if parameters:
        now = [p for p in inspect.signature(member).parameters if p != "self"]
        assert now[: len(parameters)] == parameters


def test_released_keywords_are_all_declared():
    def is_declared(path):
        command, *blocks, keyword = path.split("/")
        block = reduce(lambda outer, name: outer.keywords[name], blocks, CATALOGS[command].body)
        return keyword in block.keywords

    assert [path for one in INTERFACES for path in one["keywords"] if not is_declared(path)] == []


def test_released_formulas_give_their_closed_forms():
    stress, f = tension([300.0]).T, weibull_formulas
    assert f.opening_stress(stress, tension([0.2]).T) == pytest.approx([300 * np.exp(-0.1)])
    assert f.log_sum(np.log([2.0, 3]), np.array([1.0, 2])) == pytest.approx(np.log(8))
    assert f.weibull_stress(np.log(8), 3) == pytest.approx(2)
    assert f.risk(np.log(8), 3, 4) == pytest.approx(1 / 8)
    assert f.probability(f.risk_at(0.3)) == pytest.approx(0.3)
    growth = void_formulas.growth(void_formulas.triaxiality(stress), np.array([0.1]))
    assert void_formulas.ratio(growth, 0.283) == pytest.approx(np.exp(0.0283 * np.exp(0.5)))


def test_table_keeps_its_callers_origin():
    assert Table(["A"], [{"A": 1}], "mine", ["line 1"]).select([0]).origin == "mine"

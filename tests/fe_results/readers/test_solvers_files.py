"""Files as solvers really write them, each against a value computed without the product."""

import lzma
import os
import re
import subprocess
import sys

import numpy as np
import pytest

from beremin import LIRE_RESU
from catalogs.concepts.table import Table
from catalogs.errors import BereminWarning
from fe_results.naming.split_names import families
from tests.support.studies import EXAMPLES, literal_weibull_stress, weibull

STUDIES = [
    "albany_2d", "albany_run_of_45", "ansys_cyclic", "ansys_double", "ansys_wedges",
    "moose_both_names", "moose_displaced", "moose_from_zero", "odb_fewer_at_the_end",
    "odb_growing_set", "odb_riks", "table_ansys_names", "table_tau", "table_units",
    "table_yielded_only", "warp3d",
]  # fmt: skip


@pytest.mark.parametrize("name", STUDIES)
def test_study(cli, shared, tmp_path, name):
    folder = shared / "inputs/solvers"
    for path in folder.glob(f"{name}.*"):
        is_packed, data = path.suffix == ".xz", path.read_bytes()
        (tmp_path / path.name.removesuffix(".xz")).write_bytes(
            lzma.decompress(data) if is_packed else data
        )
    if name.startswith("odb"):
        environment = os.environ | {
            "PYTHONPATH": str(folder / "stand_in"),
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        exporter = [sys.executable, EXAMPLES / "export_odb.py", tmp_path / f"{name}.json"]
        subprocess.run(exporter, env=environment, check=True)
    study = tmp_path / f"{name}.yaml"
    text = study.read_text().replace("../../cases", str(shared / "cases"))
    if name == "warp3d":
        cure = re.search(r"CHAMP: \{.*?\}", cli("run", study).err)[0]
        text = text.replace("warp3d.exo}", f"warp3d.exo, {cure}}}")
        assert "C1_Mat_val" in cli("info", tmp_path / "warp3d.exo", "--study").out.split("SANS")[1]
        assert "DEPL (displacement): Displacement" in cli("info", tmp_path / "warp3d.exo").out
    study.write_text(text)
    outcome = cli("run", study)
    assert outcome.status == 0, outcome.out + outcome.err


def test_displacements_of_an_axisymmetric_moose_run():
    assert families(["disp_r", "disp_z", "index"]) == {"disp": {"X": "disp_r", "Y": "disp_z"}}


def yielded_only():
    """The second point appears at instant 2, and the first is absent at 3."""
    rows = [
        (1, 1, 1, 900, 0.1),
        (2, 1, 1, 1000, 0.2),
        (2, 2, 3, 800, 0.1),
        (3, 2, 9, 1100, 0.2),
        (4, 1, 9, 1200, 0.2),
    ]
    names = ["INST", "POINT", "VOLUME", "SIXX", "PEEQ", "SIYY", "SIZZ", "SIXY"]
    return LIRE_RESU(
        TABLE=Table(names, [dict(zip(names, (*row, 0, 0, 0), strict=True)) for row in rows])
    )


def test_absent_point_keeps_its_strain_and_its_envelope():
    opening = np.array([[900.0, 0], [1000, 800], [0, 1100], [0, 0]])
    expected = literal_weibull_stress(opening, np.array([1, 3]))
    assert weibull(yielded_only())["SIGMA_WEIBULL"] == pytest.approx(expected)
    with pytest.warns(BereminWarning, match="absent at some steps"):
        weibull(yielded_only(), PLASTICITE="CUMULEE")


def test_verdict_says_which_kinds_of_cell_it_covers(cli, shared):
    printed = cli("info", shared / "cases/j_integral/vessel.rmed").out
    assert "too simple" not in printed
    assert re.search("confirmed for.* QUAD8", printed)


def test_draft_takes_the_result_with_a_stress_and_the_thermal_one(cli, run_text, shared):
    study = cli("info", shared / "cases/j_integral/vessel.rmed", "--study").out
    assert "EVOL: THERMAL" in study
    assert "SANS" not in study
    assert run_text(study.replace("# MODELISATION", "MODELISATION")).status == 0

"""Equilibrium confirms results as solvers wrote them, and finds the cure of those that we spoil."""

import re
import shutil
from types import SimpleNamespace

import h5py
import numpy as np
import pytest
import yaml

from beremin import LIRE_RESU
from catalogs.concepts.findings import Verdict
from fe_results.equilibrium.verdict import check_equilibrium
from fe_results.geometry.elements import ELEMENTS, linear_form
from fe_results.readers.grids.cells import VTK_ELEMENTS
from tests.support.studies import CASES, DATA, EXAMPLES, RELOADED_BAR, stresses_of


def cure_of(finding):
    """The keywords that a contradiction advises."""
    assert finding.is_doubt
    assert "equilibrium" in finding.message
    return yaml.safe_load(finding.message.partition("Write in LIRE_RESU: ")[2].rstrip("."))


@pytest.mark.parametrize(
    "name", ["calculix/reload.dat", "calculix/twisted.dat", "abaqus/reload_binary.fil"]
)
def test_true_reading_is_confirmed(name):
    assert check_equilibrium(LIRE_RESU(FICHIER=CASES / name)).verdict is Verdict.PASSED


def test_no_false_alarm(cli):
    suffixes = (".rmed", ".fil", ".dat", ".frd", ".pvd", ".xdmf")
    for folder in (CASES, DATA, EXAMPLES):
        for path in (path for path in folder.rglob("*") if path.suffix in suffixes):
            assert "contradicted" not in cli("info", path).out, path


def test_wrong_model_is_contradicted():
    result = LIRE_RESU(FICHIER=EXAMPLES / "reload.rmed", MODELISATION="D_PLAN")
    assert cure_of(check_equilibrium(result)) == {"MODELISATION": "AXIS"}


def test_exchanged_components_are_found_and_cured(tmp_path):
    original = CASES / "calculix/twisted.dat"
    shutil.copy(original.with_suffix(".inp"), tmp_path)
    last_two_columns = re.compile(r"(?m)^(.{70})( +\S+E...)( +\S+E...)$")
    spoilt = tmp_path / original.name
    spoilt.write_text(last_two_columns.sub(r"\1\3\2", original.read_text()))
    cure = cure_of(check_equilibrium(LIRE_RESU(FICHIER=spoilt)))
    assert cure["CHAMP"]["NOM_CMP"] == ["XX", "YY", "ZZ", "XY", "YZ", "XZ"]
    assert stresses_of(spoilt, **cure) == pytest.approx(stresses_of(original), 1e-12)


def test_exchanged_points_are_found_and_cured(tmp_path):
    def exchange(name, item):
        if name.endswith("/CO") and item.parent.attrs["NGA"] == 4:
            item[:] = item[()].reshape(-1, 4)[:, [0, 1, 3, 2]].ravel()

    spoilt = shutil.copy(EXAMPLES / "reload.rmed", tmp_path)
    with h5py.File(spoilt, "r+") as file:
        file["CHA"].visititems(exchange)
    cure = cure_of(check_equilibrium(LIRE_RESU(FICHIER=spoilt, MODELISATION="AXIS")))
    assert cure["ORDRE_POINTS"]["ORDRE"] == [1, 2, 4, 3]
    expected = stresses_of(EXAMPLES / "reload.rmed", MODELISATION="AXIS")
    assert stresses_of(spoilt, MODELISATION="AXIS", **cure) == pytest.approx(expected, 1e-12)
    cured = LIRE_RESU(FICHIER=spoilt, MODELISATION="AXIS", **cure)
    assert check_equilibrium(cured).verdict is Verdict.PASSED


def test_values_by_cell_show_nothing():
    result = LIRE_RESU(FICHIER=CASES / "vtk/means/reload.pvd", MODELISATION="AXIS")
    assert check_equilibrium(result).verdict is Verdict.NOT_MADE


@pytest.mark.parametrize(("model", "verdict"), [("AXIS", "confirmed"), ("D_PLAN", "contradicted")])
def test_report_gives_the_verdict(run_text, tmp_path, model, verdict):
    page = tmp_path / "report.html"
    outcome = run_text(RELOADED_BAR.replace("AXIS", model), "--report", page)
    assert verdict in page.read_text("utf-8").lower()
    assert ("equilibrium" in outcome.err and "warning" in outcome.err) == (model == "D_PLAN")


FACES = ("0123", "4765", "0451", "1562", "2673", "3740")


def block_of(kind):
    """A grid of cells of one type that share their nodes."""
    element = VTK_ELEMENTS[kind]
    square, cube = [(0, 0), (1, 0), (1, 1), (0, 1)], ELEMENTS["HEXA8"].nodes / 2 + 0.5
    pieces = {
        "QUAD": [square],
        "TRIA": [square[:3], [square[i] for i in (0, 2, 3)]],
        "HEXA": [cube],
        "PENTA": [cube[[0, 1, 2, 4, 5, 6]], cube[[0, 2, 3, 4, 6, 7]]],
        "PYRAM": [[*cube[list(map(int, face))], [0.5] * 3] for face in FACES],
        "TETRA": [cube[[0, a, b, 6]] for a, b in ((1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1))],
    }[element.shape]
    shapes = linear_form(element).shapes(element.nodes).T
    shifts = np.array(list(np.ndindex(*[4] * element.dimension)))
    nodes = np.vstack([shapes @ (np.array(piece) + shift) for shift in shifts for piece in pieces])
    points, cells = np.unique(nodes.round(6) + 1, axis=0, return_inverse=True)
    return points, cells.reshape(-1, len(element.nodes))


@pytest.mark.parametrize("kind", VTK_ELEMENTS)
def test_noise_by_cell_is_never_in_equilibrium_and_contradicts_no_model(kind):
    points, cells = block_of(kind)
    noise = np.random.default_rng(0).normal(size=(len(cells), 6 if points.shape[1] == 3 else 4))
    mesh = SimpleNamespace(
        points=points, cells=[Block(kind, cells)], cell_data={"stress": [noise]},
        point_data={}, field_data={}, point_sets={}, cell_sets={},
    )  # fmt: skip
    for model in ["3D"] if points.shape[1] == 3 else ["AXIS", "D_PLAN"]:
        found = check_equilibrium(LIRE_RESU(MAILLAGE=[mesh], MODELISATION=model))
        assert found.verdict is Verdict.NOT_MADE
        assert found.value > 0.05
        assert "in equilibrium" not in found.message


class Block:
    """meshio's own does not take every type of cell."""

    def __init__(self, kind, cells):
        self.type, self.data = kind, cells

    def __len__(self):
        return len(self.data)

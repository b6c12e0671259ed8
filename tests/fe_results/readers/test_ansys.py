"""Ansys: the conversion on made-up records, and files that Ansys wrote."""

import lzma
import sys
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, RECU_FONCTION, BereminError, BereminWarning
from catalogs.concepts.findings import Verdict
from fe_results.equilibrium.verdict import check_equilibrium
from fe_results.naming.quantities import Quantity
from fe_results.readers.ansys import reader
from fe_results.readers.ansys.library import ElementType, ResultSet
from tests.support import cells
from tests.support.studies import ASTER_TO_VTK, at_sites, weibull

# By Ansys's type and options: our cell, and which of its nodes each of Ansys's is.
ELEMENTS = [
    (185, (0, 0, 0), "HEXA8", range(8)),
    (186, (0, 0, 0), "HEXA20", range(20)),
    (187, (0, 0, 0), "TETRA10", range(10)),
    (185, (0, 0, 0), "TETRA4", [0, 1, 2, 2, 3, 3, 3, 3]),
    (186, (0, 0, 0), "TETRA10", [0, 1, 2, 2, 3, 3, 3, 3, 4, 5, 2, 6, 3, 3, 3, 3, 7, 8, 9, 9]),
    (182, (0, 0, 1), "QUAD4", range(4)),
    (183, (0, 0, 2), "QUAD8", range(8)),
    (183, (1, 0, 3), "TRIA6", range(6)),
]
GRADIENT = np.array([[100, 20, 30, 4, 0, 0], [7, 300, 9, 50, 0, 0], [11, 2, 70, 8, 0, 0.0]])
# The first record of an .rst file, and the mark of its end.
EMPTY_FILE = np.array([100, 0, 12, *[0] * 99, 100, -1], dtype="<i4")


@dataclass
class MadeUpFile:
    """Stands in for the library. `stored` has each kind of record, the same in all sets."""

    points: np.ndarray
    kinds: list
    stored: dict
    sets: list
    is_history: bool = True
    is_one_piece: bool = False
    sector_count: int = 1
    element_sets: dict = field(default_factory=dict)
    node_sets: dict = field(default_factory=dict)

    def __post_init__(self):
        self.node_numbers = np.arange(len(self.points)) + 1
        self.node_angles = np.zeros_like(self.points)

    def element_types(self):
        return self.kinds

    def records(self, index, key):
        return self.stored.get(key, [None] * 4)

    def are_written(self, index, key, positions):
        return [self.records(index, key)[position] is not None for position in positions]

    def has_solution(self, index):
        return True

    has_reactions = has_solution

    def degrees_of_freedom(self, index):
        return [1, 2, 3]

    def solution(self, index):
        return self.node_numbers, self.points / 100

    def reactions(self, index):
        return np.array([1, 2]), np.array([0, 0]), np.array([5.0, 7.0])


def made_up(number=185, options=(0, 0, 0), name="HEXA8", order=range(8), extrapolation=1):
    """Four cells with a stress that is linear in space. The first has yielded."""
    model = cells.distorted(name, curved=False)
    nodes = model.connectivity[:, order]
    corners = nodes[:, : {182: 4, 183: 3 if options[0] else 4, 187: 4}.get(number, 8)]
    nonlinear = np.zeros((*corners.shape, 10))
    nonlinear[0, 0, 3] = 0.01
    stored = {
        "ENS": list((model.points[corners] @ GRADIENT)[..., ASTER_TO_VTK].reshape(4, -1)),
        "ENL": [*nonlinear[:2].reshape(2, -1), None, None],
        "EPT": list(model.points[nodes, 0]),
    }
    kind = ElementType(number, options, np.arange(4), np.array([40, 30, 20, 10]), nodes + 1)
    return MadeUpFile(model.points, [kind], stored, [ResultSet(1.0, extrapolation)]), model


@pytest.fixture
def read(tmp_path, monkeypatch):
    def read(file):
        monkeypatch.setattr(reader, "ResultFile", lambda path: file)
        EMPTY_FILE.tofile(tmp_path / "file.rst")
        return LIRE_RESU(FICHIER=tmp_path / "file.rst")

    return read


@pytest.mark.parametrize(
    ("analysis", "headers", "words"),
    [
        (0, [{"DOFS": [20]}], "thermal analysis"),
        (5, [{}], "mode superposition"),
        (0, [{}, {"geomID": 1, "ptrGEO": 9}], "mesh of file.rst changes"),
    ],
)
def test_files_that_are_refused_for_what_they_are(tmp_path, monkeypatch, analysis, headers, words):
    library = SimpleNamespace(
        _resultheader={"kan": analysis}, mesh=None, time_values=headers,
        _result_solution_header=lambda i: {"DOFS": [1, 2], "geomID": 0, "ptrGEO": 7} | headers[i],
    )  # fmt: skip
    monkeypatch.setattr("ansys.mapdl.reader.rst.Result", lambda *_, **__: library)
    EMPTY_FILE.tofile(tmp_path / "file.rst")
    with pytest.raises(BereminError, match=words):
        LIRE_RESU(FICHIER=tmp_path / "file.rst")


@pytest.mark.parametrize("extrapolation", [0, 1, 2])
@pytest.mark.parametrize("element", ELEMENTS, ids=lambda one: f"{one[0]}-{one[2]}")
def test_corner_values_go_back_to_the_gauss_points(read, element, extrapolation):
    file, model = made_up(*element, extrapolation)
    result = read(file)
    chunk, stress = at_sites(result)
    points = chunk.positions().transpose(1, 2, 0)
    copied = {0: 4, 1: 1, 2: 0}[extrapolation]
    at_corners = model.nodes[:, : points.shape[1]] @ GRADIENT
    assert_allclose(stress[:copied], at_corners[:copied])
    assert_allclose(stress[copied:], points[copied:] @ GRADIENT[: model.dimension])
    nearest = np.linalg.norm(
        points[0, :, None] - model.nodes[0, : len(points[0]), : model.dimension], axis=2
    )
    assert nearest.argmin(axis=1).tolist() == list(range(len(nearest)))
    radius = (lambda x: x[0]) if element[1][2] == 1 else (lambda x: 1.0)
    assert_allclose(chunk.volumes.sum(axis=1), model.integrals(radius), rtol=1e-6)
    assert_allclose(at_sites(result, Quantity.TEMPERATURE)[1][..., 0], points[..., 0])
    assert at_sites(result, Quantity.PLASTIC_STRAIN)[1].nonzero()[0].tolist() == [0]


def test_edge_with_no_midside_node_is_straight(read):
    file, model = made_up(186, (0, 0, 0), "HEXA20", range(20))
    file.kinds[0].nodes[:, [8, 15, 17]] = 0
    chunk, strain = at_sites(read(file), Quantity.STRAIN)
    assert_allclose(chunk.volumes.sum(axis=1), model.integrals(), rtol=1e-6)
    assert_allclose(strain[..., :3], 0.01 + 0.01**2 / 2)


def test_components_are_groups_and_reactions_turn_to_global_axes(read):
    file, _ = made_up()
    file.element_sets, file.node_sets = {"WELD": np.array([40])}, {"HELD": np.array([1, 2])}
    file.node_angles[1] = (90, 0, 0)
    result = read(file)
    by_group, by_cell = weibull(result, GROUP_MA="weld"), weibull(result, MAILLE="M40")
    assert by_group["SIGMA_WEIBULL"] == by_cell["SIGMA_WEIBULL"] > 0
    keywords = {"NOM_CHAM": "REAC_NODA", "GROUP_NO": "HELD", "OPERATION": "SOMME"}
    forces = [RECU_FONCTION(RESULTAT=result, NOM_CMP=c, **keywords)(1) for c in ("DX", "DY")]
    assert_allclose(forces, [5, 7])


def test_set_that_did_not_converge_is_left_out(read):
    file, _ = made_up()
    file.sets.append(ResultSet(2.0, 1, has_converged=False))
    with pytest.warns(BereminWarning, match="did not converge at instant 2"):
        assert read(file).times.tolist() == [1]


@pytest.mark.parametrize(
    ("element", "changes", "words"),
    [
        ((185, (0, 0, 1)), {}, "layered"),
        ((182, (0, 0, 5), "QUAD4", range(4)), {}, "generalised plane strain"),
        ((182, (0, 0, 6), "QUAD4", range(4)), {}, "torsion"),
        ((226,), {}, "type 226"),
        ((), {"is_history": False}, "no load history"),
        ((), {"is_one_piece": True}, "distributed run"),
    ],
)
def test_refusals(read, element, changes, words):
    file, _ = made_up(*element)
    vars(file).update(changes)
    with pytest.raises(BereminError, match=words):
        read(file)


def test_file_that_the_library_must_not_see(tmp_path, monkeypatch):
    path, deflated = tmp_path / "file.rst", EMPTY_FILE.copy()
    deflated[1] = 0x20 << 24
    monkeypatch.setitem(sys.modules, "ansys.mapdl.reader", None)
    for words, message in (
        (EMPTY_FILE[:60], "truncated"),
        (deflated, "/FCOMP,RST,0"),
        (EMPTY_FILE, r"pip install 'beremin\[ansys\]'"),
    ):
        words.tofile(path)
        with pytest.raises(BereminError, match=message):
            LIRE_RESU(FICHIER=path)


@pytest.mark.parametrize("name", ["extrapolate_file", "extrapolate_file_ref", "kt1"])
def test_equilibrium_confirms_the_reading(shared, name):
    result = LIRE_RESU(FICHIER=shared / f"cases/ansys/{name}.rst")
    assert check_equilibrium(result).verdict is Verdict.PASSED


def test_axisymmetric_file_has_the_volume_of_its_ring(shared, tmp_path):
    path = tmp_path / "file.rst"
    path.write_bytes(lzma.decompress((shared / "cases/ansys/plane182_183.rst.xz").read_bytes()))
    result = LIRE_RESU(FICHIER=path)
    volumes = weibull(result, PLASTICITE="SANS").sites()["VOLUME"]
    corners = np.hstack([result.mesh.points[:, b.connectivity[:, :4]] for b in result.mesh.blocks])
    (x, y), (next_x, next_y) = corners, np.roll(corners, -1, axis=2)
    first_moment = ((x + next_x) * (x * next_y - next_x * y)).sum() / 6
    assert (result.model, volumes.sum()) == ("AXIS", pytest.approx(first_moment, 1e-6))


def test_turned_nodes_agree_with_the_library(shared):
    from ansys.mapdl.reader import rst

    path = shared / "cases/ansys/cyc12.rst"
    theirs = rst.Result(str(path), parse_vtk=False)
    assert theirs.mesh.node_angles.any()
    ours = LIRE_RESU(FICHIER=path).need(Quantity.DISPLACEMENT).field.load(2, range(3))[0]
    nodes, expected = theirs.nodal_solution(2)
    rows = np.searchsorted(theirs.mesh.nnum, nodes)
    assert_allclose(ours(slice(None))[:, rows, 0].T, expected, atol=1e-12)


def test_reaction_balances_the_stress(shared):
    result = LIRE_RESU(FICHIER=shared / "cases/ansys/extrapolate_file.rst")
    chunk, stress = at_sites(result)
    force = RECU_FONCTION(
        RESULTAT=result, NOM_CHAM="REAC_NODA", NOM_CMP="DY", GROUP_NO="_FIXEDSU", OPERATION="SOMME"
    )
    # By virtual work with a displacement along y that is linear in y, the load being on one face.
    mean = (stress[..., 1] * chunk.volumes).sum() / np.ptp(result.mesh.points[1])
    assert abs(force(7)) == pytest.approx(abs(mean), 1e-5)

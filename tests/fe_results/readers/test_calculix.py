"""CalculiX's files, against what ccx itself printed and against Hooke's law."""

import re
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, RECU_FONCTION, BereminError, BereminWarning
from tests.support import run_calculix
from tests.support.studies import CASES, DATA, at_sites, six, stresses_of

FOLDER = DATA / "calculix"
every_type = pytest.mark.parametrize("kind", run_calculix.TYPES)


def printed(kind, heading):
    text = (FOLDER / f"{kind}.dat").read_text()
    return np.loadtxt(re.search(rf"{heading}.*\n\n((?:.+\n)+)", text)[1].splitlines(), ndmin=2)


def hooke(kind):
    young, poisson = run_calculix.YOUNG, run_calculix.POISSON
    gradient = run_calculix.displacement_gradient(kind)
    strain = (gradient + gradient.T) / 2
    if kind.startswith("CAX"):
        strain[2, 2] = strain[0, 0]
    elif kind.startswith("CPS"):
        strain[2, 2] = -poisson / (1 - poisson) * np.trace(strain)
    stress = (
        young
        / (1 + poisson)
        * (strain + poisson / (1 - 2 * poisson) * np.trace(strain) * np.eye(3))
    )
    return six(stress)


@every_type
def test_points_lie_at_coord(kind):
    chunk, _ = at_sites(LIRE_RESU(FICHIER=FOLDER / f"{kind}.dat"))
    ours, theirs = chunk.positions()[:, 0].T, printed(kind, "global coordinates")[:, 2:]
    ours = np.tile(ours, (len(theirs) // len(ours), 1))
    # The points of a linear wedge of 2° lie on its chord, inside the arc.
    tolerance = 1 - np.cos(np.radians(1)) if kind.startswith("CAX") else 0
    assert_allclose(ours, theirs[:, : ours.shape[1]], rtol=1e-6 + 1.001 * tolerance)


@every_type
def test_volume_is_evol(kind):
    chunk, _ = at_sites(LIRE_RESU(FICHIER=FOLDER / f"{kind}.dat"))
    # ccx's wedge of 2° has straight sides if it is linear, and parabolas for arcs if not.
    wedge = np.radians(2) if kind[3] in "68" else np.sin(np.radians(2))
    expected = printed(kind, "volume")[0, 1] / (wedge if kind.startswith("CAX") else 1)
    assert chunk.volumes.sum() == pytest.approx(expected, 1e-5 if kind.startswith("CAX") else 1e-6)


# In ccx 2.20 a distorted C3D8I does not pass the patch test.
@pytest.mark.parametrize("kind", [kind for kind in run_calculix.TYPES if kind != "C3D8I"])
def test_stress_is_hookes(kind):
    _, (stress,) = at_sites(LIRE_RESU(FICHIER=FOLDER / f"{kind}.dat"))
    assert np.abs(stress - hooke(kind)[: stress.shape[1]]).max() < 2e-5 * hooke(kind).max()


@pytest.mark.parametrize("kind", run_calculix.WITH_FRD)
def test_frd_has_the_same_cell_and_stress(kind):
    chunk, (stress,) = at_sites(LIRE_RESU(FICHIER=FOLDER / f"{kind}.frd"))
    # The file has six digits, and ccx extrapolates to the nodes with coefficients of five.
    assert_allclose(chunk.volumes.sum(), run_calculix.model_of(kind).integrals(), rtol=1e-5)
    assert np.abs(stress - hooke(kind)).max() < 1e-3 * hooke(kind).max()


@pytest.fixture
def job(tmp_path):
    for suffix in (".inp", ".dat"):
        shutil.copy(CASES / "calculix" / f"twisted{suffix}", tmp_path)
    return tmp_path / "twisted.dat"


def last_stress(path):
    return stresses_of(path)[-1]


def test_deck_in_lower_case_with_includes_and_windows_line_ends(job):
    deck = job.with_suffix(".inp")
    (job.parent / "parts").mkdir()
    (job.parent / "parts/All.inp").write_bytes(deck.read_bytes().lower().replace(b"\n", b"\r\n"))
    deck.write_text("** a comment\n*Include, input=parts\\All.inp\n")
    job.write_bytes(job.read_bytes().replace(b"\n", b"\r\n"))
    assert last_stress(job) == pytest.approx(2015.01462735)


def test_exponent_that_lost_its_letter(tmp_path):
    shutil.copy(FOLDER / "C3D4.inp", tmp_path)
    (tmp_path / "C3D4.dat").write_text(
        "\n stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) for set EALL and time  0.1E+01\n\n"
        "  1  1  1.5E+03  2.000000-101  3.0E+00  4.0E+00 -5.000000-120  6.0E+00\n"
    )
    _, stress = at_sites(LIRE_RESU(FICHIER=tmp_path / "C3D4.dat"))
    assert stress.ravel().tolist() == [1500, 2e-101, 3, 4, -5e-120, 6]


def test_nodal_history_is_the_imposed_displacement():
    bar = LIRE_RESU(FICHIER=CASES / "calculix/reload.dat")
    pull = RECU_FONCTION(RESULTAT=bar, NOM_CHAM="DEPL", NOM_CMP="DY", GROUP_NO="top")
    assert_allclose(pull([1, 2, 3]), [0.02, 0.1, 0.2])


@pytest.mark.parametrize("share", [0.4, 0.6, 0.75, 0.9, 0.995])
@pytest.mark.parametrize("at_a_line_end", [False, True])
def test_truncated_file_is_refused(job, share, at_a_line_end):
    data = job.read_bytes()
    end = int(share * len(data))
    job.write_bytes(data[: data.rindex(b"\n", 0, end) + 1 if at_a_line_end else end])
    with pytest.raises(BereminError, match=r"twisted\.dat"):
        last_stress(job)


def test_file_that_ends_between_two_steps_gets_a_warning(job):
    job.write_bytes(job.read_bytes().rpartition(b"\n stresses")[0])
    with pytest.warns(
        BereminWarning, match="twisted.dat ends at instant 2, and its deck runs to 3"
    ):
        assert last_stress(job) == pytest.approx(1964.45610567)


def test_missing_deck_is_named(job):
    job.with_suffix(".inp").unlink()
    with pytest.raises(BereminError, match=r"twisted\.inp, which twisted\.dat needs, is missing"):
        last_stress(job)


def test_element_of_unknown_points_is_refused(job):
    deck = job.with_suffix(".inp")
    deck.write_text(re.sub("(?i)C3D20R", "C3D27", deck.read_text()))
    with pytest.raises(BereminError, match="C3D27, whose points cannot be placed"):
        last_stress(job)


def test_frd_leaves_out_the_solids_that_are_expanded_shells(tmp_path):
    text = (FOLDER / "C3D4.frd").read_text()
    (element,) = re.findall(r"(?m)^ -1 {9}1 {4}3.*\n -2.*\n", text)
    shell = element.replace(" -1         1", " -1         2")
    (tmp_path / "a.frd").write_text(text.replace(element, element + shell))
    deck = (FOLDER / "C3D4.inp").read_text()
    (tmp_path / "a.inp").write_text(deck + "*ELEMENT, TYPE=S3\n2, 1, 2, 3\n")
    assert LIRE_RESU(FICHIER=tmp_path / "a.frd").mesh.cell_count == 1


@pytest.mark.parametrize(
    ("name", "plain"),
    [("binary.frd", "C3D20.frd"), ("modes.frd", "C3D8.frd"), ("modes.dat", "C3D8.dat")],
)
def test_binary_results_and_results_followed_by_eigenmodes(name, plain):
    result, twin = (LIRE_RESU(FICHIER=FOLDER / one) for one in (name, plain))
    assert len(result.steps) == 1
    # A text .frd file has six digits.
    assert_allclose(at_sites(result)[1], at_sites(twin)[1], rtol=1e-5)

"""No output replaces a file that is not an earlier version of itself."""

from xml.etree import ElementTree

import h5py
import pytest

from beremin import IMPR_GRAPHE, IMPR_TABLE, LIRE_TABLE, BereminError, Table, report_to
from tests.support.studies import RELOADED_BAR, example, weibull


@pytest.mark.parametrize("flag", ["--report", "--junit"])
def test_a_summary_replaces_no_study(cli, tmp_path, flag):
    studies = [tmp_path / "a.yaml", tmp_path / "b.yaml"]
    for study in studies:
        study.write_text(RELOADED_BAR)
    assert cli("run", flag, *studies).status == 2
    assert studies[0].read_text() == RELOADED_BAR
    for _ in range(2):
        assert cli("run", flag, tmp_path / "summary", studies[1]).status == 0


def test_nor_a_file_of_another_kind(run_text, tmp_path):
    (tmp_path / "mesh.xml").write_text("<dolfin/>")
    assert run_text(RELOADED_BAR, "--junit", tmp_path / "mesh.xml").status == 2
    with pytest.raises(BereminError, match="no report"), report_to(tmp_path / "mesh.xml"):
        pass
    assert (tmp_path / "mesh.xml").read_text() == "<dolfin/>"


@pytest.mark.parametrize("theirs", ["specimen,J\n1,20\n2,30\n", "INST\n1\n2\n"])
def test_a_table_that_is_read_back_replaces_only_its_like(run_text, tmp_path, theirs):
    study = (
        RELOADED_BAR + "- IMPR_TABLE: {TABLE: T, FICHIER: t.csv}\n- LIRE_TABLE: {FICHIER: t.csv}"
    )
    (tmp_path / "t.csv").write_text(theirs)
    outcome = run_text(study)
    assert (outcome.status, (tmp_path / "t.csv").read_text()) == (2, theirs)
    assert "read later" in outcome.err
    (tmp_path / "t.csv").unlink()
    assert [run_text(study).status for _ in range(2)] == [0, 0]


def test_a_map_replaces_only_its_own_heavy_file(run_text, tmp_path):
    study = RELOADED_BAR + "- IMPR_RESU: {TABLE: T, FICHIER: job.xdmf}"
    with h5py.File(tmp_path / "job.h5", "w") as file:
        file["theirs"] = [1]
    before = (tmp_path / "job.h5").read_bytes()
    assert run_text(study).status == 2
    assert (tmp_path / "job.h5").read_bytes() == before
    assert not (tmp_path / "job.xdmf").exists()
    (tmp_path / "job.h5").unlink()
    assert [run_text(study).status for _ in range(2)] == [0, 0]


def test_a_shorter_series_leaves_no_stale_piece_and_keeps_the_users_files(run_text, tmp_path):
    study = RELOADED_BAR + "- IMPR_RESU: {TABLE: T, FICHIER: job.pvd, INST: %s}\n"
    assert run_text(study % [1, 2, 3]).status == 0
    (tmp_path / "job/job_7.vtu").write_text("theirs")
    refused = study % [1] + "- TEST_TABLE: {TABLE: T, NOM_PARA: INST, VALE_CALC: 1}"
    for text, status, pieces in (
        (refused, 2, "0127"),
        (study % [1], 0, "07"),
        (study % list(range(9)), 2, "07"),
    ):
        assert run_text(text).status == status
        assert sorted(path.stem[-1] for path in (tmp_path / "job").iterdir()) == list(pieces)


@pytest.mark.parametrize("title", ["a\x01b\x00c\x1b", "#FIN_TABLE", "x\n#DEBUT_TABLE"])
def test_any_title_leaves_files_that_open(tmp_path, title):
    IMPR_GRAPHE(TABLE=weibull(example("reload")), FICHIER=tmp_path / "a.svg", TITRE=title)
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    table = Table(["NAME", "X"], [{"NAME": "#FIN_TABLE", "X": 1.5}])
    for name in ("a.resu", "a.txt"):
        IMPR_TABLE(TABLE=table, FICHIER=tmp_path / name, TITRE=title)
        assert LIRE_TABLE(FICHIER=tmp_path / name).rows == table.rows
    assert (tmp_path / "a.resu").read_text().count("#FIN_TABLE") == 1

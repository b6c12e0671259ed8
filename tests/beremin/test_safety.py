"""Limits on hostile files, and outputs that are whole or absent."""

import os
import re
import shutil
import struct
import tracemalloc
import zipfile

import h5py
import pytest

from beremin import LIRE_RESU, LIRE_TABLE, BereminError
from fe_results.maps import writers
from tests.support import cells, vtk_files
from tests.support.studies import DATA, EXAMPLES, RELOADED_BAR, weibull

ALIASES = "- &a0 [x, x, x, x]\n" + "".join(f"- &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(20))
ENTITIES = '<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;&b;">]>'
WRITES = "- IMPR_TABLE: {TABLE: T, FICHIER: t.csv}\n- IMPR_RESU: {TABLE: T, FICHIER: map.pvd}\n"


@pytest.fixture(autouse=True)
def little_memory():
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("#" * (5 << 20), "limit of 4 MB"),
        ("- " + "[" * 40, "limit of 30 levels"),
        ("- " + "[" * 100_000, "nesting"),
        (ALIASES, "limit of 500000 values"),
        ("- &a [*a]", "no anchor &a"),
    ],
    ids=["size", "nesting", "deep nesting", "aliases", "recursion"],
)
def test_limits_of_a_command_file(run_text, text, limit):
    outcome = run_text(text)
    assert outcome.status == 2
    assert limit in outcome.err


@pytest.mark.parametrize(
    "root",
    ['<VTKFile type="Collection">&c;</VTKFile>', '<VTKFile type="UnstructuredGrid"/>', "<Xdmf/>"],
)
def test_xml_entities_are_refused(tmp_path, root):
    (tmp_path / "a.xml").write_text(ENTITIES + root)
    with pytest.raises(BereminError, match="XML entities"):
        LIRE_RESU(FICHIER=tmp_path / "a.xml")


def test_deck_that_includes_itself(tmp_path):
    shutil.copy(DATA / "calculix/C3D4.dat", tmp_path / "a.dat")
    (tmp_path / "a.inp").write_text("*INCLUDE, INPUT=a.inp\n" * 9)
    with pytest.raises(BereminError, match="a depth of 20"):
        LIRE_RESU(FICHIER=tmp_path / "a.dat")


def test_huge_generated_set_takes_the_elements_that_exist(tmp_path):
    shutil.copy(DATA / "calculix/C3D4.dat", tmp_path / "a.dat")
    deck = (DATA / "calculix/C3D4.inp").read_text() + "*ELSET,ELSET=BIG,GENERATE\n1,99999999999\n"
    (tmp_path / "a.inp").write_text(deck)
    assert LIRE_RESU(FICHIER=tmp_path / "a.dat").mesh.group("BIG").tolist() == [0]


@pytest.mark.parametrize(
    ("suffix", "claim"),
    [
        (".vtu", rb'(NumberOfPoints=")\d+'), (".vtu", rb'(NumberOfCells=")\d+'),
        (".vtu", rb'(NumberOfComponents=")\d+'), (".vtk", rb"(POINTS )\d+"),
        (".vtk", rb"(CELLS )\d+"), (".vtk", rb"(CELL_TYPES )\d+"), (".vtk", rb"(S 6 )\d+"),
        (".xmf", rb'(DataItem Dimensions=")\d+'),
    ],
)  # fmt: skip
@pytest.mark.parametrize("count", [b"50000000", b"9000000000000"])
def test_header_that_claims_too_much(tmp_path, suffix, claim, count):
    model = cells.distorted("HEXA8")
    stress, strain = cells.loading(model)
    path = vtk_files.write(
        tmp_path / f"a{suffix}", vtk_files.grid_of(model, {"S": stress[0], "PEEQ": strain[0]})
    )
    path.write_bytes(re.sub(claim, rb"\g<1>" + count, path.read_bytes()))
    with pytest.raises(BereminError, match=f"a{suffix}"):
        weibull(LIRE_RESU(FICHIER=path))


def test_med_dataset_that_claims_too_much(tmp_path):
    path = shutil.copy(EXAMPLES / "nt4.rmed", tmp_path / "a.med")
    with h5py.File(path, "r+") as file:
        (mesh,) = file["ENS_MAA"].values()
        (body,) = mesh.values()
        del body["NOE/COO"]
        body["NOE"].create_dataset("COO", (10**9,), "f8", chunks=True)
    with pytest.raises(BereminError, match="claims 8000000000 bytes"):
        LIRE_RESU(FICHIER=path)


def test_fil_record_that_claims_too_much(tmp_path):
    (tmp_path / "a.fil").write_bytes(struct.pack("<iqq4080xi", 4096, 2**31 - 1, 1900, 4096))
    with pytest.raises(BereminError, match="claims 2147483647 words"):
        LIRE_RESU(FICHIER=tmp_path / "a.fil")


def test_workbook_that_unpacks_to_too_much(tmp_path):
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("xl/sharedStrings.xml", "w") as strings,
    ):
        strings.writelines([b" " * 2**20] * 201)
    with pytest.raises(BereminError, match="larger than the limit"):
        LIRE_TABLE(FICHIER=tmp_path / "a.xlsx")


@pytest.mark.parametrize("target", ["bar.rmed", "study.yaml", "./link.csv", "later.csv"])
def test_no_output_replaces_an_input(run_text, tmp_path, target):
    shutil.copy(EXAMPLES / "reload.rmed", tmp_path / "bar.rmed")
    os.link(tmp_path / "bar.rmed", tmp_path / "link.csv")
    (tmp_path / "later.csv").write_text("a\n1\n")
    text = RELOADED_BAR.replace(str(EXAMPLES / "reload.rmed"), "bar.rmed")
    text += (
        f"- L = LIRE_TABLE: {{FICHIER: later.csv}}\n- IMPR_TABLE: {{TABLE: T, FICHIER: {target}}}\n"
    )
    (tmp_path / "study.yaml").write_text(text)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for outcome in (
        run_text(text),
        run_text(text.rpartition("- IMPR")[0], "--report", tmp_path / target),
    ):
        assert outcome.status == 2
        assert "is an input of this run" in outcome.err
    (tmp_path / "study.yaml").write_text(text)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_refused_study_writes_nothing(run_text, tmp_path):
    (tmp_path / "t.csv").write_text("kept")
    outcome = run_text(RELOADED_BAR + WRITES + "- IMPR_TABLE: {TABLE: T, NOM_PARA: NONE}")
    assert outcome.status == 2
    assert sorted(os.listdir(tmp_path)) == ["study.yaml", "t.csv"]
    assert (tmp_path / "t.csv").read_text() == "kept"


@pytest.mark.parametrize(
    ("mishap", "status"), [(KeyboardInterrupt(), 130), (OSError(28, "Full"), 2)]
)
def test_interrupted_writing_leaves_no_partial_file(
    run_text, tmp_path, monkeypatch, mishap, status
):
    def fail(*_):
        raise mishap

    monkeypatch.setattr(writers, "_save", fail)
    assert run_text(RELOADED_BAR + WRITES).status == status
    assert os.listdir(tmp_path) == ["study.yaml"]

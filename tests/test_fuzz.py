"""Seeded damage to the files that the project parses: only a BereminError may come out.

FUZZ_RUNS=5000 makes a longer run.
"""

import os
import random
import re
import shutil

import numpy as np
import pytest

from benchmarks import fil_files
from beremin import LIRE_RESU, LIRE_TABLE, RECA_WEIBULL, BereminError
from tests.beremin.test_tables import ORDINARY
from tests.fe_results.readers.test_points import ARRAYS
from tests.support import cells, exodus_files, vtk_files
from tests.support.studies import DATA, EXAMPLES, RELOADED_BAR, weibull

pytestmark = pytest.mark.slow

RUNS = int(os.environ.get("FUZZ_RUNS", 150))
TOKENS = [
    b"", b"0", b"-1", b"99999999999999999999", b"1e999", b"1e-320", b"1e200", b"nan", b"inf", b"*",
    b",", b";", b":", b"\n", b"\r", b"\0", b"\xff", b'"', b"'", b"[", b"]", b"{", b"}", b"(", b"#",
    b"&a ", b"*a", b"- ", b"=", b"\t", b"<<: ", b"?", b"~", "é²٣".encode(), b"\xff\xff\xff\x7f",
]  # fmt: skip


def damaged(data, generator):
    for _ in range(generator.choice([1, 1, 2, 5])):
        at, kind = generator.randrange(len(data) + 1), generator.randrange(7)
        lines, token = data.splitlines(keepends=True) or [b""], generator.choice(TOKENS)
        words = list(re.finditer(rb"[\w.+-]+", data))
        if kind == 0:
            data = data[:at]
        elif kind == 1:
            data = data[:at] + token + data[at + len(token) :]
        elif kind == 2:
            data = data[:at] + token + data[at + generator.randrange(4) :]
        elif kind == 3:
            data = data[:at] + generator.randbytes(1) + data[at + 1 :]
        elif kind == 4 or not words:
            lines[generator.randrange(len(lines))] = generator.choice(
                [b"", generator.choice(lines)]
            )
            data = b"".join(lines)
        else:
            word, other = generator.choice(words), generator.choice(words)[0]
            data = data[: word.start()] + (token if kind == 5 else other) + data[word.end() :]
    return data


def refusals(path, use, samples=()):
    """How many damaged forms of a file are refused. Any other exception fails the test."""
    samples, generator, count = samples or [path.read_bytes()], random.Random(path.name), 0
    for _ in range(RUNS):
        path.write_bytes(damaged(generator.choice(samples), generator))
        try:
            use()
        except BereminError:
            count += 1
    return count


def compute(path):
    table = weibull(LIRE_RESU(FICHIER=path), PLASTICITE="SANS")
    assert len(table["PROBA_WEIBULL"]) == len(table)


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("CAX8R.dat", "dat"),
        ("CAX8R.inp", "dat"),
        ("C3D20.inp", "dat"),
        ("C3D15.frd", "frd"),
        ("CPE4.frd", "frd"),
        ("binary.frd", "frd"),
        ("modes.dat", "dat"),
    ],
)
def test_calculix(tmp_path, name, read):
    path = tmp_path / name
    for file in (DATA / "calculix").glob(f"{path.stem}.*"):
        shutil.copy(file, tmp_path)
    assert 0 < refusals(path, lambda: compute(path.with_suffix(f".{read}"))) < RUNS


@pytest.mark.parametrize("write", [fil_files.write_ascii, fil_files.write_binary])
def test_abaqus(tmp_path, write):
    model, path = cells.distorted("QUAD4"), tmp_path / "job.fil"
    values = (part.repeat(4, axis=1) for part in cells.loading(model, steps=2))
    sets = [(1933, "       1", 1), (1934, 3), (1940, 1, "LONG"), (1931, "TOP", 1, 2)]
    write(path, [*sets, *fil_files.records(model, "CAX4", 4, *values)])
    assert 0 < refusals(path, lambda: compute(path)) < RUNS


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("a.vtk", ()),
        ("b.vtk", ("SetFileTypeToBinary",)),
        ("a.vtu", ("SetCompressorTypeToLZ4", "EncodeAppendedDataOff")),
        ("b.vtu", ("SetDataModeToBinary",)),
    ],
)
def test_vtk(tmp_path, name, settings):
    model = cells.distorted("TETRA10")
    grid = vtk_files.grid_of(model, {"S": cells.loading(model)[0][0]})
    path = vtk_files.write(tmp_path / name, grid, *settings)
    assert 0 < refusals(path, lambda: compute(path)) < RUNS


def test_exodus(tmp_path):
    model = cells.distorted("TETRA4")
    path = exodus_files.write_model(tmp_path / "a.e", model, *cells.loading(model))
    assert 0 < refusals(path, lambda: compute(path)) < RUNS


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_arrays(tmp_path, save):
    path = tmp_path / f"{save.__name__}.npz"
    save(path, **ARRAYS)
    assert 0 < refusals(path, lambda: compute(path)) < RUNS


def test_tables(tmp_path):
    def fit():
        table = LIRE_TABLE(FICHIER=tmp_path / "a.csv")
        RECA_WEIBULL(ECHANTILLON={"VALE": {"TABLE": table, "NOM_PARA": "stress"}})

    stored = [
        '{"T": [{"stress": 1.5}, {"stress": 2}]}',
        '# beremin table T\nno stress\n"a b" 1.5\n- 2\n',
        "#DEBUT_TABLE\nno stress\nK8 R\na 1.5\nb 2\n#FIN_TABLE\n",
    ]
    samples = [text.encode() for text in (*ORDINARY.values(), *stored)]
    assert 0 < refusals(tmp_path / "a.csv", fit, samples) < RUNS


@pytest.mark.parametrize("name", ["reloaded", "campaign"])
def test_command_files(cli, tmp_path, name):
    def run():
        outcome = cli("run", tmp_path / f"{name}.yaml")
        if outcome.status == 2:
            raise BereminError(outcome.err)

    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    reloaded = RELOADED_BAR.replace(str(EXAMPLES / "reload.rmed"), "reload.rmed")
    text = reloaded if name == "reloaded" else (EXAMPLES / "campaign.yaml").read_text("utf-8")
    sample = re.sub(r"(?m)^#.*\n", "", text).encode()
    assert 0 < refusals(tmp_path / f"{name}.yaml", run, [sample]) < RUNS

"""Abaqus's .fil files: those that it wrote, and others laid out as its documentation says."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks import fil_files
from beremin import LIRE_RESU, BereminError
from fe_results.readers.abaqus.records import FilFile
from tests.support import cells
from tests.support.studies import at_sites, largest_principal, literal_weibull_stress, weibull

MODEL = cells.distorted("HEXA20", curved=False)
STRESS, STRAIN = cells.loading(MODEL)
EXPECTED = literal_weibull_stress(largest_principal(STRESS), MODEL.integrals())
RECORDS = list(fil_files.records(MODEL, "C3D20R", 8, STRESS.repeat(8, 1), STRAIN.repeat(8, 1)))
both_forms = pytest.mark.parametrize("write", [fil_files.write_ascii, fil_files.write_binary])


def opened(tmp_path, write, records):
    write(tmp_path / "job.fil", records)
    return LIRE_RESU(FICHIER=tmp_path / "job.fil")


@pytest.mark.parametrize(
    "name",
    ["hex_C3D8", "quad_CPE4", "quad_CPE4H", "quad_CPS4", "quad_CPS4I", "quad_CPS4R", "tri_CPE3",
     "tri_CPE3H", "tri_CPS3"],
)  # fmt: skip
def test_points_lie_where_abaqus_says(shared, name):
    path = shared / "cases/abaqus" / f"{name}.fil"
    chunk, _ = at_sites(LIRE_RESU(FICHIER=path))
    ours, file = chunk.positions(), FilFile(path)
    records = file.records(file.parts[-1])
    theirs = records.read(np.flatnonzero(records.keys == 8), "D" * len(ours))
    assert_allclose(ours.reshape(len(ours), -1), theirs, atol=1e-9)


@both_forms
def test_continued_records_long_names_and_record_22(tmp_path, write):
    def rewritten(key, *values):
        if key == 1900:
            return [(1900, *values[:12]), (1990, *values[12:])]
        if key == 73:
            return [(22, *[-1.0] * 6, values[0], "YES", 0.0)]
        return [(key, *values)]

    sets = [
        (1933, "       1", 1),
        (1934, 3),
        (1940, 1, "Assembly", "_Notch"),
        (1900, 9, "T3D2", 1, 2),
    ]
    records = [new for record in RECORDS for new in rewritten(*record)]
    result = opened(tmp_path, write, sets + records)
    assert_allclose(weibull(result)["SIGMA_WEIBULL"], EXPECTED)
    volumes = weibull(result, GROUP_MA="assembly_notch")["VOLUME_PLAST"]
    assert_allclose(volumes, MODEL.integrals()[[0, 2]].sum())


@both_forms
@pytest.mark.parametrize("share", [0.05, 0.37, 0.61, 0.98])
def test_truncated_file_is_refused(tmp_path, write, share):
    path = tmp_path / "job.fil"
    write(path, RECORDS)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(BereminError, match=r"job\.fil is damaged, truncated"):
        weibull(LIRE_RESU(FICHIER=path))


@pytest.mark.parametrize(
    ("kind", "cause"),
    [("C3D27", "C3D27, whose points cannot be placed"), ("S8R", "no continuum cell")],
)
def test_other_elements_are_refused(tmp_path, kind, cause):
    records = [(1900, r[1], kind, *r[3:]) if r[0] == 1900 else r for r in RECORDS]
    with pytest.raises(BereminError, match=cause):
        opened(tmp_path, fil_files.write_ascii, records)

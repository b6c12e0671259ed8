"""Whatever a tensor's components are called, it is read rightly or refused, and never misread."""

import re

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from beremin import LIRE_RESU
from catalogs.concepts.table import Table
from catalogs.errors import BereminError
from fe_results.source import ASTER_ORDER
from tests.support.studies import MATRIX, at_sites, row_of_cells

STRESS = np.array([[900.0, 310, 170], [310, 500, -230], [170, -230, 140]])
UPPER = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)]
FULL = [(i, j) for i in range(3) for j in range(3)]
INDICES = {
    "letters": lambda i, j, n: "xyz"[i] + "xyz"[j],
    "mirrored": lambda i, j, n: "xyz"[j] + "xyz"[i],
    "ansys": lambda i, j, n: "XYZ"[i] + "XYZ"[j] * (i != j),
    "from one": lambda i, j, n: f"{i + 1}{j + 1}",
    "from zero": lambda i, j, n: f"{i}{j}",
    "counted": lambda i, j, n: str(n + 1),
    "counted from ten": lambda i, j, n: str(n + 10),
}


@st.composite
def namings(draw):
    """The names of some of the components, with their values."""
    stem = draw(st.sampled_from(["S", "stress", "sigma", "Cauchy_Stress"]))
    joint, unit = draw(st.sampled_from(["", "_", "."])), draw(st.sampled_from(["", " (MPa)"]))
    index = INDICES[draw(st.sampled_from(sorted(INDICES)))]
    shear_stem = draw(st.sampled_from([stem, stem, "tau", "shear"]))
    entries = draw(st.permutations(draw(st.sampled_from([UPPER, FULL]))))
    return {
        f"{stem if i == j else shear_stem}{joint}{index(i, j, n)}{unit}": STRESS[i, j]
        for n, (i, j) in enumerate(entries[: len(entries) - draw(st.integers(0, 1))])
    }


def as_table(values, **keywords):
    rows = [{"POINT": n, "VOLUME": 0.5, "x": 0, "y": 0, "z": n, **values} for n in (1, 2)]
    return LIRE_RESU(TABLE=Table(list(rows[0]), rows), **keywords)


def as_mesh(values):
    (mesh,) = row_of_cells(np.zeros((1, 1, 6)), [[0]])
    mesh.cell_data = {name: [np.array([value])] for name, value in values.items()}
    return LIRE_RESU(MAILLAGE=mesh)


def as_components(values):
    """One field, with the names for its columns."""
    source = {
        f"column {letter}": value
        for letter, value in zip("abcdefghi", values.values(), strict=False)
    }
    return as_table(
        source, CHAMP={"NOM_CHAM": "SIEF_ELGA", "SOURCE": [*source], "NOM_CMP": [*values]}
    )


def tensor_of(result):
    return at_sites(result)[1][0, 0][MATRIX]


@settings(max_examples=400)
@given(namings(), st.sampled_from([as_table, as_mesh, as_components]))
def test_right_tensor_or_refusal(values, read):
    try:
        tensor = tensor_of(read(values))
    except BereminError:
        return
    assert tensor == pytest.approx(STRESS)


@pytest.mark.parametrize("read", [as_table, as_mesh, as_components])
@pytest.mark.parametrize("index", ["letters", "mirrored", "ansys", "from one", "from zero"])
@pytest.mark.parametrize("form", ["S{}", "stress_{} (MPa)"])
def test_usual_namings_are_read(read, index, form):
    values = {form.format(INDICES[index](i, j, 0)): STRESS[i, j] for i, j in UPPER}
    assert tensor_of(read(values)) == pytest.approx(STRESS)


@pytest.mark.parametrize(
    "names",
    [["S11", "S22", "S33", "S12", "shear xz", "shear yz"], [f"cauchy: {a}" for a in ASTER_ORDER]],
)
def test_cure_works_when_it_is_pasted_in(names):
    values = {name: STRESS[entry] for name, entry in zip(names, UPPER, strict=True)}
    with pytest.raises(BereminError) as refusal:
        tensor_of(as_table(values))
    pasted = yaml.safe_load(re.search(r"CHAMP: \{.*?\}", refusal.value.cure)[0])
    assert tensor_of(as_table(values, **pasted)) == pytest.approx(STRESS)

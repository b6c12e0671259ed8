"""Short ways to call the product, and the literal formulas to hold it against."""

from contextlib import contextmanager
from pathlib import Path
from warnings import catch_warnings

import meshio
import numpy as np

from beremin import AFFE_MATERIAU, DEFI_MATERIAU, LIRE_RESU, POST_ELEM, BereminWarning
from fe_results.driver.sweep import split
from fe_results.fields.sampling import FieldSampler, strain_sampler
from fe_results.naming.quantities import Quantity

ROOT = Path(__file__).parents[2]
CASES, DATA, EXAMPLES = ROOT / "tests/cases", ROOT / "tests/data", ROOT / "beremin/examples"
STEEL = {"M": 22, "VOLU_REFE": 1.25e-4, "SIGM_REFE": 2950}
# Where the entries of a matrix are among six components in Code_Aster's order.
MATRIX = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]
ASTER_TO_VTK = [0, 1, 2, 3, 5, 4]

RELOADED_BAR = f"""\
- U = LIRE_RESU: {{FICHIER: '{EXAMPLES / "reload.rmed"}', MODELISATION: AXIS}}
- STEEL = DEFI_MATERIAU:
    WEIBULL: {{M: 22., VOLU_REFE: 1.25E-4, SIGM_REFE: 2950.}}
- CM = AFFE_MATERIAU:
    AFFE: {{TOUT: OUI, MATER: STEEL}}
- T = POST_ELEM:
    RESULTAT: U
    CHAM_MATER: CM
    INST: [4., 10.]
    WEIBULL: {{GROUP_MA: NOTCH, COEF_MULT: 12.5664}}
"""
# From the literal implementation behind tests/cases.
RELOADED_BAR_STRESSES = [2922.83744, 3141.47304]


def materials(**weibull):
    law = weibull if "TABLE" in weibull else STEEL | weibull
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL=law)})


def weibull(result, field=None, **block):
    zone = {} if {"GROUP_MA", "MAILLE"} & set(block) else {"TOUT": "OUI"}
    return POST_ELEM(RESULTAT=result, CHAM_MATER=field or materials(), WEIBULL=zone | block)


def stresses_of(path, **keywords):
    return weibull(LIRE_RESU(FICHIER=path, **keywords))["SIGMA_WEIBULL"]


def example(name, model="AXIS"):
    return LIRE_RESU(FICHIER=EXAMPLES / f"{name}.rmed", MODELISATION=model)


def six(matrices):
    """Matrices as six components in Code_Aster's order."""
    return matrices[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


def largest_principal(stress):
    return np.linalg.eigvalsh(np.asarray(stress)[..., MATRIX])[..., -1]


def literal_weibull_stress(opening, volumes, modulus=22):
    """σW at each step, from the opening stress as (steps, sites)."""
    envelope = np.maximum.accumulate(np.maximum(opening, 0))
    return (envelope**modulus @ volumes / STEEL["VOLU_REFE"]) ** (1 / modulus)


def row_of_cells(stresses, strains, side=1.0, dimension=3, **arrays):
    """Meshes of separate cubes or squares, with stresses as (steps, cells, 6) in Aster's order."""
    stresses, strains = np.asarray(stresses, dtype=float), np.asarray(strains, dtype=float)
    count = stresses.shape[1]
    corners = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
    corners = corners[: 2**dimension]
    points = side * np.vstack([corners + np.array([2 * cell, 0, 0]) for cell in range(count)])
    cells = [
        ("hexahedron" if dimension == 3 else "quad", np.arange(len(points)).reshape(count, -1))
    ]
    constant = {name: [np.asarray(values)] for name, values in arrays.items()}
    return [
        meshio.Mesh(points, cells, cell_data={"S": [s[:, ASTER_TO_VTK]], "PEEQ": [p], **constant})
        for s, p in zip(stresses, strains, strict=True)
    ]


def result_of(meshes, **keywords):
    return LIRE_RESU(MAILLAGE=meshes, LIST_INST=range(1, len(meshes) + 1), **keywords)


def tension(values):
    """Uniaxial stresses along x."""
    return np.multiply.outer(values, [1.0, 0, 0, 0, 0, 0])


@contextmanager
def recorded_warnings():
    """A list that holds the product's warnings once the block ends."""
    texts = []
    with catch_warnings(record=True, action="always", category=BereminWarning) as caught:
        yield texts
    texts += [str(warning.message) for warning in caught]


def at_sites(result, quantity=Quantity.STRESS, step=-1):
    """The only chunk of a result, and a quantity at its sites as (cells, points, components)."""
    (chunk,) = split(result, result.carried)
    sampler = (
        strain_sampler(result) if quantity is Quantity.STRAIN else FieldSampler(result, quantity)
    )
    return chunk, sampler.at(result.steps[step])(chunk).transpose(1, 2, 0)

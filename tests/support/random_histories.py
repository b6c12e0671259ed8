"""Random, non-monotonic histories on boxes, as MEDCoupling writes them and as plain arrays."""

import numpy as np

from beremin import LIRE_RESU
from tests.support import cells, med_files
from tests.support.literal import History
from tests.support.studies import MATRIX

STEPS, CELLS = 5, 6


def random_result(path, seed):
    """A result, and its `History`. Its rule has three points of unequal weights."""
    generator, shape = np.random.default_rng(seed), (STEPS, CELLS, 3)
    sides = generator.uniform(0.5, 1.5, (CELLS, 1, 3))
    corners = cells.straight_nodes("HEXA8")
    model = cells.Model("HEXA8", corners * sides + 2 * np.arange(CELLS)[:, None, None])
    shares = np.array([0.2, 0.3, 0.5])
    rule = (2 * corners - 1, [(-0.5, 0, 0), (0, 0.5, 0), (0.3, 0, 0.4)], 8 * shares)
    stress = generator.normal(0, 500, (*shape, 6)) + np.array([900, 700, 500, 0, 0, 0])
    stress[:, 0] -= np.array([1500, 1500, 1500, 0, 0, 0])
    plastic = np.cumsum(generator.uniform(0, 0.02, shape) * (generator.random(shape) < 0.5), axis=0)
    strain, temperature = generator.normal(0, 0.1, (*shape, 6)), generator.uniform(-150, -50, shape)
    mesh = med_files.mesh_of(model)
    fields = [
        med_files.field_of(mesh, f"RESU____{name}", values[step], components, step + 1, rule=rule)
        for step in range(STEPS)
        for name, values, components in (
            ("SIEF_ELGA", stress, med_files.STRESSES),
            ("VARI_ELGA", plastic, ["V1"]),
            ("EPSG_ELGA", strain, [name.replace("SI", "EP") for name in med_files.STRESSES]),
            ("VARC_ELGA", temperature, ["TEMP"]),
        )
    ]
    med_files.write(path, mesh, fields, {"ALL": range(CELLS)})
    volumes = sides.prod(axis=2) * shares
    times = np.arange(1.0, STEPS + 1)
    history = History(
        times, volumes, stress[..., MATRIX], plastic, strain[..., MATRIX], temperature
    )
    return LIRE_RESU(FICHIER=path), history

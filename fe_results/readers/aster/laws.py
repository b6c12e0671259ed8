"""The names of the internal variables, which depend on each cell's law."""

from typing import Any

import numpy as np

from catalogs.arrays import Indices
from fe_results.readers.aster.values import first_component_by_zone


def named_variables(behaviour: Any, cell_count: int) -> tuple[tuple[str, ...], Indices] | None:
    """Every name, and its place in each cell's VARI_ELGA as (names, cells): -1 if it has none.

    `behaviour` is a result's COMPORTEMENT. There is no answer if a law does not name its own.
    """
    from code_aster.Behaviours import catalc

    found = first_component_by_zone(behaviour, cell_count)
    if found is None:
        return None
    laws, zone_of_cell = found
    try:
        by_zone = [list(catalc.get(law.strip()).nom_vari or ()) for law in laws]
    except KeyError:
        return None
    present = [by_zone[zone] for zone in np.unique(zone_of_cell)]
    if not all(present):
        return None
    names = tuple(dict.fromkeys(name for own in present for name in own if name != "VIDE"))
    places = [[own.index(name) if name in own else -1 for own in by_zone] for name in names]
    return (names, np.array(places)[:, zone_of_cell]) if names else None

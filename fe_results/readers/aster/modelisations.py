"""What the elements of a Code_Aster model stand for."""

import re
from functools import cache
from typing import Any

import numpy as np

from catalogs.arrays import Indices
from catalogs.errors import BereminError, listing
from fe_results.source import Modelling

_CONTINUUM = re.compile(r"(3D|AXIS|D_PLAN|C_PLAN)(_\w+)?")
_NO_SOLID = re.compile(r"FOURIER|JOINT|INTERFACE|JHMS|FLUI|ABSO|FAISCEAU|HHO")


def modelling_of(name: str) -> Modelling | None:
    """For a MODELISATION such as AXIS_SI. Shells, beams, joints and fluids have none."""
    found = _CONTINUUM.fullmatch(name)
    return Modelling(found[1]) if found and not _NO_SOLID.search(name) else None


@cache
def _modelisation_by_element() -> dict[int, str]:
    """From the running solver's own tables. An element that several share has the plainest."""
    import aster

    names = [
        name.strip().partition("#")[0] for name in aster.getvectjev("&CATA.MECANIQUE    .MODL")
    ]
    # Each list has an element for each type of cell, then two dimensions.
    elements = aster.getcolljev("&CATA.MECANIQUE")
    ranked = sorted(
        enumerate(names, start=1), key=lambda one: (not modelling_of(one[1]), len(one[1]))
    )
    return {one: name for number, name in reversed(ranked) for one in elements[number][:-2] if one}


def is_solid(finite_element: int) -> bool:
    """Whether a finite element, by Code_Aster's number for it, belongs to a solid."""
    return modelling_of(_modelisation_by_element().get(finite_element, "")) is not None


def element_types(model: Any) -> Indices:
    """Code_Aster's number for the finite element on each cell; 0 where there is none."""
    return np.array(model.getFiniteElementDescriptor().sdj.TYFE.get())


def modelling_in(model: Any, zone: Indices | None) -> Modelling | None:
    """That of some cells, by Code_Aster's index. With no zone, that of all solids if they agree."""
    if not model.isMechanical():
        return None
    if model.isXfem():
        cause = "the model has X-FEM elements, whose points belong to sub-cells."
        raise BereminError(cause, "Mesh the crack.")
    types, known = element_types(model), _modelisation_by_element()
    # The edges of solids are the same elements in D_PLAN and in C_PLAN, and so tell nothing.
    dimensions = np.array(model.getMesh().getMedCellsTypes()) // 100
    skins = [
        one for one in np.unique(types[dimensions < dimensions.max()]).tolist() if is_solid(one)
    ]
    present = np.setdiff1d(types if zone is None else types[zone], skins).tolist()
    names = sorted({known.get(one, "another") for one in present if one})
    kinds = {modelling_of(name) for name in names}
    if zone is None:
        kinds.discard(None)
    elif len(kinds) > 1:
        raise BereminError(
            f"the zone mixes the modelisations {listing(names)}, whose volumes do not add up.",
            "Name solid cells of one modelisation with GROUP_MA, and give a command to each.",
        )
    elif kinds == {None}:
        raise BereminError(
            f"the zone is modelled in {listing(names)}, which is no solid.",
            "Name cells in 3D, AXIS, D_PLAN or C_PLAN.",
        )
    return kinds.pop() if len(kinds) == 1 else None

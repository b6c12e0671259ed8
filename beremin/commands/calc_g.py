"""CALC_G."""

import numpy as np

from beremin.commands.arguments import function_of, steps_of, temperatures_of
from beremin.commands.registry import command
from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.concepts.selection import StepSelection
from catalogs.concepts.table import Table
from catalogs.grammar.keywords import Keywords
from fe_results.geometry.front import Front, front_of, tip_at
from fe_results.instants import picked_steps
from fe_results.naming.quantities import Quantity
from fe_results.source import Step


@command
def CALC_G(keywords: Keywords) -> Table:
    from global_approach.domain.elastic import Elasticity
    from global_approach.domain.operator import DomainRequest, energy_table
    from global_approach.domain.ring import Ring
    from global_approach.domain.thermal_strain import Expansion

    result = keywords["RESULTAT"]
    _check_result(keywords)
    ring = Ring(keywords["R_INF"], keywords["R_SUP"]) if "R_SUP" in keywords else None
    if ring and ring.inner >= ring.outer:
        raise keywords.error("R_INF", "it is not under R_SUP.", "Exchange them.")
    normal = _vector(keywords, "NORMALE", result.mesh.dimension)
    if not normal.any():
        raise keywords.error(
            "NORMALE", "it has no length.", "Give the normal to the crack's plane."
        )
    pressure = function_of(keywords, "PRES", "INST")
    young, initial = function_of(keywords, "E", "TEMP"), _initial_step(keywords)
    if result.own_load or initial:
        keywords.setdefault("DEFORMATION", "PETIT" if initial else "GRAND")
    expansion, coefficient = None, function_of(keywords, "ALPHA", "TEMP")
    if isinstance(coefficient, Function):
        if "TEMP_DEF_ALPHA" not in keywords:
            cause = "a function is the secant coefficient from some temperature, and none is given."
            raise keywords.error("ALPHA", cause, "Add TEMP_DEF_ALPHA.")
        expansion = Expansion(coefficient, keywords["TEMP_DEF_ALPHA"])
    elif coefficient:
        expansion = Expansion(Function.constant(coefficient), keywords.get("TEMP_DEF_ALPHA", 0.0))
    request = DomainRequest(
        result,
        picked_steps(result, steps_of(keywords)),
        _front(keywords["FOND_FISS"], keywords),
        normal / np.linalg.norm(normal),
        is_half=keywords["SYME"] == "OUI",
        ring=ring,
        is_large=keywords["DEFORMATION"] == "GRAND" if "DEFORMATION" in keywords else None,
        expansion=expansion,
        has_expansion="ALPHA" in keywords,
        temperatures=temperatures_of(keywords),
        pressure=Function.constant(pressure) if isinstance(pressure, float) else pressure,
        elasticity=Elasticity(young, keywords["NU"]) if young else None,
        initial=initial,
    )
    with keywords.place.holding("FOND_FISS", "NORMALE", "SYME", "R_INF", "R_SUP"):
        table = energy_table(request)
    # The report lists them among the defaults.
    keywords.setdefault("R_INF", table.ring.inner)
    keywords.setdefault("R_SUP", table.ring.outer)
    keywords.setdefault("DEFORMATION", "GRAND" if table.is_large else "PETIT")
    return table


def _initial_step(keywords: Keywords) -> Step | None:
    """That of ETAT_INIT: by default, the first."""
    if (block := keywords.get("ETAT_INIT")) is None:
        return None
    wanted = (
        StepSelection([block["INST"]], place=block.place / "INST")
        if "INST" in block
        else StepSelection()
    )
    return picked_steps(keywords["RESULTAT"], wanted)[0]


def _check_result(keywords: Keywords) -> None:
    result = keywords["RESULTAT"]
    if result.mesh.is_cloud:
        cause = f"{result.label} is integration points with no mesh, and J needs gradients."
        raise keywords.error(
            "RESULTAT", cause, "Read a file that has the mesh and the displacement."
        )
    with keywords.about("RESULTAT"):
        result.need(Quantity.STRESS)
        result.need(Quantity.DISPLACEMENT, "J needs it.")
    if result.model is None:
        cause = f"{result.label} mixes modelisations."
        raise keywords.error("RESULTAT", cause, "Give a result whose solid cells have only one.")


def _front(block: Keywords, keywords: Keywords) -> Front:
    mesh = keywords["RESULTAT"].mesh
    if "GROUP_NO" in block:
        with block.about("GROUP_NO"):
            return front_of(mesh, block["GROUP_NO"])
    if mesh.dimension == 3:
        raise block.error("POINT", "in 3D a front is a line.", "Name its nodes with GROUP_NO.")
    return tip_at(_vector(block, "POINT", 2))


def _vector(block: Keywords, name: str, dimension: int) -> Floats:
    """A 2D model takes a third coordinate, if it is 0."""
    values = np.array(block[name])
    if not dimension <= len(values) <= 3 or values[dimension:].any():
        cause = f"this is no vector of a {dimension}D model."
        raise block.error(name, cause, f"Give its {dimension} coordinates.")
    return values[:dimension]

"""A nodal field's history at some nodes, for RECU_FONCTION."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import LARGEST_VALUE, Floats, Indices
from catalogs.errors import BereminError
from catalogs.journal import warn
from fe_results.components import column_named
from fe_results.mesh import Mesh
from fe_results.quantities import Quantity, field_named, plain_name
from fe_results.result import Result
from fe_results.source import Location

_NODAL = {quantity.value: quantity for quantity in (Quantity.DISPLACEMENT, Quantity.TEMPERATURE)}


def node_at(mesh: Mesh, point: Sequence[float]) -> Indices:
    """The node nearest to a point."""
    if not (mesh.dimension <= len(point) <= 3):
        raise BereminError(f"a point has {mesh.dimension} coordinates here.", "Give them all.")
    distances = np.linalg.norm(mesh.points.T - point[: mesh.dimension], axis=1)
    node = distances.argmin()
    cause = f"no node lies at {list(point)}: the nearest is at {mesh.points[:, node].tolist()}."
    if distances[node] > 0.02 * mesh.extent:
        raise BereminError(cause, "Give a node's coordinates in the undeformed mesh, in its unit.")
    if distances[node] > 1e-5 * mesh.extent:
        warn("nearest node", f"{cause} That one is used.")
    return np.array([node])


def nodal_history(result: Result, name: str, component: str, nodes: Indices) -> Floats:
    """One component at some nodes, as (steps, nodes)."""
    quantity = _NODAL.get(name.upper())
    picked = result.need(quantity) if quantity else None
    field = picked.field if picked else field_named(result.source, _file_name(result, name))
    if field.location is not Location.NODES:
        raise BereminError(f"{field.name} lies at {field.location}.", "Name a nodal field.")
    usual = ("DX", "DY", "DZ") if quantity is Quantity.DISPLACEMENT else ("TEMP",)
    if picked and component.upper() in usual[: len(picked.columns)]:
        column = picked.columns[usual.index(component.upper())][0]
    else:
        column = column_named(field, component)
    history = np.full((len(result.steps), len(nodes)), np.nan)
    for values, step in zip(history, result.steps, strict=True):
        if field.has_step(step.index):
            values[:] = field.load(step.index, [column])[0](slice(None))[0, nodes, 0]
        if not (np.abs(values) < LARGEST_VALUE).all():
            raise BereminError(
                f"{field.name} is missing or NaN at one of these nodes at instant {step.time:g}.",
                "Have the solver write it there at every step.",
            )
    return history


def _file_name(result: Result, name: str) -> str:
    """Abaqus and CalculiX call the reactions RF."""
    has_reactions = any(plain_name(field) == "rf" for field in result.source.fields)
    return "RF" if has_reactions and name.upper() == "REAC_NODA" else name

"""Histories for RECU_FONCTION: a nodal field at some nodes, or a global variable."""

import re
from collections.abc import Sequence

import numpy as np

from catalogs.arrays import LARGEST_VALUE, Floats, Indices
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, suggest
from catalogs.journal import warn
from fe_results.fields.values import NotFinite, what_is_wrong
from fe_results.geometry.mesh import Mesh
from fe_results.naming.components import column_named, scalar_columns
from fe_results.naming.quantities import Quantity, field_named, plain_name
from fe_results.result import Result
from fe_results.source import Curve, Field, Forces, Location, Modelling, Step, total_of

_NODAL = {quantity.value: quantity for quantity in (Quantity.DISPLACEMENT, Quantity.TEMPERATURE)}


_WRITE_IT = "Have the solver write it there at every step."
_FORCE = re.compile(r"^(rf\d?\b|reac|forc)|force|reaction")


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
        warn(Kind.NEAREST_NODE, f"{cause} That one is used.")
    return np.array([node])


def sum_over_nodes(
    result: Result, name: str, component: str, nodes: Indices, group: str = ""
) -> Floats:
    """One component's sum over some nodes at each step, or the solver's total of their `group`."""
    total = result.source.curves.get(total_of(_file_name(result, name), group))
    _tell_if_force(result, name)
    try:
        return nodal_history(result, name, component, nodes).sum(axis=1)
    except BereminError:
        if total is None:
            raise
    return _curve_values(result, name, total, component)[1]


def global_history(result: Result, name: str, component: str | None) -> tuple[Floats, Floats]:
    """The instants and the values of a variable that belongs to no node."""
    curves = result.source.curves
    found = curves.get(name) or next((curves[n] for n in curves if n.lower() == name.lower()), None)
    if found is None:
        cure = "For a nodal field, add NOM_CMP, and GROUP_NO or POINT."
        cure = f"{suggest(name, curves, 'global variables')} {cure}" if curves else cure
        raise BereminError(f"{result.source.label} has no global variable {name}.", cure)
    _tell_if_force(result, name)
    return _curve_values(result, name, found, component)


def _curve_values(
    result: Result, name: str, curve: Curve, component: str | None
) -> tuple[Floats, Floats]:
    as_field = Field(name, Location.NODES, curve.components, lambda *_: ())
    ((column,),) = scalar_columns(as_field, [component] if component else [])
    times, values = curve.times, curve.read()[:, column]
    if times is None:
        times, values = result.rising_times(), values[[step.index for step in result.steps]]
        for step, value in zip(result.steps, values[:, None], strict=True):
            _require_finite(result, name, value, step)
    elif (wrong := ~(np.abs(values) < LARGEST_VALUE)).any():
        cause = f"{name} {what_is_wrong(values[wrong][0])} at instant {times[wrong][0]:g}."
        raise BereminError(cause, _WRITE_IT)
    return times, values


def _require_finite(result: Result, name: str, values: Floats, step: Step, where: str = "") -> None:
    if (wrong := values[~(np.abs(values) < LARGEST_VALUE)]).size:
        cause = f"{name} {what_is_wrong(wrong[0])}{where} at instant {step.time:g}."
        raise NotFinite(cause, _WRITE_IT, result.source, step)


def is_force(name: str) -> bool:
    """Whether a field's name is that of a reaction or of a nodal force."""
    return bool(_FORCE.search(name.lower()))


def _tell_if_force(result: Result, name: str) -> None:
    if is_force(name):
        result.note(f"the force {name} is {_meaning_of_forces(result)}")


def _meaning_of_forces(result: Result) -> str:
    axisymmetric = result.model is Modelling.AXISYMMETRIC
    if result.mesh.is_cloud:
        return "as it was exported"
    if result.model is Modelling.SOLID:
        return "whole, on the part that is meshed"
    if result.source.forces is Forces.WHOLE:
        extent = "the full revolution" if axisymmetric else "the thickness given to the solver"
        return f"whole, on {extent}"
    partial = "per radian" if axisymmetric else "per unit thickness"
    if result.source.forces is Forces.PER_RADIAN_OR_THICKNESS:
        return partial
    return f"as the solver wrote it: the file does not say whether it is {partial} or whole"


def nodal_history(result: Result, name: str, component: str, nodes: Indices) -> Floats:
    """One component at some nodes, as (steps, nodes)."""
    quantity = _NODAL.get(name.upper())
    picked = result.need(quantity) if quantity else None
    field = picked.field if picked else field_named(result.source, _file_name(result, name))
    if field.defect:
        raise BereminError(field.defect.cause, field.defect.cure)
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
            with result.source.lock:
                values[:] = field.load(step.index, [column])[0](slice(None))[0, nodes, 0]
        _require_finite(result, field.name, values, step, " at one of these nodes")
    return history


def _file_name(result: Result, name: str) -> str:
    """Abaqus, CalculiX and Ansys call the reactions RF."""
    names = [
        *map(plain_name, result.source.fields),
        *(n.lower().split()[0] for n in result.source.curves if n.strip()),
    ]
    return "RF" if "rf" in names and name.upper() in ("REAC_NODA", "RF") else name

"""The object that `meshio.read` makes of a MED file: all its steps, and no Gauss positions."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from catalogs.errors import BereminError, listing, suggest
from catalogs.journal import log
from fe_results.geometry.mesh import Mesh
from fe_results.readers.grids.cells import VTK_ELEMENTS
from fe_results.readers.med.aster_rules import standard_rule
from fe_results.readers.med.reader import split_name
from fe_results.readers.meshio.faults import med_values
from fe_results.source import ASTER_ORDER, Field, Location, Patch, Rows, Source, Step, rows_of

_AT_STEP = re.compile(r"(.*)\[\d+\] - (\S+)")
_TYPICAL_COMPONENT = {"TEMP": "TEMP", "DEPL": "DX", "VARI": "V1", "SIEF": "SIXX", "SIGM": "SIXX"}

# By instant, None for a field of one step: a field's values, for the nodes or for each block.
History = dict[float | None, list[Any]]


def with_med_fields(source: Source, mesh: Any, result_name: str | None) -> Source:
    """The source, with the steps and fields that meshio packed into the names of its arrays."""
    nodal = _histories({name: [values] for name, values in mesh.point_data.items()})
    on_cells = _histories(mesh.cell_data)
    components = _match_components(mesh.field_data["med:nom"], nodal, on_cells)
    results = sorted({split_name(name)[0] for name in components} - {""})
    if result_name and result_name not in results:
        raise BereminError(
            f"no result is named {result_name}.", suggest(result_name, results, "results")
        )
    if not result_name and len(results) > 1:
        raise BereminError(
            f"the mesh holds the results {listing(results)}.", "Choose one with NOM_RESU."
        )
    histories = {
        name: history
        for name, history in (nodal | on_cells).items()
        if not result_name or split_name(name)[0] in (result_name, "")
    }
    times = list(dict.fromkeys(t for h in histories.values() for t in h if t is not None))
    instants: Sequence[float | None] = sorted(times) or [None]
    names = [
        VTK_ELEMENTS[block.type].name if block.type in VTK_ELEMENTS else "" for block in mesh.cells
    ]
    order = [names.index(block.element.name) for block in source.mesh.blocks]
    fields = []
    for name, history in histories.items():
        by_step = {
            index: history[time] if name in nodal else [history[time][i] for i in order]
            for index, time in enumerate(instants)
            if time in history
        }
        if by_step:
            fields.append(_field(source.mesh, name, components[name], by_step, name in nodal))
    log.info("meshio has rounded the instants of the MED file to six digits")
    steps = [Step(index, index, time or 0.0) for index, time in enumerate(instants)]
    return replace(source, steps=steps, fields=fields, timed=bool(times))


def _histories(arrays: dict[str, list[Any]]) -> dict[str, History]:
    histories: dict[str, History] = {}
    for name, values in arrays.items():
        found = _AT_STEP.fullmatch(name)
        time = float(found[2]) if found else None
        history = histories.setdefault(found[1] if found else name, {})
        if time in history:
            raise BereminError(
                f"meshio has rounded two instants to {time:g}.", "Read the MED file with FICHIER."
            )
        history[time] = values
    return {name: h for name, h in histories.items() if name not in ("cell_tags", "point_tags")}


def _match_components(
    listed: Sequence[list[str]], *kinds: dict[str, History]
) -> dict[str, tuple[str, ...]]:
    """meshio lists the fields' components in one list, and the fields themselves in two."""
    queues = [[(name, _width(history)) for name, history in kind.items()] for kind in kinds]
    matched = {name: ("",) * width for queue in queues for name, width in queue}
    for names in listed:
        fitting = [queue for queue in queues if queue and len(names) in (0, queue[0][1])]
        typical = [
            q for q in fitting if _TYPICAL_COMPONENT.get(split_name(q[0][0])[1][:4]) in names
        ]
        if fitting:
            name, _ = min(typical or fitting).pop(0)
            matched[name] = tuple(names) or matched[name]
    return matched


def _width(history: History) -> int:
    values = next(v for blocks in history.values() for v in blocks if np.ndim(v))
    return values.shape[-1] if values.ndim > 1 else 1


def _field(
    mesh: Mesh, name: str, components: tuple[str, ...], by_step: dict[int, list[Any]], nodal: bool
) -> Field:
    def load(index: int, columns: Sequence[int]) -> list[Rows]:
        blocks = (values for values in by_step[index] if np.ndim(values))
        return [
            rows_of(med_values(v) if v.ndim == 3 else v.reshape(len(v), 1, -1), columns)
            for v in blocks
        ]

    field = Field(name, Location.NODES, components, load, steps=by_step, order=ASTER_ORDER)
    field.alias = split_name(name)[1]
    if nodal:
        return field
    field.location, patches = Location.CELLS, []
    for index, (block, values) in enumerate(zip(mesh.blocks, by_step[max(by_step)], strict=True)):
        element, rule = block.element, None
        count = values.shape[1] if np.ndim(values) == 3 else 1
        if count > 1 and "_ELNO" in name:
            field.location = Location.NODES_OF_CELLS
        elif count > 1:
            field.location, rule = Location.GAUSS_POINTS, standard_rule(element, count)
            if rule is None or (count == len(element.nodes) and "_ELGA" not in name):
                field.defect = BereminError(
                    f"meshio dropped the places of {name}'s {count} values in a {element.name}.",
                    "Read the MED file with FICHIER.",
                )
            else:
                log.info(
                    "%s: Code_Aster's standard %d-point rule is taken on %s",
                    name,
                    count,
                    element.name,
                )
        patches += [Patch(index, None, rule)] if np.ndim(values) else []
    field.patches = patches
    return field

"""A specimen's model as a deck for CalculiX. It holds numbers, and no text of the user's."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from fe_results.source import Modelling
from global_approach.specimens.material import Steel
from global_approach.specimens.models import Imposed, SpecimenModel

# Reduced integration, since fully integrated cells lock under plastic flow.
_ELEMENTS = {
    Modelling.PLANE_STRAIN: "CPE8R",
    Modelling.AXISYMMETRIC: "CAX8R",
    Modelling.SOLID: "C3D20R",
}
# A sound run takes a few hundred at most. One that crawls is ended.
_MOST_INCREMENTS = 1000


def deck_of(model: SpecimenModel, steel: Steel, steps: int) -> str:
    """The deck of its first `steps`."""
    parts = (_mesh(model), _material(steel), _history(model, steps))
    return "".join(f"{line}\n" for part in parts for line in part)


def _lines(values: Iterable[float], width: int = 15) -> Iterator[str]:
    """CalculiX reads 16 values a line, and 20 characters a value."""
    texts = (str(v) if isinstance(v, int | np.integer) else f"{v:.12g}" for v in values)
    while line := ", ".join(islice(texts, width)):
        yield line


def _mesh(model: SpecimenModel) -> Iterator[str]:
    grid = model.grid
    yield "** A standard specimen, meshed by beremin. Run it with: ccx specimen"
    yield "*NODE, NSET=NALL"
    for number, point in enumerate(grid.points, start=1):
        yield from _lines([number, *point])
    yield f"*ELEMENT, TYPE={_ELEMENTS[model.modelling]}, ELSET=EALL"
    for number, nodes in enumerate(grid.cells + 1, start=1):
        yield ",\n".join(_lines([number, *nodes]))

    for number, imposed in enumerate(model.imposed, start=len(grid.points) + 1):
        if imposed.shares is not None:
            yield from _mean_of(imposed, number)
        for node, leader in imposed.followers:
            yield from ("*EQUATION", "2")
            yield from _lines([node + 1, imposed.axis + 1, 1, leader + 1, imposed.axis + 1, -1])

    own = {"GAUGE": np.array([model.gauge]), "LOADED": model.imposed[-1].nodes}
    for name, nodes in {**model.groups, **own}.items():
        yield f"*NSET, NSET={name}"
        yield from _lines(nodes + 1)


def _mean_of(imposed: Imposed, driver: int) -> Iterator[str]:
    """A further node, whose displacement is the mean of some others'."""
    assert imposed.shares is not None
    yield from ("*NODE", f"{driver}, 0, 0, 0", "*EQUATION", str(len(imposed.nodes) + 1))
    # The first term is the one that is eliminated.
    for index in np.argsort(-np.abs(imposed.shares), kind="stable"):
        yield from _lines([imposed.nodes[index] + 1, imposed.axis + 1, imposed.shares[index]])
    yield f"{driver}, {imposed.axis + 1}, -1"


def _material(steel: Steel) -> Iterator[str]:
    yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC", *_lines([steel.young, steel.poisson]))
    yield "*PLASTIC"
    yield from _lines(np.column_stack([steel.stresses, steel.strains]).ravel(), 2)
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"


def _loads(model: SpecimenModel, amplitude: float) -> Iterator[str]:
    yield "*BOUNDARY"
    for driver, imposed in enumerate(model.imposed, start=len(model.grid.points) + 1):
        numbers = imposed.nodes + 1 if imposed.shares is None else np.array([driver])
        values = np.broadcast_to(imposed.values, len(numbers)) * amplitude
        values = values + imposed.start if np.any(imposed.start) else values
        for number, value in zip(numbers, values, strict=True):
            yield from _lines([number, imposed.axis + 1, imposed.axis + 1, value])
    if model.forces is not None:
        yield "*CLOAD"
        for node, axis in np.argwhere(model.forces):
            yield from _lines([node + 1, axis + 1, model.forces[node, axis] * amplitude])


def _history(model: SpecimenModel, steps: int) -> Iterator[str]:
    # Time goes as the displacement. CalculiX starts an increment at the last one's speed, and would
    # put a change of speed on one node of a spread load, which then yields and diverges.
    instants = model.amplitudes[:steps] / model.amplitudes[0]
    yield from ("*TIME POINTS, NAME=STEPS", *_lines(instants, 4))
    if any(np.any(one.start) for one in model.imposed):
        yield from ("*STEP, NLGEOM", "*STATIC", *_loads(model, 0), "*END STEP")
    yield from (f"*STEP, NLGEOM, INC={_MOST_INCREMENTS}", "*STATIC")
    longest = np.clip(model.longest_increment / model.amplitudes[0], 1, instants[-1])
    yield from _lines([1, instants[-1], 0.001, longest])
    # The tolerance is a share of the mean force, and the forces at a tip are far below that.
    yield from ("*CONTROLS, PARAMETERS=FIELD", "1e-5, 0.01, , , 1e-4")
    yield from _loads(model, model.amplitudes[steps - 1])
    # The record comes last, so that once it is printed, its step is whole.
    yield from ("*EL PRINT, ELSET=EALL, GLOBAL=YES, TIME POINTS=STEPS", "S, PEEQ")
    yield from ("*NODE PRINT, NSET=NALL, GLOBAL=YES, TIME POINTS=STEPS", "U")
    yield from ("*NODE PRINT, NSET=LOADED, TOTALS=ONLY, TIME POINTS=STEPS", "RF")
    yield "*END STEP"

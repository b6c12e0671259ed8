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


def deck_of(model: SpecimenModel, steel: Steel, steps: int) -> str:
    """The deck of its first `steps`, which end at the instants 1, 2, 3..."""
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


def _history(model: SpecimenModel, steps: int) -> Iterator[str]:
    yield "*AMPLITUDE, NAME=RAMP"
    for instant, amplitude in enumerate([0, *model.amplitudes[:steps]]):
        yield from _lines([instant, amplitude])
    yield from ("*TIME POINTS, NAME=STEPS, GENERATE", f"1, {steps}, 1")
    yield from ("*STEP, NLGEOM, INC=2000", "*STATIC", f"1, {steps}, 0.001, 1")
    # The tolerance is a share of the mean force, and the forces at a tip are far below that.
    yield from ("*CONTROLS, PARAMETERS=FIELD", "1e-5, 0.01, , , 1e-4")
    yield "*BOUNDARY, AMPLITUDE=RAMP"
    for driver, imposed in enumerate(model.imposed, start=len(model.grid.points) + 1):
        numbers = imposed.nodes + 1 if imposed.shares is None else np.array([driver])
        for number, value in zip(
            numbers, np.broadcast_to(imposed.values, len(numbers)), strict=True
        ):
            yield from _lines([number, imposed.axis + 1, imposed.axis + 1, value])
    # The record comes last, so that once it is printed, its step is whole.
    yield from ("*EL PRINT, ELSET=EALL, GLOBAL=YES, TIME POINTS=STEPS", "S, PEEQ")
    yield from ("*NODE PRINT, NSET=NALL, GLOBAL=YES, TIME POINTS=STEPS", "U")
    yield from ("*NODE PRINT, NSET=LOADED, TOTALS=ONLY, TIME POINTS=STEPS", "RF")
    yield "*END STEP"

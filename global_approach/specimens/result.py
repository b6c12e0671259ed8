"""A solved specimen as a result, which knows its load."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from fe_results.readers import read_one
from fe_results.result import OwnLoad, Result
from fe_results.source import Curve, Field, Location, Modelling, Patch, Source
from global_approach.specimens.cache import Solution
from global_approach.specimens.kinds.base import Loading, Specimen
from global_approach.specimens.models import SpecimenModel
from global_approach.specimens.root import share_beyond_strain, tip_openings, with_linear_pressure
from global_approach.specimens.solver import JOB, Listing

# Under this J/σyρ, a blunt tip understates Beremin's risk by a quarter or more.
_LEAST_LOAD = 4


@dataclass(frozen=True)
class SpecimenRequest:
    """The keywords of SIMU_EPROUVETTE. Its solution is kept in `folder`."""

    specimen: Specimen
    loading: Loading
    temperature: float | None
    folder: Path


def read_solution(folder: Path) -> Source:
    """The solver's own file, with its pressure freed of noise, and the instants 1, 2, 3..."""
    source = read_one(folder / f"{JOB}.dat")
    source.steps = [replace(step, time=float(rank)) for rank, step in enumerate(source.steps, 1)]
    stress, plastic_strain, *others = source.fields
    source.fields = [with_linear_pressure(stress, plastic_strain), plastic_strain, *others]
    return source


class SpecimenResult(Result):
    """What SIMU_EPROUVETTE produces. Its global variables are CHARGE, FORCE, OUVERTURE and CTOD."""

    def __init__(self, request: SpecimenRequest, model: SpecimenModel, solution: Solution) -> None:
        specimen, steel, folder = request.specimen, request.loading.steel, solution.folder
        self.request, self.radius, self.solver = request, solution.radius, solution.solver
        self.is_cracked, self.multiplier = specimen.is_cracked, model.multiplier
        self._folder, source = folder, read_solution(folder)
        record = model.record(Listing(folder / f"{JOB}.dat", model.gauge).printed())
        curves: dict[str, Callable[[], Floats]] = {"CHARGE": partial(model.load, record)}
        if model.has_record:
            curves |= {"FORCE": lambda: record.forces, "OUVERTURE": lambda: record.openings}
        if self.is_cracked:
            curves["CTOD"] = cache(partial(tip_openings, source, self.radius))
        source.curves = {n: Curve((n,), partial(_as_column, own)) for n, own in curves.items()}
        source.label, source.forces = f"the {specimen.name} specimen", None
        source.mesh.name = specimen.name
        if request.temperature is not None:
            source.fields = [*source.fields, _uniform(request.temperature, source.mesh.cell_count)]
        super().__init__(source)
        self._curves = curves
        load = self.load_curve("CHARGE")
        self.own_load = OwnLoad(
            load,
            model.multiplier,
            tip_load=steel.yield_stress * self.radius * self.is_cracked,
            size=specimen.size(self.mesh.extent),
            thickness=specimen.front_length,
            ligament_load=(specimen.deep_ligament or 0) * steel.yield_stress or None,
            j_integrals=specimen.j_at(steel, np.array(load.ordinates)),
            last_strain=steel.last_given_strain,
            prolonged_share=cache(partial(share_beyond_strain, self, steel.last_given_strain)),
        )
        self.brings = {"CHARGE": load}
        if request.temperature is not None:
            self.brings = {**self.brings, "TEMPE": request.temperature}

    def load_curve(self, name: str) -> Function:
        """One of its global variables, against INST."""
        curve = Function("INST", tuple(self.times.tolist()), tuple(self._curves[name]().tolist()))
        curve.name = curve.title = self.request.specimen.load_name if name == "CHARGE" else name
        return curve

    def describe(self) -> Iterator[tuple[str, str]]:
        own, steel = self.own_load, self.request.loading.steel
        assert own
        yield "specimen", str(self.request.specimen)
        yield "steel", f"E = {steel.young:g}, ν = {steel.poisson:g}, σy = {steel.yield_stress:g}"
        if self.is_cracked:
            yield (
                "tip",
                f"radius {self.radius:.3g}, for {own.curve.name} from "
                f"{own.least_load(_LEAST_LOAD):.3g} to "
                f"{own.curve.ordinates[-1]:.4g}",
            )
        yield "solver", f"CalculiX {self.solver}, in large strain"
        yield "COEF_MULT", f"{own.multiplier:.6g}"
        yield from super().describe()

    def silent_copy(self, model: Modelling | None) -> Result:
        """Equilibrium is tried on the stress as it was solved, noise and all."""
        return Result(read_one(self._folder / f"{JOB}.dat")).silent_copy(model)


def _as_column(values: Callable[[], Floats]) -> Floats:
    return values()[:, None]


def _uniform(temperature: float, cells: int) -> Field:
    values: Floats = np.full((1, cells, 1), temperature)
    return Field(
        "TEMP", Location.CELLS, ("TEMP",), lambda *_: [lambda rows: values[:, rows]], [Patch(0)]
    )

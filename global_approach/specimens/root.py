"""What plastic flow does to reduced quadratic cells: noise in the pressure, then distortion."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from catalogs.arrays import Floats
from fe_results.driver.sweep import split
from fe_results.fields.sampling import FieldSampler
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Field, Location, Rows, Source, Step
from fe_results.tensors import largest_principal, von_mises

# Strained this much, a point is at the blunted surface, where σI stays under twice σeq.
_AT_THE_SURFACE, _HIGHEST_RATIO = 0.5, 2.0
# At a usual m, this share of the risk moves σW by a quarter of a per cent.
_USUAL_MODULUS, _LARGEST_SHARE = 20, 0.05


def with_linear_pressure(stress: Field, plastic_strain: Field) -> Field:
    """The stress with its pressure made linear in each cell that has yielded throughout.

    Plastic flow keeps the volume, and the mesh then barely feels a pressure that alternates in sign
    from one point to the next. Round a shallow crack that noise reaches a tenth of the stress, and
    no finer mesh lessens it. The least-squares plane through a cell's pressures has none of it.
    """
    (patch,) = stress.patches
    assert patch.rule
    planes = np.insert(patch.rule.points, 0, 1, axis=1)
    noise = np.eye(len(planes)) - planes @ np.linalg.pinv(planes)

    def load(index: int, columns: Sequence[int]) -> list[Rows]:
        values: Floats = np.array(stress.load(index, range(len(stress.components)))[0](slice(None)))
        has_yielded = plastic_strain.load(index, [0])[0](slice(None))[0].min(axis=1) > 0
        values[:3] -= values[:3].mean(axis=0) @ noise * has_yielded[:, None]
        return [lambda rows: values[list(columns), rows]]

    return replace(stress, load=load)


def _at_points(result: Result, steps: Sequence[Step]) -> Iterator[tuple[Floats, Floats, Floats]]:
    """For each step: the stress, the plastic strain, and each point's risk at a usual m."""
    chunks = split(result, result.carried)
    volumes = np.concatenate([chunk.volumes.ravel() for chunk in chunks])
    samplers = [FieldSampler(result, one) for one in (Quantity.STRESS, Quantity.PLASTIC_STRAIN)]
    for step in steps:
        stress, (strain,) = (
            np.hstack([values.reshape(len(values), -1) for values in map(one.at(step), chunks)])
            for one in samplers
        )
        opening = largest_principal(stress).clip(0)
        yield stress, strain, (opening / opening.max()) ** _USUAL_MODULUS * volumes


def sound_steps(result: Result) -> int:
    """How many steps come before the root's cells make stresses of their own."""
    for count, (stress, strain, risks) in enumerate(_at_points(result, result.steps)):
        is_triaxial = largest_principal(stress) > _HIGHEST_RATIO * von_mises(stress)
        if risks[(strain > _AT_THE_SURFACE) & is_triaxial].sum() > _LARGEST_SHARE * risks.sum():
            return count
    return len(result.steps)


def share_beyond_strain(result: Result, last_strain: float, step: int) -> float:
    """The share of the risk, at m = 20, that lies where the plastic strain passes `last_strain`."""
    ((_, strain, risks),) = _at_points(result, [result.steps[step]])
    return float(risks[strain > last_strain].sum() / (risks[strain > 0].sum() or 1))


def tip_openings(source: Source, radius: float) -> Floats:
    """The CTOD at each step, in the plane z = 0, less its first value 2ρ.

    It is the opening where two lines from the deformed tip, at 45° to the crack, cut the lips.
    """
    x, y, *z = source.mesh.points
    from_root = np.hypot(x.clip(min=0), y) / radius - 1
    lip = np.flatnonzero((np.abs(from_root) < 1e-4) & (np.abs(z).sum(axis=0) < 1e-4 * radius))
    lip, openings = lip[np.argsort(-x[lip])], []
    (displacement,) = (one for one in source.fields if one.location is Location.NODES)
    for step in source.steps:
        moved = np.reshape(displacement.load(step.index, [0, 1])[0](slice(None)), (2, -1))
        along, height = x[lip] + moved[0, lip], y[lip] + moved[1, lip]
        above = height - (along[0] - along)
        last = np.flatnonzero(above[:-1] > 0)[-1]
        openings.append(np.interp(0, above[[last + 1, last]], height[[last + 1, last]]))
    return 2 * (np.array(openings) - radius)

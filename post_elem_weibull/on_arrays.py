"""Beremin's model for a caller who has plain arrays, and needs no file, material or table."""

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats, checked
from fe_results.tensors import stress_history
from post_elem_weibull import formulas


def stress_envelope(stresses: ArrayLike, plastic_strain: ArrayLike | None = None) -> Floats:
    """The largest principal stress that each point has had so far, as (steps, points).

    `stresses` is (steps, points, 4 or 6), in the order XX, YY, ZZ, XY, XZ, YZ. With the cumulated
    `plastic_strain` as (steps, points), a step counts only at the points where that has grown.

    Parameters
    ----------
    stresses : (steps, points, 4 or 6) the Cauchy stress, in any one unit.
    plastic_strain : (steps, points) the cumulated plastic strain p, as a fraction.

    >>> stresses = [[[900, 0, 0, 0]], [[1500, 0, 0, 0]], [[1200, 0, 0, 0]]]
    >>> stress_envelope(stresses, plastic_strain=[[0], [0.01], [0.02]]).tolist()
    [[0.0], [1500.0], [1500.0]]
    """
    tensors, shape = stress_history(stresses)
    opening = formulas.opening_stress(tensors).reshape(shape)
    if plastic_strain is not None:
        opening *= np.diff(checked("plastic_strain", plastic_strain, shape), axis=0, prepend=0) > 0
    return np.maximum.accumulate(opening)


def weibull_stress(
    stresses: ArrayLike,
    volumes: ArrayLike,
    modulus: float,
    reference_volume: float,
    plastic_strain: ArrayLike | None = None,
) -> Floats:
    """σW = (Σ s^m V/V0)^(1/m) at each step, s being the `stress_envelope` of each point.

    This is Beremin's law (1983). The example has two points under 1000 MPa, each of 8 V0.

    Parameters
    ----------
    stresses : (steps, points, 4 or 6) the Cauchy stress, in any one unit.
    volumes : (points,) in the unit of `reference_volume`, times any factor of symmetry.
    modulus : the Weibull modulus m.
    reference_volume : V0.
    plastic_strain : (steps, points) the cumulated plastic strain p, as a fraction.

    >>> stresses = [[[1000, 0, 0, 0], [0, 1000, 0, 0]]]
    >>> weibull_stress(stresses, [8, 8], modulus=4, reference_volume=1).round().tolist()
    [2000.0]
    """
    envelope = stress_envelope(stresses, plastic_strain)
    checked("modulus and reference_volume", [modulus, reference_volume], positive=True)
    ratios = checked("volumes", volumes, envelope.shape[1:], positive=True) / reference_volume
    log_integrals = formulas.log_sum(formulas.log_risk(envelope, modulus, 1.0), ratios)
    return formulas.weibull_stress(log_integrals, modulus)


def failure_probability(
    weibull_stress: ArrayLike, modulus: float, cleavage_stress: float
) -> Floats:
    """Pf = 1 - exp(-(σW/σu)^m), with all its digits when it is small.

    Parameters
    ----------
    weibull_stress : σW, of any shape.
    modulus : the Weibull modulus m.
    cleavage_stress : σu, in the unit of the stresses.

    >>> failure_probability([2950, 1475], modulus=22, cleavage_stress=2950).round(9).tolist()
    [0.632120559, 2.38e-07]
    """
    checked("modulus and cleavage_stress", [modulus, cleavage_stress], positive=True)
    stresses = checked("weibull_stress", weibull_stress).clip(min=0)
    return formulas.probability(
        formulas.integral(formulas.log_risk(stresses, modulus, cleavage_stress))
    )

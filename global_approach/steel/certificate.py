"""A flow curve from Rp0.2 and Rm alone."""

import numpy as np
from scipy.optimize import brentq

from catalogs.errors import BereminError
from global_approach.specimens.material import Steel
from global_approach.steel.curves import PROOF_STRAIN, STRAINS, FlowCurve


def check_strengths(
    temperature: float, young: float, poisson: float, proof: float, strength: float
) -> None:
    """Refuse an E, an Rp0.2 and an Rm that no steel has together."""
    if not proof <= strength < 5 * proof:
        how = "under" if strength < proof else "over five times"
        cause = f"Rm = {strength:g} is {how} Rp0.2 = {proof:g}, at {temperature:g} °C."
        raise BereminError(cause, "Check that they are not exchanged, and are in one unit.")
    # This refuses an E in another unit.
    Steel(young, poisson, np.zeros(1), np.array([proof]))


def from_strengths(
    temperature: float, young: float, poisson: float, proof: float, strength: float
) -> FlowCurve:
    """σ = Rp0.2·(ε/εy)^n from εy = 0.002 + Rp0.2/E on, and Rp0.2 before.

    n solves Rm/Rp0.2 = (n/εy)^n·exp(-n), so that the steel gives both values back.

    Parameters
    ----------
    young, proof, strength : E, Rp0.2 and Rm, in MPa.
    """
    check_strengths(temperature, young, poisson, proof, strength)
    start = PROOF_STRAIN + proof / young
    exponent = brentq(lambda n: n * (np.log(n / start) - 1) - np.log(strength / proof), start, 2)
    stresses = np.full(len(STRAINS), float(proof))
    # ε = p + σ/E holds σ itself, and each pass gains a factor of about n.
    for _ in range(30):
        stresses = proof * ((STRAINS + stresses / young) / start) ** exponent
    return FlowCurve(
        temperature,
        Steel(young, poisson, np.append(0, STRAINS), np.append(proof, stresses)),
        f"Rp0.2 = {proof:g} and Rm = {strength:g} MPa give a power law of exponent {exponent:.4f}",
        known_up_to=exponent - strength * np.exp(exponent) / young,
    )

"""The risk of a part that is known to have survived a proof load."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.place import Place
from fe_results.instants import steps_at_instants
from fe_results.result import Result


@dataclass(frozen=True)
class Proof:
    """The instant t₀ up to which a part has survived."""

    instant: float
    place: Place

    def step_in(self, result: Result) -> float:
        """t₀ as a fractional step."""
        with self.place.blamed():
            return float(steps_at_instants(result, np.array([self.instant]), ["the proof"])[0])


def beyond_proof(log_risks: Floats, log_risk_survived: Floats) -> Floats:
    """ln(R(t) - R(t₀)), from the logarithms of the two risks; -inf where R(t) is not the larger."""
    with np.errstate(all="ignore"):
        remaining = log_risks + np.log(-np.expm1(log_risk_survived - log_risks))
    return np.where(log_risks > log_risk_survived, remaining, -np.inf)

"""The risk R = Σ (σW/σu)^m of a zone, and what is left of it after a proof load.

Tables, predictions, bands, maps and `sites()` all take it from here. A part that has survived
until t₀ can break only under a higher risk:

    Pf(t) = 1 - exp(-(R(t) - R(t₀)))  after t₀, and 0 before

A step is fractional, σW being linear between steps: 2.5 is half-way from the third to the fourth.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats, Indices
from catalogs.concepts.material import WeibullLaw
from fe_results.driver.model import Arrays, Model
from fe_results.driver.sweep import Frame
from fe_results.instants import between_steps
from post_elem_weibull.cleavage.sites import Sites
from post_elem_weibull.formulas import integral, log_risk, probability
from post_elem_weibull.model import WeibullModel


@dataclass(frozen=True, eq=False)
class RiskHistory:
    """From σW as (..., laws, steps), and each law's m and σu as (..., laws).

    The leading axes, if there are any, hold other sets of parameters. Risks are given as their
    logarithms, which neither overflow nor lose a small value: -inf stands for no risk.
    """

    stresses: Floats
    moduli: Floats
    cleavage_stresses: Floats
    proof_step: float | None = None

    @classmethod
    def of(
        cls, laws: Sequence[WeibullLaw], stresses: ArrayLike, proof_step: float | None
    ) -> "RiskHistory":
        """For the laws' own parameters."""
        moduli, scales = np.transpose([(law.modulus, law.cleavage_stress) for law in laws])
        return cls(np.asarray(stresses), moduli, scales, proof_step)

    def of_set(self, index: int) -> "RiskHistory":
        """That of one set of parameters."""
        own = self.stresses[index], self.moduli[index], self.cleavage_stresses[index]
        return RiskHistory(*own, self.proof_step)

    def by_law(self, steps: Floats) -> Floats:
        """ln (σW/σu)^m as (..., laws, steps), whatever the proof."""
        stresses = between_steps(self.stresses, steps)
        return log_risk(stresses, self.moduli[..., None], self.cleavage_stresses[..., None])

    def whole(self, steps: Floats) -> Floats:
        """ln R as (..., steps), whatever the proof."""
        return np.logaddexp.reduce(self.by_law(steps), axis=-2)

    @cached_property
    def survived(self) -> Floats:
        """ln R(t₀), as (..., 1)."""
        if self.proof_step is None:
            return np.array([-np.inf])
        return self.whole(np.array([self.proof_step]))

    def log_risks(self, steps: Floats) -> Floats:
        """ln(R(t) - R(t₀)) as (..., steps): the risk that is still to be run."""
        whole = self.whole(steps)
        if self.proof_step is None:
            return whole
        with np.errstate(all="ignore"):
            remaining = whole + np.log(-np.expm1(self.survived - whole))
        return np.where((steps > self.proof_step) & (whole > self.survived), remaining, -np.inf)

    def probabilities(self, steps: Floats) -> Floats:
        """Pf, as (..., steps)."""
        return probability(integral(self.log_risks(steps)))

    def proof_fractions(self) -> Floats:
        """For each law, the fraction of its growth in the proof's step that comes before t₀."""
        assert self.proof_step is not None
        steps = np.array([np.floor(self.proof_step), self.proof_step, np.ceil(self.proof_step)])
        logs = self.by_law(steps).T
        with np.errstate(invalid="ignore"):
            before, at, after = np.exp(logs - logs[-1])
            return np.nan_to_num((at - before) / (after - before))


class AfterProof(Model["_Survivor"]):
    """A model whose RISQUE at each site is its own R(t) - R(t₀).

    Where t₀ lies between two steps, a site has by then run the same fraction of that step's growth
    as its zone and its law have, so that the sites add up to the table's risk. `zones` gives the
    cells of each zone, its laws and its history.
    """

    def __init__(
        self,
        model: WeibullModel,
        zones: Sequence[tuple[Indices, Sequence[WeibullLaw], RiskHistory]],
    ) -> None:
        self.result, self.samplers, self.fields = model.result, model.samplers, model.fields
        self._model, self._proof_step = model, zones[0][2].proof_step or 0.0
        self._fractions = np.zeros(model.result.mesh.cell_count)
        for cells, laws, history in zones:
            fractions = dict(zip(laws, history.proof_fractions(), strict=True))
            for region in model.regions:
                self._fractions[cells[region.cells[cells]]] = fractions.get(region.law, 0.0)

    def start(self) -> list["_Survivor"]:
        return [
            _Survivor(one, self._proof_step, self._fractions[one.chunk.cells, None])
            for one in self._model.start()
        ]


class _Survivor:
    """An envelope that remembers the risk of its sites at the proof."""

    def __init__(self, envelope: Sites, proof_step: float, fractions: Floats) -> None:
        self.chunk = envelope.chunk
        self._envelope, self._proof_step, self._fractions = envelope, proof_step, fractions
        self._step = -1
        self._survived: Floats = np.zeros(1)

    def advance(self, frame: Frame) -> None:
        self._envelope.advance(frame)
        self._step += 1
        if abs(self._step - self._proof_step) < 1:
            risks = self._envelope.site_values()["RISQUE"]
            share = 1.0 if self._step <= self._proof_step else self._fractions
            with np.errstate(invalid="ignore"):
                self._survived = self._survived + share * (risks - self._survived)

    def site_values(self) -> Arrays:
        values = self._envelope.site_values()
        with np.errstate(invalid="ignore"):
            remaining = values["RISQUE"] - self._survived
        return values | {"RISQUE": np.where(self._step > self._proof_step, remaining, 0.0)}

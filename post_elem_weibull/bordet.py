"""What POST_BORDET adds to Bordet's law: a critical stress, a yield ratio and a depletion.

σB^m = Σ_steps Σ_sites `bordet_increment` · V/V0        Pf = 1 - exp(-(σB/σu(θ))^m)
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.family import Family
from catalogs.concepts.function import Function
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.errors import BereminError
from fe_results.driver.model import Arrays, Model, SiteField
from fe_results.driver.sweep import Frame, split
from fe_results.fields.plasticity import plastic_strain_sampler
from fe_results.fields.sampling import FieldSampler
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Step
from post_elem_weibull import formulas
from post_elem_weibull.cleavage.bordet import Bordet

RATE = "EPSI"


@dataclass(frozen=True, eq=False)
class BordetParameters:
    """The parameters, and the body's uniform `temperature` θ against time.

    `depletion_strain` is εp0, if the carbides that can crack run out.
    """

    modulus: float
    reference_volume: float
    cleavage_stress: Function
    critical_stress: float
    reference_yield: float
    yield_stress: Function | Family
    depletion_strain: float | None
    temperature: Function

    def cleavage_stress_at(self, time: float) -> float:
        """σu(θ)."""
        return float(_positive("SIGM_REFE", self.cleavage_stress(self.temperature(time)), time))

    def yield_ratio(self, time: float, rates: Floats) -> Floats:
        """q, at sites with some rates of p."""
        law, temperature = self.yield_stress, self.temperature(time)
        if not isinstance(law, Family):
            return _positive("SEUIL_CALC", law(temperature), time) / self.reference_yield
        if not np.isfinite(rates).all():
            raise BereminError(
                f"p grows up to instant {time:g} in no time, so it has no rate for SEUIL_CALC.",
                "Give the steps instants that rise from 0, with LIRE_RESU's LIST_INST.",
            )
        stresses = law(**{"TEMP": temperature, RATE: rates})
        return _positive("SEUIL_CALC", stresses, time) / self.reference_yield


def _positive(keyword: str, values: Floats, time: float) -> Floats:
    if (values <= 0).any():
        cause = f"{keyword} is not positive at the temperature of instant {time:g}."
        raise BereminError(cause, "Add points to that function, and check the temperature's unit.")
    return values


class BordetSums:
    """Follows the sum of the steps' terms at the sites of a chunk.

    The sums are in units of `scale`^m, the largest stress so far, so that none overflows.
    """

    def __init__(self, result: Result, chunk: Chunk, law: BordetParameters) -> None:
        self.chunk, self.scale = chunk, 0.0
        self._law = law
        # The plain law gives σ̄ and Δp. It takes nothing of a material but its corrections.
        self._steps = Bordet(result, chunk, WeibullLaw(1, 1, 1), EnvelopeOptions(), scaled=False)
        self._sums, self._peaks = np.zeros((2, chunk.volumes.size))
        # At the step before. The body is unloaded at instant 0.
        self._time = 0.0
        self._rates: Floats = np.zeros(chunk.volumes.size)

    def advance(self, frame: Frame) -> None:
        """Move on to a step."""
        self._steps.advance(frame)
        found, increment, time = self._steps.contributions(), self._steps.increment, frame.step.time
        duration = time - self._time
        rates = increment / duration if duration > 0 else np.where(increment > 0, np.inf, 0)
        counts = found.stresses[0] > self._law.critical_stress
        if (sites := np.asarray(found.sites)[counts]).size:
            ratio = self._law.yield_ratio(time, (rates + self._rates)[sites] / 2)
            self._add(sites, found.stresses[0, counts], ratio, increment[sites])
        self._time, self._rates = time, rates

    def _add(self, sites: Indices, stress: Floats, ratio: Floats, increment: Floats) -> None:
        law, scale = self._law, max(self.scale, float(stress.max()))
        self._sums *= (self.scale / scale) ** law.modulus
        mean_strain = self._steps.strain[sites] - increment / 2
        depletion = mean_strain / law.depletion_strain if law.depletion_strain else 0.0
        self._sums[sites] += formulas.bordet_increment(
            stress / scale, law.critical_stress / scale, law.modulus, ratio, increment, depletion
        )
        self._peaks[sites], self.scale = np.maximum(self._peaks[sites], stress), scale

    def scaled_integral(self) -> float:
        """The chunk's part of σB^m, over `scale`^m."""
        return float(self._sums @ self.chunk.volumes.ravel()) / self._law.reference_volume

    def site_values(self) -> Arrays:
        """The largest σ̄ that has counted, and each site's share of the risk."""
        law, volumes = self._law, self.chunk.volumes
        ratio = np.float64(self.scale and self.scale / law.cleavage_stress_at(self._time))
        with np.errstate(invalid="ignore", over="ignore"):
            unit = ratio**law.modulus
            risks = self._sums.reshape(volumes.shape) * volumes * unit / law.reference_volume
        return {"SIGM_MAXI": self._peaks.reshape(volumes.shape), "RISQUE": risks}


class BordetModel(Model[BordetSums]):
    """Bordet's model in the cells `inside`, up to the step `last`."""

    fields = (SiteField("SIGM_MAXI"), SiteField("RISQUE", additive=True))

    def __init__(self, result: Result, inside: Mask, law: BordetParameters, last: Step) -> None:
        self.result = result
        self.samplers = {
            Quantity.STRESS: FieldSampler(result, Quantity.STRESS),
            Quantity.PLASTIC_STRAIN: plastic_strain_sampler(result),
        }
        result.need_every_stress("Bordet's model")
        self._inside, self._law, self.last = inside, law, last

    def start(self) -> list[BordetSums]:
        chunks = split(self.result, self._inside)
        return [BordetSums(self.result, chunk, self._law) for chunk in chunks]

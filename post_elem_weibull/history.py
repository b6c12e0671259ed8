"""σW at every step of a zone, for any m, from one reading of the result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.material import EnvelopeOptions, WeibullLaw
from catalogs.errors import BereminError
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result
from fe_results.zones import Zone, stressed_zones, union
from post_elem_weibull.envelope import Contributions
from post_elem_weibull.formulas import log_sum, weibull_stress
from post_elem_weibull.materials import Laws
from post_elem_weibull.survey import Survey, warn_of_setup

# The sites are sorted into narrow bins of ln s̃. With δ a site's distance from its bin's centre c,
#   Σ s̃^m V = Σ_bins exp(m·c) · Σ_k m^k/k! · Σ_sites δ^k V,
# and four terms leave a relative error on σW below 3e-12 at m = 25 and 2e-9 at m = 200.
_BINS_PER_UNIT = 2048
_FACTORIALS = np.array([1, 1, 2, 6])


@dataclass(frozen=True)
class Spectrum:
    """The bins that hold sites, and their moments Σ δ^k V as (k, bins), δ in bin widths."""

    bins: Indices
    moments: Floats

    @classmethod
    def of(cls, found: Contributions) -> "Spectrum":
        """From a chunk's sites."""
        position = np.log(found.stresses) * _BINS_PER_UNIT
        centres = np.rint(position)
        distance = position - centres
        terms = [found.volumes]
        for _ in _FACTORIALS[1:]:
            terms.append(terms[-1] * distance)
        return cls._binned(centres.astype(int), terms)

    @classmethod
    def merged(cls, parts: Sequence["Spectrum"]) -> "Spectrum":
        """From several chunks."""
        bins = np.concatenate([part.bins for part in parts])
        return cls._binned(bins, list(np.hstack([part.moments for part in parts])))

    @classmethod
    def _binned(cls, bins: Indices, terms: Sequence[Floats]) -> "Spectrum":
        if not bins.size:
            return cls(bins, np.empty((len(terms), 0)))
        first = bins.min()
        bins = bins - first
        moments = np.array([np.bincount(bins, term) for term in terms], dtype=float)
        filled = np.flatnonzero(moments.any(axis=0))
        return cls(filled + first, moments.take(filled, axis=1))

    def log_integral(self, moduli: Floats) -> Floats:
        """ln Σ s̃^m V for each m."""
        per_bin = moduli[:, None] / _BINS_PER_UNIT
        # Below e^-80 of the top, a bin is lost in the rounding whatever its volume.
        top = self.bins[-1] if self.bins.size else 0
        kept = slice(np.searchsorted(self.bins, top - 80 / per_bin.min()), None)
        series = per_bin ** np.arange(len(_FACTORIALS)) / _FACTORIALS
        return log_sum(per_bin * self.bins[kept], series @ self.moments[:, kept])


@dataclass(frozen=True, eq=False)
class StressHistory:
    """The Weibull stress of the cells of one law in a zone."""

    result: Result
    law: WeibullLaw
    spectra: Sequence[Spectrum]
    multiplier: float
    temperatures: tuple[float, float]
    if_negative: BereminError

    def tabulate(self, moduli: Floats) -> Floats:
        """σW as (moduli, steps); NaN where negative weights prevail."""
        # Few moduli at a time on a wide spectrum, so that the high ones skip its low bins.
        size = max(8, 20_000 // (1 + len(self.spectra[-1].bins)))
        batches = np.array_split(moduli, -(-len(moduli) // size))
        logs = np.array([np.hstack([s.log_integral(m) for m in batches]) for s in self.spectra]).T
        return weibull_stress(
            logs + np.log(self.multiplier / self.law.reference_volume), moduli[:, None]
        )

    def at(self, modulus: float) -> Floats:
        """σW at each step."""
        stresses = self.tabulate(np.array([modulus]))[0]
        if np.isnan(stresses).any():
            raise self.if_negative
        return stresses

    @property
    def peak(self) -> float:
        """The largest s̃."""
        bins = self.spectra[-1].bins
        return float(np.exp(bins[-1] / _BINS_PER_UNIT)) if bins.size else 0.0

    @property
    def is_isothermal(self) -> bool:
        """Whether the zone's temperature, if one was read, is the same everywhere and always."""
        low, high = self.temperatures
        return bool(low > high or high - low <= 1e-6 * max(abs(low), abs(high), 1))


def whole_zone(result: Result, keywords: Keywords) -> Zone:
    """All the groups or cells that a block names, as one zone."""
    zones = stressed_zones(result, keywords)
    cells = np.flatnonzero(union(result.mesh, zones))
    return Zone(" and ".join(zone.name for zone in zones[:5]), zones[0].entity, cells)


def read_histories(
    result: Result, keywords: Keywords, options: EnvelopeOptions, scaled: bool
) -> list[StressHistory]:
    """A history for each law in the zone of a block with CHAM_MATER and COEF_MULT."""
    with keywords.about():
        zone = whole_zone(result, keywords)
        warn_of_setup(result, keywords)
        survey = Survey(result, Laws.of(result, keywords), [zone], options, scaled)
        laws = [envelope.law for envelope in survey.envelopes]
        spectra: dict[WeibullLaw, list[Spectrum]] = {law: [] for law in laws}
        for _, parts in survey.run(lambda step, envelope, found: Spectrum.of(found)):
            for law, steps in spectra.items():
                own = [part for part, its in zip(parts, laws, strict=True) if its is law]
                steps.append(Spectrum.merged(own))
    multiplier, temperatures = keywords["COEF_MULT"], survey.temperatures()
    return [
        StressHistory(result, law, steps, multiplier, temperatures, survey.negative_sum(zone))
        for law, steps in spectra.items()
    ]

"""Σ s̃^m V for any m, from a summary of the sites that does not depend on m."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from post_elem_weibull.cleavage.contributions import Contributions
from post_elem_weibull.formulas import log_sum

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
        stresses, volumes = found.stresses[0], found.weights
        if len(found.stresses) > 1:
            opens = found.stresses > 0
            stresses, volumes = found.stresses[opens], np.broadcast_to(volumes, opens.shape)[opens]
        position = np.log(stresses) * _BINS_PER_UNIT
        centres = np.rint(position)
        distance = position - centres
        terms = [volumes]
        for _ in _FACTORIALS[1:]:
            terms.append(terms[-1] * distance)
        return cls._binned(centres.astype(int), terms)

    @classmethod
    def merged(cls, parts: Sequence["Spectrum"]) -> "Spectrum":
        """From several chunks."""
        if len(parts) == 1:
            return parts[0]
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

    @property
    def peak(self) -> float:
        """The largest s̃, to the width of a bin."""
        return float(np.exp(self.bins[-1] / _BINS_PER_UNIT)) if self.bins.size else 0.0

    def log_integral(self, moduli: Floats) -> Floats:
        """ln Σ s̃^m V, with a value for each of `moduli`.

        It is ln Σ_bins exp(m·c)·Σ_k m^k/k!·Σ_sites δ^k V: Taylor's series of exp(m·δ) round the
        centre c of each bin of ln s̃.
        """
        return log_sum(*self._terms(moduli))

    def scaled_integral(self, moduli: Floats, scale: float) -> Floats:
        """Σ (s̃/scale)^m V, with a value for each of `moduli`. It may be negative."""
        logs, factors = self._terms(moduli)
        return (factors * np.exp(logs - moduli[:, None] * np.log(scale or 1))).sum(axis=1)

    def _terms(self, moduli: Floats) -> tuple[Floats, Floats]:
        """m·c, and the factor on its exponential, as (moduli, bins)."""
        per_bin = moduli[:, None] / _BINS_PER_UNIT
        # Below e^-80 of the top, a bin is lost in the rounding whatever its volume.
        top = self.bins[-1] if self.bins.size else 0
        kept = slice(np.searchsorted(self.bins, top - 80 / per_bin.min()), None)
        series = per_bin ** np.arange(len(_FACTORIALS)) / _FACTORIALS
        return per_bin * self.bins[kept], series @ self.moments[:, kept]

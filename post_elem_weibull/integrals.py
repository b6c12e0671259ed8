"""Σ s̃^m V over the pieces of a partition."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from post_elem_weibull.cleavage.contributions import Contributions
from post_elem_weibull.formulas import log_sum, powers


@dataclass(frozen=True)
class Sums:
    """For each of some pieces: its largest s̃, Σ (s̃/that)^m V, and its volume where s̃ > 0.

    Each piece has its own scale, so that a lightly loaded one does not underflow.
    """

    peaks: Floats
    scaled: Floats
    volumes: Floats

    @classmethod
    def of(
        cls, found: Contributions, modulus: float, pieces: int, piece_of_cell: Indices
    ) -> "Sums":
        """Over the `pieces` of one chunk, which are numbered from 0."""
        largest, volumes = found.stresses[0], found.volumes
        if pieces == 1:
            peak = largest.max(initial=0, keepdims=True)
            terms = powers(found.stresses / peak, modulus) * found.weights
            return cls(peak, terms.sum(keepdims=True), volumes.sum(keepdims=True))
        labels = piece_of_cell.repeat(found.per_cell)[found.sites]
        peaks = np.zeros(pieces)
        np.maximum.at(peaks, labels, largest)
        terms = powers(found.stresses / peaks.take(labels), modulus) * found.weights
        scaled, swept = (np.bincount(labels, values, pieces) for values in (terms, volumes))
        return cls(peaks, scaled.astype(float), swept.astype(float))

    @classmethod
    def joined(cls, parts: Sequence["Sums"]) -> "Sums":
        """The sums of several chunks, side by side."""
        return cls(
            np.concatenate([part.peaks for part in parts]),
            np.concatenate([part.scaled for part in parts], axis=-1),
            np.concatenate([part.volumes for part in parts]),
        )

    def log_integral(self, pieces: Indices, modulus: float, factor: float) -> float:
        """ln(factor·Σ s̃^m V) over some of the pieces; NaN if the sum is negative."""
        with np.errstate(divide="ignore"):
            return float(
                log_sum(modulus * np.log(self.peaks[pieces]), self.scaled[pieces] * factor)
            )

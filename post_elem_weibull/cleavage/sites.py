"""A law of cleavage with the m of its material: the risk at each site of a chunk."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalogs.arrays import Floats, Mask
from fe_results.driver.model import Arrays
from fe_results.driver.sweep import Frame
from post_elem_weibull.cleavage.base import CleavageLaw
from post_elem_weibull.cleavage.contributions import Contributions, Selection
from post_elem_weibull.formulas import (
    powers,
    site_risks,
)


class _SumOverSteps:
    """Σ_steps s^m·weight at each site, kept as peak^m·sum so that it cannot overflow."""

    def __init__(self, count: int, modulus: float) -> None:
        self.peaks, self.sums = np.zeros((2, count))
        self._modulus = modulus

    def add(self, sites: Selection, stresses: Floats, weights: Floats) -> None:
        earlier, new = self.peaks[sites], stresses[0]
        lower = powers((np.minimum(earlier, new) / np.maximum(earlier, new))[None], self._modulus)
        sums = self.sums[sites]
        self.sums[sites] = np.where(new > earlier, sums * lower + weights, sums + weights * lower)
        self.peaks[sites] = np.maximum(earlier, new)


def _log_integrals_of_step(found: Contributions, modulus: float) -> Floats:
    """ln Σ s̄^m·weight over a step, and the same with s linear in p within the step.

    With h the swing, the mean of s^m is ((s̄ + h)^(m+1) - (s̄ - h)^(m+1))/(2h(m + 1)). Sites far
    under the highest stress add nothing to either, and are left out.
    """
    assert found.swings is not None
    tops = found.stresses[0] + found.swings
    if not tops.size:
        return np.full(2, -np.inf)
    scale = tops.max()
    kept = np.flatnonzero(tops > scale * np.exp(-7 / modulus))
    means, swings = found.stresses[0, kept] / scale, found.swings[kept].clip(1e-6 * scale) / scale
    spread = (means + swings) ** (modulus + 1) - (means - swings).clip(0) ** (modulus + 1)
    terms = np.array([means**modulus, spread / (2 * swings * (modulus + 1))])
    with np.errstate(divide="ignore"):
        return modulus * np.log(scale) + np.log(terms @ np.abs(found.weights[kept]))


def errors_of_the_sum(states: Sequence["Sites"]) -> Floats | None:
    """At each step so far, the fraction by which finer steps would raise a cumulative law's σW."""
    if not states[0].log_integrals:
        return None
    summed, finer = np.logaddexp.reduce([one.log_integrals for one in states]).T
    with np.errstate(invalid="ignore", over="ignore"):
        return np.nan_to_num(np.expm1((finer - summed) / states[0].law.modulus))


class Sites:
    """Follows the sites of one chunk, and gives what they hold of σW^m since the first step.

    A cumulative law is summed here for the material's m, unless no caller `needs_sums`.
    """

    def __init__(self, cleavage: CleavageLaw, needs_sums: bool = True) -> None:
        self.cleavage, self.chunk = cleavage, cleavage.chunk
        self.law, self.per_cell = cleavage.law, cleavage.per_cell
        # For a cumulative law, at each step: ln σW^m as it is summed, and as finer steps would give
        # it.
        self.log_integrals: list[Floats] = []
        self._sums: dict[str, _SumOverSteps] = {}
        if cleavage.is_cumulative and (needs_sums or cleavage.is_prolonged is not None):
            counts = {"sites": cleavage.site_count, "cells": len(self.chunk.cells)}
            counts["prolonged"] = cleavage.site_count * (cleavage.is_prolonged is not None)
            self._sums = {name: _SumOverSteps(n, self.law.modulus) for name, n in counts.items()}

    def advance(self, frame: Frame) -> None:
        """Move on to a step."""
        self.cleavage.advance(frame)
        if not self.cleavage.is_cumulative:
            return
        found = self.cleavage.contributions()
        logs = _log_integrals_of_step(found, self.law.modulus)
        self.log_integrals.append(
            np.logaddexp(logs, *self.log_integrals[-1:] or [np.full(2, -np.inf)])
        )
        if not self._sums:
            return
        assert found.factors is not None
        means = found.averaged(len(self.chunk.cells))
        self._sums["sites"].add(found.sites, found.stresses, found.factors)
        self._sums["cells"].add(means.sites, means.stresses, means.weights)
        if (prolonged := self.cleavage.is_prolonged) is not None:
            factors = found.factors * prolonged[found.sites]
            self._sums["prolonged"].add(found.sites, found.stresses, factors)

    def contributions(self) -> Contributions:
        """The sites that count. Under a cumulative law, each has its largest stress so far."""
        if not self._sums:
            return self.cleavage.contributions()
        own, volumes = self._sums["sites"], self.cleavage.site_volumes()
        found = Contributions.where(own.peaks > 0, own.peaks[None], volumes, self.per_cell)
        return replace(found, factors=own.sums[found.sites])

    def cell_means(self) -> Contributions:
        """The same with the stress averaged over each cell, for the check of the mesh."""
        if not self._sums:
            return self.contributions().averaged(len(self.chunk.cells))
        own = self._sums["cells"]
        return Contributions.where(own.peaks > 0, own.peaks[None], own.sums, 1)

    def site_values(self) -> Arrays:
        """s̃, and each site's share of the risk for a COEF_MULT of 1."""
        law, found = self.law, self.contributions()
        stresses, risks = np.zeros((2, self.cleavage.site_count))
        stresses[found.sites] = found.stresses[0]
        weights = found.weights / law.reference_volume
        risks[found.sites] = site_risks(found.stresses, weights, law.modulus, law.cleavage_stress)
        shape = (-1, self.per_cell)
        return {"SIGM_MAXI": stresses.reshape(shape), "RISQUE": risks.reshape(shape)}

    def prolonged_risk(self) -> tuple[float, float]:
        """The risk that was run beyond the temperatures of the calibration, and the whole risk."""
        shares: Floats | Mask | None = self.cleavage.is_prolonged
        if shares is None:
            return 0.0, 0.0
        if self._sums:
            whole = self._sums["sites"].sums
            shares = self._sums["prolonged"].sums / np.where(whole > 0, whole, 1)
        risks = self.site_values()["RISQUE"].ravel()
        with np.errstate(invalid="ignore", over="ignore"):
            return float(risks @ shares), float(risks.sum())

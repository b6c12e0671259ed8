"""The models of docs/models.md, a site and a step at a time. Slow, and shares no product code.

A `History` holds arrays as (steps, cells, points, ...). Stresses and strains are full matrices.
"""

import math
from dataclasses import dataclass

import numpy as np


@dataclass
class History:
    times: np.ndarray
    volumes: np.ndarray
    stress: np.ndarray
    plastic_strain: np.ndarray
    strain: np.ndarray
    temperature: np.ndarray

    def sites(self, cell_means):
        """Each site, as its cell and its points."""
        cells, points = self.volumes.shape
        if cell_means:
            return [(cell, list(range(points))) for cell in range(cells)]
        return [(cell, [point]) for cell in range(cells) for point in range(points)]

    def mean(self, values, step, cell, points):
        return np.average(values[step, cell, points], axis=0, weights=self.volumes[cell, points])

    def increment(self, step, cell, point):
        before = self.plastic_strain[step - 1, cell, point] if step else 0.0
        return self.plastic_strain[step, cell, point] - before


def von_mises(stress):
    deviator = stress - np.trace(stress) / 3 * np.eye(3)
    return math.sqrt(1.5 * (deviator**2).sum())


def weibull_stresses(
    history, modulus, reference_volume, *, multiplier=1.0, cell_means=False, corrected=False,
    plasticity="ACTIVE", yield_stress=None, plastic_threshold=None, factor_at=lambda temperature: 1,
    threshold=lambda opening, temperature: opening, principal=-1,
):  # fmt: skip
    """σW at each step, of one `principal` stress. `factor_at` gives SIGM_CNV/σu(T)."""
    sums = np.zeros(len(history.times))
    for cell, points in history.sites(cell_means):
        peak, past_yield = 0.0, False
        for step in range(len(history.times)):
            p = history.plastic_strain[step, cell]
            plastic = [q for q in points if p[q] > 0]
            averaged = points
            if plastic_threshold is not None:
                plastic = [q for q in points if p[q] >= plastic_threshold]
                averaged = plastic if cell_means else points
                if not averaged:
                    continue
            values, vectors = np.linalg.eigh(history.mean(history.stress, step, cell, averaged))
            opening = max(values[principal], 0)
            if corrected:
                strain = history.mean(history.strain, step, cell, averaged)
                opening *= math.exp(-0.5 * vectors[:, -1] @ strain @ vectors[:, -1])
            temperature = history.mean(history.temperature, step, cell, averaged)
            opening = threshold(opening * factor_at(temperature), temperature)
            if plasticity != "ACTIVE" or any(history.increment(step, cell, q) > 0 for q in plastic):
                peak = max(peak, opening)
            if yield_stress:
                stresses = history.stress[step, cell, points]
                past_yield |= any(von_mises(stress) >= yield_stress for stress in stresses)
            if {"CUMULEE": bool(plastic), "VON_MISES": past_yield}.get(plasticity, True):
                sums[step] += peak**modulus * history.volumes[cell, averaged].sum()
    return (multiplier * sums / reference_volume) ** (1 / modulus)


def rice_tracey_rate(triaxiality):
    return 0.283 * (1 if triaxiality >= 0 else -1) * math.exp(1.5 * abs(triaxiality))


def huang_rate(triaxiality):
    if triaxiality <= 0:
        return 0
    return 0.427 * min(triaxiality, 1) ** 0.25 * math.exp(1.5 * triaxiality)


def bordet_stresses(history, modulus, reference_volume, critical, yield_ratio, depletion=math.inf):
    """σB at each step. `yield_ratio` gives q from the instant and the rate of p."""
    sums = np.zeros(len(history.times))
    for cell, point in np.ndindex(history.volumes.shape):
        time = stress = strain = rate = 0.0
        for step, now in enumerate(history.times):
            principal = np.linalg.eigvalsh(history.stress[step, cell, point])[-1]
            increment = history.increment(step, cell, point)
            q = yield_ratio(now, (increment / (now - time) + rate) / 2)
            excess = max(max((principal + stress) / 2, 0) ** modulus - critical**modulus, 0)
            surviving = math.exp(-q * (strain + increment / 2) / depletion)
            sums[step:] += q * excess * surviving * increment * history.volumes[cell, point]
            time, stress, strain, rate = (
                now,
                principal,
                strain + increment,
                increment / (now - time),
            )
    return (sums / reference_volume) ** (1 / modulus)


def void_ratios(history, cell_means=False, rate=rice_tracey_rate):
    """R/R0 as (steps, sites), and the volume of each site."""
    ratios, volumes = [], []
    for cell, points in history.sites(cell_means):
        logarithm, own = 0.0, []
        for step in range(len(history.times)):
            stress = history.mean(history.stress, step, cell, points)
            increments = [history.increment(step, cell, point) for point in points]
            increment = np.average(increments, weights=history.volumes[cell, points])
            logarithm += rate(np.trace(stress) / 3 / von_mises(stress)) * increment
            own.append(math.exp(logarithm))
        ratios.append(own)
        volumes.append(history.volumes[cell, points].sum())
    return np.array(ratios).T, np.array(volumes)

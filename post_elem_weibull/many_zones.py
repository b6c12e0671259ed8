"""Σ s̃^m V of many zones, for lists of m and of thresholds, from one pass over their cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.function import Function
from catalogs.concepts.material import ImposedTemperature, WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.threshold import Threshold
from fe_results.result import Result
from fe_results.zones import Partition, Zone, union
from post_elem_weibull.cleavage.contributions import Contributions
from post_elem_weibull.cleavage.sites import Sites
from post_elem_weibull.formulas import log_risk, log_sum
from post_elem_weibull.integrals import Sums
from post_elem_weibull.model import Region, WeibullModel, negative_integral
from post_elem_weibull.spectrum import Spectrum

# From so many moduli on, it is cheaper to sum a spectrum of the sites than the sites.
_MANY_MODULI = 4


@dataclass(frozen=True, eq=False)
class ZoneCase:
    """A `zone`, the `law` of its envelope, a `threshold`, and the `moduli` to sum with."""

    zone: Zone
    law: WeibullLaw
    threshold: Threshold | None
    moduli: Sequence[float]


@dataclass(frozen=True, eq=False)
class ZoneIntegrals:
    """ln Σ s̃^m V as (steps, moduli), and the largest s̃.

    `averaged_logs` is the same at the highest m with s̃ averaged over each cell, as (steps). It is
    None where a cell is one site.
    """

    logs: Floats
    averaged_logs: Floats | None
    peak: float


def integrate_zones(
    result: Result,
    cases: Sequence[ZoneCase],
    options: EnvelopeOptions,
    temperatures: Sequence[ImposedTemperature],
) -> dict[ZoneCase, ZoneIntegrals]:
    """The integrals of each case. Zones may overlap: a site is still visited once for each law."""
    regions = [
        Region(law, union(result.mesh, [case.zone for case in cases if case.law == law]))
        for law in dict.fromkeys(case.law for case in cases)
    ]
    model = WeibullModel(result, regions, options, temperatures)
    envelopes = model.start()
    has_means = not options.averages_stress and any(one.per_cell > 1 for one in envelopes)
    alike: dict[object, list[ZoneCase]] = {}
    for case in cases:
        alike.setdefault((case.law, case.threshold, *case.moduli), []).append(case)
    groups = [_LikeCases(own, envelopes, has_means) for own in alike.values()]

    def summarise(envelope: Sites) -> dict[_LikeCases, tuple[Sums, Sums]]:
        found = envelope.contributions()
        return {one: one.sums(envelope, found) for one in groups if envelope in one.pieces}

    by_step: dict[_LikeCases, list[tuple[Sums, Sums]]] = {group: [] for group in groups}
    for _, summaries in model.run(envelopes, summarise):
        for group, steps in by_step.items():
            of_sites, of_cells = zip(
                *(one[group] for one in summaries if group in one), strict=True
            )
            steps.append((Sums.joined(of_sites), Sums.joined(of_cells)))
    found = {
        case: own for group, steps in by_step.items() for case, own in group.totals(steps).items()
    }
    for case, own in found.items():
        if np.isnan(own.logs).any():
            raise negative_integral(case.zone.name, envelopes)
    return found


class _LikeCases:
    """Cases that differ by their zone alone. The zones are cut into pieces that do not overlap."""

    def __init__(
        self, cases: Sequence[ZoneCase], envelopes: Sequence[Sites], has_means: bool
    ) -> None:
        first, mesh, zones = cases[0], envelopes[0].chunk.mesh, [case.zone for case in cases]
        self._cases, self._has_means, self._moduli = cases, has_means, np.array(first.moduli)
        is_constant = first.threshold and not isinstance(first.threshold.stress, Function)
        self._threshold = first.threshold if is_constant else None
        inside = union(mesh, zones)
        self._partition = Partition(zones, np.zeros(mesh.cell_count, dtype=int))
        # For each envelope that they meet: its pieces, and each cell's position among those.
        self.pieces = {
            one: self._partition.within(one.chunk.cells)
            for one in envelopes
            if one.law == first.law and inside[one.chunk.cells].any()
        }

    def sums(self, envelope: Sites, found: Contributions) -> tuple[Sums, Sums]:
        """Over the pieces of one chunk: those of its sites, and those of its cells' means."""
        (pieces, piece_of_cell), cells = self.pieces[envelope], len(envelope.chunk.cells)
        found = found.past(self._threshold, cells * envelope.per_cell)
        of_sites = _sums_by_modulus(found, self._moduli, len(pieces), piece_of_cell)
        if not self._has_means:
            return of_sites, of_sites
        highest = float(self._moduli.max())
        return of_sites, Sums.of(found.averaged(cells), highest, len(pieces), piece_of_cell)

    def totals(self, steps: Sequence[tuple[Sums, Sums]]) -> dict[ZoneCase, ZoneIntegrals]:
        """From the joined sums of each step."""
        peaks, scaled, mean_peaks, mean_scaled = (
            np.array([getattr(pair[which], name) for pair in steps])
            for which in (0, 1)
            for name in ("peaks", "scaled")
        )
        pieces = np.concatenate([own for own, _ in self.pieces.values()])
        totals = {}
        for case, own in zip(self._cases, self._partition.positions_by_zone(pieces), strict=True):
            logs = log_risk(peaks[:, None, own], self._moduli[:, None], 1.0)
            averaged = None
            if self._has_means:
                averaged_logs = log_risk(mean_peaks[:, own], self._moduli.max(), 1.0)
                averaged = log_sum(averaged_logs, mean_scaled[:, own])
            peak = float(peaks[:, own].max())
            totals[case] = ZoneIntegrals(log_sum(logs, scaled[..., own]), averaged, peak)
        return totals


def _sums_by_modulus(
    found: Contributions, moduli: Floats, pieces: int, piece_of_cell: Indices
) -> Sums:
    """The sums of some pieces, whose `scaled` is (moduli, pieces)."""
    if pieces == 1 and len(moduli) >= _MANY_MODULI:
        peak = found.stresses[0].max(initial=0, keepdims=True)
        scaled = Spectrum.of(found).scaled_integral(moduli, float(peak[0]))
        return Sums(peak, scaled[:, None], found.volumes.sum(keepdims=True))
    every = [Sums.of(found, modulus, pieces, piece_of_cell) for modulus in moduli.tolist()]
    return Sums(every[0].peaks, np.array([one.scaled for one in every]), every[0].volumes)

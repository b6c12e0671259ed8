"""Whether a domain integral can be trusted."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt, judged_gap, not_made
from catalogs.errors import BereminError, per_cent
from fe_results.fields.plasticity import plastic_strain_sampler
from fe_results.fields.sampling import Sampler
from fe_results.fields.temperature import TemperatureRange
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Location, Step

_KIND, _LARGEST_GAP = Kind.DOMAIN, 0.05
# The ring is judged at the steps whose G is over this share of the largest.
_LOADED = 0.2
# A tip yields under any load, but under this share of the largest G that leaves no mark on W.
_BARELY_LOADED = 0.05
# A smaller range of temperatures within the ring is the rounding of a uniform one.
_NEARLY_UNIFORM = 0.1


def ring_does_not_matter(steps: Sequence[Step], means: Floats, gaps: Floats) -> Finding:
    """`gaps` are the relative changes of G when both radii are halved."""
    counted = np.where(np.abs(means) > _LOADED * np.abs(means).max(), gaps, np.nan)
    if np.isnan(counted).all():
        reason = "G is 0, or half the ring would cut the blunt root, so no other ring was tried."
        return not_made(_KIND, reason)
    worst = int(np.nanargmax(counted))
    subject, gap = f"instant {steps[worst].time:g}", float(gaps[worst])
    sign = f"G changes by {per_cent(gap)} at {subject} when the ring is halved"
    doubtful = (
        f"{sign}, so it depends on the ring. Check ALPHA and PRES, archive more steps, and widen "
        "the ring unless it would reach another material. After much unloading, or in full "
        "plasticity round a shallow crack, no ring gives one J."
    )
    return judged_gap(_KIND, gap, _LARGEST_GAP, subject, f"at worst, {sign}.", doubtful)


def stress_is_at_points(result: Result, chunks: Sequence[Chunk]) -> Finding | None:
    """A linear triangle or tetrahedron has one stress anyway."""
    location = result.need(Quantity.STRESS).field.location
    has_one = all(chunk.element.name in ("TRIA3", "TETRA4") for chunk in chunks)
    if location is Location.GAUSS_POINTS or (location is Location.CELLS and has_one):
        return None
    return doubt(
        Kind.STRESS_FOR_J,
        f"the stress is given at the {location}, where it is not in equilibrium, so G is only "
        "approximate. Have the solver write it at the integration points.",
    )


def history_is_whole(result: Result, chunks: Sequence[Chunk], means: Floats) -> Finding | None:
    """`means` holds G at each step from the first."""
    if abs(means[0]) <= _BARELY_LOADED * np.abs(means).max() or not result.find(
        Quantity.PLASTIC_STRAIN
    ):
        return None
    first = result.steps[0]
    try:
        strain = plastic_strain_sampler(result).at(first)
        if not any(strain(chunk).any() for chunk in chunks):
            return None
    except BereminError:
        # J needs no plastic strain, so one that cannot be read stops nothing.
        return None
    return doubt(
        Kind.YIELDED_AT_THE_START,
        f"the body has already yielded at its first instant, {first.time:g}, so the work done "
        "before it is only guessed. Archive the history from a small load on.",
    )


def temperature_is_uniform(
    sampler: Sampler | None, steps: Sequence[Step], chunks: Sequence[Chunk]
) -> Finding | None:
    """For a command that has no ALPHA."""
    if sampler is None:
        return None
    for step in steps:
        at_sites = sampler.at(step)
        met = TemperatureRange.of(np.concatenate([at_sites(chunk).ravel() for chunk in chunks]))
        if met.high - met.low > _NEARLY_UNIFORM:
            return doubt(
                Kind.THERMAL_STRAIN,
                f"the temperature runs from {met} round the front at instant {step.time:g}, and "
                "without its strain G may be far too low. Give ALPHA, which is 0 if the "
                "model has none.",
            )
    return None

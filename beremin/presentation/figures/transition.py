"""A campaign's tests against temperature, with the Master Curve's bounds and the law's."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import GREY, INK, Entries, colour, legend, new_figure
from catalogs.arrays import Floats
from catalogs.concepts.table import Table
from catalogs.errors import BereminError
from global_approach.campaign.solving import SimulatedGroup
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.operator import retained_t0
from post_elem_weibull.formulas import risk_at
from reca_weibull.calibration.table import CalibrationTable

_PROBABILITIES = {0.05: "--", 0.5: "-", 0.95: "--"}


def groups_in_j(table: Table) -> list[SimulatedGroup]:
    """The groups of a campaign whose tests have a toughness. Any other table has none."""
    every = table.groups if isinstance(table, CalibrationTable) else ()
    return [g for g in every if g.results[0].is_cracked and g.group.tests[0].measure == "CHARGE"]


def plot_transition(table: Table, curve: Table, rank: int | None = None) -> Figure:
    """For the specimen of the test of some `rank`, or else for the commonest."""
    groups = groups_in_j(table)
    ranked = [g for g in groups if rank in (None, *(one.rank for one in g.group.tests))]
    if not (ranked and isinstance(table, CalibrationTable)):
        raise BereminError(
            f"this table has no test in KJC or JC{f' of rank {rank}' if rank else ''}.",
            "Give that of a RECA_WEIBULL with ESSAI, made in this run.",
        )
    chosen = max(ranked, key=lambda g: sum(len(o.group.tests) for o in _alike(g, groups)))
    alike, thickness = _alike(chosen, groups), chosen.group.dimensions["B"]
    figure, entries, t0 = new_figure(), Entries(), retained_t0(curve)
    axes, tested = figure.subplots(), [one.group.temperature for one in groups]
    x = np.linspace(min(tested) - 15, max(tested) + 15, 100)
    for probability, style in _PROBABILITIES.items():
        standard = master_curve.bound(x - t0, probability)
        own = _resized(standard, 25.4, thickness)
        (master,) = axes.plot(x, own, style, color=INK, lw=1.1)
        bounds = [(g.group.temperature, _toughness_at(table, g, probability)) for g in alike]
        (law,) = axes.plot(*np.transpose(bounds), style, marker="_", ms=14, color=colour(1))
        if probability == 0.5:
            entries += [(master, f"Master Curve, T0 = {t0:.1f} °C"), (law, "calibrated law")]
    entries.append((axes.plot([], [], "--", color=GREY)[0], "5 % and 95 % bounds"))
    others = [one for one in groups if one not in alike]
    for own_groups, ink, name in ((alike, colour(0), ""), (others, GREY, ", other specimens")):
        for is_broken, marker, what in ((True, "o", "failures"), (False, "^", "stopped")):
            points = [
                (t.temperature, _resized(_toughness(g, t.load), t.dimensions["B"], thickness))
                for g in own_groups
                for t in g.group.tests
                if t.is_broken == is_broken
            ]
            if points:
                (dots,) = axes.plot(*np.array(points).T, marker, color=ink, ms=5)
                entries.append((dots, what + name))
    axes.set(xlabel="Temperature (°C)", ylabel=f"KJc at B = {thickness:g} mm (MPa√m)", ylim=0)
    axes.set_title(str(chosen.group).partition(" at ")[0], fontsize=10)
    legend(axes, entries)
    return figure


def _alike(chosen: SimulatedGroup, groups: Sequence[SimulatedGroup]) -> list[SimulatedGroup]:
    own = chosen.group.dimensions
    return [
        one
        for one in groups
        if one.group.tests[0].kind == chosen.group.tests[0].kind
        and all(abs(one.group.dimensions[n] / own[n] - 1) < 0.15 for n in ("W", "A0", "B"))
    ]


def _toughness(group: SimulatedGroup, j: float) -> Floats:
    return master_curve.toughness_of_j(j, group.results[0].request.loading.steel.plane_modulus)


def _resized(toughness: Floats, thickness: float, other: float) -> Floats:
    return master_curve.at_reference_thickness(toughness, 25.4 * thickness / other)


def _toughness_at(table: CalibrationTable, group: SimulatedGroup, probability: float) -> float:
    """The KJc of a probability by the law. It is NaN beyond the simulation."""
    campaign, fit = table.calibration.campaign, table.calibration.fit
    series = next((one for one in campaign.series if one.label == str(group.group)), None)
    if series is None:
        return np.nan
    scale = np.exp(fit.log_scales[campaign.temperatures.index(series.temperature)])
    level = scale * risk_at(np.array(probability)) ** (1 / fit.modulus)
    stresses = series.history.at(float(fit.modulus))
    j = np.interp(level, stresses, series.curve.ordinates, right=np.nan)
    return float(_toughness(group, float(j)))

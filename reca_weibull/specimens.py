"""From RECA_WEIBULL's keywords to a campaign, with the refusals that tests can earn."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beremin.commands.filters import measurements
from catalogs.arrays import Floats
from catalogs.commands.common import ZONE
from catalogs.concepts.material import EnvelopeOptions
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result
from post_elem_weibull.history import StressHistory, read_histories
from post_elem_weibull.survey import warn_of_units
from reca_weibull.campaign import Campaign, Series, SimulatedCampaign
from reca_weibull.loads import instants_at_loads, steps_at_instants


def read_campaign(keywords: Keywords) -> Campaign:
    """The campaign of RESU or ECHANTILLON."""
    name = "RESU" if "RESU" in keywords else "ECHANTILLON"
    blocks: list[Keywords] = keywords[name]
    for block in blocks:
        if "TEMPE" not in block and any("TEMPE" in other for other in blocks):
            raise block.error(
                "TEMPE", "some entries have it and this one has not.", "Give it on all."
            )
    campaign: Campaign
    if name == "RESU":
        reader = _SeriesReader(EnvelopeOptions.of(keywords), keywords["METHODE"])
        series = [reader.read(block) for block in blocks]
        campaign = SimulatedCampaign(series, reader.histories[0].law.modulus)
    else:
        campaign = Campaign([_plain_series(block) for block in blocks])
    with keywords.about(name):
        _check_design(campaign, keywords)
    return campaign


def _plain_series(block: Keywords) -> Series:
    values = []
    for name in ("VALE", "VALE_CENS"):
        found, places = measurements(block, name)
        for index in np.flatnonzero(found <= 0):
            raise block.error(
                name,
                f"{places[index]}: {found[index]:g} is not positive.",
                "A Weibull law is one of positive values: correct it, or remove it.",
            )
        values.append(found)
    broken = np.arange(sum(map(len, values))) < len(values[0])
    return Series(np.log(np.concatenate(values)), broken, block.get("TEMPE"))


class _SeriesReader:
    def __init__(self, options: EnvelopeOptions, method: str) -> None:
        self._options = options
        self._method = method
        self._read: dict[object, StressHistory] = {}
        self.histories: list[StressHistory] = []

    def read(self, block: Keywords) -> Series:
        result: Result = block["EVOL_NOLI"]
        ends = {outcome: self._ends(block, outcome) for outcome in ("RUPT", "CENS")}
        history = self._history(block)
        stresses = history.at(history.law.modulus)
        for outcome, (keyword, steps, instants, _) in ends.items():
            with block.about(keyword):
                needs_slope = outcome == "RUPT" and self._method == "VRAI_CHARGE"
                _check_stresses(result, stresses, steps, instants, needs_slope)
        steps, instants, loads = (np.concatenate([e[i] for e in ends.values()]) for i in (1, 2, 3))
        broken = np.arange(len(steps)) < len(ends["RUPT"][1])
        return Series(steps, broken, block.get("TEMPE"), history, instants, loads)

    def _ends(self, block: Keywords, outcome: str) -> tuple[str, Floats, Floats, Floats]:
        """The keyword that lists the tests of one outcome, and their steps, instants and loads."""
        result, curve = block["EVOL_NOLI"], block.get("CHARGE")
        by_load = f"LIST_CHAR_{outcome}" in block
        keyword = f"LIST_{'CHAR' if by_load else 'INST'}_{outcome}"
        values, places = measurements(block, keyword)
        with block.about(keyword):
            if curve and by_load:
                instants, loads = instants_at_loads(curve, result, values, places), values
                places = [f"the load {load:.10g}" for load in loads]
            else:
                instants = values
                loads = curve.expect_parameter("INST")(values) if curve else values * np.nan
            return keyword, steps_at_instants(result, instants, places), instants, loads

    def _history(self, block: Keywords) -> StressHistory:
        """Entries on the same zone of the same result share one reading."""
        result = block["EVOL_NOLI"]
        key = (result, id(block.get("CHAM_MATER")), *(str(block.get(k)) for k in ZONE))
        if key not in self._read:
            histories = read_histories(result, block, self._options, scaled=False)
            with block.about():
                self._read[key] = _only_history(histories)
        history = replace(self._read[key], multiplier=block["COEF_MULT"])
        self.histories.append(history)
        first, law = self.histories[0].law, history.law
        for keyword, theirs, ours in (
            ("VOLU_REFE", first.reference_volume, law.reference_volume),
            ("SEUIL_EPSP_CUMU", first.plastic_threshold, law.plastic_threshold),
        ):
            if theirs != ours:
                cause = f"{keyword} is {ours} here, and {theirs} in the first entry."
                raise block.error("CHAM_MATER", cause, "One calibration has one: use one material.")
        return history


def _only_history(histories: Sequence[StressHistory]) -> StressHistory:
    if len(histories) > 1:
        raise BereminError(
            f"the zone holds {len(histories)} sets of Weibull parameters, and one is identified.",
            "Name the zone of one material.",
        )
    history = histories[0]
    if not history.is_isothermal:
        low, high = history.temperatures
        raise BereminError(
            f"the temperature of {history.result.label} varies, from {low:g} to {high:g}. The "
            "identification holds for isothermal tests only: it gives one σu to each specimen.",
            "Calibrate on isothermal tests, with TEMPE on each entry.",
        )
    return history


def _check_stresses(
    result: Result, stresses: Floats, steps: Floats, instants: Floats, needs_slope: bool
) -> None:
    times = result.times
    for index in np.flatnonzero(np.interp(steps, np.arange(len(times)), stresses) == 0):
        since = f"up to instant {times[stresses == 0][-1]:g}" if stresses.any() else "throughout"
        raise BereminError(
            f"σW is 0 at instant {instants[index]:.10g}: {result.label}, which runs from "
            f"{times[0]:g} to {times[-1]:g}, is elastic or compressed in this zone {since}.",
            "The model cannot break there: check the value and the zone, or archive more steps.",
        )
    rises = np.diff(stresses, prepend=stresses[0])[np.ceil(steps).astype(int)]
    for index in np.flatnonzero(needs_slope & (rises <= 0)):
        raise BereminError(
            f"σW does not rise at instant {instants[index]:.10g} of {result.label} (its slope is "
            "0), so a failure there has no likelihood.",
            "Check the value. A failure needs a step before it, and rising load.",
        )


def _check_design(campaign: Campaign, keywords: Keywords) -> None:
    broken = campaign.observed.broken
    if broken.sum() < 2:
        raise BereminError(
            f"at least two failures are needed, and there is {broken.sum()}.", "Add tests."
        )
    if keywords["METHODE"] == "REGR_LINE" and not broken.all():
        raise BereminError(
            "unbroken specimens do not go with METHODE: REGR_LINE.",
            "Use MAXI_VRAI, which counts them. Dropping them would bias the result.",
        )
    for temperature, group in zip(campaign.temperatures, campaign.groups, strict=True):
        if not broken[group].any():
            raise BereminError(
                f"no specimen broke at TEMPE = {temperature:g}, so its σu has no estimate.",
                "Remove that temperature, or add a failure.",
            )
    start = campaign.start if isinstance(campaign, SimulatedCampaign) else 1
    logs = campaign.sample_at(start).logs
    scatter = max(np.ptp(logs[group][broken[group]]) for group in campaign.groups)
    if "M" in keywords["LIST_PARA"] and scatter < 1e-12:
        values = listing(np.exp(np.unique(logs[broken])).tolist())
        raise BereminError(
            f"the failures have no scatter: at each temperature they are identical ({values}).",
            "m measures scatter, and would be infinite. Check the values, or hold m.",
        )
    if isinstance(campaign, SimulatedCampaign):
        for history in campaign.histories:
            # A σu that is only a start, and is not used, cannot be in the wrong unit.
            held = "SIGM_REFE" not in keywords["LIST_PARA"]
            warn_of_units(history.result, history.law, history.peak if held else None)

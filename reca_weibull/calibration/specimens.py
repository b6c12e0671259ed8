"""From the tests as they were given to a campaign, with the refusals that they can earn."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.function import Function
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.threshold import Threshold
from catalogs.errors import BereminError, listing
from catalogs.journal import record
from fe_results.instants import between_steps
from fe_results.loads import locate
from post_elem_weibull.checks import specimen_serves
from post_elem_weibull.history import StressHistory, read_histories, regions_of
from post_elem_weibull.model import WeibullModel
from post_elem_weibull.validity import one_temperature, refuse_other_law
from reca_weibull.arguments import CalibrationRequest, Method, PlainTests, SimulatedTests
from reca_weibull.calibration.joined import joined
from reca_weibull.checks import loads as loads_checks
from reca_weibull.estimation.campaign import (
    AnyCampaign,
    Outcomes,
    PlainCampaign,
    Series,
    SimulatedCampaign,
    SimulatedSeries,
)

_NO_SCATTER = "m measures scatter, and would be infinite. Check the values, or hold m."


def read_campaign(request: CalibrationRequest) -> tuple[AnyCampaign, list[SimulatedSeries]]:
    """The campaign of a request, and the tests stopped where σW is 0, which add nothing to it.

    Entries on the same zone of one result share one reading.
    """
    entries: Sequence[PlainTests | SimulatedTests] = [*request.plain, *request.simulated]
    for entry in entries:
        if entry.temperature is None and any(other.temperature is not None for other in entries):
            cause = "some entries have it and this one has not."
            raise (entry.place / "TEMPE").error(cause, "Give it on all.")
    campaign: AnyCampaign
    idle: list[SimulatedSeries] = []
    if request.simulated:
        histories = read_entries(request)
        series = [
            simulated_series(*_with_sharper_tips(entry, history, request), request.method)
            for entry, history in zip(request.simulated, histories, strict=True)
        ]
        idle = [one.taken(~_is_stressed(one)) for one in series]
        telling = [one.taken(_is_stressed(one)) for one in series if _is_stressed(one).any()]
        campaign = SimulatedCampaign(telling or series, histories[0].law.modulus, request.on_line)
    else:
        numbered = enumerate(request.plain, start=1)
        campaign = PlainCampaign(
            [_plain_series(entry, number) for number, entry in numbered], request.on_line
        )
    with (request.place / str(entries[0].place.path[len(request.place.path)])).blamed():
        _check_design(campaign, request)
    return campaign, idle


def _with_sharper_tips(
    entry: SimulatedTests, history: StressHistory, request: CalibrationRequest
) -> tuple[SimulatedTests, StressHistory]:
    if not (entry.sharper and entry.curve):
        return entry, history
    parts, curves = zip(*entry.sharper, strict=True)
    whole = joined([*(_history(replace(entry, part=one), request) for one in parts), history])
    part = replace(entry.part, result=whole.result)
    return replace(entry, part=part, curve=whole.curve([*curves, entry.curve])), whole


def _is_stressed(series: SimulatedSeries) -> Mask:
    stresses = series.history.at(series.history.law.modulus)
    return between_steps(stresses, series.outcomes.reached) > 0


def _plain_series(entry: PlainTests, number: int) -> Series:
    for measured in (entry.failures, entry.stops):
        if (measured.values <= 0).any():
            index = int((measured.values <= 0).argmax())
            raise measured.place.error(
                f"{measured.sources[index]}: {measured.values[index]:g} is not positive.",
                "A Weibull law is one of positive values: correct it, or remove it.",
            )
    values = np.concatenate([entry.failures.values, entry.stops.values])
    broken = np.arange(len(values)) < len(entry.failures.values)
    return Series(f"sample {number}", entry.temperature, Outcomes(np.log(values), broken))


def read_entries(request: CalibrationRequest) -> list[StressHistory]:
    """The history of each simulated entry. They must agree on what their σW means."""
    entries = request.simulated
    read: dict[object, StressHistory] = {}
    histories: list[StressHistory] = []
    for entry in entries:
        part = entry.part
        laws = tuple((one.cells, one.material.law) for one in part.materials.assignments)
        key = (
            part.result,
            laws,
            id(part.materials.temperatures),
            part.cells,
            _threshold_temperature(entry),
        )
        if key not in read:
            with part.place.blamed():
                read[key] = _history(entry, request)
        histories.append(replace(read[key], multiplier=part.multiplier))
        first, law = histories[0].law, histories[-1].law
        # σth may change with the temperature, but every entry has one, of one kind, or none has.
        alike = next(
            h.law
            for h, e in zip(histories, entries, strict=False)
            if e.temperature == entry.temperature
        )
        kinds = [one.stress_threshold and one.stress_threshold.kind for one in (first, law)]
        for keyword, theirs, ours in (
            ("VOLU_REFE", first.reference_volume, law.reference_volume),
            ("SEUIL_EPSP_CUMU", first.plastic_threshold, law.plastic_threshold),
            ("PONDERATION", first.weight, law.weight),
            ("SIGM_SEUIL", alike.stress_threshold, law.stress_threshold),
            ("the TYPE_SEUIL of SIGM_SEUIL", *kinds),
        ):
            if theirs != ours:
                cause = f"{keyword} is {ours} here, and {theirs} in an earlier entry."
                raise (part.place / "CHAM_MATER").error(
                    cause, "One calibration has one: use one material."
                )
    return histories


def _threshold_temperature(entry: SimulatedTests) -> float | None:
    """The tests' temperature, if the σth of one of their materials may depend on it."""
    laws = (assignment.material.law for assignment in entry.part.materials.assignments)
    matters = any(law and law.stress_threshold and law.depends_on_temperature for law in laws)
    return entry.temperature if matters else None


def _with_threshold_held(
    law: WeibullLaw, temperature: float | None, holds_scale: bool
) -> WeibullLaw:
    """The law with the one σth of its tests, for a σW that has no factor c = SIGM_CNV/σu(T).

    A σu that is held keeps the meaning that it has in its material. There σth comes after c, and
    max(c·s - σth, 0) = c·max(s - σth/c, 0): so the threshold on s is σth/c.
    """
    threshold = law.stress_threshold
    if threshold is None:
        return law
    if isinstance(threshold.stress, Function) and temperature is None:
        cause = "the material's SIGM_SEUIL is a function, and the tests have no temperature."
        raise BereminError(cause, "Give TEMPE on each entry.")
    stress = float(threshold.at(temperature or 0.0))
    if holds_scale and law.by_temperature and not threshold.before_scaling:
        if temperature is None:
            cause = "the held σu depends on temperature, and none is given."
            raise BereminError(cause, "Add TEMPE.")
        stress *= float(law.by_temperature(temperature)) / law.cleavage_stress
    return replace(law, stress_threshold=Threshold(stress, threshold.kind))


def _history(entry: SimulatedTests, request: CalibrationRequest) -> StressHistory:
    part = entry.part
    zone_name, regions = regions_of(part)
    if len(regions) > 1:
        raise BereminError(
            f"the zone holds {len(regions)} sets of Weibull parameters, and one is identified.",
            "Name the zone of one material.",
        )
    (region,), temperature = regions, entry.temperature

    def read(law: WeibullLaw) -> StressHistory:
        own, imposed = [replace(region, law=law)], part.materials.temperatures
        model = WeibullModel(part.result, own, request.options, imposed, scaled=False)
        return read_histories(model, zone_name, part.multiplier)[0]

    law, holds_scale = region.law, not request.free_scale
    if holds_scale or not request.free_modulus:
        refuse_other_law(law, request.options)
    if holds_scale and temperature is None and law.stress_threshold and law.by_temperature:
        # The threshold needs the temperature, which only the result can tell.
        temperature = one_temperature(read(replace(law, stress_threshold=None)).temperatures)
    history = read(_with_threshold_held(law, temperature, holds_scale))
    met = history.temperatures
    if history.law.by_temperature and not met.is_uniform:
        raise BereminError(
            f"the temperature of {part.result.label} varies, from {met}. The "
            "identification holds for isothermal tests only: it gives one σu to each specimen.",
            "Calibrate on isothermal tests, with TEMPE on each entry.",
        )
    return history


def simulated_series(
    entry: SimulatedTests, history: StressHistory, method: Method
) -> SimulatedSeries:
    """An entry's tests, placed in its history. A failure that the model rules out is refused."""
    result = entry.part.result
    failures, stops = (
        locate(points, result, entry.curve) for points in (entry.failures, entry.stops)
    )
    with entry.failures.measured.place.blamed():
        _check_failures(history, *failures[:2], needs_slope=method is Method.LOAD_LIKELIHOOD)
    stresses = history.at(history.law.modulus)
    record(loads_checks.failures_while_risk_grows(result, stresses, *failures[:2]))
    record(
        *specimen_serves(result, failures[1], history.cleavage.least_tip_load(history.law.modulus))
    )
    by_load = [one.measured.values for one in (entry.failures, entry.stops) if one.by_load]
    if entry.curve and by_load:
        record(loads_checks.reached_once(result, stresses, entry.curve, np.concatenate(by_load)))
    steps, instants, loads = (np.concatenate(pair) for pair in zip(failures, stops, strict=True))
    broken = np.arange(len(steps)) < len(entry.failures.measured.values)
    outcomes = Outcomes(steps, broken)
    return SimulatedSeries(
        result.label, entry.temperature, outcomes, history, entry.curve, instants, loads
    )


def _check_failures(
    history: StressHistory, steps: Floats, instants: Floats, needs_slope: bool
) -> None:
    result, stresses = history.result, history.at(history.law.modulus)
    times, unstressed = result.times, between_steps(stresses, steps) == 0
    if unstressed.any():
        since = f"up to instant {times[stresses == 0][-1]:g}" if stresses.any() else "throughout"
        threshold = history.law.stress_threshold
        below = f", or below the threshold SIGM_SEUIL of {threshold}," if threshold else ""
        raise BereminError(
            f"σW is 0 at instant {instants[unstressed][0]:.10g}: {result.label}, which runs from "
            f"{times[0]:g} to {times[-1]:g}, is elastic or compressed{below} in this zone {since}.",
            "The model cannot break there: check the value and the zone, or archive more steps.",
        )
    level = np.diff(stresses, prepend=stresses[0])[np.ceil(steps).astype(int)] <= 0
    if needs_slope and level.any():
        raise BereminError(
            f"σW does not rise at instant {instants[level][0]:.10g} of {result.label} (its slope "
            "is 0), so a failure there has no likelihood.",
            "Check the value. A failure needs a step before it, and rising load.",
        )


def _check_design(campaign: AnyCampaign, request: CalibrationRequest) -> None:
    broken = campaign.observed.broken
    if broken.sum() < 2:
        raise BereminError(
            f"at least two failures are needed, and there is {broken.sum()}.", "Add tests."
        )
    if request.method is Method.REGRESSION and not broken.all():
        raise BereminError(
            "unbroken specimens do not go with METHODE: REGR_LINE.",
            "Use MAXI_VRAI, which counts them. Dropping them would bias the result.",
        )
    if campaign.on_line:
        _check_line(campaign, request)
        return
    for temperature, group in zip(campaign.temperatures, campaign.groups, strict=True):
        if not broken[group].any():
            raise BereminError(
                f"no specimen broke at TEMPE = {temperature:g}, so its σu has no estimate.",
                "Remove that temperature, add a failure, or write DEPENDANCE: LOG_LINEAIRE.",
            )
    logs = _logs_at_start(campaign)
    scatter = max(np.ptp(logs[group][broken[group]]) for group in campaign.groups)
    if request.free_modulus and scatter < 1e-12:
        values = listing(np.exp(np.unique(logs[broken])).tolist())
        raise BereminError(
            f"the failures have no scatter: at each temperature they are identical ({values}).",
            f"{_NO_SCATTER} With one test at each temperature, write DEPENDANCE: LOG_LINEAIRE.",
        )


def _logs_at_start(campaign: AnyCampaign) -> Floats:
    start = campaign.start if isinstance(campaign, SimulatedCampaign) else 1
    return campaign.specimens_at(start).logs


def _check_line(campaign: AnyCampaign, request: CalibrationRequest) -> None:
    """A line needs failures at two temperatures, and a free m needs some scatter about it."""
    broken, sizes = campaign.observed.broken, [one.stop - one.start for one in campaign.groups]
    temperatures = np.repeat([at or 0.0 for at in campaign.temperatures], sizes)[broken]
    if np.ptp(temperatures) == 0:
        raise (request.place / "DEPENDANCE").error(
            "LOG_LINEAIRE needs failures at two temperatures, and these are all at one.",
            "Give each entry its TEMPE, or remove DEPENDANCE.",
        )
    logs = _logs_at_start(campaign)[broken]
    line = np.polynomial.Polynomial.fit(temperatures, logs, 1)
    if request.free_modulus and np.abs(logs - line(temperatures)).max() < 1e-9:
        raise BereminError("the failures have no scatter: they all lie on one line.", _NO_SCATTER)

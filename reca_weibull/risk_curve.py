"""A zone's risk along its history, for the fitted parameters and for each plausible pair."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import first_crossing
from catalogs.concepts.material import EnvelopeOptions, Uncertainty
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn
from post_elem_weibull.history import StressHistory, read_histories
from post_elem_weibull.survey import warn_of_other_options, warn_of_units
from reca_weibull.curves import StressCurves
from reca_weibull.roots import find_roots

# Stands for infinity in a quantile, which cannot interpolate toward the real one.
_FAR = 1e100


def between_steps(stresses: Floats, steps: Floats) -> Floats:
    """σW, with its steps on the last axis, at fractional steps."""
    before = np.floor(steps).astype(int)
    after = np.minimum(before + 1, stresses.shape[-1] - 1)
    return stresses[..., before] + (steps - before) * (stresses[..., after] - stresses[..., before])


def drawn_stresses(history: StressHistory, pairs: Uncertainty, fitted_modulus: float) -> Floats:
    """σW for each pair, as (draws, steps)."""
    if not pairs.moves_with_modulus or np.ptp(pairs.moduli) == 0:
        return history.at(fitted_modulus)[None]
    moduli = pairs.moduli.clip(0.2, 5000)
    return StressCurves([history], moduli.min(), moduli.max())(moduli)


class RiskCurve:
    """Risks are logarithms. A step is fractional: +inf if never reached, -inf if passed at once."""

    def __init__(self, histories: Sequence[StressHistory]) -> None:
        self.result = histories[0].result
        self._histories = histories
        self._stresses = [history.at(history.law.modulus) for history in histories]
        self._steps = np.arange(float(len(self.result.rising_times())))

    @classmethod
    def read(cls, keywords: Keywords, options: EnvelopeOptions) -> "RiskCurve":
        """From a block with RESULTAT, a zone and materials."""
        histories = read_histories(keywords["RESULTAT"], keywords, options, scaled=True)
        for history in histories:
            warn_of_other_options(history.law, options)
            warn_of_units(history.result, history.law, history.peak)
        return cls(histories)

    @cached_property
    def uncertainty(self) -> Uncertainty | None:
        """The pairs of the zone's calibration, where they can give a band."""
        first = self._histories[0]
        if len(self._histories) == 1 and first.is_isothermal:
            return first.law.uncertainty
        if any(history.law.uncertainty for history in self._histories):
            warn("no band is given: it needs a zone of one material at one temperature.")
        return None

    def log_risks(self, steps: Floats) -> Floats:
        """ln Σ (σW/σu)^m."""
        with np.errstate(divide="ignore"):
            terms = [
                h.law.modulus * np.log(between_steps(stresses, steps) / h.law.cleavage_stress)
                for h, stresses in zip(self._histories, self._stresses, strict=True)
            ]
        return np.logaddexp.reduce(terms)

    def stress_at(self, log_risk: float) -> float:
        """σW = σu·risk^(1/m); NaN in a zone of several materials."""
        law = self._histories[0].law
        return (
            np.nan if self._histories[1:] else law.cleavage_stress * np.exp(log_risk / law.modulus)
        )

    def steps_at(self, log_risks: Floats) -> Floats:
        """Where each risk is first reached."""
        at_steps = self.log_risks(self._steps)
        reached = at_steps >= log_risks[:, None] - 1e-11
        after = reached.argmax(axis=1).astype(float)
        roots = find_roots(lambda s: self.log_risks(s) - log_risks, (after - 1).clip(min=0), after)
        steps = np.where(reached.any(axis=1), np.where(np.isnan(roots), after, roots), np.inf)
        return np.where(at_steps[0] > log_risks + 1e-9, -np.inf, steps)

    @cached_property
    def _drawn(self) -> tuple[Uncertainty, Floats]:
        """The pairs, and σW/σu for each, as (draws, steps)."""
        history, pairs = self._histories[0], self.uncertainty
        assert pairs is not None
        law, scales = history.law, pairs.cleavage_stresses[:, 0]
        if law.by_temperature:
            # σW was scaled by the fitted σu(T): each draw's own replaces it.
            known, temperature = law.by_temperature.abscissas, history.temperatures[0]
            position = np.interp([temperature], known, np.arange(len(known)))
            scales = between_steps(pairs.cleavage_stresses, position)[:, 0]
            scales = scales * law.cleavage_stress / law.by_temperature(temperature)
        return pairs, drawn_stresses(history, pairs, law.modulus) / scales[:, None]

    def drawn_log_risks(self, steps: Floats) -> Floats:
        """The risk at some steps for each pair, as (draws, steps)."""
        pairs, ratios = self._drawn
        return pairs.moduli[:, None] * np.log(between_steps(ratios, steps))

    def band_at(self, log_risks: Floats) -> Floats:
        """Quantiles, as (2, risks), of the step at which each pair reaches its risk."""
        pairs, ratios = self._drawn
        levels = np.exp(log_risks / pairs.moduli[:, None])
        steps = np.nan_to_num(first_crossing(self._steps, ratios[:, None], levels), nan=_FAR)
        steps[ratios[:, :1] > levels * (1 + 1e-9)] = -_FAR
        bounds = np.quantile(steps, pairs.tails, axis=0)
        return np.where(bounds < 0, -np.inf, np.where(bounds > self._steps[-1], np.inf, bounds))

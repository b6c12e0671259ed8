"""Estimators of m and σu from given Weibull stresses (R7.02.09; WEISTRABA, FZKA 6155).

X is ln σW, P a specimen's empirical probability of failure, and Y = ln(-ln(1 - P)). N counts the
failures, and N_T those at one temperature. A bar is the mean over the failures of a temperature.

Specimens lie along the last axis of an array. The axes before it, written ..., hold other moduli
or other draws: a modulus is (...), and ln σu is (..., temperatures).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats, Mask
from post_elem_weibull.formulas import log_sum, risk_at
from reca_weibull.arguments import Method
from reca_weibull.estimation.line import LineLikelihood
from reca_weibull.estimation.roots import find_roots

# Half the 90 % quantile of χ² with one degree of freedom.
LIKELIHOOD_DROP = 1.353


@dataclass(frozen=True)
class Specimens:
    """Tested specimens: their X in `logs`, and whether they broke, as (..., specimens).

    Each slice of `groups` holds those that share a σu. `log_rates` is ln(σW′/σW), σW′ being the
    slope of σW in time where the test ended. If ln σu is a line in the temperature, `line` holds
    the temperature of each group.
    """

    logs: Floats
    broken: Mask
    groups: Sequence[slice]
    log_rates: Floats | float = 0.0
    line: Floats | None = None

    def regrouped(self, groups: Sequence[slice]) -> "Specimens":
        """The same specimens, with a free σu for each of other `groups`."""
        return replace(self, groups=groups, line=None)

    def log_sums(self, modulus: Floats) -> Floats:
        """ln Σ σW^m over all the specimens of each temperature, as (..., temperatures)."""
        powers = modulus[..., None] * self.logs
        return np.stack([log_sum(powers[..., group], np.ones(1)) for group in self.groups], axis=-1)

    def by_group(self, values: Floats) -> Floats:
        """Sums over the failures of each temperature, as (..., temperatures)."""
        starts = [group.start for group in self.groups]
        return np.add.reduceat(np.where(self.broken, values, 0.0), starts, axis=-1)

    def spread(self, by_group: Floats) -> Floats:
        """A value per temperature, as a value per specimen."""
        return by_group.repeat([group.stop - group.start for group in self.groups], axis=-1)

    def total(self, values: Floats | float) -> Floats:
        """The sum over all failures."""
        return np.where(self.broken, values, 0.0).sum(axis=-1)

    @property
    def failures(self) -> Floats:
        """N_T, the number of failures at each temperature, as (..., temperatures)."""
        return self.by_group(np.ones(self.broken.shape))

    def mean(self, values: Floats) -> Floats:
        """The mean over the failures of each temperature."""
        return self.by_group(values) / self.failures

    def risks(self, modulus: Floats, log_scales: Floats) -> Floats:
        """(σW/σu)^m of each specimen, kept finite."""
        return np.exp((modulus[..., None] * (self.logs - self.spread(log_scales))).clip(max=700))

    def below_top(self) -> Floats:
        """X less the largest X of its temperature, so that σW^m cannot overflow."""
        starts = [group.start for group in self.groups]
        return self.logs - self.spread(np.maximum.reduceat(self.logs, starts, axis=-1))


def empirical_probabilities(specimens: Specimens) -> Floats:
    """P = i/(N + 1) of each failure within its temperature, as (..., specimens); NaN if unbroken.

    i is Johnson's adjusted rank, which shares out the rank of an unbroken specimen among the later
    failures: 1 - P is the product, over the failures so far, of n/(n + 1), n being the number of
    specimens that reached that failure's σW.

    Parameters
    ----------
    specimens : their ln σW, and which of them broke.
    """
    logs, broken = np.broadcast_arrays(specimens.logs, specimens.broken)
    probabilities = np.empty(logs.shape)
    for group in specimens.groups:
        # At equal stresses, the unbroken specimen outlived the broken one.
        order = np.lexsort((~broken[..., group], logs[..., group]), axis=-1)
        left = np.arange(order.shape[-1], 0, -1)
        survives = np.where(np.take_along_axis(broken[..., group], order, -1), left / (left + 1), 1)
        np.put_along_axis(probabilities[..., group], order, 1 - survives.cumprod(axis=-1), -1)
    return np.where(broken, probabilities, np.nan)


def _ordinates(specimens: Specimens) -> Floats:
    """Y, the ordinate of each specimen on a Weibull plot; NaN for an unbroken one."""
    return np.log(risk_at(empirical_probabilities(specimens)))


def regression_terms(specimens: Specimens, held: Floats | None) -> tuple[Floats, Floats]:
    """The numerator and the denominator of REGR_LINE's m = Σ(X - X̄)Y / Σ(X - X̄)².

    If ln σu is `held`, they are those of m = ΣXY / (ΣX² - ln σu·ΣX).

    Parameters
    ----------
    specimens : their ln σW, and which of them broke.
    held : (temperatures,) ln σu if it is held; else None.
    """
    x, y = specimens.logs, _ordinates(specimens)
    if held is not None:
        return specimens.total(x * y), specimens.total(x * (x - specimens.spread(held)))
    centred = x - specimens.spread(specimens.mean(x))
    return specimens.total(centred * y), specimens.total(centred**2)


def least_squares_modulus(specimens: Specimens, held: Floats) -> Floats:
    """The m that truly minimises Σ (Y - m·ln(σW/σu))² with σu held."""
    ratio = specimens.logs - specimens.spread(held)
    return specimens.total(ratio * _ordinates(specimens)) / specimens.total(ratio**2)


def regression_log_scales(specimens: Specimens, modulus: Floats) -> Floats:
    """ln σu at each temperature by the regression: X̄ - Ȳ/m.

    Parameters
    ----------
    specimens : their ln σW, and which of them broke.
    modulus : (...) m.
    """
    return (
        specimens.mean(specimens.logs) - specimens.mean(_ordinates(specimens)) / modulus[..., None]
    )


def likelihood_log_scales(specimens: Specimens, modulus: Floats) -> Floats:
    """The likeliest ln σu for a given m, as (..., temperatures): σu^m = Σ σW^m/N_T (R7.02.09).

    The sum takes in the unbroken specimens, and N_T counts the failures alone. If the specimens
    have a `line`, σu is that of the likeliest line.

    Parameters
    ----------
    specimens : their ln σW, and which of them broke.
    modulus : (...) m.
    """
    sums = specimens.log_sums(modulus)
    if specimens.line is not None:
        line = LineLikelihood(specimens.line, sums, specimens.failures, modulus)
        return line.log_scales(line.best_slope())
    return (sums - np.log(specimens.failures)) / modulus[..., None]


def likelihood_score(specimens: Specimens, modulus: Floats, held: Floats | None) -> Floats:
    """m·∂ℓ/∂m for fixed σW, which falls through 0 at MAXI_VRAI's estimate.

    It is N + m·ΣX - m·Σ_T N_T·(Σ σW^m X/Σ σW^m)_T. If ln σu is `held`, with r = σW/σu, it is
    N + m·Σ_broken ln r - m·Σ_all r^m·ln r. So it is for a line, with the likeliest σu at this m.

    Parameters
    ----------
    specimens : their ln σW, and which of them broke.
    modulus : (...) m.
    held : (temperatures,) ln σu if it is held; else None.
    """
    m = modulus[..., None]
    if specimens.line is not None:
        held = likelihood_log_scales(specimens, modulus)
    if held is not None:
        powers = m * (specimens.logs - specimens.spread(held))
        return specimens.total(1 + powers) - (powers * np.exp(powers.clip(max=600))).sum(axis=-1)
    powers = m * specimens.below_top()
    weights, starts = np.exp(powers), [group.start for group in specimens.groups]
    means = np.add.reduceat(weights * powers, starts, -1) / np.add.reduceat(weights, starts, -1)
    return specimens.total(1 + powers) - (specimens.failures * means).sum(axis=-1)


def likelihood_modulus(specimens: Specimens, held: Floats | None) -> Floats:
    """MAXI_VRAI's m, the root of `likelihood_score`. `held` is ln σu, if it is held.

    Parameters
    ----------
    specimens : their ln σW, and which of them broke.
    held : (temperatures,) ln σu if it is held; else None.
    """
    count = specimens.logs.shape[-1]
    if specimens.line is not None:
        spread = np.ptp(specimens.logs, axis=-1)
        low, high = 0.99 / spread, 1e6 / spread
    elif held is None:
        # The weighted mean of X lies between its top and ln(n)/m below it.
        low = specimens.total(1.0) / specimens.total(-specimens.below_top())
        low, high = 0.99 * low, (1.01 + np.log(count)) * low
    else:
        distances = np.abs(specimens.logs - specimens.spread(held))
        low, high = 0.1 / (count * distances.max(axis=-1)), 100 * count / specimens.total(distances)

    def score(log_modulus: Floats) -> Floats:
        return likelihood_score(specimens, np.exp(log_modulus), held)

    return np.exp(find_roots(score, np.log(low), np.log(high)))


def log_likelihood(specimens: Specimens, modulus: Floats, held: Floats | None) -> Floats:
    """The log-likelihood of the instants of failure, as (...).

        ℓ = Σ_broken [ln(m·σW′/σW) + m·ln(σW/σu)] - Σ_all (σW/σu)^m

    A failure brings the density dPf/dt, and a stopped test its chance of survival. ln σu is `held`,
    or else is the likeliest for each m.

    Parameters
    ----------
    specimens : their ln σW, and which of them broke.
    modulus : (...) m.
    held : (temperatures,) ln σu if it is held; else None.
    """
    m = modulus[..., None]
    log_scales = likelihood_log_scales(specimens, modulus) if held is None else held
    powers = m * (specimens.logs - specimens.spread(log_scales))
    broken = specimens.total(np.log(m) + specimens.log_rates + powers)
    return broken - np.exp(powers.clip(max=600)).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class Estimator:
    """A method, what it holds, and the factor b that turns the raw m into the reported one."""

    method: Method = Method.LIKELIHOOD
    held_modulus: float | None = None
    held_log_scales: Floats | None = None
    unbiasing: float = 1.0

    def modulus(self, specimens: Specimens) -> Floats:
        """The reported m, for stresses that do not depend on it."""
        if self.held_modulus is not None:
            return np.full(specimens.logs.shape[:-1], self.held_modulus)
        if self.method is Method.REGRESSION:
            return np.divide(*regression_terms(specimens, self.held_log_scales))
        return self.unbiasing * likelihood_modulus(specimens, self.held_log_scales)

    def mismatch(self, specimens: Specimens, modulus: Floats) -> Floats:
        """A function of m that changes sign where the estimate from `specimens` equals `modulus`.

        It is the likelihood's score, or the regression's numerator less m times its denominator.
        Both are explicit, so a search for the fixed point needs no estimate of its own at each
        trial.
        """
        if self.method is Method.REGRESSION:
            numerator, denominator = regression_terms(specimens, self.held_log_scales)
            return numerator - modulus * denominator
        return likelihood_score(specimens, modulus / self.unbiasing, self.held_log_scales)

    def log_scales(self, specimens: Specimens, modulus: Floats) -> Floats:
        """ln σu at each temperature. It comes from the raw m."""
        if self.held_log_scales is not None:
            return np.broadcast_to(self.held_log_scales, (*modulus.shape, len(specimens.groups)))
        if self.method is Method.REGRESSION:
            return regression_log_scales(specimens, modulus)
        return likelihood_log_scales(specimens, modulus / self.unbiasing)

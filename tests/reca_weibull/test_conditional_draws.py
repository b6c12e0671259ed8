"""The draws behind a band."""

import json

import numpy as np
import pytest
from scipy import stats

from beremin import (
    IMPR_TABLE,
    RECA_WEIBULL,
)


def draws_at_two_temperatures(tmp_path, samples):
    entries = [{"VALE": values, "TEMPE": index} for index, values in enumerate(samples)]
    fit = RECA_WEIBULL(ECHANTILLON=entries, NIVEAU_CONF=0.9, NB_TIRAGE=4000)
    IMPR_TABLE(TABLE=fit, FICHIER=tmp_path / "fit.json")
    (rows,) = json.loads((tmp_path / "fit.json").read_text()).values()
    draws = [row["TIRAGES"] for row in rows if "TIRAGES" in row]
    return np.array(draws[0]["M"]), [np.array(one["SIGMA_U"]) for one in draws]


def test_conditional_draws_follow_the_posterior_of_lawless(tmp_path):
    samples = [np.array([1.0, 1.2, 1.3]), np.array([1.5, 1.7, 1.8, 1.9, 2.0, 2.1, 2.2, 2.4])]
    moduli, scales = draws_at_two_temperatures(tmp_path, samples)
    # With the prior dm/m · Π dσu/σu, each σu integrates out in closed form.
    grid = np.geomspace(0.5, 60, 20_000)
    logs = sum(
        (len(x) - 1) * np.log(grid) + grid * np.log(x).sum()
        - len(x) * np.log((x[:, None] ** grid).sum(axis=0))
        for x in samples
    )  # fmt: skip
    cumulated = np.exp(logs - logs.max()).cumsum()
    expected = np.interp([0.05, 0.5, 0.95], cumulated / cumulated[-1], grid)
    assert np.quantile(moduli, [0.05, 0.5, 0.95]) == pytest.approx(expected, rel=5e-3)
    gammas = [
        ((x[:, None] / own) ** moduli).sum(axis=0) for x, own in zip(samples, scales, strict=True)
    ]
    for x, drawn in zip(samples, gammas, strict=True):
        assert stats.kstest(drawn, stats.gamma(len(x)).cdf).statistic < 0.01
    assert abs(stats.spearmanr(*gammas).statistic) < 0.06

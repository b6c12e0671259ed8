"""Identification from fracture tests, and prediction. These functions take plain arrays."""

from reca_weibull.on_arrays import WeibullFit, fit_weibull, reference_temperature

__all__ = ["WeibullFit", "fit_weibull", "reference_temperature"]

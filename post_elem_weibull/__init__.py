"""The Weibull stress and the probability of cleavage. These functions take plain arrays."""

from post_elem_weibull.on_arrays import failure_probability, stress_envelope, weibull_stress

__all__ = ["failure_probability", "stress_envelope", "weibull_stress"]

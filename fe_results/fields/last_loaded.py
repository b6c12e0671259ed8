"""The step at which to judge how a result was read."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from catalogs.arrays import Floats
from fe_results.fields.values import NotFinite
from fe_results.result import Result
from fe_results.source import Step

_MOST_STEPS_TRIED = 4
# After an elastic unloading, what is left of the stress is rounding.
_UNLOADED = 1e-3


def last_loaded(
    result: Result, stresses_at: Callable[[Step], list[Floats]]
) -> tuple[Step, list[Floats]]:
    """The last step at which some stresses are finite and not unloaded, and those stresses."""
    found: tuple[Step, list[Floats]] | None = None
    for step in reversed(result.steps[-_MOST_STEPS_TRIED:]):
        with suppress(NotFinite):
            stresses = stresses_at(step)
            if found and _largest(found[1]) > _UNLOADED * _largest(stresses):
                break
            found = step, stresses
    return found or (result.steps[-1], stresses_at(result.steps[-1]))


def _largest(stresses: Sequence[Floats]) -> float:
    return max(float(np.abs(stress).max()) for stress in stresses)

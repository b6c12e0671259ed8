"""Void growth averaged over a material length, for the driver."""

from functools import cached_property

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.errors import BereminError
from fe_results.driver.sweep import Frame
from fe_results.result import Result
from rice_tracey.averaging import means_over
from rice_tracey.voids import GrowthModel, GrowthOptions, Voids


class AveragedVoids(Voids):
    """Takes `total` from `means`, as (sites, steps). `plain` has run through the whole result.

    It follows T and Δp only if it `reads` the result again.
    """

    def __init__(
        self, result: Result, plain: Voids, options: GrowthOptions, means: Floats, reads: bool
    ) -> None:
        super().__init__(result, plain.chunk, options)
        self.extreme, self._steps, self._reads = plain.extreme, iter(means.T), reads

    def advance(self, frame: Frame) -> None:
        if self._reads:
            super().advance(frame)
        self.total = next(self._steps).astype(float)


class AveragedGrowth(GrowthModel):
    """A first pass gives every step's growth, and one search for neighbours serves them all."""

    def __init__(self, result: Result, inside: Mask, options: GrowthOptions, reads: bool) -> None:
        if not len(result.mesh.points):
            cause = (
                f"the points of {result.label} have no coordinates, and LONGUEUR_CARA needs them."
            )
            raise BereminError(cause, "Export their X, Y and Z too.")
        super().__init__(result, inside, options)
        self._plain, self._reads = GrowthModel(result, inside, options), reads
        self.samplers = self.samplers if reads else {}

    @cached_property
    def _first_pass(self) -> tuple[list[Voids], list[Floats]]:
        states, length = self._plain.start(), self._options.length
        assert length
        ends = np.cumsum([len(one.volumes) for one in states])
        totals = np.zeros((ends[-1], len(self.steps)), dtype=np.float32)
        for index, (_, own) in enumerate(self._plain.run(states, lambda state: state.total)):
            # Locked cells give values that single precision cannot hold.
            totals[:, index] = np.concatenate(own).clip(-1e30, 1e30)
        places = np.hstack([one.places() for one in states]).T
        volumes = np.concatenate([one.volumes for one in states])
        return states, np.split(means_over(length, places, volumes, totals), ends[:-1])

    @property
    def plain_states(self) -> list[Voids]:
        """Before the averaging, at the last step."""
        return self._first_pass[0]

    def start(self) -> list[Voids]:
        return [
            AveragedVoids(self.result, plain, self._options, means, self._reads)
            for plain, means in zip(*self._first_pass, strict=True)
        ]

"""The rules of PLASTICITE: which points may cleave at a step."""

from functools import cached_property

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from fe_results.driver.sweep import Frame
from fe_results.fields.mixed_laws import idle_cells
from fe_results.fields.plasticity import PlasticHistory
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.tensors import von_mises


class Yielding:
    """Applies one rule to the points of a chunk, step after step. Masks are (cells, points).

    With a `plastic_threshold`, a point is plastic only once its p has reached that value.
    """

    def __init__(
        self,
        result: Result,
        chunk: Chunk,
        options: EnvelopeOptions,
        plastic_threshold: float | None,
    ) -> None:
        self._rule = _RULES[options.plasticity]
        self._yield_stress = options.yield_stress or 0.0
        self._plastic_threshold = plastic_threshold
        self._plastic = PlasticHistory(result, chunk)
        self._result, self._cells = result, chunk.cells
        self._past_yield = np.zeros(chunk.volumes.shape, dtype=bool)
        # The points past the plastic threshold, if the rule has a use for one.
        self.past_threshold: Mask | None = None

    @cached_property
    def _idle(self) -> Indices:
        """The cells of the chunk whose law has no indicator."""
        return np.flatnonzero(idle_cells(self._result)[self._cells])

    def advance(self, frame: Frame, stress: Floats) -> Mask:
        """Move on to a step, and give the points that the rule lets through."""
        return self._rule(self, frame, stress)

    def _active(self, frame: Frame, stress: Floats) -> Mask:
        """Yielding now: by the result's indicator, or else where p grows."""
        if Quantity.PLASTIC_STRAIN in frame.quantities:
            active = grows = self._plastic.advance(frame) > 0
        if Quantity.INDICATOR in frame.quantities:
            active = self._plastic.is_indicated(frame)
            if self._idle.size:
                active[self._idle] = grows[self._idle]
        if self._plastic_threshold is None:
            return active
        self.past_threshold = self._plastic.strain >= self._plastic_threshold
        return active & self.past_threshold

    def _cumulated(self, frame: Frame, stress: Floats) -> Mask:
        """Has yielded: p > 0."""
        self._plastic.advance(frame)
        if self._plastic_threshold is None:
            return self._plastic.strain > 0
        self.past_threshold = self._plastic.strain >= self._plastic_threshold
        return self.past_threshold

    def _von_mises(self, frame: Frame, stress: Floats) -> Mask:
        """Has reached the yield stress."""
        self._past_yield |= von_mises(stress) >= self._yield_stress
        return self._past_yield

    def _always(self, frame: Frame, stress: Floats) -> Mask:
        """Every point, as in a brittle solid."""
        return np.ones(self._past_yield.shape, dtype=bool)


_RULES = {
    Plasticity.ACTIVE: Yielding._active,
    Plasticity.CUMULATED: Yielding._cumulated,
    Plasticity.VON_MISES: Yielding._von_mises,
    Plasticity.NONE: Yielding._always,
}

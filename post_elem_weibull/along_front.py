"""The risk per unit length along a crack's front: where cleavage would start."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from catalogs.arrays import Indices, Mask
from catalogs.concepts.table import Row
from fe_results.driver.model import Accumulator, Model
from fe_results.geometry.front import Front
from fe_results.source import Step

FRONT_COLUMNS = ("ABSC_CURV", "LONGUEUR", "RISQUE_LINEIQUE")


def risks_along(
    front: Front, model: Model[Any], inside: Mask, multiplier: float, steps: Sequence[Step]
) -> Iterator[Row]:
    """A row for each step and segment. Each site of the cells `inside` goes to the nearest."""
    ends = front.abscissas[front.corners]
    middles, lengths = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
    segments: dict[Accumulator, Indices] = {}
    for step, states in zip(steps, model.replay(steps), strict=True):
        risks = np.zeros(len(lengths))
        for state in states:
            own, kept = state.site_values()["RISQUE"], inside[state.chunk.cells]
            if state not in segments:
                places = state.chunk.positions(centroids=own.shape != state.chunk.volumes.shape)
                segments[state] = front.segments_at(
                    front.nearest(places[:, kept].reshape(3, -1).T)[0]
                )[0]
            risks += np.bincount(segments[state], own[kept].ravel(), len(lengths))
        for values in zip(middles, lengths, multiplier * risks / lengths, strict=True):
            yield {"NUME_ORDRE": step.number, "INST": step.time} | dict(
                zip(FRONT_COLUMNS, values, strict=True)
            )

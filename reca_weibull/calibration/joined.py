"""One history of σW from simulations of one specimen whose tips serve different loads."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.function import Function
from fe_results.result import OwnLoad, Result
from post_elem_weibull.history import StressHistory

# A blunter tip's first step is at least this factor past the end of the sharper one.
_LEAST_STEP = 1.05


def _own(history: StressHistory) -> OwnLoad:
    assert history.result.own_load
    return history.result.own_load


@dataclass(frozen=True, eq=False)
class JoinedHistory(StressHistory):
    """The `kept` steps of each of its `parts`, the sharpest tip first.

    A blunt tip understates σW by an amount that falls as 1/J. So each part is raised to meet the
    one before it, by a factor that fades in that way, and the history has no jump.
    """

    parts: Sequence[StressHistory] = ()
    kept: Sequence[Indices] = ()

    def tabulate(self, moduli: Floats) -> Floats:
        pieces, end = [self.parts[0].tabulate(moduli)], _own(self.parts[0]).curve.ordinates[-1]
        for part, kept in zip(self.parts[1:], self.kept[1:], strict=True):
            loads, stresses = np.array(_own(part).curve.ordinates), part.tabulate(moduli)
            at_end = np.array([np.interp(np.log(end), np.log(loads), row) for row in stresses])
            ratios = np.divide(pieces[-1][:, -1], at_end, np.ones_like(at_end), where=at_end > 0)
            pieces.append(stresses[:, kept] * ratios[:, None] ** (end / loads[kept]))
            end = loads[-1]
        return np.hstack(pieces)

    @cached_property
    def _averaged(self) -> StressHistory | None:
        parts = [own for one in self.parts if (own := one._averaged)]
        return replace(self, parts=parts) if parts else None

    def curve(self, curves: Sequence[Function]) -> Function:
        """A function of INST in the joined history, from that of each part."""
        return _joined_curve(curves, self.kept)


def _joined_curve(curves: Sequence[Function], kept: Sequence[Indices]) -> Function:
    values = [one.ordinates[i] for one, own in zip(curves, kept, strict=True) for i in own]
    curve = Function("INST", tuple(map(float, range(1, len(values) + 1))), tuple(values))
    curve.name, curve.title = curves[0].name, curves[0].title
    return curve


def joined(parts: Sequence[StressHistory]) -> JoinedHistory:
    """From histories of simulated specimens. Its steps are numbered anew, from 1."""
    loads = [np.array(_own(one).curve.ordinates) for one in parts]
    starts = [-np.inf, *(_LEAST_STEP * own[-1] for own in loads[:-1])]
    kept = [np.flatnonzero(own > start) for own, start in zip(loads, starts, strict=True)]
    steps = [(part, int(i)) for part, own in zip(parts, kept, strict=True) for i in own]
    result: Result = copy.copy(parts[-1].result)
    result.steps = [part.result.steps[i] for part, i in steps]
    result.set_times(np.arange(1.0, len(steps) + 1).tolist())
    result.own_load = replace(
        _own(parts[0]),
        curve=_joined_curve([_own(one).curve for one in parts], kept),
        j_integrals=np.array([_own(part).j_integrals[i] for part, i in steps]),
        prolonged_share=lambda step: _own(steps[step][0]).prolonged_share(steps[step][1]),
    )
    errors = [own[i] for part, i in steps if (own := part.errors_of_the_sum) is not None]
    shared = {one.name: getattr(parts[-1], one.name) for one in fields(StressHistory) if one.init}
    shared |= {
        "result": result,
        "spectra": [part.spectra[i] for part, i in steps],
        "errors_of_the_sum": np.array(errors) if errors else None,
    }
    return JoinedHistory(**shared, parts=parts, kept=kept)

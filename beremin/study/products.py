"""The order in which a study's steps run, and their products, kept no longer than needed."""

import gc
from collections.abc import Iterator, Sequence

from beremin.study.parameters import Case
from beremin.study.study import STACKING, Step, Study
from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept
from catalogs.concepts.stack import StackedTable
from catalogs.concepts.table import Table
from fe_results.result import Result

_Key = tuple[int, tuple[int, ...]]


def _key(step: Step, case: Case) -> _Key:
    return step.position, tuple(case[axis] for axis in step.axes)


def _stacks(step: Step, source: Step) -> bool:
    """Whether a step takes several runs of a `source` at once."""
    return bool(set(source.axes) - set(step.axes))


def schedule(study: Study) -> Iterator[tuple[Step, Case]]:
    """Each run of each step. A sweep goes case by case, to be soon done with each result."""
    waiting: list[Step] = []
    for step in study.steps:
        if step.reads_back:
            yield from _by_case(study, waiting)
            waiting = []
        if step.axes or (waiting and CATALOGS[step.entry.command].produces is None):
            waiting.append(step)
        else:
            yield step, {}
    yield from _by_case(study, waiting)


def _by_case(study: Study, steps: Sequence[Step]) -> Iterator[tuple[Step, Case]]:
    last = [s for s in steps if not s.axes or any(_stacks(s, one) for one in s.inputs)]
    swept = [step for step in steps if not any(step is one for one in last)]
    makes_results = (s for s in study.steps if CATALOGS[s.entry.command].produces == "result")
    slowest = {axis for step in makes_results for axis in step.axes}
    done = set()
    for axes in sorted(dict.fromkeys(step.axes for step in swept), key=len, reverse=True):
        within = [step for step in swept if set(step.axes) <= set(axes)]
        for case in study.cases(sorted(axes, key=lambda axis: axis not in slowest)):
            for step in within:
                if _key(step, case) not in done:
                    done.add(_key(step, case))
                    yield step, {axis: case[axis] for axis in step.axes}
    yield from ((step, case) for step in last for case in study.cases(step.axes))


class Products:
    """What the steps have made. Once a swept product has served, only a table's rows are kept."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._made: dict[_Key, Concept] = {}
        self._uses: dict[_Key, int] = {}
        self._has_dropped_result = False

    def inputs_of(self, step: Step, case: Case) -> dict[str, Concept]:
        """The concepts that one run of a step refers to, by name."""
        if self._has_dropped_result:
            # A result and its readers refer to each other, so only the collector frees them.
            self._has_dropped_result = False
            gc.collect()
        shows_values = step.entry.command in STACKING and step.entry.command != "IMPR_GRAPHE"
        return {
            one.name: self.stacked(one, case)
            if _stacks(step, one) or (one.axes and shows_values and not case.keys() - one.axes)
            else self._made[_key(one, case)]
            for one in step.inputs
        }

    def stacked(self, step: Step, fixed: Case) -> StackedTable:
        """The tables of a step, for the cases that agree with the `fixed` values."""
        study, runs = self._study, []
        swept = [one for one in study.parameters.values() if one.axis in step.axes]
        for case in study.cases([axis for axis in step.axes if axis not in fixed]):
            whole = {**fixed, **case}
            table = self._made[_key(step, whole)]
            assert isinstance(table, Table)
            runs.append(({one.name: one.cell(whole) for one in swept}, table))
        return StackedTable(runs)

    def add(self, step: Step, case: Case, product: object) -> None:
        """Take in what one run gave, and let go of what no later run needs."""
        if isinstance(product, Concept):
            self._made[_key(step, case)] = product
        if step.axes and isinstance(product, Concept):
            users = (s for s in self._study.steps if any(one is step for one in s.inputs))
            counts = (self._study.count(s.axes) for s in users if not _stacks(s, step))
            self._uses[_key(step, case)] = 1 + sum(counts) // self._study.count(step.axes)
            self._release(_key(step, case))
        for source in step.inputs:
            if source.axes and not _stacks(step, source):
                self._release(_key(source, case))

    def _release(self, key: _Key) -> None:
        self._uses[key] -= 1
        if not self._uses[key]:
            product = self._made.pop(key)
            self._has_dropped_result |= isinstance(product, Result)
            if isinstance(product, Table):
                self._made[key] = product.without_result()

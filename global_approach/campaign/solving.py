"""The simulations of a campaign's groups, which share the cores."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextvars import copy_context
from dataclasses import dataclass
from threading import Event

import numpy as np

from catalogs.concepts.findings import Finding
from catalogs.concepts.function import Function
from catalogs.concepts.measurements import Measurements
from catalogs.errors import BereminError
from catalogs.journal import collecting, no_display, progress, progress_display, record
from catalogs.place import Place
from fe_results.driver.threads import thread_count
from fe_results.loads import LoadPoints
from global_approach.campaign.groups import Group
from global_approach.specimens.operator import simulate
from global_approach.specimens.result import SpecimenRequest, SpecimenResult
from global_approach.specimens.solver import Sharing, sharing


@dataclass(frozen=True, eq=False)
class SimulatedGroup:
    """A `group` with its `results`, the sharpest tip first."""

    group: Group
    results: Sequence[SpecimenResult]
    place: Place

    @property
    def curves(self) -> list[Function]:
        """What the tests measured, against INST, in each result."""
        return [one.load_curve(self.group.tests[0].measure) for one in self.results]

    def loads(self, broken: bool) -> LoadPoints:
        """Those at which the tests broke, or else those at which they were stopped."""
        own = [one for one in self.group.tests if one.is_broken == broken]
        values, sources = np.array([one.load for one in own]), [one.source for one in own]
        return LoadPoints(Measurements(values, sources, self.place), by_load=True)


def simulate_all(requests: Sequence[SpecimenRequest]) -> list[SpecimenResult | BereminError]:
    """Each result, or why there is none. One that fails does not stop the others."""
    # A solid takes the memory and the cores by itself.
    is_solid = any(one.specimen.dimensions.get("MODELISATION") == "3D" for one in requests)
    workers = 1 if is_solid else min(thread_count(), len(requests))
    shared = Sharing(thread_count() // workers, Event())

    def run(request: SpecimenRequest) -> tuple[SpecimenResult | BereminError, list[Finding]]:
        sharing.set(shared)
        progress_display.set(no_display)
        with collecting() as findings:
            try:
                return simulate(request), findings
            except BereminError as error:
                return error, findings

    with (
        progress("Simulating the campaign", len(requests)) as advance,
        ThreadPoolExecutor(workers) as pool,
    ):
        try:
            futures = [pool.submit(copy_context().run, run, one) for one in requests]
            for _ in as_completed(futures):
                advance(1)
        finally:
            # Also on Ctrl-C.
            shared.stop.set()
            pool.shutdown(cancel_futures=True)
    record(*(finding for one in futures for finding in one.result()[1]))
    return [one.result()[0] for one in futures]

"""Many simulations at once, which share the cores."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextvars import copy_context
from threading import Event

from catalogs.concepts.findings import Finding
from catalogs.errors import BereminError
from catalogs.journal import collecting, no_display, progress, progress_display, record
from fe_results.driver.threads import thread_count
from global_approach.specimens.operator import simulate
from global_approach.specimens.result import SpecimenRequest, SpecimenResult
from global_approach.specimens.solver import Sharing, sharing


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

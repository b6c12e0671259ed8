"""SIMU_EPROUVETTE."""

import os
from pathlib import Path

from catalogs.errors import BereminError
from catalogs.journal import collecting, log, record
from fe_results.result import Result
from global_approach.specimens.cache import Solution, SolutionCache
from global_approach.specimens.deck import deck_of
from global_approach.specimens.models import SpecimenModel
from global_approach.specimens.result import SpecimenRequest, SpecimenResult, read_solution
from global_approach.specimens.root import sound_steps
from global_approach.specimens.solver import (
    JOB,
    Calculix,
    crash_of,
    find_calculix,
    last_error,
    solve,
)


def simulate(request: SpecimenRequest) -> SpecimenResult:
    """Solve a specimen, or find its solution again. That needs no solver."""
    specimen, loading = request.specimen, request.loading
    radii = specimen.root_radii(loading)
    model = specimen.model(loading, radii[0])
    record(*specimen.doubts())
    deck = deck_of(model, loading.steel, len(model.amplitudes))
    cache = SolutionCache(
        request.folder, specimen.name, deck, str(specimen), loading.largest, radii
    )
    if solution := cache.find():
        log.info("already solved in %s", solution.folder)
    else:
        solution = _solve_with_one_of(radii, request, find_calculix(), cache)
        log.info("solved in %s", solution.folder)
    result = SpecimenResult(request, specimen.model(loading, solution.radius), solution)
    own = dict(result.describe())
    tip = f", a tip of {own['tip']}" if "tip" in own else ""
    log.info("%d cells, %d steps%s", result.mesh.cell_count, len(result.steps), tip)
    return result


def _solve_with_one_of(
    radii: list[float], request: SpecimenRequest, calculix: Calculix, cache: SolutionCache
) -> Solution:
    """The solution with the first radius whose root keeps its shape up to the load."""
    for radius in radii:
        with cache.scratch_folder() as folder:
            model = request.specimen.model(request.loading, radius)
            failure, may_be_the_root = _attempt(request, model, calculix, folder)
            if not failure:
                return cache.keep(folder, radius, calculix.version)
        if not may_be_the_root:
            break
        log.info("with a root of radius %.3g, %s", radius, failure)
    cure = "Give a lower CHARGE_MAX, or a larger RAYON" if may_be_the_root else "Check CHARGE_MAX"
    raise BereminError(failure, f"{cure}, and check that the flow curve keeps rising.")


def _attempt(
    request: SpecimenRequest, model: SpecimenModel, calculix: Calculix, folder: Path
) -> tuple[str, bool]:
    """Solve in a folder. If that fails: why, and whether a blunter root might help."""
    steel, largest = request.loading.steel, request.loading.largest
    deck, is_cracked = folder / f"{JOB}.inp", request.specimen.is_cracked
    deck.write_text(deck_of(model, steel, len(model.amplitudes)))
    listing = solve(calculix, folder, model, largest)
    if crash := crash_of(listing):
        raise BereminError(
            crash,
            "The model is not at fault. Check the free memory and the disk, try "
            "BEREMIN_THREADS=1, or set BEREMIN_CCX to another build of CalculiX.",
        )
    if len(printed := listing.printed()) < 2:
        return f"CalculiX ended before it had reached any load.{last_error(folder)}", False
    loads = model.load(model.record(printed))
    is_reached = bool((loads >= largest).any())
    count = sound = int((loads >= largest).argmax()) + 1 if is_reached else len(loads)
    # The deck and the solution that are kept both end with the step that reaches the load.
    os.truncate(listing.path, listing.ends[count])
    deck.write_text(deck_of(model, steel, count))
    if is_cracked:
        with collecting():
            sound = sound_steps(Result(read_solution(folder)).silent_copy(None))
    reached = f"a load of {loads[max(sound - 1, 0)]:.4g}, where {largest:g} is asked for."
    if sound < count:
        return f"the cells at the root distort after {reached}", True
    if is_reached:
        return "", False
    error = last_error(folder)
    return (
        f"CalculiX {'diverged' if error else 'ended'} after {reached}{error}",
        is_cracked and bool(error),
    )

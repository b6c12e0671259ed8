"""SIMU_EPROUVETTE."""

import os
from pathlib import Path

from catalogs.errors import BereminError
from catalogs.journal import collecting, log
from fe_results.result import Result
from global_approach.record import check_standard_shape
from global_approach.specimens.deck import deck_of
from global_approach.specimens.models import SpecimenModel
from global_approach.specimens.result import SpecimenRequest, SpecimenResult, read_solution
from global_approach.specimens.root import sound_steps
from global_approach.specimens.shapes import Cracked, NotchedBar
from global_approach.specimens.solver import JOB, Calculix, find_calculix, last_error, solve
from global_approach.specimens.store import Shelf

# If the usual radius of a tip does not reach the load, these multiples of it are tried.
_RETRIES = (1, 1.6, 2.6)


def simulate(request: SpecimenRequest) -> SpecimenResult:
    """Solve a specimen, or find its solution again."""
    shape, loading, radii = request.shape, request.loading, _radii(request)
    model, calculix = shape.model(loading, radii[0]), find_calculix()
    if isinstance(shape, Cracked):
        check_standard_shape(
            shape.specimen, "J from the record is then only approximate: CALC_G gives its own."
        )
    deck = deck_of(model, loading.steel, len(model.amplitudes))
    decides = deck, shape, loading.largest, radii, calculix.version, request.versions
    shelf = Shelf(request.folder, request.name, *decides)
    radius = shelf.kept_radius()
    log.info("%s %s", "solving in" if radius is None else "already solved in", shelf.folder)
    if radius is None:
        radius = _solve_with_one_of(radii, request, calculix, shelf)
    result = SpecimenResult(
        request, shape.model(loading, radius), radius, shelf.folder, calculix.version
    )
    own = dict(result.describe())
    log.info(
        "%d cells, %d steps%s",
        result.mesh.cell_count,
        len(result.steps),
        f", a tip of {own['tip']}" if "tip" in own else "",
    )
    return result


def _radii(request: SpecimenRequest) -> list[float]:
    """Those to try for the root, the sharpest first."""
    shape, loading = request.shape, request.loading
    if isinstance(shape, NotchedBar):
        assert request.radius
        return [request.radius]
    opening = loading.largest / loading.steel.yield_stress
    if opening > 2 * shape.room:
        raise BereminError(
            f"J = {loading.largest:g} would open the tip by about {opening / 2:.3g}, which is more "
            f"than the crack or the ligament, {shape.room:g}.",
            "Give a lower one, in the units of E times those of W: kJ/m² goes with MPa and mm.",
            ("CHARGE_MAX",),
        )
    if request.radius is None:
        keyword, radii = "CHARGE_MAX", [opening / shape.reach * factor for factor in _RETRIES]
    else:
        keyword, radii = "RAYON", [request.radius]
    if isinstance(shape, Cracked) and not 1e-7 * shape.specimen.width < radii[0] < shape.room / 5:
        cause = f"a tip of radius {radii[0]:.3g} is out of scale with this specimen."
        raise BereminError(cause, "Check its unit against those of E and W.", (keyword,))
    return radii


def _solve_with_one_of(
    radii: list[float], request: SpecimenRequest, calculix: Calculix, shelf: Shelf
) -> float:
    """The first radius whose root keeps its shape up to the load. Its solution is kept."""
    for radius in radii:
        with shelf.workshop() as folder:
            model = request.shape.model(request.loading, radius)
            failure, may_be_the_root = _attempt(request, model, calculix, folder)
            if not failure:
                shelf.keep(folder, radius)
                return radius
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
    deck, is_cracked = folder / f"{JOB}.inp", not isinstance(request.shape, NotchedBar)
    deck.write_text(deck_of(model, steel, len(model.amplitudes)))
    listing = solve(calculix, folder, model, largest)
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

"""The checks of a void growth computation. One that finds nothing to say gives None."""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from fe_results.geometry.mesh import Mesh
from rice_tracey.voids import Extreme

# A sharp crack in plane strain reaches about 3.
_ABSURD_TRIAXIALITY = 10


def sound_triaxiality(
    mesh: Mesh, extreme: Extreme, overflows: bool, cell_means: bool
) -> Finding | None:
    """No yielding site has the triaxiality of a locked element."""
    if extreme.size <= _ABSURD_TRIAXIALITY and not overflows:
        return None
    cure = "quadratic cells" if cell_means else "OPTION: SIGM_ELMOY"
    return doubt(
        Kind.TRIAXIALITY,
        f"the triaxiality T reaches {extreme.triaxiality:.4g} in the yielding cell "
        f"{mesh.cell_name(extreme.cell)} at instant {extreme.time:g}, so R/R0 "
        f"is absurd or infinite there. Locked linear elements do that: use {cure}.",
    )


def voids_grow(zone_name: str, ratios: Floats) -> Finding | None:
    """R/R0, given at each step, moves from 1."""
    if np.abs(ratios - 1).max() > 1e-14:
        return None
    message = f"{zone_name} never yields under tension, so no void grows there."
    return doubt(Kind.NO_YIELDING, message, zone_name)


def initiation_is_seen(zone_name: str, ratios: Floats, critical: float) -> Finding | None:
    """R/R0 passes its critical value between two steps."""
    if ratios.max() < critical:
        message = (
            f"R/R0 never reaches TX_CRITIQUE = {critical:g} in {zone_name}: its largest "
            f"value is {ratios.max():.6g}. INST_AMORCAGE is left empty."
        )
        return doubt(Kind.NO_INITIATION, message, zone_name)
    if ratios[0] > critical:
        message = f"R/R0 is past TX_CRITIQUE at the first step in {zone_name}: it began earlier."
        return doubt(Kind.EARLY_INITIATION, message, zone_name)
    return None

"""The order of integration points that a file does not state, found by equilibrium."""

from contextlib import suppress

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from fe_results.equilibrium.forces import sample_incidences
from fe_results.equilibrium.kinds import CellKind, kinds_of_cell
from fe_results.equilibrium.readings import BalanceSample, Reading
from fe_results.naming.quantities import Quantity
from fe_results.result import Result

# An order that does not balance is still advised if every other is this many times worse.
_CLEAR_LEAD = 5


def find_order_of_points(result: Result) -> None:
    """Give each kind of cell the order of points that balances. Warn if none does."""
    stress, blocks = result.find(Quantity.STRESS), result.mesh.blocks
    patches = stress.field.patches if stress else ()
    unknown = {blocks[patch.block].element.name for patch in patches if patch.order_is_unknown}
    if not unknown:
        return
    for kind in kinds_of_cell(result.silent_copy(result.model)):
        if kind.element in unknown and not kind.is_collapsed:
            _settle(result, kind, _readings(result.silent_copy(result.model), kind))


def _readings(result: Result, kind: CellKind) -> list[Reading]:
    """The usual order, then the best others. There are none if the mesh has no inner node."""
    with suppress(BereminError):
        if incidences := sample_incidences(result, kind.cells):
            sample = BalanceSample(result, incidences)
            return [sample.as_read(), *sample.other_points(kind)]
    return []


def _settle(result: Result, kind: CellKind, readings: list[Reading]) -> None:
    usual = list(range(1, kind.points + 1))
    subject = f"the {kind.points} points of a {kind.element}"
    balanced = [reading for reading in readings if reading.balances]
    # With no other reading, the values do not vary within the cells, and any order gives the same.
    if balanced or len(readings) == 1:
        order = list((balanced or readings)[0].point_order or usual)
        result.reorder_points(kind.element, order, is_balanced=bool(balanced))
        result.note(f"equilibrium gives {subject} the order {order}")
        return
    sign = "no order of them is in equilibrium" if readings else "no inner node can tell it"
    ranked = sorted(readings, key=lambda reading: reading.median)
    medians = np.array([reading.median for reading in ranked])
    cure = "Give the solver's own order with ORDRE_POINTS in LIRE_RESU."
    if ranked and medians[1] > _CLEAR_LEAD * medians[0]:
        nearest = list(ranked[0].point_order or usual)
        cure = (
            "If the model is right, the order that comes nearest by far is, in LIRE_RESU, "
            f"ORDRE_POINTS: {{TYPE_MAILLE: {kind.element}, ORDRE: {nearest}}}."
        )
    result.caution(
        Kind.ORDER_OF_THE_POINTS,
        f"the file does not give the order of {subject}, and {sign}. The usual order is taken, "
        "which may put each value at another point's volume. Check MODELISATION and the "
        f"components, and in large strain write the displacement too. {cure}",
    )

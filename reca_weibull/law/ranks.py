"""The tests of a line for σu(T), ranked together: each temperature has too few to be ranked."""

import numpy as np

from catalogs.concepts.table import Row, Table
from reca_weibull.estimation.estimators import Specimens, empirical_probabilities


def at_one_temperature(table: Table) -> list[Row]:
    """A calibration's rows of specimens, with no TEMP and with PROBA_EXP ranked over them all.

    The rank is by PROBA_THE, which is that of σW/σu(T).
    """
    rows = [row for row in table.rows if isinstance(row.get("PROBA_THE"), int | float)]
    if not rows:
        return []
    fitted = np.array([row["PROBA_THE"] for row in rows])
    broken = np.array(["PROBA_EXP" in row for row in rows])
    ranks = empirical_probabilities(Specimens(fitted, broken, [slice(0, len(rows))]))
    return [
        {
            name: rank if name == "PROBA_EXP" else cell
            for name, cell in row.items()
            if name != "TEMP"
        }
        for row, rank in zip(rows, ranks.tolist(), strict=True)
    ]

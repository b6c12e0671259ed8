"""Which columns of a laboratory's table hold measurements."""

import numpy as np

from beremin.tables.flags import flag_columns
from catalogs.arrays import Floats
from catalogs.concepts.table import Table


def _counts_rows(numbers: Floats, alone: bool) -> bool:
    """Whole numbers that follow each other: from 0 or 1, or in order beside another column."""
    rising = np.sort(numbers)
    first = float(rising[0])
    consecutive = first.is_integer() and np.array_equal(rising, first + np.arange(len(rising)))
    return consecutive and (first in (0, 1) or (np.array_equal(rising, numbers) and not alone))


def measured_columns(table: Table) -> list[str]:
    """Those with numbers that neither count the rows nor flag the unbroken tests."""
    candidates, flags = [], flag_columns(table)
    for column in table.columns:
        numbers = table.numbers(column)
        numbers = numbers[~np.isnan(numbers)]
        is_flags = column in flags and np.isin(numbers, (0, 1)).all()
        if numbers.size and not (is_flags or _counts_rows(numbers, len(table.columns) == 1)):
            candidates.append(column)
    return candidates

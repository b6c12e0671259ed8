"""A list of measured values."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalogs.arrays import Floats
from catalogs.place import Place


@dataclass(frozen=True, eq=False)
class Measurements:
    """`sources` says where each value stood, such as "tests.csv, line 4"."""

    values: Floats
    sources: Sequence[str]
    place: Place

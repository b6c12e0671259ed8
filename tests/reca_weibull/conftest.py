import pytest

from tests.reca_weibull.cubes import STRESSES, YIELDS
from tests.support.studies import result_of, row_of_cells, tension


@pytest.fixture(scope="module")
def cubes():
    return result_of(row_of_cells(tension(STRESSES), YIELDS))

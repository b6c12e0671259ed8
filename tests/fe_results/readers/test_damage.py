"""Which errors are blamed on the user's file."""

from pathlib import Path

import h5py
import pytest

from beremin import BereminError
from fe_results.readers.common.damage import reading


@pytest.mark.parametrize("bug", [TypeError, AttributeError, AssertionError])
def test_our_own_bug_is_not_called_damage(bug):
    with pytest.raises(bug), reading(Path("a.med")):
        raise bug("a mistake of the reader's")


def test_parsing_library_that_trips_is():
    with pytest.raises(BereminError, match=r"a\.med is damaged"), reading(Path("a.med")):
        h5py.File(None)

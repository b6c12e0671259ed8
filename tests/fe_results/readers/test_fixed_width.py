"""The fast parser of text gives the same bits as Python's own, or stands aside."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fe_results.readers.common import fixed_width
from tests.support.studies import CASES, stresses_of


def as_bytes(texts):
    return np.array([list(text.encode()) for text in texts], dtype=np.uint8)


@pytest.mark.parametrize("decimals", [5, 6, 15])
def test_numbers_have_the_bits_of_float(decimals):
    random = np.random.default_rng(0)
    values = random.normal(size=20_000) * 10.0 ** random.integers(-90, 90, 20_000)
    texts = [f"{value: .{decimals}E}" for value in (*values, 0.0)]
    assert_array_equal(fixed_width.scientific(as_bytes(texts), decimals), list(map(float, texts)))


@pytest.mark.parametrize(
    "text", [" 1.234567-100", "          NaN", " 1.23456 E+02", "+1.234567E+02", " 1,234567E+02"]
)
def test_other_layouts_are_left_to_the_careful_parser(text):
    with pytest.raises(fixed_width.Irregular):
        fixed_width.scientific(as_bytes([text]), 6)


def test_whole_numbers():
    texts = ["       1", "12345678", "     040"]
    assert fixed_width.integers(as_bytes(texts)).tolist() == [1, 12345678, 40]
    for text in ("    1 23", "        ", "     -12", "     1.2"):
        with pytest.raises(fixed_width.Irregular):
            fixed_width.integers(as_bytes([text]))


@pytest.mark.parametrize(("old", "new"), [("\n", "\r\n"), ("E+03 ", "E+3 "), ("E+02", "e+02")])
def test_listing_out_of_its_columns_gives_the_same_values(tmp_path, old, new):
    original = CASES / "calculix/twisted.dat"
    shutil.copy(original.with_suffix(".inp"), tmp_path)
    assert old in original.read_text()
    (tmp_path / original.name).write_bytes(original.read_text().replace(old, new).encode())
    assert_array_equal(stresses_of(tmp_path / original.name), stresses_of(original))

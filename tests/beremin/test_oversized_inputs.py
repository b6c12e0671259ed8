"""Inputs that are too large to parse."""

import openpyxl
import pytest

from beremin import (
    LIRE_TABLE,
)
from catalogs.errors import BereminError


def test_sheet_with_a_stray_cell_far_to_the_right_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 400):
        book.active.cell(row, 1, row)
    book.active["XFD2"] = "note"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(BereminError, match="line 2 runs to column 16384"):
        LIRE_TABLE(FICHIER=tmp_path / "a.xlsx")


def test_huge_comm_file_is_refused_before_it_is_parsed(cli, tmp_path):
    (tmp_path / "a.comm").write_text("a=1\n" * 1_500_000)
    assert "larger than the limit" in cli("convert", tmp_path / "a.comm").err

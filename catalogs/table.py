"""The public import path of `catalogs.concepts.table`."""

from catalogs.concepts.table import Cell, Row, Table, align, show

__all__ = ["Cell", "Row", "Table", "align", "show"]

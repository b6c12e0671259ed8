"""Abaqus."""

from fe_results.readers.common.format import Format

FORMATS = (
    Format(
        "ABAQUS",
        f"{__name__}.reader",
        rb"\A\s*\*I[ \d]\d+I 4\d{4}|\A\x00\x10\x00\x00",
        suffixes=(".fil",),
        aliases=("FIL",),
    ),
)

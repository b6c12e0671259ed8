"""The .rst files of Ansys Mechanical."""

from fe_results.readers.common.format import Format

# A first record of 100 words, which starts with the number of the file's unit: 12.
FORMATS = (
    Format(
        "ANSYS", f"{__name__}.reader", rb"(?s)\Ad\0\0\0....\x0c\0\0\0", (".rst", ".rth"), ("RST",)
    ),
)

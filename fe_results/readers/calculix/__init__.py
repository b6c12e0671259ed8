"""CalculiX."""

from fe_results.readers.common.format import Format

FORMATS = (
    Format("FRD", f"{__name__}.frd", rb"\A {4}1C", suffixes=(".frd",), restarts=True),
    Format(
        "CALCULIX",
        f"{__name__}.dat",
        rb"(?i) and time +[-+.\d]|\n\s*\*(node|element|include)\b",
        suffixes=(".dat", ".inp"),
        aliases=("DAT", "CCX"),
        restarts=True,
    ),
)

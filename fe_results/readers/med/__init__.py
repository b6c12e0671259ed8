"""MED, the format of Code_Aster."""

from pathlib import Path

from fe_results.readers.common.format import Format


def _is_not_another_hdf5_format(path: Path) -> bool:
    return path.suffix.lower() not in (".h5m", ".hmf", ".cgns", ".e", ".exo", ".ex2", ".exii")


FORMATS = (
    Format(
        "MED",
        f"{__name__}.reader",
        rb"\A\x89HDF",
        suffixes=(".med", ".rmed", ".mmed", ".resu", ".80"),
        confirm=_is_not_another_hdf5_format,
    ),
)

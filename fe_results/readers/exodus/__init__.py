"""Exodus II, the format of MOOSE, Sierra and Albany."""

from fe_results.readers.common.format import Format, hdf5_with
from fe_results.readers.exodus.file_names import every_file

_READER = f"{__name__}.reader"

FORMATS = (
    Format(
        "EXODUS",
        _READER,
        rb"\ACDF[\x01\x02\x05]",
        suffixes=(".e", ".exo", ".ex2", ".exii"),
        companions=every_file,
    ),
    Format("EXODUS", _READER, rb"\A\x89HDF", confirm=hdf5_with("num_dim"), companions=every_file),
)

"""The variables of a NetCDF file: version 3 through SciPy, version 4 through h5py."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from catalogs.errors import BereminError
from fe_results.readers.common import hdf5


class Variables:
    """What an open file holds. Every array that it gives is a copy, in the machine's byte order."""

    def __init__(self, variables: Mapping[str, Any]) -> None:
        self._variables = variables

    def __contains__(self, name: str) -> bool:
        return name in self._variables

    def __iter__(self) -> Iterator[str]:
        return iter(self._variables)

    def read(self, name: str, step: int | None = None) -> np.ndarray:
        """A whole variable, or one step of it."""
        stored = self._variables[name]
        if not isinstance(stored, h5py.Dataset):
            values = stored.data if step is None else stored.data[step]
        else:
            values = hdf5.read_array(stored) if step is None else hdf5.read_rows(stored, step, 1)[0]
        return values.astype(values.dtype.newbyteorder("="))

    def texts(self, name: str) -> list[str]:
        """A list of names, which is empty if it is not there."""
        rows = self.read(name) if name in self else ()
        return [hdf5.text(row.tobytes()).strip() for row in rows]

    def attribute(self, name: str, attribute: str) -> str:
        """A text that is attached to a variable."""
        stored = self._variables[name]
        attributes = stored.attrs if isinstance(stored, h5py.Dataset) else vars(stored)
        return hdf5.text(attributes[attribute])


@contextmanager
def opened(path: Path) -> Iterator[Variables]:
    """A file's variables, of which only those that are read take memory."""
    with path.open("rb") as raw:
        magic = raw.read(4)
    if magic == b"\x89HDF":
        with hdf5.open_file(path) as file:
            yield Variables(file)
        return
    if magic == b"CDF\x05":
        raise BereminError(
            f"{path.name} is in NetCDF's variant CDF-5, which is not read.",
            f"Convert it: nccopy -k netCDF-4 {path.name} converted.e",
        )
    from scipy.io import netcdf_file

    # SciPy warns at closing if an error still refers to the mapped file.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning), path.open("rb") as raw:
        with np.errstate(over="raise"):
            file = netcdf_file(raw, mmap=True)
        with file:
            yield Variables(file.variables)

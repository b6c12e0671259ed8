"""Careful reading of HDF5 files."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

# Deflate packs at most about 1030 bytes into one.
_BEST_COMPRESSION = 1100


def open_file(path: Path) -> h5py.File:
    """Open for reading, without the lock that would stop a solver."""
    try:
        return h5py.File(path, "r", locking=False)
    except OSError:
        # HDF5 wants one locking policy for a file that the caller has open too.
        return h5py.File(path, "r")


def read_array(dataset: h5py.Dataset) -> np.ndarray:
    """A whole dataset. One that claims more than its file holds is refused, and takes no memory."""
    _check_size(dataset)
    return dataset[()]


def read_rows(dataset: h5py.Dataset, start: int, count: int) -> np.ndarray:
    """Some rows of a dataset, with the same care."""
    _check_size(dataset)
    if not 0 <= start <= start + count <= len(dataset):
        raise ValueError(f"{dataset.name} has {len(dataset)} rows, and {start + count} are needed")
    return dataset[start : start + count]


def has_member(path: Path, name: str) -> bool:
    """Whether an HDF5 file has a group or a dataset of that name. A damaged one has none."""
    try:
        with open_file(path) as file:
            return name in file
    except (OSError, RuntimeError, KeyError):
        return False


def _check_size(dataset: h5py.Dataset) -> None:
    stored = min(dataset.id.get_storage_size(), h5py.h5i.get_file_id(dataset.id).get_filesize())
    if dataset.nbytes > stored * (_BEST_COMPRESSION if dataset.chunks else 1):
        raise ValueError(f"{dataset.name} claims {dataset.nbytes} bytes and holds {stored}")


def members(group: h5py.h5g.GroupID) -> list[bytes]:
    """The names in a group, in order. Like what follows, it is quick enough for every step."""
    names: list[bytes] = []
    group.links.iterate(names.append)
    return names


def number(group: h5py.h5g.GroupID, name: bytes, default: float | None = None) -> float:
    """An attribute, through the low-level interface."""
    if default is not None and not h5py.h5a.exists(group, name):
        return default
    return float(_scalar(h5py.h5a.open(group, name), np.zeros(()), h5py.h5t.NATIVE_DOUBLE))


def label(group: h5py.h5g.GroupID, name: bytes) -> str:
    """The same for a text, which is empty if it is not there."""
    if not h5py.h5a.exists(group, name):
        return ""
    stored = h5py.h5a.open(group, name)
    kind = stored.get_type()
    if isinstance(kind, h5py.h5t.TypeStringID) and not kind.is_variable_str():
        return text(_scalar(stored, np.zeros((), f"S{kind.get_size()}"), kind))
    return text(_scalar(stored, np.zeros((), stored.dtype))) if stored.shape in ((), (1,)) else ""


def _scalar(stored: h5py.h5a.AttrID, value: np.ndarray, kind: Any = None) -> Any:
    """To ask for an attribute's shape takes as long as to read it, and nearly all have none."""
    try:
        stored.read(value, kind)
    except TypeError:
        value = np.zeros(stored.shape, value.dtype)
        stored.read(value, kind)
    return value.item()


def text(raw: Any) -> str:
    """An attribute or a name, up to its first NUL and without its padding."""
    data = raw.encode(errors="surrogateescape") if isinstance(raw, str) else bytes(raw)
    data = data.partition(b"\0")[0].rstrip()
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")

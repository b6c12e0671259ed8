"""Legacy VTK files."""

import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from fe_results.readers.common.text_blocks import mapped
from fe_results.readers.grids.source import as_source
from fe_results.readers.meshio import faults as meshio_faults
from fe_results.readers.meshio.objects import as_grid
from fe_results.source import VTK_ORDER, Source

# In a legacy file: an array's heading, or the names of the components of the last one.
_LEGACY = re.compile(
    rb"\n(?:(?:SCALARS|VECTORS|TENSORS6?) (\S+) \w+|(\S+) \d+ \d+ [a-z]\w+\r?(?=\n)"
    rb"|COMPONENT_NAMES\r?\n((?:[^\r\n]+\r?\n)+))"
)
_LEGACY_SIZE = re.compile(rb"\n[A-Za-z_][!-~]*((?: \d+){1,2})(?: [a-z]\w+)? ?\r?(?=\n)")


def read(path: Path) -> list[Source]:
    """One step."""
    _check_legacy_sizes(path)
    grid = as_grid(meshio_faults.read(path, "vtk"), VTK_ORDER)
    grid.files = [path]
    component_names = _legacy_component_names(path)
    for arrays in (grid.point_arrays, grid.cell_arrays):
        for written in list(arrays):
            array = arrays.pop(written)
            names = component_names.get(written, ())[: len(array.components)]
            complete = len(names) == len(array.components)
            arrays[unquote(written)] = replace(array, components=names) if complete else array
    return [as_source(grid, path.name)]


def _check_legacy_sizes(path: Path) -> None:
    """meshio sets aside the memory that a heading claims before it reads."""
    with mapped(path) as data:
        for found in _LEGACY_SIZE.finditer(data):
            if max(map(int, found[1].split())) > len(data):
                raise ValueError(f"the heading {found[0].decode().strip()!r} claims too much")


def _legacy_component_names(path: Path) -> dict[str, tuple[str, ...]]:
    names, array = {}, b""
    with mapped(path) as data:
        for found in _LEGACY.finditer(data if data.find(b"COMPONENT_NAMES") >= 0 else b""):
            array = found[1] or found[2] or array
            if found[3]:
                listed = found[3].decode(errors="replace").split()
                names[array.decode(errors="replace")] = tuple(map(unquote, listed))
    return names

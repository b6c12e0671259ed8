"""Any format that meshio reads with fields, and that has no reader of its own."""

from pathlib import Path

from fe_results.readers.grids.source import as_source
from fe_results.readers.meshio import faults
from fe_results.readers.meshio.objects import as_grid
from fe_results.source import Source


def read(path: Path, name: str) -> list[Source]:
    """One step. These formats have no order for six components."""
    grid = as_grid(faults.read(path, name), order=None)
    grid.files = [path]
    return [as_source(grid, path.name)]

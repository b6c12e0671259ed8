"""meshio 5.3.5, with its faults worked round. No other reader or writer imports it.

- `meshio.read` exits on a file that it cannot read, and its readers print their warnings.
- It does not know the dimension or the size of some quadratic cells.
- It mirrors 6-node wedges to and from VTK's files, and no other cell.
- Its VTU reader keeps only the last piece of a file, drops component names, and decodes every
  array at once. Its legacy reader refuses or misreads ordinary files. So `vtk` has its own.
- Its XDMF series reader takes the first mesh for all steps, needs attributes that are optional,
  and knows no quadratic cell in a mixed topology. So `xdmf` walks the file likewise.
- It reshapes MED's Gauss values in the wrong order.
"""

import io
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import meshio
import numpy as np
from meshio import _common, _helpers, _mesh
from meshio.xdmf import common as xdmf_common

from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, suggest
from catalogs.journal import warn
from fe_results.readers import FORMATS

_mesh.topological_dimension.update(wedge15=3, pyramid13=3, triangle7=2, pixel=2)
_common.num_nodes_per_cell.update(wedge15=15, pyramid13=13, triangle7=7, pixel=4)

XDMF_CELL_NAMES: dict[str, str] = {
    name.lower(): kind for name, kind in xdmf_common.xdmf_to_meshio_type.items()
}
XDMF_CELL_CODES: dict[int, str] = xdmf_common.xdmf_idx_to_meshio_type
NODES_PER_CELL: dict[str, int] = _common.num_nodes_per_cell
_MIRRORED_WEDGE = [0, 2, 1, 3, 5, 4]


def read(path: Path, name: str) -> Any:
    """The `meshio.Mesh` of a file. With no `name`, the extension tells."""
    if name and name not in _helpers.reader_map:
        known = dict.fromkeys(
            [*(one.name for one in FORMATS if one.name), *map(str.upper, _helpers.reader_map)]
        )
        raise BereminError(f"{name.upper()} is not a format.", suggest(name, known, "formats"))
    names = [name] if name else _helpers.extension_to_filetypes.get(path.suffix.lower(), [])
    failure: object = "neither its content nor its extension is that of a known format"
    for candidate in filter(_helpers.reader_map.__contains__, names):
        printed = io.StringIO()
        try:
            with redirect_stderr(printed), redirect_stdout(printed):
                mesh = _helpers.reader_map[candidate](str(path))
        except ImportError as error:
            cause = f"meshio needs the package {error.name} to read {path.name}."
            raise BereminError(cause, f"Run: pip install {error.name}") from None
        # Its readers raise whatever a foreign file happens to trip.
        except (Exception, SystemExit) as error:
            failure = f"it is not a valid {candidate} file" + (f" ({error})" if str(error) else "")
            continue
        said = " ".join(printed.getvalue().split())
        if "cannot handle" in said or "Skipping" in said:
            cause = f"meshio would leave out part of {path.name}: {said}"
            raise BereminError(cause, "Convert it to a .vtu file a step, with ParaView.")
        if said:
            warn(Kind.MESHIO, f"{path.name}: meshio says: {said}")
        return mesh
    raise BereminError(
        f"{path.name} cannot be read: {failure!s:.300}.",
        "Give a whole result of Code_Aster, Abaqus, CalculiX or Ansys, or an Exodus, VTK or XDMF "
        "file; or name its FORMAT.",
    )


def xdmf_values(item: Element, text: str) -> np.ndarray:
    """The values of a DataItem that holds them as text, or as the path of a binary file."""
    reader = object.__new__(meshio.xdmf.TimeSeriesReader)
    kind = item.get("DataType") or item.get("NumberType") or "Float"
    stored = item.get("Format", "XML")
    # Digits in the file's text are all kept, whatever precision it states.
    precision = "8" if stored == "XML" else item.get("Precision", "4")
    plain = {"DataType": {"Char": "Int", "UChar": "UInt"}.get(kind, kind), "Precision": precision}
    alone = Element("DataItem", plain, Dimensions=item.attrib["Dimensions"], Format=stored)
    alone.text = text
    try:
        values = reader._read_data_item(alone)
    except meshio.ReadError as error:
        raise ValueError(str(error)) from None
    return values.byteswap() if stored == "Binary" and item.get("Endian") == "Big" else values


def med_values(values: np.ndarray) -> np.ndarray:
    """Values that meshio read from a MED file as (cells, points, components), put in order."""
    cells, points, components = values.shape
    return values.ravel(order="F").reshape(components, cells, points).transpose(1, 2, 0)


def write_vtu(
    path: Path,
    points: np.ndarray,
    cells: list[tuple[str, np.ndarray]],
    cell_data: dict[str, list[np.ndarray]],
) -> None:
    """Write cells whose nodes are in VTK's order."""
    blocks = [(kind, n[:, _MIRRORED_WEDGE] if kind == "wedge" else n) for kind, n in cells]
    meshio.vtu.write(path, meshio.Mesh(points, blocks, cell_data=cell_data))

"""The mesh of a MED file, with its families and groups."""

import h5py
import numpy as np

from catalogs.arrays import Indices
from catalogs.errors import BereminError
from fe_results.geometry.elements import ELEMENTS
from fe_results.geometry.mesh import CellBlock, Mesh, TaggedGroups
from fe_results.readers.common.hdf5 import number, read_array, text
from fe_results.readers.med.localisation import fit_node_order

# A geometry code is 100 times the dimension plus the number of nodes.
_SKIN = {"PO1": 1, "SE2": 102, "SE3": 103, "SE4": 104}
GEOMETRIES = {
    "TR3": "TRIA3", "TR6": "TRIA6", "TR7": "TRIA7",
    "QU4": "QUAD4", "QU8": "QUAD8", "QU9": "QUAD9",
    "TE4": "TETRA4", "T10": "TETRA10", "PY5": "PYRAM5", "P13": "PYRAM13",
    "PE6": "PENTA6", "P15": "PENTA15", "P18": "PENTA18",
    "HE8": "HEXA8", "H20": "HEXA20", "H27": "HEXA27",
}  # fmt: skip
_CODES = _SKIN | {
    key: 100 * ELEMENTS[name].dimension + len(ELEMENTS[name].nodes)
    for key, name in GEOMETRIES.items()
}


def read_mesh(file: h5py.File, name: str) -> Mesh:
    """The mesh of that name, at its first step."""
    header = file["ENS_MAA"][name]
    body = header[min(header)] if "NOE" not in header else header
    if int(header.attrs.get("TYP", 0)) != 0:
        raise BereminError(f"the mesh {name} is a structured grid.", "Write it as unstructured.")
    points = read_array(body["NOE/COO"]).reshape(int(header.attrs["ESP"]), -1)
    cells = body.get("MAI", {})
    dimension = max((_CODES.get(key, 0) // 100 for key in cells), default=0)
    for key in cells:
        if key not in _CODES and not (dimension == 3 and key in ("POG", "PO2")):
            raise BereminError(
                f"the mesh {name} has cells of the type {key}, whose points cannot be placed.",
                "Use triangles, quadrangles, tetrahedra, pyramids, wedges or hexahedra.",
            )
    blocks, families, counted = [], [], 0
    for key in sorted(set(cells) & set(_CODES), key=_CODES.__getitem__):
        count = cells[key]["NOD"].size // (_CODES[key] % 100)
        if cells[key]["NOD"].attrs.get("NBR", count) != count:
            raise ValueError(f"its cells of the type {key} do not have {_CODES[key] % 100} nodes")
        if count and key in GEOMETRIES and _CODES[key] // 100 == dimension:
            blocks.append(_block(cells[key], key, count, counted))
            families.append(_families_of(cells[key], count))
        counted += count
    for block in blocks:
        for localisation in file.get("GAUSS", {}).values():
            shape = block.element.nodes.shape
            if localisation.attrs.get("GEO") == 100 * shape[1] + shape[0]:
                nodes = read_array(localisation["COO"]).reshape(-1, shape[0])[: shape[1]].T
                fit_node_order(block, points, nodes)
    all_families = file.get(f"FAS/{name}", {})
    cell_tags = np.concatenate(families) if families else np.empty(0, dtype=int)
    return Mesh(
        name.strip(),
        points,
        blocks,
        _groups(all_families.get("ELEME", {}), cell_tags),
        _groups(all_families.get("NOEUD", {}), _families_of(body["NOE"], points.shape[1])),
    )


def _block(cells: h5py.Group, key: str, count: int, counted: int) -> CellBlock:
    nodes = read_array(cells["NOD"]).reshape(-1, count)
    connectivity = np.ascontiguousarray(nodes.T, dtype=np.int32 if nodes.max() < 2**31 else int)
    connectivity -= 1
    numbers = read_array(cells["NUM"]) if "NUM" in cells else counted + 1 + np.arange(count)
    labels = None
    if "NOM" in cells:
        labels = np.char.strip(np.frombuffer(read_array(cells["NOM"]).tobytes(), dtype="S16"))
    return CellBlock(ELEMENTS[GEOMETRIES[key]], connectivity, numbers.reshape(count), labels)


def _families_of(entities: h5py.Group, count: int) -> Indices:
    if "FAM" not in entities:
        return np.zeros(count, dtype=np.int32)
    return read_array(entities["FAM"]).reshape(count).astype(np.int32)


def _groups(families: h5py.Group, tags: Indices) -> TaggedGroups:
    names = {}
    for family in families.values():
        if (stored := family.get("GRO/NOM")) is not None:
            packed = read_array(stored).tobytes()
            starts = range(0, len(packed), 80)
            names[int(number(family.id, b"NUM"))] = [
                n for i in starts if (n := text(packed[i : i + 80]))
            ]
    return TaggedGroups.of_families(tags, names)

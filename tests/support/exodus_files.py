"""Exodus II files, written with the NetCDF library itself after the format's manual."""

import netCDF4
import numpy as np

from tests.support import cells

TYPES = {
    "TRIA3": "TRI3", "TRIA6": "tri6", "TRIA7": "TRIANGLE", "QUAD4": "QUAD", "QUAD8": "QUAD8",
    "QUAD9": "quad9", "TETRA4": "TETRA", "TETRA10": "TET10", "PYRAM5": "PYRAMID5",
    "PYRAM13": "PYRAMID13", "PENTA6": "WEDGE", "PENTA15": "WEDGE15", "PENTA18": "WEDGE18",
    "HEXA8": "hex", "HEXA20": "HEX20", "HEXA27": "HEX27",
}  # fmt: skip
# The manual's figures: each further node lies at the centre of the corners that it names, from 1.
_FURTHER_NODES = {
    "PENT": "12 23 31 14 25 36 45 56 64 1254 2365 1364",
    "HEXA": "12 23 34 41 15 26 37 48 56 67 78 85 12345678 1234 5678 1485 2376 1265 3487",
}


def connectivity_of(model):
    """The model's cells with their nodes in Exodus's order, from 1."""
    straight = cells.straight_nodes(model.name)
    corners = len(cells.straight_nodes(cells.linear_name(model.name)))
    order = list(range(len(straight)))
    further = _FURTHER_NODES.get(model.name[:4], "").split()
    for position, digits in zip(order[corners:], further, strict=False):
        place = straight[[int(digit) - 1 for digit in digits]].mean(axis=0)
        order[position] = np.abs(straight - place).sum(axis=1).argmin()
    return model.connectivity[:, order] + 1


def write(path, points, blocks, times, form="NETCDF3_64BIT_OFFSET", **more):
    """A block is (name, type, connectivity, {variable: (steps, cells)}).

    `more` may hold `nodal` and `globals_` variables, `node_sets`, `records`, and the `numbers` of
    the nodes and of the cells.
    """
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.setncatts({"api_version": np.float32(8), "version": np.float32(8), "title": "test"})
        file.setncatts({"floating_point_word_size": np.int32(8), "file_size": np.int32(1)})
        sizes = {"time_step": None, "num_dim": points.shape[1], "num_nodes": len(points)}
        sizes |= {"num_elem": sum(len(block[2]) for block in blocks), "len_name": 81}
        for name, size in sizes.items():
            file.createDimension(name, size)

        def put(name, values, *dimensions):
            values = np.asarray(values)
            for dimension, size in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            kind = {"i": "i4", "f": "f8", "S": "S1"}[values.dtype.kind]
            variable = file.createVariable(name, kind, dimensions, zlib=form == "NETCDF4")
            variable[:] = values
            return variable

        def put_names(name, names, dimension):
            if names:
                letters = np.array(list(names), "S81").view("S1").reshape(-1, 81)
                put(name, letters, dimension, "len_name")

        put("time_whole", np.array(times, dtype=float), "time_step")
        for axis, values in zip("xyz", points.T, strict=False):
            put(f"coord{axis}", values, "num_nodes")
        variables = list(dict.fromkeys(name for block in blocks for name in block[3]))
        put_names("name_elem_var", variables, "num_elem_var")
        put_names("eb_names", [block[0] for block in blocks], "num_el_blk")
        put("eb_prop1", 10 * np.arange(1, len(blocks) + 1), "num_el_blk").setncattr("name", "ID")
        put("eb_status", [int(len(block[2]) > 0) for block in blocks], "num_el_blk")
        for slot, (_, kind, connectivity, values) in enumerate(blocks, 1):
            if len(connectivity):
                own = f"num_el_in_blk{slot}"
                put(f"connect{slot}", connectivity, own, f"num_nod_per_el{slot}").elem_type = kind
                for name, steps in values.items():
                    put(
                        f"vals_elem_var{variables.index(name) + 1}eb{slot}", steps, "time_step", own
                    )
        put_names("name_nod_var", more.get("nodal"), "num_nod_var")
        for slot, steps in enumerate(more.get("nodal", {}).values(), 1):
            put(f"vals_nod_var{slot}", steps, "time_step", "num_nodes")
        if globals_ := more.get("globals_"):
            put_names("name_glo_var", globals_, "num_glo_var")
            put("vals_glo_var", np.array(list(globals_.values())).T, "time_step", "num_glo_var")
        if sets := more.get("node_sets"):
            put_names("ns_names", sets, "num_node_sets")
            put("ns_prop1", np.arange(1, len(sets) + 1), "num_node_sets")
            for slot, nodes in enumerate(sets.values(), 1):
                put(f"node_ns{slot}", nodes, f"num_nod_ns{slot}")
        put_names("info_records", more.get("records"), "num_info")
        if numbers := more.get("numbers"):
            put("node_num_map", numbers[0], "num_nodes")
            put("elem_num_map", numbers[1], "num_elem")
    return path


def moose_variables(stress, strain):
    """From a stress as (steps, cells, 6) in Code_Aster's order, and p."""
    names = ("xx", "yy", "zz", "xy", "zx", "yz")
    components = {f"stress_{name}": stress[..., i] for i, name in enumerate(names)}
    return components | {"effective_plastic_strain": strain}


def write_model(path, model, stress, strain, **more):
    """One block with no name, at the instants 1, 2..."""
    block = ("", TYPES[model.name], connectivity_of(model), moose_variables(stress, strain))
    times = more.pop("times", range(1, len(stress) + 1))
    return write(path, model.points[:, : model.dimension], [block], times, **more)

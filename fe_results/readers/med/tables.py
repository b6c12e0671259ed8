"""Where in a MED file the values of a field's step are stored."""

from dataclasses import dataclass

import h5py

from fe_results.readers.common import hdf5

_NO_PROFILE = b"MED_NO_PROFILE_INTERNAL"


@dataclass(frozen=True)
class StoredTable:
    """The values on the nodes, or on one type of cell, with `points` of them in each.

    `offset` is their position in the file, if they lie there as plain doubles.
    """

    dataset: bytes
    entity: str
    geometry: str
    profile: bytes
    localisation: str
    points: int
    size: int
    offset: int | None


def stored_tables(file: h5py.File, step: bytes) -> list[StoredTable]:
    """The tables under a step's path. h5py's own groups would take five times as long."""
    tables, most = [], file.id.get_filesize()
    supports = h5py.h5g.open(file.id, step)
    for support in hdf5.members(supports):
        entity, _, geometry = support.decode("latin-1").partition(".")
        profiles = h5py.h5g.open(supports, support)
        for profile in hdf5.members(profiles):
            path = b"/".join([step, support, profile])
            group = h5py.h5g.open(profiles, profile)
            values = h5py.h5d.open(group, b"CO")
            size = values.get_space().get_simple_extent_npoints()
            plain = values.get_type() == h5py.h5t.NATIVE_DOUBLE and 8 * size <= most
            tables.append(
                StoredTable(
                    path + b"/CO",
                    entity,
                    geometry,
                    b"" if profile == _NO_PROFILE else profile,
                    hdf5.label(group, b"GAU"),
                    int(hdf5.number(group, b"NGA", 1)),
                    size,
                    values.get_offset() if plain else None,
                )
            )
    return tables

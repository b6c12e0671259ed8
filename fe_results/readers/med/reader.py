"""MED files of versions 3 and 4, as Code_Aster, MEDCoupling and meshio write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path

import h5py

from catalogs.errors import BereminError
from fe_results.readers.common import hdf5
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.med.fields import FieldReader
from fe_results.readers.med.mesh import read_mesh
from fe_results.source import Forces, Source, Step

_ASTER_NAME = re.compile(r"(.{8})([A-Z]{4}_(?:ELGA|ELNO|ELEM|NOEU|NODA)\w*|DEPL|TEMP|VITE|ACCE)")


_STEP_KEY, _NUMBERS = re.compile(rb"([-\d]\d{19})([-\d]\d{19})"), (b"NDT", b"NOR")


def split_name(name: str) -> tuple[str, str]:
    """The result and the field in a name such as RESU____SIEF_ELGA; else no result."""
    found = _ASTER_NAME.fullmatch(name)
    return (found[1].rstrip("_ "), found[2]) if found else ("", name)


def read(path: Path) -> list[Source]:
    """A source per result. A field that belongs to none is offered to all on its mesh."""
    stamp = Unchanged(path)
    with hdf5.open_file(path) as file:
        _check_version(file, path)
        sources = []
        meshes = list(file["ENS_MAA"])
        by_mesh: dict[str, list[str]] = {}
        for name, group in file.get("CHA", {}).items():
            if len(group):
                by_mesh.setdefault(hdf5.text(group.attrs["MAI"]), []).append(name)
        for mesh_name, names in (by_mesh or {meshes[0]: []}).items():
            mesh = read_mesh(file, mesh_name)
            by_meshio = "meshio" in hdf5.text(file["ENS_MAA"][mesh_name].attrs.get("DES", b""))
            reader = FieldReader(stamp, mesh, by_meshio)
            for result in sorted({split_name(name)[0] for name in names} - {""}) or [""]:
                own = [name for name in names if split_name(name)[0] in (result, "")]
                called = result or (mesh_name if len(by_mesh) > 1 else "")
                sources.append(
                    Source(
                        path.name,
                        mesh,
                        [],
                        [],
                        [path],
                        called,
                        timed=not by_meshio,
                        forces=Forces.PER_RADIAN_OR_THICKNESS,
                    )
                )
                _add_fields(sources[-1], reader, {name: file["CHA"][name] for name in own})
        return sources


def _check_version(file: h5py.File, path: Path) -> None:
    if "INFOS_GENERALES" not in file or "ENS_MAA" not in file:
        raise BereminError(
            f"{path.name} is an HDF5 file, but not a MED file with a mesh.",
            "Name the MED file; for an XDMF result, name the .xdmf file.",
        )
    version = [int(file["INFOS_GENERALES"].attrs[part]) for part in ("MAJ", "MIN", "REL")]
    if version[0] < 3:
        raise BereminError(
            f"{path.name} is in MED version {'.'.join(map(str, version))}, which is not read.",
            "Convert it to version 3 or 4 with medimport, which comes with the MED library.",
        )


def _add_fields(source: Source, reader: FieldReader, groups: dict[str, h5py.Group]) -> None:
    stored = {name: _stored_steps(group) for name, group in groups.items()}
    # The stress gives the steps their numbers, where fields count theirs apart.
    leading = sorted(
        stored, key=lambda name: not re.search("SIEF|SIGM|stress", name, re.IGNORECASE)
    )
    source.steps, indices = _common_steps([stored[name] for name in leading])
    fields = []
    for name, group in groups.items():
        fields.append(reader.field(group, name, {indices[step]: step.key for step in stored[name]}))
        fields[-1].alias = split_name(name)[1]
    source.fields = fields


@dataclass(frozen=True, order=True)
class _StoredStep:
    number: int
    iteration: int
    time: float
    key: bytes


def _stored_steps(field: h5py.Group) -> list[_StoredStep]:
    steps = []
    for key in hdf5.members(field.id):
        step = h5py.h5g.open(field.id, key)
        # The MED library names a step by its two numbers, which spares reading them.
        named = _STEP_KEY.fullmatch(key)
        number, iteration = named.groups() if named else (hdf5.number(step, n) for n in _NUMBERS)
        steps.append(_StoredStep(int(number), int(iteration), hdf5.number(step, b"PDT"), key))
    return sorted(steps)


def _common_steps(
    by_field: Sequence[Sequence[_StoredStep]],
) -> tuple[list[Step], dict[_StoredStep, int]]:
    """The steps of a result, and the index among them of each step of a field.

    Fields pair by instant. Where instants do not rise, and so cannot tell steps apart, they pair
    by number too.
    """
    rising = all(a.time < b.time for steps in by_field for a, b in pairwise(steps))

    def place(step: _StoredStep) -> tuple[float, ...]:
        # Twelve digits forgive the rounding of instants that were summed in another way.
        instant = float(f"{step.time:.12g}")
        return (instant,) if rising else (step.number, step.iteration, instant)

    first: dict[tuple[float, ...], _StoredStep] = {}
    for step in chain(*by_field):
        first.setdefault(place(step), step)
    indices = {where: index for index, where in enumerate(sorted(first))}
    # MED numbers a field with no time step -1.
    steps = [
        Step(i, first[at].number if first[at].number >= 0 else i, first[at].time)
        for at, i in indices.items()
    ]
    return steps, {step: indices[place(step)] for step in chain(*by_field)}

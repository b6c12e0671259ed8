"""The readers, a folder for each solver. Each folder declares its `FORMATS`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from catalogs.errors import BereminError, listing, suggest
from fe_results.readers import (
    abaqus,
    ansys,
    calculix,
    exodus,
    med,
    meshio,
    points,
    unread,
    vtk,
    xdmf,
)
from fe_results.readers.common.damage import reading
from fe_results.readers.common.format import Format
from fe_results.readers.common.series import Member, join_steps
from fe_results.source import Source

# Signatures are tried in this order.
FORMATS: tuple[Format, ...] = (
    *vtk.FORMATS,
    *exodus.FORMATS,
    *med.FORMATS,
    *ansys.FORMATS,
    *points.FORMATS,
    *xdmf.FORMATS,
    *abaqus.FORMATS,
    *calculix.FORMATS,
    *meshio.FORMATS,
    *unread.FORMATS,
)
_HEAD_BYTES = 16_384


def format_of(path: Path, asked: str | None = None) -> Format:
    """A file's format: the one `asked` for, else by its content, else by its extension."""
    with reading(path), path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        if not head:
            raise BereminError(f"{path.name} is empty.", "Have the solver write it again.")
        if asked:
            found = [entry for entry in FORMATS if asked.upper() in (entry.name, *entry.aliases)]
        else:
            found = [entry for entry in FORMATS if entry.recognises(path, head)]
            found += [entry for entry in FORMATS if entry.is_named_like(path)]
    return found[0] if found else meshio.MeshioFormat(asked or "")


def is_table_of_points(path: Path) -> bool:
    """Whether a file is a table, which is no result until LIRE_TABLE has read it."""
    return format_of(path) is unread.TABLE


def read_file(path: Path, asked: str | None = None, earlier: Sequence[Path] = ()) -> list[Source]:
    """Every result that a file holds. `earlier` are the files before it in one history."""
    found = format_of(path, asked)
    with reading(path):
        # Fields are read later, perhaps from another working folder.
        return found.read(path.absolute(), earlier)


def read_one(
    path: Path,
    asked: str | None = None,
    result_name: str | None = None,
    earlier: Sequence[Path] = (),
) -> Source:
    """The result of that name, or the only one."""
    sources = read_file(path, asked, earlier)
    by_name = {source.name: source for source in sources}
    if result_name is None:
        if len(sources) > 1:
            raise BereminError(
                f"{path.name} holds {len(sources)} results: {listing(by_name)}.",
                "Choose one with NOM_RESU.",
            )
        return sources[0]
    if result_name.rstrip("_") not in by_name:
        named = [name for name in by_name if name]
        cure = suggest(result_name, named, "results") if named else "Remove NOM_RESU."
        raise BereminError(f"{path.name} has no result named {result_name}.", cure)
    return by_name[result_name.rstrip("_")]


def without_companions(paths: Sequence[Path], asked: str | None = None) -> list[Path]:
    """Some files, less those that are read along with an earlier one."""
    kept: list[Path] = []
    covered: set[Path] = set()
    for path in paths:
        if path not in covered:
            kept.append(path)
            covered.update(format_of(path, asked).companions(path))
    return kept


def read_files(
    paths: Sequence[Path],
    asked: str | None = None,
    result_name: str | None = None,
    needs_times: bool = True,
) -> Source:
    """A file, or files that follow each other in time, as one result."""
    paths = [path.absolute() for path in without_companions(paths, asked)]
    if len(paths) == 1:
        return read_one(paths[0], asked, result_name)
    members = []
    for position, path in enumerate(paths):
        opener = partial(read_one, path, asked, result_name, paths[:position])
        found = format_of(path, asked)
        members.append(Member(path.name, opener, found.files_of(path), one_step=found.one_step))
    return join_steps(f"{paths[0].name} to {paths[-1].name}", members, needs_times)

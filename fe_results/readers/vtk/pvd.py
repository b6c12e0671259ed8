"""ParaView's series. The data sets of one instant are the pieces of one step."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fe_results.readers import format_of, read_one
from fe_results.readers.common.damage import reading
from fe_results.readers.common.series import Member, join_steps
from fe_results.readers.common.xml_files import beside, parse_xml
from fe_results.readers.grids.grid import join
from fe_results.readers.grids.source import as_source
from fe_results.readers.vtk.vtu import pieces_of, read_grid
from fe_results.source import Source


def read(path: Path) -> list[Source]:
    """The series, by rising instant."""
    by_time: dict[float, dict[object, Path]] = {}
    for data_set in parse_xml(path.read_bytes(), path).iter("DataSet"):
        file = beside(path, data_set.attrib["file"])
        file.stat()
        time = float(data_set.attrib["timestep"])
        part = (data_set.get("part", "0"), data_set.get("group"), data_set.get("name"))
        # A restart may list a file again; two files in one place would be counted twice.
        other = by_time.setdefault(time, {}).setdefault(part, file)
        if other != file:
            raise ValueError(f"{other.name} and {file.name} claim the same instant and part")
    if not by_time:
        raise ValueError("it lists no data set")
    steps = [(time, list(dict.fromkeys(by_time[time].values()))) for time in sorted(by_time)]
    members = [
        Member(own[0].name, partial(_open_step, own), _with_pieces(own), time=time)
        for time, own in steps
    ]
    source = join_steps(path.name, members)
    source.mesh.name, source.files = path.name, [path, *source.files]
    return [source]


def _with_pieces(files: Sequence[Path]) -> list[Path]:
    parallel = (file for file in files if file.suffix.lower() == ".pvtu")
    return [*files, *(piece for file in parallel for piece in pieces_of(file))]


def _open_step(files: Sequence[Path]) -> Source:
    with reading(files[0]):
        if len(files) == 1 and format_of(files[0]).name not in ("PVD", "VTU", "PVTU"):
            return read_one(files[0])
        return as_source(join([read_grid(file) for file in files], files[0].name), files[0].name)

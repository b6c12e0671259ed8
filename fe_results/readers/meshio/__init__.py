"""meshio: its `Mesh` objects, and the formats that only it reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fe_results.readers.common.format import Format
from fe_results.source import Source


@dataclass(frozen=True)
class MeshioFormat(Format):
    """A format by meshio's name for it. With no name, the file's extension tells."""

    module: str = ""
    signature: bytes = b""
    one_step: bool = True

    def read(self, path: Path, earlier: Sequence[Path] = ()) -> list[Source]:
        from fe_results.readers.meshio import files

        return files.read(path, self.name.lower())


# Tecplot shares the extension .dat with CalculiX.
FORMATS = (MeshioFormat("TECPLOT", signature=rb"(?im)^\s*VARIABLES\s*="),)

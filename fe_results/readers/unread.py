"""Results that are known but not read, each with the way out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from catalogs.errors import BereminError
from fe_results.readers.common.format import Format
from fe_results.source import Source

_EXPORT = (
    "Export the stress, plastic strain and volume of each integration point as a table or an .npz "
    "file, or convert it to VTK: see docs/solvers.md."
)


@dataclass(frozen=True)
class Unread(Format):
    """A format that is known by the `pattern` of its files' names."""

    module: str = ""
    signature: bytes = b""
    pattern: str = ""
    description: str = ""
    cure: str = _EXPORT

    def is_named_like(self, path: Path) -> bool:
        return bool(re.fullmatch(self.pattern, path.name.lower()))

    def recognises(self, path: Path, head: bytes) -> bool:
        return False

    def read(self, path: Path, earlier: Sequence[Path] = ()) -> list[Source]:
        raise BereminError(
            f"{path.name} is {self.description}, which is not read as a result.", self.cure
        )


TABLE = Unread(
    "",
    pattern=r".*\.(csv|tsv|txt|rpt|asc|tra|prn|xlsx|xlsm)",
    description="a table",
    cure="If it holds integration points, read it with LIRE_TABLE, and give that as "
    "LIRE_RESU's TABLE.",
)

FORMATS = (
    Unread(
        "",
        pattern=r".*\.odb",
        description="an Abaqus output database",
        cure="Export it to an .npz file: run 'beremin example odb > export_odb.py', then "
        "'abaqus python export_odb.py JOB.odb'. Or have Abaqus write a .fil file with *EL FILE.",
    ),
    TABLE,
    Unread("", pattern=r"(.*\.)?d3plot\d*", description="an LS-DYNA d3plot database"),
    Unread("", pattern=r".*\.(op2|xdb)", description="a Nastran result (OP2 or XDB)"),
    Unread("", pattern=r".*\.t1[69]", description="a Marc post file"),
    Unread(
        "",
        pattern=r".*\.(rdsp|rfrq)",
        description="the modal coordinates of an Ansys analysis by mode superposition",
        cure="Solve it as a full transient, with TRNOPT,FULL, and name its .rst file.",
    ),
    Unread("", pattern=r".*\.h3d", description="an Altair H3D result"),
    Unread("", pattern=r".*\.mph", description="a COMSOL model"),
    Unread(
        "",
        pattern=r".*\.(cae|wbpj|wbpz|mechdb)",
        description="a project of Abaqus/CAE or of Ansys Workbench",
        cure="Name the result of its job: the .fil file of Abaqus, or file.rst of Ansys.",
    ),
)

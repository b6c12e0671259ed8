"""A table of ours as one of Code_Aster's, inside a job."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

from catalogs.errors import BereminError, listing
from catalogs.floating_point import traps_lifted

# The longest name of a column, and the lengths that a column of texts may have.
_LONGEST_NAME, _TEXT_LENGTHS = 24, (8, 16, 24)


def is_in_job() -> bool:
    """Whether Code_Aster is running in this process. It is never imported to find out."""
    library = sys.modules.get("libaster")
    return bool(library and library.jeveux_status())


def to_aster(columns: Sequence[str], rows: Sequence[Mapping[str, Any]], title: str) -> Any:
    """Columns with no value are left out, and a long text is cut, as Code_Aster requires."""
    if not is_in_job():
        raise BereminError(
            "to_aster() serves inside a Code_Aster job, between DEBUT and FIN.",
            "Elsewhere, write the table with IMPR_TABLE and FORMAT: ASTER.",
        )
    from code_aster.Commands import CREA_TABLE

    if long := [name for name in columns if len(name.encode()) > _LONGEST_NAME]:
        cause = f"Code_Aster takes no column name as long as {listing(long)}."
        raise BereminError(cause, f"Shorten it to {_LONGEST_NAME} letters.")
    lists = [_column(name, rows) for name in columns if any(name in row for row in rows)]
    if not lists:
        raise BereminError("the table is empty.", "Code_Aster takes none such: check its filters.")
    with traps_lifted():
        return CREA_TABLE(LISTE=lists, **({"TITRE": title} if title else {}))


def _column(name: str, rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    numbers = [number for number, row in enumerate(rows, start=1) if name in row]
    cells = [rows[number - 1][name] for number in numbers]
    block: dict[str, Any] = {"PARA": name, "NUME_LIGN": numbers}
    if all(isinstance(cell, int) for cell in cells):
        return block | {"LISTE_I": cells}
    if not any(isinstance(cell, str) for cell in cells):
        # Code_Aster traps what it computes from an infinite value.
        largest = sys.float_info.max / 10
        return block | {"LISTE_R": [min(max(float(cell), -largest), largest) for cell in cells]}
    texts = [str(cell).encode()[: _TEXT_LENGTHS[-1]].decode(errors="ignore") for cell in cells]
    length = next(n for n in _TEXT_LENGTHS if all(len(text.encode()) <= n for text in texts))
    return block | {"LISTE_K": texts, "TYPE_K": f"K{length}"}

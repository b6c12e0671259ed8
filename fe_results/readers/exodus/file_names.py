"""The files of one run.

A parallel run on 4 processes writes out.e.4.0 to out.e.4.3. A run that adapts its mesh, or that
is restarted, goes on in out.e-s002, out.e-s003...
"""

import re
from pathlib import Path

from catalogs.errors import BereminError, listing

_NAME = re.compile(r"(?P<run>.+?)(?:-s(?P<stage>\d+))?(?:\.(?P<count>\d+)\.(?P<rank>\d+))?", re.S)


def stages_of(path: Path) -> list[list[Path]]:
    """The stages of the run that a file belongs to, in their order, each with all its pieces."""
    own = _NAME.fullmatch(path.name)
    assert own
    stages: dict[int, dict[int, Path]] = {}
    for other in sorted(path.parent.iterdir()):
        found = _NAME.fullmatch(other.name)
        if found and (found["run"], found["count"]) == (own["run"], own["count"]):
            stages.setdefault(int(found["stage"] or 0), {})[int(found["rank"] or 0)] = other
    count = int(own["count"] or 1)
    for pieces in stages.values():
        if len(pieces) != count or max(pieces) != count - 1:
            raise BereminError(
                f"{path.name} is one of the {count} pieces of a parallel run, and its folder has "
                f"those numbered {listing(sorted(pieces))}.",
                "Keep all the pieces in one folder: each holds a part of the mesh.",
            )
    return [[pieces[rank] for rank in range(count)] for _, pieces in sorted(stages.items())]


def every_file(path: Path) -> list[Path]:
    """All the files of the run that a file belongs to."""
    return [piece for pieces in stages_of(path) for piece in pieces]

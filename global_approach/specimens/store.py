"""Keeps each solution under a key, so that a study solves once."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from catalogs.errors import BereminError
from global_approach.specimens.solver import JOB

_SEAL = "solution.json"


def usual_folder() -> Path:
    """BEREMIN_CACHE, or else a folder in the user's cache."""
    if named := os.environ.get("BEREMIN_CACHE"):
        return Path(named)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or os.path.expanduser("~/.cache"), "beremin")


def _digests(folder: Path) -> list[str]:
    return [
        hashlib.sha256((folder / f"{JOB}{end}").read_bytes()).hexdigest()
        for end in (".inp", ".dat")
    ]


class Shelf:
    """The `folder` of one solution. Its name ends in a hash of all that `decides` the solution."""

    def __init__(self, root: Path, name: str, *decides: object) -> None:
        key = hashlib.sha256(repr(decides).encode()).hexdigest()
        self.folder = root / f"{name}-{key[:16]}"

    def kept_radius(self) -> float | None:
        """That of the root of the solution that is here, if there is one and it is unchanged."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            seal = json.loads((self.folder / _SEAL).read_text())
            if seal["sha256"] == _digests(self.folder):
                return float(seal["radius"])
        return None

    @contextmanager
    def workshop(self) -> Iterator[Path]:
        """A folder to solve in. Nothing is left of it, but what `keep` takes."""
        try:
            self.folder.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(
                prefix=".solving-", dir=self.folder.parent, ignore_cleanup_errors=True
            ) as name:
                yield Path(name)
        except OSError as error:
            raise BereminError(
                f"the solution cannot be kept in {self.folder.parent}: {error.strerror}.",
                "Name a folder that you may write in, and that has room, as REPERTOIRE.",
            ) from None

    def keep(self, solved: Path, radius: float) -> None:
        """Put a sound solution in place, all at once."""
        ready = solved / "ready"
        ready.mkdir()
        for end in (".inp", ".dat", ".log"):
            (solved / f"{JOB}{end}").rename(ready / f"{JOB}{end}")
        (ready / _SEAL).write_text(json.dumps({"radius": radius, "sha256": _digests(ready)}))
        # Another process may have solved the same meanwhile, and be reading it.
        if self.kept_radius() is None:
            shutil.rmtree(self.folder, ignore_errors=True)
            with suppress(FileExistsError):
                ready.rename(self.folder)

"""Keeps each solution under a key, so that a study solves once."""

import hashlib
import json
import os
import platform
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from catalogs.errors import BereminError
from global_approach.specimens.solver import JOB

_MANIFEST = "solution.json"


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


@dataclass(frozen=True)
class Solution:
    """A `folder` with a solved deck, the `radius` of its root, and CalculiX's version."""

    folder: Path
    radius: float
    solver: str


class SolutionCache:
    """The solutions of one problem, in folders of `root`. Their names end in a hash of `inputs`.

    A folder whose files have changed belongs to whoever changed them. It is left as it is, and the
    next solution gets a folder of its own.
    """

    def __init__(self, root: Path, name: str, *inputs: object) -> None:
        self.root = root
        self._name = f"{name}-{hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]}"
        self._prefix = f".solving-{hashlib.sha256(platform.node().encode()).hexdigest()[:8]}-"

    def find(self) -> Solution | None:
        """A solution that is as we wrote it, if there is one."""
        with suppress(OSError):
            for folder in sorted(self.root.glob(f"{self._name}*")):
                with suppress(OSError, ValueError, LookupError, TypeError):
                    kept = json.loads((folder / _MANIFEST).read_text())
                    if kept["sha256"] == _digests(folder):
                        return Solution(folder, float(kept["radius"]), str(kept["solver"]))
        return None

    @contextmanager
    def scratch_folder(self) -> Iterator[Path]:
        """A folder to solve in. Nothing is left of it, but what `keep` takes."""
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            self._clear_abandoned()
            with tempfile.TemporaryDirectory(
                prefix=f"{self._prefix}{os.getpid()}-", dir=self.root, ignore_cleanup_errors=True
            ) as name:
                yield Path(name)
        except OSError as error:
            raise BereminError(
                f"the solution cannot be kept in {self.root}: {error.strerror}.",
                "Name a folder that you may write in, and that has room, as REPERTOIRE.",
            ) from None

    def _clear_abandoned(self) -> None:
        """Remove the scratch folders of this machine's processes that no longer exist."""
        # On Windows, signal 0 is no test: it interrupts the process.
        for folder in self.root.glob(f"{self._prefix}*") if os.name == "posix" else ():
            if owner := re.match(r"(\d{1,9})-", folder.name.removeprefix(self._prefix)):
                try:
                    os.kill(int(owner[1]), 0)
                except ProcessLookupError:
                    shutil.rmtree(folder, ignore_errors=True)
                except PermissionError:
                    continue

    def keep(self, solved: Path, radius: float, solver: str) -> Solution:
        """Put a sound solution in place, all at once."""
        ready = solved / "ready"
        ready.mkdir()
        for end in (".inp", ".dat", ".log"):
            (solved / f"{JOB}{end}").rename(ready / f"{JOB}{end}")
        manifest = {"radius": radius, "solver": solver, "sha256": _digests(ready)}
        (ready / _MANIFEST).write_text(json.dumps(manifest))
        names = (self._name + f"-{number}" * (number > 1) for number in count(1))
        # Another process may solve the same meanwhile, and be reading it.
        while (found := self.find()) is None:
            folder = self.root / next(names)
            try:
                if not os.path.lexists(folder):
                    ready.rename(folder)
                    return Solution(folder, radius, solver)
            except OSError:
                if not folder.exists():
                    raise
        return found

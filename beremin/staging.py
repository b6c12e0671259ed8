"""Outputs that appear together or not at all.

Each is written in a hidden folder beside its place, and moved in at the end. A file that it
replaces waits in that folder, so that the move can be undone.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from catalogs.errors import BereminError
from catalogs.journal import log


class Staging:
    """`waiting` maps each output's place to the file that is to go there.

    `stale` maps each file that is to be removed to the folder of the output that outdates it.
    """

    def __init__(self) -> None:
        self.waiting: dict[Path, Path] = {}
        self.stale: dict[Path, Path] = {}
        self._hidden: list[Path] = []
        # Each file that is in place, with the one that it replaced; and the folders made for them.
        self._placed: list[tuple[Path, Path | None]] = []
        self._made: list[Path] = []

    @contextmanager
    def folder_for(self, target: Path) -> Iterator[Path]:
        """A folder to write `target` in, with whatever goes beside it."""
        with output_errors(target):
            hidden = Path(tempfile.mkdtemp(prefix=".beremin-", dir=target.parent))
            self._hidden.append(hidden)
            try:
                (hidden / "new").mkdir()
                yield hidden / "new"
            except BaseException:
                shutil.rmtree(hidden, ignore_errors=True)
                raise

    def take_over(self, other: "Staging") -> None:
        """Become responsible for the outputs that wait in another."""
        self.waiting |= other.waiting
        self._hidden += other._hidden
        self.stale |= other.stale
        other.waiting, other.stale, other._hidden = {}, {}, []

    def place(self) -> None:
        """Move the waiting outputs in. Until `finish`, `undo` still takes them out."""
        for target, file in self.waiting.items():
            with output_errors(target):
                if not target.parent.is_dir():
                    target.parent.mkdir()
                    self._made.append(target.parent)
                hidden = next(folder for folder in file.parents if folder in self._hidden)
                former = hidden / f"former-{len(self._placed)}" if target.exists() else None
                self._placed.append((target, former))
                if former:
                    _keep_as(target, former)
                file.replace(target)
        for target, folder in self.stale.items():
            if target not in self.waiting:
                with output_errors(target):
                    former = folder.parent / f"former-{len(self._placed)}"
                    self._placed.append((target, former))
                    target.replace(former)
        self.waiting, self.stale = {}, {}

    def finish(self) -> None:
        """Keep what is in place."""
        placed, self._placed, self._made = self._placed, [], []
        for target, _ in placed:
            log.info("%s %s", "wrote" if target.exists() else "removed", target.name)
        self.undo()

    def undo(self) -> None:
        """Put back what was there, and leave nothing of our own."""
        for target, former in reversed(self._placed):
            with suppress(OSError):
                former.replace(target) if former else target.unlink()
        for folder in self._made:
            with suppress(OSError):
                folder.rmdir()
        for folder in self._hidden:
            shutil.rmtree(folder, ignore_errors=True)
        self.waiting, self.stale, self._hidden, self._placed, self._made = {}, {}, [], [], []


def _keep_as(target: Path, former: Path) -> None:
    """By a second name where the file system has those, so that `target` is never missing."""
    try:
        os.link(target, former)
    except OSError:
        target.replace(former)


@contextmanager
def output_errors(target: Path) -> Iterator[None]:
    """Turn the system's refusal to write into ours."""
    try:
        yield
    except OSError as error:
        raise BereminError(
            f"{target} cannot be written: {error.strerror or error}.",
            "Check the folder's permissions and free space.",
        ) from None

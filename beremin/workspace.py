"""Where paths lead, which files are inputs, and which may be written."""

import glob
import hashlib
import os
import sys
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from beremin.staging import Staging
from beremin.units import Units
from catalogs.errors import BereminError, suggest
from catalogs.journal import record

IsOurs = Callable[[Path], bool]


class Workspace:
    """The files and the units of one run.

    With `deferred`, outputs wait in hidden folders for `commit`.
    """

    def __init__(self, deferred: bool = False) -> None:
        self.folder = Path()
        self.units = Units()
        self.has_used_celsius = False
        # The file and line of the command in progress, and whether --update is to record its tests.
        self.location, self.is_updating = "", False
        self.inputs: list[Path] = []
        self._protected: list[Path] = []
        # A hash of each text that was written here. Reading it back makes no input of it.
        self._own: dict[Path, int] = {}
        # Files that the study writes and then reads.
        self.read_back: set[Path] = set()
        self._lock = threading.RLock()
        self._deferred = deferred
        self._staging = Staging()

    def path(self, written: str) -> Path:
        """A path as typed on any system: backslashes, and accents composed or not."""
        plain = written.replace("\\", "/")
        forms = [written, plain, *(unicodedata.normalize(f, plain) for f in ("NFC", "NFD"))]
        paths = [self.folder / os.path.expanduser(form) for form in forms]
        return next((path for path in paths if os.path.exists(path)), paths[1])

    def find(self, written: str) -> list[Path]:
        """The file that a path names, or those of a glob in natural order."""
        path = self.path(written)
        if staged := self._staging.waiting.get(Path(os.path.realpath(path))):
            return [staged]
        if os.path.exists(path):
            return [path]
        pattern = os.path.expanduser(written.replace("\\", "/"))
        matches = glob.glob(pattern, root_dir=self.folder)
        if matches:
            from fe_results.readers.common.file_order import in_natural_order

            paths, on_order = in_natural_order([self.folder / match for match in matches])
            record(on_order)
            return paths
        cure = "Paths are relative to the command file."
        if os.path.isdir(path.parent):
            cure += " " + suggest(path.name, sorted(os.listdir(path.parent)), "files there")
        raise BereminError(f"there is no file {path}.", cure)

    def read(self, path: Path, most_bytes: int) -> bytes:
        """An input's content."""
        try:
            with path.open("rb") as file:
                data = file.read(min(most_bytes, path.stat().st_size or most_bytes) + 1)
        except OSError as error:
            raise BereminError(
                f"{path} cannot be read: {error.strerror}.", "Check the path."
            ) from None
        if len(data) > most_bytes:
            raise BereminError(
                f"{path.name} is larger than the limit of {most_bytes >> 20} MB.",
                "Check that it is the right file.",
            )
        if self._own.get(Path(os.path.realpath(path))) != hash(data):
            self.remember([path])
        return data

    def remember(self, paths: Iterable[Path]) -> None:
        """Mark files as inputs, which no output may replace."""
        real = (Path(os.path.realpath(path)) for path in paths)
        with self._lock:
            own = set(self._staging.waiting.values())
            self.inputs = [path for path in dict.fromkeys([*self.inputs, *real]) if path not in own]

    def protect(self, paths: Iterable[Path]) -> None:
        """Guard the inputs of other studies of the same suite too."""
        self._protected += paths

    def check_output(self, target: Path) -> None:
        """Refuse a target that is an input, by whatever name, or that cannot be a file."""
        if not os.path.isdir(target.parent):
            raise BereminError(f"the folder {target.parent} does not exist.", "Create it first.")
        if not os.path.exists(target):
            return
        if not target.is_file():
            raise BereminError(f"{target} is not an ordinary file.", "Name a file to write.")
        if self._is_input(target):
            raise BereminError(
                f"{target.name} is an input of this run, and would be overwritten.",
                "Give the output another name.",
            )

    def _is_input(self, file: Path) -> bool:
        return any(path.exists() and file.samefile(path) for path in self.inputs + self._protected)

    @contextmanager
    def writing(
        self, target: Path, is_ours: IsOurs = lambda path: False, stale: Sequence[Path] = ()
    ) -> Iterator[Path]:
        """A stand-in for `target`. It, and files written beside it, move into place at the end.

        Some files are replaced only if `is_ours` says that the same command wrote them: those that
        go beside the target, which the user did not name, and one that the study reads later.
        `stale` files of the command are removed, unless they are written again.
        """
        target = Path(os.path.realpath(target))
        self.check_output(target)
        # From Python each output has its own, so that threads do not meet.
        staging = self._staging if self._deferred else Staging()
        try:
            with staging.folder_for(target) as folder:
                yield folder / target.name
                written = sorted(file for file in folder.rglob("*") if file.is_file())
                files = {target.parent / file.relative_to(folder): file for file in written}
                self._check_outputs(files)
                if twice := files.keys() & staging.waiting:
                    raise BereminError(f"{min(twice).name} is written twice.", "Use two names.")
                for place in files:
                    self._check_owner(place, target, is_ours)
            staging.waiting |= files
            unused = (path for path in stale if path not in files and not self._is_input(path))
            staging.stale |= dict.fromkeys(unused, folder)
            if not self._deferred:
                with self._lock:
                    staging.place()
                    staging.finish()
        finally:
            if not self._deferred:
                staging.undo()

    def _check_owner(self, place: Path, target: Path, is_ours: IsOurs) -> None:
        if not place.exists() or (place == target and place not in self.read_back):
            return
        if place.stat().st_size and not is_ours(place):
            role = "read later in this study" if place == target else f"written with {target.name}"
            raise BereminError(
                f"{place.name} is {role}, and the file that is there is not such an output: it "
                "would be lost.",
                "Give the output another name, or remove that file if you no longer need it.",
            )

    def write_text(self, target: Path, text: str, is_ours: IsOurs = lambda path: False) -> None:
        """Write a text in UTF-8. `is_ours` is as in `writing`."""
        data = text.encode("utf-8", errors="replace")
        with self.writing(target, is_ours) as file:
            file.write_bytes(data)
        self._own[Path(os.path.realpath(target))] = hash(data)

    def _check_outputs(self, targets: Iterable[Path]) -> None:
        """The folder of a series' pieces may be yet to make."""
        for target in targets:
            if target.parent.is_file():
                cause = f"the file {target.parent.name} is where a folder of that name is needed."
                raise BereminError(cause, "Give the output another name.")
            if target.parent.exists():
                self.check_output(target)

    def take_over(self, other: "Workspace") -> None:
        """Make the outputs of one study of a suite part of the whole."""
        other._check_outputs(other._staging.waiting)
        self._staging.take_over(other._staging)

    def place(self) -> None:
        """Move the outputs in, for a later study to read. `discard` still takes them out."""
        stale = self._staging.stale
        self._staging.stale = {
            p: at for p, at in stale.items() if p.exists() and not self._is_input(p)
        }
        self._staging.place()

    def commit(self) -> None:
        """Move the outputs into place: all of them, or none."""
        try:
            # If what was printed cannot be written, no file is either.
            with suppress(BrokenPipeError):
                sys.stdout.flush()
            self._check_outputs(self._staging.waiting)
            self.place()
            self._staging.finish()
        finally:
            self.discard()

    def discard(self) -> None:
        """Drop the outputs that were not committed."""
        self._staging.undo()


def digest_of(path: Path) -> str:
    """A file's SHA-256."""
    try:
        return _digest(path, path.stat().st_mtime_ns, path.stat().st_size)
    except OSError as error:
        raise BereminError(f"{path} cannot be read: {error.strerror}.", "Check the path.") from None


@lru_cache(maxsize=4096)
def _digest(path: Path, changed_at: int, size: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


_PYTHON_SESSION = Workspace()
_current: ContextVar[Workspace] = ContextVar("workspace", default=_PYTHON_SESSION)


def current() -> Workspace:
    """The workspace of the run in progress; from Python, that of the whole session."""
    return _current.get()


@contextmanager
def one_run() -> Iterator[Workspace]:
    """A workspace whose outputs are dropped, unless they are committed."""
    workspace = Workspace(deferred=True)
    token = _current.set(workspace)
    try:
        yield workspace
    finally:
        workspace.discard()
        _current.reset(token)

"""How a format declares itself."""

import importlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fe_results.source import Source


def hdf5_with(member: str) -> Callable[[Path], bool]:
    """A `confirm` for a format that is HDF5, and is known by one of its members."""

    def confirm(path: Path) -> bool:
        from fe_results.readers.common.hdf5 import has_member

        return has_member(path, member)

    return confirm


@dataclass(frozen=True)
class Format:
    """A format of results, and how to know its files.

    `module` has ``read(path) -> list[Source]``. It is imported when a file needs it, since some
    libraries take long to load. `signature` is a pattern for the start of a file, and `confirm`
    a closer look, where formats share one. A file that no signature fits, such as a damaged
    one, goes by its `suffixes`. With `one_step`, a file never holds a history.
    With `restarts`, a later file of a history may lack its model: `read` then takes the
    `earlier` files too. `companions` gives the other files that are read with one, unasked.
    """

    name: str
    module: str
    signature: bytes
    suffixes: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    one_step: bool = False
    restarts: bool = False
    confirm: Callable[[Path], bool] | None = None
    companions: Callable[[Path], Sequence[Path]] = lambda path: ()

    def recognises(self, path: Path, head: bytes) -> bool:
        """Whether a file that starts with `head` is of this format."""
        return bool(re.search(self.signature, head)) and (not self.confirm or self.confirm(path))

    def is_named_like(self, path: Path) -> bool:
        """Whether a file's name is that of this format."""
        return path.suffix.lower() in self.suffixes

    def files_of(self, path: Path) -> list[Path]:
        """A file, and those that are read with it."""
        return list(dict.fromkeys([path, *self.companions(path)]))

    def read(self, path: Path, earlier: Sequence[Path] = ()) -> list[Source]:
        """Every result that the file holds."""
        reader = importlib.import_module(self.module)
        return reader.read(path, earlier) if self.restarts else reader.read(path)

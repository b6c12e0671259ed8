"""How a format declares itself."""

import importlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fe_results.source import Source


@dataclass(frozen=True)
class Format:
    """A format of results, and how to know its files.

    `module` has ``read(path) -> list[Source]``. It is imported when a file needs it, since some
    libraries take long to load. `signature` is a pattern for the start of a file, and `confirm`
    a closer look, where formats share one. A file that no signature fits, such as a damaged
    one, goes by its `suffixes`. With `one_step`, a file never holds a history.
    """

    name: str
    module: str
    signature: bytes
    suffixes: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    one_step: bool = False
    confirm: Callable[[Path], bool] | None = None

    def recognises(self, path: Path, head: bytes) -> bool:
        """Whether a file that starts with `head` is of this format."""
        return bool(re.search(self.signature, head)) and (not self.confirm or self.confirm(path))

    def read(self, path: Path) -> list[Source]:
        """Every result that the file holds."""
        return importlib.import_module(self.module).read(path)

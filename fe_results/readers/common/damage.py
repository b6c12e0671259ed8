"""Turns what a damaged file makes a parser raise into a refusal that names the file."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from traceback import walk_tb

from catalogs.errors import BereminError

_SYMPTOMS = (
    ArithmeticError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    RuntimeError,
    SyntaxError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
)
# These are symptoms only when a library's parser raises them. In our own code they are bugs.
_LIBRARY_SYMPTOMS = (AssertionError, AttributeError, TypeError)
_PARSING_LIBRARIES = ("ansys", "h5py", "meshio", "scipy")


def damaged(name: str, symptom: object) -> BereminError:
    """The refusal of a file that does not hold what its format promises."""
    detail = f"{symptom!s:.300}".strip().rstrip(".") or "its content cannot be followed"
    return BereminError(
        f"{name} is damaged, truncated or not of this format: {detail}.",
        "Copy it again, or have the solver write it again.",
    )


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Guard the reading of a file. Inside, a parser says what is wrong with a `ValueError`."""
    try:
        yield
    except FileNotFoundError as error:
        missing = Path(error.filename or path)
        needed = "" if missing == path else f", which {path.name} needs,"
        raise BereminError(
            f"{missing}{needed} is missing.", "Check the path, and keep a result's files together."
        ) from error
    except (PermissionError, IsADirectoryError) as error:
        raise BereminError(
            f"{error.filename or path} cannot be read: {error.strerror}.",
            "Name a file that you may read.",
        ) from error
    except _SYMPTOMS as error:
        symptom = f"{error} is missing" if isinstance(error, KeyError) else error
        raise damaged(path.name, symptom) from error
    except _LIBRARY_SYMPTOMS as error:
        if not _raised_in_a_parsing_library(error):
            raise
        raise damaged(path.name, error) from error


def _raised_in_a_parsing_library(error: Exception) -> bool:
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
    return any(module.partition(".")[0] in _PARSING_LIBRARIES for module in modules)


class Unchanged:
    """Notices that a file was written again after it was indexed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._stamp = self._read_stamp()

    def _read_stamp(self) -> tuple[int, ...]:
        status = self.path.stat()
        return status.st_size, status.st_mtime_ns, status.st_ino

    def check(self) -> None:
        """Refuse the file if it was written again."""
        if self._read_stamp() != self._stamp:
            raise BereminError(
                f"{self.path.name} has changed since it was opened.",
                "Wait for the solver to finish, and read it again.",
            )

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Guard a later reading of the file."""
        with reading(self.path):
            self.check()
            yield

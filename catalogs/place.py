"""Where an argument was written, so that code which knows no keywords can still point at it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from catalogs.errors import BereminError, KeywordPath


@dataclass(frozen=True)
class Place:
    """A block or a keyword of a command; `entry` is the command's position in its file.

    ``place / "TEMPE"`` is the place of a keyword within a block.
    """

    path: KeywordPath = ()
    entry: int | None = None

    def __truediv__(self, keyword: str) -> "Place":
        return Place((*self.path, keyword), self.entry)

    def error(self, cause: str, cure: str) -> BereminError:
        """A refusal that points here."""
        error = BereminError(cause, cure, self.path)
        error.entry = self.entry
        return error

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Point here the refusals that have no place yet."""
        try:
            yield
        except BereminError as error:
            if not error.keyword:
                error.keyword, error.entry = self.path, self.entry
            raise

    @contextmanager
    def holding(self, *keywords: str) -> Iterator[None]:
        """Point within this block the refusals that name one of its `keywords` alone."""
        try:
            yield
        except BereminError as error:
            if len(error.keyword) == 1 and error.keyword[0] in keywords:
                error.keyword, error.entry = (*self.path, *error.keyword), self.entry
            raise

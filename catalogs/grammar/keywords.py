"""Validated keywords, which remember where they were written."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from catalogs.errors import BereminError, KeywordPath


class Keywords(dict[str, Any]):
    """A block's typed values, with defaults filled in. `given` names those that were written."""

    def __init__(self, path: KeywordPath, entry: int | None = None) -> None:
        super().__init__()
        self.path = path
        self.entry = entry
        self.given: set[str] = set()

    def error(self, keyword: str, cause: str, cure: str) -> BereminError:
        """A refusal that points at one of this block's keywords."""
        return BereminError(cause, cure, (*self.path, keyword))

    @contextmanager
    def about(self, *keyword: str) -> Iterator[None]:
        """Point refusals from deeper code, which knows no keywords, at this block or keyword."""
        try:
            yield
        except BereminError as error:
            if not error.keyword:
                error.keyword, error.entry = (*self.path, *keyword), self.entry
            raise

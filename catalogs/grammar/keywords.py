"""Validated keywords, which remember where they were written."""

from contextlib import AbstractContextManager
from typing import Any

from catalogs.errors import BereminError
from catalogs.place import Place


class Keywords(dict[str, Any]):
    """A block's typed values, with defaults filled in. `given` names those that were written."""

    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place
        self.given: set[str] = set()

    def error(self, keyword: str, cause: str, cure: str) -> BereminError:
        """A refusal that points at one of this block's keywords."""
        return (self.place / keyword).error(cause, cure)

    def about(self, keyword: str) -> AbstractContextManager[None]:
        """Point the refusals of deeper code at one of this block's keywords."""
        return (self.place / keyword).blamed()

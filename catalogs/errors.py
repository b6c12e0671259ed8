"""What the product raises and warns with, and the wording that its messages share."""

import difflib
from collections.abc import Iterable, Sequence

KeywordPath = tuple[str | int, ...]


class BereminError(Exception):
    """A refusal: its cause, its cure, and where known the file, line and keyword.

    `entry` is the position in its command file of the command that holds the keyword.
    """

    def __init__(self, cause: str, cure: str = "", keyword: KeywordPath = ()) -> None:
        super().__init__(cause)
        self.cause = cause
        self.cure = cure
        self.keyword = keyword
        self.place = ""
        self.entry: int | None = None

    def __str__(self) -> str:
        parts = (self.place, spell_path(self.keyword), self.cause)
        return ": ".join(filter(None, parts)) + (f"\n  {self.cure}" if self.cure else "")

    @property
    def mistakes(self) -> Sequence["BereminError"]:
        """The single mistakes that this error stands for."""
        return [self]


class Mistakes(BereminError):
    """Several refusals, reported at once."""

    def __init__(self, errors: Sequence[BereminError]) -> None:
        super().__init__(f"{len(errors)} mistakes")
        self.errors = errors

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))

    @property
    def mistakes(self) -> Sequence[BereminError]:
        """The single mistakes that this error stands for."""
        return self.errors


class BereminWarning(UserWarning):
    """The result was computed as asked, but there is a reason to doubt it.

    `kind` names the check that raised the doubt.
    """

    def __init__(self, message: str = "", kind: str = "") -> None:
        super().__init__(message)
        self.kind = kind


def spell_path(path: KeywordPath) -> str:
    """Spell a keyword's path as ``POST_ELEM/WEIBULL[2]/GROUP_MA``, counting from 1."""
    return "".join(f"[{p + 1}]" if isinstance(p, int) else f"/{p}" for p in path).lstrip("/")


def listing(items: Iterable[object], most: int = 20) -> str:
    """Join items for a message, leaving out the middle of a long list."""
    words = [f"{item:.10g}" if isinstance(item, float) else str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], "...", f"{words[-1]} ({len(words)} in all)"]
    return ", ".join(words) or "none"


def per_cent(fraction: float) -> str:
    """A fraction for a message, such as 5 % or 0.13 %."""
    value = round(100 * fraction, 3) + 0.0
    return f"{value:.2g} %" if abs(value) < 9.95 else f"{value:.0f} %"


def counted(count: int, noun: str) -> str:
    """1 step, or 2 steps."""
    return f"{count} {noun}{'s' * (count != 1)}"


def suggest(name: str, known: Iterable[str], plural: str) -> str:
    """The cure for an unknown name: the nearest known one, then all of them."""
    names = list(known)
    by_upper = {candidate.upper(): candidate for candidate in names[:10_000]}
    close = difflib.get_close_matches(name.upper()[:200], by_upper, n=1, cutoff=0.5)
    if len(names) == 1:
        close = list(by_upper)
    nearest = f"Did you mean {by_upper[close[0]]}? " if close else ""
    return f"{nearest}The {plural} are: {listing(names)}."

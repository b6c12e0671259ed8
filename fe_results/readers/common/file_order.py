"""The order of the files of a series, from the numbers in their names.

A point between digits may be a decimal mark, as in t_0.25, or may only separate a name from a
count, as in nt4.10. The two readings can give different orders.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import listing

_WHOLE, _DECIMAL = re.compile(r"(\d+)"), re.compile(r"(\d+(?:\.\d+)?(?:[eE][-+]\d\d)?)")
_AFTER_TIME = re.compile(r"(?i)(\b|_)(t|time|inst)[_=-]?$")
_KIND = Kind.ORDER_OF_THE_STEPS


def _key(path: Path, number: re.Pattern[str]) -> list[str | float]:
    parts = number.split(str(path))
    return [float(part) if position % 2 else part for position, part in enumerate(parts)]


def in_natural_order(paths: Sequence[Path]) -> tuple[list[Path], Finding | None]:
    """The files by rising number, and a doubt if their names allow two orders."""
    counted, timed = (sorted(paths, key=lambda p: _key(p, one)) for one in (_WHOLE, _DECIMAL))
    if counted == timed and len({tuple(_key(path, _DECIMAL)) for path in paths}) == len(paths):
        return counted, None
    before, numbers = _varying_numbers(timed)
    are_counts, are_decimals = _look_like_counts(numbers), _look_like_decimals(before, numbers)
    if are_counts != are_decimals or counted == timed:
        return (counted if are_counts else timed), None
    whole_parts = {number.partition(".")[0] for number in numbers}
    taken, other = (
        (counted, timed) if len(whole_parts - {"0"}) == len(whole_parts) == 1 else (timed, counted)
    )
    message = (
        "the point in the names of these files may be a decimal mark or not. They are read in the "
        f"order {_names(taken)}, and might be meant as {_names(other)}. List them in FICHIER in "
        "the order of their steps."
    )
    return taken, doubt(_KIND, message)


def _varying_numbers(paths: Sequence[Path]) -> tuple[str, list[str]]:
    """The first number with a point that differs between the names, and the text before it."""
    parts = [_DECIMAL.split(str(path)) for path in paths]
    for position in range(1, min(map(len, parts)), 2):
        numbers = list(dict.fromkeys(own[position] for own in parts))
        if numbers[1:] and not all(map(str.isdecimal, numbers)):
            return parts[0][position - 1], numbers
    return "", []


def _look_like_counts(numbers: Sequence[str]) -> bool:
    """No time is written 4.10 beside 4.2, and counts follow each other."""
    tails = [number.partition(".")[2] for number in numbers]
    if not all(map(str.isdecimal, tails)):
        return False
    counts = sorted(map(int, tails))
    has_final_zero = any(len(tail) > 1 and tail.endswith("0") for tail in tails)
    return has_final_zero or (len(counts) > 2 and all(b == a + 1 for a, b in pairwise(counts)))


def _look_like_decimals(before: str, numbers: Sequence[str]) -> bool:
    """They follow a word for time, or are written as no count is, or are evenly spaced."""
    if _AFTER_TIME.search(before) or any(re.search(r"\.0\d|[eE]|^\d+$", one) for one in numbers):
        return True
    gaps = np.diff(sorted(map(float, numbers)))
    return len(gaps) > 1 and bool(np.allclose(gaps, gaps[0]))


def are_numbered(paths: Sequence[Path]) -> bool:
    """Whether some files are distinct, and their names differ by their numbers alone."""
    stems = {_DECIMAL.sub("#", str(path)) for path in paths}
    return len(stems) == 1 and len(set(paths)) == len(paths) > 1


def listed_out_of_order(paths: Sequence[Path]) -> Finding | None:
    """The doubt on a list that goes against its numbers, as an alphabetical order does."""
    natural, is_unsure = in_natural_order(paths)
    if not are_numbered(paths) or is_unsure or list(paths) == natural:
        return None
    message = (
        f"the files are read as they are listed, {_names(paths)}, which is not the order of their "
        "numbers. A shell and Python's sorted() put 10 before 2: give FICHIER a pattern with a *."
    )
    return doubt(_KIND, message)


def _names(paths: Sequence[Path]) -> str:
    return listing((path.name for path in paths), 6)

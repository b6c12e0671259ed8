"""Numbers in columns of fixed width, decoded eight digits at a time as 64-bit words.

A text is an array of bytes whose last axis runs along one number. The values have the same bits
as Python's own `float` gives. Any byte out of place raises `Irregular`, and the caller then falls
back on a careful parser.
"""

from collections.abc import Callable

import numpy as np

from catalogs.arrays import Floats, Indices
from fe_results.driver.threads import threaded_map

_EACH_BYTE = 0x0101010101010101
# A whole number below 2⁵³ times, or over, a power of ten up to this one is rounded only once.
_LARGEST_EXACT_POWER = 22
# A block of this many numbers stays in the cache.
_NUMBERS_PER_BLOCK = 49_152


class Irregular(ValueError):
    """A text is not in the layout that was expected."""


def lines_of(text: bytes) -> np.ndarray:
    """A text whose lines are all alike in length, as (lines, bytes). Each keeps its line end."""
    length = text.find(b"\n") + 1
    if not length or len(text) % length:
        raise Irregular
    lines = np.frombuffer(text, dtype=np.uint8).reshape(-1, length)
    if (lines[:, -1] != ord("\n")).any():
        raise Irregular
    return lines


def in_blocks(rows: int, width: int, decode: Callable[[slice], None]) -> None:
    """Call `decode` on cache-sized runs of some rows of `width` numbers, on all cores."""
    size = max(_NUMBERS_PER_BLOCK // width, 1)
    runs = [slice(start, start + size) for start in range(0, rows, size)]
    with threaded_map(len(runs)) as threaded:
        list(threaded(decode, runs))


def integers(text: np.ndarray) -> Indices:
    """Whole numbers of 4 or 8 characters, set to the right between blanks."""
    size = text.shape[-1]
    words = text.view(f"<u{size}")[..., 0].astype(np.uint64)
    if size < 8:
        words <<= np.uint64(32)
        words |= np.uint64(0x20202020)
    # A digit differs from a blank by this bit. Once digits have begun, they must go on.
    is_digit = words & np.uint64(0x10 * _EACH_BYTE)
    if ((is_digit << np.uint64(8)) & ~is_digit).any() or not (is_digit >> np.uint64(56)).all():
        raise Irregular
    words ^= is_digit | np.uint64(0x20 * _EACH_BYTE)
    if (words & ~((is_digit >> np.uint64(4)) * np.uint64(0xFF))).any():
        raise Irregular
    return eight_digits(words).view(np.int64)


def scientific(text: np.ndarray, decimals: int) -> Floats:
    """Numbers such as -1.234567E+02, with that many `decimals`, and a blank in place of a plus."""
    sign, exponent_at = text[..., 0], 3 + decimals
    negative = sign == ord("-")
    leading = text[..., 1] - np.uint8(ord("0"))
    if (
        not (negative | (sign == ord(" "))).all()
        or leading.max() > 9
        or (text[..., 2] != ord(".")).any()
    ):
        raise Irregular
    mantissas = leading.astype(np.uint64)
    for end in range(3 + (decimals - 1) % 8 + 1, exponent_at + 1, 8):
        count = min(end - 3, 8)
        words = text[..., end - 8 : end].view("<u8")[..., 0] ^ np.uint64(0x30 * _EACH_BYTE)
        if count < 8:
            words &= np.uint64((2**64 - 1) << 8 * (8 - count) & (2**64 - 1))
        mantissas *= np.uint64(10**count)
        mantissas += eight_digits(words)
    halves = text[..., exponent_at : exponent_at + 4].view("<u2")
    signs, powers = _EXPONENT_SIGNS.take(halves[..., 0]), _TWO_DIGITS.take(halves[..., 1])
    if signs.max() > 1 or powers.max() > 99:
        raise Irregular
    powers *= signs
    powers += 128 - decimals
    values = mantissas.view(np.int64) * _MULTIPLIERS.take(powers)
    values /= _DIVISORS.take(powers)
    inexact = np.isnan(values)
    if decimals > 14:
        inexact |= mantissas > 2**53
    np.negative(values, out=values, where=negative)
    if inexact.any():
        rest = np.ascontiguousarray(text[inexact])
        rest[:, exponent_at] = ord("E")
        values[inexact] = rest.view(f"S{exponent_at + 4}")[:, 0].astype(float)
    return values


def eight_digits(words: np.ndarray) -> np.ndarray:
    """The number whose digits are the bytes of each word, the first byte leading. In place."""
    if (((words + np.uint64(0x76 * _EACH_BYTE)) | words) & np.uint64(0x80 * _EACH_BYTE)).any():
        raise Irregular
    # Neighbours are merged three times: digits into pairs, pairs into fours, fours into eight.
    for factor, bits, mask in (
        (10, 8, 0x00FF00FF00FF00FF),
        (100, 16, 0x0000FFFF0000FFFF),
        (10_000, 32, 0),
    ):
        words *= np.uint64(factor << bits | 1)
        words >>= np.uint64(bits)
        if mask:
            words &= np.uint64(mask)
    return words


def _by_pair_of_bytes(meanings: dict[bytes, int]) -> np.ndarray:
    """A table by 16-bit word. Any other pair of bytes gives a value that is out of range."""
    table = np.full(2**16, 1000, dtype=np.int32)
    table[np.frombuffer(b"".join(meanings), dtype="<u2")] = list(meanings.values())
    return table


_EXPONENT_SIGNS = _by_pair_of_bytes({b"E+": 1, b"E-": -1, b"D+": 1, b"D-": -1})
_TWO_DIGITS = _by_pair_of_bytes({b"%02d" % number: number for number in range(100)})
# By power of ten plus 128. NaN marks those that a double does not hold exactly.
_MULTIPLIERS = np.array(
    [float(10 ** max(p, 0)) if abs(p) <= _LARGEST_EXACT_POWER else np.nan for p in range(-128, 128)]
)
_DIVISORS = np.array([float(10 ** max(-power, 0)) for power in range(-128, 128)])

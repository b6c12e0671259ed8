"""Columns that say which tests ended without breaking, in English, French, German and Spanish."""

import re
from unicodedata import combining, normalize

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.table import Cell, Table
from catalogs.errors import BereminError
from catalogs.journal import log, warn

_UNBROKEN = re.compile(
    r"(right )?censored|censuree?s?|zensiert|censurad[oa]s?|censor(ing)?|cens|zensur|censura"
    r"|run ?outs?|unbroken|stopped|suspended|survived|arretee?|durchlaufer|abgebrochen"
    r"|invalide?|ungultig|invalid[oa]|ungebrochen|sin rotura"
    r"|(not?|non|nicht) (valid[eoa]?|gultig|broken|rompue?|gebrochen|rot[oa])"
)
_BROKEN = re.compile(
    r"valid[eoa]?|validity|validite|validez|gultig(keit)?|uncensored|non censuree?|unzensiert"
    r"|no censurad[oa]|broken|broke|rompue?|gebrochen|rot[oa]|failed|cleaved|cleavage|clivage|δ"
)
_YES = {
    "oui",
    "o",
    "yes",
    "y",
    "ja",
    "j",
    "si",
    "s",
    "x",
    "true",
    "vrai",
    "wahr",
    "verdadero",
    "on",
}
_NO = {"non", "no", "n", "nein", "false", "faux", "falsch", "falso", "off", ""}


def _plain(text: object) -> str:
    """In lower case, with no accent, no punctuation and nothing in brackets."""
    letters = "".join(c for c in normalize("NFKD", str(text)) if not combining(c))
    return " ".join(re.sub(r"[(\[].*[)\]]|[\W_]", " ", letters.casefold()).split())


def _sense_of_heading(column: str) -> bool | None:
    """True if a mark under it means unbroken, False if broken, and None if it does not tell."""
    heading = _plain(column)
    for pattern, sense in ((_UNBROKEN, True), (_BROKEN, False)):
        if pattern.fullmatch(heading):
            return sense
    words = heading.split()
    if any(map(_UNBROKEN.fullmatch, words)):
        return True
    return False if any(map(_BROKEN.fullmatch, words)) else None


def _is_unbroken(cell: Cell, sense: bool) -> bool | None:
    """What a cell says, or None if it is no flag. A word tells by itself, a mark by its heading."""
    word = _plain(cell)
    if _UNBROKEN.fullmatch(word) or _BROKEN.fullmatch(word):
        return bool(_UNBROKEN.fullmatch(word))
    if cell in (1, "1", "*", "✓", "✔", "×") or word in _YES:
        return sense
    is_no = cell in (0, "0", "", "-", "–") or (word and word in _NO)
    return not sense if is_no else None


def unbroken_rows(table: Table, column: str) -> list[bool]:
    """For each row, whether a column that is given as CENSURE says that its test did not break."""
    sense = _sense_of_heading(column)
    flags = [_is_unbroken(row.get(column, ""), sense is not False) for row in table.rows]
    if None in flags:
        row = flags.index(None)
        cell = table.rows[row][column]
        raise BereminError(
            f"{table.places[row]}: {cell!r} in the column {column} is neither OUI nor NON.",
            "Write one block for the tests that broke and one with CENSURE: OUI for the others, "
            f"each with a FILTRE such as {{NOM_PARA: {column}, VALE_K: {cell}}}.",
        )
    if sense is False:
        log.info("the column %s says the opposite of CENSURE, and is read so", column)
    elif sense is None and flags.count(True) > len(flags) / 2:
        warn(
            Kind.OPPOSITE_FLAGS,
            f"the column {column} censors {flags.count(True)} of {len(flags)} tests, so it may say "
            "the opposite of CENSURE. If it is right, name it CENSURE.",
        )
    return [bool(flag) for flag in flags]


def flag_columns(table: Table) -> dict[str, list[int]]:
    """The columns that tell of unbroken tests, each with the rows of those."""
    found = {}
    for column in table.columns:
        sense, numbers = _sense_of_heading(column), table.numbers(column)
        if np.isfinite(numbers).all() and (sense is None or not np.isin(numbers, (0, 1)).all()):
            continue
        cells = [row.get(column, "") for row in table.rows]
        if sense is None:
            meanings = {cell: bool(_UNBROKEN.fullmatch(_plain(cell))) for cell in set(cells)}
        else:
            flags = {cell: _is_unbroken(cell, sense) for cell in set(cells)}
            is_flags = None not in flags.values() and cells != [""] * len(cells)
            meanings = {cell: is_flags and bool(flag) for cell, flag in flags.items()}
        if rows := [row for row, cell in enumerate(cells) if meanings[cell]]:
            found[column] = rows
    return found

"""INCLUDE and DEFI_PARAMETRE. A command file's reader acts on them, and Python has its own."""

from beremin.commands.registry import command
from catalogs.errors import BereminError
from catalogs.grammar.keywords import Keywords


@command
def INCLUDE(keywords: Keywords) -> None:
    raise BereminError("it serves in a command file only.", "Call beremin.run_study on that file.")


@command
def DEFI_PARAMETRE(keywords: Keywords) -> None:
    raise BereminError("it serves in a command file only.", "Use a variable, or a loop.")

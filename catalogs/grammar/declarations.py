"""The keyword grammar: simple keywords, blocks of them, and a command's catalog."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from catalogs.grammar.rules import Rule
from catalogs.grammar.values import Integer, Text, ValueType


@dataclass(frozen=True)
class Simple:
    """A keyword with a value, or a list of values if `many`.

    `instead` is a block that may be given in place of the values. Where a list `may_be_empty`, an
    empty one is as if the keyword were not given.
    """

    type: ValueType
    doc: str
    required: bool = False
    default: object = None
    many: bool = False
    instead: "Block | None" = None
    may_be_empty: bool = False


@dataclass(frozen=True)
class Block:
    """A keyword that holds keywords, or a list of such blocks if `many`.

    `foreign` maps keywords that Code_Aster has here to what is written instead.
    """

    doc: str
    keywords: Mapping[str, "Simple | Block"]
    rules: tuple[Rule, ...] = ()
    required: bool = False
    many: bool = False
    foreign: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Catalog:
    """A command: its name, the kind of concept that it produces, and its keywords.

    That concept `brings` its own values for some keywords of later commands.
    """

    name: str
    produces: str | None
    body: Block
    brings: tuple[str, ...] = ()


UNIVERSAL: Mapping[str, Simple] = {
    "TITRE": Simple(Text(), "A title: it heads the command's log, table or plot."),
    "INFO": Simple(Integer(0, 2), "0 keeps the command's log to warnings; 2 adds detail."),
}

FOREIGN: Mapping[str, str] = {
    "MODELE": "Remove it: the result holds the mesh, and LIRE_RESU's MODELISATION the model.",
    "UNITE": "Write FICHIER with the file's path instead.",
    "MAILLAGE": "Remove it: zones are looked up in the mesh of the result that they are used on.",
    "CARA_ELEM": "Remove it: only continuum cells count, and a thickness goes into COEF_MULT.",
    "REUSE": "Remove it, and give the new concept its own name.",
    "TYPE_RESU": "Remove it: the fields of the file say what it holds.",
    "FORMAT_MED": "Write CHAMP: {NOM_CHAM, SOURCE} instead; Code_Aster's own names need nothing.",
    "NOM_CHAM_MED": "Write SOURCE, in a CHAMP block, instead.",
    "COMPORTEMENT": "Remove it, and name the plastic strain with CHAMP if it is not V1.",
}

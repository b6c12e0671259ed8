"""The catalogs of the commands that shape a command file, and compute nothing."""

from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import ExactlyOne, Needs
from catalogs.grammar.values import FileName, Text

INCLUDE = Catalog(
    "INCLUDE",
    None,
    Block(
        "In a command file: takes in the commands of another, once. Their paths stay relative to "
        "it.",
        {"FICHIER": Simple(FileName(), "The command file.", required=True)},
    ),
)

DEFI_PARAMETRE = Catalog(
    "DEFI_PARAMETRE",
    "parameter",
    Block(
        "In a command file: names a number or a text, which --set may replace. The name then "
        "stands wherever such a value does, but for the name of a column and a fixed choice.",
        {
            "VALE": Simple(Text(), "Its value."),
            "BALAYAGE": Simple(
                Text(), "Values to sweep: each command that depends on it runs for each.", many=True
            ),
            "AVEC": Simple(Text(), "Another swept parameter, whose values these go in step with."),
        },
        rules=(ExactlyOne("VALE", "BALAYAGE"), Needs("AVEC", "BALAYAGE")),
    ),
)

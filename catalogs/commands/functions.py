"""The catalogs of the commands that make functions."""

from catalogs.commands.common import (
    EXTENSION,
    FILTRE,
    FUNCTION,
    RESULT,
    TABLE,
    measurements,
)
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, Real, Text

_EXTENSIONS = {
    "PROL_GAUCHE": Simple(EXTENSION, "Before the first point.", default="EXCLU"),
    "PROL_DROITE": Simple(EXTENSION, "After the last point.", default="EXCLU"),
}

DEFI_FONCTION = Catalog(
    "DEFI_FONCTION",
    "function",
    Block(
        "Defines a function, linear between its points.",
        {
            "NOM_PARA": Simple(Text(), "Its parameter, such as TEMP or INST.", required=True),
            "VALE": Simple(Real(), "Its points: x, y, x, y...", many=True),
            "ABSCISSE": measurements("The rising values of the parameter."),
            "ORDONNEE": measurements("The function's values."),
            **_EXTENSIONS,
        },
        rules=(ExactlyOne("VALE", "ABSCISSE"), *together("ABSCISSE", "ORDONNEE")),
        foreign={
            "INTERPOL": "Remove it: functions are linear between their points.",
            "NOM_RESU": "Remove it: the concept's name is enough.",
        },
    ),
)

RECU_FONCTION = Catalog(
    "RECU_FONCTION",
    "function",
    Block(
        "Takes a function of INST from a result, or a function from two columns of a table.",
        {
            "RESULTAT": Simple(RESULT, "The result."),
            "NOM_CHAM": Simple(
                Text(),
                "DEPL, TEMP, REAC_NODA or a nodal field's own name; alone, a global variable.",
            ),
            "NOM_CMP": Simple(Text(), "DX, DY, DZ, TEMP, the file's name, or a position from 1."),
            "GROUP_NO": Simple(Text(), "A group of nodes."),
            "POINT": Simple(Real(), "The coordinates of a node.", many=True),
            "OPERATION": Simple(
                Choice(("MOYENNE", "SOMME")), "Over the group's nodes.", default="MOYENNE"
            ),
            "TABLE": Simple(TABLE, "The table."),
            "PARA_X": Simple(
                Text(),
                "The column of the parameter, which takes its name. With a global variable: "
                "another, in place of INST.",
            ),
            "PARA_Y": Simple(Text(), "The column of the values."),
            "NOM_PARA": Simple(Text(), "The parameter's name, if not PARA_X: INST or TEMP."),
            "FILTRE": FILTRE,
            "COEF_MULT": Simple(Real(), "Multiplies the values.", default=1.0),
            **_EXTENSIONS,
        },
        rules=(
            ExactlyOne("RESULTAT", "TABLE"),
            *together("RESULTAT", "NOM_CHAM"),
            Needs("NOM_CMP", "RESULTAT"),
            AtMostOne("GROUP_NO", "POINT", "TABLE"),
            Needs("GROUP_NO", "NOM_CMP"),
            Needs("POINT", "NOM_CMP"),
            Needs("OPERATION", "GROUP_NO", "POINT"),
            Needs("TABLE", "PARA_X"),
            *(AtMostOne("PARA_X", name) for name in ("GROUP_NO", "POINT")),
            *together("TABLE", "PARA_Y"),
            Needs("NOM_PARA", "TABLE"),
            Needs("FILTRE", "TABLE"),
        ),
        foreign={"NOEUD": "Write GROUP_NO, or POINT with the node's coordinates, instead."},
    ),
)

DEFI_CONSTANTE = Catalog(
    "DEFI_CONSTANTE",
    "function",
    Block(
        "Defines a function that has one value, whatever its parameter.",
        {"VALE": Simple(Real(), "The value.", required=True)},
        foreign={"NOM_RESU": "Remove it: the concept's name is enough."},
    ),
)

DEFI_NAPPE = Catalog(
    "DEFI_NAPPE",
    "family of functions",
    Block(
        "Defines a function of two parameters, as a function of one for each value of the other.",
        {
            "NOM_PARA": Simple(Text(), "The other parameter, such as EPSI.", required=True),
            "PARA": Simple(Real(), "Its rising values.", required=True, many=True),
            "FONCTION": Simple(
                FUNCTION, "A function for each; linear between them.", required=True, many=True
            ),
            **_EXTENSIONS,
        },
        foreign={
            "DEFI_FONCTION": "Define each function first, and list their names in FONCTION.",
            "INTERPOL": "Remove it: the family is linear between its functions.",
            "NOM_RESU": "Remove it: the concept's name is enough.",
        },
    ),
)

CALC_FONCTION = Catalog(
    "CALC_FONCTION",
    "function",
    Block(
        "Adds functions of one parameter, over the range that they share.",
        {
            "COMB": Block(
                "A term of the sum.",
                {
                    "FONCTION": Simple(FUNCTION, "The function.", required=True),
                    "COEF": Simple(Real(), "Its coefficient.", required=True),
                },
                required=True,
                many=True,
            ),
            "PROL_GAUCHE": Simple(EXTENSION, "Before the first point; by default as the terms."),
            "PROL_DROITE": Simple(EXTENSION, "After the last point; by default as the terms."),
        },
    ),
)

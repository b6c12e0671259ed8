"""The catalogs of the commands that write and check."""

from dataclasses import replace

from catalogs.commands.common import (
    CRITERE,
    FILTRE,
    INSTANTS,
    LOAD,
    ONE_CHOICE_OF_STEPS,
    STEEL,
    TABLE,
    TOLERANCE,
)
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtLeastOne, AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, FileName, Integer, PlotAxes, Real, Reference, Text

_TABLE = Simple(TABLE, "The table.", required=True)
_OUTPUT = FileName(written=True)

_AXES = Simple(PlotAxes(), "From Python, as ax=: Matplotlib axes to draw the main panel on.")

_FORMAT = Simple(
    Choice(("TABLEAU", "CSV", "JSON", "ASTER", "GNUPLOT")),
    "By default from the extension: .csv, .json, .resu, .gp or .gnuplot; else TABLEAU.",
)

IMPR_TABLE = Catalog(
    "IMPR_TABLE",
    None,
    Block(
        "Writes a table.",
        {
            "TABLE": _TABLE,
            "FICHIER": Simple(_OUTPUT, "The file; else standard output."),
            "FORMAT": _FORMAT,
            "NOM_PARA": Simple(Text(), "The columns to write; else all.", many=True),
            "FILTRE": FILTRE,
            "VARIATION": Simple(
                Text(),
                "A column: adds its relative change from each row to the next, as VARIATION.",
            ),
        },
        foreign={
            "SEPARATEUR": "Write FORMAT: CSV instead.",
            "FORMAT_R": "Remove it: files get every digit.",
        },
    ),
)

IMPR_GRAPHE = Catalog(
    "IMPR_GRAPHE",
    None,
    Block(
        "Draws the plot that suits a table, or a steel's flow curves.",
        {
            "TABLE": replace(_TABLE, required=False),
            "ACIER": Simple(STEEL, "In place of TABLE: a steel, with its measured points."),
            "COURBE_MAITRE": Simple(
                TABLE,
                "With the table of a campaign: that of RECA_T0. The tests are then drawn against "
                "temperature, with the bounds of both.",
            ),
            "NUME_ESSAI": Simple(
                Integer(1), "The rank of a test whose specimen is drawn; else the commonest."
            ),
            "FICHIER": Simple(
                _OUTPUT, "A .png, .svg or .pdf file. From Python, leave it out to get the figure."
            ),
            "CHARGE": Simple(LOAD, "Draws a history against this load, not time."),
            "PARA_X": Simple(Text(), "In place of that plot: the column of the abscissa."),
            "PARA_Y": Simple(Text(), "The column of the ordinate."),
            "FILTRE": FILTRE,
            "AX": _AXES,
        },
        rules=(
            ExactlyOne("TABLE", "ACIER"),
            *together("PARA_X", "PARA_Y"),
            Needs("FILTRE", "PARA_X"),
            AtMostOne("PARA_X", "CHARGE", "COURBE_MAITRE", "ACIER"),
            Needs("NUME_ESSAI", "COURBE_MAITRE"),
        ),
    ),
)

IMPR_FONCTION = Catalog(
    "IMPR_FONCTION",
    None,
    Block(
        "Writes functions of one parameter as a table, or draws them.",
        {
            "FONCTION": Simple(
                Reference(("function", "family of functions")),
                "The functions.",
                required=True,
                many=True,
            ),
            "FICHIER": Simple(
                _OUTPUT, "A table, or a .png, .svg or .pdf plot; else standard output."
            ),
            "FORMAT": _FORMAT,
            "AX": _AXES,
        },
        foreign={"COURBE": "List the functions in FONCTION instead."},
    ),
)

DEFI_UNITES = Catalog(
    "DEFI_UNITES",
    None,
    Block(
        "Names the units, for the plots that follow and for the report. Nothing is converted. "
        "A load's name and unit are its function's TITRE, such as: J (N/mm).",
        {
            "CONTRAINTE": Simple(Text(), "Of stresses, such as MPa."),
            "LONGUEUR": Simple(Text(), "Of lengths, such as mm."),
            "TEMPS": Simple(Text(), "Of instants, such as s."),
            "TEMPERATURE": Simple(Text(), "Of temperatures, such as °C."),
        },
    ),
)

IMPR_RESU = Catalog(
    "IMPR_RESU",
    None,
    Block(
        "Writes the mesh with each cell's envelope and share of the risk, or its R/R0. "
        "By default a series holds the table's instants, and a .vtu file the last of them.",
        {
            "TABLE": Simple(
                TABLE, "A table with values at sites, such as POST_ELEM's.", required=True
            ),
            "FICHIER": Simple(
                _OUTPUT,
                "A .vtu, .pvd or .xdmf file, or a .png, .svg or .pdf picture of the risk. From "
                "Python, leave it out to get that figure.",
            ),
            **INSTANTS,
        },
        rules=(ONE_CHOICE_OF_STEPS,),
        foreign={
            "RESU": "Write TABLE with a POST_ELEM table instead.",
            "FORMAT": "Remove it: FICHIER's extension tells the format.",
        },
    ),
)

RECORDED = ("VALE_CALC", "VALE_CALC_I", "VALE_CALC_K", "FICHIER")
HAS_A_VALUE = AtLeastOne(
    *RECORDED, "VALE_REFE", why="Add one of them, or have beremin run --update record it."
)

TEST_TABLE = Catalog(
    "TEST_TABLE",
    None,
    Block(
        "Checks one value of a table, or the whole table. It prints OK or NOOK, and the run goes "
        "on.",
        {
            "TABLE": _TABLE,
            "NOM_PARA": Simple(
                Text(), "Its column. With FICHIER, the columns; else all.", many=True
            ),
            "FILTRE": FILTRE,
            "VALE_CALC": Simple(Real(), "The value that an earlier computation gave."),
            "TOLE_MACHINE": Simple(
                TOLERANCE, "The tolerance on VALE_CALC or FICHIER.", default=1e-6
            ),
            "VALE_REFE": Simple(Real(), "A published or analytical value."),
            "PRECISION": Simple(TOLERANCE, "The tolerance on VALE_REFE.", default=1e-3),
            "REFERENCE": Simple(Text(), "Where VALE_REFE comes from, such as ANALYTIQUE."),
            "CRITERE": CRITERE,
            "VALE_CALC_I": Simple(Integer(), "The whole number that an earlier computation gave."),
            "VALE_CALC_K": Simple(Text(), "The text that it gave."),
            "TYPE_TEST": Simple(
                Choice(("SOMM", "SOMM_ABS", "MAX", "MIN")),
                "Checks the sum, that of the absolute values, or an extreme of the rows that "
                "remain.",
            ),
            "FICHIER": Simple(FileName(), "A stored table that every cell must match."),
        },
        rules=(
            HAS_A_VALUE,
            AtMostOne(*RECORDED),
            Needs("TABLE", "NOM_PARA", "FICHIER", why="Name the column to check."),
            AtMostOne("FICHIER", "VALE_CALC_K", "VALE_REFE"),
            AtMostOne("FICHIER", "VALE_CALC_K", "TYPE_TEST"),
            AtMostOne("VALE_CALC_K", "TOLE_MACHINE"),
            Needs("TOLE_MACHINE", *RECORDED),
            Needs("PRECISION", "VALE_REFE"),
            Needs("REFERENCE", "VALE_REFE"),
        ),
    ),
)

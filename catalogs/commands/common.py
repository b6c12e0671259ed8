"""Keywords that several commands share."""

from catalogs.concepts import options
from catalogs.grammar.declarations import Block, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import (
    Choice,
    Integer,
    Real,
    RealOrFunction,
    Reference,
    Text,
    ValueType,
)

POSITIVE = Real(above=0)
MODULUS = Real(above=0.01, below=10_000)
FRACTION = Real(above=0, below=1)
TOLERANCE = Real(above=0, zero_too=True)
YES = Choice(("OUI",))
YES_OR_NO = Choice(("OUI", "NON"))
RESULT = Reference(("result",))
TABLE = Reference(("table",))
FUNCTION = Reference(("function",))
STEEL = Reference(("steel",))
LOAD = Reference(("function", "table"))

CRITERE = Simple(Choice(("RELATIF", "ABSOLU")), "How the tolerance applies.", default="RELATIF")

EXTENSION = Choice(("EXCLU", "CONSTANT", "LINEAIRE"))

RESULTAT = Simple(RESULT, "The result.", required=True)
VOLU_REFE = Simple(POSITIVE, "The reference volume V0.", required=True)
CHAM_MATER = Simple(Reference(("material field",)), "The materials; else those of LIRE_RESU.")
MATERIALS = {
    "CHAM_MATER": CHAM_MATER,
    "MATER": Simple(
        Reference(("material", "table")),
        "In place of CHAM_MATER: one material, or a calibration's table, for the whole result.",
    ),
}
ONE_MATERIAL = AtMostOne(*MATERIALS)
COEF_MULT = Simple(
    POSITIVE,
    "Restores the whole body: 2π in AXIS, times 2 per symmetry plane, times the thickness.",
    default=1.0,
)

ZONE = {
    "TOUT": Simple(YES, "Every cell that carries the stress."),
    "GROUP_MA": Simple(Text(), "Groups of cells.", many=True),
    "MAILLE": Simple(Text(), "Cells, by the file's names or as M and their number.", many=True),
}
ONE_ZONE = ExactlyOne(*ZONE)

_STEPS = {
    "TOUT_ORDRE": Simple(YES, "Every step, which is the default."),
    "NUME_ORDRE": Simple(Integer(), "Steps, by number.", many=True),
    "LIST_ORDRE": Simple(Integer(), "The same as NUME_ORDRE.", many=True),
    "INST": Simple(Real(), "Steps, by instant. The history before them still counts.", many=True),
    "LIST_INST": Simple(Real(), "The same as INST.", many=True),
}
INSTANTS = {
    **_STEPS,
    "PRECISION": Simple(TOLERANCE, "The tolerance on an instant.", default=1e-6),
    "CRITERE": CRITERE,
}
ONE_CHOICE_OF_STEPS = AtMostOne(*_STEPS)

OPTIONS = {
    name: Simple(Choice(tuple(one.choices)), one.doc, default=next(iter(one.choices)))
    if one.choices
    else Simple(POSITIVE, one.doc)
    for name, one in options.OPTIONS.items()
}
OPTION = OPTIONS["OPTION"]
OPTION_RULES = (
    *together("PLASTICITE=VON_MISES", "SY"),
    AtMostOne("CORR_PLAST=OUI", "CONTRAINTE=INDEPENDANTES"),
    *(
        AtMostOne("LOI=BORDET", one, why="It has no meaning under Bordet's law: remove it.")
        for one in ("PLASTICITE", "CONTRAINTE=INDEPENDANTES")
    ),
)

NOT_NEGATIVE = Real(above=0, zero_too=True)
POISSON = Simple(Real(above=0, below=0.5, zero_too=True), "Poisson's ratio.", default=0.3)
# What turns a specimen's J into the Master Curve's K, and back.
J_TO_TOUGHNESS = {
    "B": Simple(POSITIVE, "The thickness of the whole specimen.", required=True),
    "E": Simple(POSITIVE, "Young's modulus.", required=True),
    "NU": POISSON,
}
TYPE_SEUIL = Simple(
    Choice(("REDUIT", "RESTREINT")),
    "The threshold is taken off every stress, or stresses below it are left out.",
    default="REDUIT",
)
THRESHOLD_RULE = Needs("TYPE_SEUIL", "SIGM_SEUIL")
THRESHOLD_BY_TEMPERATURE = Simple(
    RealOrFunction(NOT_NEGATIVE), "The threshold stress σth, which may be a function of TEMP."
)

FILTRE = Block(
    "Keeps the rows that meet every condition, in turn.",
    {
        "NOM_PARA": Simple(Text(), "The column to look at.", required=True),
        "VALE": Simple(Real(), "A number, equal within PRECISION."),
        "VALE_I": Simple(Integer(), "A whole number."),
        "VALE_K": Simple(Text(), "A text."),
        "CRIT_COMP": Simple(
            Choice(("EQ", "NE", "LT", "LE", "GT", "GE", "MAXI", "MINI")),
            "The comparison.",
            default="EQ",
        ),
        "PRECISION": Simple(
            TOLERANCE,
            "The tolerance on VALE. With LT, LE, GT and GE it is 1e-6 unless written.",
            default=1e-3,
        ),
        "CRITERE": CRITERE,
    },
    rules=(
        ExactlyOne("VALE", "VALE_I", "VALE_K", "CRIT_COMP=MAXI", "CRIT_COMP=MINI"),
        Needs("PRECISION", "VALE"),
        Needs("CRITERE", "VALE"),
    ),
    many=True,
)

COLUMN: dict[str, Simple | Block] = {
    "TABLE": Simple(TABLE, "The table.", required=True),
    "NOM_PARA": Simple(Text(), "Its column.", required=True),
    "FILTRE": FILTRE,
}


def measurements(doc: str, required: bool = False, may_be_empty: bool = False) -> Simple:
    """A list of numbers, which may be taken from a table's column."""
    return Simple(
        Real(),
        doc,
        required,
        many=True,
        instead=Block("A table's column.", COLUMN),
        may_be_empty=may_be_empty,
    )


def by_test(kind: ValueType, doc: str, required: bool = False) -> Simple:
    """A keyword with one value for all the tests, one for each, or a table's column."""
    return Simple(kind, doc, required, many=True, instead=Block("A table's column.", COLUMN))

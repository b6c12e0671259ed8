"""The catalogs of the global approach."""

from catalogs.commands.common import (
    CHAM_MATER,
    COLUMN,
    FUNCTION,
    INSTANTS,
    J_TO_TOUGHNESS,
    NOT_NEGATIVE,
    ONE_CHOICE_OF_STEPS,
    POISSON,
    POSITIVE,
    RESULTAT,
    TABLE,
    YES_OR_NO,
)
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, Real, RealOrFunction, Text, ValueType


def _by_test(kind: ValueType, doc: str, required: bool = False) -> Simple:
    return Simple(kind, doc, required, many=True, instead=Block("A table's column.", COLUMN))


ESSAI = Block(
    "Toughness tests. Each keyword has one value for all, or one for each test.",
    {
        "TEMPE": _by_test(Real(), "The temperature.", required=True),
        "KJC": _by_test(POSITIVE, "The toughness."),
        "JC": _by_test(POSITIVE, "J at cleavage."),
        "B": _by_test(POSITIVE, "The thickness.", required=True),
        "B0": _by_test(POSITIVE, "The ligament W - a, for the limit on KJC."),
        "SY": _by_test(POSITIVE, "The yield stress at that temperature, for the limit."),
        "E": _by_test(POSITIVE, "Young's modulus, for the limit and for JC."),
        "NU": _by_test(POISSON.type, "Poisson's ratio; else 0.3."),
        "CENSURE": _by_test(YES_OR_NO, "OUI if the test ended without cleavage; else NON."),
        "NOM": _by_test(Text(), "The specimen's name, for the table and the messages."),
        "W": _by_test(POSITIVE, "The width, with A0 in place of B0."),
        "A0": _by_test(POSITIVE, "The crack's length."),
    },
    rules=(
        ExactlyOne("KJC", "JC"),
        Needs("JC", "E"),
        Needs("NU", "E"),
        AtMostOne("B0", "W"),
        *together("W", "A0"),
    ),
    many=True,
)


RECA_T0 = Catalog(
    "RECA_T0",
    "table",
    Block(
        "Finds the Master Curve's reference temperature T0, after ASTM E1921. Its units are fixed: "
        "°C, MPa√m, kJ/m² (N/mm), mm and MPa.",
        {
            "ESSAI": ESSAI,
            "PREDICTION": Block(
                "The toughness that the local approach predicts.",
                {
                    "TABLE": Simple(
                        TABLE,
                        "A POST_WEIBULL table whose CHARGE is J, with the probability 0.5.",
                        required=True,
                    ),
                    "TEMPE": Simple(Real(), "The temperature of the simulation.", required=True),
                    **J_TO_TOUGHNESS,
                },
            ),
        },
        rules=(ExactlyOne("ESSAI", "PREDICTION"),),
    ),
)


CALC_J = Catalog(
    "CALC_J",
    "function",
    Block(
        "Computes J against INST from a cracked specimen's force and displacement, after "
        "ASTM E1820. All values are in one system of units, such as N, mm and MPa.",
        {
            "EPROUVETTE": Simple(
                Choice(("CT", "SENB")), "Compact tension, or three-point bending.", required=True
            ),
            "FORCE": Simple(FUNCTION, "The force on the whole specimen.", required=True),
            "DEPLACEMENT": Simple(FUNCTION, "The whole specimen's displacement.", required=True),
            "W": Simple(POSITIVE, "The width.", required=True),
            "A0": Simple(POSITIVE, "The crack's length.", required=True),
            "B": Simple(POSITIVE, "The thickness.", required=True),
            "BN": Simple(POSITIVE, "The net thickness between side grooves; else B."),
            "E": Simple(POSITIVE, "Young's modulus.", required=True),
            "NU": POISSON,
            "ETA": Simple(POSITIVE, "The plastic factor η, in place of the standard's."),
            "PORTEE": Simple(POSITIVE, "For SENB, the span; else 4 W."),
            "MESURE": Simple(
                Choice(("LIGNE_CHARGE", "CMOD")),
                "DEPLACEMENT is that of the load line, or for SENB the opening of the mouth.",
                default="LIGNE_CHARGE",
            ),
        },
        rules=(Needs("PORTEE", "EPROUVETTE=SENB"), Needs("MESURE=CMOD", "EPROUVETTE=SENB")),
    ),
)


CALC_G = Catalog(
    "CALC_G",
    "table",
    Block(
        "Computes J, called G here, by the domain integral round a crack's tip or front.",
        {
            "RESULTAT": RESULTAT,
            "CHAM_MATER": Simple(CHAM_MATER.type, "For its temperature; else that of LIRE_RESU."),
            "FOND_FISS": Block(
                "The crack's tip, or in 3D its front.",
                {
                    "GROUP_NO": Simple(Text(), "Its nodes, in any order."),
                    "POINT": Simple(Real(), "In 2D: the tip, or a blunt tip's centre.", many=True),
                },
                rules=(ExactlyOne("GROUP_NO", "POINT"),),
                required=True,
            ),
            "NORMALE": Simple(Real(), "The normal to the crack's plane.", required=True, many=True),
            "SYME": Simple(
                YES_OR_NO, "Whether only one side of that plane is meshed.", required=True
            ),
            "R_INF": Simple(NOT_NEGATIVE, "The ring's inner radius; else half of R_SUP."),
            "R_SUP": Simple(
                POSITIVE, "Its outer radius; else ¾ of the way to the nearest boundary."
            ),
            "ALPHA": Simple(
                Real(above=0, below=1e-3, zero_too=True), "The coefficient of thermal expansion."
            ),
            "PRES": Simple(
                RealOrFunction(), "The pressure on the lips, which may be a function of INST."
            ),
            "E": Simple(POSITIVE, "Young's modulus, to give KJ too."),
            "NU": POISSON,
            "DEFORMATION": Simple(
                Choice(("PETIT", "GRAND")),
                "Small or large strain; else the one in which the stress balances.",
            ),
            **INSTANTS,
        },
        rules=(*together("R_INF", "R_SUP"), Needs("NU", "E"), ONE_CHOICE_OF_STEPS),
        foreign={
            "THETA": "Give FOND_FISS, NORMALE and SYME, and R_INF and R_SUP if you wish.",
            "OPTION": "Remove it: G is computed, and KJ too if E is given.",
            "EXCIT": "Give the pressure on the lips as PRES. No other load may act in the ring.",
        },
    ),
)

"""The catalogs of the global approach."""

from catalogs.commands.common import COLUMN, FUNCTION, POISSON, POSITIVE, TABLE, YES_OR_NO
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, Real, Text, ValueType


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
                    "B": Simple(POSITIVE, "The thickness of the whole specimen.", required=True),
                    "E": Simple(POSITIVE, "Young's modulus.", required=True),
                    "NU": POISSON,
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

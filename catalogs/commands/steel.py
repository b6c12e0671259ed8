"""The catalogs of DEFI_ACIER and RECU_TABLE."""

from catalogs.commands.common import FUNCTION, NOT_NEGATIVE, POISSON, POSITIVE, STEEL, by_test
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import ExactlyOne, together
from catalogs.grammar.values import Real, RealOrFunction

COURBE = Block(
    "What is known at a temperature. With RP02 and RM, each keyword may be a list.",
    {
        "TEMPE": by_test(Real(), "The temperature.", required=True),
        "ALLONGEMENT": by_test(Real(), "A machine's elongation, as a fraction or in per cent."),
        "CONTRAINTE": by_test(Real(), "Its nominal stress."),
        "RP02": by_test(POSITIVE, "The proof stress Rp0.2."),
        "RM": by_test(POSITIVE, "The tensile strength Rm."),
        "TRACTION": Simple(FUNCTION, "The true stress, as a function of the plastic strain EPSP."),
        "E": by_test(POSITIVE, "Young's modulus at that temperature, in place of the steel's."),
    },
    rules=(
        ExactlyOne("ALLONGEMENT", "RP02", "TRACTION"),
        *together("ALLONGEMENT", "CONTRAINTE"),
        *together("RP02", "RM"),
    ),
    required=True,
    many=True,
)

DEFI_ACIER = Catalog(
    "DEFI_ACIER",
    "steel",
    Block(
        "A steel's flow curve at any temperature, from tensile tests. Units are MPa and °C.",
        {
            "E": Simple(
                RealOrFunction(POSITIVE), "Young's modulus: a number, or a function of TEMP."
            ),
            "NU": POISSON,
            "COURBE": COURBE,
        },
    ),
)

RECU_TABLE = Catalog(
    "RECU_TABLE",
    "table",
    Block(
        "A steel's true stress SIGM against the plastic strain, then its E, RP02 and RM.",
        {
            "ACIER": Simple(STEEL, "The steel.", required=True),
            "TEMPE": Simple(Real(), "The temperatures.", required=True, many=True),
            "EPSP": Simple(NOT_NEGATIVE, "The plastic strains; else the curve's own.", many=True),
        },
    ),
)

"""The standard specimens, and the catalog of SIMU_EPROUVETTE."""

from collections.abc import Collection, Iterator

from catalogs.commands.common import (
    FUNCTION,
    NOT_NEGATIVE,
    POISSON,
    POSITIVE,
    STEEL,
    YES_OR_NO,
    by_test,
)
from catalogs.concepts.specimens import SPECIMENS
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, Rule, together
from catalogs.grammar.values import Choice, FileName, Real, Text

DIMENSIONS = {
    "W": Simple(POSITIVE, "The width. A PLAQUE is by default wide enough not to matter."),
    "A0": Simple(POSITIVE, "The crack's length; in a PLAQUE, its depth."),
    "C0": Simple(POSITIVE, "For PLAQUE, half the crack's length on the surface."),
    "B": Simple(POSITIVE, "The thickness."),
    "BN": Simple(POSITIVE, "The net thickness between side grooves; else B."),
    "PORTEE": Simple(POSITIVE, "For SENB, the span; else 4 W."),
    "MODELISATION": Simple(Choice(("D_PLAN", "3D")), "For an edge crack.", default="D_PLAN"),
    "T_STRESS": Simple(Real(), "For SSY, a stress along the crack, applied first; else 0."),
    "FLEXION": Simple(NOT_NEGATIVE, "For PLAQUE, the share of the stress that is bending; else 0."),
    "BIAXIALITE": Simple(
        Real(), "For PLAQUE, the stress along the crack over the membrane stress; else 0."
    ),
    "DIAMETRE": Simple(POSITIVE, "The bar's diameter."),
    "DIAMETRE_COL": Simple(POSITIVE, "Its diameter at the notch."),
    "RAYON": Simple(
        POSITIVE, "The notch's radius. For a crack, one that suits CHARGE_MAX is chosen."
    ),
}


def specimen_choice(names: Collection[str]) -> Simple:
    """The keyword EPROUVETTE, for some of the specimens."""
    titles = "; ".join(f"{name}, {SPECIMENS[name].title}" for name in names)
    return Simple(Choice(tuple(names)), f"The specimen: {titles}.", required=True)


def specimen_rules(names: Collection[str], keywords: Collection[str]) -> Iterator[Rule]:
    """Each of some specimens has the `keywords` that it needs, and none that it does not take."""
    for name in names:
        yield from (Needs(f"EPROUVETTE={name}", one) for one in SPECIMENS[name].needs)
    for keyword in keywords:
        takers = [f"EPROUVETTE={name}" for name in names if keyword in SPECIMENS[name].keywords]
        if len(takers) < len(names):
            yield Needs(keyword, *takers)


_FOLDER = Simple(
    FileName(written=True),
    "The folder that keeps each deck and its solution; else the user's cache.",
)
# The specimens that a laboratory tests.
TESTED = [name for name, one in SPECIMENS.items() if one.headings]
TEST_DIMENSIONS = [
    name
    for name in DIMENSIONS
    if name != "MODELISATION" and any(name in SPECIMENS[one].keywords for one in TESTED)
]
MEASURES = ("KJC", "JC", "CTOD", "CHARGE")
CAMPAIGN_TESTS = Block(
    "A campaign's tests, whose specimens are simulated. Each keyword has one value for all, or "
    "one for each test. Units are °C, MPa√m, kJ/m² and mm.",
    {
        "EPROUVETTE": by_test(Choice(tuple(TESTED)), "The specimen.", required=True),
        **{name: by_test(POSITIVE, DIMENSIONS[name].doc) for name in TEST_DIMENSIONS},
        "A0_SUR_W": by_test(Real(above=0, below=1), "The ratio a0/W, in place of A0."),
        "B0": by_test(POSITIVE, "The ligament W - a0, in place of A0."),
        "TEMPE": by_test(Real(), "The temperature.", required=True),
        "KJC": by_test(POSITIVE, "The toughness."),
        "JC": by_test(POSITIVE, "J at fracture."),
        "CTOD": by_test(POSITIVE, "The opening of the crack's tip at fracture."),
        "CHARGE": by_test(POSITIVE, "The load at fracture: for AE, the reduction of the diameter."),
        "CENSURE": by_test(YES_OR_NO, "OUI if the test was stopped unbroken; else NON."),
        "DA": by_test(NOT_NEGATIVE, "The crack's growth by tearing. Too much stops the test."),
        "NOM": by_test(Text(), "The specimen's name, for the messages."),
    },
    rules=(ExactlyOne(*MEASURES), AtMostOne("A0", "A0_SUR_W", "B0")),
    many=True,
)
CAMPAIGN: dict[str, Simple | Block] = {
    "ESSAI": CAMPAIGN_TESTS,
    "ACIER": Simple(STEEL, "With ESSAI: the steel."),
    "MODELISATION": Simple(Choice(("D_PLAN", "3D")), "With ESSAI: for edge cracks; else D_PLAN."),
    "REPERTOIRE": _FOLDER,
}
CAMPAIGN_RULES = (
    *together("ESSAI", "ACIER"),
    Needs("MODELISATION", "ESSAI"),
    Needs("REPERTOIRE", "ESSAI"),
)

SIMU_EPROUVETTE = Catalog(
    "SIMU_EPROUVETTE",
    "result",
    Block(
        "Meshes a standard specimen, and has CalculiX solve it in large strain. The result knows "
        "its own CHARGE, COEF_MULT and TEMPE.",
        {
            "EPROUVETTE": specimen_choice(SPECIMENS),
            "CHARGE_MAX": Simple(
                POSITIVE,
                "The load to reach: J; for AE, the reduction of the neck's diameter; for PLAQUE, "
                "the nominal stress on the cracked face.",
                required=True,
            ),
            "ACIER": Simple(STEEL, "With TEMPE, a DEFI_ACIER in place of E and a flow curve."),
            "E": Simple(POSITIVE, "Young's modulus."),
            "NU": POISSON,
            "TRACTION": Simple(
                FUNCTION, "The true stress, as a function of the plastic strain EPSP."
            ),
            "SY": Simple(POSITIVE, "In place of TRACTION: the yield stress σy of a power law."),
            "N": Simple(Real(above=1), "Its exponent, such as 10: ε = σy/E·(σ/σy)^N."),
            **DIMENSIONS,
            "FINESSE": Simple(
                Real(above=0.74, below=4), "Divides the size of the cells.", default=1.0
            ),
            "TEMPE": Simple(Real(), "The temperature, for calibrations and for σu(T)."),
            "REPERTOIRE": _FOLDER,
        },
        rules=(
            ExactlyOne("TRACTION", "SY", "ACIER"),
            ExactlyOne("E", "ACIER"),
            AtMostOne("ACIER", "NU"),
            Needs("ACIER", "TEMPE"),
            *together("SY", "N"),
            *specimen_rules(SPECIMENS, DIMENSIONS),
        ),
    ),
    brings=("CHARGE", "TEMPE"),
)

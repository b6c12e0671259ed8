"""The standard specimens, and the catalog of SIMU_EPROUVETTE."""

from collections.abc import Collection, Iterator

from catalogs.commands.common import FUNCTION, POISSON, POSITIVE
from catalogs.concepts.specimens import SPECIMENS
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import ExactlyOne, Needs, Rule, together
from catalogs.grammar.values import Choice, FileName, Real

DIMENSIONS = {
    "W": Simple(POSITIVE, "The width."),
    "A0": Simple(POSITIVE, "The crack's length."),
    "B": Simple(POSITIVE, "The thickness."),
    "BN": Simple(POSITIVE, "The net thickness between side grooves; else B."),
    "PORTEE": Simple(POSITIVE, "For SENB, the span; else 4 W."),
    "MODELISATION": Simple(Choice(("D_PLAN", "3D")), "For an edge crack.", default="D_PLAN"),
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


_SIMULATED = {name: one for name, one in DIMENSIONS.items() if name != "BN"}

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
                "The load to reach: J or, for AE, the reduction of the neck's diameter.",
                required=True,
            ),
            "E": Simple(POSITIVE, "Young's modulus.", required=True),
            "NU": POISSON,
            "TRACTION": Simple(
                FUNCTION, "The true stress, as a function of the plastic strain EPSP."
            ),
            "SY": Simple(POSITIVE, "In place of TRACTION: the yield stress σy of a power law."),
            "N": Simple(Real(above=1), "Its exponent, such as 10: ε = σy/E·(σ/σy)^N."),
            **_SIMULATED,
            "FINESSE": Simple(
                Real(above=0.74, below=4), "Divides the size of the cells.", default=1.0
            ),
            "TEMPE": Simple(Real(), "The temperature, for calibrations and for σu(T)."),
            "REPERTOIRE": Simple(
                FileName(written=True),
                "The folder that keeps the deck and the solution; else the user's cache.",
            ),
        },
        rules=(
            ExactlyOne("TRACTION", "SY"),
            *together("SY", "N"),
            *specimen_rules(SPECIMENS, _SIMULATED),
        ),
    ),
    brings=("CHARGE", "TEMPE"),
)

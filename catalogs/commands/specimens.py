"""The catalog of SIMU_EPROUVETTE."""

from catalogs.commands.common import FUNCTION, POISSON, POSITIVE
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, FileName, Real

_CRACKED = ("EPROUVETTE=CT", "EPROUVETTE=SENB")

SIMU_EPROUVETTE = Catalog(
    "SIMU_EPROUVETTE",
    "result",
    Block(
        "Meshes a standard specimen, and has CalculiX solve it in large strain. The result knows "
        "its own CHARGE, COEF_MULT and TEMPE.",
        {
            "EPROUVETTE": Simple(
                Choice(("CT", "SENB", "AE", "SSY")),
                "Compact tension, three-point bending, a notched round bar, or small-scale "
                "yielding.",
                required=True,
            ),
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
            "W": Simple(POSITIVE, "The width."),
            "A0": Simple(POSITIVE, "The crack's length."),
            "B": Simple(POSITIVE, "The thickness."),
            "PORTEE": Simple(POSITIVE, "For SENB, the span; else 4 W."),
            "MODELISATION": Simple(Choice(("D_PLAN", "3D")), "For CT and SENB.", default="D_PLAN"),
            "DIAMETRE": Simple(POSITIVE, "The bar's diameter."),
            "DIAMETRE_COL": Simple(POSITIVE, "Its diameter at the notch."),
            "RAYON": Simple(
                POSITIVE, "The notch's radius. For a crack, one that suits CHARGE_MAX is chosen."
            ),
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
            *(Needs(kind, name) for kind in _CRACKED for name in ("W", "A0", "B")),
            Needs("EPROUVETTE=SSY", "B"),
            *(Needs("EPROUVETTE=AE", name) for name in ("DIAMETRE", "DIAMETRE_COL", "RAYON")),
            *(Needs(name, *_CRACKED) for name in ("W", "A0", "MODELISATION")),
            Needs("B", *_CRACKED, "EPROUVETTE=SSY"),
            Needs("PORTEE", "EPROUVETTE=SENB"),
            *(Needs(name, "EPROUVETTE=AE") for name in ("DIAMETRE", "DIAMETRE_COL")),
        ),
    ),
    brings=("CHARGE", "TEMPE"),
)

"""The catalog of POST_BORDET."""

from catalogs.commands.common import (
    COEF_MULT,
    INSTANTS,
    MODULUS,
    NOT_NEGATIVE,
    ONE_ZONE,
    POSITIVE,
    RESULTAT,
    VOLU_REFE,
    YES_OR_NO,
    ZONE,
)
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne
from catalogs.grammar.values import Integer, Real, RealOrFunction

POST_BORDET = Catalog(
    "POST_BORDET",
    "table",
    Block(
        "Computes Bordet's stress and probability of cleavage, which need ongoing plastic strain.",
        {
            "RESULTAT": RESULTAT,
            **ZONE,
            "INST": Simple(Real(), "The last instant wanted; else the result's last."),
            "NUME_ORDRE": Simple(Integer(), "The last step wanted, by its number."),
            "PRECISION": INSTANTS["PRECISION"],
            "CRITERE": INSTANTS["CRITERE"],
            "TEMP": Simple(
                RealOrFunction(), "The uniform temperature, or its history in INST.", required=True
            ),
            "PROBA_NUCL": Simple(
                YES_OR_NO, "Lets the carbides that can crack run out with strain.", default="NON"
            ),
            "COEF_MULT": COEF_MULT,
            "PARAM": Block(
                "The parameters.",
                {
                    "M": Simple(MODULUS, "The Weibull modulus m.", required=True),
                    "VOLU_REFE": VOLU_REFE,
                    "SIGM_REFE": Simple(
                        RealOrFunction(POSITIVE), "σu, which may depend on TEMP.", required=True
                    ),
                    "SIG_CRIT": Simple(
                        NOT_NEGATIVE, "The stress below which no crack runs.", required=True
                    ),
                    "SEUIL_REFE": Simple(POSITIVE, "The reference yield stress.", required=True),
                    "SEUIL_CALC": Simple(
                        RealOrFunction(POSITIVE, ("function", "family of functions")),
                        "The yield stress, which may depend on TEMP, and on the rate EPSI of the "
                        "plastic strain.",
                        required=True,
                    ),
                    "DEF_PLAS_REFE": Simple(
                        POSITIVE, "The reference plastic strain of PROBA_NUCL."
                    ),
                },
                required=True,
            ),
        },
        rules=(
            ONE_ZONE,
            AtMostOne("INST", "NUME_ORDRE"),
        ),
    ),
)

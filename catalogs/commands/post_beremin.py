"""The catalog of POST_BEREMIN."""

from catalogs.commands.common import (
    COEF_MULT,
    FUNCTION,
    MODULUS,
    NOT_NEGATIVE,
    ONE_ZONE,
    RESULT,
    RESULTAT,
    THRESHOLD_BY_TEMPERATURE,
    TYPE_SEUIL,
    VOLU_REFE,
    YES_OR_NO,
    ZONE,
)
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, Integer, Reference

_MODULI = Simple(MODULUS, "Weibull moduli m.", required=True, many=True)

POST_BEREMIN = Catalog(
    "POST_BEREMIN",
    "table",
    Block(
        "Computes the Weibull stress for lists of parameters, as Code_Aster 17 does. "
        "By default it takes no maximum in time, and no condition on plasticity.",
        {
            "RESULTAT": RESULTAT,
            "FILTRE_SIGM": Simple(
                Choice(("SIGM_ELGA", "SIGM_ELMOY", "SIGM_CORR")),
                "Each Gauss point has its own stress, the mean stress of its cell, or yours.",
                required=True,
            ),
            "SIGM_CORR": Simple(
                RESULT,
                "A result with your own opening stress as X1 of UT01_ELGA, at the same instants.",
            ),
            "DEFORMATION": Simple(
                Choice(("PETIT", "PETIT_REAC", "GDEF_LOG")),
                "The solver's kinematics. GDEF_LOG takes the stress from the internal variables.",
                default="PETIT",
            ),
            "LIST_NUME_SIEF": Simple(
                Integer(1), "The places of XX, YY, ZZ, XY, XZ, YZ in VARI_ELGA, from 1.", many=True
            ),
            "NUME_VARI": Simple(
                Integer(0),
                "The place of the plasticity indicator in VARI_ELGA; 0 for no condition. Where "
                "there is no such field, any other value means active plasticity.",
                default=0,
            ),
            "HIST_MAXI": Simple(
                YES_OR_NO, "Keeps each point's largest stress so far.", default="NON"
            ),
            "COEF_MULT": COEF_MULT,
            "CHAM_MATER": Simple(
                Reference(("material field",)), "Gives WEIBULL_FO the temperature of its AFFE_VARC."
            ),
            "WEIBULL": Block(
                "A zone, and parameters of which every combination has its rows.",
                {
                    **ZONE,
                    "M": _MODULI,
                    "VOLU_REFE": VOLU_REFE,
                    "SIGM_REFE": Simple(
                        NOT_NEGATIVE, "Cleavage stresses σu; 0 for none.", many=True
                    ),
                    "SIGM_SEUIL": Simple(NOT_NEGATIVE, "Threshold stresses; else 0.", many=True),
                    "TYPE_SEUIL": TYPE_SEUIL,
                },
                rules=(ONE_ZONE,),
                many=True,
            ),
            "WEIBULL_FO": Block(
                "The same, with a cleavage stress that depends on temperature.",
                {
                    **ZONE,
                    "M": _MODULI,
                    "VOLU_REFE": VOLU_REFE,
                    "SIGM_REFE": Simple(FUNCTION, "σu as a function of TEMP; else no probability."),
                    "SIGM_CNV": Simple(
                        NOT_NEGATIVE, "The σu to which σW is scaled; if none or 0, it is σW/σu."
                    ),
                    "SIGM_SEUIL": THRESHOLD_BY_TEMPERATURE,
                    "TYPE_SEUIL": TYPE_SEUIL,
                },
                rules=(ONE_ZONE,),
                many=True,
            ),
        },
        rules=(
            ExactlyOne("WEIBULL", "WEIBULL_FO"),
            *together("DEFORMATION=GDEF_LOG", "LIST_NUME_SIEF"),
            *together("FILTRE_SIGM=SIGM_CORR", "SIGM_CORR"),
            Needs("CHAM_MATER", "WEIBULL_FO"),
        ),
        foreign={
            "SIGM_MAXI": "For a map of the largest stress, give POST_ELEM's table to IMPR_RESU.",
            "METHODE_2D": "For the risk along a front, give FOND_FISS to POST_ELEM's WEIBULL.",
            "GROUP_MA": "Write it within the WEIBULL block.",
        },
    ),
)

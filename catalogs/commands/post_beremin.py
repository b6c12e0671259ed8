"""The catalog of POST_BEREMIN."""

from catalogs.commands.common import (
    COEF_MULT,
    FUNCTION,
    MODULUS,
    NOT_NEGATIVE,
    ONE_ZONE,
    POSITIVE,
    RESULTAT,
    THRESHOLD_BY_TEMPERATURE,
    THRESHOLD_RULE,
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
                Choice(("SIGM_ELGA", "SIGM_ELMOY")),
                "Each Gauss point has its own stress, or the mean stress of its cell.",
                required=True,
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
                    "SIGM_REFE": Simple(POSITIVE, "Cleavage stresses σu.", many=True),
                    "SIGM_SEUIL": Simple(NOT_NEGATIVE, "Threshold stresses; else 0.", many=True),
                    "TYPE_SEUIL": TYPE_SEUIL,
                },
                rules=(ONE_ZONE, THRESHOLD_RULE),
                many=True,
            ),
            "WEIBULL_FO": Block(
                "The same, with a cleavage stress that depends on temperature.",
                {
                    **ZONE,
                    "M": _MODULI,
                    "VOLU_REFE": VOLU_REFE,
                    "SIGM_REFE": Simple(FUNCTION, "σu as a function of TEMP.", required=True),
                    "SIGM_CNV": Simple(POSITIVE, "The σu to which σW is scaled.", required=True),
                    "SIGM_SEUIL": THRESHOLD_BY_TEMPERATURE,
                    "TYPE_SEUIL": TYPE_SEUIL,
                },
                rules=(ONE_ZONE, THRESHOLD_RULE),
                many=True,
            ),
        },
        rules=(
            ExactlyOne("WEIBULL", "WEIBULL_FO"),
            *together("DEFORMATION=GDEF_LOG", "LIST_NUME_SIEF"),
            Needs("CHAM_MATER", "WEIBULL_FO"),
        ),
        foreign={
            "SIGM_CORR": "To correct by the strain, use POST_ELEM with CORR_PLAST: OUI. For a "
            "stress of your own, name its field with LIRE_RESU's CHAMP.",
            "SIGM_MAXI": "For a map of the largest stress, give POST_ELEM's table to IMPR_RESU.",
            "METHODE_2D": "Use the 3D result, and restrict the zone with GROUP_MA.",
            "GROUP_MA": "Write it within the WEIBULL block.",
        },
    ),
)

"""The catalogs of POST_BEREMIN, POST_BORDET and RECA_T0."""

from catalogs.commands.common import (
    COEF_MULT,
    COLUMN,
    FUNCTION,
    INSTANTS,
    MODULUS,
    NOT_NEGATIVE,
    ONE_ZONE,
    POISSON,
    POSITIVE,
    RESULT,
    TABLE,
    THRESHOLD_BY_TEMPERATURE,
    THRESHOLD_RULE,
    TYPE_SEUIL,
    YES_OR_NO,
    ZONE,
)
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, Integer, Real, RealOrFunction, Reference, ValueType

_RESULTAT = Simple(RESULT, "The result.", required=True)
_MODULI = Simple(MODULUS, "Weibull moduli m.", required=True, many=True)
_VOLUME = Simple(POSITIVE, "The reference volume V0.", required=True)

POST_BEREMIN = Catalog(
    "POST_BEREMIN",
    "table",
    Block(
        "Computes the Weibull stress for lists of parameters, as Code_Aster 17 does. "
        "By default it takes no maximum in time, and no condition on plasticity.",
        {
            "RESULTAT": _RESULTAT,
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
                    "VOLU_REFE": _VOLUME,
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
                    "VOLU_REFE": _VOLUME,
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

POST_BORDET = Catalog(
    "POST_BORDET",
    "table",
    Block(
        "Computes Bordet's stress and probability of cleavage, which need ongoing plastic strain.",
        {
            "RESULTAT": _RESULTAT,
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
                    "VOLU_REFE": _VOLUME,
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
            Needs("PRECISION", "INST"),
            Needs("CRITERE", "INST"),
        ),
    ),
)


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
    },
    rules=(ExactlyOne("KJC", "JC"), Needs("JC", "E"), Needs("NU", "E")),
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

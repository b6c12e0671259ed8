"""The catalogs of POST_ELEM, RECA_WEIBULL and POST_WEIBULL."""

from dataclasses import replace

from catalogs.commands.common import (
    COEF_MULT,
    FRACTION,
    INSTANTS,
    J_TO_TOUGHNESS,
    LOAD,
    MATERIALS,
    MODULUS,
    ONE_CHOICE_OF_STEPS,
    ONE_MATERIAL,
    ONE_ZONE,
    OPTION_RULES,
    OPTIONS,
    POSITIVE,
    RESULTAT,
    TABLE,
    YES_OR_NO,
    ZONE,
    measurements,
)
from catalogs.commands.specimens import CAMPAIGN, CAMPAIGN_RULES
from catalogs.commands.voids import RICE_TRACEY
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtLeastOne, AtMostOne, ExactlyOne, Needs, Unless, together
from catalogs.grammar.values import Choice, Integer, Real, Text

MOST_DRAWS = 1_000_000

_LOAD = "The load as a function of INST: a diameter reduction, J, a force; or a CALC_G table."

_INST_EPREUVE = Simple(
    Real(),
    "The instant of a proof load or a warm prestress that the part has survived. The probability "
    "is then that of a failure after it.",
)

POST_ELEM = Catalog(
    "POST_ELEM",
    "table",
    Block(
        "Computes the Weibull stress and the probability of cleavage, or void growth.",
        {
            "RESULTAT": RESULTAT,
            **MATERIALS,
            **INSTANTS,
            "WEIBULL": Block(
                "The risk of cleavage: a row per step and per group or cell.",
                {
                    **ZONE,
                    **OPTIONS,
                    "COEF_MULT": COEF_MULT,
                    "INST_EPREUVE": _INST_EPREUVE,
                    "FOND_FISS": Block(
                        "In 3D: adds the risk per unit length along a crack's front.",
                        {
                            "GROUP_NO": Simple(
                                Text(), "The front's nodes, in any order.", required=True
                            )
                        },
                    ),
                },
                rules=(ONE_ZONE, *OPTION_RULES),
                many=True,
            ),
            "RICE_TRACEY": RICE_TRACEY,
        },
        rules=(
            ExactlyOne("WEIBULL", "RICE_TRACEY"),
            Needs("MATER", "WEIBULL"),
            ONE_MATERIAL,
            ONE_CHOICE_OF_STEPS,
        ),
        foreign={
            "CHAM_GD": "Give RESULTAT: both models need the history, and a field has none. "
            "Code_Aster's CREA_RESU makes a result of some fields."
        },
    ),
)

_TEMPE = Simple(Real(), "The test temperature: on every entry, or on none.")
_ONLY_THESE_STEPS = "The steps to use, as if no other had been archived. These are no failures."
_LISTS = ("LIST_INST_RUPT", "LIST_INST_CENS", "LIST_CHAR_RUPT", "LIST_CHAR_CENS")

_COURBE_MAITRE = Block(
    "A T0 in place of the tests: σu is set so that this specimen has the Master Curve's median "
    "toughness. CHARGE is then J, and the units are °C, kJ/m² (N/mm), mm and MPa.",
    {
        "T0": Simple(Real(above=-273.15), "The reference temperature."),
        "TABLE": Simple(TABLE, "A RECA_T0 table, whose T0_RETENU is taken."),
        **J_TO_TOUGHNESS,
    },
    rules=(ExactlyOne("T0", "TABLE"),),
)
_RESU = Block(
    "Tests on one geometry at one temperature, and their simulation.",
    {
        "EVOL_NOLI": RESULTAT,
        **MATERIALS,
        **ZONE,
        "COEF_MULT": COEF_MULT,
        "TEMPE": _TEMPE,
        **{
            name: replace(one, doc=_ONLY_THESE_STEPS) if one.many else one
            for name, one in INSTANTS.items()
        },
        "LIST_INST_RUPT": measurements("The instants of failure."),
        "LIST_INST_CENS": measurements(
            "The instants at which tests were stopped unbroken.", may_be_empty=True
        ),
        "CHARGE": Simple(LOAD, _LOAD),
        "LIST_CHAR_RUPT": measurements("The loads at failure."),
        "LIST_CHAR_CENS": measurements(
            "The loads at which tests were stopped unbroken.", may_be_empty=True
        ),
        "COURBE_MAITRE": _COURBE_MAITRE,
    },
    rules=(
        ONE_ZONE,
        ONE_CHOICE_OF_STEPS,
        ONE_MATERIAL,
        AtLeastOne(*_LISTS, "COURBE_MAITRE"),
        *(AtMostOne(name, "COURBE_MAITRE") for name in _LISTS),
        Needs("COURBE_MAITRE", "TEMPE", why="Add the temperature at which σu is wanted, in °C."),
        Needs("COURBE_MAITRE", "CHARGE", why="Add J as a function of INST."),
        AtMostOne("LIST_INST_RUPT", "LIST_CHAR_RUPT"),
        AtMostOne("LIST_INST_CENS", "LIST_CHAR_CENS"),
        Needs("LIST_CHAR_RUPT", "CHARGE"),
        Needs("LIST_CHAR_CENS", "CHARGE"),
    ),
    many=True,
)

_ECHANTILLON = Block(
    "Plain values, such as strengths, at one temperature.",
    {
        "VALE": measurements("The values at failure.", required=True),
        "VALE_CENS": measurements(
            "The values at which tests were stopped unbroken.", may_be_empty=True
        ),
        "TEMPE": _TEMPE,
    },
    many=True,
)

_FROM_MATERIAL = "With RESU the material gives it: remove it here."
_BOTH_FREE = "The unbiasing factor holds for MAXI_VRAI with both parameters free."

RECA_WEIBULL = Catalog(
    "RECA_WEIBULL",
    "table",
    Block(
        "Identifies m and σu from fracture tests.",
        {
            "LIST_PARA": Simple(
                Choice(("M", "SIGM_REFE")),
                "The parameters to identify. The other is held.",
                default=("M", "SIGM_REFE"),
                many=True,
            ),
            "METHODE": Simple(
                Choice(("MAXI_VRAI", "REGR_LINE", "VRAI_CHARGE"), {"REGR_LIN": "REGR_LINE"}),
                "The likelihood of σW, a regression, or the likelihood of the failure loads.",
                default="MAXI_VRAI",
            ),
            "DEPENDANCE": Simple(
                Choice(("LIBRE", "LOG_LINEAIRE")),
                "Each TEMPE has its own σu, or ln σu is a line in the temperature.",
                default="LIBRE",
            ),
            **OPTIONS,
            "INCO_GLOB_RELA": Simple(FRACTION, "The relative tolerance on m and σu.", default=1e-3),
            "ITER_GLOB_MAXI": Simple(Integer(1, 10_000), "The most iterations.", default=100),
            "CORR_BIAIS": Simple(YES_OR_NO, "Applies the unbiasing factor to m.", default="NON"),
            "NIVEAU_CONF": Simple(FRACTION, "The confidence level of the intervals, such as 0.9."),
            "INTERVALLE": Simple(
                Choice(("BOOTSTRAP", "PIVOT")), "By default BOOTSTRAP with RESU, else PIVOT."
            ),
            "NB_TIRAGE": Simple(
                Integer(10, MOST_DRAWS),
                "The number of draws: by default 1000, and up to 20000 for simulated pivots.",
            ),
            "GRAINE": Simple(Integer(0), "The seed of the draws.", default=0),
            "RESU": _RESU,
            "ECHANTILLON": _ECHANTILLON,
            **CAMPAIGN,
            "VOLU_REFE": Simple(POSITIVE, "With ESSAI: the reference volume V0, in mm³."),
            "M": Simple(
                MODULUS, "The modulus, if it is held. With ESSAI, also the start; by default 20."
            ),
            "SIGM_REFE": Simple(POSITIVE, "With ECHANTILLON or ESSAI: σu, if it is held."),
            "PLAGE_M": Simple(
                MODULUS,
                "The least and the greatest value that a held m may have; by default m/2 and 2m. "
                "Predictions check whether that range decides their answer.",
                many=True,
            ),
        },
        rules=(
            ExactlyOne("RESU", "ECHANTILLON", "ESSAI"),
            *CAMPAIGN_RULES,
            *together("ESSAI", "VOLU_REFE"),
            *OPTION_RULES,
            *(
                Needs(name, "RESU", "ESSAI")
                for name in ("OPTION", "CORR_PLAST", "PLASTICITE", "CONTRAINTE", "LOI")
            ),
            Needs("METHODE=VRAI_CHARGE", "RESU", "ESSAI", why="On plain values, use MAXI_VRAI."),
            Needs("M", "ECHANTILLON", "ESSAI", why=_FROM_MATERIAL),
            Needs("SIGM_REFE", "ECHANTILLON", "ESSAI", why=_FROM_MATERIAL),
            Unless(
                "ESSAI", AtMostOne("LIST_PARA=M", "M", why="To hold m, write LIST_PARA: SIGM_REFE.")
            ),
            Needs("ESSAI", "LIST_PARA=SIGM_REFE", "SIGM_REFE", why="Give the σu to hold."),
            AtMostOne("LIST_PARA=SIGM_REFE", "SIGM_REFE", why="To hold σu, write LIST_PARA: M."),
            Needs("ECHANTILLON", "LIST_PARA=M", "M", why="Give the modulus to hold."),
            Needs("ECHANTILLON", "LIST_PARA=SIGM_REFE", "SIGM_REFE", why="Give the σu to hold."),
            Needs("CORR_BIAIS=OUI", "METHODE=MAXI_VRAI", why=_BOTH_FREE),
            Needs("CORR_BIAIS=OUI", "LIST_PARA=M", why=_BOTH_FREE),
            Needs("CORR_BIAIS=OUI", "LIST_PARA=SIGM_REFE", why=_BOTH_FREE),
            AtMostOne(
                "LIST_PARA=M", "PLAGE_M", why="It is for a held m: write LIST_PARA: SIGM_REFE."
            ),
            AtMostOne(
                "METHODE=REGR_LINE",
                "DEPENDANCE=LOG_LINEAIRE",
                why="The regression needs ranks within each temperature: use MAXI_VRAI.",
            ),
            Needs(
                "DEPENDANCE=LOG_LINEAIRE",
                "LIST_PARA=SIGM_REFE",
                why="A σu that is held is not fitted: remove DEPENDANCE, or leave σu free.",
            ),
            Needs("INTERVALLE", "NIVEAU_CONF"),
            Needs("NB_TIRAGE", "NIVEAU_CONF"),
            Needs("GRAINE", "NIVEAU_CONF", "CORR_BIAIS=OUI"),
        ),
    ),
)

_PART = {"RESULTAT": RESULTAT, **MATERIALS, **ZONE, "COEF_MULT": COEF_MULT}

POST_WEIBULL = Catalog(
    "POST_WEIBULL",
    "table",
    Block(
        "Predicts the load at a risk, or the risk at a load. "
        "The options default to those with which the material was identified.",
        {
            **_PART,
            **OPTIONS,
            "CHARGE": Simple(LOAD, _LOAD),
            "LIST_PROBA": Simple(FRACTION, "Probabilities of failure.", many=True),
            "LIST_CHARGE": measurements("Loads, whose probability of failure is wanted."),
            "LIST_INST": measurements("Instants, whose probability of failure is wanted."),
            "INST_EPREUVE": _INST_EPREUVE,
            "LIST_CHAR_RUPT": measurements("Loads at which this part broke, to show on the plot."),
            "AMORCAGE": Simple(
                TABLE, "A RECA_RICE_TRACEY table: adds the probability of cleavage before tearing."
            ),
            "ORIGINE": Block(
                "Another geometry, whose risk at each of its loads is to be matched.",
                {
                    **_PART,
                    "CHARGE": Simple(LOAD, _LOAD, required=True),
                    "LIST_CHAR_RUPT": measurements("Its loads.", required=True),
                },
                rules=(ONE_ZONE, ONE_MATERIAL),
            ),
        },
        rules=(
            ONE_ZONE,
            ONE_MATERIAL,
            *OPTION_RULES,
            ExactlyOne("LIST_PROBA", "LIST_CHARGE", "LIST_INST", "ORIGINE"),
            *(
                Needs(name, "CHARGE", why="Add the load curve.")
                for name in ("LIST_CHARGE", "LIST_CHAR_RUPT")
            ),
            AtMostOne("ORIGINE", "LIST_CHAR_RUPT", why="The origin's loads go inside ORIGINE."),
        ),
    ),
)

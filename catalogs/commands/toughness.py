"""The catalogs of the global approach."""

from dataclasses import replace

from catalogs.commands.common import (
    CHAM_MATER,
    FUNCTION,
    INSTANTS,
    J_TO_TOUGHNESS,
    NOT_NEGATIVE,
    ONE_CHOICE_OF_STEPS,
    POISSON,
    POSITIVE,
    RESULTAT,
    STEEL,
    TABLE,
    YES_OR_NO,
    by_test,
)
from catalogs.commands.specimens import DIMENSIONS, specimen_choice, specimen_rules
from catalogs.concepts.specimens import SPECIMENS
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import Choice, Real, RealOrFunction, Text

ESSAI = Block(
    "Toughness tests. Each keyword has one value for all, or one for each test.",
    {
        "TEMPE": by_test(Real(), "The temperature.", required=True),
        "KJC": by_test(POSITIVE, "The toughness."),
        "JC": by_test(POSITIVE, "J at cleavage."),
        "B": by_test(POSITIVE, "The thickness.", required=True),
        "B0": by_test(POSITIVE, "The ligament W - a, for the limit on KJC."),
        "SY": by_test(
            RealOrFunction(POSITIVE), "The yield stress, for the limit. A function is one of TEMP."
        ),
        "E": by_test(RealOrFunction(POSITIVE), "Young's modulus, for the limit and for JC."),
        "NU": by_test(POISSON.type, "Poisson's ratio; else 0.3."),
        "CENSURE": by_test(YES_OR_NO, "OUI if the test ended without cleavage; else NON."),
        "NOM": by_test(Text(), "The specimen's name, for the table and the messages."),
        "W": by_test(POSITIVE, "The width, with A0 in place of B0."),
        "A0": by_test(POSITIVE, "The crack's length."),
        "A0_SUR_W": by_test(Real(above=0, below=1), "The ratio a0/W, in place of A0."),
        "DA": by_test(NOT_NEGATIVE, "The crack's growth by tearing, before cleavage."),
        "LOT": by_test(Text(), "The batch. Each batch gets its own T0."),
    },
    rules=(
        ExactlyOne("KJC", "JC"),
        Needs("NU", "E"),
        AtMostOne("B0", "W"),
        AtMostOne("A0", "A0_SUR_W"),
        Needs("W", "A0", "A0_SUR_W"),
        Needs("A0", "W"),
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
            "ACIER": Simple(STEEL, "Gives each test the SY, E and NU that it lacks."),
            "LOT_REFE": Simple(Text(), "The batch from which shifts are counted; else the first."),
            "PREDICTION": Block(
                "The toughness that the local approach predicts.",
                {
                    "TABLE": Simple(
                        TABLE,
                        "A POST_WEIBULL table whose CHARGE is J, with the probability 0.5.",
                        required=True,
                    ),
                    "TEMPE": Simple(Real(), "The temperature of the simulation.", required=True),
                    **J_TO_TOUGHNESS,
                },
            ),
        },
        rules=(
            ExactlyOne("ESSAI", "PREDICTION"),
            Needs("LOT_REFE", "ESSAI"),
            Needs("ACIER", "ESSAI"),
        ),
    ),
)


_RECORDED = [name for name, one in SPECIMENS.items() if one.gauges]
_GAUGES = {
    gauge: [f"EPROUVETTE={name}" for name in _RECORDED if gauge in SPECIMENS[name].gauges]
    for one in SPECIMENS.values()
    for gauge in one.gauges
}

CALC_J = Catalog(
    "CALC_J",
    "function",
    Block(
        "Computes J against INST from a cracked specimen's force and displacement, after "
        "ASTM E1820. All values are in one system of units, such as N, mm and MPa.",
        {
            "EPROUVETTE": specimen_choice(_RECORDED),
            "FORCE": Simple(FUNCTION, "The force on the whole specimen.", required=True),
            "DEPLACEMENT": Simple(FUNCTION, "The whole specimen's displacement.", required=True),
            **{n: replace(DIMENSIONS[n], required=True) for n in ("W", "A0", "B")},
            "BN": DIMENSIONS["BN"],
            "E": Simple(POSITIVE, "Young's modulus.", required=True),
            "NU": POISSON,
            "ETA": Simple(POSITIVE, "The plastic factor η, in place of the standard's."),
            "PORTEE": DIMENSIONS["PORTEE"],
            "MESURE": Simple(
                Choice(tuple(_GAUGES)),
                "Where DEPLACEMENT is measured: on the load line, at the crack's mouth, or on the "
                "front face of a CT. By default, on the load line if the specimen has one.",
            ),
            "PLAGE_ELAS": Simple(
                Real(),
                "Two forces between which a measured record is elastic; else its widest straight "
                "stretch.",
                many=True,
            ),
        },
        rules=(
            *specimen_rules(_RECORDED, ["PORTEE"]),
            *(Needs(f"MESURE={gauge}", *takers) for gauge, takers in _GAUGES.items()),
        ),
    ),
)


CALC_G = Catalog(
    "CALC_G",
    "table",
    Block(
        "Computes J, called G here, by the domain integral round a crack's tip or front.",
        {
            "RESULTAT": RESULTAT,
            "CHAM_MATER": Simple(CHAM_MATER.type, "For its temperature; else that of LIRE_RESU."),
            "FOND_FISS": Block(
                "The crack's tip, or in 3D its front.",
                {
                    "GROUP_NO": Simple(Text(), "Its nodes, in any order."),
                    "POINT": Simple(Real(), "In 2D: the tip, or a blunt tip's centre.", many=True),
                },
                rules=(ExactlyOne("GROUP_NO", "POINT"),),
                required=True,
            ),
            "NORMALE": Simple(Real(), "The normal to the crack's plane.", required=True, many=True),
            "SYME": Simple(
                YES_OR_NO, "Whether only one side of that plane is meshed.", required=True
            ),
            "R_INF": Simple(NOT_NEGATIVE, "The ring's inner radius; else half of R_SUP."),
            "R_SUP": Simple(
                POSITIVE, "Its outer radius; else ¾ of the way to the nearest boundary."
            ),
            "ALPHA": Simple(
                RealOrFunction(Real(above=0, below=1e-3, zero_too=True)),
                "The coefficient of thermal expansion. A function of TEMP is the secant one.",
            ),
            "PRES": Simple(
                RealOrFunction(),
                "The pressure on the lips, which may be a function of INST; else the one that "
                "the stresses balance.",
            ),
            "E": Simple(
                RealOrFunction(POSITIVE), "Young's modulus, for KJ. It may be a function of TEMP."
            ),
            "NU": POISSON,
            "DEFORMATION": Simple(
                Choice(("PETIT", "GRAND")),
                "Small or large strain; else the one in which the stress balances.",
            ),
            **INSTANTS,
            "TEMP_DEF_ALPHA": Simple(Real(), "The temperature from which ALPHA is the secant."),
            "ETAT_INIT": Block(
                "Counts a residual stress, such as a weld's, in small strain.",
                {"INST": Simple(Real(), "The instant of that state; else the first.")},
            ),
        },
        rules=(
            *together("R_INF", "R_SUP"),
            Needs("NU", "E"),
            ONE_CHOICE_OF_STEPS,
            Needs("TEMP_DEF_ALPHA", "ALPHA"),
            Needs("ETAT_INIT", "E"),
            AtMostOne(
                "DEFORMATION=GRAND",
                "ETAT_INIT",
                why="An initial state is counted in small strain only.",
            ),
        ),
        foreign={
            "THETA": "Give FOND_FISS, NORMALE and SYME, and R_INF and R_SUP if you wish.",
            "OPTION": "Remove it: G is computed, and KJ too if E is given.",
            "EXCIT": "Give the pressure on the lips as PRES. No other load may act in the ring.",
        },
    ),
)

"""The catalogs of void growth."""

from catalogs.commands.common import (
    FRACTION,
    LOAD,
    ONE_ZONE,
    OPTION,
    POSITIVE,
    RESULTAT,
    YES_OR_NO,
    ZONE,
    measurements,
)
from catalogs.commands.specimens import CAMPAIGN, CAMPAIGN_RULES
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import ExactlyOne, Needs
from catalogs.grammar.values import Choice, Real, RealOrFunction

GROWTH = {
    "OPTION": OPTION,
    "LOI": Simple(Choice(("RICE_TRACEY", "HUANG")), "The law of growth.", default="RICE_TRACEY"),
    "ALPHA": Simple(POSITIVE, "Its coefficient: by default 0.283, or Huang's 0.427."),
    "LONGUEUR_CARA": Simple(
        POSITIVE, "The material length over which ln(R/R0) is averaged. A crack needs one."
    ),
}
_CHARGE = Simple(LOAD, "The load as a function of INST, or a table of CALC_G.")

RICE_TRACEY = Block(
    "The void growth ratio R/R0: a row per step and per group or cell.",
    {
        **ZONE,
        "OPTION": OPTION,
        "LOCAL": Simple(YES_OR_NO, "The zone's maximum, or its mean.", default="OUI"),
        **GROWTH,
        "TX_CRITIQUE": Simple(
            RealOrFunction(Real(above=1), ("table",)),
            "A critical ratio, or a RECA_RICE_TRACEY table, which brings its law and its length. "
            "Adds the instant at which it is reached.",
        ),
        "CHARGE": _CHARGE,
    },
    rules=(ONE_ZONE, Needs("CHARGE", "TX_CRITIQUE")),
    many=True,
)

RECA_RICE_TRACEY = Catalog(
    "RECA_RICE_TRACEY",
    "table",
    Block(
        "Identifies the critical void growth ratio, from tests that broke by tearing.",
        {
            **GROWTH,
            "NIVEAU_CONF": Simple(FRACTION, "The confidence level of its interval.", default=0.9),
            "RESU": Block(
                "Tests on one geometry, and their simulation.",
                {
                    "EVOL_NOLI": RESULTAT,
                    **ZONE,
                    "LIST_INST_RUPT": measurements("The instants at which tearing started."),
                    "CHARGE": _CHARGE,
                    "LIST_CHAR_RUPT": measurements("The loads at which tearing started."),
                },
                rules=(
                    ONE_ZONE,
                    ExactlyOne("LIST_INST_RUPT", "LIST_CHAR_RUPT"),
                    Needs("LIST_CHAR_RUPT", "CHARGE"),
                ),
                many=True,
            ),
            **CAMPAIGN,
        },
        rules=(ExactlyOne("RESU", "ESSAI"), *CAMPAIGN_RULES),
    ),
)

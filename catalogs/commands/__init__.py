"""One declared catalog per command."""

from catalogs.commands import (
    data,
    functions,
    operators,
    output,
    post_beremin,
    post_bordet,
    specimens,
    steel,
    studies,
    toughness,
    voids,
)

CATALOGS = {
    catalog.name: catalog
    for catalog in (
        data.LIRE_RESU,
        data.LIRE_TABLE,
        steel.DEFI_ACIER,
        steel.RECU_TABLE,
        specimens.SIMU_EPROUVETTE,
        functions.DEFI_FONCTION,
        functions.DEFI_CONSTANTE,
        functions.DEFI_NAPPE,
        functions.RECU_FONCTION,
        functions.CALC_FONCTION,
        toughness.CALC_J,
        toughness.CALC_G,
        data.DEFI_MATERIAU,
        data.AFFE_MATERIAU,
        operators.POST_ELEM,
        post_beremin.POST_BEREMIN,
        post_bordet.POST_BORDET,
        operators.RECA_WEIBULL,
        operators.POST_WEIBULL,
        voids.RECA_RICE_TRACEY,
        toughness.RECA_T0,
        output.DEFI_UNITES,
        output.IMPR_TABLE,
        output.IMPR_GRAPHE,
        output.IMPR_FONCTION,
        output.IMPR_RESU,
        output.TEST_TABLE,
        studies.INCLUDE,
        studies.DEFI_PARAMETRE,
    )
}

FOREIGN_COMMANDS = {
    "DEBUT": "Remove it: a command file needs no opening.",
    "POURSUITE": "Remove it, and read the result with LIRE_RESU.",
    "FIN": "Remove it: a command file needs no closing.",
    "LIRE_MAILLAGE": "Remove it: LIRE_RESU reads the mesh with the result.",
    "AFFE_MODELE": "Remove it, and give MODELISATION to LIRE_RESU.",
    "CALC_CHAMP": "Remove it: the strains are computed from the displacement where needed.",
    "STAT_NON_LINE": "Run the solver first, and read its result with LIRE_RESU.",
}

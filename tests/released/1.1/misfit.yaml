# A check that fails, and its cure. This study is meant to warn: read the warning, then compare
# the two predictions. The bar was solved by CalculiX, in MPa and mm. Its 20 tests are simulated,
# not measured, with m = 16.
- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm}
- NT10 = LIRE_RESU: {FICHIER: nt10.rmed, MODELISATION: AXIS}
- DD = RECU_FONCTION:
    {TITRE: Diameter reduction (mm), RESULTAT: NT10, NOM_CHAM: DEPL, NOM_CMP: DX, GROUP_NO: ROOT, COEF_MULT: -2.}
- OTHER_STEEL = DEFI_MATERIAU: {WEIBULL: {M: 35., VOLU_REFE: 1.25E-4, SIGM_REFE: 2500.}}
- STARTING = AFFE_MATERIAU: {AFFE: {TOUT: OUI, MATER: OTHER_STEEL}}

# The mistake: m is held at another steel's value. The arithmetic is right and the band is narrow,
# but the tests scatter far more than m = 35 allows, so the load at 5 % comes out much too high.
- HELD = RECA_WEIBULL:
    TITRE: m held at 35
    LIST_PARA: SIGM_REFE
    NIVEAU_CONF: 0.9
    RESU: &tests
      EVOL_NOLI: NT10
      CHAM_MATER: STARTING
      TOUT: OUI
      COEF_MULT: 12.5664
      CHARGE: DD
      LIST_CHAR_RUPT: [1.943, 1.23, 3.064, 1.323, 0.794, 2.274, 1.492, 1.548, 0.4, 1.738,
                       1.925, 1.092, 2.228, 1.045, 1.755, 0.834, 1.852, 1.45, 1.677, 2.537]
- HELD_STEEL = DEFI_MATERIAU: {WEIBULL: {TABLE: HELD}}
- HELD_FIELD = AFFE_MATERIAU: {AFFE: {TOUT: OUI, MATER: HELD_STEEL}}
- UNSAFE = POST_WEIBULL:
    {TITRE: With m held, RESULTAT: NT10, CHAM_MATER: HELD_FIELD, TOUT: OUI, COEF_MULT: 12.5664, CHARGE: DD, LIST_PROBA: 0.05}

# The cure: let the tests give m. The law then fits, and neither command warns.
- FREE = RECA_WEIBULL: {TITRE: m free, NIVEAU_CONF: 0.9, RESU: *tests}
- FREE_STEEL = DEFI_MATERIAU: {WEIBULL: {TABLE: FREE}}
- FREE_FIELD = AFFE_MATERIAU: {AFFE: {TOUT: OUI, MATER: FREE_STEEL}}
- CURED = POST_WEIBULL:
    {TITRE: With m free, RESULTAT: NT10, CHAM_MATER: FREE_FIELD, TOUT: OUI, COEF_MULT: 12.5664, CHARGE: DD, LIST_PROBA: 0.05}

- IMPR_TABLE: {TABLE: HELD, NOM_PARA: [M, SIGMA_U, P_AJUSTEMENT]}
- IMPR_TABLE: {TABLE: UNSAFE, NOM_PARA: &answer [PROBA_WEIBULL, CHARGE, CHARGE_INF, CHARGE_SUP]}
- IMPR_TABLE: {TABLE: FREE, NOM_PARA: [M, SIGMA_U, P_AJUSTEMENT]}
- IMPR_TABLE: {TABLE: CURED, NOM_PARA: *answer}
- TEST_TABLE: {TABLE: CURED, NOM_PARA: CHARGE, VALE_CALC: 0.474431420898}

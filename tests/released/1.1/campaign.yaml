# From a laboratory's table to a prediction: at what diameter reduction has a bar a 5 % risk?
# The bars were solved by CalculiX, in MPa and mm. The tests are simulated, not measured,
# with m = 22 and σu = 2950 MPa.
# Add --report campaign.html for the page with its plots.

- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm}
- NT4 = LIRE_RESU: {FICHIER: nt4.rmed, MODELISATION: AXIS}
- NT10 = LIRE_RESU: {FICHIER: nt10.rmed, MODELISATION: AXIS}
- START = DEFI_MATERIAU:
    WEIBULL: {M: 22., VOLU_REFE: 1.25E-4, SIGM_REFE: 2950.}
- STARTING = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: START}

# A row per specimen: its notch, its diameter reduction, and whether it broke or was stopped.
- TESTS = LIRE_TABLE: {FICHIER: tests.csv}

# The same measure in the simulations: minus twice the radial displacement at the notch's root.
# A function's TITRE names it, with its unit, in plots and in the report.
- DD4 = RECU_FONCTION:
    {TITRE: Diameter reduction (mm), RESULTAT: NT4, NOM_CHAM: DEPL, NOM_CMP: DX, GROUP_NO: ROOT, COEF_MULT: -2.}
- DD10 = RECU_FONCTION:
    {TITRE: Diameter reduction (mm), RESULTAT: NT10, NOM_CHAM: DEPL, NOM_CMP: DX, GROUP_NO: ROOT, COEF_MULT: -2.}

# Stopped tests count too: leaving them out would bias both parameters.
# "&name" marks a piece of YAML, and "*name" repeats it.
- CALIBRATION = RECA_WEIBULL:
    TITRE: 18 failures and 6 stopped tests
    NIVEAU_CONF: 0.9
    RESU:
      - EVOL_NOLI: NT4
        CHAM_MATER: STARTING
        TOUT: OUI
        COEF_MULT: 12.5664
        CHARGE: DD4
        LIST_CHAR_RUPT:
          TABLE: TESTS
          NOM_PARA: delta_d_mm
          FILTRE: [&nt4 {NOM_PARA: notch, VALE_K: NT4}, &broken {NOM_PARA: outcome, VALE_K: broken}]
        LIST_CHAR_CENS:
          TABLE: TESTS
          NOM_PARA: delta_d_mm
          FILTRE: [*nt4, &stopped {NOM_PARA: outcome, VALE_K: stopped}]
      - EVOL_NOLI: NT10
        CHAM_MATER: STARTING
        TOUT: OUI
        COEF_MULT: 12.5664
        CHARGE: DD10
        LIST_CHAR_RUPT:
          TABLE: TESTS
          NOM_PARA: delta_d_mm
          FILTRE: [&nt10 {NOM_PARA: notch, VALE_K: NT10}, *broken]
        LIST_CHAR_CENS: {TABLE: TESTS, NOM_PARA: delta_d_mm, FILTRE: [*nt10, *stopped]}
- IMPR_TABLE: {TABLE: CALIBRATION, NOM_PARA: [M, M_INF, M_SUP, SIGMA_U, SIGMA_U_INF, SIGMA_U_SUP]}
# The checks that ran unasked: does the law fit, do both notches share it, are steps and mesh fine?
- IMPR_TABLE: {TABLE: CALIBRATION, NOM_PARA: [P_AJUSTEMENT, P_TRANSFERT, ECART_PAS, ECART_MAILLAGE]}

# A material made from the table carries its uncertainty into the prediction.
- STEEL = DEFI_MATERIAU:
    WEIBULL: {TABLE: CALIBRATION}
- MATERIALS = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: STEEL}
- LOADS = POST_WEIBULL:
    TITRE: Diameter reduction of NT10 at given risks
    RESULTAT: NT10
    CHAM_MATER: MATERIALS
    TOUT: OUI
    COEF_MULT: 12.5664
    CHARGE: DD10
    LIST_PROBA: [0.01, 0.05, 0.2, 0.5, 0.8]
- IMPR_TABLE: {TABLE: LOADS}

- TEST_TABLE:
    TABLE: LOADS
    NOM_PARA: CHARGE
    FILTRE: {NOM_PARA: PROBA_WEIBULL, VALE: 0.05}
    VALE_CALC: 0.94853984542

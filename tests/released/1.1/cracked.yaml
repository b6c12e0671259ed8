# Calibration on cracked specimens, and the constraint correction.
# Two crack-tip fields solved by CalculiX (half models, 25 mm thick): small-scale yielding, and a
# shallow crack's low constraint. The load is J, in N/mm. The failures are simulated, with
# m = 14 and σu = 3300 MPa: 24 tests fix m only loosely, as the interval shows.

- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm}
- SSY = LIRE_RESU: {FICHIER: ssy.rmed, MODELISATION: D_PLAN}
- SHALLOW = LIRE_RESU: {FICHIER: shallow.rmed, MODELISATION: D_PLAN}
- START = DEFI_MATERIAU:
    WEIBULL: {M: 22., VOLU_REFE: 1.25E-4, SIGM_REFE: 2950.}
- STARTING = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: START}
- J = DEFI_FONCTION:
    TITRE: J (N/mm)
    NOM_PARA: INST
    ABSCISSE: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]
    ORDONNEE: [0, 0.5, 1, 1.6, 2.4, 3.5, 5, 7, 10, 14, 19, 25, 32, 40, 50]

# One cracked geometry cannot determine m: it takes two of different constraint.
# The published iteration has two answers on these tests. VRAI_CHARGE has one.
- CALIBRATION = RECA_WEIBULL:
    TITRE: Two cracked geometries
    METHODE: VRAI_CHARGE
    NIVEAU_CONF: 0.9
    RESU:
      - EVOL_NOLI: SSY
        CHAM_MATER: STARTING
        TOUT: OUI
        COEF_MULT: 50.  # the thickness, times 2 for the half that is not meshed
        CHARGE: J
        LIST_CHAR_RUPT: [2.16, 2.75, 4.1, 4.75, 6.18, 6.47, 2.92, 2.45, 4.07, 4.33, 7.55, 3.41]
      - EVOL_NOLI: SHALLOW
        CHAM_MATER: STARTING
        TOUT: OUI
        COEF_MULT: 50.
        CHARGE: J
        LIST_CHAR_RUPT: &shallow [20.44, 21.91, 14.19, 34.95, 26.99, 35.19, 6.16, 8.7, 6.63, 16.91, 28.52, 25.95]
- IMPR_TABLE: {TABLE: CALIBRATION, NOM_PARA: [M, M_INF, M_SUP, SIGMA_U, SIGMA_U_INF, SIGMA_U_SUP]}

- STEEL = DEFI_MATERIAU:
    WEIBULL: {TABLE: CALIBRATION}
- MATERIALS = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: STEEL}

# Each low-constraint toughness as the small-scale-yielding J that runs the same risk.
- CORRECTED = POST_WEIBULL:
    TITRE: J of the shallow crack, corrected to small-scale yielding
    RESULTAT: SSY
    CHAM_MATER: MATERIALS
    TOUT: OUI
    COEF_MULT: 50.
    CHARGE: J
    ORIGINE: {RESULTAT: SHALLOW, CHAM_MATER: MATERIALS, TOUT: OUI, COEF_MULT: 50., CHARGE: J, LIST_CHAR_RUPT: *shallow}
- IMPR_TABLE: {TABLE: CORRECTED, NOM_PARA: [CHARGE_ORIGINE, PROBA_WEIBULL, CHARGE, CHARGE_INF, CHARGE_SUP]}

# The corrected values follow a Weibull law of shape 2. Its scale is J0.
- J0 = RECA_WEIBULL:
    TITRE: Corrected J (N/mm)
    LIST_PARA: SIGM_REFE
    M: 2.
    ECHANTILLON: {VALE: {TABLE: CORRECTED, NOM_PARA: CHARGE}}
- IMPR_TABLE: {TABLE: J0, NOM_PARA: SIGMA_U}

- TEST_TABLE: {TABLE: J0, NOM_PARA: SIGMA_U, VALE_CALC: 4.39727872854, TOLE_MACHINE: 1.E-5}

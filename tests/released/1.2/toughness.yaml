# From a cracked specimen to the Master Curve's T0.
# Half a compact-tension specimen (W = 50, a = 25, 25 thick) in plane strain, with a blunt tip,
# solved by CalculiX in MPa and mm. The tests are simulated, with m = 22 and σu = 3600 MPa.

- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm, TEMPERATURE: °C}
- CT = LIRE_RESU: {FICHIER: ct.rmed, MODELISATION: D_PLAN}

# J needs the force and the opening of the whole specimen. The file's force is per unit
# thickness, and the half that is meshed makes half of the opening.
- FORCE = RECU_FONCTION: {RESULTAT: CT, NOM_CHAM: REAC_NODA, NOM_CMP: DY, GROUP_NO: PIN, COEF_MULT: 25.}
- OPENING = RECU_FONCTION: {RESULTAT: CT, NOM_CHAM: DEPL, NOM_CMP: DY, GROUP_NO: LINE, COEF_MULT: 2.}
- J = CALC_J:
    TITRE: J (kJ/m²)
    EPROUVETTE: CT
    FORCE: FORCE
    DEPLACEMENT: OPENING
    W: 50.
    A0: 25.
    B: 25.
    E: 210000.

# One cracked geometry cannot determine m, so it is held, and the tests give σu.
- START = DEFI_MATERIAU:
    WEIBULL: {M: 22., VOLU_REFE: 1.25E-4, SIGM_REFE: 3000.}
- STARTING = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: START}
- CALIBRATION = RECA_WEIBULL:
    TITRE: Twelve tests at -100 °C
    LIST_PARA: SIGM_REFE
    NIVEAU_CONF: 0.9
    RESU:
      EVOL_NOLI: CT
      CHAM_MATER: STARTING
      TOUT: OUI
      COEF_MULT: 50.  # the thickness, times 2 for the half that is not meshed
      CHARGE: J
      LIST_CHAR_RUPT: [97.7, 38.0, 91.2, 24.3, 53.1, 49.2, 44.3, 65.0, 46.5, 64.3, 52.7, 53.0]
- IMPR_TABLE: {TABLE: CALIBRATION, NOM_PARA: [M, SIGMA_U, SIGMA_U_INF, SIGMA_U_SUP]}

- STEEL = DEFI_MATERIAU:
    WEIBULL: {TABLE: CALIBRATION}
- MATERIALS = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: STEEL}
- MEDIAN = POST_WEIBULL:
    TITRE: The median J at cleavage
    RESULTAT: CT
    CHAM_MATER: MATERIALS
    TOUT: OUI
    COEF_MULT: 50.
    CHARGE: J
    LIST_PROBA: 0.5
- IMPR_TABLE: {TABLE: MEDIAN, NOM_PARA: [PROBA_WEIBULL, CHARGE, CHARGE_INF, CHARGE_SUP]}

- CURVE = RECA_T0:
    TITRE: The Master Curve
    PREDICTION: {TABLE: MEDIAN, TEMPE: -100., B: 25., E: 210000.}
- IMPR_TABLE: {TABLE: CURVE}

- TEST_TABLE: {TABLE: CURVE, NOM_PARA: T0, VALE_CALC: -106.485994554}

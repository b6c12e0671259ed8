# Calibrate a steel on two notched bars, then give the risk of a third that is loaded twice.
# The bars were solved by CalculiX, in MPa and mm. The failures are simulated, not measured.
#
# A command file is a list of commands, run in order. "NAME =" keeps what a command produces,
# for later ones. "beremin help POST_ELEM" lists a command's keywords.

# Units are only named, for plots and the report: nothing is converted.
- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm}

# Paths are relative to this file. A 2D mesh must be told what it models.
- NT4 = LIRE_RESU: {FICHIER: nt4.rmed, MODELISATION: AXIS}
- NT10 = LIRE_RESU: {FICHIER: nt10.rmed, MODELISATION: AXIS}

# Keywords go between braces, as above, or one a line, as here.
# For a calibration, M and SIGM_REFE are only a start. VOLU_REFE, V0, is a choice: (50 µm)³.
- START = DEFI_MATERIAU:
    WEIBULL: {M: 20., VOLU_REFE: 1.25E-4, SIGM_REFE: 3000.}
- STARTING = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: START}

# m and σu, with their 90 % intervals, from the instants at which 24 bars broke.
- CALIBRATION = RECA_WEIBULL:
    TITRE: Two notched bars
    NIVEAU_CONF: 0.9
    RESU:  # a keyword that takes several blocks: a dash starts each
      - EVOL_NOLI: NT4
        CHAM_MATER: STARTING
        TOUT: OUI  # the zone: every cell. GROUP_MA would name groups
        COEF_MULT: 12.5664  # 2π for the revolution, times 2 for the half that is not meshed
        LIST_INST_RUPT: [4.89, 5.249, 4.724, 5.099, 3.989, 6.757, 2.977, 6.486, 4.733, 4.251, 4.687, 4.279]
      - EVOL_NOLI: NT10
        CHAM_MATER: STARTING
        TOUT: OUI
        COEF_MULT: 12.5664
        LIST_INST_RUPT: [7.828, 8.024, 8.649, 6.333, 9.231, 7.607, 6.803, 7.808, 5.293, 5.09, 8.167, 7.661]
# With FICHIER: calibration.csv it would go to a file.
- IMPR_TABLE: {TABLE: CALIBRATION, NOM_PARA: [M, M_INF, M_SUP, SIGMA_U, SIGMA_U_INF, SIGMA_U_SUP]}

# The calibrated steel, on a bar that is loaded until instant 4, eased off, and loaded further.
- STEEL = DEFI_MATERIAU:
    WEIBULL: {TABLE: CALIBRATION}
- MATERIALS = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: STEEL}
- BAR = LIRE_RESU: {FICHIER: reload.rmed, MODELISATION: AXIS}

# The risk stays level while the bar is elastic, and rises again once it passes its first peak.
- RISK = POST_ELEM:
    TITRE: The reloaded bar
    RESULTAT: BAR
    CHAM_MATER: MATERIALS
    WEIBULL: {GROUP_MA: NOTCH, COEF_MULT: 12.5664}
- IMPR_TABLE: {TABLE: RISK, NOM_PARA: [INST, SIGMA_WEIBULL, PROBA_WEIBULL]}

# The ductile rival of cleavage: where voids grow most.
- VOIDS = POST_ELEM:
    TITRE: Void growth
    RESULTAT: BAR
    RICE_TRACEY: {GROUP_MA: NOTCH, TX_CRITIQUE: 1.15}
- IMPR_TABLE:
    TABLE: VOIDS
    NOM_PARA: [INST, LIEU, TX_CROIS_CAVITES]
    FILTRE: {NOM_PARA: INST, CRIT_COMP: MAXI}

# A study can check itself: if this value moves, the exit status is 1.
- TEST_TABLE: {TABLE: CALIBRATION, NOM_PARA: M, VALE_CALC: 22.1308899732}

# Try: beremin example --report bars.html, or beremin example --to bars, to edit a copy.

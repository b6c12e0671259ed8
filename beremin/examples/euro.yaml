# From a laboratory's table to a prediction, with no mesh to make. It needs CalculiX.
# Compact specimens 25 mm thick, at -91 °C, predict those of 12.5 and 50 mm.
#
# The tests are measured: the Euro fracture toughness data set, on the steel 22NiMoCr37 (J. Heerens
# and D. Hellmann, Engineering Fracture Mechanics 69, 2002). They and the fit of the flow curve are
# taken from github.com/maria-yankova/fracture-fea-laf (MIT licence: euro.LICENSE.txt). a/W = 0.55 is assumed.

- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm, TEMPERATURE: °C}
- TESTS = LIRE_TABLE: {FICHIER: euro.csv}
- FLOW = DEFI_FONCTION:
    NOM_PARA: EPSP
    PROL_DROITE: LINEAIRE
    ABSCISSE: [0, 0.002066, 0.005643, 0.011619, 0.021329, 0.036742, 0.060716, 0.097339,
               0.152383, 0.233885, 0.352913, 0.524541, 0.769089, 1.113685, 1.594225, 2.257805]
    ORDONNEE: [594.88, 624.62, 654.37, 684.11, 713.85, 743.6, 773.34, 803.09,
               832.83, 862.57, 892.32, 922.06, 951.81, 981.55, 1011.29, 1041.04]

# Each is solved once, in under a minute, and then kept. CHARGE_MAX is J, in kJ/m².
- CT25 = SIMU_EPROUVETTE: {EPROUVETTE: CT, W: 50, A0: 27.5, B: 25, E: 214190, TRACTION: FLOW, CHARGE_MAX: 130}
- CT12 = SIMU_EPROUVETTE: {EPROUVETTE: CT, W: 25, A0: 13.75, B: 12.5, E: 214190, TRACTION: FLOW, CHARGE_MAX: 260}
- CT50 = SIMU_EPROUVETTE: {EPROUVETTE: CT, W: 100, A0: 55, B: 50, E: 214190, TRACTION: FLOW, CHARGE_MAX: 130}

# Bordet's law is chosen, since the thin specimens lose their constraint: there, on this steel,
# Beremin's law predicts too high a toughness. Between large specimens either law serves.
# One cracked geometry cannot determine m, so it is held. Between deep cracks that matters little.
- START = DEFI_MATERIAU: {WEIBULL: {M: 14, VOLU_REFE: 1.25E-4, SIGM_REFE: 3000.}}
- FIT = RECA_WEIBULL:
    TITRE: 34 specimens 25 mm thick
    LOI: BORDET
    LIST_PARA: SIGM_REFE
    NIVEAU_CONF: 0.9
    RESU:
      EVOL_NOLI: CT25
      MATER: START
      TOUT: OUI
      LIST_CHAR_RUPT: {TABLE: TESTS, NOM_PARA: Jc, FILTRE: {NOM_PARA: size, VALE_K: 1T}}

# The measured values of the other sizes are only drawn, beside the prediction.
- THIN = POST_WEIBULL:
    TITRE: Specimens 12.5 mm thick
    RESULTAT: CT12
    MATER: FIT
    TOUT: OUI
    LIST_PROBA: [0.1, 0.5, 0.9]
    LIST_CHAR_RUPT: {TABLE: TESTS, NOM_PARA: Jc, FILTRE: {NOM_PARA: size, VALE_K: 0.5T}}
- THICK = POST_WEIBULL:
    TITRE: Specimens 50 mm thick
    RESULTAT: CT50
    MATER: FIT
    TOUT: OUI
    LIST_PROBA: [0.1, 0.5, 0.9]
    LIST_CHAR_RUPT: {TABLE: TESTS, NOM_PARA: Jc, FILTRE: {NOM_PARA: size, VALE_K: 2T}}
- IMPR_TABLE: {TABLE: THIN, NOM_PARA: [PROBA_WEIBULL, CHARGE, CHARGE_INF, CHARGE_SUP]}
- IMPR_TABLE: {TABLE: THICK, NOM_PARA: [PROBA_WEIBULL, CHARGE, CHARGE_INF, CHARGE_SUP]}

# The measured medians.
- TEST_TABLE: {TABLE: THIN, NOM_PARA: CHARGE, FILTRE: {NOM_PARA: PROBA_WEIBULL, VALE: 0.5},
               REFERENCE: SOURCE_EXTERNE, VALE_REFE: 56.6, PRECISION: 0.3}
- TEST_TABLE: {TABLE: THICK, NOM_PARA: CHARGE, FILTRE: {NOM_PARA: PROBA_WEIBULL, VALE: 0.5},
               REFERENCE: SOURCE_EXTERNE, VALE_REFE: 36.75, PRECISION: 0.15}

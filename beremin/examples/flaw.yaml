# Is this flaw acceptable? From measured tests to the stress at which a surface crack has a 5 % risk.
# It needs CalculiX, and the plate takes minutes. The tests and the flow curve, at -91 °C, are those
# of the example euro, which credits them.

- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm, TEMPERATURE: °C}
- TESTS = LIRE_TABLE: {FICHIER: euro.csv}
- FLOW = DEFI_FONCTION:
    NOM_PARA: EPSP
    PROL_DROITE: LINEAIRE
    ABSCISSE: [0, 0.002066, 0.005643, 0.011619, 0.021329, 0.036742, 0.060716, 0.097339,
               0.152383, 0.233885, 0.352913, 0.524541, 0.769089, 1.113685, 1.594225, 2.257805]
    ORDONNEE: [594.88, 624.62, 654.37, 684.11, 713.85, 743.6, 773.34, 803.09,
               832.83, 862.57, 892.32, 922.06, 951.81, 981.55, 1011.29, 1041.04]
- STEEL = DEFI_ACIER: {E: 214190, COURBE: {TEMPE: -91, TRACTION: FLOW}}

# Bordet's law with m = 14 carried best between deep and shallow cracks on this steel.
- LAW = RECA_WEIBULL:
    ACIER: STEEL
    LOI: BORDET
    LIST_PARA: SIGM_REFE
    M: 14
    PLAGE_M: [12, 17]
    VOLU_REFE: 1.25E-4
    NIVEAU_CONF: 0.9
    ESSAI:
      {EPROUVETTE: CT, W: 50, A0: 27.5, B: 25, TEMPE: -91,
       JC: &measured {TABLE: TESTS, NOM_PARA: Jc, FILTRE: {NOM_PARA: size, VALE_K: 1T}}}

# A crack 10 deep and 60 long, in a wall of 40.
- PLATE = SIMU_EPROUVETTE: {EPROUVETTE: PLAQUE, A0: 10, C0: 30, B: 40, ACIER: STEEL, TEMPE: -91, CHARGE_MAX: 450}
- RISK = POST_WEIBULL: {RESULTAT: PLATE, MATER: LAW, TOUT: OUI, LIST_PROBA: 0.05}
- IMPR_TABLE: {TABLE: RISK, NOM_PARA: [PROBA_WEIBULL, CHARGE, CHARGE_INF, CHARGE_SUP]}
# - IMPR_GRAPHE: {TABLE: RISK, FICHIER: flaw.png}

# What the Master Curve alone needs: T0, and the largest J on the front against the stress.
- CURVE = RECA_T0: {ACIER: STEEL, ESSAI: {TEMPE: -91, JC: *measured, W: 50, A0: 27.5, B: 25}}
- IMPR_TABLE: {TABLE: CURVE, NOM_PARA: [T0, T0_RETENU]}
- J = CALC_G: {RESULTAT: PLATE, FOND_FISS: {GROUP_NO: FRONT}, NORMALE: [0, 1, 0], SYME: OUI}
- IMPR_TABLE: {TABLE: J, NOM_PARA: [INST, G_MAX], FILTRE: {NOM_PARA: G_MAX, CRIT_COMP: GT, VALE: 5}}
- STRESS = RECU_FONCTION: {RESULTAT: PLATE, NOM_CHAM: CHARGE}
- IMPR_FONCTION: {FONCTION: STRESS}

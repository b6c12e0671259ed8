# From notched bars to the J at which a crack starts to tear.
# The bars and the compact specimen were solved by CalculiX. The failures are made up, not measured.

- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm}
- NT4 = LIRE_RESU: {FICHIER: nt4.rmed, MODELISATION: AXIS}
- NT10 = LIRE_RESU: {FICHIER: nt10.rmed, MODELISATION: AXIS}

# Voids must grow over a length of the material. It changes little in a bar, and much at a crack.
- CRITICAL = RECA_RICE_TRACEY:
    LONGUEUR_CARA: 0.2
    RESU:
      - {EVOL_NOLI: NT4, TOUT: OUI, LIST_INST_RUPT: [6.9, 7.4, 7.6, 8.1]}
      - {EVOL_NOLI: NT10, TOUT: OUI, LIST_INST_RUPT: [7.1, 7.3, 7.9, 8.3]}
- IMPR_TABLE: {TABLE: CRITICAL}

- CT = LIRE_RESU: {FICHIER: ct.rmed, MODELISATION: D_PLAN}
- J = CALC_G: {RESULTAT: CT, FOND_FISS: {POINT: [0, 0]}, NORMALE: [0, 1], SYME: OUI}
- VOIDS = POST_ELEM: {RESULTAT: CT, RICE_TRACEY: {TOUT: OUI, TX_CRITIQUE: CRITICAL, CHARGE: J}}
- IMPR_TABLE: {TABLE: VOIDS, NOM_PARA: [CHARGE_AMORCAGE, CHARGE_INF, CHARGE_SUP]}


# The made-up failures lie round the instant 7.6, where both bars have this ratio.
- TEST_TABLE: {TABLE: CRITICAL, NOM_PARA: TX_CRITIQUE, VALE_REFE: 1.54, PRECISION: 0.01}

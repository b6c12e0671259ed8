# A pressurised thermal shock: from a T0 to the probability of cleavage, with no test of our own.
# Code_Aster solved a vessel's wall, 200 thick, with a crack 10 deep all round its inside, in MPa,
# mm and s. The water cools from 280 to 40 °C. The steel is made up, as an irradiated one.

- DEFI_UNITES: {CONTRAINTE: MPa, LONGUEUR: mm, TEMPS: s, TEMPERATURE: °C}

# 1. σu(T) from T0 = 80 °C. At each temperature, a compact specimen of the same steel must have the
# Master Curve's median toughness. Its yield stress is taken not to depend on the temperature.
- CT = LIRE_RESU: {FICHIER: ct.rmed, MODELISATION: D_PLAN}
- J_CT = CALC_G: {RESULTAT: CT, FOND_FISS: {POINT: [0, 0]}, NORMALE: [0, 1], SYME: OUI}
- START = DEFI_MATERIAU: {WEIBULL: {M: 22., VOLU_REFE: 1.25E-4, SIGM_REFE: 3000.}}
- STARTING = AFFE_MATERIAU: {AFFE: {TOUT: OUI, MATER: START}}
- LAW = RECA_WEIBULL:
    TITRE: σu from T0
    LIST_PARA: SIGM_REFE
    RESU: &specimens
      - {TEMPE: 35., COURBE_MAITRE: {T0: 80., B: 25., E: 210000.},
         EVOL_NOLI: CT, CHAM_MATER: STARTING, TOUT: OUI, COEF_MULT: 50., CHARGE: J_CT}
      - {TEMPE: 60., COURBE_MAITRE: {T0: 80., B: 25., E: 210000.},
         EVOL_NOLI: CT, CHAM_MATER: STARTING, TOUT: OUI, COEF_MULT: 50., CHARGE: J_CT}
      - {TEMPE: 85., COURBE_MAITRE: {T0: 80., B: 25., E: 210000.},
         EVOL_NOLI: CT, CHAM_MATER: STARTING, TOUT: OUI, COEF_MULT: 50., CHARGE: J_CT}
      - {TEMPE: 110., COURBE_MAITRE: {T0: 80., B: 25., E: 210000.},
         EVOL_NOLI: CT, CHAM_MATER: STARTING, TOUT: OUI, COEF_MULT: 50., CHARGE: J_CT}

# Above 110 °C, σu is kept at its last value, which is safe.
- WALL = LIRE_RESU: {FICHIER: vessel.rmed, NOM_RESU: WALL, MODELISATION: AXIS}
- HEAT = LIRE_RESU: {FICHIER: vessel.rmed, NOM_RESU: HEAT, MODELISATION: AXIS}
- STEEL = DEFI_MATERIAU: {WEIBULL: {TABLE: LAW, PROL_DROITE: CONSTANT}}
- MATERIALS = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: STEEL}
    AFFE_VARC: {NOM_VARC: TEMP, EVOL: HEAT}

# 2. K through the transient. The water presses on the lips too. KJ is in MPa√mm.
- PRESSURE = DEFI_FONCTION: {NOM_PARA: INST, VALE: [0, 0, 10, 15, 5400, 8]}
- J = CALC_G:
    TITRE: The load on the crack
    RESULTAT: WALL
    CHAM_MATER: MATERIALS
    FOND_FISS: {POINT: [2010, 0]}
    NORMALE: [0, 1]
    SYME: OUI
    ALPHA: 1.2E-5
    PRES: PRESSURE
    E: 210000.
- IMPR_TABLE: {TABLE: J, NOM_PARA: [INST, G, KJ, ECART_DOMAINE]}

# 3. The risk of a crack 60 long: 60/2010 of a radian, times 2 for the half that is not meshed.
# Cleavage needs yielding, which stops when K falls: the tip then cools with no further risk.
- RISK = POST_ELEM:
    TITRE: With the effect of the unloading
    RESULTAT: WALL
    CHAM_MATER: MATERIALS
    WEIBULL: {TOUT: OUI, COEF_MULT: 0.0597}
- IMPR_TABLE: {TABLE: RISK, NOM_PARA: [INST, SIGMA_WEIBULL, PROBA_WEIBULL]}

# 4. The same with no credit for the unloading: a point that has once yielded may cleave later.
# σu holds only with the rule that it was identified with, so it is identified again.
- LAW_2 = RECA_WEIBULL: {LIST_PARA: SIGM_REFE, PLASTICITE: CUMULEE, RESU: *specimens}
- STEEL_2 = DEFI_MATERIAU: {WEIBULL: {TABLE: LAW_2, PROL_DROITE: CONSTANT}}
- MATERIALS_2 = AFFE_MATERIAU:
    AFFE: {TOUT: OUI, MATER: STEEL_2}
    AFFE_VARC: {NOM_VARC: TEMP, EVOL: HEAT}
- NO_CREDIT = POST_ELEM:
    TITRE: With no credit for the unloading
    RESULTAT: WALL
    CHAM_MATER: MATERIALS_2
    WEIBULL: {TOUT: OUI, COEF_MULT: 0.0597, PLASTICITE: CUMULEE}
- IMPR_TABLE: {TABLE: NO_CREDIT, NOM_PARA: [INST, PROBA_WEIBULL], FILTRE: {NOM_PARA: INST, CRIT_COMP: MAXI}}

# Under the pressure alone, an edge crack has K = 1.13 (σ + p) √(πa), σ being the axial stress.
- TEST_TABLE:
    {TABLE: J, NOM_PARA: KJ, FILTRE: {NOM_PARA: INST, VALE: 10}, REFERENCE: ANALYTIQUE, VALE_REFE: 547.4, PRECISION: 0.01}

"""The English heading and the unit of each column, for the report and for plots."""

from beremin.units import Measure, Units

# A signer has no use for these: they number rows, or repeat another column.
LEFT_OUT = {"NUME_ORDRE", "ENTITE", "SIGMA_WEIBULL**M", "COV", "M_BRUT"}

# By unit: a field of `Units`, one made of those, or a fixed one.
_HEADINGS = {
    "": {
        "RESULTAT": "Result", "LIEU": "Place", "ZONE": "Zone", "GROUP_MA": "Group", "M": "m",
        "CHARGE": "Load", "CHARGE_ORIGINE": "Load on the origin", "ROMPU": "Broke",
        "PROBA_WEIBULL": "Probability", "PROBA": "Probability", "PROBA_BORDET": "Probability",
        "PROBA_THE": "Probability by the law", "PROBA_EXP": "Probability by rank",
        "P_AJUSTEMENT": "p-value of the fit", "P_TRANSFERT": "p-value of the transfer",
        "ECART_PAS": "Error from the steps", "ECART_MAILLAGE": "Excess over cell means",
        "ECART_M": "Factor from the held m", "ECART_DOMAINE": "Change with the ring",
        "DOUTES": "Doubts", "TX_CROIS_CAVITES": "R/R0", "TX_CROIS_CHAMP_MOY": "R/R0 of mean fields",
        "CENSURE": "Censored", "RETENU": "In the window", "SOMME_POIDS": "Sum of weights",
        "VALIDE": "Valid", "HOMOGENE": "Homogeneous", "NON_VERIFIE": "Not checked", "NOM": "Name",
        "LOT": "Batch", "OPTION": "Sites", "CORR_PLAST": "Strain correction",
        "PLASTICITE": "Rule of plasticity", "CONTRAINTE": "Stresses that count",
        "TYPE_SEUIL": "Kind of threshold", "SEUIL_EPSP_CUMU": "Least plastic strain",
        "DEPENDANCE": "Form of σu(T)", "RISQUE_LINEIQUE": "Risk per length",
        "ECART_TYPE": "Standard deviation", "LOI": "Law", "LOG_VRAI": "Log-likelihood",
        "CONFINEMENT": "b0·σy/J", "EPSP": "Plastic strain", "TX_CRITIQUE": "Critical R/R0",
        "TX_INF": "Its lower bound", "TX_SUP": "Its upper bound", "NIVEAU_CONF": "Confidence",
        "CHARGE_AMORCAGE": "Load at initiation", "PROBA_AMORCAGE": "Cleavage before tearing",
    },
    "stress": {
        "SIGMA_WEIBULL": "σW", "SIGMA_U": "σu", "SIGM_REFE": "σu", "SIGM_SEUIL": "Threshold",
        "SIG_BORDET": "Bordet's stress", "SY": "Yield stress",
        "SIGM": "True stress", "RP02": "Rp0.2", "RM": "Rm", "E": "E",
    },
    "time": {"INST": "Instant", "INST_AMORCAGE": "Instant of initiation"},
    "temperature": {"TEMP": "Temperature"},
    "length": {
        "COOR_X": "x", "COOR_Y": "y", "COOR_Z": "z", "ABSC_CURV": "Place along the front",
        "LONGUEUR": "Length", "LONGUEUR_CARA": "Material length",
    },
    "volume": {"VOLU_REFE": "V0", "VOLUME_PLAST": "Volume at risk", "VOLUME_CONCERNE": "Volume"},
    "energy_release": {"G": "J", "G_MOY": "Mean J", "G_MAX": "Largest J"},
    "intensity": {"KJ": "KJ"},
    "MPa√m": {"KJC": "KJc", "KJC_LIMITE": "Limit of KJc", "KJC_1T": "KJc at 25.4 mm"},
    "°C": {
        "T0": "T0", "T0_CRIBLE": "Screened T0", "T0_RETENU": "T0 to use",
        "T0_MARGE": "T0 with margin", "DECALAGE": "Shift", "DECALAGE_ECART_TYPE": "Its deviation",
    },
}  # fmt: skip


def measure_of(column: str, units: Units) -> Measure:
    """What a column holds. One that is not ours goes by its own name."""
    bound = {"_INF": ", lower bound", "_SUP": ", upper bound"}.get(column[-4:], "")
    stem = column[:-4] if bound else column
    for source, names in _HEADINGS.items():
        if stem in names:
            unit = getattr(units, source, source)
            return Measure(names[stem] + bound, unit.unit if isinstance(unit, Measure) else unit)
    return Measure(column)


def heading_of(column: str, units: Units) -> str:
    """A column's English heading, with its unit and its keyword."""
    measure = measure_of(column, units)
    return str(measure) if measure.name == column else f"{measure} [{column}]"

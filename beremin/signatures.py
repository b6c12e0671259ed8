"""The commands' signatures and the types of their blocks, for editors and type checkers.

Generated from the catalogs by ``python -m scripts.generate``: change those, not this file.
"""

# ruff: noqa: E501
# mypy: disable-error-code="empty-body"
# fmt: off
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal, Required, TypedDict

from catalogs.concepts.family import Family
from catalogs.concepts.function import Function
from catalogs.concepts.material import Material, MaterialField
from catalogs.concepts.table import Table
from fe_results.result import Result
from global_approach.steel.curves import SteelCurves


class Filtre(TypedDict, total=False):
    """Keeps the rows that meet every condition, in turn."""

    NOM_PARA: Required[str | int]
    VALE: float
    VALE_I: int
    VALE_K: str | int
    CRIT_COMP: Literal["EQ", "NE", "LT", "LE", "GT", "GE", "MAXI", "MINI"]
    PRECISION: float
    CRITERE: Literal["RELATIF", "ABSOLU"]


class TableColumn(TypedDict, total=False):
    """A table's column."""

    TABLE: Required[Table]
    NOM_PARA: Required[str | int]
    FILTRE: Filtre | Iterable[Filtre]


class LireResuChamp(TypedDict, total=False):
    """Says which field of the file is which, where its name is not a usual one."""

    NOM_CHAM: Required[Literal["SIEF_ELGA", "EPSPEQ", "INDIPLAS", "EPSG_ELGA", "DEPL", "TEMP", "INST", "MAILLE", "POINT", "VOLUME", "GROUP_MA"]]
    SOURCE: Required[str | int | Iterable[str | int]]
    NOM_CMP: str | int | Iterable[str | int]


class LireResuOrdrePoints(TypedDict, total=False):
    """Reads the integration points of a type of cell in another order. Give it as the check of
    equilibrium advises, or where a warning says that equilibrium cannot find the order."""

    TYPE_MAILLE: Required[str | int]
    ORDRE: Required[int | Iterable[int]]


def LIRE_RESU(
    *,
    FICHIER: str | PathLike[str] | Iterable[str | PathLike[str]] | None = None,
    MAILLAGE: Any | Iterable[Any] | None = None,
    TABLE: Table | None = None,
    POINTS: Mapping[str, Any] | None = None,
    FORMAT: str | int | None = None,
    MODELISATION: Literal["3D", "AXIS", "D_PLAN", "C_PLAN"] | None = None,
    AXE: Literal["Y", "X"] = "Y",
    NOM_RESU: str | int | None = None,
    LIST_INST: float | Iterable[float] | TableColumn | None = None,
    CHAM_MATER: MaterialField | None = None,
    CHAMP: LireResuChamp | Iterable[LireResuChamp] | None = None,
    ORDRE_POINTS: LireResuOrdrePoints | Iterable[LireResuOrdrePoints] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Result:
    """Opens a finite-element result."""


def LIRE_TABLE(
    *,
    FICHIER: str | PathLike[str],
    SEPARATEUR: Literal["VIRGULE", "POINT_VIRGULE", "TABULATION", "BARRE", "ESPACE", "AUCUN"] | None = None,
    DECIMALE: Literal["POINT", "VIRGULE"] | None = None,
    FEUILLE: str | int | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Reads a table: CSV, TSV, blank-separated text, .xlsx, or what IMPR_TABLE wrote."""


class DefiAcierCourbe(TypedDict, total=False):
    """What is known at a temperature. With RP02 and RM, each keyword may be a list."""

    TEMPE: Required[float | Iterable[float] | TableColumn]
    ALLONGEMENT: float | Iterable[float] | TableColumn
    CONTRAINTE: float | Iterable[float] | TableColumn
    RP02: float | Iterable[float] | TableColumn
    RM: float | Iterable[float] | TableColumn
    TRACTION: Function
    E: float | Iterable[float] | TableColumn


def DEFI_ACIER(
    *,
    E: float | Function | None = None,
    NU: float = 0.3,
    COURBE: DefiAcierCourbe | Iterable[DefiAcierCourbe],
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> SteelCurves:
    """A steel's flow curve at any temperature, from tensile tests. Units are MPa and °C."""


def RECU_TABLE(
    *,
    ACIER: SteelCurves,
    TEMPE: float | Iterable[float],
    EPSP: float | Iterable[float] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """A steel's true stress SIGM against the plastic strain, then its E, RP02 and RM."""


def SIMU_EPROUVETTE(
    *,
    EPROUVETTE: Literal["CT", "SENB", "SENT", "AE", "SSY", "PLAQUE"],
    CHARGE_MAX: float,
    ACIER: SteelCurves | None = None,
    E: float | None = None,
    NU: float = 0.3,
    TRACTION: Function | None = None,
    SY: float | None = None,
    N: float | None = None,
    W: float | None = None,
    A0: float | None = None,
    C0: float | None = None,
    B: float | None = None,
    BN: float | None = None,
    PORTEE: float | None = None,
    MODELISATION: Literal["D_PLAN", "3D"] = "D_PLAN",
    T_STRESS: float | None = None,
    FLEXION: float | None = None,
    BIAXIALITE: float | None = None,
    DIAMETRE: float | None = None,
    DIAMETRE_COL: float | None = None,
    RAYON: float | None = None,
    FINESSE: float = 1.0,
    TEMPE: float | None = None,
    REPERTOIRE: str | PathLike[str] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Result:
    """Meshes a standard specimen, and has CalculiX solve it in large strain. The result knows its
    own CHARGE, COEF_MULT and TEMPE."""


def DEFI_FONCTION(
    *,
    NOM_PARA: str | int,
    VALE: float | Iterable[float] | None = None,
    ABSCISSE: float | Iterable[float] | TableColumn | None = None,
    ORDONNEE: float | Iterable[float] | TableColumn | None = None,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] = "EXCLU",
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] = "EXCLU",
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Function:
    """Defines a function, linear between its points."""


def DEFI_CONSTANTE(
    *,
    VALE: float,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Function:
    """Defines a function that has one value, whatever its parameter."""


def DEFI_NAPPE(
    *,
    NOM_PARA: str | int,
    PARA: float | Iterable[float],
    FONCTION: Function | Iterable[Function],
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] = "EXCLU",
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] = "EXCLU",
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Family:
    """Defines a function of two parameters, as a function of one for each value of the other."""


def RECU_FONCTION(
    *,
    RESULTAT: Result | None = None,
    NOM_CHAM: str | int | None = None,
    NOM_CMP: str | int | None = None,
    GROUP_NO: str | int | None = None,
    POINT: float | Iterable[float] | None = None,
    OPERATION: Literal["MOYENNE", "SOMME"] = "MOYENNE",
    TABLE: Table | None = None,
    PARA_X: str | int | None = None,
    PARA_Y: str | int | None = None,
    NOM_PARA: str | int | None = None,
    FILTRE: Filtre | Iterable[Filtre] | None = None,
    COEF_MULT: float = 1.0,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] = "EXCLU",
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] = "EXCLU",
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Function:
    """Takes a function of INST from a result, or a function from two columns of a table."""


class CalcFonctionComb(TypedDict, total=False):
    """A term of the sum."""

    FONCTION: Required[Function]
    COEF: Required[float]


def CALC_FONCTION(
    *,
    COMB: CalcFonctionComb | Iterable[CalcFonctionComb],
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | None = None,
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Function:
    """Adds functions of one parameter, over the range that they share."""


def CALC_J(
    *,
    EPROUVETTE: Literal["CT", "SENB", "SENT"],
    FORCE: Function,
    DEPLACEMENT: Function,
    W: float,
    A0: float,
    B: float,
    BN: float | None = None,
    E: float,
    NU: float = 0.3,
    ETA: float | None = None,
    PORTEE: float | None = None,
    MESURE: Literal["LIGNE_CHARGE", "FACE", "CMOD"] | None = None,
    PLAGE_ELAS: float | Iterable[float] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Function:
    """Computes J against INST from a cracked specimen's force and displacement, after ASTM E1820.
    All values are in one system of units, such as N, mm and MPa."""


class CalcGFondFiss(TypedDict, total=False):
    """The crack's tip, or in 3D its front."""

    GROUP_NO: str | int
    POINT: float | Iterable[float]


class CalcGEtatInit(TypedDict, total=False):
    """Counts a residual stress, such as a weld's, in small strain."""

    INST: float


def CALC_G(
    *,
    RESULTAT: Result,
    CHAM_MATER: MaterialField | None = None,
    FOND_FISS: CalcGFondFiss,
    NORMALE: float | Iterable[float],
    SYME: Literal["OUI", "NON"] | bool,
    R_INF: float | None = None,
    R_SUP: float | None = None,
    ALPHA: float | Function | None = None,
    PRES: float | Function | None = None,
    E: float | Function | None = None,
    NU: float = 0.3,
    DEFORMATION: Literal["PETIT", "GRAND"] | None = None,
    TOUT_ORDRE: Literal["OUI"] | bool | None = None,
    NUME_ORDRE: int | Iterable[int] | None = None,
    LIST_ORDRE: int | Iterable[int] | None = None,
    INST: float | Iterable[float] | None = None,
    LIST_INST: float | Iterable[float] | None = None,
    PRECISION: float = 1e-06,
    CRITERE: Literal["RELATIF", "ABSOLU"] = "RELATIF",
    TEMP_DEF_ALPHA: float | None = None,
    ETAT_INIT: CalcGEtatInit | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Computes J, called G here, by the domain integral round a crack's tip or front."""


class DefiMateriauWeibull(TypedDict, total=False):
    """Constant parameters, or those of a calibration."""

    M: float
    VOLU_REFE: float
    SIGM_REFE: float
    SEUIL_EPSP_CUMU: float
    PONDERATION: Function
    SIGM_SEUIL: float
    TYPE_SEUIL: Literal["REDUIT", "RESTREINT"]
    TABLE: Table
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"]
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"]


class DefiMateriauWeibullFo(TypedDict, total=False):
    """A cleavage stress that depends on temperature."""

    M: Required[float]
    VOLU_REFE: Required[float]
    SIGM_REFE: Required[Function]
    SIGM_CNV: Required[float]
    SEUIL_EPSP_CUMU: float
    PONDERATION: Function
    SIGM_SEUIL: float | Function
    TYPE_SEUIL: Literal["REDUIT", "RESTREINT"]


def DEFI_MATERIAU(
    *,
    WEIBULL: DefiMateriauWeibull | None = None,
    WEIBULL_FO: DefiMateriauWeibullFo | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Material:
    """Defines cleavage parameters. A material with none adds nothing to the risk."""


class AffeMateriauAffe(TypedDict, total=False):
    """A zone and its material. A later block wins."""

    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    MATER: Required[Material]


class AffeMateriauAffeVarc(TypedDict, total=False):
    """A temperature, in place of the result's own: everywhere, unless a zone is named. A later
    block wins."""

    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    NOM_VARC: Required[Literal["TEMP"]]
    VALE: float | Function
    EVOL: Function | Result
    CHAM_GD: float | Result


def AFFE_MATERIAU(
    *,
    AFFE: AffeMateriauAffe | Iterable[AffeMateriauAffe],
    AFFE_VARC: AffeMateriauAffeVarc | Iterable[AffeMateriauAffeVarc] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> MaterialField:
    """Assigns materials to zones."""


class PostElemWeibullFondFiss(TypedDict, total=False):
    """In 3D: adds the risk per unit length along a crack's front."""

    GROUP_NO: Required[str | int]


class PostElemWeibull(TypedDict, total=False):
    """The risk of cleavage: a row per step and per group or cell."""

    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    OPTION: Literal["SIGM_ELGA", "SIGM_ELMOY"]
    CORR_PLAST: Literal["NON", "OUI"] | bool
    PLASTICITE: Literal["ACTIVE", "CUMULEE", "VON_MISES", "SANS"]
    CONTRAINTE: Literal["PRINCIPALE", "INDEPENDANTES"]
    SY: float
    LOI: Literal["BEREMIN", "BORDET"]
    COEF_MULT: float
    INST_EPREUVE: float
    FOND_FISS: PostElemWeibullFondFiss


class PostElemRiceTracey(TypedDict, total=False):
    """The void growth ratio R/R0: a row per step and per group or cell."""

    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    OPTION: Literal["SIGM_ELGA", "SIGM_ELMOY"]
    LOCAL: Literal["OUI", "NON"] | bool
    LOI: Literal["RICE_TRACEY", "HUANG"]
    ALPHA: float
    LONGUEUR_CARA: float
    TX_CRITIQUE: float | Table
    CHARGE: Function | Table


def POST_ELEM(
    *,
    RESULTAT: Result,
    CHAM_MATER: MaterialField | None = None,
    MATER: Material | Table | None = None,
    TOUT_ORDRE: Literal["OUI"] | bool | None = None,
    NUME_ORDRE: int | Iterable[int] | None = None,
    LIST_ORDRE: int | Iterable[int] | None = None,
    INST: float | Iterable[float] | None = None,
    LIST_INST: float | Iterable[float] | None = None,
    PRECISION: float = 1e-06,
    CRITERE: Literal["RELATIF", "ABSOLU"] = "RELATIF",
    WEIBULL: PostElemWeibull | Iterable[PostElemWeibull] | None = None,
    RICE_TRACEY: PostElemRiceTracey | Iterable[PostElemRiceTracey] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Computes the Weibull stress and the probability of cleavage, or void growth."""


class PostBereminWeibull(TypedDict, total=False):
    """A zone, and parameters of which every combination has its rows."""

    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    M: Required[float | Iterable[float]]
    VOLU_REFE: Required[float]
    SIGM_REFE: float | Iterable[float]
    SIGM_SEUIL: float | Iterable[float]
    TYPE_SEUIL: Literal["REDUIT", "RESTREINT"]


class PostBereminWeibullFo(TypedDict, total=False):
    """The same, with a cleavage stress that depends on temperature."""

    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    M: Required[float | Iterable[float]]
    VOLU_REFE: Required[float]
    SIGM_REFE: Function
    SIGM_CNV: float
    SIGM_SEUIL: float | Function
    TYPE_SEUIL: Literal["REDUIT", "RESTREINT"]


def POST_BEREMIN(
    *,
    RESULTAT: Result,
    FILTRE_SIGM: Literal["SIGM_ELGA", "SIGM_ELMOY", "SIGM_CORR"],
    SIGM_CORR: Result | None = None,
    DEFORMATION: Literal["PETIT", "PETIT_REAC", "GDEF_LOG"] = "PETIT",
    LIST_NUME_SIEF: int | Iterable[int] | None = None,
    NUME_VARI: int = 0,
    HIST_MAXI: Literal["OUI", "NON"] | bool = "NON",
    COEF_MULT: float = 1.0,
    CHAM_MATER: MaterialField | None = None,
    WEIBULL: PostBereminWeibull | Iterable[PostBereminWeibull] | None = None,
    WEIBULL_FO: PostBereminWeibullFo | Iterable[PostBereminWeibullFo] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Computes the Weibull stress for lists of parameters, as Code_Aster 17 does. By default it
    takes no maximum in time, and no condition on plasticity."""


class PostBordetParam(TypedDict, total=False):
    """The parameters."""

    M: Required[float]
    VOLU_REFE: Required[float]
    SIGM_REFE: Required[float | Function]
    SIG_CRIT: Required[float]
    SEUIL_REFE: Required[float]
    SEUIL_CALC: Required[float | Function | Family]
    DEF_PLAS_REFE: float


def POST_BORDET(
    *,
    RESULTAT: Result,
    TOUT: Literal["OUI"] | bool | None = None,
    GROUP_MA: str | int | Iterable[str | int] | None = None,
    MAILLE: str | int | Iterable[str | int] | None = None,
    INST: float | None = None,
    NUME_ORDRE: int | None = None,
    PRECISION: float = 1e-06,
    CRITERE: Literal["RELATIF", "ABSOLU"] = "RELATIF",
    TEMP: float | Function,
    PROBA_NUCL: Literal["OUI", "NON"] | bool = "NON",
    COEF_MULT: float = 1.0,
    PARAM: PostBordetParam,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Computes Bordet's stress and probability of cleavage, which need ongoing plastic strain."""


class RecaWeibullResuCourbeMaitre(TypedDict, total=False):
    """A T0 in place of the tests: σu is set so that this specimen has the Master Curve's median
    toughness. CHARGE is then J, and the units are °C, kJ/m² (N/mm), mm and MPa."""

    T0: float
    TABLE: Table
    B: Required[float]
    E: Required[float]
    NU: float


class RecaWeibullResu(TypedDict, total=False):
    """Tests on one geometry at one temperature, and their simulation."""

    EVOL_NOLI: Required[Result]
    CHAM_MATER: MaterialField
    MATER: Material | Table
    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    COEF_MULT: float
    TEMPE: float
    TOUT_ORDRE: Literal["OUI"] | bool
    NUME_ORDRE: int | Iterable[int]
    LIST_ORDRE: int | Iterable[int]
    INST: float | Iterable[float]
    LIST_INST: float | Iterable[float]
    PRECISION: float
    CRITERE: Literal["RELATIF", "ABSOLU"]
    LIST_INST_RUPT: float | Iterable[float] | TableColumn
    LIST_INST_CENS: float | Iterable[float] | TableColumn
    CHARGE: Function | Table
    LIST_CHAR_RUPT: float | Iterable[float] | TableColumn
    LIST_CHAR_CENS: float | Iterable[float] | TableColumn
    COURBE_MAITRE: RecaWeibullResuCourbeMaitre


class RecaWeibullEchantillon(TypedDict, total=False):
    """Plain values, such as strengths, at one temperature."""

    VALE: Required[float | Iterable[float] | TableColumn]
    VALE_CENS: float | Iterable[float] | TableColumn
    TEMPE: float


class RecaWeibullEssai(TypedDict, total=False):
    """A campaign's tests, whose specimens are simulated. Each keyword has one value for all, or one
    for each test. Units are °C, MPa√m, kJ/m² and mm."""

    EPROUVETTE: Required[Literal["CT", "SENB", "SENT", "AE"] | Iterable[Literal["CT", "SENB", "SENT", "AE"]] | TableColumn]
    W: float | Iterable[float] | TableColumn
    A0: float | Iterable[float] | TableColumn
    B: float | Iterable[float] | TableColumn
    BN: float | Iterable[float] | TableColumn
    PORTEE: float | Iterable[float] | TableColumn
    DIAMETRE: float | Iterable[float] | TableColumn
    DIAMETRE_COL: float | Iterable[float] | TableColumn
    RAYON: float | Iterable[float] | TableColumn
    A0_SUR_W: float | Iterable[float] | TableColumn
    B0: float | Iterable[float] | TableColumn
    TEMPE: Required[float | Iterable[float] | TableColumn]
    KJC: float | Iterable[float] | TableColumn
    JC: float | Iterable[float] | TableColumn
    CTOD: float | Iterable[float] | TableColumn
    CHARGE: float | Iterable[float] | TableColumn
    CENSURE: Literal["OUI", "NON"] | bool | Iterable[Literal["OUI", "NON"] | bool] | TableColumn
    DA: float | Iterable[float] | TableColumn
    NOM: str | int | Iterable[str | int] | TableColumn


def RECA_WEIBULL(
    *,
    LIST_PARA: Literal["M", "SIGM_REFE"] | Iterable[Literal["M", "SIGM_REFE"]] = ("M", "SIGM_REFE"),
    METHODE: Literal["MAXI_VRAI", "REGR_LINE", "VRAI_CHARGE"] = "MAXI_VRAI",
    DEPENDANCE: Literal["LIBRE", "LOG_LINEAIRE"] = "LIBRE",
    OPTION: Literal["SIGM_ELGA", "SIGM_ELMOY"] = "SIGM_ELGA",
    CORR_PLAST: Literal["NON", "OUI"] | bool = "NON",
    PLASTICITE: Literal["ACTIVE", "CUMULEE", "VON_MISES", "SANS"] = "ACTIVE",
    CONTRAINTE: Literal["PRINCIPALE", "INDEPENDANTES"] = "PRINCIPALE",
    SY: float | None = None,
    LOI: Literal["BEREMIN", "BORDET"] = "BEREMIN",
    INCO_GLOB_RELA: float = 0.001,
    ITER_GLOB_MAXI: int = 100,
    CORR_BIAIS: Literal["OUI", "NON"] | bool = "NON",
    NIVEAU_CONF: float | None = None,
    INTERVALLE: Literal["BOOTSTRAP", "PIVOT"] | None = None,
    NB_TIRAGE: int | None = None,
    GRAINE: int = 0,
    RESU: RecaWeibullResu | Iterable[RecaWeibullResu] | None = None,
    ECHANTILLON: RecaWeibullEchantillon | Iterable[RecaWeibullEchantillon] | None = None,
    ESSAI: RecaWeibullEssai | Iterable[RecaWeibullEssai] | None = None,
    ACIER: SteelCurves | None = None,
    MODELISATION: Literal["D_PLAN", "3D"] | None = None,
    REPERTOIRE: str | PathLike[str] | None = None,
    VOLU_REFE: float | None = None,
    M: float | None = None,
    SIGM_REFE: float | None = None,
    PLAGE_M: float | Iterable[float] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Identifies m and σu from fracture tests."""


class PostWeibullOrigine(TypedDict, total=False):
    """Another geometry, whose risk at each of its loads is to be matched."""

    RESULTAT: Required[Result]
    CHAM_MATER: MaterialField
    MATER: Material | Table
    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    COEF_MULT: float
    CHARGE: Required[Function | Table]
    LIST_CHAR_RUPT: Required[float | Iterable[float] | TableColumn]


def POST_WEIBULL(
    *,
    RESULTAT: Result,
    CHAM_MATER: MaterialField | None = None,
    MATER: Material | Table | None = None,
    TOUT: Literal["OUI"] | bool | None = None,
    GROUP_MA: str | int | Iterable[str | int] | None = None,
    MAILLE: str | int | Iterable[str | int] | None = None,
    COEF_MULT: float = 1.0,
    OPTION: Literal["SIGM_ELGA", "SIGM_ELMOY"] = "SIGM_ELGA",
    CORR_PLAST: Literal["NON", "OUI"] | bool = "NON",
    PLASTICITE: Literal["ACTIVE", "CUMULEE", "VON_MISES", "SANS"] = "ACTIVE",
    CONTRAINTE: Literal["PRINCIPALE", "INDEPENDANTES"] = "PRINCIPALE",
    SY: float | None = None,
    LOI: Literal["BEREMIN", "BORDET"] = "BEREMIN",
    CHARGE: Function | Table | None = None,
    LIST_PROBA: float | Iterable[float] | None = None,
    LIST_CHARGE: float | Iterable[float] | TableColumn | None = None,
    LIST_INST: float | Iterable[float] | TableColumn | None = None,
    INST_EPREUVE: float | None = None,
    LIST_CHAR_RUPT: float | Iterable[float] | TableColumn | None = None,
    AMORCAGE: Table | None = None,
    ORIGINE: PostWeibullOrigine | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Predicts the load at a risk, or the risk at a load. The options default to those with which
    the material was identified."""


class RecaRiceTraceyResu(TypedDict, total=False):
    """Tests on one geometry, and their simulation."""

    EVOL_NOLI: Required[Result]
    TOUT: Literal["OUI"] | bool
    GROUP_MA: str | int | Iterable[str | int]
    MAILLE: str | int | Iterable[str | int]
    LIST_INST_RUPT: float | Iterable[float] | TableColumn
    CHARGE: Function | Table
    LIST_CHAR_RUPT: float | Iterable[float] | TableColumn


def RECA_RICE_TRACEY(
    *,
    OPTION: Literal["SIGM_ELGA", "SIGM_ELMOY"] = "SIGM_ELGA",
    LOI: Literal["RICE_TRACEY", "HUANG"] = "RICE_TRACEY",
    ALPHA: float | None = None,
    LONGUEUR_CARA: float | None = None,
    NIVEAU_CONF: float = 0.9,
    RESU: RecaRiceTraceyResu | Iterable[RecaRiceTraceyResu] | None = None,
    ESSAI: RecaWeibullEssai | Iterable[RecaWeibullEssai] | None = None,
    ACIER: SteelCurves | None = None,
    MODELISATION: Literal["D_PLAN", "3D"] | None = None,
    REPERTOIRE: str | PathLike[str] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Identifies the critical void growth ratio, from tests that broke by tearing."""


class RecaT0Essai(TypedDict, total=False):
    """Toughness tests. Each keyword has one value for all, or one for each test."""

    TEMPE: Required[float | Iterable[float] | TableColumn]
    KJC: float | Iterable[float] | TableColumn
    JC: float | Iterable[float] | TableColumn
    B: Required[float | Iterable[float] | TableColumn]
    B0: float | Iterable[float] | TableColumn
    SY: float | Function | Iterable[float | Function] | TableColumn
    E: float | Function | Iterable[float | Function] | TableColumn
    NU: float | Iterable[float] | TableColumn
    CENSURE: Literal["OUI", "NON"] | bool | Iterable[Literal["OUI", "NON"] | bool] | TableColumn
    NOM: str | int | Iterable[str | int] | TableColumn
    W: float | Iterable[float] | TableColumn
    A0: float | Iterable[float] | TableColumn
    A0_SUR_W: float | Iterable[float] | TableColumn
    DA: float | Iterable[float] | TableColumn
    LOT: str | int | Iterable[str | int] | TableColumn


class RecaT0Prediction(TypedDict, total=False):
    """The toughness that the local approach predicts."""

    TABLE: Required[Table]
    TEMPE: Required[float]
    B: Required[float]
    E: Required[float]
    NU: float


def RECA_T0(
    *,
    ESSAI: RecaT0Essai | Iterable[RecaT0Essai] | None = None,
    ACIER: SteelCurves | None = None,
    LOT_REFE: str | int | None = None,
    PREDICTION: RecaT0Prediction | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Table:
    """Finds the Master Curve's reference temperature T0, after ASTM E1921. Its units are fixed: °C,
    MPa√m, kJ/m² (N/mm), mm and MPa."""


def DEFI_UNITES(
    *,
    CONTRAINTE: str | int | None = None,
    LONGUEUR: str | int | None = None,
    TEMPS: str | int | None = None,
    TEMPERATURE: str | int | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> None:
    """Names the units, for the plots that follow and for the report. Nothing is converted. A load's
    name and unit are its function's TITRE, such as: J (N/mm)."""


def IMPR_TABLE(
    *,
    TABLE: Table,
    FICHIER: str | PathLike[str] | None = None,
    FORMAT: Literal["TABLEAU", "CSV", "JSON", "ASTER", "GNUPLOT"] | None = None,
    NOM_PARA: str | int | Iterable[str | int] | None = None,
    FILTRE: Filtre | Iterable[Filtre] | None = None,
    VARIATION: str | int | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> None:
    """Writes a table."""


def IMPR_GRAPHE(
    *,
    TABLE: Table | None = None,
    ACIER: SteelCurves | None = None,
    COURBE_MAITRE: Table | None = None,
    NUME_ESSAI: int | None = None,
    FICHIER: str | PathLike[str] | None = None,
    CHARGE: Function | Table | None = None,
    PARA_X: str | int | None = None,
    PARA_Y: str | int | None = None,
    FILTRE: Filtre | Iterable[Filtre] | None = None,
    ax: Any | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Any:
    """Draws the plot that suits a table, or a steel's flow curves."""


def IMPR_FONCTION(
    *,
    FONCTION: Function | Family | Iterable[Function | Family],
    FICHIER: str | PathLike[str] | None = None,
    FORMAT: Literal["TABLEAU", "CSV", "JSON", "ASTER", "GNUPLOT"] | None = None,
    ax: Any | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Any:
    """Writes functions of one parameter as a table, or draws them."""


def IMPR_RESU(
    *,
    TABLE: Table,
    FICHIER: str | PathLike[str] | None = None,
    TOUT_ORDRE: Literal["OUI"] | bool | None = None,
    NUME_ORDRE: int | Iterable[int] | None = None,
    LIST_ORDRE: int | Iterable[int] | None = None,
    INST: float | Iterable[float] | None = None,
    LIST_INST: float | Iterable[float] | None = None,
    PRECISION: float = 1e-06,
    CRITERE: Literal["RELATIF", "ABSOLU"] = "RELATIF",
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Any:
    """Writes the mesh with each cell's envelope and share of the risk, or its R/R0. By default a
    series holds the table's instants, and a .vtu file the last of them."""


def TEST_TABLE(
    *,
    TABLE: Table,
    NOM_PARA: str | int | Iterable[str | int] | None = None,
    FILTRE: Filtre | Iterable[Filtre] | None = None,
    VALE_CALC: float | None = None,
    TOLE_MACHINE: float = 1e-06,
    VALE_REFE: float | None = None,
    PRECISION: float = 0.001,
    REFERENCE: str | int | None = None,
    CRITERE: Literal["RELATIF", "ABSOLU"] = "RELATIF",
    VALE_CALC_I: int | None = None,
    VALE_CALC_K: str | int | None = None,
    TYPE_TEST: Literal["SOMM", "SOMM_ABS", "MAX", "MIN"] | None = None,
    FICHIER: str | PathLike[str] | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> Any:
    """Checks one value of a table, or the whole table. It prints OK or NOOK, and the run goes
    on."""


def INCLUDE(
    *,
    FICHIER: str | PathLike[str],
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> None:
    """In a command file: takes in the commands of another, once. Their paths stay relative to
    it."""


def DEFI_PARAMETRE(
    *,
    VALE: str | int | None = None,
    BALAYAGE: str | int | Iterable[str | int] | None = None,
    AVEC: str | int | None = None,
    TITRE: str | int | None = None,
    INFO: int | None = None,
) -> None:
    """In a command file: names a number or a text, which --set may replace. The name then stands
    wherever such a value does, but for the name of a column and a fixed choice."""

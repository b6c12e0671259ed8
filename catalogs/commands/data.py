"""The catalogs of the commands that read data and define materials."""

from catalogs.commands.common import (
    EXTENSION,
    FUNCTION,
    MODULUS,
    NOT_NEGATIVE,
    ONE_ZONE,
    POSITIVE,
    TABLE,
    THRESHOLD_BY_TEMPERATURE,
    THRESHOLD_RULE,
    TYPE_SEUIL,
    ZONE,
    measurements,
)
from catalogs.grammar.declarations import Block, Catalog, Simple
from catalogs.grammar.rules import AtMostOne, ExactlyOne, Needs, together
from catalogs.grammar.values import (
    Choice,
    FileName,
    Integer,
    MeshObject,
    NamedArrays,
    RealOrFunction,
    Reference,
    Text,
)

_COLUMN_ROLES = ("INST", "MAILLE", "POINT", "VOLUME", "GROUP_MA")
_CHAMP = Block(
    "Says which field of the file is which, where its name is not a usual one.",
    {
        "NOM_CHAM": Simple(
            Choice(
                ("SIEF_ELGA", "EPSPEQ", "INDIPLAS", "EPSG_ELGA", "DEPL", "TEMP", *_COLUMN_ROLES)
            ),
            "Stress, cumulated plastic strain, plasticity indicator, Green-Lagrange strain, "
            "displacement or temperature. With TABLE, also the column of the instant, the cell, "
            "the point, the volume or the group.",
            required=True,
        ),
        "SOURCE": Simple(
            Text(),
            "The field's name in the file, or those of a tensor's components, one each.",
            required=True,
            many=True,
        ),
        "NOM_CMP": Simple(
            Text(),
            "A scalar's component, by name or by position from 1. For a tensor or a vector, "
            "what its columns are, in the file's order: XX, YY, ZZ, XY...",
            many=True,
        ),
    },
    many=True,
)

_ORDRE_POINTS = Block(
    "Reads the integration points of a type of cell in another order. Give it as the check of "
    "equilibrium advises, or where a warning says that equilibrium cannot find the order.",
    {
        "TYPE_MAILLE": Simple(Text(), "The type of cell, such as HEXA8.", required=True),
        "ORDRE": Simple(
            Integer(1),
            "For each value of a cell in the file, the number of the usual point that it lies at.",
            required=True,
            many=True,
        ),
    },
    many=True,
)

LIRE_RESU = Catalog(
    "LIRE_RESU",
    "result",
    Block(
        "Opens a finite-element result.",
        {
            "FICHIER": Simple(FileName(), "A file, or a series as a list or a glob.", many=True),
            "MAILLAGE": Simple(MeshObject(), "From Python: meshes, one a step.", many=True),
            "TABLE": Simple(TABLE, "Integration points with no mesh: a row per step and point."),
            "POINTS": Simple(NamedArrays(), "From Python: the arrays of such points, by name."),
            "FORMAT": Simple(
                Text(),
                "MED, ABAQUS, CALCULIX, FRD, ANSYS, EXODUS, NPZ, VTU, PVTU, PVD, VTK, VTKHDF, "
                "XDMF, or one of meshio's names. By default the content tells.",
            ),
            "MODELISATION": Simple(
                Choice(("3D", "AXIS", "D_PLAN", "C_PLAN")),
                "Needed for a 2D mesh whose file does not say what it models.",
            ),
            "AXE": Simple(Choice(("Y", "X")), "The axis of an AXIS model.", default="Y"),
            "NOM_RESU": Simple(Text(), "Which result, in a MED file that holds several."),
            "LIST_INST": measurements("The instants of a series that has none, one a step."),
            "CHAM_MATER": Simple(
                Reference(("material field",)), "The materials, for commands that give none."
            ),
            "CHAMP": _CHAMP,
            "ORDRE_POINTS": _ORDRE_POINTS,
        },
        rules=(
            ExactlyOne("FICHIER", "MAILLAGE", "TABLE", "POINTS"),
            Needs("FORMAT", "FICHIER"),
            Needs("NOM_RESU", "FICHIER", "MAILLAGE"),
        ),
        foreign={"TOUT_ORDRE": "Remove it: every step is read, and POST_ELEM picks instants."},
    ),
)

LIRE_TABLE = Catalog(
    "LIRE_TABLE",
    "table",
    Block(
        "Reads a table: CSV, TSV, blank-separated text, .xlsx, or what IMPR_TABLE wrote.",
        {
            "FICHIER": Simple(FileName(), "The file.", required=True),
            "SEPARATEUR": Simple(
                Choice(
                    ("VIRGULE", "POINT_VIRGULE", "TABULATION", "BARRE", "ESPACE", "AUCUN"),
                    {"": "ESPACE", ";": "POINT_VIRGULE", "|": "BARRE"},
                ),
                "What separates the columns, where the file leaves a doubt. AUCUN: one column.",
            ),
            "DECIMALE": Simple(
                Choice(("POINT", "VIRGULE")), "The decimal mark, where the file leaves a doubt."
            ),
            "FEUILLE": Simple(Text(), "The sheet, in a workbook that has several."),
        },
        foreign={"FORMAT": "Remove it: the content tells the format."},
    ),
)

_THRESHOLD = Simple(NOT_NEGATIVE, "The plastic strain from which a point counts as plastic.")
_WEIGHT = Simple(FUNCTION, "A factor on the stress, as a function of the plastic strain EPSP.")
_SOLVER_DATA = "Remove it: the solver has used it, and only the cleavage parameters are needed."

DEFI_MATERIAU = Catalog(
    "DEFI_MATERIAU",
    "material",
    Block(
        "Defines cleavage parameters. A material with none adds nothing to the risk.",
        {
            "WEIBULL": Block(
                "Constant parameters, or those of a calibration.",
                {
                    "M": Simple(MODULUS, "The Weibull modulus m."),
                    "VOLU_REFE": Simple(POSITIVE, "The reference volume V0, in the mesh's unit."),
                    "SIGM_REFE": Simple(POSITIVE, "The cleavage stress σu, in the result's unit."),
                    "SEUIL_EPSP_CUMU": _THRESHOLD,
                    "PONDERATION": _WEIGHT,
                    "SIGM_SEUIL": Simple(NOT_NEGATIVE, "The threshold stress σth."),
                    "TYPE_SEUIL": TYPE_SEUIL,
                    "TABLE": Simple(
                        TABLE, "A RECA_WEIBULL table. Several temperatures give σu(T)."
                    ),
                    "PROL_GAUCHE": Simple(
                        EXTENSION, "σu below the table's temperatures; else refused."
                    ),
                    "PROL_DROITE": Simple(
                        EXTENSION,
                        "σu above them, where CONSTANT is safe if σu rises; else refused.",
                    ),
                },
                rules=(
                    ExactlyOne("M", "TABLE"),
                    Needs("PROL_GAUCHE", "TABLE"),
                    Needs("PROL_DROITE", "TABLE"),
                    *together("M", "SIGM_REFE"),
                    Needs("M", "VOLU_REFE", why="Add the reference volume V0."),
                    THRESHOLD_RULE,
                ),
            ),
            "WEIBULL_FO": Block(
                "A cleavage stress that depends on temperature.",
                {
                    "M": Simple(MODULUS, "The Weibull modulus m.", required=True),
                    "VOLU_REFE": Simple(POSITIVE, "The reference volume V0.", required=True),
                    "SIGM_REFE": Simple(FUNCTION, "σu as a function of TEMP.", required=True),
                    "SIGM_CNV": Simple(
                        POSITIVE, "The conventional σu to which σW is scaled.", required=True
                    ),
                    "SEUIL_EPSP_CUMU": _THRESHOLD,
                    "PONDERATION": _WEIGHT,
                    "SIGM_SEUIL": THRESHOLD_BY_TEMPERATURE,
                    "TYPE_SEUIL": TYPE_SEUIL,
                },
                rules=(THRESHOLD_RULE,),
            ),
        },
        rules=(AtMostOne("WEIBULL", "WEIBULL_FO"),),
        foreign=dict.fromkeys(("ELAS", "ELAS_FO", "TRACTION", "ECRO_LINE"), _SOLVER_DATA),
    ),
)

AFFE_MATERIAU = Catalog(
    "AFFE_MATERIAU",
    "material field",
    Block(
        "Assigns materials to zones.",
        {
            "AFFE": Block(
                "A zone and its material. A later block wins.",
                {**ZONE, "MATER": Simple(Reference(("material",)), "The material.", required=True)},
                rules=(ONE_ZONE,),
                required=True,
                many=True,
            ),
            "AFFE_VARC": Block(
                "A temperature, in place of the result's own: everywhere, unless a zone is named. "
                "A later block wins.",
                {
                    **ZONE,
                    "NOM_VARC": Simple(Choice(("TEMP",)), "The variable.", required=True),
                    "VALE": Simple(
                        RealOrFunction(), "A uniform temperature, or its history in INST."
                    ),
                    "EVOL": Simple(
                        Reference(("function", "result")),
                        "A function of INST, or a thermal result on the same nodes.",
                    ),
                    "CHAM_GD": Simple(
                        RealOrFunction(kinds=("result",)),
                        "A temperature that does not change: a number, a result with one step or, "
                        "in a Code_Aster job, a field.",
                    ),
                },
                rules=(ExactlyOne("VALE", "EVOL", "CHAM_GD"), AtMostOne(*ZONE)),
                many=True,
                foreign={
                    "VALE_REF": "Remove it: no thermal strain is computed.",
                    "NOM_CHAM": "Remove it, and name the field with LIRE_RESU's CHAMP if needed.",
                },
            ),
        },
    ),
)

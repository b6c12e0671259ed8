"""LIRE_RESU."""

import numpy as np

from beremin import workspace
from beremin.commands.filters import measurements
from beremin.commands.registry import command
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, counted, listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import collecting, record
from fe_results.equilibrium.axis import sign_of_other_axis, with_radius_along
from fe_results.equilibrium.point_order import find_order_of_points
from fe_results.naming.point_arrays import Named, with_point_arrays
from fe_results.naming.point_order import with_points_reordered
from fe_results.naming.quantities import Pick, Quantity, field_named, pick
from fe_results.readers import read_files
from fe_results.readers.common.file_order import listed_out_of_order
from fe_results.readers.points.arrays import read_mapping
from fe_results.readers.points.table import ROLES, read_table
from fe_results.result import Result
from fe_results.source import Modelling, Source, side_by_side


@command
def LIRE_RESU(keywords: Keywords) -> Result:
    source = _source(keywords)
    source = with_point_arrays(source, _named_fields(source, keywords))
    for block in keywords.get("ORDRE_POINTS", ()):
        with block.about("ORDRE"):
            source = with_points_reordered(source, block["TYPE_MAILLE"].upper(), block["ORDRE"])
    model = Modelling(keywords["MODELISATION"]) if "MODELISATION" in keywords else None
    with keywords.about("MODELISATION"):
        _check_model(source, model)
    if "AXE" in keywords.given:
        with keywords.about("AXE"):
            source = _about_axis(source, model, keywords["AXE"])
    result = Result(source, model, _chosen_fields(source, keywords))
    result.materials = keywords.get("CHAM_MATER")
    if not result.steps:
        raise keywords.error("FICHIER", f"{source.label} holds no field.", "Name a result file.")
    if stress := result.find(Quantity.STRESS):
        _check_stress(result, stress)
        find_order_of_points(result)
        is_told = model is Modelling.AXISYMMETRIC and not (source.model or source.mesh.is_cloud)
        if is_told and (sign := sign_of_other_axis(result)):
            result.caution(Kind.OTHER_AXIS, sign)
    if "LIST_INST" in keywords:
        with keywords.about("LIST_INST"):
            result.set_times(measurements(keywords, "LIST_INST").values.tolist())
        if source.timed:
            result.note("LIST_INST replaces the file's own instants")
    elif not source.timed and len(result.steps) > 1:
        result.caution(
            Kind.NO_INSTANTS,
            "it gives no instants, so INST counts its steps from 0. Give LIST_INST.",
        )
    elif (np.diff(result.times) < 0).any():
        result.caution(
            Kind.ORDER_OF_THE_STEPS, f"its instants do not rise ({listing(result.times.tolist())})."
        )
    cells, steps = counted(source.mesh.cell_count, "cell"), counted(len(result.steps), "step")
    if source.mesh.is_cloud:
        points = counted(source.mesh.node_count, "point")
        result.note(f"{points} with no mesh and with their volumes as given, {cells}, {steps}")
    else:
        result.note(f"{result.model or '2D'}, {cells}, {steps}")
    return result


def _source(keywords: Keywords) -> Source:
    columns = _chosen_columns(keywords)
    if "TABLE" in keywords:
        with keywords.about("TABLE"):
            return read_table(keywords["TABLE"], columns)
    if "POINTS" in keywords:
        with keywords.about("POINTS"):
            return read_mapping(keywords["POINTS"])
    if "MAILLAGE" in keywords:
        from fe_results.readers.meshio.objects import read_meshes

        with keywords.about("MAILLAGE"):
            return read_meshes(keywords["MAILLAGE"], keywords.get("NOM_RESU"))
    files = workspace.current()
    with keywords.about("FICHIER"):
        with collecting() as on_order:
            paths = [path for written in keywords["FICHIER"] for path in files.find(written)]
            record(listed_out_of_order(paths) if keywords["FICHIER"][1:] else None)
        needs_times = "LIST_INST" not in keywords
        source = read_files(paths, keywords.get("FORMAT"), keywords.get("NOM_RESU"), needs_times)
    # Files that give their instants show their own order.
    if not (source.timed and needs_times):
        record(*on_order)
    files.remember(source.files)
    return source


def _chosen_columns(keywords: Keywords) -> dict[str, str]:
    """What CHAMP says of a table's columns that are no fields."""
    columns: dict[str, str] = {}
    for block in (block for block in keywords.get("CHAMP", ()) if block["NOM_CHAM"] in ROLES):
        role = block["NOM_CHAM"]
        if "TABLE" not in keywords:
            raise block.error(
                "NOM_CHAM", f"{role} names a column of a TABLE.", "Remove this block."
            )
        if role in columns or block["SOURCE"][1:] or "NOM_CMP" in block:
            raise block.error(
                "SOURCE", f"{role} is one column.", "Name one, once, with no NOM_CMP."
            )
        columns[role] = block["SOURCE"][0]
    return columns


def _about_axis(source: Source, model: Modelling | None, axis: str) -> Source:
    if source.mesh.is_cloud:
        cause = f"{source.label} is points whose volumes are given, so its axis plays no part."
        raise BereminError(cause, "Remove AXE.")
    if (model or source.model) is not Modelling.AXISYMMETRIC:
        cause = "only an axisymmetric model has an axis."
        raise BereminError(cause, "Add MODELISATION: AXIS, or remove AXE.")
    if source.model and axis == "X":
        cause = f"the elements of {source.label} are axisymmetric about y."
        raise BereminError(cause, "Remove AXE: this file tells.")
    return with_radius_along(source, "YX".index(axis))


def _named_fields(source: Source, keywords: Keywords) -> Named:
    """The fields that CHAMP takes whole."""
    named = {}
    for block in keywords.get("CHAMP", ()):
        if block["NOM_CHAM"] not in ROLES and not block["SOURCE"][1:]:
            with block.about("SOURCE"):
                field = field_named(source, block["SOURCE"][0])
            named[field] = Quantity(block["NOM_CHAM"]), block.get("NOM_CMP", ())
    return named


def _chosen_fields(source: Source, keywords: Keywords) -> dict[Quantity, Pick]:
    chosen = {}
    for block in (block for block in keywords.get("CHAMP", ()) if block["NOM_CHAM"] not in ROLES):
        quantity = Quantity(block["NOM_CHAM"])
        if quantity in chosen:
            raise block.error("NOM_CHAM", f"{quantity.value} is given twice.", "Keep one block.")
        with block.about("SOURCE"):
            field = side_by_side([field_named(source, name) for name in block["SOURCE"]])
            chosen[quantity] = pick(source, quantity, field, block.get("NOM_CMP", ()))
    return chosen


def _check_model(source: Source, model: Modelling | None) -> None:
    if model and source.model and model != source.model:
        raise BereminError(
            f"the elements of {source.label} are {source.model}, not {model}.",
            "Remove MODELISATION: this file tells.",
        )
    if (
        model
        and not source.mesh.is_cloud
        and (model == Modelling.SOLID) != (source.mesh.dimension == 3)
    ):
        raise BereminError(
            f"the cells of {source.label} are {source.mesh.dimension}D, which {model} is not.",
            "Write 3D for solids; AXIS, D_PLAN or C_PLAN for a plane mesh.",
        )


def _check_stress(result: Result, stress: Pick) -> None:
    if result.mesh.is_cloud:
        _check_stress_of_points(result, stress)
    elif result.model is None:
        raise BereminError(
            f"{result.label} has a 2D mesh, and does not say what it models.",
            "Add MODELISATION: AXIS, D_PLAN (plane strain) or C_PLAN (plane stress).",
        )
    elif not stress.columns[2] and result.model != Modelling.PLANE_STRESS:
        raise BereminError(
            f"{stress.field.name} has no σzz, which is not 0 in {result.model}.",
            "Have the solver write it. Three components, or a 2 × 2 matrix, suit C_PLAN alone.",
        )


def _check_stress_of_points(result: Result, stress: Pick) -> None:
    """With no mesh, the components alone tell a plane stress from a whole one."""
    has_shears = [bool(columns) for columns in stress.columns[4:]]
    is_solid = any(has_shears) or result.model is Modelling.SOLID
    lacks_zz = not stress.columns[2] and result.model is not Modelling.PLANE_STRESS
    if lacks_zz or (is_solid and has_shears != [True, True]):
        raise BereminError(
            f"a component of {stress.field.name} is missing: {'ZZ' if lacks_zz else 'XZ or YZ'}.",
            "Export XX, YY, ZZ, XY and, in 3D, XZ and YZ. For plane stress with no ZZ, add "
            "MODELISATION: C_PLAN.",
        )

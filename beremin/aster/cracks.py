"""CALC_G in a job: what its THETA, its DEFI_FOND_FISS and its material tell."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from beremin.aster.materials import Convert
from catalogs.arrays import Floats, Indices
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, listing
from catalogs.journal import warn
from fe_results.readers.aster.mesh import JobMesh

_FRONT = "the front of DEFI_FOND_FISS"
_OWN_THETA = {"FISSURE", "R_INF", "R_SUP"}


def one_block(written: Any) -> dict[str, Any]:
    """The keywords of a block that may be in a list of one."""
    block = written[0] if isinstance(written, list | tuple) else written
    return {name: value for name, value in (block or {}).items() if value is not None}


def beyond_us(keywords: Mapping[str, Any]) -> list[str]:
    """Those of Code_Aster's keywords and options that only its own CALC_G computes."""
    theta = one_block(keywords.get("THETA"))
    if theta.get("DISCRETISATION") == "LINEAIRE":
        del theta["DISCRETISATION"]
    options = set(np.atleast_1d(keywords.get("OPTION", "G")).tolist()) - {"G", "KJ"}
    return sorted(options | theta.keys() - _OWN_THETA | keywords.keys() & {"EXCIT"})


def front_nodes(front: Any) -> Indices:
    """The nodes of a DEFI_FOND_FISS, in its order. It names each by its number from 1."""
    return np.array([int(str(name).strip().lstrip("N")) - 1 for name in front.getCrackFrontNodes()])


def completed(written: Mapping[str, Any], mesh: JobMesh, convert: Convert) -> dict[str, Any]:
    """Our keywords, from Code_Aster's. One that was written is kept."""
    if beyond := beyond_us(written):
        cure = "Remove it, or import beremin.macros, which leaves it to Code_Aster's own command."
        raise BereminError(f"{listing(beyond)} is not computed here.", cure)
    theta = one_block(written.get("THETA"))
    ours = {name: value for name, value in written.items() if name not in ("THETA", "OPTION")}
    ours = {name: theta[name] for name in ("R_INF", "R_SUP") if name in theta} | ours
    if "SIGM" in one_block(ours.get("ETAT_INIT")):
        # The result's first step holds that stress.
        ours["ETAT_INIT"] = {}
    front: Any = theta.get("FISSURE", ours.get("FOND_FISS"))
    if hasattr(front, "getCrackFrontNodes"):
        mesh.add_node_group(_FRONT, nodes := front_nodes(front))
        ours["FOND_FISS"] = {"GROUP_NO": _FRONT}
        ours.setdefault("SYME", "OUI" if front.isSymmetric() else "NON")
        ours.setdefault("NORMALE", _normal(front, nodes, mesh).tolist())
    else:
        nodes = _nodes_named(one_block(front) if isinstance(front, Mapping) else {}, mesh)
    own = written["RESULTAT"].getMaterialFields()
    field = written.get("CHAM_MATER", own[-1] if own else None)
    is_theirs = hasattr(field, "getVectorOfPartOfMaterialField")
    found = _elastic_data(field, nodes, mesh, convert) if is_theirs and nodes.size else {}
    if "ALPHA" in ours:
        found.pop("TEMP_DEF_ALPHA", None)
    return found | ours


def _nodes_named(block: Mapping[str, Any], mesh: JobMesh) -> Indices:
    """Those of our own FOND_FISS. One that is wrong has none, and is refused later."""
    own = mesh.mesh
    if isinstance(group := block.get("GROUP_NO"), str) and group in own.node_groups:
        return own.node_groups[group]
    try:
        point = np.array(block["POINT"][:2], dtype=float)
        return np.linalg.norm(own.points[:2].T - point, axis=1).argmin(keepdims=True)
    except (KeyError, TypeError, ValueError):
        return np.zeros(0, dtype=int)


def _normal(front: Any, nodes: Indices, mesh: JobMesh) -> Floats:
    """The one that was given; else that of the plane of the front and of the lip beside it."""
    points, given = mesh.mesh.points.T, front.sdj.NORMALE.get()
    if given and any(given):
        return np.array(given[: points.shape[1]])
    lip = points[mesh.theirs.getNodesFromCells(front.getUpperLipGroupName().strip())]
    distances = np.linalg.norm(lip[:, None] - points[nodes], axis=2).min(axis=1)
    near = lip[distances <= np.median(distances) * (1 + 1e-9)] if len(lip) > 12 else lip
    return np.linalg.svd(near - points[nodes[0]], full_matrices=False)[2][-1]


def _elastic_data(field: Any, nodes: Indices, mesh: JobMesh, convert: Convert) -> dict[str, Any]:
    """E, NU and, if the field has a temperature, ALPHA: those of the material at the front."""
    at_front: dict[str, Any] = {}
    every: list[dict[str, Any]] = []
    for part in field.getVectorOfPartOfMaterialField():
        entity, material = part.getMeshEntity(), part.getVectorOfMaterial()[0]
        every.append(data := _properties(material))
        if (
            "All" in str(entity.getType())
            or np.isin(nodes, mesh.theirs.getNodesFromCells(list(entity.getNames()))).any()
        ):
            at_front = data
    variables = field.getExtStateVariablesOnMeshEntities()
    is_heated = any(variable.getType().name == "Temperature" for variable, _ in variables)
    alphas: list[Any] = [one.get("ALPHA") for one in every]
    if is_heated and len({a.getName() if hasattr(a, "getName") else a for a in alphas}) > 1:
        message = (
            "the materials differ in ALPHA, and G takes the one at the front for the whole ring."
        )
        warn(Kind.VARYING_MATERIAL, f"{message} If the ring reaches another, give a smaller R_SUP.")
    found: dict[str, Any] = {
        name: one if isinstance(one, float) else convert(one) for name, one in at_front.items()
    }
    for name, one in found.items():
        is_function = not isinstance(one, float)
        if is_function and one.is_tabulated and (name == "NU" or np.ptp(one.ordinates) == 0):
            found[name] = float(np.mean(one.ordinates))
    unused = () if is_heated and "ALPHA" in found else ("ALPHA", "TEMP_DEF_ALPHA")
    return {name: one for name, one in found.items() if name not in unused}


def _properties(material: Any) -> dict[str, Any]:
    found = {}
    for name in (
        ("E", "NU", "ALPHA", "TEMP_DEF_ALPHA") if "ELAS" in material.getMaterialNames() else ()
    ):
        try:
            found[name] = material.getFunction("ELAS", name) or material.getValueReal("ELAS", name)
        except RuntimeError:
            continue
    return found

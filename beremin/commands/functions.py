"""The commands that make functions."""

from dataclasses import replace

import numpy as np

from beremin.commands.filters import measurements, numeric_columns
from beremin.commands.registry import command
from beremin.tables.column_units import is_per_cent
from catalogs.arrays import Floats
from catalogs.concepts.family import Family
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import Extension, Function, weighted_sum
from catalogs.concepts.table import Table
from catalogs.errors import BereminError
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log, warn
from fe_results.fields.nodal_history import global_history, is_force, node_at, sum_over_nodes


def _function(keywords: Keywords, parameter: str, x: Floats, y: Floats) -> Function:
    extensions = Extension(keywords["PROL_GAUCHE"]), Extension(keywords["PROL_DROITE"])
    if parameter.upper() == "EPSP" and len(x) > 20 and (np.diff(x) <= 0).any():
        raise BereminError(
            f"the strain does not rise after {x[(np.diff(x) <= 0).argmax()]:g}, as in a testing "
            "machine's record. EPSP is the plastic strain, in a curve of true stress.",
            "Give the record to DEFI_ACIER, as ALLONGEMENT and CONTRAINTE.",
        )
    return Function(parameter.upper(), tuple(x.tolist()), tuple(y.tolist()), *extensions)


def _as_fractions(strains: Floats, parameter: str, table: Table, column: str) -> Floats:
    """The abscissas of a function. Plastic strains whose column is in per cent are converted."""
    if parameter.upper() != "EPSP" or not is_per_cent(table, table.column(column)):
        return strains
    log.info("%s is converted from per cent", column)
    if strains.max() <= 1:
        message = f"the column {column} says per cent, so the curve ends at a strain of"
        cure = "If it holds fractions, correct its unit."
        warn(Kind.STRAIN_IN_PER_CENT, f"{message} {strains.max() / 100:g}. {cure}")
    return strains / 100


@command
def DEFI_FONCTION(keywords: Keywords) -> Function:
    if "VALE" in keywords:
        values = np.array(keywords["VALE"])
        if len(values) % 2:
            raise keywords.error(
                "VALE", f"{len(values)} values make no pairs.", "Give x, y, x, y..."
            )
        x, y = values[::2], values[1::2]
    else:
        abscissas, ordinates = (measurements(keywords, n) for n in ("ABSCISSE", "ORDONNEE"))
        x, y = abscissas.values, ordinates.values
        from_tables = all(isinstance(keywords[n], Keywords) for n in ("ABSCISSE", "ORDONNEE"))
        same_table = from_tables and keywords["ABSCISSE"]["TABLE"] is keywords["ORDONNEE"]["TABLE"]
        if same_table and abscissas.sources != ordinates.sources:
            cause = "the two lists come from different rows of the table."
            raise keywords.error("ORDONNEE", cause, "Use RECU_FONCTION, which keeps rows whole.")
        if isinstance(column := keywords["ABSCISSE"], Keywords):
            x = _as_fractions(x, keywords["NOM_PARA"], column["TABLE"], column["NOM_PARA"])
    return _function(keywords, keywords["NOM_PARA"], x, y)


@command
def RECU_FONCTION(keywords: Keywords) -> Function:
    if "TABLE" in keywords:
        (x, y), places = numeric_columns(keywords, "PARA_X", "PARA_Y")
        if not places:
            raise keywords.error(
                "TABLE", "no row has both values.", "Check FILTRE and the columns."
            )
        order = np.argsort(x, kind="stable")
        parameter = keywords.get("NOM_PARA", keywords["PARA_X"])
        x = _as_fractions(x, parameter, keywords["TABLE"], keywords["PARA_X"])
        return _function(keywords, parameter, x[order], keywords["COEF_MULT"] * y[order])
    result = keywords["RESULTAT"]
    if "POINT" in keywords or "GROUP_NO" in keywords:
        times, values = result.rising_times(), _at_nodes(keywords)
    else:
        with keywords.about("NOM_CHAM"):
            times, values = global_history(result, keywords["NOM_CHAM"], keywords.get("NOM_CMP"))
    if "PARA_X" not in keywords:
        return _function(keywords, "INST", times, keywords["COEF_MULT"] * values)
    with keywords.about("PARA_X"):
        x = np.interp(times, *global_history(result, keywords["PARA_X"], None))
        return _function(keywords, keywords["PARA_X"], x, keywords["COEF_MULT"] * values)


def _at_nodes(keywords: Keywords) -> Floats:
    result, group = keywords["RESULTAT"], keywords.get("GROUP_NO", "")
    with keywords.about("GROUP_NO" if group else "POINT"):
        if result.mesh.is_cloud:
            raise BereminError(
                f"{result.label} is integration points with no mesh, so it has no nodes.",
                "Take a curve of the file by NOM_CHAM alone, or one from a TABLE.",
            )
        nodes = (
            node_at(result.mesh, keywords["POINT"])
            if "POINT" in keywords
            else result.mesh.group(group, of_nodes=True)
        )
    with keywords.about("NOM_CHAM"):
        sums = sum_over_nodes(result, keywords["NOM_CHAM"], keywords["NOM_CMP"], nodes, group)
    if len(nodes) > 1 and "OPERATION" not in keywords.given and is_force(keywords["NOM_CHAM"]):
        warn(
            Kind.AVERAGED_REACTIONS,
            f"the reactions are averaged over the {len(nodes)} nodes of {group}, so this is "
            f"{len(nodes)} times less than the force. Write OPERATION: SOMME, or MOYENNE if you "
            "mean it.",
        )
    return sums if keywords["OPERATION"] == "SOMME" else sums / len(nodes)


@command
def DEFI_CONSTANTE(keywords: Keywords) -> Function:
    return Function.constant(keywords["VALE"])


@command
def DEFI_NAPPE(keywords: Keywords) -> Family:
    values, members = np.array(keywords["PARA"]), keywords["FONCTION"]
    if len(values) != len(members):
        cause = f"there are {len(members)} functions for the {len(values)} values of PARA."
        raise keywords.error("FONCTION", cause, "Give one function for each value.")
    with keywords.about("PARA"):
        spine = _function(keywords, keywords["NOM_PARA"], values, values)
    with keywords.about("FONCTION"):
        return Family(spine, members)


@command
def CALC_FONCTION(keywords: Keywords) -> Function:
    with keywords.about("COMB"):
        total = weighted_sum([(term["COEF"], term["FONCTION"]) for term in keywords["COMB"]])
    left, right = keywords.get("PROL_GAUCHE", total.left), keywords.get("PROL_DROITE", total.right)
    return replace(total, left=Extension(left), right=Extension(right))

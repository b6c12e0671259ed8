"""Our tables with the names that Code_Aster's own give, so that a job's filters find their rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from beremin.aster.cracks import front_nodes, one_block
from catalogs.concepts.table import Row, Table


def of_post_elem(table: Table, keywords: Mapping[str, Any]) -> Table:
    """The whole mesh goes by its internal name, and a cell by its number."""
    result = keywords["RESULTAT"]
    if not hasattr(result, "getMesh"):
        return table
    whole: Row = {"LIEU": result.getMesh().getName().strip(), "ENTITE": "TOUT"}
    has_one_zone = "ZONE" in table and len(set(table["ZONE"].tolist())) == 1
    for row in table.rows:
        if "COOR_X" in row or row.get("ENTITE") == "MAILLE":
            row |= {"LIEU": str(row["LIEU"]).removeprefix("M"), "ENTITE": "MAILLE"}
        elif row.get("ENTITE") == "TOUT" or has_one_zone:
            row |= whole
    return table


def of_calc_g(table: Table, keywords: Mapping[str, Any]) -> Table:
    """A row for each step and each node of the front, in the order of its DEFI_FOND_FISS."""
    front = one_block(keywords.get("THETA")).get("FISSURE")
    if front is None or not hasattr(keywords["RESULTAT"], "getMesh"):
        return table
    nodes = front_nodes(front)
    points = np.array(keywords["RESULTAT"].getMesh().getCoordinates().toNumpy())[nodes]
    abscissas = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    axes, rows = ("COOR_X", "COOR_Y", "COOR_Z")[: 2 + (len(nodes) > 1)], []
    for number in dict.fromkeys(table["NUME_ORDRE"].tolist()):
        step = [row for row in table.rows if row["NUME_ORDRE"] == number]
        corners = [row for row in step if "G" in row]
        places = np.array([[row.get(name, 0.0) for name in axes] for row in corners], dtype=float)
        own = abscissas[
            np.linalg.norm(places[:, None] - points[:, : len(axes)], axis=2).argmin(axis=1)
        ]
        order, shared = np.argsort(own), step[-1]
        period = abscissas[-1] if len(nodes) > 1 and nodes[0] == nodes[-1] else None
        along = {
            name: np.interp(
                abscissas, own[order], [float(corners[i][name]) for i in order], period=period
            )
            for name in ("KJ", "G")
            if name in table
        }
        for index, node in enumerate(nodes.tolist()):
            row = {
                "NUME_ORDRE": number,
                "INST": shared["INST"],
                "NOEUD": str(node + 1),
                "NUM_PT": index + 1,
            }
            row |= zip(axes, points[index].tolist(), strict=False)
            if len(nodes) > 1:
                row |= {
                    "ABSC_CURV": abscissas[index],
                    "ABSC_CURV_NORM": abscissas[index] / abscissas[-1],
                }
            rows.append(row | {name: values[index] for name, values in along.items()} | shared)
    return Table(list(dict.fromkeys(name for row in rows for name in row)), rows)

"""Times SIMU_EPROUVETTE, and measures what its mesh and its third dimension do to σW.

    python -m benchmarks.specimens [--solid]

It needs CalculiX. The steel has σy = 600 MPa and N = 10, and m is 22.
"""

import argparse
import re
import tempfile
import time
from typing import Any

import numpy as np

import beremin
from benchmarks.timing import two_digits

STEEL = {"E": 210_000, "SY": 600, "N": 10}
SPECIMENS: dict[str, dict[str, Any]] = {
    "`CT`, W = 50, a/W = 0.55": {
        "EPROUVETTE": "CT",
        "W": 50,
        "A0": 27.5,
        "B": 25,
        "CHARGE_MAX": 130,
    },
    "`SENB`, W = 10, a/W = 0.5": {
        "EPROUVETTE": "SENB",
        "W": 10,
        "A0": 5,
        "B": 10,
        "CHARGE_MAX": 150,
    },
    "`SENB`, W = 10, a/W = 0.1": {
        "EPROUVETTE": "SENB",
        "W": 10,
        "A0": 1,
        "B": 10,
        "CHARGE_MAX": 400,
    },
    "`SSY`": {"EPROUVETTE": "SSY", "B": 25, "CHARGE_MAX": 60},
    "`AE`, notch of radius 4": {
        "EPROUVETTE": "AE",
        "DIAMETRE": 18,
        "DIAMETRE_COL": 10,
        "RAYON": 4,
        "CHARGE_MAX": 2,
    },
}
SHARES = np.array([0.15, 0.5, 1])


def solved(keywords: dict[str, Any]) -> tuple[str, np.ndarray]:
    """The time that it takes, and σW at some `SHARES` of the largest load."""
    started = time.perf_counter()
    result = beremin.SIMU_EPROUVETTE(**keywords)
    seconds = time.perf_counter() - started
    law = beremin.DEFI_MATERIAU(WEIBULL={"M": 22, "VOLU_REFE": 1.25e-4, "SIGM_REFE": 3000})
    field = beremin.AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": law})
    table = beremin.POST_WEIBULL(
        RESULTAT=result, CHAM_MATER=field, TOUT="OUI", LIST_CHARGE=SHARES * keywords["CHARGE_MAX"]
    )
    return f"{two_digits(seconds)} s", table["SIGMA_WEIBULL"]


def reach(keywords: dict[str, Any]) -> str:
    """The J/σyρ at which a root that is far too sharp gives out."""
    radius = keywords["CHARGE_MAX"] / STEEL["SY"] / 200
    try:
        beremin.SIMU_EPROUVETTE(**keywords, RAYON=radius)
    except beremin.BereminError as error:
        reached = re.search(r"a load of ([\d.]+)", error.cause)
        return f"{float(reached[1]) / STEEL['SY'] / radius:.0f}" if reached else error.cause
    return "over 200"


def _per_cent(values: np.ndarray, reference: np.ndarray) -> str:
    return ", ".join(f"{100 * gap:+.1f}" for gap in values / reference - 1) + " %"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solid", action="store_true", help="the 3D specimens, which take long")
    is_solid = parser.parse_args().solid
    with tempfile.TemporaryDirectory() as folder:
        for name, own in SPECIMENS.items():
            keywords = STEEL | own | {"REPERTOIRE": folder}
            if is_solid and "W" not in own:
                continue
            seconds, stresses = solved(keywords)
            if is_solid:
                seconds, other = solved(keywords | {"MODELISATION": "3D"})
                cells = [
                    seconds,
                    solved(keywords | {"MODELISATION": "3D"})[0],
                    _per_cent(other, stresses),
                ]
            else:
                finer = solved(keywords | {"FINESSE": 1.5})[1]
                cells = [
                    seconds,
                    solved(keywords)[0],
                    _per_cent(finer, stresses),
                    "" if "RAYON" in own else reach(keywords),
                ]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

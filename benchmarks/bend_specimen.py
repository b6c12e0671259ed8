"""Holds CALC_J on a bend specimen against the energy released between two crack lengths.

    python -m benchmarks.bend_specimen

It needs CalculiX's ccx. Half a specimen of W = 50 and span 4 W is solved in plane strain and small
strain. At a given displacement, J = -dU/da for a unit thickness, U being the work of the force.
The punch's displacement is the mean over the top's central 4 mm, which are pressed evenly.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from beremin import CALC_J, LIRE_RESU, RECU_FONCTION

WIDTH, YOUNG, YIELD, HARDENING_EXPONENT = 50.0, 210_000.0, 500.0, 10
CRACK_STEP, TRAVEL, INCREMENTS = 0.25, 3.0, 40
_AROUND = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]


def _with_middles(corners: np.ndarray) -> np.ndarray:
    return np.interp(np.arange(2 * len(corners) - 1) / 2, np.arange(len(corners)), corners)


def _graded(length: float, count: int) -> np.ndarray:
    return length * np.linspace(0, 1, count + 1) ** 2.2


def deck(crack: float) -> str:
    """The section at the support is held vertically, so that nothing is indented there."""
    x = _with_middles(np.append(_graded(2 * WIDTH, 24), 2.2 * WIDTH))
    y = crack + _with_middles(np.append(-_graded(crack, 12)[:0:-1], _graded(WIDTH - crack, 20)))
    numbers = np.arange(1, x.size * y.size + 1).reshape(x.size, y.size)
    cells = [
        [numbers[i + across, j + up] for across, up in _AROUND]
        for i in range(0, x.size - 1, 2)
        for j in range(0, y.size - 1, 2)
    ]
    sets = {
        "LIGAMENT": numbers[0, y >= crack],
        "SUPPORT": numbers[-3],
        "MOUTH": numbers[0, :1],
        "PUNCH": numbers[:9, -1],
    }
    # Simpson's weights on the first four edges: the mean of the punch's nodes is prescribed.
    lengths = np.diff(x[:9:2])
    weights = np.zeros(9)
    weights[1::2] = 4 * lengths
    weights[:-1:2] += lengths
    weights[2::2] += lengths
    driver = numbers.size + 1
    terms = [
        f"{n}, 2, {w:.10f}" for n, w in zip(sets["PUNCH"], weights / weights.sum(), strict=True)
    ]
    strains = np.append(0, np.geomspace(1e-4, 5, 40))
    stresses = YIELD * (1 + strains * YOUNG / YIELD) ** (1 / HARDENING_EXPONENT)
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{numbers[i, j]}, {x[i]:.10f}, {y[j]:.10f}" for i, j in np.ndindex(numbers.shape)]
    lines += ["*NODE, NSET=DRIVER", f"{driver}, 0, {WIDTH}", "*ELEMENT, TYPE=CPE8R, ELSET=EALL"]
    lines += [", ".join(map(str, (number, *nodes))) for number, nodes in enumerate(cells, 1)]
    for name, nodes in sets.items():
        lines += [f"*NSET, NSET={name}", *map(str, nodes)]
    lines += ["*EQUATION", "10", *terms[::-1], f"{driver}, 2, -1"]
    lines += [f"*MATERIAL, NAME=STEEL\n*ELASTIC\n{YOUNG}, 0.3\n*PLASTIC"]
    lines += [
        f"{stress:.6f}, {strain:.8f}" for stress, strain in zip(stresses, strains, strict=True)
    ]
    lines += ["*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL\n1.", "*TIME POINTS, NAME=OUT"]
    lines += [f"{(k / INCREMENTS) ** 1.5:.8f}" for k in range(1, INCREMENTS + 1)]
    lines += ["*STEP, INC=1000\n*STATIC\n0.003, 1, 1e-6, 0.05"]
    lines += [f"*BOUNDARY\nLIGAMENT, 1, 1\nSUPPORT, 2, 2\nDRIVER, 2, 2, {-TRAVEL}"]
    for name, output in (("SUPPORT", "RF"), ("MOUTH", "U"), ("DRIVER", "U")):
        lines += [f"*NODE PRINT, NSET={name}, TIME POINTS=OUT\n{output}"]
    return "\n".join([*lines, "*END STEP\n"])


def record(folder: Path, crack: float) -> tuple:
    """The whole specimen's force, load-line displacement and opening, for a unit thickness."""
    (folder / "bend.inp").write_text(deck(crack))
    subprocess.run(["ccx", "bend"], cwd=folder, check=True, capture_output=True)
    result = LIRE_RESU(FICHIER=folder / "bend.dat")

    def curve(field: str, component: str, group: str, factor: float):
        return RECU_FONCTION(
            RESULTAT=result, NOM_CHAM=field, NOM_CMP=component, GROUP_NO=group, OPERATION="SOMME",
            COEF_MULT=factor,
        )  # fmt: skip

    return (
        curve("REAC_NODA", "DY", "SUPPORT", 2),
        curve("DEPL", "DY", "DRIVER", -1),
        curve("DEPL", "DX", "MOUTH", 2),
    )


def work(force, displacement) -> np.ndarray:
    forces, travel = (np.append(0, one.ordinates) for one in (force, displacement))
    return np.cumsum((forces[1:] + forces[:-1]) / 2 * np.diff(travel))


def main() -> None:
    print("| a/W | J released (kJ/m²) | From the load line | From the mouth |\n|---|---|---|---|")
    for crack in (0.45 * WIDTH, 0.5 * WIDTH, 0.7 * WIDTH):
        with tempfile.TemporaryDirectory() as scratch:
            shorter, (force, travel, opening), longer = (
                record(Path(scratch), crack + step) for step in (-CRACK_STEP, 0, CRACK_STEP)
            )
        released = (work(*shorter[:2]) - work(*longer[:2])) / (2 * CRACK_STEP)
        specimen = {
            "EPROUVETTE": "SENB",
            "FORCE": force,
            "W": WIDTH,
            "A0": crack,
            "B": 1,
            "E": YOUNG,
        }
        curves = (
            CALC_J(**specimen, DEPLACEMENT=travel),
            CALC_J(**specimen, DEPLACEMENT=opening, MESURE="CMOD"),
        )
        for step in (4, 14, 24, INCREMENTS - 1):
            gaps = " | ".join(f"{one.ordinates[step] / released[step] - 1:+.1%}" for one in curves)
            print(f"| {crack / WIDTH:g} | {released[step]:.3g} | {gaps} |", flush=True)


if __name__ == "__main__":
    main()

"""Makes tests/data/calculix again: python -m tests.support.run_calculix. It needs ccx.

One distorted elastic element of each type is given a uniform strain.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from tests.support import cells
from tests.support.studies import DATA

_PLANE = {"3": "TRIA3", "6": "TRIA6", "4": "QUAD4", "4R": "QUAD4", "8": "QUAD8", "8R": "QUAD8"}
TYPES = {
    "C3D4": "TETRA4", "C3D10": "TETRA10", "C3D6": "PENTA6", "C3D15": "PENTA15", "C3D8": "HEXA8",
    "C3D8R": "HEXA8", "C3D8I": "HEXA8", "C3D20": "HEXA20", "C3D20R": "HEXA20",
    **{family + end: name for family in ("CAX", "CPE", "CPS") for end, name in _PLANE.items()},
}  # fmt: skip
WITH_FRD = ("C3D4", "C3D10", "C3D6", "C3D15", "C3D8", "C3D20", "CPE3", "CPE6", "CPE4", "CPE8")
YOUNG, POISSON = 200_000, 0.3


def displacement_gradient(kind):
    gradient = 1e-3 * np.array([[3, 0, 0], [1, 2, 0], [-2, 0.5, -1]])
    return gradient if kind.startswith("C3D") else gradient * [[1], [1], [0]]


def model_of(kind):
    return cells.distorted(TYPES[kind], count=1)


def deck(kind):
    model = model_of(kind)
    moved = model.points @ displacement_gradient(kind).T
    numbers = [str(n) for n in (1, *range(1, len(moved) + 1))]
    lines = [
        "*NODE, NSET=NALL",
        *(f"{n}, {x:.12f}, {y:.12f}, {z:.12f}" for n, (x, y, z) in enumerate(model.points, 1)),
        f"*ELEMENT, TYPE={kind}, ELSET=EALL",
        ",\n".join(", ".join(numbers[at : at + 16]) for at in range(0, len(numbers), 16)),
        f"*MATERIAL, NAME=STEEL\n*ELASTIC\n{YOUNG}, {POISSON}",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
        *(["1."] if kind.startswith("CP") else []),
        "*STEP\n*STATIC\n*BOUNDARY",
        *(
            f"{n}, {axis + 1}, {axis + 1}, {u[axis]:.12e}"
            for n, u in enumerate(moved, 1)
            for axis in range(model.dimension)
        ),
        "*EL PRINT, ELSET=EALL\nS, COORD, EVOL",
        "*NODE FILE, OUTPUT=2D\nU\n*EL FILE, OUTPUT=2D\nS",
        "*END STEP\n",
    ]
    return "\n".join(lines)


def binary_deck():
    return deck("C3D20").replace("NODE FILE", "NODE OUTPUT").replace("EL FILE", "ELEMENT OUTPUT")


def deck_with_modes():
    """The static step, then the vibration of the cell held by one face."""
    held = "\n".join(f"{node}, 1, 3" for node in range(1, 5))
    modes = f"*STEP\n*FREQUENCY\n2\n*BOUNDARY, OP=NEW\n{held}\n*END STEP\n"
    return deck("C3D8").replace("*SOLID", "*DENSITY\n7.8e-9\n*SOLID") + modes


def run(name, text, suffixes):
    with tempfile.TemporaryDirectory() as scratch:
        job = Path(scratch, name)
        job.with_suffix(".inp").write_text(text)
        subprocess.run(["ccx", name], cwd=scratch, check=True, capture_output=True)
        for suffix in suffixes:
            shutil.copy(job.with_suffix(suffix), DATA / "calculix")


def main():
    for kind in TYPES:
        run(kind, deck(kind), (".inp", ".dat", *[".frd"] * (kind in WITH_FRD)))
    run("binary", binary_deck(), [".frd"])
    run("modes", deck_with_modes(), (".inp", ".dat", ".frd"))


if __name__ == "__main__":
    main()

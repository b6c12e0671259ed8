"""Cracked bodies whose J is known in closed form."""

import subprocess

import numpy as np
from scipy.spatial.transform import Rotation

from beremin import LIRE_RESU
from fe_results.geometry.chunk import Chunk
from fe_results.geometry.elements import ELEMENTS
from fe_results.geometry.mesh import CellBlock, Mesh
from fe_results.result import Result
from fe_results.source import Field, Location, Modelling, Patch, Source, Step
from global_approach.specimens.grids import box, extruded, graded, joined

E, NU, K = 200_000.0, 0.3, 1000.0
WILLIAMS_G = K**2 * (1 - NU**2) / E


def williams(radius, angle):
    """The displacement and the stress of a crack in plane strain, the components first."""
    c, s = np.cos(angle / 2), np.sin(angle / 2)
    size = K * (1 + NU) / E * np.sqrt(radius / (2 * np.pi)) * (3 - 4 * NU - np.cos(angle))
    level, cross = K * c / np.sqrt(2 * np.pi * radius.clip(1e-30)), s * np.sin(1.5 * angle)
    stress = [1 - cross, 1 + cross, 2 * NU + 0 * c, s * np.cos(1.5 * angle)]
    return size * np.array([c, s]), level * np.array(stress)


def williams_disc(
    half=False, turn=0.0, shift=(0.0, 0.0), seed=None, thickness=None, spin=None, stretch=0.0
):
    """A disc of radius 10 round a sharp tip, whose collapsed cells each have their own nodes there.

    With a `thickness` it is a slab of bricks. A `seed` numbers its nodes and cells at random.
    With a `spin`, a second step turns the loaded body rigidly by that angle. A `stretch` is a
    strain along the front, with a stress that grows along it in proportion.
    """
    polar = joined(
        [box(10 * np.linspace(0, 1, 13) ** 2, np.linspace(-np.pi * (not half), np.pi, 17))],
        (-9, 9),
        1,
    )
    grid = extruded(polar, thickness * np.array([0, 0.2, 0.5, 1])) if thickness else polar
    element = ELEMENTS["HEXA20" if thickness else "QUAD8"]
    points, cells = grid.points, grid.cells
    if seed is not None:
        random = np.random.default_rng(seed)
        order = random.permutation(len(points))
        points, cells = points[order], random.permutation(np.argsort(order)[cells])
    radius, angle, *z = points.T
    flat = np.array([radius * np.cos(angle), radius * np.sin(angle), *z])
    block = CellBlock(element, cells, np.arange(1, len(cells) + 1))
    rule = element.full_rule
    x, y, *along = Chunk(
        Mesh("M", flat, [block]), False, 0, np.arange(len(cells)), rule
    ).positions()
    xx, yy, zz, xy = williams(np.hypot(x, y), np.arctan2(y, x))[1] * (1 + stretch * sum(along) / 4)
    moved = np.vstack([williams(radius, angle)[0], stretch * z[0] if z else 0 * radius])

    c, s = np.cos(turn), np.sin(turn)
    size, rotation = len(flat), np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    if thickness:
        rotation = np.array([[1, 0, 0], [0, c, -s], [0, s, c]]) @ rotation
    matrix = np.array([[xx, xy, 0 * x], [xy, yy, 0 * x], [0 * x, 0 * x, zz]])
    matrix = np.einsum("ik,jl,kl...->ij...", rotation, rotation, matrix)
    stress = matrix[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]][: 2 * size]
    places = rotation[:size, :size] @ flat
    places[:2] += np.array(shift)[:, None]
    mesh = Mesh("DISC", places, [block], node_groups={"FRONT": np.flatnonzero(radius == 0)})

    stresses, shifts = [stress], [(rotation @ moved)[:size, :, None]]
    if spin:
        turned = Rotation.from_rotvec([0, 0, spin]).as_matrix()
        matrix = np.einsum("ik,jl,kl...->ij...", turned, turned, matrix)
        stresses.append(matrix[[0, 1, 2, 0], [0, 1, 2, 1]])
        shifts.append((turned[:2, :2] @ (places + shifts[0][..., 0]) - places)[..., None])

    def field(name, location, components, values, patches=()):
        def load(index, columns):
            return [lambda rows: values[index][list(columns), rows]]

        return Field(name, location, components[: len(values[0])], load, patches)

    names = ("SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ")
    fields = [
        field("SIEF_ELGA", Location.GAUSS_POINTS, names, stresses, [Patch(0, None, rule)]),
        field("DEPL", Location.NODES, ("DX", "DY", "DZ"), shifts),
    ]
    model = Modelling.SOLID if thickness else Modelling.PLANE_STRAIN
    result = Result(
        Source("disc", mesh, [Step(i, i, i + 1.0) for i in range(len(shifts))], fields, model=model)
    )
    return result, {"NORMALE": rotation[:size, 1], "SYME": "OUI" if half else "NON"}


def solved(ccx, folder, points, cells, element, sets, step, output=""):
    """An elastic body in CalculiX. `sets` are masks of nodes, and `step` the lines of its loads."""
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{n}, " + ", ".join(f"{x:.12g}" for x in own) for n, own in enumerate(points, 1)]
    lines += [f"*ELEMENT, TYPE={element}, ELSET=EALL"]
    lines += [
        ",\n".join(", ".join(map(str, part)) for part in ([n, *own[:10]], own[10:]) if len(part))
        for n, own in enumerate(cells + 1, 1)
    ]
    for name, nodes in sets.items():
        lines += [f"*NSET, NSET={name}", *map(str, np.flatnonzero(nodes) + 1)]
    lines += [
        "*MATERIAL, NAME=M",
        "*ELASTIC",
        f"{E}, {NU}",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=M",
    ]
    lines += [
        "*STEP",
        "*STATIC",
        *step,
        "*EL PRINT, ELSET=EALL",
        "S",
        "*NODE PRINT, NSET=NALL",
        "U",
    ]
    (folder / "job.inp").write_text("\n".join([*lines, *filter(None, [output]), "*END STEP", ""]))
    subprocess.run([ccx, "job"], cwd=folder, check=True, capture_output=True)
    return LIRE_RESU(FICHIER=folder / "job.dat")


def round_a_tip(start, end):
    """Ticks of x from `start` to `end` that crowd round x = 1, and ticks of y."""
    left, right = graded(1, start, 0.02, 1.7), graded(1, end, 0.02, 1.7)
    return np.append(left[::-1], right[1:]), graded(0, 15, 0.02, 1.9)


def pressed(points, cells, nodes, sides):
    """The lines that put a pressure of 100 on those `sides` of cells whose corners are `nodes`."""
    found = [
        (np.flatnonzero(nodes[cells[:, corners]].all(axis=1)), n) for n, corners in sides.items()
    ]
    return ["*DLOAD", *(f"{cell + 1}, P{n}, 100" for own, n in found for cell in own)]

"""Simulated results of any size for the speed benchmark: a distorted block of HEXA8."""

from collections.abc import Iterator
from pathlib import Path

import h5py
import meshio
import numpy as np

from benchmarks.fil_files import increment_records, mesh_records

CORNERS = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (-1, 1), (1, 1), (1, -1))])
POINTS = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]) / np.sqrt(3)
GROUPS = 20
_NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
_COMPONENTS = {
    "SIEF_ELGA": ["SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ"],
    "VARI_ELGA": ["V1", "V2"],
    "DEPL": ["DX", "DY", "DZ"],
}


def block(side: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes and the cells of a cube of side³ cells."""
    grid = np.indices((side + 1,) * 3).reshape(3, -1).T
    points = 0.2 * (grid + np.random.default_rng(0).uniform(-0.15, 0.15, grid.shape))
    corners = np.indices((side,) * 3).reshape(3, -1).T[:, None] + (CORNERS + 1) // 2
    return points, corners @ [(side + 1) ** 2, side + 1, 1]


def history(sites: int, steps: int, plastic: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Random stresses that grow, and p with its indicator. The plastic sites are scattered."""
    generator = np.random.default_rng(1)
    active = (generator.random(sites) < plastic).astype(float)
    for step in range(1, steps + 1):
        stress = generator.standard_normal((6, sites))
        stress[:3] += 3
        stress *= 60 + 100 * step / steps
        yield stress, np.array([1e-3 * step * active, active])


def _group(parent: h5py.Group, name: str, **attributes: object) -> h5py.Group:
    group = parent.require_group(name)
    for key, value in attributes.items():
        group.attrs[key] = np.bytes_(value) if isinstance(value, str) else value
    return group


def write_med(
    path: Path, side: int, steps: int, plastic: float, groups: int = GROUPS, cracked: bool = False
) -> None:
    """A MED file, with `groups` whose cells are interleaved, and a displacement.

    If it is `cracked`, half its side y = 0 opens, up to the nodes FRONT.
    """
    points, cells = block(side)
    x, y, _ = ticks = np.rint(points / 0.2).T
    is_front = (x == side // 2) & (y == 0)
    if cracked:
        points = np.where(((ticks % side == 0) | is_front).T, 0.2 * ticks.T, points)
    with h5py.File(path, "w") as file:
        _group(file, "INFOS_GENERALES", MAJ=4, MIN=1, REL=0)
        header = _group(file, "ENS_MAA/BLOCK", DIM=3, ESP=3, TYP=0)
        mesh = _group(header, f"{-1:020d}{-1:020d}", NDT=-1, NOR=-1, PDT=0.0)
        mesh["NOE/COO"] = points.T.ravel()
        mesh["MAI/HE8/NOD"] = cells.T.ravel() + 1
        mesh["MAI/HE8/FAM"] = -1 - np.arange(len(cells)) % groups
        if cracked:
            mesh["NOE/FAM"] = is_front.astype(int)
            family = _group(file, "FAS/BLOCK/NOEUD/FRONT", NUM=1)
            family["GRO/NOM"] = np.frombuffer(b"FRONT".ljust(80), dtype="i1")
        for index in range(groups):
            family = _group(file, f"FAS/BLOCK/ELEME/F{index}", NUM=-1 - index)
            family["GRO/NOM"] = np.frombuffer(f"G{index}".ljust(80).encode(), dtype="i1")
        rule = _group(file, "GAUSS/FPG8", DIM=3, GEO=308, NBR=8)
        rule["COO"], rule["GAU"] = CORNERS.T.ravel().astype(float), POINTS.T.ravel()
        rule["VAL"] = np.ones(8)
        for step, (stress, variables) in enumerate(history(8 * len(cells), steps, plastic), 1):
            displacement = 2e-3 * step * np.sin(points.T[::-1])
            if cracked:
                displacement[1] = (
                    2e-3 * step * np.sqrt(np.hypot(x - side // 2, y) - (x - side // 2))
                )
            for (name, components), values in zip(
                _COMPONENTS.items(), (stress, variables, displacement), strict=True
            ):
                names = "".join(component.ljust(16) for component in components)
                field = _group(file, f"CHA/RESU____{name}", MAI="BLOCK", NCO=len(values), NOM=names)
                at = _group(field, f"{step:020d}" * 2, NDT=step, NOR=step, PDT=float(step))
                support, gauss, count = ("NOE", "", 1) if name == "DEPL" else ("MAI.HE8", "FPG8", 8)
                _group(at, f"{support}/{_NO_PROFILE}", GAU=gauss, NGA=count)["CO"] = values.ravel()


def write_npz(path: Path, side: int, steps: int) -> None:
    """The same history as integration points with no mesh."""
    count = 8 * side**3
    stresses, variables = np.empty((steps, count, 6)), np.empty((2, steps, count))
    for step, (stress, own) in enumerate(history(count, steps, 1)):
        stresses[step], variables[:, step] = stress.T, own
    np.savez(
        path, INST=np.arange(1.0, steps + 1), VOLUME=np.full(count, 1e-3), SIEF_ELGA=stresses,
        MAILLE=np.arange(count) // 8 + 1, EPSPEQ=variables[0], INDIPLAS=variables[1],
    )  # fmt: skip


def write_vtu_series(folder: Path, side: int, steps: int) -> None:
    """step_1.vtu and so on, with a value a cell, compressed as meshio does by default.

    Like a solver's, they also hold a strain, a displacement and a velocity, which play no part.
    """
    points, cells = block(side)
    for step, (stress, variables) in enumerate(history(len(cells), steps, 1), 1):
        data = {"stress": [np.ascontiguousarray(stress.T)], "PEEQ": [variables[0]]}
        data["strain"] = [np.ascontiguousarray(stress.T) / 2e5]
        nodal = {"displacement": 2e-3 * step * np.sin(points), "velocity": step * np.cos(points)}
        meshio.Mesh(points, [("hexahedron", cells)], nodal, data).write(folder / f"step_{step}.vtu")


def write_calculix(path: Path, side: int, steps: int) -> None:
    """A .dat file and its .inp."""
    points, cells = block(side)
    with path.with_suffix(".inp").open("w") as deck:
        deck.write("*NODE\n")
        np.savetxt(deck, np.column_stack([np.arange(len(points)) + 1, points]), "%d, %g, %g, %g")
        deck.write("*ELEMENT, TYPE=C3D8, ELSET=EALL\n")
        np.savetxt(deck, np.column_stack([np.arange(len(cells)), cells]) + 1, "%d", ", ")
    labels = np.indices((len(cells), 8)).reshape(2, -1).T + 1
    with path.open("w") as listing:
        for step, (stress, variables) in enumerate(history(len(labels), steps, 1), 1):
            for heading, values in (
                ("stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) ", stress),
                ("equivalent plastic strain (elem, integ.pnt.,pe)", variables[:1]),
            ):
                listing.write(f"\n {heading}for set EALL and time  {step:.7E}\n\n")
                layout = "%10d%4d" + "%14.6E" * len(values)
                np.savetxt(listing, np.column_stack([labels, values.T]), layout)


def write_frd(path: Path, side: int, steps: int) -> None:
    """A text .frd file, with its values at the nodes."""
    points, cells = block(side)
    numbers = np.arange(len(points)) + 1
    with path.open("w") as file:

        def rows(values: np.ndarray) -> None:
            np.savetxt(
                file, np.column_stack([numbers, values]), " -1%10d" + "%12.5E" * len(values.T)
            )
            file.write(" -3\n")

        file.write(f"    1C\n    2C{len(points):30}{1:38}\n")
        rows(points)
        file.write(f"    3C{len(cells):30}{1:38}\n")
        layout = " -1%10d    1    0    1\n -2" + "%10d" * 8
        np.savetxt(file, np.column_stack([np.arange(len(cells)), cells]) + 1, layout)
        file.write(" -3\n")
        for step, (stress, variables) in enumerate(history(len(points), steps, 1), 1):
            for name, components, values in (
                ("STRESS", ["SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"], stress),
                ("PE", ["PE"], variables[:1]),
            ):
                file.write(
                    f"  100CL{100 + step:5}{step:12.5E}{len(points):12}{0:22}{step:5}{1:12}\n"
                )
                file.write(f" -4  {name:8}{len(components):5}    1\n")
                file.writelines(f" -5  {one:8}    1    4    1    1\n" for one in components)
                rows(values.T)
        file.write(" 9999\n")


def write_sample(path: Path, count: int) -> None:
    """Strengths that follow a Weibull law, with their numbers."""
    values = 2000 * np.random.default_rng(0).weibull(12, count)
    rows = np.column_stack([np.arange(count) + 1, values])
    np.savetxt(path, rows, "%d,%.4f", header="specimen,stress", comments="")


def write_workbook(path: Path, rows: int) -> None:
    """A sheet of ten columns of 1."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for _ in range(rows):
        sheet.append([1] * 10)
    book.save(path)


def fil_records(side: int, steps: int) -> Iterator[tuple]:
    """The records of an Abaqus results file, each as its key and attributes."""
    points, cells = block(side)
    yield from mesh_records("C3D8", points, cells)
    for step, (stress, variables) in enumerate(history(8 * len(cells), steps, 1), 1):
        yield from increment_records(step, 8, stress.T, variables[0])

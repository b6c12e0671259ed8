"""The mesh of a quarter of a plate with a semi-elliptical surface crack.

The origin is at the crack's deepest point. x runs through the wall, y is normal to the crack, and
z runs along its length. A plane mesh is swept along the ellipse, on lines that start normal to it.
"""

import numpy as np

from catalogs.arrays import Floats, Indices
from global_approach.specimens import meshes
from global_approach.specimens.grids import Grid, extruded, graded, lengthened


def cracked_quarter(
    tip: meshes.Tip, crack: tuple[float, float], plate: tuple[float, float, float], fineness: float
) -> tuple[Grid, Indices]:
    """The mesh, and the nodes of the front.

    `crack` is its depth and half length, and `plate` the wall, half length and half width.
    """
    (depth, half_length), (wall, length, half_width) = crack, plate
    a, c, ligament = depth - tip.radius, half_length - tip.radius, wall - depth + tip.radius
    side = c + ligament if c + 1.3 * ligament < half_width else half_width
    count = round(7 * fineness)
    plane = meshes.long_plate(tip, a, ligament, length, 0.75 * fineness)
    grid = extruded(plane, np.arange(count + 1.0))
    # The layers are thinner toward the surface, where the front bends most.
    ticks = np.pi / 2 * (1 - np.linspace(0, 1, count + 1)) ** 1.4
    angles = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), ticks)
    front = np.column_stack([a * np.sin(angles), c * np.cos(angles)])
    normals = np.column_stack([c * np.sin(angles), a * np.cos(angles)])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    # The normals meet the surface within this of the middle. A circle's would all meet there.
    inner = np.outer(np.cos(angles), [0, max(c - a * a / c, a / 4)])
    outer = _on_the_rectangle(front, normals, wall, side)

    offsets, y, layers = grid.points.T
    own, is_ahead = np.rint(2 * layers).astype(int), offsets > 0
    chords = np.where(is_ahead[:, None], outer[own], inner[own]) - front[own]
    reach, lengths = np.where(is_ahead, ligament, a), np.linalg.norm(chords, axis=1)
    # Near the tip an offset keeps its size, and at its `reach` it has the length of its line.
    shares = (np.abs(offsets) / (lengths + np.abs(offsets) * (1 - lengths / reach)))[:, None]
    starts = normals[own] * (np.sign(offsets) * lengths)[:, None]
    x, z = (front[own] + shares * starts + shares**2 * (chords - starts)).T
    x[own == 2 * count], z[own == 0] = 0, 0
    swept = Grid(np.column_stack([x - a, y, z]), grid.cells)
    if side < half_width:
        swept = lengthened(swept, graded(side, half_width, wall / fineness, 2.2 ** (1 / fineness)))
    return swept, np.flatnonzero(grid.where(0, tip.radius) & grid.where(1, 0))


def _on_the_rectangle(front: Floats, normals: Floats, wall: float, side: float) -> Floats:
    """Where each line ends: on the back face, then on the side. One of them ends on the corner."""
    with np.errstate(divide="ignore", invalid="ignore"):
        on_back = front[:, 1] + (wall - front[:, 0]) * normals[:, 1] / normals[:, 0]
        on_side = front[:, 0] + (side - front[:, 1]) * normals[:, 0] / normals[:, 1]
    misses = np.abs(np.log(on_back[2:-2:2] / side))
    corner = 2 + 2 * int(misses.argmin())
    ends = np.full((len(front), 2), [wall, side], dtype=float)
    ends[:corner, 1] = on_back[:corner] * side / on_back[corner]
    ends[corner:, 0] = on_side[corner:] * wall / on_side[corner]
    ends[1::2] = (ends[:-1:2] + ends[2::2]) / 2
    return ends

"""The plane meshes of the specimens. Each is the half above y = 0, its plane of symmetry.

A crack runs along the negative x axis, and its tip is a circle round the origin. `fineness`
divides the size of every cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from global_approach.specimens.grids import Grid, box, graded, joined

# Each ring of cells is this much wider than the last.
_GROWTH = 1.3
_Point = tuple[float, float]


@dataclass(frozen=True)
class Tip:
    """A crack's root: its `radius`, and the `depth` of its first ring of cells."""

    radius: float
    depth: float


def _rings(
    tip: Tip, reach: tuple[float, float, float], fineness: float, is_round: bool = False
) -> list[Floats]:
    """Rings round a tip, out to a rectangle that has a `reach` behind, ahead and above.

    The last patch has the rectangle's points as its last row, from ahead to behind.
    """
    front, rear, size = round(4 * fineness), 2, min(reach)
    radius = tip.radius
    radii = graded(radius, size, min(tip.depth, size / 12), _GROWTH ** (1 / fineness))
    (behind, ahead, above), bend = reach, (0 if is_round else radii / size)
    bend = np.broadcast_to(bend, radii.shape)[:, None, None].copy()
    bend[: rear + 1] = 0
    angles = np.linspace(0, np.pi / 2, 2 * front + 1)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    square = _corner((ahead, 0), (ahead, above), (0, above), front) / size
    before = radii[:, None, None] * ((1 - bend) * circle + bend * square)
    before[:, -1, 0] = 0
    # Behind the tip the rings go round the start of the flank, which a block of cells fills.
    kite = _corner((0, 1), (-0.8, 0.8), (-1, 0), rear)
    square = _corner((0, above - radius), (-behind, above - radius), (-behind, 0), rear)
    shapes = (1 - bend) * kite + bend * square / (size - radius)
    after = ((radii - radius)[:, None, None] * shapes + [0, radius])[rear:]
    after[:, 0] = before[rear:, -1]
    along = ((radii[: rear + 1] - radius) / (radii[rear] - radius))[:, None]
    block = _filled(
        before[: rear + 1, -1],
        after[0, rear:][::-1],
        [0, radius] + along * (after[0, -1] - [0, radius]),
        after[0, : rear + 1],
    )
    return [block, before[: rear + 1], np.hstack([before[rear:], after[:, 1:]])]


def _corner(start: _Point, middle: _Point, end: _Point, count: int) -> Floats:
    """Points along two sides that meet in the `middle`, with `count` cells on each."""
    return np.vstack(
        [np.linspace(start, middle, count + 1), np.linspace(middle, end, count + 1)[1:]]
    )


def _filled(first: Floats, last: Floats, start: Floats, end: Floats) -> Floats:
    """Coons's patch between a `first` and a `last` row, which `start` and `end` join."""
    u, v = np.linspace(0, 1, len(start))[:, None, None], np.linspace(0, 1, len(first))[:, None]
    rows = (1 - u) * first + u * last
    return rows + (1 - v) * (start[:, None] - rows[:, :1]) + v * (end[:, None] - rows[:, -1:])


def cracked_disc(tip: Tip, size: float, fineness: float) -> Grid:
    """Rings alone, out to a distance `size`."""
    return joined(_rings(tip, (size, size, size), fineness, is_round=True), (0, 0), tip.radius)


def cracked_plate(
    tip: Tip,
    backs: Sequence[float],
    ligament: float,
    heights: Sequence[float],
    fineness: float,
) -> Grid:
    """A rectangle that has a line of nodes at each of `backs` behind the tip, and of `heights`.

    Both rise, and their last is an edge.
    """
    size = min(backs[0], ligament, heights[0])
    # The rings take in a strip that would be too narrow for cells of its own.
    behind, ahead, above = (d if d < 1.4 * size else size for d in (backs[0], ligament, heights[0]))
    rings = _rings(tip, (behind, ahead, above), fineness)
    x, y = rings[-1][-1].T
    is_top, is_ahead, is_behind = (
        np.isclose(v, at, rtol=1e-9, atol=0) for v, at in ((y, above), (x, ahead), (x, -behind))
    )
    width = backs[-1] + ligament

    def ticks(start: float, stops: Sequence[float], largest: float) -> Floats:
        found, gap = [start], size / 3 / fineness
        for stop in stops:
            found += graded(found[-1], stop, gap, 1.3 ** (1 / fineness), largest)[1:].tolist()
            gap = 1.3 * abs(found[-1] - found[-2]) if found[1:] else gap
        return np.array(found)

    left = -ticks(behind, backs, width / 5 / fineness)
    right = ticks(ahead, [ligament], width / 8 / fineness)
    columns = np.concatenate([left[:0:-1], x[is_top][::-1], right[1:]])
    rows = ticks(above, heights, width / 3 / fineness)
    outer = [box(right, y[is_ahead]), box(left, y[is_behind]), box(columns, rows)]
    return joined(rings + outer, (0, 0), tip.radius)


def long_plate(tip: Tip, crack: float, ligament: float, length: float, fineness: float) -> Grid:
    """A cracked plate whose rows, past the rings, are stretched to reach a `length`."""
    rings, short = 1.4 * min(crack, ligament), min(1.5 * (crack + ligament), length)
    grid = cracked_plate(tip, [crack], ligament, [short], fineness)
    y = grid.points[:, 1]
    y += (length - short) * ((y - rings).clip(min=0) / (short - rings)) ** 2
    y[np.isclose(y, length, rtol=1e-9)] = length
    return grid


def notched_bar(outer: float, neck: float, radius: float, fineness: float) -> Grid:
    """A bar of radius `outer`, whose notch of some `radius` leaves a `neck` of that radius.

    Straight lines of nodes run from the notch to the axis, each at half the slope of its normal.
    """
    end = np.arccos(max(1 - (outer - neck) / radius, 0))
    growth, cell = 1.15 ** (1 / fineness), min(neck, 2 * radius) / 12 / fineness
    angles = graded(0, end, min(cell / radius, 0.12 / fineness), growth, 0.2 / fineness)
    profile = np.column_stack([neck + radius * (1 - np.cos(angles)), radius * np.sin(angles)])
    if outer - profile[-1, 0] > 0.02 * radius:
        flank = graded(profile[-1, 0], outer, radius / 4 / fineness, growth**3)[1:]
        profile = np.vstack([profile, np.column_stack([flank, np.full_like(flank, radius)])])
    profile[-1, 0] = outer
    slopes = np.tan(np.pad(angles, (0, len(profile) - len(angles)), mode="edge") / 2)
    axis = np.column_stack([0 * slopes, profile[:, 1] + profile[:, 0] * slopes])
    shares = graded(0, 1, cell / neck / 2, growth, 0.1 / fineness)[:, None, None]
    notch = (1 - shares) * profile + shares * axis
    lip = notch[:, -1]
    top = np.column_stack([lip[:, 0], np.full(len(lip), axis[-1, 1] + 2 * outer)])
    shares = graded(0, 1, 0.08 / fineness, growth**3)[:, None, None]
    return joined([notch, (1 - shares) * lip + shares * top], (neck + radius, 0), radius)

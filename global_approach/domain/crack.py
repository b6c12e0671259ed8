"""What surrounds a front: the lips, the sense of advance, and the boundaries that limit a ring.

All of it is read off the free faces of the mesh. In a half model the lips and the ligament are both
free faces of the crack's plane, and the displacement tells them apart.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.errors import BereminError, listing
from fe_results.fields.sampling import FieldSampler
from fe_results.geometry.faces import Boundary
from fe_results.geometry.front import Front
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from global_approach.domain.surface import SLOPE, TILT, Faces, along, normals_to, unit

# A node that leaves the plane by less than this share of the largest displacement is held there.
_HELD = 1e-5


@dataclass(frozen=True, eq=False)
class Crack:
    """A `front`, with the unit vector of its `advances` at each of its points.

    `lips` are the faces that a pressure acts on, a blunt root's included. That root reaches as far
    as `root` from the front, and the nearest other boundary is at `clearance`. `ends` are the
    faces on which the front ends, with their unit `end_normals`.
    """

    front: Front
    normal: Floats
    advances: Floats
    is_half: bool
    lips: Boundary
    root: float
    clearance: float
    ends: Boundary
    end_normals: Floats

    def advance_at(self, abscissas: Floats) -> Floats:
        """The unit vector of advance at some places along the front."""
        return unit(along(self.front, self.advances, abscissas))


def find_crack(result: Result, front: Front, normal: Floats) -> Crack:
    """The crack that has this front, and this unit `normal` to its plane."""
    across, faces = normals_to(front, normal), Faces(result, front, normal)
    # The front ends on faces that look along it, and θ is made tangent to those.
    is_end = faces.exists & faces.looks_along & (not front.is_closed)
    is_open = faces.exists & ~is_end
    is_half = _is_half(result, front, normal, faces.farthest[faces.first(is_open)])
    in_plane = is_open & (faces.tilts < TILT) & (faces.heights <= TILT * faces.farthest)
    ligament = np.zeros_like(is_open)
    if is_half:
        ligament = _held_faces(result, faces, in_plane, normal)
        is_open &= ~ligament
        if not (ligament.any() and is_open.any()):
            raise _no_crack(front, "no ligament in that plane is held beside it")

    is_level = is_open & (faces.tilts < SLOPE)
    root, reach = _root(faces, is_open, is_level, front)
    gap = faces.heights[root].max(initial=0)
    level = is_level & (faces.heights <= 1.05 * gap + SLOPE * faces.farthest)
    lip = faces.first(level & ~root)

    if not (level & ~root).any() or faces.nearest[lip] > reach + 0.1 * faces.sizes[lip]:
        raise _no_crack(front, "no lip in the plane of NORMALE starts there")
    sense = -np.sign(faces.ahead[lip])
    is_behind = sense * faces.ahead < 0
    # Lips that are not joined to this tip are another crack's, or the body's own side.
    at_tip = level & is_behind & (faces.nearest <= reach + 0.1 * faces.sizes[lip])
    lips = root | faces.joined_to(at_tip, root | (level & is_behind))
    others = faces.exists & ~(lips | is_end | (ligament & ~is_behind))
    clearance = min(
        faces.nearest[others].min(initial=faces.farthest[lips].max()),
        np.inf if is_half else _other_tip(result, faces, lips & ~root, front, normal, reach),
    )
    if clearance <= reach + 0.1 * faces.sizes[lip]:
        raise _no_crack(front, "there are free faces on both sides of it")
    if not is_half:
        _check_tilt(faces.mean_normal(lips & ~root & (faces.nearest < clearance), normal), normal)
    return Crack(
        front, normal, sense * across, is_half, faces.boundary.taken(lips), reach,
        float(clearance), faces.boundary.taken(is_end), faces.normals[is_end],
    )  # fmt: skip


def _is_half(result: Result, front: Front, normal: Floats, reach: float) -> bool:
    """Whether the nodes round the front are all on one side of the crack's plane."""
    points = result.mesh.points.T
    used = np.zeros(len(points), dtype=bool)
    for block, carried in zip(
        result.mesh.blocks, np.split(result.carried, result.mesh.starts[1:-1]), strict=True
    ):
        used[block.connectivity[carried, : block.element.corner_count]] = True
    offsets = points[used] - front.points[len(front.points) // 2]
    heights, distances = offsets @ normal, np.linalg.norm(offsets, axis=1)
    is_off = np.abs(heights) > 3 * SLOPE * distances
    if not is_off.any():
        raise _no_crack(front, "the mesh lies elsewhere")
    near = is_off & (distances <= max(3 * distances[is_off].min(), 3 * reach))
    return bool(np.ptp(np.sign(heights[near])) == 0)


def _held_faces(result: Result, faces: Faces, in_plane: Mask, normal: Floats) -> Mask:
    """The faces of the crack's plane that stay in it at every step."""
    if not in_plane.any():
        return in_plane
    normal = faces.mean_normal(in_plane, normal)
    nodes, sampler = faces.boundary.corners[in_plane], FieldSampler(result, Quantity.DISPLACEMENT)
    tip = np.unravel_index(faces.to_corners[in_plane].argmin(), nodes.shape)
    # From the plane as it was meshed and, in case it is moved as a whole, from the tip.
    openings, largest = np.zeros((2, len(nodes))), 0.0
    for step in result.steps:
        moved = sampler.load(step)[0](slice(None))[:, nodes, 0]
        lifted = np.tensordot(normal, moved, axes=1)
        openings = np.maximum(openings, np.abs([lifted, lifted - lifted[tip]]).max(axis=2))
        largest = max(largest, np.abs(moved).max())
    at_rest, with_tip = openings <= _HELD * largest
    held = in_plane.copy()
    held[in_plane] = at_rest if at_rest.any() else with_tip
    return held


def _root(faces: Faces, is_open: Mask, is_level: Mask, front: Front) -> tuple[Mask, float]:
    """The faces of a blunt tip, and how far they reach. A sharp one has none."""
    first = faces.first(is_open)
    if is_level[first] and faces.heights[first] <= SLOPE * faces.farthest[first]:
        return np.zeros_like(is_open), 0.0
    arc = faces.joined_to(
        np.arange(len(is_open)) == faces.first(is_open & ~is_level), is_open & ~is_level
    )
    height = faces.heights[arc].max()
    if faces.nearest[arc].min() > 1.5 * height:
        raise _no_crack(front, "no root of a notch is there")
    # A keyhole goes on behind the top of its arc.
    root = is_open & ~is_level & (faces.farthest <= 1.6 * faces.farthest[arc].max())
    reach = faces.farthest[root].max()
    return root | (is_open & (faces.farthest <= reach)), float(reach)


def _other_tip(
    result: Result, faces: Faces, lips: Mask, front: Front, normal: Floats, reach: float
) -> float:
    """The distance to where the two lips meet again, as they do in a buried crack."""
    corners, mesh = faces.boundary.corners[lips], result.mesh
    cells = faces.boundary.cells[lips]
    centres: Floats = np.zeros((len(cells), len(normal)))
    for start, block in zip(mesh.starts, mesh.blocks, strict=False):
        own = (cells >= start) & (cells < start + len(block))
        centres[own] = mesh.points.T[block.connectivity[cells[own] - start]].mean(axis=1)
    is_upper = (centres - faces.corners[lips].mean(axis=1)) @ normal > 0
    shared: Indices = np.intersect1d(corners[is_upper], corners[~is_upper])
    distances = front.nearest(mesh.points.T[shared])[1] if shared.size else np.zeros(0)
    return float(
        distances[distances > reach + 0.1 * faces.sizes[faces.first(lips)]].min(initial=np.inf)
    )


def _check_tilt(own: Floats, given: Floats) -> None:
    if np.linalg.norm(own - given) > TILT:
        cause = (
            "NORMALE is not normal to the lips, whose normal is "
            f"[{listing(own.round(4).tolist())}]."
        )
        raise BereminError(cause, "Give that one.", ("NORMALE",))


def _no_crack(front: Front, sign: str) -> BereminError:
    place = listing(front.points[len(front.points) // 2].tolist())
    return BereminError(
        f"({place}) is not the tip of a crack: {sign}.",
        "Check FOND_FISS, and that NORMALE is normal to the crack's plane. The lips must be meshed "
        "apart or, in a half model, be free to open.",
        ("FOND_FISS",),
    )

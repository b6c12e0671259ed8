"""What surrounds a front: the lips, the sense of advance, and the boundaries that limit a ring.

All of it is read off the free faces of the mesh. In a half model the lips and the ligament are both
free faces of the crack's plane, and the displacement tells them apart.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.errors import BereminError, listing
from fe_results.fields.sampling import FieldSampler
from fe_results.geometry.faces import Boundary, boundary_of
from fe_results.geometry.front import Front
from fe_results.naming.quantities import Quantity
from fe_results.result import Result

# As sines: how far a lip may slope, and how far NORMALE may be from the mesh's own normal.
_SLOPE, _TILT = 0.1, 0.02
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
        return _unit(_along(self.front, self.advances, abscissas))


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def _along(front: Front, vectors: Floats, abscissas: Floats) -> Floats:
    """Vectors that are known at the points of a front, at other places along it."""
    return np.transpose([np.interp(abscissas, front.abscissas, one) for one in vectors.T])


def _across(front: Front, normal: Floats) -> Floats:
    """At each point, a unit vector in the crack's plane and across the front, of either sense."""
    if len(normal) == 2:
        return np.array([[normal[1], -normal[0]]])
    pieces = _unit(np.diff(front.points, axis=0))
    if (tilt := np.abs(pieces @ normal).max()) > _TILT:
        raise BereminError(
            "NORMALE is not normal to the front: it is up to "
            f"{np.degrees(np.arcsin(min(tilt, 1))):.3g}° off.",
            "Give the normal to the crack's plane. A front that lies in no plane cannot be used.",
            ("NORMALE",),
        )
    ends = pieces[[-1, 0]] if front.is_closed else pieces[[0, -1]]
    tangents = np.vstack([ends[:1], pieces]) + np.vstack([pieces, ends[1:]])
    return _unit(np.cross(normal, tangents))


class _Faces:
    """The free faces, seen from the front. Arrays have a value a face."""

    def __init__(self, result: Result, front: Front, normal: Floats) -> None:
        self.boundary = boundary = boundary_of(result.mesh, result.carried)
        self.corners = corners = result.mesh.points.T[boundary.corners]
        first, second, *others = corners.transpose(1, 0, 2)
        areas = (
            np.cross(others[0] - first, others[1] - second)
            if others
            else (second - first)[:, ::-1] * [1, -1]
        )
        self.areas, self.normals = np.linalg.norm(areas, axis=1), _unit(areas)
        self.tilts = np.sqrt((1 - (self.normals @ normal) ** 2).clip(0))
        self.sizes = np.linalg.norm(np.ptp(corners, axis=1), axis=1)
        # The side of a collapsed cell may have nodes of its own, and no area.
        self.exists = self.areas > 1e-6 * np.maximum(self.sizes, 1e-6 * result.mesh.extent) ** (
            len(normal) - 1
        )

        # Each corner is measured from its own nearest point, so that a curved front bends nothing.
        places = corners.reshape(-1, len(normal))
        abscissas, distances = front.nearest(places)
        offsets = (places - _along(front, front.points, abscissas)).reshape(corners.shape)
        across = _unit(_along(front, _across(front, normal), abscissas)).reshape(corners.shape)
        self.to_corners = distances.reshape(boundary.corners.shape)
        self.farthest = self.to_corners.max(axis=1)
        self.nearest = np.minimum(
            self.to_corners.min(axis=1), front.nearest(corners.mean(axis=1))[1]
        )
        self.heights = np.abs(offsets @ normal).max(axis=1)
        self.ahead = (offsets * across).sum(axis=(1, 2))
        facing = np.einsum("fi,fi->f", self.normals, _unit(across.sum(axis=1)))
        self.looks_along = self.tilts**2 - facing**2 > 0.25

    def taken(self, chosen: Mask) -> Boundary:
        """Some of them."""
        every = self.boundary
        return Boundary(every.corners[chosen], every.cells[chosen], every.sides[chosen])

    def first(self, chosen: Mask) -> int:
        """The one of some that is nearest to the front."""
        return int(np.where(chosen, self.nearest + 1e-6 * self.farthest, np.inf).argmin())

    def joined_to(self, found: Mask, chosen: Mask) -> Mask:
        """The `chosen` faces that can be reached from those `found`, through their corners."""
        corners = self.boundary.corners
        reached = np.zeros(corners.max() + 1, dtype=bool)
        while not reached[corners[found]].all():
            reached[corners[found]] = True
            found = chosen & reached[corners].any(axis=1)
        return found

    def mean_normal(self, chosen: Mask, like: Floats) -> Floats:
        """That of some faces, by area, on the side of `like`."""
        normals = self.normals[chosen]
        return _unit((np.sign(normals @ like) * self.areas[chosen]) @ normals)


def find_crack(result: Result, front: Front, normal: Floats) -> Crack:
    """The crack that has this front, and this unit `normal` to its plane."""
    across, faces = _across(front, normal), _Faces(result, front, normal)
    # The front ends on faces that look along it, and θ is made tangent to those.
    is_end = faces.exists & faces.looks_along & (not front.is_closed)
    is_open = faces.exists & ~is_end
    is_half = _is_half(result, front, normal, faces.farthest[faces.first(is_open)])
    in_plane = is_open & (faces.tilts < _TILT) & (faces.heights <= _TILT * faces.farthest)
    ligament = np.zeros_like(is_open)
    if is_half:
        ligament = _held_faces(result, faces, in_plane, normal)
        is_open &= ~ligament
        if not (ligament.any() and is_open.any()):
            raise _no_crack(front, "no ligament in that plane is held beside it")

    is_level = is_open & (faces.tilts < _SLOPE)
    root, reach = _root(faces, is_open, is_level, front)
    gap = faces.heights[root].max(initial=0)
    level = is_level & (faces.heights <= 1.05 * gap + _SLOPE * faces.farthest)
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
        front, normal, sense * across, is_half, faces.taken(lips), reach, float(clearance),
        faces.taken(is_end), faces.normals[is_end],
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
    is_off = np.abs(heights) > 3 * _SLOPE * distances
    if not is_off.any():
        raise _no_crack(front, "the mesh lies elsewhere")
    near = is_off & (distances <= max(3 * distances[is_off].min(), 3 * reach))
    return bool(np.ptp(np.sign(heights[near])) == 0)


def _held_faces(result: Result, faces: _Faces, in_plane: Mask, normal: Floats) -> Mask:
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


def _root(faces: _Faces, is_open: Mask, is_level: Mask, front: Front) -> tuple[Mask, float]:
    """The faces of a blunt tip, and how far they reach. A sharp one has none."""
    first = faces.first(is_open)
    if is_level[first] and faces.heights[first] <= _SLOPE * faces.farthest[first]:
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
    result: Result, faces: _Faces, lips: Mask, front: Front, normal: Floats, reach: float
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
    if np.linalg.norm(own - given) > _TILT:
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

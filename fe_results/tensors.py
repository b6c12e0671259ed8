"""Symmetric tensors as rows XX, YY, ZZ, XY and, unless they are plane, XZ, YZ."""

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats, checked
from catalogs.errors import BereminError

# Below this 1 + cos 3θ the two largest eigenvalues nearly meet, and θ loses digits.
_NEARLY_REPEATED = 1e-6
_TINY = 1e-300
_THIRDS = np.full(3, 1 / 3)
_FULL = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


def stress_history(stresses: ArrayLike) -> tuple[Floats, tuple[int, ...]]:
    """A caller's (steps, points, components) as such rows, and the shape (steps, points)."""
    array = checked("stresses", stresses)
    if array.ndim != 3 or array.shape[2] not in (4, 6):
        raise BereminError(
            f"stresses has the shape {array.shape}, and not (steps, points, 4 or 6).",
            "Give XX, YY, ZZ, XY and, in 3D, XZ and YZ. One step is a list of one.",
        )
    return array.reshape(-1, array.shape[2]).T, array.shape[:2]


def mean_stress(tensor: Floats) -> Floats:
    """tr σ / 3."""
    return (tensor[0] + tensor[1] + tensor[2]) * (1 / 3)


def as_matrix(tensor: Floats, size: int) -> Floats:
    """The first `size` rows and columns of its matrix, as (size, size, ...)."""
    return tensor[np.array(_FULL)[:size, :size]]


def von_mises(tensor: Floats) -> Floats:
    """σeq = √(3/2 s:s), s being the deviator. The first axis of `tensor` holds its components."""
    xx, yy, zz = tensor[:3]
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(normal / 2 + 3 * dot(tensor[3:], tensor[3:]))


def dot(first: Floats, second: Floats) -> Floats:
    """The sum over the first axis of a product."""
    return np.einsum("i...,i...->...", first, second)


def along(tensor: Floats, direction: Floats) -> Floats:
    """n·T·n."""
    x, y, z = direction
    shear = tensor[3] * x * y
    if len(tensor) == 6:
        shear += (tensor[4] * x + tensor[5] * y) * z
    return dot(tensor[:3], direction * direction) + 2 * shear


def largest_principal(tensor: Floats) -> Floats:
    """The largest eigenvalue of a `tensor` (components, sites), as (sites).

    In a plane it is the larger of σzz and (σxx + σyy)/2 + √(((σxx - σyy)/2)² + σxy²). In space it
    is tr σ/3 + 2√(J2/3)·cos θ, θ being Lode's angle.
    """
    if len(tensor) == 4:
        return np.maximum(_largest_in_plane(tensor), tensor[2])
    return _largest_in_space(tensor)[0]


def principal_values(tensor: Floats) -> Floats:
    """The three eigenvalues as (3, sites), the largest first."""
    largest, smallest = largest_principal(tensor), -largest_principal(-tensor)
    middle = 3 * mean_stress(tensor) - largest - smallest
    return np.array([largest, np.minimum(np.maximum(middle, smallest), largest), smallest])


def largest_principal_with_direction(tensor: Floats) -> tuple[Floats, Floats]:
    """The largest eigenvalue and its unit vector: any one of them, if it is repeated."""
    if len(tensor) == 4:
        xx, yy, zz, xy = tensor
        in_plane = _largest_in_plane(tensor)
        angle = np.arctan2(2 * xy, xx - yy) / 2
        normal = zz > in_plane
        direction = np.array([np.cos(angle) * ~normal, np.sin(angle) * ~normal, normal])
        return np.maximum(in_plane, zz), direction
    value, close, their_direction = _largest_in_space(tensor)
    direction = _eigenvector(tensor, value)
    direction[:, close] = their_direction
    return value, direction


def _largest_in_plane(tensor: Floats) -> Floats:
    xx, yy, _, xy = tensor
    return (xx + yy) / 2 + np.sqrt(((xx - yy) / 2) ** 2 + xy**2)


def _largest_in_space(tensor: Floats) -> tuple[Floats, np.ndarray, Floats]:
    """λ = mean + 2 r cos θ; then the sites where it is nearly repeated, and their directions.

    Here and below, arrays are updated in place: fewer of them stay in the cache.
    """
    mean = mean_stress(tensor)
    radius, cos_3_theta = _lode(tensor[:3] - mean, tensor[3:])
    close = np.flatnonzero(cos_3_theta < _NEARLY_REPEATED - 1)
    value = _twice_cosine(cos_3_theta)
    value *= radius
    value += mean
    if not close.size:
        return value, close, np.empty((3, 0))
    value[close], direction = _by_deflation(tensor[:, close])
    return value, close, direction


def _twice_cosine(cos_3_theta: Floats) -> Floats:
    """2 cos θ = 1 + w, where 2w√(w + 3) = v = 4 cos(3θ/2).

    A cubic gives w to 5e-4, and two of Newton's steps to the last bit. Most processors take
    several times as long over an arc cosine and a cosine.
    """
    v = np.sqrt(8 * cos_3_theta + 8)
    w = ((0.000747 * v - 0.012469) * v + 0.288049) * v
    for _ in range(2):
        # w ← (w² + v√(w + 3))/(3w + 6)
        numerator = np.sqrt(w + 3)
        numerator *= v
        numerator += w * w
        w *= 3
        w += 6
        np.divide(numerator, w, out=w)
    w += 1
    return w


def _lode(normal: Floats, shear: Floats) -> tuple[Floats, Floats]:
    """r = √(J2/3) and cos 3θ = J3/2r³ of a deviator. With no deviator, θ = π/3."""
    (xx, yy, zz), (xy, xz, yz) = normal, shear
    shear_squared = shear * shear
    radius_squared = _THIRDS @ shear_squared
    radius_squared += dot(normal, normal) * (1 / 6)
    half_j3 = xx * yy * zz
    half_j3 -= dot(normal, shear_squared[::-1])
    half_j3 *= 1 / 2
    half_j3 += xy * xz * yz
    half_j3 -= _TINY
    radius = np.sqrt(radius_squared)
    cosine = np.divide(half_j3, radius * radius_squared + _TINY, out=half_j3)
    return radius, cosine.clip(-1, 1, out=cosine)


def _eigenvector(tensor: Floats, value: Floats) -> Floats:
    """The unit vector of a simple eigenvalue: every column of adj(T - λ) is parallel to it."""
    (xx, yy, zz), (xy, xz, yz) = tensor[:3] - value, tensor[3:]
    adj_xy, adj_xz, adj_yz = xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz
    # The columns are added with the signs that make them agree, so that nothing cancels.
    sign = np.copysign(1.0, adj_xy)
    x = yy * zz - yz * yz + sign * adj_xy
    y = adj_xy + sign * (xx * zz - xz * xz)
    z = adj_xz + sign * adj_yz
    sign = np.copysign(1.0, z)
    vector = np.array([x + sign * adj_xz, y + sign * adj_yz, z + sign * (xx * yy - xy * xy)])
    # In a hydrostatic state the adjugate is 0, and any direction will do.
    vector[0] += _TINY**0.5
    vector /= np.sqrt(dot(vector, vector))
    return vector


def _by_deflation(tensor: Floats) -> tuple[Floats, Floats]:
    """Where the two largest eigenvalues meet, the smallest stands alone and is accurate.

    What remains is a 2 x 2 problem in the plane normal to its vector.
    """
    mean = mean_stress(tensor)
    deviator = np.vstack([tensor[:3] - mean, tensor[3:]])
    radius, cos_3_theta = _lode(deviator[:3], deviator[3:])
    x, y, z = _eigenvector(deviator, -radius * _twice_cosine(-cos_3_theta))
    # Two axes normal to (x, y, z), with no branch (Duff and others, 2017).
    sign = np.copysign(1.0, z)
    scale = -1 / (sign + z)
    first = np.array([1 + sign * x * x * scale, sign * x * y * scale, -sign * x])
    second = np.array([x * y * scale, sign + y * y * scale, -y])
    across = np.einsum("in,ijn,jn->n", first, deviator[_FULL], second)
    below_all = np.full_like(mean, -np.inf)
    plane = np.array([along(deviator, first), along(deviator, second), below_all, across])
    value, (cosine, sine, _) = largest_principal_with_direction(plane)
    return mean + value, cosine * first + sine * second


def green_lagrange(gradient: Floats, hoop: Floats | None = None) -> Floats:
    """E = (H + Hᵀ + HᵀH)/2 from H[i, j] = ∂ui/∂Xj, and in 2D from `hoop` = ur/r."""

    def component(i: int, j: int) -> Floats:
        return (gradient[i, j] + gradient[j, i] + dot(gradient[:, i], gradient[:, j])) / 2

    if len(gradient) == 3:
        pairs = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
        return np.array([component(i, j) for i, j in pairs])
    normal = np.zeros_like(gradient[0, 0]) if hoop is None else hoop + hoop**2 / 2
    return np.array([component(0, 0), component(1, 1), normal, component(0, 1)])

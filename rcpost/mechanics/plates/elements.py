"""Curvatures from displacements. A node has three unknowns: w, downward, and its slopes along the two plan axes.

Sagging is positive. Plates are discrete Kirchhoff quads and triangles (DKQ and DKT), and beams are cubic.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from rcpost.model.arrays import Bools, Floats, Ints

Sparse = Any
GAUSS = 1 / np.sqrt(3)
_SIGNS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


def _quad_shapes() -> tuple[Floats, Floats, Floats]:
    """At the four points: the corners' functions, their gradients, and the gradients of the sides' bubbles."""
    x, y = GAUSS * _SIGNS.T
    along = 1 + GAUSS * _SIGNS[:, None] * _SIGNS
    bubbles = [[-x * (1 - y), (1 - y**2) / 2, -x * (1 + y), (y**2 - 1) / 2],
               [(x**2 - 1) / 2, -y * (1 + x), (1 - x**2) / 2, -y * (1 - x)]]  # fmt: skip
    return along.prod(axis=2) / 4, (_SIGNS * along[..., ::-1] / 4).swapaxes(1, 2), np.moveaxis(np.array(bubbles), 2, 0)


def _triangle_shapes() -> tuple[Floats, Floats, Floats]:
    """Likewise for a triangle, which repeats its last corner and its last point."""
    shapes = np.array([[4, 1, 1, 0], [1, 4, 1, 0], [1, 1, 4, 0], [1, 1, 4, 0]]) / 6
    gradients = np.tile([[-1.0, 1, 0, 0], [-1, 0, 1, 0]], (4, 1, 1))
    first, second = [0, 1, 3, 2], [1, 2, 3, 0]
    bubbles = 4 * (shapes[:, None, first] * gradients[..., second] + shapes[:, None, second] * gradients[..., first])
    return shapes, gradients, bubbles


_SHAPES, _GRADIENTS, _BUBBLES = map(np.array, zip(_quad_shapes(), _triangle_shapes(), strict=True))
_WEIGHTS = np.array([[1, 1, 1, 1], [1 / 6, 1 / 6, 1 / 12, 1 / 12]])


def rows_of(values: Floats, columns: Ints, unknowns: int) -> Sparse:
    """A sparse matrix from (..., entry) values and their columns."""
    values, columns = np.broadcast_arrays(values, columns)
    starts = np.arange(0, values.size + 1, values.shape[-1])
    return csr_array((values.flatten(), columns.flatten(), starts), shape=(len(starts) - 1, unknowns))


def unknowns_of(nodes: Ints) -> Ints:
    """(..., 3 * node) from (..., node)."""
    return (3 * nodes[..., None] + np.arange(3)).reshape(*nodes.shape[:-1], 3 * nodes.shape[-1]).astype(np.int32)


def plate_curvatures(corners: Floats, axes: Floats) -> tuple[Floats, Floats, Floats]:
    """Of plates with (plate, 4, 2) corners in plan, and (plate, 2, 2) section axes, a row each.

    Returns:
        (3, plate, point, 12) k_x, k_y and 2 k_xy per unknown; the (plate, point) areas; and the points' places.
    """
    kind = (corners[:, 2] == corners[:, 3]).all(axis=1).astype(int)
    own = corners @ axes.swapaxes(1, 2)
    jacobian = _GRADIENTS[kind] @ own[:, None]
    (a, b), (c, d) = np.moveaxis(jacobian, (2, 3), (0, 1))
    determinant = a * d - b * c
    inverse = np.moveaxis(np.array([[d, -b], [-c, a]]) / determinant, (0, 1), (2, 3))
    gradients, bubbles = inverse @ _GRADIENTS[kind], inverse @ _BUBBLES[kind]

    # Along each side the slope has a bubble, of the size that makes it the derivative of a cubic w.
    sides = np.roll(corners, -1, axis=1) - corners
    length = np.maximum(np.hypot(sides[..., 0], sides[..., 1]), 1e-6)[..., None]
    tangent, size, side = sides / length, np.zeros((len(corners), 4, 4, 3)), np.arange(4)
    for node, sign in ((side, -1), ((side + 1) % 4, 1)):
        size[:, side, node] = np.concatenate([1.5 * sign / length, -0.75 * tangent], axis=2)
    turned = tangent @ axes.swapaxes(1, 2)

    def derivative(of: int, along: int) -> Floats:
        result = (bubbles[:, :, along] * turned[:, None, :, of]) @ size.reshape(-1, 4, 12)
        result.reshape(-1, 4, 4, 3)[..., 1:] += gradients[:, :, along, :, None] * axes[:, None, None, of]
        return np.asarray(result)

    curvatures = -np.array([derivative(0, 0), derivative(1, 1), derivative(0, 1) + derivative(1, 0)])
    return curvatures, np.abs(determinant) * _WEIGHTS[kind], _SHAPES[kind] @ corners


def beam_curvatures(ends: Floats) -> tuple[Floats, Floats, Floats]:
    """Of beams with (beam, 2, 2) ends in plan: (beam, point, 6) curvature and (beam, 6) twist per unknown; lengths."""
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)[:, None]
    tangent, xi = (ends[:, 1] - ends[:, 0]) / length, np.array([-GAUSS, GAUSS])
    by_w = (-6 * xi / length**2)[..., None]
    first, second = (((sign - 3 * xi) / length)[..., None] * tangent[:, None] for sign in (1, -1))
    across, nil = tangent[:, ::-1] * (1, -1) / length, 0 * length
    return np.concatenate([by_w, first, -by_w, second], axis=2), np.hstack([nil, -across, nil, across]), length[:, 0]


def interpolation(corners: Floats, places: Floats) -> Floats:
    """(place, 3, 12) w and its slopes at a place in or just beside each plate, by mean value coordinates."""
    arms = corners - (places + 1e-5 * (corners.mean(axis=1) - places))[:, None]
    radius, following = np.linalg.norm(arms, axis=2), np.roll(arms, -1, axis=1)
    cross = arms[..., 0] * following[..., 1] - arms[..., 1] * following[..., 0]
    half = np.tan(np.arctan2(cross, (arms * following).sum(axis=2)) / 2)
    shares = (half + np.roll(half, 1, axis=1)) / radius
    shares /= shares.sum(axis=1, keepdims=True)
    rows = shares[:, None, :, None] * np.eye(3)[:, None]
    rows[:, 0, :, 1:] = -0.5 * shares[..., None] * arms
    return rows.reshape(-1, 3, 12)


def lone_sides(nodes: Ints) -> Bools:
    """(plate, side) no other plate has that side, from each corner to the next."""
    following = np.roll(nodes, -1, axis=1)
    keys = np.minimum(nodes, following).astype(np.int64) << 32 | np.maximum(nodes, following)
    _, index, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.asarray((counts[index.reshape(nodes.shape)] == 1) & (nodes != following))

"""Bilinear rectangles in plane stress. Corners run anticlockwise from the lower left, each with u_x and u_y."""

import numpy as np

from rcpost.model.arrays import Floats, Values

_XI, _ETA = np.array([-1.0, 1, 1, -1]), np.array([-1.0, -1, 1, 1])
# (Gauss point, axis, corner) slopes of the shape functions on a unit square, at 2 x 2 points.
_SLOPES = np.stack([_XI * (1 + np.outer(_ETA, _ETA) / 3**0.5), _ETA * (1 + np.outer(_XI, _XI) / 3**0.5)], axis=1) / 2


def _unit_stiffnesses() -> Floats:
    """(2 * 2 * 2, 8 * 8): for each of Lamé's two constants, the part that goes with each pair of axes."""
    products, same = np.einsum("gka,glb->klab", _SLOPES, _SLOPES) / 4, np.eye(2)
    volume = np.einsum("ik,jl,klab->klaibj", same, same, products)
    shear = sum(np.einsum(f"{pairs},klab->klaibj", same, same, products) for pairs in ("ij,kl", "il,jk"))
    return np.stack([volume, shear]).reshape(8, 64)


_UNIT_STIFFNESSES = _unit_stiffnesses()


def lame(shear: Values, poisson: Values) -> Floats:
    """(..., 2) Lamé's constants for plane stress, MPa."""
    return np.stack([2 * shear * poisson / (1 - poisson), shear], axis=-1)


def stiffnesses(sizes: Floats, constants: Floats, thickness: float) -> Floats:
    """(cell, 8, 8) in N/mm, from (cell, 2) sizes and Lamé's constants."""
    shapes = thickness * sizes.prod(axis=1)[:, None, None] / (sizes[:, :, None] * sizes[:, None, :])
    weights = (constants[:, :, None, None] * shapes[:, None]).reshape(-1, 8)
    return np.einsum("cw,wk->ck", weights, _UNIT_STIFFNESSES).reshape(-1, 8, 8)


def gradients(sizes: Floats, values: Floats) -> Floats:
    """(cell, Gauss point, component, axis), from (cell, corner, component) values."""
    return np.einsum("gka,cai->cgik", _SLOPES, values) / sizes[:, None, None, :]


def stresses(displacement_gradients: Floats, constants: Floats) -> Floats:
    """(cell, Gauss point, 2, 2) in MPa."""
    volume, shear = constants.T[:, :, None, None, None]
    swelling = np.trace(displacement_gradients, axis1=2, axis2=3)[:, :, None, None] * np.eye(2)
    return volume * swelling + shear * (displacement_gradients + displacement_gradients.swapaxes(2, 3))

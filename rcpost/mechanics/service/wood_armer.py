"""A shell's twist and in-plane shear as further load on strips along its bars."""

import numpy as np

from rcpost.model.arrays import Floats

# Of the moment that stretches the bottom face and the top.
_SENSE = np.array([1.0, -1.0])[:, None, None, None]


def shear_shares(forces: Floats, thickness: Floats) -> Floats:
    """(face, direction, point, combination) the share of |nxy| and |mxy| that each strip takes.

    It is 1, or tau/|sigma| where the other direction is compressed by more than the shear. That is Wood and Armer's
    rule for moments alone and Nielsen's for membrane forces alone; the elastic stresses at the face join the two.

    Args:
        forces: (component, point, combination) nxx, nyy, nxy, mxx, myy, mxy.
        thickness: (point,)
    """
    per_moment = 6 / thickness[:, None]
    shear = np.abs(forces[2]) + per_moment * np.abs(forces[5]) + np.finfo(float).tiny
    compression_across = -forces[1::-1] - _SENSE * (per_moment * forces[4:2:-1])
    return shear / np.maximum(compression_across, shear)


def strip_forces(forces: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The axial force and the moment of each strip, shaped as `shares` and with the signs of `forces`."""
    return forces[:2] + shares * np.abs(forces[2]), forces[3:5] + shares * (_SENSE * np.abs(forces[5]))

"""Sections in bending, uncracked (state I) and fully cracked (state II). N and mm; bars displace no concrete."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Columns, Floats

# The area of the concrete within a depth from the compressed face, and its first and second moments about that face.
Zone = Callable[[Floats], tuple[Floats, Floats, Floats]]
# A face without bars cracks into a hinge, which keeps this share of the stiffness.
_HINGE = 0.02


@dataclass(frozen=True, eq=False)
class Bending(Columns):
    """(..., face) with the bottom or the top in tension. Curvatures are positive if they stretch that face.

    Attributes:
        uncracked, cracked: Curvature per moment.
        shrinks, shrinks_cracked: Curvature from shrinkage.
        cracking_moment: Of the section with its bars, at first loading.
        core: The moment that stresses the face as a unit of tension does.
        arm: From the middle of the concrete to the cracked section's centroid.
    """

    uncracked: Floats
    cracked: Floats
    shrinks: Floats
    shrinks_cracked: Floats
    cracking_moment: Floats
    core: Floats
    arm: Floats


def strip_zone(depth: Floats) -> tuple[Floats, Floats, Floats]:
    return depth, depth**2 / 2, depth**3 / 3


def polygon_zone(across: Floats, below: Floats) -> Zone:
    """For (..., corner) outlines, given across the section and below its compressed face."""
    next_across, next_below = np.roll(across, -1, axis=-1), np.roll(below, -1, axis=-1)
    slope = np.divide(next_across - across, next_below - below, out=np.zeros_like(below), where=next_below != below)
    start = across - slope * below
    sense = np.sign(((across + next_across) * (next_below - below)).sum(axis=-1))

    def zone(depth: Floats) -> tuple[Floats, Floats, Floats]:
        low, high = np.minimum(below, depth[..., None]), np.minimum(next_below, depth[..., None])
        powers = [(high**k - low**k) / k for k in range(1, 5)]
        area, first, second = (sense * (start * powers[k] + slope * powers[k + 1]).sum(axis=-1) for k in range(3))
        return area, first, second

    return zone


def bending(
    zone: Zone, h: Floats, areas: Floats, depths: Floats, es: Floats, ecm: Floats, modulus: Floats, fct: Floats,
    shrinkage: Floats,
) -> Bending:  # fmt: skip
    """`areas` and `depths` are (..., face, bar), from the compressed face. All else broadcasts to (..., face)."""
    bars = [(areas * depths**k).sum(axis=-1) for k in range(3)]
    h = h + 0 * bars[0]

    def section(depth: Floats, concrete: Floats) -> tuple[Floats, Floats, Floats]:
        """Area, centroid and inertia, in concrete of that modulus."""
        area, first, second = (own + es / concrete * steel for own, steel in zip(zone(depth), bars, strict=True))
        return area, first / area, second - first**2 / area

    def from_shrinkage(centroid: Floats, inertia: Floats) -> Floats:
        """EN 1992-1-1:2004 (7.21)."""
        return shrinkage * es / modulus * (bars[1] - bars[0] * centroid) / inertia

    area, centroid, inertia = section(h, ecm)
    resistance = inertia / (h - centroid)
    _, centroid, inertia = section(h, modulus)
    # The neutral axis is the centroid of what is left; putting it there again and again is Newton's method.
    x = centroid
    for _ in range(8):
        _, x, cracked = section(x, modulus)
    cracked, (gross, first, _) = np.maximum(cracked, _HINGE * inertia), zone(h)
    return Bending(
        1 / (modulus * inertia), 1 / (modulus * cracked), from_shrinkage(centroid, inertia), from_shrinkage(x, cracked),
        fct * resistance, resistance / area, first / gross - x,
    )  # fmt: skip

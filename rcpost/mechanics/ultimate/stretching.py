"""Which faces of gross sections the ultimate forces stretch."""

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals
from rcpost.model.arrays import Bools, Floats

# Concrete without tension carries a compression up to 0.4 h off centre, which is 2.4 times as far as the kern reaches.
_WITHOUT_TENSION = 2.4


def stretched_faces(mean: Floats, moments: Floats, per_moment: Floats, threshold: Floats, for_bars: Floats) -> Bools:
    """(direction, face, point, combination) where the face has tension above its `threshold`, or needs its bars.

    Args:
        mean, moments: (3, point, combination) the mean stress and the moment along both directions, then a shell's
            shear stress and twist. Tension includes the bars' share of those, after Wood and Armer.
        per_moment: (point, direction, face) the stress at the face under a unit moment.
        threshold: (point,) MPa.
        for_bars: (point, direction, face) the tension above which concrete alone cannot carry the forces, MPa.
    """
    stretched = np.empty((2, 2, *mean.shape[1:]), bool)
    _find(reals(mean), reals(moments), reals(per_moment), reals(threshold), reals(for_bars), stretched)
    return stretched


@inner
def _tension(along: float, across: float, shear: float) -> float:
    return along - shear**2 / min(-abs(shear) - 1e-12, across)


@kernel
def _find(mean: Floats, moments: Floats, per_moment: Floats, threshold: Floats, for_bars: Floats, out: Bools) -> None:
    for p in range(mean.shape[1]):
        for slot in range(4):
            d, face, other = slot // 2, slot % 2, 1 - slot // 2
            along, across, twisting = per_moment[p, d, face], per_moment[p, other, face], per_moment[p, 0, face]
            for c in range(mean.shape[2]):
                n = mean[d, p, c], mean[other, p, c], mean[2, p, c]
                m = moments[d, p, c] * along, moments[other, p, c] * across, moments[2, p, c] * twisting
                elastic = _tension(n[0] + m[0], n[1] + m[1], n[2] + m[2])
                cracked = _tension(
                    n[0] + m[0] / _WITHOUT_TENSION, n[1] + m[1] / _WITHOUT_TENSION, n[2] + m[2] / _WITHOUT_TENSION
                )
                out[d, face, p, c] = (elastic > threshold[p]) | ((cracked > for_bars[p, d, face]) & (elastic > 0.0))

"""N-M diagrams for bending about one axis, as polygons in which a load is looked up.

Their corners lie on the true diagram. Between them they err by less than 0.5 %, inwards wherever that is convex.
"""

from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals, whole
from rcpost.mechanics.ultimate.failure_planes import Shapes, bearing, extent, least_t, resultant
from rcpost.model.arrays import Floats, Ints

# The planes `t` of the corners, closest where bars start to yield. Their number is one more than a power of two.
_PLANES = np.interp(np.arange(129), (0, 1, 4, 100, 116, 128), (-1, -0.3, 0, 0.5, 0.65, 1))
_CORNERS = len(_PLANES)


class Diagrams(NamedTuple):
    """Attributes:
    corners: (diagram, sign of the moment, corner, 3) the bearing, N/h² and |M|/h³, from tension to compression.
    """

    height: Floats
    corners: Floats

    @classmethod
    def of(cls, shapes: Shapes, both_axes: bool = False) -> "Diagrams":
        """A diagram for each section's My; with `both_axes`, each is followed by one for Mz."""
        axes = 2 if both_axes else 1
        diagrams = cls(np.repeat(shapes.height, axes), np.empty((axes * len(shapes.height), 2, _CORNERS, 3)))
        _draw(shapes, axes, diagrams.corners)
        return diagrams

    def utilisation(self, diagram: Ints, n: Floats, moment: Floats) -> Floats:
        """The inverse of the factor by which both can grow. The arguments broadcast; N and mm."""
        diagram, n, moment = np.broadcast_arrays(diagram, n, moment)
        out = np.empty(n.shape)
        _look_up(self, whole(diagram.ravel()), reals(n.ravel()), reals(moment.ravel()), out.ravel())
        return out


@kernel
def _draw(shapes: Shapes, axes: int, corners: Floats) -> None:
    for diagram in range(len(corners)):
        s = diagram // axes
        for half in range(2):
            sign = 1.0 if half else -1.0
            toward = (sign, 0.0) if diagram % axes else (0.0, sign)
            reach = extent(shapes, s, toward)
            for k in range(_CORNERS):
                n, moment, _ = resultant(shapes, s, toward, reach, max(_PLANES[k], least_t(shapes, s)))
                corners[diagram, half, k, 0] = bearing(n, moment)
                corners[diagram, half, k, 1], corners[diagram, half, k, 2] = n, moment


@inner
def _on_diagram(corners: Floats, d: int, n: float, moment: float) -> float:
    aim, half = bearing(n, moment), 0
    if not corners[d, 0, 0, 0] <= aim <= corners[d, 0, _CORNERS - 1, 0]:
        moment, half = -moment, 1
        aim = bearing(n, moment)
    low, step = 0, (_CORNERS - 1) // 2
    while step:
        low += step * (corners[d, half, low + step, 0] <= aim)
        step //= 2
    n0, m0 = corners[d, half, low, 1], corners[d, half, low, 2]
    n1, m1 = corners[d, half, low + 1, 1], corners[d, half, low + 1, 2]
    if corners[d, half, low + 1, 0] - corners[d, half, low, 0] < 1e-9:
        return (abs(n) + abs(moment)) / (abs(n0) + abs(m0))
    return abs((n * (m1 - m0) - moment * (n1 - n0)) / (n0 * m1 - m0 * n1))


@kernel
def _look_up(diagrams: Diagrams, chosen: Ints, n: Floats, moment: Floats, out: Floats) -> None:
    for i in range(len(out)):
        inverse = 1.0 / diagrams.height[chosen[i]]
        out[i] = _on_diagram(diagrams.corners, chosen[i], n[i] * inverse**2, moment[i] * inverse**3)

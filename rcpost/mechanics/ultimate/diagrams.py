"""N-M diagrams for bending about one axis, as polygons in which a load is looked up.

Their corners lie on the true diagram. Between them they err by less than 0.5 %, inwards wherever that is convex.
A corner is worked out when a search first meets it, so that a section which is seldom asked about costs little.
"""

from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals, whole
from rcpost.mechanics.ultimate.failure_planes import Shapes, bearing, extent, least_t, resultant
from rcpost.model.arrays import Floats, Ints

# The planes `t` of the corners, closest where bars start to yield. Their number is one more than a power of two.
_PLANES = np.interp(np.arange(129), (0, 1, 4, 100, 116, 128), (-1, -0.3, 0, 0.5, 0.65, 1))
_CORNERS = len(_PLANES)
# So many diagrams keep their corners at a time. No bearing is as low as that of a corner not yet known.
_KEPT, _UNKNOWN = 128, -9.0


class Diagrams(NamedTuple):
    """A diagram for each section's My; with two `axes`, each is followed by one for Mz."""

    shapes: Shapes
    axes: int = 1

    def utilisation(self, diagram: Ints, n: Floats, moment: Floats) -> Floats:
        """The inverse of the factor by which both can grow. The arguments broadcast; N and mm."""
        diagram, n, moment = np.broadcast_arrays(diagram, n, moment)
        out, kept, corners = np.empty(n.shape), np.full(_KEPT, -1, np.int64), np.empty((_KEPT, 2, 3, _CORNERS))
        loads = reals(n.ravel()), reals(moment.ravel())
        _look_up(self.shapes, self.axes, whole(diagram.ravel()), *loads, kept, corners, out.ravel())
        return out


@kernel
def _draw_corner(shapes: Shapes, axes: int, diagram: int, half: int, k: int, corners: Floats) -> None:
    """`corners` are (kept diagram, sign of the moment, 3, corner): the bearing, N/h² and |M|/h³, from tension on."""
    s, sign, at = diagram // axes, 1.0 if half else -1.0, diagram % _KEPT
    toward = (sign, 0.0) if diagram % axes else (0.0, sign)
    n, moment, _ = resultant(shapes, s, toward, extent(shapes, s, toward), max(_PLANES[k], least_t(shapes, s)))
    corners[at, half, 0, k], corners[at, half, 1, k], corners[at, half, 2, k] = bearing(n, moment), n, moment


@inner
def _on_diagram(shapes: Shapes, axes: int, diagram: int, corners: Floats, n: float, moment: float) -> float:
    aim, half, d = bearing(n, moment), 0, diagram % _KEPT
    if not corners[d, 0, 0, 0] <= aim <= corners[d, 0, 0, _CORNERS - 1]:
        moment, half = -moment, 1
        aim = bearing(n, moment)
    low, step = 0, (_CORNERS - 1) // 2
    while step:
        if corners[d, half, 0, low + step] == _UNKNOWN:
            _draw_corner(shapes, axes, diagram, half, low + step, corners)
        low += step * (corners[d, half, 0, low + step] <= aim)
        step //= 2
    n0, m0 = corners[d, half, 1, low], corners[d, half, 2, low]
    n1, m1 = corners[d, half, 1, low + 1], corners[d, half, 2, low + 1]
    if corners[d, half, 0, low + 1] - corners[d, half, 0, low] < 1e-9:
        return (abs(n) + abs(moment)) / (abs(n0) + abs(m0))
    return abs((n * (m1 - m0) - moment * (n1 - n0)) / (n0 * m1 - m0 * n1))


@kernel
def _look_up(
    shapes: Shapes, axes: int, chosen: Ints, n: Floats, moment: Floats, kept: Ints, corners: Floats, out: Floats
) -> None:
    diagram, inverse = -1, 0.0
    for i in range(len(out)):
        if chosen[i] != diagram:
            diagram, d = chosen[i], chosen[i] % _KEPT
            inverse = 1.0 / shapes.height[diagram // axes]
            if kept[d] != diagram:
                kept[d] = diagram
                for half in range(2):
                    for k in range(_CORNERS):
                        corners[d, half, 0, k] = _UNKNOWN
                    for end in range(0, _CORNERS, _CORNERS - 1):
                        _draw_corner(shapes, axes, diagram, half, end, corners)
        out[i] = _on_diagram(shapes, axes, diagram, corners, n[i] * inverse**2, moment[i] * inverse**3)

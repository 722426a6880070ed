"""N-M diagrams for bending about one axis, as polygons in which a load is looked up.

Their corners lie on the true diagram. Between them they err by less than 0.5 %, inwards wherever that is convex.
A corner is worked out when a search first meets it, so that a section which is seldom asked about costs little.
"""

from typing import Any, NamedTuple

import numpy as np

from rcpost.mechanics.compiled import LANES, inner, kernel, lane_indices, lane_values, reals, whole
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

    def with_laws(self, laws: Floats) -> "Diagrams":
        """Of the same sections, in the same memory, with other materials. Diagrams do not use the shapes' poles."""
        return self._replace(shapes=self.shapes._replace(laws=reals(laws)))

    def utilisation(self, diagram: Ints, n: Floats, moment: Floats) -> Floats:
        """The inverse of the factor by which both can grow. The arguments broadcast; N and mm."""
        shape = np.broadcast(diagram, n, moment).shape
        flat: list[Any] = [
            np.ravel(x if np.shape(x) == shape else np.broadcast_to(x, shape)) for x in (diagram, n, moment)
        ]
        out, kept, corners = np.empty(shape), np.full(_KEPT, -1, np.int64), np.empty((_KEPT, 3, 2 * _CORNERS))
        _look_up(self.shapes, self.axes, whole(flat[0]), reals(flat[1]), reals(flat[2]), kept, corners, out.ravel())
        return out


@kernel
def _draw_corner(shapes: Shapes, axes: int, diagram: int, k: int, corners: Floats) -> None:
    """`corners` are (kept diagram, 3, corner): the bearing, N/h² and |M|/h³, from tension on, for each sign of M."""
    s, sign, at = diagram // axes, 1.0 if k >= _CORNERS else -1.0, diagram % _KEPT
    toward = (sign, 0.0) if diagram % axes else (0.0, sign)
    plane = max(_PLANES[k % _CORNERS], least_t(shapes, s))
    n, moment, _ = resultant(shapes, s, toward, extent(shapes, s, toward), plane)
    corners[at, 0, k], corners[at, 1, k], corners[at, 2, k] = bearing(n, moment), n, moment


@inner
def _on_diagram(
    shapes: Shapes, axes: int, diagram: int, corners: Floats, n: Floats, moment: Floats, out: Floats
) -> None:
    """For `LANES` loads at most. Their searches take each step together, so that none waits for its memory."""
    aims, lows, d = lane_values(), lane_indices(), diagram % _KEPT
    inverse = 1.0 / shapes.height[diagram // axes]
    per_n, per_moment, own = inverse**2, inverse**3, corners[d]
    for i in range(len(out)):
        aim = bearing(n[i] * per_n, moment[i] * per_moment)
        first_half = (own[0, 0] <= aim) & (aim <= own[0, _CORNERS - 1])
        aims[i] = aim if first_half else bearing(n[i] * per_n, -moment[i] * per_moment)
        lows[i] = 0 if first_half else _CORNERS
    step = np.uint64((_CORNERS - 1) // 2)
    while step:
        for i in range(len(out)):
            k = lows[i] + step
            if own[0, k] == _UNKNOWN:
                _draw_corner(shapes, axes, diagram, int(np.int64(k)), corners)
            lows[i] += step * np.uint64(own[0, k] <= aims[i])
        step >>= np.uint64(1)
    for i in range(len(out)):
        low, high = lows[i], lows[i] + np.uint64(1)
        force, bending = n[i] * per_n, moment[i] * (per_moment if low < _CORNERS else -per_moment)
        n0, m0, n1, m1 = own[1, low], own[2, low], own[1, high], own[2, high]
        if own[0, high] - own[0, low] < 1e-9:
            out[i] = (abs(force) + abs(bending)) / (abs(n0) + abs(m0))
        else:
            out[i] = abs((force * (m1 - m0) - bending * (n1 - n0)) / (n0 * m1 - m0 * n1))


@kernel
def _look_up(
    shapes: Shapes, axes: int, chosen: Ints, n: Floats, moment: Floats, kept: Ints, corners: Floats, out: Floats
) -> None:
    start = 0
    while start < len(out):
        diagram, d, stop = chosen[start], chosen[start] % _KEPT, start + 1
        while stop < min(start + LANES, len(out)) and chosen[stop] == diagram:
            stop += 1
        if kept[d] != diagram:
            kept[d] = diagram
            for k in range(2 * _CORNERS):
                corners[d, 0, k] = _UNKNOWN
            for k in (0, _CORNERS - 1, _CORNERS, 2 * _CORNERS - 1):
                _draw_corner(shapes, axes, diagram, k, corners)
        _on_diagram(shapes, axes, diagram, corners, n[start:stop], moment[start:stop], out[start:stop])
        start = stop

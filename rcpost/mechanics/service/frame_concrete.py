"""Area, first and second moments of the compressed part of a frame section.

The strain is u[0] + u[1] y + u[2] z. The moments are the tangent stiffness of no-tension concrete with E = 1.
"""

import math

from rcpost.mechanics.compiled import inner
from rcpost.model.arrays import Floats

Point = tuple[float, float]


@inner
def add_compressed(outline: Floats, u: Floats, tangent: Floats) -> None:
    """Add to the lower triangle of `tangent`. An `outline` without corners is a circle of diameter 1, bent about y."""
    if len(outline) == 0:
        _add_segment(u, tangent)
        return
    # Green's theorem along the compressed parts of the edges. The pieces of neutral axis that close them all lie on
    # one line, so each may be drawn to and from the first crossing.
    crossed, anchor = False, (0.0, 0.0)
    start = (outline[-1, 0], outline[-1, 1])
    at_start = u[0] + u[1] * start[0] + u[2] * start[1]
    for corner in range(len(outline)):
        end = (outline[corner, 0], outline[corner, 1])
        at_end = u[0] + u[1] * end[0] + u[2] * end[1]
        if (at_start < 0.0) != (at_end < 0.0):
            share = at_start / (at_start - at_end)
            crossing = (start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1]))
            leaving = at_start < 0.0
            _add_edge(start if leaving else crossing, crossing if leaving else end, tangent)
            if crossed:
                _add_edge(crossing if leaving else anchor, anchor if leaving else crossing, tangent)
            else:
                crossed, anchor = True, crossing
        elif at_start < 0.0:
            _add_edge(start, end, tangent)
        start, at_start = end, at_end


@inner
def _add_edge(start: Point, end: Point, tangent: Floats) -> None:
    (y0, z0), (y1, z1) = start, end
    cross = y0 * z1 - y1 * z0
    tangent[0, 0] += cross / 2.0
    tangent[1, 0] += cross * (y0 + y1) / 6.0
    tangent[2, 0] += cross * (z0 + z1) / 6.0
    tangent[1, 1] += cross * (y0 * y0 + y0 * y1 + y1 * y1) / 12.0
    tangent[2, 1] += cross * ((y0 + y1) * (z0 + z1) + y0 * z0 + y1 * z1) / 24.0
    tangent[2, 2] += cross * (z0 * z0 + z0 * z1 + z1 * z1) / 12.0


@inner
def _add_segment(u: Floats, tangent: Floats) -> None:
    reach = 0.5 * abs(u[2])
    cos = u[0] / reach if abs(u[0]) < reach else math.copysign(1.0, u[0])  # of half the segment's angle
    angle, sin = math.acos(cos), math.sqrt(1.0 - cos * cos)
    tangent[0, 0] += (angle - sin * cos) / 4.0
    tangent[2, 0] -= math.copysign(sin * sin * sin / 12.0, u[2])
    tangent[1, 1] += (angle - sin * cos * (1.0 + 2.0 / 3.0 * sin * sin)) / 64.0
    tangent[2, 2] += (angle - sin * cos * (1.0 - 2.0 * sin * sin)) / 64.0

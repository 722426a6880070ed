"""Area, first and second moments of the compressed part of a frame section.

The strain is u[0] + u[1] y + u[2] z. The moments are the tangent stiffness of no-tension concrete with E = 1.
The loops over lanes have no branches, so that the compiler vectorises them.
"""

import math
from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import LANES, inner, lane_vectors, template
from rcpost.mechanics.service.newton import Lanes
from rcpost.model.arrays import Floats, Ints


class LaneOutlines(NamedTuple):
    """The sections' outlines, and a copy of the one that each lane works on. A circle of diameter 1 has no corners.

    Attributes:
        held: (corner + 1, 2, lane) closed with the first corner, as often as it takes.
        section, radius: (lane,) which is held; and the square of the way to its furthest corner.
    """

    corners: Floats
    counts: Ints
    held: Floats
    section: Floats
    radius: Floats

    @classmethod
    def of(cls, corners: Floats, counts: Ints) -> "LaneOutlines":
        return cls(corners, counts, np.zeros((corners.shape[1] + 1, 2, LANES)), np.full(LANES, -1.0), np.zeros(LANES))


@template
def find_compressed(outlines: LaneOutlines, lanes: Lanes) -> None:
    """Fill in `lanes.concrete`, by Green's theorem along the compressed parts of the edges.

    It is taken about a point of the neutral axis, where the pieces of that axis which close them add nothing.
    """
    held, u, moments, origin, edges = outlines.held, lanes.trial, lanes.concrete, lane_vectors(), 0
    for lane in range(LANES):
        if outlines.section[lane] != lanes.section[lane]:
            _hold(outlines, lane, int(lanes.section[lane]))
        edges = max(edges, outlines.counts[int(lanes.section[lane])])
    for lane in range(LANES):
        slope = u[1, lane] * u[1, lane] + u[2, lane] * u[2, lane]
        way = -u[0, lane] / slope if u[0, lane] * u[0, lane] < slope * outlines.radius[lane] else 0.0
        origin[0, lane], origin[1, lane] = way * u[1, lane], way * u[2, lane]
        _clear(moments, lane)
    for k in range(edges):
        for lane in range(LANES):
            _add_edge(held, k, u, origin, moments, lane)
    for lane in range(LANES):
        _to_centroid(origin[0, lane], origin[1, lane], moments, lane)
    for lane in range(LANES):
        if outlines.radius[lane] == 0.0:
            _set_segment(u[0, lane], u[2, lane], moments, lane)


@inner
def _hold(outlines: LaneOutlines, lane: int, s: int) -> None:
    count, radius = outlines.counts[s], 0.0
    for k in range(len(outlines.held)):
        y, z = outlines.corners[s, k if k < count else 0, 0], outlines.corners[s, k if k < count else 0, 1]
        outlines.held[k, 0, lane], outlines.held[k, 1, lane], radius = y, z, max(radius, y * y + z * z)
    outlines.section[lane], outlines.radius[lane] = s, radius if count else 0.0


@inner
def _clear(moments: Floats, lane: int) -> None:
    moments[0, 0, lane] = moments[1, 0, lane] = moments[2, 0, lane] = 0.0
    moments[1, 1, lane] = moments[2, 1, lane] = moments[2, 2, lane] = 0.0


@inner
def _add_edge(held: Floats, k: int, u: Floats, origin: Floats, moments: Floats, lane: int) -> None:
    y0, z0, y1, z1 = held[k, 0, lane], held[k, 1, lane], held[k + 1, 0, lane], held[k + 1, 1, lane]
    at_start, at_end = u[0, lane] + u[1, lane] * y0 + u[2, lane] * z0, u[0, lane] + u[1, lane] * y1 + u[2, lane] * z1
    crossing = at_start / (at_start - at_end)
    crossing = crossing if (at_start < 0.0) != (at_end < 0.0) else 0.0
    first, last = 0.0 if at_start < 0.0 else crossing, 1.0 if at_end < 0.0 else crossing
    y, z, run, rise = y0 - origin[0, lane], z0 - origin[1, lane], y1 - y0, z1 - z0
    y0, z0, y1, z1 = y + first * run, z + first * rise, y + last * run, z + last * rise
    cross = (last - first) * (y * rise - z * run)
    moments[0, 0, lane] += cross / 2.0
    moments[1, 0, lane] += cross * (y0 + y1) / 6.0
    moments[2, 0, lane] += cross * (z0 + z1) / 6.0
    moments[1, 1, lane] += cross * (y0 * y0 + y0 * y1 + y1 * y1) / 12.0
    moments[2, 1, lane] += cross * ((y0 + y1) * (z0 + z1) + y0 * z0 + y1 * z1) / 24.0
    moments[2, 2, lane] += cross * (z0 * z0 + z0 * z1 + z1 * z1) / 12.0


@inner
def _to_centroid(y: float, z: float, moments: Floats, lane: int) -> None:
    area, of_y, of_z = moments[0, 0, lane], moments[1, 0, lane], moments[2, 0, lane]
    moments[1, 0, lane], moments[2, 0, lane] = of_y + y * area, of_z + z * area
    moments[1, 1, lane] += y * (2.0 * of_y + y * area)
    moments[2, 1, lane] += y * of_z + z * (of_y + y * area)
    moments[2, 2, lane] += z * (2.0 * of_z + z * area)


@inner
def _set_segment(at_centre: float, slope: float, moments: Floats, lane: int) -> None:
    """Of a circle that is bent about y."""
    reach = 0.5 * abs(slope)
    cos = at_centre / reach if abs(at_centre) < reach else math.copysign(1.0, at_centre)  # of half the segment's angle
    angle, sin = math.acos(cos), math.sqrt(1.0 - cos * cos)
    moments[0, 0, lane] = (angle - sin * cos) / 4.0
    moments[2, 0, lane] = -math.copysign(sin * sin * sin / 12.0, slope)
    moments[1, 1, lane] = (angle - sin * cos * (1.0 + 2.0 / 3.0 * sin * sin)) / 64.0
    moments[2, 2, lane] = (angle - sin * cos * (1.0 - 2.0 * sin * sin)) / 64.0

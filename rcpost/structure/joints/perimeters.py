"""Perimeters round loaded areas, and how free edges cut them short. Lengths are in mm, in plan from each centre.

A perimeter is closed, or it leaves the area along two straight legs and runs out to free edges, or along walls. Its
curved part is traced by the angle of its outward normal, anticlockwise from the first leg to the second.
"""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.structure.joints.joint import extent, radii_of
from rcpost.structure.slabs import TOUCH, angle_of, cross2, dot2, heading, least_of_each, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

_STEPS, _SAMPLES = 48, 120
# The most directions of free edges that are tried, and the sharpest corner that two of them may make.
_DIRECTIONS, _SHARPEST = 6, np.radians(150)
# Edges face one another if the cosine between them is above this.
_OPPOSITE = 0.8
# Legs at a smaller angle than this run to one edge; others to a corner.
CORNER = np.radians(44)


@dataclass(frozen=True, eq=False)
class Perimeters(Columns):
    """Attributes:
    discs, angle: The loaded area, as in `Joints`.
    distance: From the area.
    legs: (perimeter, 2) their directions, the second clockwise from the first; NaN if it is closed.
    reach: (perimeter, 2) how far from the centre each ends, along its direction.
    """

    discs: Floats
    angle: Floats
    distance: Floats
    legs: Floats
    reach: Floats

    @classmethod
    def closed(cls, discs: Floats, angle: Floats, distance: Floats) -> "Perimeters":
        return cls(discs, angle, distance, np.full((len(angle), 2), np.nan), np.zeros((len(angle), 2)))

    def opened(self, legs: Floats) -> "Perimeters":
        """With legs that end level with the area's own sides."""
        return replace(self, legs=legs, reach=extent(self.discs, np.nan_to_num(legs)))

    @property
    def open(self) -> Bools:
        return ~np.isnan(self.legs[:, 0])

    @property
    def sweep(self) -> Floats:
        """The angle of all arcs together."""
        return np.where(self.open, np.pi - self.legs[:, 0] + self.legs[:, 1], 2 * np.pi)

    @property
    def free_edges(self) -> Ints:
        return self.open * (1 + (self.legs[:, 0] - self.legs[:, 1] > CORNER))

    @property
    def axis(self) -> Floats:
        """The direction of axis 1: towards a single free edge, along the first leg of a corner, or along the area."""
        return np.choose(self.free_edges, (self.angle, self.legs.mean(axis=1), self.legs[:, 0]))

    def _traced(self) -> tuple[Floats, Floats]:
        """(perimeter, step + 1) normals, and the (perimeter, step, 3) disc that the curve goes round between them."""
        start = np.where(self.open, self.legs[:, 0] + np.pi / 2, self.angle)
        normals = start[:, None] + self.sweep[:, None] * np.linspace(0, 1, _STEPS + 1)
        outward = heading((normals[:, 1:] + normals[:, :-1]) / 2)
        outermost = (outward @ self.discs[..., :2].swapaxes(1, 2) + self.discs[:, None, :, 2]).argmax(axis=2)
        return normals, np.take_along_axis(self.discs, outermost[..., None], axis=1)

    def pieces(self) -> tuple[Floats, Floats, Floats]:
        """At the area's face: the (perimeter, step) straight sides, the (perimeter, 2) legs, and the arcs together."""
        discs = self._traced()[1]
        jumps = np.roll(discs, -1, axis=1) - discs
        sides = np.sqrt(np.maximum(dot2(jumps, jumps) - jumps[..., 2] ** 2, 0))
        sides[self.open, -1] = 0
        legs = np.nan_to_num(np.maximum(self.reach - dot2(discs[:, [0, -1]], heading(self.legs)), 0))
        return sides, legs, discs[..., 2].mean(axis=1) * self.sweep

    def line(self) -> Floats:
        """(perimeter, point, 2) from the end of the first leg to that of the second, or all the way round."""
        normals, discs = self._traced()
        both = np.stack([normals[:, :-1], normals[:, 1:]], axis=2)
        curve = discs[:, :, None, :2] + (discs[..., 2] + self.distance[:, None])[..., None, None] * heading(both)
        curve = curve.reshape(len(self), 2 * _STEPS, 2)
        ends, along = curve[:, [0, -1]], heading(self.legs)
        ends = ends + np.maximum(self.reach - dot2(ends, along), 0)[..., None] * along
        ends = np.where(self.open[:, None, None], ends, curve[:, :1])
        return np.concatenate([ends[:, :1], curve, ends[:, 1:]], axis=1)

    def on_legs(self) -> Bools:
        """(perimeter, sample) of those that are open."""
        sides, legs, arcs = self.pieces()
        whole = sides.sum(axis=1) + legs.sum(axis=1) + arcs + self.sweep * self.distance
        along = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * whole[:, None]
        return np.asarray((along < legs[:, :1]) | (along[:, ::-1] < legs[:, 1:]))

    def samples(self) -> Floats:
        """(perimeter, sample, 2) evenly along it."""
        if not len(self):
            return np.zeros((0, _SAMPLES, 2))
        line, rows = self.line(), 2 * np.arange(len(self))[:, None]
        along = np.pad(np.cumsum(np.linalg.norm(np.diff(line, axis=1), axis=2), axis=1), ((0, 0), (1, 0)))
        wanted, known = rows + (np.arange(_SAMPLES) + 0.5) / _SAMPLES, (rows + along / along[:, -1:]).ravel()
        return np.stack([np.interp(wanted, known, line[..., k].ravel()) for k in range(2)], axis=2)


class Edges:
    """The free edges near some centres, each from its centre."""

    def __init__(self, surfaces: Surfaces, centres: Floats, cells: Ints, reach: Floats) -> None:
        edges, slabs = surfaces.free_edges, surfaces.slabs
        half = np.linalg.norm(edges.end - edges.start, axis=1).max(initial=0) / 2
        owner, edge = pairs_within(centres, tree(edges.middle), reach + half)
        own = surfaces.sheet_of[edges.cell[edge]] == surfaces.sheet_of[cells[owner]]
        own &= slabs.follows(cells[owner], centres[owner], edges.middle[edge], slabs.thickness[edges.cell[edge]])
        self.count, self.owner, near = len(centres), owner[own], edges.only(edge[own])
        self.start, self.way = (near.start - centres[self.owner])[:, :2], (near.end - near.start)[:, :2]
        self.normal = near.normal
        share = np.clip(-dot2(self.start, self.way) / np.maximum(dot2(self.way, self.way), 1e-9), 0, 1)
        self.distance = np.hypot(*(self.start + share[:, None] * self.way).T)

    def directions(self, radii: Floats) -> Floats:
        """(centre, direction) the outward normals of the nearest edges that face away from it; padded with NaN."""
        angles, found = angle_of(self.normal), np.full((self.count, _DIRECTIONS), np.nan)
        left = np.flatnonzero(dot2(self.start, self.normal) >= -radii[self.owner])
        for k in range(_DIRECTIONS):
            nearest = left[least_of_each(self.owner[left], self.distance[left])]
            found[self.owner[nearest], k] = angles[nearest]
            left = left[np.cos(angles[left] - found[self.owner[left], k]) < 0.99]
        return found

    def hits(self, origins: Floats, angles: Floats, least: Floats, facing: float = 0) -> Floats:
        """How far along (centre, ray) directions the slab ends, at `least` or later; infinite if it does not.

        An edge counts if the cosine between its normal and the ray is above `facing`.
        """
        along, start = heading(angles)[self.owner], self.start[:, None] - origins[self.owner]
        square = cross2(along, self.way[:, None])
        leaves = (square > 1e-6) & (dot2(along, self.normal[:, None]) > facing)
        share, length = (cross2(start, each) / np.where(leaves, square, 1) for each in (along, self.way[:, None]))
        leaves &= (share >= -1e-6) & (share <= 1 + 1e-6) & (length >= least[self.owner, None])
        found = np.full(angles.shape, np.inf)
        np.minimum.at(found, self.owner, np.where(leaves, length, np.inf))
        return found


def shortest_open(closed: Perimeters, edges: Edges, wanted: Ints) -> tuple[Perimeters, Floats, Floats]:
    """The shortest perimeters that run out to free edges, their lengths, and the room that each area has.

    `wanted` is the number of free edges, or -1 for any. An edge counts only if the slab goes on much further on the
    other side: in the middle of a pad or a strip the load comes evenly from both. The room is the way from the area
    to the nearest edge that does not count for that reason.
    """
    discs, rows, radii = closed.discs, np.arange(len(closed)), radii_of(closed.discs)
    normals = edges.directions(radii)
    known, normals = ~np.isnan(normals), np.nan_to_num(normals)
    centre = np.zeros((*normals.shape, 2))
    ahead, behind = edges.hits(centre, normals, -radii), edges.hits(centre, normals + np.pi, -radii, _OPPOSITE)
    paired = known & np.isfinite(ahead) & (behind <= 2 * ahead + radii[:, None]) & (wanted < 0)[:, None]
    room = np.where(paired, ahead - extent(discs, normals), np.inf).min(axis=1)
    # A slab that stops between a column's axis and its face is taken as flush with that face.
    fan = np.linspace(-1.4, 1.4, 57)
    faces = (extent(discs, normals[..., None] + fan) / np.cos(fan)).min(axis=2)
    reach = []
    for side in (np.pi / 2, -np.pi / 2):
        origins = (extent(discs, normals + side) + closed.distance[:, None])[..., None] * heading(normals + side)
        hit = np.where(known & ~paired, edges.hits(origins, normals, -radii - closed.distance / 2), np.inf)
        reach.append(hit + np.where(ahead >= -TOUCH, np.maximum(faces - ahead, 0), 0))
    between = (normals[:, :, None] - normals[:, None]) % (2 * np.pi)
    steps = (np.arange(_STEPS) + 0.5) / _STEPS
    lengths = reach[0][:, :, None] + reach[1][:, None]
    valid = np.isfinite(lengths) & (between <= _SHARPEST)
    valid &= (wanted[:, None, None] < 0) | (wanted[:, None, None] == 1 + (between > CORNER))
    row, first, _ = at = np.nonzero(valid)
    sweep, lengths[~valid] = np.pi - between[at], np.inf
    # The length of a convex curve is the integral of its extent over the normals.
    around = extent(discs[row], normals[row, first, None] + np.pi / 2 + sweep[:, None] * steps).mean(axis=1)
    lengths[at] += (around + closed.distance[row]) * sweep
    first, second = np.divmod(lengths.reshape(len(rows), _DIRECTIONS**2).argmin(axis=1), _DIRECTIONS)
    length = lengths[rows, first, second]
    legs = normals[rows, first, None] - between[rows, first, second, None] * (0, 1)
    ends = np.column_stack([reach[0][rows, first], reach[1][rows, second]])
    found = np.isfinite(length)[:, None]
    return replace(closed, legs=np.where(found, legs, np.nan), reach=np.where(found, ends, 0)), length, room


def shadowed(
    surfaces: Surfaces, centres: Floats, cells: Ints, perimeters: Perimeters, samples: Floats, reach: Floats
) -> Bools:
    """(perimeter, sample) it lies between the tangents from the centre to an opening within `reach` of the area.

    An opening that is longer radially than across counts with the geometric mean of the two as its width. One that a
    leg runs into is a free edge, and casts no shadow.
    """
    import shapely

    (openings, surface), lost = surfaces.openings, np.zeros(samples.shape[:2], bool)
    if not len(openings):
        return lost
    points, radii = shapely.points(centres[:, :2]), radii_of(perimeters.discs)
    row, opening = shapely.STRtree(openings).query(points, "dwithin", reach + radii)
    own = surface[opening] == surfaces.surface_of[cells[row]]
    row, shapes, chosen = row[own], openings[opening[own]], perimeters[row[own]]
    corners = centres[row, None, :2] + Perimeters.closed(chosen.discs, chosen.angle, 0 * chosen.distance).line()
    near = shapely.dwithin(shapely.linestrings(corners), shapes, reach[row])
    ends = shapely.multipoints(centres[row, None, :2] + chosen.line()[:, [0, -1]])
    near &= ~(chosen.open & shapely.dwithin(ends, shapes, radii[row]))
    row, shapes = row[near], shapes[near]
    if len(row):
        towards = angle_of(shapely.get_coordinates(shapely.point_on_surface(shapes)) - centres[row, :2])
        corners, pair = shapely.get_coordinates(shapes, return_index=True)
        corners, starts = corners - centres[row[pair], :2], np.searchsorted(pair, np.arange(len(row)))
        along, across = (function(heading(towards)[pair], corners) for function in (dot2, cross2))
        seen = np.arctan2(across, along) * (np.hypot(along, across) > 1)
        low, high = (
            np.array([join.reduceat(each, starts) for each in (along, across, seen)])
            for join in (np.minimum, np.maximum)
        )
        radial, wide = (high - low)[:2]
        half = np.arctan2(np.sqrt(radial * wide) / 2, low[0]) * (radial > wide) * (low[0] > 0)
        angles = (angle_of(samples[row]) - towards[:, None] + np.pi) % (2 * np.pi) - np.pi
        hidden = (angles >= np.minimum(low[2], -half)[:, None]) & (angles <= np.maximum(high[2], half)[:, None])
        np.logical_or.at(lost, row, hidden)
    return lost

"""The concrete of frame sections, and what the rules need to know of its shape. Sizes are in mm.

A face is one of `FACES`. A direction is z, across the bottom and top faces, or y, across the sides.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from rcpost.model.arrays import Bools, Columns, Floats, Ints, stacked

# The faces at -z, +z, -y and +y. A shell has the first two; a circle's bars all count as the first.
FACES = ("bottom", "top", "right", "left")
# Of each face: the coordinate across it (0 is y, 1 is z), and the sign of that coordinate there.
ACROSS, OUTWARDS = np.array([1, 1, 0, 0]), np.array([-1.0, 1.0, -1.0, 1.0])

Ring = tuple[tuple[float, float], ...]
_ENDLESS, _SAME = 1e9, 1e-6


@dataclass(frozen=True, eq=False)
class Outlines(Columns):
    """y and z start at the centroid of the concrete, where the forces act. Shapes are given for one section.

    Attributes:
        corners, corner_counts, outer_counts: (corner, 2) anticlockwise. After the `outer_counts` corners of the outside
            comes each hole, clockwise, reached by a slit from the first corner. A circle counts no corners.
        free: It is a polygon other than a rectangle, whose webs and flanges nobody has named.
        centroid: (2,) in the coordinates in which the shape was drawn.
        inertia: (2, 2) the integrals of y², yz and z².
        depth, web: (direction,) the depth, and the least width. Along y, a section with open flanges is its web alone.
        to_face, to_extreme: (face,) from the centroid to the face of that depth, and to the outermost fibre.
        face_ends, spans: (face, end, 2) the corners that bound each face, and (face, end) the signed way across from
            each to the opposite face.
        bands: (face, band, 4) the concrete from each face in to the web: start, length, first width and its slope.
        outstands, outstand_levels: (face,) the area beyond the web on that side, and the coordinate of its centroid.
    """

    corners: Floats
    corner_counts: Ints
    outer_counts: Ints
    free: Bools
    area: Floats
    centroid: Floats
    inertia: Floats
    depth: Floats
    web: Floats
    to_face: Floats
    to_extreme: Floats
    face_ends: Floats
    spans: Floats
    bands: Floats
    outstands: Floats
    outstand_levels: Floats

    @classmethod
    def of(cls, single: Sequence["Outlines"]) -> "Outlines":
        """Many sections, from one of each."""
        distinct = {id(each): each for each in single}
        numbers = {key: number for number, key in enumerate(distinct)}
        columns = (
            stacked([np.asarray(getattr(each, f.name)) for each in distinct.values()], f.name in ("face_ends", "spans"))
            for f in fields(cls)
        )
        return cls(*columns)[[numbers[id(each)] for each in single]]

    @property
    def round(self) -> Bools:
        return self.corner_counts == 0

    @property
    def flanged(self) -> Bools:
        return np.asarray(self.outstands.any(axis=-1))

    def rings(self) -> list[Floats]:
        """Of a single section that is not round: the outside, then each hole."""
        rings, start = [self.corners[: self.outer_counts]], int(self.outer_counts) + 1
        while start < self.corner_counts:
            end = start + 1 + int((self.corners[start + 1 :] == self.corners[start]).all(axis=1).argmax())
            rings, start = [*rings, self.corners[start:end]], end + 2
        return rings


@lru_cache(maxsize=4096)
def circle(diameter: float) -> Outlines:
    """Its one face is the whole surface, and its web the rectangle of the same area."""
    square, area = flanged(diameter, diameter), np.pi * diameter**2 / 4
    return replace(
        square, corner_counts=np.array(0), outer_counts=np.array(0), area=np.array(area),
        inertia=np.eye(2) * area * diameter**2 / 16, web=np.full(2, area / diameter),
        face_ends=np.tile([0.0, -diameter / 2], (4, 2, 1)),
        bands=np.tile([0, _ENDLESS, np.pi * diameter, -2 * np.pi], (4, 1, 1)),
    )  # fmt: skip


# How far a flange reaches beyond the web towards -y and +y, and its thickness.
Flange = tuple[float, float, float]


@lru_cache(maxsize=4096)
def flanged(width: float, height: float, bottom: Flange = (0, 0, 0), top: Flange = (0, 0, 0)) -> Outlines:
    """A web with or without flanges, drawn from the middle of the web's underside."""
    sides = []
    for side, sign in enumerate((-1, 1)):
        lower = [(bottom[side], 0), (bottom[side], bottom[2]), (0, bottom[2])] if bottom[side] else [(0, 0)]
        upper = [(0, height - top[2]), (top[side], height - top[2]), (top[side], height)] if top[side] else []
        sides.append([(sign * (width / 2 + out), z) for out, z in (*lower, *(upper or [(0, height)]))])
    right, left = sides
    outline = _measured([np.array([right[0], *left, *right[:0:-1]], float)])
    ends = np.array([(right[0], left[0]), (left[-1], right[-1]), (right[0], right[-1]), (left[0], left[-1])], float)
    breadths = ends[3, :, 0] - ends[2, :, 0]
    return replace(
        _web_alone_sideways(outline, width), face_ends=ends - outline.centroid,
        to_face=np.append(outline.to_face[:2], width / 2 + outline.centroid[0] * np.array([1, -1])),
        spans=np.array([(height, height), (-height, -height), breadths, -breadths], float),
    )  # fmt: skip


@lru_cache(maxsize=4096)
def polygon(outside: Ring, holes: tuple[Ring, ...] = ()) -> Outlines:
    """Any simple polygon, drawn either way round. Raises ValueError if it is none."""
    import shapely

    shape = shapely.Polygon(outside, holes)
    if not shape.is_valid or shape.area < 1:
        reason = shapely.is_valid_reason(shape).lower().replace("valid geometry", "no area")
        raise ValueError(f"the outline is no simple polygon with its holes inside it ({reason}). Check its corners")
    shape = shapely.orient_polygons(shape.simplify(_SAME))
    outline = _measured([np.array(ring.coords[:-1]) for ring in (shape.exterior, *shape.interiors)])
    # A bare web at the extreme y would let a side count on too little concrete round its bars.
    bands = stacked([*outline.bands[:2], *np.tile([0, _ENDLESS, outline.depth[0], 0], (2, 1, 1))])
    return replace(outline, bands=bands, free=np.array(outline.area < (1 - _SAME) * outline.depth.prod()))


@lru_cache(maxsize=4096)
def box(width: float, height: float, walls: float, bottom: float, top: float) -> Outlines:
    """Drawn from the middle of its underside. Its web is both walls together."""
    outside, hole = (
        np.array([(-half, low), (half, low), (half, high), (-half, high)], float)
        for half, low, high in ((width / 2, 0, height), (width / 2 - walls, bottom, height - top))
    )
    return _measured([outside, hole[::-1]])


def face_points(points: Floats) -> Floats:
    """(face, end, 2) the points that are outermost in some direction within 45 degrees of each face's normal."""
    found = []
    for face, normal in enumerate(np.radians([-90, 90, 180, 0])):
        angles = normal + np.radians(np.linspace(-44.5, 44.5, 90))
        ends = points[np.unique((points @ [np.cos(angles), np.sin(angles)]).argmax(axis=0))]
        found.append(ends[np.argsort(ends[:, 1 - ACROSS[face]] * (-1 if face == 1 else 1))])
    return stacked([*found, np.zeros((2, 2))], repeat=True)[:4]


def _web_alone_sideways(outline: Outlines, width: float) -> Outlines:
    height = outline.depth[0]
    return replace(
        outline, depth=np.array([height, width]), web=np.array([outline.web[0], height]),
        bands=stacked([*outline.bands[:2], *np.tile([0, _ENDLESS, height, 0], (2, 1, 1))]),
        outstands=outline.outstands * (1, 1, 0, 0),
    )  # fmt: skip


def _measured(rings: list[Floats]) -> Outlines:
    """From the outside, anticlockwise, and the holes, clockwise. The integrals follow Green's theorem."""
    first = rings[0][:1]
    corners = np.concatenate([rings[0], *(part for hole in rings[1:] for part in (first, hole, hole[:1]))])
    following = np.roll(corners, -1, axis=0)
    cross = corners[:, 0] * following[:, 1] - following[:, 0] * corners[:, 1]
    centroid = np.round(cross @ (corners + following) / (3 * cross.sum()), 10) + 0.0
    corners, following = corners - centroid, following - centroid
    cross = corners[:, 0] * following[:, 1] - following[:, 0] * corners[:, 1]
    inertia = sum((cross * each.T) @ each for each in (corners, following, corners + following)) / 24
    inertia = inertia * (np.abs(inertia) > 1e-12 * np.trace(inertia))
    to_face = (corners[:, ACROSS] * OUTWARDS).max(axis=0)
    depth, ends = to_face[::2] + to_face[1::2], face_points(corners)
    profiles = [_profile(corners, face) for face in range(4)]
    bands, web, outstands, levels = zip(*profiles, strict=True)
    return Outlines(
        corners, np.array(len(corners)), np.array(len(rings[0])), np.array(False), np.array(cross.sum() / 2), centroid,
        np.asarray(inertia), depth, np.array(web[::2]), to_face, to_face, ends,
        np.repeat((-OUTWARDS * np.repeat(depth, 2))[:, None], ends.shape[1], axis=1), stacked(bands),
        np.array(outstands), OUTWARDS * (to_face - levels),
    )  # fmt: skip


def _widths_from(corners: Floats, face: int) -> tuple[Floats, Floats]:
    """The depths from a face at which the shape changes, and the (band, 2) widths at the ends of the bands between."""
    depth = -OUTWARDS[face] * corners[:, ACROSS[face]]
    depth, along = np.round(depth - depth.min(), 8), corners[:, 1 - ACROSS[face]]
    rise, run = np.roll(depth, -1) - depth, np.roll(along, -1) - along
    levels = np.unique(depth)
    ends = np.column_stack([levels[:-1], levels[1:]])[..., None]
    crosses = (depth < ends.mean(axis=1)) != (depth + rise < ends.mean(axis=1))
    places = along + (ends - depth) * run / np.where(rise == 0, 1, rise)
    return levels, np.abs((places * (crosses * np.sign(rise))[:, None]).sum(axis=2))


def _profile(corners: Floats, face: int) -> tuple[Floats, float, float, float]:
    """From one face: the bands, the web's width, the area of the outstands, and their depth."""
    levels, widths = _widths_from(corners, face)
    lengths = np.diff(levels)
    # A shape that comes to a point has its web at least a twentieth of its depth from there.
    inner = np.clip(np.column_stack([levels[:-1], levels[1:]]), 0.05 * levels[-1], 0.95 * levels[-1])
    slopes = (widths[:, 1] - widths[:, 0]) / lengths
    within = widths[:, :1] + slopes[:, None] * (inner - levels[:-1, None])
    least = np.where(inner[:, 1] > inner[:, 0], within.min(axis=1), np.inf)
    narrowest = np.flatnonzero(least <= least.min() + _SAME)
    web, last = float(least.min()), int(narrowest[0])
    bands = np.column_stack([levels[:-1], lengths, widths[:, 0], slopes])[: last + 1]
    # Outstands on either side of the narrowest place belong to the nearer face.
    sloping = np.abs(slopes[last]) > _SAME
    neck = inner[last, within[last].argmin()] if sloping else (levels[last] + levels[narrowest[-1] + 1]) / 2
    reach = np.clip(neck - levels[:-1], 0, lengths)
    spots = reach[:, None] * (0.5 + np.array([-0.5, 0.5]) / np.sqrt(3))
    areas = np.maximum(widths[:, :1] + slopes[:, None] * spots - web - _SAME * 1e-3, 0) * reach[:, None] / 2
    if sloping:
        bands = np.column_stack([levels[:-1], lengths, widths[:, 0], slopes])
    else:
        bands[-1, 1] = _ENDLESS
    return bands, web, float(areas.sum()), float((areas * (levels[:-1, None] + spots)).sum() / max(areas.sum(), _SAME))

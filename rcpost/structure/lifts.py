"""Walls as they are cast: in lifts, from one floor to the next."""

from typing import NamedTuple

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.model.arrays import Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.structure.slabs import components

# Degrees from the horizontal up to which a shell is a floor that ends a lift.
_LEVEL = 1.0
# The length of a lift is the longest of its cuts at these shares of its height, so that openings do not shorten it.
_CUTS = (0.001, 0.13, 0.27, 0.41, 0.59, 0.73, 0.87, 0.999)


class Lifts(NamedTuple):
    """Per wall element, in the mesh's unit: the size of its lift, and how far its foot and top lie above the base."""

    length: Floats
    height: Floats
    foot: Floats
    top: Floats


def find_lifts(elements: Elements, walls: Ints, place: str) -> Lifts:
    """`walls` are shells. Those that share nodes are one wall, round corners too."""
    mesh = elements.mesh_for(place)
    corners, heights = mesh.corner_nodes(walls), mesh.points @ elements.up
    wall_of = components(len(heights), corners.ravel(), np.repeat(corners[:, 0], 4))
    floors = np.flatnonzero((elements.kinds == Kind.SHELL) & (elements.slopes(place) <= _LEVEL))
    joints = np.intersect1d(corners, mesh.corner_nodes(floors))

    # One sorted axis holds the levels of all the walls, each in a stretch of its own.
    keys = wall_of * (2 * np.ptp(heights) + 1) + heights - heights.min()
    storey = np.searchsorted(np.sort(keys[joints]), keys[corners].mean(axis=1))
    lift = np.unique(wall_of[corners[:, 0]] * (len(joints) + 1) + storey, return_inverse=True)[1]
    foot, top = heights[corners].min(axis=1), heights[corners].max(axis=1)
    base, crest = np.full(lift.max() + 1, np.inf), np.full(lift.max() + 1, -np.inf)
    np.minimum.at(base, lift, foot)
    np.maximum.at(crest, lift, top)
    cuts = [_cut(mesh.points[corners], heights[corners], (base + share * (crest - base))[lift]) for share in _CUTS]
    length = np.max([np.bincount(lift, cut) for cut in cuts], axis=0)
    return Lifts(length[lift], (crest - base)[lift], foot - base[lift], top - base[lift])


def _cut(points: Floats, heights: Floats, level: Floats) -> Floats:
    """The length of each element's cut at its `level`, from its (element, corner) points and their heights."""
    above = heights - level[:, None]
    following = np.roll(above, -1, axis=1)
    sense = (above < 0).astype(int) - (following < 0)
    share = np.divide(above, above - following, out=np.zeros_like(above), where=sense != 0)
    crossings = points + share[..., None] * (np.roll(points, -1, axis=1) - points)
    return np.asarray(np.linalg.norm((sense[..., None] * crossings).sum(axis=1), axis=1))

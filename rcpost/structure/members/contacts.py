"""What touches each run, and where."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.model.axes import dot, is_wall, unit
from rcpost.structure.members.runs import Runs
from rcpost.structure.members.solids import PARALLEL, Plates, Sticks, near_pairs, sticks_touch, touching_plates

# What may hold a member. Where several do, the last counts. A "support" is one that the mesh does not show.
HOLDERS = ("free", "support", "beam", "slab", "wall", "column")
FREE, SUPPORT, BEAM, SLAB, WALL, COLUMN = range(len(HOLDERS))


@dataclass(frozen=True, eq=False)
class Contacts(Columns):
    """Attributes:
    stick: The one that is touched.
    holder: Index into `HOLDERS`.
    other: The stick or plate that touches it; -1 for none.
    middles, faces: (contact, 2) along the run: from and to where the axes meet, and the concrete does.
    direction: (contact, 3) the only one in which it can hold a column; 0 for all.
    """

    stick: Ints
    holder: Ints
    other: Ints
    middles: Floats
    faces: Floats
    direction: Floats

    @classmethod
    def at_points(cls, sticks: Ints, holder: Ints | int, places: Floats) -> "Contacts":
        count, both = len(sticks), np.column_stack([places, places])
        return cls(sticks, np.full(count, holder, int), np.full(count, -1), both, both, np.zeros((count, 3)))


def with_frames(sticks: Sticks, runs: Runs, upright: Bools) -> Contacts:
    balls = sticks.balls()
    one, other = near_pairs(balls, balls)
    crossing = (runs.run[one] != runs.run[other]) & (dot(sticks.x[one], sticks.x[other]) ** 2 < 1 - PARALLEL**2)
    one, other = one[crossing], other[crossing]
    touch, along, along_other = sticks_touch(sticks[one], sticks[other])
    one, other, along, along_other = one[touch], other[touch], along[touch], along_other[touch]
    own, theirs = sticks[one], sticks[other]
    # Of the elements of one run that touch another, the nearest pair tells where the two meet.
    way = theirs.at(along_other) - own.at(along)
    pair = runs.run[one].astype(np.int64) * len(sticks) + other
    order = np.lexsort((dot(way, way), pair))
    nearest = order[np.diff(pair[order], prepend=-1) > 0]
    level = runs.along(one, along + dot(way, own.x))[:, None] + np.zeros(2)
    faces = level + theirs.reach(own.x)[:, None] * (-1, 1)
    direction = unit(theirs.x - dot(theirs.x, own.x)[:, None] * own.x)
    return Contacts(one, np.where(upright[other], COLUMN, BEAM), other, level, faces, direction)[nearest]


def along_slabs(sticks: Sticks, upright: Bools, plates: Plates, up: Floats) -> Bools:
    """(stick,) beams whose middle touches a slab."""
    beams, found = np.flatnonzero(~upright), np.zeros(len(sticks), bool)
    own = sticks[beams]
    middles = replace(own, start=own.at(0.45 * own.length), length=0.1 * own.length)
    found[beams[touching_plates(middles, plates[~is_wall(plates.normal, up)])[0]]] = True
    return found


def with_shells(sticks: Sticks, runs: Runs, upright: Bools, plates: Plates, up: Floats) -> Contacts:
    """Slabs and walls at columns, and walls at beams. A slab does not carry the beam along it."""
    walls, found = is_wall(plates.normal, up), []
    for some, others in (
        (np.flatnonzero(upright), np.arange(len(plates))),
        (np.flatnonzero(~upright), np.flatnonzero(walls)),
    ):
        stick, plate, middles, faces = touching_plates(sticks[some], plates[others])
        stick, plate = some[stick], others[plate]
        direction = np.nan_to_num(unit(np.cross(plates.normal[plate], up))) * walls[plate, None]
        middles, faces = (np.sort(runs.along(stick, each), axis=1) for each in (middles, faces))
        found.append(Contacts(stick, np.where(walls[plate], WALL, SLAB), plate, middles, faces, direction))
    return Contacts.followed_by(*found)

"""The width of slab that acts with a rib. Sizes are in mm; a side is that towards -y, or +y.

The rule is that of EN 1992-1-1:2004, 5.3.2.1. It is one of geometry alone, and serves under every code.
"""

import numpy as np

from rcpost.model.arrays import Floats, Ints, ranges
from rcpost.model.axes import dot
from rcpost.structure.members import HOLDERS, Members
from rcpost.structure.members.solids import GAP, Balls, near_pairs
from rcpost.structure.ribs.webs import Overlaps, Webs

# Of a span: from a continuous support to the point of zero moment, Figure 5.2.
_TO_ZERO = 0.15
# The cosine within which two ribs share the slab between them: 45 degrees.
_ALONGSIDE = 0.71
_SIDES = np.array([-1.0, 1.0])
# Keeps the values of different beams apart in one sorted array.
_PITCH = 1e7


def effective_outstands(available: Floats, l0: Floats) -> Floats:
    """b_eff,i of (5.7a) and (5.7b), from (beam, side) b_i."""
    return np.minimum(np.minimum(0.2 * available + 0.1 * l0[:, None], 0.2 * l0[:, None]), available)


def shared_outstands(available: Floats, total: Floats) -> Floats:
    """(beam, side) half of a `total` each, and more on one side where the other has less room."""
    return np.minimum(available, np.maximum(total[:, None] / 2, total[:, None] - available[:, ::-1]))


def zero_moment_distances(members: Members, elements: Ints) -> tuple[Floats, Floats]:
    """l_0 at each beam element and in its span, by Figure 5.2. An end in a column or wall counts as continuous."""
    spans, order = members.spans, np.lexsort((members.spans.ends[:, 0], members.spans.run))
    free = spans.holders == HOLDERS.index("free")
    cantilever = free.any(axis=1)
    # What each span adds to l_0 over a support, and what its neighbours at each end do.
    own, beside = spans.length * np.where(cantilever, 1, _TO_ZERO), np.zeros((len(spans), 2))
    joined = spans.run[order[1:]] == spans.run[order[:-1]]
    beside[order[1:], 0], beside[order[:-1], 1] = own[order[:-1]] * joined, own[order[1:]] * joined
    held = (beside > 0) | np.isin(spans.holders, (HOLDERS.index("wall"), HOLDERS.index("column")))
    in_span = np.where(cantilever, own + beside.max(axis=1), spans.length - own * held.sum(axis=1))
    member, places = members.member_of[elements], np.sort(members.positions[elements], axis=1)
    reach, length = own[member, None], np.diff(places)
    within = reach - np.column_stack([places[:, 0], spans.length[member] - places[:, 1]])
    at_support = held[member] & (within > np.minimum(reach, length) / 2)
    l0 = np.where(at_support, reach + beside[member], np.inf).min(axis=1)
    return np.minimum(l0, in_span[member]), in_span[member]


def tiles(webs: Webs, reach: Floats, whole_length: bool) -> Balls:
    """Balls that cover the slab for (beam, side) `reach` from the axis: beside each beam, or beside its middle."""
    sticks, width = webs.sticks, reach.sum(axis=1)
    side = np.clip(sticks.length, 500, 1000) if whole_length else np.full(len(webs), 1000.0)
    rows = np.ceil(sticks.length / side).astype(int) if whole_length else np.ones(len(webs), int)
    columns = np.ceil(width / side).astype(int)
    beam = np.repeat(np.arange(len(webs)), rows * columns)
    row, column = np.divmod(ranges(0 * rows, rows * columns), columns[beam])
    along, across = sticks.length / rows, width / columns
    centres = sticks.start[beam] + ((row + 0.5) * along[beam])[:, None] * sticks.x[beam]
    centres += ((column + 0.5) * across[beam] - reach[beam, 0])[:, None] * webs.y[beam]
    return (
        beam,
        centres + (webs.level[:, None] * sticks.z)[beam],
        (np.hypot(along * whole_length, across) / 2 + GAP)[beam],
    )


def to_next_rib(webs: Webs, run_of: Ints, farthest: Floats) -> Floats:
    """(beam, side) half the clear way to the next rib of the same slab, from the beam's middle; at most `farthest`."""
    sticks = webs.sticks
    beam, other = near_pairs(
        tiles(webs, np.repeat((2 * farthest + webs.width)[:, None], 2, axis=1), False), sticks.balls()
    )
    cosine, run = dot(sticks.x[beam], sticks.x[other]), run_of[sticks.elements]
    kept = (np.abs(cosine) > _ALONGSIDE) & (run[beam] != run[other])
    beam, other, cosine = beam[kept], other[kept], cosine[kept]
    in_slab = sticks.start + webs.level[:, None] * sticks.z
    way = in_slab[other] - in_slab[beam]
    along = (sticks.length[beam] / 2 - dot(way, sticks.x[beam])) / cosine
    way += along[:, None] * sticks.x[other]
    across = dot(way, webs.y[beam])
    meets = (along > -1) & (along < sticks.length[other] + 1)
    meets &= np.abs(dot(way, sticks.z[beam])) < webs.thickness[beam] / 2 + 0.1 * np.abs(across)
    clear = np.maximum(np.abs(across) - (webs.width[beam] + webs.width[other]) / 2, 0)
    halves = np.repeat(farthest[:, None], 2, axis=1)
    np.minimum.at(halves, (beam[meets], (across[meets] > 0).astype(int)), clear[meets] / 2)
    return halves


def to_edge(webs: Webs, pairs: Overlaps) -> Floats:
    """(beam, side) from the web to the first edge of the slab, opening or joint, on a cut through the beam's middle."""
    along, across = pairs.corners.T
    along = along - webs.sticks.length[pairs.beam] * 0.5001
    run, rise = np.roll(along, -1, axis=0) - along, np.roll(across, -1, axis=0) - across
    crosses = (along < 0) != (along + run < 0)
    places = across - along * rise / np.where(crosses, run, 1)
    cut, found = crosses.any(axis=0), []
    # The web's own width comes first, so that a slab which starts at its face is reached.
    beam = np.append(np.arange(len(webs)), pairs.beam[cut])
    for sign in _SIDES:
        near = np.append(np.full(len(webs), -_PITCH / 2), np.where(crosses, sign * places, np.inf).min(axis=0)[cut] - 1)
        far = np.append(webs.width / 2 + 1, np.where(crosses, sign * places, -np.inf).max(axis=0)[cut])
        order = np.lexsort((near, beam))
        reached = np.maximum.accumulate((beam * _PITCH + far)[order])
        last = np.append((beam * _PITCH + near)[order][1:], np.inf) > reached
        edge = np.full(len(webs), np.inf)
        np.minimum.at(edge, beam[order][last], (reached - beam[order] * _PITCH)[last])
        found.append(edge - webs.width / 2)
    return np.column_stack(found)

"""Runs: frame elements that follow one another in a line or a gentle curve, through any supports."""

from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.model.axes import dot
from rcpost.structure.members.solids import GAP, Sticks, near_pairs, norm
from rcpost.structure.slabs import components

# The cosine of the sharpest kink within a run: 25 degrees.
_IN_LINE = 0.9


@dataclass(frozen=True, eq=False)
class Runs(Columns):
    """Per stick.

    Attributes:
        run: From 0.
        origin: How far along the run the stick's start lies, mm. A column's run goes upwards.
        sense: 1 if its x looks along the run, else -1.
    """

    run: Ints
    origin: Floats
    sense: Floats

    def along(self, sticks: Ints, distance: Floats) -> Floats:
        """Places on the run, from (stick, ...) distances along those sticks."""
        return (self.origin[sticks] + self.sense[sticks] * distance.T).T


def follow(successor: Ints, amounts: Floats) -> tuple[Ints, Floats]:
    """Where each path ends, which is at an entry that succeeds itself, and the sum of `amounts` before that.

    The stride doubles at each step. A closed path ends anywhere.
    """
    total = (amounts.T * (successor != np.arange(len(successor)))).T
    for _ in range(len(successor).bit_length()):
        if np.array_equal(further := successor[successor], successor):
            break
        total, successor = total + total[successor], further
    return successor, total


def find_runs(sticks: Sticks, upright: Bools, up: Floats) -> Runs:
    ends, count = np.stack([sticks.start, sticks.at(sticks.length)], axis=1).reshape(-1, 3), 2 * len(sticks)
    partner, gap = _partners(sticks, upright, ends)
    _open_rings(partner)
    # A walk enters a stick at one end, leaves it at the other, and enters the partner of that.
    entry = np.arange(count)
    length, onward = np.repeat(sticks.length, 2), partner[entry ^ 1]
    last, ahead = follow(np.where(onward < 0, entry, onward), length + gap[entry ^ 1])
    exits, ahead = (last ^ 1).reshape(-1, 2), (ahead + length[last]).reshape(-1, 2)
    rise = (ends[exits[:, 0]] - ends[exits[:, 1]]) @ up
    forwards = np.where(upright, rise > 0, exits[:, 0] > exits[:, 1])
    origin = np.where(forwards, ahead[:, 1] - sticks.length, ahead[:, 0])
    return Runs(np.unique(exits.min(axis=1), return_inverse=True)[1], origin, np.where(forwards, 1.0, -1.0))


def _partners(sticks: Sticks, upright: Bools, ends: Floats) -> tuple[Ints, Floats]:
    """The end that each end goes on into, or -1; and the gap between them along the run."""
    count, size = len(ends), np.repeat(sticks.halves.max(axis=1), 2) + GAP
    outward = np.stack([-sticks.x, sticks.x], axis=1).reshape(-1, 3)
    balls = np.arange(count), ends, 1.5 * size
    one, other = near_pairs(balls, balls)
    facing = (dot(outward[one], outward[other]) < -_IN_LINE) & (upright[one // 2] == upright[other // 2])
    facing &= (one // 2 != other // 2) & (sticks.checked[one // 2] == sticks.checked[other // 2])
    one, other = one[facing], other[facing]
    way = ends[other] - ends[one]
    gap = dot(way, outward[one] - outward[other]) / 2
    aside = way - gap[:, None] * outward[one]
    across = aside / np.maximum(norm(aside), 1e-9)[:, None]
    overlap = norm(aside) < sticks[one // 2].reach(across) + sticks[other // 2].reach(across) + 1e-3
    overlap &= gap > -np.minimum(sticks.length[one // 2], sticks.length[other // 2]) / 2
    order = np.flatnonzero(overlap)[np.argsort(-(norm(way) + GAP * dot(outward[one], outward[other]))[overlap])]
    partner, gaps = np.full(count, -1), np.zeros(count)
    partner[one[order]], gaps[one[order]] = other[order], gap[order]
    mutual = (partner >= 0) & (partner[partner] == np.arange(count))
    return np.where(mutual, partner, -1), gaps * mutual


def _open_rings(partner: Ints) -> None:
    joined, count = np.flatnonzero(partner >= 0), len(partner) // 2
    run = components(count, joined // 2, partner[joined] // 2)
    closed = np.bincount(np.repeat(run, 2), partner < 0) == 0
    cuts = 2 * np.unique(run, return_index=True)[1][closed]
    partner[partner[cuts]] = -1
    partner[cuts] = -1

"""The joints of a job as arrays, in N and mm and in the plan axes of `slabs`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rcpost.model.arrays import Bools, Columns, Floats, Ints, Texts
from rcpost.structure.slabs import dot2, heading, least_of_each

# An area in plan is the hull of this many discs, each an offset x and y, and a radius.
DISCS = 16
# Stands in for the side of a support whose size the model does not give.
ASSUMED_SIZE = 200.0


class Beams(NamedTuple):
    """Beams that stand out of the slab and frame into joints.

    Attributes:
        start, direction: (beam, 2) its end, from the joint's centre; and the unit vector away from there.
        force: (beam,) what it brings to the joint under gravity, upward.
    """

    joint: Ints
    start: Floats
    direction: Floats
    width: Floats
    force: Floats


@dataclass(eq=False)
class Joints(Columns):
    """The places where a slab is held or loaded over a small area.

    Attributes:
        kinds: "column", "pier", "wall", "point" or "listed".
        centres: (joint, 3) in the slab's mid-plane; NaN if not known.
        discs, angle: (joint, `DISCS`, 3) the loaded area, and the direction of its first side.
        arms: (joint, 2) the directions in which walls leave it, the second clockwise from the first; else NaN.
        slab, below, above: The slab element at the centre, and an element of what holds it; -1 for none.
        loads: (joint, case, 3) the force that pushes the slab up, and that force times its offset in plan.
        soil: (joint, case) the net upward pressure round a joint that presses on a foundation, if soil holds that up.
            NaN at other joints.
        soil_shown: The share of it that the forces bear out; NaN where the mesh is too coarse to tell soil from piles.
        has_moments, at_ends: Those offsets are known; and exactly, from the columns' very ends and with no beam there.
        problems, waived: Why a joint cannot be checked, and why it need not be; or "".
    """

    names: Texts
    kinds: Texts
    centres: Floats
    discs: Floats
    angle: Floats
    arms: Floats
    slab: Ints
    below: Ints
    above: Ints
    loads: Floats
    soil: Floats
    soil_shown: Floats
    has_moments: Bools
    at_ends: Bools
    problems: np.ndarray
    waived: np.ndarray

    @classmethod
    def blank(cls, count: int, cases: int, kind: str) -> "Joints":
        slab, below, above = np.full((3, count), -1)
        return cls(
            np.full(count, ""), np.full(count, kind, "U6"), np.full((count, 3), np.nan), np.zeros((count, DISCS, 3)),
            np.zeros(count), np.full((count, 2), np.nan), slab, below, above, np.zeros((count, cases, 3)),
            np.full((count, cases), np.nan), np.zeros(count), np.zeros(count, bool), np.zeros(count, bool),
            np.full(count, "", object), np.full(count, "", object),
        )  # fmt: skip

    def report(self, where: Bools | Ints, problem: str) -> None:
        """The first problem of a joint is kept."""
        self.problems[where] = np.where(self.problems[where] == "", problem, self.problems[where])

    @property
    def radii(self) -> Floats:
        return radii_of(self.discs)


def radii_of(discs: Floats) -> Floats:
    """From the centre to the furthest point of each area."""
    return (np.hypot(discs[..., 0], discs[..., 1]) + discs[..., 2]).max(axis=-1)


def extent(discs: Floats, angles: Floats) -> Floats:
    """How far each (area, disc, 3) reaches in its (area, ...) directions."""
    flat = angles.reshape(len(discs), int(np.prod(angles.shape[1:])))
    ways = np.stack([np.cos(flat), np.sin(flat), np.ones(flat.shape)], axis=1)
    return np.asarray((discs @ ways).max(axis=1).reshape(angles.shape))


def beyond(discs: Floats, angle: Floats, points: Floats) -> Floats:
    """The distance of a point from each area, negative within it. The area's sides are square to `angle`."""
    arms = points[:, None] - discs[..., :2]
    nearest = arms[np.arange(len(arms)), (np.hypot(arms[..., 0], arms[..., 1]) - discs[..., 2]).argmin(axis=1)]
    angles = np.column_stack([angle[:, None] + np.arange(8) * np.pi / 4, np.arctan2(nearest[:, 1], nearest[:, 0])])
    return (dot2(points[:, None], heading(angles)) - extent(discs, angles)).max(axis=1)


def hulls(group: Ints, discs: Floats, angle: Floats) -> Floats:
    """(group, `DISCS`, 3) the outermost of each group's (disc, 3). Every group has one at least."""
    found = np.zeros((len(angle), DISCS, 3))
    for k in range(DISCS):
        outward = heading(angle + (k + 0.5) * 2 * np.pi / DISCS)[group]
        found[:, k] = discs[least_of_each(group, -dot2(discs, outward) - discs[:, 2])]
    return found


def rectangles(sizes: Floats, angle: Floats, round: Bools | bool = False) -> Floats:
    """Areas with (area, 2) sizes along and across `angle`; or circles of that diameter."""
    signs = np.repeat([(1, 1), (-1, 1), (-1, -1), (1, -1)], DISCS // 4, axis=0)
    half = sizes / 2 * np.logical_not(round)[..., None]
    along, across = heading(angle) * half[:, :1], heading(angle + np.pi / 2) * half[:, 1:]
    corners = signs[:, :1] * along[:, None] + signs[:, 1:] * across[:, None]
    return np.dstack([corners, np.repeat((sizes[:, :1] / 2 - half[:, :1]), DISCS, axis=1)])

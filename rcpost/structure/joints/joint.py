"""The joints of a job as arrays, in N and mm."""

from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints, Texts


class Beams(NamedTuple):
    """Beams deeper than the slab that frame into joints: the joint, the unit vector away from it, and the width."""

    joint: Ints
    direction: Floats
    width: Floats


@dataclass(eq=False)
class Joints:
    """Attributes:
    centres, axes: (joint, 3) in the slab's mid-plane, NaN if not known; and (joint, 3, 3) u, v and the upward normal.
    sizes: (joint, 2) of the column along u and v.
    slab, below, above: The slab element at the centre, and the columns; -1 for none.
    loads: (joint, case, 3) the force that pushes the slab up, and that force times its offset along u and v.
    has_moments, at_ends: Those offsets are known; and exactly, from the columns' very ends and with no beam there.
    beside: The slab only touches the column, and does not reach its axis.
    problems: Why a joint cannot be checked, or "".
    """

    names: Texts
    centres: Floats
    axes: Floats
    sizes: Floats
    round: Bools
    slab: Ints
    below: Ints
    above: Ints
    loads: Floats
    has_moments: Bools
    at_ends: Bools
    problems: np.ndarray
    listed: Bools
    beside: Bools
    beams: Beams = field(default_factory=lambda: Beams(np.zeros(0, int), np.zeros((0, 3)), np.zeros(0)))

    def __len__(self) -> int:
        return len(self.names)

    @classmethod
    def blank(cls, count: int, cases: int) -> "Joints":
        slab, below, above = np.full((3, count), -1)
        round, has_moments, listed, beside = np.zeros((4, count), bool)
        return cls(
            np.full(count, ""), np.full((count, 3), np.nan), np.tile(np.eye(3), (count, 1, 1)), np.zeros((count, 2)),
            round, slab, below, above, np.zeros((count, cases, 3)), has_moments, np.ones(count, bool),
            np.full(count, "", object), listed, beside,
        )  # fmt: skip

    def followed_by(self, other: "Joints") -> "Joints":
        """The other's beams are left out."""
        names = [each.name for each in fields(self) if each.name != "beams"]
        joined = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in names}
        return Joints(**joined, beams=self.beams)

    def report(self, where: Bools | Ints, problem: str) -> None:
        """The first problem of a joint is kept."""
        self.problems[where] = np.where(self.problems[where] == "", problem, self.problems[where])

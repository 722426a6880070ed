"""What the punching rules of all editions share: 2004 6.4 and 2023 8.4. N, mm, MPa."""

from abc import abstractmethod
from typing import NamedTuple, Protocol

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.notes import Topic

# In multiples of d: the band beside a column whose bars count; how near an opening matters; and the zone in which
# punching takes the place of shear.
BAND, OPENINGS, ZONE = 3.0, 6.0, 2.0
# In multiples of d: the first ring of punching steel, and the largest radial spacing.
FIRST_RING, RADIAL_SPACING = 0.5, 0.75
# 2023 Table 8.3.
BETA_WALL_END, BETA_WALL_CORNER = 1.4, 1.2


class Outline(Protocol):
    """Columns in plan, and the perimeters round them."""

    @property
    def open(self) -> Bools:
        """(state, 4) the sides towards a free edge."""

    @property
    def radius(self) -> Floats:
        """Of a round column, else 0."""

    @property
    def straights(self) -> Floats:
        """(state, 4) the length of the straight part along each side."""

    @property
    def angle(self) -> Floats:
        """That of all arcs together."""

    def length(self, distance: Floats) -> Floats:
        """Of the perimeter at this distance from the faces."""

    def widths(self, distance: Floats) -> Floats:
        """(state, 2) of that perimeter along u and v."""


class Steel(NamedTuple):
    """(joint,) the punching steel; `legs` is 0 where there is none."""

    diameter: Floats
    legs: Floats
    spacing: Floats
    rings: Floats
    studs: Floats

    @property
    def ring_area(self) -> Floats:
        return self.legs * np.pi * self.diameter**2 / 4


class Figures(NamedTuple):
    """The main values of a check, in N and mm. `face` is 1 if the top bars count."""

    face: Ints
    d: Floats
    rho: Floats
    perimeter: Floats
    force: Floats
    beta: Floats
    stress: Floats
    concrete_resistance: Floats
    utilisation: Floats


class LoadedJoints(NamedTuple):
    """An entry for each joint in each state.

    Attributes:
        position: Interior, edge, corner, wall end or wall corner, from 0.
        swapped: Axis 1, which is square to a single free edge, is v and not u.
        c: (2, state) the column's sides along axes 1 and 2.
        offsets, centroid: (state, 2) M/V, and the centre of the perimeter, along u and v.
        share: Of the perimeter, what openings and beams leave.
        listed, has_moments, at_ends: Listed by hand; with moments known; and known at the columns' ends.
        bent: The state has a moment.
        beta: As stated, or NaN.
        tension: The slab's mean in-plane stress, if it is tension.
        outermost_ring: From the column to the last ring of steel.
    """

    outlines: Outline
    position: Ints
    free_edges: Ints
    swapped: Bools
    c: Floats
    force: Floats
    offsets: Floats
    centroid: Floats
    share: Floats
    listed: Bools
    has_moments: Bools
    at_ends: Bools
    bent: Bools
    beta: Floats
    face: Ints
    d: Floats
    rho: Floats
    cover: Floats
    fck: Floats
    fyd: Floats
    d_dg: Floats
    a_p: Floats
    tension: Floats
    steel: Steel
    outermost_ring: Floats


def in_order(pairs: Floats, swapped: Bools) -> Floats:
    """(2, state) from values along u and v to those along axes 1 and 2."""
    return np.where(swapped, pairs.T[::-1], pairs.T)


class PunchingRules(Rules):
    #: In multiples of d: from the column to the control perimeter; and the most outer perimeter that one leg serves.
    control: float
    per_leg: float
    depth_clause: str
    ratio_clause: str
    spacing_clause: str

    @abstractmethod
    def check(self, joints: LoadedJoints, note: Topic) -> Figures:
        """With and without punching steel."""

    def simplified_beta(self, position: Ints) -> Floats:
        given = self.parameters
        return np.array([given.beta_interior, given.beta_edge, given.beta_corner, BETA_WALL_END, BETA_WALL_CORNER])[
            position
        ]

    def _eccentricities(self, joints: LoadedJoints, offsets: Floats, meaning: str, note: Topic) -> Floats:
        both = in_order(offsets, joints.swapped)
        if joints.has_moments.any():
            for axis in range(2):
                note(f"e_{axis + 1}", np.where(joints.has_moments, both[axis], np.nan), "mm", "", meaning)
        return both

    def _beta(self, joints: LoadedJoints, from_moments: Floats, clause: str, formula: str, note: Topic) -> Floats:
        refined = joints.has_moments & (joints.position < 3) & (self.parameters.punching_beta == "moments")
        simplified, stated = self.simplified_beta(joints.position), ~np.isnan(joints.beta)
        # A moment that is only roughly known can raise beta but not lower it.
        refined &= joints.at_ends | (joints.bent & (from_moments > simplified))
        beta = np.where(stated, joints.beta, np.where(refined, from_moments, simplified))
        meaning = "as stated" if stated.all() else formula if refined.any() else "simplified, by position"
        note("β", beta, "", clause, meaning)
        return beta

    def _with_steel(
        self, joints: LoadedJoints, without: Floats, inside: Floats, outside: Floats, note: Topic
    ) -> Floats:
        spacing = joints.steel.spacing / (RADIAL_SPACING * joints.d)
        with_steel = np.maximum(np.maximum(inside, outside), spacing * (spacing > 1))
        note("u_inside", inside, "", "", "stress over the lesser resistance with steel")
        note("u_outside", outside, "", "", "the outer perimeter needed over the one provided")
        note("s_r/(0.75 d)", spacing, "", self.spacing_clause, "counts only above 1")
        return np.where(joints.steel.legs > 0, np.minimum(without, with_steel), without)

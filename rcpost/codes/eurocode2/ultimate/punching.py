"""What the punching rules of all editions share: 2004 6.4 and 2023 8.4. N, mm, MPa."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.notes import Topic

# In multiples of d: the band beside a column whose bars count; how near an opening matters;
# and the zone whose least depth counts.
BAND, OPENINGS, ZONE = 3.0, 6.0, 2.0
# Our choices, in multiples of d: how far punching takes the place of shear; and how near the edges of a pad or strip
# must be for its shear to be checked right across it, from d on.
PUNCHED, PAD = 3.0, 4.0
# Likewise: how far from a support the slab's own links are looked for.
GRID = 6.0
# In multiples of d: the first ring of punching steel, and the largest radial spacing.
FIRST_RING, RADIAL_SPACING = 0.5, 0.75
# In multiples of d: the legs of a ring within the first of the column may be the second apart. 2004 9.4.3(1).
INNER_RINGS, LEG_SPACING = 2.0, 1.5
# A slab with punching steel is at least this thick, mm. 2004 9.3.2(1), 2023 12.4.2(2).
LEAST_THICKNESS = 200.0
# In multiples of d: how much of a wall belongs to the loaded area of its end or corner.
WALL_LENGTH = 1.5
# 2023 8.4.2(8): a load within so many d of the perimeter, and above this share of V_Ed, makes the shear uneven. The
# shear may be averaged over `AVERAGE` d to each side of its peak.
NEAR_LOAD, AVERAGE = (3.0, 0.2), 2.0


class Outline(NamedTuple):
    """Loaded areas with their perimeters. Axes 1 and 2 point towards free edges, where there are any.

    Attributes:
        sides, legs, arcs: At the area's face: (state, side) its straight sides, (state, 2) the legs that run out to
            free edges, and its curves together.
        sweep: The angle of all arcs of the perimeter.
        along_legs, sizes: (state, 2) the area's size along each leg, and along the axes.
        widths, centroid, arms: (state, 2) of the perimeter; `arms` is W/u, the mean distance from its centroid.
        enclosed: The plan area within it.
        share: Of the perimeter, what edges, openings and beams leave.
    """

    sides: Floats
    legs: Floats
    arcs: Floats
    sweep: Floats
    along_legs: Floats
    sizes: Floats
    widths: Floats
    centroid: Floats
    arms: Floats
    enclosed: Floats
    share: Floats
    round: Bools
    free_edges: Ints

    def length(self, distance: Floats) -> Floats:
        """Of a whole perimeter at this distance from the faces."""
        return self.sides.sum(axis=1) + self.legs.sum(axis=1) + self.arcs + self.sweep * distance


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
    distance: Floats
    perimeter: Floats
    force: Floats
    beta: Floats
    stress: Floats
    concrete_resistance: Floats
    utilisation: Floats


class LoadedJoints(NamedTuple):
    """An entry for each perimeter in each state.

    Attributes:
        distance: From the loaded area to the perimeter.
        position: Interior, edge, corner, wall end or wall corner, from 0.
        single, supports: The area is that of one joint; and how many stiff supports it holds, infinite for a drop.
        moments: (state, 2) the force times its offset along axes 1 and 2.
        soil, nearby: The pressure that relieves it; and the shear per unit length that loads close by add.
        listed, has_moments, at_ends: Listed by hand; with moments known; and known at the columns' ends.
        bent: The state has a moment.
        beta: As stated, or NaN.
        tension: The slab's mean in-plane stress, if it is tension.
        outermost_ring: From the loaded area to the last ring of steel.
        on_grid: The steel is the slab's grid of links, and its `legs` are those of the first ring.
    """

    outline: Outline
    distance: Floats
    position: Ints
    single: Bools
    supports: Floats
    force: Floats
    moments: Floats
    soil: Floats
    nearby: Floats
    listed: Bools
    has_moments: Bools
    at_ends: Bools
    bent: Bools
    beta: Floats
    face: Ints
    d: Floats
    rho: Floats
    thickness: Floats
    cover: Floats
    fck: Floats
    fyd: Floats
    d_dg: Floats
    a_p: Floats
    tension: Floats
    steel: Steel
    outermost_ring: Floats
    on_grid: Bools

    def legs_at(self, distance: Floats) -> Floats:
        """In the ring at this distance from the loaded area."""
        return np.where(self.on_grid, self.outline.length(distance) / self.steel.spacing, self.steel.legs)

    def relieved(self, distance: Floats) -> Floats:
        """The force less the soil's within this distance of the loaded area. A trace is left to divide by."""
        outline, further = self.outline, distance - self.distance
        area = outline.enclosed + further * outline.length(self.distance + further / 2)
        return np.maximum(self.force - self.soil * outline.share * area, 1e-6 * self.force)


class PunchingRules(Rules):
    #: In multiples of d: from the column to the control perimeter; and the most outer perimeter that one leg serves.
    control: float
    per_leg: float
    #: Likewise, the nearer perimeters that are tried on soil and next to a load.
    closer: tuple[float, ...] = ()
    depth_clause: str
    ratio_clause: str
    spacing_clause: str

    @abstractmethod
    def check(self, joints: LoadedJoints, note: Topic) -> Figures:
        """With and without punching steel."""

    def simplified_beta(self, position: Ints) -> Floats:
        given = self.parameters
        at_walls = given.beta_wall_end, given.beta_wall_corner
        return np.array([given.beta_interior, given.beta_edge, given.beta_corner, *at_walls])[position]

    def _force(self, joints: LoadedJoints, distance: Floats, clause: str, note: Topic) -> Floats:
        force = joints.relieved(distance)
        if joints.soil.any():
            note("p", 1e3 * joints.soil, "kN/m²", "", "net soil pressure, from the slab's own shear")
            note("V_Ed,red", force / 1e3, "kN", clause, "less the soil's force within")
        return force

    def _eccentricities(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        """(state, 2) from the perimeter's centroid."""
        offsets = joints.moments / np.maximum(force, 1e-12)[:, None] - joints.outline.centroid
        if joints.has_moments.any():
            for axis in range(2):
                known = np.where(joints.has_moments, offsets[:, axis], np.nan)
                note(f"e_{axis + 1}", known, "mm", "", "M/V, from the perimeter's centroid")
        return offsets

    def _stress(self, joints: LoadedJoints, force: Floats, perimeter: Floats, note: Topic) -> Floats:
        if joints.nearby.any():
            note("v_near", joints.nearby, "kN/m", "our choice", "added: from loads close by, spread evenly all round")
        return (force / perimeter + joints.nearby) / joints.d

    def _beta(self, joints: LoadedJoints, from_moments: Floats, clause: str, formula: str, note: Topic) -> Floats:
        refined = joints.has_moments & (joints.position < 3) & (self.parameters.punching_beta == "moments")
        simplified, stated = self.simplified_beta(joints.position), ~np.isnan(joints.beta)
        # A moment that is only roughly known can raise beta but not lower it.
        refined &= joints.at_ends | (joints.bent & (from_moments > simplified))
        beta = np.where(stated, joints.beta, np.where(refined, from_moments, simplified))
        meaning = "as stated" if stated.all() else formula if refined.any() else "simplified, by position"
        note("β", beta, "", clause, meaning)
        return beta

    @abstractmethod
    def leg_size(self, joints: LoadedJoints, apart: Floats, note: Topic) -> Floats:
        """The utilisation of the rule on a leg's diameter, where legs are this far apart round the ring."""

    def _with_steel(
        self, joints: LoadedJoints, without: Floats, inside: Floats, outside: Floats, note: Topic
    ) -> Floats:
        steel, d = joints.steel, joints.d
        rings = np.minimum(np.floor((INNER_RINGS - FIRST_RING) * d / steel.spacing + 1e-9), steel.rings - 1)
        ring = FIRST_RING * d + rings * steel.spacing
        apart = joints.outline.length(ring) / np.maximum(joints.legs_at(ring), 1)
        radial, around = steel.spacing / (RADIAL_SPACING * d), apart / (LEG_SPACING * d)
        if joints.on_grid.any():
            note("legs", steel.legs, "", "our choice", "of the slab's grid of links, in a ring at d/2")
        note("r_out", joints.outermost_ring, "mm", "", "from the loaded area to the last ring")
        note("u_inside", inside, "", "", "stress over the lesser resistance with steel")
        note("u_outside", outside, "", "", "the outer perimeter needed over the one provided")
        note("s_r/(0.75 d)", radial, "", self.spacing_clause, "these rules of detailing count only above 1")
        note("s_t/(1.5 d)", around, "", self.spacing_clause, "in the last ring within 2 d")
        thin = note("200/h", LEAST_THICKNESS / joints.thickness)
        detailing = np.max([radial, around, thin, self.leg_size(joints, apart, note)], axis=0)
        with_steel = np.max([inside, outside, detailing * (detailing > 1 + 1e-9)], axis=0)
        return np.where(steel.legs > 0, np.minimum(without, with_steel), without)

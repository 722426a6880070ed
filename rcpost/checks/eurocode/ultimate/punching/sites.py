"""All that punching needs to know of a job before its combinations: perimeters, depths, bars and loads."""

from typing import NamedTuple, cast, get_args

import numpy as np

from rcpost.checks.eurocode.ultimate.punching import controls as outlining
from rcpost.checks.eurocode.ultimate.punching.areas import OUTSIDE, gaps, loaded_areas
from rcpost.checks.eurocode.ultimate.punching.controls import Controls, matches
from rcpost.checks.eurocode.ultimate.punching.slab import SlabAround, slab_links, slab_values
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate import punching
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.project.keys.ultimate import Position, PunchingSteel
from rcpost.structure.flow import case_weights, summed
from rcpost.structure.joints.joint import Beams, extent, radii_of
from rcpost.structure.joints.listing import all_joints
from rcpost.structure.keeping import kept_per_job
from rcpost.structure.shear_cuts import Across
from rcpost.structure.slabs import angle_of, dot2, heading, least_of_each, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

POSITIONS: tuple[str, ...] = get_args(Position)
# By position; the last is for one that is not stated.
_FREE_EDGES = np.array([0, 1, 2, 1, 2, -1])
_AT_ONCE = 500


class Pairs(NamedTuple):
    joint: Ints
    element: Ints


def punching_sites(job: Job) -> "Sites":
    """Worked out once for a job, from the bars of its own parts."""
    return _sites(job.raw)


@kept_per_job
def _sites(job: Job) -> "Sites":
    return Sites(job)


class Sites:
    """N and mm. A joint has several perimeters, and a perimeter can serve several joints.

    Attributes per joint:
        position: Index into `POSITIONS`.
        places: In the mesh's own axes and unit.
        soil_shown: As in `Joints`, unless the project states it.

    Attributes per perimeter:
        loads: (perimeter, case, 6) the force, its moments along the two axes, the slab's mean in-plane stress, the
            soil pressure, and the shear from loads nearby.
        rings_from: How far the area reaches beyond the column, from which the rings of steel are measured.

    Other attributes:
        served: Pairs of a joint and a perimeter, in the order of the joints.
        grid: (area, 3) as `SlabAround.grid_of`.
        band, carriers: The slab elements whose bars count, and those that show the joint's utilisation.
        punched: The slab elements in which punching takes the place of shear.
        across: The cuts on which the shear of pads is checked.
    """

    def __init__(self, job: Job) -> None:
        every, rules = all_joints(job), cast(Eurocode, job.code).punching
        joints, surfaces, self.beams = every.joints, every.surfaces, every.beams
        self.joints, self.rules, self.skipped = joints, rules, every.stated("skip", 0) > 0
        self.places = surfaces.slabs.in_mesh(joints.centres) if surfaces else joints.centres
        self.beta, self.a_p = every.stated("beta", np.nan), every.stated("a_p", np.inf)
        self.steel = punching.Steel(*every.stated("steel", (1, 0, 1, 1, 0), _steel).T)
        self.assumed = (joints.kinds == "point") & (every.stated("size", 0, min) + every.stated("diameter", 0) == 0)
        joints.waived[self.skipped] = "skipped, as the project asks"
        stated = every.stated("soil", np.nan)
        self.soil_shown = np.where(np.isnan(stated), joints.soil_shown, stated)
        self.position, listed = every.stated("position", -1, POSITIONS.index).astype(int), joints.kinds == "listed"
        self._lifting = np.nan_to_num(joints.loads[..., 0]) @ case_weights(job)
        values = slab_values(job) if len(joints) else np.zeros((1, 11))
        depths = np.nan_to_num(values[:, :2].mean(axis=1), nan=200.0)
        self.areas, self._holding = loaded_areas(
            joints, surfaces, self.checked & ~listed, self._lifting, depths, rules.control
        )
        areas, holding = self.areas, self._holding
        self._pressing = np.bincount(holding.area, self._lifting[holding.joint], len(areas))
        self._beyond = self._beyond_columns()
        d = depths[areas.slab]
        zone = np.maximum(punching.PUNCHED * d, self.outermost_ring(areas.joint, d) - self._beyond + d / 2)
        links = slab_links(job)
        reach = np.maximum(zone, (punching.GRID if links[:, 0].any() else punching.PAD) * d)
        self.slab = slab = SlabAround(job, surfaces, areas, every.members, values, d, reach)
        self.grid = slab.grid_of(links, surfaces, reach)
        joints.report(
            holding.joint[np.isnan(slab.d[holding.area, 0])], "a slab element there has no section or no forces"
        )
        d = np.nan_to_num(slab.d[np.arange(len(areas)), (self._pressing >= 0).astype(int)], nan=200.0)
        near = self._loads_nearby(surfaces, d)
        self.controls = controls = self._outline(surfaces, d, listed[areas.joint], near)
        outlining.take_off_beams(controls, areas, holding, joints, self.beams)
        self.outline, self.joint = outlining.measured(controls), areas.joint[controls.area]
        self.outline.share[:] *= every.stated("effective_share", 1)[self.joint]
        self.outline.centroid[listed[self.joint]] = 0
        self.rings_from = self._beyond[controls.area]
        pair, control = matches(holding.area, controls.area)
        order = np.argsort(holding.joint[pair], kind="stable")
        self.served = holding.joint[pair][order], control[order]
        self._classify(self.beams)
        self.loads, self.legs = self._loads(near), self.legs_in_rings(d)
        self._share_out(surfaces, depths[areas.slab], zone)

    @property
    def checked(self) -> Bools:
        return np.asarray((self.joints.waived == "") & (self.joints.problems == ""), bool)

    def outermost_ring(self, joint: Ints, d: Floats) -> Floats:
        """Its distance from the column."""
        return punching.FIRST_RING * d + (self.steel.rings[joint] - 1) * self.steel.spacing[joint]

    def _beyond_columns(self) -> Floats:
        areas = self.areas
        angles = areas.angle[:, None] + np.arange(4) * np.pi / 2
        further = extent(areas.discs, angles) - extent(self.joints.discs[areas.joint], angles)
        return further.max(axis=1) * (areas.kind == OUTSIDE)

    def _loads_nearby(self, surfaces: Surfaces | None, d: Floats) -> tuple[Ints, Ints, Floats]:
        """An area, a joint that loads the slab against it close by, and the gap between the two."""
        areas, joints = self.areas, self.joints
        loads = np.flatnonzero(np.isin(joints.kinds, ("column", "pier", "point")))
        own = np.flatnonzero(joints.kinds[areas.joint] != "listed")
        if surfaces is None:
            return own, own, d[own]
        reach = (self.rules.control + punching.NEAR_LOAD[0]) * d
        around = radii_of(areas.discs[own]) + reach[own] + joints.radii[loads].max(initial=0)
        area, joint = pairs_within(areas.centres[own], tree(joints.centres[loads]), around)
        area, joint = own[area], loads[joint]
        against = -self._lifting[joint] * np.sign(self._pressing[area]) > punching.NEAR_LOAD[1] * np.abs(
            self._pressing[area]
        )
        against &= surfaces.sheet_of[joints.slab[joint]] == surfaces.sheet_of[areas.slab[area]]
        against &= np.abs(joints.centres[joint, 2] - areas.centres[area, 2]) < 2 * d[area]
        area, joint = area[against], joint[against]
        gap = gaps(areas.centres[area], areas.discs[area], areas.angle[area], joints[joint])
        return area[gap <= reach[area]], joint[gap <= reach[area]], gap[gap <= reach[area]]

    def _outline(
        self, surfaces: Surfaces | None, d: Floats, listed: Bools, near: tuple[Ints, Ints, Floats]
    ) -> Controls:
        areas, rules = self.areas, self.rules
        on_soil = ~np.isnan(self.joints.soil[areas.joint, 0])
        closer = on_soil.copy()
        closer[near[0][near[2] < rules.control * d[near[0]]]] = True
        founded = on_soil.copy()
        founded[near[0][self._pressing[near[0]] < 0]] = True
        multiples = np.array([rules.control, *rules.closer])
        area, which = np.nonzero((multiples == rules.control) | closer[:, None])
        multiple, depth, edges = multiples[which], d[area], _FREE_EDGES[self.position[areas.joint[area]]]
        some, found = listed[area], np.flatnonzero(~listed[area])
        pieces = [outlining.as_stated(areas, area[some], multiple[some], depth[some], edges[some])]
        for start in range(0, len(found), _AT_ONCE):
            at = found[start : start + _AT_ONCE]
            pieces.append(
                outlining.in_slab(cast(Surfaces, surfaces), areas, area[at], multiple[at], depth[at], edges[at])
            )
        controls = Controls.joined(pieces)
        # On a pad or a pile cap, only the perimeters that fit count; or the nearest, if none does.
        walls = self.joints.kinds[areas.joint[controls.area]] == "wall"
        fits = np.where(walls, controls.kept.mean(axis=1) > 0.5, controls.perimeters.distance <= controls.room)
        fits |= ~founded[controls.area]
        fits[least_of_each(controls.area, controls.multiple)] = True
        return controls[fits]

    def _classify(self, beams: Beams) -> None:
        """Set each joint's position by its own widest perimeter, and waive those that beams hold."""
        joints, controls, count = self.joints, self.controls, len(self.joints)
        own = least_of_each(controls.area, -controls.multiple - self.outline.free_edges / 100)[:count]
        free_edges, perimeters = self.outline.free_edges, controls.perimeters[own]
        classed = free_edges + 2 * (joints.kinds[self.joint] == "wall")
        self.positions = np.where(self.position[self.joint] < 0, classed, self.position[self.joint])
        self.position = self.positions[own]
        sides = perimeters.axis[:, None] + np.arange(4) * np.pi / 2
        held = (np.cos(sides[..., None] - np.nan_to_num(perimeters.legs)[:, None]) > 0.7).any(axis=2) & perimeters.open[
            :, None
        ]
        np.logical_or.at(held, beams.joint, np.cos(sides[beams.joint] - angle_of(beams.direction)[:, None]) > 0.7)
        taken = np.abs(np.bincount(beams.joint, beams.force, count))
        framed = held.all(axis=1) & ((taken > np.abs(self._lifting)) | (self.outline.share[own] < 0.05))
        joints.waived[framed & self.checked] = "beams frame in on every side: the slab's shear is checked"
        onward = (np.cos(joints.arms[beams.joint] - angle_of(beams.direction)[:, None]) < -0.7).any(axis=1)
        continued = np.bincount(beams.joint, onward, count) > 0
        joints.waived[continued & self.checked] = "a beam goes on in line with the wall: the slab's shear is checked"

    def _loads(self, near: tuple[Ints, Ints, Floats]) -> Floats:
        joints, areas, controls, (area, joint) = self.joints, self.areas, self.controls, self._holding
        offsets = np.nan_to_num(joints.centres[joint] - areas.centres[area])[:, None, :2]
        own = joints.loads[joint] + joints.loads[joint, :, :1] * np.pad(offsets, ((0, 0), (0, 0), (1, 0)))
        loads = summed(area, own, len(areas))[controls.area]
        loads[..., 1:] = loads[..., 1:] @ heading(controls.perimeters.axis[:, None] - (0, np.pi / 2)).swapaxes(1, 2)
        walls = joints.kinds[self.joint] == "wall"
        loads[walls] *= outlining.crossing_share(controls[walls])[:, None, None]
        pair, control = matches(near[0], controls.area)
        places = (joints.centres[near[1]] - areas.centres[near[0]])[pair, :2]
        # Between a pile and the far larger force of its column, it is the column's perimeter that governs.
        shares = np.clip(2 * np.abs(self._pressing[near[0]] / self._lifting[near[1]]) - 1, 0, 1)
        forces = (np.nan_to_num(joints.loads[near[1], :, 0]) * shares[:, None])[pair]
        shear = outlining.shear_from(controls, control, places, forces)
        self.has_moments, self.at_ends = (
            (np.bincount(area, ~each[joint], len(areas)) == 0)[controls.area]
            for each in (joints.has_moments, joints.at_ends)
        )
        self.counts = np.bincount(area, minlength=len(areas))[controls.area]
        soil = np.nan_to_num(joints.soil * self.soil_shown[:, None])[self.joint]
        return np.dstack([loads, self.slab.stresses[controls.area], soil, -shear])

    def legs_in_rings(self, d: Floats) -> Floats:
        """In a ring. Round close joints together they are as dense as round the one that has fewest."""
        area, joint = self._holding
        legs, outline = np.full(len(self.areas), np.inf), self.outline
        np.minimum.at(legs, area, self.steel.legs[joint])
        lengths = outline.length(d[self.controls.area])
        denser = np.clip(lengths / lengths[np.searchsorted(self.controls.area, self.joint)], 1, self.counts)
        return np.asarray(legs[self.controls.area] * denser)

    def _share_out(self, surfaces: Surfaces | None, d: Floats, zone: Floats) -> None:
        """The slab's shear is checked from d on round a joint that is waived, and across a pad."""
        slab, areas, holding = self.slab, self.areas, self._holding
        area, inside = slab.area, slab.touches | (slab.distance <= zone[slab.area])
        self.band = self._of_joints(slab.band_area, slab.band_element)
        every = np.arange(len(self.joints))
        self.carriers = self._of_joints(
            np.append(area[inside], every), np.append(slab.element[inside], self.joints.slab)
        )
        checked = (np.bincount(holding.area, ~self.checked[holding.joint], len(areas)) == 0)[area]
        room = np.full(len(areas), np.inf)
        np.minimum.at(room, self.controls.area, self.controls.room)
        narrow = checked & (room < punching.PAD * d)[area] & ~slab.touches
        # A cap is cut square to its column, wherever its piles stand.
        narrow &= (self._pressing[area] < 0) | ~np.isin(slab.element, slab.element[narrow & (self._pressing[area] < 0)])
        held = ((self.joints.problems == "") & ~self.skipped)[areas.joint[area]]
        punched = (checked & inside & ~narrow) | (held & (slab.distance <= d[area]))
        pairs = np.flatnonzero(narrow & ~punched)
        pairs = pairs[least_of_each(slab.element[pairs], slab.distance[pairs])]
        own, cells = areas[area[pairs]], slab.element[pairs]
        sides = own.angle[:, None] + np.arange(4) * np.pi / 2
        way = (surfaces.slabs.centres[cells] if surfaces else own.centres) - own.centres
        out = dot2(way[:, None], heading(sides)) - extent(own.discs, sides)
        punched[pairs[out.max(axis=1) <= d[area[pairs]]]] = True
        normals = np.pad(heading(sides[np.arange(len(pairs)), out.argmax(axis=1)]), ((0, 0), (0, 1)))
        # The first row of elements beyond d answers for the section at d.
        past = out.max(axis=1) - d[area[pairs]]
        first = past < (surfaces.slabs.radii[cells] * 2**0.5 if surfaces else 0)
        middles = own.centres + (dot2(way, normals) - past * first)[:, None] * normals
        self.across = Across(cells, middles, normals, 2 * (room[area[pairs]] + radii_of(own.discs)))
        # A pile's own punching does not stand in for the shear across its cap.
        in_cap = np.isin(slab.element, cells[(self._pressing[area[pairs]] < 0) & ~punched[pairs]])
        self.punched = np.unique(slab.element[punched & ~(in_cap & (self._pressing[area] > 0))])

    def _of_joints(self, area: Ints, element: Ints) -> Pairs:
        """Each pair once, in the order of the elements."""
        entry, pair = matches(area, self._holding.area)
        element, joint = np.divmod(
            np.unique(element[entry].astype(np.int64) * (len(self.joints) + 1) + self._holding.joint[pair]),
            len(self.joints) + 1,
        )
        return Pairs(joint, element)


def _steel(steel: PunchingSteel) -> tuple[float, ...]:
    return steel.diameter, steel.legs, steel.spacing, steel.rings, steel.kind == "studs"

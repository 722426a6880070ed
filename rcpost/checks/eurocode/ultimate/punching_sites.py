"""The slab round each joint: its position, perimeter, depth and bars, and the elements that show its result."""

from typing import NamedTuple, cast, get_args
from weakref import WeakKeyDictionary

import numpy as np

from rcpost.checks.eurocode.ultimate.sections import chords_of, d_lower
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate import punching, shear
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.project.keys.ultimate import Position, PunchingSteel
from rcpost.structure.joints.listing import AllJoints, all_joints
from rcpost.structure.joints.membrane import mean_stresses
from rcpost.structure.joints.perimeters import MIDDLES, OUTWARD, Outlines, distances_to_gaps, shadowed
from rcpost.structure.joints.slabs import Patches, Slabs, per_element

POSITIONS: tuple[str, ...] = get_args(Position)
_FREE_EDGES = np.array([0, 1, 2, 1, 2])
# A joint that loses more of its perimeter than this to openings or skew edges has no class.
_MOST_LOST = 1 / 3
_JOINTS_AT_ONCE = 400
_GRID = np.stack(np.meshgrid(*[(np.arange(14) - 6.5) / 7] * 2), axis=2).reshape(-1, 2)
_SITES: "WeakKeyDictionary[Job, Sites]" = WeakKeyDictionary()


class Pairs(NamedTuple):
    joint: Ints
    element: Ints


def punching_sites(job: Job) -> "Sites":
    """Worked out once for a job, from the bars of its own parts."""
    if job not in _SITES:
        _SITES[job] = Sites(job, all_joints(job))
    return _SITES[job]


def _slab(layouts: Layouts) -> Floats:
    """d at the bottom and top; the areas of the x and y bars at each; fck, fyk, D_lower, and the larger cover."""
    area, d = chords_of(layouts)
    depths, squareness = d.mean(axis=1), 1 - layouts.shells.skew**2
    areas = (area / d * depths[:, None]).swapaxes(1, 2).reshape(-1, 4) * squareness[:, None]
    stated = layouts.stated(lambda spec: (d_lower(spec), spec.cover.at(2, max)))
    return np.column_stack([depths, areas, layouts.concrete.fck, layouts.steel.fyk, stated])


class Sites:
    """Arrays have an entry per joint, in N and mm.

    Attributes:
        position: Index into `POSITIONS`, or -1.
        share, centroid: What openings and beams leave of the control perimeter, and the (joint, 2) centre of that.
        d, rho: (joint, face) for the bottom and the top bars.
        stresses: (joint, case) the mean in-plane stress of the band, MPa.
        waived: Why a joint needs no check, or "".
        band, carriers: The slab elements whose bars give `rho`, and those that show the joint's utilisation.
        punched: The slab elements in which punching takes the place of shear.
    """

    def __init__(self, job: Job, every: AllJoints) -> None:
        joints = self.joints = every.joints
        count, code = len(joints), cast(Eurocode, job.code)
        self.control = code.punching.control
        self.position = every.stated("position", -1, POSITIONS.index).astype(int)
        self.beta, self.a_p = every.stated("beta", np.nan), every.stated("a_p", np.inf)
        self.steel = punching.Steel(*every.stated("steel", (1, 0, 1, 1, 0), _steel).T)
        self.outlines = Outlines.closed(joints.sizes, joints.round)
        self.share, self.centroid = every.stated("effective_share", 1), np.zeros((count, 2))
        self.skipped = every.stated("skip", 0) > 0
        self.waived = np.where(self.skipped, "skipped, as the project asks", "").astype(object)
        self.waived[every.replaced] = "replaced by a joint listed by hand"
        self.outlines.open[joints.listed] = np.arange(4) < _FREE_EDGES[self.position[joints.listed], None]
        slab = per_element(job, Kind.SHELL, _slab, [np.nan] * 10) if count else np.zeros((1, 10))
        self._nominal_d = np.nan_to_num(slab[joints.slab, :2].mean(axis=1), nan=200.0)
        band, weights, inside, touching = self._survey(every)
        self.carriers = _joined([inside, touching, Pairs(np.arange(count), joints.slab)])
        known = ~np.isnan(slab[band.element, 0])
        self.band = Pairs(band.joint[known], band.element[known])
        self._take_slab(slab, weights[known])
        self.stresses = mean_stresses(job, count, *self.band, weights[known])
        joints.report(np.isnan(self.d[:, 0]), "a slab element there has no section or no forces")
        replacing = self.checked
        if every.slabs is not None and count:
            replacing = self._mind_walls(every.slabs)
        self.punched = np.unique(inside.element[replacing[inside.joint]])

    @property
    def checked(self) -> Bools:
        return np.asarray((self.waived == "") & (self.joints.problems == ""), bool)

    def outermost_ring(self, joint: Ints, d: Floats) -> Floats:
        """Its distance from the column."""
        return punching.FIRST_RING * d + (self.steel.rings[joint] - 1) * self.steel.spacing[joint]

    def _survey(self, every: AllJoints) -> tuple[Pairs, Floats, Pairs, Pairs]:
        """The band with a weight for each pair, the elements inside the perimeter, and those under the column."""
        members = _joined([Pairs(np.full(len(cells), joint), cells) for joint, cells in every.members.items()])
        bands, weights, inside, touching = [members], [np.ones(len(members.joint))], [members], []
        placed = np.flatnonzero(~np.isnan(self.joints.centres[:, 0]))
        for start in range(0, len(placed), _JOINTS_AT_ONCE):
            chosen = placed[start : start + _JOINTS_AT_ONCE]
            d, faces = self._nominal_d[chosen], self.outlines[chosen].faces[:, :2]
            zone = np.maximum(punching.ZONE * d, self.outermost_ring(chosen, d) + d / 2)
            reach = np.hypot(*faces.T) + np.maximum(1.2 * punching.OPENINGS * d, zone)
            patches = cast(Slabs, every.slabs).patches(self.joints.centres[chosen], self.joints.axes[chosen], reach)
            self._classify(chosen, patches)
            hits = patches.pair_at(_GRID * (faces + punching.BAND * d[:, None])[:, None])
            counts = np.bincount(hits[hits >= 0], minlength=len(patches.cell))
            bands.append(Pairs(chosen[patches.joint[counts > 0]], patches.cell[counts > 0]))
            weights.append(counts[counts > 0].astype(float))
            joint = chosen[patches.joint]
            # A listed joint's sides may lie either way round.
            radial = np.hypot(*patches.centres.T) - faces.min(axis=1)[patches.joint]
            beyond = np.where(self.joints.listed[joint], radial, self.outlines.beyond_faces(joint, patches.centres))
            within = beyond <= zone[patches.joint]
            inside.append(Pairs(joint[within], patches.cell[within]))
            hits = patches.pair_at((OUTWARD + np.roll(OUTWARD, 1, axis=0)) * faces[:, None] / 2)
            touching.append(Pairs(joint[hits[hits >= 0]], patches.cell[hits[hits >= 0]]))
        band = Pairs(*map(np.concatenate, zip(*bands, strict=True)))
        return band, np.concatenate(weights), _joined(inside), _joined(touching)

    def _classify(self, chosen: Ints, patches: Patches) -> None:
        """Set the position and what is left of the perimeter. Listed joints keep what the project says."""
        outlines, d, found = self.outlines[chosen], self._nominal_d[chosen], ~self.joints.listed[chosen]
        distance, stated = self.control * d, self.position[chosen]
        gaps, free = distances_to_gaps(outlines, patches, punching.OPENINGS * d)
        outlines.edges[:] = np.where(free, gaps, np.inf)
        outlines.open[:] = np.where(
            stated[:, None] < 0, outlines.shortest(distance), _nearest(gaps, _FREE_EDGES[stated])
        )
        points, lengths = outlines.samples(distance)
        outside = (points @ OUTWARD.T > outlines.edges[:, None]) & ~outlines.open[:, None]
        lost = shadowed(outlines, patches, points, punching.OPENINGS * d) | outside.any(axis=2)
        total = lengths.sum(axis=1)
        odd = ((lengths * lost).sum(axis=1) > _MOST_LOST * total) | (outside.any(axis=2) & (lengths > 0)).any(axis=1)
        unclassed = found & (stated < 0) & (odd | self.joints.beside[chosen])
        self.joints.report(
            chosen[unclassed], "edges or openings make it neither interior, edge nor corner: give position"
        )
        in_beams = self._in_beams(chosen, points)
        framed = (in_beams[:, MIDDLES] | outlines.open).all(axis=1) & (self.waived[chosen] == "")
        self.waived[chosen[framed]] = "beams frame in on every side: the slab's shear is checked"
        lengths = lengths * ~(lost | in_beams)
        left = np.maximum(lengths.sum(axis=1), 1e-9)
        mine = chosen[found]
        self.outlines.edges[mine], self.outlines.open[mine] = outlines.edges[found], outlines.open[found]
        self.share[mine] *= (left / total)[found]
        self.centroid[mine] = (np.einsum("js,jsk->jk", lengths, points) / left[:, None])[found]
        self.position[chosen] = np.where((stated >= 0) | unclassed, stated, outlines.open.sum(axis=1))

    def _in_beams(self, chosen: Ints, points: Floats) -> Bools:
        beams, inside = self.joints.beams, np.zeros(points.shape[:2], bool)
        here = np.isin(beams.joint, chosen)
        row = np.searchsorted(chosen, beams.joint[here])
        u, v = np.einsum("bk,bak->ab", beams.direction[here], self.joints.axes[beams.joint[here], :2])[..., None]
        along, across = points[row, :, 0] * u + points[row, :, 1] * v, points[row, :, 1] * u - points[row, :, 0] * v
        np.logical_or.at(inside, row, (along > 0) & (np.abs(across) <= beams.width[here, None] / 2))
        return inside

    def _take_slab(self, slab: Floats, weights: Floats) -> None:
        """The least depth and strengths of the carriers, and the mean area of the band's bars."""
        count = len(self.joints)
        least = np.full((count, slab.shape[1]), np.inf)
        with np.errstate(invalid="ignore"):
            np.minimum.at(least, self.carriers.joint, slab[self.carriers.element])
        sums = np.zeros((count, 4))
        np.add.at(sums, self.band.joint, weights[:, None] * slab[self.band.element, 2:6])
        areas = sums.reshape(-1, 2, 2) / np.maximum(np.bincount(self.band.joint, weights, count), 1e-9)[:, None, None]
        self.d, (self.fck, self.fyk, aggregate, _) = least[:, :2], least[:, 6:].T
        self.rho, self.d_dg = np.sqrt(areas.prod(axis=2)) / self.d, shear.d_dg(aggregate, self.fck)
        self.cover = slab[self.joints.slab, 9]

    def _mind_walls(self, slabs: Slabs) -> Bools:
        """Waive the columns that stand in walls. Returns the checked joints that no wall comes near."""
        found, faces = np.flatnonzero(~self.joints.listed), self.outlines.faces
        distance = np.full(len(self.joints), np.inf)
        distance[found] = slabs.to_wall(self.joints.centres[found])
        self.waived[(distance <= faces.min(axis=1)) & (self.waived == "")] = "in a wall: the slab's shear is checked"
        return self.checked & (distance > faces.max(axis=1) + punching.ZONE * self._nominal_d)


def _steel(steel: PunchingSteel) -> tuple[float, ...]:
    return steel.diameter, steel.legs, steel.spacing, steel.rings, steel.kind == "studs"


def _nearest(gaps: Floats, count: Ints) -> Bools:
    """(joint, 4) the side where the slab ends soonest and, for a `count` of 2, the sooner of its neighbours."""
    rows, first = np.arange(len(gaps)), gaps.argmin(axis=1)
    second = (first + np.where(gaps[rows, (first + 1) % 4] <= gaps[rows, first - 1], 1, -1)) % 4
    sides = np.zeros(gaps.shape, bool)
    sides[rows, first], sides[rows, second] = count > 0, count > 1
    return sides


def _joined(pieces: list[Pairs]) -> Pairs:
    """Each pair once, in the order of the elements."""
    both = np.concatenate([np.zeros((2, 0), np.int64), *map(np.array, pieces)], axis=1)
    width = both[0].max(initial=0) + 1
    element, joint = np.divmod(np.unique(both[1] * width + both[0]), width)
    return Pairs(joint, element)

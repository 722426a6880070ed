"""The plates and beams of the floors, joined at their nodes and wherever else they touch. Plan axes and mm."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import vstack

from rcpost.mapping.job import Job
from rcpost.mechanics.plates.elements import Sparse, interpolation, lone_sides, rows_of, unknowns_of
from rcpost.model.arrays import Bools, Floats, Ints, ranges
from rcpost.model.mesh import Kind
from rcpost.structure.members import find_members
from rcpost.structure.slabs import Slabs, components, per_element, tree

# Nodes this near in plan, and in height, are one: a beam under its slab, or a step.
_SAME_PLACE, _SAME_LEVEL = 2.0, 500.0
# Degrees from which a slab that passes over another is a flight, and no step.
_SLOPING = 5.0
# Frames are cut into pieces no longer than this, so that cracking can vary along them.
_PIECE = 250.0
# Turns a slope into a length, where it is tied like a displacement.
_ARM = 300.0


@dataclass(frozen=True, eq=False)
class Nodes:
    """Attributes:
    cells, plates, plate_of: The slabs' elements, their (plate, 4) nodes, and each element's plate or -1.
    frames, beams, shares: Per piece of a beam: its element, and (piece, 2) its nodes and their shares along that.
    of_mesh: The node that each point of the mesh is, or -1.
    """

    slabs: Slabs
    places: Floats
    cells: Ints
    plates: Ints
    plate_of: Ints
    frames: Ints
    beams: Ints
    shares: Floats
    of_mesh: Ints

    @classmethod
    def of(cls, job: Job, slabs: Slabs, cells: Ints, frames: Ints) -> "Nodes":
        corners, ends = slabs.mesh.corner_nodes(cells), slabs.mesh.corner_nodes(frames)[:, :2]
        backwards = (slabs.mesh.spans(frames) * job.bar_x[frames]).sum(axis=1) < 0
        ends = np.where(backwards[:, None], ends[:, ::-1], ends)
        of_mesh = _merged(slabs.points, corners, ends, corners[slabs.slopes[cells] > _SLOPING])
        places = np.zeros((of_mesh.max(initial=-1) + 1, 3))
        for points in (ends, corners):
            places[of_mesh[points]] = slabs.points[points]
        # A triangle may be a quad with any two corners alike. Here those come last.
        plates = of_mesh[corners]
        alike = plates == np.roll(plates, -1, axis=1)
        plates = np.take_along_axis(
            plates, (np.arange(4) + (alike.any(axis=1) * (alike.argmax(axis=1) + 2))[:, None]) % 4, 1
        )
        sound = alike.sum(axis=1) < 2
        plate_of = np.full(len(slabs.mesh) + 1, -1)
        plate_of[cells[sound]] = np.arange(sound.sum())

        real = of_mesh[ends[:, 0]] != of_mesh[ends[:, 1]]
        frames, ends = frames[real], ends[real]
        start, way = slabs.points[ends[:, 0]], slabs.points[ends[:, 1]] - slabs.points[ends[:, 0]]
        members = find_members(job)
        span = np.append(members.spans.length, np.inf)[members.member_of[frames]]
        counts = np.ceil(np.linalg.norm(way, axis=1) / np.clip(span / 24, 50, _PIECE) - 1e-6).astype(int)
        owner, rank = np.repeat(np.arange(len(frames)), counts), ranges(0 * counts, counts)
        shares, inner = (rank[:, None] + (0, 1)) / counts[owner, None], rank > 0
        first = np.where(inner, len(places) + np.cumsum(inner) - 1, of_mesh[ends[owner, 0]])
        second = np.where(rank == counts[owner] - 1, of_mesh[ends[owner, 1]], np.roll(first, -1))
        places = np.vstack([places, (start[owner] + shares[:, :1] * way[owner])[inner]])
        beams = np.column_stack([first, second])
        return cls(slabs, places, cells[sound], plates[sound], plate_of, frames[owner], beams, shares, of_mesh)

    @property
    def touched(self) -> Ints:
        """Those that also belong to an element which is not a plate."""
        nodes = self.of_mesh[self.slabs.mesh.corner_nodes(np.flatnonzero(self.plate_of[:-1] < 0))]
        return np.unique(nodes[nodes >= 0])

    def within(self, plates: Ints, places: Floats) -> tuple[Floats, Ints]:
        """(place, 3, 12) w and its slopes at places in these plates, and the (place, 1, 12) unknowns."""
        nodes = self.plates[plates]
        return interpolation(self.places[nodes, :2], places[:, :2]), unknowns_of(nodes)[:, None]

    def ties(self, job: Job) -> tuple[Sparse, Ints]:
        """Constraints for nodes that lie on a plate without being its own, and (tie, 2) nodes that they join."""
        in_slab = np.isin(np.arange(len(self.places)), self.plates)
        loose, first = np.unique(self.beams, return_index=True)
        is_end = np.isin(self.shares.ravel()[first], (0, 1))
        # Between its ends a frame is joined to a slab only if those are not nodes of the slab themselves.
        own_ends = self.of_mesh[self.slabs.mesh.corner_nodes(self.frames[first // 2])]
        keep = ~in_slab[loose] & (is_end | ~in_slab[own_ends].all(axis=1))
        loose, depth = loose[keep], per_element(job, Kind.FRAME, lambda x: x.height, 0.0, self.frames[first[keep] // 2])
        under = self.plate_of[self.slabs.under(self.places[loose], depth / 2)[0]]
        pieces = [self._tied(loose[under >= 0], under[under >= 0], 1), self._tied(*self._hanging(), 3)]
        return vstack([rows for rows, _ in pieces]), np.vstack([pairs for _, pairs in pieces])

    def _tied(self, nodes: Ints, plates: Ints, count: int) -> tuple[Sparse, Ints]:
        values, columns = self.within(plates, self.places[nodes])
        scale, unknowns = np.array([1, _ARM, _ARM])[:count, None], 3 * len(self.places)
        own = rows_of(scale, unknowns_of(nodes[:, None])[:, :count, None], unknowns)
        return own - rows_of(scale * values[:, :count], columns, unknowns), np.column_stack(
            [nodes, self.plates[plates, 0]]
        )

    def _hanging(self) -> tuple[Ints, Ints]:
        """Where meshes that do not match meet: the nodes of the finer, and the plate beside each."""
        plate, side = np.nonzero(lone_sides(self.plates))
        ends = np.column_stack([self.plates[plate, side], self.plates[plate, (side + 1) % 4]])
        if not len(ends):
            return plate, plate
        places, cells = self.places[ends], self.cells[plate]
        middles = places.mean(axis=1)
        doubled: Bools = tree(middles).query(middles, 2, distance_upper_bound=1.0)[0][:, 1] <= 1
        normal = (places[:, 1] - places[:, 0])[:, [1, 0, 2]] * (1, -1, 0)
        normal *= (
            np.sign(((middles - self.slabs.centres[cells]) * normal).sum(axis=1)) / np.linalg.norm(normal, axis=1)
        )[:, None]
        probes = 0.99 * places + 0.01 * middles[:, None] + 3 * normal[:, None]
        cells, gap = np.repeat(cells, 2), np.repeat(self.slabs.thickness[cells] / 2 - 20, 2)
        beyond = self.slabs.under(probes.reshape(-1, 3), gap)[0]
        joined = (self.plate_of[beyond] >= 0) & ~np.repeat(doubled, 2)
        joined &= self.slabs.radii[cells] <= 1.001 * self.slabs.radii[beyond]
        joined &= (self.plates[self.plate_of[beyond]] != ends.reshape(-1, 1)).all(axis=1)
        nodes, first = np.unique(ends.ravel()[joined], return_index=True)
        return nodes, self.plate_of[beyond[joined][first]]


def _merged(points: Floats, corners: Ints, ends: Ints, sloping: Ints) -> Ints:
    """Two slabs with nodes of their own at one place have a joint there, unless every element has its own nodes."""
    used = np.union1d(corners, ends)
    pairs = tree(points[used] * (1, 1, _SAME_PLACE / _SAME_LEVEL)).query_pairs(_SAME_PLACE, output_type="ndarray")
    in_slab = np.isin(used, corners)
    level = np.abs(np.diff(points[used[pairs], 2], axis=1))[:, 0] < _SAME_PLACE
    has_joints = in_slab.sum() < 2.9 * len(corners) or len(corners) < 3
    apart = np.where(level, has_joints, np.isin(used[pairs], sloping).any(axis=1))
    pairs = pairs[~(in_slab[pairs].all(axis=1) & apart)]
    of_mesh = np.full(len(points), -1)
    of_mesh[used] = components(len(used), *pairs.T)
    return of_mesh

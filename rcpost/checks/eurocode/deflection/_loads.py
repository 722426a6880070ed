"""The raw service forces of a floor's plates, beams and springs, in the senses that its model has."""

from typing import NamedTuple

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import Combination, terms_of
from rcpost.mechanics.combine import combine
from rcpost.mechanics.plates.elements import GAUSS
from rcpost.mechanics.plates.floors import Moments
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.structure.floors import Found
from rcpost.structure.members import find_members, find_stations
from rcpost.structure.slabs import part_of

_VALUES_AT_ONCE = 500_000
# The end of a member is hinged if its moment never reaches this share of the member's largest.
_HINGED = 0.003


class Loads(NamedTuple):
    """The first axis is the combination. Sagging and tension are positive; what is missing is NaN.

    Attributes:
        plates, plate_tension: (3, plate) and (plate, 2), in the axes of the bars.
        beams, beam_tension: (piece, 4) at its start, its two Gauss points and its end; and (piece,).
    """

    plates: Floats
    plate_tension: Floats
    beams: Floats
    beam_tension: Floats
    torques: Floats
    springs: Floats

    def moments(self, index: int) -> Moments:
        own = (self.plates[index], self.beams[index, :, 1:3], self.torques[index], self.springs[index])
        return Moments(*map(np.nan_to_num, own))


def upward(job: Job, frames: Ints) -> Floats:
    """(frame, 2) unit vectors in the sections' y and z."""
    z, up = job.bar_z[frames], job.elements.up
    ups = np.column_stack([np.cross(z, job.bar_x[frames]) @ up, z @ up])
    return np.asarray(ups / np.maximum(np.linalg.norm(ups, axis=1, keepdims=True), 1e-9))


def read_loads(job: Job, found: Found, levers: Floats, combinations: list[Combination]) -> Loads:
    """`levers` (piece,) are from each rib's centroid to its slab, along z: its N makes a moment about the slab."""
    nodes, springs = found.nodes, found.springs
    plates = _shell_forces(job, nodes.cells, combinations)
    sagging = np.sign(job.bar_z[nodes.cells] @ job.elements.up)
    stations, part = find_stations(job), part_of(job, Kind.FRAME)[0]
    forces, of_springs = np.zeros((0, len(combinations), 6)), np.zeros((len(springs), len(combinations)))
    if part is not None:
        forces = _combined(
            stations.values, part.table.cases, combinations, np.tile([1.0, 0, 1], (len(stations.values), 1))
        )
        largest = np.zeros((len(job.elements), len(combinations), 2))
        np.fmax.at(largest, stations.elements, np.abs(forces[..., 4:]))
        columns = np.flatnonzero(springs.components >= 0)
        of_springs[columns] = largest[springs.elements[columns], :, springs.components[columns] - 4]
    walls = np.flatnonzero((springs.components < 0) & (springs.stiffness > 0))
    of_walls = np.abs(_shell_forces(job, springs.elements[walls], combinations)[..., 3:5]).max(axis=2)
    of_springs[walls] = springs.widths[walls, None] * of_walls

    shares = nodes.shares @ np.array(
        [[1, (1 + GAUSS) / 2, (1 - GAUSS) / 2, 0], [0, (1 - GAUSS) / 2, (1 + GAUSS) / 2, 1]]
    )
    along = _along_frames(job, forces, nodes.frames, shares)
    y, z = upward(job, nodes.frames).T[..., None, None]
    moments = z * (along[..., 4] + levers[:, None, None] * along[..., 0]) + y * along[..., 5]
    axial, torques = along[:, 1:3, :, 0].mean(axis=1), along[:, 1:3, :, 3].mean(axis=1)
    return Loads(
        plates[..., 3:6].transpose(1, 2, 0) * sagging, np.maximum(plates[..., :2], 0).swapaxes(0, 1),
        moments.transpose(2, 0, 1), (np.maximum(axial, 0) * (levers == 0)[:, None]).T, torques.T, of_springs.T,
    )  # fmt: skip


def hinges_of(job: Job, found: Found, ends: Ints, loads: Loads) -> Bools:
    """(piece, 2) the ends of members that carry no moment. `ends` are the (member, 2) nodes there, by member number."""
    nodes, sizes = found.nodes, np.nan_to_num(np.abs(loads.beams)).max(axis=0)
    member, largest = find_members(job).member_of[nodes.frames], np.zeros(len(ends))
    np.maximum.at(largest, member, sizes.max(axis=1))
    at_end = (nodes.beams[..., None] == ends[member, None]).any(axis=2)
    joined = np.bincount(np.append(nodes.beams, nodes.plates), minlength=len(nodes.places)) > 1
    joined[found.spring_nodes] = True
    return np.asarray(at_end & joined[nodes.beams] & (sizes[:, ::3] < _HINGED * largest[member, None]))


def _combined(
    values: Floats, cases: list[str] | tuple[str, ...], combinations: list[Combination], turns: Floats
) -> Floats:
    combined = combine(values, terms_of(combinations, cases), turns)
    return np.where(combined.status[..., None] > 0, np.nan, combined.forces[..., :6])


def _shell_forces(job: Job, cells: Ints, combinations: list[Combination]) -> Floats:
    """(cell, combination, 6) the mean over each element's points."""
    (part, entry_of), (distinct, index) = part_of(job, Kind.SHELL), np.unique(cells, return_inverse=True)
    forces = np.zeros((len(distinct), len(combinations), 6))
    if part is not None and len(cells):
        order = np.argsort(entry_of[distinct])
        for some in np.array_split(
            order, 1 + len(order) * (len(part.table.cases) + len(combinations)) // _VALUES_AT_ONCE
        ):
            chunk = part.chunk(entry_of[distinct[some]])
            counts, values = (
                np.bincount(chunk.owners),
                _combined(chunk.read(), part.table.cases, combinations, chunk.turns),
            )
            forces[some] = np.add.reduceat(values, np.cumsum(counts) - counts) / counts[:, None, None]
    return forces[index]


def _along_frames(job: Job, forces: Floats, frames: Ints, shares: Floats) -> Floats:
    """(piece, place, combination, 6) between stations a moment is a parabola, which the shears give."""
    stations = find_stations(job)
    first, last = stations.first[frames, None], (stations.first + stations.counts - 1)[frames, None]
    rank = np.zeros(len(job.elements))
    rank[stations.elements] = stations.first[stations.elements]
    before = np.searchsorted(2 * rank[stations.elements] + stations.shares, 2 * first + shares) - 1
    before = np.clip(before, first, np.maximum(last - 1, first))
    after = np.minimum(before + 1, last)
    gap, beyond = stations.shares[after] - stations.shares[before], shares - stations.shares[before]
    xi = np.divide(beyond, gap, out=np.zeros_like(gap), where=gap > 0)[..., None, None]
    along = forces[before] + xi * (forces[after] - forces[before])
    # V_z = -dM_y/dx, and V_y = -dM_z/dx.
    start, end = forces[before][..., 2:0:-1], forces[after][..., 2:0:-1]
    length = np.abs(np.diff(find_members(job).along[frames], axis=1))
    along[..., 4:] += (end - start) * (gap * length)[..., None, None] * xi * (1 - xi) / 2
    along[..., 4:] -= start * ((gap == 0) * beyond * length)[..., None, None]
    return np.asarray(along)

"""The panel that each shell of a wall lies in: between the floors below and above, and the cross walls to its sides."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.model.axes import dot, is_wall, project
from rcpost.model.mesh import Kind
from rcpost.structure.keeping import kept_per_job
from rcpost.structure.members.runs import follow
from rcpost.structure.members.solids import Plates, Sticks, near_pairs, norm, sticks_touch, touching_plates

# A wall goes on through a fold with a greater cosine; a sharper one is a cross wall.
_GOES_ON = 0.75
# The next shell is looked for this far beyond an edge, mm.
_BEYOND = 20.0
# A curved wall holds itself as cross walls would that lie this many radians apart.
_ARC = np.pi / 3


@dataclass(frozen=True, eq=False)
class Panels(Columns):
    """For each shell of a wall, in rising order of `elements`. Lengths are in mm.

    Attributes:
        height: Clear between floors, or to the wall's edge.
        free_top: It rises from a floor, and nothing in the mesh holds its top.
        width, sides: Between the cross walls or edges to its sides, and how many of these two are cross walls.
        bow: The largest of sin(π z/height) over the shell, with z from the foot.
    """

    elements: Ints
    height: Floats
    free_top: Bools
    width: Floats
    sides: Ints
    bow: Floats


def find_panels(job: Job) -> Panels:
    return _panels(job.raw)


@kept_per_job
def _panels(job: Job) -> Panels:
    mesh, up = job.elements.mesh, job.elements.up
    if mesh is None or not mesh.unit or not is_wall(job.elements.directions("")[mesh.kinds == Kind.SHELL], up).any():
        return Panels(np.zeros(0, int), np.zeros(0), np.zeros(0, bool), np.zeros(0), np.zeros(0, int), np.zeros(0))
    plates, frames = Plates.of_shells(job, mesh.unit), Sticks.of_frames(job, mesh.unit)
    upright = is_wall(plates.normal, up)
    walls, slabs = plates[upright], plates[~upright]
    rising = project(np.broadcast_to(up, walls.normal.shape), walls.normal)
    lines = _lines(walls, rising)
    stick, _, _, faces = touching_plates(lines, slabs)
    stick, faces = _with_beams(lines, frames[np.abs(frames.x @ up) < 0.5], stick, faces)
    (below, above), (on_floor, under_floor), _ = _reaches(walls, lines, stick, faces)
    across = _lines(walls, np.cross(rising, walls.normal))
    stick, plate, _, faces = touching_plates(across, walls)
    crossing = np.abs(dot(walls.normal[stick], walls.normal[plate])) < _GOES_ON
    to_sides, held, turns = _reaches(walls, across, stick[crossing], faces[crossing])
    width, turn = to_sides.sum(axis=0), turns.sum(axis=0)
    width, sides = width * _ARC / np.maximum(turn, _ARC), np.where(turn > _ARC, 2, held.sum(axis=0))
    height = np.maximum(below + above, 1.0)
    off_middle = np.maximum(np.abs(below - above) / 2 - lines.length / 2, 0)
    bow = np.cos(np.pi * np.minimum(off_middle / height, 0.5))
    return Panels(walls.elements, height, on_floor & ~under_floor, width, sides, bow)


def _lines(walls: Plates, directions: Floats) -> Sticks:
    """Through the centre of each shell, as far as its corners reach and as thick as it is."""
    reach = dot(walls.corners - walls.centre[:, None], directions[:, None])
    start, halves = walls.centre + reach.min(axis=1)[:, None] * directions, walls.thickness[:, None] * (0.5, 0)
    checked = np.ones(len(walls), bool)
    return Sticks(walls.elements, start, directions, walls.normal, np.ptp(reach, axis=1), halves, 0 * halves, checked)


def _with_beams(lines: Sticks, beams: Sticks, stick: Ints, faces: Floats) -> tuple[Ints, Floats]:
    """A beam that runs square to a wall holds it as a floor does, where the two meet."""
    one, other = near_pairs(lines.balls(), beams.balls())
    square = np.abs(dot(lines.z[one], beams.x[other])) > 0.5
    one, other = one[square], other[square]
    touch, along, _ = sticks_touch(lines[one], beams[other])
    found = along[:, None] + beams.halves[other, :1] * (-1, 1)
    return np.append(stick, one[touch]), np.vstack([faces, found[touch]])


def _reaches(walls: Plates, lines: Sticks, stick: Ints, faces: Floats) -> tuple[Floats, Bools, Floats]:
    """(2, shell) backwards and forwards along the lines: the distance from the centre to a face of what crosses the
    wall, or to its edge; whether it is the former; and the angle through which the wall turns on the way."""
    count, centre = len(walls), dot(walls.centre - lines.start, lines.x)
    # A state is a shell and a sense: 2 * shell, and 1 more to go forwards.
    shell, sign = np.repeat(np.arange(count), 2), np.tile([-1.0, 1.0], count)
    to_edge = np.column_stack([centre, lines.length - centre]).ravel()
    ahead, to_hold = faces.mean(axis=1) > centre[stick], np.full(2 * count, np.inf)
    np.minimum.at(to_hold, 2 * stick + ahead, np.where(ahead, faces[:, 0] - centre[stick], centre[stick] - faces[:, 1]))
    ways = sign[:, None] * lines.x[shell]
    probes = walls.centre[shell] + (to_edge + _BEYOND)[:, None] * ways
    state, other = near_pairs((np.arange(2 * count), probes, np.zeros(2 * count)), walls.balls())
    cosine = np.abs(dot(walls.normal[shell[state]], walls.normal[other]))
    aside = np.abs(dot(probes[state] - walls.centre[other], walls.normal[other]))
    near = (cosine > _GOES_ON) & (other != shell[state]) & (aside < walls.thickness[other] / 2 + _BEYOND)
    state, other, cosine = state[near], other[near], cosine[near]
    missed = norm(walls[other].beyond_edges(probes[state]))
    found = np.flatnonzero(missed < _BEYOND / 2)
    found = found[np.argsort(-missed[found], kind="stable")]
    state, other, cosine = state[found], other[found], cosine[found]
    successor, steps = np.arange(2 * count), np.zeros((2 * count, 2))
    successor[state] = 2 * other + (dot(ways[state], lines.x[other]) > 0)
    steps[state, 0] = dot(walls.centre[other] - walls.centre[shell[state]], ways[state])
    steps[state, 1] = np.arccos(np.minimum(cosine, 1))
    # What crosses the next shell before its centre ends the way there.
    onward = successor != np.arange(2 * count)
    entering = np.where(onward, to_hold[successor ^ 1], np.inf)
    behind = np.full(2 * count, np.inf)
    np.minimum.at(behind, 2 * stick + ahead, np.where(ahead, centre[stick] - faces[:, 1], faces[:, 0] - centre[stick]))
    to_hold = np.where(np.isinf(to_hold) & np.isfinite(entering), steps[:, 0] + behind[successor ^ 1], to_hold)
    held = np.isfinite(to_hold)
    last, total = follow(np.where(held, np.arange(2 * count), successor), steps)
    distance = total[:, 0] + np.where(held, to_hold, to_edge)[last]
    return distance.reshape(-1, 2).T, held[last].reshape(-1, 2).T, total[:, 1].reshape(-1, 2).T

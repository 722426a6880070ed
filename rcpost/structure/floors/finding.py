"""Finding the floors of a job: which elements they hold, and how they are joined and supported."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import vstack

from rcpost.mapping.job import Job
from rcpost.mechanics.plates.elements import Sparse, rows_of, unknowns_of
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.structure.floors.lines import unseen_lines
from rcpost.structure.floors.nodes import Nodes
from rcpost.structure.floors.supports import Holds, Springs, beam_holds, find_springs, slab_holds, stated_holds
from rcpost.structure.joints.finding import Supports
from rcpost.structure.joints.listing import slab_supports
from rcpost.structure.members import find_members
from rcpost.structure.slabs import Slabs, components, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

# Degrees from the horizontal up to which a slab is a floor.
_STEEPEST = 45.0
# In mm: a support that the forces suggest is the same as one that is seen or stated within this.
_SAME_SUPPORT = 300.0


@dataclass(frozen=True, eq=False)
class Found:
    """Attributes:
    floor_of: (node,) shared by all that is joined.
    held: The constraints of supports and ties.
    hold_nodes, spring_nodes: The node nearest to each.
    unsupported: The elements of floors that nothing is known to hold. They are in no other field.
    """

    nodes: Nodes
    floor_of: Ints
    held: Sparse
    holds: Holds
    hold_nodes: Ints
    springs: Springs
    spring_nodes: Ints
    unsupported: Ints

    @property
    def elements(self) -> Ints:
        return np.union1d(self.nodes.cells, self.nodes.frames)

    def free_share(self, places: Floats, areas: Floats, levels: Floats) -> Floats:
        """How much of a square of each area, round each place in plan, lies outside the supports."""
        holds, side = self.holds[self.holds.sizes.all(axis=1)], np.sqrt(areas)
        if not len(holds) or not len(places):
            return np.ones(len(places))
        reach = np.hypot(*holds.sizes.T) / 2 + np.quantile(side, 0.9)
        hold, point = pairs_within(holds.places, tree(np.column_stack([places, levels])), reach)
        (x, y), angle = (places[point] - holds.places[hold, :2]).T, holds.angles[hold]
        apart = np.abs([x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)])
        sizes = holds.sizes[hold].T
        overlap = np.clip((sizes + side[point]) / 2 - apart, 0, np.minimum(sizes, side[point])).prod(axis=0)
        return np.maximum(1 - np.bincount(point, overlap, len(places)) / areas, 0)


def find_floors(job: Job) -> Found | None:
    """None if the model has neither slabs nor beams that could deflect."""
    job, place = job.raw, f"{job.project.place}, [deflection]"
    if not job.elements.mesh_for(place).unit:
        raise InputError(place, "the mesh's unit is not known", "Give length_unit under [results].")
    return job.elements.kept(("floors", job), lambda: _found(job))


def _found(job: Job) -> Found | None:
    surfaces, supports = slab_supports(job) or (None, None)
    slabs, members, checked = surfaces.slabs if surfaces else Slabs(job), find_members(job), job.status == Status.PASS
    cells = slabs.cells[checked[slabs.cells] & (slabs.slopes[slabs.cells] <= _STEEPEST)]
    frames = np.flatnonzero(~np.append(members.columns, True)[members.member_of] & checked)
    frames = frames[job.elements.kinds[frames] == Kind.FRAME]
    if not len(cells) + len(frames):
        return None
    of_slabs = slab_holds(job, slabs, supports) if supports else Holds.bare("", np.zeros((0, 3)))
    every = Nodes.of(job, slabs, cells, frames)
    given = Holds.followed_by(stated_holds(job, every), beam_holds(job, every))
    on_soil = np.zeros(len(checked), bool)
    if surfaces and supports:
        of_slabs = Holds.followed_by(
            of_slabs, _lines(job, every, surfaces, supports, Holds.followed_by(of_slabs, given))
        )
        on_soil = _foundations(surfaces, supports, Holds.followed_by(of_slabs, given[given.kinds == "stated"]))
        under_beams = slabs.under(slabs.centres[frames], _SAME_SUPPORT)[0]
        on_soil[frames] = np.append(on_soil, False)[under_beams]
    resting = np.intersect1d(
        slabs.mesh.corner_nodes(np.flatnonzero(on_soil)), slabs.mesh.corner_nodes(cells[~on_soil[cells]])
    )
    holds = _distinct(Holds.followed_by(of_slabs, Holds.bare("foundation", slabs.points[resting]), given))

    cells, frames, unsupported = cells[~on_soil[cells]], frames[~on_soil[frames]], np.zeros(0, int)
    while len(cells) + len(frames):
        same = len(cells) == len(every.cells) and len(frames) == len(np.unique(every.frames))
        nodes = every if same else Nodes.of(job, slabs, cells, frames)
        (ties, tied), (holds, rows, hold_nodes) = nodes.ties(job), _attached(nodes, holds)
        pairs = np.vstack([tied, nodes.beams, *(nodes.plates[:, [0, corner]] for corner in (1, 2, 3))])
        floor_of = components(len(nodes.places), *pairs.T)
        lost = ~np.isin(floor_of, floor_of[hold_nodes]) | np.isin(floor_of, floor_of[_beside_hidden(job, nodes)])
        gone = np.union1d(nodes.cells[lost[nodes.plates[:, 0]]], nodes.frames[lost[nodes.beams[:, 0]]])
        if not len(gone):
            springs = find_springs(job, slabs, supports, holds)
            spring_nodes = tree(nodes.places).query(springs.places)[1]
            return Found(
                nodes, floor_of, vstack([rows, ties], "csr"), holds, hold_nodes, springs, spring_nodes, unsupported
            )
        cells, frames, unsupported = np.setdiff1d(cells, gone), np.setdiff1d(frames, gone), np.append(unsupported, gone)
    none = np.zeros(0, int)
    springs = Springs(np.zeros((0, 3)), np.zeros((0, 2)), np.zeros(0), none, none, np.zeros(0))
    return Found(Nodes.of(job, slabs, none, none), none, None, holds[none], none, springs, none, unsupported)


def _lines(job: Job, nodes: Nodes, surfaces: Surfaces, supports: Supports, holds: Holds) -> Holds:
    """They are sought in slabs that rest on no wall, unless the project lists its own."""
    keys, sheet_of = job.project.keys.deflection, surfaces.sheet_of
    on_walls = sheet_of[holds.cells[(holds.kinds == "wall") & (holds.cells >= 0)]]
    sought = ~np.isin(sheet_of[nodes.cells], on_walls) & (not keys or not keys.support_lines)
    known = np.vstack([supports.places, holds.places])
    found = unseen_lines(job, nodes, sought, known) if sought.any() else np.zeros(0, int)
    return Holds.bare("line", nodes.places[found])


def _foundations(surfaces: Surfaces, supports: Supports, holds: Holds) -> Bools:
    """(element,) of the level surfaces that carry columns or walls, with nothing under them."""
    joints, walls, surface_of, slabs = supports.joints, supports.walls.nodes, surfaces.surface_of, surfaces.slabs
    standing = np.append(joints.slab[joints.above >= 0], walls.slab[~walls.from_below])
    cells = np.where(holds.cells >= 0, holds.cells, slabs.under(holds.places, _SAME_SUPPORT)[0])
    bare = np.setdiff1d(surface_of[standing], surface_of[cells[holds.kinds != "unseen"]])
    # A slab that hangs between walls has none under it either, but it is not the lowest thing that they touch.
    lowest = slabs.points[np.unique(slabs.mesh.connectivity), 2].min() if len(holds) else -np.inf
    unseen = np.isin(surface_of[:-1], surface_of[cells]) & (slabs.centres[:, 2] > lowest + 1000)
    return np.isin(surface_of[:-1], bare) & (slabs.slopes < 5) & ~unseen


def _distinct(holds: Holds) -> Holds:
    """One for each place. What is seen or stated displaces what the forces suggest."""
    if not len(holds):
        return holds
    guessed = holds.kinds == "unseen"
    holds = holds[np.argsort(guessed, kind="stable")]
    first, second = tree(holds.places).query_pairs(_SAME_SUPPORT, output_type="ndarray").T
    apart = np.hypot(*(holds.places[first] - holds.places[second])[:, :2].T)
    of_beam = (holds.cells[second] < 0) & np.isin(holds.kinds[second], ("column", "wall")) & (holds.cells[first] >= 0)
    return holds[
        np.setdiff1d(np.arange(len(holds)), second[(apart < 20) | of_beam | (holds.kinds[second] == "unseen")])
    ]


def _attached(nodes: Nodes, holds: Holds) -> tuple[Holds, Sparse, Ints]:
    """The holds that are on these floors, their constraints, and their nearest nodes."""
    distance, nearest = tree(nodes.places).query(holds.places)
    plate = nodes.plate_of[holds.cells]
    kept = (plate >= 0) | (distance <= 2 * _SAME_SUPPORT)
    holds, plate, nearest, count = holds[kept], plate[kept], nearest[kept], 3 * len(nodes.places)
    arms = (holds.places - nodes.places[nearest])[:, :2]
    inside = (plate >= 0) & (np.hypot(*arms.T) > 5)
    values, columns = nodes.within(plate[inside], holds.places[inside])
    rigid = rows_of(np.column_stack([np.ones(len(arms)), arms])[~inside], unknowns_of(nearest[~inside, None]), count)
    return holds, vstack([rows_of(values[:, 0], columns[:, 0], count), rigid]), nearest


def _beside_hidden(job: Job, nodes: Nodes) -> Ints:
    """Nodes next to slab elements that are not checked and that hide a column or wall, which may be a support."""
    slabs, mesh = nodes.slabs, nodes.slabs.mesh
    omitted = mesh.corner_nodes(
        np.flatnonzero((mesh.kinds == Kind.SHELL) & (slabs.slopes <= _STEEPEST) & (job.status != Status.PASS))
    )
    upright = mesh.corner_nodes(np.flatnonzero(slabs.slopes > _STEEPEST))
    patch_of = components(len(mesh.points), omitted.ravel(), np.repeat(omitted[:, 0], 4))
    hidden = np.intersect1d(omitted, upright)
    found = nodes.of_mesh[np.isin(patch_of, patch_of[hidden[nodes.of_mesh[hidden] < 0]])]
    return np.asarray(found[found >= 0])

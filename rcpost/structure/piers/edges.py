"""The upright and the level edges of walls, and the rectangles of wall between them. Sizes are in mm."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.model.axes import dot, unit
from rcpost.model.mesh import Kind, Mesh
from rcpost.structure.members.solids import GAP, Plates, near_pairs, norm
from rcpost.structure.slabs import components

# The sine within which an edge or a wall is upright or level; and the cosine of a fold that does not end a wall.
SQUARE, _UNBROKEN = 0.03, 0.85
# The least length of a pier or lintel, in widths.
_SHORTEST = 0.75


@dataclass(frozen=True, eq=False)
class Edges(Columns):
    """Straight stretches of the outlines of walls.

    Attributes:
        start, length: It runs upwards, or so that `normal` cross `along` looks up.
        outward: Away from the wall, in its plane.
        plate: One of the shells at it.
        joined: Another wall, a slab or a frame is fixed along it.
        is_head: It is the top of an opening.
    """

    start: Floats
    length: Floats
    along: Floats
    outward: Floats
    normal: Floats
    plate: Ints
    joined: Bools
    is_head: Bools


@dataclass(frozen=True, eq=False)
class Rectangles(Columns):
    """Attributes:
    start, along: The middle of one end, and the direction to the other.
    across: `normal` cross `along`.
    joined: -1 or 1 for the side along which something else is fixed; 0 for none.
    plate: One of the shells in it.
    """

    start: Floats
    along: Floats
    across: Floats
    normal: Floats
    length: Floats
    width: Floats
    joined: Floats
    plate: Ints


def wall_edges(job: Job, mesh: Mesh, plates: Plates, walls: Ints) -> Edges:
    """Of the plates `walls`. An upright edge ends at each slab."""
    from scipy.sparse import coo_array

    up, count = job.elements.up, len(mesh.points)
    corners = mesh.corner_nodes(plates.elements[walls]).astype(np.int64)
    nodes, plate = np.column_stack([corners.ravel(), np.roll(corners, -1, axis=1).ravel()]), np.repeat(walls, 4)
    keys = nodes.min(axis=1) * count + nodes.max(axis=1)
    order = np.argsort(keys)
    one, other = order[:-1], order[1:]
    shared = (keys[one] == keys[other]) & (
        np.abs(dot(plates.normal[plate[one]], plates.normal[plate[other]])) > _UNBROKEN
    )
    outer = nodes[:, 0] != nodes[:, 1]
    outer[one[shared]] = outer[other[shared]] = False
    nodes, plate = nodes[outer], plate[outer]
    ends = mesh.points[nodes] * mesh.unit
    along = unit(ends[:, 1] - ends[:, 0])
    outward = np.cross(along, plates.normal[plate])
    goes_on, joined = _beyond(plates, plate, ends.mean(axis=1), outward)
    upright = np.abs(outward @ up) < SQUARE
    kept = ~goes_on & (upright | (np.abs(along @ up) < SQUARE))
    nodes, plate, ends = nodes[kept], plate[kept], ends[kept]
    outward, upright, joined = outward[kept], upright[kept], joined[kept]
    on_frame, on_slab, is_top = np.zeros((3, count), bool)
    on_frame[mesh.corner_nodes(job.elements.of_kind(Kind.FRAME))] = True
    on_slab[mesh.corner_nodes(plates.elements[np.abs(plates.normal @ up) > 0.5])] = True
    is_top[nodes[upright, (ends[upright] @ up).argmax(axis=1)]] = True

    # Edges that meet at a node and look the same way are one stretch.
    edge, node = np.repeat(np.arange(len(nodes)), 2), nodes.ravel()
    links = ~(upright[edge] & on_slab[node])
    meeting = coo_array((np.ones(links.sum()), (edge[links], node[links])), shape=(len(nodes), count)).tocsr()
    one, other = (meeting @ meeting.T).nonzero()
    alike = (dot(outward[one], outward[other]) > 1 - SQUARE**2) & (
        np.abs(dot(plates.normal[plate[one]], plates.normal[plate[other]])) > 1 - SQUARE**2
    )
    stretch = components(len(nodes), one[alike], other[alike])
    first = np.unique(stretch, return_index=True)[1]
    normal = plates.normal[plate[first]]
    along = np.where(upright[first, None], up, unit(np.cross(up, normal)))
    places = dot(ends - ends[first, :1][stretch], along[stretch, None]).ravel()
    order = np.lexsort((places, stretch[edge]))
    lowest = np.flatnonzero(np.diff(stretch[edge][order], prepend=-1))
    low, high = order[lowest], order[np.append(lowest, len(order))[1:] - 1]
    joined = np.bincount(stretch, joined | on_frame[nodes].all(axis=1)) > np.bincount(stretch) / 2
    is_head = (outward[first] @ up < -0.5) & ~joined & is_top[node[low]] & is_top[node[high]]
    start = ends.reshape(-1, 3)[low]
    return Edges(start, places[high] - places[low], along, outward[first], normal, plate[first], joined, is_head)


def _beyond(plates: Plates, plate: Ints, middles: Floats, outward: Floats) -> tuple[Bools, Bools]:
    """Whether the wall goes on past each edge, on nodes of its own; and whether another shell meets it there."""
    edge, other = near_pairs((np.arange(len(plate)), middles, np.full(len(plate), GAP)), plates.balls())
    theirs, cosine = plates[other], np.abs(dot(plates.normal[plate[edge]], plates.normal[other]))
    near = np.abs(dot(middles[edge] - theirs.centre, theirs.normal)) < theirs.thickness / 2 + 1
    covers = (cosine > _UNBROKEN) & (norm(theirs.beyond_edges(middles[edge] + GAP / 3 * outward[edge])) < 1)
    meets = (cosine <= _UNBROKEN) & (norm(theirs.beyond_edges(middles[edge])) < GAP)
    return np.bincount(edge, near & covers, len(plate)) > 0, np.bincount(edge, near & meets, len(plate)) > 0


def between(edges: Edges, widest: Floats, up: Floats) -> Rectangles:
    """Piers lie between two upright edges, of which one at least is free, and lintels over the head of an opening."""
    middles, numbers = edges.start + edges.along * edges.length[:, None] / 2, np.arange(len(edges))
    upright = np.abs(edges.along @ up) > 0.5
    free = np.flatnonzero(np.where(upright, ~edges.joined, edges.is_head))
    reach = edges.length / 2 + widest[edges.plate]
    first, second = near_pairs((free, middles[free], reach[free]), (numbers, middles, edges.length / 2))
    one, other = edges[first], edges[second]
    way = other.start - one.start
    ends = dot(way, one.along)[:, None] + dot(other.along, one.along)[:, None] * other.length[:, None] * (0, 1)
    low, high = np.maximum(ends.min(axis=1), 0), np.minimum(ends.max(axis=1), one.length)
    width = -dot(way, one.outward)
    facing = (dot(one.outward, other.outward) < SQUARE**2 - 1) & (np.abs(dot(way, one.normal)) < GAP)
    facing &= np.abs(dot(one.normal, other.normal)) > 1 - SQUARE**2
    facing &= ~upright[first] | other.joined | (first < second)
    facing &= (width > GAP) & (width <= widest[one.plate] + 1) & (high - low >= _SHORTEST * width)
    start = one.start + one.along * low[:, None] - one.outward * width[:, None] / 2
    across = np.cross(one.normal, one.along)
    joined = -np.sign(dot(one.outward, across)) * other.joined
    return Rectangles(start, one.along, across, one.normal, high - low, width, joined, one.plate)[facing]

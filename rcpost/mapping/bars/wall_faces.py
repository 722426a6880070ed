"""Which face of a wall is its top, by a rule that holds for the whole wall and ignores the node order."""

import numpy as np

from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import dot, first_horizontal
from rcpost.model.mesh import Mesh

# Neighbours that fold by less than 50 degrees belong to one wall.
_SMOOTH = np.cos(np.radians(50))
# A wall that leans by less than about 1 degree is vertical.
_LEANING = 0.02
# The mean of a wall's unit normals is shorter than this once it curves through about 15 degrees.
_FLAT = 0.997


def wall_tops(mesh: Mesh, cells: Ints, normals: Floats, up: Floats) -> Floats:
    """(cell, 3) the normals of the top faces.

    The top of a leaning wall looks up, and that of a curved wall outwards. That of a flat, vertical wall looks towards
    +X, or towards +Y if that is nearer to its normal.
    """
    wall, sense = smooth_surfaces(mesh, cells, normals)
    normals = normals * sense[:, None]
    area = np.linalg.norm(mesh.area_vectors(cells), axis=1)

    def mean(values: Floats) -> Floats:
        return (np.bincount(wall, area * values) / np.bincount(wall, area))[wall]

    mean_normal = np.column_stack([mean(column) for column in normals.T])
    offset = mesh.centres[cells] - np.column_stack([mean(column) for column in mesh.centres[cells].T])
    bulge = mean(dot(offset, normals))
    curved = (np.linalg.norm(mean_normal, axis=1) < _FLAT) & (bulge**2 > 1e-6 * mean(dot(offset, offset)))
    first = first_horizontal(up)
    along_first, along_second = mean_normal @ first, mean_normal @ np.abs(np.cross(up, first))
    flat = np.where(np.abs(along_first) > np.abs(along_second) - 1e-3, along_first, along_second)
    lean = mean_normal @ up
    choice = np.where(np.abs(lean) > _LEANING, lean, np.where(curved, bulge, flat))
    return np.where(choice[:, None] < 0, -normals, normals)


def smooth_surfaces(mesh: Mesh, cells: Ints, normals: Floats) -> tuple[Ints, Floats]:
    """Per cell, the number of its smooth, connected surface, and the sign that makes that surface's normals agree."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count, nodes = len(cells), mesh.corner_nodes(cells).astype(np.int64)
    following = np.roll(nodes, -1, axis=1)
    real = nodes != following
    edges = (np.minimum(nodes, following) * len(mesh.points) + np.maximum(nodes, following))[real]
    order = np.argsort(edges, kind="stable")
    edges, owner = edges[order], np.nonzero(real)[0][order]
    shared = [(owner[:-gap][same], owner[gap:][same]) for gap in (1, 2, 3) for same in [edges[:-gap] == edges[gap:]]]
    one, other = np.concatenate(shared, axis=1)
    agreement = dot(normals[one], normals[other])
    smooth = np.abs(agreement) > _SMOOTH
    # Each cell has a graph node per face; the faces on one side of a wall form a component.
    one, other = one[smooth], other[smooth] + count * (agreement[smooth] < 0)
    links = (np.append(one, one + count), np.append(other, (other + count) % (2 * count)))
    side = connected_components(coo_array((np.ones(len(links[0])), links), (2 * count,) * 2), directed=False)[1]
    front, back = side[:count], side[count:]
    return np.unique(np.minimum(front, back), return_inverse=True)[1], np.where(front <= back, 1.0, -1.0)

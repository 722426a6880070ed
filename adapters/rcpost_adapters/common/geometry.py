"""Element axes that several programs share, or that can be found from their results."""

import numpy as np

from rcpost.model import Axes, Kind, Mesh
from rcpost.model.arrays import Floats, Ints, ranges
from rcpost.model.axes import PLUMB_SINE, Y, Z, dot, turn, unit

# Elements that meet at more than 20 degrees form a fold.
_FOLD_COSINE = float(np.cos(np.radians(20)))


def fold_notices(kind: Kind, mesh: Mesh, cells: Ints) -> list[str]:
    """For forces at nodes: a notice if shells with different normals, or frames with different directions, meet."""
    counts = np.diff(mesh.offsets)[cells]
    nodes = mesh.connectivity[ranges(mesh.offsets[cells], counts)]
    directions = np.repeat(unit(mesh.area_vectors(cells) if kind == Kind.SHELL else mesh.spans(cells)), counts, axis=0)
    one_of_them = np.zeros((len(mesh.points), 3))
    one_of_them[nodes] = directions
    folds = len(np.unique(nodes[dot(directions, one_of_them[nodes]) < _FOLD_COSINE]))
    notice = (
        f"{kind.label} forces are given at nodes, and at {folds:,} of them elements meet in a fold or with opposite "
        "axes. The values there mix those axes: export forces per element instead."
    )
    return [notice] if folds else []


def lengths(mesh: Mesh, cells: Ints) -> Floats:
    return np.linalg.norm(mesh.spans(cells), axis=1)


def z_with_level_y(x: Floats) -> Floats:
    """A frame's z where y is global Z cross x, or global Y in a column, as in Code_Aster and Kratos."""
    y = unit(np.cross(Z, unit(x)), PLUMB_SINE)
    return np.cross(x, np.where(np.isnan(y), Y, y))


def measured_frame_z(mesh: Mesh, cells: Ints, local: Floats, in_global: Floats) -> Floats:
    """Each frame's z from (cell, vector, 3) vectors known in both axes. NaN where they all lie along the frame."""
    x, z = Axes().on(mesh, cells, Kind.FRAME)
    local, in_global = np.nan_to_num(local), np.nan_to_num(in_global)
    # With g = a y + b z, b g + a (x cross g) = (a² + b²) z.
    found = (local[..., 2:] * in_global + local[..., 1:2] * np.cross(x[:, None], in_global)).sum(axis=1)
    degrees = np.degrees(np.arctan2(dot(found, np.cross(x, z)), dot(found, z)))
    known = (local[..., 1:] ** 2).sum(axis=(1, 2)) > 1e-16 * (local**2).sum(axis=(1, 2)).max(initial=0)
    return turn(z, x, np.where(known, snapped(degrees), np.nan))


def snapped(degrees: Floats) -> Floats:
    """Measured angles, made exact where they lie within half a degree of a right angle's multiple."""
    square = 90 * np.round(degrees / 90)
    return np.where(np.abs(degrees - square) < 0.5, square, degrees)

"""How the building's grid is turned in plan."""

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.model.arrays import Floats
from rcpost.model.axes import first_horizontal
from rcpost.model.mesh import Kind

# Lines within this of one another, or of a quarter turn apart, are of one grid; degrees.
_SPREAD = 1.0


def plan_turn(elements: Elements) -> float:
    """Degrees from -45 to 45, anticlockwise from global X, of the grid that most walls, beams and slab edges follow.

    It is 0 where there is no mesh, or no such grid, as in a round tank.
    """
    lines, up = _level_lines(elements), elements.up
    x = first_horizontal(up)
    angles = np.degrees(np.arctan2(lines @ np.cross(up, x), lines @ x))
    lengths = np.linalg.norm(lines, axis=1)
    totals = np.bincount(np.round(angles / _SPREAD).astype(int) % round(90 / _SPREAD), lengths, round(90 / _SPREAD))
    peak = _SPREAD * np.argmax(totals + (np.roll(totals, 1) + np.roll(totals, -1)) / 2)
    offsets = (angles - peak + 45) % 90 - 45
    near = np.abs(offsets) <= _SPREAD
    if lengths[near].sum() <= lengths.sum() / 2:
        return 0.0
    turn = (peak + np.average(offsets[near], weights=lengths[near]) + 45) % 90 - 45
    return round(float(turn), 1) + 0.0


def _level_lines(elements: Elements) -> Floats:
    """(line, 3) the level ones among the frames, the sides of wall elements, and the free edges of slabs."""
    mesh = elements.mesh
    if mesh is None:
        return np.zeros((0, 3))
    shells = elements.of_kind(Kind.SHELL)
    corners = mesh.corner_nodes(shells).astype(np.int64)
    sides = np.sort(np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1), axis=-1)
    keys, slopes = sides[..., 0] * len(mesh.points) + sides[..., 1], elements.slopes("init")[shells]
    in_slabs, counts = np.unique(keys[slopes < 15], return_counts=True)
    first, second = np.divmod(np.union1d(in_slabs[counts == 1], keys[slopes > 75]), len(mesh.points))
    lines = np.concatenate([mesh.points[second] - mesh.points[first], mesh.spans(elements.of_kind(Kind.FRAME))])
    return lines[np.abs(lines @ elements.up) < 0.1 * np.linalg.norm(lines, axis=1)]

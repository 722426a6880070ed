"""The tank's mid-surfaces as quads, in m. The origin is the centre of the base."""

from typing import NamedTuple

import numpy as np

from rcpost.model.arrays import Floats, Ints

RADIUS, HEIGHT = 6.0, 5.0
THICKNESSES = {"wall": 0.30, "base": 0.40}
SECTORS, WALL_ROWS = 64, 20
# The base is a square of quads, then rings that grow round and narrow towards the wall.
SQUARE_HALF_SIDE = 2.4
RING_FRACTIONS = (0.18, 0.35, 0.50, 0.64, 0.76, 0.86, 0.94, 1.0)


class Tank(NamedTuple):
    """Nodes, and (element, 4) node indices by group. Normals look out of the wall and up from the base."""

    points: Floats
    cells: dict[str, Ints]


def build() -> Tank:
    side = SECTORS // 4
    ticks = np.linspace(-SQUARE_HALF_SIDE, SQUARE_HALF_SIDE, side + 1)
    square = np.array([(x, y, 0.0) for y in ticks for x in ticks])
    grid = np.arange(len(square)).reshape(side + 1, side + 1)
    # The square's outline, anticlockwise from its corner at -45 degrees.
    outline = np.concatenate([grid[:-1, -1], grid[-1, :0:-1], grid[:0:-1, 0], grid[0, :-1]])
    angles = 2 * np.pi * np.arange(SECTORS) / SECTORS - np.pi / 4
    foot = RADIUS * np.column_stack([np.cos(angles), np.sin(angles), np.zeros(SECTORS)])
    rings = [(1 - fraction) * square[outline] + fraction * foot for fraction in RING_FRACTIONS]
    rings += [foot + np.array([0.0, 0.0, z]) for z in np.linspace(0, HEIGHT, WALL_ROWS + 1)[1:]]
    nodes = np.vstack([outline, len(square) + np.arange(len(rings) * SECTORS).reshape(-1, SECTORS)])
    closed = np.column_stack([nodes, nodes[:, 0]])
    base_rows = len(RING_FRACTIONS)
    cells = {"wall": quads(closed[base_rows:]), "base": np.vstack([quads(grid), quads(closed[: base_rows + 1].T)])}
    return Tank(np.vstack([square, *rings]), cells)


def quads(grid: Ints) -> Ints:
    """The cells of a grid of node indices. Each cell's first edge runs along a row."""
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1).reshape(-1, 4)

"""The office's grid, sections and mesh, in m."""

from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from rcpost.model.arrays import Floats, Ints

Point = tuple[float, float, float]


class Box(NamedTuple):
    """A rectangle in plan."""

    west: float
    east: float
    south: float
    north: float

    def holds(self, x: float, y: float) -> bool:
        return self.west <= x <= self.east and self.south <= y <= self.north


GRID_X = (0.0, 6.6, 13.2, 19.8, 26.4)  # lines A to E
GRID_Y = (0.0, 6.0, 12.0, 18.0)  # lines 1 to 4
STOREYS, STOREY_HEIGHT = 5, 3.6
CELL, OVERHANG = 0.6, 0.3
FLOOR = Box(GRID_X[0] - OVERHANG, GRID_X[-1] + OVERHANG, GRID_Y[0] - OVERHANG, GRID_Y[-1] + OVERHANG)
CORE = Box(10.8, 15.6, 6.0, 12.0)
SHAFT = Box(10.8, 15.6, 9.6, 12.0)
DOORS, DOOR_HEIGHT = Box(10.8, 15.6, 7.2, 8.4), 2.4  # where the box meets the core's west and east walls
EDGE_BEAMS = ((0.0, 26.4, 0.0), (6.6, 19.8, 18.0))  # from x, to x, at y

THICKNESSES = {"slabs": 0.26, "roof": 0.26, "core": 0.30}
BEAM_WIDTH, BEAM_HEIGHT = 0.30, 0.60
COLUMN_SIDE, COLUMN_DIAMETER = 0.45, 0.55
BEAM_TORSION_FACTOR = 0.1  # cracked beams keep little of their torsional stiffness


class FrameSection(NamedTuple):
    """Gross properties in m, the direction of local z, and the dimensions in mm as rcpost names them."""

    area: float
    torsion: float
    inertia_y: float
    inertia_z: float
    local_z: Point
    dimensions: dict[str, float | str]


def rectangle(width: float, height: float, local_z: Point, torsion_factor: float = 1.0) -> FrameSection:
    short, long = sorted((width, height))
    torsion = torsion_factor * long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    dimensions: dict[str, float | str] = {"shape": "rectangle", "width": 1e3 * width, "height": 1e3 * height}
    return FrameSection(width * height, torsion, width * height**3 / 12, height * width**3 / 12, local_z, dimensions)


def circle(diameter: float, local_z: Point) -> FrameSection:
    inertia = np.pi * diameter**4 / 64
    dimensions: dict[str, float | str] = {"shape": "circle", "diameter": 1e3 * diameter}
    return FrameSection(np.pi * diameter**2 / 4, 2 * inertia, inertia, inertia, local_z, dimensions)


FRAME_SECTIONS = {
    "edge_beams": rectangle(BEAM_WIDTH, BEAM_HEIGHT, (0.0, 0.0, 1.0), BEAM_TORSION_FACTOR),
    "square_columns": rectangle(COLUMN_SIDE, COLUMN_SIDE, (1.0, 0.0, 0.0)),
    "round_columns": circle(COLUMN_DIAMETER, (1.0, 0.0, 0.0)),
}


@dataclass(frozen=True)
class Building:
    """Nodes, and each section's elements as (element, corner) node indices. Shells come first."""

    points: Floats
    cells: dict[str, Ints]

    def ids(self, section: str) -> Ints:
        """Element ids count from 1 through all the sections."""
        names = list(self.cells)
        before = sum(len(self.cells[name]) for name in names[: names.index(section)])
        return before + 1 + np.arange(len(self.cells[section]))

    @property
    def supports(self) -> Ints:
        return np.flatnonzero(self.points[:, 2] == 0)


def build() -> Building:
    corners: dict[str, list[list[Point]]] = {name: [] for name in (*THICKNESSES, *FRAME_SECTIONS)}
    for storey in range(1, STOREYS + 1):
        foot, level = (storey - 1) * STOREY_HEIGHT, storey * STOREY_HEIGHT
        corners["roof" if storey == STOREYS else "slabs"] += slab(level, has_shaft=storey < STOREYS)
        corners["core"] += core_walls(foot)
        for start, end, y in EDGE_BEAMS:
            corners["edge_beams"] += [[(a, y, level), (b, y, level)] for a, b in pairwise(divide(start, end))]
        for y, x in product(GRID_Y, GRID_X):
            if not CORE.holds(x, y):
                is_inner = x in GRID_X[1:-1] and y in GRID_Y[1:-1]
                corners["round_columns" if is_inner else "square_columns"].append([(x, y, foot), (x, y, level)])
    return join(corners)


def divide(start: float, end: float) -> list[float]:
    return np.linspace(start, end, round(abs(end - start) / CELL) + 1).tolist()


def slab(z: float, has_shaft: bool) -> list[list[Point]]:
    """Quads whose normals look up."""
    xs = [FLOOR.west, *divide(GRID_X[0], GRID_X[-1]), FLOOR.east]
    ys = [FLOOR.south, *divide(GRID_Y[0], GRID_Y[-1]), FLOOR.north]
    return [
        [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)]
        for (y0, y1), (x0, x1) in product(pairwise(ys), pairwise(xs))
        if not (has_shaft and SHAFT.holds((x0 + x1) / 2, (y0 + y1) / 2))
    ]


def core_walls(foot: float) -> list[list[Point]]:
    """One storey of quads whose normals look out of the core."""
    west, east, south, north = CORE
    ring = [(x, south) for x in divide(west, east)[:-1]] + [(east, y) for y in divide(south, north)[:-1]]
    ring += [(x, north) for x in divide(east, west)[:-1]] + [(west, y) for y in divide(north, south)]
    return [
        [(x0, y0, foot + low), (x1, y1, foot + low), (x1, y1, foot + high), (x0, y0, foot + high)]
        for (low, high), ((x0, y0), (x1, y1)) in product(pairwise(divide(0, STOREY_HEIGHT)), pairwise(ring))
        if not ((low + high) / 2 < DOOR_HEIGHT and DOORS.holds((x0 + x1) / 2, (y0 + y1) / 2))
    ]


def join(corners: dict[str, list[list[Point]]]) -> Building:
    """Corners within a millimetre of each other become one node."""
    nodes: dict[tuple[int, ...], int] = {}

    def node(point: Point) -> int:
        return nodes.setdefault(tuple(round(1e3 * value) for value in point), len(nodes))

    cells = {name: np.array([[node(point) for point in cell] for cell in part]) for name, part in corners.items()}
    return Building(np.array(list(nodes)) / 1e3, cells)

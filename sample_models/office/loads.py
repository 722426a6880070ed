"""The office's load cases as (node, 3) forces in kN. Each element hands its load to its nodes in equal parts."""

import numpy as np
from geometry import BEAM_WIDTH, FLOOR, FRAME_SECTIONS, GRID_X, GRID_Y, STOREY_HEIGHT, STOREYS, THICKNESSES, Building

from rcpost.model.arrays import Floats, Ints

UNIT_WEIGHT = 25.0  # kN/m³
FINISHES = {"slabs": 2.0, "roof": 2.5, "core": 0.0}  # kN/m²
LIVE = {"slabs": 4.0, "roof": 1.5}  # kN/m², with partitions on the floors
FACADE = 4.0  # kN/m along the edge of every slab; a parapet on the roof
WIND = 1.2  # kN/m², pressure and suction together

DOWN = np.array([0.0, 0.0, -1.0])


def load_cases(building: Building) -> dict[str, Floats]:
    return {
        "G": np.outer(dead(building), DOWN),
        "Q1": np.outer(live(building, parity=0), DOWN),
        "Q2": np.outer(live(building, parity=1), DOWN),
        "WX": np.outer(wind(building, axis=0), (1.0, 0.0, 0.0)),
        "WY": np.outer(wind(building, axis=1), (0.0, 1.0, 0.0)),
    }


def dead(building: Building) -> Floats:
    weights = {name: UNIT_WEIGHT * thickness + FINISHES[name] for name, thickness in THICKNESSES.items()}
    weights |= {name: UNIT_WEIGHT * section.area for name, section in FRAME_SECTIONS.items()}
    weights["edge_beams"] -= UNIT_WEIGHT * BEAM_WIDTH * THICKNESSES["slabs"]  # counted with the slab
    total = sum(weight * shares(building, building.cells[name]) for name, weight in weights.items())
    return total + FACADE * (edge_shares(building, axis=0) + edge_shares(building, axis=1))


def live(building: Building, parity: int) -> Floats:
    """Every other panel, like a chequerboard; parity 0 loads the panel at the origin on every level."""
    total = np.zeros(len(building.points))
    for name, pressure in LIVE.items():
        x, y, _ = building.points[building.cells[name]].mean(axis=1).T
        panel = np.searchsorted(GRID_X[1:-1], x) + np.searchsorted(GRID_Y[1:-1], y)
        total += pressure * shares(building, building.cells[name][panel % 2 == parity])
    return total


def wind(building: Building, axis: int) -> Floats:
    """Half on the windward and half on the leeward slab edges; a slab takes half a storey above and below it."""
    on_roof = np.isclose(building.points[:, 2], STOREYS * STOREY_HEIGHT)
    return WIND / 2 * np.where(on_roof, STOREY_HEIGHT / 2, STOREY_HEIGHT) * edge_shares(building, axis)


def shares(building: Building, cells: Ints) -> Floats:
    """(node,) each node's share of the length of these lines, or of the area of these rectangles."""
    corners = building.points[cells]
    sizes = np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)
    count = cells.shape[1]
    if count == 4:
        sizes *= np.linalg.norm(corners[:, 3] - corners[:, 0], axis=1)
    return np.bincount(cells.ravel(), np.repeat(sizes / count, count), len(building.points)).astype(float)


def edge_shares(building: Building, axis: int) -> Floats:
    """(node,) each node's share of the length of the outer slab edges that face along `axis`."""
    quads = np.concatenate([building.cells["slabs"], building.cells["roof"]])
    sides = np.stack([quads, np.roll(quads, -1, axis=1)], axis=-1).reshape(-1, 2)
    middles = building.points[sides, axis].mean(axis=1, keepdims=True)
    return shares(building, sides[np.isclose(middles, FLOOR[2 * axis : 2 * axis + 2]).any(axis=1)])

"""A ribbed floor and a wall with openings, meshed in several ways and solved with OpenSees. Units are kN and m."""

from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay

from rcpost_adapters.opensees import OpenSeesModel
from support.opensees_models import opensees, start_loads

MODULUS = 33e6
SPAN, BREADTH, SLAB, WEB, DEPTH, PRESSURE = 8.0, 6.0, 0.16, 0.3, 0.6, 12.0
MATERIALS = {"concrete": "C30/37", "steel": "B500B", "exposure": "XC1", "creep": 2.0, "cover": 25}
# The height of the beam, and how far its axis lies below the slab's mid-plane.
IDIOMS = {
    "in plane": (DEPTH, 0.0), "full depth": (DEPTH, (DEPTH - SLAB) / 2), "web alone": (DEPTH - SLAB, DEPTH / 2),
    "upstand": (DEPTH, (SLAB - DEPTH) / 2),
}  # fmt: skip


def plane_mesh(xs, ys, size, triangles, is_solid=lambda x, y: True, seed=1):
    """Points and cells, with nodes on the lines `xs` and `ys`. The other nodes of triangles are moved at random."""
    x, y = (
        np.unique(np.concatenate([np.linspace(a, b, max(round((b - a) / size), 1) + 1) for a, b in pairwise(at)]))
        for at in (xs, ys)
    )
    points = np.stack(np.meshgrid(x, y), axis=2).reshape(-1, 2)
    first = (np.arange(len(y) - 1)[:, None] * len(x) + np.arange(len(x) - 1)).ravel()
    cells = np.column_stack([first, first + 1, first + len(x) + 1, first + len(x)])
    if triangles:
        free = ~np.column_stack([np.isin(points[:, 0], xs), np.isin(points[:, 1], ys)])
        points = points + free * np.random.default_rng(seed).uniform(-0.2, 0.2, points.shape) * size
        cells = Delaunay(points).simplices
    cells = cells[[bool(is_solid(*centre)) for centre in points[cells].mean(axis=1)]]
    used, index = np.unique(cells, return_inverse=True)
    return points[used], index.reshape(cells.shape)


def _nodal_areas(flat, cells):
    corners = flat[cells]
    following = np.roll(corners, -1, axis=1)
    areas = np.abs((corners[..., 0] * following[..., 1] - corners[..., 1] * following[..., 0]).sum(axis=1)) / 2
    return np.bincount(cells.ravel(), np.repeat(areas / cells.shape[1], cells.shape[1]), len(flat))


def _turn(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _shells(points, cells, thickness, element=None):
    ops = opensees()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node, point in enumerate(points.tolist(), 1):
        ops.node(node, *point)
    ops.section("ElasticMembranePlateSection", 1, MODULUS, 0.2, thickness, 0.0)
    for tag, nodes in enumerate((cells + 1).tolist(), 1):
        ops.element(element or ("ASDShellQ4" if len(nodes) == 4 else "ASDShellT3"), tag, *nodes, 1)
    return ops


def _solved(ops, loads):
    start_loads(ops)
    for node, load in enumerate(loads.tolist(), 1):
        ops.load(node, *load, 0, 0, 0)
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.integrator("LoadControl", 1.0)
    ops.test("NormDispIncr", 1e-8, 5)
    ops.algorithm("ModifiedNewton")
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    model = OpenSeesModel(ops, force_unit="kN", length_unit="m")
    model.record("L")
    return model.source()


def ribbed_floor(
    idiom="full depth", size=1.0, triangles=False, degrees=0.0, spans=1, lines=(1.5, 4.5), seed=1, element=None
):
    """Two ribs, frames 9001 on, which carry half the floor each to point supports."""
    supports = SPAN * np.arange(spans + 1)
    flat, cells = plane_mesh(supports, np.unique([0, *lines, BREADTH]), size, triangles, seed=seed)
    points, (height, offset) = np.column_stack([flat, 0 * flat[:, 0]]) @ _turn(degrees).T, IDIOMS[idiom]
    ops, tag = _shells(points, cells, SLAB, element), 9000
    ops.geomTransf("Linear", 1, 0, 0, 1)
    for line in lines:
        on_line = np.flatnonzero(flat[:, 1] == line)
        nodes = (on_line[np.argsort(flat[on_line, 0])] + 1).tolist()
        for node in nodes:
            if flat[node - 1, 0] in supports:
                ops.fix(
                    node,
                    *[int(flat[node - 1, 0] == 0 and line == lines[0])] * 2,
                    1,
                    0,
                    0,
                    int(tag == 9000 and node == nodes[0]),
                )
            if offset:
                ops.node(100_000 + node, *(points[node - 1] - (0, 0, offset)))
                ops.rigidLink("beam", node, 100_000 + node)
        inertias = 0.02 * WEB**3 * height, WEB * height**3 / 12, height * WEB**3 / 12
        for ends in pairwise(nodes):
            ends, tag = [node + 100_000 * bool(offset) for node in ends], tag + 1
            ops.element("elasticBeamColumn", tag, *ends, WEB * height, MODULUS, MODULUS / 2.4, *inertias, 1)
    return _solved(ops, _nodal_areas(flat, cells)[:, None] * (0, 0, -PRESSURE))


def _project(*sections, **more):
    combinations = {
        "U": {"kind": "ultimate", "factors": {"L": 1.0}},
        "Q": {"kind": "quasi-permanent", "factors": {"L": 0.6}},
    }
    return {
        "format": 1,
        "code": "en1992-2004",
        "combinations": combinations,
        "defaults": MATERIALS,
        "sections": sections,
        **more,
    }


def floor_project(idiom="full depth", degrees=0.0, rib=None, **more):
    slab = {
        "name": "slab",
        "elements": "all",
        "shape": "shell",
        "thickness": 1000 * SLAB,
        "bar_angle": degrees,
        "bottom": "10@150",
        "top": "10@150",
    }
    beam = {
        "name": "rib",
        "elements": "all",
        "shape": "rectangle",
        "width": 1000 * WEB,
        "height": round(1000 * IDIOMS[idiom][0]),
        "bottom": "4x25",
        "top": "3x20",
        "links": "10@200",
    }
    return _project(slab, beam | (rib or {}), **more)


WALL, PIER, DOOR, HEAD, TOP, PUSH, WEIGHT = 0.2, 2.0, 3.0, 3.0, 5.0, 500.0, 600.0


def portal(size=1.0, triangles=False, degrees=0.0, seed=1, element=None):
    """Two piers and a lintel. PUSH acts half on each pier, and WEIGHT on each, over the height of the lintel."""
    xs = (0, PIER, PIER + DOOR, 2 * PIER + DOOR)
    flat, cells = plane_mesh(xs, (0, HEAD, TOP), size, triangles, lambda x, y: y > HEAD or not xs[1] < x < xs[2], seed)
    ops = _shells(np.column_stack([flat[:, 0], 0 * flat[:, 0], flat[:, 1]]) @ _turn(degrees).T, cells, WALL, element)
    for node in np.flatnonzero(flat[:, 1] == 0).tolist():
        ops.fix(node + 1, *[1] * 6)
    centres = flat[cells].mean(axis=1)
    over_piers = (centres[:, 1] > HEAD) & ((centres[:, 0] < xs[1]) | (centres[:, 0] > xs[2]))
    shares = _nodal_areas(flat, cells[over_piers]) / (2 * PIER * (TOP - HEAD))
    return _solved(ops, shares[:, None] * (PUSH, 0, -2 * WEIGHT) @ _turn(degrees).T)


def wall_project(**more):
    wall = {
        "name": "wall",
        "elements": "all",
        "shape": "shell",
        "thickness": 1000 * WALL,
        "bottom": "10@200",
        "top": "10@200",
    }
    return _project(wall, **more)

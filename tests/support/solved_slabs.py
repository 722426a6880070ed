"""Small slabs on columns, shell walls, point supports and soil, solved by OpenSees. kN and m."""

from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay

from rcpost_adapters.opensees import OpenSeesModel
from support.opensees_models import opensees

E, STOREY = 33e6, 3.0


def plate_mesh(width, length, size, triangles, kept, seed=1):
    """Nodes and cells. Triangles join nodes that are shaken, except where `kept` says and on the edges."""
    x, y = np.meshgrid(*(np.linspace(0, side, round(side / size) + 1) for side in (width, length)))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    if triangles:
        loose = ~(kept(nodes) | (nodes == 0).any(axis=1) | (nodes == (width, length)).any(axis=1))
        nodes += np.random.default_rng(seed).uniform(-0.2, 0.2, nodes.shape) * size * loose[:, None]
        return nodes, Delaunay(nodes).simplices
    first = np.arange(x.size).reshape(x.shape)[:-1, :-1].ravel()
    return nodes, np.column_stack([first, first + 1, first + x.shape[1] + 1, first + x.shape[1]])


def stations(start, end, size):
    return np.linspace(start, end, round(np.linalg.norm(np.subtract(end, start)) / size) + 1)


def solved(
    width, length, size, *, thickness=0.25, pressure=14, columns=(), walls=(), points=(), loads=(), soil=0, turn=0,
    triangles=False, storeys=(-1,), pieces=1, gap=0, quad="ASDShellQ4", triangle="ASDShellT3", seed=1,
):  # fmt: skip
    """The source of one case "L", and the upward reactions by place in plan.

    Columns are 400 square, in `pieces` elements, and stop `gap` short of the slab on a rigid link. Walls are pairs of
    ends and 250 thick. Both stand in the `storeys` below (-1) and above (1). `loads` are x, y and the force on a column
    that stands on the slab. The slab is in group "section 1" and the walls in "section 2".
    """
    ops = opensees()
    lines = [stations(*wall, size) for wall in walls]
    fixed = np.vstack([*lines, *(np.reshape(each, (-1, 2)) for each in (columns, points, [p[:2] for p in loads]))])
    plan, cells = plate_mesh(
        width, length, size, triangles, lambda at: (abs(at[:, None] - fixed).max(2) < 1e-6).any(1), seed
    )
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    tags, held, count = {}, {}, iter(range(1, 10**6))

    def node(x, y, z):
        key = round(x, 6), round(y, 6), round(z, 6)
        if key not in tags:
            tags[key] = len(tags) + 1
            ops.node(tags[key], cos * x - sin * y, sin * x + cos * y, float(z))
        return tags[key]

    def hold(x, y, z, *freedoms):
        if node(x, y, z) not in held:
            held[node(x, y, z)] = x, y
            ops.fix(node(x, y, z), *freedoms)

    def column(x, y, side):
        levels = [node(x, y, z) for z in np.linspace(side * gap, side * STOREY, pieces + 1)][:: side or 1]
        if gap:
            ops.rigidLink("beam", node(x, y, 0), node(x, y, side * gap))
        for ends in pairwise(levels):
            ops.element("elasticBeamColumn", next(count), *ends, 0.16, E, E / 2.4, 3.6e-3, 0.4**4 / 12, 0.4**4 / 12, 1)

    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, E, 0.2, thickness, 0.0)
    ops.section("ElasticMembranePlateSection", 2, E, 0.2, 0.25, 0.0)
    ops.geomTransf("Linear", 1, cos, sin, 0)
    slab, shares = [node(x, y, 0) for x, y in plan], np.zeros(len(plan))
    for cell in cells:
        ops.element(triangle if triangles else quad, next(count), *(slab[n] for n in cell), 1)
        x, y = plan[cell].T
        shares[cell] += abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 / len(cell)
    for side in storeys:
        for line in lines:
            rows = [[node(*place, z) for place in line] for z in stations(0, side * STOREY, size)]
            for near, far in pairwise(rows):
                for k in range(len(line) - 1):
                    ops.element(quad, next(count), near[k], near[k + 1], far[k + 1], far[k], 2)
        for place in columns:
            column(*place, side)
        for place in [*columns, *(place for line in lines for place in line)]:
            hold(*place, side * STOREY, 1, 1, int(side < 0), 1, 1, 1)
    for place in points:
        hold(*place, 0, 1, 1, 1, 0, 0, 0)
    for x, y, _ in loads:
        column(x, y, 1)
    for number, ((x, y), share) in enumerate(zip(plan, shares, strict=True), 1) if soil else ():
        ground = 500_000 + number
        ops.node(ground, *ops.nodeCoord(node(x, y, 0)))
        ops.fix(ground, 1, 1, 1, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", number, soil * share)
        ops.element("zeroLength", ground, ground, node(x, y, 0), "-mat", *[number] * 3, "-dir", 1, 2, 3)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, force in [*zip(slab, pressure * shares, strict=True), *((node(x, y, STOREY), f) for x, y, f in loads)]:
        ops.load(tag, 0, 0, -float(force), 0, 0, 0)
    for command, *arguments in (
        ("constraints", "Transformation"), ("numberer", "RCM"), ("system", "UmfPack"),
        ("test", "NormDispIncr", 1e-8, 5), ("algorithm", "ModifiedNewton"), ("integrator", "LoadControl", 1),
        ("analysis", "Static"),
    ):  # fmt: skip
        getattr(ops, command)(*arguments)
    assert ops.analyze(1) == 0
    model = OpenSeesModel(ops, force_unit="kN", length_unit="m")
    ops.reactions()
    model.record("L")
    return model.source(), {
        place: ops.nodeReaction(tag, 3) for tag, place in held.items() if ops.nodeCoord(tag, 3) <= 0
    }

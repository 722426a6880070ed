"""Structures that are no ordinary building, solved by OpenSees under a permanent case. Units are kN and m."""

from collections import Counter
from itertools import pairwise, product

import numpy as np

from rcpost_adapters.opensees import OpenSeesModel
from support.opensees_models import opensees, solve, start_loads

SOIL = 3e4


class Builder:
    """Shells weigh 25 kN/m³. Places that coincide share a node."""

    def __init__(self, thickness):
        self.ops, self.thickness = opensees(), thickness
        self.nodes, self.springs, self.count = {}, Counter(), 0
        self.ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.ops.section("ElasticMembranePlateSection", 1, 3e7, 0.2, thickness, 0.0)
        self.ops.geomTransf("Linear", 1, 1, 0, 0)
        start_loads(self.ops)

    def node(self, place):
        place = tuple((np.round(place, 4) + 0.0).tolist())
        if place not in self.nodes:
            self.nodes[place] = len(self.nodes) + 1
            self.ops.node(self.nodes[place], *place)
        return self.nodes[place]

    def element(self, kind, *arguments):
        self.count += 1
        self.ops.element(kind, self.count, *arguments)

    def load(self, place, y=0.0, z=0.0):
        self.ops.load(self.node(place), 0.0, y, z, 0.0, 0.0, 0.0)

    def fix(self, where):
        for node in (node for place, node in self.nodes.items() if where(*place)):
            self.ops.fix(node, *[1] * 6)

    def surface(self, place_at, columns, rows, on_soil=False, hole=lambda *centre: False):
        for i, j in product(range(columns), range(rows)):
            corners = np.array([place_at(i + u, j + v) for u, v in ((0, 0), (1, 0), (1, 1), (0, 1))], float)
            if not hole(*corners.mean(axis=0)):
                self.element("ShellMITC4", *map(self.node, corners), 1)
                area = np.linalg.norm(np.cross(corners[2] - corners[0], corners[3] - corners[1])) / 8
                for corner in corners:
                    self.load(corner, z=-25 * self.thickness * area)
                    self.springs += Counter({tuple(corner): SOIL * area * on_soil})

    def box(self, least, side, foot, height, size):
        ring = least + side * np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
        for a, b in pairwise(ring):
            self.surface(
                lambda i, j, a=a, b=b: (*(a + (b - a) * i * size / side), foot + j * size),
                *(round(length / size) for length in (side, height)),
            )

    def posts(self, places, levels, area=0.16):
        for (x, y), ends in product(places, pairwise(levels)):
            nodes = (self.node((x, y, z)) for z in ends)
            self.element("elasticBeamColumn", *nodes, area, 3e7, 1.2e7, 0.003, 0.002, 0.002, 1)

    def solved(self):
        for tag, (place, stiffness) in enumerate(self.springs.items(), 10**6):
            self.ops.uniaxialMaterial("Elastic", tag, stiffness)
            self.ops.node(tag, *place)
            self.ops.fix(tag, *[1] * 6)
            self.element("zeroLength", tag, self.node(place), "-mat", tag, tag, tag, "-dir", 1, 2, 3)
        solve(self.ops)
        model = OpenSeesModel(self.ops, "kN", "m")
        model.record("G")
        return model.source()


def _raft(load=1500.0, **more):
    model = Builder(0.6)
    model.surface(lambda i, j: (0.75 * i, 0.75 * j, 0), 24, 24, on_soil=True, **more)
    columns = list(product((1.5, 6, 12, 16.5), repeat=2))
    for x, y in columns:
        model.load((x, y, 0), z=-load)
    return model, columns


def raft_with_a_pit():
    model, _ = _raft(hole=lambda x, y, z: max(abs(x - 9), abs(y - 9)) < 1.5)
    model.surface(lambda i, j: (7.5 + 0.75 * i, 7.5 + 0.75 * j, -2.25), 4, 4, on_soil=True)
    model.box(7.5, 3, -2.25, 2.25, 0.75)
    return model.solved()


def piled_raft(length=12, area=0.16, load=1500.0):
    model, columns = _raft(load)
    model.posts(columns, np.linspace(0, -length, 5), area)
    model.fix(lambda x, y, z: z == -length)
    return model.solved()


def floor_on_posts(height, thickness=0.25):
    """On columns, or on hangers if the height is positive."""
    model = Builder(thickness)
    model.surface(lambda i, j: (0.75 * i, 0.75 * j, 0), 24, 24)
    model.posts(product((1.5, 6, 12, 16.5), repeat=2), (0, height))
    model.fix(lambda x, y, z: z == height)
    return model.solved()


def floors_hung_from_a_core():
    model = Builder(0.3)
    for level in (3, 6, 9):
        model.surface(
            lambda i, j, z=level: (i, j, z), 12, 12, hole=lambda x, y, z: z < 9 and max(abs(x - 6), abs(y - 6)) < 3
        )
    model.box(4, 4, 0, 9, 1)
    model.posts([*product((0, 12), (0, 6, 12)), (6, 0), (6, 12)], (3, 6, 9))
    model.fix(lambda x, y, z: z == 0)
    return model.solved()


def retaining_wall():
    model = Builder(0.3)
    model.surface(lambda i, j: (0.75 * i, j / 2, 0), 16, 8, on_soil=True)
    model.surface(lambda i, j: (0.75 * i, 1, j / 2), 16, 10)
    for x, y, z in model.nodes:
        model.load((x, y, z), -2.25 * (5 - z) * (z > 0), -34.0 * (y > 1))
    return model.solved()


def hanging_bunker():
    model = Builder(0.25)
    model.surface(lambda i, j: (i / 2, j / 2, 0), 12, 12)
    model.box(0, 6, 0, 5, 0.5)
    model.fix(lambda x, y, z: z == 5)
    return model.solved()


def barrel_roof():
    model = Builder(0.1)
    model.surface(lambda i, j: (i, 7.6 * np.sin(j / 11 - 0.73), 7.6 * np.cos(j / 11 - 0.73)), 16, 16)
    model.fix(lambda x, y, z: x in (0, 16))
    return model.solved()


STRUCTURES = raft_with_a_pit, piled_raft, retaining_wall, hanging_bunker, barrel_roof

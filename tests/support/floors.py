"""Floors with known answers: strips integrated by hand, and a flat slab solved by OpenSees. N and mm unless named."""

import numpy as np
from scipy.optimize import brentq

import rcpost
from rcpost.model import Kind, Mesh
from support.models import SLAB, grid, section, table
from support.opensees_models import opensees

CREEP, SHRINKAGE, ES = 2.5, 0.0004, 200_000


def floor_project(*sections, code="en1992-2004", peak=1.25, **deflection):
    combinations = {
        "QP": {"kind": "quasi-permanent", "factors": {"L": 1.0}},
        "CH": {"kind": "characteristic", "factors": {"L": peak}},
    }
    sections = [section({"creep": CREEP} | each, modular_ratio=None) for each in sections]
    keys = {"shrinkage": SHRINKAGE, **deflection}
    return {"format": 1, "code": code, "combinations": combinations, "sections": sections, "deflection": keys}


def mean_curvature(moment, b, h, bars, fck, peak=1.0, modulus=None):
    """7.4.3 for a rectangle with `bars` as (area, depth from the top), written out apart from rcpost."""
    ecm, sense = modulus or 22_000 * (0.1 * fck + 0.8) ** 0.3, np.sign(moment) or 1
    effective = ecm * (1.05 if modulus else 1) / (1 + CREEP)
    area, depth = np.array(bars).T
    depth = depth if sense > 0 else h - depth

    def uncracked(n):
        centroid = (b * h * h / 2 + n * area @ depth) / (b * h + n * area.sum())
        return centroid, b * h**3 / 12 + b * h * (centroid - h / 2) ** 2 + n * area @ (depth - centroid) ** 2

    (centroid, inertia), n = uncracked(ES / ecm), ES / effective
    ratio = peak * abs(moment) * (h - centroid) / inertia / (0.3 * fck ** (2 / 3))
    x = brentq(lambda x: b * x * x / 2 - n * area @ (depth - x), 0, h)
    states = uncracked(n), (x, b * x**3 / 3 + n * area @ (depth - x) ** 2)
    first, second = ((abs(moment) + SHRINKAGE * ES * area @ (depth - z)) / (effective * i) for z, i in states)
    return sense * (first + (ratio > 1) * (1 - 0.5 / max(ratio, 1) ** 2) * (second - first))


def integrated(curvatures, length):
    """w and its slope from w = w' = 0 at the start, for curvatures at the middles of equal steps."""
    step = length / len(curvatures)
    slopes = np.append(0, -np.cumsum(curvatures) * step)
    return np.append(0, np.cumsum(slopes[1:] + slopes[:-1]) * step / 2), slopes


def strip(moment, length, count=20, triangles=False, turn=0.0):
    """1 m wide, with m_x in kNm/m as a function of x in m. Returns the source, and a function that places points."""
    points, cells = grid(count, 2)
    points = points * (length / count, 0.5, 1)
    cells = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]]) if triangles else cells
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    turning = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    m = moment(points[cells, 0].mean(axis=1))
    mesh = Mesh.from_blocks(points @ turning, [("triangle" if triangles else "quad", cells)])
    forces = table(Kind.SHELL, mxx=m * cos**2, myy=m * sin**2, mxy=m * sin * cos)
    source = rcpost.from_arrays(shells=forces, mesh=mesh, force_unit="kN", length_unit="m")
    return source, lambda *xs: [(np.array([[x, 0, 0], [x, 1, 0]]) @ turning).tolist() for x in xs]


def beam(moment, shear, nodes, stations=(0.0, 1.0)):
    """Along X between `nodes` in m, with M and V as functions of x and of the element's middle."""
    nodes = np.asarray(nodes, float)
    first = np.arange(len(nodes) - 1)
    mesh = Mesh.from_blocks(np.outer(nodes, [1, 0, 0]), [("line", np.column_stack([first, first + 1]))])
    element = np.repeat(first, len(stations))
    x = nodes[element] + np.tile(stations, len(first)) * np.diff(nodes)[element]
    middle = (nodes[element] + nodes[element + 1]) / 2
    point = np.tile([str(each) for each in stations], len(first))
    forces = table(Kind.FRAME, element=element + 1, point=point, My=moment(x, middle), Vz=shear(x, middle))
    return rcpost.from_arrays(frames=forces, mesh=mesh, force_unit="kN", length_unit="m")


BAY, LOAD, STOREY, COLUMN = 7.5, 8.9, 3.2, 0.4


def flat_slab(per_bay, bays=3, triangles=False):
    """260 thick under 8.9 kN/m², on columns above and below, fixed at their far ends. With its nodal loads."""
    ops = opensees()
    count = per_bay * bays
    points, quads = grid(count, count, BAY / per_bay)
    heads = (np.arange(bays + 1)[:, None] * (count + 1) + np.arange(bays + 1)).ravel() * per_bay
    far = np.vstack([points[heads] + (0, 0, level) for level in (-STOREY, STOREY)])
    lines = np.column_stack([len(points) + np.arange(len(far)), np.tile(heads, 2)])
    loads, points = np.bincount(quads.ravel()) * LOAD * (BAY / per_bay) ** 2 / 4, np.vstack([points, far])
    cells = np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]) if triangles else quads
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, point in enumerate(points.tolist(), 1):
        ops.node(tag, *point)
    for tag in (lines[:, 0] + 1).tolist():
        ops.fix(tag, *[1] * 6)
    modulus, inertia = 32_837e3, COLUMN**4 / 12
    ops.section("ElasticMembranePlateSection", 1, modulus, 0.2, 0.26, 0.0)
    ops.geomTransf("Linear", 1, 1, 0, 0)
    for tag, nodes in enumerate((cells + 1).tolist(), 1):
        ops.element("ShellDKGT" if triangles else "ShellMITC4", tag, *nodes, 1)
    for tag, nodes in enumerate((lines + 1).tolist(), len(cells) + 1):
        ops.element("elasticBeamColumn", tag, *nodes, 1e3, modulus, modulus / 2.4, inertia, inertia, inertia, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, load in enumerate(loads.tolist(), 1):
        ops.load(tag, 0, 0, -load, 0, 0, 0)
    for command, *arguments in (
        ("constraints", "Plain"), ("numberer", "RCM"), ("system", "UmfPack"), ("algorithm", "Linear"),
        ("integrator", "LoadControl", 1.0), ("analysis", "Static"), ("analyze", 1), ("reactions",),
    ):  # fmt: skip
        getattr(ops, command)(*arguments)
    from rcpost_adapters.opensees import OpenSeesModel

    model = OpenSeesModel(ops, force_unit="kN", length_unit="m")
    model.record("L")
    return model.source(), 1e3 * loads


def flat_slab_project(source, **more):
    """Bottom bars of 905 mm²/m; top bars of 2010 within 1875 mm of the columns' lines both ways, else 393."""
    mesh = source.mesh
    shells = mesh.kinds == Kind.SHELL
    near = (np.abs((mesh.centres[:, :2] + BAY / 2) % BAY - BAY / 2) < BAY / 4).all(axis=1)
    slab = section(SLAB, thickness=260, cover=24, bottom="12@125", top="10@200")
    heads = section(slab, name="heads", elements={"ids": mesh.ids[shells & near].tolist()}, top="16@100")
    heads["cover"] = {"bottom": 24, "top": 22}
    columns = section(
        SLAB, name="columns", shape="rectangle", thickness=None, width=400, height=400, bottom="3x20", top="3x20"
    )
    return floor_project(slab, heads, columns, **more)

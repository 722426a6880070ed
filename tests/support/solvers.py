"""Test models with known answers, in kN and m, and looking up what an adapter read."""

from pathlib import Path

import numpy as np

from rcpost.mapping.reading.adapters import read_files
from rcpost.model import Kind, ReadOptions
from rcpost.model.forces import kn_m_factors

FIXTURES = Path(__file__).parents[1] / "fixtures" / "solvers"
SIDE, THICKNESS, MODULUS, POISSON, PRESSURE = 6.0, 0.2, 30e6, 0.2, 10.0
MEMBRANE = np.array([[50.0, 10.0], [10.0, -20.0]])
# Rows are the plate's own x, y and z in global axes.
SLAB, WALL = np.eye(3), np.array([[0.6, 0.8, 0], [0, 0, 1], [0.8, -0.6, 0]])
TIP_FORCE, TIP_TORQUE, LENGTH = (100.0, 2.0, -10.0), 5.0, 3.0


def read(*paths, units=("kN", "m"), zero=(), envelopes=False, program=None, **settings):
    return read_files(paths, ReadOptions(*units, program, zero, envelopes, settings))


def forces(source, kind, element, case=None):
    """(point, component) of one element, in kN and m."""
    table = source.table(kind)
    index = table.elements.tolist().index(str(element))
    values = table.values[int(table.starts[index]) : int(table.starts[index + 1])]
    return values[:, table.cases.index(case) if case else 0] / kn_m_factors(kind)


def axes(source, kind):
    """(element, 3, 3) rows x, y, z, in the order of the table."""
    table = source.table(kind)
    x, z = table.axes.on(source.mesh, source.mesh.find(kind, table.elements), kind)
    return np.stack([x, np.cross(z, x), z], axis=1)


def said(source, words):
    return any(words in notice for notice in source.notices)


def cantilever(x):
    """N, Vy, Vz, T, My, Mz by statics at `x` from the root."""
    return np.array([[100, 2, -10, 5, -10 * (LENGTH - at), 2 * (LENGTH - at)] for at in x])


def navier(x, y):
    """mxx, myy, mxy, vx, vy of the simply supported plate (Timoshenko and Woinowsky-Krieger)."""
    k = np.arange(1, 200, 2) * np.pi / SIDE
    a, b = k[:, None], k
    w = 16 * PRESSURE / (a * b * SIDE**2 * (a**2 + b**2) ** 2)
    sx, sy, cx, cy = (f(np.outer(at, k)) for f in (np.sin, np.cos) for at in (x, y))
    terms = [
        (a**2 + POISSON * b**2, sx, sy), (b**2 + POISSON * a**2, sx, sy), (-(1 - POISSON) * a * b, cx, cy),
        (-a * (a**2 + b**2), cx, sy), (-b * (a**2 + b**2), sx, cy),
    ]  # fmt: skip
    return np.column_stack([(along_x @ (w * factor) * along_y).sum(axis=1) for factor, along_x, along_y in terms])


def plate(cells=12, shuffled=False, triangles=False):
    """(node, 2) places, each cell's nodes, (node, 3) loads in the plate's axes, and which nodes lie on its edges.

    `shuffled` renumbers the nodes, starts each cell at a random corner and turns every third one over.
    """
    ticks = np.linspace(0, SIDE, cells + 1)
    places = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    first = (np.arange(cells) + (cells + 1) * np.arange(cells)[:, None]).ravel()
    nodes = first[:, None] + (0, 1, cells + 2, cells + 1)
    if triangles:
        nodes = nodes[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3)
    if shuffled:
        random = np.random.default_rng(3)
        nodes = np.array([np.roll(own, random.integers(4))[:: 1 if i % 3 else -1] for i, own in enumerate(nodes)])
        order = random.permutation(len(places))
        places, nodes = places[order], np.argsort(order)[nodes]
    outward = np.isclose(places, SIDE) * 1.0 - np.isclose(places, 0)
    share = np.where(outward != 0, 0.5, 1.0) * SIDE / cells
    loads = np.column_stack([(outward * share[:, ::-1]) @ MEMBRANE, -PRESSURE * share.prod(axis=1)])
    return places, nodes, loads, outward != 0


def in_plate_axes(source, frame, case=None):
    """(element, 2) centres and (element, 8) mean forces, turned from each element's axes into the plate's."""
    table = source.table(Kind.SHELL)
    values = table.values[:, table.cases.index(case) if case else 0] / kn_m_factors(Kind.SHELL)
    mean = np.add.reduceat(values, table.starts[:-1]) / table.counts[:, None]
    turn = axes(source, Kind.SHELL) @ frame.T
    side, turn = turn[:, 2, 2, None], turn[:, :2, :2]
    n, m = (turn.swapaxes(1, 2) @ mean[:, at].reshape(-1, 2, 2) @ turn for at in ([0, 2, 2, 1], [3, 5, 5, 4]))
    v = np.einsum("ei,eij->ej", mean[:, 6:], turn)
    centres = source.mesh.centres[source.mesh.find(Kind.SHELL, table.elements)] @ frame.T
    return centres[:, :2], np.hstack([n[:, (0, 1, 0), (0, 1, 1)], side * m[:, (0, 1, 0), (0, 1, 1)], side * v])

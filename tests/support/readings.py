"""Solved models with their forces read in other ways."""

from dataclasses import replace
from functools import cache

import numpy as np

import rcpost
from rcpost.model import COMPONENTS, ForceTable, Kind
from support.shared import ROOT


@cache
def sample(name):
    """A sample model's source, with its forces in memory."""
    source = rcpost.read(ROOT / "sample_models" / name / "forces.h5")
    return replace(source, forces=[replace(table, values=table.values[:]) for table in source.forces])


@cache
def top_storeys():
    """The office from its fourth floor up, which is quicker to write and read."""
    source = sample("office")
    mesh = source.mesh.take(np.flatnonzero(source.mesh.centres[:, 2] > 14.3))
    tables = []
    for table in source.forces:
        kept = mesh.find(table.kind, table.elements) >= 0
        values = table.values.reshape(len(kept), -1, *table.values.shape[1:])[kept]
        tables.append(ForceTable.from_array(table.kind, table.elements[kept], table.cases, values, table.axes))
    groups = [replace(group, ids=group.ids[mesh.find(group.kind, group.ids) >= 0]) for group in source.groups]
    return replace(source, mesh=mesh, forces=tables, groups=groups)


def changed(source, change):
    """`change` takes the components by name, and returns those to replace."""
    columns = {n: t.values[:][..., i] for t in source.forces for i, n in enumerate(COMPONENTS[t.kind])}
    columns |= change(columns)
    tables = [replace(t, values=np.stack([columns[n] for n in COMPONENTS[t.kind]], axis=-1)) for t in source.forces]
    return replace(source, forces=tables)


def negate(*names):
    return lambda forces: {name: -forces[name] for name in names}


def quarter_turn(f):
    turned = {f"{a}xx": f[f"{a}yy"] for a in "nm"} | {f"{a}yy": f[f"{a}xx"] for a in "nm"}
    return turned | {"nxy": -f["nxy"], "mxy": -f["mxy"], "vx": f["vy"], "vy": -f["vx"]}


WRONG_READINGS = {
    "mxy negated": negate("mxy"),
    "mxx and myy negated": negate("mxx", "myy"),
    "all moments negated": negate("mxx", "myy", "mxy"),
    "mxx and myy swapped": lambda f: {"mxx": f["myy"], "myy": f["mxx"]},
    "moments 1,000 times too large": lambda f: {name: 1e3 * f[name] for name in ("mxx", "myy", "mxy")},
    "axes turned by 90 degrees": quarter_turn,
    "moments and shears negated": negate("mxx", "myy", "mxy", "vx", "vy"),
    "membrane forces negated": negate("nxx", "nyy", "nxy"),
    "nxy negated": negate("nxy"),
}


def _with_shells(source, values):
    old = source.table(Kind.SHELL)
    new = ForceTable.from_array(Kind.SHELL, old.elements, old.cases, values, old.axes)
    new = replace(new, without_shear=old.without_shear)
    return replace(source, forces=[new if table is old else table for table in source.forces])


def _means(table):
    return np.add.reduceat(table.values[:], table.starts[:-1]) / table.counts[:, None, None]


def at_centres(source):
    return _with_shells(source, _means(source.table(Kind.SHELL)))


def node_averaged(source):
    """At each corner, the mean of the shells that meet there and lie in one plane."""
    table, mesh = source.table(Kind.SHELL), source.mesh
    cells = mesh.find(Kind.SHELL, table.elements)
    x, z = table.axes.on(mesh, cells, Kind.SHELL)
    frame, mean = np.stack([x, np.cross(z, x)], axis=1), _means(table)
    n, m = (np.einsum("eia,ecij,ejb->ecab", frame, mean[..., at], frame) for at in ([[0, 2], [2, 1]], [[3, 5], [5, 4]]))
    v = np.einsum("eia,eci->eca", frame, mean[..., 6:])
    nodes = mesh.corner_nodes(cells)
    plane = np.unique(np.round(z, 2) + 0.0, axis=0, return_inverse=True)[1]
    group = np.unique(nodes * (plane.max() + 1) + plane[:, None], return_inverse=True)[1].reshape(nodes.shape)

    def averaged(values):
        total = np.zeros((group.max() + 1, *values.shape[1:]))
        np.add.at(total, group, values[:, None])
        return (total.T / np.bincount(group.ravel())).T[group]

    n, m = (np.einsum("eia,epcab,ejb->epcij", frame, averaged(t), frame)[..., (0, 1, 0), (0, 1, 1)] for t in (n, m))
    return _with_shells(source, np.concatenate([n, m, np.einsum("eia,epca->epci", frame, averaged(v))], axis=-1))


def without_shear(source):
    tables = [replace(t, without_shear=t.elements) if t.kind == Kind.SHELL else t for t in source.forces]
    return changed(replace(source, forces=tables), lambda f: {"vx": 0 * f["vx"], "vy": 0 * f["vy"]})

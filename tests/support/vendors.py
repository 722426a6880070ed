"""A source written as the tables of commercial programs, with signs of one's choice. Units are kN and m."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rcpost.model import COMPONENTS, Axes, Kind
from rcpost.model.forces import kn_m_factors

_UNITS = {Kind.SHELL: ["kN/m"] * 3 + ["kNm/m"] * 3 + ["kN/m"] * 2, Kind.FRAME: ["kN"] * 3 + ["kNm"] * 3}
_MESH_HEADERS = {
    "lira": {"node": "№ узла", "element": "№ элем", "type": "Тип элем", "section": "Тип жестк", "nodes": "№№ узлов"},
    "scad": {"node": "Номер узла", "element": "Номер элемента", "type": "Тип элемента", "section": "Тип жесткости",
             "nodes": "Узлы"},
    "sofistik": {"node": "NR", "element": "NR"},
}  # fmt: skip


@dataclass(frozen=True)
class Layout:
    """Attributes:

    keys: By header, a pattern of {element}, {case} and {point}; for frames also of {node} and {station}.
    forces: The headers in rcpost's order; a "-" marks those that the program negates.
    stresses: The components that it divides by the thickness.
    end_forces: The second row of a frame acts on its end, and has the opposite signs.
    """

    keys: dict
    forces: str
    rule: str = "reference"
    points: tuple = ("1",)
    stresses: tuple = ()
    end_forces: bool = False


def write_mesh(source, folder, program=None):
    mesh, section = source.mesh, np.full(len(source.mesh), "", object)
    for group in source.groups:
        if group.is_property:
            section[mesh.find(group.kind, group.ids)] = group.name
    nodes = {"node": np.arange(len(mesh.points)) + 1} | dict(
        zip(("x (m)", "y (m)", "z (m)"), mesh.points.T, strict=True)
    )
    corners = np.where(np.arange(4) < mesh.corner_counts[:, None], mesh.corner_nodes(np.arange(len(mesh))) + 1, 0)
    cells = {f"node{n + 1}": np.where(corners[:, n], corners[:, n].astype(str), "") for n in range(4)}
    cells = {"element": mesh.ids, **cells, "section": section}
    if program in ("lira", "scad"):
        zigzags = [",".join(str(node) for node in row[[0, 1, 3, 2]] if node) for row in corners]
        types = np.select([mesh.corner_counts == 2, mesh.corner_counts == 3], [10, 42], 44)
        cells = {"element": mesh.ids, "type": types, "section": section, "nodes": zigzags}
    for name, columns in (("nodes.csv", nodes), ("cells.csv", cells)):
        pd.DataFrame(columns).rename(columns=_MESH_HEADERS.get(program, {})).to_csv(folder / name, index=False)
    return [folder / "nodes.csv", folder / "cells.csv"]


def write_forces(source, kind, layout, path):
    table, names = source.table(kind), COMPONENTS[kind]
    values = (turned(source, layout.rule) if kind == Kind.SHELL else table.values[:]) / kn_m_factors(kind)
    if kind == Kind.SHELL:
        for group in (group for group in source.groups if "thickness" in group.dimensions):
            rows = np.flatnonzero(np.isin(table.elements, group.ids))
            values[np.ix_(rows, range(len(table.cases)), [names.index(n) for n in layout.stresses])] /= (
                group.dimensions["thickness"] / 1e3
            )
    places = {"element": table.elements[table.owners], "point": layout.points * len(table.elements)}
    if kind == Kind.FRAME:
        ends = source.mesh.corner_nodes(source.mesh.find(kind, table.elements))[:, :2]
        stations = np.linalg.norm(source.mesh.points[ends] - source.mesh.points[ends[:, :1]], axis=2)
        places |= {"node": ends.ravel() + 1, "station": stations.ravel().round(4)}
        values[1::2] *= -1 if layout.end_forces else 1
    rows = [place | {"case": case} for place in pd.DataFrame(places).to_dict("records") for case in table.cases]
    columns = {header: [pattern.format(**row) for row in rows] for header, pattern in layout.keys.items()}
    for index, (name, header) in enumerate(zip(names, layout.forces.split(), strict=True)):
        unit = "kN/m2" if name in layout.stresses else _UNITS[kind][index]
        columns[f"{header.lstrip('-')} ({unit})"] = values[..., index].ravel() * (-1 if header[0] == "-" else 1)
    pd.DataFrame(columns).to_csv(path, index=False, float_format="%.7g", encoding="utf-8")
    return path


def turned(source, rule):
    """(shell, case, component) in the axes of that rule."""
    table = source.table(Kind.SHELL)
    values = table.values[:]
    cells = source.mesh.find(Kind.SHELL, table.elements)
    (x, z), (new, _) = (axes.on(source.mesh, cells, Kind.SHELL) for axes in (table.axes, Axes(rule)))
    c, s = ((new * each).sum(axis=1)[:, None] for each in (x, np.cross(z, x)))
    parts = []
    for xx, yy, xy in np.moveaxis(values[..., :6], 2, 0).reshape(2, 3, *values.shape[:2]):
        parts += [c * c * xx + s * s * yy + 2 * c * s * xy, s * s * xx + c * c * yy - 2 * c * s * xy]
        parts += [c * s * (yy - xx) + (c * c - s * s) * xy]
    vx, vy = values[..., 6], values[..., 7]
    return np.stack([*parts, c * vx + s * vy, c * vy - s * vx], axis=-1)

"""Joining what several files hold into one source."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rcpost.mapping.reading.stated import as_stated
from rcpost.model.arrays import factorize, positions
from rcpost.model.axes import Axes, Vector, Z
from rcpost.model.errors import InputError, listing
from rcpost.model.forces import Coded, ForceTable
from rcpost.model.merging import merge
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.source import ReadOptions, Source


def join_sources(sources: Sequence[Source], options: ReadOptions | None = None) -> Source:
    """One source with one mesh at most, and one force table per kind at most, in the axes that `options` state."""
    merged = as_stated(merge(sources, ["[results], files"]), options or ReadOptions())
    by_kind = [[table for table in merged.forces if table.kind == kind] for kind in (Kind.SHELL, Kind.FRAME)]
    return replace(merged, forces=tuple(_join_tables(tables, merged.mesh, merged.up) for tables in by_kind if tables))


def _join_tables(tables: Sequence[ForceTable], mesh: Mesh | None, up: Vector | None) -> ForceTable:
    if len(tables) == 1:
        return tables[0]
    origin = " and ".join(dict.fromkeys(table.origin for table in tables))
    if len({table.stresses for table in tables}) > 1:
        raise InputError(origin, "one gives stresses where another gives forces", "Check them in separate projects.")
    ids = factorize(np.concatenate([table.elements for table in tables]))[1]
    labels = factorize(np.concatenate([table.points for table in tables]))[1]
    cases = factorize(np.concatenate([table.cases for table in tables]))[1]
    parts = []
    for number, table in enumerate(tables):
        values = table.values[0 : len(table.points)]
        empty = np.asarray(np.isnan(values).all(axis=2))
        empty[empty.all(axis=1), 0] = empty[:, empty.all(axis=0)] = False  # keeps every point and case
        point, case = np.nonzero(~empty)
        element = positions(table.elements, ids)[table.owners[point]]
        codes = (element, positions(np.array(table.cases), cases)[case], positions(table.points, labels)[point])
        parts.append((*codes, values[point, case], np.full(len(point), number)))
    element, case, point, values, owner = (np.concatenate(column) for column in zip(*parts, strict=True))
    joined = ForceTable.from_rows(
        tables[0].kind, Coded(element, ids), Coded(case, cases), values, Coded(point, labels),
        axes=_join_axes(tables, mesh, up, origin), stresses=tables[0].stresses, origin=origin,
        name_row=lambda row: f"a row of {tables[owner[row]].origin}",
    )  # fmt: skip
    return replace(joined, without_shear=np.concatenate([table.without_shear for table in tables]))


def _join_axes(tables: Sequence[ForceTable], mesh: Mesh | None, up: Vector | None, origin: str) -> Axes:
    first = tables[0].axes
    if mesh is None and tables[0].kind == Kind.SHELL:
        known_z = [(t.axes.ids, t.axes.z) for t in tables if t.axes.ids is not None and t.axes.z is not None]
        if known_z:
            ids, normals = map(np.concatenate, zip(*known_z, strict=True))
            return Axes(first.rule, first.vector, ids, z=normals)
    if mesh is None or all(
        (t.axes.rule, t.axes.vector) == (first.rule, first.vector) and t.axes.ids is None for t in tables
    ):
        return first
    known = np.full((len(mesh), 2, 3), np.nan)
    for table in tables:
        cells = mesh.find(table.kind, table.elements)
        cells = cells[cells >= 0]
        axes = np.stack(table.axes.on(mesh, cells, table.kind, Z if up is None else np.array(up, float)), axis=1)
        differ = (np.abs(known[cells] - axes) > 1e-4).any(axis=(1, 2))
        if differ.any():
            cause = f"they give element {listing(mesh.ids[cells[differ]])} different local axes"
            raise InputError(origin, cause, "Check them in separate projects.")
        known[cells] = axes
    cells = np.flatnonzero(mesh.kinds == tables[0].kind)
    return Axes(ids=mesh.ids[cells], x=known[cells, 0], z=known[cells, 1])

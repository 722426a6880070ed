"""What the positions of their nodes say of shells: the order of a quad's corners, and the normal of an outline."""

from collections.abc import Sequence

import numpy as np

from rcpost.model.arrays import Floats, Texts, positions
from rcpost_adapters.tables.assemble.nodes import Nodes, corner_ids
from rcpost_adapters.tables.parse import text_columns
from rcpost_adapters.tables.parse.table import Table


def in_ring_order(corners: Texts, nodes: Nodes) -> Texts:
    """(cell, 4) ids, with the last two swapped where a quad is listed in the order 1-2-4-3."""
    a, b, c, d = (nodes.at(ids) for ids in corners.T)
    crossed = np.linalg.norm(np.cross(d - a, c - b), axis=1) > np.linalg.norm(np.cross(c - a, d - b), axis=1)
    return np.where(crossed[:, None], corners[:, [0, 1, 3, 2]], corners)


def shell_normals(ids: Texts, objects: Texts, tables: Sequence[Table], nodes: Nodes) -> Floats:
    """(shell, 3) from each one's own corners, or else from the drawn object that it is part of. NaN if unknown."""
    normals = np.full((len(ids), 3), np.nan)
    for holds, wanted in ((("drawn shells",), objects), (("cells", "shells"), ids)):
        for table in (table for table in tables if table.layout.holds in holds):
            names, found = _outline_normals(table, nodes)
            found = np.vstack([found, np.full(3, np.nan)])[positions(wanted, names)]
            normals = np.where(np.linalg.norm(found, axis=1, keepdims=True) > 0, found, normals)
    return normals


def _outline_normals(table: Table, nodes: Nodes) -> tuple[Texts, Floats]:
    """Newell's sum, which holds for any outline. One with many corners goes on in further rows."""
    column = text_columns.fill_down(table.texts["id"], text_columns.is_blank(table.texts["id"]))
    corners = corner_ids(table, every=True)
    if table.layout.zigzag:
        corners = in_ring_order(corners[:, :4], nodes)
    owner, xyz = np.repeat(column.codes, (corners != "").sum(axis=1)), nodes.at(corners[corners != ""])
    order = np.argsort(owner, kind="stable")
    owner, xyz = owner[order], xyz[order]
    xyz -= xyz[np.searchsorted(owner, owner)]
    normals, same = np.zeros((len(column.labels), 3)), owner[1:] == owner[:-1]
    np.add.at(normals, owner[1:][same], np.cross(xyz[:-1], xyz[1:])[same])
    return column.labels, normals

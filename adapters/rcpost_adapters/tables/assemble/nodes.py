"""Node coordinates, and the nodes of each cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Floats, Texts, positions
from rcpost.model.errors import InputError
from rcpost_adapters.tables.parse import text_columns
from rcpost_adapters.tables.parse.table import Table


@dataclass(frozen=True, eq=False)
class Nodes:
    """`unit` is the mm in one unit of `xyz`, if the tables say."""

    ids: Texts
    xyz: Floats
    unit: float | None

    def at(self, ids: Texts) -> Floats:
        """(id, 3), NaN where unknown."""
        return np.vstack([self.xyz, np.full(3, np.nan)])[positions(ids, self.ids)]


def read_nodes(tables: Sequence[Table]) -> Nodes | None:
    """Several tables may list a node, if they agree on where it is."""
    if not tables:
        return None
    sizes = [[table.millimetres(axis) for axis in "xyz"] for table in tables]
    unit = next((size for each in sizes for size in each if size), None)
    parts = []
    for table, each in zip(tables, sizes, strict=True):
        xyz = np.column_stack([table.numbers[axis] for axis in "xyz"])
        _check(table, xyz)
        parts.append(xyz * [size / unit if size and unit else 1.0 for size in each])
    ids, xyz = text_columns.concatenate([table.texts["id"] for table in tables]), np.concatenate(parts)
    first = np.unique(ids.codes, return_index=True)[1]
    moved = np.abs(xyz - xyz[first[ids.codes]]).max(axis=1) > 1e-4 * np.ptp(xyz, axis=0).max()
    if moved.any():
        row = int(np.argmax(moved))
        cause = f'node "{ids.labels[ids.codes[row]]}" is elsewhere in {_place(tables, int(first[ids.codes[row]]))}'
        raise InputError(_place(tables, row), cause, "Give the tables of one model.")
    return Nodes(ids.labels, xyz[first], unit)


def _check(table: Table, xyz: Floats) -> None:
    blank = ~np.isfinite(xyz).all(axis=1)
    if blank.any():
        raise InputError(table.at(int(np.argmax(blank))), "a coordinate is missing", "Fill it in.")
    local = text_columns.matches(table.column("system"), "^(?!global$).")
    local |= text_columns.matches(table.column("system_type"), "cyl|sph")
    if local.any():
        remedy = "Export the table with GlobalX, GlobalY and GlobalZ."
        raise InputError(table.at(int(np.argmax(local))), "the joint is not in global Cartesian coordinates", remedy)


def _place(tables: Sequence[Table], row: int) -> str:
    for table in tables:
        if row < len(table):
            break
        row -= len(table)
    return table.at(row)


def corner_ids(table: Table, every: bool = False) -> Texts:
    """(row, 5) node ids, "" for none. A fifth shows a cell that is no line, triangle or quad; `every` gives more."""
    ids = np.column_stack([table.text(f"n{n}") for n in range(1, 6)])
    if "nodes" in table.texts:
        listed = _listed_nodes(table, every)
        if "n2" not in table.texts:
            return listed
        ids = np.where(listed[:, 1:2] == "", np.column_stack([listed[:, 0], ids[:, 1:]]), listed[:, :5])
    # midas writes 0 for no node, and some programs close a triangle with a node that it already has.
    unused = np.isin(ids, ("None", "-")) | ((ids == "0") & (np.arange(5) >= 2) & ~(ids[:, :2] == "0").any())
    unused[:, 3] |= (ids[:, 3] == ids[:, 2]) | (ids[:, 3] == ids[:, 0])
    return np.where(unused, "", ids)


def _listed_nodes(table: Table, every: bool) -> Texts:
    """From cells such as "N1;N2" or "17,18"."""
    column = table.texts["nodes"]
    if table.layout.zigzag and (as_number := text_columns.matches(column, r"^\d+\.\d+$")).any():
        cause = "the list of nodes has become a number, which may have lost a zero"
        raise InputError(table.at(int(np.argmax(as_number)), "nodes"), cause, "Keep the column as text.")
    between = r"[;,\s]+" if table.layout.zigzag else r"\s*;\s*"
    lists = [list(filter(None, re.split(between, label))) for label in column.labels.tolist()]
    if table.layout.holds == "drawn frames":
        lists = [nodes[:1] + nodes[-1:] for nodes in lists]
    width = max(5, *map(len, lists)) if every else 5
    return np.array([[*nodes, *[""] * width][:width] for nodes in lists])[column.codes]

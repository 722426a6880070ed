"""The mesh of a Nastran model, from its cards as tables. Decks and HDF5 files both come this way."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError
from rcpost.model.arrays import Floats
from rcpost.model.axes import unit
from rcpost_adapters.grids.grid import CellSet, Grid, node_indices, split_by

# Columns by card, named as in MSC Nastran's HDF5 files. Every element has its nodes in "G".
Cards = Mapping[str, Mapping[str, NDArray[Any]]]
# Card: the cell type of its corners, their count, and the type and count with all mid-side nodes.
ELEMENTS = {
    **dict.fromkeys(("CBAR", "CBEAM", "CROD", "CONROD", "CTUBE"), ("line", 2, "line", 2)),
    **dict.fromkeys(("CTRIA3", "CTRIAR"), ("triangle", 3, "triangle", 3)),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CSHEAR"), ("quad", 4, "quad", 4)),
    "CTRIA6": ("triangle", 3, "triangle6", 6), "CQUAD8": ("quad", 4, "quad8", 8),
    "CTETRA": ("tetra", 4, "tetra", 4), "CPYRAM": ("pyramid", 5, "pyramid", 5), "CPENTA": ("wedge", 6, "wedge", 6),
    "CHEXA": ("hexahedron", 8, "hexahedron", 8),
}  # fmt: skip
SYSTEMS = ("CORD2R", "CORD2C", "CORD2S")


class Systems:
    """A model's coordinate systems."""

    def __init__(self, cards: Cards) -> None:
        self._cards = {
            int(cid): (name[-1], cards[name], row)
            for name in SYSTEMS
            if name in cards
            for row, cid in enumerate(cards[name]["CID"])
        }

    def _frame(self, cid: int) -> tuple[str, Floats, Floats]:
        """A system's type, origin and axes as rows."""
        if cid == 0:
            return "R", np.zeros(3), np.eye(3)
        if cid not in self._cards:
            cause = f"coordinate system {cid} is not defined by a CORD2R, CORD2C or CORD2S card"
            raise InputError("mesh", cause, "Define it so, or use the basic system.")
        kind, card, row = self._cards[cid]
        given = np.array([[card[f"{point}{axis}"][row] for axis in "123"] for point in "ABC"], float)
        a, b, c = self.points(np.full(3, card["RID"][row]), given)
        z = unit(b - a)
        y = unit(np.cross(z, c - a))
        return kind, a, np.array([np.cross(y, z), y, z])

    def points(self, cids: NDArray[Any], coordinates: Floats) -> Floats:
        """Basic coordinates."""
        basic = np.empty((len(cids), 3))
        for cid, rows in split_by(cids):
            kind, origin, axes = self._frame(cid)
            a, b, c = coordinates[rows].T
            if kind == "S":
                a, b, c = a * np.sin(np.radians(b)), c, a * np.cos(np.radians(b))
            if kind != "R":
                a, b = a * np.cos(np.radians(b)), a * np.sin(np.radians(b))
            basic[rows] = origin + np.column_stack([a, b, c]) @ axes
        return basic

    def vectors(self, cids: NDArray[Any], components: Floats, at: Floats) -> Floats:
        """Basic components of vectors at the basic points `at`."""
        basic = np.empty((len(cids), 3))
        for cid, rows in split_by(cids):
            kind, origin, axes = self._frame(cid)
            radial, (x, y, z) = at[rows] - origin, axes
            if kind != "R":
                around = unit(np.cross(z, radial))
                x, y, z = (np.cross(around, z), around, z) if kind == "C" else (unit(radial), y, around)
                y = np.cross(z, x)
            a, b, c = components[rows].T[:, :, None]
            basic[rows] = a * x + b * y + c * z
        return basic


def model_grid(cards: Cards) -> Grid:
    """Cells in the order of a column "ORDER" if there is one, with a set for each property."""
    if "GRID" not in cards:
        raise InputError("mesh", "it holds no GRID cards", "Give the deck that defines the mesh.")
    nodes = cards["GRID"]
    blocks, columns = [], []
    for name, (plain, corners, full, count) in ELEMENTS.items():
        if name in cards:
            card = cards[name]
            complete = (card["G"][:, :count] > 0).all(axis=1)
            keys = np.column_stack([card["EID"], card.get("PID", 0 * card["EID"]), card.get("ORDER", card["EID"])])
            for cell_type, width, rows in ((full, count, complete), (plain, corners, ~complete)):
                blocks.append((cell_type, node_indices(card["G"][rows, :width], nodes["ID"])))
                columns.append(keys[rows])
    ids, properties, order = np.concatenate([np.zeros((0, 3), np.int64), *columns]).T
    grid = Grid.of_blocks(Systems(cards).points(nodes["CP"], nodes["X"]), blocks, ids)
    grid.reorder(order := np.argsort(order, kind="stable"))
    grid.cell_data["property"] = properties[order]
    shells = cards.get("PSHELL")
    thicknesses = dict(zip(shells["PID"].tolist(), shells["T"].tolist(), strict=True)) if shells else {}
    for pid, cells in split_by(properties[order]):
        if pid:
            sizes = {"thickness": thicknesses[pid]} if thicknesses.get(pid, 0) > 0 else {}
            grid.sets.append(CellSet(f"property {pid}", cells, True, sizes))
    return grid

"""The mesh and the groups of a MED file."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError
from rcpost.model.arrays import Ints
from rcpost.model.errors import listing
from rcpost_adapters.common import h5
from rcpost_adapters.grids.grid import CellSet, Fields, Grid

# In MED's own order, by which cells count if they have no numbers.
_TYPES = {
    "SE2": "line", "SE3": "line3", "SE4": "line4", "TR3": "triangle", "QU4": "quad", "TR6": "triangle6",
    "TR7": "triangle7", "QU8": "quad8", "QU9": "quad9",
}  # fmt: skip


def read_grid(root: h5.Node) -> tuple[Grid, dict[str, Ints]]:
    """The lines and surface cells, and the indices of each MED type's cells."""
    meshes = list(root["ENS_MAA"])
    if len(meshes) != 1:
        raise InputError(root.filename, f"it holds {len(meshes)} meshes", "Print each model to a file of its own.")
    node = root["ENS_MAA"][meshes[0]]
    step = node[min(node)]
    points = h5.array(step["NOE/COO"]).reshape(int(node.attrs["ESP"]), -1).T
    blocks, numbers, families, cells_by_type = [], [], [], dict[str, Ints]()
    done, counted = 0, int(step["MAI/PO1/NOD"].shape[0]) if "MAI/PO1" in step else 0
    for name in (name for name in _TYPES if name in step["MAI"]):
        group = step["MAI"][name]
        nodes = h5.array(group["NOD"]).reshape(int(name[2]), -1).T - 1
        cells_by_type[name] = cells = np.arange(done, done + len(nodes))
        blocks.append((_TYPES[name], nodes))
        numbers.append(h5.array(group["NUM"]) if "NUM" in group else cells + counted + 1)
        families.append(h5.array(group["FAM"]) if "FAM" in group else np.zeros(len(nodes), int))
        done += len(nodes)
    if not blocks:
        raise InputError(root.filename, "it holds no shell or beam elements", "rcpost does not check solids.")
    grid = Grid.of_blocks(points, blocks, np.concatenate(numbers))
    family = np.concatenate(families)
    for name, members in _families(root.get(f"FAS/{meshes[0]}/ELEME", {})).items():
        grid.sets.append(CellSet(name, np.flatnonzero(np.isin(family, members))))
    if others := [name for name in step["MAI"] if name not in _TYPES]:
        grid.notices.append(f"cells of type {listing(others)} are neither shells nor beams, and were left out.")
    return grid, cells_by_type


def read_cell_fields(root: h5.Node, cells_by_type: dict[str, Ints]) -> Fields:
    """The fields of one step that have one value for a cell, as meshio writes them. NaN on types that lack them."""
    fields: Fields = {}
    count = sum(map(len, cells_by_type.values()))
    for name, field in root.get("CHA", {}).items():
        if int(field.attrs["NCO"]) == 1 and len(field) == 1:
            (step,) = field.values()
            for type_name, cells in cells_by_type.items():
                place = f"MAI.{type_name}/MED_NO_PROFILE_INTERNAL/CO"
                if place in step and step[place].size == len(cells):
                    fields.setdefault(name, np.full(count, np.nan))[cells] = h5.array(step[place]).ravel()
    return fields


def _families(node: h5.Node) -> dict[str, list[int]]:
    """The families that make up each group."""
    groups: dict[str, list[int]] = {}
    for family in node.values():
        if "GRO" in family:
            for name in padded_names(h5.array(family["GRO/NOM"]), 80):
                groups.setdefault(name, []).append(int(family.attrs["NUM"]))
    return groups


def padded_names(stored: NDArray[Any] | bytes | str, width: int) -> list[str]:
    data = stored.encode() if isinstance(stored, str) else np.asarray(stored).tobytes()
    return [h5.text(data[start : start + width]).strip() for start in range(0, len(data), width)]

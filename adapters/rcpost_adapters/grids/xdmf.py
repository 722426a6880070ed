"""XDMF 2 and 3: one grid, or collections in time and space, with data inline, in HDF5 or in binary files."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError
from rcpost.model.arrays import Ints, ranges
from rcpost.model.forces import check_case_count
from rcpost_adapters.common import h5
from rcpost_adapters.grids.collection import step_labels, time_label
from rcpost_adapters.grids.grid import POLY_LINE, POLYGON, CellSet, Grid, companion, join_grids, offsets_of
from rcpost_adapters.grids.tokens import numbers, parse_xml, plain_bytes, record_starts

# Topology: its number in a mixed list, VTK's type, and its nodes (0 if the file gives their count).
_TOPOLOGIES = {
    "polyvertex": (1, 2, 0), "polyline": (2, POLY_LINE, 0), "polygon": (3, POLYGON, 0), "triangle": (4, 5, 3),
    "quadrilateral": (5, 9, 4), "tetrahedron": (6, 10, 4), "pyramid": (7, 14, 5), "wedge": (8, 13, 6),
    "hexahedron": (9, 12, 8), "edge_3": (34, 21, 3), "quadrilateral_9": (35, 28, 9), "triangle_6": (36, 22, 6),
    "quadrilateral_8": (37, 23, 8), "tetrahedron_10": (38, 24, 10), "wedge_15": (40, 26, 15),
    "hexahedron_20": (48, 25, 20), "hexahedron_27": (50, 29, 27),
}  # fmt: skip
_SHORT_NAMES = {"tri": "triangle", "quad": "quadrilateral", "tet": "tetrahedron", "hex": "hexahedron"}
_VTK_TYPES, _NODES = np.zeros((2, 256), np.int64)
for _code, _vtk_type, _nodes in _TOPOLOGIES.values():
    _VTK_TYPES[_code], _NODES[_code] = _vtk_type, _nodes
_INCLUDE = "{*}include"


def read(path: Path) -> list[Grid]:
    with ExitStack() as stack:
        return _File(path, stack).steps()


class _File:
    def __init__(self, path: Path, stack: ExitStack) -> None:
        self.path, self.stack = path, stack
        self.root = parse_xml(plain_bytes(path), path)
        self.heavy: dict[Path, h5.Node] = {}
        self.arrays: dict[tuple[str, ...], NDArray[Any]] = {}
        self.cells: dict[int, tuple[Ints, Ints, Ints]] = {}

    def steps(self) -> list[Grid]:
        leaves = [leaf for grid in self.root.findall("Domain/Grid") for leaf in self.leaves(grid, None)]
        # Beside a series, a grid without a time is the mesh that its steps refer to.
        timed = [(time, grid) for time, grid in leaves if time is not None]
        by_time: dict[str, list[Element]] = {}
        for time, grid in timed or leaves:
            by_time.setdefault(time or "", []).append(grid)
        if not by_time:
            raise InputError(self.path, "it holds no grid", "Export it again.")
        check_case_count(len(by_time), self.path)
        labels = step_labels({time: {grid.get("Name", "") for grid in grids} for time, grids in by_time.items()})
        fixed = [self.grid(grid) for time, grid in leaves if timed and time is None and grid.findall("Attribute")]
        steps = []
        for label, grids in zip(labels, by_time.values(), strict=True):
            step = join_grids([self.grid(grid) for grid in grids])
            for grid_data in (each.cell_data for each in fixed if step.has_cells_of(each)):
                step.cell_data = {**grid_data, **step.cell_data}
            step.step = label
            steps.append(step)
        steps[0].files = list(self.heavy)
        return steps

    def leaves(self, grid: Element, time: str | None) -> Iterator[tuple[str | None, Element]]:
        clock = grid.find("Time")
        if clock is not None and "Value" in clock.attrib:
            time = time_label(clock.attrib["Value"])
        children = grid.findall("Grid")
        if not children:
            yield time, grid
        times = [time] * len(children)
        if grid.get("CollectionType", "").lower() == "temporal":
            item = grid.find("Time/DataItem")
            values = np.arange(1, len(children) + 1) if item is None else self.array(item).ravel()
            if clock is not None and clock.get("TimeType") == "HyperSlab":
                values = values[0] + values[1] * np.arange(len(children))
            times = [time_label(value) for value in values.tolist()]
        for child, child_time in zip(children, times, strict=False):
            yield from self.leaves(child, child_time)

    def follow(self, element: Element) -> Element:
        """The element that a `Reference` points to."""
        for _ in range(8):
            reference = element.get("Reference")
            if reference is None:
                return element
            element = self.select((element.text or "") if reference.upper() == "XML" else reference)[0]
        raise ValueError("references go round in a circle")

    def select(self, xpath: str) -> list[Element]:
        xpath = re.sub(r"/\*\[self::.*\]$", "/*", xpath.strip())
        return self.root.findall(re.sub(r"^/?/Xdmf/|^(?=//)", lambda start: "./" if start[0] else ".", xpath))

    def children(self, grid: Element, tag: str) -> list[Element]:
        """A grid's own children and those that it includes from elsewhere in the file."""
        found = grid.findall(tag)
        for include in grid.findall(_INCLUDE):
            pointer = re.fullmatch(r"xpointer\((.*)\)", include.get("xpointer", ""))
            if include.get("href") or not pointer:
                raise InputError(self.path, "includes of other files are not followed", "Save it as one XDMF file.")
            if "self::" not in pointer[1] or f"self::{tag}" in pointer[1]:
                found += [element for element in self.select(pointer[1]) if element.tag == tag]
        return [self.follow(element) for element in found]

    def grid(self, element: Element) -> Grid:
        geometry = self.children(element, "Geometry")[0]
        parts = [self.array(item) for item in geometry.findall("DataItem")]
        layout = geometry.get("GeometryType", geometry.get("Type", "XYZ"))
        points = parts[0].reshape(-1, len(layout)) if len(parts) == 1 else np.column_stack(parts)
        grid = Grid(points, *self.topology(self.children(element, "Topology")[0]))
        for attribute in self.children(element, "Attribute"):
            centre = attribute.get("Center", "Node").lower()
            if centre in ("node", "cell"):
                values = self.array(attribute.findall("DataItem")[0], keep=False)
                values = values.reshape(len(grid) if centre == "cell" else len(points), -1)
                data = grid.cell_data if centre == "cell" else grid.point_data
                data[attribute.get("Name", "")] = values[:, 0] if values.shape[1] == 1 else values
        for each in self.children(element, "Set"):
            if each.get("SetType", each.get("Type", "")).lower() == "cell":
                cells = self.array(each.findall("DataItem")[0]).astype(np.int64).ravel()
                grid.sets.append(CellSet(each.get("Name", "set"), cells))
        return grid

    def topology(self, element: Element) -> tuple[Ints, Ints, Ints]:
        name = element.get("TopologyType", element.get("Type", "")).lower()
        stem, bar, nodes = name.partition("_")
        name = _SHORT_NAMES.get(stem, stem) + bar + nodes
        if name != "mixed" and name not in _TOPOLOGIES:
            raise InputError(self.path, f'the topology "{name}" cannot be read', "Use lines, triangles and quads.")
        stored = self.array(element.findall("DataItem")[0])
        if id(stored) not in self.cells:
            stream: Ints = stored.astype(np.int64).ravel()
            if name == "mixed":
                types, counts, stream = _mixed(stream)
            else:
                _, vtk_type, width = _TOPOLOGIES[name]
                width = width or int(element.get("NodesPerElement", 0)) or (stored.shape[1] if stored.ndim > 1 else 2)
                counts = np.full(len(stream) // width, width)
                types = np.full(len(counts), vtk_type)
            self.cells[id(stored)] = types, offsets_of(counts), stream - int(element.get("BaseOffset", 0))
        return self.cells[id(stored)]

    def array(self, item: Element, keep: bool = True) -> NDArray[Any]:
        """`keep` remembers it, for a mesh that every step names again."""
        item = self.follow(item)
        key = (item.text or "", *map(str, item.items()), *(str(id(child)) for child in item))
        values = self.arrays[key] if key in self.arrays else self.load(item)
        if keep:
            self.arrays[key] = values
        return values

    def load(self, item: Element) -> NDArray[Any]:
        form, text = item.get("ItemType", item.get("Type", "Uniform")).lower(), (item.text or "").strip()
        if form == "hyperslab":
            slab, whole = (self.array(child) for child in item.findall("DataItem"))
            limits = slab.astype(int).reshape(3, -1).T
            return whole[tuple(slice(start, start + step * count, step) for start, step, count in limits)]
        if form in ("function", "coordinates", "collection", "tree"):
            raise InputError(self.path, f'data items of type "{form}" cannot be read', "Store the values themselves.")
        shape = [int(size) for size in item.get("Dimensions", "-1").split()]
        number = item.get("NumberType", item.get("DataType", "Float")).lower()
        match item.get("Format", "XML").upper():
            case "XML":
                return numbers(text).reshape(shape).astype(np.float64 if number == "float" else np.int64)
            case "HDF":
                name, _, dataset = text.rpartition(":")
                file = companion(self.path, name)
                if self.heavy.get(file) is None:
                    self.heavy[file] = self.stack.enter_context(h5.open_hdf5(file, "HDF5"))
                if dataset not in self.heavy[file]:
                    raise InputError(file, f'it lacks "{dataset}", which {self.path.name} names', "Export both again.")
                values = h5.array(self.heavy[file][dataset])
                return h5.texts(values) if values.dtype.kind in "SO" else values
        file = companion(self.path, text)
        self.heavy.setdefault(file, None)
        order = ">" if item.get("Endian", "").lower() == "big" else "<"
        size = 1 if "char" in number else item.get("Precision", "4")
        dtype = f"{order}{'f' if number == 'float' else 'u' if number[0] == 'u' else 'i'}{size}"
        count = min(int(np.prod(shape)), file.stat().st_size)
        return np.fromfile(file, dtype, count, offset=int(item.get("Seek", 0))).reshape(shape)


def _mixed(stream: Ints) -> tuple[Ints, Ints, Ints]:
    """Types, node counts and nodes from a list of each cell's type, its count if the type has none, and its nodes."""
    fixed = _NODES[np.clip(stream, 0, 255)]
    counts = np.where(fixed > 0, fixed, np.append(stream[1:], 0))
    headers = np.where(fixed > 0, 1, 2)
    starts = record_starts(headers + counts)
    types = _VTK_TYPES[np.clip(stream[starts], 0, 255)]
    if not types.all():
        raise ValueError(f"unknown cell type {stream[starts][types == 0][0]}")
    return types, counts[starts], stream[ranges(starts + headers[starts], counts[starts])]

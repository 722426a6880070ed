"""Gmsh meshes of versions 2.2 and 4.1, text or binary, with their element tags, physical groups and data views."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from rcpost.model import InputError
from rcpost.model.arrays import Floats, Ints, positions, ranges
from rcpost_adapters.grids.grid import CellSet, Grid, node_indices, offsets_of, split_by
from rcpost_adapters.grids.tokens import Cursor, number_rows, plain_bytes, record_starts

# Gmsh's type: cell type, dimension, nodes in the file, nodes kept. Solids keep their corners only.
_TYPES = {
    15: ("vertex", 0, 1, 1), 1: ("line", 1, 2, 2), 8: ("line3", 1, 3, 3), 26: ("line4", 1, 4, 4),
    2: ("triangle", 2, 3, 3), 9: ("triangle6", 2, 6, 6), 21: ("triangle", 2, 10, 3), 3: ("quad", 2, 4, 4),
    16: ("quad8", 2, 8, 8), 10: ("quad9", 2, 9, 9), 36: ("quad", 2, 16, 4), 4: ("tetra", 3, 4, 4),
    11: ("tetra", 3, 10, 4), 5: ("hexahedron", 3, 8, 8), 17: ("hexahedron", 3, 20, 8), 12: ("hexahedron", 3, 27, 8),
    6: ("wedge", 3, 6, 6), 18: ("wedge", 3, 15, 6), 13: ("wedge", 3, 18, 6), 7: ("pyramid", 3, 5, 5),
    19: ("pyramid", 3, 13, 5), 14: ("pyramid", 3, 14, 5),
}  # fmt: skip


class _Block(NamedTuple):
    """Elements of one type: their places in the file, tags and node tags."""

    type: int
    places: Ints
    tags: Ints
    nodes: Ints


def read(path: Path) -> list[Grid]:
    return [_Parser(path).grid()]


class _Parser:
    def __init__(self, path: Path) -> None:
        self.path, self.cursor = path, Cursor(plain_bytes(path))
        self.old, self.size = False, "u8"
        self.names: dict[tuple[int, int], str] = {}
        self.entities: dict[tuple[int, int], list[int]] = {}
        self.members: dict[tuple[int, int], list[Ints]] = {}
        self.node_tags: Ints = np.zeros(0, np.int64)
        self.points: Floats = np.zeros((0, 3))
        self.blocks: list[_Block] = []
        self.views: list[tuple[bool, str, Ints, Floats]] = []

    def grid(self) -> Grid:
        while line := self.cursor.line():
            if not line.startswith("$"):
                raise ValueError("a section must start with $")
            self.section(line[1:])
            self.cursor.at = self.cursor.data.index(f"$End{line[1:]}".encode(), self.cursor.at)
            self.cursor.raw_line()
        cells = [
            (_TYPES[b.type][0], node_indices(b.nodes[:, : _TYPES[b.type][3]], self.node_tags)) for b in self.blocks
        ]
        tags = np.concatenate([np.zeros(0, np.int64), *(block.tags for block in self.blocks)])
        grid = Grid.of_blocks(self.points, cells, tags)
        order = np.argsort(np.concatenate([block.places for block in self.blocks]))
        # Version 2 repeats an element for each physical group that it is in.
        twins = self.twins()[order] if self.old else np.arange(len(order))
        _, firsts, inverse = np.unique(twins, return_index=True, return_inverse=True)
        kept = np.sort(firsts)
        cell_at = np.searchsorted(kept, firsts[inverse])
        grid.reorder(order[kept])
        for key, places in self.members.items():
            grid.sets.append(CellSet(self.names.get(key, str(key[1])), np.unique(cell_at[np.concatenate(places)])))
        self.add_views(grid, tags[order[kept]])
        return grid

    def twins(self) -> Ints:
        """A number for each element, shared by those with the same nodes."""
        nodes = [np.pad(b.nodes[:, :4], ((0, 0), (0, max(0, 4 - b.nodes.shape[1])))) for b in self.blocks]
        types = np.repeat([b.type for b in self.blocks], [len(b.tags) for b in self.blocks])
        return np.unique(np.column_stack([types, np.concatenate(nodes)]), axis=0, return_inverse=True)[1]

    def add_views(self, grid: Grid, element_tags: Ints) -> None:
        for on_nodes, name, tags, values in self.views:
            data = grid.point_data if on_nodes else grid.cell_data
            if name in data:
                raise InputError(self.path, f'the view "{name}" has several steps', "Save a file for each case.")
            rows = positions(self.node_tags if on_nodes else element_tags, tags)  # type: ignore[arg-type]
            values = np.vstack([values, np.full(values.shape[1], np.nan)])[rows]
            data[name] = values[:, 0] if values.shape[1] == 1 else values

    def section(self, name: str) -> None:
        cursor = self.cursor
        if name == "MeshFormat":
            version, binary, size = cursor.line().split()
            if not (version.startswith("2") or version == "4.1"):
                raise InputError(self.path, f"MSH version {version} cannot be read", "Save it as version 4.1 or 2.2.")
            self.old, self.size = version.startswith("2"), f"u{size}"
            if binary == "1":
                cursor.byte_order = "<" if cursor.data[cursor.at] == 1 else ">"
        elif name == "PhysicalNames":
            for _ in range(int(cursor.line())):
                dimension, tag, label = cursor.line().split(maxsplit=2)
                self.names[int(dimension), int(tag)] = label.strip('"')
        elif name == "PartitionedEntities":
            raise InputError(self.path, "the mesh is partitioned", "Save it without partitions.")
        elif name == "Entities":
            self.read_entities()
        elif name == "Nodes":
            self.old_nodes() if self.old else self.nodes()
        elif name == "Elements":
            self.old_elements() if self.old else self.elements()
        elif name in ("NodeData", "ElementData"):
            strings, _, integers = ([cursor.line() for _ in range(int(cursor.line()))] for _ in range(3))
            self.views.append((name == "NodeData", strings[0].strip('"'), *self.tagged(integers[2], integers[1])))

    def tagged(self, rows: str, width: str) -> tuple[Ints, Floats]:
        """Rows of a tag and `width` numbers."""
        cursor = self.cursor
        if not cursor.byte_order:
            table = cursor.take(int(rows) * (1 + int(width)), "f8").reshape(int(rows), 1 + int(width))
            return table[:, 0].astype(np.int64), table[:, 1:]
        row = np.dtype([("tag", f"{cursor.byte_order}i4"), ("values", f"{cursor.byte_order}f8", (int(width),))])
        table = np.frombuffer(cursor.data, row, int(rows), cursor.at)
        cursor.at += table.nbytes
        return table["tag"].astype(np.int64), table["values"].astype(np.float64)

    def read_entities(self) -> None:
        cursor = self.cursor
        for dimension, count in enumerate(cursor.take(4, self.size)):
            for _ in range(count):
                tag = cursor.count("i4")
                cursor.take(6 if dimension else 3, "f8")
                self.entities[dimension, tag] = np.abs(cursor.take(cursor.count(self.size), "i4")).tolist()
                if dimension:
                    cursor.take(cursor.count(self.size), "i4")

    def nodes(self) -> None:
        cursor, tags, points = self.cursor, [self.node_tags], [self.points]
        for _ in range(cursor.take(4, self.size)[0]):
            (dimension, _, parametric), count = cursor.take(3, "i4"), cursor.count(self.size)
            width = 3 + dimension * parametric
            tags.append(cursor.take(count, self.size))
            points.append(cursor.take(count * width, "f8").reshape(count, width)[:, :3])
        self.node_tags, self.points = np.concatenate(tags), np.concatenate(points)

    def old_nodes(self) -> None:
        self.node_tags, self.points = self.tagged(self.cursor.line(), "3")

    def node_count(self, number: int) -> int:
        if number not in _TYPES:
            raise InputError(self.path, f"elements of type {number} cannot be read", "Mesh to first or second order.")
        return _TYPES[number][2]

    def elements(self) -> None:
        cursor, done = self.cursor, 0
        for _ in range(cursor.take(4, self.size)[0]):
            (dimension, entity, number), count = cursor.take(3, "i4").tolist(), cursor.count(self.size)
            width = 1 + self.node_count(number)
            rows = cursor.take(count * width, self.size).reshape(count, width)
            places, done = np.arange(done, done + count), done + count
            self.blocks.append(_Block(number, places, rows[:, 0], rows[:, 1:]))
            for physical in self.entities.get((dimension, entity), []):
                self.members.setdefault((dimension, physical), []).append(places)

    def old_elements(self) -> None:
        count = int(self.cursor.line())
        if self.cursor.byte_order:
            values, starts = self.old_binary_rows(count)
        else:
            end = self.cursor.data.index(b"$EndElements", self.cursor.at)
            floats, starts = number_rows(self.cursor.data[self.cursor.at : end])
            values = floats.astype(np.int64)
        firsts, ends = starts[:-1].reshape(count), starts[1:]
        for number, places in split_by(values[firsts + 1]):
            width = self.node_count(number)
            nodes = values[ends[places, None] - width + np.arange(width)]
            self.blocks.append(_Block(number, places, values[firsts[places]], nodes))
            physicals = np.where(values[firsts[places] + 2] > 0, values[firsts[places] + 3], 0)
            for physical, members in split_by(physicals):
                if physical:
                    self.members.setdefault((_TYPES[number][1], physical), []).append(places[members])

    def old_binary_rows(self, count: int) -> tuple[Ints, Ints]:
        """As in a text file: tag, type, number of tags, tags, nodes. Gmsh itself writes a header for each element."""
        cursor = self.cursor
        stream = cursor.take((cursor.data.index(b"$EndElements", cursor.at) - cursor.at) // 4, "i4")
        sizes = np.zeros(max(_TYPES) + 2, np.int64)
        sizes[list(_TYPES)] = [each[2] for each in _TYPES.values()]
        widths = 1 + np.roll(stream, -2) + sizes[np.clip(stream, 0, len(sizes) - 1)]
        headers = record_starts(3 + np.roll(stream, -1) * widths)
        repeats = stream[headers + 1]
        if repeats.sum() != count:
            raise EOFError("elements are missing")
        header = np.repeat(headers, repeats)
        firsts = header + 3 + ranges(np.zeros_like(repeats), repeats) * widths[header]
        starts = offsets_of(widths[header] + 2)
        values = stream[ranges(firsts - 2, widths[header] + 2)]
        values[starts[:-1, None] + np.arange(3)] = stream[np.column_stack([firsts, header, header + 2])]
        return values, starts

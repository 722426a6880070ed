"""Legacy VTK files of unstructured grids and of polygons, text or binary, up to version 5.1."""

from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError
from rcpost.model.arrays import Ints
from rcpost_adapters.common.damage import OPEN_END
from rcpost_adapters.grids.grid import Fields, Grid, offsets_of
from rcpost_adapters.grids.tokens import Cursor, plain_bytes, record_starts
from rcpost_adapters.grids.vtu import POLY_LISTS

_TYPES = {
    "float": "f4", "double": "f8", "char": "i1", "signed_char": "i1", "unsigned_char": "u1", "short": "i2",
    "unsigned_short": "u2", "int": "i4", "unsigned_int": "u4", "long": "i8", "unsigned_long": "u8", "vtkidtype": "i4",
}  # fmt: skip
_POLY_TYPES = dict(zip(("VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"), POLY_LISTS.values(), strict=True))
_WIDTHS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1}


def read(path: Path) -> list[Grid]:
    cursor = Cursor(plain_bytes(path))
    if not cursor.line().lower().startswith("# vtk"):
        raise InputError(path, 'it does not start with "# vtk DataFile"', "Export it again.")
    cursor.raw_line()
    cursor.byte_order = ">" if cursor.line().upper() == "BINARY" else None
    dataset = cursor.line().upper().split()[1]
    if dataset not in ("UNSTRUCTURED_GRID", "POLYDATA"):
        raise InputError(path, f"it holds a dataset of type {dataset}", "Save the mesh as an unstructured grid.")
    grid = _Parser(cursor).grid()
    if not cursor.byte_order and not cursor.data[-1:].isspace():
        grid.notices.append(f"{path.name}: {OPEN_END}")
    return [grid]


class _Parser:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.component_names: dict[str, list[str]] = {}

    def grid(self) -> Grid:
        geometry: Fields = {}
        lists: dict[str, tuple[Ints, Ints]] = {}
        data: dict[str, Fields] = {"": {}, "CELL_DATA": {}, "POINT_DATA": {}}
        section, count = "", 0
        while words := self.cursor.line().split():
            key = words[0].upper()
            if key == "POINTS":
                geometry[key] = self.array(key, int(words[1]), 3, words[2])
            elif key == "CELLS" or key in _POLY_TYPES:
                lists[key] = self.cells(int(words[1]), int(words[2]))
            elif key == "CELL_TYPES":
                geometry[key] = self.cursor.take(words[1], "i4")
            elif key in data:
                section, count = key, int(words[1])
            else:
                self.attribute(key, words[1:], count, data[section])
        if "CELLS" in lists:
            types, (counts, nodes) = geometry["CELL_TYPES"], lists["CELLS"]
        else:
            keys = [key for key in _POLY_TYPES if key in lists]
            types = np.repeat([_POLY_TYPES[key] for key in keys], [len(lists[key][0]) for key in keys])
            counts, nodes = (np.concatenate([lists[key][side] for key in keys]) for side in (0, 1))
        cells = (types, offsets_of(counts), nodes)
        return Grid(geometry["POINTS"], *cells, None, data["CELL_DATA"], data["POINT_DATA"], self.component_names)

    def cells(self, count: int, size: int) -> tuple[Ints, Ints]:
        """Node counts and nodes."""
        if self.cursor.peek().startswith(b"OFFSETS"):
            offsets = self.array("", count, 1, self.cursor.line().split()[1])
            return np.diff(offsets), self.array("", size, 1, self.cursor.line().split()[1])
        stream = self.cursor.take(size, "i4")
        starts = record_starts(stream + 1)
        return stream[starts].reshape(count), np.delete(stream, starts)

    def attribute(self, key: str, words: list[str], count: int, fields: Fields) -> None:
        name = unquote(words[0])
        colour = "u1" if self.cursor.byte_order else "f4"
        if key == "FIELD":
            for _ in range(int(words[1])):
                if (line := self.cursor.line()) != "NULL_ARRAY":
                    name, width, rows, kind = line.rsplit(maxsplit=3)
                    fields[unquote(name)] = self.array(unquote(name), int(rows), int(width), kind)
        elif key == "SCALARS":
            if self.cursor.peek().startswith(b"LOOKUP_TABLE"):
                self.cursor.line()
            fields[name] = self.array(name, count, int(words[2]) if len(words) > 2 else 1, words[1])
        elif key in _WIDTHS:
            fields[name] = self.array(name, count, _WIDTHS[key], words[1])
        elif key == "TEXTURE_COORDINATES":
            self.array(name, count, int(words[1]), words[2])
        elif key in ("COLOR_SCALARS", "LOOKUP_TABLE"):
            self.cursor.take(int(words[1]) * (4 if key == "LOOKUP_TABLE" else count), colour)
        else:
            raise ValueError(f"unknown keyword {key}")

    def array(self, name: str, rows: int, width: int, kind: str) -> NDArray[Any]:
        kind, count = kind.lower(), rows * width
        if kind in ("string", "utf8_string"):
            values = np.array([self.string() for _ in range(count)], str)
        elif kind == "bit" and self.cursor.byte_order:
            values = np.unpackbits(self.cursor.take(-(-count // 8), "u1").astype(np.uint8), count=count)
        else:
            values = self.cursor.take(count, "u1" if kind == "bit" else _TYPES.get(kind, kind.removeprefix("vtktype")))
        if self.cursor.peek().startswith(b"METADATA"):
            self.metadata(name, width)
        return values if width == 1 else values.reshape(rows, width)

    def string(self) -> str:
        cursor = self.cursor
        if cursor.at >= len(cursor.data):
            raise EOFError("an array ends early")
        if not cursor.byte_order:
            return unquote(cursor.raw_line().decode(errors="replace"))
        # The two highest bits tell how many bytes the length takes.
        size = (8, 4, 2, 1)[cursor.data[cursor.at] >> 6]
        start = cursor.at + size
        cursor.at = start + int.from_bytes(cursor.data[cursor.at : start]) % 2 ** (8 * size - 2)
        return cursor.data[start : cursor.at].decode(errors="replace")

    def metadata(self, name: str, width: int) -> None:
        self.cursor.line()
        while line := self.cursor.raw_line().strip():
            if line.upper() == b"COMPONENT_NAMES":
                self.component_names[name] = [unquote(self.cursor.raw_line()).strip() for _ in range(width)]

"""VTK's XML files of unstructured grids and of polygons: text, base64 or raw, compressed or not, in any pieces."""

import base64
import lzma
import re
import zlib
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError
from rcpost.model.forces import check_case_count
from rcpost.model.limits import MAX_FILE_BYTES, check_texts
from rcpost.model.text import decode
from rcpost_adapters.grids.collection import time_label
from rcpost_adapters.grids.grid import POLY_LINE, POLYGON, Fields, Grid, join_grids, offsets_of
from rcpost_adapters.grids.tokens import numbers, parse_xml, plain_bytes

# The lists of a polygon file in the order of its cell data, with VTK's general type for each.
POLY_LISTS = {"Verts": 2, "Lines": POLY_LINE, "Polys": POLYGON, "Strips": 6}
_UNPACKERS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}


def read(path: Path) -> list[Grid]:
    file = _File(path)
    pieces = [*file.root.iterfind("UnstructuredGrid/Piece"), *file.root.iterfind("PolyData/Piece")]
    pieces = [piece for piece in pieces if int(piece.get("NumberOfPoints", 0))]
    if not pieces:
        raise InputError(path, "it holds no unstructured grid", "Save the mesh as an unstructured grid (.vtu).")
    times = [time for each in file.root.iterfind("*[@TimeValues]") for time in each.attrib["TimeValues"].split()]
    stated = {int(step) for array in file.root.iterfind(".//*[@TimeStep]") for step in array.attrib["TimeStep"].split()}
    check_case_count(len(stated), path)
    steps = []
    for number in sorted(stated) or [0]:
        grid = join_grids([file.piece(piece, number) for piece in pieces])
        if len(stated) > 1:
            grid.step = time_label(times[number]) if len(set(times)) > max(stated) else str(number + 1)
        steps.append(grid)
    return steps


class _File:
    def __init__(self, path: Path) -> None:
        self.path, data = path, plain_bytes(path)
        self.tail, self.tail_is_raw = memoryview(b""), False
        if appended := re.search(rb"<AppendedData([^>]*)>\s*_", data):
            self.tail = memoryview(data)[appended.end() : data.rindex(b"</AppendedData>")]
            self.tail_is_raw = b"raw" in appended[1]
            data = data[: appended.start()] + b"</VTKFile>"
        self.root = parse_xml(data, path)
        self.order: Literal["<", ">"] = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self.header = self.dtype(self.root.get("header_type", "UInt32"))
        self.compressor = self.root.get("compressor")
        starts = sorted({int(array.attrib["offset"]) for array in self.root.iterfind(".//*[@offset]")})
        self.ends = dict(pairwise([*starts, len(self.tail)]))
        self.unpacked = 0

    def dtype(self, name: str) -> np.dtype[Any]:
        return np.dtype(name.lower()).newbyteorder(self.order)

    def piece(self, piece: Element, step: int) -> Grid:
        def arrays(where: str) -> list[Element]:
            """An array without a `TimeStep` holds for all."""
            return [each for each in piece.iterfind(where) if str(step) in each.get("TimeStep", str(step)).split()]

        points = self.array(arrays("Points/DataArray")[0]).reshape(int(piece.attrib["NumberOfPoints"]), -1)
        types = [np.zeros(0, np.int64)]
        counts = [np.zeros(0, np.int64)]
        nodes = [np.zeros(0, np.int64)]
        for tag in ("Cells", *POLY_LISTS):
            if count := int(piece.get(f"NumberOf{tag}", 0)):
                lists = {array.get("Name", "").lower(): array for array in arrays(f"{tag}/DataArray")}
                counts.append(np.diff(self.array(lists["offsets"]).astype(np.int64).reshape(count), prepend=0))
                nodes.append(self.array(lists["connectivity"]).astype(np.int64).ravel())
                types.append(self.array(lists["types"]).ravel() if tag == "Cells" else np.full(count, POLY_LISTS[tag]))
        grid = Grid(points, np.concatenate(types), offsets_of(np.concatenate(counts)), np.concatenate(nodes))
        grid.cell_data = self.fields(arrays("CellData/*"), grid)
        grid.point_data = self.fields(arrays("PointData/*"), grid)
        return grid

    def fields(self, arrays: list[Element], grid: Grid) -> Fields:
        fields: Fields = {}
        for array in arrays:
            if array.get("type", "Bit") not in ("Bit", "Variant"):
                name = array.get("Name", "")
                values = self.array(array)
                if name and name in fields and fields[name].tobytes() != values.tobytes():
                    raise InputError(self.path, f'two arrays are named "{name}"', "Give each its own name.")
                fields[name] = values
                if values.ndim == 2 and "ComponentName0" in array.attrib:
                    grid.component_names[name] = [array.get(f"ComponentName{i}", "") for i in range(values.shape[1])]
        return fields

    def array(self, array: Element) -> NDArray[Any]:
        is_text = array.attrib["type"] == "String"
        dtype = np.dtype(np.uint8) if is_text else self.dtype(array.attrib["type"])
        # Keys of ParaView's own may stand before the data.
        content = (array.text or "") + "".join(child.tail or "" for child in array)
        match array.get("format", "ascii").lower():
            case "ascii":
                values = numbers(content, np.float64 if dtype.kind == "f" else np.int64)
            case "binary":
                values = np.frombuffer(self.unpack(_from_base64(content.encode())), dtype)
            case _:
                start = int(array.attrib["offset"])
                block = self.tail[start : self.ends[start]]
                values = np.frombuffer(self.unpack(block if self.tail_is_raw else _from_base64(bytes(block))), dtype)
        if is_text:
            texts = decode(values.astype(np.uint8).tobytes(), self.path, "utf-8").split("\0")[:-1]
            check_texts(texts, self.path, names=False)
            values = np.array(texts, str)
        else:
            values = values.astype(values.dtype.newbyteorder("="), copy=False)
        width = int(array.get("NumberOfComponents") or 1)
        return values if width == 1 else values.reshape(-1, width)

    def unpack(self, block: bytes | memoryview) -> bytes | memoryview:
        """The content of a block that starts with its size, or with the sizes of its compressed parts."""
        first, word = int(np.frombuffer(block, self.header, 1)[0]), self.header.itemsize
        if not self.compressor:
            if len(block) < word + first:
                raise EOFError("an array ends early")
            return block[word : word + first]
        if self.compressor not in _UNPACKERS:
            raise InputError(self.path, f"{self.compressor} cannot be unpacked", "Save it with ZLib or no compression.")
        _, whole, last, *sizes = np.frombuffer(block, self.header, 3 + first).tolist()
        expected = whole * (first - 1) + (last or whole) if first else 0
        self.unpacked += expected
        if self.unpacked > MAX_FILE_BYTES:
            cause = f"it unpacks to more than the limit of {MAX_FILE_BYTES / 2**20:,.0f} MB"
            raise InputError(self.path, cause, "Split the file.")
        edges = (offsets_of(sizes) + word * (3 + first)).tolist()
        unpacker = _UNPACKERS[self.compressor]
        data = b"".join(unpacker().decompress(block[a:b], whole + 1) for a, b in pairwise(edges))
        if len(data) != expected:
            raise EOFError("an array has not the size that it states")
        return data


def _from_base64(text: bytes) -> bytes:
    """The sizes and the data may be encoded apart, each with its own padding."""
    return b"".join(base64.b64decode(part + b"==") for part in text.split(b"=") if part.strip())

"""A mesh with cell fields as a VTU file. meshio cannot write text arrays, which is how ParaView shows names."""

import html
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model.forces import Coded
from rcpost.model.mesh import Mesh
from rcpost.output.files.text_bytes import utf8, utf8_runs
from rcpost.output.summaries.columns import Column, row_count, rows_of

_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
_ROWS_AT_ONCE = 50_000
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def write_vtu(
    path: Path, mesh: Mesh, fields: Mapping[str, Column], field_data: Mapping[str, Column] | None = None
) -> None:
    """`fields` have a number, vector or text per cell, and the first is shown by default. `field_data` is free."""
    cells = {"connectivity": mesh.connectivity, "offsets": mesh.offsets[1:], "types": mesh.cell_types}
    groups = (field_data or {}, {"Points": mesh.points}, cells, fields)
    offset, elements, sizes = 0, [], []
    for group in groups:
        elements.append("")
        for name, column in group.items():
            elements[-1] += _element(name, column, offset)
            sizes.append((column, _size(column)))
            offset += 8 + sizes[-1][1]
    head = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n'
        f"<UnstructuredGrid>\n<FieldData>\n{elements[0]}</FieldData>\n"
        f'<Piece NumberOfPoints="{len(mesh.points)}" NumberOfCells="{len(mesh)}">\n'
        f"<Points>\n{elements[1]}</Points>\n<Cells>\n{elements[2]}</Cells>\n"
        f"<CellData Scalars={quoted(next(iter(fields)))}>\n{elements[3]}</CellData>\n"
        '</Piece>\n</UnstructuredGrid>\n<AppendedData encoding="raw">\n_'
    )
    with path.open("wb") as file:
        file.write(head.encode())
        for column, size in sizes:
            file.write(size.to_bytes(8, "little"))
            for start in range(0, row_count({"": column}), _ROWS_AT_ONCE):
                file.write(_data(rows_of(column, slice(start, start + _ROWS_AT_ONCE))).data)
        file.write(b"\n</AppendedData>\n</VTKFile>\n")


def quoted(text: str) -> str:
    """Text as the value of an XML attribute."""
    escaped = html.escape(_NOT_XML.sub(" ", text))  # xml.sax would import a web client
    return '"' + re.sub("[\t\n\r]", lambda blank: f"&#{ord(blank[0])};", escaped) + '"'


def _is_text(column: Column) -> bool:
    return isinstance(column, Coded) or column.dtype.kind == "U"


def _element(name: str, column: Column, offset: int) -> str:
    values = column.codes if isinstance(column, Coded) else column
    shape = f'NumberOfTuples="{len(values)}"'
    if values.ndim > 1:
        shape += f' NumberOfComponents="{values.shape[1]}"'
    tag, kind = (
        ("Array", "String") if _is_text(column) else ("DataArray", f"{_TYPES[values.dtype.kind]}{8 * values.itemsize}")
    )
    return f'<{tag} type="{kind}" Name={quoted(name)} {shape} format="appended" offset="{offset}"/>\n'


def _size(column: Column) -> int:
    if isinstance(column, Coded):
        return int((np.strings.str_len(utf8(column.labels)) + 1)[column.codes].sum())
    return int((np.strings.str_len(utf8(column)) + 1).sum()) if _is_text(column) else column.nbytes


def _data(column: Column) -> NDArray[Any]:
    if isinstance(column, Coded):
        return utf8_runs(column.labels, column.codes, terminated=True)[0]
    if _is_text(column):
        return utf8_runs(column, terminated=True)[0]
    return np.ascontiguousarray(column, column.dtype.newbyteorder("<")).ravel()

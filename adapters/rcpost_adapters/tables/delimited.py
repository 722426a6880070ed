"""CSV and its kin. The head and any untidy stretch go through `csv`, and clean stretches through Arrow."""

import codecs
import csv
import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import InputError
from rcpost.model.text import decode, detect_encoding
from rcpost_adapters.tables.layout import Finder, Header
from rcpost_adapters.tables.scan import HEAD_ROWS, Scanner
from rcpost_adapters.tables.table import TableBuilder

SEPARATORS = "\t;,| "
_SMALLEST_PIECE = 2**18
_LARGEST_PIECE = 2**26
_END = "\x03"


def as_utf8(data: bytes, path: Path, encoding: str | None) -> bytes:
    if detect_encoding(data, encoding) == "utf-8":
        return data
    return decode(data, path, encoding).encode("utf-8")


def head_lines(data: bytes) -> list[str]:
    return re.split(r"\r\n|\r|\n", data[: 2**16].decode("utf-8-sig", "replace"))[:HEAD_ROWS]


def best_header(lines: list[str], finder: Finder) -> tuple[str, Header] | None:
    """The separator under which a known header shows the most columns, and that header."""
    best, most = None, 0
    for separator in SEPARATORS:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        for row, cells in enumerate(rows):
            header = finder.find(cells, rows[row - 1] if row else (), "\n".join(lines[:row])) if cells[1:] else None
            if header and len(header.columns) > most:
                best, most = (separator, header), len(header.columns)
    return best


def likely_separator(lines: list[str]) -> str:
    """The one that a line "sep=;" names, or else the one that most lines hold. A comma may be a decimal mark."""
    if match := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        return match[1]
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    return max(SEPARATORS[:-1], key=lambda separator: sum(separator in line for line in unquoted))


def split_rows(text: str, separator: str, place: object, first_line: int = 1) -> tuple[list[list[str]], Ints]:
    """The rows of `text`, and (row + 1,) the line on which each starts, followed by the next line's number."""
    closed = text if text.endswith(("\n", "\r")) else text + "\n"
    reader = csv.reader(io.StringIO(closed + _END, newline=""), delimiter=separator, skipinitialspace=True)
    rows, lines = [], [first_line]
    try:
        for row in reader:
            rows.append(row)
            lines.append(first_line + reader.line_num)
    except csv.Error:
        raise _open_quote(place, lines[-1]) from None
    for long in np.flatnonzero(np.diff(lines) > 1).tolist():
        if any("\n" in cell and (_END in cell or cell.count(separator) > len(rows[long])) for cell in rows[long]):
            raise _open_quote(place, lines[long])
    return rows[:-1], np.array(lines[:-1])


def _open_quote(place: object, line: int) -> InputError:
    remedy = "Close or delete it. If the file is cut short, export it again."
    return InputError(f"{place}, line {line}", "a quotation mark opens a cell that never ends", remedy)


def scan_text(data: bytes, path: Path, scanner: Scanner) -> None:
    """Feed UTF-8 `data` to `scanner`. Pieces grow while Arrow can read them, and shrink round what it cannot."""
    head = head_lines(data)
    found = best_header(head, scanner.finder)
    separator = found[0] if found else likely_separator(head)
    start, line, size = len(codecs.BOM_UTF8) * data.startswith(codecs.BOM_UTF8), 1, _SMALLEST_PIECE
    while start < len(data):
        stop = _piece_end(data, start, size)
        if scanner.table and scanner.table.lines and separator != " ":
            count = _read_clean(data, start, stop, separator, scanner.table, line)
            if count:
                start, line, size = stop, line + count, min(8 * size, _LARGEST_PIECE)
                continue
        if size > _SMALLEST_PIECE:
            size //= 2
            continue
        try:
            text = data[start:stop].decode("utf-8")
        except UnicodeDecodeError:
            text = decode(data, path, "utf-8")  # raises, naming the line
        rows, lines = split_rows(text, separator, path, line)
        scanner.feed(rows, lines[:-1])
        start, line = stop, int(lines[-1])
        if not scanner.found and not scanner.content.others:
            break
    scanner.close()


def _piece_end(data: bytes, start: int, size: int) -> int:
    """The end of a line some `size` bytes on, outside quotes if a few more lines close them."""
    first = stop = data.find(b"\n", start + size) + 1 or len(data)
    quotes = data.count(b'"', start, stop) if data.find(b'"', start, stop) >= 0 else 0
    for _ in range(20):
        if quotes % 2 == 0:
            return stop
        start, stop = stop, data.find(b"\n", stop) + 1 or len(data)
        quotes += data.count(b'"', start, stop)
    return first


def _read_clean(data: bytes, start: int, stop: int, separator: str, table: TableBuilder, line: int) -> int:
    """Add a piece to `table` if it holds nothing but data rows. Returns their count, or 0."""
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    if not table.number_roles or table.reader.mark == separator or len(table.reader.shown) > 1:
        return 0
    names = {role: str(column) for role, column in table.header.columns.items()}
    types = {names[role]: pa.dictionary(pa.int32(), pa.string()) for role in table.text_roles}
    types |= {names[role]: pa.float64() for role in table.number_roles}
    try:
        piece = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(start, stop - start)),
            arrow_csv.ReadOptions(column_names=list(map(str, range(table.header.width))), block_size=2**22),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=types, include_columns=list(types), null_values=[""], decimal_point=table.reader.mark
            ),
        )
    except pa.ArrowInvalid:
        return 0
    if data.find(b'"', start, stop) >= 0:
        opens_late = data.find(separator.encode() + b' "', start, stop) >= 0
        if opens_late or piece.num_rows != data.count(b"\n", start, stop - 1) + 1:
            return 0
    numbers = {role: [_floats(chunk) for chunk in piece[names[role]].chunks] for role in table.number_roles}
    if all(piece[names[role]].null_count for role in numbers):
        blank = np.logical_and.reduce([np.isnan(np.concatenate(chunks)) for chunks in numbers.values()])
        if blank.any():  # an empty row or a title
            return 0
    for role, chunks in numbers.items():
        table.parts[role] += chunks
    for role in table.text_roles:
        column = piece[names[role]].combine_chunks()
        table.parts[role].append(table.encode(role, column.dictionary.to_pylist())[np.from_dlpack(column.indices)])
    table.lines.append(np.arange(line, line + piece.num_rows))
    return int(piece.num_rows)


def _floats(chunk: Any) -> Floats:
    """An Arrow array with NaN for nulls. Its own `to_numpy` would import pandas."""
    validity, data = chunk.buffers()
    values = np.frombuffer(data, np.float64, len(chunk))
    if not chunk.null_count:
        return values
    return np.where(
        np.unpackbits(np.frombuffer(validity, np.uint8), count=len(chunk), bitorder="little"), values, np.nan
    )

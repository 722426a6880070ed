"""CSV and its kin. Small files, and the untidy parts of large ones, go through `csv`."""

import codecs
import csv
import io
import mmap
import re
from pathlib import Path

import numpy as np

from rcpost.model.arrays import Ints
from rcpost.model.errors import InputError
from rcpost_adapters.tables.find.headers import Finder, Header
from rcpost_adapters.tables.find.splitting import HEAD_ROWS, Scanner

SEPARATORS = "\t;,| "
# Below this size, loading the compiled reader takes longer than it saves.
LARGE_BYTES = 2**21
_SMALLEST_PIECE = 2**14
_LONGEST_RUN = 2**30
_END = "\x03"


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


def scan_text(data: bytes | mmap.mmap, path: Path, scanner: Scanner) -> None:
    """Feed UTF-8 `data` to `scanner`. In a large file, runs of tidy data lines go straight to the table in hand."""
    head = head_lines(data[: 2**16])
    found = best_header(head, scanner.finder)
    separator = found[0] if found else likely_separator(head)
    start, line = len(codecs.BOM_UTF8) * (data[:3] == codecs.BOM_UTF8), 1
    is_large, piece, run = len(data) > LARGE_BYTES and separator != " ", _SMALLEST_PIECE, _LONGEST_RUN
    while start < len(data):
        stop = _piece_end(data, start, piece if is_large else LARGE_BYTES)
        rows, lines = split_rows(data[start:stop].decode("utf-8"), separator, path, line)
        scanner.feed(rows, lines[:-1])
        start, line, piece = stop, int(lines[-1]), min(2 * piece, LARGE_BYTES)
        if not scanner.found and not scanner.content.others and start > LARGE_BYTES:
            break
        if is_large and scanner.table and scanner.table.takes_runs(separator):
            from rcpost_adapters.tables.parse.long_runs import read_run

            count, stop = read_run(data, start, min(start + run, len(data)), separator, scanner.table, line)
            run = min(max(8 * (stop - start), _SMALLEST_PIECE), _LONGEST_RUN)
            start, line, piece = stop, line + count, _SMALLEST_PIECE if count > HEAD_ROWS else piece
    scanner.close(None if data[-1:] in (b"\n", b"\r") else line - 1)


def _piece_end(data: bytes | mmap.mmap, start: int, size: int) -> int:
    """The end of a line some `size` bytes on, outside quotes if a few more lines close them."""
    first = stop = data.find(b"\n", start + size) + 1 or len(data)
    quotes = data[start:stop].count(b'"')
    for _ in range(20):
        if quotes % 2 == 0:
            return stop
        start, stop = stop, data.find(b"\n", stop) + 1 or len(data)
        quotes += data[start:stop].count(b'"')
    return first

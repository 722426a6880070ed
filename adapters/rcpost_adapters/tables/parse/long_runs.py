"""Reads long runs of tidy data lines with compiled loops."""

import mmap
import os
from concurrent.futures import Executor, ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from rcpost.model.arrays import Ints
from rcpost_adapters.tables.parse.builder import TableBuilder
from rcpost_adapters.tables.parse.kernels import count_lines, factorize_spans, parse_lines, parse_pairs

_PIECE_BYTES = 2**22


def read_run(
    data: bytes | mmap.mmap, start: int, stop: int, separator: str, table: TableBuilder, line: int
) -> tuple[int, int]:
    """Add to `table` the lines from `start` up to the first untidy one. Returns their count, and where they end."""
    array, slots = np.frombuffer(data, np.uint8), _slots(table)
    cuts = [start, *(data.find(b"\n", at, stop) + 1 or stop for at in range(start + _PIECE_BYTES, stop, _PIECE_BYTES))]
    marks = ord(separator), ord(table.reader.mark)
    with _pool() as pool:
        counts = list(pool.map(count_lines, [array[a:b] for a, b in pairwise([*cuts, stop])]))
        ends = np.cumsum(counts)
        numbers = table.room(int(ends[-1]))
        spans = np.empty((len(numbers), len(table.text_slots), 2), np.uint32)

        def parse(piece: int) -> tuple[int, int]:
            rows = slice(ends[piece] - counts[piece], ends[piece])
            return parse_lines(array[start:], cuts[piece] - start, *marks, *slots, numbers[rows], spans[rows])

        total, end = 0, start
        results = pool.map(parse, range(len(cuts)))
        for (count, at), expected in zip(results, counts, strict=True):
            total, end = total + count, start + at
            if count < expected:
                break
        del results  # cancels the pieces that have not begun
        codes = _codes(data, start, spans[:total], table, pool)
    table.add(codes, np.arange(line, line + total))
    return total, end


def read_pairs(data: bytes, keys: list[str], table: TableBuilder, line: int) -> int | None:
    """Add to `table` the Key=Value rows of `data`; or add none, and return where a pair is unknown or untidy."""
    array, names = np.frombuffer(data, np.uint8), [f"{key}=".encode() for key in keys]
    known = np.frombuffer(b"".join(names), np.uint8), np.cumsum([0, *map(len, names)])
    most = count_lines(array)
    numbers, lines = table.room(most), np.empty(most, np.int64)
    numbers[:] = np.nan
    spans = np.zeros((most, len(table.text_slots), 2), np.uint32)
    count, end = parse_pairs(array, *known, ord(table.reader.mark), *_slots(table), numbers, spans, lines)
    if end < len(data):
        return end
    with _pool() as pool:
        table.add(_codes(data, 0, spans[:count], table, pool), line + lines[:count])
    return None


def _pool() -> Executor:
    return ThreadPoolExecutor(min(8, os.cpu_count() or 1))


def _slots(table: TableBuilder) -> tuple[Ints, Ints]:
    """(column,) each column's place among the table's numbers, and among its texts; -1 for none."""
    number_slots, text_slots = np.full((2, table.header.width), -1)
    for slots, roles in ((number_slots, table.number_slots), (text_slots, table.text_slots)):
        slots[[table.header.columns[role] for role in roles]] = list(roles.values())
    return number_slots, text_slots


def _codes(data: bytes | mmap.mmap, start: int, spans: Ints, table: TableBuilder, pool: Executor) -> dict[str, Ints]:
    """The table's code for the text of each (row, slot, 2) span, which counts from `start`."""
    array, total = np.frombuffer(data, np.uint8)[start:], len(spans)

    def factorize(slot: int) -> tuple[Ints, Ints]:
        buckets, (own, firsts) = np.zeros(2 << total.bit_length(), np.int32), np.empty((2, total), np.int32)
        return own, firsts[: factorize_spans(array, spans, slot, buckets, own, firsts)]

    # Roles may share a column, as an area's name does where it is also the element's.
    by_column = _slots(table)[1]
    slots = {role: int(by_column[table.header.columns[role]]) for role in table.text_slots}
    codes, found = {}, pool.map(factorize, slots.values())
    for (role, slot), (own, firsts) in zip(slots.items(), found, strict=True):
        bounds = (spans[firsts, slot].astype(np.int64) + start).T.tolist()
        codes[role] = table.encode(role, map(bytes.decode, map(data.__getitem__, map(slice, *bounds))))[own]
    return codes

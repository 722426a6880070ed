"""Reads a long run of tidy data lines on all cores."""

import mmap
import os
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from rcpost.model.arrays import Ints
from rcpost_adapters.tables.builder import TableBuilder
from rcpost_adapters.tables.kernels import count_lines, factorize_spans, parse_lines

_PIECE_BYTES = 2**22


def read_run(
    data: bytes | mmap.mmap, start: int, stop: int, separator: str, table: TableBuilder, line: int
) -> tuple[int, int]:
    """Add to `table` the lines from `start` up to the first untidy one. Returns their count, and where they end."""
    array, header = np.frombuffer(data, np.uint8), table.header
    number_slots, text_slots = np.full((2, header.width), -1)
    for slots, roles in ((number_slots, table.number_slots), (text_slots, table.text_slots)):
        slots[[header.columns[role] for role in roles]] = list(roles.values())
    cuts = [start, *(data.find(b"\n", at, stop) + 1 or stop for at in range(start + _PIECE_BYTES, stop, _PIECE_BYTES))]
    marks = ord(separator), ord(table.reader.mark)
    with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
        counts = list(pool.map(count_lines, [array[a:b] for a, b in pairwise([*cuts, stop])]))
        ends = np.cumsum(counts)
        numbers = table.room(int(ends[-1]))
        spans = np.empty((len(numbers), len(table.text_slots), 2), np.uint32)

        def parse(piece: int) -> tuple[int, int]:
            rows = slice(ends[piece] - counts[piece], ends[piece])
            at = cuts[piece] - start
            return parse_lines(array[start:], at, *marks, number_slots, text_slots, numbers[rows], spans[rows])

        def factorize(slot: int) -> tuple[Ints, Ints]:
            buckets, (own, firsts) = np.zeros(2 << total.bit_length(), np.int32), np.empty((2, total), np.int32)
            return own, firsts[: factorize_spans(array[start:], spans[:total], slot, buckets, own, firsts)]

        total, end = 0, start
        results = pool.map(parse, range(len(cuts)))
        for (count, at), expected in zip(results, counts, strict=True):
            total, end = total + count, start + at
            if count < expected:
                break
        del results  # cancels the pieces that have not begun
        codes = {}
        for (role, slot), (own, firsts) in zip(
            table.text_slots.items(), pool.map(factorize, table.text_slots.values()), strict=True
        ):
            bounds = (spans[firsts, slot].astype(np.int64) + start).T.tolist()
            codes[role] = table.encode(role, map(bytes.decode, map(data.__getitem__, map(slice, *bounds))))[own]
    table.add(codes, np.arange(line, line + total))
    return total, end

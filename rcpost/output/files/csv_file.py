"""CSV files that open right in Excel and in programs."""

import codecs
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.csv

from rcpost.batch.executors import open_pool
from rcpost.model.arrays import Texts
from rcpost.model.forces import Coded
from rcpost.output.files.text_bytes import utf8_runs
from rcpost.output.summaries.columns import Column, Columns, row_count, rows_of

_BATCH_ROWS = 8_192
_FORMULA_STARTS = np.array([ord(character) for character in "=+-@\t\r"], np.uint32)
_DECIMALS = 6


def write_csv(path: Path, columns: Columns, exact: bool = False) -> None:
    """Numbers are rounded to six decimals unless `exact`; NaN is an empty cell."""
    texts = [column.labels if isinstance(column, Coded) else column for column in columns.values()]
    with path.open("wb") as file:
        start_csv(file, list(columns), [text for text in texts if text.dtype.kind == "U"])
        append_rows(file, columns, exact)


def start_csv(file: BinaryIO, names: list[str], texts: Iterable[Texts]) -> None:
    """Write the header. Excel needs a byte-order mark if any of the `texts` to come is not ASCII."""
    if any(_code_points(text).max(initial=0) > 127 for text in (np.array(names), *texts)):
        file.write(codecs.BOM_UTF8)
    plain = (name if name.isidentifier() else '"' + name.replace('"', '""') + '"' for name in _guarded(np.array(names)))
    file.write(",".join(plain).encode() + b"\n")


def append_rows(file: BinaryIO, columns: Columns, exact: bool = False) -> None:
    """Arrow words the numbers without the interpreter lock, so two threads share the rows."""
    batches = (
        (columns, slice(start, start + _BATCH_ROWS), exact) for start in range(0, row_count(columns), _BATCH_ROWS)
    )
    with open_pool(2) as pool:
        file.writelines(pool.in_order(_text, batches))


def _text(columns: Columns, rows: slice, exact: bool) -> pa.Buffer:
    pool = pa.system_memory_pool()  # Arrow's own would not use the memory that the checks have freed
    arrays, text = [_arrow(rows_of(column, rows), exact) for column in columns.values()], pa.BufferOutputStream(pool)
    batch = pa.RecordBatch.from_arrays(arrays, names=list(columns))
    pyarrow.csv.write_csv(batch, text, pyarrow.csv.WriteOptions(include_header=False, batch_size=4096), pool)
    return text.getvalue()


def _code_points(texts: Texts) -> np.ndarray:
    return np.ascontiguousarray(texts).view(np.uint32)


def _guarded(texts: Texts) -> Texts:
    """A spreadsheet would run text that starts like a formula. An apostrophe in front keeps it text."""
    risky = np.isin(_code_points(texts.astype("U1")), _FORMULA_STARTS)
    return np.where(risky, "'" + texts, texts) if risky.any() else texts


# Arrays are built from buffers, since pyarrow.array would import pandas.
def _arrow(column: Column, exact: bool) -> pa.Array:
    if isinstance(column, Coded):
        return _strings(_guarded(column.labels), column.codes)
    if column.dtype.kind in "UO":
        return _strings(_guarded(column.astype(str, copy=False)), None)
    numbers = column.astype(np.float64) if exact else np.round(column.astype(np.float64), _DECIMALS)
    return pa.Array.from_buffers(pa.float64(), len(numbers), [_bits(~np.isnan(numbers)), pa.py_buffer(numbers + 0.0)])


def _strings(labels: Texts, codes: np.ndarray | None) -> pa.Array:
    data, lengths = utf8_runs(labels, codes)
    offsets = np.append(0, np.cumsum(lengths)).astype(np.int32)
    buffers = [_bits(lengths > 0), pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(lengths), buffers)


def _bits(present: np.ndarray) -> pa.Buffer:
    return pa.py_buffer(np.packbits(present, bitorder="little"))

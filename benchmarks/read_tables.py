"""Reading force tables, beside pandas and openpyxl. Run: python benchmarks/read_tables.py

rcpost's times are for the whole read, to forces in N and mm by element, point and case; the peers only parse.
"""

import tempfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from common import best_time, best_times, report
from rcpost.model import COMPONENTS, Kind, ReadOptions
from rcpost_adapters.tables import TableAdapter

CASES, POINTS = 20, 4
NAMES = ["element", "point", "case", *COMPONENTS[Kind.SHELL]]


def shell_rows(count: int) -> pa.Table:
    rows = np.arange(count)
    per_case = count // CASES
    cases = np.array([f"COMB{n}" for n in range(CASES)])[rows // per_case]
    forces = np.random.default_rng(1).normal(0, 100, (8, count)).round(4)
    return pa.table([rows % per_case // POINTS + 1, rows % POINTS + 1, cases, *forces], NAMES)


def write_csv(path: Path, count: int) -> Path:
    csv.write_csv(shell_rows(count), path, csv.WriteOptions(quoting_style="none"))
    return path


def write_workbook(path: Path, count: int) -> Path:
    """openpyxl writes the header; the rows go straight into its XML, which is many times quicker."""
    book = openpyxl.Workbook()
    book.active.append(NAMES)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    cells = [f'<c r="{letter}{{0}}"><v>{{{n}}}</v></c>' for n, letter in enumerate("ABCDEFGHIJK", 1)]
    cells[2] = '<c r="C{0}" t="inlineStr"><is><t>{3}</t></is></c>'
    template = '<row r="{0}">' + "".join(cells) + "</row>"
    rows = "".join(map(template.format, range(2, count + 2), *shell_rows(count).to_pydict().values()))
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace("</sheetData>", rows + "</sheetData>").replace("A1:K1", f"A1:K{count + 1}")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def write_csi_text(path: Path, count: int) -> Path:
    keys = ["AreaElem", "Joint", "OutputCase", "F11", "F22", "F12", "M11", "M22", "M12", "V13", "V23"]
    template = "".join(f"   {key}={{}}" for key in keys) + "\n"
    rows = "".join(map(template.format, *shell_rows(count).to_pydict().values()))
    path.write_text(f'TABLE:  "ELEMENT FORCES - AREA SHELLS"\n{rows}\nEND TABLE DATA\n', "ascii")
    return path


def read(path: Path, count: int) -> None:
    table = TableAdapter().read([path], ReadOptions("kN", "m")).forces[0]
    assert table.values.shape == (count // CASES, CASES, 8)


def read_with_openpyxl(path: Path) -> None:
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    list(book.active.iter_rows(values_only=True))
    book.close()


def compare(
    large: Path, small: Path, count: int, peer: str, peer_read: Callable[[Path], object], target: float
) -> None:
    calls = partial(read, large, count), partial(read, small, count // 10), partial(peer_read, large)
    ours, tenth, peer_seconds = best_times(*calls, repeats=3)
    print(f"{count:,} rows of {large.suffix}: rcpost {ours:.2f} s, {peer} {peer_seconds:.2f} s")
    report(f"  times as fast as {peer}", peer_seconds / ours, target)
    print(f"  ten times the rows take {ours / tenth:.1f} times as long (target about 10)")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        large, small = write_csv(folder / "large.csv", 2_000_000), write_csv(folder / "small.csv", 200_000)
        compare(large, small, 2_000_000, "pandas.read_csv", pd.read_csv, 1)
        text = write_csi_text(folder / "large.s2k", 200_000)
        speed = text.stat().st_size / 1e6 / best_time(lambda: read(text, 200_000), 3)
        print(f"200,000 rows of CSI text: {speed:.0f} MB/s")
        large, small = write_workbook(folder / "large.xlsx", 200_000), write_workbook(folder / "small.xlsx", 20_000)
        compare(large, small, 200_000, "openpyxl (read-only)", read_with_openpyxl, 3)


if __name__ == "__main__":
    main()

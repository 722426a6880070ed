"""Excel and OpenDocument workbooks, as rows of values."""

import re
import xml.etree.ElementTree as ET
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from rcpost.model import limits
from rcpost.model.errors import InputError, nearest
from rcpost_adapters.common import damage
from rcpost_adapters.tables.open.old_workbook import is_old_workbook, old_sheets

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A sheet is held as the full rectangle round its values.
MAX_SHEET_CELLS = 200_000_000
_DECLARED_CORNER = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_CELL_WITH_VALUE = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)><(?!/)')


def is_workbook(head: bytes) -> bool:
    return head.startswith((_ZIP, _COMPOUND_FILE))


def row_limit(head: bytes) -> int:
    return 2**20 if head.startswith(_ZIP) else 2**16


def sheets(path: Path, only: str | None = None, encoding: str | None = None) -> Iterator[tuple[str, list[list[Any]]]]:
    """Each sheet's name and rows, from cell A1. Only Excel 5 has a use for an `encoding`."""
    if damage.head(path, 4) == _COMPOUND_FILE and is_old_workbook(path):
        found = dict(old_sheets(path, encoding))
        yield from ((name, found[name]) for name in _chosen(list(found), only, path))
        return
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

    try:
        with path.open("rb") as file:
            if file.read(4) == _ZIP:
                _check_sizes(file, path)
            file.seek(0)
            book = CalamineWorkbook.from_filelike(file)
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        for name in _chosen(names, only, path):
            yield name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except PasswordError:
        raise InputError(path, "the workbook is protected by a password", "Save a copy without one.") from None
    except BaseException as error:
        # A damaged .xls can make calamine panic, which Python sees as a BaseException.
        known = (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError)
        if not isinstance(error, known) and type(error).__name__ != "PanicException":
            raise
        cause = f"the workbook is damaged or cut short (truncated): {error}"
        raise InputError(path, cause, "Export or save it again.") from None


def _chosen(names: list[str], only: str | None, path: Path) -> list[str]:
    chosen = [name for name in names if only is None or name.strip().casefold() == only.strip().casefold()]
    if only is not None and not chosen:
        raise InputError(path, f'there is no sheet "{only}"', nearest(only, names))
    return chosen


def with_errors_shown(path: Path, sheet: str, rows: list[list[Any]]) -> list[list[Any]]:
    """`rows`, with "#ERROR" where an XLSX sheet has an error or a formula without a value. calamine gives a blank."""
    if not zipfile.is_zipfile(path):
        return rows
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return rows
        entry = next(
            e for e in ET.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet") if e.get("name") == sheet
        )
        link = next(value for key, value in entry.items() if key.endswith("}id"))
        target = next(
            e.get("Target", "")
            for e in ET.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            if e.get("Id") == link
        )
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as part:
            for _, cell in ET.iterparse(part):
                place = re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))
                unsolved = cell.find("{*}f") is not None and cell.get("t") != "str" and not cell.findtext("{*}v")
                if place and (cell.get("t") == "e" or unsolved):
                    row, column = int(place[2]) - 1, _column_number(place[1].encode()) - 1
                    if row < len(rows):
                        rows[row] += [""] * (column + 1 - len(rows[row]))
                        rows[row][column] = "#ERROR"
                if cell.tag.endswith("}row"):
                    cell.clear()
    return rows


def _check_sizes(file: IO[bytes], path: Path) -> None:
    with zipfile.ZipFile(file) as archive:
        size, limit = sum(part.file_size for part in archive.infolist()), limits.MAX_UNPACKED_WORKBOOK_BYTES
        if size > limit:
            cause = f"the workbook unpacks to {size / 2**20:,.0f} MB, more than the limit of {limit / 2**20:,.0f} MB"
            raise InputError(path, cause, "Export fewer tables or cases, or export CSV.")
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                with archive.open(name) as part:
                    _check_extent(part, path)


def _check_extent(part: IO[bytes], path: Path) -> None:
    """Formatting alone can widen the extent that a sheet declares, so a large one is measured."""
    block = part.read(4096)
    declared = _DECLARED_CORNER.search(block)
    if not declared or _column_number(declared[1]) * int(declared[2]) <= MAX_SHEET_CELLS:
        return
    columns = rows = 0
    while block:
        if cells := _CELL_WITH_VALUE.findall(block):
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
            rows = max(rows, int(cells[-1][1]))
        more = part.read(2**24)
        block = more and block[-200:] + more
    if columns * rows > MAX_SHEET_CELLS:
        cause = f"a sheet spans {rows:,} rows and {columns:,} columns, more than the limit of {MAX_SHEET_CELLS:,} cells"
        raise InputError(path, cause, "Delete the stray cells far from the table.")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))

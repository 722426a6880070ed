"""Workbooks of Excel 5 and 95, as LIRA-SAPR writes them. calamine garbles their text and takes numbers for dates."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rcpost.model.text import detect_encoding, read_bytes
from rcpost_adapters.common.damage import holds, reading

# What programs declare when they have not asked the system.
_DEFAULT_PAGES = (None, 1252)


def is_old_workbook(path: Path) -> bool:
    """Its stream is named Book; later versions have one named Workbook."""
    return holds(path, "Book\0".encode("utf-16-le")) and not holds(path, "Workbook".encode("utf-16-le"))


def old_sheets(path: Path, encoding: str | None) -> Iterator[tuple[str, list[list[Any]]]]:
    import xlrd

    data = read_bytes(path)

    def opened(encoding: str) -> Any:
        return xlrd.open_workbook(file_contents=data, encoding_override=encoding, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        return "#ERROR" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    with reading(path, "an Excel 5 workbook", xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError):
        book = opened("latin-1")
        if encoding is None and book.codepage in _DEFAULT_PAGES:
            cells = (cell for sheet in book for row in range(min(sheet.nrows, 50)) for cell in sheet.row_values(row))
            encoding = detect_encoding("\n".join(filter(str.__instancecheck__, cells)).encode("latin-1", "replace"))
        book = opened(encoding or f"cp{book.codepage}")
        found = [(sheet.name, [list(map(value, row)) for row in sheet.get_rows()]) for sheet in book]
    yield from found

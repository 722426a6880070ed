"""Opens a file by what it holds, whatever its suffix."""

import mmap
from contextlib import suppress
from pathlib import Path

import numpy as np

from rcpost.model import limits
from rcpost.model.errors import InputError
from rcpost.model.source import ReadOptions
from rcpost.model.text import decode, detect_encoding, read_bytes
from rcpost_adapters.tables.find.headers import Finder
from rcpost_adapters.tables.find.splitting import Content, Scanner
from rcpost_adapters.tables.open.csi_text import is_csi_text, scan_csi_text
from rcpost_adapters.tables.open.delimited import LARGE_BYTES, best_header, head_lines, scan_text
from rcpost_adapters.tables.open.workbook import is_workbook, row_limit, sheets
from rcpost_adapters.tables.settings import Settings


def checked_head(path: Path) -> bytes:
    """The first bytes of a file that is neither empty nor too large."""
    head = read_bytes(path, 2**16)
    limits.check_file_size(path, limits.MAX_FILE_BYTES)
    if not head:
        raise InputError(path, "the file is empty", "Export it again.")
    return head


def shows_forces(head: bytes, options: ReadOptions) -> bool:
    """Whether the start of a file is that of CSI text tables, or has the header of a force table."""
    settings = Settings.of(options)
    text = head.decode(detect_encoding(head, settings.encoding), "replace")
    if "\0" in text[:256] or text.lstrip("\ufeff \r\n").startswith("<"):
        return False
    data = text.encode("utf-8")
    found = best_header(head_lines(data), Finder(settings.layouts))
    return is_csi_text(data) or (found is not None and found[1].layout.holds == "forces")


def sheet_place(path: Path, sheet: str) -> str:
    return f'{path}, sheet "{sheet}"'


def read_content(path: Path, finder: Finder, settings: Settings) -> Content:
    def scanned(data: bytes | mmap.mmap) -> Content:
        content = Content()
        scan_text(data, path, Scanner(str(path), path.stem, "line", finder, content, settings.decimal))
        return content

    content, head = Content(), checked_head(path)
    if is_workbook(head):
        for name, rows in sheets(path, encoding=settings.encoding):
            content.sheets.append(name)
            if settings.reads_sheet(name):
                scanner = Scanner(sheet_place(path, name), name, "row", finder, content, settings.decimal)
                scanner.feed(rows, np.arange(1, len(rows) + 1))
                if len(rows) == row_limit(head) and scanner.table:
                    cause = f"the table fills all {len(rows):,} rows of its sheet, so it was probably cut short"
                    raise InputError(scanner.place, cause, "Export fewer cases at a time, or export text.")
                scanner.close()
        return content
    is_utf8 = detect_encoding(head, settings.encoding) == "utf-8"
    if is_utf8 and path.stat().st_size > LARGE_BYTES and not is_csi_text(head):
        # Read in place, unless the rest proves not to be UTF-8 or the drive cannot map files.
        with suppress(UnicodeDecodeError, OSError), path.open("rb") as file:
            return scanned(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    data = read_bytes(path)
    encoding = detect_encoding(data, settings.encoding)
    text = decode(data, path, encoding)
    if is_csi_text(text[: 2**16].encode("utf-8")):
        scan_csi_text(text, path, finder, content, settings.decimal)
    else:
        content = scanned(text.encode("utf-8"))
    content.notices += code_page_notices(path, encoding, settings)
    return content


def code_page_notices(path: Path, encoding: str, settings: Settings) -> list[str]:
    """A code page is only ever a guess, unless the user has stated it."""
    if settings.encoding or not encoding.startswith("cp"):
        return []
    remedy = 'If names look garbled, state its code page under [results], such as encoding = "gbk".'
    return [f"{path} is not UTF-8 and was read as {encoding}. {remedy}"]

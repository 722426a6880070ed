"""CSI text tables (.s2k, .$2k, .f2k): a title, then a line of Key=Value pairs for each row."""

import re
from itertools import repeat
from pathlib import Path

import numpy as np

from rcpost.model.errors import InputError
from rcpost_adapters.tables.builder import TableBuilder
from rcpost_adapters.tables.layout import Finder
from rcpost_adapters.tables.numbers import NumberReader
from rcpost_adapters.tables.scan import Content

_START = re.compile(
    rb'(?:^|\r)[ \t]*TABLE:\s+"[^"\r\n]+"\s*[\r\n]\s*(?:"[^"=\r\n]+"|[^\s=,;]+)=', re.MULTILINE | re.IGNORECASE
)
_TITLE = re.compile(r'^[ \t]*TABLE:[ \t]+"([^"\n]+)"[ \t]*$', re.MULTILINE | re.IGNORECASE)
_KEY = r'(?<!\S)("[^"=\n]+"|[^\s="]+)='
_PAIR = re.compile(_KEY + r'("[^"\n]*"|\S*)')
_CONTINUED = re.compile(r" _[ \t]*\n")
_BATCH = 20_000


def is_csi_text(data: bytes) -> bool:
    return bool(_START.search(data[: 2**16].removeprefix(b"\xef\xbb\xbf")))


def scan_csi_text(text: str, path: Path, finder: Finder, content: Content, decimal: str | None) -> None:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not re.search(r"^\s*END TABLE DATA", text[-4096:], re.MULTILINE | re.IGNORECASE):
        cause = 'the file is cut short (truncated): its last line is not "END TABLE DATA"'
        raise InputError(path, cause, "Export it again.")
    first, *parts = _TITLE.split(text)
    line, reader = first.count("\n") + 1, NumberReader(decimal)
    for title, block in zip(parts[::2], parts[1::2], strict=True):
        content.others.append(title)
        # A row may leave keys out, so the whole table is searched once a sample shows that it is wanted.
        if finder.find(_keys([block[:20_000]]), (), title):
            rows = _CONTINUED.sub(" \0 ", block).split("\n")
            spans = 1 + np.fromiter(map(str.count, rows, repeat("\0")), int)
            table = _read(rows, line + np.cumsum(spans) - spans, title, path, finder, reader)
            content.tables += [table.build()] if table else []
        line += block.count("\n")
    # These tables have no units row: all are in the units of PROGRAM CONTROL.
    if units := re.search(r'\bCurrUnits="([^,"]+),([^,"]+)', text, re.IGNORECASE):
        for each in content.tables:
            each.own_units = units[1].strip(), units[2].strip()


def _keys(rows: list[str]) -> list[str]:
    keys: dict[str, None] = {}
    for start in range(0, len(rows), _BATCH):
        keys |= dict.fromkeys(re.findall(_KEY, "\n".join(rows[start : start + _BATCH])))
    return [key.strip('"') for key in keys]


def _read(
    rows: list[str], lines: np.ndarray, title: str, path: Path, finder: Finder, reader: NumberReader
) -> TableBuilder | None:
    header = finder.find(_keys(rows), (), title)
    if header is None:
        return None
    keys = list(header.names.values())
    header.columns = {role: column for column, role in enumerate(header.names)}
    table = TableBuilder(str(path), title, "line", header, reader)
    used = np.flatnonzero(np.fromiter(map(str.__contains__, rows, repeat("=")), bool))
    for start in range(0, len(used) * (header.layout.holds != "refused"), _BATCH):
        batch = used[start : start + _BATCH]
        pairs = [dict(_PAIR.findall(rows[row])) for row in batch.tolist()]
        cells = np.empty((len(pairs), len(keys)), object)
        for column, key in enumerate(keys):
            values = map(dict.get, pairs, repeat(f'"{key}"' if " " in key else key), repeat(""))
            cells[:, column] = list(map(str.strip, values, repeat('"')))
        table.add_cells(cells, lines[batch])
    return table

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
_CONTINUED = re.compile(r" _[ \t]*\n")
_BATCH = 20_000
_SAMPLE = 20_000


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
        if finder.find([key.strip('"') for key in _keys(block[:_SAMPLE])], (), title):
            keys = _keys(block)
            if header := finder.find([key.strip('"') for key in keys], (), title):
                table = TableBuilder(str(path), title, "line", header, reader)
                if header.layout.holds != "refused":
                    _read(block, line, table, keys)
                content.tables.append(table.build())
        line += block.count("\n")
    # These tables have no units row: all are in the units of PROGRAM CONTROL.
    if units := re.search(r'CurrUnits="([^,"]+),([^,"]+)', text):
        for each in content.tables:
            each.own_units = units[1].strip(), units[2].strip()


def _keys(text: str) -> list[str]:
    """Every key, as written. Those of the first lines are all, if they account for every equals sign."""
    keys = dict.fromkeys(re.findall(_KEY, text[:_SAMPLE]))
    if sum(text.count(f" {key}=") for key in keys) != text.count("="):
        keys |= dict.fromkeys(match[1] for match in re.finditer(_KEY, text))
    return list(keys)


def _read(block: str, line: int, table: TableBuilder, keys: list[str]) -> None:
    """`block` starts on `line`, and `keys` are the table's, in the order of its header."""
    rows = _CONTINUED.sub(" \0 ", block).split("\n")
    spans = 1 + np.fromiter(map(str.count, rows, repeat("\0")), int)
    lines = line + np.cumsum(spans) - spans
    used = np.flatnonzero(np.fromiter(map(str.__contains__, rows, repeat("=")), bool))
    for start in range(0, len(used), _BATCH):
        batch = used[start : start + _BATCH]
        text = "".join(f" {rows[row]}\n" for row in batch.tolist()).replace("\t", " ")
        cells = np.full((len(batch), len(keys)), "", object)
        for column in set(table.header.columns.values()):
            cells[:, column] = list(map(str.strip, _values(text, keys[column], len(batch)), repeat('"')))
        table.add_cells(cells, lines[batch])


def _values(text: str, key: str, count: int) -> list[str]:
    """A key's value on each of `count` lines, or "" where a line leaves it out."""
    pair = rf' {re.escape(key)}=("[^"\n]*"|\S*)'
    values = re.findall(pair + ".*", text)
    return values if len(values) == count else re.findall(rf"(?:.*?{pair})?.*\n", text)

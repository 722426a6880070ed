"""CSI text tables (.s2k, .$2k, .f2k): a title, then a line of Key=Value pairs for each row."""

import re
from collections.abc import Callable
from functools import partial
from itertools import repeat
from pathlib import Path

import numpy as np

from rcpost.model.errors import InputError
from rcpost_adapters.tables.find.headers import Finder
from rcpost_adapters.tables.find.splitting import Content
from rcpost_adapters.tables.open import delimited
from rcpost_adapters.tables.parse.builder import TableBuilder
from rcpost_adapters.tables.parse.cell_text import key_of
from rcpost_adapters.tables.parse.numbers import NumberReader

_START = re.compile(
    rb'(?:^|\r)[ \t]*TABLE:\s+"[^"\r\n]+"\s*[\r\n]\s*(?:"[^"=\r\n]+"|[^\s=,;]+)=', re.MULTILINE | re.IGNORECASE
)
_TITLE = re.compile(r'\n[ \t]*+(?i:TABLE):[ \t]+"([^"\n]+)"[ \t]*(?=\n)')
_END = re.compile(r"(?<=\n)[ \t]*END TABLE DATA", re.IGNORECASE)
_KEY = r'(?<!\S)("[^"=\n]+"|[^\s="]+)='
_CONTINUED = re.compile(r" _[ \t]*\n")
_BATCH = 20_000
_SAMPLE = 20_000
# The compiled reader counts bytes in 32 bits.
_MOST_CHARACTERS = 2**30
# An empty table for these keys, if they fit a layout.
_Build = Callable[[list[str]], TableBuilder | None]


def is_csi_text(data: bytes) -> bool:
    return bool(_START.search(data[: 2**16].removeprefix(b"\xef\xbb\xbf")))


def scan_csi_text(text: str, path: Path, finder: Finder, content: Content, decimal: str | None) -> None:
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    text = text.replace("\xa0", " ")
    if not (end := _END.search(text, max(0, len(text) - 4096))):
        cause = 'the file is cut short (truncated): its last line is not "END TABLE DATA"'
        raise InputError(path, cause, "Export it again.")
    first, *parts = _TITLE.split(f"\n{text[: end.start()]}")
    line, reader = first.count("\n") + 1, NumberReader(decimal)

    def builder(title: str, keys: list[str]) -> TableBuilder | None:
        header = finder.find([key.strip('"') for key in keys], (), title)
        return TableBuilder(str(path), title, "line", header, reader) if header else None

    for title, block in zip(parts[::2], parts[1::2], strict=True):
        content.others.append(title)
        # A row may leave keys out, so the whole table is searched once a sample shows that it is wanted.
        table = builder(title, _keys(block[:_SAMPLE]))
        if table and table.header.layout.holds != "refused":
            build = partial(builder, title)
            table = _read_large(block, line, build) or _read(block, line, build)
        if table:
            content.tables.append(table.build())
        else:
            keys = {key_of(key.strip('"')) for key in _keys(block[:_SAMPLE])}
            content.unknown_headers.append((str(path), f"TABLE: {title}", keys))
        line += block.count("\n") + 1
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


def _read_large(block: str, line: int, build: _Build) -> TableBuilder | None:
    """The compiled way, which starts again whenever it meets new keys. None if the table is small or untidy."""
    if not delimited.LARGE_BYTES < len(block) < _MOST_CHARACTERS:
        return None
    from rcpost_adapters.tables.parse.long_runs import read_pairs

    data, keys = f"{block}\n".encode(), _keys(block[:_SAMPLE])
    while table := build(keys):
        sample = block[:_SAMPLE].rpartition("\n")[0]
        for role in table.number_slots:
            key = re.escape(keys[table.header.columns[role]])
            table.reader.learn("\n".join(re.findall(rf"\s{key}=([-+\d.,E]+)", sample)))
        stop = read_pairs(data, keys, table, line) if table.reader.sure else 0
        if stop is None:
            return table
        more = [key for key in _keys(data[stop : stop + _SAMPLE].decode(errors="ignore")) if key not in keys]
        if not more:
            break
        keys += more
    return None


def _read(block: str, line: int, build: _Build) -> TableBuilder | None:
    """`block` starts on `line`."""
    keys = _keys(block)
    if (table := build(keys)) is None:
        return None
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
    return table


def _values(text: str, key: str, count: int) -> list[str]:
    """A key's value on each of `count` lines, or "" where a line leaves it out."""
    pair = rf' {re.escape(key)}=("[^"\n]*"|\S*)'
    values = re.findall(pair + ".*", text)
    return values if len(values) == count else re.findall(rf"(?:.*?{pair})?.*\n", text)

"""Numbers and XML out of a file's bytes, with no loop over its rows."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import DTypeLike, NDArray

from rcpost.model.arrays import Floats, Ints
from rcpost.model.text import decode, detect_encoding, read_bytes

_NAME = re.compile(r'(?<=Name=")[^"]*')


def plain_bytes(path: Path) -> bytes:
    """A file that may hold binary data. If an editor has given it a byte-order mark or UTF-16, that is undone."""
    data = read_bytes(path)
    if data.startswith(b"\xef\xbb\xbf"):
        return data[3:]
    encoding = detect_encoding(data[:8])
    return decode(data, path, encoding).encode() if encoding.startswith(("utf-16", "utf-32")) else data


def parse_xml(data: bytes, path: Path) -> ElementTree.Element:
    declared = re.match(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", data, re.IGNORECASE)
    text = decode(data, path, declared[1].decode() if declared else None).lstrip()
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError:
        # meshio leaves & and < in array names unescaped.
        return ElementTree.fromstring(_NAME.sub(lambda name: escape(name[0]), text))


def numbers(text: str | bytes, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Numbers that white space separates."""
    if not text.strip():
        return np.zeros(0, dtype)
    return np.fromstring(text, dtype, sep=" ")


def number_rows(text: bytes) -> tuple[Floats, Ints]:
    """All numbers, and where those of each line that is not blank start, with the end."""
    starts = word_starts(text)
    values = numbers(text)
    if len(values) != len(starts):
        raise ValueError("there is text among the numbers")
    lines = np.searchsorted(np.flatnonzero(np.frombuffer(text, np.uint8) == 10), starts)
    return values, np.append(np.flatnonzero(np.diff(lines, prepend=-1)), len(values))


def word_starts(text: bytes) -> Ints:
    ink = np.frombuffer(text, np.uint8) > 32
    return np.flatnonzero(ink & ~np.append(False, ink[:-1]))


def record_starts(lengths: Ints) -> Ints:
    """Where records start in a stream, given the length that a record would have at every place."""
    end = len(lengths)
    jump = np.append(np.minimum(np.arange(end) + np.maximum(lengths, 1), end), end)
    starts = np.zeros(1, np.int64)
    while starts[-1] < end:
        starts, jump = np.append(starts, jump[starts]), jump[jump]
    starts = starts[starts < end]
    if end and starts[-1] + lengths[starts[-1]] != end:
        raise ValueError("the last cell is incomplete")
    return starts


class Cursor:
    """Walks a file of keyword lines and of arrays, which are text or, given a `byte_order`, binary."""

    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0
        self.byte_order: str | None = None

    def raw_line(self) -> bytes:
        end = self.data.find(b"\n", self.at) + 1 or len(self.data)
        line, self.at = self.data[self.at : end], end
        return line.rstrip(b"\r\n")

    def line(self) -> str:
        """The next line that is not blank, or "" at the end."""
        while self.at < len(self.data):
            if line := self.raw_line().strip():
                return line.decode(detect_encoding(line), "replace")
        return ""

    def peek(self) -> bytes:
        return self.data[self.at : self.at + 64].lstrip().upper()

    @cached_property
    def _words(self) -> Ints:
        return np.append(word_starts(self.data), len(self.data))

    def take(self, count: Any, dtype: DTypeLike) -> NDArray[Any]:
        """`count` numbers, as 64-bit floats or integers."""
        count, wide = int(count), np.float64 if np.dtype(dtype).kind == "f" else np.int64
        if count < 0:
            raise ValueError("a count is negative")
        if self.byte_order:
            values = np.frombuffer(self.data, np.dtype(dtype).newbyteorder(self.byte_order), count, self.at)  # type: ignore[arg-type]
            self.at += values.nbytes
            return values.astype(wide)
        last = int(np.searchsorted(self._words, self.at)) + count
        if last >= len(self._words):
            raise EOFError("an array ends early")
        text = self.data[self.at : self._words[last]]
        self.at += len(text)
        return numbers(text, wide).reshape(count)

    def count(self, dtype: DTypeLike) -> int:
        return int(self.take(1, dtype)[0])

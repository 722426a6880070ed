"""The one place where a user's text file is decoded."""

import codecs
import re
from pathlib import Path

from rcpost.model.errors import InputError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"), (codecs.BOM_UTF32_BE, "utf-32-be"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"),
)  # fmt: skip
_SAMPLE_BYTES = 2**18
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
# Letters of cp1251: a word of them, or a concrete or steel class (В25, А500), against accents inside Latin words.
_CYRILLIC = re.compile(rb"(?<![A-Za-z\xc0-\xff])(?:[\xc0-\xff]{2,}(?![A-Za-z\xc0-\xff])|[\xc0\xc2\xd1]\d|\(\xf2\))")
_ACCENTED = re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]|\xd8\d")
# Polish ł, ą and ź of cp1250, where cp1252 would have ³, ¹ and Ÿ inside a word.
_POLISH = re.compile(rb"[aeouy]\xb3|[a-z][\xb3\xb9\x9f][a-z]")


def read_text(path: Path | str, encoding: str | None = None) -> str:
    """A file's text without its byte-order mark, with "\\n" for every kind of line end.

    A mark decides the encoding; then `encoding`; then UTF-16 without a mark, UTF-8, and cp1251 or cp1252 by whether
    the letters beyond ASCII form words of their own or stand inside Latin words. Polish ones show cp1250.
    """
    return decode(read_bytes(path), path, encoding).replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: Path | str, count: int = -1) -> bytes:
    """A file's content, or its first `count` bytes."""
    try:
        with Path(path).open("rb") as file:
            return file.read(count)
    except OSError as error:
        remedy = "Check the path, and close the file in other programs."
        raise InputError(path, f"cannot be read ({error.strerror})", remedy) from None


def decode(data: bytes, place: object, encoding: str | None = None) -> str:
    """`data` as text, by the rules of `read_text`. Line ends stay as they are."""
    name = detect_encoding(data, encoding)
    try:
        return data.decode(name).removeprefix("\ufeff")
    except LookupError:
        raise InputError(place, f'"{name}" is not a known encoding', 'Use one such as "utf-8" or "cp1251".') from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(name, "replace").count("\n") + 1
        cause = f"the text is not valid {name}: the file mixes encodings, has another one or is cut short"
        raise InputError(f"{place}, line {line}", cause, "Save it again as UTF-8.") from None


def detect_encoding(data: bytes, stated: str | None = None) -> str:
    """The codec for `data`, by the rules of `read_text`."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if stated:
        return stated
    even, odd = data[:4096:2], data[1:4096:2]
    if max(even.count(0), odd.count(0)) > len(even) / 4 > min(even.count(0), odd.count(0)):
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    if data.isascii():
        return "utf-8"
    try:
        codecs.utf_8_decode(data, "strict", False)
    except UnicodeDecodeError as error:
        return _code_page(data[max(0, error.start - _SAMPLE_BYTES) : error.start + _SAMPLE_BYTES])
    return "utf-8" if data[-1] < 0x80 or _UTF8_LETTER.search(data) else _code_page(data[-_SAMPLE_BYTES:])


def _code_page(sample: bytes) -> str:
    """Damaged UTF-8 stays UTF-8, so that it is refused rather than garbled."""
    if 2 * sum(map(len, _UTF8_LETTER.findall(sample))) > len(_HIGH_BYTE.findall(sample)):
        return "utf-8"
    if len(_CYRILLIC.findall(sample)) > len(_ACCENTED.findall(sample)):
        return "cp1251"
    return "cp1250" if _POLISH.search(sample) else "cp1252"

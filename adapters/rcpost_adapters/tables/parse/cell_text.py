"""Single cells: ids as text, and headers as a name and a unit."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from rcpost.model.limits import MAX_NAME_LENGTH
from rcpost.model.units import parse_unit

Row = Sequence[Any]

_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]")
_FILLERS = re.compile(r"[\s_.'’′`]|(?<=\w)-(?=\w)")
_NO_UNIT = ("", "-", "--", "text", "unitless", "yes/no", "local", "unit", "units")
_UNTIDY = ("  ", " \n", "\n ", "\n'")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\u200b\ufeff]")
_WHOLE_WITH_POINT = re.compile(r"(?:\d+[.,]0)?")
_GUARD = re.compile(r"\A'(?=[=+\-@])")
_NUMBER = re.compile(r"\s*(?:[-+−]?[.,]?\d[\d.,\s]*(?:e[-+]?\d+)?|[-+]?(?:nan|inf|infinity))\s*", re.IGNORECASE)


def text_of(cell: Any) -> str:
    """A cell as trimmed text. An id that Excel made into a date is that date, written 2024-01-02 in every sheet."""
    if isinstance(cell, str):
        return _GUARD.sub("", " ".join(_CONTROLS.sub("", unicodedata.normalize("NFC", cell)).split()))
    if isinstance(cell, float):
        return f"{cell + 0.0:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell)


def texts_of(cells: Sequence[Any]) -> list[str]:
    """`text_of` each, skipping the work where all are tidy text already."""
    if set(map(type, cells)) == {str}:
        plain, lines = "".join(cells), "\n".join(["", *cells, ""])
        if plain.isascii() and plain.isprintable() and not any(part in lines for part in _UNTIDY):
            return list(cells)
    return list(map(text_of, cells))


def ids_of(cells: Sequence[Any]) -> list[str]:
    """Ids as text. A column that holds nothing but 1.0, 2.0, ... holds the ids 1, 2, ..."""
    texts = texts_of(cells)
    return [text[:-2] for text in texts] if all(map(_WHOLE_WITH_POINT.fullmatch, texts)) else texts


def filled(row: Row) -> list[str]:
    """The cells that hold something."""
    return [text for cell in row if cell != "" and (text := text_of(cell))]


def is_number(cell: Any) -> bool:
    return bool(_NUMBER.fullmatch(cell)) if isinstance(cell, str) else isinstance(cell, float | int)


def bare_unit(text: str) -> str:
    """A unit without its brackets; "" for the marks that stand for no unit."""
    text = text.strip()
    while _BRACKETS.fullmatch(text):
        text = text[1:-1].strip()
    return "" if text.casefold() in _NO_UNIT else text


@lru_cache(maxsize=8192)
def split_header(header: str) -> tuple[str, str]:
    """A header's key, which ignores letter case, spaces and dots, and its unit: "Fx kip" gives ("fx", "kip")."""
    if len(header) > MAX_NAME_LENGTH:
        return header, ""
    units = [unit for unit in map(bare_unit, _BRACKETS.findall(header)) if unit]
    name = _BRACKETS.sub(" ", header).strip()
    if not units and (match := re.fullmatch(r"(.+?)[\s,_]+([^\s_]{2,}|[mNtмт])", name)) and parse_unit(match[2]):
        name, units = match[1], [match[2]]
    return _FILLERS.sub("", name).casefold(), units[-1] if units else ""


def key_of(header: str) -> str:
    return split_header(header)[0]

"""Tables that hold no forces, such as bar schedules, as text under their own headers."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from rcpost.model.arrays import Ints
from rcpost.model.errors import InputError
from rcpost.model.limits import check_texts
from rcpost.model.source import Records
from rcpost.model.text import detect_encoding, read_bytes, read_text
from rcpost.model.units import parse_unit
from rcpost_adapters.common.damage import OPEN_END
from rcpost_adapters.tables.find.splitting import HEAD_ROWS
from rcpost_adapters.tables.open.delimited import likely_separator, split_rows
from rcpost_adapters.tables.open.files import checked_head, code_page_notices, sheet_place
from rcpost_adapters.tables.open.workbook import is_workbook, sheets, with_errors_shown
from rcpost_adapters.tables.parse.cell_text import (
    Row,
    bare_unit,
    filled,
    ids_of,
    key_of,
    split_header,
    text_of,
    texts_of,
)
from rcpost_adapters.tables.parse.numbers import NumberReader
from rcpost_adapters.tables.settings import Settings

_log = logging.getLogger(__name__)
_MARKED_NUMBER = re.compile(r"[-+−]?\d[\d. ]*,\d[\d.]*(?:[eE][-+]?\d+)?|−[\d.]+")
# In these columns "1,2" is a list.
_LIST_HEADERS = ("element", "elements")


def read_records(path: Path, headers: Sequence[str], settings: Settings, sheet: str | None) -> Records:
    wanted = {key_of(header): header for header in headers}
    found = None
    for place, word, rows, lines in _grids(path, settings, sheet):
        fits = [row for row in range(min(len(rows), HEAD_ROWS)) if wanted.keys() & set(map(key_of, filled(rows[row])))]
        if fits and found is not None:
            _log.warning("Warning: %s is not read, but only %s. Name each sheet that you want.", place, found.place)
        elif fits:
            top = max(fits, key=lambda row: len(filled(rows[row])))
            found = _records(place, word, rows[top:], lines[top:], wanted, NumberReader(settings.decimal))
    if found is None:
        names = " or ".join(f'"{header}"' for header in headers)
        raise InputError(path, f"no header row has a column {names}", "Add one above the rows.")
    return found


def _grids(path: Path, settings: Settings, sheet: str | None) -> Iterator[tuple[str, str, Sequence[Row], Ints]]:
    if is_workbook(checked_head(path)):
        for name, cells in sheets(path, sheet, settings.encoding):
            yield sheet_place(path, name), "row", with_errors_shown(path, name, cells), np.arange(1, len(cells) + 1)
    elif sheet is not None:
        raise InputError(path, f'it is no workbook, so it has no sheet "{sheet}"', "Delete the key sheet.")
    else:
        encoding = detect_encoding(read_bytes(path), settings.encoding)
        text = read_text(path, encoding)
        for notice in code_page_notices(path, encoding, settings):
            _log.warning("Warning: %s", notice)
        rows, lines = split_rows(text, likely_separator(text.split("\n", HEAD_ROWS)[:HEAD_ROWS]), path)
        if len(rows) > 1 and not text.endswith("\n") and filled(rows[-1]) and len(rows[-1]) < len(rows[-2]):
            remedy = "The file may be cut short (truncated). If the line is whole, end it with a line break."
            raise InputError(f"{path}, line {lines[-2]}", "the last line has fewer cells than the one above", remedy)
        if len(rows) > 1 and not text.endswith("\n") and filled(rows[-1]):
            _log.warning("Warning: %s: %s", path, OPEN_END)
        yield str(path), "line", rows, lines


def _records(
    place: str, word: str, rows: Sequence[Row], lines: Ints, wanted: Mapping[str, str], reader: NumberReader
) -> Records:
    names = [text_of(cell) for cell in rows[0]]
    # Empty lines, fences and repeated headers are dropped. Their first cell gives them away.
    idle: list[list[str]] = [[], ["```"], filled(names)]
    firsts = texts_of([row[0] if len(row) else "" for row in rows])
    suspect = {"", "```", *filled(names)[:1]}
    body = [row for row in range(1, len(rows)) if firsts[row] not in suspect or filled(rows[row]) not in idle]
    for row in body:
        if len(rows[row]) > len(names) and filled(rows[row][len(names) :]):
            cause = f"the line has {len(rows[row])} cells, but the header has {len(names)}"
            raise InputError(f"{place}, {word} {lines[row]}", cause, "Put quotes round cells that hold the separator.")
    blank = [""] * len(names)
    cells = [rows[row] if len(rows[row]) == len(names) else [*rows[row], *blank][: len(names)] for row in body]
    units = [split_header(name)[1] for name in names]
    if cells and _is_units_row(cells[0]):
        units = [bare_unit(text_of(cell)) or unit for cell, unit in zip(cells.pop(0), units, strict=True)]
        body.pop(0)
    columns = {index: texts_of([row[index] for row in cells]) for index, name in enumerate(names) if name}
    numeric = [index for index in columns if key_of(names[index]) not in {*wanted, *_LIST_HEADERS}]
    columns |= {index: ids_of(column) for index, column in columns.items() if index not in numeric}
    numeric = [index for index in numeric if any(map(_MARKED_NUMBER.fullmatch, set(columns[index])))]
    reader.learn("\n".join(cell for index in numeric for cell in columns[index] if _MARKED_NUMBER.fullmatch(cell)))
    for index in numeric:
        for row, cell in enumerate(columns[index]):
            if _MARKED_NUMBER.fullmatch(cell):
                try:
                    columns[index][row] = text_of(reader.number(cell))
                except InputError as error:
                    at = f'{place}, {word} {lines[body[row]]}, column "{names[index]}"'
                    raise InputError(at, error.cause, error.remedy) from None
    named: dict[str, np.ndarray] = {}
    for index, column in columns.items():
        name = _with_unit(names[index], units[index])
        # A header that was asked for is returned as it was asked for, though the file has "Name [-]" or "na_me".
        asked = wanted.get(key_of(name), name)
        name = name if name.casefold() == asked.casefold() else asked
        if name.casefold() in map(str.casefold, named):
            raise InputError(f"{place}, {word} {lines[0]}", f'two columns are named "{name}"', "Delete or rename one.")
        check_texts(column, f'{place}, column "{name}"', names=False)
        named[name] = np.array(column, str)
    return Records(place, named, lines[body])


def _is_units_row(row: Row) -> bool:
    """Only marks such as "[-]", units in brackets, and bare units beside an empty first cell."""
    texts = [text_of(cell) for cell in row]
    return not bare_unit(texts[0]) and all(bare_unit(text) != text or parse_unit(text) for text in texts if text)


def _with_unit(name: str, unit: str) -> str:
    """Sizes are in mm anyway. Any other unit stays in the header, where it cannot be overlooked."""
    if unit == "mm":
        return re.sub(r"[\s,]*[(\[]mm[)\]]$", "", name)
    return name if unit == split_header(name)[1] else f"{name} ({unit})"

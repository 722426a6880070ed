"""A table that has been read: the columns that its layout asks for."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.errors import InputError
from rcpost.model.forces import Coded
from rcpost.model.units import Unit, parse_unit
from rcpost_adapters.tables import coded
from rcpost_adapters.tables.cells import Row, texts_of
from rcpost_adapters.tables.layout import Header, Layout
from rcpost_adapters.tables.numbers import Cells, NumberReader

_WHOLE_WITH_POINT = re.compile(r"(?:\d+[.,]0)?")


@dataclass(eq=False)
class Table:
    """Columns by role.

    Attributes:
        place: The file and sheet.
        name: The sheet's name, or the file's stem.
        lines: (row,) numbers in the file, which `line_word` calls lines or rows.
        own_units: Force and length units that the file states for columns with none.
    """

    place: str
    name: str
    line_word: str
    header: Header
    texts: dict[str, Coded]
    numbers: dict[str, Floats]
    lines: Ints
    has_dates: bool = False
    own_units: tuple[str, str] | None = None

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def layout(self) -> Layout:
        return self.header.layout

    def at(self, row: int, role: str | None = None) -> str:
        column = f', column "{self.header.names[role]}"' if role in self.header.names else ""
        return f"{self.place}, {self.line_word} {self.lines[row]}{column}"

    def column(self, role: str) -> Coded:
        """A text column; all blank if the table lacks it."""
        return self.texts[role] if role in self.texts else coded.constant("", len(self))

    def text(self, role: str) -> Texts:
        return coded.texts(self.column(role))

    def number(self, role: str) -> Floats:
        return self.numbers[role] if role in self.numbers else np.full(len(self), np.nan)

    def unit(self, role: str, expected: Mapping[tuple[int, int], str]) -> Unit | None:
        """The unit that a column states, if any. `expected` gives an example for each allowed pair of powers."""
        text = self.header.units.get(role)
        if not text:
            return None
        unit = parse_unit(text)
        if unit is None or unit.powers not in expected:
            cause = f'"{text}" is not a known unit' if unit is None else f'"{text}" is a unit of another quantity'
            remedy = f"Expected a unit like {' or '.join(expected.values())}."
            raise InputError(f'{self.place}, column "{self.header.names[role]}"', cause, remedy)
        return unit

    def millimetres(self, role: str) -> float | None:
        """mm in the unit of a column of lengths, if the file says."""
        unit = self.unit(role, {(0, 1): "m"}) or (parse_unit(self.own_units[1]) if self.own_units else None)
        return unit.size if unit else None


@dataclass(eq=False)
class TableBuilder:
    """Gathers the rows under one header, a run at a time."""

    place: str
    name: str
    line_word: str
    header: Header
    reader: NumberReader
    lines: list[Ints] = field(default_factory=list)
    parts: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))
    codes: dict[str, dict[Any, int]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(count().__next__)))

    @property
    def number_roles(self) -> list[str]:
        return [role for role in self.header.columns if role in self.header.layout.number_headers]

    @property
    def text_roles(self) -> list[str]:
        return [role for role in self.header.columns if role not in self.header.layout.number_headers]

    def take_units(self, row: Row) -> bool:
        """Read `row` as the row of units, if it is one and no data came before it."""
        return not self.lines and self.header.take_units(row)

    def encode(self, role: str, cells: Iterable[Any]) -> Ints:
        return np.fromiter(map(self.codes[role].__getitem__, cells), np.int32)

    def add_cells(self, cells: Cells, lines: Ints) -> None:
        """Add (row, column) cells as the file has them."""
        columns = self.header.columns

        def place(role: str, row: int) -> str:
            return f'{self.place}, {self.line_word} {lines[row]}, column "{self.header.names[role]}"'

        numeric = {role: cells[:, columns[role]] for role in self.number_roles}
        for role, values in self.reader.read(numeric, place, self.header.layout.lenient).items():
            self.parts[role].append(values)
        for role in self.text_roles:
            self.parts[role].append(self.encode(role, cells[:, columns[role]]))
        self.lines.append(lines)

    def build(self) -> Table:
        def whole(parts: list[Any], dtype: type) -> Any:
            return np.concatenate(parts) if parts else np.zeros(0, dtype)

        texts = {
            role: coded.relabel(whole(self.parts.pop(role, []), int), _labels(list(self.codes[role])))
            for role in self.text_roles
        }
        numbers = {role: whole(self.parts.pop(role, []), float) for role in self.number_roles}
        types = {kind for cells in self.codes.values() for kind in set(map(type, cells))}
        dates = any(issubclass(kind, datetime.date) for kind in types)
        return Table(self.place, self.name, self.line_word, self.header, texts, numbers, whole(self.lines, int), dates)


def _labels(cells: list[Any]) -> list[str]:
    """Ids as text. A column that holds nothing but 1.0, 2.0, ... holds the ids 1, 2, ..."""
    labels = texts_of(cells)
    return [label[:-2] for label in labels] if all(map(_WHOLE_WITH_POINT.fullmatch, labels)) else labels

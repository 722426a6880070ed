"""Gathers the rows under one header into a `Table`."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np

from rcpost.model.arrays import Floats, Ints
from rcpost.model.limits import check_texts
from rcpost_adapters.tables.find.headers import Header
from rcpost_adapters.tables.parse import text_columns
from rcpost_adapters.tables.parse.cell_text import Row, ids_of
from rcpost_adapters.tables.parse.numbers import Cells, NumberReader
from rcpost_adapters.tables.parse.table import Table


class TableBuilder:
    """Takes the rows a run at a time. Numbers go into one (row, slot) array, in the order of the layout's roles."""

    def __init__(self, place: str, name: str, line_word: str, header: Header, reader: NumberReader) -> None:
        self.place, self.name, self.line_word, self.header, self.reader = place, name, line_word, header, reader
        numeric = list(header.layout.number_headers)
        self.number_slots = {role: slot for slot, role in enumerate(r for r in numeric if r in header.columns)}
        self.text_slots = {role: slot for slot, role in enumerate(r for r in header.columns if r not in numeric)}
        self.size = 0
        self._numbers = np.empty((0, len(self.number_slots)))
        self._lines: list[Ints] = [np.zeros(0, int)]
        self._codes: dict[str, list[Ints]] = {role: [np.zeros(0, np.int32)] for role in self.text_slots}
        self._known: dict[str, dict[Any, int]] = {role: defaultdict(count().__next__) for role in self.text_slots}

    def take_units(self, row: Row) -> bool:
        """Read `row` as the row of units, if it is one and no data came before it."""
        return not self.size and self.header.take_units(row)

    def takes_runs(self, separator: str) -> bool:
        """Whether lines may now be read in bulk: each column has one role, and the decimal mark is beyond doubt."""
        columns = self.header.columns
        one_role = len(set(columns.values())) == len(columns)
        return bool(self.size and self.number_slots and one_role and self.reader.mark != separator and self.reader.sure)

    def room(self, rows: int) -> Floats:
        """(row, slot) the place for the next rows' numbers."""
        if self.size + rows > len(self._numbers):
            larger = np.empty((self.size + rows + max(self.size, 100) // 2, len(self.number_slots)))
            larger[: self.size] = self._numbers[: self.size]
            self._numbers = larger
        return self._numbers[self.size : self.size + rows]

    def encode(self, role: str, cells: Iterable[Any]) -> Ints:
        return np.fromiter(map(self._known[role].__getitem__, cells), np.int32)

    def add(self, codes: dict[str, Ints], lines: Ints) -> None:
        """Add rows whose numbers have been written to `room`."""
        for role, part in codes.items():
            self._codes[role].append(part)
        self._lines.append(lines)
        self.size += len(lines)

    def add_cells(self, cells: Cells, lines: Ints) -> None:
        """Add (row, column) cells as the file has them."""
        columns, room = self.header.columns, self.room(len(lines))

        def place(role: str, row: int) -> str:
            return f'{self.place}, {self.line_word} {lines[row]}, column "{self.header.names[role]}"'

        numeric = {role: cells[:, columns[role]] for role in self.number_slots}
        for role, values in self.reader.read(numeric, place, self.header.layout.lenient).items():
            room[:, self.number_slots[role]] = values
        self.add({role: self.encode(role, cells[:, columns[role]]) for role in self.text_slots}, lines)

    def build(self) -> Table:
        texts = {}
        for role, parts in self._codes.items():
            labels = ids_of(list(self._known[role]))
            check_texts(labels, f'{self.place}, column "{self.header.names[role]}"', names=role != "nodes")
            texts[role] = text_columns.relabel(np.concatenate(parts), labels)
        matrix = self._numbers[: self.size]
        matrix = matrix.copy() if 2 * self.size < len(self._numbers) else matrix
        numbers = {role: matrix[:, slot] for role, slot in self.number_slots.items()}
        types = {kind for cells in self._known.values() for kind in set(map(type, cells))}
        dates = any(issubclass(kind, datetime.date) for kind in types)
        lines, units = np.concatenate(self._lines), self.header.units_in_title()
        return Table(self.place, self.name, self.line_word, self.header, texts, numbers, matrix, lines, dates, units)

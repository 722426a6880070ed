"""A table that has been read: the columns that its layout asks for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.errors import InputError
from rcpost.model.forces import Coded
from rcpost.model.units import Unit, parse_unit
from rcpost_adapters.tables.find.headers import Header, Layout
from rcpost_adapters.tables.parse import text_columns


@dataclass(eq=False)
class Table:
    """Columns by role.

    Attributes:
        place: The file and sheet.
        name: The sheet's name, or the file's stem.
        matrix: (row, role) the array of which `numbers` are the columns.
        lines: (row,) numbers in the file, which `line_word` calls lines or rows.
        own_units: Force and length units that the file states for columns with none.
    """

    place: str
    name: str
    line_word: str
    header: Header
    texts: dict[str, Coded]
    numbers: dict[str, Floats]
    matrix: Floats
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
        return self.texts[role] if role in self.texts else text_columns.constant("", len(self))

    def text(self, role: str) -> Texts:
        return text_columns.texts(self.column(role))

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

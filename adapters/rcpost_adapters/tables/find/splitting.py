"""Splits the rows of a sheet or text file into tables, under whatever titles and notes surround them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rcpost.model.arrays import Ints
from rcpost.model.errors import InputError, listing
from rcpost.model.limits import MAX_COLUMNS, MAX_VALUES_IN_MEMORY
from rcpost.model.units import parse_unit
from rcpost_adapters.common.damage import OPEN_END
from rcpost_adapters.tables.find.headers import Finder, Header
from rcpost_adapters.tables.parse.builder import TableBuilder
from rcpost_adapters.tables.parse.cell_text import Row, filled, is_number, key_of
from rcpost_adapters.tables.parse.numbers import Cells, NumberReader
from rcpost_adapters.tables.parse.table import Table

# Any of the first rows may be a header. Further down, only a row without numbers may.
HEAD_ROWS = 50
_TITLE_ROWS = 20
_TRUNCATED = "The file may be cut short (truncated): export it again."
CSI_TITLE = re.compile(r'TABLE:\s*"?([^"]*)', re.IGNORECASE)


@dataclass
class Content:
    """What a file holds.

    Attributes:
        facts: Values that stand beside their name, outside any table, by the name's key.
        others: Titles or first rows of the sheets and tables that fit no layout.
        unknown_headers: The place, title and keys of each row that holds several known headers, yet fits no layout.
    """

    tables: list[Table] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)
    unknown_headers: list[tuple[str, str, set[str]]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Scanner:
    """Takes the rows of one sheet in order, in runs, and adds its tables to `content`."""

    place: str
    name: str
    line_word: str
    finder: Finder
    content: Content
    decimal: str | None = None
    table: TableBuilder | None = None
    found: bool = False
    _titles: list[str] = field(default_factory=list)
    _notes: list[int] = field(default_factory=list)
    _seen: int = 0

    def feed(self, rows: Sequence[Row], lines: Ints) -> None:
        if not rows:
            return
        cells, lengths = _as_matrix(rows, self.place)
        wordy = set(_without_numbers(cells).tolist())
        start = 0
        skipped = np.zeros(len(rows), bool)
        for row in sorted(wordy.union(range(min(len(rows), HEAD_ROWS - self._seen)))):
            words = filled(rows[row])
            is_first = self.table is not None and row - start < 3 and skipped[start:row].all()
            # The units N and t are the names of forces too.
            is_units = is_first and self._holds_units_only(rows[row])
            header = self._header(rows, row) if len(words) > 1 and not is_units else None
            if header or (self.table and self._ends_table(rows[row], words, row in wordy)):
                skipped[row - 1] |= row - 1 in wordy and self._is_heading(rows[row - 1])
                self._add(cells, lengths, lines, start + np.flatnonzero(~skipped[start:row]))
                self._begin(header, words, int(lines[row]))
                start = row + 1
            elif not words:
                skipped[row] = True
            elif self.table is None:
                self._outside(words)
            elif is_first and self.table.take_units(rows[row]):
                skipped[row] = True
            elif row in wordy and (len(words) == 1 or words[0].startswith("# ")):
                skipped[row] = True
                self._titles.append(words[0])
                self._notes.append(int(lines[row]))
            if self.table and row + 1 < len(rows) and row + 1 not in wordy:
                self._titles.clear()
        self._add(cells, lengths, lines, start + np.flatnonzero(~skipped[start:]))
        self._seen += len(rows)

    def close(self, unfinished_line: int | None = None) -> None:
        """`unfinished_line` is the number of a text file's last line, if it has no line end."""
        if self.table and self._notes[-1:] == [unfinished_line]:
            cause = "the file ends in the middle of a row"
            raise InputError(f"{self.place}, line {unfinished_line}", cause, _TRUNCATED)
        self._finish()
        if self.found and self.content.tables[-1].lines[-1:].tolist() == [unfinished_line]:
            self.content.notices.append(f"{self.place}: {OPEN_END}")
        if not self.found and self._titles and not CSI_TITLE.match(self._titles[0]):
            self.content.others.append(max(self._titles[:_TITLE_ROWS], key=lambda title: title.count(", ")))
        if self._notes:
            where = f"{self.line_word} {listing(self._notes)}"
            self.content.notices.append(f"{self.place}: text that is no row of a table was passed over in {where}.")

    def _header(self, rows: Sequence[Row], row: int) -> Header | None:
        above = rows[row - 1] if row and self._is_heading(rows[row - 1]) else ()
        return self.finder.find(rows[row], above, "\n".join(self._titles[-_TITLE_ROWS:]) or self.name)

    def _is_heading(self, row: Row) -> bool:
        """Whether a row may be the upper half of a header, rather than the last row of the table before."""
        if self.table is None:
            return not any(CSI_TITLE.match(word) for word in filled(row)[:1])
        return not all(map(is_number, self._among_numbers(row)))

    def _among_numbers(self, row: Row) -> list[str]:
        """What `row` holds in the columns where the table in hand has numbers."""
        assert self.table is not None
        columns = [self.table.header.columns[role] for role in self.table.number_slots]
        return filled([row[column] for column in columns if column < len(row)])

    def _holds_units_only(self, row: Row) -> bool:
        units = self._among_numbers(row)
        return bool(units) and all(map(parse_unit, units))

    def _ends_table(self, row: Row, words: list[str], wordy: bool) -> bool:
        """A CSI title does, and so does an unknown header under a title."""
        if words and CSI_TITLE.match(words[0]):
            return True
        assert self.table is not None
        is_header = wordy and len(words) > 2 and not any(word.startswith("#") for word in words)
        # A row whose numbers are all missing, as blanks or as "n/a", is still one of the table's.
        marks = self._among_numbers(row)
        is_row = len(marks) > len(set(marks)) == 1 if marks else len(words) <= len(self.table.text_slots)
        return is_header and not is_row and bool(self._titles) and bool(self.table.number_slots)

    def _outside(self, words: list[str]) -> None:
        if match := CSI_TITLE.match(words[0]):
            self.content.others.append(match[1].strip())
            self._titles = [words[0]]
        elif len(self._titles) < 10 * _TITLE_ROWS or len(words) == 1:
            self._titles.append(", ".join(words))
        if len(keys := self.finder.vocabulary.intersection(map(key_of, words))) > 2 and not any(map(is_number, words)):
            self.content.unknown_headers.append((self.place, "\n".join(self._titles[-3:-1]), keys))
        if len(words) == 2:
            self.content.facts[key_of(words[0])] = words[1]

    def _begin(self, header: Header | None, words: list[str], line: int) -> None:
        """End the table in hand at this row, and start the next if the row is its header."""
        self._notes = self._notes[: max(0, len(self._notes) - len(self._titles))] if self.table else self._notes
        if header and self.table and header.names == self.table.header.names:
            header.units = dict(self.table.header.units)  # a header that is repeated without its row of units
        self._finish()
        if header is None:
            if not CSI_TITLE.match(words[0]):
                where = f"{self.place}, from {self.line_word} {line}"
                self.content.notices.append(f'{where}: the unknown table "{self._titles[-1]}" was left out.')
            self._titles = []
            self._outside(words)
            return
        header.check(f"{self.place}, {self.line_word} {line}")
        self.found, self._titles = True, []
        if header.layout.holds == "refused":
            self.content.tables.append(self._builder(header).build())
        else:
            self.table = self._builder(header)

    def _builder(self, header: Header) -> TableBuilder:
        return TableBuilder(self.place, self.name, self.line_word, header, NumberReader(self.decimal))

    def _finish(self) -> None:
        if self.table:
            self.content.tables.append(self.table.build())
        self.table = None

    def _add(self, cells: Cells, lengths: Ints, lines: Ints, rows: Ints) -> None:
        if self.table is None or not len(rows):
            return
        header = self.table.header
        if self.line_word == "line":
            self._check_lengths(header, cells[rows, header.width :], lengths[rows], lines[rows])
        cells = np.pad(cells[rows], ((0, 0), (0, max(0, header.width - cells.shape[1]))), constant_values="")
        self.table.add_cells(cells, lines[rows])

    def _check_lengths(self, header: Header, beyond: Cells, lengths: Ints, lines: Ints) -> None:
        """In a text file, a line with too few or too many cells has its values under the wrong headers."""
        layout = header.layout
        needed = [c for role, c in header.columns.items() if layout.holds == "forces" or role in layout.needs.split()]
        short = lengths <= max(needed, default=0)
        wrong = short | np.asarray(np.frompyfunc(str.strip, 1, 1)(beyond), bool).any(axis=1)
        if wrong.any():
            row = int(np.argmax(wrong))
            raise InputError(
                f"{self.place}, line {lines[row]}",
                f"the line has {lengths[row]} cells, but the header has {header.width}",
                _TRUNCATED
                if short[row]
                else "Put quotes round cells that hold the separator, such as numbers with a decimal comma.",
            )


def _as_matrix(rows: Sequence[Row], place: str) -> tuple[Cells, Ints]:
    """(row, column) cells, padded with blanks, and how many each row had."""
    lengths = np.fromiter(map(len, rows), int, len(rows))
    width = max(1, int(lengths.max()))
    if width > MAX_COLUMNS or width * len(rows) > MAX_VALUES_IN_MEMORY // 5:
        cause = f"{len(rows):,} rows of up to {width:,} cells are beyond the limits of a table"
        raise InputError(place, cause, "Delete the stray cells, and check that each row is on a line of its own.")
    padded = list(rows)
    for row in np.flatnonzero(lengths < width).tolist():
        padded[row] = [*rows[row], *[""] * (width - lengths[row])]
    return np.array(padded, object), lengths


def _without_numbers(cells: Cells) -> Ints:
    rows = np.arange(len(cells))
    for column in range(cells.shape[1] - 1, -1, -1):
        rows = rows[~np.fromiter(map(is_number, cells[rows, column]), bool, len(rows))]
    return rows

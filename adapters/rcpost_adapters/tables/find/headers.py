"""What a kind of table looks like, and finding its header row."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from rcpost.model.errors import InputError
from rcpost.model.units import parse_unit
from rcpost_adapters.tables.parse.cell_text import Row, bare_unit, filled, is_number, key_of, split_header, text_of

_MOST_NODES = 27


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """A table, known by its headers.

    Attributes:
        holds: What the table is for, such as "nodes".
        texts, numbers: By role, the headers that its column may have, best first, joined by "|".
        needs: Roles that must be there, parted by spaces; "a|b" asks for either.
        unless: Headers that show it to be another table.
        title: A pattern that the text above the header must hold.
        lenient: Roles in `numbers` whose other text counts as blank.
        units_above: Units may stand in headings that span several columns, above the names.
        units_in_title: Patterns that give the force unit and the length unit.
        refusal: Why a table that holds "refused" is of no use.
        weight: Added to its score, so that it goes before other layouts that fit.
        if_named: Its headers are too common to show the program, so the user must name that.
        first_of_twins: Headers may occur twice, and the first counts.
        skips: A pattern for the "type" of rows that are neither shells nor frames.
        zigzag: A quad may list its nodes in the order 1-2-4-3.
    """

    holds: str
    program: str = ""
    texts: Mapping[str, str] = field(default_factory=dict)
    numbers: Mapping[str, str] = field(default_factory=dict)
    needs: str = ""
    unless: str = ""
    title: str = ""
    lenient: tuple[str, ...] = ()
    units_above: bool = False
    units_in_title: tuple[str, str] | None = None
    refusal: str = ""
    weight: int = 0
    if_named: bool = False
    first_of_twins: bool = False
    skips: str = "solid|link|spring|tendon"
    zigzag: bool = False

    @cached_property
    def number_headers(self) -> Mapping[str, str]:
        return self.numbers

    @cached_property
    def keys(self) -> dict[str, list[str]]:
        headers = {**self.texts, **self.number_headers}
        return {role: [key_of(name) for name in names.split("|")] for role, names in headers.items()}

    def score(self, roles: Mapping[str, int]) -> int:
        """How well a header row with these roles fits; 0 if it does not."""
        return len(roles) + self.weight if all(roles.keys() & need.split("|") for need in self.needs.split()) else 0


@dataclass(eq=False)
class Header:
    """A header row that fits a layout. `columns`, `names` and `units` go by role."""

    layout: Layout
    title: str
    width: int
    columns: dict[str, int]
    names: dict[str, str]
    units: dict[str, str]
    repeated: list[str]

    def check(self, place: str) -> None:
        if self.repeated:
            raise InputError(place, f'two columns are named "{self.repeated[0]}"', "Delete or rename one.")

    def units_in_title(self) -> tuple[str, str] | None:
        if self.layout.units_in_title is None:
            return None
        force, length = (re.search(pattern, self.title, re.IGNORECASE) for pattern in self.layout.units_in_title)
        return force[1] if force else "", length[1] if length else ""

    def take_units(self, row: Row) -> bool:
        """Read `row` as the row of units, if it is one."""
        cells = {role: text_of(row[column]) if column < len(row) else "" for role, column in self.columns.items()}
        units = {role: bare_unit(cell) for role, cell in cells.items() if role in self.layout.number_headers}
        ids = [bare_unit(cell) for role, cell in cells.items() if role not in (*units, "sided_station")]
        if any(re.match(r"[-+−.,]?\d", unit) for unit in units.values()):
            return False
        if any(ids) and not any(split_header(f"x {unit}")[1] for unit in units.values()):
            return False
        self.units |= {role: unit for role, unit in units.items() if unit}
        return True


class Finder:
    """Tries rows against layouts. Among equal fits the earlier layout wins."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        self.layouts = layouts
        self.vocabulary = {key for layout in layouts for keys in layout.keys.values() for key in keys}
        self.vocabulary |= {key_of(name) for layout in layouts for name in layout.unless.split("|") if name}
        # Data rows may hold words such as "Frame"; these were tried in vain.
        self._misses: set[tuple[frozenset[str], str]] = set()

    def find(self, row: Row, above: Row = (), title: str = "") -> Header | None:
        """`above` is the row before, which may hold the upper halves of the names."""
        names = [text_of(cell) for cell in row]
        upper = [text_of(cell) for cell in above] if len(filled(above)) > 1 else []
        known = frozenset(self.vocabulary.intersection(map(key_of, names)))
        if all(map(is_number, known)) or (not upper and (known, title) in self._misses):
            return None
        width = max(len(names), len(upper))
        names, upper = names + [""] * (width - len(names)), upper + [""] * (width - len(upper))
        joined = [f"{top} {name}".strip() for top, name in zip(upper, names, strict=True)]
        places = {key_of(name): column for cells in (joined, names) for column, name in enumerate(cells) if name}
        best, best_score = None, 0
        for layout in self.layouts:
            found = {role: next((key for key in keys if key in places), "") for role, keys in layout.keys.items()}
            columns = {role: places[key] for role, key in found.items() if key}
            score = layout.score(columns)
            barred = layout.unless and any(key_of(name) in places for name in layout.unless.split("|"))
            if score > best_score and not barred and re.search(layout.title, title, re.IGNORECASE):
                best, best_score = (layout, columns), score
        if best is None:
            self._misses |= set() if upper else {(known, title)}
            return None
        layout, columns = best
        if layout.first_of_twins:
            keys = list(map(key_of, names))
            columns = {role: keys.index(keys[column]) if keys[column] else column for role, column in columns.items()}
        if layout.zigzag and not any(joined[columns["nodes"] + 1 :]):
            # The nodes may go on in columns without names.
            columns |= {f"n{n}": columns["nodes"] + n - 1 for n in range(2, 6)}
            width += _MOST_NODES
            names, upper, joined = ([*cells, *[""] * _MOST_NODES] for cells in (names, upper, joined))
        shown = {role: names[column] or upper[column] for role, column in columns.items()}
        units = {role: split_header(name)[1] for role, name in shown.items()}
        over = {role: bare_unit(upper[columns[role]]) for role in columns.keys() & layout.number_headers.keys()}
        if all(names[columns[role]] and parse_unit(unit) for role, unit in over.items() if unit):
            units |= {role: units[role] or unit for role, unit in over.items()}  # a row of units above the names
        if layout.units_above:
            headings = {role: next(filter(None, upper[column::-1]), "") for role, column in columns.items()}
            units = {role: unit or split_header(headings[role])[1] for role, unit in units.items()}
        counts = Counter(map(key_of, joined))
        repeated = [
            shown[role] for role, column in columns.items() if shown[role] and counts[key_of(joined[column])] > 1
        ]
        repeated = [] if layout.first_of_twins or layout.refusal else repeated
        return Header(layout, title, width, columns, shown, units, repeated)

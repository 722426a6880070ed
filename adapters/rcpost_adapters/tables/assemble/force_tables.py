"""Joins the rows of all tables into force tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rcpost.model.arrays import Floats, Ints, positions, ranges
from rcpost.model.axes import Axes
from rcpost.model.forces import COMPONENTS, Coded, ForceTable, check_case_count, take_points
from rcpost.model.mesh import Kind
from rcpost.model.source import CaseKind
from rcpost_adapters.common.ranks import rank_in
from rcpost_adapters.tables.assemble.keys import SORTS
from rcpost_adapters.tables.assemble.rows import Rows, group_of
from rcpost_adapters.tables.parse import text_columns

_CASE_KINDS: tuple[CaseKind, ...] = ("case", "combination", "nonlinear", "envelope")


@dataclass(eq=False)
class Stack:
    """The rows of several tables that have one kind of element, one rule for axes and the same stresses.

    Attributes:
        sets: 0, or 1, 2, ... for the further sets of concurrent forces under a case's name.
    """

    parts: list[Rows]
    element: Coded
    point: Coded
    case: Coded
    sides: Ints
    sets: Ints
    values: Floats

    @classmethod
    def of(cls, parts: list[Rows]) -> "Stack":
        def joined(arrays: list[np.ndarray]) -> np.ndarray:
            return np.concatenate(arrays) if len(arrays) > 1 else arrays[0]

        element, point, case = (
            text_columns.concatenate([getattr(part.keys, role) for part in parts])
            for role in ("element", "point", "case")
        )
        sides = joined([part.sides for part in parts])
        sets: Ints = np.zeros(len(sides), np.int8)
        if any(part.profile.concurrent for part in parts):
            may = joined([part.profile.concurrent & ~part.keys.are("case") for part in parts])
            sets = np.where(may, rank_in(group_of(element, point, case, sides)), 0)
        return cls(parts, element, point, case, sides, sets, joined([part.values for part in parts]))


def stack(parts: Sequence[Rows]) -> list[Stack]:
    alike: dict[object, list[Rows]] = {}
    for part in parts:
        alike.setdefault((part.profile.kind, part.profile.program, part.stresses), []).append(part)
    return [Stack.of(each) for each in alike.values()]


def count_sets(stacks: Sequence[Stack]) -> dict[str, int]:
    """For each case with several sets of forces, the most that any point has."""
    counts: dict[str, int] = {}
    for each in stacks:
        if each.sets.any():
            most = np.zeros(len(each.case.labels), np.int64)
            np.maximum.at(most, each.case.codes, each.sets)
            for name, last in zip(each.case.labels[most > 0].tolist(), most[most > 0].tolist(), strict=True):
                counts[name] = max(counts.get(name, 0), last + 1)
    return counts


def set_names(case: str, set_counts: dict[str, int]) -> list[str]:
    """No set keeps the bare name, which would check one and pass over the rest."""
    return [f"{case} #{number}" for number in range(1, set_counts[case] + 1)] if case in set_counts else [case]


def case_kinds(parts: Sequence[Rows], set_counts: dict[str, int]) -> dict[str, CaseKind]:
    kinds: dict[str, CaseKind] = {}
    for kind in _CASE_KINDS:
        for part in parts:
            rows = part.keys.sorts == SORTS.index(kind)
            for case in text_columns.take(part.keys.case, rows).labels.tolist() if rows.any() else ():
                kinds |= dict.fromkeys(set_names(case, set_counts), kind)
    return kinds


def force_table(
    rows: Stack, set_counts: dict[str, int], axes: Axes, thickness: tuple[np.ndarray, Floats]
) -> ForceTable:
    """`thickness` holds element ids and their thicknesses; it is used if it covers every element."""
    profile, stresses = rows.parts[0].profile, rows.parts[0].stresses
    places = list(dict.fromkeys(part.table.place for part in rows.parts))
    origin = places[0] if len(places) == 1 else _common_origin(places)
    if stresses:
        depths = np.append(thickness[1], np.nan)[positions(rows.element.labels, thickness[0])]
        if (depths > 0).all():
            columns = [COMPONENTS[profile.kind].index(name) for name in stresses]
            rows.values[:, columns] *= depths[rows.element.codes, None]
            stresses = ()
    element, point, case, values, source = rows.element, rows.point, rows.case, rows.values, None
    if rows.sides.any() or set_counts.keys() & set(case.labels.tolist()):
        source, point, case = _spread(rows, set_counts, origin)
        element, values = Coded(element.codes[source], element.labels), values[source]
    table = ForceTable.from_rows(
        profile.kind,
        element,
        case,
        values,
        point if (point.labels != "").any() else None,
        axes=axes,
        stresses=stresses,
        origin=origin,
        name_row=_row_namer(rows.parts, source, origin),
    )
    has_stations = any("station" in part.table.numbers for part in rows.parts)
    at_nodes = profile.end_forces or len(point.labels) > table.counts.max()
    if profile.kind == Kind.FRAME and at_nodes and not has_stations:
        ranks: Ints = np.concatenate(
            [np.arange(len(part.rows)) if part.far is None else part.far.astype(int) for part in rows.parts]
        )
        return _along_frames(table, element, point, ranks if source is None else ranks[source])
    return table


def _along_frames(table: ForceTable, element: Coded, point: Coded, places: Ints) -> ForceTable:
    """Points that are named after nodes come in the order of their first rows' `places`, not in that of their names."""
    order = np.lexsort((places[np.unique(group_of(element, point), return_index=True)[1]], table.owners))
    return replace(table, points=table.points[order], values=take_points(table.values, order))


def _spread(rows: Stack, set_counts: dict[str, int], origin: str) -> tuple[Ints, Coded, Coded]:
    """Give every side a point and every set a case. Returns the source row of each new row, its point and its case.

    Where a case has no jump at a station, or a point has fewer sets than others, the last row serves for the rest.
    """
    wanted_sets = np.array([set_counts.get(name, 1) for name in rows.case.labels.tolist()])
    check_case_count(int(wanted_sets.sum()), origin)
    stations = group_of(rows.element, rows.point)
    wanted_sides = _largest(rows.sides, stations) + 1
    source, sets = _extend(
        rows.sets, _largest(rows.sets, group_of(stations, rows.case, rows.sides)), wanted_sets[rows.case.codes]
    )
    last_sides = _largest(rows.sides, group_of(stations, rows.case))
    again, sides = _extend(rows.sides[source], last_sides[source], wanted_sides[source])
    source, sets = source[again], sets[again]
    suffixes = Coded(sides, np.array(["", *(f"({side + 1})" for side in range(1, int(sides.max()) + 1))]))
    point = text_columns.combine(Coded(rows.point.codes[source], rows.point.labels), suffixes, " ")
    names = [name for case in rows.case.labels.tolist() for name in set_names(case, set_counts)]
    firsts = np.cumsum(wanted_sets) - wanted_sets
    return source, point, text_columns.relabel(firsts[rows.case.codes[source]] + sets, names)


def _largest(numbers: Ints, groups: Ints) -> Ints:
    """(row,) the largest of `numbers` in each row's group."""
    if not numbers.any():
        return numbers.astype(np.int64)
    distinct, codes = np.unique(groups, return_inverse=True)
    largest = np.zeros(len(distinct), np.int64)
    np.maximum.at(largest, codes, numbers.astype(np.int64))
    return largest[codes]


def _extend(numbers: Ints, last: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Repeat each row that has its group's `last` number until there are `wanted`. Returns rows and their numbers."""
    counts = np.where(numbers == last, wanted - last, 1)
    return np.repeat(np.arange(len(numbers)), counts), ranges(numbers.astype(np.int64), counts)


def _common_origin(places: list[str]) -> str:
    return " and ".join(dict.fromkeys(place.partition(', sheet "')[0] for place in places))


def _row_namer(parts: list[Rows], source: Ints | None, origin: str) -> Callable[[int], str]:
    ends = np.cumsum([len(part.rows) for part in parts])

    def name(row: int) -> str:
        row = row if source is None else int(source[row])
        index = int(np.searchsorted(ends, row, side="right"))
        part = parts[index]
        return part.table.at(int(part.rows[row - ends[index]])).removeprefix(f"{origin}, ")

    return name

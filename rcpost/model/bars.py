"""Bars as a project states them, before they are placed in a section. Sizes are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rcpost.model.arrays import Columns, Floats, Ints, Values, padded

SHELL_WIDTH = 1000.0
# The slots in which bars are stated. Each holds rows, from the outside in.
SHELL_LAYERS = ("bottom_x", "bottom_y", "top_x", "top_y")
FRAME_SLOTS = ("bottom", "top", "sides", "bars", "flange_bars")


def bar_area(diameter: Values) -> Values:
    return np.pi * diameter**2 / 4


class BarSet(NamedTuple):
    """`count` bars, or bundles of `bundle` bars each. In a shell the count is per metre."""

    count: float  # type: ignore[assignment]
    diameter: float
    bundle: float = 1


@dataclass(frozen=True)
class Bars:
    """One row: sets of bars that lie side by side."""

    sets: tuple[BarSet, ...]

    @classmethod
    def of(cls, count: float, diameter: float) -> "Bars":
        return cls((BarSet(float(count), float(diameter)),))

    @cached_property
    def count(self) -> float:
        return sum(each.count for each in self.sets)

    @cached_property
    def area(self) -> float:
        return sum(count * bundle * bar_area(diameter) for count, diameter, bundle in self.sets)

    @cached_property
    def largest(self) -> float:
        return max(each.diameter for each in self.sets)

    @cached_property
    def diameter(self) -> float:
        """The equivalent diameter of mixed bars: EN 1992-1-1:2004 (7.12), 2023 (9.19), and the same in SP 63."""
        return sum(n * b * d * d for n, d, b in self.sets) / sum(n * b**0.5 * d for n, d, b in self.sets)


# The rows of one slot. A zone leaves out an outer row with None.
SlotBars = tuple[Bars | None, ...]


class Links(NamedTuple):
    """Closed links, with `legs` along z."""

    diameter: float
    spacing: float
    legs: int = 2


class Stock:
    """Numbers the distinct contents of slots, so that each is turned into an array once. 0 is no bars."""

    def __init__(self) -> None:
        self._numbers: dict[SlotBars, int] = {(): 0}

    def number(self, rows: SlotBars) -> int:
        return self._numbers.setdefault(rows, len(self._numbers))

    def sets(self, numbers: Ints) -> Floats:
        """(..., row, set, 3) the fields of `BarSet`, padded with zeros."""
        rows = [row for slot in self._numbers for row in slot if row]
        shape = max(1, *map(len, self._numbers)), max((len(row.sets) for row in rows), default=1)
        table = np.zeros((len(self._numbers), *shape, 3))
        for number, slot in enumerate(self._numbers):
            for index, row in enumerate(slot):
                if row:
                    table[number, index, : len(row.sets)] = np.array(row.sets)
        return table[numbers]


@dataclass(frozen=True, eq=False)
class Reinforcement(Columns):
    """The stated bars of many layouts of one kind.

    Attributes:
        sets: (layout, slot, row, set, 3) the fields of `BarSet`, padded with zeros.
        links: (layout, 3) the fields of a frame's `Links`; or the diameter of a shell's legs and their spacings along x
            and y. The diameter is 0 where there are none.
    """

    sets: Floats
    links: Floats

    @classmethod
    def of(cls, slots: Sequence[Sequence[SlotBars]], links: Sequence[Sequence[float]]) -> "Reinforcement":
        stock = Stock()
        numbers = np.array([[stock.number(rows) for rows in layout] for layout in slots])
        return cls(stock.sets(numbers), np.array(links, float))

    def plus(self, where: Ints, extra: "Reinforcement") -> "Reinforcement":
        """With `extra` bars in the same rows of some layouts. Extra links take the place of their own."""
        count, slots, rows = *self.sets.shape[:2], max(self.sets.shape[2], extra.sets.shape[2])
        own, added = (
            padded(sets, (len(sets), slots, rows, *sets.shape[3:])) for sets in (self.sets[where], extra.sets)
        )
        both = _used_first(np.concatenate([own, added], axis=3), axis=3)
        sets = padded(self.sets, (count, slots, rows, max(self.sets.shape[3], both.shape[3]), 3)).copy()
        sets[where] = padded(both, (len(both), *sets.shape[1:]))
        links = self.links.copy()
        links[where] = np.where(extra.links[:, :1] > 0, extra.links, links[where])
        return Reinforcement(sets, links)

    def closed_up(self) -> "Reinforcement":
        """Without empty rows before those that have bars."""
        return Reinforcement(_used_first(self.sets, axis=2), self.links) if self.sets.shape[2] > 1 else self

    def rows(self, slot: int) -> tuple[Bars, ...]:
        """Of a single layout."""
        rows = ([BarSet(*each) for each in row if each[0]] for row in self.sets[slot].tolist())
        return tuple(Bars(tuple(sets)) for sets in rows if sets)


def _used_first(sets: Floats, axis: int) -> Floats:
    """Move the rows, or the sets, that have bars to the front of their axis, and drop what no layout uses."""
    unused = ~sets.any(axis=tuple(range(axis + 1, 5)), keepdims=True)
    order = np.argsort(unused, axis=axis, kind="stable")
    most = max(int((~unused).sum(axis=axis).max(initial=0)), 1)
    return np.take_along_axis(sets, order.take(np.arange(most), axis=axis), axis=axis)

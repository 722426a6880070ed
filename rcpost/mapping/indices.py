"""Sorted copies of what elements are looked up by, so that a look-up costs what it finds and not the whole mesh."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model.arrays import Floats, Ints, Texts, ranges


def distinct(cells: Ints) -> Ints:
    """Sorted, each once. Quicker than `np.unique` on the short arrays met here."""
    cells = np.sort(cells)
    first = np.ones(len(cells), bool)
    first[1:] = cells[1:] != cells[:-1]
    return cells[first]


def union(parts: Iterable[Ints]) -> Ints:
    return distinct(np.concatenate([np.zeros(0, np.int64), *parts], dtype=np.int64, casting="unsafe"))


@dataclass(frozen=True, eq=False)
class Index:
    """One value of each of some elements, in rising order. A run is the `cells` from a start up to a stop."""

    values: NDArray[Any]
    cells: Ints

    @classmethod
    def of(cls, values: NDArray[Any], cells: Ints | None = None) -> "Index":
        order = np.argsort(values, kind="stable")
        return cls(values[order], order if cells is None else cells[order])

    def between(self, low: Any, high: Any) -> tuple[Any, Any]:
        """The runs with values from `low` to `high`. Bounds of another type than the values would copy them all."""
        return self.values.searchsorted(low, "left"), self.values.searchsorted(high, "right")

    def equal_to(self, texts: Texts) -> tuple[Ints, Ints]:
        cut = texts.astype(self.values.dtype)
        starts, stops = self.between(cut, cut)
        return starts, np.where(cut == texts, stops, starts)

    def first_with(self, texts: Texts) -> Ints:
        """The first element with each text, or -1."""
        if not len(self.cells):
            return np.full(len(texts), -1)
        at = np.minimum(self.values.searchsorted(texts.astype(self.values.dtype)), len(self.cells) - 1)
        return np.where(self.values[at] == texts, self.cells[at], -1)

    def in_runs(self, starts: Ints, stops: Ints) -> Ints:
        """The elements of runs that may overlap, each once, in no order."""
        if len(starts) == 1:
            return self.cells[starts[0] : stops[0]]
        order = np.argsort(starts)
        starts, stops = starts[order], np.maximum.accumulate(stops[order])
        starts[1:] = np.maximum(starts[1:], stops[:-1])
        return self.cells[ranges(starts, np.maximum(stops - starts, 0))]


class Points:
    """Points sorted along each axis. A box is searched in the thinnest of the three slices that it cuts."""

    def __init__(self, points: Floats) -> None:
        self._points = points
        self._orders = [np.argsort(points[:, axis], kind="stable") for axis in range(3)]
        self._sorted = [np.ascontiguousarray(points[order].T) for order in self._orders]
        self._trees: dict[tuple[int, ...], Any] = {}

    def thinnest_slice(self, low: Floats, high: Floats) -> tuple[int, int, int]:
        """The number of points in it, its axis and its start."""
        slices = []
        for axis, xyz in enumerate(self._sorted):
            start, stop = xyz[axis].searchsorted(low[axis], "left"), xyz[axis].searchsorted(high[axis], "right")
            slices.append((int(stop - start), axis, int(start)))
        return min(slices)

    def in_box(self, low: Floats, high: Floats, thinnest: tuple[int, int, int]) -> Ints:
        count, axis, start = thinnest
        xyz = self._sorted[axis][:, start : start + count]
        inside = ((xyz >= low[:, None]) & (xyz <= high[:, None])).all(axis=0)
        return self._orders[axis][start : start + count][inside]

    def tree(self, axes: Ints) -> Any:
        """A k-d tree of the coordinates along these axes."""
        from scipy.spatial import KDTree

        if (key := tuple(axes.tolist())) not in self._trees:
            self._trees[key] = KDTree(self._points[:, axes], balanced_tree=False, compact_nodes=False)
        return self._trees[key]

"""The single bars of many frame layouts, and the rows that they make."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import bar_area
from rcpost.model.sections import Rows


class Cage(NamedTuple):
    """An entry for each bar. y and z are those in which its section's outline is drawn, in mm.

    Attributes:
        face, row: The bottom or top row that it is in; `face` is -1 for a side bar.
        cover, clear: To that face, and to the nearest face.
        spacing, pitch: The widest stretch of that face beside it, and the distance to the nearest bar of its row.
        side_covers: (bar, 2) to the right and to the left face, if it is in that side's row; else NaN.
    """

    layout: Ints
    y: Floats
    z: Floats
    diameter: Floats
    face: Ints
    row: Ints
    cover: Floats
    clear: Floats
    spacing: Floats
    pitch: Floats
    side_covers: Floats

    @classmethod
    def joined(cls, pieces: "list[Cage]") -> "Cage":
        """In the order of the layouts."""
        columns = [np.concatenate(column) for column in zip(*pieces, strict=True)]
        order = np.argsort(columns[0], kind="stable")
        return cls(*(column[order] for column in columns))

    def rows(self, lows: Floats, highs: Floats) -> Rows:
        """`lows` and `highs` are the (layout,) z of the bottom and top faces."""
        shape = (len(lows), 4, int(self.row.max(initial=0)) + 1)
        bar = np.flatnonzero(self.face >= 0)
        members: list[tuple[NDArray[Any], ...]]
        members = [(bar, self.face[bar], self.row[bar], self.cover[bar], self.spacing[bar], self.pitch[bar])]
        members += [self._side(side, lows, highs) for side in range(2)]
        bar, face, row, cover, spacing, pitch = (np.concatenate(column) for column in zip(*members, strict=True))
        at, diameter = np.ravel_multi_index((self.layout[bar], face, row), shape), self.diameter[bar]

        def over_rows(join: np.ufunc, values: Floats, start: float = 0.0) -> Floats:
            table = np.full(np.prod(shape), start)
            join.at(table, at, values)
            return table.reshape(shape)

        count, area = over_rows(np.add, np.ones(len(at))), over_rows(np.add, bar_area(diameter))
        largest, depth = over_rows(np.maximum, diameter), over_rows(np.add, bar_area(diameter) * (cover + diameter / 2))
        nearest, clear, gap = (
            np.where(count > 0, over_rows(np.minimum, values, np.inf), 0.0)
            for values in (cover, self.clear[bar], pitch)
        )
        # The pitch of a side's row is a clear distance already.
        gap[:, :2] -= largest[:, :2]
        return Rows(
            count, area, over_rows(np.add, diameter), largest, nearest, depth / np.maximum(area, 1e-100),
            over_rows(np.maximum, cover + diameter) - nearest, clear, over_rows(np.maximum, spacing), gap,
        )  # fmt: skip

    def _side(self, side: int, lows: Floats, highs: Floats) -> tuple[Ints, Ints, Ints, Floats, Floats, Floats]:
        bar = np.flatnonzero(~np.isnan(self.side_covers[:, side]))
        bar = bar[np.lexsort((self.z[bar], self.layout[bar]))]
        layout, y, z, diameter = self.layout[bar], self.y[bar], self.z[bar], self.diameter[bar]
        first, last = np.diff(layout, prepend=-1) > 0, np.diff(layout, append=len(lows)) > 0
        spacing = np.where(first, 2 * (z - lows[layout]), z - np.roll(z, 1))
        spacing = np.maximum(spacing, last * 2 * (highs[layout] - z))
        gap = np.hypot(y - np.roll(y, 1), z - np.roll(z, 1)) - (diameter + np.roll(diameter, 1)) / 2
        return bar, 0 * bar + 2 + side, 0 * bar, self.side_covers[bar, side], spacing, np.where(first, np.inf, gap)

    def padded(self, centroids: Floats) -> Floats:
        """(layout, bar, 3) y and z from the centroid, and the diameter."""
        counts = np.bincount(self.layout, minlength=len(centroids))
        bars = np.zeros((len(counts), max(counts.max(), 1), 3))
        places = np.column_stack([self.y, self.z]) - centroids[self.layout]
        index = np.arange(len(places)) - (np.cumsum(counts) - counts)[self.layout]
        bars[self.layout, index] = np.column_stack([places, self.diameter])
        return bars


class Spread(NamedTuple):
    """The bars of one row of each of many layouts, with the thickest at its two ends.

    Attributes:
        layout, index, diameter: (bar,) its layout, and its place in the row from 0.
        count, girth, largest, first, last: (layout,) of the row; the last two are the diameters at its ends.
    """

    layout: Ints
    index: Ints  # type: ignore[assignment]
    diameter: Floats
    count: Ints  # type: ignore[assignment]
    girth: Floats
    largest: Floats
    first: Floats
    last: Floats

    @classmethod
    def of(cls, sets: Floats) -> "Spread":
        """From (layout, set, 3)."""
        sets = np.take_along_axis(sets, np.argsort(-sets[..., 1:2], axis=1), axis=1)
        counts, diameters = sets[..., 0].astype(int), sets[..., 1]
        count = counts.sum(axis=1)
        layout, starts = np.repeat(np.arange(len(count)), count), np.cumsum(count) - count
        index = np.arange(len(layout)) - starts[layout]
        rank = np.where(2 * index < count[layout], 2 * index, 2 * (count[layout] - index) - 1)
        diameter = np.repeat(diameters.ravel(), counts.ravel())[starts[layout] + rank]
        first, last = (np.append(diameter, 0.0)[np.where(count > 0, at, -1)] for at in (starts, starts + count - 1))
        return cls(layout, index, diameter, count, (counts * diameters).sum(axis=1), first, first, last)

    def overlaps(self, pitch: Floats) -> np.ndarray:
        """(layout,) neighbours are nearer than their diameters allow, at a (layout,) pitch."""
        close = pitch[self.layout] < (self.diameter + np.roll(self.diameter, 1)) / 2 - 1e-9
        return np.bincount(self.layout, close & (self.index > 0), len(pitch)) > 0

"""Covering the elements that need extra bars with a few boxes that do not overlap."""

from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Floats, Ints
from rcpost.sizing.panels import Raster


@dataclass(frozen=True, eq=False)
class Box:
    """From a raster's `first` cell to its `last`, and all the elements in it."""

    first: Ints
    last: Ints
    members: Ints


@dataclass(frozen=True)
class _Piece:
    """Some elements in need, and the cut through them that saves most."""

    needy: Ints
    saving: float
    halves: tuple[Ints, ...]


def cover(raster: Raster, extra: Floats, most: int, price: float) -> list[Box]:
    """Start with one box round all that need steel, and cut again and again where that saves most.

    Args:
        extra: (element, direction) the steel needed. A box gives all its elements the most that any needs.
        price: What a box must save, as steel times area.
    """
    needy = np.flatnonzero(extra.max(axis=1) > 0)
    if not len(needy):
        return []
    pieces = [_piece(raster, extra, needy)]
    best, gain, best_gain = pieces, 0.0, 0.0
    while len(pieces) < most and (cut := max(pieces, key=lambda piece: piece.saving)).halves:
        pieces = [*(each for each in pieces if each is not cut), *(_piece(raster, extra, half) for half in cut.halves)]
        gain += cut.saving - price
        if gain > best_gain:
            best, best_gain = pieces, gain
    boxes = []
    for piece in best:
        first, last = raster.cells[piece.needy].min(axis=0), raster.cells[piece.needy].max(axis=0)
        boxes.append(Box(first, last, np.flatnonzero(((raster.cells >= first) & (raster.cells <= last)).all(axis=1))))
    return sorted(boxes, key=lambda box: box.first.tolist()[::-1])


def _piece(raster: Raster, extra: Floats, needy: Ints) -> _Piece:
    cells = raster.cells[needy]
    # The running maximum of these gives the steel and the bounds of the elements on either side of a cut.
    figures = np.column_stack([-cells, cells, extra[needy]])
    orders = np.argsort(cells.T, axis=1, kind="stable")
    axis, count = np.nonzero(np.diff(np.take_along_axis(cells.T, orders, axis=1), axis=1))
    if not len(axis):
        return _Piece(needy, -1.0, ())
    before = np.maximum.accumulate(figures[orders], axis=1)
    after = np.maximum.accumulate(figures[orders[:, ::-1]], axis=1)[:, ::-1]
    sides = np.concatenate([before[0, -1:], before[axis, count], after[axis, count + 1]])
    steel = raster.area(-sides[:, :3].astype(int), sides[:, 3:6].astype(int)) * sides[:, 6:].sum(axis=1)
    savings = steel[0] - steel[1:].reshape(2, -1).sum(axis=0)
    cut = savings.argmax()
    return _Piece(needy, float(savings[cut]), tuple(np.split(needy[orders[axis[cut]]], [count[cut] + 1])))

"""Covering the elements that need extra bars with a few boxes that do not overlap."""

from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Floats, Ints
from rcpost.sizing.panels import Raster

_OVERCUT = 16


@dataclass(frozen=True, eq=False)
class Box:
    """From a raster's `first` cell to its `last`, and all the elements in it."""

    first: Ints
    last: Ints
    members: Ints


@dataclass(frozen=True)
class _Piece:
    """A box round some elements in need, and the cut through them that saves most.

    Attributes:
        figures: Minus the first cell, the last cell, and the steel. Those of two boxes joined are their maximum.
    """

    figures: Floats
    saving: float
    halves: tuple[Ints, ...]


def cover(raster: Raster, extra: Floats, most: int, price: float) -> list[Box]:
    """Start with one box round all that need steel, cut it into many, and join those again where that costs least.

    Args:
        extra: (element, direction) the steel needed. A box gives all its elements the most that any needs.
        price: What a box must save, as steel times area.
    """
    needy = np.flatnonzero(extra.max(axis=1) > 0)
    if not len(needy):
        return []
    pieces = [_piece(raster, extra, needy)]
    plans = [np.array([pieces[0].figures])]
    while len(pieces) < most + _OVERCUT and (cut := max(pieces, key=lambda piece: piece.saving)).halves:
        pieces = [*(each for each in pieces if each is not cut), *(_piece(raster, extra, half) for half in cut.halves)]
        plans.append(np.array([piece.figures for piece in pieces]))
    while len(plans[-1]) > 1:
        plans.append(_join_two(raster, plans[-1]))
    best = min((plan for plan in plans if len(plan) <= most), key=lambda plan: (_steel(raster, plan) + price).sum())
    boxes = []
    for first, last in zip(-best[:, :3].astype(int), best[:, 3:6].astype(int), strict=True):
        boxes.append(Box(first, last, np.flatnonzero(((raster.cells >= first) & (raster.cells <= last)).all(axis=1))))
    return sorted(boxes, key=lambda box: box.first.tolist()[::-1])


def _steel(raster: Raster, figures: Floats) -> Floats:
    return raster.area(-figures[:, :3].astype(int), figures[:, 3:6].astype(int)) * figures[:, 6:].sum(axis=1)


def _join_two(raster: Raster, plan: Floats) -> Floats:
    """Join the two boxes that add least steel for each box fewer. Any others that the new box meets go into it."""
    one, other = np.triu_indices(len(plan), 1)
    joined, count = np.maximum(plan[one], plan[other]), 0
    while True:
        apart = (joined[:, None, :3] < -plan[:, 3:6]) | (joined[:, None, 3:6] < -plan[:, :3])
        met = ~np.asarray(apart.any(axis=2))
        if count == (count := met.sum()):
            break
        joined = np.where(met[..., None], plan, -np.inf).max(axis=1)
    best = ((_steel(raster, joined) - met @ _steel(raster, plan)) / (met.sum(axis=1) - 1)).argmin()
    return np.vstack([plan[~met[best]], joined[best]])


def _piece(raster: Raster, extra: Floats, needy: Ints) -> _Piece:
    cells = raster.cells[needy]
    figures = np.column_stack([-cells, cells, extra[needy]])
    orders = np.argsort(cells.T, axis=1, kind="stable")
    axis, count = np.nonzero(np.diff(np.take_along_axis(cells.T, orders, axis=1), axis=1))
    if not len(axis):
        return _Piece(figures.max(axis=0), -1.0, ())
    before = np.maximum.accumulate(figures[orders], axis=1)
    after = np.maximum.accumulate(figures[orders[:, ::-1]], axis=1)[:, ::-1]
    sides = np.concatenate([before[0, -1:], before[axis, count], after[axis, count + 1]])
    steel = _steel(raster, sides)
    savings = steel[0] - steel[1:].reshape(2, -1).sum(axis=0)
    cut = savings.argmax()
    return _Piece(sides[0], float(savings[cut]), tuple(np.split(needy[orders[axis[cut]]], [count[cut] + 1])))

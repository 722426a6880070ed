"""Covering the elements that need extra bars with a few rectangles, so that little steel is placed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rcpost.model.arrays import Floats, Ints

# Cutting stops at so many pieces beyond those allowed, or after so many cuts in a row that do not pay.
_OVERCUT, _PATIENCE = 8, 5
# A rectangle's figures: minus the low and then the high corner round its centres, the same round its whole elements,
# its steel, and the length that its bars add. Those of two rectangles joined are their maximum.
_CENTRES, _WHOLE, _STEEL, _ADDED = slice(0, 4), slice(4, 8), 8, 9


class Box(NamedTuple):
    """The elements in need that it covers, and its (2, 2) low and high corner, each along the bars and across."""

    members: Ints
    corners: Floats


class Terms(NamedTuple):
    """There are `most` rectangles at most, each `least_width` wide or more and saving `price`, as steel times area."""

    most: int
    least_width: float
    price: float


@dataclass(frozen=True)
class _Piece:
    """A rectangle round some elements, and the cut through them that saves most."""

    figures: Floats
    saving: float
    halves: tuple[Ints, ...]


def cover(extents: Floats, steel: Floats, added: Floats, terms: Terms) -> list[Box]:
    """Start with one rectangle round all that need steel, cut it into many, and join those again where that pays.

    Args:
        extents: (element, 3, 2) as a panel's. No centre in need lies within the centres of two rectangles.
        steel, added: (element,) what it needs, and the length by which such bars pass it at both ends together.
    """
    needy = np.flatnonzero(steel > 0)
    if not len(needy):
        return []
    low, centre, high = extents.swapaxes(0, 1)
    figures = np.column_stack([-centre, centre, -low, high, steel, added])
    pieces, in_vain = [_piece(figures, needy, terms)], 0
    plans = [np.array([pieces[0].figures])]
    while len(pieces) < terms.most + _OVERCUT and in_vain < _PATIENCE:
        if not (cut := max(pieces, key=lambda piece: piece.saving)).halves:
            break
        pieces = [*(each for each in pieces if each is not cut), *(_piece(figures, half, terms) for half in cut.halves)]
        plans.append(np.array([piece.figures for piece in pieces]))
        in_vain = 0 if cut.saving > 0 else in_vain + 1
    while len(plan := plans[-1]) > 1:
        plans.append(_join_two(plan, terms))
        if len(plan) <= terms.most and _cost(plans[-1], terms).sum() > _cost(plan, terms).sum():
            break
    best = min((plan for plan in plans if len(plan) <= terms.most), key=lambda plan: _cost(plan, terms).sum().round())
    best = best[np.lexsort((-best[:, 0], -best[:, 1]))]
    inside = np.asarray((figures[needy, None, _CENTRES] <= best[:, _CENTRES]).all(axis=2))
    corners = _side_by_side(best, extents[:, ::2, 1], terms.least_width)
    return [Box(needy[own], each) for own, each in zip(inside.T, corners, strict=True)]


def _cost(figures: Floats, terms: Terms) -> Floats:
    length, width = figures[:, 4] + figures[:, 6], figures[:, 5] + figures[:, 7]
    return (length + figures[:, _ADDED]) * np.maximum(width, terms.least_width) * figures[:, _STEEL] + terms.price


def _join_two(plan: Floats, terms: Terms) -> Floats:
    """Join the two that add least steel for each rectangle fewer. Any others that the new one meets go into it."""
    one, other = np.triu_indices(len(plan), 1)
    joined, costs = np.maximum(plan[one], plan[other]), _cost(plan, terms)
    # A pair that is dear by itself is hardly the best once it has swallowed others.
    added = (_cost(joined, terms) - costs[one] - costs[other]).round()
    joined = joined[np.argsort(added, kind="stable")[: 2 * len(plan)]]
    count = 0
    while True:
        apart = (joined[:, None, :2] < -plan[:, 2:4]) | (joined[:, None, 2:4] < -plan[:, :2])
        met = ~np.asarray(apart.any(axis=2))
        if count == (count := met.sum()):
            break
        joined = np.where(met[..., None], plan, -np.inf).max(axis=1)
    best = ((_cost(joined, terms) - met @ costs) / (met.sum(axis=1) - 1)).round().argmin()
    return np.vstack([plan[~met[best]], joined[best]])


def _piece(figures: Floats, members: Ints, terms: Terms) -> _Piece:
    figures = figures[members]
    centres = figures[:, 2:4].T
    orders = np.argsort(centres, axis=1, kind="stable")
    axis, count = np.nonzero(np.diff(np.take_along_axis(centres, orders, axis=1), axis=1) > 1)
    if not len(axis):
        return _Piece(figures.max(axis=0), -np.inf, ())
    before = np.maximum.accumulate(figures[orders], axis=1)
    after = np.maximum.accumulate(figures[orders[:, ::-1]], axis=1)[:, ::-1]
    sides = np.concatenate([before[0, -1:], before[axis, count], after[axis, count + 1]])
    costs = _cost(sides, terms)
    savings = (costs[0] - costs[1:].reshape(2, -1).sum(axis=0)).round()
    cut = savings.argmax()
    return _Piece(sides[0], float(savings[cut]), tuple(np.split(members[orders[axis[cut]]], [count[cut] + 1])))


def _side_by_side(plan: Floats, edges: Floats, least: float) -> Floats:
    """(rectangle, 2, 2) corners. Neighbours across the bars share a side, unless the least width forbids it."""
    centres, whole = (plan[:, each].reshape(-1, 2, 2) * [[-1], [1]] for each in (_CENTRES, _WHOLE))
    low, high = whole[:, 0, 1], whole[:, 1, 1]
    abreast = (centres[:, None, 0, 0] <= centres[:, 1, 0]) & (centres[:, 0, 0] <= centres[:, None, 1, 0])
    below = abreast & (centres[:, None, 1, 1] < centres[:, 0, 1])
    shared = np.clip((high[:, None] + low) / 2, centres[:, None, 1, 1] + 0.5, centres[:, 0, 1] - 0.5)
    first, last = np.where(below, shared, edges.min()).max(axis=0), np.where(below, shared, edges.max()).min(axis=1)
    low = np.maximum(low, np.minimum(first, centres[:, 0, 1]))
    high = np.minimum(high, np.maximum(last, centres[:, 1, 1]))
    width = np.maximum(high - low, min(least, np.ptp(edges)))
    start = np.clip((low + high - width) / 2, first, np.maximum(last - width, first))
    start = np.clip(np.minimum(start, edges.max() - width), high - width, low)
    whole[:, 0, 1], whole[:, 1, 1] = start, start + width
    return np.asarray(whole)

"""From a value per state to the largest per element."""

from typing import NamedTuple

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome
from rcpost.mechanics.compiled import kernel, reals, whole
from rcpost.model.arrays import Floats, Ints

_EVERY_STATE = np.zeros(0, np.int64)


class Largest(NamedTuple):
    """Per element: the value; and its entry in the outcome, its point and its job combination, or -1 for none.

    A NaN wins over any number, and of equal values the first wins.
    """

    values: Floats
    entries: Ints
    points: Ints
    combinations: Ints

    def merged(self, other: "Largest") -> "Largest":
        wins = (other.values > self.values) | np.isnan(other.values)
        return Largest._make(np.where(wins, theirs, ours) for ours, theirs in zip(self, other, strict=True))


def largest(outcome: Outcome, owners: Ints) -> Largest:
    """The envelope over the states of each element; `owners` gives each point's, counted from 0."""
    columns = np.array([-1]) if outcome.combinations is None else outcome.combinations
    count = int(owners[-1]) + 1
    best, floor = Largest(np.empty(count), *np.empty((3, count), np.int64)), np.empty(len(owners))
    floor[:] = NOT_APPLICABLE if outcome.states is None else outcome.floor
    flat = reals(outcome.values).ravel()
    _largest(flat, _states(outcome), outcome.states is None, whole(columns), whole(owners), floor, best)
    return best


def by_state(outcome: Outcome, point_count: int) -> Floats:
    """(point, the outcome's combination) the largest value in each state."""
    width = 1 if outcome.combinations is None else len(outcome.combinations)
    if outcome.states is None:
        return outcome.values.reshape(point_count, width)
    values = np.repeat(np.nan_to_num(np.broadcast_to(outcome.floor, point_count)), width)
    with np.errstate(invalid="ignore"):
        np.maximum.at(values, outcome.states, outcome.values)
    return values.reshape(point_count, width)


def _states(outcome: Outcome) -> Ints:
    return _EVERY_STATE if outcome.states is None else whole(outcome.states)


@kernel
def _largest(
    values: Floats, states: Ints, dense: bool, columns: Ints, owners: Ints, floor: Floats, best: Largest
) -> None:
    for element in range(len(best.values)):
        best.values[element] = -np.inf
        best.entries[element] = best.points[element] = best.combinations[element] = -1
    for point in range(len(owners)):
        if floor[point] > best.values[owners[point]] or np.isnan(floor[point]):
            best.values[owners[point]] = floor[point]
    # Entries come in runs of one point. Finding a run's largest value first, and then its place, takes no branches.
    start, width = 0, len(columns)
    while start < len(values):
        point = (start if dense else states[start]) // width
        element, first, end = owners[point], point * width, start + (width if dense else 1)
        while not dense and end < len(values) and first <= states[end] < first + width:
            end += 1
        run, so_far = values[start:end], best.values[element]
        top, unknown, at = so_far, False, end
        for value in run:
            top, unknown = max(top, value), unknown | np.isnan(value)
        if top > so_far or (unknown and not np.isnan(so_far)):
            for k in range(len(run)):
                at = min(at, start + k if (np.isnan(run[k]) if unknown else run[k] == top) else end)
            best.values[element], best.entries[element], best.points[element] = values[at], at, point
            best.combinations[element] = columns[(at if dense else states[at]) - first]
        start = end

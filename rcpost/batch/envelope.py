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
    values, entries, states = np.full(count, -np.inf), np.full(count, -1, np.int64), _states(outcome)
    floor = np.empty(len(owners))
    floor[:] = NOT_APPLICABLE if outcome.states is None else outcome.floor
    flat = reals(outcome.values).ravel()
    _largest(flat, states, outcome.states is None, len(columns), owners.astype(np.int64), floor, values, entries)
    found = entries >= 0
    points, column = np.divmod(states[entries * found] if len(states) else entries, len(columns))
    return Largest(values, entries, np.where(found, points, -1), np.where(found, columns[column], -1))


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
    values: Floats, states: Ints, dense: bool, width: int, owners: Ints, floor: Floats, best: Floats, entries: Ints
) -> None:
    for point in range(len(owners)):
        if floor[point] > best[owners[point]] or np.isnan(floor[point]):
            best[owners[point]] = floor[point]
    # Entries come in runs of one point, so its element is looked up once a run.
    entry = 0
    while entry < len(values):
        point = (entry if dense else states[entry]) // width
        element, first = owners[point], point * width
        top, at = best[element], entries[element]
        while entry < len(values) and first <= (entry if dense else states[entry]) < first + width:
            if not values[entry] <= top and not np.isnan(top):
                top, at = values[entry], entry
            entry += 1
        best[element], entries[element] = top, at

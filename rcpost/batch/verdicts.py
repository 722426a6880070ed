"""Gathering the outcomes of a chunk's checks into a verdict per element."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.envelope import Largest, by_state, largest
from rcpost.checks.base import LOAD_FREE, NOT_APPLICABLE, Outcome
from rcpost.mapping.part import Chunk
from rcpost.model.arrays import Floats, Ints
from rcpost.model.status import Status

# A utilisation of exactly 1 passes, whatever round-off does to it.
PASS_LIMIT = 1 + 1e-9
UTILISATION = "util_"
# The column of the largest utilisation among the checks that count and depend on load.
UNDER_LOAD = "utilisation_load"


@dataclass(frozen=True)
class States:
    """Every state of a chunk: (point, job combination) arrays, with NaN where there is no value."""

    points: Ints
    elements: Ints
    status: NDArray[np.int8]
    columns: dict[str, Floats]
    deciding: set[str]


@dataclass(frozen=True)
class Verdicts:
    """The results of a chunk, per element. Values are NaN where they do not apply or could not be found.

    Attributes:
        check, combination, point: What governs: index into `check_names()`, the job's combinations and the force
            table's points; or -1. Without a verdict, the combination and point are where the trouble lies.
        combinations: The governing combination of each utilisation's column.
        largest: (element, 2) see `Combined`.
        deciding: The columns that count in the verdict.
    """

    elements: Ints
    status: NDArray[np.int8]
    utilisation: Floats
    check: Ints
    combination: Ints
    point: Ints
    columns: dict[str, Floats]
    combinations: dict[str, Ints]
    largest: Floats
    deciding: set[str]
    states: States | None


class Tally:
    """Takes the outcomes of one chunk as they come, so that none has to be kept.

    Args:
        status: (point, job combination) not 0 where forces are missing or invalid.
        state_fields: If the states are wanted, the plain fields to keep for each.
    """

    def __init__(self, chunk: Chunk, status: NDArray[np.int8], state_fields: Sequence[str] | None) -> None:
        self.chunk, self.status = chunk, status
        self.firsts = np.flatnonzero(np.diff(chunk.owners, prepend=-1))
        self.without_forces = np.maximum.reduceat(status.ravel(), self.firsts * status.shape[1]) > 0
        self.found: dict[str, Largest] = {}
        self.companions: dict[str, Floats] = {}
        self.per_state: dict[str, Floats] | None = None if state_fields is None else {}
        self.state_fields = state_fields or ()
        self.deciding: set[str] = set()
        self.forces_were_checked = np.zeros(len(self.firsts), bool)

    def add(self, outcome: Outcome) -> None:
        name, combinations, best = outcome.name, outcome.combinations, largest(outcome, self.chunk.owners)
        self.found[name] = self.found[name].merged(best) if name in self.found else best
        for companion, values_at in outcome.companions.items():
            self.companions[companion] = np.full(len(self.firsts), np.nan)
            self.companions[companion][best.entries >= 0] = values_at(best.entries[best.entries >= 0])
        is_utilisation = name.startswith(UTILISATION)
        if is_utilisation and outcome.decides:
            self.deciding.add(name)
            self.forces_were_checked |= (combinations is not None) & (best.values != NOT_APPLICABLE)
        if combinations is None:
            return
        if outcome.status is not None and outcome.status.any():
            self.status[:, combinations] = np.maximum(self.status[:, combinations], outcome.status)
        if self.per_state is not None and (name in self.state_fields or is_utilisation):
            table = self.per_state.setdefault(name, np.full(self.status.shape, NOT_APPLICABLE))
            table[:, combinations] = np.maximum(table[:, combinations], by_state(outcome, len(table)))

    def verdicts(self, check_names: Sequence[str], sizes: Floats) -> Verdicts:
        chunk, count = self.chunk, len(self.firsts)
        checks = [-1, *(index for index, name in enumerate(check_names) if UTILISATION + name in self.deciding)]
        nothing = Largest(np.full(count, NOT_APPLICABLE), *np.full((3, count), -1))
        contenders = [nothing, *(self.found[UTILISATION + check_names[index]] for index in checks[1:])]
        values, _, points, combinations = (np.array(each) for each in zip(*contenders, strict=True))
        winner = values.argmax(axis=0), np.arange(count)
        status = np.select(
            [np.isnan(values[winner]), values[winner] > PASS_LIMIT, ~self.forces_were_checked],
            [Status.OUT_OF_RANGE, Status.FAIL, Status.NOT_CHECKED],
            Status.PASS,
        )
        point, combination = points[winner], combinations[winner]
        if self.status.any():
            trouble = largest(Outcome("", self.status.astype(float), np.arange(self.status.shape[1])), chunk.owners)
            status = np.maximum(status, trouble.values.astype(int))
            point = np.where(trouble.values > 0, trouble.points, point)
            combination = np.where(trouble.values > 0, trouble.combinations, combination)
        judged = status <= Status.FAIL
        columns = {name: np.where(best.values < 0, np.nan, best.values) for name, best in self.found.items()}
        under_load = values[[index < 0 or check_names[index] not in LOAD_FREE for index in checks]].max(axis=0)
        columns |= self.companions | {UNDER_LOAD: np.where(judged & (under_load >= 0), under_load, np.nan)}
        for column in columns.values():
            column[self.without_forces] = np.nan
        governing = {
            name: np.where(np.isnan(columns[name]), -1, best.combinations)
            for name, best in self.found.items()
            if name.startswith(UTILISATION)
        }
        return Verdicts(
            elements=chunk.elements[self.firsts],
            status=status.astype(np.int8),
            utilisation=np.where(judged, values[winner], np.nan),
            check=np.where(judged, np.array(checks)[winner[0]], -1),
            combination=combination,
            point=np.where((point >= 0) & (combination >= 0), chunk.points[point], -1),
            columns=columns,
            combinations=governing,
            largest=np.maximum.reduceat(sizes, self.firsts),
            deciding=self.deciding,
            states=self._states(),
        )

    def _states(self) -> States | None:
        if self.per_state is None:
            return None
        blank = self.status > 0
        columns = {name: np.where((table < 0) | blank, np.nan, table) for name, table in self.per_state.items()}
        return States(self.chunk.points, self.chunk.elements, self.status, columns, self.deciding)

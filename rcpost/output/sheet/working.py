"""Running the batch's checks on one element, with every value recorded."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.batch.envelope import largest
from rcpost.batch.verdicts import UTILISATION
from rcpost.checks.base import NOT_APPLICABLE, Check, Outcome
from rcpost.checks.trace import RecordedTopic, Recorder
from rcpost.model.arrays import Bools
from rcpost.output.sheet.content import Quantity, Step
from rcpost.project.part import Chunk


class State(NamedTuple):
    """Indices among the element's points and the job's combinations; -1 for what no load changes."""

    point: int
    combination: int


NO_LOAD = State(-1, -1)


class Governing(NamedTuple):
    """The largest value of a column, and where it is. `state` is None if the check found nothing to judge."""

    value: float
    state: State | None
    decides: bool


@dataclass(frozen=True)
class Working:
    """What one check did: its own topics, and those of the shared analyses that it draws on.

    Attributes:
        utilisations: By name, without the `util_`.
    """

    topics: list[RecordedTopic]
    utilisations: dict[str, Governing]

    @classmethod
    def of(cls, check: Check, checker: Checker, chunk: Chunk, allowed: Bools) -> "Working":
        """`allowed` (point, job combination) are the states among which the governing ones are sought."""
        recorder = Recorder(len(chunk.points))
        found: dict[str, Governing] = {}
        # A block of its own, so that the shared analyses are recorded for each check that needs them.
        for outcome in check.run(checker.block(chunk, recorder)[0]):
            if not outcome.name.startswith(UTILISATION):
                continue
            best = largest(outcome if outcome.combinations is None else _within(outcome, allowed), chunk.owners)
            state = State(int(best.points[0]), int(best.combinations[0])) if best.entries[0] >= 0 else None
            name, value = outcome.name.removeprefix(UTILISATION), float(best.values[0])
            if name not in found or value > found[name].value:
                found[name] = Governing(value, NO_LOAD if state and state.combination < 0 else state, outcome.decides)
        return cls(recorder.topics, found)

    def steps(self, state: State) -> list[Step]:
        return [step for topic in self.topics if (step := _step(topic, state))]


def _within(outcome: Outcome, allowed: Bools) -> Outcome:
    """The outcome with every other state made not applicable."""
    inside = allowed[:, outcome.combinations].ravel()
    inside = inside if outcome.states is None else inside[outcome.states]
    return replace(outcome, values=np.where(inside, np.ravel(outcome.values), NOT_APPLICABLE))


def _step(topic: RecordedTopic, state: State) -> Step | None:
    here = topic.combinations == state.combination
    if state != NO_LOAD:
        here &= topic.points == state.point
    entries = np.flatnonzero(here)
    if state == NO_LOAD:  # as a rule every point has the same: keep one of each
        columns = {repr((topic.labels[i], [line.values[i] for line in topic.lines])): i for i in entries}
        entries = np.array(list(columns.values()), int)
    if not len(entries):
        return None
    lines = [Quantity(x.symbol, x.values[entries].tolist(), x.unit, x.clause, x.meaning) for x in topic.lines]
    return Step(topic.title, [topic.labels[entry] for entry in entries], lines)

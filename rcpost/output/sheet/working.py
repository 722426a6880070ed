"""Running the batch's checks on one element, with every value recorded."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.batch.envelope import largest
from rcpost.batch.verdicts import UTILISATION, States
from rcpost.checks import check_names
from rcpost.checks.base import NOT_APPLICABLE, Check, Outcome
from rcpost.checks.situations import outcomes
from rcpost.checks.trace import RecordedTopic, Recorder
from rcpost.mapping.job import Job
from rcpost.mapping.part import Chunk, Part
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.output.sheet.content import Quantity, Step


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
        found = []
        # A block of its own, so that the shared analyses are recorded for each check that needs them.
        for outcome in outcomes(check, checker.block(chunk, recorder)[0]):
            if not outcome.name.startswith(UTILISATION):
                continue
            best = largest(outcome if outcome.combinations is None else _within(outcome, allowed), chunk.owners)
            state = State(int(best.points[0]), int(best.combinations[0])) if best.entries[0] >= 0 else None
            name, value = outcome.name.removeprefix(UTILISATION), float(best.values[0])
            state = NO_LOAD if state and state.combination < 0 else state
            found.append((name, Governing(value, state, outcome.decides)))
        return cls(recorder.topics, _worst(found))

    def steps(self, state: State, blanks: bool) -> list[Step]:
        """With `blanks`, lines that have no value in this state are kept."""
        return [step for topic in self.topics if (step := _step(topic, state, blanks))]


class Run:
    """One element, the `entry` of a part, checked as the batch checks it.

    Attributes:
        forces_status: (point, job combination) not 0 where forces are missing or invalid.
        raw: The chunk as it was read.
        smoothed, unsmoothed: If its peaks are smoothed: the chunk after that alone, and after all but that.
        workings: One for each of the checker's checks.
        governing: By utilisation, in the order of the columns.
        decisive: The state that gave the verdict or took it away, if one did.
    """

    def __init__(self, job: Job, part: Part, entry: Ints) -> None:
        self.job, self.table, self.layout = job, part.table, part.layouts[part.layout_of[entry[0]]]
        self.part = part.only(entry)
        self.checker = Checker(job, part)
        self.chunk = part.chunk(entry)
        raw, unsummed = (
            next(each for each in stage.parts if each.kind == part.kind) for stage in (job.raw, job.unsummed or job)
        )
        self.raw, self.smoothed, self.unsmoothed = raw.chunk(entry), None, None
        if job.unsmoothed and len(at := np.flatnonzero(job.unsmoothed.elements == part.elements[entry])):
            self.smoothed, self.unsmoothed = unsummed.chunk(entry), job.unsmoothed.chunk(at)
        self.verdicts = self.checker(self.chunk, with_states=True)
        self.states = cast(States, self.verdicts.states)
        self.block, self.forces_status, _ = self.checker.block(self.chunk)
        self.points: list[str] = part.table.points[self.chunk.points].tolist()
        self.workings = self.workings_among(np.ones(self.forces_status.shape, bool))
        worst = _worst(pair for working in self.workings for pair in working.utilisations.items())
        self.governing = {name: worst[name] for name in check_names() if name in worst and not self.forces_status.any()}
        point = np.flatnonzero(self.chunk.points == self.verdicts.point[0])
        self.decisive = State(int(point[0]), int(self.verdicts.combination[0])) if len(point) else None

    def workings_among(self, allowed: Bools) -> list[Working]:
        return [Working.of(check, self.checker, self.chunk, allowed) for check in self.checker.checks]

    def name(self, state: State) -> str:
        point = self.points[state.point]
        return self.job.combinations[state.combination].name + (f", point {point}" if point else "")

    def column(self, state: State) -> tuple[bool, int]:
        """Whether it is a service state, and its column among the block's service or ultimate forces."""
        context = self.checker.context
        service = state.combination in context.service
        return service, int(np.searchsorted(context.service if service else context.ultimate, state.combination))

    def forces(self, state: State) -> Floats | None:
        """As the checks got them; None if they ran on zeros in the place of bad ones."""
        service, column = self.column(state)
        forces = self.block.service if service else self.block.ultimate
        return None if self.forces_status[state] else forces[state.point, column]


def _worst(named: Iterable[tuple[str, Governing]]) -> dict[str, Governing]:
    """Of each name, since several outcomes and checks may yield the same utilisation."""
    found: dict[str, Governing] = {}
    for name, each in named:
        if name not in found or each.value > found[name].value or np.isnan(each.value):
            found[name] = each
    return found


def _within(outcome: Outcome, allowed: Bools) -> Outcome:
    """The outcome with every other state made not applicable."""
    inside = allowed[:, outcome.combinations].ravel()
    inside = inside if outcome.states is None else inside[outcome.states]
    return replace(outcome, values=np.where(inside, np.ravel(outcome.values), NOT_APPLICABLE))


def _step(topic: RecordedTopic, state: State, blanks: bool) -> Step | None:
    here = topic.combinations == state.combination
    if state != NO_LOAD:
        here &= topic.points == state.point
    entries = np.flatnonzero(here).tolist()
    if state == NO_LOAD:  # as a rule every point has the same: keep one of each
        columns = {repr((topic.labels[i], [line.values[i] for line in topic.lines])): i for i in entries}
        entries = list(columns.values())
    if not entries:
        return None
    lines = [Quantity(x.symbol, x.values[entries].tolist(), x.unit, x.clause, x.meaning) for x in topic.lines]
    lines = [line for line in lines if blanks or any(value == value for value in line.values)]
    return Step(topic.title, [topic.labels[entry] for entry in entries], lines) if lines else None

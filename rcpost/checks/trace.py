"""Recording the values that a check works out, for the calculation sheet.

A batch run and `explain` call the same code; the batch passes a `Trace`, which keeps nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model.arrays import Ints
from rcpost.model.notes import Topic, Value

Labels = Callable[[], Sequence[str]]


class Trace:
    def topic(
        self, title: str, combinations: Ints | None = None, states: Ints | None = None, labels: Labels | None = None
    ) -> Topic:
        """Start a step. Its values broadcast to the shape that an `Outcome` with these arguments has.

        `labels` words each entry of `states`, such as "bottom face, x bars".
        """
        return Topic()


@dataclass(frozen=True)
class Line:
    symbol: str
    values: NDArray[Any]
    unit: str
    clause: str
    meaning: str


@dataclass
class RecordedTopic(Topic):
    """Entry i of every line belongs to `points[i]`, to the job's `combinations[i]` (or -1 for all) and `labels[i]`."""

    title: str
    shape: tuple[int, ...]
    points: Ints
    combinations: Ints
    labels: Sequence[str]
    lines: list[Line] = field(default_factory=list)
    recording = True

    def __call__(self, symbol: str, value: Value, unit: str = "", clause: str = "", meaning: str = "") -> Value:
        meaning = meaning or self.meanings.get(symbol, "")
        self.lines.append(Line(symbol, np.broadcast_to(np.asarray(value), self.shape).flatten(), unit, clause, meaning))
        return value


class Recorder(Trace):
    """Keeps every step for a block of `point_count` points."""

    def __init__(self, point_count: int) -> None:
        self.point_count = point_count
        self.topics: list[RecordedTopic] = []

    def topic(
        self, title: str, combinations: Ints | None = None, states: Ints | None = None, labels: Labels | None = None
    ) -> Topic:
        columns = np.array([-1]) if combinations is None else combinations
        shape: tuple[int, ...] = (self.point_count,) if combinations is None else (self.point_count, len(columns))
        entries = np.arange(np.prod(shape)) if states is None else states.ravel()
        points, column = np.divmod(entries, len(columns))
        names = labels() if labels else [""] * len(entries)
        self.topics.append(
            RecordedTopic(title, shape if states is None else states.shape, points, columns[column], names)
        )
        return self.topics[-1]

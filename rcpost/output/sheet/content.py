"""What a calculation sheet says, apart from how it is set."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from rcpost.batch.verdicts import UTILISATION
from rcpost.mapping.bars.layouts import Layout
from rcpost.output.drawings.drawing import Drawing
from rcpost.output.sheet.profiles import Profile
from rcpost.output.terminal.console import utilisation_text

_DIGITS = 4


@dataclass(frozen=True)
class Grid:
    """A table of text. The columns `numeric` are set flush right; with `total`, the last row is the result."""

    title: str
    headers: list[str]
    rows: list[list[str]]
    numeric: Sequence[int] = ()
    total: bool = False


@dataclass(frozen=True)
class Quantity:
    """A line of a step, with a value for each of its columns."""

    symbol: str
    values: list[Any]
    unit: str
    clause: str
    meaning: str

    @property
    def is_utilisation(self) -> bool:
        return self.symbol.startswith(UTILISATION)

    @property
    def texts(self) -> list[str]:
        return [ratio_text(value) if self.is_utilisation else value_text(value) for value in self.values]


@dataclass(frozen=True)
class Step:
    """One topic of a check. A column is a crack, a face or a row of bars; a single one may have no label."""

    title: str
    labels: list[str]
    quantities: list[Quantity]


@dataclass
class Chapter:
    """The working for one point in one combination, or with neither, that which no load changes.

    `plans` draws the joints that it checks for punching.
    """

    combination: str
    point: str
    title: str
    remarks: list[str] = field(default_factory=list)
    forces: Grid | None = None
    profiles: list[Profile] = field(default_factory=list)
    caption: str = ""
    steps: list[Step] = field(default_factory=list)
    plans: Callable[[], Iterable[Drawing]] = tuple


@dataclass
class Content:
    """Attributes:
    verdict: One sentence.
    utilisations: By check, the largest over all points and combinations.
    overview: Tables about the element as a whole.
    """

    element: str
    kind: str
    section: str
    project: str
    code: str
    status: str
    verdict: str
    utilisation: float = math.nan
    utilisations: dict[str, float] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    layout: Layout | None = None
    facts: list[tuple[str, str]] = field(default_factory=list)
    bars: Grid | None = None
    overview: list[Grid] = field(default_factory=list)
    chapters: list[Chapter] = field(default_factory=list)

    @property
    def title(self) -> str:
        name = f"{self.kind.capitalize() if self.kind != 'other' else 'Element'} {self.element}"
        return f"{name}, {self.section}" if self.section else name


def value_text(value: Any) -> str:
    """Four significant digits, which is what redoing a step by hand takes."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return str(value)
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if abs(value) < 1e-12:
        return "0"
    return f"{value:.0f}" if 10**_DIGITS - 1 < abs(value) < 1e7 else f"{value:.{_DIGITS}g}"


def ratio_text(value: float) -> str:
    """A utilisation as the summary shows it, with one more decimal: rounded up, so that no failure shows as 1."""
    if math.isnan(value) or value < 0:
        return "–" if math.isnan(value) else "n/a"
    return f"{float(utilisation_text(10 * value - 9e-9)) / 10:.3f}"

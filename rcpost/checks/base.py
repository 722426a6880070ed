"""What a check is, and what it yields."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rcpost.checks.context import Block, Context
from rcpost.codes.base import Code
from rcpost.codes.utilisation import UNBOUNDED as UNBOUNDED
from rcpost.codes.utilisation import utilisation as utilisation
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints, Texts, Values
from rcpost.model.mesh import Kind
from rcpost.project.keys.actions import CombinationKind

# The value of a rule that does not apply to a state. It is written as an empty cell. NaN never means that: a NaN
# utilisation takes away its element's verdict.
NOT_APPLICABLE = -1.0

# The checks whose value no load changes, although a load may decide whether they apply.
LOAD_FREE = frozenset({
    "anchorage", "cover", "crack_steel", "detailing", "link_spacing", "max_steel", "member_detailing", "min_steel",
    "restraint",
})  # fmt: skip

Table = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Outcome:
    """Values for one output column. The largest over an element's points and combinations is kept.

    Attributes:
        name: The column: `util_<check>` for a utilisation, else a plain field. Outcomes of one name are merged.
        values: Not negative, or `NOT_APPLICABLE`. (point, combination); or (point,) without `combinations`; or one
            per entry of `states`.
        combinations: The job's combinations that the second axis runs over.
        states: point * len(combinations) + column, for values that exist in some states only or several times in one.
        floor: With `states`, the value of a state that has none; a number or (point,).
        decides: For a utilisation, whether it counts in the verdict.
        status: (point, combination) where not 0, the `Status` that says why a state has no result.
        companions: More columns: each takes the flat indices of the values kept, and returns a number for each.
    """

    name: str
    values: Floats
    combinations: Ints | None = None
    states: Ints | None = None
    floor: Values = 0.0
    decides: bool = True
    status: NDArray[np.int8] | None = None
    companions: Mapping[str, Callable[[Ints], Floats]] = field(default_factory=dict)


class Check(ABC):
    """One check of one kind of element.

    It is made once per run, when it works out what it needs per layout, and `run` is then called on many blocks, from
    several threads or processes. So it is picklable, does not change, and keeps no hold on the `Job`.
    """

    #: The utilisations that it yields, without their `util_`.
    names: ClassVar[tuple[str, ...]] = ()
    #: The plain fields of its outcomes that `states.csv` has too. It has every utilisation.
    state_fields: ClassVar[tuple[str, ...]] = ()
    #: The keys that `tables` may have.
    table_names: ClassVar[tuple[str, ...]] = ()
    #: The code families that have it; all if empty.
    families: ClassVar[tuple[str, ...]] = ()
    kinds: ClassVar[tuple[Kind, ...]] = (Kind.SHELL, Kind.FRAME)
    #: Its place among the columns and on the calculation sheet.
    order: ClassVar[int] = 100

    def __init__(self, context: Context, job: Job) -> None:
        self.context = context

    @classmethod
    def serves(cls, code: Code[Any]) -> bool:
        return not cls.families or code.family in cls.families

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        """It runs if there is a combination of one of these kinds, or if it needs none."""
        return ()

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        """False if it is an option that no section takes up."""
        return True

    @abstractmethod
    def run(self, block: Block) -> Iterator[Outcome]:
        """Check a block. Every intermediate value goes through `block.trace`."""

    def derived(self, columns: Mapping[str, Floats]) -> Mapping[str, Floats]:
        """More columns, worked out from a block's finished ones."""
        return {}

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        """What the user should know, given the finished columns of this kind's elements."""
        yield from ()

    def not_run(self) -> Mapping[str, str]:
        """The reason, by name, for each part of it that lacks what it needs."""
        return {}

    def tables(self) -> Mapping[str, Table]:
        """Further CSV files by name, without the suffix. Those of shells and of frames are joined."""
        return {}

"""What one key of a selector asks of an element."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Bools, Ints


@dataclass(frozen=True)
class Condition:
    """Of several conditions, the cheapest lists its candidates and the others only test those.

    Attributes:
        cost: About how many elements `candidates` has to look at.
        candidates: Every element that meets the condition, each once, in any order.
        holds: Which of some elements meet it.
        exact: Whether all candidates meet it.
    """

    cost: int
    candidates: Callable[[], Ints]
    holds: Callable[[Ints], Bools]
    exact: bool = True

    @classmethod
    def among(cls, members: Ints) -> "Condition":
        """Being one of the sorted `members`."""

        def holds(cells: Ints) -> Bools:
            if not len(members):
                return np.zeros(len(cells), bool)
            return members.take(members.searchsorted(cells), mode="clip") == cells

        return cls(len(members), lambda: members, holds)

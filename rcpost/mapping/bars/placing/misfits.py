"""Which layouts have no room for their bars, and why."""

from collections.abc import Callable

import numpy as np

from rcpost.model.arrays import Bools, Floats

Cause = Callable[[int], str]


class Misfits:
    """`found` marks the layouts; a cause is worded only for the one that is asked about."""

    def __init__(self, count: int) -> None:
        self.found = np.zeros(count, bool)
        self._causes: list[tuple[Bools, Cause]] = []

    def add(self, where: Bools, cause: str | Cause) -> None:
        if where.any():
            self.found |= where
            self._causes.append((where, cause if callable(cause) else lambda _: cause))

    def no_room(self, where: Bools, cover: Floats, needed: Floats, size: Floats, what: str, bars: str = "bars") -> None:
        """`what` has a place for the size, as in "{:g} mm shell"."""
        self.add(
            where,
            lambda i: (
                f"cover {cover[i]:g} mm leaves no room for these {bars} in a {what.format(size[i])}: they do not fit "
                f"in less than {needed[i]:g} mm. Check the cover, the size and the {bars}"
            ),
        )

    def cause(self, layout: int) -> str:
        return next(cause(layout) for where, cause in self._causes if where[layout])

"""The verdict on an element, or the reason why there is none."""

from enum import IntEnum


class Status(IntEnum):
    """The numbers are those in `utilisation.vtu`. Of several reasons, the highest is reported."""

    PASS = 0
    FAIL = 1
    NOT_CHECKED = 2
    OUT_OF_RANGE = 3
    NO_CONVERGENCE = 4
    NO_EQUILIBRIUM = 5
    INVALID_FORCES = 6
    NO_FORCES = 7
    BAD_GEOMETRY = 8
    NO_SECTION = 9
    EXCLUDED = -1

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")

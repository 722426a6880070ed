"""What every edition's crack control by bar spacing or diameter supplies."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.notes import Topic


class StressedBars(NamedTuple):
    """An entry for each row of bars that crosses a crack.

    Attributes:
        row: Index into the `FaceTable`.
        through: The section is wholly in tension.
        mean: N/A_c at cracking.
    """

    row: Ints
    sigma_s: Floats
    w_lim: Floats
    through: Bools
    mean: Floats


class IndirectRules(Rules):
    #: What the rules assume, and the `doubtful` faces do not meet.
    assumptions = ""

    @abstractmethod
    def limits(self, faces: FaceTable, bars: StressedBars, note: Topic) -> tuple[Floats, Floats]:
        """The largest spacing and the largest diameter; NaN where the rules do not apply."""

    def outside(self, faces: FaceTable) -> Bools:
        """The faces with bars to which the rules apply under no load."""
        return np.zeros(len(faces.h), bool)

    def doubtful(self, faces: FaceTable) -> Bools:
        return np.zeros(len(faces.h), bool)

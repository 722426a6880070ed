"""One way in to the service analysis of either kind of section."""

from typing import Any

import numpy as np

from rcpost.mechanics.compiled import reals, rehearsal, whole
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.frame import FrameTable
from rcpost.mechanics.service.frame_cracks import RowEnds, frame_cracks
from rcpost.mechanics.service.shell import ShellTable
from rcpost.mechanics.service.shell_cracks import OuterRows, shell_cracks
from rcpost.mechanics.service.states import Cracks, Materials, Stresses
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.sections import Sections, ShellSections

# With every point cracked, a crack forms wherever the uncracked tension exceeds this share of the strength.
_ANY_TENSION = 0.05


class ServiceAnalysis:
    """Sections of one kind, ready to be analysed under any forces.

    Args:
        always_cracked: Take every point as cracked, however low its stress.
    """

    def __init__(self, sections: Sections, materials: Materials, always_cracked: bool) -> None:
        self.bars = FaceBars.of(sections)
        self.always_cracked = always_cracked
        self._table: Any
        self._rows: Any
        if isinstance(sections, ShellSections):
            self._table, self._rows = ShellTable.of(sections, materials), OuterRows.of(self.bars)
        else:
            self._table = FrameTable.of(sections, materials)
            self._rows = RowEnds.of(sections, self.bars)

    def compile_ahead(self) -> None:
        forces, none = np.zeros((0, 0, 8)), np.zeros(0, int)
        with rehearsal():
            self.forming_cracks(forces, none, self.stresses(forces, none, none))

    def stresses(self, forces: Floats, sections: Ints, durations: Ints) -> Stresses:
        """Analyse finite (point, combination, component) forces, in N and mm and in the section's axes.

        Args:
            sections: (point,) the index of each point's section.
            durations: (combination,) `SHORT_TERM` or `LONG_TERM`.
        """
        limit = -1.0 if self.always_cracked else 1.0
        return self._table.solve(reals(forces), whole(sections), whole(durations), limit)

    def uncracked_strains(self, forces: Floats, section: int, duration: int) -> Floats:
        """Of one state, as `Stresses.strains`."""
        solved = self._table.solve(reals(forces[None, None]), whole([section]), whole([duration]), np.inf)
        return np.asarray(solved.strains[0, 0])

    def open_cracks(self, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools) -> Cracks:
        """Every crack that is open in the `wanted` (combination,), whichever combination caused it."""
        return self._cracks(forces, sections, stresses, wanted, -np.inf)

    def forming_cracks(self, forces: Floats, sections: Ints, stresses: Stresses) -> Cracks:
        """The cracks of every state that is itself enough to cause them."""
        limit = _ANY_TENSION if self.always_cracked else 1.0
        return self._cracks(forces, sections, stresses, np.ones(forces.shape[1], bool), limit)

    def _cracks(self, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float) -> Cracks:
        find = shell_cracks if isinstance(self._table, ShellTable) else frame_cracks
        return find(self._table, self._rows, reals(forces), whole(sections), stresses, wanted, limit)

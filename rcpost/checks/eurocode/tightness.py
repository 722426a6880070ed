"""Tightness classes of liquid-retaining structures, EN 1992-3:2006, 7.3.1."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, UNBOUNDED, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.crack_width import CrackCheck
from rcpost.checks.eurocode.widths import crack_widths
from rcpost.checks.service import crack_angles, crack_topic, forming_cracks, unsolved_floor
from rcpost.mapping.job import Job
from rcpost.mechanics.service.states import Cracks
from rcpost.model.arrays import Bools, Floats, Ints, Texts
from rcpost.model.mesh import Kind
from rcpost.project.keys.sections import Spec

# Directions are told apart in sectors of 15 degrees, and cracks up to 45 degrees apart run the same way.
_SECTORS, _SAME_WAY = 12, 3


def _tightness(spec: Spec) -> int:
    """A liner leaves the concrete to the ordinary limits."""
    return 0 if spec.lined else spec.tightness


class Tightness(CrackCheck):
    """The classes of EN 1992-3.

    Columns of elements.csv, in service:
        util_tightness: Cracks that run through, from load or restraint, in sections with a `tightness` class. Under SP
            and SNiP, the `cracking_ratio` of a watertight section that a crack would run through.
    """

    names = ("tightness",)
    order = 70

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.classes = context.layouts.stated(_tightness)
        head, h = context.layouts.stated(lambda spec: spec.liquid_head or 0), context.layouts.height
        self.w_k1 = self.code.limits.through_crack_width(head, h)

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return any(map(_tightness, context.layouts.specs))

    def run(self, block: Block) -> Iterator[Outcome]:
        widths = block.shared(crack_widths)
        cracks, layout = widths.cracks, widths.cracks.row // 4
        note = crack_topic(block, "Tightness", cracks)
        tightness = note("class", self.classes[layout], "", "EN 1992-3, Table 7.105")
        here, opposite = self._cracks_that_way(block, cracks)
        real = note("cracks this way", here | opposite, "", "", "at either face, in any service combination")
        both = note("both faces crack", here & opposite)
        strain = np.maximum(cracks.face_strain, cracks.opposite_strain)
        x = np.where(
            both, 0, cracks.depth * np.maximum(-cracks.least_strain, 0) / (strain - np.minimum(cracks.least_strain, 0))
        )
        x = note("x", x, "mm", "", "depth that stays uncracked and in compression")
        x_min = note("x_min", self.code.limits.least_compression_depth(cracks.depth), "mm", "EN 1992-3, 7.3.1(112)")
        w_k1 = note("w_k1", self.w_k1[layout], "mm", "EN 1992-3, 7.3.1(111)", "limit of a through-crack in class 1")
        ratio = np.select(
            [tightness == 0, ~real, tightness == 1],
            [NOT_APPLICABLE, 0, np.where(x < x_min, utilisation(widths.width, w_k1), 0)],
            utilisation(x_min, x) * cracks.weight,
        )
        note("util_tightness", ratio, "", "", "class 1: w_k/w_k1 if x < x_min; class 2: k_open x_min/x")
        classes = self.classes[block.layout_of]
        floor = block.shared(unsolved_floor) + np.where(classes == 0, NOT_APPLICABLE, 0)
        yield Outcome("util_tightness", ratio, self.combinations, self.crack_states(block), floor)
        if (classes == 3).any():
            note = block.trace.topic("Tightness class 3 needs a liner or prestress")
            yield Outcome("util_tightness", note("util_tightness", np.where(classes == 3, UNBOUNDED, NOT_APPLICABLE)))

    def _cracks_that_way(self, block: Block, cracks: Cracks) -> tuple[Bools, Bools]:
        """Whether some service combination cracks each open crack's face in its direction; and the opposite face."""
        forming, width = block.shared(forming_cracks), len(self.context.service)
        cracked = np.zeros((len(block), 4, _SECTORS), bool)
        sectors = (_sector(forming)[:, None] + np.arange(-_SAME_WAY, _SAME_WAY + 1)) % _SECTORS
        cracked[forming.state[:, None] // width, forming.face[:, None], sectors] = True
        point, sector = cracks.state // width, _sector(cracks)
        here, opposite = cracked[point, cracks.face, sector], cracked[point, cracks.face ^ 1, sector]
        # Every crack of a frame runs across it, whichever face it started from.
        return here | (self.context.kind == Kind.FRAME) & ~opposite, opposite

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        yield from self.code.limits.tightness_warnings
        for name in self.context.layouts.names_where(self.classes == 3):
            yield f'Section "{name}": tightness class 3 needs a liner or prestress. Set lined = true if it has a liner.'


def _sector(cracks: Cracks) -> Ints:
    return np.round(crack_angles(cracks) * _SECTORS / 180).astype(int) % _SECTORS


CHECKS = (Tightness,)

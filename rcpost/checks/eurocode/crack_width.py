"""Crack width against its limit."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from rcpost.checks.base import Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, Faces, eurocode
from rcpost.checks.eurocode.widths import crack_columns, crack_widths
from rcpost.checks.service import crack_angles, crack_topic, unsolved_floor
from rcpost.mapping.job import Job
from rcpost.mechanics.service.states import Cracks
from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.mesh import Kind
from rcpost.model.outlines import FACES
from rcpost.project.keys.actions import CombinationKind


class CrackCheck(EurocodeCheck):
    """A check that works on the open cracks of the quasi-permanent combinations."""

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.faces = context.shared(Faces)
        columns = context.shared(crack_columns)
        self.combinations, self._column_of = context.service[columns], np.cumsum(columns) - 1

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return (eurocode(context).parameters.crack_combination,)

    def crack_states(self, block: Block) -> np.ndarray:
        """The state of each open crack, counted over `combinations` alone."""
        states = block.shared(crack_widths).cracks.state
        if len(self.combinations) == len(self._column_of):
            return states
        point, column = np.divmod(states, len(self._column_of))
        return point * len(self.combinations) + self._column_of[column]


class CrackWidth(CrackCheck):
    """The calculated width of every crack.

    Columns of elements.csv, in service:
        util_crack: The crack width over its limit. Under SP and SNiP, the worse of the long-term and the short-term
            one.
        crack_width, crack_width_bottom, crack_width_top, crack_width_sides: In mm: the widest, and by face. Under SP
            and SNiP it is the long-term width.
        crack_angle_bottom, crack_angle_top: Degrees from the x bars to the line of the widest crack, anticlockwise seen
            from the top. Under SP and SNiP it is 90 or 0.
        cover_crack: 1 where the cover is cracked, but the bars under it are not in tension.
    """

    names = ("crack",)
    state_fields = ("crack_width", "crack_width_bottom", "crack_width_top")
    order = 10

    def run(self, block: Block) -> Iterator[Outcome]:
        widths = block.shared(crack_widths)
        cracks, width = widths.cracks, widths.width
        states, floor = self.crack_states(block), block.shared(unsolved_floor)
        where = (self.combinations, states, floor)
        note = crack_topic(block, "Crack width limit", cracks)
        limit = note("w_lim", self.faces.w_lim[cracks.row], "mm", self.code.limits.width_clause)
        decides = self.context.options.crack_control != "indirect"
        yield Outcome("util_crack", note("util_crack", utilisation(width, limit), "", "", "w_k/w_lim"), *where, decides)
        yield Outcome("crack_width", width, *where)
        shell = self.context.kind == Kind.SHELL
        for face, name in enumerate(FACES[:2]):
            at = np.flatnonzero(cracks.face == face)
            angle = {f"crack_angle_{name}": partial(_angles_among, cracks, at)} if shell else {}
            yield Outcome(f"crack_width_{name}", width[at], self.combinations, states[at], floor, companions=angle)
        if not shell:
            at = np.flatnonzero(cracks.face > 1)
            yield Outcome("crack_width_sides", width[at], self.combinations, states[at], floor)
        at = np.flatnonzero(cracks.bar_level_strain <= 0)
        yield Outcome("cover_crack", np.ones(len(at)), self.combinations, states[at], floor)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        unstated = dict.fromkeys(spec.name for spec in self.context.layouts.specs if not spec.exposure)
        for name in unstated:
            yield f'Section "{name}" states no exposure, so cracks and stresses have the limits of the worst class.'


def _angles_among(cracks: Cracks, some: Ints, chosen: Ints) -> Floats:
    return crack_angles(cracks, some[chosen])


CHECKS = (CrackWidth,)

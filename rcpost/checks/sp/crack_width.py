"""Long-term and short-term crack widths against their limits."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.naming import about_sections
from rcpost.checks.sp.cracks import cracked_states
from rcpost.checks.sp.faces import RussianCheck, face_topic
from rcpost.checks.sp.pairs import load_pairs
from rcpost.checks.sp.snip_widths import SnipSections, snip_widths
from rcpost.checks.sp.sp_widths import CrackSpacings, Widths, sp_widths
from rcpost.codes.sp import cracking
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Texts
from rcpost.model.mesh import Kind
from rcpost.model.outlines import FACES
from rcpost.project.keys.actions import CombinationKind

# For each method of an edition: the widths of a block, and what they need of each face.
_METHODS = {"spacing": (sp_widths, CrackSpacings), "empirical": (snip_widths, SnipSections)}


class CrackWidth(RussianCheck):
    """The long-term and short-term widths.

    Columns of elements.csv, in service:
        crack_width_short: SP and SNiP: the short-term width, in mm. In `states.csv` it is on the row of the total load.
    """

    names = ("crack",)
    state_fields = ("crack_width", "crack_width_short", "crack_width_bottom", "crack_width_top")
    order = 10

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.widths, constants = _METHODS[self.code.width_method]
        context.shared(constants)
        self.totals, self.long_parts = load_pairs(context, job.project.place)
        self.lasting = context.service_columns("quasi-permanent")

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return ("quasi-permanent",)

    def run(self, block: Block) -> Iterator[Outcome]:
        widths = block.shared(self.widths)
        floor = np.where(block.shared(cracked_states).status.any(axis=1), np.nan, 0.0)
        yield from self._long_term(block, widths, floor)
        yield from self._short_term(block, widths, floor)

    def _long_term(self, block: Block, widths: Widths, floor: Floats) -> Iterator[Outcome]:
        cracks, service = block.shared(cracked_states).cracks, self.context.service
        at = np.flatnonzero(np.isin(cracks.state % len(service), self.lasting))
        (point, column), entry = np.divmod(cracks.state[at], len(service)), cracks.entry[at]
        where = (service[self.lasting], point * len(self.lasting) + np.searchsorted(self.lasting, column), floor)
        note = face_topic(block, "Long-term width", where[1], entry, where[0])
        meaning = self.code.long_term_meaning
        width = note("crack_width", widths.relieved[at], "mm", self.code.clauses.width, meaning)
        limit = note("a_ult", self.faces.limits[entry, 0], "mm", self.code.clauses.width_limit, "long-term limit")
        yield Outcome("util_crack", note("util_crack", utilisation(width, limit), "", "", "crack_width/a_ult"), *where)
        yield Outcome("crack_width", width, *where)
        shell, face = self.context.kind == Kind.SHELL, self.faces.sections.face[entry]
        for index, name in enumerate(FACES[:2]):
            angle = {f"crack_angle_{name}": lambda chosen: 90.0 * (entry[chosen] % 2 == 0)} if shell else {}
            here = np.where(face == index, width, NOT_APPLICABLE)
            yield Outcome(f"crack_width_{name}", here, *where, companions=angle)
        if not shell:
            yield Outcome("crack_width_sides", np.where(face > 1, width, NOT_APPLICABLE), *where)

    def _short_term(self, block: Block, widths: Widths, floor: Floats) -> Iterator[Outcome]:
        """Each face that is open under either load of a pair. A load that leaves it closed adds nothing."""
        cracks, service, count = block.shared(cracked_states).cracks, self.context.service, len(self.totals)
        face, column = np.divmod(cracks.flat, len(service))
        new = np.diff(face, prepend=-1) > 0
        crack_at = np.full((np.count_nonzero(new), len(service)), -1)
        crack_at[np.cumsum(new) - 1, column] = np.arange(len(face))
        total, part = crack_at[:, self.totals].ravel(), crack_at[:, self.long_parts].ravel()
        kept = np.flatnonzero((total >= 0) | (part >= 0))
        total, part, pair = total[kept], part[kept], kept % count
        either = np.maximum(total, part)
        entry, states = cracks.entry[either], cracks.state[either] // len(service) * count + pair
        note = face_topic(block, "Short-term width", states, entry, service[self.totals])
        if note.recording:
            names = np.array([self.context.combinations[index].name for index in service[self.long_parts]])
            note("long-term load", names[pair], "", "", "the quasi-permanent part of this load")
            for symbol, (values, unit) in widths.terms.items():
                note(f"{symbol} (long)", np.append(values, np.nan)[part], unit, "", "under that part")
        briefly, clause = np.append(widths.briefly, 0.0), self.code.clauses.width
        first = note("a_crc,1", np.append(widths.lasting, 0.0)[part], "mm", clause, "the long-term load, staying")
        second = note("a_crc,2", briefly[total], "mm", clause, "a_brief of the total load")
        third = note("a_crc,3", briefly[part], "mm", clause, "a_brief of the long-term load")
        width = cracking.short_term_width(first, second, third)
        note("crack_width_short", width, "mm", clause, "a_crc,1 + a_crc,2 − a_crc,3")
        limit = note("a_ult", self.faces.limits[entry, 1], "mm", self.code.clauses.width_limit, "short-term limit")
        ratio = note("util_crack", utilisation(width, limit), "", "", "crack_width_short/a_ult")
        yield Outcome("util_crack", ratio, service[self.totals], states, floor)
        yield Outcome("crack_width_short", width, service[self.totals], states, floor)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        yield "Widths follow the exact formulas. The design manuals' charts give figures that differ by up to 8 %."
        if len(self.totals) == len(self.lasting):
            yield "There is no characteristic combination, so the long-term load is taken as the total load."
        specs = [spec for spec in self.context.layouts.specs if not spec.w_lim]
        harsh = [spec.name for spec in specs if any(name[:2] in ("XD", "XS", "XA") for name in spec.exposure)]
        wording = "Exposure does not set this code's limits. State w_lim and w_lim_short for section {}."
        yield from about_sections(wording, harsh)


CHECKS = (CrackWidth,)

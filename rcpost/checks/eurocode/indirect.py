"""Crack control by bar spacing or diameter, without a width calculation."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.crack_width import CrackCheck
from rcpost.checks.eurocode.widths import crack_widths
from rcpost.checks.naming import about_elements, about_sections
from rcpost.checks.service import unsolved_floor, weighted
from rcpost.codes.eurocode2.service.crack_steel import mean_stress_at_cracking
from rcpost.codes.eurocode2.service.indirect import StressedBars
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Texts
from rcpost.model.mesh import Kind

# MPa. Bars with less tension are checked as if they had this, which every limit allows.
_LEAST_STRESS = 1e-3


class IndirectControl(CrackCheck):
    """Crack control by spacing or diameter.

    Columns of elements.csv, in service:
        util_spacing, util_diameter: The bars' spacing and diameter, over the largest that control cracks without a
            calculation.
        util_indirect: The lesser of those two, since meeting either is enough. It counts only if `crack_control` says
            so.
        indirect_unsafe: 1 where that passes and the width fails.
        indirect_not_applicable: 1 where those rules do not apply, and the width stands in.
    """

    names = ("spacing", "diameter", "indirect")
    order = 20

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        outside = self.code.indirect.outside(self.faces.table).reshape(-1, 4)
        # The rules know nothing of bars that are skew to each other.
        self.square = context.layouts.stated(lambda spec: getattr(spec, "angle_between", 90)) == 90
        outside = outside | ~self.square[:, None]
        self.floor = np.where(
            (outside if context.kind == Kind.SHELL else outside[:, :2]).any(axis=1), NOT_APPLICABLE, 0
        )

    def run(self, block: Block) -> Iterator[Outcome]:
        widths = block.shared(crack_widths)
        cracks, crossings, bars = widths.cracks, widths.crossings, self.faces.bars
        row, through = crossings.row, crossings.spread(cracks.least_strain >= 0)
        note = crossings.topic(block, "Crack control by spacing or diameter")
        strain = crossings.spread(cracks.row_strain, cracks.second_row_strain)
        sigma_s = note("σ_s", np.maximum(self.faces.es[row] * strain, _LEAST_STRESS), "MPa")
        w_lim = note("w_lim", self.faces.w_lim[row], "mm")
        mean = mean_stress_at_cracking(cracks.mean_gross_stress, cracks.gross_stress, self.faces.fct[cracks.row])
        stressed = StressedBars(row, sigma_s, w_lim, through, crossings.spread(mean))
        spacing, diameter = bars.spacing[row], bars.diameter[row]
        with np.errstate(invalid="ignore"):
            largest_spacing, largest_diameter = self.code.indirect.limits(self.faces.table, stressed, note)
            by_spacing, by_diameter = utilisation(spacing, largest_spacing), utilisation(diameter, largest_diameter)
        note("s", spacing, "mm")
        note("φ", diameter, "mm")
        weight = crossings.spread(cracks.weight)
        by_spacing, by_diameter = weighted(by_spacing, weight, "s/s_max", "", note), by_diameter * weight
        # Where the rule does not apply, or there are no bars for it to speak of, the calculated width stands in.
        applies = (bars.area > 0)[row] & ~np.isnan(largest_spacing)
        applies &= self.square[row // 4]
        direct = utilisation(widths.width, w_lim[: len(cracks)])
        either = np.where(applies, np.minimum(by_spacing, by_diameter), crossings.spread(direct))
        either[np.isinf(w_lim)] = 0
        states, unsolved = crossings.spread(self.crack_states(block)), block.shared(unsolved_floor)
        for name, values in (("util_spacing", by_spacing), ("util_diameter", by_diameter)):
            shown = note(name, np.where(applies, values, NOT_APPLICABLE))
            yield Outcome(name, shown, self.combinations, states, unsolved + self.floor[block.layout_of], decides=False)
        note("util_indirect", either, "", "", "meeting either limit is enough; w_k/w_lim if neither applies")
        decides = self.context.options.crack_control != "direct"
        yield Outcome("util_indirect", either, self.combinations, states, unsolved, decides)
        yield Outcome("indirect_not_applicable", (~applies).astype(float), self.combinations, states, unsolved)

    def derived(self, columns: Mapping[str, Floats]) -> Mapping[str, Floats]:
        direct, indirect = columns["util_crack"], columns["util_indirect"]
        return {"indirect_unsafe": np.where(np.isnan(direct), np.nan, (indirect <= 1) & (direct > 1))}

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        wording = "Indirect crack control passes while the calculated width fails in {}: see indirect_unsafe."
        yield from about_elements(wording, columns.get("indirect_unsafe"), 0, ids)
        if self.context.options.crack_control == "direct":
            return
        wording = "The spacing and diameter rules are not applicable in {}; the calculated width decides there."
        yield from about_elements(wording, columns.get("indirect_not_applicable"), 0, ids)
        rules = self.code.indirect
        doubtful = rules.doubtful(self.faces.table).reshape(-1, 4).sum(axis=1) > 0
        yield from about_sections(
            f"The spacing and diameter formulas assume {rules.assumptions}, which does not hold in section {{}}. "
            "Prefer the calculated width there.",
            self.context.layouts.names_where(doubtful),
        )


CHECKS = (IndirectControl,)

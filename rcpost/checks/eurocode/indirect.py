"""Crack control by bar spacing or diameter, without a width calculation."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation, where_above
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.crack_width import CrackCheck
from rcpost.checks.eurocode.widths import crack_widths
from rcpost.checks.service import Crossings, unsolved_floor
from rcpost.checks.trace import Topic
from rcpost.codes.eurocode2 import crack_steel, indirect_2004, indirect_2023
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Texts
from rcpost.model.mesh import Kind

# MPa. Bars with less tension are checked as if they had this, which every limit allows.
_LEAST_STRESS = 1e-3


class IndirectControl(CrackCheck):
    names = ("spacing", "diameter", "indirect")
    order = 20

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        bars, h = self.faces.bars, self.faces.h
        self.d = h - bars.mean_depth
        self.rho_p = bars.area / (bars.width * self.d)
        # The 2023 formulas need a ratio on b d, which a circle does not have.
        self.k_fl = np.where(bars.taper > 0, np.nan, indirect_2023.k_fl_simplified(bars.outer_depth, h))
        self.k_1r = indirect_2023.k_1r_simplified(h, self.d, self.rho_p)
        outside = (self.code.second_generation & (bars.area > 0) & ~(self.k_fl > 1e-9)).reshape(-1, 4)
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
        limits = self._limits_2023 if self.code.second_generation else self._limits_2004
        with np.errstate(invalid="ignore"):
            largest_spacing, largest_diameter = limits(crossings, sigma_s, w_lim, through, note)
            by_spacing = utilisation(note("s", bars.spacing[row], "mm"), largest_spacing)
            by_diameter = utilisation(note("φ", bars.diameter[row], "mm"), largest_diameter)
        # Where the rule does not apply, or there are no bars for it to speak of, the calculated width stands in.
        applies = (bars.area > 0)[row] & ~np.isnan(largest_spacing)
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

    def _limits_2004(
        self, crossings: Crossings, sigma_s: Floats, w_lim: Floats, through: Bools, note: Topic
    ) -> tuple[Floats, Floats]:
        cracks, row, faces = crossings.cracks, crossings.row, self.faces
        fct, h = faces.fct[row], faces.h[row]
        mean = crack_steel.mean_stress_at_cracking(cracks.mean_gross_stress, cracks.gross_stress, fct[: len(cracks)])
        mean = note("N/A_c", crossings.spread(mean), "MPa", "", "at cracking, tension positive")
        h_cr = note("h_cr", crack_steel.tension_depth_at_cracking(h, faces.centroid[row], mean, fct), "mm", "7.3.3(2)")
        k_c = note("k_c", crack_steel.k_c(mean, h, fct), "", "(7.2)")
        table = note("φ*", indirect_2004.table_diameter(sigma_s, w_lim), "mm", "Table 7.2N")
        diameter = indirect_2004.max_diameter(
            table, fct, k_c, h_cr, note("h − d", faces.bars.outer_depth[row], "mm"), through
        )
        note("φ_max", diameter, "mm", "(7.6N), (7.7N)")
        return note("s_max", indirect_2004.max_spacing(sigma_s, w_lim), "mm", "Table 7.3N"), diameter

    def _limits_2023(
        self, crossings: Crossings, sigma_s: Floats, w_lim: Floats, through: Bools, note: Topic
    ) -> tuple[Floats, Floats]:
        row, faces, rules = crossings.row, self.faces, indirect_2023
        rho_p, d = note("ρ_p", self.rho_p[row], "", "", "A_s/(b d)"), note("d", self.d[row], "mm")
        r, k_b = note("r", faces.bars.outer_depth[row], "mm", "", "c + φ/2"), note("k_b", faces.k_b[row], "", "(9.18)")
        k_fl = self.k_fl[row]
        k_fl = note("k_fl,simpl", np.where(through, 1 + 0 * k_fl, k_fl), "", "Annex S")
        k_1r = note("k_1/r,simpl", np.where(through, 1.0, self.k_1r[row]), "", "Annex S")
        bracket = rules.bracket(w_lim, self.code.parameters.k_w, k_1r, sigma_s, faces.es[row], faces.bars.cover[row])
        terms = (
            note("B", bracket, "mm", "(S.6), (S.7)"),
            rho_p,
            d,
            r,
            k_fl,
            k_b,
        )
        return note("s_max", rules.max_spacing(*terms), "mm", "(S.7)"), note(
            "φ_max", rules.max_diameter(*terms), "mm", "(S.6)"
        )

    def derived(self, columns: Mapping[str, Floats]) -> Mapping[str, Floats]:
        direct, indirect = columns["util_crack"], columns["util_indirect"]
        return {"indirect_unsafe": np.where(np.isnan(direct), np.nan, (indirect <= 1) & (direct > 1))}

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if where := where_above(columns.get("indirect_unsafe"), 0, ids):
            yield f"Indirect crack control passes while the calculated width fails in {where}: see indirect_unsafe."
        if self.context.options.crack_control == "direct":
            return
        if where := where_above(columns.get("indirect_not_applicable"), 0, ids):
            yield f"The spacing and diameter rules are not applicable in {where}; the calculated width decides there."
        bars = self.faces.bars
        strained = (bars.area > 0) & ((3.5 * bars.outer_depth > self.faces.h / 2) | (bars.spacing > 10 * bars.diameter))
        names = dict.fromkeys(self.context.layouts[int(row) // 4].name for row in np.flatnonzero(strained))
        if names and self.code.second_generation:
            yield (
                "The spacing and diameter formulas assume 3.5 r <= h/2 and bars within 10 diameters, which does not "
                f"hold in {', '.join(names)}. Prefer the calculated width there."
            )


CHECKS = (IndirectControl,)

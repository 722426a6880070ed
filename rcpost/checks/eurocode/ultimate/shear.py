"""Shear of frames and shells, with and without links. The resistance is that under the N and M given."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, UNBOUNDED, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.punching_sites import punching_sites
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck
from rcpost.checks.trace import Topic
from rcpost.codes.eurocode2 import shear
from rcpost.codes.eurocode2.strengths import partial_factors
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints, Values
from rcpost.model.mesh import Kind
from rcpost.model.sections import bar_area
from rcpost.project.keys.sections import ShellKeys

# A moment below this share of V h is the round-off at a simple support, and says nothing of the stretched face.
_NO_MOMENT = 0.01
_NO_SHEAR = 1e-30


def link_ratios(layout: Layout) -> tuple[float, float]:
    """rho_w for each direction of `Chords`. A hoop is π/4 as effective as two legs, on a web π/4 as wide as it."""
    if isinstance(layout.spec, ShellKeys):
        grid = layout.spec.shear_links
        return (bar_area(grid.diameter) / (grid.spacing[0] * grid.spacing[-1]) if grid else 0.0,) * 2
    section, links = layout.frame, layout.frame.links
    if links is None:
        return 0.0, 0.0
    leg = bar_area(links.diameter) / links.spacing
    return leg * links.legs / section.width, leg * links.legs_y / section.height


class Web(NamedTuple):
    """The forces across a cut, and what resists them. A shell's are per mm of width."""

    v: Floats
    n: Floats
    m: Floats
    width: Values
    d: Floats
    rho: Floats
    rho_w: Floats


class Shear(UltimateCheck):
    names = ("shear",)
    order = 110

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.strengths, self.chords = context.shared(Strengths), context.shared(Chords)
        self.rho_w = context.per_layout(link_ratios)
        self.rho = self.chords.area / (self.chords.width[..., None] * self.chords.d)
        self.force = ("kN/m", 1.0) if context.kind == Kind.SHELL else ("kN", 1e3)

    def stretched_face(self, at: Ints, direction: int | slice, v: Floats, m: Floats) -> Ints:
        """Without a moment it is the bottom, if that has bars."""
        bare = self.chords.area[:, direction, 0].reshape(len(self.rho), -1).sum(axis=1) == 0
        nil = _NO_MOMENT * v * self.chords.h[at, 0]
        return (m < np.where(bare[at], nil, -nil)).astype(np.intp)

    def ratio(self, note: Topic, at: Ints, web: Web) -> Floats:
        unit, scale = self.force
        if note.recording:
            note("V_Ed", web.v / scale, unit)
            note("N_Ed", web.n / scale, unit, "", "tension positive")
            note("M_Ed", web.m / scale / 1e3, unit.replace("kN", "kNm"))
            if self.context.kind == Kind.FRAME:
                note("b_w", web.width, "mm")
            note("f_ck", self.strengths.fck[at], "MPa")
            note("d", web.d, "mm")
            note("ρ_l", web.rho, "", "", "bars of the stretched face")
        plain = self._plain_2023 if self.code.second_generation else self._plain_2004
        resistance = plain(note, at, web)
        formula = self.code.clause("(max(v_c, v_min) + 0.15 σ_cp) b_w d", "max(τ_Rd,c, τ_Rdc,min) b_w z")
        note("V_Rd,c", resistance / scale, unit, self.code.clause("(6.2)", "8.2.2"), formula)
        if web.rho_w.any():
            resistance = np.maximum(resistance, self._with_links(note, at, web))
            note("V_Rd", resistance / scale, unit, "", "concrete or links, whichever carries more")
        return utilisation(web.v, resistance)

    def _plain_2004(self, note: Topic, at: Ints, web: Web) -> Floats:
        given, fck, fcd = self.code.parameters, self.strengths.fck[at], self.strengths.fcd[at]
        k = note("k", shear.size_factor_2004(web.d), "", "6.2.2(1)", "1 + √(200/d) ≤ 2")
        sigma = note("σ_cp", np.minimum(-web.n / self.chords.gross[at], 0.2 * fcd), "MPa", "", "compression positive")
        c_rdc = note("C_Rd,c", given.C_Rdc / partial_factors(self.code).concrete)
        stress = note("v_c", shear.v_rdc_2004(k, web.rho, fck, c_rdc), "MPa", "(6.2a)", "C_Rd,c k (100 ρ_l f_ck)^⅓")
        least = note("v_min", shear.v_min_2004(k, fck, given.v_min_factor), "MPa", "(6.3N)", "0.035 k^1.5 √f_ck")
        crushing = note("0.5 ν f_cd", 0.5 * self.strengths.nu[at] * fcd, "MPa", "(6.5)")
        return np.clip(np.maximum(stress, least) + given.k1_shear * sigma, 0, crushing) * web.width * web.d

    def _plain_2023(self, note: Topic, at: Ints, web: Web) -> Floats:
        fck, gamma_v, v = self.strengths.fck[at], partial_factors(self.code).shear, web.v + _NO_SHEAR
        note("γ_V", gamma_v, "", "Table 4.3")
        note("f_yd", self.strengths.fyd[at], "MPa")
        area = web.width * note("z", shear.LEVER * web.d, "mm", "8.2.1(3)", "0.9 d")
        if note.recording:
            note("τ_Ed", web.v / area, "MPa", "(8.18)", "V_Ed/(b_w z)")
        d_dg = note("d_dg", self.strengths.d_dg[at], "mm", "8.2.1(4)", "16 + D_lower ≤ 40")
        least = note(
            "τ_Rdc,min",
            shear.tau_rdc_min(fck, self.strengths.fyd[at], d_dg, web.d, gamma_v),
            "MPa",
            "(8.20)",
            "11/γ_V √(f_ck d_dg/(f_yd d))",
        )
        a_cs, span = note("a_cs", shear.a_cs(web.m, v, web.d), "mm", "(8.30)", "|M_Ed/V_Ed| ≥ d"), web.d
        if self.code.parameters.shear_span:
            span = note("a_v", shear.a_v(a_cs, web.d), "mm", "(8.29)", "√(a_cs d/4) ≤ d")
        k_vp = note("k_vp", shear.k_vp(web.n, v, web.d, a_cs), "", "(8.31)", "1 + N_Ed d/(3 |V_Ed| a_cs) ≥ 0.1")
        stress = note(
            "τ_Rd,c",
            shear.tau_rdc(web.rho, fck, d_dg, k_vp * span, gamma_v),
            "MPa",
            "(8.27)",
            "0.66/γ_V (100 ρ_l f_ck d_dg/(k_vp a_v))^⅓",
        )
        return np.maximum(stress, least) * area

    def _with_links(self, note: Topic, at: Ints, web: Web) -> Floats:
        code, given, (unit, scale) = self.code, self.strengths, self.force
        links = note("ρ_w", web.rho_w, "", "", "A_sw/(b_w s)") * note("f_ywd", given.fyd[at], "MPa")
        struts = note("ν", given.nu[at], "", code.clause("(6.6N)", "8.2.3")) * note("f_cd", given.fcd[at], "MPa")
        limit = code.parameters.cot_theta_max
        if code.second_generation:
            limit = shear.cot_theta_limit_2023(limit, web.n, web.v + _NO_SHEAR, given.ductility[at] == 0)
        note("cot θ,max", limit, "", code.clause("(6.7N)", "(8.41)"))
        cot = note(
            "cot θ", shear.best_cot_theta(links, struts, limit), "", "", "√(ν f_cd/(ρ_w f_ywd) − 1), within its range"
        )
        area = web.width * shear.LEVER * web.d
        yielding, crushing = area * shear.tau_links(links, cot), area * shear.tau_struts(struts, cot)
        note("V_Rd,s", yielding / scale, unit, code.clause("(6.8)", "(8.42)"), "ρ_w f_ywd b_w z cot θ, with z = 0.9 d")
        note("V_Rd,max", crushing / scale, unit, code.clause("(6.9)", "(8.44)"), "ν f_cd b_w z/(cot θ + tan θ)")
        return np.minimum(yielding, crushing)


class FrameShear(Shear):
    kinds = (Kind.FRAME,)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.round = np.array([layout.spec.shape == "circle" for layout in context.layouts])
        if job.project.keys.punching:
            punching_sites(job)  # refuses listed joints in a model without slabs, where nothing else would see them

    def run(self, block: Block) -> Iterator[Outcome]:
        at, combinations = block.layout_of[:, None], self.context.ultimate
        n, vy, vz, _, my, mz = np.moveaxis(block.ultimate, 2, 0)
        if (circle := self.round[at]).any():
            vz, vy, my = np.where(circle, np.hypot(vy, vz), vz), vy * ~circle, np.where(circle, np.hypot(my, mz), my)
        squares = np.zeros(n.shape)
        for axis, (name, v, m) in enumerate((("z", np.abs(vz), my), ("y", np.abs(vy), mz))):
            if v.any():
                note, face = block.trace.topic(f"Shear along {name}", combinations), self.stretched_face(at, axis, v, m)
                chord = self.chords.d[at, axis, face], self.rho[at, axis, face]
                web = Web(v, n, m, self.chords.width[at, axis], *chord, self.rho_w[at, axis])
                squares += note(f"u_{name}", self.ratio(note, at, web)) ** 2
        note = block.trace.topic("Shear", combinations)
        ratio = note("util_shear", np.minimum(np.sqrt(squares), UNBOUNDED), "", "", "√(u_z² + u_y²)")
        yield Outcome("util_shear", ratio, combinations)


class ShellShear(Shear):
    kinds = (Kind.SHELL,)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.punched = punching_sites(job).punched

    def run(self, block: Block) -> Iterator[Outcome]:
        at, forces = block.layout_of[:, None], np.moveaxis(block.ultimate, 2, 0)
        note = block.trace.topic("Shear in the direction of principal shear", self.context.ultimate)
        squared = forces[6] ** 2 + forces[7] ** 2
        v, inverse = np.sqrt(squared), 1 / (squared + _NO_SHEAR)
        cos2, both = forces[6] ** 2 * inverse, 2 * forces[6] * forces[7] * inverse
        if note.recording:
            note(
                "α_v", np.degrees(np.arctan2(forces[7], forces[6])), "°", "EN 1992-1-1:2023, (8.26)", "from the x bars"
            )
        n, m = (forces[i + 1] + (forces[i] - forces[i + 1]) * cos2 + forces[i + 2] * both for i in (0, 3))
        x = 4 * at + self.stretched_face(at, slice(None), v, m)
        depths, ratios = self.chords.d.ravel(), self.rho.ravel()
        d, rho = shear.slab_depth(cos2, depths[x], depths[x + 2]), shear.slab_ratio(cos2, ratios[x], ratios[x + 2])
        ratio = self.ratio(note, at, Web(v, n, m, 1.0, d, rho, self.rho_w[at, 0]))
        punched = np.isin(block.elements, self.punched)
        if punched.any():
            note("at a column", punched[:, None], "", "", "punching is checked instead")
        ratio[punched | np.logical_not(block.has_shear)] = NOT_APPLICABLE
        yield Outcome("util_shear", note("util_shear", ratio), self.context.ultimate)


CHECKS = (FrameShear, ShellShear)

"""The truss that carries a frame's shear and torsion, and what it asks of the longitudinal bars."""

from typing import Any, NamedTuple

import numpy as np

from rcpost.checks.base import utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.eurocode.ultimate.frame_shear import FrameShear
from rcpost.checks.eurocode.ultimate.sections import Strengths
from rcpost.codes.eurocode2.ultimate.torsion import best_angle
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Values
from rcpost.model.bars import bar_area
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.structure.members.stated import find_holding

# A torque below this share of T_Rd,c is none.
_NO_TORSION = 0.01


class Tubes:
    """(layout,) the thin-walled sections. A flanged one is its web, which alone has closed links. Get it by `shared`.

    Attributes:
        wall, core, perimeter, outside: t_ef, A_k, u_k and u.
        cracking, links, bars, struts: T_Rd,c; and the other resistances, without their terms in θ and ν.
    """

    def __init__(self, context: Context) -> None:
        layouts, given, rules = context.layouts, context.shared(Strengths), eurocode(context).torsion
        frames, box = layouts.frames, layouts.stated(_thinnest_wall)
        lost = rules.lost_cover(frames.outlines.depth, layouts.stated(lambda spec: spec.cover.at(2, max)))
        h, b = frames.outlines.depth.T - 2 * lost
        to_bars = frames.rows.depth[..., 0].max(axis=1) - lost
        wall = np.minimum(np.maximum(b * h / (2 * (b + h)), 2 * to_bars), np.minimum(box - lost, np.minimum(b, h) / 2))
        share = np.where(layouts.round, np.pi / 4, 1)
        tubes = np.array([wall, share * (b - wall) * (h - wall), 2 * share * (b + h - 2 * wall), 2 * share * (b + h)])
        for number, spec in enumerate(layouts.specs):
            if spec.outline and (own := (layouts.spec_of == number) & frames.outlines.free).any():
                tubes[:, own] = np.array(_polygon_tube(spec))[:, None]
        self.wall, self.core, self.perimeter, self.outside = tubes
        diameter, spacing = frames.links.T[:2]
        self.cracking = 2 * self.core * self.wall * given.code.strengths.fctd(given.fctm)
        self.links = 2 * self.core * bar_area(diameter) / np.maximum(spacing, 1) * given.fyd
        self.bars = 2 * self.core * frames.steel_area * given.fyd / self.perimeter
        self.struts = 2 * self.core * self.wall * given.fcd_shear
        self.solid = np.isinf(box) & ~layouts.stated(lambda spec: bool(spec.holes), bool)


def _thinnest_wall(spec: Any) -> float:
    return min(spec.wall_thickness, *(flange[2] for flange in spec.flanges)) if spec.wall_thickness else np.inf


def _polygon_tube(spec: Any) -> tuple[float, float, float, float]:
    import shapely

    shape = shapely.Polygon(spec.outline)
    to_bars = shapely.distance(shape.exterior, shapely.points(np.array(spec.bars_at)[:, :2])).min()
    to_holes = [shape.exterior.distance(shapely.LinearRing(hole)) for hole in spec.holes]
    wall = min([max(shape.area / shape.length, 2 * to_bars), 2 * shape.area / shape.length, *to_holes])
    core = shape.buffer(-wall / 2, join_style="mitre")
    return wall, max(core.area, 1.0), max(core.length, 1.0), shape.length


class Truss(NamedTuple):
    """(point, combination) arrays.

    Attributes:
        twisted: There is torsion to check. `ratio` is then its utilisation with the shear.
        cracked: The concrete alone does not carry it.
        cot, tension: The least cot θ at which the links suffice, and the pull of the torsion on the bars there.
        shifts: a_l along z and along y.
    """

    twisted: Bools
    ratio: Floats
    cracked: Bools
    cot: Floats
    tension: Floats
    shifts: list[Floats]


class Trusses:
    def __init__(self, context: Context, job: Job) -> None:
        self.code, self.shear, self.tubes = eurocode(context), FrameShear(context, job), context.shared(Tubes)
        self.stated = context.layouts.stated(lambda spec: spec.torsion == "compatibility", bool)
        self.holding = find_holding(job, Kind.FRAME) if job.project.keys.members else None

    def torques(self, block: Block) -> Floats:
        """Their sizes; 0 where they are slight, or not needed for equilibrium."""
        left_out, torque = self.stated[block.layout_of], np.abs(block.ultimate[..., 3])
        if self.holding is not None and block.points is not None:
            left_out = self.holding.compatibility[self.holding.rows(block.elements)]
        return torque * (~left_out[:, None] & (torque > _NO_TORSION * self.tubes.cracking[block.layout_of, None]))

    def __call__(self, block: Block, note: Topic) -> Truss:
        at, torque = block.layout_of[:, None], self.torques(block)
        section, webs = self.shear.section(at), list(self.shear.webs(block))
        # The shear's utilisations: of the concrete, and of links and struts without their terms in θ.
        squares, limit = np.zeros((3, *torque.shape)), np.full(torque.shape, self.code.parameters.cot_theta_max)
        crushing = self.code.shear.nu_1(section, Topic()) * section.fcd
        for web in (web for web in webs if web.v.any()):
            area = web.width * self.code.shear.lever(web)
            plain = self.code.shear.without_links(web, section, Topic())
            for index, resistance in enumerate((plain, area * web.rho_w * section.fyd, area * crushing)):
                squares[index] += utilisation(web.v, resistance) ** 2
            if web is webs[0]:
                limit = np.minimum(limit, self.code.shear.cot_theta_limit(web, section))
        concrete, links, struts = np.sqrt(squares)
        ratio, cracked, tension = np.zeros(torque.shape), torque > 0, np.zeros(torque.shape)
        cot, by_links = np.clip(links, 1, limit), links <= limit
        if cracked.any():
            ratio, cracked, cot, by_links = self._with_torsion(at, torque, concrete, links, struts, limit, note)
            tension = cracked * torque * cot * self.tubes.perimeter[at] / (2 * self.tubes.core[at])
        shifts = []
        for web in webs:
            shift = np.where(by_links | (concrete > 1), self.code.shear.lever(web) / web.d * np.maximum(cot, 1) / 2, 1)
            shifts.append(web.d * np.where(web.rho_w == 0, 1, np.where(concrete <= 1, np.minimum(shift, 1), shift)))
        return Truss(torque > 0, ratio, cracked, cot, tension, shifts)

    def _with_torsion(
        self, at: Any, torque: Floats, concrete: Floats, v_links: Floats, v_struts: Floats, limit: Floats, note: Topic
    ) -> tuple[Floats, Bools, Floats, Bools]:
        rules, tubes = self.code.torsion, self.tubes
        links, bars = utilisation(torque, tubes.links[at]), utilisation(torque, tubes.bars[at])
        nu = rules.nu(self.shear.strengths.nu[at])
        struts, at_45 = (torque / (tubes.struts[at] * each) for each in nu)
        ratio, best = _at_best_angle(links + v_links, bars, struts + v_struts, at_45 + v_struts, 1.0, limit)
        cot, by_links = np.clip(links + v_links, 1, limit), links + v_links <= limit
        if note.recording:
            _note_tube(note, rules, tubes, at, torque, best, np.asarray(np.where(best == 1, nu[1], nu[0]), float))
            note("V_Ed/V_Rd,s", v_links / best, "", "", "at that angle")
            note("V_Ed/V_Rd,max", v_struts * (best + 1 / best))
            note("u_truss", ratio, "", rules.sum_clause, "largest of the sums for links and struts, and T_Ed/T_Rd,sl")
            note("V_Ed/V_Rd,c", concrete)
        if rules.adds_to_concrete:
            alone, own = _at_best_angle(links, bars, struts, at_45, 1 / limit, limit)
            note("cot θ,T", own, "", "", "for torsion alone")
            added = note("u_added", alone + concrete, "", rules.sum_clause, "T_Ed/T_Rd at that angle + V_Ed/V_Rd,c")
            room = np.maximum(1 - concrete, 1e-9)
            crushing = np.clip(struts / room, 1e-9, 0.5)
            least = np.clip(
                np.maximum(links / room, (1 - np.sqrt(1 - 4 * crushing**2)) / (2 * crushing)), 1 / limit, limit
            )
            cot, ratio = np.where((added <= 1) & ((least < cot) | (ratio > 1)), least, cot), np.minimum(ratio, added)
        plain = np.where(tubes.solid[at], torque / tubes.cracking[at] + concrete, np.inf)
        plain = np.where(rules.concrete_suffices | (tubes.links[at] == 0), plain, np.inf)
        note("T_Rd,c", tubes.cracking[at] / 1e6, "kNm", "", "2 A_k t_ef f_ctd")
        meaning = "T_Ed/T_Rd,c + V_Ed/V_Rd,c, in a solid section"
        note("u_concrete", np.where(np.isinf(plain), np.nan, plain), "", rules.cracking_clause, meaning)
        return np.minimum(ratio, plain), (torque > 0) & (plain > 1), cot, by_links


def _at_best_angle(
    links: Floats, bars: Floats, struts: Floats, struts_at_45: Floats, least: Values, most: Floats
) -> tuple[Floats, Floats]:
    cot = best_angle(links, bars, struts, least, most)
    ratio = np.maximum(np.maximum(links / cot, bars * cot), struts * (cot + 1 / cot))
    square = np.maximum(np.maximum(links, bars), 2 * struts_at_45)
    return np.minimum(ratio, square), np.where(square < ratio, 1.0, cot)


def _note_tube(note: Topic, rules: Any, tubes: Tubes, at: Any, torque: Floats, cot: Floats, nu: Floats) -> None:
    note("T_Ed", torque / 1e6, "kNm")
    note("t_ef", tubes.wall[at], "mm", rules.tube_clause, "A/u, at least twice the depth of the bars")
    note("A_k", tubes.core[at], "mm²", "", "within the middle of the wall; of the web, if there are flanges")
    note("u_k", tubes.perimeter[at], "mm")
    note("cot θ", cot, "", "", "the best for torsion and shear together")
    note("ν", nu)
    note("T_Rd,sw", tubes.links[at] * cot / 1e6, "kNm", rules.resistance_clause, "2 A_k f_ywd cot θ A_sw/s, one leg")
    note("T_Rd,sl", tubes.bars[at] / cot / 1e6, "kNm", "", "2 A_k f_yd ΣA_sl/(u_k cot θ)")
    note("T_Rd,max", tubes.struts[at] * nu / (cot + 1 / cot) / 1e6, "kNm", "", "2 A_k t_ef ν f_cd/(cot θ + tan θ)")

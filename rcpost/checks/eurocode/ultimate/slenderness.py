"""The moments that imperfections and second-order effects add to frames and walls in compression."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.eurocode.ultimate.sections import Strengths
from rcpost.checks.naming import about_elements
from rcpost.codes.eurocode2.editions import ASSUMED_CREEP
from rcpost.codes.eurocode2.ultimate.slenderness import (
    PERMANENT_SHARE,
    Strut,
    equivalent_moment,
    separate_checks_suffice,
    unbraced_length,
    wall_factor,
)
from rcpost.mapping.job import Job
from rcpost.mechanics.skew import along_bars
from rcpost.model.arrays import Bools, Floats, Ints, Texts, Values
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.sections import by_direction
from rcpost.structure.members.lines import Diagram, Neighbours
from rcpost.structure.members.stated import Holding, find_holding
from rcpost.structure.members.walls import find_panels


def effective_lengths(job: Job, holding: Holding, kind: Kind) -> Floats:
    """(entry, axis) l_0: as stated; else the clear length if braced, less in a wall that cross walls hold."""
    sway = unbraced_length(holding.length, holding.flexibility[..., 0], holding.flexibility[..., 1])
    found = np.where(holding.braced, holding.length, sway)
    if kind == Kind.SHELL and len(panels := find_panels(job)):
        _, own, theirs = np.intersect1d(holding.elements, panels.elements, assume_unique=True, return_indices=True)
        found[own] *= wall_factor(found[own], panels.width[theirs, None], panels.sides[theirs, None])
    return np.where(np.isnan(holding.effective), found, holding.effective)


class _Compressed:
    """What frames and walls share.

    Columns of elements.csv, at the ultimate limit state:
        effective_length, second_order_eccentricity: l_0 and e_2 of a column or wall, in mm.
    """

    what: str

    def __init__(self, context: Context, job: Job) -> None:
        self.context, self.rules = context, eurocode(context).slenderness
        self.holding = find_holding(job, context.kind)
        self.effective = effective_lengths(job, self.holding, context.kind)
        self.without_length = bool(np.isnan(self.effective).any())
        self.has_length = np.append(self.effective.max(axis=1) > 0, False)
        self.creep = context.layouts.stated(lambda spec: ASSUMED_CREEP if spec.creep is None else spec.creep)
        self.lasting = context.service_columns("quasi-permanent")
        given = context.shared(Strengths)
        self.materials = np.array([given.fck, given.fcd, given.fyd, given.es])

    def chosen(self, block: Block, compression: Floats) -> tuple[Ints, Ints]:
        """The points that have a length and are ever pressed, and their entries in `holding`."""
        rows = self.holding.rows(block.elements)
        known = self.has_length[rows] & (block.points is not None)
        points = np.flatnonzero(known & (compression > 0).any(axis=1))
        return points, rows[points]

    def fields(self, block: Block, points: Ints, deflection: Floats) -> Iterator[Outcome]:
        """For the map: the longer l_0 of the pressed `points`, and the largest e_2 that was added."""
        effective = np.fmax.reduce(self.effective[self.holding.rows(block.elements[points])], axis=1)
        yield Outcome("effective_length", effective, None, points, NOT_APPLICABLE)
        yield Outcome("second_order_eccentricity", deflection.max(axis=1), None, points, NOT_APPLICABLE)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if self.holding.assumed.any():
            wording = (
                "Second-order moments are added for slenderness in {}. Unless stated, the effective length is the "
                "clear height; more where a storey sways or a top is free, and less between cross walls. See "
                "effective_length in elements.csv."
            )
            yield from about_elements(wording, columns.get("second_order_eccentricity"), 0, ids)

    def not_run(self) -> Mapping[str, str]:
        if self.without_length:
            return {f"slenderness of {self.what}": "no length is known: give a mesh with its unit, or length"}
        return {}

    def topic(self, block: Block, title: str, points: Ints) -> Topic:
        """Its values broadcast to (one of `points`, combination)."""
        combinations = self.context.ultimate
        states = points[:, None] * len(combinations) + np.arange(len(combinations))
        return block.trace.topic(title, combinations, states)

    def imperfection(self, rows: Ints, axis: int, note: Topic) -> tuple[Floats, Bools, Floats]:
        """l_0, whether braced, and e_i, as (point, 1) arrays."""
        holding, effective = self.holding[rows], self.effective[rows, axis, None]
        braced, length = holding.braced[:, axis, None], holding.length[:, axis, None]
        e_i = self.rules.imperfection(np.where(np.isnan(length), effective, length), effective, braced)
        e_i = e_i * ~holding.imperfect[:, None]
        note("l", length, "mm", "", "clear length")
        note("braced", braced)
        if not braced.all():
            for end in range(2):
                meaning = "flexibility of its " + ("foot", "top")[end]
                note(f"k_{end + 1}", holding.flexibility[:, axis, end, None], "", "", meaning)
        meaning = "as stated; else l if braced (our choice), or by k_1 and k_2; times β between cross walls"
        note("l_0", effective, "mm", self.rules.length_clause, meaning)
        meaning = "l_0/400, times α_h if unbraced; 0 if the forces include it"
        note("e_i", e_i, "mm", self.rules.imperfection_clause, meaning)
        return effective, braced, e_i

    def effective_creep(self, at: Ints, first_order: Floats, lasting: Floats, note: Topic) -> Floats:
        """From the first-order moments in the ultimate and the quasi-permanent combinations."""
        share: Values = PERMANENT_SHARE
        if lasting.size:
            share = np.minimum(lasting.max(axis=1, keepdims=True) / np.maximum(first_order, 1e-9), 1)
        meaning = "φ M_0,qp/M_0,Ed; φ/1.35 without a quasi-permanent combination (our choice)"
        return note("φ_ef", self.creep[at, None] * share, "", "", meaning)


class Moments(NamedTuple):
    """For the pressed `points` of a block, as (axis, point, combination) arrays.

    Attributes:
        imperfection: N e_i.
        design, plain: M_Ed of the member with and without the imperfection, with its sign.
        reversed: What the imperfection and the deflection leave when they go against the moments.
        deflection, separate: (point, combination) the larger e_2 that is added; each axis may be checked alone.
    """

    points: Ints
    imperfection: Floats
    design: Floats
    plain: Floats
    reversed: Floats
    deflection: Floats
    separate: Bools


class Columns(_Compressed):
    what = "frames"

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        frames = context.layouts.frames
        outlines, areas = frames.outlines, frames.bar_areas
        bars = np.einsum("lb,lba->al", areas, frames.bars[..., 1::-1] ** 2) / np.maximum(frames.steel_area, 1e-9)
        # Without an axis of symmetry the section buckles about its weaker principal axis.
        inertia, skew = outlines.inertia[:, [1, 0], [1, 0]].T, outlines.inertia[:, 0, 1] != 0
        weaker = np.where(skew, np.linalg.eigvalsh(outlines.inertia)[:, 0], np.inf)
        gyration = np.sqrt(np.where(inertia <= inertia[::-1], np.minimum(inertia, weaker), inertia) / outlines.area)
        sizes = zip(outlines.depth.T, gyration, np.sqrt(bars), strict=True)
        self.struts = np.array([[outlines.area, frames.steel_area, *each, *self.materials] for each in sizes])

    def moments(self, block: Block, near: Neighbours, lasting: Neighbours | None) -> Moments | None:
        points, rows = self.chosen(block, -block.ultimate[..., 0])
        if not len(points):
            return None
        at, n = block.layout_of[points], np.maximum(-block.ultimate[points, :, 0], 0)
        found = [self._about(block, axis, points, rows, near, lasting) for axis in range(2)]
        imperfection, design, plain, backwards, second = np.stack(found, axis=1)
        sizes = self.struts[:, :, at, None]
        slenderness = self.effective[rows].T[..., None] / sizes[:, 3] + 0 * n
        separate = [
            separate_checks_suffice(slenderness, np.abs(pair) / sizes[:, 3])
            for pair in ((design[0], plain[1]), (plain[0], design[1]))
        ]
        return Moments(
            points,
            imperfection,
            design,
            plain,
            backwards,
            second.max(axis=0) / np.maximum(n, 1e-9),
            separate[0] & separate[1],
        )

    def _about(
        self, block: Block, axis: int, points: Ints, rows: Ints, near: Neighbours, lasting: Neighbours | None
    ) -> Floats:
        note, at = self.topic(block, f"Slenderness, bending about {'yz'[axis]}", points), block.layout_of[points]
        n, diagram = np.maximum(-block.ultimate[points, :, 0], 0), near.diagram(axis, points)
        effective, braced, e_i = self.imperfection(rows, axis, note)
        sign = np.where(diagram.larger < 0, -1.0, 1.0)
        larger, smaller, extra = sign * diagram.larger, sign * diagram.smaller, n * e_i
        ratio = smaller / np.maximum(larger, 1e-9)
        ratio += (1 - ratio) * np.minimum(diagram.bulge / np.maximum(larger, 1e-9), 1)
        constancy = np.clip(2 * ratio - 1, 0, 1) * np.minimum(diagram.peak / np.maximum(extra, 1e-9), 1) * braced
        r_m, first = np.where(braced & (diagram.peak > extra), ratio, 1.0), _first_order(diagram, extra, braced)
        note("M_02", diagram.larger / 1e6, "kNm", "", "the larger end moment")
        note("M_01", diagram.smaller / 1e6, "kNm")
        note("M_max", diagram.peak / 1e6, "kNm", "", "the largest along the member")
        note("r_m", r_m, "", "", "M_01/M_02; 1 if unbraced, or if side loads or the imperfection prevail")
        meaning = "with N e_i: 0.6 M_02 + 0.4 M_01 ≥ 0.4 M_02, more under side loads; M_max if unbraced"
        note("M_0e", first / 1e6, "kNm", "", meaning)
        quasi = np.zeros(0)
        if lasting is not None:
            quasi = _first_order(lasting.diagram(axis, points), np.maximum(-lasting.axial(points), 0) * e_i, braced)
        creep, c = self.effective_creep(at, first, quasi, note), self.rules.distribution(braced, constancy)
        e_2 = self.rules.deflection(Strut(*self.struts[axis][:, at, None]), n, effective, creep, r_m, c, note)
        second = n * e_2 * ~self.holding.second_order[rows, None]
        design, plain = (
            np.maximum.reduce(
                [diagram.peak + each, _first_order(diagram, each, braced) + second, np.abs(smaller) + each + second / 2]
            )
            for each in (extra, 0 * extra)
        )
        note("M_2", second / 1e6, "kNm", "", "|N_Ed| e_2; 0 if the forces include it")
        meaning = "the largest of M_max + N e_i, M_0e + M_2, and |M_01| + N e_i + M_2/2 (recalled for 2004)"
        note("M_Ed", design / 1e6, "kNm", "", meaning)
        backwards = np.maximum(extra + second - np.maximum(smaller, 0), 0)
        backwards = np.where(diagram.bulge > larger, design, backwards)
        return np.array([extra, sign * design, sign * plain, -sign * backwards, second])


def _first_order(diagram: Diagram, extra: Floats, braced: Bools) -> Floats:
    """M_0e with the imperfection's moment."""
    larger, smaller = np.abs(diagram.larger), np.where(diagram.larger < 0, -diagram.smaller, diagram.smaller)
    middle = np.minimum(equivalent_moment(larger + extra, smaller + extra) + diagram.bulge, diagram.peak + extra)
    return np.where(braced, middle, diagram.peak + extra)


class Walls(_Compressed):
    """A wall is a strip along its upright bars. What it adds to the moment follows the bow of the wall."""

    what = "walls"

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        if not len(self.holding):
            return
        shells, self.bow = context.layouts.shells, np.ones(len(self.holding))
        self.axis = np.where(context.layouts.upright[:, 0], 0, 1)
        areas, levels = (
            by_direction(each)[np.arange(len(self.axis)), self.axis] for each in (shells.areas, shells.levels)
        )
        steel, h = areas.sum(axis=(1, 2)), shells.thickness
        bars = np.sqrt((areas * levels**2).sum(axis=(1, 2)) / np.maximum(steel, 1e-9))
        self.struts = np.array([h, steel, h, h / np.sqrt(12), bars, *self.materials])
        if len(panels := find_panels(job)):
            _, own, theirs = np.intersect1d(self.holding.elements, panels.elements, True, return_indices=True)
            self.bow[own] = np.where(self.holding.braced[own, 0], np.maximum(panels.bow[theirs], 0.5), 1)

    def added(self, block: Block, forces: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """From forces along the bars: the points, the direction of their upright bars, the moment to add, and e_2."""
        if not len(self.holding):
            none = np.zeros((0, forces.shape[1]))
            return np.zeros(0, int), np.zeros(0, int), none, none
        points, rows = self.chosen(block, -forces[np.arange(len(block)), :, self.axis[block.layout_of]])
        at, axis = block.layout_of[points], self.axis[block.layout_of[points]]
        note = self.topic(block, "Slenderness of a wall", points)
        effective, braced, e_i = self.imperfection(rows, 0, note)
        quasi = along_bars(block.service[points][:, self.lasting], self.context.layouts.shells.skew[at])
        every = np.arange(len(points))
        n, m = np.maximum(-forces[points, :, axis], 0), np.abs(forces[points, :, 3 + axis])
        lasting = np.maximum(-quasi[every, :, axis], 0) * e_i + np.abs(quasi[every, :, 3 + axis])
        creep, c = self.effective_creep(at, m + n * e_i, lasting, note), self.rules.distribution(braced, 0.0)
        r_m = note("r_m", 1.0)
        e_2 = self.rules.deflection(Strut(*self.struts[:, at, None]), n, effective, creep, r_m, c, note)
        bow = note("k_z", self.bow[rows, None], "", "our choice", "sin(π z/l) ≥ 0.5, at the height z of the element")
        e_2 = e_2 * ~self.holding.second_order[rows, None]
        added = n * (e_i + bow * e_2)
        note("Δm", added / 1e3, "kNm/m", "", "|n| (e_i + k_z e_2), without what the forces include; added to |m|")
        return points, axis, added, e_2

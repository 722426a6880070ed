"""Bending with axial force. The utilisation is the inverse of the factor by which all the forces can grow."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import UNBOUNDED, Outcome
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.frame_demands import Demand, FrameDemands
from rcpost.checks.eurocode.ultimate.sections import Strengths, UltimateCheck, strip_shapes
from rcpost.checks.eurocode.ultimate.slenderness import Walls
from rcpost.mapping.job import Job
from rcpost.mechanics.service.newton import ROUND_OFF
from rcpost.mechanics.skew import along_bars
from rcpost.mechanics.ultimate.biaxial import Failure, biaxial_failure, largest_utilisations
from rcpost.mechanics.ultimate.diagrams import Diagrams
from rcpost.mechanics.ultimate.failure_planes import NO_LIMIT, Laws, Shapes
from rcpost.mechanics.ultimate.sandwich import DETAILS, Sandwiches
from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.status import Status


class Bending(UltimateCheck):
    """What the bending of shells and of frames share.

    Columns of elements.csv, at the ultimate limit state:
        util_bending: The inverse of the factor by which all the forces can grow together. It includes second-order
            moments, and the tension from shear and torsion.
    """

    names = ("bending",)
    order = 100

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.strengths = context.shared(Strengths)
        self.laws = self.strengths.laws()

    def topic(self, block: Block) -> Topic:
        note = block.trace.topic("Bending with axial force", self.context.ultimate)
        if note.recording:
            at, given = block.layout_of[:, None], self.strengths
            self.code.strengths.record(given.fck[at], given.fyk[at], Laws._make(self.laws.T[:, at]).eps_ud, note)
        return note

    def outcome(self, note: Topic, ratio: Floats) -> Outcome:
        ratio = note("util_bending", np.minimum(ratio, UNBOUNDED), "", self.code.strengths.bending_clause)
        status = np.isnan(ratio) * np.int8(Status.NO_CONVERGENCE)
        return Outcome("util_bending", ratio, self.context.ultimate, status=status)


class FrameBending(Bending):
    kinds = (Kind.FRAME,)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        sections, self.round = context.layouts.frames, context.layouts.round
        self.shapes = Shapes.of_frames(sections, self.laws)
        self.turned = Shapes.of_frames(sections, self.laws, half_pitch=True) if self.round.any() else self.shapes
        self.e0 = self.code.strengths.least_eccentricity(sections.outlines.depth)
        squashing = np.zeros((len(sections), 4, 6))
        squashing[..., 0] = -1
        squashing[:, :2, 4], squashing[:, 2:, 5] = self.e0[:, :1] * (1, -1), self.e0[:, 1:] * (1, -1)
        per_newton = self._failure(squashing, np.arange(len(sections))).utilisation
        self.squash_loads = 1 / per_newton.reshape(-1, 2, 2).max(axis=2)
        self.demands = FrameDemands(context, job)

    def _largest(self, block: Block, demands: Iterator[Demand]) -> Floats:
        """As the utilisation of `_worst`, without solving the states that cannot govern their point."""
        ratio = np.zeros(block.ultimate.shape[:2])
        for demand in demands:
            if not len(states := np.flatnonzero(demand.where)):
                continue
            point, known = states // block.ultimate.shape[1], ratio.max(axis=1)
            at, loads = block.layout_of[point], np.array([f[demand.where] for f in (demand.n, demand.my, demand.mz)])
            round_ = self.round[at]
            found = largest_utilisations(self.shapes, loads, at, point, known, UNBOUNDED)
            if round_.any():
                turned = largest_utilisations(
                    self.turned, loads[:, round_], at[round_], point[round_], known, UNBOUNDED
                )
                found[round_] = np.maximum(found[round_], turned)
            ratio.ravel()[states] = np.maximum(ratio.ravel()[states], found)
        return ratio

    def _worst(self, block: Block, demands: Iterator[Demand]) -> tuple[Floats, tuple[Texts, Floats]]:
        """Of each state: the largest utilisation, and for the sheet what its forces are, and those."""
        ratio, worst, titles = np.full(block.ultimate.shape[:2], -1.0), block.ultimate.copy(), [""]
        chosen = np.zeros(ratio.shape, int)
        for title, where, *loads in demands:
            point, column = np.nonzero(where)
            forces = np.zeros((len(point), 1, 6))
            forces[:, 0, [0, 4, 5]] = np.transpose([each[point, column] for each in loads])
            found = self._failure(forces, block.layout_of[point]).utilisation[:, 0]
            worse = (found > ratio[point, column]) | np.isnan(found)
            at = point[worse], column[worse]
            ratio[at], worst[at], chosen[at] = found[worse], forces[worse, 0], len(titles)
            titles.append(title)
        return ratio, (np.array(titles, object)[chosen], worst)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        return self.demands.columns.warnings(columns, ids)

    def not_run(self) -> Mapping[str, str]:
        reasons = self.demands.columns.not_run()
        names = ("the span moment between points", "the shift rule along beams")
        return {**reasons, **{name: reason for reason in reasons.values() for name in names}}

    def _failure(self, forces: Floats, layout_of: Ints) -> Failure:
        """A circle's bars may lie at any turn: the worse is taken of a bar and of a gap at the extreme fibre."""
        failure, circles = biaxial_failure(self.shapes, forces, layout_of), np.flatnonzero(self.round[layout_of])
        if len(circles):
            other = biaxial_failure(self.turned, forces[circles], layout_of[circles])
            worse = ~(other.utilisation <= failure.utilisation[circles])
            for ours, theirs in zip(failure, other, strict=True):
                ours[circles] = np.where(worse, theirs, ours[circles])
        return failure

    def run(self, block: Block) -> Iterator[Outcome]:
        demands, moments = self.demands(block)
        ratio, worst = (self._largest(block, demands), None) if block.largest_only else self._worst(block, demands)
        note, forces, at = self.topic(block), block.ultimate, block.layout_of[:, None]
        if note.recording and worst:
            note("governing", worst[0])
            _note_failure(note, worst[1], self._failure(worst[1], block.layout_of))
        if moments is not None:
            yield from self.demands.columns.fields(block, moments.points, moments.deflection)
        compression = -forces[..., 0]
        for axis, name in enumerate("yz"):
            e0 = note(
                f"e_0,{name}", self.e0[at, axis], "mm", self.code.strengths.eccentricity_clause, f"least M{name}/N"
            )
            resistance = self.squash_loads[at, axis]
            note(f"N_Rd,{name}", resistance / 1e3, "kN", "", f"at e_0,{name}; counts where |M{name}| < |N| e_0,{name}")
            applies = np.abs(forces[..., 4 + axis]) < compression * e0
            ratio = np.maximum(ratio, applies * compression / resistance)
        yield self.outcome(note, ratio)


def _note_failure(note: Topic, forces: Floats, failure: Failure) -> None:
    lines = (("N", 0, 1e3, "kN"), ("My", 4, 1e6, "kNm"), ("Mz", 5, 1e6, "kNm"))
    for name, index, scale, unit in lines:
        note(f"{name}_Ed", forces[..., index] / scale, unit)
    note("α", (np.degrees(failure.angle) + 180) % 180 - 90, "°", "", "from y to the neutral axis at failure")
    note("x", failure.depth, "mm", "", "its depth below the most compressed fibre")
    note("ε_c", 1e3 * failure.concrete_strain, "‰", "", "at that fibre")
    bar_strain = np.where(failure.bar_strain < 1e-3 * NO_LIMIT, failure.bar_strain, np.inf)
    note("ε_s", 1e3 * bar_strain, "‰", "", "at the farthest bar")
    factor = 1 / np.maximum(failure.utilisation, 1e-100)
    for name, index, scale, unit in lines:
        note(f"{name}_Rd", factor * forces[..., index] / scale, unit, "", "carried by that plane")
    note("E_d/R_d", failure.utilisation)


class ShellBending(Bending):
    """Strips along the bars are exact without n_xy and m_xy. With them, the better of two safe estimates counts."""

    kinds = (Kind.SHELL,)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        sections, given, laws = context.layouts.shells, self.strengths, Laws._make(self.laws.T)
        self.shapes = context.shared(strip_shapes)
        self.strips = Diagrams(self.shapes)
        depth, eta = self.code.strengths.block(given.fck)
        elastic = given.es * laws.eps_cu, given.es * np.minimum(laws.eps_pivot, laws.eps_cu)
        materials = np.column_stack([eta * given.fcd, np.minimum(given.nu / eta, 1), depth, given.fyd, *elastic])
        self.sandwiches = Sandwiches.of(sections, materials)
        self.sandwiches.compile_ahead()
        self.e0 = self.code.strengths.least_eccentricity(self.sandwiches.thickness)
        self.walls = Walls(context, job)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        return self.walls.warnings(columns, ids)

    def not_run(self) -> Mapping[str, str]:
        return self.walls.not_run()

    def _bowed(self, block: Block, forces: Floats) -> tuple[Floats, Floats, list[Outcome]]:
        """The forces with what walls add to their moments; a strip's utilisation if they bow the other way; fields."""
        (points, axis, added, deflection), backwards = self.walls.added(block, forces), np.zeros(forces.shape[:2])
        if not len(points):
            return forces, backwards, []
        forces, at = np.copy(forces), block.layout_of[points]
        n, m, h = forces[points, :, axis], forces[points, :, 3 + axis], self.sandwiches.thickness[at, None]
        forces[points, :, 3 + axis] = m + np.copysign(added, m)
        point, column = np.nonzero(added > np.abs(m))
        loads = (n * h)[point, column], ((m - np.copysign(added, m)) * h)[point, column]
        backwards[points[point], column] = self.strips.utilisation((2 * at + axis)[point], *loads)
        return forces, backwards, list(self.walls.fields(block, points, deflection))

    def _squash_loads(self, layout_of: Ints, axis: int) -> Floats:
        """(point,) the compression that a strip carries at e_0, to the worse side."""
        layouts, index = np.unique(layout_of, return_inverse=True)
        h, e0 = self.sandwiches.thickness[layouts, None], self.e0[layouts, None]
        return 1 / self.strips.utilisation(2 * layouts[:, None] + axis, -h, h * e0 * (1, -1)).max(axis=1)[index]

    def _shear_alone(self, layout_of: Ints) -> Floats:
        """(point, sign, 2) the n_xy and the m_xy that the sandwich carries alone. Only skew bars mind the sign."""
        layouts, index = np.unique(layout_of, return_inverse=True)
        h, signs = self.sandwiches.thickness[layouts], (1, -1) if self.sandwiches.skew[layouts].any() else (1,)
        alone = np.zeros((len(h), 2 * len(signs), 6))
        alone[:, ::2, 2], alone[:, 1::2, 5] = np.outer(h, signs), np.outer(h**2, signs)
        carried = np.abs(alone.sum(axis=2)) / self.sandwiches.utilisation(alone, layouts, np.zeros(alone.shape[:2]))
        return np.maximum(carried, 1e-9).reshape(len(h), -1, 2)[index]

    def run(self, block: Block) -> Iterator[Outcome]:
        at, skew = block.layout_of[:, None], self.sandwiches.skew[block.layout_of]
        forces, backwards, fields = self._bowed(block, along_bars(block.ultimate, skew))
        note, h, e0 = self.topic(block), self.sandwiches.thickness[at], self.e0[at]
        if skew.any():
            note(
                "α",
                np.degrees(np.arccos(skew))[:, None],
                "°",
                "Armer",
                "between the bars; forces below are in their axes",
            )
        if not self.sandwiches.areas[at].all():
            forces = _without_round_off(forces, h)
        note("e_0", e0, "mm", self.code.strengths.eccentricity_clause, "least m/n")
        strips, squashing, lesser = np.zeros((3, *forces.shape[:2]))
        for axis, name in enumerate("xy"):
            n, m, resistance = forces[..., axis], forces[..., 3 + axis], np.ones(at.shape)
            centric = np.abs(m) < -n * e0
            if (wanted := centric.any(axis=1) | note.recording).any():
                resistance[wanted, 0] = self._squash_loads(block.layout_of[wanted], axis)
            ratio = self.strips.utilisation(2 * at + axis, n * h, m * h)
            if note.recording:
                self._note_strip(note, block, forces, axis, ratio)
                note(f"n_{name},Rd,0", resistance, "kN/m", "", "at e_0; counts where |m| < |n| e_0")
            strips, lesser = np.maximum(strips, ratio), np.minimum(strips, ratio)
            squashing = np.maximum(squashing, centric * n / -resistance)
        alone = self._shear_alone(block.layout_of)
        n_rd, m_rd = alone[:, :1, 0], alone[:, :1, 1]
        if skew.any():
            n_rd, m_rd = (np.where(forces[..., 2 + 3 * i] < 0, alone[:, 1:, i], alone[:, :1, i]) for i in range(2))
        added = strips + np.abs(forces[..., 2]) / n_rd + np.abs(forces[..., 5]) / m_rd
        if skew.any():  # the compression zones of skew strips add up in part
            added += np.abs(skew)[:, None] * lesser
        details = np.full((*strips.shape, DETAILS), np.nan) if note.recording else None
        if block.largest_only:
            known = np.maximum(strips, squashing).max(axis=1)
            sandwich = self.sandwiches.largest(forces, block.layout_of, strips, added, known, UNBOUNDED)
        else:
            sandwich = self.sandwiches.utilisation(forces, block.layout_of, strips, details)
        if details is not None:
            note("n_xy", forces[..., 2], "kN/m")
            note("m_xy", forces[..., 5] / 1e3, "kNm/m")
            note("ν", self.strengths.nu[at], "", self.code.strengths.nu_clause, "for skew struts")
            _note_sandwich(note, details, self.sandwiches.areas[at] * self.strengths.fyd[at, None])
            note("u_sandwich", sandwich, "", self.code.strengths.sandwich_clause, "covers each σ_c/f_c and F_s/F_Rd")
            note("n_xy,Rd", n_rd, "kN/m", "", "of the sandwich, alone")
            note("m_xy,Rd", m_rd / 1e3, "kNm/m", "", "likewise")
            note(
                "u_sum", added, "", "", "max(u_x, u_y) + |n_xy|/n_xy,Rd + |m_xy|/m_xy,Rd; the lesser of the two counts"
            )
        if fields:
            squashing = np.maximum(squashing, backwards)
            note("u_bowed", backwards, "", "", "of the upright strip under |m| − Δm")
        yield self.outcome(note, np.maximum(np.fmin(sandwich, added), squashing))
        yield from fields

    def _note_strip(self, note: Topic, block: Block, forces: Floats, axis: int, ratio: Floats) -> None:
        name, at, factor = "xy"[axis], block.layout_of[:, None], 1 / np.maximum(ratio, 1e-100)
        n, m, h = forces[..., axis], forces[..., 3 + axis], self.sandwiches.thickness[at]
        strip = np.zeros((*n.shape, 6))
        strip[..., 0], strip[..., 4] = n * h, m * h
        failure = biaxial_failure(self.shapes, strip, 2 * block.layout_of + axis)
        note(f"n_{name}", n, "kN/m")
        note(f"m_{name}", m / 1e3, "kNm/m")
        note(f"x_{name}", failure.depth, "mm", "", f"depth of the neutral axis when a strip along {name} fails")
        note(f"ε_c,{name}", 1e3 * failure.concrete_strain, "‰", "", "at its compressed face")
        note(f"n_{name},Rd", factor * n, "kN/m", "", "what it then carries, at this ratio of m to n")
        note(f"m_{name},Rd", factor * m / 1e3, "kNm/m")
        note(f"u_{name}", ratio, "", "", "E_d/R_d")


def _without_round_off(forces: Floats, h: Floats) -> Floats:
    """Where bars are missing, the least force would otherwise find no resistance."""
    sizes = np.abs(forces[..., :6]) * np.where(np.arange(6) < 3, h[..., None], 1)
    return forces[..., :6] * (sizes >= ROUND_OFF * sizes.max(axis=2, keepdims=True))


def _note_sandwich(note: Topic, details: Floats, yield_forces: Floats) -> None:
    for index, face in enumerate(("bottom", "top")):
        note(f"t_{face}", details[..., index], "mm", "", "thickness of the concrete layer")
        note(f"σ_c,{face}", details[..., 6 + index] / details[..., index], "MPa", "", "its principal compression")
        note(f"f_c,{face}", details[..., 8 + index], "MPa", "", "its strength")
    for index, layer in enumerate(SHELL_LAYERS):
        note(f"F_s,{layer}", details[..., 2 + index], "kN/m", "", "force of the bars in the sandwich")
        note(f"F_Rd,{layer}", yield_forces[..., index], "kN/m", "", "A_s f_yd")


CHECKS = (FrameBending, ShellBending)

"""The deflections of a job's floors under each quasi-permanent combination."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from rcpost.checks.eurocode.deflection._loads import Loads, hinges_of, read_loads, upward
from rcpost.checks.eurocode.deflection._sections import Age, Ages, ages_of, beam_sections, plate_sections
from rcpost.codes.eurocode2 import Eurocode
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mechanics.plates.curvatures import BeamLaw, PlateLaw
from rcpost.mechanics.plates.fitting import Fit, Settled
from rcpost.mechanics.plates.floors import Elastic, Floors, Model, State
from rcpost.mechanics.plates.sections import Bending
from rcpost.model.arrays import Bools, Floats, Ints, distinct_rows
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost.project.keys.long_term import DeflectionKeys
from rcpost.structure.floors import Found
from rcpost.structure.floors.supports import along_runs, member_ends
from rcpost.structure.members import find_members
from rcpost.structure.ribs import find_ribs
from rcpost.structure.slabs import part_of

# A beam whose centroid lies further than this from its slab's, in mm, is offset in the model and acts as a tee.
_OFFSET = 20.0
# For x, y and xy at the most bent point, with sagging positive: the imported and the redistributed moment, the mean
# curvature and ζ; and, for the face in tension, M_cr, and the stiffness and curvature from shrinkage of both states.
WORKING = ("imported", "moment", "curvature", "zeta", "cracks", "stiffness_1", "stiffness_2", "shrinks_1", "shrinks_2")


class Displacements(NamedTuple):
    """Of one combination.

    Attributes:
        total, later: (node, 3) w and its slopes: in the end, and from the time of the partitions on.
        working: Of each plate, then of each piece of a beam: see `WORKING`.
        converged, complete, peak: (floor,) it has settled; it has all its forces; and the load that cracked it.
    """

    total: Floats
    later: Floats
    working: Floats
    converged: Bools
    complete: Bools
    peak: Floats


class _Members(NamedTuple):
    """The plates, or the pieces of beams: their layouts, and the sections of those at each of the `Ages`."""

    layouts: Layouts | None
    layout_of: Ints
    ages: Ages | None
    sections: list[Bending]


def _absent(directions: int) -> _Members:
    return _Members(None, np.zeros(0, int), None, [Bending(*np.zeros((7, 0, directions, 2)))] * 3)


class Analysis:
    """Attributes:
    combinations: The job's quasi-permanent ones.
    ends: (member, 2) the nodes at its ends.
    """

    def __init__(self, job: Job, found: Found) -> None:
        self.job, self.found, self.keys = job, found, cast(DeflectionKeys, job.project.keys.deflection)
        self.rules, nodes = cast(Eurocode, job.code).deflection, found.nodes
        kinds = np.array([each.kind for each in job.combinations])
        self.combinations, peaks = np.flatnonzero(kinds == "quasi-permanent"), np.flatnonzero(kinds == "characteristic")
        heaviest = (self.keys.cracked_by or self.rules.cracked_by) == "characteristic"
        if heaviest and not len(peaks):
            cause = "the cracking is taken from characteristic combinations, and there is none"
            raise InputError(f"{job.project.place}, [deflection]", cause, "Add one.")
        chosen = [*self.combinations, *(peaks if heaviest else ())]
        self.plates, (self.beams, levers, stiffness) = self._plates(), self._beams()
        self.loads = read_loads(job, found, levers, [job.combinations[index] for index in chosen])
        group, ends = member_ends(job, nodes)
        self.ends = np.zeros((len(find_members(job)), 2), int)
        self.ends[group] = ends

        x = (job.bar_x[nodes.cells] @ nodes.slabs.basis.T)[:, :2]
        x /= np.linalg.norm(x, axis=1, keepdims=True)
        y = x[:, ::-1] * (-1, 1) * np.sign(job.bar_z[nodes.cells] @ job.elements.up)[:, None]
        shells = self.plates.layouts
        plates = (shells.concrete.Ecm * shells.height**3 / 12)[self.plates.layout_of] if shells else np.zeros(0)
        unseen = np.unique(found.hold_nodes[np.isin(found.holds.kinds, ("unseen", "line", "stated", "foundation"))])
        self.model = Model(
            Floors(
                nodes.places, found.floor_of, nodes.plates, np.stack([x, y], axis=1), plates, nodes.beams,
                hinges_of(job, found, self.ends, self.loads), stiffness, found.held, found.spring_nodes,
                found.springs.ways, found.springs.stiffness, unseen, nodes.touched,
            )
        )  # fmt: skip
        self.floors = found.floor_of[nodes.plates[:, 0]], found.floor_of[nodes.beams[:, 0]]
        self.free = self._free_shares()

    def _plates(self) -> _Members:
        (part, entry_of), cells = part_of(self.job, Kind.SHELL), self.found.nodes.cells
        if part is None or not len(cells):
            return _absent(2)
        layout_of, slope = part.layout_of[entry_of[cells]], np.round(self.found.nodes.slabs.slopes[cells]).astype(int)
        first, index = distinct_rows([layout_of, slope])
        layouts = part.layouts.only(layout_of[first])
        ages = ages_of(self.job, self.keys, layouts)
        return _Members(
            layouts, index, ages, [_in_plan(plate_sections(layouts, age, self.keys), slope[first]) for age in ages]
        )

    def _beams(self) -> tuple[_Members, Floats, Floats]:
        """With each piece's lever to its slab, and its gross E I and G J."""
        job, frames = self.job, self.found.nodes.frames
        (part, entry_of), (levers, plate_inertia) = part_of(job, Kind.FRAME), np.zeros((2, len(job.elements)))
        if part is None or not len(frames):
            return _absent(1), np.zeros(0), np.zeros((0, 2))
        every, layout_of, ribs = [part.layouts], part.layout_of[entry_of[frames]], find_ribs(job)
        if ribs is not None:
            tees = ribs.tees[np.abs(ribs.tees.fit.lever) > _OFFSET]
            levers[tees.elements] = tees.fit.lever
            plate_inertia[tees.elements] = (tees.web + 2 * tees.flanges.outstand) * tees.flanges.thickness**3 / 12
            of_tee = np.zeros(len(job.elements), int)
            of_tee[ribs.frames.elements] = ribs.frames.layout_of
            layout_of = np.where(levers[frames] != 0, len(part.layouts) + of_tee[frames], layout_of)
            every.append(ribs.frames.layouts)
        ups, slope = upward(job, frames), np.round(self.found.nodes.slabs.slopes[frames]).astype(int)
        first, index = distinct_rows([layout_of, slope, np.round(np.degrees(np.arctan2(*ups.T))).astype(int) % 360])
        pieces, stiffness = [], []
        for layouts, offset in zip(every, (0, len(part.layouts)), strict=False):
            if len(own := first[(layout_of[first] >= offset) & (layout_of[first] < offset + len(layouts))]):
                layouts, up, flange = layouts.only(layout_of[own] - offset), ups[own], plate_inertia[frames[own]]
                ages, outlines = ages_of(job, self.keys, layouts), layouts.frames.outlines
                pieces.append(
                    (ages, [_in_plan(beam_sections(layouts, up, flange, age, self.keys), slope[own]) for age in ages])
                )
                inertia = np.einsum("li,lij,lj->l", up, outlines.inertia, up) - flange
                # Saint-Venant's estimate of the torsion constant.
                torsion = outlines.area**4 / (40 * np.trace(outlines.inertia, axis1=1, axis2=2))
                stiffness.append(layouts.concrete.Ecm[:, None] * np.column_stack([inertia, torsion / 2.4]))
        ages = Ages(*(Age(*np.concatenate(each, axis=1)) for each in zip(*(piece[0] for piece in pieces), strict=True)))
        sections = [
            Bending(*np.concatenate([list(vars(one).values()) for one in each], axis=1))
            for each in zip(*(piece[1] for piece in pieces), strict=True)
        ]
        return _Members(None, index, ages, sections), levers[frames], np.vstack(stiffness)[index]

    def _free_shares(self) -> tuple[Floats, Floats]:
        """Of the Gauss points of plates, and of beams. Concrete within a support does not crack."""
        nodes, members = self.found.nodes, find_members(self.job)
        levels = np.repeat(nodes.slabs.centres[nodes.cells, 2], 4)
        of_plates = self.found.free_share(self.model.points.reshape(-1, 2), self.model.areas.ravel(), levels)
        along, faces = along_runs(self.job, nodes), members.spans.faces[members.member_of[nodes.frames]]
        middles, size = along @ (np.array([[3, 1], [1, 3]]) / 4), np.abs(np.diff(along, axis=1)) / 2
        inside = np.minimum(middles - faces[:, :1], faces[:, 1:] - middles)
        return of_plates, np.clip(0.5 + inside / size, 0, 1).ravel()

    def _peak(self, index: int) -> tuple[Floats, Floats, Floats]:
        """(floor,) the heaviest load over the present one; and what the envelopes of moments have besides."""
        loads, count = Loads(*map(np.nan_to_num, self.loads)), self.found.floor_of.max() + 1
        others = slice(len(self.combinations), None)
        plates, beams = loads.plates[:, :2].swapaxes(1, 2), loads.beams[:, :, 1:3].reshape(len(loads.beams), -1, 1)
        floors = self.floors[0], np.repeat(self.floors[1], 2)
        weights = (
            self.model.areas.sum(axis=1),
            self.model.operator.weights[self.model.plate_rows : self.model.active_rows],
        )
        stiffness = self.model.floors.plate_stiffness, np.repeat(self.model.floors.beam_stiffness[:, 0], 2)
        work = np.zeros((len(plates), count))
        for moments, floor, weight, own in zip((plates, beams), floors, weights, stiffness, strict=True):
            work += [np.bincount(floor, each * weight / own, count) for each in (moments * moments[index]).sum(axis=2)]
        peak = np.clip(work[others].max(axis=0, initial=0) / np.maximum(work[index], 1e-30), 1, 20)

        def surplus(moments: Floats, floor: Ints) -> Floats:
            both = np.stack([moments, -moments], axis=-1)
            return np.maximum(
                both[others].max(axis=0, initial=0) - peak[floor, None, None] * np.maximum(both[index], 0), 0
            )

        return peak, np.repeat(surplus(plates, floors[0]), 4, axis=0), surplus(beams, floors[1])

    def _laws(
        self, index: int, age: int, share: float, peak: tuple[Floats, Floats, Floats]
    ) -> tuple[PlateLaw, BeamLaw, float]:
        tensions = self.loads.plate_tension[index], self.loads.beam_tension[index, :, None]
        laws = [
            (
                members.sections[age], np.repeat(members.layout_of, points),
                share * np.repeat(np.nan_to_num(tension), points, axis=0), np.repeat(peak[0][floors], points),
                surplus, free, self.rules.beta,
            )
            for members, points, tension, floors, surplus, free in zip(
                (self.plates, self.beams), (4, 2), tensions, self.floors, peak[1:], self.free, strict=True
            )
        ]  # fmt: skip
        ratios = [
            (x.ages.brief.modulus / x.ages[age].modulus)[x.layout_of] for x in (self.plates, self.beams) if x.ages
        ]
        return PlateLaw(*laws[0]), BeamLaw(*laws[1]), float(np.concatenate(ratios).mean())

    def _working(self, state: State, forces: Floats) -> Floats:
        found = []
        for members, values in zip((self.plates, self.beams), state.most_bent(forces), strict=True):
            own, count = members.sections[0][members.layout_of], values.shape[2]
            rows = np.full((len(own), 3, len(WORKING)), np.nan, np.float32)
            rows[:, :count, :4] = np.moveaxis(values, 0, 2)
            faces = np.stack(
                [own.cracking_moment, 1 / own.uncracked, 1 / own.cracked, own.shrinks, own.shrinks_cracked], 3
            )
            faces[:, :, 1, 3:] *= -1
            rows[:, : min(count, 2), 4:] = np.where(values[1, :, :2, None] < 0, faces[:, :, 1], faces[:, :, 0])
            found.append(rows)
        return np.vstack(found)

    def _settled(self, elastics: list[Elastic], final: bool) -> Iterator[tuple[State, Settled, Fit]]:
        """In the end, or when the partitions are built. Each combination starts from the one before."""
        fit, share = Fit(self.model.operator), 1.0 if final else self.keys.load_at_partitions
        like: Floats | float = 0.0
        for index, elastic in enumerate(elastics):
            peak = self._peak(index)
            cracked_by = peak if final else (np.ones_like(peak[0]), 0 * peak[1], 0 * peak[2])
            state = State(self.model, elastic, share, *self._laws(index, int(not final), share, cracked_by))
            settled = state.settle(fit, like)
            like = settled.forces - state.imported
            yield state, settled, fit

    def solve(self) -> Iterator[Displacements]:
        """For each of `combinations`."""
        nodes, elastics = (
            len(self.found.floor_of),
            self.model.elastic(map(self.loads.moments, range(len(self.combinations)))),
        )
        # The same springs in all, so that one factorisation serves them.
        springs = np.median([each.stiffness for each in elastics], axis=0)
        elastics = [each._replace(stiffness=springs) for each in elastics]
        early = [(each.displacements, each.converged) for _, each, _ in self._settled(elastics, False)]
        for index, (state, final, fit) in enumerate(self._settled(elastics, True)):
            (before, converged), peak = early[index], self._peak(index)
            later = (final.displacements - before)[: 3 * nodes].reshape(-1, 3)
            if self.rules.partitions_feel_peak:
                brief = State(self.model, elastics[index], 1.0, *self._laws(index, 2, 1.0, peak))
                at_once = fit(brief.strains(final.forces))[: 3 * nodes].reshape(-1, 3)
                later += (peak[0] - 1)[self.found.floor_of, None] * at_once
            lacking = np.append(
                self.floors[0][np.isnan(self.loads.plates[index, 0])],
                self.floors[1][np.isnan(self.loads.beams[index, :, 0])],
            )
            yield Displacements(
                final.displacements[: 3 * nodes].reshape(-1, 3), later, self._working(state, final.forces),
                final.converged & converged, ~np.isin(np.arange(len(peak[0])), lacking), peak[0],
            )  # fmt: skip


def _in_plan(sections: Bending, slopes: Ints) -> Bending:
    """What slopes is longer than its plan, and its curvature moves it down by that much more."""
    more = 1 / np.cos(np.radians(slopes))[:, None, None]
    names = "uncracked", "cracked", "shrinks", "shrinks_cracked"
    return replace(sections, **{name: more * getattr(sections, name) for name in names})

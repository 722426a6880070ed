"""Piers and lintels of shells, put through the checks of a frame. The outcomes go to their shells."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rcpost.checks import all_checks
from rcpost.checks.base import NOT_APPLICABLE, Check, Outcome
from rcpost.checks.context import Block, Context
from rcpost.checks.situations import in_situations, kinds_in, outcomes
from rcpost.checks.trace import Labels, Trace
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.elements import Elements
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import terms_of
from rcpost.mapping.part import Part
from rcpost.mechanics.combine import combine
from rcpost.model.arrays import Floats, Ints, sorted_positions
from rcpost.model.forces import COMPONENTS, ForceTable, kn_m_factors
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.source import Source
from rcpost.model.status import Status
from rcpost.structure.piers import find_piers
from rcpost.structure.piers.layouts import Bands

# The checks that depend on the forces in the wall's plane. The rules of detailing stay those of a wall.
_OF_A_SECTION = {"bending", "shear", "crack", "indirect", "tightness", "steel_stress", "concrete_stress", "crack_steel"}
_FIELDS = ("sigma_s", "sigma_c", "cracking_ratio", "crack_width")


class PierSections(Check):
    """Each shell answers for the cuts at both ends of its band."""

    kinds = (Kind.SHELL,)
    order = 125

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        # The other situations of the code are seen to within.
        piers, shells = find_piers(job) if context.code is job.code else None, job.part(Kind.SHELL)
        self.cells = np.zeros(0, int)
        if piers is None or shells is None:
            return
        order = np.argsort(piers.cells)
        self.cells, self.band_of, self.bands = piers.cells[order], piers.band_of[order], Bands.of(job, shells, piers)
        self.names_of_bands, self.places = (
            piers.names[piers.member],
            piers.starts[:, None] + piers.steps[:, None] * (0, 1),
        )
        self.cuts, self.cases, self.bare = piers.cuts, shells.table.cases, _without_model(job)
        every = np.arange(len(piers.member))
        own = context.layouts is shells.layouts
        self.frames = (
            _Frames(self.bare, self.bands.layouts(shells.layouts, every), self.cases, self.cuts) if own else None
        )

    def run(self, block: Block) -> Iterator[Outcome]:
        if not len(points := np.flatnonzero(sorted_positions(block.elements, self.cells) >= 0)):
            return
        elements, layout_of = block.elements[points], block.layout_of[points]
        firsts = _first_points(block, points)
        points, elements, layout_of = points[firsts], elements[firsts], layout_of[firsts]
        frames, bands = self.frames, self.band_of[np.searchsorted(self.cells, elements)]
        entries = bands
        if frames is None:  # bars on trial for one shell are taken to be those of the whole section
            pairs, entries = np.unique(np.column_stack([bands, layout_of]), axis=0, return_inverse=True)
            layouts = self.bands.layouts(self.context.layouts, pairs[:, 0], pairs[:, 1])
            frames = _Frames(self.bare, layouts, self.cases, self.cuts[pairs[:, 0]])
        for end in range(2):
            title = f"{self.names_of_bands[bands[0]].capitalize()}, cut at {self.places[bands[0], end]:.0f} mm"
            for outcome in frames.run(entries, end, _Titled(block.trace, title), block.largest_only):
                yield _at_points(outcome, points, len(block))


def _first_points(block: Block, points: Ints) -> Ints:
    """Of each element among `points`, which may follow itself with other bars."""
    new = np.diff(block.elements[points], prepend=-1) != 0
    return np.flatnonzero(new | (np.diff(block.points[points], prepend=-1) <= 0 if block.points is not None else True))


def _without_model(job: Job) -> Job:
    """With the code, the options and the combinations alone."""
    keys, nothing = job.project.keys, np.zeros(0, int)
    kept: dict[str, Any] = {name: getattr(keys, name) for name in ("format", "code", "options", "sections")}
    project = replace(job.project, written={}, keys=type(keys).model_construct(**kept), sections=(), zones=())
    elements, axes = Elements.of(Source("")), np.zeros((0, 3))
    status, names = np.zeros(0, np.int8), np.array([""])
    return Job(project, job.code, elements, job.combinations, [], status, names, nothing, axes, axes, [], [])


class _Frames:
    """A job without a mesh, in which each band is a frame with its own layout and two stations."""

    def __init__(self, bare: Job, layouts: Layouts, cases: tuple[str, ...], cuts: Floats) -> None:
        every, count = np.arange(len(cuts)), len(cuts)
        table = ForceTable.from_array(Kind.FRAME, every, cases, cuts)
        part = Part(table, layouts, every, every, every, np.tile([1.0, 0.0, 1.0], (count, 1)))
        job = replace(
            bare, elements=Elements.of(Source("", forces=[table])), parts=[part], section_of=0 * every,
            status=np.full(count, Status.PASS, np.int8), bar_x=np.zeros((count, 3)), bar_z=np.zeros((count, 3)),
        )  # fmt: skip
        self.cuts, self.turns = cuts, part.turns
        whole = self.context = Context(job.code, job.project.keys.options, job.combinations, Kind.FRAME, layouts)
        self.terms = [
            terms_of([job.combinations[at] for at in group], cases) for group in (whole.service, whole.ultimate)
        ]
        wanted = [
            check
            for check in all_checks()
            if Kind.FRAME in check.kinds and check.serves(job.code)
            and (_OF_A_SECTION & set(check.names) or set(_FIELDS) & set(check.state_fields))
        ]  # fmt: skip
        self.checks = [
            check(context, job)
            for context, check in in_situations(whole, wanted)
            if check.is_asked_for(context) and kinds_in(context) & set(check.needs(context))
        ]

    def run(self, entries: Ints, end: int, trace: Trace, largest_only: bool) -> Iterator[Outcome]:
        context = self.context
        cuts, turns = self.cuts[entries, end], self.turns[entries]
        service, ultimate = combine(cuts, self.terms[0], turns), combine(cuts, self.terms[1], turns, by_component=True)
        for combined, combinations in ((service, context.service), (ultimate, context.ultimate)):
            if len(combinations):
                note = trace.topic("section and forces", combinations)
                if note.recording:
                    _note_section(note, context.layouts, entries[:, None], combined.forces)
                if combined.status.any():
                    yield Outcome(
                        "sigma_s", np.full(combined.status.shape, NOT_APPLICABLE), combinations, status=combined.status
                    )
        block = Block(context, entries, entries, service.forces, ultimate.forces, trace, True, 2 * entries + end)
        block.largest_only = largest_only
        for check in self.checks:
            yield from (
                each for each in outcomes(check, block) if each.name.startswith("util_") or each.name in _FIELDS
            )


def _note_section(note: Topic, layouts: Layouts, at: Ints, forces: Floats) -> None:
    sections = layouts.frames
    note("b", sections.outlines.depth[at, 1], "mm", "", "the wall's thickness")
    note("h", sections.height[at], "mm", "", "between the two edges")
    note(
        "n",
        np.count_nonzero(sections.bar_areas, axis=1)[at],
        "",
        "choice",
        "bars, evenly from edge to edge of both faces",
    )
    note("A_s", sections.steel_area[at], "mm²", "", "the wall's bars along it")
    note("ρ_w", sections.link_ratios[at, 0], "", "choice", "its bars across it, taken as links")
    meanings = {0: "", 2: "", 4: "in the wall's plane: that of the band, less Vz times the way from its middle", 5: ""}
    for index, meaning in meanings.items():
        value = forces[..., index] / kn_m_factors(Kind.FRAME)[index]
        note(COMPONENTS[Kind.FRAME][index], value, "kNm" if index > 2 else "kN", "derived", meaning)


@dataclass(frozen=True)
class _Titled(Trace):
    """Tells the steps of a cut from those of the shell."""

    trace: Trace
    title: str

    def topic(
        self, title: str, combinations: Ints | None = None, states: Ints | None = None, labels: Labels | None = None
    ) -> Topic:
        return self.trace.topic(f"{self.title}: {title[:1].lower()}{title[1:]}", combinations, states, labels)


def _at_points(outcome: Outcome, points: Ints, count: int) -> Outcome:
    """As an outcome of a block of `count` points, of which it is about some."""
    width = 1 if outcome.combinations is None else len(outcome.combinations)
    point, column = np.divmod(np.arange(len(points) * width) if outcome.states is None else outcome.states, width)
    floor, status = np.full(count, NOT_APPLICABLE), None
    if outcome.states is not None:
        floor[points] = outcome.floor
    if outcome.status is not None:
        status = np.zeros((count, width), np.int8)
        status[points] = outcome.status
    values, states = np.ravel(outcome.values), points[point] * width + column
    return replace(outcome, values=values, states=states, floor=floor, status=status, companions={})


CHECKS = (PierSections,)

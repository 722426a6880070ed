"""The bars and links of each beam and column."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from rcpost.mapping.bars.anchoring import frame_bond
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import FRAME_SLOTS, Bars, Links, bar_area
from rcpost.project.notation import frame_text, links_text
from rcpost.sizing.catalogue import link_weight
from rcpost.sizing.placed import FrameGroup, Member
from rcpost.sizing.placing.cutting import HOOKS, ROUND, in_stock
from rcpost.sizing.quantities import rounded_up
from rcpost.structure.members import find_members


def members(job: Job, part: Part) -> Iterator[Member]:
    """`job` and its frames `part` are those of the sized project, as they are stated."""
    found, layouts = find_members(job), part.layouts
    along = np.sort(found.along[part.elements], axis=1)
    member_of, run_of = found.member_of[part.elements], found.run_of[part.elements]
    order = np.lexsort((along[:, 0], run_of))
    # Pieces are the stretches of a member with one layout; Python runs over those alone.
    changes = np.diff(np.column_stack([member_of, part.layout_of])[order], axis=0).any(axis=1)
    pieces = np.split(order, np.flatnonzero(changes) + 1)
    cages = [_Cage(job, part, number) for number in range(len(layouts))]
    for _, of_run in groupby(pieces, lambda piece: (run_of[piece[0]], cages[part.layout_of[piece[0]]].name)):
        run = list(of_run)
        own = [cages[part.layout_of[piece[0]]] for piece in run]
        ends = np.array([(along[piece[0], 0], along[piece[-1], 1]) for piece in run])
        numbers = [int(member_of[piece[0]]) for piece in run]
        groups = [*_lengthwise(own, ends, numbers), *_links(own, ends, numbers)]
        for number in dict.fromkeys(numbers):
            first = numbers.index(number)
            entries = np.concatenate(run[first : first + numbers.count(number)])
            cells, lengths = part.elements[entries], np.diff(along[entries])[:, 0]
            volume = float(lengths @ layouts.frames.outlines.area[part.layout_of[entries]] / 1e9)
            yield Member(
                str(found.names[number]), own[first].name, bool(found.columns[number]), cells,
                _ends(job, cells[[0, -1]], found.along), float(lengths.sum()), volume,
                tuple(group for at, group in groups if at == number),
            )  # fmt: skip


def _ends(job: Job, cells: Ints, along: Floats) -> Floats:
    mesh = job.elements.mesh_for("sizing")
    forwards = np.sign(np.diff(along[cells])) * job.bar_x[cells] * np.linalg.norm(mesh.spans(cells), axis=1)[:, None]
    return np.asarray((mesh.centres[cells] + forwards * [[-0.5], [0.5]]) * (mesh.unit or 1.0))


class _Cage:
    """The bars of one layout of frames."""

    def __init__(self, job: Job, part: Part, number: int) -> None:
        layouts, self.job = part.layouts, job
        self.section = layouts.project_sections[layouts.traits.section[number]]
        spec, bars = self.section.spec, layouts.bars[number]
        self.name, self.is_column = spec.name, bool(layouts.are("column")[number])
        self.slots = [bars.rows(slot) for slot in range(len(FRAME_SLOTS))]
        if spec.bars_at:
            diameters, counts = np.unique([each[2] for each in spec.bars_at], return_counts=True)
            self.slots[3] = tuple(Bars.of(count, d) for count, d in zip(counts, diameters, strict=True))
        diameter, spacing, legs = bars.links.tolist()
        self.links = Links(diameter, spacing, int(legs)) if diameter else None
        if self.links:
            self.link_length = link_weight(spec, self.links) * spacing / bar_area(diameter)
            self.hooks = HOOKS * diameter * (1 + (legs + spec.legs_y - 4) / 2)


def _stretches(keys: Sequence[object]) -> Iterator[tuple[int, int]]:
    """The first and the last index of each run of equal keys."""
    for _, indices in groupby(range(len(keys)), keys.__getitem__):
        first, *others = indices
        yield first, first + len(others)


def _lengthwise(cages: list[_Cage], ends: Floats, numbers: list[int]) -> Iterator[tuple[int, FrameGroup]]:
    """Where bars change, the heavier run on by a lap. At the ends of a run they are anchored."""
    for slot, place in enumerate(FRAME_SLOTS):
        areas = [sum(row.area for row in cage.slots[slot]) for cage in cages]
        through = place in ("top", "flange_bars") and not cages[0].is_column
        keys = [(cage.slots[slot], None if through else at) for cage, at in zip(cages, numbers, strict=True)]
        for first, last in _stretches(keys):
            cage, origin = cages[first], ends[numbers.index(numbers[first]), 0]
            start, end, stock = ends[first, 0], ends[last, 1], cage.job.project.keys.design.stock_length
            for layer, row in enumerate(cage.slots[slot], 1):
                for each in row.sets:
                    bond = frame_bond(cage.job.code, cage.section, slot, each.diameter, row.count, cage.is_column)
                    anchorage, lap = map(float, bond)
                    before = areas[first - 1] if first else 0
                    after = areas[last + 1] if last + 1 < len(cages) else 0
                    at_start = lap * (areas[first] > before) if before else anchorage
                    at_end = lap * (areas[last] >= after) if after else anchorage
                    pieces, length = in_stock(end - start + at_start + at_end, lap, stock)
                    length = rounded_up(length, ROUND)
                    count = round(each.count) * pieces * (2 if place in ("sides", "flange_bars") else 1)
                    yield numbers[first], FrameGroup(
                        each.diameter, count, length, 0, False, place, layer, start - origin, end - origin,
                        length - (end - start) / pieces, frame_text(Bars((each,))),
                    )  # fmt: skip


def _links(cages: list[_Cage], ends: Floats, numbers: list[int]) -> Iterator[tuple[int, FrameGroup]]:
    """A piece is one set of links, with all its legs."""
    for first, last in _stretches([(cage.links, at) for cage, at in zip(cages, numbers, strict=True)]):
        if links := (cage := cages[first]).links:
            start, end = ends[[first, last], [0, 1]] - ends[numbers.index(numbers[first]), 0]
            closer = cage.section.spec.end_link_spacing
            if cage.is_column and closer and closer < links.spacing:
                # Next to a floor, for as far as the column is wide: EN 1992-1-1:2004, 9.5.3(4).
                reach = min(float(cage.section.spec.concrete_outline().depth.max()), (end - start) / 2)
                near, middle = links._replace(spacing=closer), (start + reach, end - reach)
                stretches = [(near, start, middle[0]), (links, *middle), (near, middle[1], end)]
            else:
                stretches = [(links, start, end)]
            for each, start, end in stretches:
                if count := math.ceil((end - start) / each.spacing - 1e-6):
                    yield numbers[first], FrameGroup(
                        each.diameter, count, rounded_up(cage.link_length + cage.hooks, 10), each.spacing, False,
                        "links", 1, start, end, cage.hooks, links_text(each),
                    )  # fmt: skip

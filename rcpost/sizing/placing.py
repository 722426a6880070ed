"""Counting and cutting the bars of a sized project."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np

from rcpost.mapping.bars.anchoring import frame_bond, shell_bond
from rcpost.mapping.bars.layouts import Section
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import FRAME_SLOTS, SHELL_LAYERS, SHELL_WIDTH, Bars, Links, SlotBars, bar_area
from rcpost.project.keys.ultimate import ShearLinks
from rcpost.project.notation import frame_text, links_text
from rcpost.sizing.catalogue import LINKS
from rcpost.sizing.panels import Panel
from rcpost.sizing.placed import FrameGroup, Member, ShellGroup, Surface
from rcpost.sizing.quantities import link_steel
from rcpost.sizing.zone_tables import Zone
from rcpost.sizing.zoning import Floors
from rcpost.structure.members import find_members

# The two hooks of a link together, in diameters: EN 1992-1-1:2004, Figure 8.5, with their bends.
HOOKS = 20
# Bars that follow an outline, and those of frames, are rounded up to this, mm.
_ROUND = 50


def _rounded(length: float, step: float = _ROUND) -> float:
    return math.ceil(length / step - 1e-6) * step


def _in_stock(length: float, lap: float, stock: float) -> tuple[int, float]:
    """The equal pieces that make a bar when lapped, and their length."""
    pieces = max(math.ceil((length - lap) / max(stock - lap, stock / 4) - 1e-9), 1)
    return pieces, (length + (pieces - 1) * lap) / pieces


def surfaces(job: Job, part: Part, floors: Floors, names: Mapping[Zone, str]) -> Iterator[Surface]:
    """`job` and its shells `part` are those of the sized project, and `names` has the zones."""
    zones: dict[Panel | None, list[Zone]] = {}
    for zone in names:
        zones.setdefault(zone.panel, []).append(zone)
    for number, panels in zip(floors.required.sections.tolist(), floors.panels, strict=True):
        for count, panel in enumerate(panels, 1):
            sheet = _Sheet(job, part, part.layouts.project_sections[number], panel, floors.areas)
            extras = (group for zone in zones.get(panel, ()) for group in sheet.extras(zone, names[zone]))
            spec = sheet.section.spec
            yield Surface(
                f"{spec.name} {count}" if len(panels) > 1 else spec.name, spec.name, sheet.is_wall,
                part.elements[panel.entries], panel.corners, panel.origin, panel.axes, spec.angle_between,
                float(sheet.areas @ sheet.depths / 1e9), (*sheet.base(zones.get(panel, [])), *extras),
            )  # fmt: skip


class _Sheet:
    def __init__(self, job: Job, part: Part, section: Section, panel: Panel, areas: Floats) -> None:
        at, self.job, self.section, self.panel = part.layout_of[panel.entries], job, section, panel
        self.areas, self.depths, self.fans = areas[panel.entries], part.layouts.height[at], part.layouts.traits.fan[at]
        self.is_wall, self.keys = bool(part.layouts.are("wall")[at].mean() > 0.5), job.project.keys.design

    def _bond(self, slot: int, bars: Bars, in_base: bool) -> tuple[float, float]:
        spec = self.section.spec
        bare = self.section._replace(
            spec=spec.model_copy(update={"bottom": spec.bottom.__class__(), "top": spec.top.__class__()})
        )
        found = shell_bond(
            self.job.code, bare if in_base else self.section, slot, (bars,), self.depths.max(), self.is_wall
        )
        return float(found[0]), float(found[1])

    def base(self, zones: list[Zone]) -> Iterator[ShellGroup]:
        """Each bar is anchored beyond both edges, and lapped where it is longer than the stock."""
        import shapely

        # Unrolled elements leave gaps, which are closed.
        gap, cells = 0.1 * np.sqrt(np.median(self.panel.areas)), shapely.polygons(self.panel.corners)
        outline = shapely.buffer(
            shapely.union_all(shapely.buffer(cells, gap, join_style="mitre")), -gap, join_style="mitre"
        )
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]
        for slot, rows in enumerate(self.section.spec.slots):
            across = self.panel.turn(slot % 2)[1]
            width = sum(float(np.abs(np.diff(ring @ across)).sum()) for ring in rings) / 2
            area = float(self.areas @ (1 / self.fans if slot % 2 else np.ones(len(self.fans))))
            face, axis = SHELL_LAYERS[slot].split("_")
            for layer, bars, spacing in _sets(rows):
                (anchorage, lap), count = self._bond(slot, bars, True), max(round(width / spacing), 1)
                pieces, length = _in_stock(area / spacing / count + 2 * anchorage, lap, self.keys.stock_length)
                size = bars.largest, count * pieces, _rounded(length), spacing, True
                yield ShellGroup(*size, face, axis, layer, "", None, _rounded(lap))
        if links := self.section.spec.shear_links:
            replaced = [zone.entries for zone in zones if zone.slot == LINKS]
            own = ~np.isin(self.panel.entries, np.concatenate([np.zeros(0, int), *replaced]))
            yield self._legs(links, float(self.areas[own].sum()), "", None)

    def _legs(self, links: ShearLinks, area: float, name: str, outline: Floats | None) -> ShellGroup:
        cover, hooks = self.section.spec.cover, HOOKS * links.diameter
        length = _rounded(self.depths.max() - cover.at(0, max) - cover.at(1, max) + hooks, 10)
        count = math.ceil(area / links.spacing[0] / links.spacing[-1] - 1e-6)
        return ShellGroup(links.diameter, count, length, links.spacing[0], False, "links", "", 1, name, outline, hooks)

    def extras(self, zone: Zone, name: str) -> Iterator[ShellGroup]:
        assert zone.corners is not None
        (start, left), (end, right) = zone.corners
        outline = np.array([[start, left], [end, left], [end, right], [start, right]]) @ self.panel.turn(zone.slot % 2)
        own = np.isin(self.panel.entries, zone.entries)
        if zone.slot == LINKS:
            yield self._legs(zone.option.keys["shear_links"], float(self.areas[own].sum()), name, outline)
            return
        # Rings are as long as their radius makes them, and radial bars as far apart.
        polar = self.section.spec.polar is not None
        stretch = float(self.areas[own].sum() / self.panel.areas[own].sum())
        length, width = (end - start, (right - left) * stretch / self.fans[own].mean())
        if zone.slot % 2 == 0:
            length, width = (
                _rounded((end - start - 2 * zone.reach) * stretch + 2 * zone.reach, self.keys.length_step),
                right - left,
            )
        face, axis = SHELL_LAYERS[zone.slot].split("_")
        for layer, bars, spacing in _sets(zone.option.added):
            pieces, cut = _in_stock(length, self._bond(zone.slot, bars, False)[1], self.keys.stock_length)
            size = (
                bars.largest,
                pieces * math.ceil(width / spacing - 0.01),
                _rounded(cut, self.keys.length_step),
                spacing,
                polar,
            )
            yield ShellGroup(*size, face, axis, layer, name, outline, zone.reach)


def _sets(rows: SlotBars) -> Iterator[tuple[int, Bars, float]]:
    """Of a shell's slot: the layer, bars and spacing of each set."""
    for layer, row in enumerate(rows, 1):
        yield from ((layer, Bars((each,)), SHELL_WIDTH / each.count) for each in (row.sets if row else ()))


def members(job: Job, part: Part) -> Iterator[Member]:
    """`job` and its frames `part` are those of the sized project, as they are stated."""
    found, layouts = find_members(job), part.layouts
    along = np.sort(found.along[part.elements], axis=1)
    member_of, run_of = found.member_of[part.elements], found.run_of[part.elements]
    order = np.lexsort((along[:, 0], run_of))
    # Pieces are the stretches of a member with one layout; Python runs over those alone.
    starts = np.flatnonzero(
        np.diff(np.column_stack([member_of, part.layout_of])[order], axis=0, prepend=-1).any(axis=1)
    )
    pieces = np.split(order, starts[1:])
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
            covers, links = (
                np.array([spec.cover.at(face, max) for face in range(3)]),
                np.array([*self.links, spec.legs_y]),
            )
            self.link_length = float(link_steel(spec.concrete_outline(), covers, links)) * spacing / bar_area(diameter)
            self.hooks = HOOKS * diameter * (1 + (legs + spec.legs_y - 4) / 2)


def _stretches(keys: list[object]) -> Iterator[tuple[int, int]]:
    """The first and the last index of each run of equal keys."""
    for _, indices in groupby(range(len(keys)), keys.__getitem__):
        first, *others = indices
        yield first, first + len(others)


def _lengthwise(cages: list[_Cage], ends: Floats, numbers: list[int]) -> Iterator[tuple[int, FrameGroup]]:
    """Where bars change, the heavier run on by a lap. At the ends of a run they are anchored."""
    for slot, place in enumerate(FRAME_SLOTS):
        areas = [sum(row.area for row in cage.slots[slot]) for cage in cages]
        through = place in ("top", "flange_bars") and not cages[0].is_column
        for first, last in _stretches(
            [(cage.slots[slot], through or at) for cage, at in zip(cages, [n + 2 for n in numbers], strict=True)]
        ):
            cage, origin = cages[first], ends[numbers.index(numbers[first]), 0]
            start, end, stock = ends[first, 0], ends[last, 1], cage.job.project.keys.design.stock_length
            for layer, row in enumerate(cage.slots[slot], 1):
                for each in row.sets:
                    bond = frame_bond(cage.job.code, cage.section, slot, each.diameter, row.count, cage.is_column)
                    anchorage, lap = map(float, bond)
                    before = areas[first - 1] if first else 0
                    after = areas[last + 1] if last + 1 < len(cages) else 0
                    added = (lap * (areas[first] > before) if before else anchorage) + (
                        lap * (areas[last] >= after) if after else anchorage
                    )
                    pieces, length = _in_stock(end - start + added, lap, stock)
                    count = round(each.count) * pieces * (2 if place in ("sides", "flange_bars") else 1)
                    yield numbers[first], FrameGroup(
                        each.diameter, count, _rounded(length), 0, False, place, layer, start - origin, end - origin,
                        _rounded(length) - (end - start) / pieces, frame_text(Bars((each,))),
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
                        each.diameter, count, _rounded(cage.link_length + cage.hooks, 10), each.spacing, False,
                        "links", 1, start, end, cage.hooks, links_text(each),
                    )  # fmt: skip

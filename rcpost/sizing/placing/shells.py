"""The bars of each floor and wall."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.mapping.bars.anchoring import shell_bond
from rcpost.mapping.bars.layouts import Section
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_LAYERS, SHELL_WIDTH, Bars, SlotBars
from rcpost.project.keys.ultimate import ShearLinks
from rcpost.sizing.catalogue import LINKS, with_bars
from rcpost.sizing.placed import ShellGroup, Surface
from rcpost.sizing.placing.cutting import HOOKS, ROUND, in_stock
from rcpost.sizing.quantities import rounded_up
from rcpost.sizing.shells.panels import Panel
from rcpost.sizing.shells.zone_tables import Zone
from rcpost.sizing.shells.zoning import Floors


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
        """The anchorage and the lap. Extra bars lie between the section's own."""
        section = self.section._replace(spec=with_bars(self.section.spec, ())) if in_base else self.section
        anchorage, lap = shell_bond(self.job.code, section, slot, (bars,), self.depths.max(), self.is_wall)
        return float(anchorage), float(lap)

    def base(self, zones: list[Zone]) -> Iterator[ShellGroup]:
        """Each bar is anchored beyond both edges, and lapped where it is longer than the stock."""
        import shapely

        # Unrolled elements leave gaps, which are closed.
        gap, cells = 0.1 * np.sqrt(np.median(self.panel.areas)), shapely.polygons(self.panel.corners)
        outline = shapely.union_all(shapely.buffer(cells, gap, join_style="mitre"))
        outline = shapely.buffer(outline, -gap, join_style="mitre")
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]
        for slot, rows in enumerate(self.section.spec.slots):
            across = self.panel.turn(slot % 2)[1]
            width = sum(float(np.abs(np.diff(ring @ across)).sum()) for ring in rings) / 2
            area = float(self.areas @ (1 / self.fans if slot % 2 else np.ones(len(self.fans))))
            face, axis = SHELL_LAYERS[slot].split("_")
            for layer, bars, spacing in _sets(rows):
                (anchorage, lap), count = self._bond(slot, bars, True), max(round(width / spacing), 1)
                pieces, length = in_stock(area / spacing / count + 2 * anchorage, lap, self.keys.stock_length)
                size = bars.largest, count * pieces, rounded_up(length, ROUND), spacing, True
                yield ShellGroup(*size, face, axis, layer, "", None, rounded_up(lap, ROUND))
        if links := self.section.spec.shear_links:
            replaced = [zone.entries for zone in zones if zone.slot == LINKS]
            own = ~np.isin(self.panel.entries, np.concatenate([np.zeros(0, int), *replaced]))
            yield self._legs(links, float(self.areas[own].sum()), "", None)

    def _legs(self, links: ShearLinks, area: float, name: str, outline: Floats | None) -> ShellGroup:
        cover, hooks = self.section.spec.cover, HOOKS * links.diameter
        length = rounded_up(self.depths.max() - cover.at(0, max) - cover.at(1, max) + hooks, 10)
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
        if zone.slot % 2:
            length, width = end - start, (right - left) * stretch / self.fans[own].mean()
        else:
            length = rounded_up((end - start - 2 * zone.reach) * stretch + 2 * zone.reach, self.keys.length_step)
            width = right - left
        face, axis = SHELL_LAYERS[zone.slot].split("_")
        for layer, bars, spacing in _sets(zone.option.added):
            pieces, cut = in_stock(length, self._bond(zone.slot, bars, False)[1], self.keys.stock_length)
            count, cut = pieces * math.ceil(width / spacing - 0.01), rounded_up(cut, self.keys.length_step)
            yield ShellGroup(bars.largest, count, cut, spacing, polar, face, axis, layer, name, outline, zone.reach)


def _sets(rows: SlotBars) -> Iterator[tuple[int, Bars, float]]:
    """Of a shell's slot: the layer, bars and spacing of each set."""
    for layer, row in enumerate(rows, 1):
        yield from ((layer, Bars((each,)), SHELL_WIDTH / each.count) for each in (row.sets if row else ()))

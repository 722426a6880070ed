"""Zones of extra bars: where they lie, where their bars count, and their tables in a project file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.mapping.bars.anchoring import Anchoring
from rcpost.mapping.bars.layouts import Section
from rcpost.mapping.selection import select
from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.project.keys.bars import ShellZone
from rcpost.project.notation import shell_text
from rcpost.sizing.catalogue import LINKS, Option
from rcpost.sizing.rewriting import grid_text, id_selector
from rcpost.sizing.searching.judge import Judge
from rcpost.sizing.shells.panels import Panel
from rcpost.sizing.shells.rectangles import Box

# Zones are set out in steps of this from their panel's corner, mm.
_GRID = 50.0
# A rectangle or the elements to name, and those in which the bars then count.
_Way = tuple[dict[str, Any] | None, Ints | None, Ints]


@dataclass(frozen=True, eq=False)
class Zone:
    """Extra bars in one slot of one section.

    Attributes:
        pick: In the menu of the base with its extras, where 0 is the base alone.
        entries: In which its bars count.
        cells: The elements that it names, unless it is a `rectangle`.
        corners: (2, 2) the extent of its bars on its panel, along them and across; None without a mesh.
        reach: The length at each end that does not count.
    """

    menu: int
    slot: int
    pick: int
    option: Option
    entries: Ints
    cells: Ints | None = None
    rectangle: dict[str, Any] | None = None
    anchored: bool = False
    panel: Panel | None = None
    corners: Floats | None = None
    reach: float = 0.0


class Surveyor:
    """Turns rectangles on panels into zones, and asks the check's own rule where their bars count."""

    def __init__(self, judge: Judge, sections: Sequence[Section]) -> None:
        job, self.cells = judge.job, judge.part.elements
        self.section_of, self.entry_of = np.full((2, len(job.elements)), -1)
        self.section_of[self.cells], self.entry_of[self.cells] = judge.section_of, np.arange(len(self.cells))
        self.anchoring = Anchoring(job.code, job.elements, sections, self.section_of, job.project.place)
        self.names, self.tops = np.array([*(each.spec.name for each in sections), ""]), job.bar_z
        self.step, self.least_width = job.project.keys.design.length_step, job.project.keys.design.least_width

    def zone(self, menu: int, slot: int, pick: int, option: Option, panel: Panel, box: Box, reach: float) -> Zone:
        """A rectangle where that holds for its own plane alone; else the elements that its bars cross."""
        corners, centres = box.corners.copy(), panel.extents[slot % 2, :, 1]
        sides, across = np.round(corners[:, 1] / _GRID + 1e-6) * _GRID, centres[box.members, 1]
        corners[:, 1] = sides + _GRID * np.array([-1, 1]) * (sides[0] >= across.min(), sides[1] <= across.max())
        if slot == LINKS:
            beyond = max(self.least_width - np.ptp(corners[:, 0]), 0) / 2 * np.array([-1, 1])
            corners[:, 0] = np.ceil((corners[:, 0] + beyond) * (-1, 1) / _GRID - 0.01) * (-1, 1) * _GRID
        inside = ((centres >= corners[0] - 0.2) & (centres <= corners[1] + 0.2)).all(axis=1)
        needy, covered = self.cells[panel.entries[box.members]], np.sort(self.cells[panel.entries[inside]])
        if slot != LINKS:
            corners[:, 0] = self._cut(corners[0, 0] - reach, corners[1, 0] + reach)

        def is_true(way: _Way) -> bool:
            """The bars count where they are needed, and nowhere that they do not lie."""
            rectangle, _, counted = way
            own = self.section_of[counted] == self.section_of[needy[0]]
            in_plane = rectangle is None or (np.abs(self.tops[counted] @ self.tops[needy[0]]) > 0.999).all()
            return bool(own.all() and in_plane and np.isin(needy, counted).all())

        way = next(filter(is_true, self._ways(slot, option, panel, corners, covered)), None)
        (rectangle, cells, counted), anchored = way or (None, covered, covered), way is not None and slot != LINKS
        if cells is not None and anchored:
            ends = panel.extents[slot % 2, np.isin(panel.entries, self.entry_of[cells]), ::2, 0]
            corners[:, 0] = self._cut(
                min(ends.min(), box.corners[0, 0] - reach), max(ends.max(), box.corners[1, 0] + reach)
            )
        return Zone(menu, slot, pick, option, self.entry_of[counted], cells, rectangle, anchored, panel, corners, reach)

    def _cut(self, start: float, end: float) -> Floats:
        """The ends of a round length about the same middle, with 1 mm to spare for rounded coordinates."""
        latest = np.floor((start - 1) / _GRID) * _GRID
        length = np.ceil((end + 1 - latest) / self.step) * self.step
        return np.array([0, length]) + latest - (latest + length - end - 1) / 2 // _GRID * _GRID

    def _ways(self, slot: int, option: Option, panel: Panel, corners: Floats, covered: Ints) -> Iterator[_Way]:
        anchoring, section = self.anchoring, self.section_of[covered[0]]
        if panel.origin is not None and panel.axes is not None:
            centre = panel.origin + corners.mean(axis=0) @ panel.turn(slot % 2) @ panel.axes
            size, digits = corners[1] - corners[0], 1 + int(np.ceil(np.log10(anchoring.unit)))
            skew = slot % 2 and panel.angle_between != 90
            rectangle = {
                "centre": (np.round(centre / anchoring.unit, digits) + 0.0).tolist(),
                "size": np.round((size[::-1] if slot % 2 and not skew else size) / anchoring.unit, digits).tolist(),
            } | ({"angle": anchoring.specs[section].bar_angle + panel.angle_between} if skew else {})
            yield rectangle, None, self._counted(slot, option, {"rectangle": rectangle}, section)
        if slot != LINKS:
            cells = np.union1d(covered, anchoring.reached(covered, slot, option.added)[1])
            yield None, cells, self._counted(slot, option, id_selector(anchoring.elements, cells), section)

    def _counted(self, slot: int, option: Option, selector: Any, section: int) -> Ints:
        zone, anchoring = ShellZone.model_validate({"elements": selector} | _bars(slot, option)), self.anchoring
        cells = select(zone.elements, anchoring.elements, Kind.SHELL, anchoring.place, anchoring.axes)
        cells = cells[self.names[self.section_of[cells]] == self.names[section]]
        return cells if slot == LINKS else anchoring.counted(zone, slot, cells, anchoring.place)


def _bars(slot: int, option: Option) -> dict[str, Any]:
    if slot == LINKS:
        return {"shear_links": grid_text(option.keys["shear_links"])}
    (face, axis), rows = SHELL_LAYERS[slot].split("_"), [*map(shell_text, option.added)]
    return {face: {axis: rows if len(rows) > 1 else rows[0]}}


def zone_tables(judge: Judge, sections: Ints, zones: Sequence[Zone]) -> list[tuple[dict[str, Any], list[Zone]]]:
    """One table for the zones that add the same bars to the same slot of a section. Heavier bars come later."""
    alike: dict[tuple[int, int, int, bool], list[Zone]] = {}
    for zone in zones:
        alike.setdefault((zone.menu, zone.slot, zone.pick, zone.anchored), []).append(zone)
    numbers, tables = dict[str, int](), []
    for (menu, slot, _, anchored), own in sorted(alike.items()):
        section = judge.job.project.sections[sections[menu]].name
        name = f"{section}, {(*SHELL_LAYERS, 'shear_links')[slot].replace('_', ' ')}"
        numbers[name] = numbers.get(name, 0) + 1
        table = {"name": f"{name} {numbers[name]}", "section": section} | _bars(slot, own[0].option)
        table |= {"anchored": True} if anchored else {}
        table |= {"replaces": "zones"} if slot != LINKS and numbers[name] > 1 and own[0].panel else {}
        elements: list[Any] = [{"rectangle": zone.rectangle} for zone in own if zone.rectangle]
        if named := [zone.cells for zone in own if zone.cells is not None]:
            elements.append(id_selector(judge.job.elements, np.unique(np.concatenate(named))))
        tables.append((table | {"elements": elements[0] if named and len(elements) == 1 else elements}, own))
    return tables

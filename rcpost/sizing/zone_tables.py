"""Zones as the tables of a project file."""

from typing import Any

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.job import Job
from rcpost.mapping.selection import select
from rcpost.model.arrays import Ints
from rcpost.model.bars import Bars
from rcpost.model.mesh import Kind
from rcpost.project.keys.selectors import Selector
from rcpost.project.notation import shell_text
from rcpost.sizing.catalogue import Menu
from rcpost.sizing.rewriting import grid_text
from rcpost.sizing.zoning import SIDES, Zone, Zoning


def zone_tables(zoning: Zoning) -> list[dict[str, Any]]:
    """One table for all the zones of a section that add the same bars to the same side."""
    judge, alike = zoning.problem.judge, dict[tuple[int, str, tuple[int, ...]], list[Zone]]()
    for zone in zoning.zones:
        alike.setdefault((zone.menu, zone.side, tuple(zone.picks.tolist())), []).append(zone)
    tables: list[dict[str, Any]] = []
    for (menu, side, picks), zones in sorted(alike.items()):
        name = judge.job.project.sections[zoning.floors.required.sections[menu]].name
        number = 1 + sum(table["section"] == name and side in table for table in tables)
        table = {"name": f"{name}, {side.replace('_', ' ')} {number}", "section": name}
        table[side] = _added(zoning.problem.menus.menus[menu][SIDES[side]], picks)
        if zones[0].box is None:
            cells = judge.part.elements[np.concatenate([zone.entries for zone in zones])]
            elements = _by_id(judge.job.elements, cells)
        else:
            elements = [_by_box(judge.job, name, zone, judge.part.elements) for zone in zones]
        tables.append(table | {"elements": elements})
    return tables


def _added(slots: Menu, picks: tuple[int, ...]) -> Any:
    values = [next(iter(options[pick].keys.values())) for options, pick in zip(slots, picks, strict=True)]
    if len(values) == 1:
        return grid_text(values[0])
    return {
        axis: shell_text(Bars(rows[0].sets[-1:])) for axis, rows, pick in zip("xy", values, picks, strict=True) if pick
    }


def _by_box(job: Job, name: str, zone: Zone, cells: Ints) -> dict[str, Any]:
    selector: dict[str, Any] = {"box": np.array(zone.box).tolist()}
    if sum(spec.name == name for spec in job.project.sections) > 1:
        inside = np.intersect1d(select((Selector(**selector),), job.elements, Kind.SHELL, job.project.place), cells)
        namesakes = np.setdiff1d(inside[job.section_names[job.section_of[inside]] == name], cells[zone.entries])
        if len(namesakes):
            selector["without"] = _by_id(job.elements, namesakes)
    return selector


def _by_id(elements: Elements, cells: Ints) -> Any:
    """Ranges such as "1-4, 9" if all the ids of shells are plain numbers; else a list."""
    shells = elements.kinds == Kind.SHELL
    if (elements.numbers[shells].astype(str) != elements.ids[shells]).any() or (elements.numbers[shells] < 0).any():
        return {"ids": elements.ids[np.sort(cells)].tolist()}
    numbers = np.sort(elements.numbers[cells])
    breaks = np.flatnonzero(np.diff(numbers) > 1)
    first, last = numbers[np.append(0, breaks + 1)].astype(str), numbers[np.append(breaks, -1)].astype(str)
    return ", ".join(np.where(first == last, first, first + "-" + last).tolist())

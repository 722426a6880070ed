"""Giving every element its section, and the bars of its schedules and zones."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rcpost.codes.base import Code
from rcpost.mapping.bars.anchoring import Anchoring
from rcpost.mapping.bars.axes import bar_directions, ring_radii
from rcpost.mapping.bars.layouts import MEMBERS, Layouts, Section, Traits, kind_of, stated_bars
from rcpost.mapping.bars.thickness import thicknesses
from rcpost.mapping.elements import Elements
from rcpost.mapping.selection import SQUARE, select
from rcpost.model.arrays import Bools, Floats, Ints, Texts, distinct_rows, padded
from rcpost.model.bars import FRAME_SLOTS, SHELL_LAYERS, Reinforcement, Stock
from rcpost.model.errors import InputError, nearest
from rcpost.model.mesh import Kind
from rcpost.project.keys.bars import FrameZone, Zone
from rcpost.project.keys.sections import foreign_keys

UNASSIGNED = -1
SLOTS = {Kind.SHELL: SHELL_LAYERS, Kind.FRAME: FRAME_SLOTS}
_SCHEDULED = -1


class Assignment:
    """Elements hold only numbers. Their bars are put together at the end, once for each distinct layout.

    Attributes:
        section_of: (element,) index into `sections`, or `UNASSIGNED`.
        scheduled: (element, slot + 1) the number in `stock` of a schedule's bars, and last the index into `links` of
            its links; -1 where the section's own hold.
    """

    def __init__(self, elements: Elements, sections: Sequence[Section], place: str) -> None:
        self.elements, self.sections, self.place = elements, sections, place
        self.section_of = np.full(len(elements), UNASSIGNED, np.int64)
        self.stock, self.links = Stock(), list[tuple[float, ...]]()
        self.scheduled = np.full((len(elements), len(FRAME_SLOTS) + 1), -1, np.int32)
        self._specs = [section.spec for section in sections]
        self._numbers: dict[str, list[int]] = {}
        for number, spec in enumerate(self._specs):
            where = f'{place}, section "{spec.name}"'
            chosen = select(spec.elements, elements, kind_of(spec), where, self._axes_under(number))
            self.section_of[chosen] = number
            self._numbers.setdefault(spec.name, []).append(number)
        # A tree of steps, whose roots are the sections: each adds one zone, or notes a schedule.
        self._zones: list[Zone] = []
        # For each of those, which of its slots count, and last its links.
        self._counting: list[Bools] = []
        self._anchoring: Anchoring | None = None
        self._step_of, self._step_count = self.section_of.copy(), len(sections)
        self._parents, self._causes = [np.full(len(sections), -1)], [np.zeros(len(sections), int)]

    def _axes_under(self, number: int | None) -> Any:
        """The directions of the bars that some elements have under one section, or under their own."""

        def axes(cells: Ints) -> tuple[Floats, Floats]:
            section_of = self.section_of[cells] if number is None else np.full(len(cells), number)
            return bar_directions(self.elements, cells, self._specs, section_of, self.place)

        return axes

    def _step(self, chosen: Ints, cause: int) -> None:
        parents, index = np.unique(self._step_of[chosen], return_inverse=True)
        self._step_of[chosen] = self._step_count + index
        self._parents.append(parents)
        self._causes.append(np.full(len(parents), cause))
        self._step_count += len(parents)

    def note_schedule(self, chosen: Ints) -> None:
        self._step(chosen, _SCHEDULED)

    def unsuited(self, chosen: Ints, key: str) -> tuple[int, Any] | None:
        """The first of some assigned elements whose shape has no such key, and its section's keys."""
        numbers, first = np.unique(self.section_of[chosen], return_index=True)
        found = ((at, self._specs[number]) for number, at in zip(numbers.tolist(), first.tolist(), strict=True))
        return next(((at, spec) for at, spec in found if key in foreign_keys(spec.shape)), None)

    def add_zone(self, zone: Zone, code: Code[Any]) -> list[str]:
        """Returns notices."""
        place, axes = f'{self.place}, zone "{zone.name}"', self._axes_under(None)
        if zone.anchored:
            self._anchoring = self._anchoring or Anchoring(code, self.elements, self.sections, self.section_of, place)
            axes = self._anchoring.axes
        chosen = select(zone.elements, self.elements, kind_of(zone), place, axes)
        chosen = chosen[self.section_of[chosen] != UNASSIGNED]
        if zone.section is not None:
            if unknown := [name for name in zone.section if name not in self._numbers]:
                raise InputError(place, f'there is no section "{unknown[0]}"', nearest(unknown[0], self._numbers))
            chosen = chosen[np.isin(self.section_of[chosen], [n for name in zone.section for n in self._numbers[name]])]
            if not len(chosen):
                raise InputError(place, "none of its elements has that section", "Check the selector.")
        for key in FRAME_SLOTS if isinstance(zone, FrameZone) else ():
            if getattr(zone, key) and (found := self.unsuited(chosen, key)):
                cause = f'its bars do not suit the {found[1].shape} "{found[1].name}", which has no {key}'
                remedy = "A circle takes bars, a polygon only links, and the other shapes bottom, top and sides."
                raise InputError(place, cause, remedy)
        stated, notices = np.array([*zone.stated, zone.link_values[0] > 0]), []
        if not zone.anchored or self._anchoring is None:
            self._add(zone, chosen, stated)
            return []
        for slot in np.flatnonzero(stated).tolist():
            counted = self._anchoring.counted(zone, slot, chosen, place) if (*zone.slots, ())[slot] else chosen
            self._add(zone, counted, np.arange(len(stated)) == slot)
            if not len(counted):
                bars = SLOTS[kind_of(zone)][slot].replace("_", " ")
                notices.append(f'Zone "{zone.name}" is too short to anchor its {bars} bars, so they count nowhere.')
        return notices

    def _add(self, zone: Zone, chosen: Ints, counting: Bools) -> None:
        self._step(chosen, len(self._zones))
        self._zones.append(zone)
        self._counting.append(counting)

    def layouts(self, cells: Ints, kind: Kind) -> tuple[Layouts, Ints]:
        """The distinct layouts of some assigned elements of one kind, and each element's index among them."""
        section_of, slots = self.section_of[cells], len(SLOTS[kind])
        member = self._members(cells, kind)
        thickness = np.zeros(len(cells))
        fan = np.ones(len(cells))
        if kind == Kind.SHELL:
            thickness = thicknesses(self.elements, cells, self._specs, section_of, self.place)
            fan = self._fans(cells)
        scheduled = self.scheduled[cells]
        varying = [np.unique(each, return_inverse=True)[1] for each in (thickness, fan) if np.ptp(each) > 0]
        first, layout_of = distinct_rows([self._step_of[cells], member + 1, *varying, *(scheduled.T + 1)])
        steps, additions = np.unique(self._step_of[cells[first]], return_inverse=True)
        causes = self._causes_of(steps)
        bars = self._own_bars(section_of[first], scheduled[first, :slots], scheduled[first, -1])
        bars = self._with_zones(bars, causes[additions])
        traits = Traits(section_of[first], member[first], thickness[first], fan[first], additions)
        layouts, misfits = Layouts.placed(self.sections, traits, bars, self._texts(causes))
        layouts.refuse(misfits, self.place, lambda layout: f", at element {self.elements.ids[cells[first[layout]]]}")
        return layouts, layout_of

    def _members(self, cells: Ints, kind: Kind) -> Ints:
        """Walls are told from slabs and columns from beams by their slope, where the section does not say."""
        stated = np.array([MEMBERS.index(spec.member) if spec.member else -1 for spec in self._specs])
        stated = stated[self.section_of[cells]]
        if self.elements.mesh is None:
            return stated
        upright = self.elements.slopes(self.place)[cells] > (90 - SQUARE if kind == Kind.SHELL else 45)
        return np.where(stated < 0, MEMBERS.index("slab" if kind == Kind.SHELL else "beam") + upright, stated)

    def _fans(self, cells: Ints) -> Floats:
        fan = np.ones(len(cells))
        for number, spec in enumerate(self._specs):
            if getattr(spec, "polar", None) and spec.polar.spacing_at:
                own = self.section_of[cells] == number
                radii = ring_radii(self.elements, cells[own], spec.polar, f'{self.place}, section "{spec.name}"')
                fan[own] = np.maximum(np.round(radii / spec.polar.spacing_at, 4), 1e-4)
        return fan

    def _own_bars(self, section_of: Ints, numbers: Ints, link_numbers: Ints) -> Reinforcement:
        """Those of the section, or of a schedule in their place."""
        used, index = np.unique(section_of, return_inverse=True)
        specs = [self._specs[number] for number in used.tolist()]
        own = np.array([[self.stock.number(rows) for rows in spec.slots] for spec in specs])[index]
        links = np.array([*self.links, *(spec.link_values for spec in specs)], float)
        return Reinforcement(
            self.stock.sets(np.where(numbers < 0, own, numbers)),
            links[np.where(link_numbers < 0, len(self.links) + index, link_numbers)],
        )

    def _causes_of(self, steps: Ints) -> Ints:
        """(step, turn) the zones and schedules that led to each, in their order, after a padding of -2."""
        parents, causes, turns = np.concatenate(self._parents), np.concatenate(self._causes), []
        while (inner := parents[steps] >= 0).any():
            turns.append(np.where(inner, causes[steps], -2))
            steps = np.where(inner, parents[steps], steps)
        return np.array(turns[::-1], int).reshape(-1, len(steps)).T

    def _with_zones(self, bars: Reinforcement, causes: Ints) -> Reinforcement:
        used = np.unique(causes[causes >= 0])
        if not len(used):
            return bars
        extra, own = stated_bars([self._zones[number] for number in used.tolist()]), bars.sets
        counting = np.array([self._counting[number] for number in used.tolist()])
        extra = Reinforcement(extra.sets * counting[:, :-1, None, None, None], extra.links * counting[:, -1:])
        replaces = np.array([self._zones[number].replaces or "" for number in used.tolist()])
        for zones in causes.T:
            if len(where := np.flatnonzero(zones >= 0)):
                index = np.searchsorted(used, zones[where])
                row, slot = np.nonzero(counting[index, :-1] & (replaces[index, None] != ""))
                if len(row):
                    kept = own[where[row], slot] * (replaces[index[row]] == "zones")[:, None, None, None]
                    bars = Reinforcement(bars.sets.copy(), bars.links)
                    bars.sets[where[row], slot] = padded(kept, (len(row), *bars.sets.shape[2:]))
                bars = bars.plus(where, extra[index])
        return bars.closed_up()

    def _texts(self, causes: Ints) -> Texts:
        labels = np.array([*(f'zone "{zone.name}", ' for zone in self._zones), "", "its scheduled bars, "])
        texts = np.full(len(causes), "")
        last = texts
        for turn in causes.T:
            texts, last = np.strings.add(texts, np.where(labels[turn] == last, "", labels[turn])), labels[turn]
        return np.strings.rstrip(texts, ", ")

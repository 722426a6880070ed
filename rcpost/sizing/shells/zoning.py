"""Zones of extra bars on given base meshes."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from rcpost.mapping.bars.anchoring import shell_reach
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.sizing.catalogue import LINKS, SLOTS, with_bars, with_extras
from rcpost.sizing.placed import KG_PER_METRE
from rcpost.sizing.quantities import extents
from rcpost.sizing.searching.problem import Menus, Problem, passes
from rcpost.sizing.searching.required import Required, screen
from rcpost.sizing.searching.search import at_least, search
from rcpost.sizing.shells.panels import Panel, find_panels
from rcpost.sizing.shells.rectangles import Box, Terms, cover
from rcpost.sizing.shells.zone_tables import Surveyor, Zone

# A zone must save 15 kg, here as mm² per metre times mm².
_PRICE = 15 / KG_PER_METRE * 1e6
# The extra bars of one section have so many diameters at most.
_DIAMETERS = 3


class Floors:
    """The shells of every section.

    Attributes:
        areas: (entry,) mm²; or 1 m² each where the sizes are not known.
        for_joints: (entry, slot) steel that a joint needs, and that no extras on the first base mesh came up to.
        members, panels: Per menu of `required`. There are no panels without a mesh and its unit.
    """

    def __init__(self, required: Required) -> None:
        judge = required.problem.judge
        job, mesh = judge.job, judge.job.elements.mesh
        self.required, self.keys, self.menu_of = required, job.project.keys.design, required.problem.menu_of
        self.members = [np.flatnonzero(self.menu_of == menu) for menu in range(len(required.sections))]
        self.areas, self.panels = np.full(len(judge.part), 1e6), [list[Panel]() for _ in self.members]
        if mesh is not None and mesh.unit:
            self.areas = extents(job, judge.part) * mesh.unit**2
            specs = [judge.part.layouts.project_sections[number].spec for number in required.sections]
            self.panels = [
                find_panels(job, spec, judge.part.elements[entries], entries)
                for spec, entries in zip(specs, self.members, strict=True)
            ]
        self.for_joints = np.zeros((len(judge.part), SLOTS))
        self._covers: dict[tuple[Panel, int, bytes], list[Box]] = {}

    @property
    def wanted(self) -> Floats:
        """(entry, slot) the steel that a base mesh and its extras must come up to."""
        return np.maximum(self.required.weights, self.for_joints)

    def boxes(self, panel: Panel, slot: int, steel: Floats, reach: Floats) -> list[Box]:
        """For the extra `steel` of each of its elements, in bars that pass it by `reach`."""
        key = panel, slot, steel.tobytes() + reach.tobytes()
        if key not in self._covers:
            terms = Terms(self.keys.zones, self.keys.least_width, _PRICE)
            self._covers[key] = cover(panel.extents[slot % 2], steel, 2 * reach, terms)
        return self._covers[key]

    def total(self, per_entry: Values) -> Floats:
        """(menu,) the sum of a figure times the area."""
        return np.bincount(self.menu_of, per_entry * self.areas, len(self.members)).astype(float)


class Zoning:
    """Arrays are (entry, slot) picks in the menu of the base with its extras.

    Attributes:
        bases: (menu, slot) picks in the catalogue.
        sections: The project's, with those bases.
        needs: What each element has been found to need. They only ever rise, so that mending ends.
        for_joints, for_stiffness: What the joints near it need, and the deflection there.
        given: What the zones give it.
        stuck: (entry,) it fails with what it is given, and more does not help.
    """

    def __init__(self, floors: Floors, bases: Ints, needs: Ints | None = None) -> None:
        each = floors.required.problem
        self.floors, self.bases, judge = floors, bases.copy(), each.judge
        menus = Menus.of(
            [
                tuple(with_extras(options, pick, floors.keys) for options, pick in zip(menu, picks, strict=True))
                for menu, picks in zip(each.menus.menus, bases.tolist(), strict=True)
            ]
        )
        screen(judge, menus, np.array([entries[0] for entries in floors.members]))
        menus.usable[:, :, 0] = True
        self.problem = Problem.of_each(judge, menus, each.menu_of, each.entries)
        self.sections = list(judge.part.layouts.project_sections)
        for menu, number in enumerate(floors.required.sections.tolist()):
            section = self.sections[number]
            self.sections[number] = section._replace(spec=with_bars(section.spec, menus.choice(menu, [0] * SLOTS)))
        self.needs = np.zeros((len(each), SLOTS), int) if needs is None else needs.copy()
        self.given, self.stuck = np.zeros_like(self.needs), np.zeros(len(each), bool)
        self._fitted, self._tried = np.zeros_like(self.needs), self.needs.copy()
        self._confirmed = np.full_like(self.needs, -1)
        self.for_joints, self.for_stiffness = np.zeros((2, *self.needs.shape), int)
        self._surveyor = Surveyor(judge, self.sections) if floors.panels[0] else None
        self._zones: dict[tuple[int, int, int], list[Zone]] = {}
        self._surveyed: dict[tuple[Panel, int, int, bytes], Zone] = {}
        self._reaches: dict[tuple[int, int, int], float] = {}

    @property
    def zones(self) -> list[Zone]:
        return [zone for place in sorted(self._zones) for zone in self._zones[place]]

    def find_needs(self, wanted: Bools) -> None:
        """For the `wanted` entries, the lightest extras that pass."""
        required = self.floors.required
        entries = np.flatnonzero(wanted & required.served)
        found = search(self.problem.only(entries), required.weights[entries])
        self.needs[entries] = self._tried[entries] = found.picks * found.passed[:, None]
        self.stuck[entries] = ~found.passed

    def _keep_few_diameters(self) -> None:
        """Leave each section those that fill its zones with least steel, and always its heaviest bars."""
        self.fit()
        menus, stuck = self.problem.menus, self.stuck.copy()
        every = menus.usable.copy()
        for menu, entries in enumerate(self.floors.members):
            weights, usable = menus.weights[menu, :LINKS], menus.usable[menu, :LINKS]
            diameters = np.zeros(weights.shape)
            for slot, options in enumerate(menus.menus[menu][:LINKS]):
                diameters[slot, 1 : len(options)] = [option.added_diameter for option in options[1:]]
            areas = [np.bincount(each, self.floors.areas[entries], weights.shape[1]) for each in self.given[entries].T]
            wanted = np.nan_to_num(weights, posinf=0)
            offered = np.unique(diameters[usable])[1:]
            choices = []
            for kept in combinations(offered, min(_DIAMETERS, len(offered))):
                among = usable & np.isin(diameters, (0, *kept))
                picks = at_least(weights[:, None], among[:, None], wanted)
                given = np.take_along_axis(weights, picks, axis=1)
                short = np.sum(areas[:LINKS] * (given < wanted))
                lacks_heaviest = offered.max(initial=0) not in kept
                choices.append(((short, lacks_heaviest, np.sum(areas[:LINKS] * given)), among, picks))
            _, usable[:], picks = min(choices, key=lambda choice: choice[0])
            for each in (self.needs, self.for_joints):
                each[entries, :LINKS] = picks[np.arange(LINKS), each[entries, :LINKS]]
        self.problem = replace(self.problem)  # anew, since it remembers what was usable
        self.settle()
        # A section in which an element cannot do with those gets them all back.
        if len(lost := np.flatnonzero(self.stuck & ~stuck)):
            menus.usable[self.floors.menu_of[lost]] = every[self.floors.menu_of[lost]]
            self.problem, self._tried[lost] = replace(self.problem), -1

    def reach(self, menu: int, slot: int, pick: int) -> float:
        """How far such bars run on beyond the elements that count them, mm."""
        if slot == LINKS or not pick:
            return 0.0
        if (menu, slot, pick) not in self._reaches:
            judge, entries = self.problem.judge, self.floors.members[menu]
            layouts, at = judge.part.layouts, np.unique(judge.part.layout_of[entries])
            section = self.sections[self.floors.required.sections[menu]]
            rows = self.problem.menus.menus[menu][slot][pick].added
            reach = shell_reach(judge.job.code, section, slot, rows, layouts.height[at], layouts.are("wall")[at])
            self._reaches[menu, slot, pick] = float(reach.max())
        return self._reaches[menu, slot, pick]

    def fit(self) -> None:
        """Lay the zones anew wherever the needs have changed."""
        needs = np.max([self.needs, self.for_joints, self.for_stiffness], axis=0)
        changed = needs != self._fitted
        for menu, entries in enumerate(self.floors.members):
            panels = self.floors.panels[menu] if self.floors.keys.zones else []
            for slot in np.flatnonzero(changed[entries].any(axis=0)).tolist():
                if not panels:
                    self._zones[menu, slot, 0] = self._by_need(menu, slot, needs[entries, slot])
                for number, panel in enumerate(panels):
                    if changed[panel.entries, slot].any():
                        self._zones[menu, slot, number] = self._on(panel, menu, slot, needs[panel.entries, slot])
        self._fitted, self.given[:] = needs, 0
        for zone in self.zones:
            self.given[zone.entries, zone.slot] = np.maximum(self.given[zone.entries, zone.slot], zone.pick)

    def _on(self, panel: Panel, menu: int, slot: int, needs: Ints) -> list[Zone]:
        assert self._surveyor is not None
        weights = self.problem.menus.weights[menu, slot]
        picks, index = np.unique(needs, return_inverse=True)
        zones = []
        reaches = np.array([self.reach(menu, slot, pick) for pick in picks.tolist()])
        for box in self.floors.boxes(panel, slot, weights[needs] - weights[0], reaches[index]):
            pick = int(needs[box.members].max())
            if (key := (panel, slot, pick, box.corners.tobytes() + box.members.tobytes())) not in self._surveyed:
                option, reach = self.problem.menus.menus[menu][slot][pick], self.reach(menu, slot, pick)
                self._surveyed[key] = self._surveyor.zone(menu, slot, pick, option, panel, box, reach)
            zones.append(self._surveyed[key])
        return zones

    def _by_need(self, menu: int, slot: int, needs: Ints) -> list[Zone]:
        """Without a mesh, elements of like need unite. With no zones wanted, all have the greatest."""
        entries = self.floors.members[menu]
        weights = self.problem.menus.weights[menu, slot]
        most = self.floors.keys.zones
        needs = needs.copy() if most else np.full_like(needs, needs.max())
        while len(picks := np.unique(needs[needs > 0])) > max(most, 1):
            lifted = (np.diff(weights[picks]) * np.bincount(needs)[picks[:-1]]).argmin()
            needs[needs == picks[lifted]] = picks[lifted + 1]
        options, cells = self.problem.menus.menus[menu][slot], self.problem.judge.part.elements[entries]
        return [Zone(menu, slot, p, options[p], entries[needs == p], cells[needs == p]) for p in picks.tolist()]

    def settle(self) -> None:
        """Fit the zones, check the elements whose bars that changes, and raise the needs of those that fail.

        More bars can make an element fail: thicker outer bars push the inner layer in, for one.
        """
        served = self.floors.required.served
        while True:
            self.fit()
            entries = np.flatnonzero(served & (self.given != self._tried).any(axis=1))
            self._tried[entries], self.stuck[entries] = self.given[entries], False
            if not self._mend(entries[~passes(self.problem.marks(entries, self.given[entries]))]):
                return

    def confirm(self, again: Ints | None = None) -> None:
        """Settle on a few diameters, until that holds in all the combinations. The entries `again` are checked anew."""
        if (self._confirmed < 0).all():
            self._keep_few_diameters()
        if again is not None:
            self._tried[again] = self._confirmed[again] = -1
        while True:
            self.settle()
            entries = np.flatnonzero(self.floors.required.served & (self.given != self._confirmed).any(axis=1))
            self._confirmed[entries] = self.given[entries]
            if not self._mend(self.problem.refuted(entries, self.given[entries])):
                return

    def _mend(self, entries: Ints) -> bool:
        """Whether any of these failing elements is helped by more bars."""
        given = self.given[entries]
        problem = replace(self.problem.only(entries), least=given)
        found = search(problem, problem.weights_of(given))
        self.stuck[entries] = ~found.passed
        raised = (found.picks > given) & found.passed[:, None]
        self.needs[entries] = np.where(raised, found.picks, self.needs[entries])
        self._tried[entries[found.passed]] = found.picks[found.passed]
        return bool(raised.any())

    def steel(self) -> Floats:
        """(menu,) steel times area, with the zones' anchorages and their price; infinite where an element is stuck."""
        weights = self.problem.menus.weights
        steel = self.floors.total(1) * weights[:, :, 0].sum(axis=1)
        for zone in self.zones:
            extra, corners = zone.option.weight - weights[zone.menu, zone.slot, 0], zone.corners
            area = self.floors.areas[zone.entries].sum() if corners is None else np.ptp(corners, axis=0).prod()
            steel[zone.menu] += area * extra + _PRICE * bool(zone.panel)
        return np.where(self.floors.total(self.stuck) > 0, np.inf, steel)

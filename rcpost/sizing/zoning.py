"""Zones of extra bars on given base meshes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.sizing.catalogue import LINKS, SLOTS, with_extras
from rcpost.sizing.panels import Panel, Raster, find_panels
from rcpost.sizing.problem import Menus, Problem, passes
from rcpost.sizing.quantities import extents, tonnes_per_steel
from rcpost.sizing.rectangles import Box, cover
from rcpost.sizing.required import Required, screen
from rcpost.sizing.search import search

# The slots that share their zones, by the key of a zone that adds to them.
SIDES = {"bottom": slice(0, 2), "top": slice(2, 4), "shear_links": slice(LINKS, None)}
# A zone must save this share of the base steel in its storey or wall, and this many tonnes.
_SHARE_SAVED, _TONNES_SAVED = 0.005, 0.015


@dataclass(frozen=True, eq=False)
class Zone:
    """Extra bars at one of `SIDES`.

    Attributes:
        box: (2, 3) in the mesh's unit; None without a mesh.
        picks: (direction,) in the menu of the base with its extras, where 0 is the base alone.
    """

    menu: int
    side: str
    entries: Ints
    box: Floats | None
    picks: Ints


class Floors:
    """The shells of every section, in storeys and walls.

    Attributes:
        panels: Per menu of `required`.
    """

    def __init__(self, required: Required) -> None:
        judge = required.problem.judge
        self.required, self.keys = required, judge.job.project.keys.design
        self.areas, self.menu_of = extents(judge.job, judge.part), required.problem.menu_of
        mesh, self._least_price = judge.job.elements.mesh, _TONNES_SAVED / tonnes_per_steel(judge.job, judge.part.kind)
        self.members = [np.flatnonzero(self.menu_of == menu) for menu in range(len(required.sections))]
        self.panels = [
            find_panels(mesh, judge.part.elements[entries], entries, self.areas[entries])
            if mesh is not None and self.keys.zones
            else [Panel(entries, Raster(np.zeros((len(entries), 3), int), self.areas[entries]))]
            for entries in self.members
        ]

    def boxes(self, panel: Panel, extra: Floats, base: float) -> list[Box]:
        """For (member, direction) `extra` steel on a mesh that weighs `base`. Without a mesh, like needs unite."""
        raster = panel.raster
        if panel.lines is None and self.keys.zones:
            ranks = [np.unique(each, return_inverse=True)[1] for each in (extra[:, 0], extra[:, -1], 0 * extra[:, 0])]
            raster = Raster(np.column_stack(ranks), raster.areas)
        return cover(raster, extra, max(self.keys.zones, 1), self.price(panel, base))

    def price(self, panel: Panel, base: float) -> float:
        """Of one zone, as steel times area."""
        return float(np.fmax(_SHARE_SAVED * base * panel.raster.areas.sum(), self._least_price))

    def total(self, per_entry: Values) -> Floats:
        """(menu,) the sum of a figure times the area."""
        return np.bincount(self.menu_of, per_entry * self.areas, len(self.members)).astype(float)


class Zoning:
    """Arrays are (entry, slot) picks in the menu of the base with its extras.

    Attributes:
        bases: (menu, slot) picks in the catalogue.
        needs: What each element has been found to need. They only ever rise, so that mending ends.
        for_joints: What the joints near it need.
        given: What the zones give it.
        stuck: (entry,) it fails with what it is given, and more does not help.
    """

    def __init__(self, floors: Floors, bases: Ints, needs: Ints | None = None) -> None:
        each = floors.required.problem
        self.floors, self.bases = floors, bases.copy()
        menus = Menus.of(
            [
                tuple(with_extras(options, pick, floors.keys) for options, pick in zip(menu, picks, strict=True))
                for menu, picks in zip(each.menus.menus, bases.tolist(), strict=True)
            ]
        )
        screen(each.judge, menus, np.array([entries[0] for entries in floors.members]))
        menus.usable[:, :, 0] = True
        self.problem = Problem.of_each(each.judge, menus, each.menu_of, each.entries)
        self.needs = np.zeros((len(each), SLOTS), int) if needs is None else needs.copy()
        self.given, self.stuck = np.zeros_like(self.needs), np.zeros(len(each), bool)
        self._fitted, self._tried = np.zeros_like(self.needs), self.needs.copy()
        self.for_joints = np.zeros_like(self.needs)
        self._zones: dict[tuple[Panel, str], list[Zone]] = {}

    @property
    def zones(self) -> list[Zone]:
        places = ((panel, side) for panels in self.floors.panels for side in SIDES for panel in panels)
        return [zone for place in places for zone in self._zones.get(place, ())]

    def find_needs(self, wanted: Bools) -> None:
        """For the `wanted` entries, the lightest extras that pass."""
        required = self.floors.required
        entries = np.flatnonzero(wanted & required.served)
        found = search(self.problem.only(entries), required.weights[entries])
        self.needs[entries] = self._tried[entries] = found.picks * found.passed[:, None]
        self.stuck[entries] = ~found.passed

    def fit(self) -> None:
        """Lay the zones anew wherever the needs have changed."""
        base, needs = self.problem.menus.weights[:, :, 0], np.maximum(self.needs, self.for_joints)
        extra = self.problem.weights_of(needs) - base[self.floors.menu_of]
        for menu, panel, side in self._places(needs != self._fitted):
            slots, zones = SIDES[side], []
            self.given[panel.entries, slots] = 0
            for box in self.floors.boxes(panel, extra[panel.entries, slots], base[menu].sum()):
                entries, corners = panel.entries[box.members], panel.corners(box.first, box.last)
                zones.append(Zone(menu, side, entries, corners, needs[entries, slots].max(axis=0)))
                self.given[entries, slots] = zones[-1].picks
            self._zones[panel, side] = zones
        self._fitted = needs

    def _places(self, changed: Bools) -> Iterator[tuple[int, Panel, str]]:
        for menu, panels in enumerate(self.floors.panels):
            for panel in panels:
                yield from ((menu, panel, side) for side in SIDES if changed[panel.entries, SIDES[side]].any())

    def settle(self, again: Ints | None = None) -> None:
        """Fit the zones, check the elements whose bars that changes, and raise the needs of those that fail.

        More bars can make an element fail: thicker outer bars push the inner layer in, for one. The entries
        `again` are checked even if their bars stay.
        """
        if again is not None:
            self._tried[again] = -1
        while True:
            self.fit()
            entries = np.flatnonzero(self.floors.required.served & (self.given != self._tried).any(axis=1))
            self._tried[entries], self.stuck[entries] = self.given[entries], False
            entries = entries[~passes(self.problem.marks(entries, self.given[entries]))]
            given = self.given[entries]
            problem = replace(self.problem.only(entries), least=given)
            found = search(problem, problem.weights_of(given))
            self.stuck[entries] = ~found.passed
            raised = (found.picks > given) & found.passed[:, None]
            if not raised.any():
                return
            self.needs[entries] = np.where(raised, found.picks, self.needs[entries])
            self._tried[entries[found.passed]] = found.picks[found.passed]

    def steel(self) -> Floats:
        """(menu,) steel times area, with the price of the zones; infinite where an element is stuck."""
        steel = self.floors.total(self.problem.weights_of(self.given).sum(axis=1))
        for (panel, _), zones in self._zones.items():
            for zone in zones:
                base = self.problem.menus.weights[zone.menu, :, 0].sum()
                steel[zone.menu] += self.floors.price(panel, base)
        return np.where(self.floors.total(self.stuck) > 0, np.inf, steel)

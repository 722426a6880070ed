"""Where the bars of a zone are anchored, and so count."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from rcpost.codes.base import Code
from rcpost.codes.bond import bond_lengths, has_good_bond
from rcpost.mapping.bars.axes import bar_directions
from rcpost.mapping.bars.layouts import Section, kind_of
from rcpost.mapping.bars.thickness import thicknesses
from rcpost.mapping.elements import Elements
from rcpost.mapping.indices import union
from rcpost.mapping.selection import SQUARE, select
from rcpost.mapping.selection.outlines import rectangle_axes
from rcpost.mapping.selection.regions import slack_of
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.model.axes import dot, turn, unit
from rcpost.model.bars import SHELL_WIDTH, SlotBars
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost.project.keys.bars import Zone
from rcpost.project.keys.selectors import Rectangle, Selector

# A bar runs on into a neighbour that folds by less than 50 degrees. At a sharper fold, as at an edge, it is bent.
_RUNS_ON = float(np.cos(np.radians(50)))


def shell_bond(
    code: Code[Any], section: Section, slot: int, rows: SlotBars, thickness: Values, is_wall: Values
) -> tuple[Floats, Floats]:
    """The anchorage and the lap in mm of the thickest of some bars, which are added to the section's own in `slot`."""
    spec, face = section.spec, slot // 2
    cover = spec.cover.at(face, min)
    diameter = max(d * bundle**0.5 for row in rows if row for _, d, bundle in row.sets)
    gap = SHELL_WIDTH / _fullest_row(spec.slots[slot], rows) - diameter
    good = is_wall | has_good_bond(code, thickness - cover if face else cover, thickness)
    good = spec.bond.at(face, max) == "good" if spec.bond else good
    c_d = np.clip(gap / 2, 1, cover)
    return bond_lengths(code, section.concrete, section.steel, diameter, c_d, good, spec.lapped_share)


def shell_reach(
    code: Code[Any], section: Section, slot: int, rows: SlotBars, thickness: Values, is_wall: Values
) -> Floats:
    """Their anchorage, and the shift of the tension force by d: EN 1992-1-1:2004, 9.3.1.1(4)."""
    shift = thickness - section.spec.cover.at(slot // 2, min)
    return np.asarray(shell_bond(code, section, slot, rows, thickness, is_wall)[0] + shift)


def _fullest_row(own: SlotBars, added: SlotBars) -> float:
    counts = np.zeros(max(len(own), len(added)))
    for rows in (own, added):
        counts[: len(rows)] += [row.count if row else 0 for row in rows]
    return float(counts.max())


def frame_bond(
    code: Code[Any], section: Section, slot: int, diameter: float, count: float, is_column: Values
) -> tuple[Floats, Floats]:
    """The anchorage and the lap in mm of bars in a row of `count` in one of `FRAME_SLOTS`."""
    spec, face = section.spec, min(slot, 2) if slot < 4 else 1
    cover, (height, width) = spec.cover.at(face, min), spec.concrete_outline().depth
    room = (width, width, height, 2 * width, width)[slot] - 2 * spec.cover.at(2, max)
    c_d = np.clip((room - count * diameter) / max(count - 1, 1) / 2, 1, cover)
    good = is_column | has_good_bond(code, cover if slot == 0 and not spec.roll else height - cover, height)
    good = spec.bond.at(face, max) == "good" if spec.bond else good
    return bond_lengths(code, section.concrete, section.steel, diameter, c_d, good, spec.lapped_share)


class Anchoring:
    """`section_of` is each element's index into `sections`, or negative. Lengths are in the mesh's unit."""

    def __init__(
        self, code: Code[Any], elements: Elements, sections: Sequence[Section], section_of: Ints, place: str
    ) -> None:
        self.code, self.elements, self.sections, self.section_of = code, elements, sections, section_of
        self.mesh = elements.mesh_for(place)
        self.place = place
        self.specs = [section.spec for section in sections]
        if self.mesh.unit is None:
            raise InputError(place, "anchorage needs the mesh's unit of length", "Give length_unit under [results].")
        self.unit, self.slack = self.mesh.unit, slack_of(elements, place)
        self._axes, self._known = np.zeros((2, len(elements), 3)), set[int]()

    def axes(self, cells: Ints) -> tuple[Floats, Floats]:
        """As `bar_directions`. They are worked out for whole sections, since a wall's top depends on all of it."""
        for number in set(np.unique(self.section_of[cells]).tolist()) - self._known:
            own = np.flatnonzero(self.section_of == number)
            self._axes[:, own] = bar_directions(self.elements, own, self.specs, self.section_of[own], self.place)
            self._known.add(number)
        return self._axes[0, cells], self._axes[1, cells]

    def counted(self, zone: Zone, slot: int, among: Ints, place: str) -> Ints:
        """Those of some assigned elements of the zone in which its bars of `slot` are anchored."""
        kind, found = kind_of(zone), []
        loose = tuple(selector for selector in zone.elements if not _is_rectangle(selector))
        for selector in zone.elements:
            if selector.rectangle and _is_rectangle(selector):
                cells = np.intersect1d(select((selector,), self.elements, kind, place, self.axes), among, True)
                found.append(cells[self._within(selector.rectangle, cells, slot, zone.slots[slot])])
        if loose:
            extent = select(loose, self.elements, kind, place, self.axes)
            cells = np.intersect1d(extent, among, True)
            own, other = self.reached(cells, slot, zone.slots[slot])
            found.append(np.delete(cells, own[~np.isin(other, extent)]))
        return union(found)

    def reach(self, cells: Ints, slot: int, rows: SlotBars) -> Floats:
        """How far the bars must run on beyond each element."""
        found, steep = np.zeros(len(cells)), self.elements.slopes(self.place)[cells] > 90 - SQUARE
        for number in np.unique(self.section_of[cells]).tolist():
            own, section = self.section_of[cells] == number, self.sections[number]
            upright = steep[own] & (section.spec.member not in ("slab", "beam"))
            if kind_of(section.spec) == Kind.FRAME:
                # The check of a frame shifts its moments itself.
                diameter, count = max(row.largest for row in rows if row), _fullest_row(section.spec.slots[slot], rows)
                found[own] = frame_bond(self.code, section, slot, diameter, count, upright)[0]
            else:
                depth = thicknesses(self.elements, cells[own], [section.spec], np.zeros(own.sum(), int), self.place)
                found[own] = shell_reach(self.code, section, slot, rows, depth, upright)
        return found / self.unit

    def _bars(self, cells: Ints, slot: int) -> tuple[Floats, Floats]:
        """Along the bars of `slot`, and out of the top face."""
        along, top = self.axes(cells)
        angles = np.array([*(getattr(spec, "angle_between", 0) for spec in self.specs), 0])[self.section_of[cells]]
        return turn(along, top, slot % 2 * angles), top

    def _corners(self, cells: Ints, origins: Ints) -> Floats:
        return self.mesh.points[self.mesh.corner_nodes(cells)] - self.mesh.centres[origins, None]

    def _within(self, keys: Rectangle, cells: Ints, slot: int, rows: SlotBars) -> Bools:
        """The bar through an element's centre stays in the rectangle for the reach beyond its farthest corners."""
        bars, reach = self._bars(cells, slot)[0], self.reach(cells, slot, rows)
        corners = dot(self._corners(cells, cells), bars[:, None])
        steps = np.stack([corners.min(axis=1) - reach, corners.max(axis=1) + reach])
        offsets, *sides = rectangle_axes(keys, cells, *self.axes(cells), self.elements, self.place)
        ends = np.abs([dot(offsets, side) + steps * dot(bars, side) for side in sides]).max(axis=1, initial=0)
        return np.asarray((np.array(keys.size) / 2 + self.slack >= ends.T).all(axis=1))

    def reached(self, cells: Ints, slot: int, rows: SlotBars) -> tuple[Ints, Ints]:
        """Pairs of an index into `cells` and an element that the bar through its centre meets within the reach."""
        from scipy.spatial import KDTree

        if not len(cells):
            return cells, cells
        mesh = self.mesh
        reach = self.reach(cells, slot, rows)
        kind = Kind(self.elements.kinds[cells[0]])
        every = self.elements.of_kind(kind)
        tree, size = self.elements.kept(
            ("neighbours", kind),
            lambda: (KDTree(mesh.centres[every]), np.linalg.norm(self._corners(every, every), axis=2).max()),
        )
        near = tree.query_ball_point(mesh.centres[cells], reach + 2 * size)
        own = np.repeat(np.arange(len(cells)), np.fromiter(map(len, near), int))
        other = every[np.fromiter(chain.from_iterable(near), int)]
        directions = self.elements.directions(self.place)
        fold = np.abs(dot(directions[cells[own]], directions[other]))
        own, other, fold = (each[fold > _RUNS_ON] for each in (own, other, np.minimum(fold, 1)))
        # Bars that curve are followed along the chord, which has the mean of the two elements' axes.
        alike = (self.section_of[other] == self.section_of[cells[own]])[:, None]
        bars, top = (
            unit(mine[own] + alike * np.sign(dot(mine[own], theirs))[:, None] * theirs)
            for mine, theirs in zip(self._bars(cells, slot), self._bars(other, slot), strict=True)
        )
        mine, theirs = self._corners(cells[own], cells[own]), self._corners(other, cells[own])
        ends = dot(mine, bars[:, None])
        along = dot(theirs, bars[:, None])
        across = dot(theirs, np.cross(top, bars)[:, None])
        gap = np.maximum(along.min(axis=1) - ends.max(axis=1), ends.min(axis=1) - along.max(axis=1))
        offsets = mesh.centres[other] - mesh.centres[cells[own]]
        astray = np.linalg.norm(offsets, axis=1) * np.sqrt(1 - fold**2) + 0.1 * reach[own]
        aside = astray if kind == Kind.FRAME else -self.slack
        on_line = (across.min(axis=1) <= aside) & (across.max(axis=1) >= np.minimum(-aside, -self.slack))
        met = on_line & (np.abs(dot(offsets, top)) <= astray) & (gap < reach[own] - self.slack)
        return own[met], other[met]


def _is_rectangle(selector: Selector) -> bool:
    """No other key cuts it short."""
    return selector.model_fields_set - {"orientation"} == {"rectangle"}

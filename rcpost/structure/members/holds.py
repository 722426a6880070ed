"""Which contacts hold a run, and what the forces tell of the supports that the mesh does not show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.structure.members.contacts import BEAM, COLUMN, FREE, SUPPORT, WALL, Contacts
from rcpost.structure.members.runs import Runs
from rcpost.structure.members.solids import GAP, Plates, Sticks
from rcpost.structure.members.spans import PITCH
from rcpost.structure.members.stations import Stations

# Shares of a run's largest shear: the least reaction, and the least at a place where nothing touches the run.
_REACTION, _UNSEEN_REACTION = 0.1, 0.4
# In mm: a reaction this near to a support that is seen belongs to it.
_SAME_SUPPORT = 1000.0
# A moment below this share of that at the other end is none; nor is one below N times this many mm.
_NO_MOMENT, _NO_ECCENTRICITY = 0.05, 0.1


@dataclass(frozen=True, eq=False)
class Frames:
    """The sticks of a job in their runs, with their forces."""

    sticks: Sticks
    runs: Runs
    upright: Bools
    stations: Stations
    up: Floats

    @cached_property
    def extents(self) -> Floats:
        """(stick, 2) along the run."""
        return np.sort(self.runs.along(np.arange(len(self.sticks)), self.sticks.length[:, None] * (0, 1)), axis=1)

    @cached_property
    def terminals(self) -> Ints:
        """(run, 2) its first and last stick."""
        order = np.lexsort((self.extents[:, 0], self.runs.run))
        firsts = np.flatnonzero(np.diff(self.runs.run[order], prepend=-1))
        return order[np.column_stack([firsts, np.append(firsts[1:], len(order)) - 1])]

    @cached_property
    def _line(self) -> tuple[Ints, Ints, Floats]:
        """The stations in order along the runs, with the stick of each and its place on the line of all runs."""
        counts = self.stations.counts[self.sticks.elements]
        station, stick = self.stations.of(self.sticks.elements), np.repeat(np.arange(len(counts)), counts)
        inside = 0.5 + (self.stations.shares[station] - 0.5) * (1 - 1e-4)
        places = self.runs.run[stick] * PITCH + self.runs.along(stick, inside * self.sticks.length[stick])
        order = np.argsort(places, kind="stable")
        return station[order], stick[order], places[order]

    @cached_property
    def _shears(self) -> Floats:
        """Along the line: the upward force on the cut that looks along the run, as a share of the run's largest."""
        station, stick, _ = self._line
        own, forces = self.sticks[stick], self.stations.gravity[station]
        shear = forces[:, 2] * (own.z @ self.up) + forces[:, 1] * (np.cross(own.z, own.x) @ self.up)
        largest = np.full(len(self.terminals), 1e-3)
        np.maximum.at(largest, self.runs.run[stick], np.abs(shear))
        return shear * self.runs.sense[stick] / largest[self.runs.run[stick]]

    def reactions(self, sticks: Ints, faces: Floats) -> Floats:
        """What pushes a beam up between two places, as a share of its largest shear."""
        run, (_, stick, places) = self.runs.run[sticks], self._line
        middle, extents = faces.mean(axis=1), self.extents[sticks]
        node = np.where(middle < extents.mean(axis=1), extents[:, 0], extents[:, 1])
        middle = np.where(np.abs(node - middle) <= np.ptp(faces, axis=1) / 2 + GAP, node, middle)
        sides = np.searchsorted(places, run * PITCH + middle)[:, None] - (1, 0)
        on_run = np.append(self.runs.run[stick], -1)[sides] == run[:, None]
        return (np.append(self._shears, 0.0)[sides] * on_run) @ np.array([1.0, -1.0])

    def holding(self, contacts: Contacts, plates: Plates) -> Contacts:
        """A beam is held by a column or wall beneath it, and by whatever pushes it up. A column is held by slabs and
        walls, and by frames that lead to something else."""
        run, up = self.runs.run, self.up
        frame = np.isin(contacts.holder, (BEAM, COLUMN))
        other = np.where(frame, contacts.other, 0)
        feet = np.full(len(self.terminals), np.inf)
        np.minimum.at(feet, run, np.minimum(self.sticks.start @ up, self.sticks.at(self.sticks.length) @ up))
        lowest = np.where(contacts.holder == COLUMN, feet[run[other]], np.inf)
        walls = contacts.holder == WALL
        lowest[walls] = (plates.corners[contacts.other[walls]] @ up).min(axis=1)
        own = self.sticks[contacts.stick]
        along = (contacts.middles.mean(axis=1) - self.runs.origin[contacts.stick]) * self.runs.sense[contacts.stick]
        beneath = lowest < own.at(along) @ up - own.halves[:, 0] / 2
        carries = beneath | (self.reactions(contacts.stick, contacts.faces) > _REACTION)
        first, last = np.full(len(feet), np.inf), np.full(len(feet), -np.inf)
        np.minimum.at(first, run[contacts.stick], contacts.faces[:, 1])
        np.maximum.at(last, run[contacts.stick], contacts.faces[:, 0])
        leads_on = (
            (last > first) | (self._bare_reactions() > _REACTION).all(axis=1) | self.upright[self.terminals[:, 0]]
        )
        return contacts[np.where(self.upright[contacts.stick], ~frame | leads_on[run[other]], carries)]

    @property
    def _ends(self) -> Floats:
        """(run, 2) along it."""
        return self.extents[self.terminals, [0, 1]]

    def at_ends(self, holds: Contacts) -> Bools:
        """(contact, 2) it lies at the start, or the end, of its run."""
        ends = self._ends[self.runs.run[holds.stick]]
        return (holds.faces[:, :1] <= ends + 50) & (holds.faces[:, 1:] >= ends - 50)

    def moments_at(self, runs: Ints, places: Floats) -> tuple[Floats, Floats, Bools]:
        """At the first and last station between (stretch, 2) places: the (2, stretch, case, 3) moments, as global
        vectors towards the compressed side; the (stretch, case) N at the last; and whether these are two stations."""
        station, stick, line = self._line
        bounds = np.searchsorted(line, runs[:, None] * PITCH + places) - (0, 1)
        moments = []
        for at in np.clip(bounds, 0, len(line) - 1).T:
            own, forces = self.sticks[stick[at]], np.nan_to_num(self.stations.values[station[at]])
            moments.append(forces[..., 4:5] * own.z[:, None] + forces[..., 5:6] * np.cross(own.z, own.x)[:, None])
        return np.array(moments), forces[..., 0], bounds[:, 1] > bounds[:, 0]

    def _bare_reactions(self) -> Floats:
        return self.reactions(self.terminals.ravel(), np.repeat(self._ends.reshape(-1, 1), 2, axis=1)).reshape(-1, 2)

    def unseen(self, holds: Contacts) -> Contacts:
        """Both ends of every run, as supports or as free; and places where a beam's shear turns as over a support."""
        run, upright = self.runs.run[holds.stick], self.upright[self.terminals[:, 0]]
        seen = np.zeros((len(upright), 2), bool)
        np.logical_or.at(seen, run, self.at_ends(holds))
        pushed = self._bare_reactions() > _REACTION
        pushed |= (~pushed.any(axis=1) & (np.bincount(run, minlength=len(upright)) == 0))[:, None]
        standing = np.column_stack([np.ones(len(upright), bool), ~self._free_tops(holds)])
        held = np.where(upright[:, None], standing, pushed) | seen
        (_, stick, places), shear = self._line, self._shears
        jumps = (shear[:-1] > 0) & (shear[1:] < 0) & (shear[:-1] - shear[1:] > _UNSEEN_REACTION)
        turns = np.flatnonzero(jumps & (np.diff(places) < 2) & ~self.upright[stick[1:]])
        known = np.sort(np.append(run * PITCH + holds.middles.mean(axis=1), np.inf))
        turns = turns[known[np.searchsorted(known, places[turns] - _SAME_SUPPORT)] > places[turns] + _SAME_SUPPORT]
        return Contacts.followed_by(
            Contacts.at_points(self.terminals.ravel(), np.where(held, SUPPORT, FREE).ravel(), self._ends.ravel()),
            Contacts.at_points(stick[turns], SUPPORT, places[turns] - self.runs.run[stick[turns]] * PITCH),
        )

    def _free_tops(self, holds: Contacts) -> Bools:
        """(run,) a bare top is free if some case bends the column as a flagpole. It is also free if the column rises
        from a floor and is bent, but never both ways as a support up there would. One that nothing bends is where a
        model of some storeys was cut off."""
        floor = np.full(len(self.terminals), -1.0)
        np.maximum.at(floor, self.runs.run[holds.stick], np.maximum(holds.middles[:, 1], 0))
        moments, axial, known = self.moments_at(np.arange(len(floor)), np.column_stack([floor, 0 * floor + PITCH / 2]))
        below, above = np.linalg.norm(moments, axis=-1)
        bent = below > _NO_ECCENTRICITY * np.abs(axial) + 1e-3 * below.max(axis=1, keepdims=True) + 1
        flagpole = (bent & (above < _NO_MOMENT * below)).any(axis=1)
        both_ways = (bent & ((moments[0] * moments[1]).sum(axis=-1) < -_NO_MOMENT * below**2)).any(axis=1)
        return np.asarray(known & (flagpole | ((floor >= 0) & bent.any(axis=1) & ~both_ways)))

"""Trying punching steel and slab bars on the joints that fail, with the check's own rules."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from rcpost.batch.verdicts import PASS_LIMIT
from rcpost.checks.eurocode.ultimate.punching.check import Punching
from rcpost.checks.eurocode.ultimate.punching.states import check_perimeters
from rcpost.codes.eurocode2.ultimate.punching import FIRST_RING, RADIAL_SPACING, Steel
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.notes import Topic
from rcpost.structure.slabs import components, least_of_each

_LEGS, _RINGS = np.array([4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 64]), np.arange(2, 16)
# In diameters: how close the legs of the first ring may stand. A stud's head is 3 wide.
_CLOSEST = 5


class Slab(NamedTuple):
    """The multiples of the ratio of its bars and of its depth, for each loaded area."""

    rho: Floats
    d: Floats


class Trials:
    """Joints that share a perimeter are a group, and get the same steel. Only the groups that fail are numbered.

    Attributes:
        group_of, group_of_area: Per joint, and per loaded area; -1 where all is well.
        face: (area,) 1 if its top bars govern.
        failing: (area,) as it stands.
    """

    def __init__(self, checks: Sequence[Punching]) -> None:
        """`checks` are those of one job, in each design situation."""
        self.sites = sites = checks[0].sites
        (joint, control), count = sites.served, len(sites.joints)
        checked = np.setdiff1d(control, control[~checks[0].checked[joint]])
        self._states = [_worst_states(check, checked) for check in checks]
        ratios = np.concatenate([check_perimeters(c.code, sites, *s, Topic()).utilisation for c, s in self._states])
        controls, loads = (np.concatenate(each) for each in zip(*(states for _, states in self._states), strict=True))
        area, self.face = sites.controls.area[controls], np.ones(len(sites.areas), int)
        worst = least_of_each(area, -ratios)
        self.face[area[worst]] = loads[worst, 0] >= 0
        self.failing = np.bincount(area, ratios > PASS_LIMIT, len(sites.areas)) > 0
        label = components(count, joint, sites.joint[control])
        failed = np.unique(label[sites.areas.joint[self.failing]])
        self.count, self.group_of = len(failed), np.where(np.isin(label, failed), np.searchsorted(failed, label), -1)
        self.group_of_area = self.group_of[sites.areas.joint]
        for number, (check, (at, loads)) in enumerate(self._states):
            own = self.group_of[sites.joint[at]] >= 0
            self._states[number] = check, (at[own], loads[own])
        self.d = sites.slab.d[np.arange(len(sites.areas)), self.face]

    def least(self, per_area: Floats) -> Floats:
        """(group,)"""
        found = np.full(self.count + 1, np.inf)
        np.minimum.at(found, self.group_of_area, per_area)
        return found[:-1]

    def with_ratio(self, ratio: float) -> Slab:
        """The areas that fail have at least this ratio of bars."""
        own = self.sites.slab.rho[np.arange(len(self.face)), self.face]
        return Slab(np.maximum(ratio * self.failing / np.maximum(own, 1e-6), 1), np.ones(len(own)))

    def passes(self, slab: Slab, steel: Steel | None = None) -> Bools:
        """(group,) with that steel of each group, or with what its joints have."""
        sites, failures = copy(self.sites), np.zeros(self.count)
        sites.slab = copy(sites.slab)
        sites.slab.rho, sites.slab.d = sites.slab.rho.copy(), sites.slab.d * slab.d[:, None]
        sites.slab.rho[np.arange(len(self.face)), self.face] *= slab.rho
        sites.slab.thickness = sites.slab.thickness + self.d * np.maximum(slab.d - 1, 0)
        if steel is not None:
            sites.steel = Steel._make(values[self.group_of] for values in steel)
            sites.legs = sites.legs_in_rings(self.d)
        for check, (control, loads) in self._states:
            ratios = check_perimeters(check.code, sites, control, loads, Topic()).utilisation
            failures += np.bincount(self.group_of[sites.joint[control]], ratios > PASS_LIMIT, self.count)
        return failures == 0

    def fewest_legs(self, slab: Slab, diameter: float, studs: bool) -> Steel:
        """The fewest rings, and then the fewest legs in them, with which each group passes; no legs if none do."""
        sites, ones = self.sites, np.ones(self.count)
        spacing = RADIAL_SPACING * self.least(sites.slab.d.min(axis=1) * slab.d) // 10 * 10
        room = np.full(len(self.d), np.inf)
        np.minimum.at(room, sites.controls.area, sites.outline.length(FIRST_RING * self.d[sites.controls.area]))
        most = self.least(room) / (_CLOSEST * diameter) // 2 * 2
        steel = Steel(diameter * ones, np.clip(most, 2, _LEGS[-1]), spacing, _RINGS[-1] * ones, studs * ones)
        if not (possible := self.passes(slab, steel)).any():
            return steel._replace(legs=0 * ones)
        rings = self._first(_RINGS, lambda rings: self.passes(slab, steel._replace(rings=rings)))
        legs = self._first(_LEGS, lambda legs: self.passes(slab, steel._replace(rings=rings, legs=legs)))
        return steel._replace(rings=rings, legs=np.minimum(legs, steel.legs) * possible)

    def _first(self, values: Ints, passes: Callable[[Floats], Bools]) -> Floats:
        """(group,) by bisection; the last if no other passes."""
        low, high = np.zeros(self.count, int), np.full(self.count, len(values) - 1)
        while (low < high).any():
            passed = passes(values[middle := (low + high) // 2].astype(float)) | (low == high)
            low, high = np.where(passed, low, middle + 1), np.where(passed, middle, high)
        return values[low].astype(float)


def _worst_states(check: Punching, controls: Ints) -> tuple[Punching, tuple[Ints, Floats]]:
    """For each perimeter and each sense of its force, the loads that use it most."""
    loads = check.loads_on(controls)
    control, loads = np.repeat(controls, loads.shape[1]), loads.reshape(-1, 6)
    figures = check_perimeters(check.code, check.sites, control, loads, Topic())
    sense = 2 * control + figures.face
    worst = np.union1d(*(least_of_each(sense, -np.nan_to_num(by)) for by in (figures.utilisation, figures.stress)))
    return check, (control[worst], loads[worst])

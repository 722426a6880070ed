"""Punching: for each joint that fails, the cheapest mix of punching steel and bars in the stretched face."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.checks.eurocode.ultimate.punching.check import Punching
from rcpost.checks.eurocode.ultimate.punching.slab import slab_values
from rcpost.checks.eurocode.ultimate.sections import chords_of
from rcpost.codes.eurocode2.ultimate.punching import FIRST_RING, Steel
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.bars import SHELL_WIDTH, bar_area
from rcpost.model.mesh import Kind
from rcpost.project.keys.design import DesignKeys
from rcpost.sizing.catalogue import LINKS
from rcpost.sizing.draft import Draft
from rcpost.sizing.placed import KG_PER_METRE, Group, Joint
from rcpost.sizing.placing.cutting import HOOKS
from rcpost.sizing.quantities import rounded_up
from rcpost.sizing.searching.search import at_least
from rcpost.sizing.shells.joint_trials import Slab, Trials
from rcpost.sizing.shells.zoning import Zoning
from rcpost.sizing.thickness import MULTIPLES, Sizes, largest_by_section

_MOST_ROUNDS = 12
# The ratios of bars that are tried round a joint, beyond those that it has.
_RATIOS = 0.003 * 1.2 ** np.arange(15)
# Heavy bars lie about so much deeper than light ones; and the depth that stands in for bars without room, mm.
_DEEPER, _NO_DEPTH = 12.0, 20.0
# What a kilogram of punching steel counts for, and one of bars with their anchorages; and the price of having any, kg.
_STEEL_COST, _BAR_COST, _STEEL_PRICE = 3.0, 1.5, 10.0
# A slab is made thicker until it passes with the first ratio of bars. No base mesh is changed for more than the second.
_USUAL_RATIO, _MOST_RATIO = 0.012, 0.025


class _Choice(NamedTuple):
    """Per group: the ratio of its bars, 0 for those that it has; and new punching steel, if that has legs."""

    cost: Floats
    ratio: Floats
    steel: Steel


def mend_joints(draft: Draft, zoning: Zoning) -> None:
    """And confirm the zones, whose few diameters are chosen once the joints have had their say.

    A joint that nothing mends gets nothing for its own sake. Steel that the project states stays if it will do.
    """
    judge = zoning.problem.judge
    if not (before := _punching(judge.job)):
        zoning.confirm()
        return
    entry_of = np.full(len(judge.job.elements), -1)
    entry_of[judge.part.elements] = np.arange(len(judge.part))
    for _ in range(_MOST_ROUNDS):
        judge.move_to(job := draft.job())
        checks, given = _punching(job), zoning.given.copy()
        trials = Trials(checks)
        has_new_steel = trials.count > 0 and _mend(draft, zoning, trials, entry_of)
        # The control perimeters move with the bars, and so does the place where shear takes over from punching.
        moved = entry_of[np.setdiff1d(before[0].sites.punched, trials.sites.punched)]
        zoning.confirm(again=moved[moved >= 0])
        if not has_new_steel and (zoning.given == given).all():
            return
        before = checks


def _punching(job: Job) -> list[Punching]:
    part = job.part(Kind.SHELL)
    checks = Checker(job, part.only(slice(1)), ["punching"]).checks if part else []
    return [check for check in checks if isinstance(check, Punching) and check.checked.any()]


def _mend(draft: Draft, zoning: Zoning, trials: Trials, entry_of: Ints) -> bool:
    """Returns whether any joint has new steel."""
    bands, keys, ones = _Bands(zoning, trials, entry_of), zoning.floors.keys, np.ones(trials.count)
    best, tried = _Choice(np.inf * ones, 0 * ones, Steel(*[0 * ones] * 5)), -ones
    for ratio in (0, *_RATIOS):
        slab, kg = bands.raised_to(ratio * ones)[1:]
        if not ((kg > tried) & (_BAR_COST * kg < best.cost)).any():
            continue
        for steel, passed in _ways(trials, slab, keys):
            cost = _BAR_COST * kg + (steel.legs > 0) * (_STEEL_PRICE + _STEEL_COST * _kg(trials, steel))
            better, tried = passed & (cost < best.cost), kg
            steel = Steel._make(np.where(better, steel, best.steel))
            best = _Choice(np.where(better, cost, best.cost), np.where(better, ratio, best.ratio), steel)
    np.maximum.at(zoning.for_joints[:, :LINKS], bands.entries, bands.raised_to(best.ratio)[0])
    if (unmended := np.isinf(best.cost)).any():
        wanted = bands.wanted(_ratios_that_do(trials, keys) * unmended)
        np.maximum.at(zoning.floors.for_joints[:, :LINKS], bands.entries, wanted)
    before = dict(draft.steel)
    for joint in np.flatnonzero(np.append(best.steel.legs, 0)[trials.group_of]).tolist():
        diameter, legs, spacing, rings, _ = (int(values[trials.group_of[joint]]) for values in best.steel)
        table = {"kind": keys.punching_steel, "diameter": diameter, "legs": legs, "spacing": spacing, "rings": rings}
        joints = trials.sites.joints
        listed = (joints.kinds[: joint + 1] == "listed").sum() - 1
        draft.steel[int(listed) if joints.kinds[joint] == "listed" else str(joints.names[joint])] = table
    return draft.steel != before


def _ways(trials: Trials, slab: Slab, keys: DesignKeys) -> Iterator[tuple[Steel, Bools]]:
    """No new steel, and the least of each diameter; with the groups that pass."""
    yield Steel(*np.zeros((5, trials.count))), (passed := trials.passes(slab))
    for diameter in keys.punching_diameters if keys.punching_steel != "none" and not passed.all() else ():
        steel = trials.fewest_legs(slab, diameter, keys.punching_steel == "studs")
        yield steel, steel.legs > 0


def _ratios_that_do(trials: Trials, keys: DesignKeys) -> Floats:
    """(group,) the least with which it could pass on another base mesh; 0 if there is none."""
    found = np.zeros(trials.count)
    for ratio in _RATIOS[_RATIOS < _MOST_RATIO][::-1]:
        if not (passed := _could_pass(trials, keys, ratio, 1.0)).any():
            break
        found[passed] = ratio
    return found


def _could_pass(trials: Trials, keys: DesignKeys, ratio: float, multiple: float) -> Bools:
    """(group,) with this ratio of heavy bars, at this multiple of its depth, and with any punching steel."""
    slab = trials.with_ratio(ratio)._replace(d=np.where(trials.failing, multiple - _DEEPER / trials.d, 1.0))
    return np.asarray(np.any([passed for _, passed in _ways(trials, slab, keys)], axis=0))


def _leg_length(depth: Any, diameter: Any, studs: Any) -> Any:
    """`depth` lies between the covers. The two heads of a stud weigh about as much as 6 diameters of its shank."""
    return depth + np.where(studs, 6, HOOKS) * diameter


def _kg(trials: Trials, steel: Steel) -> Floats:
    length = _leg_length(trials.least(trials.d), steel.diameter, steel.studs)
    joints = np.bincount(trials.group_of + 1, minlength=trials.count + 1)[1:]
    return np.asarray(joints * steel.legs * steel.rings * length / 1000 * bar_area(steel.diameter) * KG_PER_METRE)


class _Bands:
    """Pairs of a loaded area that fails and a slab element whose bars count for it."""

    def __init__(self, zoning: Zoning, trials: Trials, entry_of: Ints) -> None:
        slab, self.trials = trials.sites.slab, trials
        own = trials.failing[slab.band_area] & (entry_of[slab.band_element] >= 0)
        self.area, self.entries = slab.band_area[own], entry_of[slab.band_element[own]]
        self.problem, self.sizes = zoning.problem.only(self.entries), zoning.floors.areas[self.entries]
        self.given = zoning.given[self.entries]
        self.stretched = np.arange(LINKS) // 2 == trials.face[self.area, None]
        self.own = self._bars(self.given)

    def wanted(self, ratio: Floats) -> Floats:
        """(pair, layer) mm²/m for a (group,) ratio."""
        trials = self.trials
        return np.asarray(SHELL_WIDTH * (ratio[trials.group_of_area] * trials.d)[self.area, None] * self.stretched)

    def raised_to(self, ratio: Floats) -> tuple[Ints, Slab, Floats]:
        """With a (group,) ratio or more both ways: the picks, their effect, and the kg that each group gains."""
        trials, problem = self.trials, self.problem
        picks = at_least(problem.weights[:, :LINKS], problem.allowed[:, :LINKS], self.wanted(ratio))
        (before, old_d), (after, d) = self.own, self._bars(np.maximum(self.given, np.pad(picks, ((0, 0), (0, 1)))))
        added, deeper = (after - before).sum(axis=0) / 1e6 * KG_PER_METRE, d / old_d
        rho = np.sqrt((after + 1).prod(axis=0) / (before + 1).prod(axis=0)) / deeper
        kg = np.bincount(trials.group_of_area + 1, added, trials.count + 1)[1:].astype(float)
        return picks, Slab(rho, deeper), kg

    def _bars(self, picks: Ints) -> tuple[Floats, Floats]:
        """Of the stretched face: (direction, area) the steel times the size of its elements, and each least d."""
        problem, trials = self.problem, self.trials
        steel = problem.weights_of(picks)[:, :LINKS][self.stretched].reshape(-1, 2)
        part, fitting = problem.judge.trial_part(self.entries, *problem.menus.distinct(problem.menu_of, picks))
        depths, least = np.full(len(picks), _NO_DEPTH), np.full(len(trials.d), 1e6)
        if len(fitting):
            depths[fitting] = chords_of(part.layouts)[1].mean(axis=1)[part.layout_of, trials.face[self.area[fitting]]]
        np.minimum.at(least, self.area, depths)
        return np.array([np.bincount(self.area, self.sizes * layer, len(least)) for layer in steel.T]), least


def thickness_for_joints(job: Job) -> Sizes:
    """By section, about the thickness at which its failing joints could pass."""
    if not (checks := _punching(job)) or not (trials := Trials(checks)).count:
        return {}
    slab, needed = trials.sites.slab, np.full(trials.count, np.nan)
    for multiple in MULTIPLES:
        passed = _could_pass(trials, job.project.keys.design, _USUAL_RATIO, multiple)
        if not np.isnan(needed := np.where(passed & np.isnan(needed), multiple, needed)).any():
            break
    area, cells = slab.band_area, slab.band_element
    sizes = (slab.thickness + trials.d * (needed[trials.group_of_area] - 1))[area]
    too_thin = trials.failing[area] & (slab_values(job)[cells, -1] < sizes)
    return largest_by_section(job, cells[too_thin], sizes[too_thin], "thickness")


def placed_joints(job: Job) -> Iterator[Joint]:
    """The punching steel of a sized project."""
    for check in _punching(job)[:1]:
        sites, mesh = check.sites, job.elements.mesh_for("sizing")
        for number in np.flatnonzero(sites.steel.legs * check.checked).tolist():
            diameter, legs, spacing, rings, studs = (float(values[number]) for values in sites.steel)
            cell, place = sites.joints.slab[number], sites.places[number]
            length = _leg_length(sites.slab.thickness[number] - 2 * sites.slab.cover[number], diameter, studs)
            yield Joint(
                str(sites.joints.names[number]), str(job.section_names[job.section_of[cell]]),
                np.where(np.isnan(place), mesh.centres[cell], place) * (mesh.unit or 1.0),
                "studs" if studs else "links", int(legs), int(rings),
                float(FIRST_RING * sites.slab.d[number].min() // 5 * 5),
                Group(diameter, int(legs * rings), rounded_up(length, 10), spacing, False),
            )  # fmt: skip

"""Proving a choice the lightest, by trying everything lighter in the menu."""

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.status import Status
from rcpost.sizing.catalogue import SLOTS
from rcpost.sizing.problem import Problem
from rcpost.sizing.search import Found, attempt

# `search = "auto"` proves models of so many elements times combinations, if that takes so many layouts and states.
_SMALL_MODEL, _AUTO_LAYOUTS, _AUTO_STATES = 20_000, 7_000, 2_000_000
_BATCH_LAYOUTS, _BATCH_TRIALS = 500, 100_000
_LIGHTER = 1 - 1e-9


def prove(problem: Problem, found: Found) -> Bools:
    """Improve `found` where the effort allows. Returns which units now have the lightest bars, or provably none."""
    bounds = _bounds(problem, found, np.arange(len(problem)))
    proven = bounds * _LIGHTER <= problem.weights[:, :, 0].sum(axis=1)
    without_forces = np.isin(found.status, (Status.INVALID_FORCES, Status.NO_FORCES))
    job = problem.judge.job
    how, states = job.project.keys.design.search, len(job.elements) * len(job.combinations)
    if how == "quick" or (how == "auto" and states > _SMALL_MODEL):
        return proven
    for wanted in (found.passed & ~proven, ~found.passed & ~without_forces):
        units = np.flatnonzero(wanted)
        plan = _plan(problem, units, bounds[units], limited=how == "auto")
        for members, picks, weights in plan or ():
            _try_in_order(problem, found, members, picks, weights)
        proven[units] = plan is not None
    return proven


def _bounds(problem: Problem, found: Found, units: Ints) -> Floats:
    return np.where(found.passed[units], problem.weights_of(found.picks[units], units).sum(axis=1), np.inf)


def _plan(problem: Problem, units: Ints, bounds: Floats, limited: bool) -> list[tuple[Ints, Ints, Floats]] | None:
    """For each menu its units, and the picks to try with their weights. None if that is too much."""
    job, part = problem.judge.job, problem.judge.part
    states_each = part.table.counts[part.rows].mean() * len(job.combinations) * problem.counts[units]
    plan, layouts, states = [], 0, 0.0
    for menu in np.unique(problem.menu_of[units]):
        mine = problem.menu_of[units] == menu
        lighter = _lighter(problem.menus.weights[menu], bounds[mine].max(), _AUTO_LAYOUTS if limited else np.inf)
        if lighter is None:
            return None
        layouts += len(lighter[1])
        states += np.searchsorted(lighter[1], bounds[mine] * _LIGHTER) @ states_each[mine]
        if limited and (layouts > _AUTO_LAYOUTS or states > _AUTO_STATES):
            return None
        plan.append((units[mine], *lighter))
    return plan


def _lighter(weights: Floats, bound: float, most: float) -> tuple[Ints, Floats] | None:
    """All picks from (slot, option) `weights` that are lighter than `bound`, in order; None if more than `most`."""
    picks, totals = np.zeros((1, 0), np.int16), np.zeros(1)
    for slot in range(SLOTS):
        sums = totals[:, None] + weights[slot]
        row, option = np.nonzero(sums + weights[slot + 1 :, 0].sum() < bound * _LIGHTER)
        if len(row) > most:
            return None
        picks, totals = np.column_stack([picks[row], option.astype(np.int16)]), sums[row, option]
    order = np.argsort(totals, kind="stable")
    return picks[order], totals[order]


def _try_in_order(problem: Problem, found: Found, units: Ints, picks: Ints, weights: Floats) -> None:
    start = 0
    while start < len(picks):
        bounds = _bounds(problem, found, units) * _LIGHTER
        units, bounds = units[bounds > weights[start]], bounds[bounds > weights[start]]
        if not len(units):
            return
        stop = start + int(np.clip(_BATCH_TRIALS // problem.counts[units].sum(), 1, _BATCH_LAYOUTS))
        row, candidate = np.nonzero(weights[start:stop] < bounds[:, None])
        attempt(problem, found, units[row], picks[start + candidate])
        start = stop

"""Proving a choice the lightest, by trying everything lighter in the menu."""

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints, ranges
from rcpost.model.errors import InputError
from rcpost.model.status import Status
from rcpost.sizing.catalogue import SLOTS
from rcpost.sizing.searching.problem import Problem
from rcpost.sizing.searching.search import Found, attempt

# `search = "auto"` proves models of so many elements times combinations, if that takes so many layouts and states.
_SMALL_MODEL, _AUTO_LAYOUTS, _AUTO_STATES = 20_000, 7_000, 2_000_000
# An exhaustive search beyond these would take hours, and is refused.
_MOST_LAYOUTS, _MOST_STATES = 1_000_000, 1_000_000_000
_BATCH_LAYOUTS, _BATCH_TRIALS = 500, 100_000
_LIGHTER = 1 - 1e-9


def is_proved(job: Job) -> bool:
    """Whether a proof is attempted."""
    how = job.project.keys.design.search
    return how == "exhaustive" or (how == "auto" and len(job.elements) * len(job.combinations) <= _SMALL_MODEL)


def prove(problem: Problem, found: Found) -> Bools:
    """Improve `found` where the effort allows. Returns which units now have the lightest bars, or provably none."""
    bounds = _bounds(problem, found, np.arange(len(problem)))
    proven = bounds * _LIGHTER <= problem.weights[:, :, 0].sum(axis=1)
    without_forces = np.isin(found.status, (Status.INVALID_FORCES, Status.NO_FORCES))
    job = problem.judge.job
    if not is_proved(job):
        return proven
    for wanted in (found.passed & ~proven, ~found.passed & ~without_forces):
        units = np.flatnonzero(wanted)
        plan = _plan(problem, units, bounds[units], limited=job.project.keys.design.search == "auto")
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
    most_layouts, most_states = (_AUTO_LAYOUTS, _AUTO_STATES) if limited else (_MOST_LAYOUTS, _MOST_STATES)
    plan, layouts, states = [], 0, 0.0
    for menu in np.unique(problem.menu_of[units]):
        mine, weights = problem.menu_of[units] == menu, problem.menus.weights[menu]
        lighter = _lighter(weights, bounds[mine].max(), most_layouts - layouts)
        if lighter is not None:
            layouts += len(lighter[1])
            states += np.searchsorted(lighter[1], bounds[mine] * _LIGHTER) @ states_each[mine]
        if lighter is not None and states <= most_states:
            plan.append((units[mine], *lighter))
        elif limited:
            return None
        else:
            size = f"{states:.1e} states" if lighter else f"over {most_layouts:,} layouts"
            cause = (
                f"an exhaustive search would take hours: the catalogue has {np.isfinite(weights).sum(axis=1).prod():,} "
                f"combinations of bars for one section, and the proof needs {size}"
            )
            remedy = 'List fewer diameters and spacings, or set search = "auto".'
            raise InputError(f"{job.project.place}, [design]", cause, remedy)
    return plan


def _lighter(weights: Floats, bound: float, most: int) -> tuple[Ints, Floats] | None:
    """All picks from (slot, option) `weights` that are lighter than `bound`, in order; None if more than `most`."""
    picks, totals = np.zeros((1, 0), np.int16), np.zeros(1)
    for slot in range(SLOTS):
        counts = np.searchsorted(weights[slot], bound * _LIGHTER - totals - weights[slot + 1 :, 0].sum())
        if counts.sum() > most:
            return None
        row, option = np.repeat(np.arange(len(counts)), counts), ranges(0 * counts, counts)
        picks, totals = np.column_stack([picks[row], option.astype(np.int16)]), totals[row] + weights[slot, option]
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

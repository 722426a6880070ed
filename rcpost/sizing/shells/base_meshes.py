"""Choosing each shell section's base mesh, so that it and its zones together are light."""

from dataclasses import replace
from itertools import product

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.bars import SHELL_WIDTH
from rcpost.sizing.catalogue import LINKS, SLOTS, with_extras
from rcpost.sizing.searching.guess import usual_least
from rcpost.sizing.searching.required import Required, size_together
from rcpost.sizing.shells.zoning import Floors, Zoning

_ATTEMPTS = 3
# The checks that a base mesh satisfies by itself.
_MINIMUM = ("min_steel", "detailing")
_USUAL_REACH = 700.0
# Each layer of a base is meant to serve at least this share of its section.
_SERVED_SHARE = 0.7
# Another base is tried if this share of a section needs extras although the base has the area that it needs alone.
_SURPRISING = 0.1
# Extra bars count for more than they weigh: they need anchoring, and are hard to place in a crowd or a layer.
_EXTRA_COST, _CROWDED_COST, _ROOMY_SPACING, _OUT_OF_REACH = 1.4, 3.0, 150, 1e9


def zone_shells(floors: Floors) -> Zoning:
    """Base meshes with zones in which every element passes that can, as far as the search finds."""
    required, count = floors.required, len(floors.members)
    bases = np.zeros((count, SLOTS), int)
    needs = np.zeros_like(required.picks)
    steel = np.full(count, np.inf)
    if floors.keys.zones:
        _try_bases(floors, bases, needs, steel)
    peaks = np.zeros((count, SLOTS))
    np.maximum.at(peaks, floors.menu_of, floors.wanted)
    without_zones = floors.total(peaks.sum(axis=1)[floors.menu_of])
    _try_plain(floors, np.flatnonzero(without_zones < 1.02 * steel), bases, needs, steel)
    zoning = _settled(floors, bases, needs)
    if len(stuck := np.unique(floors.menu_of[zoning.stuck])):
        steel[stuck], before = np.inf, bases.copy()
        _try_plain(floors, stuck, bases, needs, steel)
        zoning = zoning if (bases == before).all() else _settled(floors, bases, needs)
    return zoning


def _settled(floors: Floors, bases: Ints, needs: Ints) -> Zoning:
    zoning = Zoning(floors, bases, needs)
    zoning.settle()
    return zoning


def _least_steel(required: Required) -> Floats:
    """(menu, slot) the lightest mesh that has the minimum steel of every element of its section."""
    problem, usual = required.problem, usual_least(required.problem.judge)
    if not problem.judge.active & set(_MINIMUM):
        return np.zeros((len(required.sections), SLOTS))
    # The search starts from the usual minimum, and first looks at the elements that need most.
    guess = problem.menus.weights[problem.menu_of]
    start = replace(required, picks=np.minimum(required.picks, (guess < 1.5 * usual[..., None]).sum(axis=2)))
    with problem.judge.narrowed(_MINIMUM):
        picks, passed = size_together(start, problem.menu_of)
    return np.take_along_axis(problem.menus.weights, picks[..., None], axis=2)[..., 0] * passed[:, None]


def _try_bases(floors: Floors, bases: Ints, needs: Ints, steel: Floats) -> None:
    """Keep in `bases`, `needs` and `steel` the best of a few bases for each section."""
    required, menu_of = floors.required, floors.menu_of
    costs = np.array([_estimated_costs(floors, menu, least) for menu, least in enumerate(_least_steel(required))])
    pending = np.ones(len(bases), bool)
    for attempt in range(_ATTEMPTS):
        trial = Zoning(floors, costs.argmin(axis=2))
        trial.find_needs(pending[menu_of])
        trial.fit()
        better = pending & ((trial.steel() < steel) | (attempt == 0))
        bases[better], steel[better] = trial.bases[better], trial.steel()[better]
        needs[better[menu_of]] = trial.needs[better[menu_of]]
        poor = _poor_layers(floors, trial, required.weights) & pending[:, None]
        poor[:, LINKS] = False
        costs[(*np.nonzero(poor), trial.bases[poor])] = np.inf
        if not (pending := poor.any(axis=1) & np.isfinite(costs.min(axis=2)).all(axis=1)).any():
            return


def _poor_layers(floors: Floors, trial: Zoning, wanted: Floats) -> Bools:
    """(menu, slot) where a base serves far fewer elements than its area promises, or no extras are enough."""
    enough = trial.problem.weights_of(0 * trial.needs) >= wanted
    surprised, stuck = (trial.needs > 0) & enough, trial.stuck[:, None] & ~enough
    least = _SURPRISING * floors.total(1)
    return np.column_stack(
        [(floors.total(surprised[:, s]) > least) | (floors.total(stuck[:, s]) > 0) for s in range(SLOTS)]
    )


def _try_plain(floors: Floors, menus: Ints, bases: Ints, needs: Ints, steel: Floats) -> None:
    """Likewise, one mesh without zones for these sections."""
    options, least = floors.required.problem.menus.weights, np.zeros((len(bases), SLOTS))
    np.maximum.at(least, floors.menu_of, floors.for_joints)
    group_of = np.where(np.isin(floors.menu_of, menus), floors.menu_of, -1)
    picks, passed = size_together(floors.required, group_of, options >= least[..., None] if least.any() else None)
    picks, passed = picks[menus], passed[menus]
    weights = options[menus[:, None], np.arange(SLOTS), picks].sum(axis=1)
    plain = weights * floors.total(1)[menus]
    better = (passed & (plain <= steel[menus])) | (not floors.keys.zones)
    bases[menus[better]], steel[menus[better]] = picks[better], plain[better]
    needs[np.isin(floors.menu_of, menus[better])] = 0


def _estimated_costs(floors: Floors, menu: int, least: Floats) -> Floats:
    """(slot, option) the cost of each base, going by areas alone."""
    menus, entries = floors.required.problem.menus, floors.members[menu]
    demand = _zoned_demand(floors, menu, least)[entries]
    costs = np.full(menus.weights.shape[1:], np.inf)
    costs[LINKS, 0] = 0  # links that the section does not state go into zones
    for slot, options in enumerate(menus.menus[menu][:LINKS]):
        levels, level_of = np.unique(demand[:, slot], return_inverse=True)
        areas = np.bincount(level_of, floors.areas[entries])
        for pick in np.flatnonzero(menus.usable[menu, slot] & (menus.weights[menu, slot] >= least[slot])).tolist():
            base, (rows,) = options[pick], options[pick].keys.values()
            extras = with_extras(options, pick, floors.keys)
            steps = np.array([option.weight - base.weight for option in extras])
            crowded = bool(rows) and SHELL_WIDTH / rows[0].count < _ROOMY_SPACING - 1e-6
            prices = [_CROWDED_COST if crowded or len(option.added) > 1 else _EXTRA_COST for option in extras]
            extra = np.append(steps * prices, _OUT_OF_REACH)[np.searchsorted(steps, levels - base.weight - 1e-6)]
            costs[slot, pick] = areas @ (base.weight + extra)
    return costs


def _zoned_demand(floors: Floors, menu: int, least: Floats) -> Floats:
    """(entry, slot) the required steel, levelled up to what most of the section needs, and to the peak of each zone."""
    wanted = floors.wanted
    usual = np.quantile(wanted[floors.members[menu]], _SERVED_SHARE, axis=0, method="lower")
    usual = np.maximum(usual, least)
    demand = np.maximum(wanted, usual)
    for panel, slot in product(floors.panels[menu], range(LINKS)):
        extra = demand[panel.entries, slot] - usual[slot]
        for box in floors.boxes(panel, slot, extra, np.full(len(extra), _USUAL_REACH)):
            centres = panel.extents[slot % 2, :, 1]
            entries = panel.entries[((centres >= box.corners[0]) & (centres <= box.corners[1])).all(axis=1)]
            demand[entries, slot] = demand[entries, slot].max()
    return demand

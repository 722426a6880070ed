"""Choosing each shell section's base mesh, so that it and its zones together are light."""

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.bars import SHELL_WIDTH
from rcpost.sizing.catalogue import LINKS, SLOTS, with_extras
from rcpost.sizing.required import Required, size_together
from rcpost.sizing.zoning import SIDES, Floors, Zoning

_ATTEMPTS = 3
# Each layer of a base is meant to serve at least this share of its section.
_SERVED_SHARE = 0.7
# Another base is tried if this share of a section needs extras although the base has the area that it needs alone.
_SURPRISING = 0.1
# Extra bars count for more than they weigh: they need anchoring, and between closer base bars they are hard to place.
_EXTRA_COST, _CROWDED_COST, _ROOMY_SPACING, _OUT_OF_REACH = 1.15, 3.0, 150, 1e9


def zone_shells(required: Required) -> Zoning:
    """Base meshes with zones in which every element passes that can, as far as the search finds."""
    floors = Floors(required)
    count = len(floors.members)
    bases, needs, steel = np.zeros((count, SLOTS), int), np.zeros_like(required.picks), np.full(count, np.inf)
    if floors.keys.zones:
        _try_bases(floors, bases, needs, steel)
    peaks = np.zeros((count, SLOTS))
    np.maximum.at(peaks, floors.menu_of, required.weights)
    _try_plain(
        floors, np.flatnonzero(floors.total(peaks.sum(axis=1)[floors.menu_of]) < 1.02 * steel), bases, needs, steel
    )
    zoning = Zoning(floors, bases, needs)
    zoning.settle()
    if len(stuck := np.unique(floors.menu_of[zoning.stuck])):
        steel[stuck] = np.inf
        _try_plain(floors, stuck, bases, needs, steel)
        zoning = Zoning(floors, bases, needs)
        zoning.settle()
    return zoning


def _try_bases(floors: Floors, bases: Ints, needs: Ints, steel: Floats) -> None:
    """Keep in `bases`, `needs` and `steel` the best of a few bases for each section."""
    required, menu_of = floors.required, floors.menu_of
    costs = np.array([_estimated_costs(floors, menu) for menu in range(len(bases))])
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
    picks, passed = size_together(floors.required, menus)
    weights = floors.required.problem.menus.weights[menus[:, None], np.arange(SLOTS), picks].sum(axis=1)
    plain = weights * floors.total(1)[menus]
    better = (passed & (plain <= steel[menus])) | (not floors.keys.zones)
    bases[menus[better]], steel[menus[better]] = picks[better], plain[better]
    needs[np.isin(floors.menu_of, menus[better])] = 0


def _estimated_costs(floors: Floors, menu: int) -> Floats:
    """(slot, option) the cost of each base, going by areas alone."""
    menus, entries = floors.required.problem.menus, floors.members[menu]
    demand = _zoned_demand(floors, menu)[entries]
    costs = np.full(menus.weights.shape[1:], np.inf)
    costs[LINKS, 0] = 0  # links that the section does not state go into zones
    for slot, options in enumerate(menus.menus[menu][:LINKS]):
        levels, level_of = np.unique(demand[:, slot], return_inverse=True)
        areas = np.bincount(level_of, floors.areas[entries])
        for pick in np.flatnonzero(menus.usable[menu, slot]).tolist():
            base, (rows,) = options[pick], options[pick].keys.values()
            steps = np.array([option.weight - base.weight for option in with_extras(options, pick, floors.keys)])
            crowded = rows and SHELL_WIDTH / rows[0].count < _ROOMY_SPACING - 1e-6
            steps = steps[: 1 + len(floors.keys.diameters)] if crowded else steps
            extra = np.append(steps, _OUT_OF_REACH)[np.searchsorted(steps, levels - base.weight - 1e-6)]
            costs[slot, pick] = areas @ (base.weight + extra * (_CROWDED_COST if crowded else _EXTRA_COST))
    return costs


def _zoned_demand(floors: Floors, menu: int) -> Floats:
    """(entry, slot) the required steel, levelled up to what most of the section needs, and to the peak of each zone."""
    wanted = floors.required.weights
    usual = np.quantile(wanted[floors.members[menu]], _SERVED_SHARE, axis=0, method="lower")
    demand = np.maximum(wanted, usual)
    for panel in floors.panels[menu]:
        for slots in SIDES.values():
            for box in floors.boxes(panel, demand[panel.entries, slots] - usual[slots], usual.sum()):
                entries = panel.entries[box.members]
                demand[entries, slots] = demand[entries, slots].max(axis=0)
    return demand

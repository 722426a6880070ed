"""Finding the readings of the forces that statics allows.

Every choice of the fourteen signs is kept in one array with an axis per component. The witnesses strike choices out in
turn, the surest first. One that no remaining choice satisfies says nothing, as its premise may not hold.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rcpost.model.arrays import Bools, Floats
from rcpost.model.axes import Axes
from rcpost.structure.statics.witnesses import (
    LEAST_PLACES,
    LOOSE,
    MOMENTS,
    NAMES,
    SHEARS,
    TIGHT,
    Layout,
    Witness,
    balance,
    telling,
)

# Columns that may have changed places. A quarter turn of the axes swaps all three pairs, and changes some signs.
_N, _M, _V = ("nxx", "nyy"), ("mxx", "myy"), ("vx", "vy")
# No slab carries a larger load in its plane in most of its cases, MPa.
_MOST_IN_PLANE = 3e-3
# Moments that are out by a factor within these are not put down to a unit. Coarse meshes make them seem too small.
_PLAUSIBLE_SCALES = (1 / 8, 2.2)
# Swapped columns must lower a misfit from above this, and by this factor; that of an even load, by the last.
_SWAP_MISFIT, _SWAP_GAIN, _EVEN_GAIN = 0.08, 4, 1.5
_NEGATED = np.indices((2,) * len(NAMES)).astype(bool)

Swaps = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class Sieve:
    """Attributes:

    allowed: With an axis per component of `NAMES`, kept or negated.
    objections: The witnesses that struck out the signs as they stand.
    heard: Those that some allowed choice satisfied.
    """

    allowed: Bools
    objections: tuple[Witness, ...] = ()
    heard: tuple[Witness, ...] = ()

    @classmethod
    def open(cls) -> "Sieve":
        return cls(np.ones(_NEGATED.shape[1:], bool))

    def after(self, witnesses: Sequence[Witness]) -> "Sieve":
        sieve = self
        for witness in witnesses:
            others = tuple(axis for axis, name in enumerate(NAMES) if name not in witness.names)
            possible = sieve.allowed.any(axis=others, keepdims=True)
            if (refuted := _refuted(witness, possible.ravel())) is not None:
                objections = sieve.objections + (witness,) * bool(refuted[0])
                sieve = Sieve(sieve.allowed & ~refuted.reshape(possible.shape), objections, (*sieve.heard, witness))
        return sieve

    def changing_only(self, names: Collection[str]) -> "Sieve":
        fixed = [name not in names for name in NAMES]
        return replace(self, allowed=self.allowed & ~_NEGATED[fixed].any(axis=0))

    def nearest(self, free: Collection[str] = ()) -> tuple[str, ...]:
        """The fewest components to negate. Those that are `free` hardly count."""
        cost = np.tensordot([1 if name in free else 20 for name in NAMES], _NEGATED, 1)
        best = np.unravel_index(np.argmin(np.where(self.allowed, cost, np.inf)), cost.shape)
        return tuple(name for name, negated in zip(NAMES, best, strict=True) if negated)

    def tells(self, name: str) -> bool:
        negated = _NEGATED[NAMES.index(name)][self.allowed]
        return bool(negated.all() or not negated.any())


def _refuted(witness: Witness, possible: Bools) -> Bools | None:
    """(choice,) it fails at many places where the best choice fits, and hardly ever the other way round."""
    fitting = np.flatnonzero(possible & (witness.medians < witness.fit))
    if not len(fitting):
        return None
    every = witness.misfits
    best = every[fitting[np.argmin(every[fitting].mean(axis=1))]]
    miss = 0.75 if witness.fit == LOOSE else witness.fit
    worse = (best < witness.fit) & (every > np.maximum(miss, 3 * best))
    better = (every < witness.fit) & (best > np.maximum(miss, 3 * every))
    count = worse.sum(axis=1)
    return (count >= max(LEAST_PLACES, 0.15 * len(best))) & (count > witness.odds * better.sum(axis=1))


def sift(layout: Layout) -> Sieve:
    """The signs that equilibrium allows."""
    even = [layout.evenness] if layout.by_moments.any() else []
    within = Sieve.open().after([*layout.bending, *layout.spans, *even, *layout.membrane])
    if not within.heard:  # not the solution of a model, so its weight and its joints prove nothing
        return within
    return within.after(
        [*layout.joints(lowest=False), *layout.gravity(layout.weight_cases), *layout.joints(lowest=True)]
    )


def swapped(layout: Layout, swaps: Swaps) -> Layout:
    other = {a: b for pair in swaps for a, b in (pair, pair[::-1])}
    return replace(layout, values=layout.values[..., [NAMES.index(other.get(name, name)) for name in NAMES[:8]]])


def negated(layout: Layout, names: Collection[str]) -> Layout:
    if not names:
        return layout
    signs = np.array([-1.0 if name in names else 1.0 for name in NAMES])
    frames = replace(layout.frames, values=layout.frames.values * signs[8:])
    return replace(layout, values=layout.values * signs[:8], frames=frames)


def without_noisy_shear(layout: Layout) -> Layout:
    """The shear of some thin triangles is mostly noise. It is set aside where their moments alone give an even load."""
    nodes = layout.sample.shells.nodes
    triangles = nodes[:, 2] == nodes[:, 3]
    if 2 * triangles.sum() <= len(nodes) or not any(witness.medians.min() > TIGHT for witness in layout.bending):
        return layout
    values = layout.values.copy()
    values[triangles, :, 6:] = np.nan
    bare = replace(layout, values=values)
    return bare if bare.evenness.medians.min() < LOOSE else layout


def in_axes(layout: Layout, axes: Axes) -> Layout:
    return replace(layout, axes=layout.sample.axes(layout.sample.shells, axes))


def best_of(layout: Layout, others: Sequence[Layout]) -> int | None:
    """Which of the layouts that could as well be meant fits markedly better, if any."""
    own, *theirs = (
        sum(witness.misfits.mean(axis=1).min() for witness in each.bending if witness.medians[0] >= 0)
        for each in (layout, *others)
    )
    return int(np.argmin(theirs)) if theirs and min(theirs) < 0.75 * own else None


def better_swaps(layout: Layout) -> Swaps:
    """The columns to swap, if some test fits only then and none is spoiled by it."""
    own, found = _least(layout.bending), {}
    for swaps in ((_M,), (_V,), (_M, _V)) if (own > _SWAP_MISFIT).any() else ():
        if _mends(other := _least(swapped(layout, swaps).bending), own):
            found[swaps] = np.nansum(other)
    plate: Swaps = min(found, key=found.__getitem__, default=())
    if not plate and layout.by_moments.any():
        # Right moments that are swapped give Poisson's ratio times the load, which may be the more even.
        turned = swapped(layout, (_M,))
        more_even = _mends(_least([turned.evenness]), _least([layout.evenness]), _EVEN_GAIN)
        plate = (_M,) if more_even and turned.even_load > layout.even_load else ()
    own = _least(layout.membrane)
    if len(plate) < 2 and not (own > TIGHT).any():
        return plate
    other = _least(swapped(layout, (_N,)).membrane)
    # Axes that are turned for moments and shears are so for membrane forces, unless these show otherwise.
    return (_N, *plate) if _mends(other, own) or (len(plate) == 2 and not _mends(own, other)) else plate


def _least(witnesses: Sequence[Witness]) -> Floats:
    """The misfit of each under its best signs; NaN if it has too few places."""
    return np.array([witness.medians.min() for witness in witnesses])


def _mends(other: Floats, own: Floats, gain: float = _SWAP_GAIN) -> bool:
    mended = (other < TIGHT) & (own > np.maximum(_SWAP_MISFIT, gain * other))
    return bool(mended.any() and not (other > np.maximum(TIGHT, 1.5 * own)).any())


def is_no_solution(layout: Layout) -> bool:
    """The slabs' membrane forces are far out of balance whatever their signs, so no reading explains the forces."""
    if not layout.membrane[0].medians.min() > LOOSE:
        return False
    loads = (layout.forces[:, :, :3].sum(axis=2) / layout.inner.area[:, None, None])[~layout.walls]
    # The friction under a raft is a load in its plane, but an even one.
    scatter = np.linalg.norm(loads - np.median(np.nan_to_num(loads), axis=0), axis=-1)
    return bool(np.nanmedian(scatter) > _MOST_IN_PLANE)


def wrong_scale(layout: Layout) -> tuple[str, float] | None:
    """The kind of element whose moments fit its shears only when they are divided by a factor, and that factor."""
    frames = layout.frames
    tests: list[Any] = [("frame", (["Vz"], ["My"]), frames.slopes(2, 4), [1], layout.spans[0])]
    if not layout.shear_is_stress and not any(witness.medians.min() < LOOSE for witness in layout.bending):
        tests += [
            ("shell", (MOMENTS, SHEARS), layout.moments[chosen], [0, 1, 2], witness)
            for chosen, witness in zip((~layout.walls, layout.walls), layout.bending, strict=True)
        ]
    for kind, sides, terms, of_moments, witness in tests:
        if witness.medians.min() > LOOSE:
            is_moment = np.isin(np.arange(terms.shape[2]), of_moments)
            moments, shears = (
                np.linalg.norm(terms[:, :, part].sum(axis=2), axis=-1) for part in (is_moment, ~is_moment)
            )
            kept = telling(shears) & (moments > 0)
            factor = float(np.median(moments[kept] / shears[kept])) if kept.any() else 1.0
            mended = balance("", sides, terms / np.where(is_moment, factor, 1.0)[:, None], TIGHT)
            if not _PLAUSIBLE_SCALES[0] < factor < _PLAUSIBLE_SCALES[1] and mended.medians.min() < TIGHT:
                return kind, factor
    return None

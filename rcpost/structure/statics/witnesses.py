"""Tests of a reading. Each gives its misfit at many places, for every choice of the signs that it depends on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.axes import dot, is_wall
from rcpost.model.forces import COMPONENTS
from rcpost.model.mesh import Kind
from rcpost.structure.statics.balances import Frames, Patches
from rcpost.structure.statics.sample import Sample

NAMES = (*COMPONENTS[Kind.SHELL], *COMPONENTS[Kind.FRAME])
MEMBRANE, MOMENTS, SHEARS = NAMES[:3], NAMES[3:6], NAMES[6:8]
# The misfit of the right reading is below these: within a surface, and where only the sense can be relied on.
TIGHT, LOOSE = 0.15, 0.4
LEAST_PLACES = 4
# Patches overlap, so it takes more of them to tell anything.
LEAST_PATCHES = 9
_MOST_TRIALS = 400
# Smaller figures, as a share of the large ones, may be rounding.
_FAINT = 0.05
# A floor this far above what lies under it is taken not to bear on soil, mm.
_ABOVE_GROUND = 2000.0
# Longer frames under the lowest floor are taken to be piles, mm. Their raft may bear on soil, and take unseen loads.
_LONGEST_COLUMN = 7000.0
# Forces that differ by less than this share are alike.
_SAME_FORCE = 0.1
# The moments of a slab and of the frames under it oppose each other if they correlate below this.
_OPPOSED = -0.7
# Less is not weight: on slabs in MPa, in walls in N/mm, in columns in N, on beams in N/mm.
_LEAST_PRESSURE, _LEAST_THRUST, _LEAST_COLUMN_FORCE, _LEAST_LINE_LOAD = 1e-3, 3.0, 5e3, 0.5
_LEAST_WALL_WEIGHT = 3e-3


@dataclass(frozen=True, eq=False)
class Witness:
    """Attributes:

    what: The test, in words that follow "the misfit of".
    names: The components that it depends on, in the order of `NAMES`.
    misfits: (choice, trial) from 0 to 1. The choices are `sign_choices`; the first is the reading as it stands.
    places: (trial,) the node or frame of each trial. A place is tried in several cases.
    fit: A lower misfit fits.
    odds: To strike a choice out, so many places must speak against it for each one that speaks for it.
    """

    what: str
    names: tuple[str, ...]
    misfits: Floats
    places: Ints
    fit: float
    least_places: int = LEAST_PLACES
    odds: int = 8

    @cached_property
    def medians(self) -> Floats:
        """(choice,) NaN if there are too few places to tell anything."""
        if len(np.unique(self.places)) < self.least_places:
            return np.full(len(self.misfits), np.nan)
        return np.median(self.misfits, axis=1)


def sign_choices(count: int) -> Floats:
    """(choice, count) every choice of signs."""
    return np.array(list(product((1.0, -1.0), repeat=count)))


def misfit(sides: Sequence[Floats], senses_only: bool = False) -> Floats:
    """|sum| / sum of |each|, of vectors that should cancel."""
    sizes = [np.sqrt(dot(side, side)) + 1e-300 for side in sides]
    if senses_only:
        sides, sizes = (
            [side / size[..., None] for side, size in zip(sides, sizes, strict=True)],
            [np.ones(1)] * len(sides),
        )
    total: Any = sum(sides)
    return np.sqrt(dot(total, total)) / sum(sizes)


def telling(sizes: Floats) -> Bools:
    """Which of these sizes are known, and not faint beside the others."""
    known = sizes[sizes > 0]
    return sizes > (_FAINT * np.quantile(known, 0.9) if len(known) else np.inf)


def _trials(kept: Bools) -> tuple[Ints, Ints]:
    place, case = np.nonzero(kept)
    chosen = np.random.default_rng(0).permutation(len(place))[:_MOST_TRIALS]
    return place[chosen], case[chosen]


def balance(
    what: str,
    sides: Sequence[Sequence[str]],
    terms: Floats,
    fit: float,
    least_answer: float = 1e-7,
    senses_only: bool = False,
) -> Witness:
    """The (place, case, component, axis) `terms` should cancel. `sides` groups their components, in order."""
    names = tuple(name for side in sides for name in side)
    groups = np.split(np.arange(len(names)), np.cumsum([len(side) for side in sides])[:-1])
    each = np.sqrt(dot(terms, terms))
    sizes = np.sort(np.stack([each[..., group].sum(axis=-1) for group in groups]), axis=0)
    # A force that nothing else answers meets a load or a support, or was made up.
    answered = sizes[-2] > least_answer * sizes[-1]
    place, case = _trials(telling(np.where(answered, sizes[-1], np.nan)))
    chosen, signs = terms[place, case], sign_choices(len(names))
    vectors = [np.tensordot(signs[:, group], chosen[:, group], (1, 1)) for group in groups]
    order = np.argsort([NAMES.index(name) for name in names]).tolist()
    misfits = misfit(vectors, senses_only).reshape(*[2] * len(names), len(place)).transpose(*order, -1)
    least = LEAST_PATCHES if fit == TIGHT else LEAST_PLACES
    return Witness(what, tuple(names[i] for i in order), misfits.reshape(len(signs), len(place)), place, fit, least)


def downward(what: str, names: tuple[str, ...], terms: Floats, least: float) -> Witness:
    """The sum of the (place, case, component) `terms` should be negative."""
    place, case = _trials(np.abs(terms).sum(axis=-1) > least)
    sums = sign_choices(len(names)) @ terms[place, case].T
    return Witness(what, names, np.where(np.abs(sums) < least / 2, 0.5, sums > 0), place, TIGHT)


@dataclass(frozen=True, eq=False)
class Layout:
    """The sample with its shells' forces in some axes and in some order of columns.

    Attributes:
        axes: (shell, 3, 3)
        values: (shell, case, component)
        weight_cases: Those whose names say that they are permanent.
    """

    sample: Sample
    inner: Patches
    junctions: Patches
    frames: Frames
    axes: Floats
    values: Floats
    weight_cases: Sequence[int]

    @classmethod
    def of(cls, sample: Sample, weight_cases: Sequence[int]) -> "Layout":
        parts = Patches.inner(sample), Patches.at_junctions(sample), Frames.of(sample)
        return cls(sample, *parts, sample.axes(sample.shells), sample.shells.values, weight_cases)

    @property
    def shear_is_stress(self) -> bool:
        return self.sample.shells.table is not None and "vx" in self.sample.shells.table.stresses

    @cached_property
    def normals(self) -> Floats:
        return self.sample.normals[self.inner.nodes]

    @cached_property
    def walls(self) -> Bools:
        """(patch,)"""
        return is_wall(self.normals, self.sample.up)

    @cached_property
    def floors(self) -> Ints:
        """(patch,) the floor that a level patch is in, from the lowest; -1 for others."""
        level = np.abs(self.normals @ self.sample.up) > np.cos(np.radians(3))
        heights = self.sample.levels[self.inner.nodes]
        ordered = np.sort(heights[level])
        return np.where(level, np.searchsorted(ordered[1:][np.diff(ordered) > 200], heights, "right"), -1)

    @cached_property
    def columns(self) -> Bools:
        """(frame,)"""
        return np.abs(self.frames.axes[:, 0] @ self.sample.up) > np.cos(np.radians(15))

    @cached_property
    def forces(self) -> Floats:
        return self.inner.forces(self.axes, self.values)

    @cached_property
    def moments(self) -> Floats:
        return self.inner.moments(self.axes, self.values)

    @cached_property
    def by_moments(self) -> Bools:
        """(patch,) its load must be found from the moments alone."""
        return np.asarray(np.isnan(self.forces[:, :, 3, 0]).all(axis=1) | self.shear_is_stress)

    @cached_property
    def _loads_by_moments(self) -> Floats:
        return self.inner.pressures(self.axes, self.values)

    @cached_property
    def pressures(self) -> Floats:
        """(patch, case, component) the parts of the upward load per area, from the moments and the shears."""
        parts = np.zeros((*self.forces.shape[:2], 5))
        parts[..., 3:] = self.forces[:, :, 3:] @ self.sample.up / self.inner.area[:, None, None]
        if self.by_moments.any():
            parts[self.by_moments] = 0
            parts[self.by_moments, :, :3] = self._loads_by_moments[self.by_moments] @ self.sample.up
        return parts

    @cached_property
    def thrusts(self) -> Floats:
        """(shell, case, component) the parts of the vertical membrane force in walls, from nxx, nyy and nxy."""
        x, y, z = (self.axes @ self.sample.up).T
        parts = self.values[..., :3] * np.column_stack([x * x, y * y, 2 * x * y])[:, None]
        return parts[np.abs(z) < 0.1]

    @cached_property
    def line_loads(self) -> Floats:
        """(beam, case, component) the parts of the upward load per length, from Vy and Vz."""
        frames = self.frames
        rise = np.diff(frames.values[..., 1:3], axis=1)[:, 0] / np.maximum(frames.lengths, 1.0)[:, None, None]
        return -(rise * (frames.axes[:, None, 1:] @ self.sample.up))[~self.columns]

    @cached_property
    def bending(self) -> list[Witness]:
        return [
            balance(
                f"moments and shears in {name}",
                (MOMENTS, SHEARS),
                self.moments[chosen],
                TIGHT,
                senses_only=self.shear_is_stress,
            )
            for name, chosen in (("slabs", ~self.walls), ("walls", self.walls))
        ]

    @cached_property
    def membrane(self) -> list[Witness]:
        terms, normals = self.forces[:, :, :3], self.normals[:, None, None]
        terms = terms - dot(terms, normals)[..., None] * normals
        return [
            balance(f"membrane forces in {name}", (MEMBRANE[:2], MEMBRANE[2:]), terms[chosen], TIGHT, 0.02)
            for name, chosen in (("slabs", ~self.walls), ("walls", self.walls))
        ]

    @cached_property
    def spans(self) -> list[Witness]:
        return [
            balance(
                f"{NAMES[8 + m]} and {NAMES[8 + v]} along frames",
                ([NAMES[8 + v]], [NAMES[8 + m]]),
                self.frames.slopes(v, m),
                LOOSE,
            )
            for v, m in ((2, 4), (1, 5))
        ]

    @cached_property
    def _even_loads(self) -> tuple[Ints, Floats, Floats]:
        """The patches without shear; and for each choice of the moments' signs their load, and that of their floor.
        Walls count as one floor where there is none."""
        case = self.weight_cases[0] if self.weight_cases else self.heaviest
        # A wall's two senses are told apart by a direction that no usual wall is parallel to.
        across = self.normals * np.sign(self.normals @ np.array([0.37, 0.53, 0.76]))[:, None]
        parts = dot(self._loads_by_moments[:, case], across[:, None])
        patches = np.flatnonzero(
            self.by_moments & np.isfinite(parts[:, 0]) & (self.floors >= min(0, self.floors.max(initial=-1)))
        )
        loads, floors = sign_choices(3) @ parts[patches].T, self.floors[patches]
        usual = np.zeros_like(loads)
        for floor in np.unique(floors):
            usual[:, floors == floor] = np.median(loads[:, floors == floor], axis=1, keepdims=True)
        return patches, loads, usual

    @cached_property
    def even_load(self) -> float:
        """Its usual size, under the signs that make it most even."""
        usual = self._even_loads[2][np.argmin(self.evenness.medians)]
        return float(np.abs(usual).mean()) if len(usual) else np.nan

    @cached_property
    def evenness(self) -> Witness:
        """For shells without shear: the load on a floor is even, in the case of its weight."""
        patches, loads, usual = self._even_loads
        misfits = np.where(np.abs(usual) < _LEAST_PRESSURE / 10, 1.0, misfit([loads[..., None], -usual[..., None]]))
        return Witness("an even load, found from the moments", MOMENTS, misfits, patches, TIGHT, 2 * LEAST_PATCHES)

    @cached_property
    def _at_junctions(self) -> tuple[Floats, Floats]:
        ends = self.frames.actions(self.junctions.nodes)
        forces, moments = self.junctions.forces(self.axes, self.values), self.junctions.moments(self.axes, self.values)
        return np.concatenate([forces, ends[:, :, :3]], axis=2), np.concatenate([moments, ends[:, :, 3:]], axis=2)

    def joints(self, lowest: bool) -> Iterator[Witness]:
        """Where members meet: at the lowest level, where unseen supports are likely, or above it."""
        up, levels = self.sample.up, self.sample.levels[self.junctions.nodes]
        chosen = ((levels < self.sample.lowest + 100) == lowest) & (levels > self.pile_heads + 100)
        forces, moments = (terms[chosen] for terms in self._at_junctions)
        vertical, sides = (forces @ up)[..., None], (MEMBRANE, SHEARS, ["N"], ["Vy"], ["Vz"])
        yield balance("vertical forces at joints", sides, vertical, LOOSE, 0.25)
        yield balance("horizontal forces at joints", sides, forces - vertical * up, LOOSE, 0.25)
        yield balance("moments at joints", (MOMENTS + SHEARS, ["T"], ["My"], ["Mz"]), moments, LOOSE, 0.25)

    def slabs_loaded_down(self, cases: Sequence[int], patches: Bools) -> Witness:
        if not self.shear_is_stress and self.by_moments.any() and not self.evenness.medians.min() < LOOSE:
            patches = patches & ~self.by_moments
        pressures = self.pressures[patches][:, cases]
        witness = downward("a permanent load that points down on slabs", MOMENTS + SHEARS, pressures, _LEAST_PRESSURE)
        # A load that is found from the moments has the wrong sense near many supports.
        return replace(witness, odds=2) if self.by_moments[patches].any() else witness

    @cached_property
    def suspended(self) -> Bools:
        """(patch,) it is level, and within the plan of what lies well below it. A raft round a pit is not."""
        sample, found = self.sample, np.zeros(len(self.floors), bool)
        plan = sample.points - np.outer(sample.levels, sample.up)
        for floor in range(self.floors.max(initial=-1) + 1):
            nodes = self.inner.nodes[self.floors == floor]
            if len(below := plan[sample.levels < sample.levels[nodes].min() - _ABOVE_GROUND]):
                within = (plan[nodes] >= below.min(axis=0) - 1) & (plan[nodes] <= below.max(axis=0) + 1)
                found[self.floors == floor] = within.all(axis=1)
        return found & (sample.levels[self.inner.nodes] > self.pile_heads + 100)

    @cached_property
    def pile_heads(self) -> float:
        """The level of the lowest floor, if nothing but piles lies under it; else minus infinity."""
        sample, level = self.sample, self._lowest_floor
        bare = level < sample.levels[sample.shells.nodes].min(initial=np.inf) + _ABOVE_GROUND
        if not bare or level < sample.lowest + 100:
            return -np.inf
        return level if level > sample.lowest + _LONGEST_COLUMN or self._bears_on_soil() else -np.inf

    @cached_property
    def _lowest_floor(self) -> float:
        return float(self.sample.levels[self.inner.nodes[self.floors == 0]].min(initial=np.inf))

    def _load_on_lowest_floor(self, cases: Sequence[int]) -> float:
        """The median, upward, as read; NaN if it is not known."""
        loads = self.pressures[self.floors == 0][:, cases].sum(axis=(1, 2))
        return float(np.median(loads[np.isfinite(loads)])) if np.isfinite(loads).any() else np.nan

    def _bears_on_soil(self) -> bool:
        """The lowest floor is pushed up, and not because its signs are wrong: as read, its moments oppose those of
        the frames. Unlike their forces, those are not upset by loads that act over the piles."""
        if not self._load_on_lowest_floor(self.weight_cases or [self.heaviest]) > 0:
            return False
        heads = np.abs(self.sample.levels[self.junctions.nodes] - self._lowest_floor) < 100
        slab, frames = (np.nansum(terms, axis=2) for terms in np.split(self._at_junctions[1][heads], [5], axis=2))
        return bool((slab * frames).sum() < _OPPOSED * np.linalg.norm(slab) * np.linalg.norm(frames))

    @cached_property
    def own_weights(self) -> Floats:
        """(patch, case, component) the parts of the upward load per area that shows in the plane of steep shells."""
        slopes = self.sample.up - (self.normals @ self.sample.up)[:, None] * self.normals
        steep = (dot(slopes, slopes) > 0.25) & self.inner.deep
        parts = dot(self.forces[steep, :, :3], slopes[steep, None, None])
        return parts / (dot(slopes, slopes) * self.inner.area)[steep, None, None]

    def gravity(self, cases: Sequence[int]) -> Iterator[Witness]:
        """Weight compresses columns and walls, and points down. Compression comes first, as it holds even where the
        vertical is stated upside down."""
        axial = self.frames.values[self.columns][:, 0, cases, :1]
        if not self._has_hangers(cases):
            yield downward("compression in columns under their weight", ("N",), axial, _LEAST_COLUMN_FORCE)
        own = downward("walls whose own weight points down", MEMBRANE, self.own_weights[:, cases], _LEAST_WALL_WEIGHT)
        if not own.medians[0] < own.fit:  # else the walls may hang
            yield downward("compression in walls under their weight", MEMBRANE, self.thrusts[:, cases], _LEAST_THRUST)
        yield own
        yield self.slabs_loaded_down(cases, self.suspended)
        high = self.sample.levels[self.frames.nodes[~self.columns, 0]] > self.sample.lowest + _ABOVE_GROUND
        loads = self.line_loads[high][:, cases]
        yield downward("a permanent load that points down on beams", ("Vy", "Vz"), loads, _LEAST_LINE_LOAD)

    def _has_hangers(self, cases: Sequence[int]) -> bool:
        """Most columns rise from a floor off the ground, and gather force on the way up. Or they are all of one storey,
        and as read they pull on a floor that is loaded downwards, as no raft is."""
        axial = self.frames.values[self.columns][:, 0, cases, 0].sum(axis=1)
        loaded = np.abs(axial) > _LEAST_COLUMN_FORCE
        if not loaded.any():
            return False
        sense = np.sign(np.median(axial[loaded]) or 1)
        most = loaded & (sense * axial > 0)
        feet, sizes = self.sample.levels[self.frames.nodes[self.columns][most]].min(axis=1), sense * axial[most]
        if feet.min() < self._lowest_floor - 100:
            return False
        at_foot = sizes[feet < feet.min() + 100].mean() / sizes.mean()
        is_off_ground = feet.min() > self.sample.lowest + _ABOVE_GROUND
        is_alone = self.floors.max() == 0 and not len(self.thrusts) and self.columns.all()
        pulls = sense > 0 and self._load_on_lowest_floor(cases) < 0 and at_foot < 1 + _SAME_FORCE
        return bool((is_off_ground and at_foot < 1 - _SAME_FORCE) or (pulls and (is_off_ground or is_alone)))

    @cached_property
    def heaviest(self) -> int:
        """The case with the largest vertical forces all over, which is likely to be weight."""
        sizes = [self.frames.values[self.columns][:, 0, :, :1], self.thrusts, self.pressures[self.floors >= 0]]
        shares = np.zeros(len(self.sample.cases))
        for size in (np.nan_to_num(np.abs(each).sum(axis=-1)) for each in sizes if len(each)):
            typical = np.median(size, axis=0)
            shares += typical / (typical.max() + 1e-300)
        return int(np.argmax(shares))

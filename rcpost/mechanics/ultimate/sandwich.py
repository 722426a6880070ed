"""A sandwich model of a shell under all six resultants.

Two outer layers of concrete, evenly stressed and without tension, and the four layers of bars at their own levels
carry the load. Any two thicknesses give a field of stresses in equilibrium, whose largest ratio of stress to strength
is a safe utilisation. The thicknesses are fitted to the load in a few steps, and the best field is kept.

Rows of one face and direction count at their centroid. Skew bars need forces in their own oblique axes (`along_bars`),
in which they and the no-tension rule look as square ones do; only the concrete's strength needs the true stresses.
"""

import math
from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals, rehearsal, whole
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import ShellSections

Pair = tuple[float, float]
Tensor = tuple[float, float, float]

#: What is kept of the best field, on request: thicknesses; forces of the bars in the order of `SHELL_LAYERS`; and the
#: principal compression and the strength of each layer.
DETAILS = 10
_ATTEMPTS, _STEPS, _CLOSE = 6, 12, 1.002
# A step has gone astray if it needs the bars this many times as much as the best field so far.
_ASTRAY = 1.5
_TINY = 1e-12
# cot + tan of the flattest strut of a web, cot = 2.5.
_FLATTEST = 2.9
# A layer counts as fully cracked once its principal tension is this share of its shear.
_CRACKED = 0.2


class Sandwiches(NamedTuple):
    """Sections as arrays, in N and mm.

    Attributes:
        depths, areas: (section, 4) of each layer of bars, from its own face and per mm of width.
        skew: (section,) the cosine of the angle between the bars.
        materials: (section, 6) the stress of the concrete's block; the share of it left to skew struts; the block's
            depth over that of the neutral axis; the bars' yield stress; and their elastic stress at the concrete's
            ultimate strain, and at its limit in even compression.
    """

    thickness: Floats
    depths: Floats
    areas: Floats
    skew: Floats
    materials: Floats

    @classmethod
    def of(cls, sections: ShellSections, materials: Floats) -> "Sandwiches":
        fields = sections.thickness, sections.rows.mean_depth, sections.areas.sum(axis=2), sections.skew, materials
        return cls(*map(reals, fields))

    def utilisation(self, forces: Floats, sections: Ints, floor: Floats, details: Floats | None = None) -> Floats:
        """For (point, combination, 6 or more) forces. The search stops at `floor`, a utilisation known to be needed."""
        out = np.full(forces.shape[:2], np.inf)
        kept = np.empty((0, 0, DETAILS)) if details is None else details
        _solve(self, reals(forces), whole(sections), reals(floor), np.zeros(len(out)), 0.0, out, kept)
        return out

    def largest(
        self, forces: Floats, sections: Ints, floor: Floats, ceiling: Floats, known: Floats, cap: float
    ) -> Floats:
        """The lesser of `utilisation` and `ceiling`, where only a point's largest counts, and none beyond `cap`.

        A search ends when it has a safe field below what is `known` of its (point,), or what another state there needs.
        """
        out = np.array(ceiling, order="C")
        _solve(self, reals(forces), whole(sections), reals(floor), reals(known), cap, out, np.empty((0, 0, DETAILS)))
        return out

    def compile_ahead(self) -> None:
        with rehearsal():
            self.utilisation(np.zeros((0, 0, 6)), np.zeros(0, int), np.zeros((0, 0)))


@inner
def _steel_level(force: Tensor, capacity: Pair) -> float:
    """The least u with (u Rx - nx)(u Ry - ny) >= nxy², both brackets positive."""
    x, y = force[0] * capacity[1], force[1] * capacity[0]
    product = capacity[0] * capacity[1]
    root = math.sqrt((x - y) ** 2 + 4.0 * product * force[2] ** 2)
    if x + y < 0.0:  # the same root, without cancellation
        return 2.0 * (force[2] ** 2 - force[0] * force[1]) / (root - x - y)
    return (x + y + root) / (2.0 * product)


@inner
def _struts(force: Tensor, least: Pair, most: Pair) -> Pair:
    """The concrete's compression along x and y, with the strut as near 45 degrees as the range of the bars allows."""
    shear = max(abs(force[2]), _TINY)
    free_x, free_y = max(least[0] - force[0], shear), max(least[1] - force[1], shear)
    x = free_x if free_x > free_y else shear * shear / free_y
    x = max(min(x, most[0] - force[0]), shear * shear / max(most[1] - force[1], 1e-9 * shear))
    return x, shear * shear / x


@inner
def _bar_forces(needed: Pair, own: Pair, present: tuple[bool, bool], least: Pair) -> Pair:
    """The least forces of the bottom and top bars of one direction that give each layer the tension it needs.

    Each gives the share `own` of its force to the layer at its face, and the rest to the other.
    """
    lower = needed[0] - own[0] * least[0] - (1.0 - own[1]) * least[1]
    upper = needed[1] - own[1] * least[1] - (1.0 - own[0]) * least[0]
    bottom = top = 0.0
    if present[0] and present[1]:
        both = 1.0 / max(own[0] + own[1] - 1.0, _TINY)
        bottom, top = (own[1] * lower - (1.0 - own[1]) * upper) * both, (own[0] * upper - (1.0 - own[0]) * lower) * both
        if bottom < 0.0 or top < 0.0:
            alone = max(lower, 0.0) / own[0]
            if (1.0 - own[0]) * alone >= upper:
                bottom, top = alone, 0.0
            else:
                bottom, top = 0.0, max(upper, 0.0) / own[1]
    elif present[0]:
        bottom = max(lower / own[0], upper / max(1.0 - own[0], _TINY), 0.0)
    elif present[1]:
        top = max(upper / own[1], lower / max(1.0 - own[1], _TINY), 0.0)
    return least[0] + bottom, least[1] + top


@inner
def _principal(x: float, y: float, shear: float, skew: float) -> Pair:
    """The mean of the principal values, and half their difference, of a tensor in oblique axes."""
    mean = 0.5 * (x + y) + skew * shear
    along, across = x + skew * (skew * y + 2.0 * shear) - mean, skew * y + shear
    return mean, math.sqrt(along * along + (1.0 - skew * skew) * across * across)


@inner
def _concrete(force: Tensor, x: float, y: float, nu: float, skew: float) -> Pair:
    """A layer's principal compression, and the force that it needs room for at full strength."""
    shear, (mean, radius) = abs(force[2]), _principal(x, y, -force[2], skew)
    principal, stretch = mean + radius, _principal(force[0], force[1], force[2], skew)
    tension = stretch[0] + stretch[1]
    cracked = min(max(tension / (_CRACKED * shear + _TINY), 0.0), 1.0)
    room = principal + cracked * max(min(principal, _FLATTEST * shear) / nu - principal, 0.0)
    # Tension in the concrete means that the bars cannot reach this layer.
    return principal, max(room, 0.0) if radius - mean <= 1e-7 * radius + 1e-9 else math.inf


@inner
def _direction(table: Sandwiches, s: int, d: int, a: Pair, blocks: Pair) -> tuple[Pair, Pair, Pair, Pair]:
    """For the bottom and top bars of a direction: the share that goes to their own layer, their limits in tension and
    compression when the blocks are this deep, and the tension that each layer can draw on."""
    h, (_, _, block, fy, at_ultimate, at_even) = table.thickness[s], _materials(table, s)
    per_lever = 1.0 / (h - 0.5 * (a[0] + a[1]))
    near, area = (table.depths[s, d], table.depths[s, 2 + d]), (table.areas[s, d], table.areas[s, 2 + d])
    own = (max((h - near[0] - 0.5 * a[1]) * per_lever, 1e-3), max((h - near[1] - 0.5 * a[0]) * per_lever, 1e-3))
    per_x = (block / max(blocks[0], _TINY), block / max(blocks[1], _TINY))
    tension = (
        area[0] * min(max(at_ultimate * ((h - near[0]) * per_x[1] - 1.0), 1.0), fy),
        area[1] * min(max(at_ultimate * ((h - near[1]) * per_x[0] - 1.0), 1.0), fy),
    )
    compression = (
        area[0] * min(max(at_ultimate * (1.0 - near[0] * per_x[0]), 0.0), fy, at_even),
        area[1] * min(max(at_ultimate * (1.0 - near[1] * per_x[1]), 0.0), fy, at_even),
    )
    capacity = (
        max(own[0] * tension[0] if area[0] > 0.0 else (1.0 - own[1]) * tension[1], _TINY),
        max(own[1] * tension[1] if area[1] > 0.0 else (1.0 - own[0]) * tension[0], _TINY),
    )
    return own, tension, compression, capacity


@inner
def _materials(table: Sandwiches, s: int) -> tuple[float, float, float, float, float, float]:
    m = table.materials
    return m[s, 0], m[s, 1], m[s, 2], m[s, 3], m[s, 4], m[s, 5]


@inner
def _to_layers(bars: Pair, own: Pair) -> Pair:
    return own[0] * bars[0] + (1.0 - own[1]) * bars[1], own[1] * bars[1] + (1.0 - own[0]) * bars[0]


@inner
def _layer_forces(n: Tensor, m: Tensor, h: float, a: Pair) -> tuple[Tensor, Tensor]:
    per_lever, top = 1.0 / (h - 0.5 * (a[0] + a[1])), 0.5 * (h - a[1])
    lower = ((m[0] + n[0] * top) * per_lever, (m[1] + n[1] * top) * per_lever, (m[2] + n[2] * top) * per_lever)
    return lower, (n[0] - lower[0], n[1] - lower[1], n[2] - lower[2])


@inner
def _best_field(table: Sandwiches, s: int, n: Tensor, m: Tensor, floor: float, enough: float, details: Floats) -> float:
    """Unless the first fit settles, more follow, each aiming at a utilisation between `floor` and the best."""
    best, aim, missed = math.inf, floor, floor
    for attempt in range(_ATTEMPTS):
        best, settled = _fit(table, s, n, m, aim, enough, best, details)
        missed = aim if best > _CLOSE * aim else missed
        if (settled and attempt == 0) or best <= 1.01 * missed or best == math.inf or best < enough:
            break
        aim = best - 0.4 * (best - missed)
    return best


@inner
def _fit(
    table: Sandwiches, s: int, n: Tensor, m: Tensor, floor: float, enough: float, known: float, details: Floats
) -> tuple[float, bool]:
    """The least utilisation met, if below the `known` one, and whether the steps came to rest."""
    h, fc, nu, area = table.thickness[s], table.materials[s, 0], table.materials[s, 1], table.areas
    skew = table.skew[s]
    has_x, has_y = (area[s, 0] > 0.0, area[s, 2] > 0.0), (area[s, 1] > 0.0, area[s, 3] > 0.0)
    a, blocks_x, blocks_y, bars_x, bars_y = (0.08 * h, 0.08 * h), (0.0, 0.0), (0.0, 0.0), (0.0, 0.0), (0.0, 0.0)
    best, crushing, sound = math.inf, 0.0, (a, blocks_x, blocks_y)
    for step in range(_STEPS):
        (lower, upper), before = _layer_forces(n, m, h, a), (bars_x, bars_y)
        own_x, pull_x, push_x, can_x = _direction(table, s, 0, a, blocks_x)
        own_y, pull_y, push_y, can_y = _direction(table, s, 1, a, blocks_y)
        # What the bars of one face gave to the other layer in the last step.
        lent_x = (has_x[0] * (1.0 - own_x[1]) * bars_x[1], has_x[1] * (1.0 - own_x[0]) * bars_x[0])
        lent_y = (has_y[0] * (1.0 - own_y[1]) * bars_y[1], has_y[1] * (1.0 - own_y[0]) * bars_y[0])
        rest_lower = (lower[0] - lent_x[0], lower[1] - lent_y[0], lower[2])
        rest_upper = (upper[0] - lent_x[1], upper[1] - lent_y[1], upper[2])
        level = max(
            _steel_level(rest_lower, (can_x[0], can_y[0])), _steel_level(rest_upper, (can_x[1], can_y[1])), floor,
            crushing, _TINY,
        )  # fmt: skip
        least_x, least_y = (-level * push_x[0], -level * push_x[1]), (-level * push_y[0], -level * push_y[1])
        below = _struts(
            rest_lower, (own_x[0] * least_x[0], own_y[0] * least_y[0]), (level * can_x[0], level * can_y[0])
        )
        above = _struts(
            rest_upper, (own_x[1] * least_x[1], own_y[1] * least_y[1]), (level * can_x[1], level * can_y[1])
        )
        bars_x = _bar_forces((lower[0] + below[0], upper[0] + above[0]), own_x, has_x, least_x)
        bars_y = _bar_forces((lower[1] + below[1], upper[1] + above[1]), own_y, has_y, least_y)
        given_x, given_y = _to_layers(bars_x, own_x), _to_layers(bars_y, own_y)
        in_x, in_y = (given_x[0] - lower[0], given_x[1] - upper[0]), (given_y[0] - lower[1], given_y[1] - upper[1])
        bottom, top = _concrete(lower, in_x[0], in_y[0], nu, skew), _concrete(upper, in_x[1], in_y[1], nu, skew)
        steel = max(
            bars_x[0] / (pull_x[0] + _TINY), bars_x[1] / (pull_x[1] + _TINY),
            bars_y[0] / (pull_y[0] + _TINY), bars_y[1] / (pull_y[1] + _TINY),
        )  # fmt: skip
        concrete = max(bottom[1] / (fc * a[0]), top[1] / (fc * a[1]))
        found = max(steel, concrete, level)
        if found < best:
            best = found
            if len(details) and found < known:
                details[0], details[1], details[2], details[3] = a[0], a[1], bars_x[0], bars_y[0]
                details[4], details[5], details[6], details[7] = bars_x[1], bars_y[1], bottom[0], top[0]
                details[8], details[9] = (
                    fc * (bottom[0] + _TINY) / (bottom[1] + _TINY),
                    fc * (top[0] + _TINY) / (top[1] + _TINY),
                )
        if best < enough:
            return best, True
        if step > 0 and level > _ASTRAY * best:  # go half way back
            a, blocks_x = _towards(a, sound[0], 1.0, 0.5), _towards(blocks_x, sound[1], 1.0, 0.5)
            blocks_y, bars_x, bars_y = _towards(blocks_y, sound[2], 1.0, 0.5), before[0], before[1]
            continue
        sound = a, blocks_x, blocks_y
        needs = (min(bottom[1], max(bottom[0], 0.0) / nu), min(top[1], max(top[0], 0.0) / nu))
        crushing = (needs[0] + needs[1]) / (fc * h)
        if step > 0 and concrete < 1e30 and concrete > level and a[0] + a[1] > 0.5 * h:
            crushing = max(crushing, level + 0.25 * (min(concrete, best) - level))
        per_force = 1.0 / (fc * max(level, crushing))
        fitted = (needs[0] * per_force, needs[1] * per_force)
        settled = found <= _CLOSE * level and abs(fitted[0] - a[0]) + abs(fitted[1] - a[1]) < 0.012 * h
        if best <= _CLOSE * floor or (settled and step > 0 and found < 1.02 * best):
            return min(best, known), True
        # Full steps at first, with a little to spare; then half steps, which settle where full ones swing.
        share = 1.0 if step < 3 else 0.5
        a = (a[0] + share * (1.01 * fitted[0] + 2e-3 * h - a[0]), a[1] + share * (1.01 * fitted[1] + 2e-3 * h - a[1]))
        scale = min(h / (a[0] + a[1]), 1.0)
        a = (scale * a[0], scale * a[1])
        blocks_x = _towards(blocks_x, _pressed(in_x, in_y, (lower[2], upper[2]), skew), per_force, share)
        blocks_y = _towards(blocks_y, _pressed(in_y, in_x, (lower[2], upper[2]), skew), per_force, share)
    return min(best, known), False


@inner
def _pressed(own: Pair, other: Pair, shear: Pair, skew: float) -> Pair:
    """The true compression of each layer along one direction of bars."""
    return own[0] + skew * (skew * other[0] - 2.0 * shear[0]), own[1] + skew * (skew * other[1] - 2.0 * shear[1])


@inner
def _towards(old: Pair, new: Pair, scale: float, share: float) -> Pair:
    return old[0] + share * (scale * new[0] - old[0]), old[1] + share * (scale * new[1] - old[1])


@kernel
def _solve(
    table: Sandwiches, forces: Floats, sections: Ints, floor: Floats, known: Floats, cap: float, out: Floats,
    details: Floats,
) -> None:  # fmt: skip
    """Lower `out` to the sandwich's utilisation."""
    nothing = known[:0]
    for p in range(forces.shape[0]):
        s, enough, likeliest = sections[p], min(known[p], cap), 0
        for c in range(forces.shape[1]):
            likeliest = c if out[p, c] > out[p, likeliest] else likeliest
        for turn in range(forces.shape[1]):
            c = turn - (turn <= likeliest) if turn else likeliest
            if out[p, c] < enough:
                continue
            n = (forces[p, c, 0], forces[p, c, 1], forces[p, c, 2])
            m = (forces[p, c, 3], forces[p, c, 4], forces[p, c, 5])
            found = floor[p, c]
            if n[2] != 0.0 or m[2] != 0.0 or table.skew[s] != 0.0:
                found = _best_field(table, s, n, m, found, enough, details[p, c] if len(details) else nothing)
            out[p, c] = min(out[p, c], found)
            enough = max(enough, min(out[p, c], cap))

"""The factor by which N, My and Mz can grow together before a frame section fails.

Two searches, each within a bracket, so that both end. For one direction of the neutral axis, the inner one finds the
depth at which the section's N and its moment about that axis are in the ratio of the load's. The outer one turns the
axis until the other moment agrees too; half a turn reverses that misfit, so a root lies within it.
"""

import math
from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals, scratch_vector, whole
from rcpost.mechanics.ultimate.failure_planes import (
    BLOCK,
    EPS_UD,
    NO_LIMIT,
    Pair,
    Resultant,
    Shapes,
    bearing,
    extent,
    least_t,
    resultant,
    strains,
)
from rcpost.model.arrays import Floats, Ints

_TOLERANCE = 1e-6
_MOST_TRIALS = 200
# A convex resistance gives u(a + b) <= u(a) + u(b). Strain limits leave hollows in it, where u(b) falls short by up to
# a tenth, so it counts this many times; and the solver's tolerance is allowed for. A rectangular block, or a limit on
# the bars' strain, leaves deep hollows, so with those every load is solved.
_STEEPEST, _INEXACT = 2.0, 1.0 + 100 * _TOLERANCE
# With fewer loads than this, bounding them costs more than it saves.
_FEW = 8


class Failure(NamedTuple):
    """Arrays of (point, combination).

    Attributes:
        utilisation: The inverse of the factor; 0 without load, and NaN if the search did not end.
        angle: Radians from y towards z of the direction from the compressed to the stretched side.
        depth: mm from the most compressed fibre to the neutral axis.
        concrete_strain, bar_strain: At that fibre and at the farthest bar; tension is positive.
    """

    utilisation: Floats
    angle: Floats
    depth: Floats
    concrete_strain: Floats
    bar_strain: Floats


def biaxial_failure(shapes: Shapes, forces: Floats, sections: Ints) -> Failure:
    """For (point, combination, 6) forces. A circle is bent about y by the resultant moment."""
    out = np.zeros((len(Failure._fields), *forces.shape[:2]))
    _solve(shapes, reals(forces), whole(sections), out)
    return Failure(*out)


def largest_utilisations(
    shapes: Shapes, loads: Floats, sections: Ints, points: Ints, known: Floats, cap: float
) -> Floats:
    """For (3, load) N, My and Mz in the order of their `points`, where only a point's largest counts, up to `cap`.

    A load gets 0 if its bound is below what is `known` of its (point,), or what another load there needs.
    """
    out, starts = np.zeros(len(points)), np.searchsorted(points, np.arange(len(known) + 1))
    bounds = np.empty(np.diff(starts).max(initial=0))
    _bound(shapes, np.array(loads, order="C"), whole(sections), whole(starts), reals(known), cap, bounds, out)
    return out


@inner
def _next_trial(low: float, high: float, older: Pair, newer: Pair, count: int) -> float:
    """The secant through two (place, misfit) trials; the middle of the bracket if that leaves it or is slow."""
    trial = newer[0] - newer[1] * (newer[0] - older[0]) / (newer[1] - older[1])
    return trial if min(low, high) < trial < max(low, high) and (count < 8 or count % 2) else 0.5 * (low + high)


@inner
def _misfit(n: float, moment: float, load: Pair) -> float:
    """The cross product with the load, kept from changing sign on the far side of the origin."""
    size = abs(n * load[1] - moment * load[0]) + max(-0.25 * n * load[0] - 4.0 * moment * load[1], 0.0)
    return math.copysign(size, bearing(n, moment) - bearing(load[0], load[1]))


@kernel
def _about_axis(shapes: Shapes, s: int, load: Resultant, angle: float, t: float) -> tuple[float, float, float, float]:
    """The utilisation in the plane of bending, the misfit of the other moment, `t`, and -1 if it bends backwards."""
    cos, sin, poles = math.cos(angle), math.sin(angle), shapes.poles
    along, across = cos * load[1] + sin * load[2], cos * load[2] - sin * load[1]
    stretched, squashed = cos * poles[s, 0, 1] + sin * poles[s, 0, 2], cos * poles[s, 1, 1] + sin * poles[s, 1, 2]
    if abs(load[0]) + abs(along) < 1e-12 * abs(across):
        return 0.0, -across, t, 1.0
    within = bearing(poles[s, 0, 0], stretched) <= bearing(load[0], along) <= bearing(poles[s, 1, 0], squashed)
    side = 1.0 if within else -1.0
    toward, target = (side * cos, side * sin), (load[0], side * along)
    reach, low, high = extent(shapes, s, toward), least_t(shapes, s), 1.0
    ends = (_misfit(poles[s, 0, 0], side * stretched, target), _misfit(poles[s, 1, 0], side * squashed, target))
    size = abs(target[0]) + 4.0 * abs(target[1])
    if abs(ends[0]) <= 1e-12 * size * poles[s, 0, 0]:
        t = low
    elif abs(ends[1]) <= -1e-12 * size * poles[s, 1, 0]:
        t = high
    older = (0.0, 0.0)
    for count in range(_MOST_TRIALS):
        n, moment, other = resultant(shapes, s, toward, reach, t)
        misfit, carried = _misfit(n, moment, target), abs(n) + 4.0 * abs(moment)
        if abs(misfit) <= 0.02 * _TOLERANCE * size * carried or high - low < 1e-15:
            return size / carried, side * other * size / carried - across, t, side
        low, high = (t, high) if misfit < 0.0 else (low, t)
        if count == 0:
            older = (low, ends[0]) if misfit > 0.0 else (high, ends[1])
        older, t = (t, misfit), _next_trial(low, high, older, (t, misfit), count)
    return math.nan, 0.0, t, side


@inner
def _search(shapes: Shapes, s: int, load: Resultant) -> tuple[float, float, float]:
    """The utilisation, and the angle and `t` of the failure plane."""
    width = shapes.width[s]
    angle = math.atan2(load[2] * width, load[1] / width) if load[1] != 0.0 else -0.5 * math.pi
    size = _TOLERANCE * (0.25 * abs(load[0]) + abs(load[1]) + abs(load[2]))
    start = low = high = angle
    older, t, step, first_misfit, bracketed = (0.0, 0.0), 0.25, 0.0, 0.0, False
    for count in range(_MOST_TRIALS):
        utilisation, misfit, t, side = _about_axis(shapes, s, load, angle, t)
        if abs(misfit) <= size or shapes.corner_counts[s] == 0 or (bracketed and abs(high - low) < 1e-12):
            return utilisation, angle + (math.pi if side < 0.0 else 0.0), t
        if count == 0:
            first_misfit, step = misfit, math.copysign(0.05, -misfit * side)
        if (misfit > 0.0) == (first_misfit > 0.0):
            low = angle
        else:
            high, bracketed = angle, True
        if bracketed:
            trial = _next_trial(low, high, older, (angle, misfit), count)
        else:
            step *= 3.0
            trial = start + min(max(step, -math.pi), math.pi)
        older, angle = (angle, misfit), trial
    return math.nan, angle, t


@inner
def _scaled(shapes: Shapes, s: int, n: float, my: float, mz: float) -> tuple[float, Resultant]:
    """The size of a load on a section of height 1, and the load over it."""
    h = shapes.height[s]
    n, my, mz = n / h**2, my / h**3, mz / h**3
    if shapes.corner_counts[s] == 0:
        my, mz = math.sqrt(my * my + mz * mz), 0.0
    size = abs(n) + abs(my) + abs(mz)
    return size, (n / size, -mz / size, -my / size)


@kernel
def _failure(shapes: Shapes, s: int, n: float, my: float, mz: float) -> tuple[float, float, float]:
    """As `_search`, for a load in N and mm."""
    size, load = _scaled(shapes, s, n, my, mz)
    if size < 1e-100:
        return 0.0, 0.0, 0.0
    utilisation, angle, t = _search(shapes, s, load)
    return size * utilisation, angle, t


@inner
def _at_most(alone: Floats, n: float, my: float, mz: float) -> float:
    """The sum of the utilisations of a load's components, given those of each unit component, + and -."""
    return max(n * alone[0], -n * alone[1]) + max(my * alone[2], -my * alone[3]) + max(mz * alone[4], -mz * alone[5])


@inner
def _tighten(bounds: Floats, n: Floats, my: Floats, mz: Floats, solved: int, found: float, alone: Floats) -> None:
    """Each load is a multiple of the solved one, which has as much of one component, and a rest."""
    n0, my0, mz0 = n[solved], my[solved], mz[solved]
    for component in (n, my, mz):
        inverse = 1.0 / component[solved] if component[solved] != 0.0 else 0.0
        for k in range(len(n)):
            times = max(component[k] * inverse, 0.0)
            rest = _at_most(alone, n[k] - times * n0, my[k] - times * my0, mz[k] - times * mz0)
            bounds[k] = min(bounds[k], _INEXACT * times * found + _STEEPEST * rest)


@kernel
def _bound(
    shapes: Shapes, loads: Floats, sections: Ints, starts: Ints, known: Floats, cap: float, bounds: Floats, out: Floats
) -> None:
    """Solve the load with the highest bound, and lower the others' bounds by it, until none is high enough."""
    alone, prepared = scratch_vector(), -1
    for p in range(len(known)):
        first, last, enough = starts[p], starts[p + 1], min(known[p], cap)
        if first == last:
            continue
        s, n, my, mz = sections[first], loads[0, first:last], loads[1, first:last], loads[2, first:last]
        nearly_convex = shapes.laws[s, BLOCK] == 0.0 and shapes.laws[s, EPS_UD] >= NO_LIMIT
        if s != prepared and len(n) >= _FEW and nearly_convex:
            for i in range(6):
                unit, prepared = 1.0 - 2.0 * (i % 2), s
                alone[i] = _failure(shapes, s, unit * (i // 2 == 0), unit * (i // 2 == 1), unit * (i // 2 == 2))[0]
        for k in range(len(n)):
            bounds[k] = min(1e100, _STEEPEST * _at_most(alone, n[k], my[k], mz[k])) if s == prepared else 1e100
        for _ in range(len(n)):
            highest, at = -1.0, 0
            for k in range(len(n)):
                if bounds[k] > highest:
                    highest, at = bounds[k], k
            if highest < enough:
                break
            found = out[first + at] = _failure(shapes, s, n[at], my[at], mz[at])[0]
            bounds[at], enough = -1.0, max(enough, min(found, cap))
            if s == prepared:
                _tighten(bounds, n, my, mz, at, found, alone)


@kernel
def _solve(shapes: Shapes, forces: Floats, sections: Ints, out: Floats) -> None:
    for p in range(forces.shape[0]):
        s = sections[p]
        h = shapes.height[s]
        for c in range(forces.shape[1]):
            utilisation, angle, t = _failure(shapes, s, forces[p, c, 0], forces[p, c, 4], forces[p, c, 5])
            if utilisation == 0.0:
                continue
            _, depth, bar_depth, _ = extent(shapes, s, (math.cos(angle), math.sin(angle)))
            strain, gradient = strains(shapes.laws, s, t, depth, bar_depth)
            out[0, p, c], out[1, p, c], out[2, p, c] = utilisation, angle, h * depth * t / (1.0 - abs(t))
            out[3, p, c], out[4, p, c] = strain, strain + gradient * bar_depth

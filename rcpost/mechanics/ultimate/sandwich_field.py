"""One field of stresses in the layers and bars of a sandwich, in equilibrium with its load. See `sandwich`.

The code has no loops, so that the compiler vectorises it over states.
"""

import math
from typing import NamedTuple

from rcpost.mechanics.compiled import inner

# Of the bottom and the top, or of x and y.
Pair = tuple[float, float]
Tensor = tuple[float, float, float]

TINY = 1e-12
# cot + tan of the flattest strut of a web, cot = 2.5.
_FLATTEST = 2.9
# A layer counts as fully cracked once its principal tension is this share of its shear.
_CRACKED = 0.2


class Section(NamedTuple):
    """An entry of `Sandwiches`: its thickness, its skew and its six `materials`."""

    h: float
    skew: float
    fc: float
    nu: float
    block: float
    fy: float
    at_ultimate: float
    at_even: float


class Bars(NamedTuple):
    """The bottom and top bars of one direction.

    Attributes:
        own: The share of their force that goes to their own layer.
        tension, compression: Their limits.
        capacity: The tension that each layer can draw on.
        lent: What the bars of the other face gave to each layer in the last step.
    """

    present: tuple[bool, bool]
    own: Pair
    tension: Pair
    compression: Pair
    capacity: Pair
    lent: Pair


class Field(NamedTuple):
    """Attributes:
    bars_x, bars_y: The forces of the bars.
    in_x, in_y, shear: The compression of the layers along the bars, and their shear.
    bottom, top: A layer's principal compression, and the force that it needs room for at full strength.
    level, concrete, found: The utilisation that was aimed at; that of the concrete; and the largest of all.
    """

    bars_x: Pair
    bars_y: Pair
    in_x: Pair
    in_y: Pair
    shear: Pair
    bottom: Pair
    top: Pair
    level: float
    concrete: float
    found: float


@inner
def bars_of(section: Section, near: Pair, area: Pair, a: Pair, blocks: Pair, before: Pair) -> Bars:
    """At the depths `near`, with layers `a` thick, compression `blocks` this deep, and their forces of `before`."""
    h, _, _, _, block, fy, at_ultimate, at_even = section
    per_lever = 1.0 / (h - 0.5 * (a[0] + a[1]))
    own = (max((h - near[0] - 0.5 * a[1]) * per_lever, 1e-3), max((h - near[1] - 0.5 * a[0]) * per_lever, 1e-3))
    per_x = (block / max(blocks[0], TINY), block / max(blocks[1], TINY))
    tension = (
        area[0] * min(max(at_ultimate * ((h - near[0]) * per_x[1] - 1.0), 1.0), fy),
        area[1] * min(max(at_ultimate * ((h - near[1]) * per_x[0] - 1.0), 1.0), fy),
    )
    compression = (
        area[0] * min(max(at_ultimate * (1.0 - near[0] * per_x[0]), 0.0), fy, at_even),
        area[1] * min(max(at_ultimate * (1.0 - near[1] * per_x[1]), 0.0), fy, at_even),
    )
    capacity = (
        max(own[0] * tension[0] if area[0] > 0.0 else (1.0 - own[1]) * tension[1], TINY),
        max(own[1] * tension[1] if area[1] > 0.0 else (1.0 - own[0]) * tension[0], TINY),
    )
    present = area[0] > 0.0, area[1] > 0.0
    lent = (1.0 - own[1]) * before[1] if present[0] else 0.0, (1.0 - own[0]) * before[0] if present[1] else 0.0
    return Bars(present, own, tension, compression, capacity, lent)


@inner
def field_of(section: Section, n: Tensor, m: Tensor, a: Pair, x: Bars, y: Bars, aim: float) -> Field:
    """With layers `a` thick, and the bars used up to the utilisation `aim`, or further if they must be."""
    lower, upper = _layer_forces(n, m, section.h, a)
    rest_lower = (lower[0] - x.lent[0], lower[1] - y.lent[0], lower[2])
    rest_upper = (upper[0] - x.lent[1], upper[1] - y.lent[1], upper[2])
    can_lower, can_upper = (x.capacity[0], y.capacity[0]), (x.capacity[1], y.capacity[1])
    level = max(_steel_level(rest_lower, can_lower), _steel_level(rest_upper, can_upper), aim, TINY)
    least_x, least_y = scaled(x.compression, -level), scaled(y.compression, -level)
    below = _struts(rest_lower, (x.own[0] * least_x[0], y.own[0] * least_y[0]), scaled(can_lower, level))
    above = _struts(rest_upper, (x.own[1] * least_x[1], y.own[1] * least_y[1]), scaled(can_upper, level))
    bars_x = _bar_forces((lower[0] + below[0], upper[0] + above[0]), x.own, x.present, least_x)
    bars_y = _bar_forces((lower[1] + below[1], upper[1] + above[1]), y.own, y.present, least_y)
    given_x, given_y = _to_layers(bars_x, x.own), _to_layers(bars_y, y.own)
    in_x, in_y = (given_x[0] - lower[0], given_x[1] - upper[0]), (given_y[0] - lower[1], given_y[1] - upper[1])
    bottom = _concrete(lower, in_x[0], in_y[0], section.nu, section.skew)
    top = _concrete(upper, in_x[1], in_y[1], section.nu, section.skew)
    steel = max(
        bars_x[0] / (x.tension[0] + TINY), bars_x[1] / (x.tension[1] + TINY),
        bars_y[0] / (y.tension[0] + TINY), bars_y[1] / (y.tension[1] + TINY),
    )  # fmt: skip
    concrete = max(bottom[1] / (section.fc * a[0]), top[1] / (section.fc * a[1]))
    found = max(steel, concrete, level)
    return Field(bars_x, bars_y, in_x, in_y, (lower[2], upper[2]), bottom, top, level, concrete, found)


@inner
def scaled(pair: Pair, factor: float) -> Pair:
    return factor * pair[0], factor * pair[1]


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
    shear = max(abs(force[2]), TINY)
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
        both = 1.0 / max(own[0] + own[1] - 1.0, TINY)
        bottom, top = (own[1] * lower - (1.0 - own[1]) * upper) * both, (own[0] * upper - (1.0 - own[0]) * lower) * both
        if bottom < 0.0 or top < 0.0:
            alone = max(lower, 0.0) / own[0]
            if (1.0 - own[0]) * alone >= upper:
                bottom, top = alone, 0.0
            else:
                bottom, top = 0.0, max(upper, 0.0) / own[1]
    elif present[0]:
        bottom = max(lower / own[0], upper / max(1.0 - own[0], TINY), 0.0)
    elif present[1]:
        top = max(upper / own[1], lower / max(1.0 - own[1], TINY), 0.0)
    return least[0] + bottom, least[1] + top


@inner
def _principal(x: float, y: float, shear: float, skew: float) -> Pair:
    """The mean of the principal values, and half their difference, of a tensor in oblique axes."""
    mean = 0.5 * (x + y) + skew * shear
    along, across = x + skew * (skew * y + 2.0 * shear) - mean, skew * y + shear
    return mean, math.sqrt(along * along + (1.0 - skew * skew) * across * across)


@inner
def _concrete(force: Tensor, x: float, y: float, nu: float, skew: float) -> Pair:
    shear, (mean, radius) = abs(force[2]), _principal(x, y, -force[2], skew)
    principal, stretch = mean + radius, _principal(force[0], force[1], force[2], skew)
    tension = stretch[0] + stretch[1]
    cracked = min(max(tension / (_CRACKED * shear + TINY), 0.0), 1.0)
    room = principal + cracked * max(min(principal, _FLATTEST * shear) / nu - principal, 0.0)
    # Tension in the concrete means that the bars cannot reach this layer.
    return principal, max(room, 0.0) if radius - mean <= 1e-7 * radius + 1e-9 else math.inf


@inner
def _to_layers(bars: Pair, own: Pair) -> Pair:
    return own[0] * bars[0] + (1.0 - own[1]) * bars[1], own[1] * bars[1] + (1.0 - own[0]) * bars[0]


@inner
def _layer_forces(n: Tensor, m: Tensor, h: float, a: Pair) -> tuple[Tensor, Tensor]:
    per_lever, top = 1.0 / (h - 0.5 * (a[0] + a[1])), 0.5 * (h - a[1])
    lower = ((m[0] + n[0] * top) * per_lever, (m[1] + n[1] * top) * per_lever, (m[2] + n[2] * top) * per_lever)
    return lower, (n[0] - lower[0], n[1] - lower[1], n[2] - lower[2])

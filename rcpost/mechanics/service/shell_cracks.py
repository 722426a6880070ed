"""Where cracks are open in a solved shell, and the strains across them."""

import math
from typing import Any, NamedTuple

import numpy as np

from rcpost.mechanics.compiled import LANES, inner, kernel, lane_indices, reals, scratch
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.newton import SOLVED
from rcpost.mechanics.service.shares import SLIGHT, evenness, share, still_open
from rcpost.mechanics.service.shell import ShellTable, uncracked_strains
from rcpost.mechanics.service.shell_memory import (
    COS2,
    ONE_WAY,
    SIN2,
    STOPS_SHORT,
    Direction,
    Tensor,
    across,
    held_share,
    largest_size,
    major_direction,
    parallel,
    principal,
)
from rcpost.mechanics.service.states import FIRST_LOADING, Cracks, Stresses, add_crack
from rcpost.model.arrays import Bools, Floats, Ints

# With the principal stress within 15 degrees of the bars a crack is not skew: EN 1992-1-1:2004, 7.3.4(4); 2023, G.5.
_ALIGNED = math.cos(math.radians(2 * 15))
# A strain below this share of the largest along the bars is the solver's tolerance and no crack.
_TOLERANCE = 1e-4
# Cracks across the bars are tried where the principal stresses differ by less than this share.
_NEARLY_EQUAL = 0.75
# The cracks that a face may have: as they formed; across its two principal stresses; and across each direction of bars.
_FORMED, _MAJOR, _MINOR, _X_BARS, _Y_BARS = range(5)
# What is worked out first for each face: its uncracked and its solved strains; the directions of the major stress and
# strain; how unequal the principal stresses are; and the major strain.
_ELASTIC, _SOLVED, _STRESSED, _STRAINED, _UNEQUAL, _MOST, _LEADS = 0, 3, 6, 8, 10, 11, 12
_lane_leads = scratch(2, _LEADS, LANES, zeroed=True)


class OuterRows(NamedTuple):
    """Indexed as `FaceBars` is: the depth of the outer bars, 0 where there are none; and its `shared`."""

    depths: Floats
    shared: Bools

    @classmethod
    def of(cls, bars: FaceBars) -> "OuterRows":
        return cls(reals(np.where(bars.area > 0, bars.outer_depth, 0)), bars.shared)


def shell_cracks(
    table: ShellTable, rows: OuterRows, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float
) -> Cracks:
    """The open cracks in the `wanted` (combination,), if `limit` is negative.

    Otherwise the cracks that form: where the uncracked section's cracking ratio is above it, with its strains.
    """
    # A state seldom has more than three cracks, and fresh memory is slow.
    count = 3 * int(wanted.sum() * stresses.cracked.any(axis=1).sum())
    while True:
        whole, real = Cracks.buffers(count)
        count = _find(table, rows, forces, sections, stresses, wanted, limit, whole, real)
        if count <= whole.shape[1]:
            return Cracks.filled(whole, real, count)


@inner
def _is_skew(direction: Direction, y_bars: Direction) -> bool:
    return max(direction[0], direction[0] * y_bars[0] + direction[1] * y_bars[1]) < _ALIGNED


@inner
def _leading_stress(here: Tensor, there: Tensor) -> Tensor:
    """That of this face. Where it has next to no tension, a crack comes from the other, so the mean is added."""
    other = principal(*there)[0]
    mean = 0.5 * share(other - 4.0 * principal(*here)[0], other) * (other > 0.0)
    return (
        here[0] + mean * (here[0] + there[0]),
        here[1] + mean * (here[1] + there[1]),
        here[2] + mean * (here[2] + there[2]),
    )


@inner
def _candidate(
    which: int, memory: Floats, major: Direction, unequal: float, y_bars: Direction
) -> tuple[Direction, float]:
    """The normal to one of a face's possible cracks, and its weight.

    `unequal` is 1 less the lesser principal stress over the greater. Under equal tension both ways the least shear
    turns the `major` direction, so there skew cracks fade out and those across the bars take over.
    """
    formed, crossed = (memory[COS2], memory[SIN2]), share(1.0 - memory[ONE_WAY], 0.5)
    if which == _FORMED:
        return formed, share(memory[ONE_WAY], 0.5)
    if which >= _X_BARS:
        weight = crossed * share(_NEARLY_EQUAL - unequal, 0.25) if _is_skew(major, y_bars) else 0.0
        return (1.0, 0.0) if which == _X_BARS else y_bars, weight
    own = major if which == _MAJOR else (-major[0], -major[1])
    skew, distinct = _is_skew(own, y_bars), share(unequal, 0.5)
    # A state on the other side of the 15 degrees from the crack that formed is tried by its own rule as well.
    near = parallel(own[0] * formed[0] + own[1] * formed[1]) if skew != _is_skew(formed, y_bars) else 0.0
    return own, max(crossed * (distinct if skew else 1.0), near * distinct)


@inner
def _reaching_share(
    memory: Floats, face: int, other_cracked: bool, inward: float, normal: Direction, here: Tensor, there: Tensor
) -> float:
    """The weight of a face's crack at the other face, unless that has the same crack of its own.

    It needs a net tension across it that acts within the bars, `inward` of the depth from the face. And the other
    face's concrete must not be holding that tension.
    """
    other = memory[1 - face]
    same = parallel(normal[0] * other[COS2] + normal[1] * other[SIN2])
    whole = other[ONE_WAY] * (1.0 - same) if other_cracked else 1.0
    if whole <= 0.0:
        return 0.0
    own, opposite = across(here, *normal), across(there, *normal)
    about_bars = (own + opposite) * max(3.0 - 6.0 * inward, 1.0)
    pulled = share(own + opposite, 2.0 * SLIGHT * largest_size(here, there))
    pulled *= share(1.1 * about_bars - (own - opposite), 0.1 * about_bars)
    return whole * pulled * still_open(memory[face, STOPS_SHORT] * held_share(there, here, *normal))


@inner
def _reachable(memory: Floats, other_cracked: bool) -> bool:
    """Whether the other face, with this `memory`, could get a crack from this one that it does not have itself."""
    return not other_cracked or memory[ONE_WAY] > 0.0


class _Line(NamedTuple):
    """A possible crack. Any that is not skew `opens` square to its bars; `near` is 1 if those are the y bars.

    The shares are those of `Cracks`, and `mix` is the weight of the second bars in the level of both.
    """

    normal: Direction
    opens: Direction
    near: int
    skew: bool
    first_share: float
    second_share: float
    mix: float


@inner
def _line(normal: Direction, skew: bool, forming: bool, y_bars: Direction) -> _Line:
    to_x, to_y = normal[0], normal[0] * y_bars[0] + normal[1] * y_bars[1]
    near, nearest, other = int(to_x < to_y), max(to_x, to_y), min(to_x, to_y)
    opens = normal if skew | forming else (y_bars if near else (1.0, 0.0))
    # Two directions that lie close together count for no more than two square ones.
    both = 0.5 / max(1.0 + 0.5 * (nearest + other), 1.0)
    first, second = both * (1.0 + nearest), both * max(1.0 + other, 1e-12)
    mix = max(1.0 + other, 1e-12) / (1.0 + nearest + max(1.0 + other, 1e-12)) * skew
    return _Line(normal, opens, near, skew, math.sqrt(max(first, 1.0 - skew)), math.sqrt(second * skew), mix)


@inner
def _at_depth(here: Tensor, there: Tensor, bars: Direction, inward: float) -> float:
    strain = across(here, *bars)
    return strain + inward * (across(there, *bars) - strain)


@inner
def _take(table: ShellTable, s: int, forces: Floats, strains: Floats, p: int, c: int, leads: Floats, i: int) -> None:
    for face in range(2):
        elastic = uncracked_strains(table.compliance, s, FIRST_LOADING, face, forces, p, c)
        for k in range(3):
            leads[face, _ELASTIC + k, i], leads[face, _SOLVED + k, i] = elastic[k], strains[p, c, 3 * face + k]


@inner
def _find_leads(leads: Floats, i: int, face: int, forming: bool) -> None:
    """Fill in the other (face, field, lane) `leads`, given the strains. A crack that forms has the elastic ones."""
    here, there = _tensor(leads, i, face, _ELASTIC), _tensor(leads, i, 1 - face, _ELASTIC)
    solved = here if forming else _tensor(leads, i, face, _SOLVED)
    stress = here if forming else _leading_stress(here, there)
    first, second = principal(*stress)
    unequal = (first - second) / max(max(first, -second), 1e-100)
    fields = (*solved, *major_direction(stress), *major_direction(solved), unequal, principal(*solved)[0])
    for k in range(_LEADS - _SOLVED):
        leads[face, _SOLVED + k, i] = fields[k]


@inner
def _tensor(leads: Floats, i: int, face: int, first: int) -> Tensor:
    return leads[face, first, i], leads[face, first + 1, i], leads[face, first + 2, i]


@kernel
def _find(
    table: ShellTable, rows: OuterRows, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float,
    whole: Ints, real: Floats,
) -> int:  # fmt: skip
    """Returns the number of cracks, and writes those that fit. The leads of `LANES` states are found at once."""
    leads, points, columns, (point_count, width) = _lane_leads(), lane_indices(), lane_indices(), stresses.status.shape
    count, p, c = 0, 0 if width else point_count, 0
    while p < point_count:
        taken = 0
        while taken < LANES and p < point_count:
            cracked = stresses.cracked[p, 0] | stresses.cracked[p, 1]
            if cracked and wanted[c] and stresses.cracking_ratio[p, c] > limit and stresses.status[p, c] == SOLVED:
                _take(table, int(sections[p]), forces, stresses.strains, p, c, leads, taken)
                points[taken], columns[taken], taken = p, c, taken + 1
            p, c = (p, c + 1) if cracked and c + 1 < width else (p + 1, 0)
        for i in range(LANES):
            _find_leads(leads, i, 0, limit >= 0.0)
            _find_leads(leads, i, 1, limit >= 0.0)
        for i in range(taken):
            state = np.uint64(sections[points[i]]), points[i], columns[i]
            count = _add_cracks(table, rows, forces, stresses, state, limit, leads, i, count, whole, real)
    return count


@inner
def _add_cracks(
    table: ShellTable, rows: OuterRows, forces: Floats, stresses: Stresses, state: tuple[Any, ...], limit: float,
    leads: Floats, i: int, count: int, whole: Ints, real: Floats,
) -> int:  # fmt: skip
    """Those of one `state`: a section, a point and a combination. Its `leads` are in lane `i`."""
    s, p, c = state
    cracked, memory, depths, forming = stresses.cracked, stresses.memory[p], rows.depths, limit >= 0.0
    h, y_bars, first_row = table.thickness[s], (table.y_bars[s, 0], table.y_bars[s, 1]), 4 * int(np.int64(s))
    per_strain = table.materials.concrete_moduli[s, FIRST_LOADING] / table.materials.tensile_strength[s]
    per_h, one_mesh = 1.0 / h, rows.shared[first_row] | rows.shared[first_row + 1]
    state_weight = 1.0 if forming else still_open(stresses.closed[p, c])
    bottom, top = _tensor(leads, i, 0, _SOLVED), _tensor(leads, i, 1, _SOLVED)
    largest = max(max(abs(bottom[0]), abs(top[0])), max(abs(across(bottom, *y_bars)), abs(across(top, *y_bars))))
    least = limit / per_strain if forming else _TOLERANCE * largest
    for source in range(2):
        reaches = not forming and _reachable(memory[1 - source], cracked[p, 1 - source])
        if not (cracked[p, source] and (reaches | one_mesh | (leads[source, _MOST, i] > least))):
            continue
        major = leads[source, _STRESSED, i], leads[source, _STRESSED + 1, i]
        turned = leads[source, _STRAINED, i], leads[source, _STRAINED + 1, i]
        unequal, major_skew = leads[source, _UNEQUAL, i], _is_skew(major, y_bars)
        as_formed = not forming and memory[source, ONE_WAY] > 0.0
        by_bars = (not forming) & major_skew & (unequal < _NEARLY_EQUAL)
        for which in range(_FORMED if as_formed else _MAJOR, (_Y_BARS if by_bars else _MINOR) + 1):
            normal, source_weight = _candidate(which, memory[source], major, unequal, y_bars)
            source_weight, skew = 1.0 if forming else source_weight * state_weight, _is_skew(normal, y_bars)
            # A skew crack turns with the strain. One that formed is the more open of the two.
            way = -1.0 if (which == _MINOR) & (memory[source, ONE_WAY] < 1.0) else 1.0
            turns = skew & (not forming) & ((which != _MINOR) | major_skew)
            line = _line((way * turned[0], way * turned[1]) if turns else normal, skew, forming, y_bars)
            for step in range(2 if reaches else 1):
                # The bottom face comes first.
                face = step if reaches else source
                here, there = _tensor(leads, i, face, _SOLVED), _tensor(leads, i, 1 - face, _SOLVED)
                row = first_row + 2 * face + line.near
                strain, opposite = across(here, *line.opens), across(there, *line.opens)
                if (source_weight <= 0.0) | ((strain <= least) & (not rows.shared[row])):
                    continue
                mean = across((forces[p, c, 0], forces[p, c, 1], 2.0 * forces[p, c, 2]), *line.opens) * per_h
                moment = across((forces[p, c, 3], forces[p, c, 4], 2.0 * forces[p, c, 5]), *line.opens)
                towards = (6.0 - 12.0 * face) * moment * per_h * per_h
                inward, second_inward = depths[row] * per_h, depths[row ^ 1] * per_h
                at_bars = strain + (inward + line.mix * (second_inward - inward)) * (opposite - strain)
                if rows.shared[row] and not forming:
                    # One layer cannot resist a moment, so the least would tilt the strains of a tie.
                    even = evenness(mean, towards)
                    strain, opposite = (
                        strain + even * (at_bars - strain),
                        opposite + even * (at_bars - opposite),
                    )
                weight = source_weight if forming else source_weight * share(strain, SLIGHT * largest)
                if face != source:
                    weight *= _reaching_share(
                        memory, source, cracked[p, face], depths[row ^ 2] * per_h, line.opens,
                        _tensor(leads, i, source, _ELASTIC), _tensor(leads, i, face, _ELASTIC),
                    )  # fmt: skip
                if strain <= least or weight <= 0.0:
                    continue
                own, crossing = (y_bars, (1.0, 0.0)) if line.near else ((1.0, 0.0), y_bars)
                values = (
                    strain, opposite, min(strain, opposite), at_bars, h, _at_depth(here, there, own, inward),
                    _at_depth(here, there, crossing, second_inward), line.first_share, line.second_share,
                    mean + towards, mean - towards, mean, line.normal[0], line.normal[1], weight,
                )  # fmt: skip
                entry = (np.int64(p) * forces.shape[1] + np.int64(c), face, row, row ^ 1 if skew else -1)
                count = add_crack(entry, values, count, whole, real)
    return count

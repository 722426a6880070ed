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

from rcpost.mechanics.compiled import LANES, inner, kernel, lane_values, reals, rehearsal, scratch, template, whole
from rcpost.mechanics.ultimate.sandwich_field import TINY, Field, Pair, Section, bars_of, field_of, scaled
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import ShellSections

#: What is kept of the best field, on request: thicknesses; forces of the bars in the order of `SHELL_LAYERS`; and the
#: principal compression and the strength of each layer.
DETAILS = 10
_FITS, _STEPS, _CLOSE = 6, 12, 1.002
# A step has gone astray if it needs the bars this many times as much as the best field so far.
_ASTRAY = 1.5

# States are searched side by side, one in each lane. These are the first rows of what a lane holds: its section, ...
_SECTION_NUMBER, _SECTION, _DEPTHS, _AREAS, _LOAD = 0, 1, 9, 13, 17
# ... the pairs that a step starts from, of which the last three are kept from the last sound step, so many rows on; ...
_BARS_X, _BARS_Y, _LAYERS, _BLOCKS_X, _BLOCKS_Y, _SOUND = 23, 25, 27, 29, 31, 6
# ... how far its fit and its search have come, and the `DETAILS` of its best field.
_STEP, _CRUSHING, _FIT_BEST, _FITS_LEFT, _AIM, _MISSED, _BEST, _KEPT = range(39, 47)
_lanes = scratch(_KEPT + DETAILS, LANES, zeroed=True)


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
        out, planes = np.full(forces.shape[:2], np.inf), reals(np.moveaxis(forces, 2, 0))
        kept, every = np.empty((0, 0, DETAILS)) if details is None else details, np.indices(out.shape).reshape(2, -1)
        _solve(self, planes, whole(sections), reals(floor), whole(every), np.zeros(len(out)), 0.0, out, kept)
        return out

    def largest(
        self, forces: Floats, sections: Ints, floor: Floats, ceiling: Floats, known: Floats, cap: float
    ) -> Floats:
        """The lesser of `utilisation` and `ceiling`, where only a point's largest counts, and none beyond `cap`.

        A search ends when it has a safe field below what is `known` of its (point,), or what another state there needs.
        """
        out, enough = np.array(ceiling, order="C"), np.minimum(known, cap)
        given, none = (self, reals(np.moveaxis(forces, 2, 0)), whole(sections), reals(floor)), np.empty((0, 0, DETAILS))
        likeliest = np.arange(len(out)), out.argmax(axis=1)
        _solve(*given, whole(likeliest), enough, cap, out, none)
        still_open = ~(out < enough[:, None])
        still_open[likeliest] = False
        _solve(*given, whole(np.nonzero(still_open)), enough, cap, out, none)
        return out

    def compile_ahead(self) -> None:
        with rehearsal():
            self.utilisation(np.zeros((0, 0, 6)), np.zeros(0, int), np.zeros((0, 0)))


@inner
def _pair(lanes: Floats, row: int, i: int, apart: int = 1) -> Pair:
    return lanes[row, i], lanes[row + apart, i]


@inner
def _put(lanes: Floats, row: int, i: int, pair: Pair) -> None:
    lanes[row, i], lanes[row + 1, i] = pair


@inner
def _start_fit(lanes: Floats, i: int) -> None:
    _put(lanes, _LAYERS, i, (0.08 * lanes[_SECTION, i], 0.08 * lanes[_SECTION, i]))
    for row in (_BLOCKS_X, _BLOCKS_Y, _BARS_X, _BARS_Y):
        _put(lanes, row, i, (0.0, 0.0))
    lanes[_FIT_BEST, i], lanes[_CRUSHING, i], lanes[_STEP, i] = math.inf, 0.0, 0.0


@inner
def _start(table: Sandwiches, s: int, forces: Floats, p: int, c: int, floor: float, lanes: Floats, i: int) -> None:
    if lanes[_SECTION_NUMBER, i] != s:
        lanes[_SECTION_NUMBER, i], lanes[_SECTION, i], lanes[_SECTION + 1, i] = s, table.thickness[s], table.skew[s]
        for k in range(6):
            lanes[_SECTION + 2 + k, i] = table.materials[s, k]
        for k in range(4):
            lanes[_DEPTHS + k, i], lanes[_AREAS + k, i] = table.depths[s, k], table.areas[s, k]
    for k in range(6):
        lanes[_LOAD + k, i] = forces[k, p, c]
    lanes[_BEST, i], lanes[_AIM, i], lanes[_MISSED, i], lanes[_FITS_LEFT, i] = math.inf, floor, floor, _FITS
    _start_fit(lanes, i)


# As a single call, the loop over the lanes would be unrolled and not vectorised.
@template
def _take_step(lanes: Floats, i: int) -> None:
    """Find a field, keep it if it is the best, and choose the thicknesses of the next."""
    section = Section(*_pair(lanes, _SECTION, i), *_pair(lanes, _SECTION + 2, i), *_pair(lanes, _SECTION + 4, i),
                      *_pair(lanes, _SECTION + 6, i))  # fmt: skip
    n = lanes[_LOAD, i], lanes[_LOAD + 1, i], lanes[_LOAD + 2, i]
    m = lanes[_LOAD + 3, i], lanes[_LOAD + 4, i], lanes[_LOAD + 5, i]
    a, blocks_x, blocks_y = _pair(lanes, _LAYERS, i), _pair(lanes, _BLOCKS_X, i), _pair(lanes, _BLOCKS_Y, i)
    x = bars_of(section, _pair(lanes, _DEPTHS, i, 2), _pair(lanes, _AREAS, i, 2), a, blocks_x, _pair(lanes, _BARS_X, i))
    y = bars_of(
        section, _pair(lanes, _DEPTHS + 1, i, 2), _pair(lanes, _AREAS + 1, i, 2), a, blocks_y, _pair(lanes, _BARS_Y, i)
    )
    field = field_of(section, n, m, a, x, y, max(lanes[_AIM, i], lanes[_CRUSHING, i]))
    if field.found < lanes[_FIT_BEST, i]:
        lanes[_FIT_BEST, i] = field.found
    if field.found < lanes[_BEST, i]:
        lanes[_BEST, i] = field.found
        _put(lanes, _KEPT, i, a)
        _put(lanes, _KEPT + 2, i, (field.bars_x[0], field.bars_y[0]))
        _put(lanes, _KEPT + 4, i, (field.bars_x[1], field.bars_y[1]))
        _put(lanes, _KEPT + 6, i, (field.bottom[0], field.top[0]))
        _put(lanes, _KEPT + 8, i, (field.bottom[1], field.top[1]))
    at_rest = False
    if (lanes[_STEP, i] > 0) & (field.level > _ASTRAY * lanes[_FIT_BEST, i]):  # go half way back
        for row in (_LAYERS, _BLOCKS_X, _BLOCKS_Y):
            _put(lanes, row, i, _towards(_pair(lanes, row, i), _pair(lanes, row + _SOUND, i), 0.5))
    else:
        at_rest = _refit(section, field, lanes, i)
    lanes[_STEP, i] += 1.0
    if at_rest | (lanes[_STEP, i] == _STEPS):
        _end_fit(at_rest, lanes, i)


@inner
def _refit(section: Section, field: Field, lanes: Floats, i: int) -> bool:
    """Move the layers and blocks towards what a field needs. Returns whether the steps have come to rest."""
    (h, skew, fc, nu, _, _, _, _), (bars_x, bars_y, in_x, in_y, shear, bottom, top, level, concrete, found) = (
        section,
        field,
    )
    a, step, best = _pair(lanes, _LAYERS, i), lanes[_STEP, i], lanes[_FIT_BEST, i]
    for row in (_LAYERS, _BLOCKS_X, _BLOCKS_Y):
        _put(lanes, row + _SOUND, i, _pair(lanes, row, i))
    needs = (min(bottom[1], max(bottom[0], 0.0) / nu), min(top[1], max(top[0], 0.0) / nu))
    crushing = (needs[0] + needs[1]) / (fc * h)
    if (step > 0) & (concrete < 1e30) & (concrete > level) & (a[0] + a[1] > 0.5 * h):
        crushing = max(crushing, level + 0.25 * (min(concrete, best) - level))
    per_force = 1.0 / (fc * max(level, crushing))
    fitted = scaled(needs, per_force)
    settled = (found <= _CLOSE * level) & (abs(fitted[0] - a[0]) + abs(fitted[1] - a[1]) < 0.012 * h)
    # Full steps at first, with a little to spare; then half steps, which settle where full ones swing.
    share = 1.0 if step < 3 else 0.5
    a = _towards(a, (1.01 * fitted[0] + 2e-3 * h, 1.01 * fitted[1] + 2e-3 * h), share)
    _put(lanes, _LAYERS, i, scaled(a, min(h / (a[0] + a[1]), 1.0)))
    blocks_x, blocks_y = _pressed(in_x, in_y, shear, skew), _pressed(in_y, in_x, shear, skew)
    _put(lanes, _BLOCKS_X, i, _towards(_pair(lanes, _BLOCKS_X, i), scaled(blocks_x, per_force), share))
    _put(lanes, _BLOCKS_Y, i, _towards(_pair(lanes, _BLOCKS_Y, i), scaled(blocks_y, per_force), share))
    _put(lanes, _BARS_X, i, bars_x)
    _put(lanes, _BARS_Y, i, bars_y)
    lanes[_CRUSHING, i] = crushing
    return bool((best <= _CLOSE * lanes[_AIM, i]) | (settled & (step > 0) & (found < 1.02 * best)))


@inner
def _end_fit(at_rest: bool, lanes: Floats, i: int) -> None:
    """Unless the first fit comes to rest, more follow, each aiming between the best and the last missed aim."""
    best, aim, left = lanes[_BEST, i], lanes[_AIM, i], lanes[_FITS_LEFT, i]
    missed = aim if best > _CLOSE * aim else lanes[_MISSED, i]
    done = (at_rest & (left == _FITS)) | (best <= 1.01 * missed) | (best == math.inf)
    lanes[_AIM, i], lanes[_MISSED, i] = best - 0.4 * (best - missed), missed
    lanes[_FITS_LEFT, i] = 0.0 if done else left - 1.0
    _start_fit(lanes, i)


@inner
def _pressed(own: Pair, other: Pair, shear: Pair, skew: float) -> Pair:
    """The true compression of each layer along one direction of bars."""
    return own[0] + skew * (skew * other[0] - 2.0 * shear[0]), own[1] + skew * (skew * other[1] - 2.0 * shear[1])


@inner
def _towards(old: Pair, new: Pair, share: float) -> Pair:
    return old[0] + share * (new[0] - old[0]), old[1] + share * (new[1] - old[1])


@inner
def _give_details(lanes: Floats, i: int, details: Floats) -> None:
    for k in range(DETAILS):
        details[k] = lanes[_KEPT + k, i]
    for k in (8, 9):
        details[k] = lanes[_SECTION + 2, i] * (details[k - 2] + TINY) / (details[k] + TINY)


@kernel
def _solve(
    table: Sandwiches, forces: Floats, sections: Ints, floor: Floats, queue: Ints, enough: Floats, cap: float,
    out: Floats, details: Floats,
) -> None:  # fmt: skip
    """Lower `out` to the sandwich's utilisation, in the (2, entry) points and combinations of the `queue`.

    `forces` are (component, point, combination). A search ends below its point's `enough`, which rises up to `cap`.
    """
    lanes, points, combinations, taken, busy = _lanes(), lane_values(), lane_values(), 0, True
    for i in range(LANES):
        points[i] = lanes[_SECTION_NUMBER, i] = -1.0
    while busy:
        busy = False
        for i in range(LANES):
            p, c, best = int(points[i]), int(combinations[i]), lanes[_BEST, i]
            if p >= 0 and (lanes[_FITS_LEFT, i] == 0.0) | (best < enough[p]):
                out[p, c], points[i] = min(out[p, c], best), -1.0
                enough[p] = max(enough[p], min(out[p, c], cap))
                if len(details) and best < math.inf:
                    _give_details(lanes, i, details[p, c])
            while points[i] < 0.0 and taken < queue.shape[1]:
                p, c, taken = queue[0, taken], queue[1, taken], taken + 1
                if out[p, c] < enough[p]:
                    continue
                if forces[2, p, c] == 0.0 and forces[5, p, c] == 0.0 and table.skew[sections[p]] == 0.0:
                    out[p, c] = min(out[p, c], floor[p, c])
                else:
                    _start(table, sections[p], forces, p, c, floor[p, c], lanes, i)
                    points[i], combinations[i] = p, c
            busy |= points[i] >= 0.0
        # Idle lanes step too, since a branch here would keep the loop from being vectorised.
        for i in range(LANES):
            _take_step(lanes, i)

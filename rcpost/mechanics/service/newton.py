"""Equilibrium of a section whose concrete is linear in compression and has no tension.

The energy is convex and doubling the strains doubles the stresses. So the forces are `tangent @ strains`, every trial
can be scaled to its best size for free, and the work that the load does on the scaled trial measures how good it is.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from rcpost.mechanics.compiled import (
    LANES,
    inner,
    lane_matrices,
    lane_values,
    lane_vectors,
    scratch_matrices,
    scratch_matrix,
    scratch_vector,
    template,
)
from rcpost.mechanics.service.small_matrices import dot, factorise, multiply, solve
from rcpost.mechanics.service.states import Stresses
from rcpost.model.arrays import Floats, Ints
from rcpost.model.status import Status

SOLVED, NO_CONVERGENCE, NO_EQUILIBRIUM = 0, int(Status.NO_CONVERGENCE), int(Status.NO_EQUILIBRIUM)

# Cracked concrete keeps this share of its stiffness, which makes the strains unique. If that trace has to carry more
# than `_UNCARRIED` of the load, the section cannot.
TRACE_STIFFNESS = 1e-10
_UNCARRIED = 1e-3
# No section that carries its load is this flexible, so a trial that is ends the search.
_MECHANISM = 0.01 / TRACE_STIFFNESS
# The first trial is elastic with this share of the concrete's stiffness.
_FIRST_STIFFNESS = 0.06
# Load components below this share of the largest are round-off from a file or a rotation. They matter because the
# least shear turns the cracks of a section that is in tension both ways.
ROUND_OFF = 1e-6
# The last step is smaller than these shares of the strains and of the load; what it leaves is about their square.
_STEP, _RESIDUAL = 1e-4, 1e-3
# About six trials are usual. A few states in a million, with a lever arm near 1 % of the depth, creep along a curved
# valley instead. They start again with a stiff trace, which is then cut down step by step.
_PATIENCE, _STIFF_TRACE, _MOST_TRIALS = 80, 1e-4, 500
# What a lane keeps between trials: the most work so far, the slope along its step, the share taken of that step, ...
_BEST, _SLOPE, _SHARE, _DAMPING, _TRACE, _COUNT = range(6)


class Lanes(NamedTuple):
    """States that are solved side by side, so that the compiler can vectorise over them. The lane is the last axis.

    Attributes:
        steel, gross: Stiffness of the bars and of the whole concrete, over the concrete's modulus.
        concrete: That of the concrete which the `trial` compresses.
        search: `_BEST` and the others.
        first, first_section: By duration and not by lane: the factorised stiffness of first trials, and whose it is.
    """

    steel: Floats
    gross: Floats
    concrete: Floats
    load: Floats
    strains: Floats
    step: Floats
    trial: Floats
    search: Floats
    section: Floats
    duration: Floats
    status: Floats
    first: Floats
    first_section: Floats


@template
def solve_cracked(
    find_concrete: Callable[..., None], shapes: Any, size: int, table: Any, sections: Ints, durations: Ints,
    out: Stresses,
) -> None:  # fmt: skip
    """Solve each state that `first_status` left unsolved, by damped Newton steps with a line search.

    `out.strains` holds its load over the concrete's modulus, and gets its strains. No state affects another.

    Args:
        find_concrete: A template `(shapes, lanes)` that fills in `lanes.concrete`, with E = 1.
        size: The number of unknowns, six at most.
        table: Has `materials`, and the (section, size, size) `steel` and `gross`, of which the lower triangles count.
            One `gross` may serve all sections.
    """
    lanes = Lanes(
        lane_matrices(), lane_matrices(), lane_matrices(), lane_vectors(), lane_vectors(), lane_vectors(),
        lane_vectors(), lane_vectors(), lane_values(), lane_values(), lane_values(), scratch_matrices(), lane_values(),
    )  # fmt: skip
    points, combinations, (point_count, width) = lane_values(), lane_values(), out.status.shape
    for lane in range(LANES):
        points[lane], lanes.duration[lane], lanes.first_section[lane], lanes.status[lane] = -1.0, -1.0, -1.0, SOLVED
    p, c = 0 if width else point_count, 0
    while True:
        busy = False
        for lane in range(LANES):
            if lanes.status[lane] != NO_CONVERGENCE or lanes.search[_COUNT, lane] >= _MOST_TRIALS:
                if points[lane] >= 0.0:
                    _finish(size, lanes, lane, out, int(points[lane]), int(combinations[lane]))
                    points[lane] = -1.0
                while p < point_count and points[lane] < 0.0:
                    if out.status[p, c] == NO_CONVERGENCE:
                        _start(size, lanes, lane, table, int(sections[p]), int(durations[c]), out.strains, p, c)
                        points[lane], combinations[lane] = p, c
                    p, c = (p, c + 1) if c + 1 < width else (p + 1, 0)
            busy |= points[lane] >= 0.0
        if not busy:
            break
        # Idle lanes step too, since a branch here would keep the loops from being vectorised.
        find_concrete(shapes, lanes)
        for lane in range(LANES):
            _judge_trial(size, lanes, lane)


@inner
def _start(size: int, lanes: Lanes, lane: int, table: Any, s: int, e: int, loads: Floats, p: int, c: int) -> None:
    load, trial, first = scratch_vector(), scratch_vector(), lanes.first[e]
    if lanes.section[lane] != s or lanes.duration[lane] != e:
        ratio = table.materials.steel_modulus[s] / table.materials.concrete_moduli[s, e]
        g = min(s, len(table.gross) - 1)
        for i in range(size):
            for j in range(size):
                if j <= i:
                    lanes.steel[i, j, lane] = ratio * table.steel[s, i, j]
                    lanes.gross[i, j, lane] = table.gross[g, i, j]
    if lanes.first_section[e] != s:
        _blend(size, lanes, lane, _FIRST_STIFFNESS, first)
        factorise(size, first, 0.0)
    for i in range(size):
        load[i] = loads[p, c, i]
    solve(size, first, load, trial)
    for i in range(size):
        lanes.load[i, lane], lanes.trial[i, lane] = load[i], trial[i]
        lanes.strains[i, lane] = lanes.step[i, lane] = 0.0
    search = lanes.search
    search[_BEST, lane] = search[_SLOPE, lane] = search[_COUNT, lane] = 0.0
    search[_SHARE, lane], search[_DAMPING, lane], search[_TRACE, lane] = 1.0, 0.05, TRACE_STIFFNESS
    lanes.section[lane], lanes.duration[lane], lanes.first_section[e], lanes.status[lane] = s, e, s, NO_CONVERGENCE


@inner
def _judge_trial(size: int, lanes: Lanes, lane: int) -> None:
    """Take the trial and step on from it, or shorten the step that led to it."""
    load, u, step, residual = scratch_vector(), scratch_vector(), scratch_vector(), scratch_vector()
    trial, tangent = scratch_vector(), scratch_matrix()
    _take(size, lanes.trial, lane, trial)
    _take(size, lanes.load, lane, load)
    _take(size, lanes.strains, lane, u)
    _take(size, lanes.step, lane, step)
    search, status = lanes.search, float(NO_CONVERGENCE)
    best, slope, share = search[_BEST, lane], search[_SLOPE, lane], search[_SHARE, lane]
    damping, trace, count = search[_DAMPING, lane], search[_TRACE, lane], search[_COUNT, lane] + 1.0
    if count == _PATIENCE:
        trace, best = _STIFF_TRACE, 0.0
    _blend(size, lanes, lane, trace, tangent)
    for i in range(size):
        for j in range(size):
            if j <= i:
                tangent[i, j] += lanes.concrete[i, j, lane]
    multiply(size, tangent, trial, residual)
    work, load_size = dot(size, load, trial), dot(size, load, load)
    scale = work / dot(size, residual, trial)
    # Early trials may be somewhat worse than the last: they show which concrete comes into compression.
    if count > 1 and not (work > 0.0 and work * scale >= best * (0.7 if count < 12 else 1.0 - 1e-7)):
        rise = dot(size, residual, step) - dot(size, load, step)
        share *= min(max(slope / (slope + rise), 0.2), 0.5) if rise > 0.0 else 0.5
        damping = min(4.0 * damping, 0.5)
    else:
        if share == 1.0:
            damping *= 0.3
        best, share = work * scale, 1.0
        for i in range(size):
            u[i], residual[i] = trial[i] * scale, load[i] - residual[i] * scale
        misfit, strain_size = dot(size, residual, residual), dot(size, u, u)
        stiffening = damping * math.sqrt(misfit / strain_size)
        factorise(size, tangent, stiffening)
        solve(size, tangent, residual, step)
        slope, step_size = dot(size, residual, step), dot(size, step, step)
        undamped = stiffening * step_size <= 0.01 * slope or stiffening < 0.1 * trace
        if best > _MECHANISM * load_size:
            status = NO_EQUILIBRIUM
        elif undamped and step_size <= _STEP**2 * strain_size and misfit <= _RESIDUAL**2 * load_size:
            status = SOLVED if trace == TRACE_STIFFNESS else NO_CONVERGENCE
            trace, best = max(0.3 * trace, TRACE_STIFFNESS), 0.0
    for i in range(size):
        lanes.strains[i, lane], lanes.step[i, lane], lanes.trial[i, lane] = u[i], step[i], u[i] + share * step[i]
    search[_BEST, lane], search[_SLOPE, lane], search[_SHARE, lane] = best, slope, share
    search[_DAMPING, lane], search[_TRACE, lane], search[_COUNT, lane], lanes.status[lane] = (
        damping,
        trace,
        count,
        status,
    )


@inner
def _finish(size: int, lanes: Lanes, lane: int, out: Stresses, p: int, c: int) -> None:
    gross, u, load, carried = scratch_matrix(), scratch_vector(), scratch_vector(), scratch_vector()
    _take(size, lanes.load, lane, load)
    stiffest = 0.0  # the trace, which no eigenvalue exceeds
    for i in range(size):
        stiffest += lanes.gross[i, i, lane]
        u[i] = out.strains[p, c, i] = lanes.trial[i, lane] if lanes.status[lane] == SOLVED else lanes.strains[i, lane]
    out.status[p, c], too_much = int(lanes.status[lane]), (_UNCARRIED / TRACE_STIFFNESS) ** 2 * dot(size, load, load)
    if stiffest**2 * dot(size, u, u) > too_much:
        for i in range(size):
            for j in range(size):
                if j <= i:
                    gross[i, j] = lanes.gross[i, j, lane]
        multiply(size, gross, u, carried)
        if dot(size, carried, carried) > too_much:
            out.status[p, c] = NO_EQUILIBRIUM


@inner
def _take(size: int, vectors: Floats, lane: int, out: Floats) -> None:
    for i in range(size):
        out[i] = vectors[i, lane]


@inner
def first_status(size: int, load: Floats) -> int:
    """Unsolved, unless there is no load: then its zeros are the strains too."""
    return SOLVED if dot(size, load, load) == 0.0 else NO_CONVERGENCE


@inner
def drop_round_off(size: int, load: Floats) -> None:
    largest = 0.0
    for i in range(size):
        largest = max(largest, abs(load[i]))
    for i in range(size):
        if abs(load[i]) < ROUND_OFF * largest:
            load[i] = 0.0


@inner
def _blend(size: int, lanes: Lanes, lane: int, share: float, out: Floats) -> None:
    for i in range(size):
        for j in range(size):
            if j <= i:
                out[i, j] = lanes.steel[i, j, lane] + share * lanes.gross[i, j, lane]

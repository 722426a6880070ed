"""Equilibrium of a section whose concrete is linear in compression and has no tension.

The energy is convex and doubling the strains doubles the stresses. So the forces are `tangent @ strains`, every trial
can be scaled to its best size for free, and the work that the load does on the scaled trial measures how good it is.
"""

import math
from collections.abc import Callable
from typing import Any

from rcpost.mechanics.compiled import inner, scratch_matrix, scratch_vector, template
from rcpost.model.arrays import Floats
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


@template
def solve_cracked(
    add_concrete: Callable[..., None], shape: Any, size: int, steel: Floats, gross: Floats, load: Floats, u: Floats
) -> int:
    """Find the strains `u` that carry `load`, by damped Newton steps with a line search. Returns a status.

    Args:
        add_concrete: `(shape, u, tangent)` adds the compressed concrete, with E = 1.
        size: The number of unknowns, six at most.
        steel, gross: Stiffness of the bars and of the whole concrete. Only lower triangles are used.
    """
    tangent, trial, step, residual = scratch_matrix(), scratch_vector(), scratch_vector(), scratch_vector()
    load_size = _dot(size, load, load)
    _blend(size, steel, _FIRST_STIFFNESS, gross, tangent)
    _solve(size, tangent, 0.0, load, trial)
    for i in range(size):
        u[i] = step[i] = 0.0
    status = NO_CONVERGENCE if load_size > 0.0 else SOLVED
    best = slope = 0.0
    share, damping, trace, count = 1.0, 0.05, TRACE_STIFFNESS, 0
    while status == NO_CONVERGENCE and count < _MOST_TRIALS:
        count += 1
        if count == _PATIENCE:
            trace, best = _STIFF_TRACE, 0.0
        _blend(size, steel, trace, gross, tangent)
        add_concrete(shape, trial, tangent)
        _multiply(size, tangent, trial, residual)
        work = _dot(size, load, trial)
        scale = work / _dot(size, residual, trial)
        # Early trials may be somewhat worse than the last: they show which concrete comes into compression.
        if count > 1 and not (work > 0.0 and work * scale >= best * (0.7 if count < 12 else 1.0 - 1e-7)):
            rise = _dot(size, residual, step) - _dot(size, load, step)
            share *= min(max(slope / (slope + rise), 0.2), 0.5) if rise > 0.0 else 0.5
            damping = min(4.0 * damping, 0.5)
        else:
            if share == 1.0:
                damping *= 0.3
            best, share = work * scale, 1.0
            for i in range(size):
                u[i], residual[i] = trial[i] * scale, load[i] - residual[i] * scale
            if best > _MECHANISM * load_size:
                status = NO_EQUILIBRIUM
                break
            misfit, strain_size = _dot(size, residual, residual), _dot(size, u, u)
            stiffening = damping * math.sqrt(misfit / strain_size)
            _solve(size, tangent, stiffening, residual, step)
            slope, step_size = _dot(size, residual, step), _dot(size, step, step)
            undamped = stiffening * step_size <= 0.01 * slope or stiffening < 0.1 * trace
            if undamped and step_size <= _STEP**2 * strain_size and misfit <= _RESIDUAL**2 * load_size:
                status = SOLVED if trace == TRACE_STIFFNESS else NO_CONVERGENCE
                trace, best = max(0.3 * trace, TRACE_STIFFNESS), 0.0
        for i in range(size):
            trial[i] = u[i] + share * step[i]
    if status == SOLVED and load_size > 0.0:
        for i in range(size):
            u[i] = trial[i]
    _multiply(size, gross, u, residual)
    if TRACE_STIFFNESS**2 * _dot(size, residual, residual) > _UNCARRIED**2 * load_size:
        status = NO_EQUILIBRIUM
    return status


@inner
def drop_round_off(size: int, load: Floats) -> None:
    largest = 0.0
    for i in range(size):
        largest = max(largest, abs(load[i]))
    for i in range(size):
        if abs(load[i]) < ROUND_OFF * largest:
            load[i] = 0.0


@inner
def _dot(size: int, a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(size):
        total += a[i] * b[i]
    return total


@inner
def _blend(size: int, a: Floats, share: float, b: Floats, out: Floats) -> None:
    for i in range(size):
        for j in range(size):
            out[i, j] = a[i, j] + share * b[i, j]


@inner
def _multiply(size: int, lower: Floats, vector: Floats, out: Floats) -> None:
    for i in range(size):
        total = 0.0
        for j in range(size):
            total += lower[max(i, j), min(i, j)] * vector[j]
        out[i] = total


@inner
def _solve(size: int, matrix: Floats, stiffening: float, right: Floats, out: Floats) -> None:
    """Solve (matrix + stiffening I) out = right by L D Lᵀ, overwriting the matrix. Full-length loops unroll."""
    for j in range(size):
        matrix[j, j] = 1.0 / max(matrix[j, j] + stiffening, 1e-3 * TRACE_STIFFNESS)
        for i in range(size):
            if i > j:
                matrix[j, i] = matrix[i, j] * matrix[j, j]
                for k in range(size):
                    if j < k <= i:
                        matrix[i, k] -= matrix[j, i] * matrix[k, j]
    for i in range(size):
        total = right[i]
        for k in range(size):
            if k < i:
                total -= matrix[k, i] * out[k]
        out[i] = total
    for i in range(size - 1, -1, -1):
        total = out[i] * matrix[i, i]
        for k in range(size):
            if k > i:
                total -= matrix[i, k] * out[k]
        out[i] = total

"""Displacements that fit the curvatures of given moments, and the redistribution that makes the two agree.

What a least-squares fit leaves over, times the stiffness, is a field of moments in equilibrium with no load. Adding it
to the moments redistributes them, although the loads are not known.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from rcpost.mechanics.plates.elements import Sparse
from rcpost.model.arrays import Bools, Floats, Ints

# A floor has settled when the misfit is below this share of the curvatures, in energy, and w changes by less than that.
# Points that hover at cracking keep a misfit that hardly moves w, so the later attempts allow more.
_MISFITS, _CHANGE = (0.02, 0.02, 0.03, 0.04, 0.04, 0.04), 0.004
# mm.
_NOTHING = 0.005
_ROUNDS, _TRIALS = 25, 4
_HELD, _TRACE = 1e4, 1e-11


@dataclass(frozen=True, eq=False)
class Operator:
    """Attributes:
    strains: (row, unknown) curvatures, twists and the rotations of springs.
    weights, floor_of: (row,) the area or length that it stands for, and its floor.
    held: (constraint, unknown) displacements that are 0, with rotations times a length.
    node_floors: (node,) A node's w is unknown number 3 * node.
    """

    strains: Sparse
    weights: Floats
    floor_of: Ints
    held: Sparse
    node_floors: Ints

    @cached_property
    def _summing(self) -> Sparse:
        rows = np.arange(len(self.weights))
        return csr_array((self.weights, (self.floor_of, rows)), (self.node_floors.max() + 1, len(rows)))

    def per_floor(self, products: Floats) -> Floats:
        return np.asarray(self._summing @ products)

    def largest(self, displacements: Floats) -> Floats:
        """(floor,) the size of w."""
        found = np.zeros(self.node_floors.max() + 1)
        np.maximum.at(found, self.node_floors, np.abs(displacements[: 3 * len(self.node_floors) : 3]))
        return found


def factorised(operator: Operator, matrix: Sparse) -> Callable[[Floats], Floats]:
    """Solves with a stiffness matrix, under the constraints. A trace on the diagonal steadies what nothing holds."""
    diagonal = matrix.diagonal()
    usual = np.quantile(diagonal[: 3 * len(operator.node_floors) : 3], 0.9)
    is_w = np.arange(len(diagonal)) % 3 == 0
    trace = diags_array(np.where(diagonal > 0, _TRACE * diagonal * ~is_w, usual))
    matrix = (matrix + _HELD * usual * (operator.held.T @ operator.held) + trace).tocsc()
    solve: Callable[[Floats], Floats] = splu(
        matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    ).solve
    return solve


class Fit:
    """Least squares, weighted by a (row, row) stiffness. Its factors are most of the memory that a floor takes."""

    def __init__(self, operator: Operator) -> None:
        self.operator = operator
        self.stiffness: Sparse = None
        self._solve: Callable[[Floats], Floats] = np.zeros_like

    def weigh_by(self, stiffness: Sparse) -> None:
        self.stiffness, self._solve, strains = stiffness, np.zeros_like, self.operator.strains
        matrix = strains.T.tocsr() @ (diags_array(self.operator.weights) @ stiffness @ strains)
        self._solve = factorised(self.operator, matrix)

    def __call__(self, strains: Floats) -> Floats:
        return self._solve(self.operator.strains.T @ (self.operator.weights * (self.stiffness @ strains)))


class Settled(NamedTuple):
    displacements: Floats
    forces: Floats
    converged: Bools


def redistribute(
    fit: Fit, forces: Floats, law: Callable[[Floats], Floats], weights: Callable[[Floats, bool], Sparse]
) -> Settled:
    """Conjugate gradients (Polak-Ribière), each floor with its own steps.

    `fit` keeps its weights while they serve: at first the secant stiffness, and then the tangent.
    """
    for attempt, allowed in enumerate(_MISFITS):
        if attempt or fit.stiffness is None:
            fit.weigh_by(weights(forces, attempt > 0))
        settled = _rounds(fit, forces, law, allowed)
        if settled.converged.all():
            break
        forces = settled.forces
    return settled


def _rounds(fit: Fit, forces: Floats, law: Callable[[Floats], Floats], allowed: float) -> Settled:
    operator = fit.operator
    strains, floor_of, total = law(forces), operator.floor_of, operator.per_floor
    scale = total(strains * (fit.stiffness @ strains))
    direction, push, before = np.zeros_like(forces), np.zeros_like(forces), np.zeros(operator.strains.shape[1])
    energy, step, done = np.full(len(scale), np.inf), np.ones(len(scale)), np.zeros(len(scale), bool)
    for _ in range(_ROUNDS):
        displacements = fit(strains)
        misfit = operator.strains @ displacements - strains
        overlap, push, earlier = total(misfit * push), fit.stiffness @ misfit, energy
        energy = total(misfit * push) + 1e-300
        still = operator.largest(displacements - before) <= _CHANGE * operator.largest(displacements) + _NOTHING
        done |= (energy <= allowed**2 * scale + 1e-9) & still
        if done.all():
            break
        direction = np.where(
            done[floor_of], 0, push + np.maximum((energy - overlap) / earlier, 0)[floor_of] * direction
        )
        step, strains = _line_search(operator, forces, strains, direction, total(misfit * direction), step, law)
        forces, before = forces + step[floor_of] * direction, displacements
    return Settled(displacements, forces, done)


def _line_search(
    operator: Operator, forces: Floats, strains: Floats, direction: Floats, wanted: Floats, step: Floats,
    law: Callable[[Floats], Floats],
) -> tuple[Floats, Floats]:  # fmt: skip
    """The step at which the strains have grown by `wanted` along the direction, by false position; and the strains."""
    low, high = np.zeros((2, len(step))), np.full((2, len(step)), np.inf)
    step = np.where(wanted > 0, np.clip(step, 0.05, 2), 0.0)
    for trial in range(_TRIALS):
        reached = law(forces + step[operator.floor_of] * direction)
        gained = operator.per_floor(direction * (reached - strains))
        near = (np.abs(gained - wanted) <= 0.3 * wanted) | (wanted <= 0)
        if near.all() or trial == _TRIALS - 1:
            break
        low, high = np.where(gained < wanted, [step, gained], low), np.where(gained < wanted, high, [step, gained])
        with np.errstate(all="ignore"):
            between = low[0] + (high[0] - low[0]) * (wanted - low[1]) / (high[1] - low[1])
            beyond = step * wanted / np.maximum(gained, wanted / 4)
        step = np.where(near, step, np.where(np.isfinite(high[0]), between, beyond))
    return step, reached

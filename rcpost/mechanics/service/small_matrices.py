"""Algebra on vectors and symmetric matrices of six rows at most, for kernels. Loops of full length unroll."""

from rcpost.mechanics.compiled import inner
from rcpost.model.arrays import Floats

# Far below any stiffness that a section has, cracked or not.
_LEAST_PIVOT = 1e-13


@inner
def dot(size: int, a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(size):
        total += a[i] * b[i]
    return total


@inner
def multiply(size: int, lower: Floats, vector: Floats, out: Floats) -> None:
    for i in range(size):
        total = 0.0
        for j in range(size):
            total += lower[max(i, j), min(i, j)] * vector[j]
        out[i] = total


@inner
def factorise(size: int, matrix: Floats, stiffening: float) -> None:
    """Overwrite the matrix with the L D Lᵀ of matrix + stiffening I."""
    for j in range(size):
        matrix[j, j] = 1.0 / max(matrix[j, j] + stiffening, _LEAST_PIVOT)
        for i in range(size):
            if i > j:
                matrix[j, i] = matrix[i, j] * matrix[j, j]
                for k in range(size):
                    if j < k <= i:
                        matrix[i, k] -= matrix[j, i] * matrix[k, j]


@inner
def solve(size: int, matrix: Floats, right: Floats, out: Floats) -> None:
    """Given a `matrix` from `factorise`."""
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

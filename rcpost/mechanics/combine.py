"""Superposing cases into combinations and turning them into the section's axes, in one pass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.mechanics.compiled import inner, kernel, reals, scratch_vector
from rcpost.model.arrays import Floats, Ints
from rcpost.model.status import Status

_NO_FORCES, _INVALID = int(Status.NO_FORCES), int(Status.INVALID_FORCES)
# No section force comes near this, in N and mm, and its square still fits in a float.
_ABSURD = 1e100


class Terms(NamedTuple):
    """Combination i is the sum of factors[k] times case cases[k], for k from starts[i] to starts[i + 1].

    A case that a force table lacks is -1.
    """

    starts: Ints
    cases: Ints
    factors: Floats


class Combined(NamedTuple):
    """Attributes:
    forces: (point, combination, component); 0 where `status` is not.
    status: (point, combination) 0, or that forces are missing or not finite.
    largest: (point, 2) the largest size of the first three components, and of the next three.
    """

    forces: Floats
    status: NDArray[np.int8]
    largest: Floats


def combine(values: Floats, terms: Terms, turns: Floats, by_component: bool = False) -> Combined:
    """From (point, case, component) values and each point's cosine, sine and flip (see `BarAxes`).

    Args:
        by_component: Lay each component out in one piece of memory, on which NumPy works several times as fast.
            Kernels prefer the forces of each state together.
    """
    shape, count = (len(values), len(terms.starts) - 1), values.shape[2]
    status, largest = np.zeros(shape, np.int8), np.zeros((len(values), 2))
    memory = np.empty((count, *shape) if by_component else (*shape, count))
    if shape[1]:
        per_state, per_component = (1, status.size) if by_component else (count, 1)
        _combine(
            reals(values), terms, reals(turns), per_state, per_component, Combined(memory.ravel(), status, largest)
        )
    return Combined(np.moveaxis(memory, 0, 2) if by_component else memory, status, largest)


@inner
def _turn_shell(f: Floats, cos: float, sin: float, flip: float) -> None:
    for i, sign in ((0, 1.0), (3, flip)):
        xx, yy, xy = f[i], f[i + 1], f[i + 2]
        f[i] = sign * (cos * cos * xx + sin * sin * yy + 2.0 * cos * sin * xy)
        f[i + 1] = sign * (sin * sin * xx + cos * cos * yy - 2.0 * cos * sin * xy)
        f[i + 2] = sign * flip * (cos * sin * (yy - xx) + (cos * cos - sin * sin) * xy)


@kernel
def _combine(values: Floats, terms: Terms, turns: Floats, per_state: int, per_component: int, out: Combined) -> None:
    """`out.forces` is flat, with these steps."""
    starts, cases, factors = terms
    forces, status, largest = out
    shell = values.shape[2] == 8
    f = scratch_vector()
    for p in range(values.shape[0]):
        cos, sin, flip = turns[p, 0], turns[p, 1], turns[p, 2]
        first = second = 0.0
        for c in range(len(starts) - 1):
            vx = vy = 0.0
            state = (p * (len(starts) - 1) + c) * per_state
            for i in range(6):
                f[i] = 0.0
            for k in range(starts[c], starts[c + 1]):
                case, factor = max(cases[k], 0), factors[k] if cases[k] >= 0 else np.nan
                for i in range(6):
                    f[i] += factor * values[p, case, i]
                if shell:
                    vx, vy = vx + factor * values[p, case, 6], vy + factor * values[p, case, 7]
            size = abs(vx) + abs(vy)
            for i in range(6):
                size += abs(f[i])
            if not size < _ABSURD:
                missing = True
                for i in range(6):
                    missing &= np.isnan(f[i])
                    f[i] = 0.0
                vx = vy = 0.0
                status[p, c] = _NO_FORCES if missing else _INVALID
            if shell:
                _turn_shell(f, cos, sin, flip)
                forces[np.uint64(state + 6 * per_component)] = flip * (cos * vx + sin * vy)
                forces[np.uint64(state + 7 * per_component)] = cos * vy - sin * vx
            else:  # (Vy, Vz) and (Mz, My) turn as (y, z) does
                f[1], f[2] = cos * f[1] + sin * f[2], cos * f[2] - sin * f[1]
                f[5], f[4] = cos * f[5] + sin * f[4], cos * f[4] - sin * f[5]
            for i in range(3):
                first, second = max(first, abs(f[i])), max(second, abs(f[i + 3]))
            for i in range(6):
                forces[np.uint64(state + i * per_component)] = f[i]
        largest[p, 0], largest[p, 1] = first, second

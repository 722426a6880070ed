"""Which of some flat elements a point lies in."""

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals, whole
from rcpost.model.arrays import Floats, Ints

# How far outside an element a point may lie, in the unit of the coordinates.
_SLACK = 0.5


def locate(points: Floats, corners: Floats, starts: Ints) -> Ints:
    """For (group, point, 2) points, the index into (element, 4, 2) `corners`, or -1.

    Group g is looked for among the elements from starts[g] to starts[g + 1]. A triangle repeats its last corner.
    """
    found = np.full(points.shape[:2], -1, np.int64)
    _locate(reals(points), reals(corners), whole(starts), found)
    return found


@inner
def _spans(corners: Floats, e: int, axis: int, value: float) -> bool:
    a, b, c, d = corners[e, 0, axis], corners[e, 1, axis], corners[e, 2, axis], corners[e, 3, axis]
    return min(a, b, c, d) - _SLACK <= value <= max(a, b, c, d) + _SLACK


@inner
def _holds(corners: Floats, e: int, x: float, y: float) -> bool:
    left = right = True
    for k in range(4):
        dx, dy = corners[e, k, 0] - corners[e, k - 1, 0], corners[e, k, 1] - corners[e, k - 1, 1]
        cross, slack = dx * (y - corners[e, k, 1]) - dy * (x - corners[e, k, 0]), _SLACK * max(abs(dx), abs(dy))
        left, right = left and cross >= -slack, right and cross <= slack
    return left or right


@kernel
def _locate(points: Floats, corners: Floats, starts: Ints, found: Ints) -> None:
    for g in range(points.shape[0]):
        last = -1
        for p in range(points.shape[1]):
            x, y = points[g, p, 0], points[g, p, 1]
            if last >= 0 and _holds(corners, last, x, y):
                found[g, p] = last
                continue
            for e in range(starts[g], starts[g + 1]):
                if _spans(corners, e, 0, x) and _spans(corners, e, 1, y) and _holds(corners, e, x, y):
                    found[g, p] = last = e
                    break

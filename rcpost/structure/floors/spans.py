"""The span that goes with each place of a slab, from the places of its supports. Lengths in mm."""

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay, QhullError

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.structure.slabs import cross2, dot2, tree

# Supports closer than this are one wall or pier, and no span lies between them.
_LEAST_SPAN = 1500.0
_MOST_TIPS = 300


def slab_spans(places: Floats, sizes: Floats, on_edge: Bools, supports: Floats) -> Floats:
    """For (place, 2) places of one floor, with the size of the elements at each.

    The supports are triangulated. A place has the longest side of its triangle: the shorter span between walls, or the
    diagonal of a bay. On a line of columns it has their distance. Beyond the supports, it has twice the distance from
    the furthest edge near it to a support.
    """
    reach, spans = tree(supports).query(places)[0], np.full(len(places), np.nan)
    try:
        # A trace of a turn keeps the triangles of a regular grid from hanging on round-off.
        triangles = Delaunay((supports - supports[0]) @ [[1, 1e-7], [0, 1]])
    except (QhullError, ValueError):
        triangles = None
    if triangles is not None:
        corners = supports[triangles.simplices]
        sides = np.roll(corners, -1, axis=1) - corners
        lengths = np.linalg.norm(sides, axis=2)
        longest = np.arange(len(corners)), lengths.argmax(axis=1)
        # A triangle across a notch or a void is no bay.
        distance, nearest = tree(places).query((corners + sides / 2)[longest])
        is_bay = np.append(distance <= sizes[nearest], False)
        found = triangles.find_simplex((places - supports[0]) @ [[1, 1e-7], [0, 1]], tol=1e-6)
        inside = np.flatnonzero(is_bay[found])
        arms, sides, lengths = (
            places[inside, None] - corners[found[inside]],
            sides[found[inside]],
            lengths[found[inside]],
        )
        along = dot2(arms, sides) / lengths**2
        on_line = (np.abs(cross2(arms, sides)) <= 0.45 * sizes[inside, None] * lengths) & (along >= 0) & (along <= 1)
        on_line &= lengths > np.maximum(_LEAST_SPAN, 2.5 * sizes[inside, None])
        spans[inside] = np.where(on_line, lengths, lengths.max(axis=1, keepdims=True)).min(axis=1)
    outside = np.flatnonzero(np.isnan(spans))
    tips = outside[on_edge[outside]]
    furthest, (x, y) = reach[outside], places[outside].T
    for tip in tips[np.argsort(-reach[tips])][:: 1 + len(tips) // _MOST_TIPS].tolist():
        covered = (x - places[tip, 0]) ** 2 + (y - places[tip, 1]) ** 2 <= (reach[tip] + sizes[tip]) ** 2
        furthest = np.where(covered, np.maximum(furthest, reach[tip]), furthest)
    spans[outside] = 2 * furthest
    return np.maximum(spans, np.maximum(sizes, _LEAST_SPAN))


class Between:
    """Spreads values from some nodes of plates over the others, as a stretched sheet would."""

    def __init__(self, places: Floats, plates: Ints, known: Bools) -> None:
        first, second = plates.ravel(), np.roll(plates, -1, axis=1).ravel()
        weights = (first != second) / np.maximum(((places[first] - places[second]) ** 2).sum(axis=1), 1.0)
        links = coo_array((weights, (first, second)), (len(places),) * 2).tocsr()
        links = links + links.T
        self.known, self.links = known, links[~known][:, known]
        matrix = diags_array(links.sum(axis=1) * (1 + 1e-9) + 1e-30) - links
        self.solve = splu(matrix.tocsr()[~known][:, ~known].tocsc(), permc_spec="MMD_AT_PLUS_A").solve

    def __call__(self, values: Floats) -> Floats:
        spread = values.copy()
        spread[~self.known] = self.solve(self.links @ values[self.known])
        return spread

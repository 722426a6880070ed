"""Choosing elements by where they are and how they stand, in global axes."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.indices import Index, Points, distinct
from rcpost.mapping.selection.condition import Condition
from rcpost.mapping.selection.labels import in_groups
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Mesh
from rcpost.project.keys.selectors import Near

# Degrees within which an element counts as horizontal, as vertical, or as along an axis.
SQUARE = 15.0
# `near` lists the neighbours of up to so many scattered points. Otherwise it asks the centres in the box round them.
_FEW_POINTS = 256


def tolerance(mesh: Mesh) -> float:
    """How far apart two coordinates may be and still count as one: round-off in a file."""
    return 1e-5 * float(np.ptp(mesh.points, axis=0).max())


def slack_of(elements: Elements, place: str) -> float:
    """The mesh's `tolerance`, worked out once."""
    return elements.kept("tolerance", lambda: tolerance(elements.mesh_for(place)))


def axes_of(coordinates: int, elements: Elements) -> Ints:
    """The global axes that a point's coordinates follow: with two, those of the plan."""
    return np.arange(3) if coordinates == 3 else np.flatnonzero(np.abs(elements.up) < 0.5)


def around(points: Floats, reach: float, elements: Elements, place: str) -> Condition:
    """Centres in the box round some points, widened by `reach`. Points in plan leave the height open."""
    centres, index = elements.mesh_for(place).centres, _centres(elements, place)
    low, high, axes = np.full(3, -np.inf), np.full(3, np.inf), axes_of(points.shape[1], elements)
    low[axes], high[axes] = points.min(axis=0) - reach, points.max(axis=0) + reach
    thinnest = index.thinnest_slice(low, high)

    def holds(cells: Ints) -> Bools:
        xyz = centres.take(cells, axis=0)
        return np.all((xyz >= low) & (xyz <= high), axis=1)

    # A slice lies together in memory, and is searched several times as fast as scattered elements are tested.
    return Condition(thinnest[0] // 8, lambda: index.in_box(low, high, thinnest), holds)


def narrowed(box: Condition, test: Callable[[Ints], Bools]) -> Condition:
    """Those in the box that pass a slower test, which sees no others."""

    def holds(cells: Ints) -> Bools:
        inside = box.holds(cells)
        if inside.any():
            inside[inside] = test(cells[inside])
        return inside

    return Condition(box.cost, box.candidates, holds, exact=False)


def in_box(corners: Floats, elements: Elements, place: str) -> Condition:
    return around(corners, slack_of(elements, place), elements, place)


def at_level(levels: tuple[float, ...], elements: Elements, place: str) -> Condition:
    heights = elements.kept("heights", lambda: elements.mesh_for(place).centres @ np.abs(elements.up))
    index, slack = elements.kept("sorted heights", lambda: Index.of(heights)), slack_of(elements, place)
    low, high = min(levels) - slack, max(levels) + slack
    start, stop = index.between(low, high)
    return Condition(
        stop - start, lambda: index.cells[start:stop], lambda cells: (heights[cells] >= low) & (heights[cells] <= high)
    )


def oriented(orientation: str, elements: Elements, place: str) -> Condition:
    def mask() -> Bools:
        slopes = elements.slopes(place)
        level, upright = slopes <= SQUARE, slopes > 90 - SQUARE
        return {"horizontal": level, "vertical": upright, "inclined": (slopes > SQUARE) & ~upright}[orientation]

    return _masked(orientation, mask, elements)


def directed(axis: str, elements: Elements, place: str) -> Condition:
    def mask() -> Bools:
        return np.abs(elements.directions(place)[:, "xyz".index(axis)]) >= np.cos(np.radians(SQUARE))

    return _masked(axis, mask, elements)


def near(keys: Near, elements: Elements, place: str) -> Condition:
    mesh, group = elements.mesh_for(place), keys.group

    def nodes(group: tuple[str, ...]) -> Floats:
        return mesh.points[distinct(mesh.corner_nodes(in_groups(group, elements, place)).ravel())]

    points = np.array(keys.points) if group is None else elements.kept(("nodes", group), lambda: nodes(group))
    if not len(points):
        return Condition.among(np.zeros(0, np.int64))
    axes, reach = axes_of(points.shape[1], elements), keys.distance + slack_of(elements, place)
    box = around(points, reach, elements, place)
    if len(points) == 1:
        return box

    def listed() -> Ints | None:
        tree = _centres(elements, place).tree(axes)
        if tree.query_ball_point(points, reach, p=np.inf, return_length=True).sum() > len(elements):
            return None
        return distinct(np.fromiter(chain.from_iterable(tree.query_ball_point(points, reach, p=np.inf)), np.int64))

    scattered = box.cost > 16 * len(points) or len(box.candidates()) > 8 * len(points)
    if scattered and len(points) <= _FEW_POINTS and (members := elements.kept(keys, listed)) is not None:
        return Condition.among(members)

    def test(cells: Ints) -> Bools:
        from scipy.spatial import KDTree

        tree = elements.kept(("tree", group, keys.points), lambda: KDTree(points))
        return tree.query(mesh.centres[cells][:, axes], p=np.inf, distance_upper_bound=reach)[0] <= reach

    return narrowed(box, test)


def _centres(elements: Elements, place: str) -> Points:
    return elements.kept("centres", lambda: Points(elements.mesh_for(place).centres))


def _masked(name: str, make: Callable[[], Bools], elements: Elements) -> Condition:
    mask = elements.kept(("mask", name), make)
    members = elements.kept(("members", name), lambda: np.flatnonzero(mask))
    return Condition(len(members), lambda: members, lambda cells: mask[cells])

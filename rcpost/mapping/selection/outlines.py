"""Choosing elements inside a polygon, or inside a rectangle that is turned with the bars."""

from collections.abc import Callable

import numpy as np

from rcpost.mapping.bars.wall_faces import wall_tops
from rcpost.mapping.elements import Elements
from rcpost.mapping.selection.condition import Condition
from rcpost.mapping.selection.regions import SQUARE, around, axes_of, narrowed, slack_of
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.axes import Axes, dot, first_horizontal, is_wall, reference_x, turn
from rcpost.model.mesh import Kind
from rcpost.project.keys.selector_polygons import WARP, plane_of
from rcpost.project.keys.selectors import Rectangle

# For some elements, the (n, 3) unit vectors along their x bars or their axis, and out of their top face.
BarAxesOf = Callable[[Ints], tuple[Floats, Floats]]

# mm by which a point that was typed with few digits may miss the surface that it means.
_ROUNDING = 10.0
# A rectangle follows a curved surface until that has turned by 40 degrees from the centre.
_CURVE_COSINE = float(np.cos(np.radians(40)))


def in_polygon(corners: Floats, elements: Elements, place: str) -> Condition:
    """Corners in plan hold at any height. With three coordinates, an element must also lie in their plane."""
    centres, slack = elements.mesh_for(place).centres, slack_of(elements, place)
    if corners.shape[1] == 2:
        plan = axes_of(2, elements)
        box = around(corners, slack, elements, place)
        return narrowed(box, lambda cells: _covered(corners, centres[cells][:, plan], slack))
    middle, axes = plane_of(corners)
    outline = (corners - middle) @ axes.T
    depth = _depth(np.ptp(outline, axis=0).max(), elements, place) + np.abs(outline[:, 2]).max()

    def test(cells: Ints) -> Bools:
        local = (centres[cells] - middle) @ axes.T
        cosine, kinds = np.abs(elements.directions(place)[cells] @ axes[2]), elements.kinds[cells]
        crossing = np.where(
            kinds == Kind.SHELL, cosine < np.cos(np.radians(SQUARE)), cosine > np.sin(np.radians(SQUARE))
        )
        inside = (np.abs(local[:, 2]) <= depth) & ~crossing
        inside[inside] = _covered(outline[:, :2], local[inside, :2], slack)
        return inside

    return narrowed(around(corners, 2 * depth + slack, elements, place), test)


def in_rectangle(keys: Rectangle, elements: Elements, place: str, bar_axes: BarAxesOf | None) -> Condition:
    """Each element is tested in its own plane and with its own bars.

    A centre in plan stands for the point above or below it in each element's plane, which a wall does not have.
    """
    up = elements.up
    centre = np.array(keys.centre)
    half = np.array(keys.size) / 2 + slack_of(elements, place)
    depth, radius = _depth(max(keys.size), elements, place), float(np.hypot(*half))
    # On a curved surface the straight distance is longer than its part in an element's plane.
    box = around(centre[None], radius + depth if len(centre) == 2 else radius / _CURVE_COSINE + depth, elements, place)

    def test(cells: Ints) -> Bools:
        along, top = bar_axes(cells) if bar_axes else _reference_axes(cells, elements, place)
        offsets, along, across = rectangle_axes(keys, cells, along, top, elements, place)
        if len(centre) == 2:
            in_plane = ~is_wall(top, up)
        else:
            in_plane = np.abs(dot(offsets, top)) <= depth + _sag(centre, box, offsets, top, elements, place)
        return in_plane & (np.abs(dot(offsets, along)) <= half[0]) & (np.abs(dot(offsets, across)) <= half[1])

    return narrowed(box, test)


def rectangle_axes(
    keys: Rectangle, cells: Ints, along: Floats, top: Floats, elements: Elements, place: str
) -> tuple[Floats, Floats, Floats]:
    """From the rectangle's centre to those of some elements with these bar axes, and its two sides' directions."""
    up, axes, offsets = elements.up, axes_of(len(keys.centre), elements), np.zeros((len(cells), 3))
    if keys.angle is not None:
        along = turn(reference_x(top, up), top, np.array(keys.angle))
    offsets[:, axes] = elements.mesh_for(place).centres[cells][:, axes] - keys.centre
    if len(keys.centre) == 2:
        offsets -= (dot(offsets, top) / np.where(is_wall(top, up), 1.0, top @ up))[:, None] * up
    return offsets, along, np.cross(top, along)


def _covered(outline: Floats, points: Floats, slack: float) -> Bools:
    import shapely

    polygon = shapely.polygons(outline)
    shapely.prepare(polygon)
    inside = shapely.intersects_xy(polygon, points)
    # The widened outline only spares most points the exact distance, which is slow.
    close = ~inside & shapely.intersects_xy(shapely.buffer(polygon, 2 * slack, quad_segs=2), points)
    inside[close] = shapely.dwithin(polygon, shapely.points(points[close]), slack)
    return inside


def _depth(extent: float, elements: Elements, place: str) -> float:
    """How far a centre may lie off the plane of an outline."""
    unit = elements.mesh_for(place).unit
    return max(WARP * extent, _ROUNDING / unit if unit else 0.0, slack_of(elements, place))


def _sag(centre: Floats, box: Condition, offsets: Floats, tops: Floats, elements: Elements, place: str) -> Floats:
    """How far the planes of elements may miss `centre` because the surface there is curved; 0 on a flat one.

    The surface is that of the nearest shell that passes the centre within a tenth of its own size.
    """
    mesh, shells = elements.mesh_for(place), np.sort(box.candidates())
    shells = shells[elements.kinds[shells] == Kind.SHELL]
    normals, gaps = elements.directions(place)[shells], mesh.centres[shells] - centre
    sizes = elements.kept("sizes", lambda: np.sqrt(np.linalg.norm(mesh.area_vectors(elements.of_kind(None)), axis=1)))
    misses = np.abs(dot(gaps, normals))
    passing = np.flatnonzero(misses <= 0.1 * sizes[shells])
    if not len(passing):
        return np.zeros(len(offsets))
    nearest = passing[np.argmin(dot(gaps, gaps)[passing])]
    cosine = np.minimum(np.abs(tops @ normals[nearest]), 1.0)
    sag = misses[nearest] + np.sqrt(dot(offsets, offsets) * (1 - cosine**2))
    return np.where(cosine >= _CURVE_COSINE, sag, 0.0)


def _reference_axes(cells: Ints, elements: Elements, place: str) -> tuple[Floats, Floats]:
    """As for bars without an angle. What is neither shell nor frame counts as a level slab."""

    def of_all() -> tuple[Floats, Floats]:
        mesh, up = elements.mesh_for(place), elements.up
        shells, frames = elements.of_kind(Kind.SHELL), elements.of_kind(Kind.FRAME)
        normals = elements.directions(place)[shells]
        normals = np.where((normals @ up < 0)[:, None], -normals, normals)
        if (walls := is_wall(normals, up)).any():
            normals[walls] = wall_tops(mesh, shells[walls], normals[walls], up)
        along, top = np.tile(first_horizontal(up), (len(mesh), 1)), np.tile(up, (len(mesh), 1))
        along[shells], top[shells] = reference_x(normals, up), normals
        along[frames], top[frames] = Axes().on(mesh, frames, Kind.FRAME, up)
        return along, top

    along, top = elements.kept("reference axes", of_all)
    return along[cells], top[cells]

"""How slab cells hang together: surfaces with their outlines, openings and free edges. Places are as in `slabs`.

Cells are joined where they share a side, or where their concrete touches although their nodes differ, as at a step or
between meshes that do not match. Two rows of nodes at the same places are a movement joint.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.model.arrays import Floats, Ints, distinct_rows
from rcpost.structure.slabs import TOUCH, Slabs, components, tree

Shapes = NDArray[Any]

# A slab that slopes by more than this, in degrees, is a surface apart from the level ones that it joins.
_LEVEL = 2.0
# In mm: how far beyond a side the neighbour is looked for, and the widest notch that counts as an opening.
_PROBE, _NOTCH = 3.0, 3000.0


class Sides(NamedTuple):
    """Sides of cells, with the cell to the left: (side, 3) both ends, and the (side, 2) outward unit normal."""

    cell: Ints
    start: Floats
    end: Floats
    normal: Floats

    def only(self, chosen: Any) -> "Sides":
        return Sides._make(values[chosen] for values in self)

    @property
    def middle(self) -> Floats:
        return (self.start + self.end) / 2


class Surfaces:
    """Labels are per element, from 0, and -1 for what is no slab. One more -1 follows, for the element -1.

    Attributes:
        sheet_of: All that is joined, across folds too.
        surface_of: A floor, a balcony with it, or a ramp.
        free_edges: The sides beyond which there is no slab.
        seams: Places on folds and steps, and where meshes that do not match meet.
    """

    def __init__(self, slabs: Slabs) -> None:
        self.slabs = slabs
        cell, start, end = self._all_sides()
        first, second = _shared(start, end)
        exploded = len(first) < len(cell) // 20
        if exploded:  # every cell has nodes of its own
            node = distinct_rows(np.unique(axis, return_inverse=True)[1] for axis in np.round(slabs.points.T))[1]
            first, second = _shared(node[start], node[end])
        sloping, alone = slabs.slopes > _LEVEL, np.ones(len(cell), bool)
        alone[first] = alone[second] = False
        fold = sloping[cell[first]] != sloping[cell[second]]
        rim = np.concatenate([np.flatnonzero(alone), first[fold], second[fold]])
        self._rim = self._sides(cell[rim], start[rim], end[rim])
        self._piece_of = self._labels(cell[first[~fold]], cell[second[~fold]])
        outer = self._rim.only(slice(alone.sum()))
        beyond = self._neighbours(outer)
        self.free_edges = outer.only(beyond < 0)
        self.seams = np.vstack([outer.middle[beyond >= 0], self._rim.middle[alone.sum() :]])
        a, b = np.append(cell[first], outer.cell[beyond >= 0]), np.append(cell[second], beyond[beyond >= 0])
        self._links, alike = (a, b), sloping[a] == sloping[b]
        self.surface_of = self._labels(a[alike], b[alike])
        self.sheet_of = self.surface_of if alike.all() else self._labels(a, b)

    def _all_sides(self) -> tuple[Ints, Ints, Ints]:
        slabs = self.slabs
        nodes = slabs.mesh.corner_nodes(slabs.cells)
        nodes = np.where(slabs.directions[slabs.cells, 2:] > 0, nodes, nodes[:, ::-1])
        start, end = nodes.ravel(), np.roll(nodes, -1, axis=1).ravel()
        real = start != end
        return np.repeat(slabs.cells, 4)[real], start[real], end[real]

    def _sides(self, cell: Ints, start: Ints, end: Ints) -> Sides:
        first, second = self.slabs.points[start], self.slabs.points[end]
        x, y, _ = (second - first).T
        return Sides(cell, first, second, np.column_stack([y, -x]) / np.maximum(np.hypot(x, y), 1e-9)[:, None])

    def _neighbours(self, sides: Sides) -> Ints:
        """The cell whose concrete lies just beyond each side, or -1."""
        probes, thickness = sides.middle, self.slabs.thickness[sides.cell]
        if not len(probes):
            return sides.cell
        doubled = tree(probes).query(probes, 2, distance_upper_bound=1.0)[0][:, 1] <= 1
        probes[:, :2] += _PROBE * sides.normal
        return np.where(doubled, -1, self.slabs.under(probes, thickness / 2 - 2 * TOUCH)[0])

    def _labels(self, first: Ints, second: Ints) -> Ints:
        cells, labels = self.slabs.cells, np.full(len(self.slabs.mesh) + 1, -1)
        labels[cells] = np.arange(len(cells))
        labels[cells] = components(len(cells), labels[first], labels[second])
        return labels

    @cached_property
    def plateau_of(self) -> Ints:
        """All that is joined and of one thickness, such as a drop panel."""
        a, b = self._links
        alike = np.abs(self.slabs.thickness[a] - self.slabs.thickness[b]) < 1
        return self.sheet_of if alike.all() else self._labels(a[alike], b[alike])

    @cached_property
    def outlines(self) -> Shapes:
        """(surface,) shapely polygons in plan."""
        import shapely

        piece = self._piece_of[self._rim.cell]
        order, outlines = np.argsort(piece), np.full(self.surface_of.max() + 1, shapely.Polygon())
        lines = shapely.linestrings(np.stack([self._rim.start[order, :2], self._rim.end[order, :2]], axis=1))
        pieces, first, index = np.unique(piece[order], return_index=True, return_inverse=True)
        if len(pieces):
            areas = shapely.make_valid(shapely.build_area(shapely.multilinestrings(lines, indices=index)))
            surface = self.surface_of[self._rim.cell[order[first]]]
            outlines[surface] = areas
            for several in np.flatnonzero(np.bincount(surface) > 1):
                outlines[several] = _closed(shapely.union_all(areas[surface == several]), _PROBE)
        return np.asarray(shapely.simplify(outlines, 1.0))

    @cached_property
    def openings(self) -> tuple[Shapes, Ints]:
        """Holes and narrow notches as shapely polygons, and the surface of each."""
        import shapely

        parts, surface = shapely.get_parts(self.outlines, return_index=True)
        solid = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
        filled = _closed(shapely.polygons(shapely.get_exterior_ring(parts[solid])), _NOTCH / 2)
        holes, index = shapely.get_parts(
            _closed(shapely.difference(filled, parts[solid]), -5 * TOUCH), return_index=True
        )
        real = ~shapely.is_empty(holes)
        return holes[real], surface[solid][index[real]]


def _shared(start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Pairs of sides between the same two nodes."""
    keys = np.minimum(start, end).astype(np.int64) * 2**31 + np.maximum(start, end)
    order = np.argsort(keys)
    twins = np.flatnonzero(np.diff(keys[order]) == 0)
    return order[twins], order[twins + 1]


def _closed(shapes: Any, radius: float) -> Any:
    """Without gaps narrower than twice the radius; or, if that is negative, without such slivers."""
    import shapely

    return shapely.buffer(shapely.buffer(shapes, radius, join_style="mitre"), -radius, join_style="mitre")

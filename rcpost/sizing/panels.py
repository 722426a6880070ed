"""Storeys and walls, each with a raster of lines on which a zone may end."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from rcpost.mapping.bars.wall_faces import smooth_surfaces
from rcpost.mapping.selection import tolerance
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import dot, unit
from rcpost.model.mesh import Mesh

_MOST_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class Raster:
    """Elements in the cells of a grid.

    Attributes:
        cells: (element, 3) whole coordinates.
        areas: (element,)
    """

    cells: Ints
    areas: Floats

    @cached_property
    def _sums(self) -> Floats:
        table = np.zeros(self.cells.max(axis=0) + 2)
        np.add.at(table, tuple(self.cells.T + 1), self.areas)
        return table.cumsum(axis=0).cumsum(axis=1).cumsum(axis=2)

    def area(self, first: Ints, last: Ints) -> Floats:
        """Of the elements in each box, given by its (box, 3) first and last cell."""
        ends = (first.T, last.T + 1)
        corners = product((0, 1), repeat=3)
        return np.sum(
            [(-1) ** (i + j + k + 1) * self._sums[ends[i][0], ends[j][1], ends[k][2]] for i, j, k in corners], axis=0
        )


@dataclass(frozen=True, eq=False)
class Panel:
    """Shells of one section that share their zones. No other shell of the section lies within its outer lines.

    Attributes:
        entries: Into the part.
        lines: Per global axis, the coordinates between the raster's cells, with both ends. None without a mesh.
    """

    entries: Ints
    raster: Raster
    lines: list[Floats] | None = None

    def corners(self, first: Ints, last: Ints) -> Floats | None:
        """(2, 3) of the box from one cell to another."""
        if self.lines is None:
            return None
        return np.column_stack([lines[[first[axis], last[axis] + 1]] for axis, lines in enumerate(self.lines)])


def find_panels(mesh: Mesh, cells: Ints, entries: Ints, areas: Floats) -> list[Panel]:
    """Of one section, whose `entries` are the mesh's `cells`. From the lowest up."""
    slack, centres, corners = tolerance(mesh), mesh.centres[cells], mesh.points[mesh.corner_nodes(cells)]
    label = _apart(_surfaces(mesh, cells, slack), centres, corners, 2 * slack)
    panels = []
    for members in np.split(np.argsort(label, kind="stable"), np.cumsum(np.bincount(label))[:-1]):
        spread = max(1, int((np.ptp(centres[members], axis=0) > 4 * slack).sum()))
        lines = [
            _lines(centres[members, axis], corners[members, :, axis], slack, _MOST_CELLS ** (1 / spread))
            for axis in range(3)
        ]
        places = [np.searchsorted(each[1:-1], centres[members, axis]) for axis, each in enumerate(lines)]
        panels.append(Panel(entries[members], Raster(np.column_stack(places), areas[members]), lines))
    return sorted(panels, key=lambda panel: [each[0] for each in (panel.lines or [])[::-1]])


def _joined(one: Ints, other: Ints) -> Ints:
    """Labels that put elements together if either of two labellings does."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    other = other + one.max() + 1
    links = coo_array((np.ones(len(one)), (one, other)), (other.max() + 1,) * 2)
    return np.unique(connected_components(links, directed=False)[1][one], return_inverse=True)[1]


def _surfaces(mesh: Mesh, cells: Ints, slack: float) -> Ints:
    """Shells belong together if they lie in one plane, or meet without a sharp fold."""
    normals = unit(mesh.area_vectors(cells))
    facing = normals * np.sign(normals @ (1.0, np.e, np.pi**2))[:, None]
    offsets = dot(facing, mesh.centres[cells] - mesh.centres[cells[0]]) / (100 * slack)
    planes = np.floor(np.column_stack([100 * facing, offsets]) + 0.37).astype(int)
    plane = np.ravel_multi_index(tuple((planes - planes.min(axis=0)).T), tuple(np.ptp(planes, axis=0) + 1))
    return _joined(smooth_surfaces(mesh, cells, normals)[0], np.unique(plane, return_inverse=True)[1])


def _apart(label: Ints, centres: Floats, corners: Floats, slack: float) -> Ints:
    """Join surfaces until the box round each holds no other's elements."""
    while True:
        low, high = np.full((label.max() + 1, 3), np.inf), np.full((label.max() + 1, 3), -np.inf)
        np.minimum.at(low, label, corners.min(axis=1) - slack)
        np.maximum.at(high, label, corners.max(axis=1) + slack)
        host = label.copy()
        for number in range(len(low)):
            near = ((low <= high[number]) & (high >= low[number])).all(axis=1)
            others = np.flatnonzero(near[label] & (label != number))
            host[others[((centres[others] >= low[number]) & (centres[others] <= high[number])).all(axis=1)]] = number
        if (host == label).all():
            return label
        moved = host != label
        pairs = np.append(np.arange(len(low)), label[moved]), np.append(np.arange(len(low)), host[moved])
        label = _joined(*pairs)[label]


def _lines(centres: Floats, corners: Floats, slack: float, most: float) -> Floats:
    """About one line per element, through nodes where it can, and clear of every centre. Along one axis."""
    ordered, nodes = np.unique(centres), np.unique(corners)
    wide = np.flatnonzero(np.diff(ordered) > 4 * slack)
    before, after = ordered[wide] + 2 * slack, ordered[wide + 1] - 2 * slack
    node = nodes[np.minimum(np.searchsorted(nodes, before), len(nodes) - 1)]
    inner = np.where((before <= node) & (node <= after), node, (before + after) / 2)
    step = max(0.4 * float(np.median(np.ptp(corners, axis=1))), (nodes[-1] - nodes[0]) / most, slack)
    inner = inner[np.unique((inner - nodes[0]) // step, return_index=True)[1]]
    return np.round(np.concatenate([nodes[:1], inner, nodes[-1:]]), int(np.ceil(-np.log10(slack)))) + 0.0

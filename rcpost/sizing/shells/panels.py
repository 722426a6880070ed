"""The surfaces of a section, each laid flat along its bars."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.selection import tolerance
from rcpost.model.arrays import Floats, Ints, distinct_rows
from rcpost.model.axes import dot, unit
from rcpost.model.mesh import Mesh
from rcpost.project.keys.sections import ShellKeys
from rcpost.structure.members.runs import follow
from rcpost.structure.slabs import components

# The cosines by which neighbours may fold or turn their bars within a curved sheet, and within a plane.
_SMOOTH, _FLAT = np.cos(np.radians([50, 0.5]))
# A plane's centres lie this near it, mm. A plane within a curved sheet stands alone if it is so many elements wide.
_OFF_PLANE, _WIDE = 4.0, 2.5


@dataclass(frozen=True, eq=False)
class Panel:
    """Shells of one section that share their zones: a floor, a wall or a curved sheet. Lengths are in mm.

    Attributes:
        entries: Into the part.
        corners: (element, 4, 2) along the x bars and across them.
        origin, axes: Where a flat one lies; see `Surface`.
        angle_between: Of its bars, in degrees.
    """

    entries: Ints
    areas: Floats
    centres: Floats
    corners: Floats
    origin: Floats | None
    axes: Floats | None
    angle_between: float

    def turn(self, direction: int) -> Floats:
        """(2, 2) the unit vectors along the x or y bars, and across them."""
        angle = np.radians(self.angle_between * direction)
        return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]).round(12)

    @cached_property
    def extents(self) -> Floats:
        """(direction, element, 3, 2) its low end, its centre and its high end, each along those bars and across.

        Along, the ends are its farthest corners. Across, they enclose as much as its area.
        """
        found = []
        for turn in map(self.turn, range(2)):
            centres, corners = self.centres @ turn.T, self.corners @ turn.T
            low, high = corners.min(axis=1), corners.max(axis=1)
            half = np.minimum(self.areas / (high - low)[:, 0], (high - low)[:, 1]) / 2
            low[:, 1], high[:, 1] = centres[:, 1] - half, centres[:, 1] + half
            found.append(np.stack([low, centres, high], axis=1))
        return np.array(found).round(1)


def find_panels(job: Job, spec: ShellKeys, cells: Ints, entries: Ints) -> list[Panel]:
    """Of one section, whose `entries` are the mesh's `cells`. From the lowest up."""
    mesh = job.elements.mesh_for("sizing")
    one, other = _neighbours(mesh, cells)
    x, top = job.bar_x[cells], job.bar_z[cells]
    agreement = np.minimum(dot(x[one], x[other]), dot(top[one], top[other]))
    plane = components(len(cells), one[agreement > _FLAT], other[agreement > _FLAT])
    # A ramp and its floor are two planes; the facets of a round wall are one sheet.
    alone = np.zeros(plane.max() + 1, bool)
    for members in _groups(plane):
        if len(members) >= _WIDE**2 and not spec.polar:
            centres = mesh.centres[cells[members]] @ np.array([x[members[0]], np.cross(top, x)[members[0]]]).T
            size = np.sqrt(np.linalg.norm(mesh.area_vectors(cells[members]), axis=1).mean())
            alone[plane[members[0]]] = np.ptp(centres, axis=0).min() > (_WIDE - 1) * size
    joins = (agreement > _SMOOTH) & ((plane[one] == plane[other]) | ~(alone[plane[one]] | alone[plane[other]]))
    sheet = components(len(cells), one[joins], other[joins])
    places = _unrolled(mesh, cells, x, top, one[joins], other[joins], sheet)
    panels = [_panel(job, spec, cells[own], entries[own], places[own]) for own in _groups(sheet)]
    heights = [float((mesh.centres[cells[own]] @ job.elements.up).min()) / tolerance(mesh) for own in _groups(sheet)]
    return [panels[number] for number in np.argsort(np.round(heights, -1), kind="stable")]


def _panel(job: Job, spec: ShellKeys, cells: Ints, entries: Ints, places: Floats) -> Panel:
    mesh = job.elements.mesh_for("sizing")
    scale, x, top = mesh.unit or 1.0, job.bar_x[cells], job.bar_z[cells]
    centres, areas = scale * mesh.centres[cells], scale**2 * np.linalg.norm(mesh.area_vectors(cells), axis=1)
    spokes = scale * mesh.points[mesh.corner_nodes(cells)] - centres[:, None]
    normal, middle = unit(areas @ top), centres.mean(axis=0)
    along = unit(areas @ x - (areas @ x @ normal) * normal)
    if not spec.polar and (x @ along > _FLAT).all() and np.abs((centres - middle) @ normal).max() < _OFF_PLANE:
        axes = np.array([along, np.cross(normal, along)])
        places = (centres - middle) @ axes.T
        corners = places[:, None] + spokes @ axes.T
        low = corners.min(axis=(0, 1))
        return Panel(entries, areas, places - low, corners - low, middle + low @ axes, axes, spec.angle_between)
    places, spokes = scale * places, np.stack([dot(spokes, axis[:, None]) for axis in (x, np.cross(top, x))], axis=2)
    if spec.polar:
        # Rings become straight lines, as long as the mean ring.
        axis = unit(np.array(spec.polar.axis or job.elements.up, float))
        rings = np.cross(axis, centres - scale * np.array(spec.polar.centre))
        radii = np.maximum(np.linalg.norm(rings, axis=1), np.sqrt(areas) / 2)
        first = unit(rings[radii.argmax()])
        first = unit(rings.mean(axis=0)) if np.linalg.norm(rings.mean(axis=0)) > 0.05 * radii.mean() else first
        places[:, 0] = radii.mean() * np.arctan2(np.cross(first, rings) @ axis, rings @ first)
        spokes[..., 0] *= (radii.mean() / radii)[:, None]
        areas = areas * radii.mean() / radii
    places = places - (places[:, None] + spokes).min(axis=(0, 1))
    return Panel(entries, areas, places, places[:, None] + spokes, None, None, spec.angle_between)


def _groups(labels: Ints) -> list[Ints]:
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _neighbours(mesh: Mesh, cells: Ints) -> tuple[Ints, Ints]:
    """Pairs of cells with a corner in one place, whether or not they share its node."""
    corners = mesh.points[mesh.corner_nodes(cells)].reshape(-1, 3)
    place = distinct_rows(np.floor((corners - corners.min(axis=0)) / tolerance(mesh) + 0.37).astype(int).T)[1]
    order = np.argsort(place, kind="stable")
    place, owner = place[order], order // 4
    pairs = [(owner[:-gap][same], owner[gap:][same]) for gap in range(1, 8) for same in [place[:-gap] == place[gap:]]]
    one, other = np.concatenate(pairs, axis=1)
    return one[one != other], other[one != other]


def _unrolled(mesh: Mesh, cells: Ints, x: Floats, top: Floats, one: Ints, other: Ints, sheet: Ints) -> Floats:
    """(cell, 2) the steps along the bars and across them, summed on the shortest way from its sheet's first cell."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    centres, count = mesh.centres[cells], len(cells)
    one, other = np.divmod(np.unique(one * count + other), count)
    links = coo_array((np.linalg.norm(centres[one] - centres[other], axis=1), (one, other)), (count, count))
    roots = np.unique(sheet, return_index=True)[1]
    before = dijkstra(links.tocsr(), directed=False, indices=roots, return_predecessors=True, min_only=True)[1]
    before = np.where(before < 0, np.arange(count), before)
    steps = [dot(centres - centres[before], unit(axis + axis[before])) for axis in (x, np.cross(top, x))]
    return follow(before, np.column_stack(steps))[1]

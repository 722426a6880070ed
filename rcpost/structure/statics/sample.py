"""A sample of the mesh: some nodes, the elements round them, and their forces. Lengths are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.stations import are_node_ids, read_labels
from rcpost.model.arrays import Bools, Floats, Ints, Texts, positions, ranges
from rcpost.model.axes import Axes, dot, unit
from rcpost.model.forces import COMPONENTS, ForceTable, take_points
from rcpost.model.mesh import Kind, Mesh

# Stands in for the thickness where a table gives stresses, mm.
NOMINAL_THICKNESS = 250.0
# A node is within one surface if its shells' normals agree this well: a fold of up to about 25 degrees.
_SMOOTH = 0.975
# A file is read in runs of at most so many states, and a gap of more than so many is skipped.
_STATES_AT_ONCE, _LONG_GAP = 200_000, 4_000


@dataclass(frozen=True, eq=False)
class Cells:
    """The sampled elements of one kind.

    Attributes:
        nodes: (cell, 4) corners of shells, of which a triangle repeats its last; (cell, 2) ends of frames.
        values: (cell, case, component) a shell's mean forces; (cell, end, case, component) a frame's. NaN if unknown.
    """

    kind: Kind
    cells: Ints
    nodes: Ints
    values: Floats
    table: ForceTable | None


@dataclass(frozen=True, eq=False)
class Sample:
    """Attributes:

    points: (node, 3) of the sample's own nodes.
    whole: (node,) every element that meets the node is in the sample.
    seeds: Nodes of shells, whose neighbours are whole too.
    lowest: The level of the whole mesh's lowest node.
    """

    mesh: Mesh
    up: Floats
    cases: tuple[str, ...]
    points: Floats
    shells: Cells
    frames: Cells
    whole: Bools
    seeds: Ints
    lowest: float

    @classmethod
    def of(cls, elements: Elements, cases: Sequence[str], most: int) -> "Sample":
        """Up to `most` nodes of shells and half as many frames, the same in every run."""
        mesh, random = elements.mesh_for("statics"), np.random.default_rng(0)
        shells, frames = elements.of_kind(Kind.SHELL), elements.of_kind(Kind.FRAME)
        corners, ends = _joined(mesh, mesh.corner_nodes(shells), mesh.corner_nodes(frames)[:, :2])
        whole = np.zeros(len(mesh.points), bool)
        whole[corners] = True
        seeds = _some(np.flatnonzero(whole), most, random)
        whole[:] = False
        whole[seeds] = True
        whole[corners[whole[corners].any(axis=1)]] = True
        whole[ends[_some(np.arange(len(ends)), most // 2, random)]] = True
        with_shell, with_frame = whole[corners].any(axis=1), whole[ends].any(axis=1)
        corners, ends = corners[with_shell], ends[with_frame]
        used = np.unique(np.concatenate([corners.ravel(), ends.ravel()]))
        scale = mesh.unit or 1.0
        return cls(
            mesh,
            elements.up,
            tuple(cases),
            mesh.points[used] * scale,
            _cells(elements, Kind.SHELL, shells[with_shell], np.searchsorted(used, corners), cases),
            _cells(elements, Kind.FRAME, frames[with_frame], np.searchsorted(used, ends), cases),
            whole[used],
            np.searchsorted(used, seeds),
            float((mesh.points @ elements.up).min()) * scale,
        )

    def axes(self, cells: Cells, axes: Axes | None = None) -> Floats:
        """(cell, 3, 3) the rows x, y and z of the forces' axes."""
        axes = axes or (cells.table.axes if cells.table else Axes())
        x, z = axes.on(self.mesh, cells.cells, cells.kind, self.up)
        return np.stack([x, np.cross(z, x), z], axis=1)

    @cached_property
    def levels(self) -> Floats:
        return self.points @ self.up

    @cached_property
    def _area_vectors(self) -> Floats:
        corners = self.points[self.shells.nodes.T]
        return np.cross(corners[2] - corners[0], corners[3] - corners[1]) / 2

    @cached_property
    def gradients(self) -> Floats:
        """(shell, corner, 3) the integral of the gradient of each corner's hat function."""
        corners = self.points[self.shells.nodes]
        chords = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        return np.cross(unit(self._area_vectors)[:, None], chords) / 2

    @cached_property
    def areas(self) -> Floats:
        """(shell, corner) the integral of each corner's hat function."""
        triangles = self.shells.nodes[:, 2, None] == self.shells.nodes[:, 3, None]
        shares = np.where(triangles, np.array([2, 2, 1, 1]) / 6, 1 / 4)
        return shares * np.linalg.norm(self._area_vectors, axis=1, keepdims=True)

    @cached_property
    def _surfaces(self) -> tuple[Floats, Bools]:
        """(node,) the mean normal of its shells, and whether they make one smooth surface."""
        nodes, normals = self.shells.nodes, np.nan_to_num(unit(self._area_vectors))[:, None]
        one = np.zeros_like(self.points)
        one[nodes] = normals
        total = self.at_nodes(np.where(dot(one[nodes], normals)[..., None] < 0, -normals, normals))
        count = np.bincount(nodes.ravel(), minlength=len(self.points))
        return unit(total), np.linalg.norm(total, axis=1) >= _SMOOTH * count

    @property
    def normals(self) -> Floats:
        return self._surfaces[0]

    @cached_property
    def junctions(self) -> Bools:
        """(node,) a frame ends there, or surfaces meet."""
        return self.whole & (
            (np.bincount(self.frames.nodes.ravel(), minlength=len(self.points)) > 0) | ~self._surfaces[1]
        )

    @cached_property
    def inner(self) -> Bools:
        """(node,) shells of one surface close round it, and nothing else meets it."""
        gap = self.at_nodes(self.gradients)
        gap -= dot(gap, self.normals)[:, None] * self.normals
        reach = self.at_nodes(np.abs(self.gradients)).sum(axis=1)
        return self.whole & ~self.junctions & (np.linalg.norm(gap, axis=1) < 0.01 * reach)

    def at_nodes(self, vectors: Floats) -> Floats:
        """(node, 3) sums of (shell, corner, 3) vectors."""
        nodes, count = self.shells.nodes.ravel(), len(self.points)
        return np.column_stack([np.bincount(nodes, vectors[..., i].ravel(), count) for i in range(3)]).astype(float)


def _some(items: Ints, most: int, random: np.random.Generator) -> Ints:
    """Of very many, short runs are taken, whose forces lie together in their file."""
    if len(items) <= most:
        return items
    run = 1 if len(items) < 20 * most else 5
    firsts = np.sort(random.choice(len(items) // run, most // run, replace=False))
    return items[(run * firsts[:, None] + np.arange(run)).ravel()]


def _joined(mesh: Mesh, corners: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Some files give every cell nodes of its own. Those in one place are then taken as one."""
    if len(mesh.points) < len(mesh.connectivity):
        return corners, ends
    places = np.round(mesh.points * (mesh.unit or 1.0)) + 0.0
    first, same = np.unique(places, axis=0, return_index=True, return_inverse=True)[1:]
    return first[same][corners], first[same][ends]


def _cells(elements: Elements, kind: Kind, cells: Ints, nodes: Ints, cases: Sequence[str]) -> Cells:
    table, names = elements.source.table(kind), COMPONENTS[kind]
    values = np.full((len(cells), *[2] * (kind == Kind.FRAME), len(cases), len(names)), np.nan)
    if table is None:
        return Cells(kind, cells, nodes, values, None)
    row_of = np.full(len(elements), -1)
    row_of[elements.of_table(table)] = np.arange(len(table.elements))
    known = np.flatnonzero(row_of[cells] >= 0)
    known = known[np.argsort(row_of[cells[known]])]
    if len(known):
        rows = row_of[cells[known]]
        counts = table.counts[rows]
        points, firsts = ranges(table.starts[rows], counts), np.cumsum(counts) - counts
        read = _in_cases(table, points, cases)
        read[..., [names.index(name) for name in table.stresses]] *= NOMINAL_THICKNESS
        mean = np.add.reduceat(read, firsts) / counts[:, None, None]
        if kind == Kind.FRAME:
            values[known] = _ends(read, mean, table.points[points], firsts, counts)
        else:
            mean[~table.has_shear[rows] | ~np.nan_to_num(mean[..., 6:]).any(), :, 6:] = np.nan
            values[known] = mean
    return Cells(kind, cells, nodes, values, table)


def _in_cases(table: ForceTable, points: Ints, cases: Sequence[str]) -> Floats:
    """(point, case, component), read a few points at a time, as the table may have very many cases."""
    columns = positions(np.array(cases), np.array(table.cases))
    steps = np.diff(points, prepend=points[0]) * len(table.cases)
    skips = (steps > _LONG_GAP) & (not isinstance(table.values, np.ndarray))
    is_full = np.diff(np.arange(len(points)) * len(table.cases) // _STATES_AT_ONCE, prepend=0) > 0
    pieces = np.split(points, np.flatnonzero(skips | is_full))
    read: Any = np.concatenate([take_points(table.values, piece)[:, columns] for piece in pieces])
    read[:, columns < 0] = np.nan
    return read


def _ends(read: Floats, mean: Floats, labels: Texts, firsts: Ints, counts: Ints) -> Floats:
    """(frame, end, case, component). Where the points' names give no order: the mean forces, and no My or Mz."""
    named, numbers = read_labels(labels)
    places = np.where(named == 1, np.inf, np.fmax(named, numbers))
    order = np.lexsort((places, np.repeat(np.arange(len(counts)), counts)))
    ends = read[order[np.column_stack([firsts, firsts + counts - 1])]]
    unordered = np.isnan(np.minimum.reduceat(places, firsts)) | (counts < 2) | are_node_ids(numbers, firsts)
    ends[unordered] = mean[unordered, None]
    ends[unordered, ..., 4:] = np.nan
    return ends

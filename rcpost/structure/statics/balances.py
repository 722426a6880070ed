"""What each force component adds to the equilibrium of the sample's nodes, in global axes.

With φ the hat function of some nodes and z the normal, the shells round them need the outer force and moment

    F = ∫ n ∇φ + z ∫ v·∇φ        M = z × (∫ v φ - ∫ m ∇φ)

A frame needs its section forces at its end, and their opposite at its start.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints, ranges
from rcpost.model.axes import dot, reference_x, unit
from rcpost.structure.statics.sample import Sample

_MOST_JUNCTIONS = 800
# Six coefficients of a quadratic are fitted to the moments of at least so many shells.
_LEAST_TO_FIT = 12


@dataclass(frozen=True, eq=False)
class Patches:
    """Sets of nodes, each round one of `nodes`, and the shells that meet them.

    Attributes:
        patch, shell: (pair,) in the order of the patches.
        gradients, areas: (pair, 3) ∫ ∇φ and (pair,) ∫ φ over the shell.
    """

    sample: Sample
    nodes: Ints
    patch: Ints
    shell: Ints
    gradients: Floats
    areas: Floats

    @classmethod
    def inner(cls, sample: Sample) -> "Patches":
        """Each inner seed with its inner neighbours, which evens out the error of single elements."""
        nodes = sample.seeds[sample.inner[sample.seeds]]
        patch, shell = _meeting(sample, np.arange(len(nodes)), nodes)
        near = sample.shells.nodes[shell]
        return cls._of(sample, nodes, np.repeat(patch, 4)[sample.inner[near].ravel()], near[sample.inner[near]])

    @classmethod
    def at_junctions(cls, sample: Sample) -> "Patches":
        nodes = np.flatnonzero(sample.junctions)
        nodes = np.sort(np.random.default_rng(0).permutation(nodes)[:_MOST_JUNCTIONS])
        return cls._of(sample, nodes, np.arange(len(nodes)), nodes)

    @classmethod
    def _of(cls, sample: Sample, nodes: Ints, patches: Ints, members: Ints) -> "Patches":
        """Each node of `members` belongs to that entry of `patches`."""
        patch, shell = _meeting(sample, patches, members)
        count = len(sample.points)
        inside = np.isin(patch[:, None] * count + sample.shells.nodes[shell], patches * count + members)
        gradients = np.einsum("pc,pci->pi", inside, sample.gradients[shell])
        return cls(sample, nodes, patch, shell, gradients, (inside * sample.areas[shell]).sum(axis=1))

    @cached_property
    def area(self) -> Floats:
        return np.bincount(self.patch, self.areas, len(self.nodes)).astype(float)

    @cached_property
    def deep(self) -> Bools:
        """(patch,) its node is two shells or more from any edge, where averaging at nodes distorts the forces."""
        corners = self.sample.shells.nodes
        near_edge = corners[~self.sample.inner[corners].all(axis=1)]
        return ~np.isin(self.nodes, near_edge)

    def forces(self, axes: Floats, values: Floats) -> Floats:
        """(patch, case, component, 3) the parts of F from nxx, nyy, nxy, vx and vy."""
        x, y, z, along_x, along_y = self._local(axes)
        factors = [along_x * x, along_y * y, along_y * x + along_x * y, along_x * z, along_y * z]
        return self._summed(factors, values[..., (0, 1, 2, 6, 7)])

    def moments(self, axes: Floats, values: Floats) -> Floats:
        """(patch, case, component, 3) the parts of M from mxx, myy, mxy, vx and vy."""
        x, y, _, along_x, along_y = self._local(axes)
        area = self.areas[:, None]
        return self._summed(
            [-along_x * y, along_y * x, along_x * x - along_y * y, area * y, -area * x], values[..., 3:]
        )

    def pressures(self, axes: Floats, values: Floats) -> Floats:
        """(patch, case, component, 3) the parts of the load per area, div div m, from mxx, myy and mxy."""
        x, y, z = axes[self.shell].swapaxes(0, 1)
        plane, weights = self._curvature_weights
        x, y = (np.einsum("pij,pj->pi", plane, each) for each in (x, y))
        parts = [np.einsum("pi,pij,pj->p", a, weights, b)[:, None] * z for a, b in ((x, x), (y, y), (x, 2 * y))]
        return self._summed(parts, values[..., 3:6])

    @cached_property
    def _curvature_weights(self) -> tuple[Floats, Floats]:
        """(pair, 2, 3) the patch's plane, and (pair, 2, 2) the shell's weight in the second derivatives of a
        quadratic that is fitted to the shells' values. NaN where they are too few."""
        sample, count = self.sample, len(self.nodes)
        first = reference_x(normals := sample.normals[self.nodes], sample.up)
        plane = np.stack([first, np.cross(normals, first)], axis=1)[self.patch]
        shares = sample.areas[self.shell, :, None]
        centres = (shares * sample.points[sample.shells.nodes[self.shell]]).sum(axis=1) / shares.sum(axis=1)
        size = np.sqrt(self.area)[self.patch, None]
        s, t = np.nan_to_num(np.einsum("pij,pj->pi", plane, centres - sample.points[self.nodes[self.patch]]) / size).T
        basis = np.column_stack([np.ones(len(s)), s, t, s * s / 2, s * t, t * t / 2])
        normal = np.zeros((count, 6, 6))
        np.add.at(normal, self.patch, basis[:, :, None] * basis[:, None])
        sound = (np.bincount(self.patch, minlength=count) >= _LEAST_TO_FIT) & (np.linalg.eigvalsh(normal)[:, 0] > 1e-3)
        inverse = np.full_like(normal, np.nan)
        inverse[sound] = np.linalg.inv(normal[sound])
        weights = np.einsum("pij,pj->pi", inverse[self.patch, 3:], basis) / size**2
        return plane, weights[:, (0, 1, 1, 2)].reshape(-1, 2, 2)

    def _local(self, axes: Floats) -> tuple[Floats, ...]:
        x, y, z = axes[self.shell].swapaxes(0, 1)
        return x, y, z, dot(self.gradients, x)[:, None], dot(self.gradients, y)[:, None]

    def _summed(self, factors: list[Floats], values: Floats) -> Floats:
        """From (pair, 3) factors on each component of (shell, case, component) values."""
        counts, stacked = np.bincount(self.patch, minlength=len(self.nodes)), np.stack(factors)
        sums = np.zeros((len(factors), len(counts), values.shape[1], 3))
        for count in np.unique(counts):
            pairs = (np.cumsum(counts) - counts)[counts == count, None] + np.arange(count)
            sums[:, counts == count] = values[self.shell[pairs]].transpose(3, 0, 2, 1) @ stacked[:, pairs]
        return sums.transpose(1, 2, 0, 3)


@dataclass(frozen=True, eq=False)
class Frames:
    """The sample's frames, each running along the x of its forces.

    Attributes:
        nodes: (frame, end)
        axes: (frame, 3, 3)
        values: (frame, end, case, component)
    """

    nodes: Ints
    axes: Floats
    lengths: Floats
    values: Floats

    @classmethod
    def of(cls, sample: Sample) -> "Frames":
        axes, nodes = sample.axes(sample.frames), sample.frames.nodes
        spans = sample.points[nodes[:, 1]] - sample.points[nodes[:, 0]]
        nodes = np.where(dot(unit(spans), axes[:, 0])[:, None] < 0, nodes[:, ::-1], nodes)
        return cls(nodes, axes, np.linalg.norm(spans, axis=1), sample.frames.values)

    def actions(self, nodes: Ints) -> Floats:
        """(node, case, component, 3) the parts of F from N, Vy and Vz, and of M from T, My and Mz, at sorted nodes."""
        frame, end = np.nonzero(np.isin(self.nodes, nodes))
        # My stretches the -z side, so it turns about -y.
        directions = self.axes[frame][:, (0, 1, 2, 0, 1, 2)] * np.array([1, 1, 1, 1, -1, 1])[:, None]
        parts = (2 * end - 1)[:, None, None, None] * self.values[frame, end][..., None] * directions[:, None]
        total = np.zeros((len(nodes), *parts.shape[1:]))
        np.add.at(total, np.searchsorted(nodes, self.nodes[frame, end]), parts)
        return total

    def slopes(self, shear: int, moment: int) -> Floats:
        """(frame, case, 2, 1) ∫ V dx and the rise of M, which cancel.

        The shear is taken as linear. NaN where its two ends nearly cancel, as point loads would then matter.
        """
        mean, size = self.values[..., shear].mean(axis=1), np.abs(self.values[..., shear]).mean(axis=1)
        area = np.where(np.abs(mean) > 0.25 * size, mean, np.nan) * self.lengths[:, None]
        return np.stack([area, np.diff(self.values[..., moment], axis=1)[:, 0]], axis=-1)[..., None]


def _meeting(sample: Sample, patches: Ints, nodes: Ints) -> tuple[Ints, Ints]:
    """From pairs of a patch and one of its nodes, the distinct pairs of a patch and a shell that meets it, in order.

    Sparse matrices would be shorter, but importing them takes longer than all of statics.
    """
    corners, shells = sample.shells.nodes.ravel(), max(len(sample.shells.nodes), 1)
    counts = np.bincount(corners, minlength=len(sample.points))
    met = np.argsort(corners)[ranges((np.cumsum(counts) - counts)[nodes], counts[nodes])] // 4
    return np.divmod(np.unique(np.repeat(patches, counts[nodes]) * shells + met), shells)

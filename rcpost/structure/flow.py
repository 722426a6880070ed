"""How load flows through shells, and where it enters them. N and mm, in the plan axes of `slabs`.

With φ the hat function of a node, g the flow of upward force and m the moments, equilibrium says that the force
∫ g·∇φ and the couple ∫ (m ∇φ − g φ) enter at that node. Each cell counts with its mean forces.
"""

from functools import cached_property

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import Combination, case_names, terms_of
from rcpost.mechanics.combine import combine
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.axes import dot
from rcpost.model.mesh import Kind
from rcpost.structure.slabs import Slabs, dot2, part_of

_VALUES_AT_ONCE = 300_000
_STEEP = 45  # degrees
# The shear of triangles is relied on if it is within this share of what their moments ask for, and balances so
# many nodes better for each that it balances worse. Those at supports always seem worse.
_AGREES, _OUTVOTES = 0.25, 2.0


def gravity(job: Job) -> Combination:
    """The mean of the ultimate combinations, or else of all, in which gravity prevails."""
    chosen = [each for each in job.combinations if each.kind == "ultimate"] or job.combinations
    factors: dict[str, float] = {}
    for combination in chosen:
        for case, factor in combination.factors.items():
            factors[case] = factors.get(case, 0.0) + factor / len(chosen)
    return Combination("gravity", "ultimate", factors)


def case_weights(job: Job) -> Floats:
    """(case,) the factors of `gravity`."""
    factors = gravity(job).factors
    return np.array([factors.get(case, 0.0) for case in case_names(job.source)])


def single_cases(job: Job) -> list[Combination]:
    return [Combination(case, "ultimate", {case: 1.0}) for case in case_names(job.source)]


def mean_forces(job: Job, cells: Ints, loads: list[Combination]) -> Floats:
    """(cell, load, 8) of shells, in the bars' axes. What is not known is 0, as is shear that cannot be used."""
    (part, index), means = part_of(job, Kind.SHELL), np.zeros((len(cells), len(loads), 8))
    known = np.flatnonzero(index[cells] >= 0)
    if part is None or not len(known):
        return means
    known, terms = known[np.argsort(index[cells[known]], kind="stable")], terms_of(loads, part.table.cases)
    values = int(part.table.counts[part.rows[index[cells[known]]]].sum()) * max(len(loads), len(part.table.cases))
    for chosen in np.array_split(known, min(1 + values // _VALUES_AT_ONCE, len(known))):
        chunk = part.chunk(index[cells[chosen]])
        forces = combine(chunk.read(), terms, chunk.turns).forces
        forces[~chunk.has_shear, :, 6:] = 0
        if len(forces) > len(chosen):
            counts = np.bincount(chunk.owners)
            forces = np.add.reduceat(forces, np.cumsum(counts) - counts) / counts[:, None, None]
        means[chosen] = forces
    return means


def summed(group: Ints, values: Floats, count: int) -> Floats:
    """(count, ...) the sum of the values in each group."""
    from scipy.sparse import coo_array

    adding = coo_array((np.ones(len(group)), (group, np.arange(len(group)))), shape=(count, len(group)))
    return np.asarray(adding @ values.reshape(len(group), int(np.prod(values.shape[1:])))).reshape(
        count, *values.shape[1:]
    )


def medians(group: Ints, values: Floats, count: int) -> Floats:
    """(count,) of the values in each group; 0 for an empty one."""
    counts = np.bincount(group, minlength=count)
    middle = np.where(counts > 0, np.cumsum(counts) - (counts + 1) // 2, -1)
    return np.append(values[np.lexsort((values, group))], 0.0)[middle]


class Flow:
    """Some shells under some loads. Results are for each of their (cell, 4) corners, and add up at the nodes.

    Attributes:
        nodes, areas: Of the corners. A triangle's last corner stands twice, and has half its share each time.
        doubtful: (cell,) its shear is found from the moments: it has none, or is a triangle that is not `trusted`.
    """

    def __init__(
        self, job: Job, slabs: Slabs, cells: Ints, loads: list[Combination], trusted: Bools | bool = False
    ) -> None:
        self.nodes, self._forces = slabs.mesh.corner_nodes(cells), mean_forces(job, cells, loads)
        self._x, self._z = (axis[cells] @ slabs.basis.T for axis in (job.bar_x, job.bar_z))
        self._y, normals, corners = np.cross(self._z, self._x), slabs.directions[cells], slabs.points[self.nodes]
        # ∫∇φ is half the chord between a corner's neighbours, turned.
        chords = (np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)) / 2
        self._along = [np.einsum("cnk,ck->cn", chords, np.cross(normals, a))[..., None] for a in (self._x, self._y)]
        triangle = self.nodes[:, 2] == self.nodes[:, 3]
        area = 2 * np.abs(dot(np.cross(chords[:, 1], chords[:, 2]), normals))
        self.areas = area[:, None] * np.where(triangle[:, None], [1 / 3, 1 / 3, 1 / 6, 1 / 6], 0.25)
        self._has_shear, self._level = self._forces[..., 6:].any(axis=(1, 2)), slabs.slopes[cells] < _STEEP
        self.doubtful = ((triangle & np.logical_not(trusted)) | ~self._has_shear) & self._level

    def trust_triangles(self, group: Ints) -> None:
        """Keep the shear of triangles in each group of cells where, under the first load, it is of the size that their
        moments ask for, and balances the nodes clearly better than the shear found from those."""
        tried = self.doubtful & self._has_shear
        if not tried.any():
            return
        nodes, count, groups = self.nodes.ravel(), self.nodes.max() + 1, group.max() + 1
        group_of, areas = np.full(count, groups), np.maximum(np.bincount(nodes, self.areas.ravel()), 1e-9)
        group_of[self.nodes[tried]] = group[tried, None]

        def unevenness(shear: Floats) -> Floats:
            loads = np.bincount(nodes, self._entering(shear)[..., 0].ravel()) / areas
            return np.asarray(np.abs(loads - medians(group_of, loads, groups + 1)[group_of]))

        own, found = unevenness(self._with_shear_found(self.doubtful & ~tried)), unevenness(self._sound_shear)
        votes = np.bincount(group_of, (found > 2 * own) - _OUTVOTES * (own > 2 * found), groups + 1)
        asked, given = (
            summed(nodes, each.reshape(-1, 2), count)
            for each in (self._bending()[:, :, 0], self.areas[..., None] * self.shear[:, None, 0, :2])
        )
        sizes = medians(group_of, dot2(asked, given) / np.maximum(dot2(asked, asked), 1e-30), groups + 1)
        self.doubtful &= ~(tried & ((votes > 0) & (np.abs(sizes - 1) < _AGREES))[group])
        del self._sound_shear

    @property
    def shear(self) -> Floats:
        """(cell, load, 3) as the program gives it, as a vector."""
        return self._forces[..., 6:7] * self._x[:, None] + self._forces[..., 7:] * self._y[:, None]

    def shear_from_moments(self, chosen: Ints | Bools, usable: Bools | None = None) -> Floats:
        """Likewise by ∫ g φ = ∫ m ∇φ, as the mean over each cell's corners, or those that are `usable`."""
        distinct, node = np.unique(self.nodes.ravel(), return_inverse=True)
        at_nodes = summed(node, self._bending().reshape(len(node), -1, 2), len(distinct))
        at_nodes /= np.maximum(np.bincount(node, self.areas.ravel()), 1e-9)[:, None, None]
        counted = np.ones((1, 4), bool) if usable is None else usable[self.nodes[chosen]]
        shares = self.areas[chosen] * (counted | ~counted.any(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
        return np.pad(
            np.einsum("cn,cnlk->clk", shares, at_nodes[node.reshape(-1, 4)[chosen]]), ((0, 0), (0, 0), (0, 1))
        )

    @cached_property
    def _sound_shear(self) -> Floats:
        """The shear of triangles can be far out, and some programs give none."""
        return self._with_shear_found(self.doubtful)

    def _with_shear_found(self, chosen: Bools) -> Floats:
        """(2, cell, 1, load) vx and vy; in the chosen cells, from the moments."""
        shear = self._forces[..., 6:].copy()
        if chosen.any():
            shear[chosen] = self.shear_from_moments(chosen) @ np.stack([self._x[chosen], self._y[chosen]], axis=2)
        return np.moveaxis(shear[:, None], 3, 0)

    def _in_plan(self, along_x: Floats, along_y: Floats) -> Floats:
        return along_x[..., None] * self._x[:, None, None, :2] + along_y[..., None] * self._y[:, None, None, :2]

    def _bending(self) -> Floats:
        (dx, dy), (mxx, myy, mxy) = self._along, np.moveaxis(self._forces[:, None, :, 3:6], 3, 0)
        return self._in_plan(mxx * dx + mxy * dy, mxy * dx + myy * dy)

    def forces(self) -> Floats:
        """(cell, 4, load) upward."""
        return self._entering(self._sound_shear)

    def _entering(self, shear: Floats) -> Floats:
        (nxx, nyy, nxy), (vx, vy) = np.moveaxis(self._forces[:, None, :, :3], 3, 0), shear
        x, y, z = (axis[:, 2, None, None] for axis in (self._x, self._y, self._z))
        return (nxx * x + nxy * y + vx * z) * self._along[0] + (nxy * x + nyy * y + vy * z) * self._along[1]

    def couples(self) -> Floats:
        """(cell, 4, load, 2) on slabs, as an upward force times its offset in plan."""
        vx, vy = self._sound_shear * self.areas[..., None]
        return self._bending() - self._in_plan(vx, vy)

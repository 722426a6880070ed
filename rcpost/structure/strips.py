"""Rectangles laid over shells: how much of each shell they cover, and the shells' forces in their axes. In mm."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats, Ints, Values, ranges
from rcpost.model.axes import dot
from rcpost.model.forces import COMPONENTS, ForceValues
from rcpost.model.mesh import Kind

# Rows of `Directions.taking`: along the strip, its shear flow, its moment, and its transverse shear.
AXIAL, FLOW, MOMENT, SHEAR = range(4)
_VALUES_AT_ONCE = 500_000


def entries_of(part: Part, count: int) -> Ints:
    """The index in `part` of each of the job's `count` elements, or -1."""
    entries = np.full(count, -1)
    entries[part.elements] = np.arange(len(part))
    return entries


def covered(corners: Floats, start: Values, stop: Values, low: Values, high: Values) -> Floats:
    """The area of each (cell, corner, 2) polygon that lies from `start` to `stop` along, and `low` to `high` across."""
    (along, across), (next_along, next_across) = corners.T, np.roll(corners, -1, axis=1).T
    run = next_along - along
    slope = (next_across - across) / np.where(np.abs(run) > 1e-9, run, np.inf)
    ends = np.clip([along, next_along], start, stop)
    levels = across + slope * (ends - along) - low
    within = np.clip(levels, 0, high - low)
    integrals, rise = within * (levels - within / 2), levels[1] - levels[0]
    level = np.abs(rise) < 1e-3
    mean = np.where(level, within.mean(axis=0), (integrals[1] - integrals[0]) / np.where(level, 1, rise))
    return np.asarray(np.abs((mean * (ends[1] - ends[0])).sum(axis=0)))


def areas_of(corners: Floats) -> Floats:
    """Of (cell, 4, 2) polygons."""
    one, other = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
    return np.abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2


def centroids_of(corners: Floats) -> Floats:
    """(cell, 2) the centroids of (cell, 4, 2) polygons."""
    following = np.roll(corners, -1, axis=1)
    cross = corners[..., 0] * following[..., 1] - corners[..., 1] * following[..., 0]
    return np.asarray((cross[..., None] * (corners + following)).sum(axis=1) / (3 * cross.sum(axis=1))[:, None])


@dataclass(frozen=True, eq=False)
class Directions:
    """A strip's direction in the own axes of some shells; `flip` is -1 where their z is against the strip's normal."""

    cos: Floats
    sin: Floats
    flip: Floats

    @classmethod
    def of(cls, job: Job, part: Part, entries: Ints, along: Floats, normal: Floats) -> "Directions":
        bars, top = job.bar_x[part.elements[entries]], job.bar_z[part.elements[entries]]
        cos, sin, flip = part.turns[entries].T
        z = flip[:, None] * top
        angle = np.arctan2(dot(along, np.cross(z, bars)), dot(along, bars)) + np.arctan2(sin, cos)
        return cls(np.cos(angle), np.sin(angle), np.sign(dot(z, normal)))

    def _rows(self, square: Floats, mixed: Floats) -> Floats:
        rows, flip = np.zeros((len(self.cos), 4, 8)), self.flip[:, None]
        rows[:, AXIAL, :3], rows[:, FLOW, :3], rows[:, MOMENT, 3:6] = square, flip * mixed, flip * square
        rows[:, SHEAR, 6:] = flip * np.column_stack([self.cos, self.sin])
        return rows

    @property
    def taking(self) -> Floats:
        """(shell, 4, component) times a shell's forces gives those in the strip's axes."""
        cc, ss, cs = self.cos**2, self.sin**2, self.cos * self.sin
        return self._rows(np.column_stack([cc, ss, 2 * cs]), np.column_stack([-cs, cs, cc - ss]))

    @property
    def giving(self) -> Floats:
        """Likewise, the shell's forces that make one unit of each in the strip's axes, and nothing else."""
        cc, ss, cs = self.cos**2, self.sin**2, self.cos * self.sin
        return self._rows(np.column_stack([cc, ss, cs]), np.column_stack([-2 * cs, 2 * cs, cc - ss]))


def summed(part: Part, entries: Ints, strips: Ints, factors: Floats, count: int) -> Floats:
    """(strip, case, sum) over pairs of a shell and a strip: their (pair, sum, component) factors times the shell's
    mean forces. Transverse shear that the program does not give counts as 0."""
    from scipy.sparse import csr_array

    (_, sums, components), cases = factors.shape, len(part.table.cases)
    used, column = np.unique(entries, return_inverse=True)
    pair, row, component = np.nonzero(factors)
    places = strips[pair] * sums + row, column[pair] * components + component
    matrix = csr_array((factors[pair, row, component], places), shape=(count * sums, len(used) * components)).tocsc()
    totals, counts = np.zeros((count * sums, cases)), part.table.counts[part.rows[used]]
    step = max(1, _VALUES_AT_ONCE // (cases * int(counts.max())))
    for first in range(0, len(used), step):
        chunk, own = part.chunk(used[first : first + step]), counts[first : first + step]
        means = np.add.reduceat(chunk.read(), np.cumsum(own) - own) / own[:, None, None]
        means[~chunk.has_shear[np.cumsum(own) - own], :, 6:] = 0
        totals += matrix[:, first * components : (first + step) * components] @ means.swapaxes(1, 2).reshape(-1, cases)
    return totals.reshape(count, sums, cases).swapaxes(1, 2)


def slopes_along(member: Ints, places: Floats, values: Floats) -> Floats:
    """Of (piece, case) values at rising places along each member: that of the parabola through three neighbours. NaN
    in a member of fewer pieces."""
    first, last = np.searchsorted(member, member), np.searchsorted(member, member, "right") - 1
    slopes, own = np.full(values.shape, np.nan), np.flatnonzero(last - first >= 2)
    three = np.clip(own, first[own] + 1, last[own] - 1) + np.arange(-1, 2)[:, None]
    (a, b, c), (at_a, at_b, at_c) = places[three][..., None], values[three]
    with np.errstate(invalid="ignore", divide="ignore"):
        before, after = (at_b - at_a) / (b - a), (at_c - at_b) / (c - b)
        slopes[own] = before + (after - before) * (2 * places[own, None] - a - b) / (c - a)
    return slopes


def shortfall(shear: Floats, asked: Floats) -> Floats:
    """What a shear lacks of that which the moments ask for in the same sense; else 0."""
    return np.where(np.isfinite(asked) & ((asked - shear) * shear > 0), asked - shear, 0.0)


@dataclass(frozen=True, eq=False)
class ChangedValues:
    """`values`, but times a matrix and plus some forces at the ascending `points`, worked out as they are read.

    Attributes:
        owners: (point,) index into the other two.
        matrices, added: (owner, component, component) and (owner, case, component); either may be None.
    """

    values: ForceValues
    points: Ints
    owners: Ints
    matrices: Floats | None
    added: Floats | None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def __getitem__(self, points: slice, /) -> Floats:
        start, stop, _ = points.indices(self.shape[0])
        own = slice(*np.searchsorted(self.points, (start, stop)))
        result, rows, owners = np.array(self.values[points]), self.points[own] - start, self.owners[own]
        with np.errstate(invalid="ignore", over="ignore"):
            if self.matrices is not None:
                result[rows] = result[rows] @ self.matrices[owners].swapaxes(1, 2)
            if self.added is not None:
                result[rows] += self.added[owners]
        return result


def changed(part: Part, points: Ints, owners: Ints, matrices: Floats | None, added: Floats | None) -> Part:
    order = np.argsort(points)
    values = ChangedValues(part.table.values, points[order], owners[order], matrices, added)
    return replace(part, table=replace(part.table, values=values))


def with_changed_shells(job: Job, cells: Ints, matrices: Floats, added: Floats | None = None) -> Job:
    """The forces of these shells, smoothed or not, times (cell, component, component) `matrices`, plus `added`."""
    shells = job.part(Kind.SHELL)
    assert shells is not None
    table, entries = shells.table, entries_of(shells, len(job.elements))[cells]
    rows = shells.rows[entries]
    points, owners = ranges(table.starts[rows], table.counts[rows]), np.repeat(np.arange(len(rows)), table.counts[rows])
    if added is not None and table.stresses:
        thickness = shells.layouts.height[shells.layout_of[entries]][:, None, None]
        added = added / np.where(np.isin(COMPONENTS[Kind.SHELL], table.stresses), thickness, 1.0)
    parts = [changed(part, points, owners, matrices, added) if part is shells else part for part in job.parts]
    return replace(
        job, parts=parts, unsmoothed=job.unsmoothed and changed(job.unsmoothed, points, owners, matrices, added)
    )

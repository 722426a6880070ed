"""Averaging the peaks of slab forces over point supports."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.elements import LONGEST_LINK, Elements
from rcpost.mapping.part import Part
from rcpost.mapping.selection import SQUARE, select, tolerance
from rcpost.mechanics.combine import Terms, combine
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import dot, reference_x
from rcpost.model.errors import InputError
from rcpost.model.forces import ForceValues
from rcpost.model.mesh import Kind, Mesh
from rcpost.project.keys.top_level import SmoothingKeys

# n and m. Shears are left as they are: round a support they cancel, and their mean would pass for no shear.
_AVERAGED = slice(0, 6)


@dataclass(frozen=True, eq=False)
class PatchedValues:
    """`values`, but with `patches` at the ascending `points`."""

    values: ForceValues
    points: Ints
    patches: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def __getitem__(self, points: slice, /) -> Floats:
        start, stop, _ = points.indices(self.shape[0])
        first, last = np.searchsorted(self.points, (start, stop))
        result = np.array(self.values[points])
        result[self.points[first:last] - start] = self.patches[first:last]
        return result


def smooth(
    part: Part, elements: Elements, bar_x: Floats, bar_z: Floats, requests: Sequence[SmoothingKeys], file: str
) -> tuple[Part, Part]:
    """The shells with smoothed forces; and those of them that changed, with their raw forces."""
    region_of = np.full(len(part), -1)
    for keys in requests:
        found = _regions(part, elements, keys, f'{file}, smoothing "{keys.name}"')
        region_of = np.where(found >= 0, region_of.max() + 1 + found, region_of)
    raw = part.only(np.flatnonzero(region_of >= 0))
    chunk, mesh = raw.chunk(), elements.mesh_for(file)
    region = np.unique(region_of[region_of >= 0], return_inverse=True)[1][chunk.owners]
    weights = (np.linalg.norm(mesh.area_vectors(raw.elements), axis=1) / raw.table.counts[raw.rows])[chunk.owners]

    # The mean is taken in the reference axes, which all the elements of a slab share.
    cos, sin, flip = chunk.turns.T
    x, top = bar_x[chunk.elements], bar_z[chunk.elements]
    reference = reference_x(top, elements.up)
    bar_angles = np.arctan2(dot(np.cross(reference, x), top), dot(reference, x))
    angle = np.arctan2(sin, cos) - flip * bar_angles
    values = np.array(chunk.read())
    shared = _turned(values, angle, flip) * weights[:, None, None]
    order = np.argsort(region, kind="stable")
    sums = np.add.reduceat(shared[order], np.flatnonzero(np.diff(region[order], prepend=-1)))
    means = sums / np.bincount(region, weights)[:, None, None]
    values[..., _AVERAGED] = _turned(means[region], -flip * angle, flip)[..., _AVERAGED]
    if chunk.scales is not None:
        values /= chunk.scales[:, None]
    table = replace(part.table, values=PatchedValues(part.table.values, chunk.points, values))
    return replace(part, table=table), raw


def _turned(values: Floats, angle: Floats, flip: Floats) -> Floats:
    cases = np.arange(values.shape[1] + 1)
    each_case = Terms(cases, cases[:-1].copy(), np.ones(values.shape[1]))
    forces, status, _ = combine(values, each_case, np.column_stack([np.cos(angle), np.sin(angle), flip]))
    return np.where(status[..., None] > 0, np.nan, forces)


def _joints(mesh: Mesh, up: Floats, columns: Ints, slabs: Ints) -> Floats:
    """(joint, 3) the nodes of the slabs at which columns end, or which lie a link straight above or below them."""
    from scipy.spatial import KDTree

    ends, nodes = (mesh.points[np.unique(mesh.corner_nodes(cells))] for cells in (columns, slabs))
    slack = tolerance(mesh)
    box = np.where(np.abs(up) > 0.5, slack + (LONGEST_LINK / mesh.unit if mesh.unit else 0), slack)
    distance, nearest = KDTree(nodes / box).query(ends / box, p=np.inf, distance_upper_bound=1)
    return nodes[np.unique(nearest[np.isfinite(distance)])]


def _regions(part: Part, elements: Elements, keys: SmoothingKeys, place: str) -> Ints:
    """For each of the part's elements, the nearest support whose square holds its centre; or -1."""
    from scipy.spatial import KDTree

    mesh, slopes = elements.mesh_for(place), elements.slopes(place)
    slabs = slopes[part.elements] <= SQUARE
    if keys.elements is not None:
        slabs &= np.isin(part.elements, select(keys.elements, elements, Kind.SHELL, place))
    supports = np.array(keys.points, float).reshape(-1, 3)
    if keys.columns is not None or not keys.points:
        upright = np.flatnonzero((elements.kinds == Kind.FRAME) & (slopes > 90 - SQUARE))
        columns = upright if keys.columns is None else select(keys.columns, elements, Kind.FRAME, place)
        supports = np.concatenate([supports, _joints(mesh, elements.up, columns, part.elements[slabs])])
    region_of, reach = np.full(len(part), -1), keys.size / 2 + tolerance(mesh)
    if len(supports) and slabs.any():
        # A flat box, just deep enough for a sloping slab, so that it cannot reach the next storey.
        stretch = np.where(np.abs(elements.up) > 0.5, 1 / np.tan(np.radians(SQUARE)), 1.0)
        distance, support = KDTree(supports * stretch).query(mesh.centres[part.elements[slabs]] * stretch, p=np.inf)
        region_of[slabs] = np.where(distance <= reach, support, -1)
    if region_of.max() < 0:
        cause = f"no slab element has its centre within a square of size {keys.size:g} round a support"
        raise InputError(place, cause, "Give size in the mesh's unit, and columns that end at a node of the slab.")
    if np.bincount(region_of[region_of >= 0]).max() == slabs.sum() > 4 * 4 and keys.elements is None:
        raise InputError(
            place, f"a square of size {keys.size:g} covers the whole slab", "Give size in the mesh's unit."
        )
    return region_of

"""The model's own elements, put together again from the pieces into which VTKWriter cuts them.

The writer merges coincident points and keeps the values of one, so a point that two elements share may hold the
other's forces, in the other's axes. Only an element's own points are read.
"""

from collections.abc import Mapping

import numpy as np

from rcpost.model import Axes, InputError, Kind, Mesh, Source
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import PLUMB_SINE, Y, Z, unit
from rcpost_adapters.common.adapter import FileJob
from rcpost_adapters.common.geometry import lengths, measured_frame_z
from rcpost_adapters.common.spans import PLANES
from rcpost_adapters.common.tables import TOP_POSITIVE, ForceBlock, table_of
from rcpost_adapters.grids.grid import Grid
from rcpost_adapters.pynite.conventions import (
    MEMBER_NOTICE,
    QUAD_NOTICE,
    SHELL_LABELS,
    SHELL_POINTS,
    STATION_LABELS,
    STATIONS,
    UP_NOTICE,
)

_MOMENTS = "Moments m - "
_PIECES = len(STATIONS) - 1
# The natural coordinates whose values stand at the centres of a quad's four pieces. The writer swaps xi and eta.
_SAMPLES = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) / 2
_ANOTHER_WAY = "Take the forces from the model in memory, with rcpost_adapters.pynite.from_pynite."


def read(grid: Grid, job: FileJob) -> Source:
    combinations = [name.removeprefix(_MOMENTS) for name in grid.point_data if name.startswith(_MOMENTS)]
    if not combinations:
        return Source("PyNite", notices=[job.notice("it holds nodes only.")])
    cases = job.chosen({name: job.named_case(name, len(combinations)) for name in combinations})
    is_shell = bool(grid.cell_types[0] != 3)
    mesh, nodes = (_quads if is_shell else _members)(grid, job)
    notices = ["element names are not in the file, so ids count from 1 in the model's order."]
    notices += [QUAD_NOTICE if is_shell else MEMBER_NOTICE]
    tables = []
    if cases:
        kind = Kind.SHELL if is_shell else Kind.FRAME
        factors, stresses = job.options.factors(kind, job.path), ("nxx", "nyy", "nxy") if is_shell else ()
        factors[: len(stresses)] /= job.options.millimetres(job.path)
        block, axes = (_shell_forces if is_shell else _frame_forces)(grid, mesh, nodes, cases)
        tables.append(table_of(kind, [block], list(cases.values()), factors, axes, job.path, stresses))
    return Source("PyNite", mesh, tables, notices=[UP_NOTICE, *map(job.notice, notices)])


def _at(grid: Grid, nodes: Ints, cases: Mapping[str, str], *arrays: str) -> Floats:
    """(element, point, case, component) of these arrays side by side."""
    data = [np.concatenate([grid.point_data[f"{name} - {case}"][nodes] for name in arrays], axis=2) for case in cases]
    return np.stack(data, axis=2)


def _mesh(grid: Grid, cell_type: str, corners: Ints) -> Mesh:
    used, nodes = np.unique(corners, return_inverse=True)
    return Mesh.from_blocks(grid.points[used], [(cell_type, nodes.reshape(corners.shape))])


def _quads(grid: Grid, job: FileJob) -> tuple[Mesh, Ints]:
    """The quads, and the centres of each one's four pieces."""
    in_fours = len(grid.connectivity) == 9 * len(grid) and not len(grid) % 4
    pieces = grid.connectivity.reshape(-1, 4, 9) if in_fours else np.zeros((0, 4, 9), int)
    apart = (pieces[:, (1, 2, 3), (3, 1, 0)] != pieces[:, :1, 2]).any()
    if not in_fours or apart or _any_shared(grid, pieces[..., 8]):
        raise InputError(job.path, "its cells are not four pieces of each quad, as PyNite writes them", _ANOTHER_WAY)
    return _mesh(grid, "quad", pieces[:, (0, 1, 3, 2), (0, 1, 2, 3)]), pieces[..., 8]


def _any_shared(grid: Grid, nodes: Ints) -> bool:
    """The writer merges points within 0.01 length units."""
    return bool((np.bincount(grid.connectivity)[nodes] > 1).any())


def _shell_forces(grid: Grid, mesh: Mesh, centres: Ints, cases: Mapping[str, str]) -> tuple[ForceBlock, Axes]:
    """Within a quad the results are bilinear, so four samples give them everywhere."""
    samples = _at(grid, centres, cases, "Membrane Stresses sigma", "Moments m", "Forces f")
    weights = np.prod(0.5 + 2 * SHELL_POINTS[:, None] * _SAMPLES, axis=2)
    values = np.einsum("ps,esck->epck", weights, np.delete(samples, 6, axis=3) * TOP_POSITIVE)
    return ForceBlock(mesh.ids, values, SHELL_LABELS, without_shear=mesh.ids), Axes("edge")


def _members(grid: Grid, job: FileJob) -> tuple[Mesh, Ints]:
    """The members between nodes, and each one's points. The writer walks from the j end to the i end."""
    pieces = grid.connectivity.reshape(-1, _PIECES, 2) if not len(grid) % _PIECES else None
    if pieces is None or (pieces[:, 1:, 0] != pieces[:, :-1, 1]).any() or (pieces[..., 0] == pieces[..., 1]).any():
        raise InputError(job.path, "its cells are not ten pieces of each member, as PyNite writes them", _ANOTHER_WAY)
    nodes = np.column_stack([pieces[:, 0, 0], pieces[..., 1]])[:, ::-1]
    if (np.bincount(nodes.ravel())[nodes[:, 1:-1]] > 1).any():
        raise InputError(job.path, "members cross without a node, and their forces are mixed there", _ANOTHER_WAY)
    return _mesh(grid, "line", nodes[:, (0, -1)]), nodes


def _frame_forces(grid: Grid, mesh: Mesh, nodes: Ints, cases: Mapping[str, str]) -> tuple[ForceBlock, Axes]:
    cells = np.arange(len(mesh))
    local = _at(grid, nodes, cases, "Forces f", "Moments m")
    in_global = _at(grid, nodes[:, 1:-1], cases, "Forces F", "Moments M")
    z = measured_frame_z(mesh, cells, *(each.reshape(len(mesh), -1, 3) for each in (local[:, 1:-1], in_global)))
    unloaded = unit(np.cross(unit(mesh.spans(cells)), Y), PLUMB_SINE)
    z = np.where(np.isnan(z), np.where(np.isnan(unloaded), Z, unloaded), z)
    values, step = -local, lengths(mesh, cells)[:, None] / _PIECES
    shared = np.bincount(nodes.ravel())[nodes] > 1
    for end, near, next_near, sense in ((0, 1, 2, -1), (-1, -2, -3, 1)):
        # At a joint, forces run on as between the two nearest points, and moments follow from the shear.
        own = 2 * values[:, near] - values[:, next_near]
        for shear, moment in PLANES:
            own[..., moment] = values[:, near, :, moment] - sense * step * (own + values[:, near])[..., shear] / 2
        values[shared[:, end], end] = own[shared[:, end]]
    return ForceBlock(mesh.ids, values, STATION_LABELS), Axes(ids=mesh.ids, z=z)

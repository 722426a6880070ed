"""Forces from a PyNite model in memory. PyNite answers for one element at a time, hence the loops."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rcpost.model import Axes, InputError, Kind, ReadOptions, Source
from rcpost.model.arrays import Floats
from rcpost.model.axes import Vector
from rcpost.model.errors import nearest
from rcpost_adapters.common.tables import TOP_POSITIVE, ForceBlock, table_of
from rcpost_adapters.grids.grid import CellSet, Grid, split_by
from rcpost_adapters.pynite.conventions import (
    MEMBER_NOTICE,
    QUAD_NOTICE,
    SHELL_LABELS,
    SHELL_POINTS,
    STATION_LABELS,
    STATIONS,
    UP_NOTICE,
)

_PLACE = "PyNite model"


def from_pynite(
    model: Any, force_unit: str, length_unit: str, cases: Iterable[str] | None = None, up: Vector | None = None
) -> Source:
    """The mesh and forces of an analysed `FEModel3D`, for `rcpost.check` or `Hdf5Adapter.write`.

    Args:
        force_unit, length_unit: The units of the model's numbers.
        cases: The load combinations to take; by default all that were solved.
        up: The global direction that points up, such as (0, 1, 0).
    """
    options, names = ReadOptions(force_unit, length_unit), _solved(model, cases)
    shells = [*model.quads.values(), *model.plates.values()]
    parts = [(member, part) for member in model.members.values() for part in member.sub_members.values()]
    frames = [part for _, part in parts]
    ids = [shell.name for shell in shells] + [m.name if len(m.sub_members) == 1 else part.name for m, part in parts]
    index = {name: number for number, name in enumerate(model.nodes)}
    points = np.array([(node.X, node.Y, node.Z) for node in model.nodes.values()], float)
    quads = np.array([[index[n.name] for n in (s.i_node, s.j_node, s.m_node, s.n_node)] for s in shells], np.int64)
    lines = np.array([[index[frame.i_node.name], index[frame.j_node.name]] for frame in frames], np.int64)
    grid = Grid.of_blocks(points, [("quad", quads), ("line", lines)], ids)
    grid.sets = _sets(model, shells, parts)
    mesh = replace(grid.mesh(), unit=options.millimetres(_PLACE))
    tables = []
    if shells:
        values = np.array([[_shell_forces(shell, name) for name in names] for shell in shells]).swapaxes(1, 2)
        block = ForceBlock(ids[: len(shells)], values, SHELL_LABELS, without_shear=ids[: len(model.quads)])
        factors = options.factors(Kind.SHELL, _PLACE)
        tables.append(table_of(Kind.SHELL, [block], names, factors, Axes("edge"), _PLACE))
    if frames:
        own = mesh.ids[len(shells) :]
        blocks = [_frame_block(name, frame, names) for name, frame in zip(own, frames, strict=True)]
        axes = Axes(ids=own, z=np.array([frame.T()[2, :3] for frame in frames]))
        tables.append(table_of(Kind.FRAME, blocks, names, options.factors(Kind.FRAME, _PLACE), axes, _PLACE))
    notices = [UP_NOTICE] if up is None else []
    notices += [f"{_PLACE}: {text}" for text, due in ((QUAD_NOTICE, model.quads), (MEMBER_NOTICE, frames)) if due]
    return Source("PyNite", mesh, tables, groups=grid.groups(mesh, options), up=up, notices=notices)


def _solved(model: Any, wanted: Iterable[str] | None) -> list[str]:
    if model.solution is None:
        raise InputError(_PLACE, "it has not been analysed since it was last changed", "Call analyze first.")
    if model.solution == "Modal":
        raise InputError(_PLACE, "its results are mode shapes, not states of stress", "Run a static analysis.")
    node = next(iter(model.nodes.values()))
    solved = [name for name in model.load_combos if name in node.DX and not _is_mode(model.load_combos[name])]
    names = solved if wanted is None else [wanted] if isinstance(wanted, str) else list(wanted)
    for name in names:
        if name not in solved:
            raise InputError(_PLACE, f'"{name}" is not a solved load combination', nearest(name, solved))
    return names


def _is_mode(combination: Any) -> bool:
    return "modal" in (combination.combo_tags or ())


def _sets(model: Any, shells: Sequence[Any], parts: Sequence[tuple[Any, Any]]) -> list[CellSet]:
    sets = [
        CellSet(f"thickness {thickness:g}", cells, True, {"thickness": thickness})
        for thickness, cells in split_by(np.array([shell.t for shell in shells], float))
    ]
    sections = np.array([member.section.name for member, _ in parts], str)
    sets += [CellSet(name, cells + len(shells), True) for name, cells in split_by(sections)]
    members = split_by(np.array([member.name for member, _ in parts], str))
    sets += [CellSet(name, cells + len(shells)) for name, cells in members if len(cells) > 1]
    cell_of = {id(shell): cell for cell, shell in enumerate(shells)}
    for name, mesh in model.meshes.items():
        cells = [cell_of[id(shell)] for shell in mesh.elements.values() if id(shell) in cell_of]
        sets.append(CellSet(name, np.array(cells, np.int64)))
    return sets


def _shell_forces(shell: Any, case: str) -> Floats:
    """(point, 8). A quad takes natural coordinates. A plate takes lengths, and its moments have the other sign."""
    parts = (shell.membrane, shell.moment, shell.shear)
    if shell.type == "Quad":
        xi, eta = SHELL_POINTS.T
        values = np.concatenate([np.reshape(part(xi, eta, True, case), (-1, len(xi))) for part in parts]).T
        values = values * TOP_POSITIVE
    else:
        places = (SHELL_POINTS + 1) / 2 * (shell.width(), shell.height())
        values = np.array([np.concatenate([np.ravel(part(x, y, True, case)) for part in parts]) for x, y in places])
    values[:, :3] *= shell.t
    return values


def _frame_block(name: str, frame: Any, cases: Sequence[str]) -> ForceBlock:
    """At the tenths, and under each point load, where the moment has its peak."""
    length = frame.L()
    loads = sorted({round(load[2] / length, 6): load[2] for load in frame.PtLoads}.items())
    extra = [(share, x) for share, x in loads if np.abs(STATIONS - share).min() > 1e-6]
    places = [*(STATIONS * length), *(x for _, x in extra)]
    labels = [*STATION_LABELS, *(f"{share:g}" for share, _ in extra)]
    order = np.argsort(places)
    values = [[_frame_forces(frame, places[point], case) for point in order] for case in cases]
    return ForceBlock([name], -np.array(values, float).swapaxes(0, 1)[None], [labels[point] for point in order])


def _frame_forces(frame: Any, x: float, case: str) -> tuple[float, ...]:
    shears = (frame.shear(direction, x, case) for direction in ("Fy", "Fz"))
    moments = (frame.moment(direction, x, case) for direction in ("My", "Mz"))
    return frame.axial(x, case), *shears, frame.torque(x, case), *moments

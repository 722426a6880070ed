"""VTK and VTU files of Kratos Multiphysics, with forces as cell data."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rcpost.model import Axes, ForceTable, InputError, Kind, Mesh, ReadOptions, Source
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import dot
from rcpost_adapters.common.adapter import FileAdapter, FileJob
from rcpost_adapters.common.geometry import lengths, z_with_level_y
from rcpost_adapters.common.spans import PLANES
from rcpost_adapters.common.tables import NO_SHEAR, TOP_POSITIVE, ForceBlock, table_of
from rcpost_adapters.grids import read_steps
from rcpost_adapters.grids.collection import mentions
from rcpost_adapters.grids.grid import CellSet, Grid, split_by
from rcpost_adapters.mesh import is_left_to_mesh
from rcpost_adapters.mesh.fields import check_one_mesh

_SHELL_ARRAYS, _FRAME_ARRAYS = ("SHELL_FORCE", "SHELL_MOMENT"), ("FORCE", "MOMENT")
_ID_ARRAYS = ("KRATOS_ELEMENT_ID", "KRATOS_ID", "element")
_THICK_SHEAR = (
    "on a test plate, the transverse shear of Kratos' thick triangles (version 10.4) was wrong in size and direction. "
    "Their shear is not checked."
)
_THIN_TRIANGLES = (
    "the forces of its thin triangles were left out: in Kratos 10.4 their moments are far from those of plate theory. "
    "Use ShellThickElementCorotational3D3N or quads."
)
_HOW = "Store each shell's SHELL_FORCE and SHELL_MOMENT with SetValue and write them with VtuOutput."


class KratosAdapter(FileAdapter):
    what = "Kratos results"

    def claims(self, path: Path, options: ReadOptions) -> int:
        marks = (b"SHELL_FORCE", b"SHELL_MOMENT", b"KRATOS_ELEMENT_ID", b'Name="MOMENT"', b"\nMOMENT 3 ")
        return 2 if not is_left_to_mesh(options) and mentions(path, *marks) else 0

    def read_file(self, job: FileJob) -> Source:
        steps = read_steps(job.path)
        first = steps[0]
        id_array = next((name for name in _ID_ARRAYS if name in first.cell_data), None)
        check_one_mesh(steps, id_array, job)
        for number, cells in split_by(first.cell_data.get("PROPERTIES_ID", np.zeros(0))):
            first.sets.append(CellSet(f"property {number:g}", cells, True))
        used = (*_ID_ARRAYS, *_FRAME_ARRAYS, *_SHELL_ARRAYS, *(f"{name}_GLOBAL" for name in _SHELL_ARRAYS))
        fields = {name: values for name, values in first.cell_data.items() if name not in used}
        mesh = first.mesh(first.cell_data[id_array] if id_array else None, fields)
        cases = job.chosen({step: job.step_case(step.step, len(steps)) for step in steps})
        tables, notices = [], list[str]()
        for kind, names, read in ((Kind.SHELL, _SHELL_ARRAYS, _shells), (Kind.FRAME, _FRAME_ARRAYS, _frames)):
            cells = np.flatnonzero(mesh.kinds == kind)
            found = [name for name in names if {name, f"{name}_GLOBAL"} & first.cell_data.keys()]
            if len(cells) and len(found) == 1:
                raise InputError(job.path, f"it has only one of {' and '.join(names)}", "Write both as cell data.")
            if len(cells) and found and cases:
                block, axes = read(list(cases), mesh, cells, notices)
                factors = job.options.factors(kind, job.path)
                tables.append(table_of(kind, [block], list(cases.values()), factors, axes, job.path))
            elif len(cells) and not found:
                how = _HOW if kind == Kind.SHELL else "Write FORCE and MOMENT as Gauss-point variables in elements."
                notices.append(f"its {kind.label}s have no section forces. {how}")
        return _source(job, steps, mesh, tables, notices)


def _source(job: FileJob, steps: Sequence[Grid], mesh: Mesh, tables: list[ForceTable], notices: list[str]) -> Source:
    groups, files = steps[0].groups(mesh, job.options), [file for step in steps for file in step.files]
    said = [*steps[0].notices, *map(job.notice, dict.fromkeys(notices))]
    return Source("Kratos", mesh, tables, groups=groups, notices=said, files=files)


def _stacked(steps: Sequence[Grid], name: str, cells: Ints) -> Floats:
    """(cell, case, component)"""
    return np.stack([step.cell_data[name][cells] for step in steps], axis=1, dtype=np.float64)


def _shells(steps: Sequence[Grid], mesh: Mesh, cells: Ints, notices: list[str]) -> tuple[ForceBlock, Axes]:
    """In Kratos' default axes. Where the global tensors show that an element has others, they are used instead."""
    x, z = Axes("horizontal").on(mesh, cells, Kind.SHELL)
    frame = np.stack([x, np.cross(z, x), z], axis=1)[:, None]
    tensors, shape = [], (len(cells), len(steps), 3, 3)
    for name in _SHELL_ARRAYS:
        local = _stacked(steps, name, cells).reshape(shape) if name in steps[0].cell_data else np.full(shape, np.nan)
        if f"{name}_GLOBAL" in steps[0].cell_data:
            turned = frame @ _stacked(steps, f"{name}_GLOBAL", cells).reshape(shape) @ frame.swapaxes(2, 3)
            difference = np.abs(turned - local)[..., :2, :2].max(axis=(2, 3), keepdims=True)
            local = np.where(difference <= 0.01 * np.abs(local).max(axis=(2, 3), keepdims=True), local, turned)
        else:
            notices.append(
                "shell forces are taken to be in Kratos' default axes (x is global X in a slab and level in a wall). "
                "With other material axes, write the _GLOBAL variables too."
            )
        tensors.append(local)
    n, m = tensors
    values = np.concatenate([n[..., (0, 1, 0), (0, 1, 1)], m[..., (0, 1, 0), (0, 1, 1)], n[..., :2, 2]], axis=2)
    notices.append(_THICK_SHEAR if values[..., 6:].any() else f"its thin shells {NO_SHEAR}")
    thin_triangles = (mesh.corner_counts[cells] == 3) & ~values[..., 6:].any(axis=(1, 2)) & m.any(axis=(1, 2, 3))
    if thin_triangles.any():
        values[thin_triangles] = np.nan
        notices.append(_THIN_TRIANGLES)
    ids = mesh.ids[cells]
    return ForceBlock(ids, values[:, None] * TOP_POSITIVE, without_shear=ids), Axes(ids=ids, x=x)


def _frames(steps: Sequence[Grid], mesh: Mesh, cells: Ints, notices: list[str]) -> tuple[ForceBlock, Axes]:
    """The file has one mean per cell. The end moments follow from it and the shear, as loads act at nodes."""
    middle = np.concatenate([_stacked(steps, name, cells) for name in _FRAME_ARRAYS], axis=2) * (1, 1, 1, 1, -1, 1)
    values = np.repeat(middle[:, None], 3, axis=1)
    distances = np.outer(lengths(mesh, cells), (-0.5, 0, 0.5))[..., None]
    for shear, moment in PLANES:
        values[..., moment] -= values[..., shear] * distances
    x = mesh.spans(cells)
    y = steps[0].cell_data.get("LOCAL_AXIS_2", np.zeros((len(mesh), 3)))[cells]
    given = np.abs(dot(y, y) - 1) < 1e-3
    if not given.all():
        notices.append(
            "beams are taken to have Kratos' default axes (y level; global Y in a column). For others, write each "
            "element's LOCAL_AXIS_2 as a data value, or state frame_axes under [results]."
        )
    z = np.where(given[:, None], np.cross(x, y), z_with_level_y(x))
    return ForceBlock(mesh.ids[cells], values, ["i", "0.5", "j"]), Axes(ids=mesh.ids[cells], z=z)

"""Force tables from the cell and point fields of a mesh file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import COMPONENTS, ForceTable, InputError, Kind, Mesh, Source
from rcpost.model.arrays import Floats, Ints, as_texts, ranges
from rcpost.model.errors import listing, nearest
from rcpost.model.forces import check_case_count
from rcpost.model.source import CaseKind
from rcpost.model.units import parse_unit
from rcpost_adapters.common.adapter import FileJob
from rcpost_adapters.common.cases import MODE_NAME, envelope_error, envelope_pairs
from rcpost_adapters.common.geometry import fold_notices
from rcpost_adapters.common.tables import blank_values, check_components
from rcpost_adapters.grids.grid import Grid, offsets_of
from rcpost_adapters.mesh.names import ELEMENT, SETTING, Column, find_columns, stated_fields, suits

_LIKE_IDS = re.compile(r"(?i)((elem(ent)?|el|e|cell)[ _.]?(id|no|nr|number|tag|label)|elem(ent)?|id)s?")
# The step that holds a case, and the case's columns.
Cases = dict[str, tuple[Grid, dict[str, Column]]]


def grid_source(steps: Sequence[Grid], job: FileJob) -> Source:
    first, stated = steps[0], stated_fields(job.options)
    id_field = _id_field(first, stated, job)
    mesh = first.mesh(_ids(first, id_field, job))
    if not len(mesh):
        raise InputError(job.path, "it holds no cells", "Export the mesh with its elements.")
    check_one_mesh(steps, id_field, job)
    notices, used = list(first.notices), {id_field}
    if id_field is None and first.ids is None:
        notices += map(job.notice, _unused_ids(first, mesh))
    tables, kinds, units = [], dict[str, CaseKind](), dict[str, None]()
    for kind in (Kind.SHELL, Kind.FRAME):
        cells = np.flatnonzero(mesh.kinds == kind)
        found = _cases(kind, steps, stated, job) if len(cells) else {}
        used |= {column.field for _, columns in found.values() for column in columns.values()}
        units |= {column.unit: None for _, columns in found.values() for column in columns.values() if column.unit}
        if cases := _chosen(found, job, kinds, notices):
            tables.append(_table(kind, mesh, cells, cases, job))
            if tables[-1].points[0]:
                notices += map(job.notice, fold_notices(kind, mesh, cells))
    if others := np.count_nonzero(mesh.kinds == Kind.OTHER):
        notices.append(job.notice(f"cells other than lines, triangles and quads are not checked ({others:,})."))
    fields = {name: values for name, values in first.cell_data.items() if name not in used}
    mesh = replace(mesh, fields=fields)
    program = f"{job.path.suffix[1:].upper()} mesh"
    files = [file for step in steps for file in step.files]
    return Source(program, mesh, tables, kinds, first.groups(mesh, job.options), None, notices, files, units=[*units])


def _id_field(grid: Grid, stated: dict[str, str], job: FileJob) -> str | None:
    wanted = stated.get(ELEMENT, ELEMENT)
    found = next((name for name in (wanted, *grid.cell_data) if name in grid.cell_data and _same(name, wanted)), None)
    if found is None and ELEMENT in stated and grid.ids is None:
        raise InputError(job.path, f'it has no cell field "{wanted}" for the ids', nearest(wanted, grid.cell_data))
    return found


def _unused_ids(grid: Grid, mesh: Mesh) -> list[str]:
    """A notice for each cell field that by its name may hold the ids which the user's tables go by."""
    return [
        f'cells count from 1. If the field "{name}" holds their ids, state element = "{name}" under '
        f"[results.{SETTING}]."
        for name, values in grid.cell_data.items()
        if _LIKE_IDS.fullmatch(name) and values.ndim == 1 and not np.array_equal(as_texts(values), mesh.ids)
    ]


def _same(a: str, b: str) -> bool:
    return a.strip().casefold() == b.casefold()


def _ids(grid: Grid, field: str | None, job: FileJob) -> NDArray[Any] | None:
    if field is None:
        return None
    ids = grid.cell_data[field]
    if ids.ndim != 1 or (ids.dtype.kind == "f" and not np.array_equal(ids, np.round(ids))):
        cause = f'the cell field "{field}" does not hold one id for each cell'
        raise InputError(job.path, cause, "Store whole numbers or text in it.")
    return np.strings.strip(as_texts(ids))


def check_one_mesh(steps: Sequence[Grid], id_field: str | None, job: FileJob) -> None:
    """Nodes may move from step to step, as in a deformed shape. Cells may not change."""
    first = steps[0]
    for step in steps[1:]:
        pairs = [(step.offsets, first.offsets), (step.connectivity, first.connectivity)]
        if id_field in step.cell_data:
            pairs.append((step.cell_data[id_field], first.cell_data[id_field]))
        if not all(a is b or np.array_equal(a, b) for a, b in pairs):
            cause = f'step "{step.step}" has other cells than step "{first.step}"'
            raise InputError(job.path, cause, "Export every case on the same mesh.")


def _cases(kind: Kind, steps: Sequence[Grid], stated: dict[str, str], job: FileJob) -> Cases:
    cases: Cases = {}
    for step in steps:
        fields = {
            name: None if values.ndim == 1 else step.component_names.get(name, [""] * values.shape[1])
            for name, values in (step.point_data | step.cell_data).items()
            if values.dtype.kind in "fiu"
        }
        for case, columns in find_columns(kind, fields, stated).items():
            if case and len(steps) > 1:
                case = f"{case} {step.step}"
            cases[case or job.step_case(step.step, len(steps))] = step, columns
    return cases


def _chosen(found: Cases, job: FileJob, kinds: dict[str, CaseKind], notices: list[str]) -> Cases:
    """The cases to read, by their final names. Mode shapes and pairs of Max and Min are known by their names."""
    modes = [case for case in found if re.match(MODE_NAME, case, re.IGNORECASE)]
    if modes:
        notices.append(job.notice(f"mode shapes are not states of stress and were left out: {listing(modes)}."))
    paired = envelope_pairs(found)
    cases: Cases = {}
    for case, content in found.items():
        name = None if case in modes else job.choice.name(case)
        if name is None:
            continue
        if name in cases:
            raise InputError(job.path, f'two cases are named "{name}"', "Give each its own name in read_cases.")
        cases[name] = content
        if case in paired:
            if not job.options.envelopes:
                raise envelope_error(job.path, case)
            kinds[name] = "envelope"
    check_case_count(len(cases), job.path)
    return cases


def _table(kind: Kind, mesh: Mesh, cells: Ints, cases: Cases, job: FileJob) -> ForceTable:
    """A point for each cell, or for each of its nodes if any force is a point field."""
    on_nodes = any(column.field not in step.cell_data for step, found in cases.values() for column in found.values())
    counts = np.diff(mesh.offsets)[cells] if on_nodes else np.ones(len(cells), np.int64)
    owners, nodes = np.repeat(cells, counts), mesh.connectivity[ranges(mesh.offsets[cells], counts)]
    values = blank_values((len(owners), len(cases), len(COMPONENTS[kind])), job.path)
    for index, (case, (step, columns)) in enumerate(cases.items()):
        _check_complete(kind, case, step, columns, job)
        block = np.zeros((len(COMPONENTS[kind]), len(owners)))
        for row, component in enumerate(COMPONENTS[kind]):
            if column := columns.get(component):
                block[row] = _column(step, column, owners, nodes, len(mesh)) * _factor(kind, row, column, job)
        values[:, index] = block.T
    points = as_texts(ranges(np.ones_like(counts), counts)) if on_nodes else np.full(len(cells), "")
    return ForceTable(kind, mesh.ids[cells], offsets_of(counts), points, tuple(cases), values, origin=str(job.path))


def _column(step: Grid, column: Column, owners: Ints, nodes: Ints, cell_count: int) -> Floats:
    on_cells = column.field in step.cell_data
    data = (step.cell_data if on_cells else step.point_data)[column.field]
    if len(data) != (cell_count if on_cells else len(step.points)):
        raise EOFError(f'the field "{column.field}" has the wrong length')
    data = data if column.component is None else data[:, column.component]
    return data[owners if on_cells else nodes].astype(np.float64)


def _check_complete(kind: Kind, case: str, step: Grid, columns: dict[str, Column], job: FileJob) -> None:
    remedy = f"Name them under [results.{SETTING}] among {listing([*step.cell_data, *step.point_data], 20)}"
    check_components(kind, columns, job.options, f'{job.path}, case "{case}"', remedy)


def _factor(kind: Kind, component: int, column: Column, job: FileJob) -> float:
    """To N and mm, by the unit in the field's name if it has one."""
    stated = parse_unit(column.unit)
    if stated is None:
        return column.sign * job.options.factors(kind, job.path)[component]
    if not suits(stated, kind, COMPONENTS[kind][component]):
        cause = f'the unit of the field "{column.field}" does not suit {COMPONENTS[kind][component]}'
        raise InputError(job.path, cause, "Shell forces are per unit of width, and stresses cannot be read.")
    return column.sign * stated.size

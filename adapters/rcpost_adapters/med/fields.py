"""Code_Aster's section forces, known by the names of their components."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rcpost.model import COMPONENTS, Axes, ForceTable, Kind, Mesh
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import X, project, unit
from rcpost.model.errors import listing
from rcpost_adapters.common import h5
from rcpost_adapters.common.adapter import FileJob
from rcpost_adapters.common.geometry import fold_notices, lengths, z_with_level_y
from rcpost_adapters.common.spans import span_blocks
from rcpost_adapters.common.tables import TOP_POSITIVE, ForceBlock, blank_values, check_components, table_of
from rcpost_adapters.med.geometry import padded_names

_NAMES = {
    Kind.SHELL: ("NXX", "NYY", "NXY", "MXX", "MYY", "MXY", "QX", "QY"),
    Kind.FRAME: ("N", "VY", "VZ", "MT", "MFY", "MFZ"),
}
_SIGNS = {Kind.SHELL: TOP_POSITIVE, Kind.FRAME: np.array([1, 1, 1, 1, -1, 1])}
# A field's name is its result's name, padded with underscores, and the quantity.
_QUANTITY = re.compile(r"(?i)_*(EFGE|SIEF)(_?(ELNO|ELGA|NOEU))?.*$|_+(ELNO|ELGA|NOEU)$")
_MODAL = re.compile(r"(?i)^mod(es?|al)?(?![a-z])|modes|eig|flamb|buckl|spec")
# Where values lie, from the best: at each element's nodes, at Gauss points, averaged at nodes.
_ELEMENT_NODES, _GAUSS, _NODES = range(3)
_AXES_NOTICES = {
    Kind.SHELL: "it does not hold the shells' axes. x is taken as global X projected, Code_Aster's default, or as "
    "level where X is the normal. If AFFE_CARA_ELEM gives VECTEUR or ANGL_REP, state shell_axes under [results].",
    Kind.FRAME: "it does not hold the beams' axes. y is taken as level, and as global Y in a column. If "
    "AFFE_CARA_ELEM gives an ORIENTATION, state frame_axes under [results]. Signs but those of VZ and MFY are "
    "recalled, not confirmed.",
}


class _Step(NamedTuple):
    """One step of a field that has the components of one kind of element."""

    result: str
    number: int
    kind: Kind
    components: list[str]
    node: h5.Node


def read_forces(
    root: h5.Node, mesh: Mesh, types: Mapping[str, Ints], job: FileJob, notices: list[str]
) -> list[ForceTable]:
    steps = list(_steps(root))
    if modal := sorted({step.result for step in steps if _MODAL.search(step.result)}):
        notices.append(f"{listing(modal)} is by its name a modal or spectrum result, and was left out.")
    steps = [step for step in steps if step.result not in modal]
    keys = sorted({(step.result, step.number) for step in steps})
    series = {a[0] for a, b in pairwise(keys) if a[0] == b[0]}
    names = {key: f"{key[0]} {key[1]}" if key[0] in series else key[0] for key in keys}
    cases = job.chosen({key: job.named_case(name, len(keys)) for key, name in names.items()})
    if series:
        notices.append(f"the steps of {listing(sorted(series))} are read as cases. MED does not mark mode shapes.")
    tables = []
    for kind in (Kind.SHELL, Kind.FRAME):
        own = [step for step in steps if step.kind == kind and (step.result, step.number) in cases]
        blocks = []
        for name, cells in types.items():
            if own and len(cells) and mesh.kinds[cells[0]] == kind:
                blocks += _blocks(own, list(cases), name, cells, root, mesh, job, notices)
        if any(len(block.values) for block in blocks):
            notices.append(_AXES_NOTICES[kind])
            factors = job.options.factors(kind, job.path)
            tables.append(table_of(kind, blocks, list(cases.values()), factors, _axes(kind, mesh), job.path))
    return tables


def _steps(root: h5.Node) -> Iterator[_Step]:
    """EFGE comes first, as the first of equally placed fields is used."""
    fields = root.get("CHA", {})
    for name in sorted(fields, key=lambda name: "EFGE" not in name):
        components = padded_names(fields[name].attrs["NOM"], 16)
        for kind, telling in ((Kind.SHELL, {"NXX", "MXX"}), (Kind.FRAME, {"N", "MFY", "MFZ"})):
            if telling & set(components) and "EGRU" not in name:
                for node in fields[name].values():
                    yield _Step(_QUANTITY.sub("", name) or "result", int(node.attrs["NDT"]), kind, components, node)


def _blocks(
    steps: list[_Step], keys: list[tuple[str, int]], type_name: str, cells: Ints, root: h5.Node, mesh: Mesh,
    job: FileJob, notices: list[str],
) -> list[ForceBlock]:  # fmt: skip
    """The forces on the cells of one type. All cases are taken at the best place that they share."""
    places = (f"NOE.{type_name}", f"MAI.{type_name}", "NOE")
    found: list[dict[tuple[str, int], _Step]] = [{}, {}, {}]
    for step in reversed(steps):
        for rank, place in enumerate(places):
            if place in step.node:
                found[rank][step.result, step.number] = step
    rank = max(range(3), key=lambda rank: len(found[rank]))
    # Cells that element fields pass over, such as a slab's edges, must not take the values of their nodes.
    by_element = any(name != "NOE" for step in steps for name in step.node)
    if not found[rank] or (rank == _NODES and by_element and not found[_ELEMENT_NODES] and not found[_GAUSS]):
        return []
    kind, values = steps[0].kind, np.zeros(0)
    for case, key in enumerate(keys):
        if step_found := found[rank].get(key):
            count = len(mesh.points) if rank == _NODES else len(cells)
            part = _values(step_found, step_found.node[places[rank]], count, root, job)
            if rank == _NODES:
                part = part[mesh.connectivity[mesh.offsets[cells, None] + np.arange(int(type_name[2]))], 0]
            if not values.size:
                values = blank_values((len(cells), part.shape[1], len(keys), part.shape[2]), job.path)
            values[:, :, case] = part
    has_forces = ~np.isnan(values).all(axis=(1, 2, 3))
    cells, values = cells[has_forces], values[has_forces]
    if rank == _NODES:
        notices += fold_notices(kind, mesh, cells)
    if type_name == "SE2" and rank != _GAUSS:
        blocks, said = span_blocks(mesh.ids[cells], values, lengths(mesh, cells))
        notices += said
        return blocks
    return [ForceBlock(mesh.ids[cells], values)]


def _values(step: _Step, node: h5.Node, count: int, root: h5.Node, job: FileJob) -> Floats:
    """(entity, point, component); NaN for entities outside the field's profiles."""
    names = _NAMES[step.kind]
    present = [ours for ours, theirs in zip(COMPONENTS[step.kind], names, strict=True) if theirs in step.components]
    check_components(step.kind, present, job.options, h5.place_of(step.node.parent), "Print all components")
    values = np.zeros(0)
    for profile, part in node.items():
        stored = h5.array(part["CO"]).reshape(len(step.components), -1, int(part.attrs["NGA"]))
        rows = (
            np.arange(count) if profile == "MED_NO_PROFILE_INTERNAL" else h5.array(root["PROFILS"][profile]["PFL"]) - 1
        )
        if not values.size:
            values = blank_values((count, stored.shape[2], len(names)), job.path)
        for column, name in enumerate(names):
            values[rows, :, column] = stored[step.components.index(name)] if name in step.components else 0.0
    return values * _SIGNS[step.kind]


def _axes(kind: Kind, mesh: Mesh) -> Axes:
    cells = np.flatnonzero(mesh.kinds == kind)
    if kind == Kind.FRAME:
        return Axes(ids=mesh.ids[cells], z=z_with_level_y(mesh.spans(cells)))
    normals = unit(mesh.area_vectors(cells))
    return Axes(ids=mesh.ids[cells], x=np.where(np.abs(normals[:, :1]) < 1 - 1e-6, project(X, normals), np.nan))

"""One source from those of several files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model.arrays import Ints, factorize
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.source import Group, Source


def merge(sources: Sequence[Source], places: Sequence[object]) -> Source:
    """Files on the same mesh add cases; files on different meshes are parts of one model."""
    if len(sources) == 1:
        return sources[0]
    place = listing(places)
    ups = {source.up for source in sources} - {None}
    if len(ups) > 1:
        raise InputError(place, "the files differ in the direction that points up", "Check them one by one.")
    return Source(
        ", ".join(dict.fromkeys(source.program for source in sources)),
        _join_meshes([source.mesh for source in sources if source.mesh is not None], place),
        [table for source in sources for table in source.forces],
        {case: kind for source in sources for case, kind in source.case_kinds.items()},
        _join_groups([group for source in sources for group in source.groups]),
        ups.pop() if ups else None,
        list(dict.fromkeys(notice for source in sources for notice in source.notices)),
        list(dict.fromkeys(file for source in sources for file in source.files)),
        units=list(dict.fromkeys(unit for source in sources for unit in source.units)),
        doubts=[doubt for source in sources for doubt in source.doubts],
    )


def _same_mesh(a: Mesh, b: Mesh) -> bool:
    """The same cells in the same places, to the precision of single floats."""
    if not all(np.array_equal(getattr(a, name), getattr(b, name)) for name in ("cell_types", "offsets", "ids")):
        return False
    if np.array_equal(a.connectivity, b.connectivity) and np.array_equal(a.points, b.points) and a.unit == b.unit:
        return True
    here, there = a.points[a.connectivity], b.points[b.connectivity] * (b.unit / a.unit if a.unit and b.unit else 1)
    return bool(np.abs(here - there).max(initial=0) <= 1e-5 * np.abs(here).max(initial=0))


def _join_meshes(meshes: Sequence[Mesh], place: object) -> Mesh | None:
    parts: list[Mesh] = []
    for mesh in meshes:
        twin = next((index for index, part in enumerate(parts) if _same_mesh(part, mesh)), None)
        if twin is None:
            parts.append(mesh)
        elif mesh.groups.keys() - parts[twin].groups.keys() or mesh.fields.keys() - parts[twin].fields.keys():
            first = parts[twin]
            parts[twin] = replace(first, groups={**mesh.groups, **first.groups}, fields={**mesh.fields, **first.fields})
    if len(parts) < 2:
        return parts[0] if parts else None
    if len({part.unit is None for part in parts}) > 1:
        raise InputError(place, "only some of the meshes give their length unit", "Export the model as one mesh.")
    firsts = np.cumsum([0, *map(len, parts)])
    nodes = np.cumsum([0, *(len(part.points) for part in parts)])
    groups: dict[str, list[Ints]] = {}
    for part, first in zip(parts, firsts, strict=False):
        for name, cells in part.groups.items():
            groups.setdefault(name, []).append(cells + first)
    names = dict.fromkeys(name for part in parts for name in part.fields)
    fields = {name: join_field([(part.fields.get(name), len(part)) for part in parts]) for name in names}
    try:
        return Mesh(
            np.concatenate([part.points * ((part.unit or 1) / (parts[0].unit or 1)) for part in parts]),
            np.concatenate([part.cell_types for part in parts]),
            np.append(0, np.cumsum(np.concatenate([np.diff(part.offsets) for part in parts]))),
            np.concatenate([part.connectivity + first for part, first in zip(parts, nodes, strict=False)]),
            np.concatenate([part.ids for part in parts]),
            parts[0].unit,
            {name: np.concatenate(cells) for name, cells in groups.items()},
            {name: values for name, values in fields.items() if values is not None},
        )
    except InputError as error:
        remedy = "Give files of one undeformed mesh, or parts whose elements have different ids."
        raise InputError(place, f"the files hold different meshes, and {error.cause}", remedy) from None


def join_field(parts: Sequence[tuple[NDArray[Any] | None, int]]) -> NDArray[Any] | None:
    """A field from (values, count) of each part: blank where a part lacks it, None if the parts disagree in form."""
    present = [values for values, _ in parts if values is not None]
    if len({(values.shape[1:], values.dtype.kind == "U") for values in present}) != 1:
        return None
    blank = "" if present[0].dtype.kind == "U" else np.nan
    shape = present[0].shape[1:]
    return np.concatenate([np.full((count, *shape), blank) if values is None else values for values, count in parts])


def _join_groups(groups: Sequence[Group]) -> list[Group]:
    joined: dict[tuple[str, Kind, bool], Group] = {}
    for group in groups:
        first = joined.setdefault(key := (group.name, group.kind, group.is_property), group)
        if not np.array_equal(first.ids, group.ids):
            joined[key] = replace(first, ids=factorize(np.concatenate([first.ids, group.ids]))[1])
    return list(joined.values())

"""The mesh and the local axes, from the nodes and elements that the tables describe."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rcpost.model.arrays import Floats, Texts, positions
from rcpost.model.axes import PLUMB_SINE, Axes, unit
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import CELL_TYPES, Kind, Mesh
from rcpost.model.source import Group
from rcpost_adapters.tables.assemble.elements import Elements
from rcpost_adapters.tables.assemble.nodes import Nodes
from rcpost_adapters.tables.find.profile import Profile
from rcpost_adapters.tables.programs.staad import STAAD

_TYPE_BY_CORNERS = np.array([0, 0, *(CELL_TYPES[name][0] for name in ("line", "triangle", "quad"))], np.uint8)


def build_mesh(nodes: Nodes, elements: Mapping[Kind, Elements], groups: Sequence[Group], place: str) -> Mesh | None:
    cells = {kind: each.take(each.has_nodes) for kind, each in elements.items() if each.has_nodes.any()}
    if not cells:
        return None
    ids = np.concatenate([each.ids for each in cells.values()])
    corners = np.concatenate([each.columns["nodes"] for each in cells.values()])
    counts, names = (corners != "").sum(axis=1), corners[corners != ""]
    connectivity = positions(names, nodes.ids)
    if (connectivity < 0).any():
        first = int(np.argmin(connectivity))
        cause = f'element "{np.repeat(ids, counts)[first]}" uses node "{names[first]}", which no table lists'
        raise InputError(place, cause, "Export the whole table of nodes.")
    mesh = Mesh(nodes.xyz, _TYPE_BY_CORNERS[counts], np.append(0, np.cumsum(counts)), connectivity, ids, nodes.unit)
    members: dict[str, np.ndarray] = {}
    for kind in cells:
        own = [group for group in groups if group.kind == kind]
        found = mesh.find(kind, np.concatenate([group.ids for group in own])) if own else np.zeros(0, int)
        for group, each in zip(own, np.split(found, np.cumsum([len(group.ids) for group in own])), strict=False):
            members[group.name] = np.concatenate([members.get(group.name, each[:0]), each[each >= 0]])
    return replace(mesh, groups=members)


def lacking(elements: Elements, ids: Texts) -> str:
    """Those of `ids` whose nodes are unknown, for a message."""
    return listing(ids[positions(ids, elements.ids[elements.has_nodes]) < 0])


def element_axes(profile: Profile, elements: Elements, nodes: Nodes | None) -> Axes:
    """The program's rule, with the turns and directions that the tables give single elements."""
    angles = np.nan_to_num(elements.number("angle"))
    vectors = np.full((len(elements), 3), np.nan)
    if "axis" in elements.columns:
        # "Z by vector", "Y by point": a frame's z lies a quarter turn past its y, a shell's x a quarter turn before.
        axis = np.strings.lower(elements.text("axis"))
        by_point = (np.strings.find(axis, "point") >= 0)[:, None]
        vectors = elements.columns["vector"] - np.where(by_point, _corner(elements, nodes, 0), 0)
        angles = angles + np.strings.startswith(axis, "y") * (90 if profile.kind == Kind.FRAME else -90)
    elif profile.program == STAAD and profile.kind == Kind.FRAME:
        # A vertical STAAD member has its own z along global Z.
        along = unit(_corner(elements, nodes, 1) - _corner(elements, nodes, 0))
        plumb = np.hypot(along[:, 0], along[:, 2]) < PLUMB_SINE
        vectors[plumb] = np.cross([0, 0, 1], along[plumb])
    normals = elements.columns.get("normal")
    special = (angles != 0) | np.isfinite(vectors).all(axis=1)
    special |= normals is not None and np.isfinite(normals).all(axis=1)
    if not special.any():
        return profile.axes
    axes = replace(
        profile.axes, ids=elements.ids[special], angles=angles[special], z=None if normals is None else normals[special]
    )
    return replace(axes, z=vectors[special]) if profile.kind == Kind.FRAME else replace(axes, x=vectors[special])


def _corner(elements: Elements, nodes: Nodes | None, corner: int) -> Floats:
    """(element, 3), NaN where unknown."""
    if nodes is None or "nodes" not in elements.columns:
        return np.full((len(elements), 3), np.nan)
    return nodes.at(elements.columns["nodes"][:, corner])

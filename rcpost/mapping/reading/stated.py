"""The keys of `[results]` that hold for every reader: the vertical, and the axes of the forces."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.bars.axes import stated_axes
from rcpost.mapping.elements import Elements
from rcpost.model.axes import FRAME_RULES, SHELL_RULES
from rcpost.model.errors import InputError, nearest
from rcpost.model.mesh import Kind
from rcpost.model.source import ReadOptions, Source
from rcpost.project.keys.top_level import ReadingKeys

STATED_KEYS = ("up", "shell_axes", "frame_axes")
_RULES = {Kind.SHELL: SHELL_RULES, Kind.FRAME: FRAME_RULES}


@dataclass(frozen=True, kw_only=True)
class StatedOptions(ReadOptions):
    """What adapters are told, with the keys that it came from."""

    keys: ReadingKeys
    place: str


def as_stated(source: Source, options: ReadOptions) -> Source:
    """`source` with the user's vertical and element axes in place of the reader's."""
    if not isinstance(options, StatedOptions):
        return source
    if (up := options.keys.up) is not None:
        source = replace(source, up=tuple(np.eye(3)["xyz".index(up[-1])] * (-1 if up[0] == "-" else 1)))
    for kind in _RULES:
        source = _with_axes(source, kind, options)
    return source


def _with_axes(source: Source, kind: Kind, options: StatedOptions) -> Source:
    key = f"{kind.label}_axes"
    keys, place = getattr(options.keys, key), f"{options.place}, {key}"
    if keys is None:
        return source
    if sum((keys.rule not in ("reference", "vector"), keys.vector is not None, keys.field is not None)) > 1:
        raise InputError(place, "a rule, a vector and a field exclude each other", "Give one of them.")
    if keys.vector is None and keys.rule not in _RULES[kind]:
        raise InputError(place, f'unknown rule "{keys.rule}"', nearest(keys.rule, _RULES[kind]))
    if source.table(kind) is None:
        return replace(source, notices=[*source.notices, f"There are no {kind.label} forces, so {key} has no effect."])
    axes, forces, doubts = stated_axes(keys, Elements.of(source), kind, place), [], source.doubts
    for table in source.forces:
        # Without a mesh, the normals that the reader found are all that tells which face is up.
        normals = {"ids": table.axes.ids, "z": table.axes.z} if source.mesh is None and kind == Kind.SHELL else {}
        forces.append(replace(table, axes=replace(axes, **normals)) if table.kind == kind else table)  # type: ignore[arg-type]
    if kind == Kind.SHELL:
        doubts = [replace(doubt, shell_axes=()) for doubt in doubts]
    return replace(source, forces=tuple(forces), doubts=doubts)

"""The axes in which the bars lie, and the turn that takes forces there from the elements' own axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rcpost.mapping.bars.wall_faces import wall_tops
from rcpost.mapping.elements import Elements
from rcpost.mapping.selection import cell_field
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import PLUMB_SINE, Axes, dot, is_wall, reference_x, turn
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import Kind, Mesh
from rcpost.project.keys.sections import FrameKeys, ShellKeys, TopFace
from rcpost.project.keys.top_level import AxesKeys


@dataclass(frozen=True)
class BarAxes:
    """Per element.

    Attributes:
        turns: (element, 3) cosine and sine of the turn, about z for shells and x for frames; and -1 if a shell is then
            turned over about its x bars, else 1. NaN for an element without length or area.
        x, z: (element, 3) in global axes: along the x bars or the frame, and out of the top face. None without a mesh.
    """

    turns: Floats
    x: Floats | None = None
    z: Floats | None = None


def stated_axes(keys: AxesKeys, elements: Elements, kind: Kind, place: str) -> Axes:
    """The element axes that the project names in place of the adapter's."""
    if keys.field is None:
        return Axes("vector", keys.vector) if keys.vector else Axes(keys.rule)
    mesh = elements.mesh_for(place)
    vectors = cell_field(mesh, keys.field, place)
    cells = np.flatnonzero(mesh.kinds == kind)
    if vectors.shape[1:] != (3,) or vectors.dtype.kind not in "fi" or not np.isfinite(vectors[cells]).all():
        raise InputError(place, f'the cell field "{keys.field}" is not a direction in every {kind.label}')
    ids, given = mesh.ids[cells], vectors[cells].astype(float)
    return Axes(ids=ids, x=given) if kind == Kind.SHELL else Axes(ids=ids, z=given)


def shell_bar_axes(
    elements: Elements, cells: Ints, axes: Axes, specs: Sequence[ShellKeys], spec_of: Ints, place: str
) -> BarAxes:
    """For the shells `cells`, each of which has the section `specs[spec_of]`."""
    angles = np.array([spec.bar_angle for spec in specs], float)[spec_of]
    mesh, up = elements.mesh, elements.up
    if mesh is None:
        return _in_section_axes(angles)
    x, z = axes.on(mesh, cells, Kind.SHELL, up)
    top = np.where((z @ up < 0)[:, None], -z, z)
    walls = is_wall(z, up)
    if walls.any():
        top[walls] = wall_tops(mesh, cells[walls], z[walls], up)
    rules = list(dict.fromkeys(spec.top_face for spec in specs))
    rule_of = np.array([rules.index(spec.top_face) for spec in specs])[spec_of]
    for number, rule in enumerate(rules):
        if rule != TopFace() and (chosen := walls & (rule_of == number)).any():
            top[chosen] = _stated_tops(rule, mesh, cells[chosen], z[chosen], place)
    bars = turn(reference_x(top, up), top, angles)
    return BarAxes(np.column_stack([dot(bars, x), dot(bars, np.cross(z, x)), np.sign(dot(top, z))]), bars, top)


def frame_bar_axes(elements: Elements, cells: Ints, axes: Axes, specs: Sequence[FrameKeys], spec_of: Ints) -> BarAxes:
    """Likewise for frames. The top looks up before the section's `roll`; if local z is level, after it."""
    rolls = np.array([spec.roll for spec in specs], float)[spec_of]
    if elements.mesh is None:
        return _in_section_axes(rolls)
    x, z = axes.on(elements.mesh, cells, Kind.FRAME, elements.up)
    rolled = turn(z, x, rolls)
    rise = np.where(np.abs(z @ elements.up) > PLUMB_SINE, z @ elements.up, rolled @ elements.up)
    # A column that is a little out of plumb keeps its own axes.
    upside_down = (rise < -PLUMB_SINE) & (np.abs(x @ elements.up) < np.cos(np.radians(5)))
    top = np.where(upside_down[:, None], -rolled, rolled)
    return BarAxes(np.column_stack([dot(top, z), dot(top, np.cross(x, z)), np.ones(len(cells))]), x, top)


def _in_section_axes(degrees: Floats) -> BarAxes:
    angles = np.radians(degrees)
    return BarAxes(np.column_stack([np.cos(angles), np.sin(angles), np.ones(len(angles))]))


def _stated_tops(rule: TopFace, mesh: Mesh, cells: Ints, normals: Floats, place: str) -> Floats:
    if rule.rule == "normal":
        return normals
    if rule.toward is not None:
        view = np.array(rule.toward) - mesh.centres[cells]
    elif rule.away_from is not None:
        view = mesh.centres[cells] - np.array(rule.away_from)
    else:
        view = np.eye(3)["xyz".index(rule.rule[1])] * (1 if rule.rule[0] == "+" else -1)
    facing = dot(view, normals)
    if (edge_on := np.abs(facing) <= 0.02 * np.linalg.norm(view, axis=-1)).any():
        cause = f"neither face of shell {listing(mesh.ids[cells[edge_on]])} looks that way"
        raise InputError(f"{place}, top_face", cause, "Give these shells a section with another top_face.")
    return np.sign(facing)[:, None] * normals

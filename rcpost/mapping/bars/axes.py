"""The axes in which the bars lie, and the turn that takes forces there from the elements' own axes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.mapping.bars.wall_faces import wall_tops
from rcpost.mapping.elements import Elements
from rcpost.mapping.selection import cell_field, tolerance
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.axes import PLUMB_SINE, Axes, dot, is_wall, project, reference_x, turn, unit
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import Kind, Mesh
from rcpost.project.keys.sections import Polar, TopFace
from rcpost.project.keys.top_level import AxesKeys

# The sine of the angle by which a ring may leave the plane of its element.
_MOST_OUT_OF_PLANE = 0.7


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


def bar_directions(
    elements: Elements, cells: Ints, specs: Sequence[Any], spec_of: Ints, place: str
) -> tuple[Floats, Floats]:
    """For selectors: the x bars or the axis of some elements, and a normal of the plane in which they are chosen."""
    along, up = elements.directions(place)[cells], elements.up
    shells = elements.kinds[cells] == Kind.SHELL
    x, z = along.copy(), project(np.broadcast_to(up, along.shape), along)
    x[shells], z[shells] = reference_x(along[shells], up), along[shells]
    if (known := shells & (spec_of >= 0)).any():
        used, index = np.unique(spec_of[known], return_inverse=True)
        found = shell_bar_axes(elements, cells[known], Axes(), [specs[i] for i in used.tolist()], index, place)
        x[known], z[known] = found.x, found.z
    return x, np.where(np.isnan(z), reference_x(along, up), z)


def shell_bar_axes(
    elements: Elements, cells: Ints, axes: Axes, specs: Sequence[Any], spec_of: Ints, place: str
) -> BarAxes:
    """For the shells `cells`, each of which has the section `specs[spec_of]`."""
    angles = np.array([spec.bar_angle for spec in specs], float)[spec_of]
    mesh, up = elements.mesh, elements.up
    if mesh is None:
        for spec in (spec for spec in specs if spec.polar):
            elements.mesh_for(f'{place}, section "{spec.name}", polar')
        sides = np.where(axes.look_down(elements.ids[cells], up), -1.0, 1.0)
        return BarAxes(np.column_stack([_in_section_axes(angles * sides).turns[:, :2], sides]))
    x, z = axes.on(mesh, cells, Kind.SHELL, up)
    top = np.where((z @ up < 0)[:, None], -z, z)
    walls = is_wall(z, up)
    if walls.any():
        top[walls] = wall_tops(mesh, cells[walls], z[walls], up)
    for rule, chosen in _by_value([spec.top_face for spec in specs], spec_of):
        if rule != TopFace() and (chosen := walls & chosen).any():
            top[chosen] = _stated_tops(rule, mesh, cells[chosen], z[chosen], place)
    reference = reference_x(top, up)
    for polar, chosen in _by_value([spec.polar for spec in specs], spec_of):
        if polar:
            rings = _rings(elements, cells[chosen], top[chosen], polar, place)
            reference[chosen] = np.where(np.isnan(rings), reference[chosen], rings)
    bars = turn(reference, top, angles)
    return BarAxes(np.column_stack([dot(bars, x), dot(bars, np.cross(z, x)), np.sign(dot(top, z))]), bars, top)


def frame_bar_axes(elements: Elements, cells: Ints, axes: Axes, specs: Sequence[Any], spec_of: Ints) -> BarAxes:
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


def _by_value(values: Sequence[Any], spec_of: Ints) -> Iterator[tuple[Any, Bools]]:
    """Each distinct value of a key, and which elements have it."""
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    number_of = np.array([numbers[value] for value in values])[spec_of]
    return ((value, number_of == number) for value, number in numbers.items())


def _round_axis(elements: Elements, cells: Ints, polar: Polar, place: str) -> Floats:
    """(cell, 3) along the ring through each centre, as long as its radius."""
    axis = unit(np.array(polar.axis or elements.up, float))
    return np.cross(axis, elements.mesh_for(place).centres[cells] - np.array(polar.centre))


def ring_radii(elements: Elements, cells: Ints, polar: Polar, place: str) -> Floats:
    """In the mesh's unit."""
    return np.linalg.norm(_round_axis(elements, cells, polar, place), axis=1)


def _rings(elements: Elements, cells: Ints, tops: Floats, polar: Polar, place: str) -> Floats:
    """The direction of the ring bars; NaN for an element on the axis."""
    along = unit(_round_axis(elements, cells, polar, place), tolerance(elements.mesh_for(place)))
    if (across := np.abs(dot(along, tops)) > _MOST_OUT_OF_PLANE).any():
        cause = f"rings round this axis run across shell {listing(elements.ids[cells[across]])}, not within it"
        raise InputError(f"{place}, polar", cause, "Check the centre and the axis.")
    return project(along, tops)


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

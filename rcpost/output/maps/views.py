"""Cutting a building into storeys, ramps and walls, each laid flat."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.bars.wall_faces import smooth_surfaces
from rcpost.mapping.elements import Elements
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.axes import dot, first_horizontal, unit
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.units import MILLIMETRES
from rcpost.structure.plan import plan_turn

# Degrees: a floor is level within the first, and what is steeper than the second stands upright.
_LEVEL, _UPRIGHT = 2.0, 45.0
# Steps of less than this many mm stay within one floor; without a unit, this share of the model's size.
_STEP, _STEP_SHARE = 700.0, 0.02
# A wall whose mean unit normal is shorter than this is curved; and the cosine within which a line follows an axis.
_FLAT, _PARALLEL = 0.997, 0.9999


@dataclass(frozen=True)
class View:
    """Some elements laid flat.

    Attributes:
        name: For a file: "storey-2", "ramp-1", "wall-1".
        corners: (cell, 4, 2) to the right and up. A cell with fewer corners repeats its last.
        right, up: (3,) or (cell, 3) the global directions of those two axes.
        storey: Of a plan, from 0; that of a ramp is the one that it leads up to. -1 for an elevation.
    """

    name: str
    title: str
    cells: Ints
    corners: Floats
    right: Floats
    up: Floats
    axis_names: tuple[str, str]
    storey: int = -1

    @property
    def is_plan(self) -> bool:
        return self.storey >= 0

    @property
    def is_storey(self) -> bool:
        """A plan, and not that of a ramp."""
        return self.name.startswith("storey")

    @property
    def short_title(self) -> str:
        """Without the words on which face is the top."""
        return self.title.partition(";")[0]

    def flat(self, points: Floats) -> Floats:
        """(..., 3) places in the mesh, as they lie in a view that is not unrolled."""
        return points @ np.array([self.right, self.up]).T


class Building:
    """A storey is a floor with what stands below it, and storeys count from 1 at the lowest floor.

    Attributes:
        axes: (3, 3) the plan's two axes and the vertical, as rows.
        turn: The degrees by which the first two are turned anticlockwise, to follow the building's grid.
        levels: (storey,) the height of each floor.
        storey_of: (element,) index into `levels`.
    """

    def __init__(self, elements: Elements) -> None:
        self.elements, self.mesh = elements, elements.mesh_for("a map")
        up, self.turn = elements.up, elements.kept("plan turn", lambda: plan_turn(elements))
        self._unturned = np.array([first_horizontal(up), np.cross(up, first_horizontal(up))])
        first = np.array([np.cos(np.radians(self.turn)), np.sin(np.radians(self.turn))]) @ self._unturned
        self.axes = np.array([first, np.cross(up, first), up])
        self.unit = next((name for name, size in MILLIMETRES.items() if size == self.mesh.unit), "")
        self.size = float(np.linalg.norm(np.ptp(self.mesh.points[self.mesh.connectivity], axis=0))) or 1.0
        self.slopes = elements.slopes("a map")
        self.drawable = self.mesh.kinds != Kind.OTHER
        self._step = _STEP / self.mesh.unit if self.mesh.unit else _STEP_SHARE * self.size
        self.levels, self.storey_of = self._storeys()

    def storey_title(self, storey: int) -> str:
        return f"Storey {storey + 1}, {self._at(self.axes[2], self.levels[storey])}"

    def plans(self) -> Iterator[View]:
        """Of each storey, then of each ramp."""
        ramps, on_floor = list(self._ramps()), self.drawable.copy()
        for _, cells in ramps:
            on_floor[cells] = False
        for storey in range(len(self.levels)):
            if len(cells := np.flatnonzero((self.storey_of == storey) & on_floor)):
                yield self._plan(f"storey-{storey + 1}", self.storey_title(storey), cells, storey)
        for number, (storey, cells) in enumerate(ramps, 1):
            heights = _corners(self.mesh, cells) @ self.axes[2]
            low, high = (self._at(self.axes[2], each) for each in (heights.min(), heights.max()))
            yield self._plan(f"ramp-{number}", f"Ramp {number}, {low} to {high.partition('= ')[2]}", cells, storey)

    @property
    def turn_note(self) -> str:
        names = " and ".join(map(self._axis_name, self.axes[:2]))
        return f"{names} are the model's axes turned by {self.turn:g}° about its origin." * bool(self.turn)

    def elevations(self, tops: Floats) -> Iterator[View]:
        """Of the walls in each plane, of each curved wall, and of a plane frame. `tops` are the top faces' normals."""
        mesh, walls = self.mesh, np.flatnonzero((self.mesh.kinds == Kind.SHELL) & (self.slopes > _UPRIGHT))
        if not len(walls):
            yield from self._plane_frame()
            return
        normals = self.elements.directions("a map")[walls]
        surface, sense = smooth_surfaces(mesh, walls, normals)
        normals = unit(normals - np.outer(normals @ self.axes[2], self.axes[2])) * sense[:, None]
        means = np.column_stack([np.bincount(surface, part) for part in normals.T]) / np.bincount(surface)[:, None]
        flat = np.linalg.norm(means, axis=1) >= _FLAT
        plane, rights = self._planes(walls, surface, means)
        group = np.where(flat, plane, len(means) + np.arange(len(means)))[surface]
        for number, members in enumerate(_groups(np.arange(len(walls)), group), 1):
            first = surface[members[0]]
            if flat[first]:
                yield self._flat_wall(number, walls[members], rights[first], tops)
            else:
                yield self._curved_wall(number, walls[members], normals[members], tops)

    def _storeys(self) -> tuple[Floats, Ints]:
        heights = self.mesh.centres @ self.axes[2]
        step, lying = self._step, self.slopes <= _UPRIGHT
        level = np.sort(heights[self.slopes <= _LEVEL])
        floors = np.split(level, np.flatnonzero(np.diff(level) > step) + 1) if len(level) else []
        levels = [float(np.median(floor)) for floor in floors]
        roof = heights[lying & (heights > max(levels, default=-np.inf) + step)]
        if len(roof) or not levels:
            levels.append(float(np.median(roof)) if len(roof) else float(heights.min()))
        found = np.array(levels)
        nearest = np.searchsorted((found[1:] + found[:-1]) / 2, heights)
        next_above = np.searchsorted(found[:-1], heights)
        return found, np.where(lying, nearest, next_above)

    def _ramps(self) -> Iterator[tuple[int, Ints]]:
        """Sloping slabs that rise by more than a step and are no roof, cut at each floor that they pass."""
        cells = np.flatnonzero((self.mesh.kinds == Kind.SHELL) & (self.slopes > _LEVEL) & (self.slopes <= _UPRIGHT))
        heights = self.mesh.centres @ self.axes[2]
        highest = heights[self.slopes <= _LEVEL].max(initial=-np.inf)
        if not len(cells):
            return
        surface = smooth_surfaces(self.mesh, cells, self.elements.directions("a map")[cells])[0]
        found: list[tuple[int, Ints]] = []
        for own in _groups(cells, surface):
            if np.ptp(_corners(self.mesh, own) @ self.axes[2]) > self._step >= heights[own].max() - highest:
                above = np.searchsorted(self.levels[:-1], heights[own])
                found += zip(np.unique(above).tolist(), _groups(own, above), strict=True)
        yield from sorted(found, key=lambda ramp: ramp[0])

    def _planes(self, walls: Ints, surface: Ints, normals: Floats) -> tuple[Ints, Floats]:
        """For each surface, a number that those in one plane share, and the level direction along it."""
        along = np.cross(normals, self.axes[2]) @ self.axes[:2].T
        degrees = (np.degrees(np.arctan2(along[:, 1], along[:, 0])) + 45.5) % 180 - 45.5
        rights = np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]) @ self.axes[:2]
        across = dot(self.mesh.centres[walls], np.cross(self.axes[2], rights)[surface])
        offsets = np.bincount(surface, across) / np.bincount(surface)
        order = np.lexsort((np.where(degrees > 45, -offsets, offsets), degrees.round()))
        apart = (np.diff(degrees.round()[order]) != 0) | (np.abs(np.diff(offsets[order])) > 0.002 * self.size)
        plane = np.empty(len(order), int)
        plane[order] = np.append(0, np.cumsum(apart))
        return plane, rights

    def _flat_wall(self, number: int, cells: Ints, right: Floats, tops: Floats) -> View:
        normal, centre = np.cross(self.axes[2], right), self.mesh.centres[cells].mean(axis=0)
        if self._axis_name(normal):
            place = self._at(normal, centre @ normal)
        else:
            place = f"through ({', '.join(length_text(part) for part in self.axes[:2] @ centre)}) {self.unit}".strip()
        facing = tops[cells] @ normal
        side = "far" if (facing > 0).any() else "near" if (facing < 0).any() else ""
        face = "" if not side or facing.min() < 0 < facing.max() else f"; top is the {side} face"
        return self._projected(f"wall-{number}", f"Wall {number}, {place}{face}", cells, right, self.axes[2])

    def _curved_wall(self, number: int, cells: Ints, normals: Floats, tops: Floats) -> View:
        """Unrolled about the point that its normals come nearest to, and cut open where it has its widest gap."""
        plan, centres = self.axes[:2], self.mesh.centres[cells] @ self.axes[:2].T
        tangents = np.cross(self.axes[2], normals) @ plan.T
        middle = np.linalg.lstsq(tangents, dot(tangents, centres))[0]
        outwards, corners = centres - middle, _corners(self.mesh, cells)
        angles = np.arctan2(outwards[:, 1], outwards[:, 0]) % (2 * np.pi)
        ordered = np.sort(angles)
        gaps = np.diff(ordered, prepend=ordered[-1] - 2 * np.pi)
        start = ordered[np.argmax(gaps > 0.9 * gaps.max())]
        offsets = corners @ plan.T - middle
        around = (np.arctan2(offsets[..., 1], offsets[..., 0]) - angles[:, None] + np.pi) % (2 * np.pi) - np.pi
        around += (np.where(angles < start, angles + 2 * np.pi, angles))[:, None]
        flat = np.stack([np.linalg.norm(outwards, axis=1).mean() * around, corners @ self.axes[2]], axis=-1)
        radial = unit(outwards @ plan)
        facing = dot(tops[cells], radial)
        face = "; top is the near face" if (facing > 0).all() else "; top is the far face" if (facing < 0).all() else ""
        names = (f"anticlockwise from {self._axis_name(plan[0]) or 'the first axis'}", self._axis_name(self.axes[2]))
        title = f"Wall {number}, unrolled and seen from outside{face}"
        return View(f"wall-{number}", title, cells, flat, np.cross(self.axes[2], radial), self.axes[2], names)

    def _plane_frame(self) -> Iterator[View]:
        cells = np.flatnonzero(self.drawable)
        extent = np.ptp(_corners(self.mesh, cells).reshape(-1, 3) @ self.axes.T, axis=0) if len(cells) else np.zeros(3)
        if extent[:2].min() < 1e-6 * extent[2]:
            yield self._projected("elevation", "Elevation", cells, self.axes[extent[:2].argmax()], self.axes[2])

    def _projected(self, name: str, title: str, cells: Ints, right: Floats, up: Floats) -> View:
        corners = _corners(self.mesh, cells) @ np.array([right, up]).T
        names = self._axis_name(right) or "along the wall", self._axis_name(up)
        return View(name, title, cells, corners, right, up, names)

    def _plan(self, name: str, title: str, cells: Ints, storey: int) -> View:
        return replace(self._projected(name, title, cells, *self.axes[:2]), storey=storey)

    def _axis_name(self, direction: Floats) -> str:
        """A prime marks an axis that is turned with the building."""
        along = self.axes[:2] @ direction
        if self.turn and np.abs(along).max() > _PARALLEL:
            return _global_name(along @ self._unturned) + "′"
        return _global_name(direction)

    def _at(self, direction: Floats, offset: float) -> str:
        name = self._axis_name(direction) or "height"
        return f"{name.lstrip('−')} = {length_text(-offset if name[0] == '−' else offset)} {self.unit}".strip()


def in_plane(elements: Elements, view: View) -> Bools:
    """(cell,) the slabs of a plan, or the walls of an elevation."""
    lying = elements.slopes("a map")[view.cells] <= _UPRIGHT
    return np.asarray((elements.kinds[view.cells] == Kind.SHELL) & (lying == view.is_plan))


def _corners(mesh: Mesh, cells: Ints) -> Floats:
    return mesh.points[mesh.corner_nodes(cells)]


def _groups(cells: Ints, labels: Ints) -> list[Ints]:
    order = np.argsort(labels, kind="stable")
    return np.split(cells[order], np.flatnonzero(np.diff(labels[order])) + 1)


def _global_name(direction: Floats) -> str:
    """ "X" or "−X"; nothing if it is skew."""
    axis = int(np.abs(direction).argmax())
    return "−" * bool(direction[axis] < 0) + "XYZ"[axis] if abs(direction[axis]) > _PARALLEL else ""


def length_text(value: float) -> str:
    return f"{round(float(value), 2) + 0.0:.10g}"

"""What every drawing of a view starts from: its concrete, openings, supports and axes, to scale on paper."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from rcpost.batch.results import Results
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import dot
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.output.drawings.drawing import PENS, Drawing, stacked
from rcpost.output.drawings.labels import Labeller
from rcpost.output.drawings.lettering import width_of
from rcpost.output.drawings.tables import paragraph
from rcpost.output.maps.framing import Framing, Stroke
from rcpost.output.maps.shapes import closed, merged, united
from rcpost.output.maps.views import Building, View, in_plane, length_text
from rcpost.structure.slabs import per_element

# In mm on paper: the room for labels round the concrete, and that for the axes to its left and below.
MARGIN, AXES = 7.0, np.array([12.0, 8.0])
_SCALES = np.outer(10.0 ** np.arange(-2, 6), (10, 12.5, 15, 20, 25, 30, 40, 50, 75)).ravel()
_SOLID = "#c5cad1"


class Site:
    """A checked building with a mesh, to be drawn.

    Attributes:
        unit: mm in the mesh's unit. Where that is not known no scale is stated, and 1000 stands in.
    """

    def __init__(self, results: Results) -> None:
        self.results, self.job = results, results.job.raw
        self.building = Building(self.job.elements)
        self.views = [*self.building.plans(), *self.building.elevations(self.job.bar_z)]
        self.unit = self.building.mesh.unit or 1000.0
        self.framing = Framing.of(results.job, results.tables.get("punching"))
        self.widths = per_element(self.job, Kind.FRAME, lambda layouts: layouts.frames.outlines.depth[:, 1], 0.0)

    def size_of(self, view: View) -> Floats:
        """In mm."""
        return np.maximum(np.ptp(view.corners, axis=(0, 1)) * self.unit, 1.0)

    def scale_for(self, view: View, room: tuple[float, float], largest: float = 50) -> float:
        """The scale at which a view fits with its axes."""
        needed = (self.size_of(view) / (room - AXES - 2 * MARGIN)).max()
        return round_scale(max(needed, largest))


class Ground:
    """Attributes:
    origin: Where that of the view's axes lies on paper.
    cells, corners: The view's slabs or walls, and (cell, 4, 2) where they lie on paper.
    concrete: The area that they cover.
    """

    def __init__(self, site: Site, view: View, scale: float) -> None:
        self.site, self.view, self.scale = site, view, scale
        self.origin = AXES + MARGIN - view.corners.min(axis=(0, 1)) * site.unit / scale
        self.size = AXES + 2 * MARGIN + site.size_of(view) / scale
        shown = in_plane(site.job.elements, view)
        self.cells, self.corners = view.cells[shown], self.on_paper(view.corners[shown])
        self.concrete = united(self.corners)
        self.framing = site.framing[np.isin(site.framing.cell, self.cells)] if view.is_plan else Framing.none()

    def on_paper(self, places: Floats) -> Floats:
        """From the view's axes, in the mesh's unit."""
        return np.asarray(self.origin + places * self.site.unit / self.scale)

    def in_metres(self, points: Floats) -> Floats:
        """From the paper, in the view's axes."""
        return np.asarray((points - self.origin) * self.scale / 1000)

    def start(self) -> Drawing:
        drawing = Drawing(*self.size)
        drawing.add(self._drawn, 0, 0)
        return drawing

    def labeller(self, drawing: Drawing) -> Labeller:
        return Labeller(drawing, (AXES[0], AXES[1], *self.size))

    def titled(self, drawing: Drawing, what: str) -> Drawing:
        scale = f"1:{self.scale:g}" if self.site.building.mesh.unit else ""
        title = " · ".join(filter(None, [self.view.short_title, what, scale]))
        return stacked([paragraph(title, max(drawing.width, 85), 2.2, bold=True), drawing], 1)

    def side_of(self, cells: Ints, top: bool) -> str:
        """ "near face" or "far face" for that face of some walls; nothing if they differ, or in a plan."""
        view = self.view
        if view.is_plan:
            return ""
        towards = np.broadcast_to(np.cross(view.right, view.up), (len(view.cells), 3))[np.isin(view.cells, cells)]
        facing = dot(towards, self.site.job.bar_z[cells]) * (1 if top else -1)
        return "near face" if (facing >= 0).all() else "far face" if (facing <= 0).all() else ""

    def layer_name(self, slot: int) -> str:
        face, direction = SHELL_LAYERS[slot].split("_")
        side = self.side_of(self.cells, face == "top")
        return f"{f'{side} ({face})' if side else f'{face} face'}, {direction} bars"

    @cached_property
    def edges(self) -> Any:
        """Where the concrete ends. A closed ring does not end where it was cut open."""
        mesh, x = self.site.building.mesh, self.corners[..., 0]
        if self.view.right.ndim == 1:
            return self.concrete.boundary
        places = mesh.points[mesh.corner_nodes(self.cells)].reshape(-1, 3)
        place = np.unique(np.round(places * self.site.unit), axis=0, return_inverse=True)[1].reshape(x.shape)
        cut = np.isin(place, np.intersect1d(place[x < x.mean()], place[x > x.mean() + np.ptp(x) / 4]))
        seams = shapely.convex_hull(
            [shapely.multipoints(self.corners[own]) for own in (cut & (x < x.mean()), cut & (x > x.mean()))]
        )
        return self.concrete.boundary - shapely.union_all(seams).buffer(0.1)

    def add_perimeters(self, drawing: Drawing) -> None:
        drawing.shape("PERIMETERS", merged(self._ends(self.framing.stroke == Stroke.PERIMETER)))

    def add_failures(self, drawing: Drawing) -> bool:
        """Mark the shells that do not pass. False if there are none."""
        failing = self.site.results.status[self.cells] > Status.PASS
        drawing.shape("FAILS", united(self.corners[failing]), PENS["FAILS"].colour, 0.15)
        return bool(failing.any())

    def support_of(self, joint: int) -> Any:
        """The area that a joint loads; empty if its place is not known."""
        own = (self.framing.joint == joint) & (self.framing.stroke <= Stroke.LOAD)
        return shapely.convex_hull(shapely.multipoints(self._ends(own).reshape(-1, 2))) or shapely.Polygon()

    def _ends(self, chosen: Any) -> Floats:
        return self.on_paper(self.view.flat(self.framing.ends[chosen])) if chosen.any() else np.zeros((0, 2, 2))

    @cached_property
    def _drawn(self) -> Drawing:
        drawing, job = Drawing(*self.size), self.site.job
        self._axes(drawing)
        sections = job.section_of[self.cells]
        for section in np.unique(sections)[1:]:
            area = united(self.corners[sections == section])
            drawing.shape("SECTIONS", shapely.line_merge(area.boundary - self.concrete.boundary.buffer(0.1)))
        drawing.shape("OUTLINE", self.concrete)
        edges = merged(self._ends(self.framing.stroke == Stroke.EDGE))
        drawing.shape("OUTLINE", edges & self.concrete.buffer(-0.1))  # movement joints
        for hole in (ring for part in shapely.get_parts(self.concrete) for ring in part.interiors):
            corners = shapely.get_coordinates(shapely.oriented_envelope(hole))
            if shapely.Polygon(hole).area > 0.7 * shapely.Polygon(corners).area:
                cross = shapely.multilinestrings(corners[[[0, 2], [1, 3]]])
                drawing.shape("OPENINGS", (cross & shapely.Polygon(hole)) - self.concrete)
        if self.view.is_plan:
            self._supports(drawing)
        return drawing

    def _supports(self, drawing: Drawing) -> None:
        site, frames = self.site, self.site.job.elements.kinds[self.view.cells] == Kind.FRAME
        cells, ends = self.view.cells[frames], self.on_paper(self.view.corners[frames, :2])
        widths, upright = site.widths[cells] / self.scale, site.building.slopes[cells] > 45
        below = draw_supports(drawing, self.framing, self._ends(self.framing.cell >= 0), site.unit / self.scale)
        bare = upright & ~shapely.intersects_xy(below, *ends.mean(axis=1).T)
        columns = shapely.union_all(_strips(ends[bare], widths[bare], "square"))
        beams = closed(shapely.union_all(_strips(ends[~upright], widths[~upright], "flat")), 0.05)
        drawing.shape("SUPPORTS", columns, _SOLID)
        drawing.shape("BEAMS", shapely.simplify(shapely.difference(beams, shapely.union(below, columns)), 0.03))

    def _axes(self, drawing: Drawing) -> None:
        """Along the bottom and the left. An elevation has the floors' levels across it."""
        (left, bottom), (right, top), building = AXES, self.size, self.site.building
        (x0, y0), (x1, y1) = self.in_metres(np.array([AXES + 2, self.size - 3]))
        across = _ticks(x0, x1, self.scale, 5 + max(width_of(length_text(each)) for each in (x0, x1)))
        levels = building.levels * self.site.unit / 1000
        levels = levels[(levels >= y0) & (levels <= y1) & (not self.view.is_plan) & (building.slopes <= 45).any()]
        levels = levels[np.diff(levels, prepend=-np.inf) * 1000 / self.scale > 3]
        drawing.line("AXES", (left, top - 2), (left, bottom), (right - 2, bottom))
        for value, x in zip(across, self.origin[0] + across * 1000 / self.scale, strict=True):
            drawing.line("AXES", (x, bottom), (x, bottom - 1))
            drawing.text("AXES", length_text(value), x, bottom - 3.6, anchor=0.5)
        long = self.view.is_plan and bool(max(width_of(length_text(each)) for each in (y0, y1)) > left - 2.5)
        ticks = _ticks(y0, y1, self.scale, 22 if long else 12 if self.view.is_plan else 7)
        ticks = ticks[(np.abs(ticks[:, None] - levels) * 1000 / self.scale > 3).all(axis=1) & (len(levels) < 2)]
        for value in (*levels, *ticks):
            y = self.origin[1] + value * 1000 / self.scale
            layer, end = ("LEVELS", right - 2) if value in levels else ("AXES", left)
            drawing.line(layer, (left - 1, y), (end, y))
            x, y, anchor = (left - 2, y, 0.5) if long else (left - 1.6, y - 0.9, 1)
            drawing.text(
                "AXES", length_text(value), x, y, 1.8 if self.view.is_plan else 1.5, anchor=anchor, upright=long
            )
        names = [", ".join([name] + ["m"] * bool(building.mesh.unit)) for name in self.view.axis_names]
        drawing.text("AXES", names[0], left, 0.8)
        drawing.text("AXES", names[1], 2.2, bottom, upright=True)


def round_scale(least: float) -> float:
    """The next usual one, as the n of 1 : n."""
    return float(_SCALES[min(int(np.searchsorted(_SCALES, least)), len(_SCALES) - 1)])


def draw_supports(drawing: Drawing, framing: Framing, ends: Floats, unit: float, window: Any = None) -> Any:
    """Returns the area of those below the slab. `ends` are on paper, where the mesh's unit is `unit` long."""

    def solid(areas: Stroke, walls: Stroke) -> Any:
        own = framing.stroke == areas
        index = np.unique(framing.joint[own], return_inverse=True)[1].repeat(2)
        points = shapely.multipoints(ends[own].reshape(-1, 2), indices=index) if own.any() else []
        own = framing.stroke == walls
        strips = [
            merged(ends[own & (framing.width == width)]).buffer(
                width * unit / 2, cap_style="square", join_style="mitre"
            )
            for width in np.unique(framing.width[own])
        ]
        area = shapely.simplify(closed(shapely.union_all([*shapely.convex_hull(points), *strips]), 0.05), 0.03)
        return area if window is None else area & window

    below, above = solid(Stroke.SUPPORT, Stroke.WALL_BELOW), solid(Stroke.LOAD, Stroke.WALL_ABOVE)
    drawing.shape("SUPPORTS", below, _SOLID)
    drawing.shape("ABOVE", shapely.difference(above.boundary, below.buffer(0.1)))
    return below


def _strips(ends: Floats, widths: Floats, cap: Any) -> Any:
    return shapely.buffer(shapely.linestrings(ends), np.maximum(widths, 0.3) / 2, cap_style=cap) if len(ends) else []


def _ticks(low: float, high: float, scale: float, apart: float) -> Floats:
    """Round values in m, at least so many mm apart on paper."""
    least = apart * scale / 1000
    power, rest = divmod(math.log10(least), 1)
    step = next(size for size in (1, 2, 5, 10) if size >= 10**rest) * 10.0**power
    return step * np.arange(math.ceil(low / step), math.floor(high / step) + 1, dtype=np.float64)

"""The bars that a design placed in shells, on the plans and elevations: a figure for each face and direction."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from rcpost.checks.eurocode.ultimate.punching.sites import punching_sites
from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.output.drawings.drawing import PENS
from rcpost.output.drawings.figure import Figure, Label, is_upright
from rcpost.output.drawings.ground import Ground, Site
from rcpost.output.drawings.labels import dot_at, middle_of
from rcpost.output.drawings.laying import Laying
from rcpost.output.drawings.schedule import Schedule
from rcpost.output.drawings.tables import Row
from rcpost.output.maps.shapes import lines_of
from rcpost.sizing.placed import Joint, ShellGroup, Surface
from rcpost.structure.slabs import part_of

# The places across a zone at which its bar may be drawn, the best first.
_ACROSS = (0.5, 0.3, 0.7, 0.15, 0.85, 0.4, 0.6)
# In mm on paper: bars are drawn this far apart if they can be; half the arrow of a mesh; and a bend.
_APART, _ARROW, _BEND = 5.0, 8.0, 1.3


class ShellFigures:
    def __init__(self, site: Site, schedule: Schedule) -> None:
        self.site, self.schedule, self.placed = site, schedule, schedule.placed
        self.owner_of, self.entry_of = np.full((2, len(site.job.elements)), -1)
        for number, surface in enumerate(self.placed.surfaces):
            self.owner_of[surface.elements], self.entry_of[surface.elements] = number, np.arange(len(surface.elements))
        self.part, self.index = part_of(site.job, Kind.SHELL)
        self.joint_rows = np.zeros((2, 0), int)
        if self.placed.joints:
            joints = punching_sites(site.job).joints
            row_of = {name: row for row, name in enumerate(joints.names.tolist())}
            rows = [row_of[joint.name] for joint in self.placed.joints]
            self.joint_rows = np.array([rows, joints.slab[rows]])

    def of(self, ground: Ground) -> Iterator[Figure]:
        owners, laid = self.owner_of[ground.cells], []
        for number in np.unique(owners[owners >= 0]).tolist():
            surface, cells = self.placed.surfaces[number], ground.cells[owners == number]
            laying = Laying(surface.corners[self.entry_of[cells]], ground.corners[owners == number])
            laid.append((surface, laying, cells))
        laid.sort(key=lambda each: -len(each[2]))
        for slot, name in enumerate(SHELL_LAYERS):
            face, direction = name.split("_")
            sheet = _Sheet(ground, self.schedule, f"{face}-{direction}", ground.layer_name(slot))
            for surface, laying, cells in laid:
                if groups := [each for each in surface.groups if (each.face, each.direction) == (face, direction)]:
                    heading = self._heading(ground, surface, cells, slot)
                    sheet.add_surface(heading, groups, laying, surface.angle_between * (slot % 2))
            yield from sheet.finished()
        sheet = _Sheet(ground, self.schedule, "shear", "punching steel and links" if ground.view.is_plan else "links")
        for surface, laying, _ in laid:
            if groups := [each for each in surface.groups if each.face == "links"]:
                sheet.add_surface(f"{surface.name}: upright legs on a square grid", groups, laying, 0)
        ground.add_perimeters(sheet.drawing)
        joints = np.flatnonzero(np.isin(self.joint_rows[1], ground.cells))
        if len(joints):
            sheet.rows.append(Row(["Punching steel, with the distances of its rings from the support's face"]))
        for index in joints:
            sheet.add_joint(self.placed.joints[index], int(self.joint_rows[0, index]))
        yield from sheet.finished()

    def _heading(self, ground: Ground, surface: Surface, cells: Ints, slot: int) -> str:
        assert self.part is not None
        layouts, at = self.part.layouts, self.part.layout_of[self.index[cells]]
        covers = layouts.sections.rows.cover[at, slot, 0]
        words = [f"{_span(layouts.height[at])} thick", f"cover to these bars {covers[covers > 0].min(initial=9999):g}"]
        section = layouts.project_sections[layouts.traits.section[at[0]]]
        if not ground.side_of(ground.cells, slot >= 2):
            words.insert(0, ground.side_of(cells, slot >= 2))
        return f"{surface.name}: {', '.join(filter(None, [*words, section.concrete.name, section.steel.name]))}"


class _Sheet(Figure):
    def __init__(self, ground: Ground, schedule: Schedule, key: str, what: str) -> None:
        across, up = (name if len(name) < 4 else "along" for name in ground.view.axis_names)
        super().__init__(ground, schedule, key, what, f"place in m: {across}; {up}")
        self.bars: list[Any] = []
        self.near_concrete = ground.concrete.buffer(0.01, join_style="mitre")

    def finished(self) -> Iterator[Figure]:
        if self.rows:
            if self.ground.add_failures(self.drawing):
                self.rows.append(Row(["The red areas do NOT pass with these bars: see required.csv."]))
            self.place_labels()
            yield self

    def add_surface(self, heading: str, groups: list[ShellGroup], laying: Laying, degrees: float) -> None:
        zones = [(group, laying.shape(shapely.Polygon(group.outline))) for group in groups if group.outline is not None]
        zones = [(group, area & self.near_concrete) for group, area in zones]
        zones = [(group, area) for group, area in zones if area.intersection(laying.area).area > 0]
        # As one reads: from the top left, in strips.
        zones.sort(key=lambda zone: (-(zone[1].centroid.y // 25), zone[1].centroid.x, zone[0].layer))
        self.rows.append(Row([heading]))
        free = laying.area - shapely.union_all([area for _, area in zones])
        point = middle_of(free if free.area > 0.15 * laying.area.area else laying.area)
        for group in (group for group in groups if group.outline is None):
            self._add_mesh(group, point, laying.direction(point, degrees), laying.area)
        for group, area in zones:
            self._add_zone(group, area, laying)

    def _add_mesh(self, group: ShellGroup, point: Floats, along: Floats, area: Any) -> None:
        if group.face != "links":
            reach = min(_ARROW, max(area.boundary.distance(shapely.Point(point)), 3))
            self.drawing.arrow("MESH", point, along, reach)
        mark = self.add_row(group, _spaced(group), "all over" + f"; laps {group.lap:.0f}" * (group.face != "links"))
        self.labels.append(Label(mark, f"{_spaced(group)} all over", point, is_upright(along)))

    def _add_zone(self, group: ShellGroup, area: Any, laying: Laying) -> None:
        assert group.outline is not None
        self.drawing.shape("ZONES", area, PENS["ZONES"].colour, 0.1)
        point, upright = middle_of(area) if group.face == "links" else np.array(area.centroid.coords[0]), False
        if group.face != "links" and (bar := self._bar(group.outline, laying)) is not None:
            self.bars.append(bar)
            for points in lines_of(bar):
                self.drawing.line("BARS", *self._bent(points))
            longest = max(shapely.get_parts(bar), key=lambda part: part.length)
            before, point, after = shapely.get_coordinates(longest.interpolate([0.45, 0.5, 0.55], normalized=True))
            upright = is_upright(after - before)
        (x0, y0), (x1, y1) = self.ground.in_metres(np.reshape(area.bounds, (2, 2))).round(2) + 0.0
        place = f"{x0:.2f} to {x1:.2f}; {y0:.2f} to {y1:.2f}"
        length, width = np.linalg.norm(np.diff(group.outline[:3], axis=0), axis=1)
        if group.face != "links" and not group.varies and length > 1.05 * group.length:
            place += f"; each bar is {group.count / np.ceil(width / group.spacing - 0.01):.0f} pieces, lapped"
        mark = self.add_row(group, _spaced(group), place)
        self.labels.append(Label(mark, f"{group.count} {_spaced(group)}", point, upright))

    def _bar(self, outline: Floats, laying: Laying) -> Any:
        """One of a zone's bars: where it is clear of those that are drawn, and whole."""
        found, others = list[tuple[float, int, Any]](), shapely.GeometryCollection(self.bars)
        for share in _ACROSS:
            ends = outline[:2] + share * (outline[3] - outline[0])
            bar = shapely.line_merge(laying.shape(shapely.LineString(ends)) & self.near_concrete)
            if bar.length:
                gap = min(bar.distance(others), _APART) if self.bars else _APART
                found.append((gap + _APART * (shapely.get_num_geometries(bar) == 1), -len(found), bar))
                if found[-1][0] == 2 * _APART:
                    break
        return max(found)[2] if found else None

    def _bent(self, points: Floats) -> Floats:
        """With a tick at each end that lies on an edge of the concrete."""
        on_edge = shapely.dwithin(self.ground.edges, shapely.points(points[[0, -1]]), 0.05)
        x, y = (points[-1] - points[0]) / max(float(np.linalg.norm(points[-1] - points[0])), 1e-9)
        inwards = 0.5 * np.array([x, y]) * on_edge[:, None] * [[1], [-1]]
        points = np.vstack([points[0] + inwards[0], points[1:-1], points[-1] + inwards[1]])
        tick = _BEND * np.array([y, -x]) * np.sign(x + y + 1e-9)  # below or to the right, away from its label
        return np.vstack([*[points[0] + tick] * int(on_edge[0]), points, *[points[-1] + tick] * int(on_edge[1])])

    def add_joint(self, joint: Joint, row: int) -> None:
        ground, group = self.ground, joint.group
        centre = ground.on_paper(ground.view.flat(joint.centre / ground.site.unit))
        support = ground.support_of(row) or shapely.Point(centre)
        for ring in range(joint.rings):
            line = support.buffer((joint.first + ring * group.spacing) / ground.scale).exterior & ground.concrete
            if line.length:
                shares = (np.arange(joint.legs) + 0.5) / joint.legs
                radius = min(0.3, 0.3 * group.spacing / ground.scale)
                for point in shapely.get_coordinates(shapely.line_merge(line).interpolate(shares, normalized=True)):
                    self.drawing.line("PUNCHING", *dot_at(point, radius))
        rings = f"{joint.rings} rings of {joint.legs}"
        place = f"{joint.name}: {rings} {joint.kind}, {joint.first:.0f} + {joint.rings - 1} × {group.spacing:.0f}"
        mark = self.add_row(group, f"Ø{group.diameter:g}", place)
        self.labels.append(Label(mark, f"{rings} Ø{group.diameter:g} {joint.kind}", centre))


def _spaced(group: ShellGroup) -> str:
    return f"Ø{group.diameter:g}@{group.spacing:.4g}" + f" L{group.layer}" * (group.layer > 1)


def _span(values: Floats) -> str:
    return f"{values.min():.0f}" + f" to {values.max():.0f}" * bool(np.ptp(values) >= 1)

"""The bars that a design placed in beams and columns: a plan of their types, and a table of each type's bars."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from rcpost.model.arrays import Floats
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.output.drawings.figure import Figure, Label, is_upright
from rcpost.output.drawings.ground import Ground, Site
from rcpost.output.drawings.schedule import Schedule
from rcpost.output.drawings.tables import Row
from rcpost.output.sheet.inputs import shape_text
from rcpost.sizing.placed import FrameGroup, Member
from rcpost.structure.slabs import part_of

_PLACES = {"bottom": "bottom face", "top": "top face", "sides": "both sides", "flange_bars": "flange"}


class MemberFigures:
    def __init__(self, site: Site, schedule: Schedule) -> None:
        self.site, self.schedule, self.members = site, schedule, schedule.placed.members
        self.part, self.index = part_of(site.job, Kind.FRAME)
        # A member is on the plan that has its middle element.
        self.member_at = np.full(len(site.job.elements), -1)
        self.member_at[[each.elements[len(each.elements) // 2] for each in self.members]] = range(len(self.members))

    def of(self, ground: Ground) -> Iterator[Figure]:
        own = np.flatnonzero(self.member_at[ground.view.cells] >= 0)
        if not ground.view.is_plan or not len(own):
            return
        figure = Figure(ground, self.schedule, "members", "beams and columns", "place, and stretch in m from the start")
        places = ground.on_paper(ground.view.corners[own, :2].mean(axis=1)).round(0)
        types: dict[tuple[object, ...], list[Member]] = {}
        for number in self.member_at[ground.view.cells[own[np.lexsort(places.T)]]].tolist():
            member = self.members[number]
            bars = (tuple(np.round(v, 0) if isinstance(v, float) else v for v in astuple(g)) for g in member.groups)
            traits = member.section, round(member.length), round(member.volume, 4), self._lie(member)
            types.setdefault((*traits, self._fails(member), *bars), []).append(member)
        for letter in "CB":
            of_kind = [alike for alike in types.values() if alike[0].is_column == (letter == "C")]
            for number, alike in enumerate(of_kind, 1):
                self._add_type(figure, f"{letter}{number}", alike)
        figure.place_labels()
        yield figure

    def _add_type(self, figure: Figure, key: str, alike: list[Member]) -> None:
        assert self.part is not None
        ground, first = figure.ground, alike[0]
        layout = self.part.layouts[self.part.layout_of[self.index[first.elements[0]]]]
        words = [
            shape_text(layout).partition(", ")[2], f"{first.length / 1000:.2f} m long",
            f"side cover {layout.spec.cover.at(2, max):g}", layout.concrete.name, layout.steel.name, self._lie(first),
        ]  # fmt: skip
        verdict, name = " It does NOT pass." * self._fails(first), f"{len(alike)} alike" if alike[1:] else first.name
        figure.rows.append(Row([f"{key}, {name} ({first.section}): {', '.join(words)}.{verdict}"]))
        for group in first.groups:
            place = _PLACES.get(group.place, group.place) + f", row {group.layer}" * (group.layer > 1)
            stretch = " to ".join(f"{round(end / 1000, 2) + 0.0:.2f}" for end in (group.start, group.end))
            figure.add_row(group, _bars(group), f"{place}: {stretch}")
        for member in alike:
            for group, marked in zip(member.groups, first.groups, strict=True):
                self.schedule.share(group, marked)
            start, end = ground.on_paper(ground.view.flat(member.ends / self.site.unit))
            upright = not member.is_column and is_upright(end - start)
            figure.labels.append(Label(key, "fails" * bool(verdict), (start + end) / 2, upright))

    def _fails(self, member: Member) -> bool:
        return bool((self.site.results.status[member.elements] > Status.PASS).any())

    def _lie(self, member: Member) -> str:
        """Where it starts, and which way a column's faces look."""
        axes = self.site.building.axes
        way = axes @ (member.ends[1] - member.ends[0])
        if not member.is_column:
            return f"starts at the {_side(-way)} of the plan"
        top = _side(axes @ self.site.job.bar_z[member.elements[0]])
        return f"starts at its {'foot' if way[2] > 0 else 'head'}, top face to the {top} of the plan"


def _side(way: Floats) -> str:
    """Of the plan."""
    return ("bottom", "top")[int(way[1] > 0)] if is_upright(way) else ("left", "right")[int(way[0] > 0)]


def _bars(group: FrameGroup) -> str:
    if group.place != "links":
        return f"Ø{group.diameter:g}"
    legs, found, _ = group.text.partition("x")
    return f"Ø{group.diameter:g}@{group.spacing:g}" + f", {legs} legs" * bool(found)

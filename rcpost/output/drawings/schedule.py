"""Bar marks, and the schedule that lists them."""

from collections import defaultdict
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.output.drawings.tables import Row
from rcpost.sizing.placed import FrameGroup, Group, Joint, Member, Placed, ShellGroup, Surface

Owner = Surface | Member | Joint


class Line(NamedTuple):
    """A row of `schedule.csv`. `kg_per_m3` is its share of that of its surface or member.

    Columns of schedule.csv:
        mark, drawing: The bar mark, and the figure that shows it first.
        section, part: The section; and the surface, members or joint.
        kind: `slab`, `wall`, `beam`, `column` or `joint`.
        place, layer, zone: Face and direction, or place in a member; the layer from the outside; the zone in the sized
            project.
        diameter, spacing, count, length: In mm. Each piece is cut to `length`, with its laps, anchorages and hooks. A
            piece of a member's links is one set with all its legs.
        length_varies: `yes` where the bars follow an outline, and `length` is their mean.
        total_length_m, weight_kg: At 7,850 kg/m³.
        kg_per_m3: This row's share of the steel per m³ of its part's concrete.
    """

    mark: int
    drawing: str
    section: str
    part: str
    kind: str
    place: str
    layer: float
    zone: str
    diameter: float
    spacing: float
    count: int  # type: ignore[assignment]
    length: float
    length_varies: str
    total_length_m: float
    weight_kg: float
    kg_per_m3: float


class Schedule:
    """Marks count from 1, in the order in which they are first drawn. Members that are alike share theirs."""

    def __init__(self, placed: Placed) -> None:
        self.placed, self._marks, self._count = placed, dict[Group, tuple[int, str]](), 0

    def mark(self, group: Group, drawing: str) -> str:
        if group not in self._marks:
            self._count += 1
            self._marks[group] = self._count, drawing
        return str(self._marks[group][0])

    def share(self, group: Group, marked: Group) -> None:
        self._marks[group] = self._marks[marked]

    def lines(self) -> list[Line]:
        """One for each mark."""
        each = sorted((self._line(owner, group) for owner, group in self.placed.groups()), key=attrgetter("mark"))
        return [_summed(list(alike)) for _, alike in groupby(each, attrgetter("mark"))]

    def columns(self) -> dict[str, NDArray[Any]]:
        lines = self.lines()
        return {name: np.array([line[index] for line in lines]) for index, name in enumerate(Line._fields)}

    def by_section(self) -> list[Row]:
        """Concrete, steel and their ratio; then the same of all."""
        sums = defaultdict[str, NDArray[Any]](lambda: np.zeros(2))
        for owner, group in self.placed.groups():
            sums[owner.section] += 0, group.kg
        for parts in (self.placed.surfaces, self.placed.members):
            for part in parts:
                sums[part.section] += part.volume, 0
        return [
            Row([name, f"{volume:,.1f}", f"{kg / 1000:,.2f}", f"{kg / volume:.0f}" if volume else ""])
            for name, (volume, kg) in (*sums.items(), ("all", sum(sums.values(), np.zeros(2))))
        ]

    def by_diameter(self) -> list[Row]:
        sums = defaultdict[float, NDArray[Any]](lambda: np.zeros(3))
        for _, group in self.placed.groups():
            sums[group.diameter] += group.count, group.count * group.length / 1000, group.kg
        named = [(f"Ø{diameter:g}", sums[diameter]) for diameter in sorted(sums)]
        return [
            Row([name, f"{count:,.0f}", f"{length:,.0f}", f"{kg / 1000:,.2f}"])
            for name, (count, length, kg) in (*named, ("all", sum(sums.values(), np.zeros(3))))
        ]

    def _line(self, owner: Owner, group: Group) -> Line:
        self.mark(group, "")
        if isinstance(owner, Joint):
            kind, place, volume = "joint", owner.kind, np.nan
        elif isinstance(owner, Surface):
            kind, place, volume = ("slab", "wall")[owner.is_wall], "", owner.volume
        else:
            kind, place, volume = ("beam", "column")[owner.is_column], "", owner.volume
        layer, zone = np.nan, ""
        if isinstance(group, ShellGroup):
            place, layer, zone = f"{group.face} {group.direction}".strip(), group.layer, group.zone
        elif isinstance(group, FrameGroup):
            place, layer = group.place.replace("_", " "), group.layer
        return Line(
            *self._marks[group], owner.section, owner.name, kind, place, layer, zone, group.diameter,
            group.spacing or np.nan, group.count, group.length, "yes" if group.varies else "no",
            group.count * group.length / 1000, group.kg, group.kg / (volume or np.nan),
        )  # fmt: skip


def _summed(lines: list[Line]) -> Line:
    keys = ("count", "total_length_m", "weight_kg")
    sums: dict[str, Any] = {key: sum(getattr(line, key) for line in lines) for key in keys}
    return lines[0]._replace(part="; ".join(line.part for line in lines), **sums)

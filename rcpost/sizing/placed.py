"""The steel that a design places, for drawings and schedules. Lengths are in mm and coordinates in global axes."""

from collections.abc import Iterator
from dataclasses import dataclass

from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import bar_area

# Of 1 mm² of steel, 1 m long.
KG_PER_METRE = 7850e-6


@dataclass(frozen=True, eq=False)
class Group:
    """Like bars: one line of a schedule.

    Attributes:
        count, length: So many pieces, each cut to this length with its laps, anchorages and bends.
        spacing: 0 for bars that are counted.
        varies: The pieces follow an outline, and `length` is their mean.
    """

    diameter: float
    count: int
    length: float
    spacing: float
    varies: bool

    @property
    def kg(self) -> float:
        return float(self.count * self.length / 1000 * bar_area(self.diameter) * KG_PER_METRE)


@dataclass(frozen=True, eq=False)
class ShellGroup(Group):
    """Attributes:
    face, direction: "bottom" or "top", and "x" or "y"; "links" and "" for upright legs on a square grid.
    layer: 1 is the outermost of its face and direction.
    zone: Its name in the sized project; "" for the base mesh.
    outline: (4, 2) a zone's corners in the surface's coordinates. The bars run along its first side, which is their
        cut length: what passes the concrete's edge is bent. None for the base mesh.
    lap: The lap of a base mesh; the length at each end of a zone's bars that does not count.
    """

    face: str
    direction: str
    layer: int
    zone: str
    outline: Floats | None
    lap: float


@dataclass(frozen=True, eq=False)
class Surface:
    """The shells of one section in one plane, or in one curved sheet.

    Attributes:
        elements: Indices among the job's elements.
        corners: (element, 4, 2) along the x bars and across them, seen from the top face. A triangle repeats a corner.
        origin, axes: (3,) and (2, 3): a point lies at `origin + point @ axes`. None for a surface that is unrolled.
        angle_between: Degrees from the x bars to the y bars.
        volume: Of concrete, m³.
    """

    name: str
    section: str
    is_wall: bool
    elements: Ints
    corners: Floats
    origin: Floats | None
    axes: Floats | None
    angle_between: float
    volume: float
    groups: tuple[ShellGroup, ...]


@dataclass(frozen=True, eq=False)
class FrameGroup(Group):
    """Attributes:
    place: "bottom", "top", "sides", "bars", "flange_bars" or "links". Both sides are counted.
    layer: 1 is the outermost row.
    start, end: From the member's start: the stretch that it serves. Its laps lie beyond.
    lap: How much of each piece is laps, anchorages or hooks.
    text: As the project writes it, such as "3x20" or "4x8@200".
    """

    place: str
    layer: int
    start: float
    end: float
    lap: float
    text: str


@dataclass(frozen=True, eq=False)
class Member:
    """A span of a beam or a storey of a column. Bars over a support are listed with the span before it.

    Attributes:
        elements: Indices among the job's elements, from its start.
        ends: (2, 3)
    """

    name: str
    section: str
    is_column: bool
    elements: Ints
    ends: Floats
    length: float
    volume: float
    groups: tuple[FrameGroup, ...]


@dataclass(frozen=True, eq=False)
class Joint:
    """Punching steel: `rings` of `legs` each, `group.spacing` apart and the first at `first` from the support's face.

    Attributes:
        name: As in `punching.csv`.
        section: Of the slab.
        kind: "studs" or "links".
    """

    name: str
    section: str
    centre: Floats
    kind: str
    legs: int
    rings: int
    first: float
    group: Group


@dataclass(frozen=True, eq=False)
class Placed:
    """Empty without a mesh and its unit. The weights of a section's groups add up to its `tonnes_total`."""

    surfaces: tuple[Surface, ...] = ()
    members: tuple[Member, ...] = ()
    joints: tuple[Joint, ...] = ()

    def groups(self) -> Iterator[tuple[Surface | Member | Joint, Group]]:
        """Every group, with what it lies in."""
        yield from ((surface, group) for surface in self.surfaces for group in surface.groups)
        yield from ((member, group) for member in self.members for group in member.groups)
        yield from ((joint, joint.group) for joint in self.joints)

"""Keys that only the ultimate and detailing checks read."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Settings, within
from rcpost.project import notation
from rcpost.project.keys.members import MemberKeys
from rcpost.project.keys.selectors import Name, Names, Point, Selection
from rcpost.project.keys.summing import PierKeys, RibKeys

Length = Annotated[Number, within(20, 50_000, "mm")]
Span = Annotated[Number, within(300, 100_000, "mm")]
Diameter = Annotated[Number, within(3, 60, "mm")]
Position = Literal["interior", "edge", "corner", "wall-end", "wall-corner"]


class Provided(Settings):
    """One length for all bars, or one for each face. Side bars and a circle's bars have the shorter."""

    bottom: Length | None = None
    top: Length | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"bottom": value, "top": value}

    def at(self, face: int) -> float | None:
        return (self.bottom, self.top)[face] if face < 2 else min(filter(None, (self.bottom, self.top)), default=None)


class UltimateKeys(Settings):
    """Part of every section."""

    D_lower: Annotated[Number, within(0, 125, "mm")] | None = None
    determinate: bool = False
    span: Annotated[tuple[Span, ...], ONE_OR_MORE, Field(max_length=2)] = ()
    system: Annotated[Literal["simple", "end", "interior", "cantilever"], ANY_CASE] | None = None
    live_share: Annotated[Number, within(0, 1, "parts of the total load")] = 0.3
    deflection_limit: Annotated[Number, within(100, 2000, "spans per deflection, such as 250")] = 250
    partitions: bool = False
    anchorage: Provided | None = None
    lap: Provided | None = None
    bar_end: Annotated[Literal["straight", "hook", "loop"], ANY_CASE] = "straight"
    lapped_share: Annotated[Number, within(0.01, 1, "parts of 1")] = 1.0
    anchorage_stress: Annotated[Number, within(10, 1_500, "MPa")] | None = None

    @model_validator(mode="after")
    def _span_is_complete(self) -> "UltimateKeys":
        if bool(self.span) != bool(self.system):
            raise ValueError("span and system go together. Give both, or neither")
        if (len(self.span) == 2) != bool(getattr(self, "supports", None)):
            raise ValueError('a slab with two spans needs supports = "columns" or "walls"; all else has one span')
        return self


class ShearLinks(Settings):
    """Single upright legs on a grid: "8@150", or a table with a spacing along x and one along y."""

    diameter: Diameter
    spacing: Annotated[tuple[Length, ...], ONE_OR_MORE, Field(min_length=1, max_length=2)]

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        bars = notation.shell_bars(value)
        if bars is None or len(bars.sets) > 1 or bars.sets[0].bundle > 1:
            raise ValueError(f'"{value}" is not one grid of legs. Write it as "8@150", in mm')
        return {"diameter": bars.largest, "spacing": 1000 / bars.count}

    @model_validator(mode="after")
    def _legs_fit(self) -> "ShearLinks":
        if min(self.spacing) <= self.diameter:
            raise ValueError(f"legs of {self.diameter:g} mm do not fit at {min(self.spacing):g} mm")
        return self


class UltimateShellKeys(Settings):
    """Part of a shell section."""

    supports: Annotated[Literal["columns", "walls"], ANY_CASE] | None = None
    in_plane: bool = True


class PunchingSteel(Settings):
    """Rings of upright legs round a column, `spacing` apart, the first at half the slab's effective depth."""

    diameter: Diameter
    legs: Annotated[int, Field(ge=2, le=500)]
    spacing: Length
    rings: Annotated[int, Field(ge=2, le=100)]
    kind: Annotated[Literal["links", "studs"], ANY_CASE] = "links"


class PunchingKeys(Settings):
    """Settings for joints that were found, or one joint listed by hand, with its `forces` in kN and kNm."""

    name: Name | None = None
    columns: Selection | None = None
    joints: Names | None = None
    at: Point | None = None
    elements: Selection | None = None
    forces: dict[str, Annotated[tuple[Number, ...], ONE_OR_MORE]] | None = None
    size: tuple[Length, Length] | None = None
    diameter: Length | None = None
    position: Annotated[Position, ANY_CASE] | None = None
    beta: Annotated[Number, within(1, 10, "multiples of 1")] | None = None
    effective_share: Annotated[Number, within(0.1, 1, "parts of the control perimeter")] | None = None
    a_p: Length | None = None
    steel: PunchingSteel | None = None
    skip: bool = False

    @model_validator(mode="after")
    def _one_way(self) -> "PunchingKeys":
        if [self.columns, self.joints, self.at, self.elements].count(None) != 3:
            raise ValueError("give one of columns, joints, at and elements")
        if self.size and self.diameter:
            raise ValueError("give either size or diameter")
        if (self.columns or self.joints) and self.forces is not None:
            raise ValueError("the forces of these joints come from the results. For a joint of your own, give at")
        if (self.elements or self.forces is not None) and not (
            self.forces and self.position and (self.size or self.diameter)
        ):
            raise ValueError("a joint listed by hand needs forces, position, and size or diameter")
        if any(len(values) not in (1, 3) for values in (self.forces or {}).values()):
            raise ValueError("the forces of a case are V in kN, or [V, M1, M2] in kN and kNm")
        return self


class UltimateTables(Settings):
    """Part of the top level of the project file."""

    punching: tuple[PunchingKeys, ...] = ()
    members: Annotated[tuple[MemberKeys, ...], ONE_OR_MORE] = ()
    ribs: Annotated[tuple[RibKeys, ...], ONE_OR_MORE] = ()
    piers: Annotated[tuple[PierKeys, ...], ONE_OR_MORE] = ()

"""Keys that only the ultimate and detailing checks read."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Settings, within
from rcpost.project import notation
from rcpost.project.keys.members import MemberKeys
from rcpost.project.keys.selectors import Name, Names, Point, Selection
from rcpost.project.keys.shapes import Size
from rcpost.project.keys.summing import PierKeys, RibKeys

Span = Annotated[Number, within(300, 100_000, "mm")]
Diameter = Annotated[Number, within(3, 60, "mm")]
Position = Literal["interior", "edge", "corner", "wall-end", "wall-corner"]


class Provided(Settings):
    """One length for all bars, or one for each face. Side bars and a circle's bars have the shorter."""

    bottom: Size | None = None
    top: Size | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"bottom": value, "top": value}

    def at(self, face: int) -> float | None:
        return (self.bottom, self.top)[face] if face < 2 else min(filter(None, (self.bottom, self.top)), default=None)


class UltimateKeys(Settings):
    """Part of every section."""

    #: The least upper sieve size, for d_dg since 2021. By default `aggregate` if that is stated, and else 16.
    D_lower: Annotated[Number, within(0, 125, "mm")] | None = None
    #: The member is statically determinate, which changes its minimum steel since 2021.
    determinate: bool = False
    #: Switches on the check of span over depth. A two-way slab has [lx, ly].
    span: Annotated[tuple[Span, ...], ONE_OR_MORE, Field(max_length=2)] = ()
    #: The span's place in the structure.
    system: Annotated[Literal["simple", "end", "interior", "cantilever"], ANY_CASE] | None = None
    #: Live over total characteristic load, for span over depth since 2021.
    live_share: Annotated[Number, within(0, 1, "parts of the total load")] = 0.3
    #: The limit of the sag is the span over this.
    deflection_limit: Annotated[Number, within(100, 2000, "spans per deflection, such as 250")] = 250
    #: The member carries brittle partitions.
    partitions: bool = False
    #: The length provided, in mm, which is then checked.
    anchorage: Provided | None = None
    #: The lap length provided, in mm, which is then checked.
    lap: Provided | None = None
    #: The shape of the bars' ends, which affects the anchorage length.
    bar_end: Annotated[Literal["straight", "hook", "loop"], ANY_CASE] = "straight"
    #: The share of the bars that are lapped in one section, in 2004.
    lapped_share: Annotated[Number, within(0.01, 1, "parts of 1")] = 1.0
    #: σ_sd. By default fyd.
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

    #: The diameter of one leg or stud.
    diameter: Diameter
    #: One figure, or [along x, along y].
    spacing: Annotated[tuple[Size, ...], ONE_OR_MORE, Field(min_length=1, max_length=2)]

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

    #: What a slab with two spans rests on.
    supports: Annotated[Literal["columns", "walls"], ANY_CASE] | None = None
    #: A wall is designed for forces in its plane, which sets its minimum steel since 2021.
    in_plane: bool = True


class PunchingSteel(Settings):
    """Rings of upright legs round a column, `spacing` apart, the first at half the slab's effective depth."""

    #: The diameter of one leg or stud.
    diameter: Diameter
    #: The number of legs or studs in each ring.
    legs: Annotated[int, Field(ge=2, le=500)]
    #: The distance between the rings.
    spacing: Size
    #: The number of rings.
    rings: Annotated[int, Field(ge=2, le=100)]
    #: It sets the largest resistance since 2021.
    kind: Annotated[Literal["links", "studs"], ANY_CASE] = "links"


class PunchingKeys(Settings):
    """Settings for joints that were found, or one joint listed by hand, with its `forces` in kN and kNm."""

    #: The name of a joint that you list by hand.
    name: Name | None = None
    #: Chooses joints by the columns below them, or above where there is none below.
    columns: Selection | None = None
    #: Or by their names in `punching.csv`, with `*` and `?`.
    joints: Names | None = None
    #: Or by a place [x, y, z], in the mesh's unit.
    at: Point | None = None
    #: Or, for a joint that you list by hand, by the slab elements inside its perimeter.
    elements: Selection | None = None
    #: Lists a joint by hand: for each case V in kN, or [V, M1, M2] in kN and kNm.
    forces: dict[str, Annotated[tuple[Number, ...], ONE_OR_MORE]] | None = None
    #: Of the loaded area, such as a column head: along the column's z and y.
    size: tuple[Size, Size] | None = None
    #: The diameter of a round loaded area.
    diameter: Size | None = None
    #: In place of the class that is found. Openings are still deducted.
    position: Annotated[Position, ANY_CASE] | None = None
    #: In place of the calculated β.
    beta: Annotated[Number, within(1, 10, "multiples of 1")] | None = None
    #: A further factor on the perimeter.
    effective_share: Annotated[Number, within(0.1, 1, "parts of the control perimeter")] | None = None
    #: From the column's centre to zero moment, for (8.97) since 2021.
    a_p: Size | None = None
    #: Rings of upright legs, of the slab's steel.
    steel: PunchingSteel | None = None
    #: On a foundation: `true` if it bears on soil, whose pressure then relieves the joint, and `false` for no relief.
    #: Without it, the forces must show the soil.
    soil: bool | None = None
    #: Leaves the joint out, as `excluded`. The slab's shear is then checked.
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

    #: Settings for the joints of slabs, and joints listed by hand.
    punching: tuple[PunchingKeys, ...] = ()
    #: Lengths and bracing of single members.
    members: Annotated[tuple[MemberKeys, ...], ONE_OR_MORE] = ()
    #: Overrules how beams are summed with their slab.
    ribs: Annotated[tuple[RibKeys, ...], ONE_OR_MORE] = ()
    #: Overrules how the shells of piers and lintels are summed.
    piers: Annotated[tuple[PierKeys, ...], ONE_OR_MORE] = ()

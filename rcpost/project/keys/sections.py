"""The keys of `[[sections]]`. Dimensions are in mm."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, Field, WrapValidator, model_validator

from rcpost.codes.base import class_name
from rcpost.codes.eurocode2.exposure import EXPOSURE_CLASSES
from rcpost.model.errors import nearest
from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, NotNegative, Number, Positive, Settings, within
from rcpost.model.units import MILLIMETRES
from rcpost.project.keys.bars import FrameBars, ShellBars
from rcpost.project.keys.long_term import LongTermKeys, RestrainedKeys
from rcpost.project.keys.members import FrameMemberKeys, HoldingKeys
from rcpost.project.keys.selectors import Name, Point, Selection
from rcpost.project.keys.shapes import SHAPE_KEYS, ShapeKeys, Size
from rcpost.project.keys.sp import SpKeys
from rcpost.project.keys.ultimate import UltimateKeys, UltimateShellKeys

Value = TypeVar("Value")
Member = Literal["slab", "wall", "beam", "column"]
Cover = Annotated[Number, within(1, 5_000, "mm")]


def _exposure(names: tuple[str, ...]) -> tuple[str, ...]:
    classes = tuple(class_name(part) for name in names for part in name.replace("+", ",").replace("/", ",").split(","))
    for name in classes:
        if name not in EXPOSURE_CLASSES:
            raise ValueError(f'"{name}" is not an exposure class. {nearest(name, EXPOSURE_CLASSES)}')
    return classes


class PerFace(Settings, Generic[Value]):
    """One value for all faces, or a table by face."""

    bottom: Value
    top: Value
    sides: Value | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"bottom": value, "top": value, "sides": value}

    def at(self, face: int, unstated_sides: Callable[[Any, Any], Value]) -> Value:
        """The value at one of `FACES`. Sides that are not given take `unstated_sides(bottom, top)`."""
        if face < 2:
            return self.top if face else self.bottom
        return unstated_sides(self.bottom, self.top) if self.sides is None else self.sides

    def at_each(self, unstated_sides: Callable[[Any, Any], Value]) -> list[Value]:
        """At the bottom, the top and the sides."""
        return [self.at(face, unstated_sides) for face in range(3)]


# Named, so that layouts can be pickled.
class Covers(PerFace[Cover]): ...


class DirectionCovers(Settings):
    x: Cover
    y: Cover


def _or_table(table: type[Settings], word: str | None = None) -> WrapValidator:
    """Put on a number, to take a table in its place; or a word, for that table without keys."""

    def either(value: Any, number: Callable[[Any], float]) -> Any:
        value = {} if isinstance(value, str) and value.strip().lower() == word else value
        return table.model_validate(value) if isinstance(value, Mapping | table) else number(value)

    return WrapValidator(either)


class ShellCovers(PerFace[Annotated[Cover, _or_table(DirectionCovers)]]):
    """A face may have a cover for each direction. The lesser is then that of the face."""

    @model_validator(mode="before")
    @classmethod
    def _both_faces(cls, value: Any) -> Any:
        by_direction = isinstance(value, Mapping) and {str(key).lower() for key in value} & {"x", "y"}
        return {"bottom": value, "top": value} if by_direction else value

    def by_direction(self, face: int) -> tuple[float, float]:
        """The least covers of the x and y bars."""
        cover: Any = self.top if face else self.bottom
        return (cover.x, cover.y) if isinstance(cover, DirectionCovers) else (cover, cover)

    def at(self, face: int, unstated_sides: Callable[[Any, Any], float]) -> float:
        return min(self.by_direction(face)) if face < 2 else unstated_sides(self.at(0, min), self.at(1, min))


class ModelThickness(Settings):
    """The thickness that the model gives each shell: in its properties, or in a cell field."""

    #: The cell field that holds the thickness.
    field: str | None = None
    #: The field's unit of length.
    unit: Annotated[str, ANY_CASE] | None = None

    @model_validator(mode="after")
    def _has_unit(self) -> "ModelThickness":
        if (self.field is None) != (self.unit is None) or (self.unit or "mm") not in MILLIMETRES:
            raise ValueError('give a field with its unit of length, as in { field = "thickness", unit = "m" }')
        return self


class Polar(Settings):
    """Ring (x) and radial (y) bars round the line through `centre` along `axis`, which is upright by default."""

    #: A point on the axis, in the mesh's unit. It may stand alone, without the table.
    centre: Point
    #: The direction of the axis; vertical by default.
    axis: Point | None = None
    #: The radius at which the y bars have their stated spacing. They fan out in proportion to the radius of each
    #: element's centre, those of zones and schedules too. Without it the spacing is the same everywhere.
    spacing_at: Positive | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"centre": value}

    @model_validator(mode="after")
    def _has_direction(self) -> "Polar":
        if self.axis is not None and not any(self.axis):
            raise ValueError("the axis has no direction")
        return self


class WidthLimits(PerFace[Annotated[Number, within(0.01, 2, "mm")]]): ...


class BondConditions(PerFace[Annotated[Literal["good", "poor"], ANY_CASE]]): ...


class OuterBars(PerFace[Annotated[Literal["x", "y"], ANY_CASE]]): ...


class MaterialKeys(Settings):
    #: The class, where the material is a table that changes some of its values.
    name: str = Field(alias="class")

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"class": value}

    @property
    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude={"name"}, exclude_none=True)


class ConcreteKeys(MaterialKeys):
    #: The compressive strength; R_b,ser under SP and SNiP.
    fck: Annotated[Number, within(5, 150, "MPa")] | None = None
    #: The tensile strength; R_bt,ser under SP and SNiP.
    fctm: Annotated[Number, within(0.001, 15, "MPa")] | None = None
    #: The modulus; E_b under SP and SNiP.
    Ecm: Annotated[Number, within(1_000, 100_000, "MPa")] | None = None


class SteelKeys(MaterialKeys):
    #: The yield strength; R_s,ser under SP and SNiP.
    fyk: Annotated[Number, within(150, 1_500, "MPa")] | None = None
    #: The modulus.
    Es: Annotated[Number, within(150_000, 250_000, "MPa")] | None = None
    #: `false` for plain bars.
    ribbed: bool | None = None


class TopFace(Settings):
    """Which face of a wall is its top."""

    #: The way that the top looks; "normal" is the element's +z. It may stand alone, without the table.
    rule: Annotated[Literal["auto", "normal", "+x", "-x", "+y", "-y", "+z", "-z"], ANY_CASE] = "auto"
    #: In place of a rule: a point that the top faces.
    toward: Point | None = None
    #: In place of a rule: a point that the top faces away from.
    away_from: Point | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"rule": value}

    @model_validator(mode="after")
    def _one_rule(self) -> "TopFace":
        if len(self.model_fields_set) > 1:
            raise ValueError("give one of rule, toward and away_from")
        return self


class SectionKeys(UltimateKeys, HoldingKeys, SpKeys, LongTermKeys):
    """What shells and frames have in common."""

    #: The section's name in the results.
    name: Annotated[Name, Field(min_length=1)]
    #: The elements that have this section. If two sections name an element, the later counts.
    elements: Selection
    #: A class such as "C30/37", or a table.
    concrete: ConcreteKeys
    #: A class such as "B500B", or a table.
    steel: SteelKeys
    #: "XC3", or a list such as `["XC4", "XF1"]`. Without it the strictest limits on cracks and stresses hold,
    #: with a warning, and the cover is checked for bond alone.
    exposure: Annotated[tuple[str, ...], AfterValidator(_exposure), ONE_OR_MORE] = ()
    #: The creep coefficient, for quasi-permanent combinations. Without it or `modular_ratio`, it follows from `ageing`,
    #: or is 2.5 with a warning.
    creep: Annotated[NotNegative, within(0, 10, "parts of the elastic strain")] | None = None
    #: E_s/E_c, in place of `creep`. It serves all service combinations, but since 2021 not the characteristic ones.
    modular_ratio: Annotated[Number, within(1, 200, "multiples of the concrete's modulus")] | None = None
    #: The limit of the crack width, in mm. By default from `exposure`. Under SP and SNiP it is the long-term limit.
    w_lim: WidthLimits | None = None
    #: The least cover for durability, in mm. By default from `exposure`. Under SP and SNiP it is that of Table 10.1: 20
    #: by default, for dry rooms; state 25 for damp ones, 30 outdoors and 40 in the ground.
    c_min_dur: Covers | None = None
    #: 6 for a life of 100 years. Table 4.3N lowers it by 1 for strong concrete, and in 2004 by 1 for a
    #: shell.
    structural_class: Annotated[int, Field(ge=1, le=6)] = 4
    #: Δc_dev, which is added to the least cover. Without it that allowance does not count in the verdict, and a warning
    #: names the sections with less than 10 mm to spare.
    cover_deviation: Annotated[Number, within(0, 100, "mm")] | None = None
    #: Fixes this factor of the 2004 edition, in the minimum steel for cracking and in (7.6N).
    k_c: Annotated[Number, within(0.01, 1, "parts of 1")] | None = None
    #: `false` lifts the limit of 0.4 mm on the crack width.
    appearance: bool = True
    #: Allows a stress of 0.66 fck in service, since 2021.
    confined: bool = False
    #: "good" or "poor". By default from the bars' place in the pour.
    bond: BondConditions | None = None
    #: The factor on tension stiffening: 0.6 for short-term load.
    kt: Annotated[Number, within(0, 0.6, "parts of 1")] = 0.4
    #: The largest size of the aggregate, which affects the cover and the gap between bars.
    aggregate: Annotated[Positive, within(1, 125, "mm")] = 20
    #: The class of EN 1992-3.
    tightness: Literal[0, 1, 2, 3] = 0
    #: The depth of the liquid, which class 1 needs.
    liquid_head: Annotated[Number, within(100, 500_000, "mm")] | None = None
    #: There is a liner, which class 3 needs.
    lined: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> "SectionKeys":
        if self.tightness == 1 and self.liquid_head is None:
            raise ValueError("tightness class 1 needs liquid_head, the depth of the liquid in mm. Add it")
        return self


class ShellKeys(SectionKeys, ShellBars, UltimateShellKeys, RestrainedKeys):
    #: For a slab or a wall.
    shape: Annotated[Literal["shell"], ANY_CASE]
    #: A number; "model" for each shell's own in the result files; or a table that names a cell field.
    thickness: Annotated[Size, _or_table(ModelThickness, "model")]
    #: Clear, to the outermost bars, in mm. A face may have one for each direction: `{ x = 30, y = 60 }`.
    cover: ShellCovers
    #: "x" or "y": which bars lie outermost. By default x.
    outer: OuterBars | None = None
    #: The least clear gap between layers of one direction, in mm. By default the larger of their diameters, and 25 at
    #: least. It is not taken from `[defaults]`.
    row_gap: Positive | None = None
    #: Degrees from the reference x to the x bars, anticlockwise seen from the top.
    bar_angle: Number = 0
    #: From the x bars to the y bars.
    angle_between: Annotated[Number, within(5, 175, "degrees")] = 90
    #: Makes the x bars rings and the y bars radial. It needs a mesh.
    polar: Polar | None = None
    #: Which face of a wall is its top.
    top_face: TopFace = Field(default_factory=TopFace)
    #: By default from the element's slope; without a mesh, a slab.
    member: Annotated[Literal["slab", "wall"], ANY_CASE] | None = None
    #: Applies the closer spacing limits of the 2004 edition for peak moments.
    peak_zone: bool = False

    def outer_direction(self, face: int) -> int:
        """0 if the x bars lie outermost at a face, else 1."""
        x, y = self.cover.by_direction(face)
        return int(y < x if x != y or self.outer is None else self.outer.at(face, max) == "y")

    @model_validator(mode="after")
    def _outer_suits_covers(self) -> "ShellKeys":
        if self.outer and any(self.outer.at(face, max) != "xy"[self.outer_direction(face)] for face in range(2)):
            raise ValueError("outer names the bars that have the deeper cover. Remove it, or change the covers")
        return self


class FrameKeys(SectionKeys, FrameBars, FrameMemberKeys, ShapeKeys):
    #: Clear, to the links or the outermost bars, in mm.
    cover: Covers
    #: The clear gap between rows, in mm. By default the bar's diameter, and 25 at least.
    row_gap: Positive | None = None
    #: Keeps the top rows over the web.
    top_in_web: bool = False
    #: The legs of the links that run along y, and so carry Vy.
    legs_y: Annotated[int, Field(ge=2, le=50)] = 2
    #: Turns the section about the frame's axis, in degrees.
    roll: Number = 0
    #: By default from the element's slope; without a mesh, a beam unless it is a circle.
    member: Annotated[Literal["beam", "column"], ANY_CASE] | None = None

    @model_validator(mode="after")
    def _suits_shape(self) -> "FrameKeys":
        missing = sorted(key for key in SHAPE_KEYS[self.shape][0] if not getattr(self, key))
        foreign = sorted(foreign_keys(self.shape) & self.model_fields_set)
        if missing or foreign:
            verb, keys = ("needs", missing) if missing else ("has no", foreign)
            raise ValueError(f"a {self.shape} {verb} {', '.join(keys)}")
        return self


@cache
def foreign_keys(shape: str) -> frozenset[str]:
    """The keys that only other shapes have."""
    of_shells, of_frames = frozenset(ShellKeys.known_keys()), frozenset(FrameKeys.known_keys())
    if shape not in SHAPE_KEYS:
        return of_frames - of_shells
    by_shape = {name: needed | allowed for name, (needed, allowed) in SHAPE_KEYS.items()}
    return (of_shells - of_frames).union(*by_shape.values()) - by_shape[shape]


Spec = ShellKeys | FrameKeys

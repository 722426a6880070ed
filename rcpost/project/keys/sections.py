"""The keys of `[[sections]]` and `[[zones]]`. Dimensions are in mm."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from rcpost.codes.base import class_name
from rcpost.codes.eurocode2.limits import EXPOSURE_CLASSES
from rcpost.model.errors import nearest
from rcpost.model.sections import Bars, Links
from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, NotNegative, Number, Positive, Settings, within
from rcpost.project import notation
from rcpost.project.keys.selectors import Name, Names, Point, Selection
from rcpost.project.keys.sp import SpKeys
from rcpost.project.keys.ultimate import ShearLinks, UltimateFrameKeys, UltimateKeys, UltimateShellKeys

Value = TypeVar("Value")
Member = Literal["slab", "wall", "beam", "column"]
Size = Annotated[Number, within(20, 50_000, "mm")]
Cover = Annotated[Number, within(1, 5_000, "mm")]


def _parsed(parse: Callable[[Any], Any]) -> PlainValidator:
    return PlainValidator(lambda value: value if isinstance(value, Bars | Links | None) else parse(value))


def _rows(value: Any) -> tuple[Bars, ...]:
    rows = [row if isinstance(row, Bars) else notation.frame_bars(row) for row in value]
    if any(inner and not outer for outer, inner in pairwise(rows)):
        raise ValueError("an empty row cannot come before one with bars. List the rows from the outside in")
    return tuple(row for row in rows if row)


def _exposure(names: tuple[str, ...]) -> tuple[str, ...]:
    classes = tuple(class_name(part) for name in names for part in name.replace("+", ",").replace("/", ",").split(","))
    for name in classes:
        if name not in EXPOSURE_CLASSES:
            raise ValueError(f'"{name}" is not an exposure class. {nearest(name, EXPOSURE_CLASSES)}')
    return classes


Layer = Annotated[Bars | None, _parsed(notation.shell_bars)]
OneRow = Annotated[Bars | None, _parsed(notation.frame_bars)]
Rows = Annotated[tuple[Bars, ...], PlainValidator(_rows), ONE_OR_MORE]
LinkSet = Annotated[Links | None, _parsed(notation.links)]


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


# Named, so that layouts can be pickled.
class Covers(PerFace[Cover]): ...


class WidthLimits(PerFace[Annotated[Number, within(0.01, 2, "mm")]]): ...


class BondConditions(PerFace[Annotated[Literal["good", "poor"], ANY_CASE]]): ...


class OuterBars(PerFace[Annotated[Literal["x", "y"], ANY_CASE]]): ...


class MaterialKeys(Settings):
    name: str = Field(alias="class")

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"class": value}

    @property
    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude={"name"}, exclude_none=True)


class ConcreteKeys(MaterialKeys):
    fck: Annotated[Number, within(5, 150, "MPa")] | None = None
    fctm: Annotated[Number, within(0.001, 15, "MPa")] | None = None
    Ecm: Annotated[Number, within(1_000, 100_000, "MPa")] | None = None


class SteelKeys(MaterialKeys):
    fyk: Annotated[Number, within(150, 1_500, "MPa")] | None = None
    Es: Annotated[Number, within(150_000, 250_000, "MPa")] | None = None
    ribbed: bool | None = None


class FaceLayers(Settings):
    x: Layer = None
    y: Layer = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"x": value, "y": value}


class TopFace(Settings):
    """Which face of a wall is its top."""

    rule: Annotated[Literal["auto", "normal", "+x", "-x", "+y", "-y", "+z", "-z"], ANY_CASE] = "auto"
    toward: Point | None = None
    away_from: Point | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"rule": value}

    @model_validator(mode="after")
    def _one_rule(self) -> "TopFace":
        if len(self.model_fields_set) > 1:
            raise ValueError("give one of rule, toward and away_from")
        return self


class SectionKeys(UltimateKeys, SpKeys):
    """What shells and frames have in common."""

    name: Annotated[Name, Field(min_length=1)]
    elements: Selection
    concrete: ConcreteKeys
    steel: SteelKeys
    cover: Covers
    exposure: Annotated[tuple[str, ...], AfterValidator(_exposure), ONE_OR_MORE] = ()
    creep: Annotated[NotNegative, within(0, 10, "parts of the elastic strain")] | None = None
    modular_ratio: Annotated[Number, within(1, 200, "multiples of the concrete's modulus")] | None = None
    w_lim: WidthLimits | None = None
    c_min_dur: Cover | None = None
    appearance: bool = True
    confined: bool = False
    bond: BondConditions | None = None
    kt: Annotated[Number, within(0, 0.6, "parts of 1")] = 0.4
    aggregate: Annotated[Positive, within(1, 125, "mm")] = 20
    tightness: Literal[0, 1, 2, 3] = 0
    liquid_head: Annotated[Number, within(100, 500_000, "mm")] | None = None
    lined: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> "SectionKeys":
        if self.tightness == 1 and self.liquid_head is None:
            raise ValueError("tightness class 1 needs liquid_head, the depth of the liquid in mm. Add it")
        return self


class ShellBars(Settings):
    bottom: FaceLayers = Field(default_factory=FaceLayers)
    top: FaceLayers = Field(default_factory=FaceLayers)


class FrameBars(Settings):
    bottom: Rows = ()
    top: Rows = ()
    sides: OneRow = None
    bars: OneRow = None
    links: LinkSet = None


class ShellKeys(SectionKeys, ShellBars, UltimateShellKeys):
    shape: Annotated[Literal["shell"], ANY_CASE]
    thickness: Size
    outer: OuterBars | None = None
    bar_angle: Number = 0
    top_face: TopFace = Field(default_factory=TopFace)
    member: Annotated[Literal["slab", "wall"], ANY_CASE] | None = None
    peak_zone: bool = False


_SHAPE_KEYS = {
    "rectangle": ({"width", "height"}, {"bottom", "top", "sides"}),
    "tee": ({"width", "height", "flange_width", "flange_thickness"}, {"bottom", "top", "sides"}),
    "circle": ({"diameter", "bars"}, set()),
}


class FrameKeys(SectionKeys, FrameBars, UltimateFrameKeys):
    shape: Annotated[Literal["rectangle", "tee", "circle"], ANY_CASE]
    width: Size = 0
    height: Size = 0
    flange_width: Size = 0
    flange_thickness: Size = 0
    diameter: Size = 0
    row_gap: Positive | None = None
    legs_y: Annotated[int, Field(ge=2, le=50)] = 2
    roll: Number = 0
    member: Annotated[Literal["beam", "column"], ANY_CASE] | None = None

    @model_validator(mode="after")
    def _suits_shape(self) -> "FrameKeys":
        missing = sorted(key for key in _SHAPE_KEYS[self.shape][0] if not getattr(self, key))
        foreign = sorted(foreign_keys(self.shape) & self.model_fields_set)
        if missing or foreign:
            verb, keys = ("needs", missing) if missing else ("has no", foreign)
            raise ValueError(f"a {self.shape} {verb} {', '.join(keys)}")
        return self


def foreign_keys(shape: str) -> set[str]:
    """The keys that only other shapes have."""
    if shape not in _SHAPE_KEYS:
        return set(FrameKeys.known_keys()) - set(ShellKeys.known_keys())
    by_shape = {name: needed | allowed for name, (needed, allowed) in _SHAPE_KEYS.items()}
    others = set().union(*by_shape.values()) - by_shape[shape]
    return others | (set(ShellKeys.known_keys()) - set(FrameKeys.known_keys()))


def is_for_shells(bars: Any) -> bool | None:
    """Whether a value of `bottom` or `top` is written for a shell or a frame; None if for neither, or for both alike.

    "4-20" could be either, and is a frame's row: no shell has bars 20 mm apart.
    """
    if isinstance(bars, Mapping | list | tuple):
        return isinstance(bars, Mapping)
    for for_shells, parse in ((False, notation.frame_bars), (True, notation.shell_bars)):
        with suppress(ValueError):
            return for_shells if parse(bars) else None
    return None


class ZoneKeys(Settings):
    """Bars that are added to those of the elements' section; with `section`, only where that is one of these."""

    name: Name = "zone"
    section: Names | None = None
    elements: Selection


class ShellZone(ZoneKeys, ShellBars):
    shear_links: ShearLinks | None = None


class FrameZone(ZoneKeys, FrameBars):
    pass


Spec = ShellKeys | FrameKeys

"""The keys that give a frame section its shape. Dimensions are in mm."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rcpost.model import outlines
from rcpost.model.outlines import Flange, Outlines
from rcpost.model.settings import ANY_CASE, Number, Settings, within

Size = Annotated[Number, within(20, 50_000, "mm")]
_Coordinate = Annotated[Number, within(-1e6, 1e6, "mm")]
_Ring = Annotated[tuple[tuple[_Coordinate, _Coordinate], ...], Field(min_length=3, max_length=500)]
_PlacedBar = tuple[_Coordinate, _Coordinate, Annotated[Number, within(3, 60, "mm")]]

_SIZE, _ROWS = {"width", "height"}, {"bottom", "top", "sides"}
_FLANGE, _ON_FLANGE = _SIZE | {"flange_width", "flange_thickness"}, _ROWS | {"flange_bars", "top_in_web"}
# The keys that each shape needs, and those that it may have.
SHAPE_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "rectangle": (_SIZE, _ROWS),
    "tee": (_FLANGE, _ON_FLANGE),
    "L": (_FLANGE, _ON_FLANGE | {"flange_side"}),
    "I": (_FLANGE, _ON_FLANGE | {"bottom_flange_width", "bottom_flange_thickness"}),
    "box": (_SIZE | {"wall_thickness"}, _ROWS | {"flange_thickness", "bottom_flange_thickness"}),
    "circle": ({"diameter", "bars"}, set()),
    "polygon": ({"outline", "bars_at"}, {"holes"}),
}


def shape_name(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return value.strip().upper() if len(value.strip()) == 1 else value.strip().lower()


class ShapeKeys(Settings):
    """Part of a frame section. With flanges, `width` is that of the web."""

    #: [Shapes and bars](bars.md#frames) says which keys each needs.
    shape: Annotated[Literal["rectangle", "tee", "L", "I", "box", "circle", "polygon"], BeforeValidator(shape_name)]
    #: Along local y. With flanges, that of the web; of a box, the outside.
    width: Size = 0
    #: Along local z, over all.
    height: Size = 0
    #: Of the top flange, with the web.
    flange_width: Size = 0
    #: Of the top flange. In a box, by default that of the walls.
    flange_thickness: Size = 0
    #: The side on which the flange of an L lies.
    flange_side: Annotated[Literal["+y", "-y"], ANY_CASE] = "+y"
    #: Of an I. By default that of the top.
    bottom_flange_width: Size = 0
    #: Of an I or a box. By default that of the top.
    bottom_flange_thickness: Size = 0
    #: The thickness of a box's side walls.
    wall_thickness: Size = 0
    #: The diameter of a circle.
    diameter: Size = 0
    #: A polygon's corners, each [y, z], in their order and from any origin.
    outline: _Ring = ()
    #: The polygon's holes, each written like `outline`.
    holes: Annotated[tuple[_Ring, ...], Field(max_length=50)] = ()
    #: A polygon's bars, each [y, z, diameter].
    bars_at: Annotated[tuple[_PlacedBar, ...], Field(max_length=2000)] = ()

    @property
    def flanges(self) -> tuple[Flange, Flange]:
        """At the bottom and at the top. Those of a box reach no further than its `width`."""
        thickness = self.flange_thickness or self.wall_thickness
        lower = self.bottom_flange_thickness or thickness * (self.shape in ("I", "box"))
        below = ((self.bottom_flange_width or self.flange_width) - self.width) / 2 if self.shape == "I" else 0.0
        above = self.flange_width - self.width if self.flange_width else 0.0
        towards_plus = 0.5 if self.shape != "L" else float(self.flange_side == "+y")
        return (below, below, lower), (above * (1 - towards_plus), above * towards_plus, thickness)

    def concrete_outline(self) -> Outlines:
        """Raises ValueError if the sizes make no such shape."""
        if self.shape == "circle":
            return outlines.circle(self.diameter)
        if self.shape == "polygon":
            return outlines.polygon(self.outline, self.holes)
        bottom, top = self.flanges
        too_thick = bottom[2] + top[2] >= self.height
        if self.shape == "box":
            if too_thick or 2 * self.wall_thickness >= self.width:
                raise ValueError("the walls of this box leave no hole. Make them thinner, or use a rectangle")
            return outlines.box(self.width, self.height, self.wall_thickness, bottom[2], top[2])
        if too_thick or any(flange[2] and flange[0] + flange[1] <= 0 for flange in (bottom, top)):
            name = "a tee's" if self.shape == "tee" else f"an {self.shape}'s"
            raise ValueError(f"{name} flange must be wider than its web (width) and thinner than its height")
        return outlines.flanged(self.width, self.height, bottom, top)

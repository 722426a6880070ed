"""How a project file names a set of elements."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Positive, Settings
from rcpost.project.keys.selector_polygons import simple_polygon

# A name may be written without quotes if it is a whole number.
Name = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
Names = Annotated[tuple[Name, ...], ONE_OR_MORE]
Point = tuple[Number, Number, Number]
Coordinates = Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)]
Polygon = Annotated[tuple[Coordinates, ...], AfterValidator(simple_polygon)]


class Near(Settings):
    """Within `distance` of some points, or of the nodes of a group's elements, along each global axis."""

    #: The distance, measured along each global axis.
    distance: Positive
    #: From the nodes of these groups.
    group: Names | None = None
    #: Or from these points. With two coordinates a point holds on every storey.
    points: Annotated[tuple[Coordinates, ...], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_kind_of_centre(self) -> "Near":
        if (self.group is None) == (self.points is None) or len({len(point) for point in self.points or ()}) > 1:
            raise ValueError("give either group, or points that all have two or all have three coordinates")
        return self


class Rectangle(Settings):
    """In the plane of the elements: `size` is along their x bars, then across. `angle` stands in for `bar_angle`."""

    #: With two coordinates, on every floor and ramp above or below that point. With three, on the surfaces through it,
    #: walls too.
    centre: Coordinates
    #: [along the x bars, across them], in the plane of the elements. For a frame the first is along its axis.
    size: tuple[Positive, ...]
    #: Degrees from the reference x, like `bar_angle`. It turns the rectangle in place of the bars, and leaves the bars
    #: as they are.
    angle: Number | None = None

    @model_validator(mode="after")
    def _two_sides(self) -> "Rectangle":
        if len(self.size) != 2:
            raise ValueError("give size as two lengths: along the x bars, and across them")
        return self


class Selector(Settings):
    """Elements that meet all the conditions given. Coordinates are in the mesh's own unit."""

    #: "all", or ids and ranges such as "1-320, 400, B7". It may stand alone, without the table. A range may have gaps.
    #: Write `1..2` if `1-2` is an id too.
    ranges: Name | None = None
    #: Exact ids: `["1-2", "115-1"]`.
    ids: Names | None = None
    #: A group, storey or property, or a list of them, with `*` and `?`.
    group: Names | None = None
    #: Values of cell fields: `{ part = [2, 3] }`.
    field: dict[str, Any] | None = None
    #: Centres inside a box between two corners: `[[0, 0, 3], [12, 6, 4]]`.
    box: tuple[Point, Point] | None = None
    #: Centres at a height, or between two.
    level: Annotated[tuple[Number, ...], ONE_OR_MORE, Field(min_length=1, max_length=2)] | None = None
    #: Elements that lie this way. Within 15° counts as horizontal or vertical.
    orientation: Annotated[Literal["horizontal", "vertical", "inclined"], ANY_CASE] | None = None
    #: Frames along, or shells facing, a global axis, within 15°.
    direction: Annotated[Literal["x", "y", "z"], ANY_CASE] | None = None
    #: Centres within a distance of something.
    near: Near | None = None
    #: Centres inside an outline, given by its corners.
    polygon: Polygon | None = None
    #: Centres inside a rectangle that is turned with the bars.
    rectangle: Rectangle | None = None
    #: Takes some elements away.
    without: "Selection | None" = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"ranges": value}

    @model_validator(mode="after")
    def _says_something(self) -> "Selector":
        if all(value is None or value == {} for _, value in self):
            raise ValueError('the selector is empty. Write "all" for every element')
        return self


# The elements of any of the selectors.
Selection = Annotated[tuple[Selector, ...], ONE_OR_MORE, Field(min_length=1)]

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

    distance: Positive
    group: Names | None = None
    points: Annotated[tuple[Coordinates, ...], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_kind_of_centre(self) -> "Near":
        if (self.group is None) == (self.points is None) or len({len(point) for point in self.points or ()}) > 1:
            raise ValueError("give either group, or points that all have two or all have three coordinates")
        return self


class Rectangle(Settings):
    """In the plane of the elements: `size` is along their x bars, then across. `angle` stands in for `bar_angle`."""

    centre: Coordinates
    size: tuple[Positive, ...]
    angle: Number | None = None

    @model_validator(mode="after")
    def _two_sides(self) -> "Rectangle":
        if len(self.size) != 2:
            raise ValueError("give size as two lengths: along the x bars, and across them")
        return self


class Selector(Settings):
    """Elements that meet all the conditions given. Coordinates are in the mesh's own unit."""

    ranges: Name | None = None
    ids: Names | None = None
    group: Names | None = None
    field: dict[str, Any] | None = None
    box: tuple[Point, Point] | None = None
    level: Annotated[tuple[Number, ...], ONE_OR_MORE, Field(min_length=1, max_length=2)] | None = None
    orientation: Annotated[Literal["horizontal", "vertical", "inclined"], ANY_CASE] | None = None
    direction: Annotated[Literal["x", "y", "z"], ANY_CASE] | None = None
    near: Near | None = None
    polygon: Polygon | None = None
    rectangle: Rectangle | None = None
    without: "Selection | None" = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"ranges": value}

    @model_validator(mode="after")
    def _says_something(self) -> "Selector":
        if not self.model_fields_set:
            raise ValueError('the selector is empty. Write "all" for every element')
        return self


# The elements of any of the selectors.
Selection = Annotated[tuple[Selector, ...], ONE_OR_MORE, Field(min_length=1)]

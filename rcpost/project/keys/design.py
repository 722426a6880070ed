"""The `[design]` table, which only `rcpost design` reads."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Settings, within

_EACH_ONCE = AfterValidator(lambda values: tuple(sorted(set(values))))
_SOME = Field(min_length=1, max_length=30)
Diameters = Annotated[tuple[Annotated[Number, within(3, 60, "mm")], ...], _SOME, _EACH_ONCE, ONE_OR_MORE]
Spacings = Annotated[tuple[Annotated[Number, within(40, 1_000, "mm")], ...], _SOME, _EACH_ONCE, ONE_OR_MORE]
Legs = Annotated[tuple[Annotated[int, Field(ge=2, le=50)], ...], _SOME, _EACH_ONCE, ONE_OR_MORE]


class DesignKeys(Settings):
    #: The diameters to choose from, for the bars in shells.
    diameters: Diameters = (8, 10, 12, 16, 20, 25, 32)
    #: The spacings to choose from, for the base meshes.
    spacings: Spacings = (100, 150, 200, 250)
    #: Lets a face have no bars in one direction, where the checks allow it.
    empty_layers: bool = False
    #: The most zones of extra bars at each face and direction of a floor or wall. 0 gives one mesh throughout.
    zones: Annotated[int, Field(ge=0, le=400, strict=True)] = 100
    #: The most layers at one face and direction.
    layers: Annotated[int, Field(ge=1, le=4, strict=True)] = 2
    #: The least width of a zone, across its bars.
    least_width: Annotated[Number, within(100, 10_000, "mm")] = 1_000
    #: The bars of zones are cut to multiples of this.
    length_step: Annotated[Number, within(10, 3_000, "mm")] = 250
    #: Longer bars are lapped.
    stock_length: Annotated[Number, within(6_000, 30_000, "mm")] = 12_000
    #: Of the bars in beams and columns. Side bars use the three thinnest.
    frame_diameters: Diameters = (12, 16, 20, 25, 32)
    #: The most rows at the bottom or top of a beam.
    rows: Annotated[int, Field(ge=1, le=4, strict=True)] = 2
    #: The diameters of links, in frames and shells.
    link_diameters: Diameters = (8, 10, 12)
    #: The spacings of links, in frames and shells.
    link_spacings: Spacings = (100, 150, 200, 250, 300)
    #: The numbers of legs in a frame.
    link_legs: Legs = (2, 3, 4)
    #: What a joint gets where bars alone will not do.
    punching_steel: Annotated[Literal["studs", "links", "none"], ANY_CASE] = "studs"
    #: The diameters of the studs or links at joints.
    punching_diameters: Diameters = (10, 12, 16, 20)
    #: Averages each lone peak of a slab's forces over a square of this side. Without it peaks are sized for in full.
    peak_width: Annotated[Number, within(100, 5_000, "mm")] | None = None
    #: Whether shells may get zones of shear links. By default only sections that state some may.
    shell_links: bool | None = None
    #: "exhaustive" proves each element's choice the lightest. "auto" does so for small models.
    search: Annotated[Literal["auto", "quick", "exhaustive"], ANY_CASE] = "auto"

    @model_validator(mode="after")
    def _some_bars_fit(self) -> "DesignKeys":
        if self.diameters[0] >= self.spacings[-1] or self.link_diameters[0] >= self.link_spacings[-1]:
            raise ValueError("no diameter is less than a spacing. Give both in mm")
        return self

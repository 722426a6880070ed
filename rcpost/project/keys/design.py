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
    """See docs/design.md for each."""

    diameters: Diameters = (8, 10, 12, 16, 20, 25, 32)
    spacings: Spacings = (100, 150, 200, 250)
    empty_layers: bool = False
    zones: Annotated[int, Field(ge=0, le=400, strict=True)] = 100
    layers: Annotated[int, Field(ge=1, le=4, strict=True)] = 2
    least_width: Annotated[Number, within(100, 10_000, "mm")] = 1_000
    length_step: Annotated[Number, within(10, 3_000, "mm")] = 250
    stock_length: Annotated[Number, within(6_000, 30_000, "mm")] = 12_000
    frame_diameters: Diameters = (12, 16, 20, 25, 32)
    rows: Annotated[int, Field(ge=1, le=4, strict=True)] = 2
    link_diameters: Diameters = (8, 10, 12)
    link_spacings: Spacings = (100, 150, 200, 250, 300)
    link_legs: Legs = (2, 3, 4)
    punching_steel: Annotated[Literal["studs", "links", "none"], ANY_CASE] = "studs"
    punching_diameters: Diameters = (10, 12, 16, 20)
    peak_width: Annotated[Number, within(100, 5_000, "mm")] | None = None
    shell_links: bool | None = None
    search: Annotated[Literal["auto", "quick", "exhaustive"], ANY_CASE] = "auto"

    @model_validator(mode="after")
    def _some_bars_fit(self) -> "DesignKeys":
        if self.diameters[0] >= self.spacings[-1] or self.link_diameters[0] >= self.link_spacings[-1]:
            raise ValueError("no diameter is less than a spacing. Give both in mm")
        return self

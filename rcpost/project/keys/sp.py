"""Keys that only SP and SNiP read, and the materials that stand in for others under another code."""

from typing import Annotated, Literal

from pydantic import Field

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Settings, within


class SpKeys(Settings):
    """Part of every section."""

    w_lim_short: Annotated[Number, within(0.01, 2, "mm")] | None = None
    watertight: bool = False
    moisture: Annotated[Literal["natural", "saturated", "wet-dry"], ANY_CASE] = "natural"


class EquivalentTables(Settings):
    """Part of the top level of the project file."""

    equivalents: dict[str, Annotated[tuple[str, ...], ONE_OR_MORE, Field(min_length=1)]] = Field(default_factory=dict)

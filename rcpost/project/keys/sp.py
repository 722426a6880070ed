"""Keys that only SP and SNiP read, and the materials that stand in for others under another code."""

from typing import Annotated, Literal

from pydantic import Field

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Settings, within


class SpKeys(Settings):
    """Part of every section."""

    #: Your own limit of the short-term width.
    w_lim_short: Annotated[Number, within(0.01, 2, "mm")] | None = None
    #: Applies the limits for permeability, as a `tightness` above 0 does. Where the section is wholly in tension, it
    #: may not crack at all.
    watertight: bool = False
    #: SNiP: "saturated" gives φ_l = 1.2, and "wet-dry" 1.75.
    moisture: Annotated[Literal["natural", "saturated", "wet-dry"], ANY_CASE] = "natural"


class EquivalentTables(Settings):
    """Part of the top level of the project file."""

    #: The classes that [stand in](compare.md#material-equivalents) for the project's under another code.
    equivalents: dict[str, Annotated[tuple[str, ...], ONE_OR_MORE, Field(min_length=1)]] = Field(default_factory=dict)

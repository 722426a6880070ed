"""The keys that state bars, in sections and in `[[zones]]`."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator

from rcpost.model.bars import FRAME_SLOTS, SHELL_LAYERS, Bars, Links, SlotBars
from rcpost.model.settings import ANY_CASE, Settings
from rcpost.project import notation
from rcpost.project.keys.selectors import Name, Names, Selection
from rcpost.project.keys.ultimate import ShearLinks


def _one_row(value: Any) -> SlotBars:
    if len(rows := notation.rows(value, notation.frame_bars)) > 1:
        raise ValueError('these bars lie in one row. Join them with "+"')
    return rows


def _layers(value: Any) -> SlotBars:
    return notation.rows(value, notation.shell_bars)


def _rows(value: Any) -> SlotBars:
    return notation.rows(value, notation.frame_bars)


# How the text of each slot is read. They raise ValueError.
READERS: dict[str, Callable[[Any], SlotBars]] = {
    **dict.fromkeys(SHELL_LAYERS, _layers), **dict.fromkeys(FRAME_SLOTS, _one_row), "bottom": _rows, "top": _rows,
}  # fmt: skip

Layers = Annotated[SlotBars, PlainValidator(_layers)]
AddedLayers = Annotated[SlotBars, PlainValidator(lambda value: notation.rows(value, notation.shell_bars, gaps=True))]
OneRow = Annotated[SlotBars, PlainValidator(_one_row)]
Rows = Annotated[SlotBars, PlainValidator(_rows)]
LinkSet = Annotated[
    Links | None, PlainValidator(lambda value: value if isinstance(value, Links | None) else notation.links(value))
]


class FaceLayers(Settings):
    x: Layers = ()
    y: Layers = ()

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"x": value, "y": value}


class AddedFaceLayers(FaceLayers):
    x: AddedLayers = ()
    y: AddedLayers = ()


class ShellBars(Settings):
    #: The bars at the bottom face: `{ x = "12@150", y = "12@200" }`, or one text or list for both ways. What is left
    #: out has no bars.
    bottom: FaceLayers = Field(default_factory=FaceLayers)
    #: The bars at the top face, written like `bottom`.
    top: FaceLayers = Field(default_factory=FaceLayers)
    #: Single upright legs on a grid: "8@150", or a table.
    shear_links: ShearLinks | None = None

    @property
    def slots(self) -> tuple[SlotBars, ...]:
        """The bars of each of `SHELL_LAYERS`."""
        return self.bottom.x, self.bottom.y, self.top.x, self.top.y

    @property
    def link_values(self) -> tuple[float, ...]:
        return link_values(self.shear_links)


class FrameBars(Settings):
    #: One row, "4x20", or a list of rows from the outside in.
    bottom: Rows = ()
    #: The top bars, written like `bottom`.
    top: Rows = ()
    #: The bars on each side, spread between the bottom and top rows.
    sides: OneRow = ()
    #: The bars of a circle: three or more of one diameter.
    bars: OneRow = ()
    #: The bars in each outstand of the top flange. They join the outer top row, evenly from the tip to that row's end
    #: bar. `top` then stays over the web.
    flange_bars: OneRow = ()
    #: "8@200" has two legs along z, and "4x8@200" has four.
    links: LinkSet = None

    @property
    def slots(self) -> tuple[SlotBars, ...]:
        """The bars of each of `FRAME_SLOTS`."""
        return self.bottom, self.top, self.sides, self.bars, self.flange_bars

    @property
    def link_values(self) -> tuple[float, ...]:
        return link_values(self.links)


def link_values(links: Links | ShearLinks | None) -> tuple[float, ...]:
    """As `Reinforcement` holds them."""
    if isinstance(links, ShearLinks):
        return links.diameter, links.spacing[0], links.spacing[-1]
    return links or (0.0, 0.0, 0.0)


def is_for_shells(bars: Any) -> bool | None:
    """Whether a value of `bottom` or `top` is written for a shell or a frame; None if for neither, or for both alike.

    "4-20" could be either, and is a frame's row: no shell has bars 20 mm apart.
    """
    if isinstance(bars, Mapping):
        return True
    for for_shells, parse in ((False, notation.frame_bars), (True, notation.shell_bars)):
        with suppress(ValueError):
            rows: tuple[Bars | None, ...] = notation.rows(bars, parse, gaps=True)
            return for_shells if rows else None
    return "@" in str(bars) if isinstance(bars, list | tuple) else None


class ZoneKeys(Settings):
    """Bars that are added to those of the elements' section; with `section`, only where that is one of these.

    With `anchored` they count only where they are anchored. `replaces` takes away what their layers had before.
    """

    #: The name in messages and on the drawings.
    name: Name = "zone"
    #: Keeps the zone to the elements of these sections.
    section: Names | None = None
    #: Where its bars lie.
    elements: Selection
    #: The zone is the whole extent of its bars, and they count only where they are anchored. It needs a mesh.
    anchored: bool = False
    #: With "zones" its bars take the place of those that earlier zones put at the same face and direction, which is how
    #: two zones lap. With "all" they take the place of the section's and the schedules' too.
    replaces: Annotated[Literal["zones", "all"], ANY_CASE] | None = None


class ShellZone(ZoneKeys, ShellBars):
    bottom: AddedFaceLayers = Field(default_factory=AddedFaceLayers)
    top: AddedFaceLayers = Field(default_factory=AddedFaceLayers)

    @property
    def stated(self) -> list[bool]:
        """Which of `SHELL_LAYERS` it names, even as "none"."""
        return [axis in face.model_fields_set for face in (self.bottom, self.top) for axis in "xy"]


class FrameZone(ZoneKeys, FrameBars):
    @property
    def stated(self) -> list[bool]:
        """Which of `FRAME_SLOTS` it names, even as "none"."""
        return [name in self.model_fields_set for name in FRAME_SLOTS]


Zone = ShellZone | FrameZone

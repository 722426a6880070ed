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
    bottom: FaceLayers = Field(default_factory=FaceLayers)
    top: FaceLayers = Field(default_factory=FaceLayers)
    shear_links: ShearLinks | None = None

    @property
    def slots(self) -> tuple[SlotBars, ...]:
        """The bars of each of `SHELL_LAYERS`."""
        return self.bottom.x, self.bottom.y, self.top.x, self.top.y

    @property
    def link_values(self) -> tuple[float, ...]:
        return link_values(self.shear_links)


class FrameBars(Settings):
    bottom: Rows = ()
    top: Rows = ()
    sides: OneRow = ()
    bars: OneRow = ()
    flange_bars: OneRow = ()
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

    name: Name = "zone"
    section: Names | None = None
    elements: Selection
    anchored: bool = False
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
